//! LLL on a long triangular factor: in windows on its diagonal, at alternating offsets, whose
//! transforms reach the rest as matrix products. Seysen's reduction keeps it well conditioned.

use super::orthogonal::{Orthogonal, invert_unit_triangle};
use super::product::{product, product_of};
use super::seysen::Seysen;
use super::simd::{Grid, largest_entry};
use super::team::{self, Team};
use super::triangle::Triangle;
use crate::Options;
use crate::error::Result;
use crate::numbers::sign::Sign;
use std::ops::Range;

/// A swap costs as much as the window is wide, and the sweeps fall with its square.
const WIDTH: usize = 64;

/// The errors of the factor grow with the transform, so past this it is made afresh.
const LARGEST_TRANSFORM: f64 = (1 << 26) as f64;

/// Sums of integers under this are exact.
const EXACT_LIMIT: f64 = (1_u64 << 53) as f64;

/// A first Seysen transform this large shows a factor too ill-conditioned to be trusted.
const LARGEST_FIRST_STEP: f64 = (1 << 24) as f64;

/// A larger one would lengthen rows by more than it takes off.
const LARGEST_APPLIED_STEP: f64 = (1_u64 << 40) as f64;

pub(crate) struct Windows {
    /// With ones on the diagonal.
    pub mu: Grid,
    pub heights: Vec<f64>,
    /// `None` for the identity.
    pub transform: Option<Grid>,
    pub sign: Sign,
    pub swaps: usize,
    /// Whether the sweeps ended for want of precision.
    pub is_exhausted: bool,
    /// For each half of a window, the last sweep that changed it.
    changed_in: Vec<usize>,
}

/// What a window's LLL does to the whole.
struct Change {
    rows: Range<usize>,
    triangle: Triangle,
    /// Takes `μ` against the window's old Gram–Schmidt vectors to that against the new.
    rotation: Grid,
}

impl Windows {
    /// Conditions as many of the first rows as doubles can, and keeps only those.
    pub fn new(mut mu: Grid, mut heights: Vec<f64>) -> Self {
        let all = heights.len();
        (0..all).for_each(|i| mu[i][i] = 1.0);
        let is_wild = |first: &Seysen, limit: f64| {
            first.transform.as_ref().is_some_and(|step| !is_within(step.flat(), limit))
        };
        let mut first = Seysen::new(mu.clone());
        if is_wild(&first, LARGEST_APPLIED_STEP) {
            let inverse = invert_unit_triangle(&mu, all);
            let mut count = (1..all)
                .find(|&i| !is_within(&inverse[i], LARGEST_APPLIED_STEP))
                .map_or(all, |i| i + 1);
            while {
                first = Seysen::new(mu.view(0..count, 0..count).to_grid());
                is_wild(&first, LARGEST_APPLIED_STEP.powi(3))
            } {
                count /= 2;
            }
            heights.truncate(count);
        }
        let is_rough =
            first.transform.as_ref().is_some_and(|step| largest_entry(step) > LARGEST_FIRST_STEP);
        Self {
            is_exhausted: is_rough || heights.len() < all,
            changed_in: vec![1; heights.len().div_ceil(WIDTH / 2)],
            mu: first.mu,
            heights,
            transform: first.transform,
            sign: Sign::Plus,
            swaps: 0,
        }
    }

    /// Sweeps until two in a row take at most `slack` swaps.
    pub fn lll(&mut self, delta: f64, slack: usize, team: &Team, options: &Options) -> Result<()> {
        let mut last = usize::MAX;
        for sweep in 1.. {
            if self.is_exhausted {
                break;
            }
            options.report("LLL", self.swaps, 0)?;
            let swaps = team.run(|| self.sweep(sweep, delta));
            self.swaps += swaps;
            if std::mem::replace(&mut last, swaps).saturating_add(swaps) <= slack {
                break;
            }
            self.is_exhausted |=
                self.transform.as_ref().is_some_and(|all| largest_entry(all) > LARGEST_TRANSFORM);
        }
        Ok(())
    }

    fn condition(&mut self) {
        let Seysen { mu, transform: step, .. } =
            Seysen::new(std::mem::replace(&mut self.mu, Grid::zeros(0, 0)));
        self.mu = mu;
        match (step, &self.transform) {
            (None, _) => {}
            (Some(step), None) if is_exact(&step, 1.0) => self.transform = Some(step),
            (Some(step), Some(all)) if is_exact(&step, largest_entry(all)) => {
                self.transform = Some(product(&step, all))
            }
            _ => self.is_exhausted = true,
        }
    }

