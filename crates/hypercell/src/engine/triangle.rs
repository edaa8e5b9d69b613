//! LLL in doubles on the triangular factor alone.
//!
//! The loop never sees the basis. It only proposes a unimodular transform, whose entries are
//! exact integers, so rounding errors can cost progress but never correctness.

use super::simd::{Grid, LANES, add_multiple, arch, max_magnitude, vectors, vectors_mut};
use crate::Options;
use crate::error::Result;
use crate::numbers::sign::Sign;
use pulp::Simd;

/// Transform entries stay under 2^52: doubles hold them, and their rounded bounds, exactly enough.
const TRANSFORM_LIMIT: f64 = (1_u64 << 52) as f64;

/// A squared height under this share of its row's squared length is rounding noise (2^-2·48).
const NOISE_SHARE: f64 = 1.3e-29;

/// The least squared height (2^-560). Images stay under 2^200, so no ratio of heights overflows.
const LEAST_HEIGHT: f64 = 2.7e-169;

/// Size reduction leaves `|μ|` up to this; the rest, up to 0.51, is the certificate's margin.
const REDUCED_MU: f64 = 0.502;

/// Inside the loop a row is size-reduced only once some `|μ|` passes this. Swaps depend on the
/// subdiagonal alone; the other coefficients need only stay small enough to keep precision.
/// Reducing against rows that are not reduced themselves compounds from row to row, so the more
/// rows there are, the less is let pass.
fn lazy_mu(rows: usize) -> f64 {
    match rows {
        ..=64 => 8.0,
        65..=110 => 3.0,
        111..=140 => 1.0,
        _ => 0.6,
    }
}

/// Steps of the loop between two progress reports.
const STEPS_PER_REPORT: usize = 1 << 16;

/// A basis as `μ` and squared Gram–Schmidt heights, with the transform applied so far.
pub(crate) struct Triangle {
    /// Strictly lower triangular.
    pub mu: Grid,
    pub heights: Vec<f64>,
    pub transform: Grid,
    /// An upper bound on the entries of each row of `transform`.
    bounds: Vec<f64>,
    /// The determinant of `transform`.
    pub sign: Sign,
}

impl Triangle {
    /// Factors the basis whose vectors are the columns of `image`.
    pub fn new(mut image: Grid) -> Self {
        let n = image.columns();
        let mut heights = vec![0.0; n];
        let mu = orthogonalize(&mut image, &mut heights).transposed();
        let mut transform = image;
        transform.reset_to_identity(n);
        Self { mu, heights, transform, bounds: vec![1.0; n], sign: Sign::Plus }
    }

    pub fn len(&self) -> usize {
        self.heights.len()
    }

    /// The bits by which the heights fall at most, from any row to a later one.
    pub fn fall(&self) -> i64 {
        let (mut highest, mut fall) = (0.0_f64, 1.0_f64);
        for &height in &self.heights {
            highest = highest.max(height);
            fall = fall.max(highest / height);
        }
        // Half the exponent, as the heights are squared.
        ((fall.to_bits() >> 52) as i64 - 1023) / 2
    }

    /// Whether the transform is still the identity.
    pub fn is_idle(&self) -> bool {
        (0..self.len()).all(|i| self.bounds[i] == 1.0 && self.transform[i][i] == 1.0)
    }

    /// LLL on the rows before `end`, of which those before `start` are reduced already.
    pub fn lll(&mut self, start: usize, end: usize, delta: f64, options: &Options) -> Result<()> {
        let mut k = start;
        loop {
            k = run_lll(self, k, end, delta);
            if k >= end {
                return Ok(());
            }
            options.report("LLL", k, end)?;
        }
    }

    /// Size-reduces every row against the earlier ones among the first `active`.
    pub fn size_reduce(&mut self, active: usize) {
        size_reduce_all(self, active);
    }

    /// Makes the primitive part of `Σ coefficients[i] · row[start + i]` the row `start`.
    pub fn insert(&mut self, start: usize, coefficients: &mut [f64]) {
        insert_combination(self, start, coefficients);
    }

