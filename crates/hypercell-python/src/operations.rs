//! The operations on integers and real numbers.

use crate::answer::{Answer, UNLIMITED};
use crate::integers::{Integer, Matrix, PerRow, Vector, matrix};
use crate::work::{HypercellError, at_length, briefly, to_exception, warn};
use hypercell::{BezoutMethod, Options, Real, Reduction};
use hypercell_io::answers::Answer as SharedAnswer;
use hypercell_io::answers::relation::{Question, RelationAnswer, Words};
use hypercell_io::answers::{
    bezout::BezoutAnswer,
    cell::{CellAnswer, CellRequest},
    complete::{AddedColumns, CompletionAnswer},
};
use hypercell_io::answers::{kernel::KernelAnswer, reduce::BasisAnswer, solve::SystemAnswer};
use hypercell_io::check::Verdict;
use hypercell_io::failure::Result;
use hypercell_io::gram::Gram;
use hypercell_io::input::equations::{self, Equations};
use hypercell_io::input::table::Origin;
use hypercell_io::limits::{Limits, time_limit};
use hypercell_io::names::Named;
use numpy::{PyArray1, PyArrayMethods, PyReadonlyArray1};
use pyo3::prelude::*;
use std::ffi::OsString;

/// What most operations share. The default one is made once, which keeps small calls fast.
#[pyclass(frozen, module = "hypercell._native")]
pub struct Settings {
    options: Options,
    gram: Option<Gram>,
    max_entries: u64,
    is_plain: bool,
}

#[pymethods]
impl Settings {
    /// `gram` holds fractions as pairs of a numerator and a denominator.
    #[new]
    fn new(
        py: Python<'_>,
        gram: Option<Vec<Vec<(Integer, Integer)>>>,
        shortest: bool,
        seconds: f64,
        max_entries: u64,
        threads: usize,
    ) -> PyResult<Self> {
        let build = |_| {
            let row = |row: Vec<(Integer, Integer)>| {
                row.into_iter().map(|(n, d)| Ok(Real::new(n.0, 0, d.0)?)).collect()
            };
            let gram = gram
                .map(|rows| Gram::new(&rows.into_iter().map(row).collect::<Result<Vec<_>>>()?))
                .transpose()?;
            let options = Options::new()
                .shortest(shortest)
                .time_limit(time_limit(seconds)?)
                .max_entries(max_entries)
                .threads(threads);
            Ok(Self { is_plain: gram.is_none() && !shortest, options, gram, max_entries })
        };
        at_length(py, Options::new(), build)
    }
}

impl Settings {
    fn answer<A: SharedAnswer + 'static>(
        &self,
        py: Python<'_>,
        work: impl FnOnce(Option<Gram>, Options) -> Result<A> + Send,
    ) -> PyResult<Answer> {
        let answer =
            at_length(py, self.options.clone(), |options| work(self.gram.clone(), options))?;
        Ok(Answer::new(answer, self.max_entries))
    }
}

#[pyfunction]
pub fn cell(
    py: Python<'_>,
    p: Vector,
    reduction: &str,
    stats: bool,
    settings: &Settings,
) -> PyResult<Answer> {
    let reduction = if reduction == "lll" {
        Reduction::Lll
    } else {
        Reduction::from_name("reduction", reduction).map_err(to_exception)?
    };
    let is_brief = settings.is_plain
        && reduction == Reduction::Lll
        && p.0.len() <= 12
        && p.0.iter().all(|x| i128::try_from(x).is_ok());
    let work =
        |gram, options| CellAnswer::new(p.0, CellRequest { reduction, gram, stats }, options);
    if is_brief {
        return Ok(Answer::new(
            briefly(|| work(None, settings.options.clone()))?,
            settings.max_entries,
        ));
    }
    settings.answer(py, work)
}

/// The cells of vectors of length `n` that stand one after another.
#[pyfunction]
pub fn cells<'py>(
    py: Python<'py>,
    normals: PyReadonlyArray1<'py, i64>,
    n: usize,
    output: &Bound<'py, PyArray1<i64>>,
    reduction: &str,
    threads: usize,
) -> PyResult<()> {
    let (normals, mut output) = (normals.as_slice()?, output.try_readwrite()?);
    let output = output.as_slice_mut()?;
    at_length(py, Options::new().threads(threads), |options| {
        let reduction = Reduction::from_name("reduction", reduction)?;
        Ok(hypercell::cells(normals, n, output, &options.reduction(reduction))?)
    })
}

#[pyfunction]
pub fn bezout(py: Python<'_>, p: Vector, method: &str, settings: &Settings) -> PyResult<Answer> {
    settings.answer(py, |gram, options| {
        BezoutAnswer::new(p.0, BezoutMethod::from_name("method", method)?, gram, options)
    })
}

#[pyfunction]
pub fn complete(
    py: Python<'_>,
    vectors: Vec<Vector>,
    reduce: bool,
    settings: &Settings,
) -> PyResult<Answer> {
    let added = if reduce { AddedColumns::Short } else { AddedColumns::Plain };
    settings.answer(py, |_, options| CompletionAnswer::new(matrix(vectors), added, &options))
}

