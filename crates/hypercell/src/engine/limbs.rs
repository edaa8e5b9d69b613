//! An exact integer matrix of any size, held in doubles.

use super::band::Band;
use super::simd::{Grid, arch};
use super::terms::{LIMB_BITS, RADIX, Terms, exponent};
use crate::numbers::integer::{bits, is_negative, power_of_two};
use crate::numbers::matrix::Matrix;
use crate::{Int, Rows};
use dashu_int::{UBig, Word};
use pulp::Simd;
use std::ops::Range;

/// The leading limbs that a double is made from: more bits than it holds, whatever the first is.
const SEEN_LIMBS: usize = 4;

/// Limbs scaled below 2^this are left out of an image: they lie far under the shortest height
/// that is kept, and their squares would be subnormal.
const NEGLIGIBLE_EXPONENT: i64 = -400;

/// Neighbouring columns share a band unless that pads them by more limbs than this.
const PADDING_LIMBS: usize = 16;

#[derive(Clone)]
pub(crate) struct Limbs {
    rows: usize,
    /// Side by side.
    bands: Vec<Band>,
}

/// Calls `sink` with each balanced digit of `BITS` bits, least significant first.
#[inline]
pub(crate) fn for_each_digit<const BITS: usize>(value: &Int, mut sink: impl FnMut(usize, f64)) {
    let sign = if is_negative(value) { -1.0 } else { 1.0 };
    let mut words = value.as_sign_words().1.iter();
    let (mut buffer, mut held, mut carry) = (0_u128, 0, 0_i32);
    for index in 0..digits_for::<BITS>(bits(value)) {
        if held < BITS {
            buffer |= u128::from(words.next().copied().unwrap_or(0)) << held;
            held += Word::BITS as usize;
        }
        let digit = (buffer as i32 & ((1 << BITS) - 1)) + carry;
        (buffer, held, carry) = (buffer >> BITS, held - BITS, i32::from(digit > 1 << (BITS - 1)));
        sink(index, sign * f64::from(digit - (carry << BITS)));
    }
}

/// Enough balanced digits for a magnitude of `bits` bits.
pub(crate) fn digits_for<const BITS: usize>(bits: usize) -> usize {
    if bits == 0 { 0 } else { bits / BITS + 1 }
}

/// `a · b`
pub(crate) fn multiply(a: &[Vec<Int>], b: &[Vec<Int>]) -> Matrix {
    Limbs::from_rows(b).times(&Limbs::from_rows(a).to_terms(0..a.len())).to_rows()
}

impl Limbs {
    pub fn from_rows(rows: &[impl AsRef<[Int]>]) -> Self {
        let mut sizes = vec![0; rows.first().map_or(0, |row| row.as_ref().len())];
        for row in rows {
            sizes.iter_mut().zip(row.as_ref()).for_each(|(size, x)| *size = bits(x).max(*size));
        }
        let (mut bands, mut start) = (Vec::new(), 0);
        while start < sizes.len() {
            let (mut end, mut depth, mut used) = (start, 0, 0);
            for own in sizes[start..].iter().map(|&size| digits_for::<LIMB_BITS>(size)) {
                if depth.max(own) * (end + 1 - start)
                    > 2 * (used + own) + PADDING_LIMBS + end - start
                {
                    break;
                }
                // A deep column before shallow ones would pad them all.
                if depth > 2 * own + PADDING_LIMBS / 2 && end == start + 1 {
                    break;
                }
                (end, depth, used) = (end + 1, depth.max(own), used + own);
            }
            let mut band = Band::zeros(rows.len(), end - start, depth);
            for (i, row) in rows.iter().enumerate() {
                let (limbs, top) = (&mut band.limbs[i], &mut band.tops[i]);
                for (c, x) in row.as_ref()[start..end].iter().enumerate() {
                    for_each_digit::<LIMB_BITS>(x, |p, digit| {
                        limbs[p * (end - start) + c] = digit;
                        *top = if digit == 0.0 { *top } else { (p + 1).max(*top) };
                    });
                }
            }
            bands.push(band);
            start = end;
        }
        Self { rows: rows.len(), bands }
    }

