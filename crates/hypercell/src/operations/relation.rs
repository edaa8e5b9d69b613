//! Integer relations among real numbers: PSLQ's job, on the engine of cells.

use crate::error::Result;
use crate::numbers::integer::{is_negative, max_bits};
use crate::numbers::matrix::{dot, negate, unit_vector};
use crate::search::relations::{RelationLattice, Scaled, exact_rows};
use crate::search::shortest::shortest;
use crate::{Int, Options, Real, Rows, kernel_with};
use std::f64::consts::SQRT_2;
use std::time::Duration;

/// A reduction gets this long whatever the time limit, since it has nothing to show before it ends.
pub(crate) const LEAST_TIME: Duration = Duration::from_millis(500);

/// Lower degrees are tried one by one up to this many for each bit that is known. Beyond, only
/// polynomials of a few unit terms are supported, and those are as short in any higher degree.
const DEGREES_PER_BIT: usize = 2;

/// A number this many bits coarser than another hides what the finer ones could show.
const COARSER_BITS: usize = 8;

/// A relation that needs the evidence of several coordinates must be found without their last so
/// many bits, and then fit those too.
const HELD_BITS: usize = 24;

/// The outcome of a search for integers `m`, not all zero, with `m · x = 0`.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Relation {
    /// A relation that the digits support, if there is one.
    pub relation: Option<Vec<Int>>,
    /// `|m · x|` for the numbers as given, rounded to a double.
    pub residual: Option<f64>,
    /// No true relation has a smaller Euclidean norm. Infinite when there can be none.
    pub norm_bound: f64,
    /// When all numbers are exact, whether the relation is proved shortest.
    pub optimal: Option<bool>,
    /// Whether the time limit ended the search before it found a relation or showed that the
    /// digits support none.
    pub undecided: bool,
}

/// An integer relation among `numbers`: a shortest one when all are exact, and otherwise one that
/// their digits support. Its first non-zero entry is positive. Reads the option `time_limit`.
///
/// ```
/// let numbers = ["1", "1.6180339887498948", "2.6180339887498948"].map(|x| x.parse().unwrap());
/// let found = hypercell::relation(&numbers, &hypercell::Options::new())?;
/// assert_eq!(found.relation.unwrap(), [1, 1, -1].map(Into::into));
/// # Ok::<(), hypercell::Error>(())
/// ```
pub fn relation(numbers: &[Real], options: &Options) -> Result<Relation> {
    search(&as_vectors(numbers), None, options)
}

/// [`relation`] among vectors of one length, which it must satisfy in every coordinate. A complex
/// number is the vector of its real and imaginary parts.
///
/// ```
/// let vectors = [["1", "0"], ["0", "1"], ["1/2", "-3/2"]].map(|x| x.map(|x| x.parse().unwrap()).to_vec());
/// let found = hypercell::vector_relation(&vectors, &hypercell::Options::new())?;
/// assert_eq!(found.relation.unwrap(), [1, -3, -2].map(Into::into));
/// # Ok::<(), hypercell::Error>(())
/// ```
pub fn vector_relation(vectors: &[Vec<Real>], options: &Options) -> Result<Relation> {
    search(vectors, None, options)
}

pub(crate) fn as_vectors(numbers: &[Real]) -> Vec<Vec<Real>> {
    numbers.iter().map(|x| vec![x.clone()]).collect()
}

/// The integer polynomial of least degree, at most `degree`, with the root `number`. It comes as
/// `degree + 1` coefficients, constant term first, and its leading coefficient is positive.
///
/// ```
/// let found = hypercell::polynomial(&"1.41421356237309505".parse()?, 2, &hypercell::Options::new())?;
/// assert_eq!(found.relation.unwrap(), [-2, 0, 1].map(Into::into));
/// # Ok::<(), hypercell::Error>(())
/// ```
pub fn polynomial(number: &Real, degree: usize, options: &Options) -> Result<Relation> {
    search(&[vec![number.clone()]], Some(degree), options)
}

/// [`polynomial`] for the complex number `real + imaginary · i`.
pub fn complex_polynomial(
    real: &Real,
    imaginary: &Real,
    degree: usize,
    options: &Options,
) -> Result<Relation> {
    search(&[vec![real.clone(), imaginary.clone()]], Some(degree), options)
}

const NOTHING: Relation =
    Relation { relation: None, residual: None, norm_bound: 1.0, optimal: None, undecided: false };

pub(crate) fn search(
    numbers: &[Vec<Real>],
    degree: Option<usize>,
    options: &Options,
) -> Result<Relation> {
    let scaled = Scaled::new(numbers, degree, options)?;
    let mut search = Search { scaled: &scaled, result: NOTHING, options };
    let ended = options.within(options.time_limit.max(LEAST_TIME), |timed| match &scaled.base {
        Some(base) => search.polynomial(base, timed),
        None => search.relation(timed),
    })?;
    let mut result = search.result;
    // A polynomial whose degree may not be the least is no answer yet.
    if ended.is_none() && (degree.is_some() || result.relation.is_none()) {
        return Ok(Relation { undecided: true, ..NOTHING });
    }
    if let Some(relation) = &mut result.relation {
        let mut entries = relation.iter().filter(|x| !x.is_zero());
        if (if degree.is_some() { entries.next_back() } else { entries.next() })
            .is_some_and(is_negative)
        {
            negate(relation);
        }
        result.residual = Some(scaled.residual(relation));
    }
    Ok(result)
}

