//! An exact integer matrix of any size, held in doubles so that vector units can transform it.
//!
//! Each entry is split into balanced limbs of 16 bits. One limb of one column, over all rows,
//! is a row of a [`Grid`], so a transform of the matrix's rows is one product of doubles and a
//! carry pass, both exact.

use super::simd::{
    Grid, add_multiple, add_product, arch, largest_entry, product, round, vectors, vectors_mut,
};
use crate::numbers::integer::{is_negative, max_bits, power_of_two};
use crate::numbers::matrix::Matrix;
use crate::trace::{Rung, trace};
use crate::{Int, Rows};
use dashu_int::{UBig, Word};
use pulp::Simd;
use std::ops::Range;

pub(crate) const LIMB_BITS: usize = 16;
pub(crate) const RADIX: f64 = (1 << LIMB_BITS) as f64;

/// Limbs are at most 2^15, so while `rows · max|T|` stays under this, every sum in a product
/// is under 2^52 and leaves room for a carry.
const ONE_PRODUCT_LIMIT: f64 = (1_u64 << 37) as f64;

/// Limbs that the carry out of a column can add: it is under 2^53 / 2^16.
const CARRY_LIMBS: usize = 3;

/// Limbs scaled below 2^this are left out of an image: they lie far under the shortest height
/// that a `Triangle` keeps, and their squares would be subnormal.
const NEGLIGIBLE_EXPONENT: i64 = -400;

pub(crate) struct Limbs {
    planes: Grid,
    /// Column `c` owns the planes `starts[c]..starts[c + 1]`, least significant first.
    starts: Vec<usize>,
}

/// Calls `sink` with each balanced limb of `value`, least significant first.
#[inline]
pub(crate) fn for_each_limb(value: &Int, mut sink: impl FnMut(usize, f64)) {
    let sign = if is_negative(value) { -1.0 } else { 1.0 };
    let words = value.as_sign_words().1;
    let (mut index, mut carry) = (0, 0_i32);
    for (position, &word) in words.iter().enumerate() {
        for shift in (0..Word::BITS).step_by(LIMB_BITS) {
            if position + 1 == words.len() && word >> shift == 0 {
                break;
            }
            let digit = i32::from((word >> shift) as u16) + carry;
            carry = i32::from(digit > 1 << (LIMB_BITS - 1));
            sink(index, sign * f64::from(digit - (carry << LIMB_BITS)));
            index += 1;
        }
    }
    if carry != 0 {
        sink(index, sign);
    }
}

/// Enough balanced limbs for a magnitude of `bits` bits.
pub(crate) fn limbs_for(bits: usize) -> usize {
    if bits == 0 { 0 } else { bits / LIMB_BITS + 1 }
}

impl Limbs {
    pub fn from_rows(rows: &[impl AsRef<[Int]>]) -> Self {
        Self::with_units(rows, 0)
    }

    /// `[rows | I]`
    pub fn with_identity(rows: &[impl AsRef<[Int]>]) -> Self {
        Self::with_units(rows, rows.len())
    }

    /// The rows, followed by the first `extra` columns of an identity matrix.
    fn with_units(rows: &[impl AsRef<[Int]>], extra: usize) -> Self {
        let columns = rows.first().map_or(0, |row| row.as_ref().len());
        let mut starts = Vec::with_capacity(columns + extra + 1);
        starts.push(0);
        for c in 0..columns {
            starts.push(starts[c] + limbs_for(max_bits(rows.iter().map(|row| &row.as_ref()[c]))));
        }
        let first_unit = starts[columns];
        starts.extend((1..=extra).map(|i| first_unit + i));
        let mut planes = Grid::zeros(first_unit + extra, rows.len());
        for (i, row) in rows.iter().enumerate() {
            for (entry, start) in row.as_ref().iter().zip(&starts) {
                for_each_limb(entry, |limb, digit| planes[start + limb][i] = digit);
            }
        }
        (0..extra).for_each(|i| planes[first_unit + i][i] = 1.0);
        Self { planes, starts }
    }

    pub fn rows(&self) -> usize {
        self.planes.columns()
    }

    pub fn columns(&self) -> usize {
        self.starts.len() - 1
    }

    /// An upper bound on the bits of the entries in `columns`, loose by less than a limb.
    pub fn bits(&self, columns: Range<usize>) -> i64 {
        let limbs = columns.map(|c| self.starts[c + 1] - self.starts[c]).max().unwrap_or(0);
        (limbs * LIMB_BITS) as i64
    }

    pub fn is_zero(&self, row: usize, columns: Range<usize>) -> bool {
        (self.starts[columns.start]..self.starts[columns.end]).all(|p| self.planes[p][row] == 0.0)
    }

    pub fn entry(&self, row: usize, column: usize) -> Int {
        let digits =
            (self.starts[column]..self.starts[column + 1]).map(|p| self.planes[p][row] as i64);
        if digits.len() * LIMB_BITS < 64 {
            return digits.rev().fold(0, |sum, digit| (sum << LIMB_BITS) + digit).into();
        }
        let mut bytes = Vec::with_capacity(2 * digits.len());
        let mut borrow = 0;
        for digit in digits {
            bytes.extend(((digit + borrow) as u16).to_le_bytes());
            borrow = (digit + borrow) >> LIMB_BITS;
        }
        Int::from(UBig::from_le_bytes(&bytes)) + (Int::from(borrow) << (8 * bytes.len()))
    }

