//! Cells for N = 4 to 12 with entries of a word or two: the engine's feed and proof in arrays of
//! fixed size, with no allocation.
//!
//! One code serves a single vector, and in a batch one vector to each lane. A lane's steps never
//! depend on the others, so both give the same cell.

use crate::engine::simd::{LANES, arch, round};
use crate::numbers::integer::power_of_two;
use crate::numbers::sign::Sign;
use pulp::Simd;
use std::ops::RangeInclusive;

pub(crate) const DIMENSIONS: RangeInclusive<usize> = 4..=12;

/// Entries of a proved cell stay under this, so that its Gram matrix, and its products with limbs
/// of the normal, are exact.
const LARGEST_ENTRY: f64 = (1 << 24) as f64;
const LIMB_BITS: usize = 22;
const MOST_LIMBS: usize = 6;

/// The most bits fed in a stage. The last one must leave `μ` good enough for size reduction.
const STEP: i64 = 34;

/// Between sweeps a row is size-reduced only once some `|μ|` passes this.
const LAZY_MU: f64 = 16.0;

/// Far more than any stage takes; only numbers that rounding has ruined could go on.
const MOST_SWEEPS: usize = 4096;

/// The rows of the kernel, then `b1`, as whole numbers in doubles.
pub(crate) trait Sink {
    fn cell<const N: usize>(&mut self, index: usize, rows: &[[f64; N]; N], sign: Sign);
}

/// Gives `sink` the cell of each vector of `n` entries that this route can prove.
pub(crate) fn cells<T: Copy + Into<i128>>(normals: &[T], n: usize, sink: &mut impl Sink) {
    macro_rules! for_lengths {
        ($($n:literal)*) => {
            match n {
                $($n => each::<T, $n>(normals.as_chunks().0, sink),)*
                _ => {}
            }
        };
    }
    for_lengths!(4 5 6 7 8 9 10 11 12);
}

fn each<T: Copy + Into<i128>, const N: usize>(normals: &[[T; N]], sink: &mut impl Sink) {
    for (group, first) in normals.chunks(LANES).zip((0..).step_by(LANES)) {
        let mut take = |index: usize, outcome: &Outcome<N>| {
            if let Some(sign) = outcome.sign {
                sink.cell(first + index, &outcome.rows, sign);
            }
        };
        let problem = |i: usize| Problem::new(group[i].map(Into::into));
        if group.len() == LANES {
            let problems: [Problem<N>; LANES] = std::array::from_fn(problem);
            if problems.iter().all(|each| each.stages == problems[0].stages && each.stages > 0) {
                solve_in_lanes(&problems, &mut take);
                continue;
            }
        }
        for (i, problem) in
            (0..group.len()).map(problem).enumerate().filter(|(_, problem)| problem.stages > 0)
        {
            solve_alone(&problem, &mut |_, outcome| take(i, outcome));
        }
    }
}

struct Problem<const N: usize> {
    p: [i128; N],
    bits: i64,
    /// The bits of weight at which the kernel comes apart from `b1`: a little over its heights.
    last_weight: i64,
    /// 0 if the vector is not for this route.
    stages: i64,
}

struct Outcome<const N: usize> {
    rows: [[f64; N]; N],
    /// The determinant, if the rows are proved.
    sign: Option<Sign>,
}

type Take<'a, const N: usize> = &'a mut dyn FnMut(usize, &Outcome<N>);

impl<const N: usize> Problem<N> {
    #[inline]
    fn new(p: [i128; N]) -> Self {
        let bits =
            i64::from(128 - p.iter().fold(0, |all, x| all | x.unsigned_abs()).leading_zeros());
        let last_weight = bits / (N as i64 - 1) + 5;
        let stages = if bits == 0 || last_weight > 5 + 21 {
            0
        } else {
            (bits + last_weight + STEP - 1) / STEP
        };
        Self { p, bits, last_weight, stages }
    }

    /// The stages share the bits evenly.
    #[inline(always)]
    fn weight(&self, stage: i64) -> f64 {
        let fed = if stage == self.stages {
            self.bits + self.last_weight
        } else {
            (self.bits + self.last_weight) * stage / self.stages
        };
        power_of_two(fed - self.bits)
    }