    fn sweep(&mut self, sweep: usize, delta: f64) -> usize {
        let (n, half) = (self.heights.len(), WIDTH / 2);
        let starts = (sweep % 2 * half..n).step_by(WIDTH);
        let is_stale = |rows: &Range<usize>| {
            self.changed_in[rows.start / half..rows.end.div_ceil(half)]
                .iter()
                .any(|&last| last + 1 >= sweep)
        };
        let windows: Vec<_> =
            starts.map(|start| start..n.min(start + WIDTH)).filter(is_stale).collect();
        let largest = self.transform.as_ref().map_or(1.0, largest_entry);
        let limit = (EXACT_LIMIT / (2.0 * WIDTH as f64 * largest)).min(LARGEST_APPLIED_STEP);
        let changes: Vec<Change> = team::map(windows, |rows| self.reduce(rows, delta, limit))
            .into_iter()
            .flatten()
            .collect();
        if changes.is_empty() {
            return 0;
        }
        let all = self.transform.get_or_insert_with(|| Grid::identity(n));
        let (mu, before) = (&mut self.mu, &*all);
        let (transformed, ()) = team::join(
            || {
                team::map(changes.iter().collect(), |change| {
                    product_of(
                        change.triangle.transform.whole(),
                        before.view(change.rows.clone(), 0..n),
                    )
                })
            },
            || carry_over(mu, &changes),
        );
        for (Change { rows, triangle, .. }, part) in changes.iter().zip(&transformed) {
            all.paste(rows.start, 0, part);
            self.heights[rows.clone()].copy_from_slice(&triangle.heights);
            self.changed_in[rows.start / half..rows.end.div_ceil(half)].fill(sweep);
            self.sign *= triangle.sign;
            self.is_exhausted |= triangle.is_exhausted;
        }
        self.condition();
        changes.iter().map(|change| change.triangle.swaps).sum()
    }

    /// `None` if the window is reduced. Its transform stays under `limit`.
    fn reduce(&self, rows: Range<usize>, delta: f64, limit: f64) -> Option<Change> {
        let (width, heights) = (rows.len(), &self.heights[rows.clone()]);
        let mut old = self.mu.view(rows.clone(), rows.clone()).to_grid();
        let mut strict = old.clone();
        (0..width).for_each(|i| strict[i][i] = 0.0);
        let mut triangle = Triangle::new(strict, heights.to_vec());
        triangle.limit = limit;
        // Without a watcher it cannot be cancelled.
        triangle.lll(0, width, delta, &Options::new()).ok().filter(|()| triangle.swaps > 0)?;
        triangle.size_reduce(width);

        // The new rows are factored afresh, and the old Gram–Schmidt vectors measured against them.
        let lengths: Vec<f64> = heights.iter().map(|height| height.sqrt()).collect();
        (0..width)
            .for_each(|i| old[i].iter_mut().zip(&lengths).for_each(|(x, length)| *x *= length));
        let mut image = Grid::zeros(width, 2 * width);
        image.paste(0, 0, &product(&triangle.transform, &old).transposed());
        (0..width).for_each(|i| image[i][width + i] = lengths[i]);
        let fresh = Orthogonal::new(image, width);
        triangle.is_exhausted |= (0..width).any(|i| fresh.is_drowned(i));
        triangle.mu = fresh.mu.view(0..width, 0..width).to_grid();
        (0..width).for_each(|i| triangle.mu[i][i] = 1.0);
        let rotation = fresh.mu.view(width..2 * width, 0..width).to_grid();
        triangle.heights = fresh.heights;
        Some(Change { rows, triangle, rotation })
    }
}

/// Whether `factor` times a matrix with entries up to `largest` is exact in doubles.
fn is_exact(factor: &Grid, largest: f64) -> bool {
    is_within(factor.flat(), EXACT_LIMIT / (factor.columns() as f64 * largest + 1.0))
}

/// What has overflowed is within no limit.
fn is_within(values: &[f64], limit: f64) -> bool {
    values.iter().fold(true, |all, x| all & (x.abs() <= limit))
}

/// Brings the rows before each window's columns, and the columns under its rows, up to date.
fn carry_over(mu: &mut Grid, changes: &[Change]) {
    let n = mu.rows();
    let left = |change: &Change| {
        product_of(
            change.triangle.transform.whole(),
            mu.view(change.rows.clone(), 0..change.rows.start),
        )
    };
    for (change, part) in changes.iter().zip(team::map(changes.iter().collect(), left)) {
        mu.paste(change.rows.start, 0, &part);
        mu.paste(change.rows.start, change.rows.start, &change.triangle.mu);
    }
    let below = |change: &Change| {
        product_of(mu.view(change.rows.end..n, change.rows.clone()), change.rotation.whole())
    };
    for (change, part) in changes.iter().zip(team::map(changes.iter().collect(), below)) {
        mu.paste(change.rows.end, change.rows.start, &part);
    }
}
