//! The operations on integers and real numbers.

use crate::answer::{Answer, UNLIMITED};
use crate::integers::{Integer, Vector, matrix};
use crate::work::{at_length, briefly, to_exception, warn};
use hypercell::{BezoutMethod, Options, Real, Reduction};
use hypercell_io::answers::Answer as SharedAnswer;
use hypercell_io::answers::relation::{Question, RelationAnswer};
use hypercell_io::answers::{
    bezout::BezoutAnswer,
    cell::{CellAnswer, CellRequest},
    complete::{AddedColumns, CompletionAnswer},
};
use hypercell_io::answers::{reduce::BasisAnswer, solve::SystemAnswer};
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
    rows: Vec<Vector>,
    method: &str,
    delta: f64,
    settings: &Settings,
) -> PyResult<Answer> {
    settings.answer(py, |gram, options| {
        BasisAnswer::new(
            matrix(rows),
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
    rows: Vec<Vector>,
    rhs: Vector,
    count: usize,
    settings: &Settings,
) -> PyResult<Answer> {
    let equations = Equations { variables: Vec::new(), matrix: matrix(rows), rhs: rhs.0 };
    settings.answer(py, |gram, options| SystemAnswer::new(equations, gram, options.list(count)))
}

#[pyfunction]
pub fn solve_equations(
    py: Python<'_>,
    text: &str,
    count: usize,
    settings: &Settings,
) -> PyResult<Answer> {
    let limits = Limits { max_entries: settings.max_entries, ..UNLIMITED };
    let mut doubts = Vec::new();
    let read = |_| {
        equations::read(text, Origin::Arguments, &limits, |doubt| doubts.push(doubt.to_owned()))
    };
    let equations = at_length(py, Options::new(), read)?;
    warn(py, doubts)?;
    settings.answer(py, |gram, options| SystemAnswer::new(equations, gram, options.list(count)))
}

/// A number as text, or as a numerator, an error and their denominator.
#[derive(FromPyObject)]
pub enum Number {
    Text(String),
    Parts(Integer, Integer, Integer),
}

#[pyfunction]
pub fn relation(
    py: Python<'_>,
    numbers: Vec<Number>,
    degree: Option<usize>,
    digits: Option<usize>,
    max_digits: u64,
    settings: &Settings,
) -> PyResult<Answer> {
    let word = |number| match number {
        Number::Text(text) => text,
        Number::Parts(Integer(value), error, unit) if error.0.is_zero() && unit.0.is_one() => {
            value.to_string()
        }
        Number::Parts(Integer(value), error, Integer(unit)) if error.0.is_zero() => {
            format!("{value}/{unit}")
        }
        Number::Parts(Integer(value), Integer(error), Integer(unit)) => {
            format!("{value}/{unit}±{error}/{unit}")
        }
    };
    settings.answer(py, |_, options| {
        let question = Question { words: numbers.into_iter().map(word).collect(), degree, digits };
        RelationAnswer::new(question, &Limits { max_digits, ..UNLIMITED }, &options)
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
