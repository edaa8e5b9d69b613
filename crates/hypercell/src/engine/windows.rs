//! LLL on a long triangular factor: in windows on its diagonal, at alternating offsets, whose
//! transforms reach the rest as matrix products. Seysen's reduction keeps it well conditioned.

use super::orthogonal::Orthogonal;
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
    pub fn new(mut mu: Grid, heights: Vec<f64>) -> Self {
        (0..heights.len()).for_each(|i| mu[i][i] = 1.0);
        let changed_in = vec![1; heights.len().div_ceil(WIDTH / 2)];
        Self {
            mu,
            heights,
            transform: None,
            sign: Sign::Plus,
            swaps: 0,
            is_exhausted: false,
            changed_in,
        }
    }

    /// Sweeps until two in a row take at most `slack` swaps.
    pub fn lll(&mut self, delta: f64, slack: usize, team: &Team, options: &Options) -> Result<()> {
        team.run(|| self.condition());
        self.is_exhausted =
            self.transform.as_ref().is_some_and(|first| largest_entry(first) > LARGEST_FIRST_STEP);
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
            (step, None) => self.transform = step,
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
        let changes: Vec<Change> =
            team::map(windows, |rows| self.reduce(rows, delta)).into_iter().flatten().collect();
        if changes.is_empty() {
            return 0;
        }
        let all = self.transform.get_or_insert_with(|| Grid::identity(n));
        let largest = largest_entry(all);
        if !changes.iter().all(|change| is_exact(&change.triangle.transform, largest)) {
            self.is_exhausted = true;
            return 0;
        }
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

    /// `None` if the window is reduced.
    fn reduce(&self, rows: Range<usize>, delta: f64) -> Option<Change> {
        let (width, heights) = (rows.len(), &self.heights[rows.clone()]);
        let mut old = self.mu.view(rows.clone(), rows.clone()).to_grid();
        let mut strict = old.clone();
        (0..width).for_each(|i| strict[i][i] = 0.0);
        let mut triangle = Triangle::new(strict, heights.to_vec());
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
    largest_entry(factor) * factor.columns() as f64 * largest < EXACT_LIMIT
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
