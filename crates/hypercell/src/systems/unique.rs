//! The one combination of independent vectors that gives a target, or the proof that none does.

use super::Solution;
use crate::error::Result;
use crate::modular::inverse::{Fractions, Inverse};
use crate::numbers::integer::{divide_nearest, gcd_of, is_negative, max_bits};
use crate::numbers::matrix::{dot, negate, unit_vector};
use crate::{Int, Options, Rows};

/// The proof that `A x = b` has no integer solution: `y · A ≡ 0` and `y · b ≢ 0 (mod m)`. For
/// congruences, `m` also divides each multiplier times its modulus.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Certificate {
    /// `y`, one multiplier for each equation.
    pub multipliers: Vec<Int>,
    /// `m`; 0 means equality, and then there is no solution in fractions either.
    pub modulus: Int,
}

impl Certificate {
    /// In its least numbers, of which the first is positive.
    pub(crate) fn new(mut multipliers: Vec<Int>, mut modulus: Int) -> Self {
        if !modulus.is_zero() {
            multipliers.iter_mut().for_each(|y| *y -= divide_nearest(y, &modulus) * &modulus);
        }
        let common = gcd_of([&modulus].into_iter().chain(&multipliers));
        multipliers.iter_mut().chain([&mut modulus]).for_each(|x| *x /= &common);
        if multipliers.iter().find(|y| !y.is_zero()).is_some_and(is_negative) {
            negate(&mut multipliers);
        }
        Self { multipliers, modulus }
    }
}

pub(super) fn express(basis: &Rows, target: &[Int], options: &Options) -> Result<Solution> {
    let (inverse, columns) = Inverse::of_independent(basis, options)?;
    solve(basis, &inverse, &columns, target, options)
}

/// `inverse` is that of `basis` on `columns`.
pub(super) fn solve(
    basis: &Rows,
    inverse: &Inverse,
    columns: &[usize],
    target: &[Int],
    options: &Options,
) -> Result<Solution> {
    let (r, m) = (basis.len(), basis.width());
    let seen = [Vec::from_iter(columns.iter().map(|&j| target[j].clone()))];
    // The solution of the dual system, as multipliers of all coordinates.
    let dual = |side: Vec<Int>| {
        let Fractions { mut numerators, denominator } =
            inverse.transposed().fractions(&[side], options)?;
        let mut multipliers = vec![Int::ZERO; m];
        columns.iter().zip(numerators.swap_remove(0)).for_each(|(&j, y)| multipliers[j] = y);
        Ok((multipliers, denominator))
    };
    let fractional = |i: usize| {
        let (multipliers, modulus) = dual(unit_vector(r, i))?;
        Ok((!(dot(&multipliers, target) % &modulus).is_zero())
            .then(|| Certificate::new(multipliers, modulus)))
    };
    // Most solutions are no longer than the target, and most systems without one show it anywhere.
    let (x, denominator) = match inverse.integers(&seen, max_bits(target), options)?.swap_remove(0)
    {
        Some(x) => (x, Int::ONE),
        None => {
            if r == m
                && let Some(certificate) = fractional(r - 1)?
            {
                return Ok(Err(certificate));
            }
            let Fractions { mut numerators, denominator } = inverse.fractions(&seen, options)?;
            (numerators.swap_remove(0), denominator)
        }
    };
    if r < m {
        let reached = basis.combine(&x);
        if let Some(j) = (0..m).find(|&j| reached[j] != &target[j] * &denominator) {
            let (mut multipliers, own) =
                dual(basis.iter().flat_map(|row| row.restrict(&[j])).collect())?;
            multipliers[j] = -own;
            return Ok(Err(Certificate::new(multipliers, Int::ZERO)));
        }
    }
    match x
        .iter()
        .rposition(|x| !(x % &denominator).is_zero())
        .map(fractional)
        .transpose()?
        .flatten()
    {
        Some(certificate) => Ok(Err(certificate)),
        None => Ok(Ok(x)),
    }
}
