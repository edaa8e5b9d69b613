//! Integer relations among real numbers: PSLQ's job, on the engine of cells.

use crate::engine::{ladder, nested};
use crate::error::{Result, invalid};
use crate::exact::Exact;
use crate::numbers::integer::{bits, divide_nearest, gcd, is_negative, log2, max_bits, ratio};
use crate::numbers::matrix::{Matrix, dot, is_zero, negate, unit_vector};
use crate::numbers::metric::Form;
use crate::routes::lll_cell;
use crate::search::shortest::shortest;
use crate::{Int, Options, Real};
use dashu_int::ops::Abs;
use std::f64::consts::{E, PI, SQRT_2};

/// A relation counts only if random numbers would fit one as short with a chance under 2^this.
const LOG_CHANCE: f64 = -17.0;

/// Bits kept below the finest error, so that rounding to a common scale adds next to nothing.
const GUARD_BITS: usize = 32;

/// A number this many bits coarser than another hides what the finer ones could show.
const COARSER_BITS: usize = 8;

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
    /// The norm of the shortest lattice vector seen: no bound from these digits can pass it.
    pub(crate) shortest_candidate: f64,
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
    search(numbers, None, options)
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
    search(std::slice::from_ref(number), Some(degree), options)
}

pub(crate) fn search(
    numbers: &[Real],
    degree: Option<usize>,
    options: &Options,
) -> Result<Relation> {
    let scaled = Scaled::new(numbers, degree, options)?;
    let n = scaled.values.len();
    let is_fraction = degree.is_some() && numbers[0].error.is_zero();
    let mut result =
        scaled.search(&(0..if is_fraction { 2 } else { n }).collect::<Vec<_>>(), options)?;
    if is_fraction && n > 2 {
        // A fraction a/b has the polynomial bx − a, and no multiple of it is under max(|a|, b).
        result.norm_bound = (result.norm_bound / SQRT_2).next_down().max(1.0);
        result.optimal = None;
    }
    if degree.is_some() {
        // A multiple of the minimal polynomial can be shorter than it.
        while let Some(top @ 2..) =
            result.relation.as_ref().and_then(|m| m.iter().rposition(|x| !x.is_zero()))
        {
            match scaled.search(&(0..top).collect::<Vec<_>>(), options)?.relation {
                Some(lower) => (result.relation, result.optimal) = (Some(lower), None),
                None => break,
            }
        }
    } else {
        let mut members: Vec<usize> = (0..n).collect();
        while result.relation.is_none() {
            let coarsest = max_bits(members.iter().map(|&i| &scaled.errors[i]));
            members.retain(|&i| bits(&scaled.errors[i]) + COARSER_BITS <= coarsest);
            if members.is_empty() {
                break;
            }
            result.relation = scaled.search(&members, options)?.relation;
        }
    }
    if let Some(relation) = &mut result.relation {
        let mut entries = relation.iter().filter(|x| !x.is_zero());
        if (if degree.is_some() { entries.next_back() } else { entries.next() })
            .is_some_and(is_negative)
        {
            negate(relation);
        }
        result.residual = Some(ratio(&dot(relation, &scaled.values), &scaled.scale).abs());
    }
    Ok(result)
}

pub(crate) fn is_supported(
    numbers: &[Real],
    degree: Option<usize>,
    relation: &[Int],
    options: &Options,
) -> Result<bool> {
    let scaled = Scaled::new(numbers, degree, options)?;
    // A search may have been among fewer numbers, so only those in use count here.
    let used = relation.iter().filter(|m| !m.is_zero()).count();
    Ok(relation.len() == scaled.values.len() && scaled.supports(relation, used))
}

/// Numbers and their error bounds over one denominator.
struct Scaled {
    values: Vec<Int>,
    errors: Vec<Int>,
    scale: Int,
}

impl Scaled {
    fn new(numbers: &[Real], degree: Option<usize>, options: &Options) -> Result<Self> {
        numbers.iter().try_for_each(Real::validate)?;
        match (numbers, degree) {
            ([], _) => invalid("there are no numbers: give at least one"),
            (_, None) => {
                let scale = numbers.iter().fold(Int::ONE, |scale, x| {
                    &x.denominator / gcd(&scale, &x.denominator) * scale
                });
                let (values, errors) = (numbers.iter().map(|x| (x, &scale / &x.denominator)))
                    .map(|(x, factor)| (&x.numerator * &factor, &x.error * factor))
                    .unzip();
                Ok(Self { values, errors, scale })
            }
            ([x], Some(degree @ 1..)) => Self::powers(x, degree, options),
            ([_], _) => invalid("the degree must be at least 1"),
            _ => invalid(format!("a degree goes with one number, but there are {}", numbers.len())),
        }
    }