    pub fn identity(n: usize) -> Self {
        let mut band = Band { tops: vec![1; n], ..Band::zeros(n, n, 1) };
        (0..n).for_each(|i| band.limbs[i][i] = 1.0);
        Self { rows: n, bands: vec![band] }
    }

    pub fn without_columns(rows: usize) -> Self {
        Self { rows, bands: Vec::new() }
    }

    /// `[self | other]`
    pub fn beside(mut self, other: Self) -> Self {
        self.bands.extend(other.bands);
        self
    }

    /// Undoes [`Limbs::beside`], for a first part with the columns of `first`.
    pub fn split(mut self, first: &Self) -> (Self, Self) {
        let second = Self { rows: self.rows, bands: self.bands.split_off(first.bands.len()) };
        (self, second)
    }

    pub fn rows(&self) -> usize {
        self.rows
    }

    pub fn columns(&self) -> usize {
        self.bands.iter().map(|band| band.width).sum()
    }

    /// An upper bound on the bits of a row's entries, loose by less than a limb.
    #[inline]
    pub fn rough_bits(&self, row: usize) -> i64 {
        (self.bands.iter().map(|band| band.tops[row]).max().unwrap_or(0) * LIMB_BITS) as i64
    }

    pub fn all_rough_bits(&self) -> i64 {
        (self.bands.iter().map(Band::depth).max().unwrap_or(0) * LIMB_BITS) as i64
    }

    /// The bits of a row's largest entry, to within one.
    pub fn bits(&self, row: usize) -> i64 {
        let of_band = |band: &Band| {
            let top = band.tops[row].checked_sub(1)?;
            let largest =
                band.plane(row, top).iter().fold(0.0, |largest: f64, x| largest.max(x.abs()));
            Some((top * LIMB_BITS) as i64 + exponent(largest) + 1)
        };
        self.bands.iter().filter_map(of_band).max().unwrap_or(0)
    }

    pub fn is_zero(&self, row: usize) -> bool {
        self.rough_bits(row) == 0
    }

    /// `terms · self`
    pub fn times(&self, terms: &Terms) -> Self {
        Self {
            rows: terms.rows(),
            bands: self.bands.iter().map(|band| band.times(terms)).collect(),
        }
    }

    /// Makes these rows `terms · self`, and leaves the others.
    pub fn update(&mut self, rows: &[usize], terms: &Terms) {
        self.bands.iter_mut().for_each(|band| band.replace(rows, &band.times(terms)));
    }

    /// `self += terms · other`, which has the same bands.
    pub fn add(&mut self, other: &Self, terms: &Terms) {
        self.bands
            .iter_mut()
            .zip(&other.bands)
            .for_each(|(band, other)| band.add(&other.times(terms)));
    }

    /// The rows, as the left factor of a product.
    pub fn to_terms(&self, rows: Range<usize>) -> Terms {
        let depth = self.all_rough_bits() as usize / LIMB_BITS;
        let digits = |p: usize| {
            let (mut grid, mut first) = (Grid::zeros(rows.len(), self.columns()), 0);
            for band in &self.bands {
                for i in rows.clone().filter(|&i| band.tops[i] > p) {
                    grid[i - rows.start][first..first + band.width]
                        .copy_from_slice(band.plane(i, p));
                }
                first += band.width;
            }
            (p, grid)
        };
        Terms::Dense((0..depth.max(1)).map(digits).collect())
    }

    /// The transpose of these rows.
    pub fn transposed(&self, rows: Range<usize>) -> Self {
        const TILE: usize = 8;
        let width = rows.len();
        let mut result =
            Band::zeros(self.columns(), width, self.all_rough_bits() as usize / LIMB_BITS);
        let (stride, mut first) = (result.limbs.stride(), 0);
        for band in &self.bands {
            for start in rows.clone().step_by(TILE) {
                let tile = start..rows.end.min(start + TILE);
                for p in 0..band.tops[tile.clone()].iter().copied().max().unwrap_or(0) {
                    for i in tile.clone() {
                        let column = result.limbs.flat_mut()
                            [first * stride + p * width + i - rows.start..]
                            .iter_mut();
                        column.step_by(stride).zip(band.plane(i, p)).for_each(|(x, y)| *x = *y);
                    }
                }
            }
            first += band.width;
        }
        for (c, top) in result.tops.iter_mut().enumerate() {
            *top =
                result.limbs[c].iter().rposition(|x| *x != 0.0).map_or(0, |last| last / width + 1);
        }
        Self { rows: self.columns(), bands: vec![result] }
    }

