//! LLL in doubles on the triangular factor alone.
//!
//! The loop never sees the basis. It only proposes a unimodular transform, whose entries are
//! exact integers, so rounding errors can cost progress but never correctness.

use super::simd::{Grid, LANES, add_multiple, arch, max_magnitude, vectors_mut};
use super::terms::exponent;
use crate::Options;
use crate::error::Result;
use crate::numbers::sign::Sign;
use pulp::Simd;

/// Transform entries stay under 2^52: doubles hold them, and their rounded bounds, exactly enough.
const TRANSFORM_LIMIT: f64 = (1_u64 << 52) as f64;

/// Size reduction leaves `|μ|` up to this; the rest, up to 0.51, is the certificate's margin.
pub(crate) const REDUCED_MU: f64 = 0.502;

/// A row is not reduced against one whose squared height is this many times less (2^48). The
/// multiples would be partly noise, would fill the transform, and would shorten nothing.
const SEEN_RISE: f64 = (1_u64 << 48) as f64;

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

/// The bits by which the heights, given as squares, fall at most, from any row to a later one.
pub(crate) fn fall(heights: &[f64]) -> i64 {
    let (mut highest, mut fall) = (0.0_f64, 1.0_f64);
    for &height in heights {
        highest = highest.max(height);
        fall = fall.max(highest / height);
    }
    exponent(fall) / 2
}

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
    pub swaps: usize,
    /// Whether a step was left out since the transform would overflow.
    pub is_exhausted: bool,
    /// The transform's entries stay under this.
    pub limit: f64,
    /// The first row that the transform had no room to size-reduce. Multiples of it would only
    /// lengthen others.
    frontier: usize,
}

impl Triangle {
    pub fn new(mu: Grid, heights: Vec<f64>) -> Self {
        let n = heights.len();
        Self {
            mu,
            heights,
            transform: Grid::identity(n),
            bounds: vec![1.0; n],
            sign: Sign::Plus,
            swaps: 0,
            is_exhausted: false,
            limit: TRANSFORM_LIMIT,
            frontier: usize::MAX,
        }
    }

    pub fn len(&self) -> usize {
        self.heights.len()
    }

    /// Whether the transform is still the identity.
    pub fn is_idle(&self) -> bool {
        self.swaps == 0 && self.bounds.iter().all(|&bound| bound == 1.0)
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
        if bound >= self.limit {
            self.bounds[j] = max_magnitude(simd, &self.transform[j]);
            self.bounds[k] = max_magnitude(simd, &self.transform[k]);
            bound = factor.abs().mul_add(self.bounds[j], self.bounds[k]);
        }
        let admitted = bound < self.limit;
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
        for j in (0..before.min(self.frontier)).rev() {
            let mu = self.mu[k][j];
            if mu.abs() > REDUCED_MU
                && self.heights[j] * SEEN_RISE >= self.heights[k]
                && !self.subtract(simd, k, mu.round_ties_even(), j)
            {
                (self.frontier, self.is_exhausted) = (self.frontier.min(k), true);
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
        self.swaps += 1;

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
            basis.is_exhausted |= too_short;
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