    #[inline(always)]
    fn limb(&self, limb: usize, i: usize) -> f64 {
        let digit =
            ((self.p[i].unsigned_abs() >> (limb * LIMB_BITS)) as i32) & ((1 << LIMB_BITS) - 1);
        f64::from(if self.p[i] < 0 { -digit } else { digit })
    }
}

#[inline(never)]
fn solve_in_lanes<const N: usize>(problems: &[Problem<N>; LANES], take: Take<'_, N>) {
    struct Work<'a, 'b, const N: usize>(&'a [Problem<N>], Take<'b, N>);
    impl<const N: usize> pulp::WithSimd for Work<'_, '_, N> {
        type Output = ();
        #[inline(always)]
        fn with_simd<S: Simd>(self, simd: S) {
            for (i, problems) in self.0.chunks(S::F64_LANES).enumerate() {
                solve(simd, problems, i * S::F64_LANES, self.1);
            }
        }
    }
    arch().dispatch(Work(problems, take));
}

/// In scalars, but compiled for the processor's instructions.
#[inline(never)]
fn solve_alone<const N: usize>(problem: &Problem<N>, take: Take<'_, N>) {
    struct Work<'a, 'b, const N: usize>(&'a Problem<N>, Take<'b, N>);
    impl<const N: usize> pulp::WithSimd for Work<'_, '_, N> {
        type Output = ();
        #[inline(always)]
        fn with_simd<S: Simd>(self, _: S) {
            solve(pulp::Scalar::new(), std::slice::from_ref(self.0), 0, self.1);
        }
    }
    arch().dispatch(Work(problem, take));
}

#[inline(always)]
fn lanes<S: Simd>(value: &S::f64s) -> &[f64] {
    bytemuck::cast_slice(std::slice::from_ref(value))
}

#[inline(always)]
fn gather<S: Simd>(simd: S, value: impl Fn(usize) -> f64) -> S::f64s {
    let mut vector = [simd.splat_f64s(0.0)];
    for (lane, x) in bytemuck::cast_slice_mut::<_, f64>(&mut vector).iter_mut().enumerate() {
        *x = value(lane);
    }
    vector[0]
}

/// `problems` has one for each lane, all of the same number of stages.
#[inline(always)]
fn solve<S: Simd, const N: usize>(
    simd: S,
    problems: &[Problem<N>],
    first: usize,
    take: Take<'_, N>,
) {
    let mut basis = Basis::<S, N>::new(simd);
    let depth =
        (problems.iter().fold(0, |most, each| most.max(each.bits)) as usize).div_ceil(LIMB_BITS);
    let mut limbs = [[simd.splat_f64s(0.0); N]; MOST_LIMBS];
    for (limb, entries) in limbs[..depth].iter_mut().enumerate() {
        for (i, entry) in entries.iter_mut().enumerate() {
            *entry = gather(simd, |lane| problems[lane].limb(limb, i));
        }
    }
    let (stages, mut weight) = (problems[0].stages, simd.splat_f64s(0.0));
    let mut residuals = basis.residuals(&limbs[..depth]);
    for stage in 1..=stages {
        if stage > 1 {
            basis.factor(&residuals, weight);
        }
        weight = gather(simd, |lane| problems[lane].weight(stage));
        basis.add_column(&residuals, weight);
        basis.lll(if stage < stages { 0.75 } else { 0.999 });
        residuals = basis.residuals(&limbs[..depth]);
    }
    let fault = basis.fault(&residuals);
    let mut outcome = Outcome { rows: [[0.0; N]; N], sign: None };
    for lane in 0..S::F64_LANES {
        let layer = lanes::<S>(&residuals[N - 1])[lane].signum();
        for i in 0..N {
            for j in 0..N {
                outcome.rows[i][j] =
                    lanes::<S>(&basis.rows[i][j])[lane] * if i == N - 1 { layer } else { 1.0 };
            }
        }
        let sign = Sign::minus_if(lanes::<S>(&basis.sign)[lane] * layer < 0.0);
        outcome.sign = (lanes::<S>(&fault)[lane] == 0.0).then_some(sign);
        take(first + lane, &outcome);
    }
}

