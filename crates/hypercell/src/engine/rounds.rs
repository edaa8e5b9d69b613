//! One round of reduction: factor the exact basis, run LLL in doubles, apply its transform exactly.

use super::factor::Factor;
use super::limbs::Limbs;
use super::simd::Grid;
use super::team::{self, Team};
use super::terms::Terms;
use super::triangle::{self, Triangle};
use super::windows::Windows;
use crate::error::Result;
use crate::numbers::sign::Sign;
use crate::trace::{Rung, trace};
use crate::{Int, Options};

/// Up to this many rows one LLL loop is fastest, and size reduction keeps them well conditioned.
pub(crate) const SHORT_ROWS: usize = 128;

/// A long basis is refined once this many bits cancel in its factor. The rest of a double goes to
/// its condition and to the transform.
const REFINED_LOSS: i64 = 26;

/// A row this many bits longer than a later one, beyond the slope of a reduced basis, is moved.
const DISORDER_BITS: i64 = 64;

/// An exact basis under reduction: two matrices side by side, which undergo the same row operations.
pub(crate) struct Basis {
    pub heavy: Limbs,
    pub light: Limbs,
    /// The determinant of the row operations so far.
    pub sign: Sign,
    /// The `μ` of a last round that may have left nothing to polish.
    pub settled: Option<Grid>,
}

/// Which columns count in a row's length.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Measure {
    Heavy,
    Light,
    /// The heavy ones divided by this power of two, and the light ones.
    Both(i64),
}

/// How far a round's LLL goes.
#[derive(Clone, Copy)]
pub(crate) struct Effort {
    /// A first pass at this δ, which takes far fewer swaps.
    pub rough_delta: Option<f64>,
    pub delta: f64,
    /// Whether a long basis is swept until nothing changes, or only until little does.
    pub is_thorough: bool,
}

pub(crate) struct Outcome {
    /// The bits by which the heights fall at most.
    pub fall: i64,
    pub swaps: usize,
    /// Whether doubles saw all heights and could follow the reduction to its end.
    pub is_complete: bool,
    /// The `μ` of all rows, if one scale held them.
    pub mu: Option<Grid>,
}

/// The δ that the loop aims at, leaving the certificate a margin over the δ promised.
pub(crate) fn aimed_delta(delta: f64) -> f64 {
    (delta + (1.0 - delta) * 0.9).min(0.9999)
}

impl Basis {
    pub fn new(heavy: Limbs, light: Limbs) -> Self {
        Self { heavy, light, sign: Sign::Plus, settled: None }
    }

    /// All columns heavy.
    pub fn from_rows(rows: &[impl AsRef<[Int]>]) -> Self {
        Self::new(Limbs::from_rows(rows), Limbs::without_columns(rows.len()))
    }

    /// `[rows | I]`
    pub fn with_identity(rows: &[impl AsRef<[Int]>]) -> Self {
        Self::new(Limbs::from_rows(rows), Limbs::identity(rows.len()))
    }

    pub fn len(&self) -> usize {
        self.heavy.rows()
    }

    pub fn apply(&mut self, terms: &Terms, sign: Sign) {
        match terms.changes() {
            Some((rows, terms)) => {
                self.heavy.update(&rows, &terms);
                self.light.update(&rows, &terms);
            }
            None => {
                (self.heavy, self.light) =
                    team::join(|| self.heavy.times(terms), || self.light.times(terms))
            }
        }
        self.sign *= sign;
    }

    /// Puts the rows in this order.
    pub fn permute(&mut self, order: Vec<usize>) {
        if !order.is_sorted() {
            self.apply(&Terms::picking(order.iter().copied()), Sign::of_permutation(order));
        }
    }

    /// Moves the rows whose heavy part is zero to the end, and counts the others.
    pub fn busy_first(&mut self) -> usize {
        let mut order: Vec<usize> = (0..self.len()).collect();
        order.sort_by_key(|&i| self.heavy.is_zero(i));
        self.permute(order);
        self.busy_rows().count()
    }

    /// The first rows, and the light part of the others.
    pub fn split_rows(&self, count: usize) -> (Self, Limbs) {
        let first = Terms::picking(0..count);
        (
            Self::new(self.heavy.times(&first), self.light.times(&first)),
            self.light.times(&Terms::picking(count..self.len())),
        )
    }

    pub fn with_parts<T>(&self, measure: Measure, work: impl FnOnce(&[(&Limbs, i64)]) -> T) -> T {
        match measure {
            Measure::Heavy => work(&[(&self.heavy, 0)]),
            Measure::Light => work(&[(&self.light, 0)]),
            Measure::Both(shift) => work(&[(&self.heavy, shift), (&self.light, 0)]),
        }
    }

    pub fn plain_factor(&self, measure: Measure, rows: usize) -> Factor {
        self.with_parts(measure, |parts| Factor::new(parts, rows))
    }

