//! Integer relations.

use super::{Failures, require, unconfirmed};
use crate::error::Result;
use crate::numbers::integer::{compare_magnitudes, from_float};
use crate::numbers::matrix::{dot, unit_vector};
use crate::operations::relation::{LEAST_TIME, as_vectors, degree_of, search};
use crate::search::relations::{RelationLattice, Scaled, exact_rows};
use crate::search::shortest::{Witness, any_within};
use crate::{Int, Options, Real, kernel_with};

/// Checks that the digits support `relation` among `numbers`, or with `degree` among the powers
/// of one number and in no lower degree. Without a relation, the search is repeated and must find
/// none. No vector under `norm_bound` may fit the digits, nor with the option `shortest` one
/// shorter than `relation`.
pub fn relation(
    numbers: &[Real],
    degree: Option<usize>,
    relation: Option<&[Int]>,
    norm_bound: f64,
    options: &Options,
) -> Result<Failures> {
    vector_relation(&as_vectors(numbers), degree, relation, norm_bound, options)
}

/// [`relation`] among vectors, or with `degree` for the two parts of one complex number.
pub fn vector_relation(
    numbers: &[Vec<Real>],
    degree: Option<usize>,
    relation: Option<&[Int]>,
    norm_bound: f64,
    options: &Options,
) -> Result<Failures> {
    let scaled = Scaled::new(numbers, degree, options)?;
    let again = search(numbers, degree, options)?;
    if let Some(m) = relation {
        // A search may have been among fewer numbers, so only those in use count here.
        let used = m.iter().filter(|x| !x.is_zero()).count();
        require!(
            m.len() == scaled.len()
                && (scaled.supports(m, used)
                    || (scaled.supports_jointly(m, used) && again.relation.is_some())),
            "the digits do not support the relation"
        );
    }
    let mut failures = Failures::new();
    match (relation, &again.relation) {
        (Some(_), _) if degree.is_none() => {}
        _ if again.undecided => failures
            .push(unconfirmed("`relation`: the time ran out before the search was repeated")),
        (None, found) => {
            require!(found.is_none(), "the numbers do have a relation");
        }
        (Some(m), found) => {
            let least = found.as_deref().map_or(usize::MAX, degree_of);
            require!(degree_of(m) <= least, "there is a polynomial of the lower degree {least}");
        }
    }
    let proved = from_float(again.norm_bound.min(1e150)).pow(2) >> 1;
    let mut rule_out = |claim: &str, ceiling: Int| {
        let witness = options.within(options.time_limit.max(LEAST_TIME), |timed| {
            fitting(&scaled, &proved, &ceiling, timed)
        })?;
        failures.extend(match witness.unwrap_or(Witness::Unproved) {
            Witness::Found(m) => Some(format!(
                "{claim} is false: a relation of squared norm {} fits the numbers",
                dot(&m, &m)
            )),
            Witness::Absent => None,
            Witness::Unproved => Some(unconfirmed(&format!(
                "{claim}: the search for a shorter relation did not end"
            ))),
        });
        Ok(())
    };
    if let Some(m) = relation.filter(|_| options.shortest) {
        let is_proved =
            |found: &Vec<Int>| again.optimal == Some(true) && dot(found, found) == dot(m, m);
        if !again.relation.as_ref().is_some_and(is_proved) {
            rule_out("`optimal`", dot(m, m) - Int::ONE)?;
        }
    }
    require!(!norm_bound.is_nan(), "the norm bound is no number");
    if norm_bound > again.norm_bound {
        // Any two numbers have a relation that fits, so the largest double stands for infinity.
        let bound = norm_bound.min(f64::MAX) * (1.0 - 1e-12);
        let ceiling = if bound < 1e150 {
            from_float((bound * bound).floor())
        } else {
            from_float(bound).pow(2)
        };
        rule_out("`norm_bound`", ceiling)?;
    }
    Ok(failures)
}

/// Checks that `residual` is `|relation · numbers|`.
pub fn residual(
    numbers: &[Real],
    degree: Option<usize>,
    relation: &[Int],
    residual: f64,
    options: &Options,
) -> Result<Failures> {
    vector_residual(&as_vectors(numbers), degree, relation, residual, options)
}

/// [`residual`] for vectors, where it is a Euclidean length.
pub fn vector_residual(
    numbers: &[Vec<Real>],
    degree: Option<usize>,
    relation: &[Int],
    residual: f64,
    options: &Options,
) -> Result<Failures> {
    let actual = Scaled::new(numbers, degree, options)?.residual(relation);
    require!(
        residual == actual || (residual - actual).abs() <= 1e-9 * actual.min(f64::MAX),
        "the residual is {actual:e}, not {residual:e}"
    );
    Ok(Vec::new())
}

/// A vector that fits the digits, of a squared norm up to `ceiling`. The radius grows from `start`,
/// since a wide search would wander among long vectors before it met a short one.
fn fitting(scaled: &Scaled, start: &Int, ceiling: &Int, options: &Options) -> Result<Witness> {
    let (n, all) = (scaled.len(), Vec::from_iter(0..scaled.len()));
    let may_be_zero = |&i: &usize| {
        scaled.coordinates.iter().all(|x| compare_magnitudes(&x.values[i], &x.errors[i]).is_le())
    };
    let unit = (0..n).find(may_be_zero).map(|i| unit_vector(n, i));
    if unit.is_some() || n == 1 || *ceiling < Int::ONE {
        return Ok(unit.filter(|_| *ceiling >= Int::ONE).map_or(Witness::Absent, Witness::Found));
    }
    let (basis, stretch) = match RelationLattice::new(scaled, &all, 0, options)? {
        Some(lattice) => (lattice.basis, from_float(lattice.stretch.ceil() + 1.0)),
        None => (kernel_with(exact_rows(scaled, &all), &options.euclidean())?.kernel, Int::ONE),
    };
    if basis.is_empty() {
        return Ok(Witness::Absent);
    }
    let first = basis.width() - n;
    let is_wanted =
        |row: &[Int]| scaled.fits(&row[first..]) && dot(&row[first..], &row[first..]) <= *ceiling;
    let (mut radius, widest) = (start.clone().max(Int::ONE), ceiling * stretch);
    loop {
        options.report("searching", 0, 0)?;
        radius = (radius << 1_usize).min(widest.clone());
        match any_within(&basis, radius.clone(), is_wanted, options)? {
            Witness::Found(mut row) => return Ok(Witness::Found(row.split_off(first))),
            ended if radius == widest => return Ok(ended),
            _ => {}
        }
    }
}