type Square<S, const N: usize> = [[<S as Simd>::f64s; N]; N];

/// A unimodular matrix, with the Gram–Schmidt data of its rows and their weighted residuals.
struct Basis<S: Simd, const N: usize> {
    simd: S,
    rows: Square<S, N>,
    /// Strictly lower triangular.
    mu: Square<S, N>,
    heights: [S::f64s; N],
    /// Bounds on each row's entries, and the largest that there has been.
    bounds: [S::f64s; N],
    peak: S::f64s,
    sign: S::f64s,
}

impl<S: Simd, const N: usize> Basis<S, N> {
    #[inline(always)]
    fn new(simd: S) -> Self {
        let (zero, one) = (simd.splat_f64s(0.0), simd.splat_f64s(1.0));
        let mut rows = [[zero; N]; N];
        for i in 0..N {
            rows[i][i] = one;
        }
        Self {
            simd,
            rows,
            mu: [[zero; N]; N],
            heights: [one; N],
            bounds: [one; N],
            peak: one,
            sign: one,
        }
    }

    #[inline(always)]
    fn any(&self, mask: S::m64s) -> bool {
        self.simd.first_true_m64s(mask) < S::F64_LANES
    }

    #[inline(always)]
    fn largest(&self, row: &[S::f64s]) -> S::f64s {
        let mut largest = self.simd.splat_f64s(0.0);
        for &x in row {
            let size = self.simd.abs_f64s(x);
            largest =
                self.simd.select_f64s(self.simd.greater_than_f64s(size, largest), size, largest);
        }
        largest
    }

    /// `rows · p`. A small one is exact, since no part of its sum is large.
    #[inline(always)]
    fn residuals(&self, limbs: &[[S::f64s; N]]) -> [S::f64s; N] {
        let (simd, mut residuals) = (self.simd, [self.simd.splat_f64s(0.0); N]);
        for limb in limbs.iter().rev() {
            for i in 0..N {
                let mut sum = simd.splat_f64s(0.0);
                for j in 0..N {
                    sum = simd.mul_add_f64s(self.rows[i][j], limb[j], sum);
                }
                residuals[i] =
                    simd.mul_add_f64s(residuals[i], simd.splat_f64s((1 << LIMB_BITS) as f64), sum);
            }
        }
        residuals
    }

    /// Factors `[weight · residuals | rows]` afresh, and returns its largest squared length.
    #[inline(always)]
    fn factor(&mut self, residuals: &[S::f64s; N], weight: S::f64s) -> S::f64s {
        let (simd, zero) = (self.simd, self.simd.splat_f64s(0.0));
        let (mut columns, mut heavy, mut gram) = ([[zero; N]; N], [zero; N], [[zero; N]; N]);
        for i in 0..N {
            heavy[i] = simd.mul_f64s(residuals[i], weight);
            for j in 0..N {
                columns[j][i] = self.rows[i][j];
            }
        }
        for i in 0..N {
            for j in 0..N {
                gram[i][j] = simd.mul_f64s(heavy[i], heavy[j]);
            }
            for c in 0..N {
                for j in 0..N {
                    gram[i][j] = simd.mul_add_f64s(self.rows[i][c], columns[c][j], gram[i][j]);
                }
            }
            self.heights[i] = gram[i][i];
        }
        let longest = self.largest(&self.heights);
        for k in 0..N {
            let (pivot, inverse) = (gram[k], simd.div_f64s(simd.splat_f64s(1.0), gram[k][k]));
            self.heights[k] = pivot[k];
            for i in k + 1..N {
                self.mu[i][k] = simd.mul_f64s(pivot[i], inverse);
                for j in 0..N {
                    gram[i][j] = simd.negate_mul_add_f64s(self.mu[i][k], pivot[j], gram[i][j]);
                }
            }
        }
        longest
    }