    /// The first entries of a row, each as a double and the power of two to multiply it by.
    pub fn leading(&self, row: usize, entries: &mut [(f64, i64)]) {
        let mut entries = entries.iter_mut();
        for band in &self.bands {
            let limbs = &band.limbs[row];
            for (c, entry) in (0..band.width).zip(&mut entries) {
                let top = (0..band.tops[row])
                    .rfind(|p| limbs[p * band.width + c] != 0.0)
                    .map_or(0, |p| p + 1);
                let low = top.saturating_sub(SEEN_LIMBS);
                let value = (low..top).rfold(0.0, |sum, p| sum * RADIX + limbs[p * band.width + c]);
                *entry = (value, (low * LIMB_BITS) as i64);
            }
        }
    }

    pub fn row(&self, row: usize) -> Vec<Int> {
        let (mut entries, mut bytes) = (Vec::with_capacity(self.columns()), Vec::new());
        for band in &self.bands {
            let (limbs, top) = (&band.limbs[row], band.tops[row]);
            entries.extend((0..band.width).map(|c| {
                let digits = (0..top).map(|p| limbs[p * band.width + c] as i64);
                if top * LIMB_BITS < 128 {
                    return digits
                        .rfold(0, |sum, digit| (sum << LIMB_BITS) + i128::from(digit))
                        .into();
                }
                let sign = digits.clone().rfind(|digit| *digit != 0).map_or(0, i64::signum);
                let mut borrow = 0;
                bytes.clear();
                for digit in digits {
                    bytes
                        .extend_from_slice(&(sign * digit + borrow).to_le_bytes()[..LIMB_BITS / 8]);
                    borrow = (sign * digit + borrow) >> LIMB_BITS;
                }
                let magnitude = Int::from(UBig::from_le_bytes(&bytes));
                if sign < 0 { -magnitude } else { magnitude }
            }));
        }
        entries
    }

    pub fn to_rows(&self) -> Matrix {
        (0..self.rows).map(|i| self.row(i)).collect()
    }

    pub fn to_sparse(&self) -> Rows {
        let width = self.columns();
        // Two limbs fit a double exactly.
        if self.all_rough_bits() > 2 * LIMB_BITS as i64 {
            return Rows::from_matrix(&self.to_rows(), width);
        }
        let (values, indices) = (self.image(0), Vec::from_iter(0..width));
        let mut rows = Rows::with_capacity(width, self.rows, self.rows * width.min(128));
        for i in 0..self.rows {
            rows.put_floats(&indices, &values[i]);
            rows.end_row();
        }
        rows
    }

    /// The rows in doubles, divided by `2^shift`.
    pub fn image(&self, shift: i64) -> Grid {
        let mut image = Grid::zeros(self.rows, self.columns());
        self.write_image(&mut image, 0, |_| shift);
        image
    }

    /// Adds row `i`, divided by `2^shift(i)`, from this column on. Its error is a few roundings of
    /// its largest entry.
    pub fn write_image(&self, image: &mut Grid, first: usize, shift: impl Fn(usize) -> i64) {
        sum_limbs(self, image, first, &shift);
    }
}

#[pulp::with_simd(sum_limbs = arch())]
#[inline(always)]
fn sum_limbs_with<S: Simd, F: Fn(usize) -> i64>(
    _simd: S,
    limbs: &Limbs,
    image: &mut Grid,
    first: usize,
    shift: &F,
) {
    for i in 0..image.rows() {
        let (shift, mut first) = (shift(i), first);
        for band in &limbs.bands {
            let sums = &mut image[i][first..first + band.width];
            for p in band.tops[i].saturating_sub(SEEN_LIMBS)..band.tops[i] {
                let scale = (p * LIMB_BITS) as i64 - shift;
                if scale >= NEGLIGIBLE_EXPONENT {
                    let weight = power_of_two(scale);
                    sums.iter_mut()
                        .zip(band.plane(i, p))
                        .for_each(|(sum, limb)| *sum += weight * limb);
                }
            }
            first += band.width;
        }
    }
}