    /// Whether the transform's row `k` can take `factor` times row `j`; books the bound if so.
    #[inline(always)]
    fn admit<S: Simd>(&mut self, simd: S, k: usize, factor: f64, j: usize) -> bool {
        let mut bound = factor.abs().mul_add(self.bounds[j], self.bounds[k]);
        if bound >= TRANSFORM_LIMIT {
            self.bounds[j] = max_magnitude(simd, &self.transform[j]);
            self.bounds[k] = max_magnitude(simd, &self.transform[k]);
            bound = factor.abs().mul_add(self.bounds[j], self.bounds[k]);
        }
        let admitted = bound < TRANSFORM_LIMIT;
        if admitted {
            self.bounds[k] = bound;
        }
        admitted
    }

    /// `row[k] -= factor · row[j]` for `j < k`, unless the transform would overflow.
    #[inline(always)]
    fn subtract<S: Simd>(&mut self, simd: S, k: usize, factor: f64, j: usize) -> bool {
        if !self.admit(simd, k, factor, j) {
            return false;
        }
        let (target, source) = self.transform.pair(k, j);
        add_multiple(simd, target, -factor, source);
        let (target, source) = self.mu.pair(k, j);
        add_multiple(simd, target, -factor, &source[..j.next_multiple_of(LANES)]);
        target[j] -= factor;
        true
    }

    #[inline(always)]
    fn size_reduce_row<S: Simd>(&mut self, simd: S, k: usize, before: usize) {
        for j in (0..before).rev() {
            let mu = self.mu[k][j];
            if mu.abs() > REDUCED_MU {
                self.subtract(simd, k, mu.round_ties_even(), j);
            }
        }
    }

    /// Subtracts `factor` times row `k − 1` from row `k` and exchanges the two. The subtraction
    /// must have been admitted.
    #[inline(always)]
    fn subtract_and_swap<S: Simd>(&mut self, simd: S, k: usize, factor: f64) {
        let mu = self.mu[k][k - 1] - factor;
        let (first, second) = (self.heights[k - 1], self.heights[k]);
        let new_first = (mu * mu).mul_add(first, second);
        let inverse = 1.0 / new_first;
        let (new_mu, kept) = (mu * first * inverse, second * inverse);
        (self.heights[k - 1], self.heights[k]) = (new_first, first * kept);
        self.bounds.swap(k - 1, k);
        self.sign = -self.sign;

        let (upper, lower) = self.transform.pair(k - 1, k);
        exchange(simd, upper, lower, factor);
        let (upper, lower) = self.mu.pair(k - 1, k);
        exchange(simd, &mut upper[..k.next_multiple_of(LANES)], lower, factor);
        (upper[k - 1], lower[k - 1]) = (0.0, new_mu);

        // A Givens rotation of two columns, scaled so that it needs no square root.
        let stride = self.mu.stride();
        let entries = self.mu.flat_mut();
        let mut at = (k + 1) * stride + k - 1;
        while let Some([a, b]) = entries.get_mut(at..at + 2) {
            (*a, *b) = (b.mul_add(kept, *a * new_mu), b.mul_add(-mu, *a));
            at += stride;
        }
    }
}

/// `(upper, lower) = (lower − factor · upper, upper)`
#[inline(always)]
fn exchange<S: Simd>(simd: S, upper: &mut [f64], lower: &mut [f64], factor: f64) {
    let factor = simd.splat_f64s(-factor);
    for (a, b) in vectors_mut::<S>(upper).iter_mut().zip(vectors_mut::<S>(lower)) {
        (*a, *b) = (simd.mul_add_f64s(factor, *a, *b), *a);
    }
}

/// Runs the loop from row `k` for a bounded number of steps, and returns the row it reached.
#[pulp::with_simd(run_lll = arch())]
#[inline(always)]
fn run_lll_with<S: Simd>(simd: S, basis: &mut Triangle, k: usize, end: usize, delta: f64) -> usize {
    let (mut k, lazy_mu) = (k.max(1), lazy_mu(end));
    for _ in 0..STEPS_PER_REPORT {
        if k >= end {
            break;
        }
        let mu = basis.mu[k][k - 1];
        let factor = mu.round_ties_even();
        let rest = mu - factor;
        let too_short = basis.heights[k] < rest.mul_add(-rest, delta) * basis.heights[k - 1];
        if too_short && basis.admit(simd, k, factor, k - 1) {
            basis.subtract_and_swap(simd, k, factor);
            k = (k - 1).max(1);
        } else {
            if max_magnitude(simd, &basis.mu[k][..k.next_multiple_of(LANES)]) > lazy_mu {
                basis.size_reduce_row(simd, k, k);
            }
            k += 1;
        }
    }
    k
}