    /// Adds the column `weight · residuals` to the factor. However heavy it is, nothing cancels.
    #[inline(always)]
    fn add_column(&mut self, residuals: &[S::f64s; N], weight: S::f64s) {
        let (simd, mut x) = (self.simd, *residuals);
        let mut share = simd.mul_f64s(weight, weight);
        for k in 0..N {
            let (pivot, old) = (x[k], self.heights[k]);
            let weighted = simd.mul_f64s(share, pivot);
            self.heights[k] = simd.mul_add_f64s(weighted, pivot, old);
            let inverse = simd.div_f64s(simd.splat_f64s(1.0), self.heights[k]);
            let (gain, kept) = (simd.mul_f64s(weighted, inverse), simd.mul_f64s(old, inverse));
            share = simd.mul_f64s(share, kept);
            for i in k + 1..N {
                let mu = self.mu[i][k];
                self.mu[i][k] = simd.mul_add_f64s(gain, x[i], simd.mul_f64s(mu, kept));
                x[i] = simd.negate_mul_add_f64s(pivot, mu, x[i]);
            }
        }
    }

    /// Sweeps over the odd pairs and then the even ones, which do not wait for each other.
    #[inline(always)]
    fn lll(&mut self, delta: f64) {
        let simd = self.simd;
        let never = simd.less_than_f64s(self.peak, simd.splat_f64s(0.0));
        for sweep in 0..MOST_SWEEPS {
            let mut moved = never;
            for first in [1, 2] {
                for pair in 0..(N + 1 - first) / 2 {
                    moved = simd.or_m64s(moved, self.exchange(first + 2 * pair, delta));
                }
            }
            if !self.any(moved) {
                break;
            }
            if sweep % 2 == 1 {
                for i in 2..N {
                    let is_large = simd.greater_than_f64s(
                        self.largest(&self.mu[i][..i]),
                        simd.splat_f64s(LAZY_MU),
                    );
                    let chosen = simd.and_m64s(moved, is_large);
                    if self.any(chosen) {
                        self.size_reduce(i, chosen);
                    }
                }
            }
        }
        let always = simd.greater_than_f64s(self.peak, simd.splat_f64s(0.0));
        for i in 1..N {
            self.size_reduce(i, always);
        }
    }

    /// Lagrange's step on rows `k − 1` and `k`, in the lanes that it returns.
    #[inline(always)]
    fn exchange(&mut self, k: usize, delta: f64) -> S::m64s {
        let simd = self.simd;
        let (mu, first, second) = (self.mu[k][k - 1], self.heights[k - 1], self.heights[k]);
        let factor = round(simd, mu);
        let rest = simd.sub_f64s(mu, factor);
        let new_first = simd.mul_add_f64s(simd.mul_f64s(rest, rest), first, second);
        let mask = simd.less_than_f64s(new_first, simd.mul_f64s(simd.splat_f64s(delta), first));
        if !self.any(mask) {
            return mask;
        }
        let inverse = simd.div_f64s(simd.splat_f64s(1.0), new_first);
        let (new_mu, kept) =
            (simd.mul_f64s(simd.mul_f64s(rest, first), inverse), simd.mul_f64s(second, inverse));
        self.heights[k - 1] = simd.select_f64s(mask, new_first, first);
        self.heights[k] = simd.select_f64s(mask, simd.mul_f64s(first, kept), second);
        self.sign = simd.select_f64s(mask, simd.neg_f64s(self.sign), self.sign);
        let (upper, lower) = (self.bounds[k - 1], self.bounds[k]);
        self.bounds[k - 1] =
            simd.select_f64s(mask, simd.mul_add_f64s(simd.abs_f64s(factor), upper, lower), upper);
        self.bounds[k] = simd.select_f64s(mask, upper, lower);
        for j in 0..N {
            let (upper, lower) = (self.rows[k - 1][j], self.rows[k][j]);
            self.rows[k - 1][j] =
                simd.select_f64s(mask, simd.negate_mul_add_f64s(factor, upper, lower), upper);
            self.rows[k][j] = simd.select_f64s(mask, upper, lower);
        }
        for j in 0..k - 1 {
            let (upper, lower) = (self.mu[k - 1][j], self.mu[k][j]);
            self.mu[k - 1][j] =
                simd.select_f64s(mask, simd.negate_mul_add_f64s(factor, upper, lower), upper);
            self.mu[k][j] = simd.select_f64s(mask, upper, lower);
        }
        self.mu[k][k - 1] = simd.select_f64s(mask, new_mu, mu);
        for i in k + 1..N {
            let (a, b) = (self.mu[i][k - 1], self.mu[i][k]);
            self.mu[i][k - 1] =
                simd.select_f64s(mask, simd.mul_add_f64s(b, kept, simd.mul_f64s(a, new_mu)), a);
            self.mu[i][k] = simd.select_f64s(mask, simd.negate_mul_add_f64s(b, rest, a), b);
        }
        mask
    }

