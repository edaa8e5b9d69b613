//! An integer matrix to multiply limbs by, as terms `digit · RADIX^shift`. An entry may be a
//! double times any power of two, which is how a long row is reduced by a short one.

use super::simd::{Grid, largest_entry};
use crate::numbers::integer::power_of_two;

pub(crate) const LIMB_BITS: usize = 24;
pub(crate) const RADIX: f64 = (1 << LIMB_BITS) as f64;

/// Limbs are little over `RADIX / 2`, so sums of them stay exact while the magnitudes of the
/// digits that they are multiplied by add up to less than this.
pub(crate) const BUDGET: f64 = 0.98 * (1_u64 << 30) as f64;

/// A matrix product beats a list of terms from this many rows, if one entry in so many is filled.
const DENSE_ROWS: usize = 14;
const DENSE_SHARE: usize = 5;

#[derive(Clone, Copy)]
pub(crate) struct Term {
    pub source: u32,
    pub shift: u32,
    pub digit: f64,
}

pub(crate) enum Terms {
    /// Row `i` ends at `ends[i]`, and its terms are by rising shift.
    Sparse { terms: Vec<Term>, ends: Vec<usize> },
    /// The digits of each shift.
    Dense(Vec<(usize, Grid)>),
}

/// Rounds without a library call, for magnitudes under 2^51.
#[inline(always)]
pub(crate) fn nearest(x: f64) -> f64 {
    const ROUNDER: f64 = (3_u64 << 51) as f64;
    (x + ROUNDER) - ROUNDER
}

/// The `e` with `2^e ≤ |x| < 2^(e+1)`; far below any other for zero.
#[inline(always)]
pub(crate) fn exponent(x: f64) -> i64 {
    ((x.to_bits() >> 52) & 0x7ff) as i64 - 1023
}

/// `x` rounded so that `x · 2^scale` is an integer.
#[inline]
pub(crate) fn round_scaled(x: f64, scale: i64) -> f64 {
    match exponent(x) + scale {
        _ if exponent(x) < -800 => 0.0,
        ..=-2 => 0.0,
        51.. => {
            x - if exponent(x) + scale > 51 {
                0.0
            } else {
                (x * power_of_two(scale)).fract() * power_of_two(-scale)
            }
        }
        _ => nearest(x * power_of_two(scale)) * power_of_two(-scale),
    }
}

/// Collects the terms row by row.
#[derive(Default)]
pub(crate) struct Builder {
    terms: Vec<Term>,
    ends: Vec<usize>,
    is_shifted: bool,
}

impl Builder {
    /// Adds `x · 2^scale`, which is an integer, in column `source` of the current row.
    #[inline]
    pub fn add(&mut self, source: usize, x: f64, scale: i64) {
        // Leaving out a multiple that has overflowed keeps a triangular transform unimodular.
        if x == 0.0 || !x.is_finite() {
            return;
        }
        let mut shift = (exponent(x) + scale + 1).max(0) / LIMB_BITS as i64;
        let mut rest = x * power_of_two(scale - shift * LIMB_BITS as i64);
        self.is_shifted |= shift > 0;
        while rest != 0.0 && shift >= 0 {
            let digit = nearest(rest);
            if digit != 0.0 {
                self.terms.push(Term { source: source as u32, shift: shift as u32, digit });
            }
            (rest, shift) = ((rest - digit) * RADIX, shift - 1);
        }
    }

    pub fn end_row(&mut self) {
        if std::mem::take(&mut self.is_shifted) {
            self.terms[self.ends.last().copied().unwrap_or(0)..].sort_by_key(|term| term.shift);
        }
        self.ends.push(self.terms.len());
    }

    pub fn finish(self, columns: usize) -> Terms {
        let Self { terms, ends, .. } = self;
        let shifts = terms.iter().map(|term| term.shift as usize + 1).max().unwrap_or(0);
        if ends.len() < DENSE_ROWS
            || terms.len() * DENSE_SHARE < shifts * ends.len() * columns
            || shifts == 0
        {
            return Terms::Sparse { terms, ends };
        }
        let mut digits: Vec<_> =
            (0..shifts).map(|shift| (shift, Grid::zeros(ends.len(), columns))).collect();
        for (i, (&start, &end)) in [0].iter().chain(&ends).zip(&ends).enumerate() {
            terms[start..end].iter().for_each(|term| {
                digits[term.shift as usize].1[i][term.source as usize] += term.digit
            });
        }
        Terms::Dense(digits)
    }
}

impl Terms {
    /// A matrix of integers.
    pub fn of(matrix: Grid) -> Self {
        let (rows, columns) = (matrix.rows(), matrix.columns());
        let filled = matrix.flat().iter().filter(|x| **x != 0.0).count();
        if rows >= DENSE_ROWS
            && filled * DENSE_SHARE >= rows * columns
            && largest_entry(&matrix) <= RADIX / 2.0
        {
            return Self::Dense(vec![(0, matrix)]);
        }
        let mut builder = Builder {
            terms: Vec::with_capacity(filled),
            ends: Vec::with_capacity(rows),
            is_shifted: false,
        };
        for i in 0..rows {
            for (j, &x) in matrix[i][..columns].iter().enumerate().filter(|(_, x)| **x != 0.0) {
                match x.abs() <= RADIX {
                    true => builder.terms.push(Term { source: j as u32, shift: 0, digit: x }),
                    false => builder.add(j, x, 0),
                }
            }
            builder.end_row();
        }
        builder.finish(columns)
    }

    /// Takes these rows.
    pub fn picking(rows: impl Iterator<Item = usize>) -> Self {
        let terms: Vec<Term> =
            rows.map(|i| Term { source: i as u32, shift: 0, digit: 1.0 }).collect();
        Self::Sparse { ends: (1..=terms.len()).collect(), terms }
    }

    /// The rows that differ from the identity's, and their terms, if a third or more do not.
    pub fn changes(&self) -> Option<(Vec<usize>, Self)> {
        let Self::Sparse { terms, ends } = self else { return None };
        let row = |i: usize| &terms[if i == 0 { 0 } else { ends[i - 1] }..ends[i]];
        let is_kept = |i: usize| matches!(row(i), [Term { source, shift: 0, digit: 1.0 }] if *source as usize == i);
        let rows: Vec<usize> = (0..ends.len()).filter(|&i| !is_kept(i)).collect();
        if 3 * rows.len() > 2 * ends.len() {
            return None;
        }
        let (mut terms, mut ends) = (Vec::new(), Vec::with_capacity(rows.len()));
        for &i in &rows {
            terms.extend_from_slice(row(i));
            ends.push(terms.len());
        }
        Some((rows, Self::Sparse { terms, ends }))
    }

    pub fn rows(&self) -> usize {
        match self {
            Self::Sparse { ends, .. } => ends.len(),
            Self::Dense(digits) => digits[0].1.rows(),
        }
    }
}
