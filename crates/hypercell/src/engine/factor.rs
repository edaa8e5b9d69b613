//! The Gram–Schmidt data of an exact basis in doubles, for any profile of heights: each row has a
//! scale of its own, and a fall that doubles cannot see across is factored in several steps.

use super::limbs::Limbs;
use super::orthogonal::{Orthogonal, invert_unit_triangle};
use super::product::product;
use super::simd::{Grid, LANES, add_multiple, arch};
use super::team;
use super::terms::{Builder, Terms, exponent, round_scaled};
use crate::numbers::integer::power_of_two;
use crate::trace::{Rung, trace};
use pulp::Simd;
use std::ops::Range;

/// Images stay under 2^this, which leaves room for their squares and ratios.
pub(crate) const IMAGE_BITS: i64 = 200;

/// Rows share one scale if their sizes differ by fewer bits.
const SHARED_SCALE_BITS: i64 = 150;

/// Where the heights rise by this many bits and never come back, LLL has nothing to exchange.
const GAP_BITS: i64 = 16;

/// A row this many bits longer than all heights up to its own is mostly multiples of earlier rows.
const EXCESS_BITS: i64 = 12;

/// The bits of a row that its factor gets right.
const SEEN_BITS: i64 = 46;

/// Bits after the point in a matrix that orthogonalizes.
const FRACTION_BITS: i64 = 56;

/// Exact matrices side by side, each divided by a power of two.
pub(crate) type Weighted<'a> = [(&'a Limbs, i64)];

/// The data of the rows divided by `2^scales[i]`.
pub(crate) struct Factor {
    pub data: Orthogonal,
    pub scales: Vec<i64>,
}

impl Factor {
    /// Of the first `rows` rows.
    pub fn new(parts: &Weighted<'_>, rows: usize) -> Self {
        let bits = |i: usize| {
            let seen = parts.iter().filter(|(limbs, _)| !limbs.is_zero(i));
            seen.map(|(limbs, shift)| limbs.rough_bits(i) - shift).max().unwrap_or(0)
        };
        let mut scales: Vec<i64> = (0..rows).map(bits).collect();
        let (least, most) =
            scales.iter().fold((i64::MAX, 0), |(least, most), &x| (least.min(x), most.max(x)));
        if most <= IMAGE_BITS || most - least <= SHARED_SCALE_BITS {
            scales.fill((most - IMAGE_BITS).max(0));
        }
        Self { data: Orthogonal::new(image(parts, rows, |i| scales[i]).transposed(), rows), scales }
    }

    pub fn len(&self) -> usize {
        self.scales.len()
    }

    /// The bits of a height, to within one.
    pub fn height_bits(&self, i: usize) -> i64 {
        (exponent(self.data.heights[i]) >> 1) + self.scales[i]
    }

    pub fn length_bits(&self, i: usize) -> i64 {
        (exponent(self.data.squares[0][i]) >> 1) + self.scales[i]
    }

    /// The most bits that cancel between a row and its height.
    pub fn loss(&self, active: usize) -> i64 {
        (0..active).map(|i| self.length_bits(i) - self.height_bits(i)).max().unwrap_or(0)
    }

    pub fn is_drowned(&self, active: usize) -> bool {
        (0..active).any(|i| self.data.is_drowned(i))
    }

    /// Makes the factor as accurate as if no bits cancelled. The rows are made nearly orthogonal
    /// exactly, by the inverse of `μ`, and factored again; each such step sees 40 bits further down.
    pub fn refine(&mut self, parts: &Weighted<'_>, steps: usize) {
        trace(Rung::RefinedFactor);
        let n = self.len();
        let mut rows: Vec<(Limbs, i64)> =
            parts.iter().map(|&(limbs, shift)| (limbs.clone(), shift)).collect();
        let (mut last, mut gained) = (None::<Self>, vec![0; n]);
        for _ in 0..steps {
            let (terms, fractions) = last.as_ref().unwrap_or(self).orthogonalizer();
            rows = team::map(rows, |(limbs, shift)| (limbs.times(&terms), shift));
            let next =
                Self::new(&Vec::from_iter(rows.iter().map(|(limbs, shift)| (limbs, *shift))), n);
            // Its row `i` is in units of 2^units[i] of this factor's.
            gained.iter_mut().zip(fractions).for_each(|(sum, bits)| *sum += bits);
            let units: Vec<i64> =
                (0..n).map(|i| next.scales[i] - gained[i] - self.scales[i]).collect();
            let mut correction = Grid::identity(n);
            for i in 0..n {
                (0..i).for_each(|j| {
                    correction[i][j] = next.data.mu[i][j] * power_of_two(units[i] - units[j])
                });
                self.data.heights[i] = next.data.heights[i] * power_of_two(2 * units[i]);
                self.data.mu[i][i] = 1.0;
            }
            self.data.mu = product(&self.data.mu, &correction);
            (0..n).for_each(|i| self.data.mu[i][i] = 0.0);
            if last.insert(next).loss(n) < SEEN_BITS / 2 {
                break;
            }
        }
    }

    pub fn orthogonalizer(&self) -> (Terms, Vec<i64>) {
        orthogonalizer(&self.data.mu, &self.scales, |i| self.length_bits(i))
    }

    /// The first row that is far longer than all heights up to its own, and which rows are.
    pub fn excess(&self, active: usize) -> Option<(usize, Vec<i64>)> {
        // Seysen's reduction leaves rows of a long basis some bits longer.
        let allowed = EXCESS_BITS + active as i64 / 128;
        let excesses = || {
            (0..active).scan(i64::MIN, |highest, i| {
                *highest = self.height_bits(i).max(*highest);
                Some(self.length_bits(i) - *highest - allowed)
            })
        };
        excesses().position(|bits| bits > 0).map(|first| (first, excesses().collect()))
    }