#[pyfunction]
pub fn reduce(
    py: Python<'_>,
    rows: Matrix,
    method: &str,
    delta: f64,
    settings: &Settings,
) -> PyResult<Answer> {
    settings.answer(py, |gram, options| {
        BasisAnswer::new(
            rows.rows()?,
            Reduction::from_name("method", method)?,
            delta,
            gram,
            options,
        )
    })
}

#[pyfunction]
pub fn solve(
    py: Python<'_>,
    rows: Matrix,
    rhs: PerRow,
    moduli: PerRow,
    count: usize,
    settings: &Settings,
) -> PyResult<Answer> {
    settings.answer(py, |gram, options| {
        let matrix = rows.rows()?;
        let equations = Equations {
            variables: Vec::new(),
            rhs: rhs.of(&matrix),
            moduli: moduli.of(&matrix),
            matrix,
        };
        SystemAnswer::new(equations, gram, options.list(count))
    })
}

#[pyfunction]
pub fn kernel(py: Python<'_>, rows: Matrix, settings: &Settings) -> PyResult<Answer> {
    settings.answer(py, |gram, options| KernelAnswer::new(rows.rows()?, gram, options))
}

#[pyfunction]
pub fn hermite(
    py: Python<'_>,
    rows: Matrix,
    transform: bool,
    settings: &Settings,
) -> PyResult<Answer> {
    settings
        .answer(py, |_, options| Ok(hypercell::hermite_with(rows.rows()?, transform, &options)?))
}

#[pyfunction]
pub fn smith(
    py: Python<'_>,
    rows: Matrix,
    transform: bool,
    settings: &Settings,
) -> PyResult<Answer> {
    settings.answer(py, |_, options| Ok(hypercell::smith_with(rows.rows()?, transform, &options)?))
}

#[pyfunction]
pub fn solve_equations(
    py: Python<'_>,
    text: &str,
    moduli: PerRow,
    count: usize,
    settings: &Settings,
) -> PyResult<Answer> {
    let limits = Limits { max_entries: settings.max_entries, ..UNLIMITED };
    let mut doubts = Vec::new();
    let read = |_| {
        equations::read(text, Origin::Arguments, &limits, |doubt| doubts.push(doubt.to_owned()))
    };
    let mut equations = at_length(py, Options::new(), read)?;
    let moduli = moduli.of(&equations.matrix);
    if !moduli.is_empty() && !equations.moduli.is_empty() {
        return Err(HypercellError::new_err("the congruences have their moduli: leave out mod"));
    }
    equations.moduli.extend(moduli);
    warn(py, doubts)?;
    settings.answer(py, |gram, options| SystemAnswer::new(equations, gram, options.list(count)))
}

/// A number as text, as a numerator, an error and their denominator, or as two such parts.
#[derive(FromPyObject)]
pub enum Number {
    Text(String),
    Real(Parts),
    Complex(Parts, Parts),
}

type Parts = (Integer, Integer, Integer);

impl Number {
    fn word(self) -> String {
        let word = |(Integer(value), Integer(error), Integer(unit)): Parts| match error.is_zero() {
            true if unit.is_one() => value.to_string(),
            true => format!("{value}/{unit}"),
            false => format!("{value}/{unit}±{error}/{unit}"),
        };
        match self {
            Self::Text(text) => text,
            Self::Real(parts) => word(parts),
            Self::Complex(real, imaginary) => {
                format!("{}+{}i", word(real), word(imaginary)).replace("+-", "-")
            }
        }
    }
}

/// Without `are_vectors`, `numbers` is one row.
#[pyfunction]
pub fn relation(
    py: Python<'_>,
    numbers: Vec<Vec<Number>>,
    are_vectors: bool,
    degree: Option<usize>,
    digits: Option<usize>,
    max_digits: u64,
    settings: &Settings,
) -> PyResult<Answer> {
    settings.answer(py, |_, options| {
        let rows = numbers.into_iter().map(|row| Vec::from_iter(row.into_iter().map(Number::word)));
        let words = if are_vectors {
            Words::Vectors(rows.collect())
        } else {
            Words::Numbers(rows.flatten().collect())
        };
        RelationAnswer::new(
            Question { words, degree, digits },
            &Limits { max_digits, ..UNLIMITED },
            &options,
        )
    })
}

#[pyfunction]
pub fn verify(
    py: Python<'_>,
    text: &str,
    max_digits: u64,
    settings: &Settings,
) -> PyResult<Answer> {
    settings.answer(py, |_, options| {
        Verdict::of_text(text, &Limits { max_digits, ..UNLIMITED }, &options)
    })
}

/// The command line, program name first; returns the exit code.
#[pyfunction]
pub fn run(py: Python<'_>, arguments: Vec<OsString>) -> PyResult<u8> {
    py.detach(|| briefly(|| Ok(hypercell_cli::run(arguments))))
}