    pub fn to_rows(&self, columns: Range<usize>) -> Matrix {
        (0..self.rows()).map(|i| columns.clone().map(|c| self.entry(i, c)).collect()).collect()
    }

    pub fn to_sparse(&self, columns: Range<usize>) -> Rows {
        let width = columns.len();
        // Three limbs fit a double exactly.
        if self.bits(columns.clone()) > 3 * LIMB_BITS as i64 {
            return Rows::from_matrix(&self.to_rows(columns), width);
        }
        let (values, indices) = (self.image(columns, |_| 0).transposed(), Vec::from_iter(0..width));
        let mut rows = Rows::with_capacity(width, self.rows(), self.rows() * width);
        for i in 0..self.rows() {
            rows.put_floats(&indices, &values[i]);
            rows.end_row();
        }
        rows
    }

    /// The transpose of `columns` in doubles, column `c` divided by `2^shift(c)`.
    pub fn image(&self, columns: Range<usize>, shift: impl Fn(usize) -> i64) -> Grid {
        let mut image = Grid::zeros(columns.len(), self.rows());
        sum_limbs(self, &mut image, columns.start, &shift);
        image
    }

    /// Replaces the rows by `transform · rows`. The entries of `transform` are integers.
    pub fn transform(&mut self, transform: &Grid) {
        let mut factor = transform.transposed();
        if largest_entry(&factor) * self.rows() as f64 <= ONE_PRODUCT_LIMIT {
            self.planes = product(&self.planes, &factor);
            return carry(self);
        }
        trace(Rung::SplitTransform);
        // Horner's rule over the limbs of the transform, most significant first.
        let mut digits = Vec::new();
        while largest_entry(&factor) > 0.0 {
            let mut digit = factor.clone();
            for (low, high) in digit.flat_mut().iter_mut().zip(factor.flat_mut()) {
                *high = (*low / RADIX).round();
                *low -= *high * RADIX;
            }
            digits.push(digit);
        }
        let mut shifted = self.widened(digits.len());
        let mut sum = Grid::zeros(shifted.planes.rows(), self.rows());
        for digit in &digits {
            add_product(&mut sum, &shifted.planes, digit);
            let stride = sum.stride();
            shifted.planes.flat_mut().rotate_right(stride);
        }
        *self = Self { planes: sum, starts: shifted.starts };
        carry(self);
    }

    /// The same matrix with `extra` zero limbs on top of each column.
    fn widened(&self, extra: usize) -> Self {
        let starts: Vec<usize> =
            self.starts.iter().enumerate().map(|(c, s)| s + c * extra).collect();
        let mut planes = Grid::zeros(starts[self.columns()], self.rows());
        for c in 0..self.columns() {
            for p in self.starts[c]..self.starts[c + 1] {
                planes[p + c * extra].copy_from_slice(&self.planes[p]);
            }
        }
        Self { planes, starts }
    }
}

#[pulp::with_simd(sum_limbs = arch())]
#[inline(always)]
fn sum_limbs_with<S: Simd, F: Fn(usize) -> i64>(
    simd: S,
    limbs: &Limbs,
    image: &mut Grid,
    first: usize,
    shift: &F,
) {
    for c in first..first + image.rows() {
        let (start, shift) = (limbs.starts[c], shift(c));
        let negligible = ((NEGLIGIBLE_EXPONENT + shift).max(0) as usize).div_ceil(LIMB_BITS);
        for p in start + negligible..limbs.starts[c + 1] {
            let weight = power_of_two(((p - start) * LIMB_BITS) as i64 - shift);
            add_multiple(simd, &mut image[c - first], weight, &limbs.planes[p]);
        }
    }
}

/// Brings every limb back to at most 2^15, and drops top limbs that are zero in all rows.
#[pulp::with_simd(carry = arch())]
#[inline(always)]
fn carry_with<S: Simd>(simd: S, limbs: &mut Limbs) {
    let wide = &limbs.planes;
    let mut narrow = Grid::zeros(wide.rows() + CARRY_LIMBS * limbs.columns() + 1, wide.columns());
    let (radix, inverse) = (simd.splat_f64s(RADIX), simd.splat_f64s(1.0 / RADIX));
    let (mut from, mut to) = (0, 0);
    for end in &mut limbs.starts[1..] {
        let first = to;
        // The plane `to` holds the carry that comes in.
        while from < *end || super::simd::max_magnitude(simd, &narrow[to]) > RADIX / 2.0 {
            let (digits, carries) = narrow.pair(to, to + 1);
            let (digits, carries) = (vectors_mut::<S>(digits), vectors_mut::<S>(carries));
            if from < *end {
                for (digit, &x) in digits.iter_mut().zip(vectors::<S>(&wide[from])) {
                    *digit = simd.add_f64s(*digit, x);
                }
                from += 1;
            }
            for (digit, carried) in digits.iter_mut().zip(carries) {
                *carried = round(simd, simd.mul_f64s(*digit, inverse));
                *digit = simd.negate_mul_add_f64s(*carried, radix, *digit);
            }
            to += 1;
        }
        to += 1;
        while to > first && super::simd::max_magnitude(simd, &narrow[to - 1]) == 0.0 {
            to -= 1;
        }
        *end = to;
    }
    narrow.truncate(to);
    limbs.planes = narrow;
}
