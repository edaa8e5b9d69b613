//! The Hermite form of an invertible matrix `B`, without elimination.
//!
//! `x` is in the lattice of `B` exactly when `x B⁻¹` is integral. A few combinations of those
//! conditions are usually all of them, which the determinant tells.

use super::inverse::{Fractions, Inverse};
use crate::error::{Result, invalid};
use crate::numbers::integer::{divide_floor, extended_gcd, gcd, is_negative, scramble};
use crate::numbers::matrix::{Matrix, dot, negate, subtract_multiple, subtract_row, unit_vector};
use crate::{Int, Options};

pub(crate) fn hermite(inverse: &Inverse, options: &Options) -> Result<Matrix> {
    let (n, dual) = (inverse.rows().len(), inverse.transposed());
    let mut form: Matrix = (0..n).map(|i| unit_vector(n, i)).collect();
    let (mut exponent, mut volume, mut count) = (Int::ONE, None, 2);
    loop {
        let entry = |i: usize, j: usize| match count < n {
            true => Int::from(scramble((count + i) * n + j) % 256),
            false => Int::from(i == j),
        };
        let combinations: Matrix =
            (0..count.min(n)).map(|i| (0..n).map(|j| entry(i, j)).collect()).collect();
        let Fractions { numerators, denominator } = dual.fractions(&combinations, options)?;
        exponent = &denominator / gcd(&exponent, &denominator) * exponent;
        for (done, condition) in numerators.iter().enumerate() {
            options.report("Hermite form", done, numerators.len())?;
            restrict(&mut form, condition, &denominator, &exponent);
        }
        let index: Int = (0..n).map(|i| &form[i][i]).product();
        if count >= n {
            break;
        }
        let volume = match &volume {
            Some(known) => known,
            None => volume.insert(inverse.volume(&index, options)?),
        };
        if index == *volume {
            break;
        }
        count *= 3;
    }
    normalize(&mut form, &Vec::from_iter(0..n), options)?;
    Ok(form)
}

/// Makes the pivots of rows in echelon positive, and brings the entries above them into range.
pub(crate) fn normalize(rows: &mut [Vec<Int>], pivots: &[usize], options: &Options) -> Result<()> {
    for i in (0..rows.len()).rev() {
        options.report("Hermite form", rows.len() - i, rows.len())?;
        if is_negative(&rows[i][pivots[i]]) {
            negate(&mut rows[i]);
        }
        for (k, &j) in pivots.iter().enumerate().skip(i + 1) {
            if !rows[i][j].is_zero() {
                let factor = divide_floor(&rows[i][j], &rows[k][j]);
                subtract_row(rows, i, &factor, k);
            }
        }
    }
    Ok(())
}

/// `U` with `U B = form`.
pub(crate) fn transform(inverse: &Inverse, form: &[Vec<Int>], options: &Options) -> Result<Matrix> {
    let rows: Option<Matrix> =
        inverse.integers(form, usize::MAX / 2, options)?.into_iter().collect();
    rows.map_or_else(|| invalid("the form is not in the lattice"), Ok)
}

/// Turns a triangular basis into one of its vectors `x` with `x · condition ≡ 0 (mod modulus)`.
/// Those include all multiples of `exponent`.
fn restrict(form: &mut [Vec<Int>], condition: &[Int], modulus: &Int, exponent: &Int) {
    // A combination of the later rows whose value is the gcd of theirs and the modulus.
    let (mut helper, mut common) = (vec![Int::ZERO; form.len()], modulus.clone());
    for (i, row) in form.iter_mut().enumerate().rev() {
        let (row, helper) = (&mut row[i..], &mut helper[i..]);
        let value = dot(row, &condition[i..]) % modulus;
        let (next, u, v) = extended_gcd(&common, &value);
        let (own, taken) = (&common / &next, value / &next);
        if own.is_one() {
            subtract_multiple(row, &taken, helper);
        } else {
            for (x, y) in row.iter_mut().zip(helper) {
                (*x, *y) = (&own * &*x - &taken * &*y, (&u * &*y + &v * &*x) % exponent);
            }
        }
        row[1..].iter_mut().filter(|x| !x.is_zero()).for_each(|x| *x %= exponent);
        common = next;
    }
}