    fn powers(x: &Real, degree: usize, options: &Options) -> Result<Self> {
        // The powers are the largest matrix here if their words are counted as entries.
        let words = (bits(&x.numerator).max(bits(&x.denominator)) / 64 + 1).saturating_mul(degree);
        options.allow_dense(degree.saturating_add(1), words.saturating_add(1))?;
        // Exact powers stay exact; others are cut off far below their error.
        let scale = if x.error.is_zero() {
            x.denominator.pow(degree)
        } else {
            x.denominator.pow(2) << GUARD_BITS
        };
        let (mut values, mut errors) = (vec![scale.clone()], vec![Int::ZERO]);
        let reach = (&x.numerator).abs() + &x.error;
        for k in 0..degree {
            options.report("powers", k, degree)?;
            let spread = &errors[k] * &reach + (&values[k]).abs() * &x.error;
            errors.push(if x.error.is_zero() { spread } else { spread / &x.denominator + 2 });
            values.push(&values[k] * &x.numerator / &x.denominator);
        }
        Ok(Self { values, errors, scale })
    }

    /// The search among some of the numbers; the relation is given on all of them.
    fn search(&self, members: &[usize], options: &Options) -> Result<Relation> {
        let widen = |entries: &[Int]| {
            let mut relation = vec![Int::ZERO; self.values.len()];
            members.iter().zip(entries).for_each(|(&i, m)| relation[i] = m.clone());
            relation
        };
        let values: Vec<Int> = members.iter().map(|&i| self.values[i].clone()).collect();
        let Some(unit) =
            members.iter().map(|&i| &self.errors[i]).max().filter(|error| !error.is_zero())
        else {
            let mut result = exact_relation(&values, options)?;
            result.relation = result.relation.as_deref().map(widen);
            return Ok(result);
        };
        let n = members.len();
        options.allow_dense(n, n + 1)?;
        let column: Matrix = values.iter().map(|x| vec![divide_nearest(x, unit)]).collect();
        let reduced =
            ladder::finish_independent(nested::feed(&column, 0, options)?, 0..n + 1, n, options)?;
        let rows = reduced.rows.to_dense();
        let least_height = match &reduced.frame {
            // The frame may be scaled down, which only weakens the bound.
            Some(frame) if max_bits(rows.iter().flatten()) < 128 => frame.least_height(),
            _ => {
                let exact = Exact::independent(rows.clone(), Form::euclidean(0..n + 1), options)?;
                (0..n).map(|i| exact.squared_height(i)).fold(f64::MAX, f64::min)
            }
        };
        // A true relation m gives a lattice vector whose first entry is at most |m| times the
        // length of the errors, those of rounding included; no vector is under the least height.
        let noise: f64 =
            members.iter().map(|&i| (ratio(&self.errors[i], unit) + 0.5).powi(2)).sum();
        let norm_bound = ((least_height.min(1e260) / (1.0 + noise)).sqrt() * (1.0 - 1e-9)).max(1.0);
        let supported = rows.iter().map(|row| widen(&row[1..])).filter(|m| self.supports(m, n));
        let relation = supported.min_by_key(|m| dot(m, m));
        let shortest_candidate = dot(&rows[0], &rows[0]).to_f64().value().sqrt();
        Ok(Relation { relation, residual: None, norm_bound, optimal: None, shortest_candidate })
    }

    /// Whether `m · x` can be zero within the errors, and so closely that it is no accident in a
    /// search among `n` numbers.
    fn supports(&self, m: &[Int], n: usize) -> bool {
        let tolerance: Int = m.iter().zip(&self.errors).map(|(m, error)| m.abs() * error).sum();
        if is_zero(m) || dot(m, &self.values).abs() > tolerance {
            return false;
        }
        // Each integer vector this short fits by accident with about the chance tolerance / spread.
        let spread_squared: Int = m.iter().zip(&self.values).map(|(m, x)| (m * x).pow(2)).sum();
        tolerance.is_zero()
            || log_count(m, n) + log2(&tolerance) - log2(&spread_squared) / 2.0 < LOG_CHANCE
    }
}

/// `log2` of an upper bound on the integer vectors in `n` dimensions that are no longer than `m`.
fn log_count(m: &[Int], n: usize) -> f64 {
    let (n, log_norm) = (n as f64, log2(&dot(m, m)) / 2.0);
    // Their unit cubes fit in a ball that is wider by half a diagonal.
    let log_radius = log_norm + (1.0 + n.sqrt() / 2.0 * (-log_norm).exp2()).log2();
    let in_ball = n * (log_radius + (2.0 * PI * E / n).log2() / 2.0) - (PI * n).log2() / 2.0;
    // Or each is a sum of |m|² signed unit vectors or zeros.
    in_ball.min((2.0 * log_norm).exp2() * (2.0 * n + 1.0).log2())
}

fn exact_relation(values: &[Int], options: &Options) -> Result<Relation> {
    let (relation, proved) = match values.iter().position(Int::is_zero) {
        Some(i) => (Some(unit_vector(values.len(), i)), true),
        None if values.len() == 1 => (None, true),
        None => {
            let options = &options.euclidean();
            let mut found = shortest(&lll_cell(values, options)?.kernel, None, 1, None, options)?;
            (found.vectors.pop(), found.proved)
        }
    };
    let norm = relation
        .as_ref()
        .map_or(f64::INFINITY, |m| dot(m, m).to_f64().value().min(f64::MAX).sqrt());
    let norm_bound = if proved { norm.next_down().max(1.0) } else { 1.0 };
    let norm_bound = if relation.is_some() { norm_bound } else { norm };
    Ok(Relation {
        relation,
        residual: None,
        norm_bound,
        optimal: Some(proved),
        shortest_candidate: norm,
    })
}