pub(crate) fn degree_of(polynomial: &[Int]) -> usize {
    polynomial.iter().rposition(|x| !x.is_zero()).unwrap_or(0)
}

struct Search<'a> {
    scaled: &'a Scaled,
    /// What is known so far, for when the time runs out.
    result: Relation,
    /// Without the deadline, for the search that keeps its own.
    options: &'a Options,
}

impl Search<'_> {
    fn relation(&mut self, timed: &Options) -> Result<()> {
        let mut members: Vec<usize> = (0..self.scaled.len()).collect();
        self.result = self.among(&members, timed)?;
        while self.result.relation.is_none() {
            let coarsest = members.iter().map(|&i| self.scaled.error_bits(i)).max().unwrap_or(0);
            members.retain(|&i| self.scaled.error_bits(i) + COARSER_BITS <= coarsest);
            if members.is_empty() {
                break;
            }
            self.result.relation = self.among(&members, timed)?.relation;
        }
        Ok(())
    }

    fn polynomial(&mut self, parts: &[Real], timed: &Options) -> Result<()> {
        let degree = self.scaled.len() - 1;
        if parts.iter().all(|part| part.error.is_zero()) {
            self.result = self.among(&Vec::from_iter(0..=degree.min(parts.len())), timed)?;
            if degree > parts.len() {
                // A fraction a/b has the polynomial bx − a, and no multiple of it is under max(|a|, b).
                let bound = if parts.len() == 1 { self.result.norm_bound / SQRT_2 } else { 1.0 };
                self.result.norm_bound = bound.next_down().max(1.0);
                self.result.optimal = None;
            }
            return Ok(());
        }
        self.result = self.among(&Vec::from_iter(0..=degree), timed)?;
        let up_to = |degree: usize| {
            self.among(&Vec::from_iter(0..=degree), timed).map(|found| found.relation)
        };
        let mut found = self.result.relation.clone();
        // More powers need more digits, so a lower degree may show what this one hides.
        let known = max_bits(parts.iter().flat_map(|part| [&part.numerator, &part.denominator]))
            .saturating_sub(max_bits(parts.iter().map(|part| &part.error)));
        for lower in 1..degree.min(DEGREES_PER_BIT * known) {
            if found.is_some() {
                break;
            }
            found = up_to(lower)?;
        }
        // A multiple of the minimal polynomial can be shorter than it.
        while let Some(top @ 2..) = found.as_deref().map(degree_of) {
            let Some(lower) = up_to(top - 1)? else { break };
            found = Some(lower);
        }
        self.result.relation = found;
        Ok(())
    }

    /// The search among some of the numbers; the relation is given on all of them.
    fn among(&self, members: &[usize], timed: &Options) -> Result<Relation> {
        let widen = |entries: &[Int]| {
            let mut relation = vec![Int::ZERO; self.scaled.len()];
            members.iter().zip(entries).for_each(|(&i, m)| relation[i] = m.clone());
            relation
        };
        let Some(lattice) = RelationLattice::new(self.scaled, members, 0, timed)? else {
            let result = self.exact_relation(exact_rows(self.scaled, members), timed)?;
            return Ok(Relation { relation: result.relation.as_deref().map(widen), ..result });
        };
        let dimension = self.scaled.coordinates.len();
        let best = |basis: &Rows, supports: fn(&Scaled, &[Int], usize) -> bool| {
            let candidates = basis.iter().map(|row| widen(&row.to_dense()[dimension..]));
            candidates.filter(|m| supports(self.scaled, m, members.len())).min_by_key(|m| dot(m, m))
        };
        let mut relation = best(&lattice.basis, Scaled::supports);
        if relation.is_none()
            && dimension > 1
            && best(&lattice.basis, Scaled::supports_jointly).is_some()
        {
            let coarse = RelationLattice::new(self.scaled, members, HELD_BITS, timed)?;
            relation = coarse.and_then(|coarse| best(&coarse.basis, Scaled::supports_jointly));
        }
        Ok(Relation { relation, norm_bound: lattice.norm_bound, ..NOTHING })
    }

    fn exact_relation(&self, equations: Rows, timed: &Options) -> Result<Relation> {
        let (n, columns) = (equations.width(), equations.transposed());
        let (relation, proved) = match columns.iter().position(|column| column.entries().len() == 0)
        {
            Some(i) => (Some(unit_vector(n, i)), true),
            None => match kernel_with(equations, &timed.euclidean())?.kernel {
                kernel if kernel.is_empty() => (None, true),
                kernel => {
                    let mut found = shortest(&kernel, None, 1, None, self.options)?;
                    (found.vectors.pop(), found.proved)
                }
            },
        };
        let norm = |m: &Vec<Int>| dot(m, m).to_f64().value().min(f64::MAX).sqrt();
        let bound = |m| if proved { norm(m).next_down().max(1.0) } else { 1.0 };
        let norm_bound = relation.as_ref().map_or(f64::INFINITY, bound);
        Ok(Relation { relation, norm_bound, optimal: Some(proved), ..NOTHING })
    }
}