    #[inline(always)]
    fn size_reduce(&mut self, i: usize, mask: S::m64s) {
        let simd = self.simd;
        let (mut row, mut bound) = (self.rows[i], self.bounds[i]);
        for j in (0..i).rev() {
            let factor = simd.select_f64s(mask, round(simd, self.mu[i][j]), simd.splat_f64s(0.0));
            bound = simd.mul_add_f64s(simd.abs_f64s(factor), self.bounds[j], bound);
            for c in 0..N {
                row[c] = simd.negate_mul_add_f64s(factor, self.rows[j][c], row[c]);
            }
            for c in 0..j {
                self.mu[i][c] = simd.negate_mul_add_f64s(factor, self.mu[j][c], self.mu[i][c]);
            }
            self.mu[i][j] = simd.sub_f64s(self.mu[i][j], factor);
        }
        self.rows[i] = row;
        // A bound only grows until it is measured afresh here, so this sees the largest.
        self.peak = simd.select_f64s(simd.less_than_f64s(bound, self.peak), self.peak, bound);
        self.bounds[i] = simd.select_f64s(mask, self.largest(&row), self.bounds[i]);
    }

    /// Zero in the lanes that hold a reduced cell, with proof.
    ///
    /// The Gram matrix is exact, and its factor is exact for one whose entries are off by 2^-49 of
    /// the longest square. A size-reduced `μ` has an inverse whose rows sum to at most 1.51^(N−1),
    /// which bounds what that does to each `μ` and each height.
    #[inline(always)]
    fn fault(&mut self, residuals: &[S::f64s; N]) -> S::f64s {
        let (simd, zero) = (self.simd, self.simd.splat_f64s(0.0));
        let longest = self.factor(residuals, zero);
        let mut fault = zero;
        macro_rules! require_less {
            ($small:expr, $large:expr) => {
                fault = simd.select_f64s(
                    simd.less_than_f64s($small, $large),
                    fault,
                    simd.splat_f64s(1.0),
                )
            };
        }
        require_less!(self.peak, simd.splat_f64s((1_u64 << 51) as f64));
        require_less!(self.bounds[0], simd.splat_f64s((1_u64 << 51) as f64));
        require_less!(longest, simd.splat_f64s(LARGEST_ENTRY * LARGEST_ENTRY));
        require_less!(self.largest(&residuals[..N - 1]), simd.splat_f64s(0.5));
        require_less!(simd.splat_f64s(0.5), simd.abs_f64s(residuals[N - 1]));
        // With squares `longest / height` up to this, no μ is off by more than 0.004.
        let growth = const { (1.51 * 1.51, 4.0 * N as f64 / (1_u64 << 49) as f64) };
        let error = (1..N).fold(growth.1, |error, _| error * growth.0);
        let widest_cubed = simd.splat_f64s((0.004 / error) * (0.004 / error));
        for i in 0..N {
            require_less!(self.largest(&self.mu[i][..i]), simd.splat_f64s(0.505));
            if i < N - 1 {
                let ratio = simd.div_f64s(longest, self.heights[i]);
                require_less!(zero, self.heights[i]);
                require_less!(simd.mul_f64s(simd.mul_f64s(ratio, ratio), ratio), widest_cubed);
            }
            if (1..N - 1).contains(&i) {
                let (mu, before) = (self.mu[i][i - 1], self.heights[i - 1]);
                let projected = simd.mul_add_f64s(simd.mul_f64s(mu, mu), before, self.heights[i]);
                require_less!(simd.mul_f64s(simd.splat_f64s(0.998), before), projected);
            }
        }
        fault
    }
}