    pub fn refine(&self, factor: &mut Factor, measure: Measure, active: usize) {
        if active > SHORT_ROWS && factor.loss(active) > REFINED_LOSS {
            // A reduced basis falls by a bit in seventeen rows; anything steeper is for LLL.
            self.with_parts(measure, |parts| factor.refine(parts, 1 + active / 400));
        }
    }

    /// The factor, once the rows are in rough order of size and none is mostly multiples of others.
    fn tidy_factor(
        &mut self,
        measure: Measure,
        active: usize,
        team: &Team,
        options: &Options,
    ) -> Result<Factor> {
        let (n, mut last) = (self.len(), (0, i64::MIN));
        loop {
            let mut factor = team.run(|| self.plain_factor(measure, n));
            if let Some((first, excesses)) = factor.excess(active) {
                let progress = (first, -factor.length_bits(first));
                if std::mem::replace(&mut last, progress) < progress {
                    options.report("size reduction", first, active)?;
                    team.run(|| self.apply(&factor.shortening(&excesses, n), Sign::Plus));
                    continue;
                }
            }
            let mut longest = i64::MIN;
            let is_misplaced = |i: usize| {
                longest = longest.max(factor.length_bits(i));
                longest - factor.length_bits(i) > DISORDER_BITS + active as i64 / 8
            };
            if !(0..active).any(is_misplaced) {
                team.run(|| self.refine(&mut factor, measure, active));
                return Ok(factor);
            }
            let mut order: Vec<usize> = (0..n).collect();
            order[..active].sort_by_key(|&i| factor.length_bits(i));
            self.permute(order);
            options.report("size reduction", 0, active)?;
            last = (0, i64::MIN);
        }
    }

    /// Reduces the first `active` rows as far as doubles see, and where one scale holds all rows,
    /// size-reduces the others against them.
    pub fn round(
        &mut self,
        measure: Measure,
        active: usize,
        effort: Effort,
        team: &Team,
        options: &Options,
    ) -> Result<Outcome> {
        let n = self.len();
        let factor = self.tidy_factor(measure, active, team, options)?;
        let is_complete = active > SHORT_ROWS || !factor.is_drowned(active);
        let mut outcome = Outcome { fall: 0, swaps: 0, is_complete, mu: None };
        let blocks = factor.blocks(active);
        let is_whole =
            blocks.len() == 1 && factor.scales.iter().all(|&scale| scale == factor.scales[0]);
        if is_whole && active <= SHORT_ROWS {
            let mut triangle = Triangle::new(factor.data.mu, factor.data.heights);
            outcome.reduce_short(&mut triangle, active, effort, options)?;
            if !triangle.is_idle() {
                self.apply(&Terms::of(triangle.transform), triangle.sign);
            }
            return Ok(Outcome { mu: Some(triangle.mu), ..outcome });
        }
        let (mut transform, mut sign) = (None, Sign::Plus);
        for rows in blocks.iter().filter(|rows| rows.len() > 1) {
            let (mu, heights) = factor.block(rows.clone());
            let part = if rows.len() <= SHORT_ROWS {
                let mut triangle = Triangle::new(mu, heights);
                outcome.reduce_short(&mut triangle, rows.len(), effort, options)?;
                sign *= triangle.sign;
                (!triangle.is_idle()).then_some(triangle.transform)
            } else {
                let mut windows = team.run(|| Windows::new(mu, heights));
                outcome.reduce_long(&mut windows, effort, team, options)?;
                sign *= windows.sign;
                windows.transform
            };
            part.inspect(|part| {
                transform
                    .get_or_insert_with(|| Grid::identity(n))
                    .paste(rows.start, rows.start, part)
            });
        }
        if blocks.len() > 1 {
            trace(Rung::Gap);
        }
        if let Some(transform) = transform {
            team.run(|| self.apply(&Terms::of(transform), sign));
        }
        Ok(outcome)
    }
}

impl Outcome {
    fn reduce_short(
        &mut self,
        triangle: &mut Triangle,
        active: usize,
        effort: Effort,
        options: &Options,
    ) -> Result<()> {
        for delta in effort.rough_delta.into_iter().chain([effort.delta]) {
            triangle.lll(0, active, delta, options)?;
        }
        triangle.size_reduce(active);
        self.record(&triangle.heights[..active], triangle.swaps);
        self.is_complete &= !triangle.is_exhausted;
        Ok(())
    }

    fn reduce_long(
        &mut self,
        windows: &mut Windows,
        effort: Effort,
        team: &Team,
        options: &Options,
    ) -> Result<()> {
        /// In the feed, sweeps end once two of them take fewer swaps than this for each row.
        const LOOSE_SWAPS: usize = 16;
        trace(Rung::Windows);
        let slack = if effort.is_thorough { 0 } else { LOOSE_SWAPS * windows.heights.len() };
        windows.lll(effort.delta, slack, team, options)?;
        self.record(&windows.heights, windows.swaps);
        self.is_complete &= !windows.is_exhausted;
        Ok(())
    }

    fn record(&mut self, heights: &[f64], swaps: usize) {
        self.fall = self.fall.max(triangle::fall(heights));
        self.swaps += swaps;
    }
}
