//! Starts the feed, by halving when the numbers are very long.
//!
//! A round touches every limb, so plain feeding is quadratic in the bits. As in the half-gcd,
//! the transform for the leading half of the bits needs only that half.

use super::limbs::Limbs;
use super::rounds::Basis;
use crate::error::Result;
use crate::numbers::integer::max_bits;
use crate::numbers::matrix::{Matrix, combine, width};
use crate::numbers::sign::Signed;
use crate::trace::{Rung, trace};
use crate::{Int, Options};

/// Under this many bits the vector product of a round costs less than its LLL loop.
const NESTING_BITS: usize = 12_000;

/// `[U · rows | U]`, fed until the weight of `rows` is `2^-last_shift` or stops mattering.
pub(crate) fn feed(
    rows: &[impl AsRef<[Int]>],
    last_shift: i64,
    options: &Options,
) -> Result<Basis> {
    let heavy = rows.first().map_or(0, |row| row.as_ref().len());
    let bits = max_bits(rows.iter().flat_map(AsRef::as_ref));
    if bits <= NESTING_BITS {
        let mut basis = Basis::with_identity(rows);
        basis.feed(last_shift, options)?;
        return Ok(basis);
    }
    trace(Rung::Nested);
    // Feeding past the last bit is long work too: with one heavy column, until the weight is
    // about the length of a kernel vector.
    let weight =
        if last_shift < 0 && heavy == 1 { bits / rows.len().saturating_sub(1).max(1) } else { 0 };
    let rows: &Matrix =
        &rows.iter().map(|row| row.as_ref().iter().map(|x| x << weight).collect()).collect();
    let bits = bits + weight;
    let Signed { rows: mut transform, mut sign } = leading_transform(rows, bits / 2, options)?;
    let mut images = multiply(&transform, rows);
    let light = max_bits(transform.iter().flatten());
    // One entry far above the rest does not shrink, and halving again would not end.
    if max_bits(images.iter().flatten()) <= light + 3 * bits / 4 {
        let second = leading_transform(&images, light, options)?;
        (images, transform) = (multiply(&second.rows, &images), multiply(&second.rows, &transform));
        sign *= second.sign;
    }
    images.iter_mut().flatten().for_each(|x| *x >>= weight);
    let mut basis =
        Basis { sign, ..Basis::new(Limbs::from_rows(&images), Limbs::from_rows(&transform)) };
    basis.feed(last_shift, options)?;
    Ok(basis)
}

/// The transform that reduces `[rows / 2^shift | I]`.
fn leading_transform(rows: &[Vec<Int>], shift: usize, options: &Options) -> Result<Signed<Matrix>> {
    // Truncating toward zero keeps entries that are out of sight at zero.
    let shorten = |x: &Int| x.signum() * ((x * x.signum()) >> shift);
    let leading: Matrix = rows.iter().map(|row| row.iter().map(shorten).collect()).collect();
    let basis = feed(&leading, 0, options)?;
    Ok(Signed { rows: basis.light.to_rows(), sign: basis.sign })
}

fn multiply(a: &[Vec<Int>], b: &[Vec<Int>]) -> Matrix {
    a.iter().map(|row| combine(row, b, width(b))).collect()
}