#[pulp::with_simd(size_reduce_all = arch())]
#[inline(always)]
fn size_reduce_all_with<S: Simd>(simd: S, basis: &mut Triangle, active: usize) {
    for k in 1..basis.len() {
        basis.size_reduce_row(simd, k, k.min(active));
    }
}

/// Euclid's algorithm on neighbouring coefficients, mirrored on the rows.
#[pulp::with_simd(insert_combination = arch())]
#[inline(always)]
fn insert_combination_with<S: Simd>(simd: S, basis: &mut Triangle, start: usize, x: &mut [f64]) {
    for i in (1..x.len()).rev() {
        while x[i] != 0.0 {
            let factor = -(x[i - 1] / x[i]).round_ties_even();
            if !basis.admit(simd, start + i, factor, start + i - 1) {
                return;
            }
            basis.subtract_and_swap(simd, start + i, factor);
            (x[i - 1], x[i]) = (x[i], factor.mul_add(x[i], x[i - 1]));
        }
    }
}

/// Modified Gram–Schmidt on the columns of `image`; returns `μ` transposed.
///
/// Its error in each vector is relative to that vector's length, as with Householder's method.
/// A vector whose height drowns in that error gets the noise level as its height, in a
/// direction of its own, so that dependent vectors still give a valid factor.
#[pulp::with_simd(orthogonalize = arch())]
#[inline(always)]
fn orthogonalize_with<S: Simd>(simd: S, image: &mut Grid, heights: &mut [f64]) -> Grid {
    let n = image.columns();
    let mut mu = Grid::zeros(n, n);
    let squares = super::simd::column_squares_with(simd, image, 0..image.rows());
    let width = n.div_ceil(S::F64_LANES);
    for j in 0..n {
        let row = &mut mu[j];
        let first = j / S::F64_LANES;
        sweep::<S, false>(simd, image, j, row, first..width);
        let floor = (squares[0][j] * NOISE_SHARE).max(LEAST_HEIGHT);
        heights[j] = row[j].max(floor);
        let inverse = simd.splat_f64s(if row[j] < floor { 0.0 } else { 1.0 / row[j] });
        for x in &mut vectors_mut::<S>(row)[first..] {
            *x = simd.mul_f64s(*x, inverse);
        }
        row[first * S::F64_LANES..=j].fill(0.0);
        sweep::<S, true>(simd, image, j, row, (j + 1) / S::F64_LANES..width);
    }
    mu
}

/// One pass over `image` for its column `j`: sums its products with the columns in the vectors
/// `range` into `row`, or with `SUBTRACT` takes `row` times it from them.
#[inline(always)]
fn sweep<S: Simd, const SUBTRACT: bool>(
    simd: S,
    image: &mut Grid,
    j: usize,
    row: &mut [f64],
    mut range: std::ops::Range<usize>,
) {
    while !range.is_empty() {
        range.start += match range.len() {
            1 => sweep_tile::<S, SUBTRACT, 1>(simd, image, j, row, range.start),
            2 => sweep_tile::<S, SUBTRACT, 2>(simd, image, j, row, range.start),
            3 | 5 | 6 => sweep_tile::<S, SUBTRACT, 3>(simd, image, j, row, range.start),
            _ => sweep_tile::<S, SUBTRACT, 4>(simd, image, j, row, range.start),
        };
    }
}

#[inline(always)]
fn sweep_tile<S: Simd, const SUBTRACT: bool, const WIDTH: usize>(
    simd: S,
    image: &mut Grid,
    j: usize,
    row: &mut [f64],
    first: usize,
) -> usize {
    let mut held = [simd.splat_f64s(0.0); WIDTH];
    held.copy_from_slice(&vectors::<S>(row)[first..first + WIDTH]);
    let stride = image.stride();
    for coordinates in image.flat_mut().chunks_exact_mut(stride) {
        let pivot = simd.splat_f64s(coordinates[j]);
        let tile = &mut vectors_mut::<S>(coordinates)[first..first + WIDTH];
        for i in 0..WIDTH {
            if SUBTRACT {
                tile[i] = simd.negate_mul_add_f64s(pivot, held[i], tile[i]);
            } else {
                held[i] = simd.mul_add_f64s(pivot, tile[i], held[i]);
            }
        }
    }
    vectors_mut::<S>(row)[first..first + WIDTH].copy_from_slice(&held);
    WIDTH
}