    /// Babai's rounding for the rows with an excess, as far as doubles see. A multiple may have any
    /// size, and takes up to 46 bits off its row.
    pub fn shortening(&self, excesses: &[i64], rows: usize) -> Terms {
        trace(Rung::ScaledReduction);
        let mut builder = Builder::default();
        for i in 0..rows {
            builder.add(i, 1.0, 0);
            if excesses.get(i).is_some_and(|&bits| bits > -EXCESS_BITS / 2) {
                shorten(self, i, excesses, &mut builder);
            }
            builder.end_row();
        }
        builder.finish(rows)
    }

    /// The runs of rows that LLL can take apart, each under one scale.
    pub fn blocks(&self, active: usize) -> Vec<Range<usize>> {
        let mut later = vec![i64::MAX; active + 1];
        (0..active).rev().for_each(|i| later[i] = later[i + 1].min(self.height_bits(i)));
        let (mut blocks, mut start) = (Vec::new(), 0);
        let (mut lowest, mut highest) = (i64::MAX, i64::MIN);
        for i in 0..active {
            let bits = self.height_bits(i);
            // A slow climb has no gap, but must be cut before it leaves the range of doubles.
            let is_cut = i > start
                && ((bits > lowest + GAP_BITS && later[i] > highest)
                    || (bits > lowest + SHARED_SCALE_BITS && bits > self.height_bits(i - 1)));
            if is_cut {
                blocks.push(std::mem::replace(&mut start, i)..i);
                (lowest, highest) = (bits, bits);
            }
            (lowest, highest) = (lowest.min(bits), highest.max(bits));
        }
        blocks.push(start..active);
        blocks
    }

    /// The `μ` and squared heights of these rows, in the scale of the first.
    pub fn block(&self, rows: Range<usize>) -> (Grid, Vec<f64>) {
        let mut mu = self.data.mu.view(rows.clone(), rows.clone()).to_grid();
        let scales = &self.scales[rows.clone()];
        if scales.iter().any(|&scale| scale != scales[0]) {
            for i in 0..rows.len() {
                (0..i).for_each(|j| {
                    mu[i][j] *= power_of_two((scales[i] - scales[j]).clamp(-400, 400))
                });
            }
        }
        let unit = self.height_bits(rows.start);
        let height = |i: usize| self.data.heights[i] * power_of_two(2 * (self.scales[i] - unit));
        (mu, rows.map(|i| height(i).clamp(1e-140, 1e140)).collect())
    }
}

/// The first rows in doubles, row `i` divided by `2^scale(i)`.
pub(crate) fn image(parts: &Weighted<'_>, rows: usize, scale: impl Fn(usize) -> i64) -> Grid {
    let (mut image, mut first) =
        (Grid::zeros(rows, parts.iter().map(|part| part.0.columns()).sum()), 0);
    for (limbs, shift) in parts {
        limbs.write_image(&mut image, first, |i| scale(i) + shift);
        first += limbs.columns();
    }
    image
}

/// The inverse of `μ` in integers, with row `i` multiplied by the power of two that comes with it.
/// `mu` is that of the rows divided by `2^scales[i]`.
pub(crate) fn orthogonalizer(
    mu: &Grid,
    scales: &[i64],
    length_bits: impl Fn(usize) -> i64,
) -> (Terms, Vec<i64>) {
    let n = scales.len();
    let (inverse, mut builder) = (invert_unit_triangle(mu, n), Builder::default());
    let mut longest = i64::MIN;
    let row = |i: usize| {
        longest = longest.max(length_bits(i));
        let fraction = FRACTION_BITS + longest - length_bits(i);
        for j in (0..=i).filter(|&j| inverse[i][j].is_finite()) {
            let scale = fraction + scales[i] - scales[j];
            builder.add(j, round_scaled(inverse[i][j], scale), scale);
        }
        builder.end_row();
        fraction
    };
    let fractions = (0..n).map(row).collect();
    (builder.finish(n), fractions)
}

#[pulp::with_simd(shorten = arch())]
#[inline(always)]
fn shorten_with<S: Simd>(
    simd: S,
    factor: &Factor,
    i: usize,
    excesses: &[i64],
    builder: &mut Builder,
) {
    let mut mu = factor.data.mu[i].to_vec();
    let noise = factor.length_bits(i) - SEEN_BITS;
    let mut multiples = Vec::new();
    // A row with a great excess of its own would add more than it takes.
    for j in (0..i).rev().filter(|&j| excesses[j] < EXCESS_BITS) {
        let scale = factor.scales[i] - factor.scales[j];
        let multiple = round_scaled(mu[j], scale);
        if multiple != 0.0 && exponent(multiple) + scale + factor.height_bits(j) > noise {
            add_multiple(simd, &mut mu, -multiple, &factor.data.mu[j][..j.next_multiple_of(LANES)]);
            multiples.push((j, multiple, scale));
        }
    }
    // Through rows that are not reduced themselves the multiples compound, until their errors
    // outweigh the row. It then waits for those rows.
    let is_seen = |&(j, multiple, scale): &(usize, f64, i64)| {
        multiple.is_finite()
            && exponent(multiple) + scale + factor.length_bits(j)
                < factor.length_bits(i) + SEEN_BITS
    };
    if multiples.iter().all(is_seen) {
        multiples.into_iter().for_each(|(j, multiple, scale)| builder.add(j, -multiple, scale));
    }
}
