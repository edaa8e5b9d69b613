//! The relations among any vectors, the lattice that they generate, and whether it holds a target:
//! with a system's columns as the vectors, its kernel and its solution. This file chooses:
//!
//! - `blocks`: parts that share no coordinate go on alone
//! - `sparse`: elimination on pivots ±1
//! - `unique`: independent vectors, by lifting; it also gives all certificates
//! - `long`: many more vectors than coordinates, in linear time
//! - `dense`: the engine on all vectors, or a Hermite form if the relations are few and long

mod blocks;
mod dense;
mod long;
mod sparse;
mod unique;

use crate::error::Result;
use crate::modular::{inverse::Inverse, sweep::Sweep};
use crate::{Int, Options, Rows};
pub(crate) use blocks::gram_determinant;
pub(crate) use dense::size_reduce;
pub use unique::Certificate;

#[derive(Clone, Copy)]
pub(crate) struct Problem<'a> {
    pub vectors: &'a Rows,
    /// For each coordinate, or empty if all are 0: the multiples that count as zero.
    pub moduli: &'a [Int],
    pub goal: Goal<'a>,
}

/// What is wanted beside the relations.
#[derive(Clone, Copy)]
pub(crate) enum Goal<'a> {
    Relations,
    Span,
    Target(&'a [Int]),
}

/// A basis of the vectors' lattice, not always reduced, and the combinations that give it.
pub(crate) struct Span {
    pub basis: Rows,
    pub transform: Rows,
}

pub(crate) type Solution = std::result::Result<Vec<Int>, Certificate>;

pub(crate) struct Analysis {
    /// LLL-reduced.
    pub relations: Rows,
    /// Their squared heights, if those are known to a few parts in a thousand.
    heights: Option<Vec<f64>>,
    /// Empty unless it is the goal.
    pub span: Span,
    /// For a target: its combination, size-reduced against the relations.
    pub solution: Option<Solution>,
}

impl Problem<'_> {
    fn modulus(&self, coordinate: usize) -> &Int {
        const NONE: &Int = &Int::ZERO;
        self.moduli.get(coordinate).unwrap_or(NONE)
    }

    fn has_moduli(&self) -> bool {
        self.moduli.iter().any(|modulus| !modulus.is_zero())
    }

    fn no_span(&self) -> Span {
        Span { basis: Rows::new(self.vectors.width()), transform: Rows::new(self.vectors.len()) }
    }
}

pub(crate) fn analyse(problem: Problem<'_>, options: &Options) -> Result<Analysis> {
    blocks::analyse(problem, options, |block| match sparse::suits(block) {
        true => sparse::analyse(block, options, |rest| {
            blocks::analyse(rest, options, |part| by_shape(part, options))
        }),
        false => by_shape(block, options),
    })
}

fn by_shape(problem: Problem<'_>, options: &Options) -> Result<Analysis> {
    let (vectors, n) = (problem.vectors, problem.vectors.len());
    let sweep = Sweep::with_first_prime(vectors, options)?;
    if !problem.has_moduli() && sweep.rank() == n {
        return independent(problem, &sweep, options);
    }
    let few = match problem.has_moduli() {
        true => dense::by_hermite_form_modulo(problem, options)?,
        false => dense::by_hermite_form(problem, &sweep, options)?,
    };
    if let Some(analysis) = few {
        return Ok(analysis);
    }
    match long::analyse(problem, &sweep, options)? {
        Some(analysis) => Ok(analysis),
        None => dense::analyse(problem, options),
    }
}

fn independent(problem: Problem<'_>, sweep: &Sweep, options: &Options) -> Result<Analysis> {
    let (vectors, n) = (problem.vectors, problem.vectors.len());
    let mut analysis = Analysis {
        relations: Rows::new(n),
        heights: Some(Vec::new()),
        span: problem.no_span(),
        solution: None,
    };
    match problem.goal {
        Goal::Relations => {}
        Goal::Span => analysis.span = Span { basis: vectors.clone(), transform: Rows::identity(n) },
        Goal::Target(target) => {
            let inverse = Inverse::new(vectors, sweep, options)?;
            analysis.solution =
                Some(unique::solve(vectors, &inverse, &sweep.columns, target, options)?);
        }
    }
    Ok(analysis)
}
