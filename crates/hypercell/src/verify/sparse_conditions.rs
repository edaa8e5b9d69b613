//! The LLL conditions on a staircase. Doubles pass the clear cases; integers decide the rest.

use super::conditions::{Flaw, first_flaw, is_size_reduced, obeys_lovasz};
use crate::defaults;
use crate::error::Result;
use crate::exact::staircase::{Place, ROWS_PER_REPORT, Staircase};
use crate::numbers::integer::ratio;
use crate::numbers::matrix::{dot, is_zero, subtract_multiple};
use crate::{Int, Options, Row};

/// A `μ` in doubles passes under this, provided that its terms are under `LARGEST_TERMS` in all.
/// With fewer than 2^20 terms it then errs by under 10^-3.
const CLEAR_MU: f64 = 0.508;
const LARGEST_TERMS: f64 = 1e6;

/// A row's leverage ℓ is its squared distance from the dense rows, within the head's columns.
/// Against a step with a column and the squared height `1 + h`, it has `|μ| ≤ √(ℓ h) / (1 + h)`.
/// So for ℓ ≤ 1 no such step needs a look, and up to this ℓ only the steep ones do.
const LARGE_LEVERAGE: f64 = 16.0;

/// The steps so far that a short row may still fail against.
#[derive(Default)]
struct Earlier {
    without_column: Vec<usize>,
    steep: Vec<usize>,
}

impl Staircase<'_> {
    /// The first failure of LLL-reducedness among the first `active` rows, or of size reduction
    /// against them among the others.
    pub fn first_flaw(&self, active: usize, options: &Options) -> Result<Option<Flaw>> {
        let (units, dense_end) = (self.layout.units, self.layout.dense_end);
        let dense_active = active.saturating_sub(units).min(self.dense.len());
        if let Some(flaw) = first_flaw(&self.dense, dense_active, defaults::DELTA) {
            return Ok(Some(flaw.shifted(units)));
        }
        let dual = |c: usize| {
            (0..self.dense.len()).map(move |j| ratio(&self.orthogonal[j][c], self.dense.det(j + 1)))
        };
        let duals: Vec<Vec<f64>> = (0..self.complement.len()).map(|c| dual(c).collect()).collect();
        let reach: Vec<f64> = duals.iter().map(|dual| dual.iter().map(|x| x.abs()).sum()).collect();
        let mut earlier = Earlier::default();
        for step in 0..self.steps() {
            if step % ROWS_PER_REPORT == 0 {
                options.report("checking", step, self.steps())?;
            }
            let index = dense_end + step;
            let row = self.rows[index];
            let against = (self.dense_flaw(row, &duals, &reach).map(|j| units + j))
                .or_else(|| self.step_flaw(step, &earlier).map(|j| dense_end + j));
            if let Some(against) = against {
                return Ok(Some(Flaw::Size { row: index, against }));
            }
            if index < active && !self.step_obeys_lovasz(step) {
                return Ok(Some(Flaw::Lovasz { row: index }));
            }
            if self.own_column(step).is_none() {
                earlier.without_column.push(step);
            } else if self.height(step) > 1.0 + 0.25 / LARGE_LEVERAGE {
                earlier.steep.push(step);
            }
        }
        Ok(None)
    }

    fn height(&self, step: usize) -> f64 {
        ratio(&self.dets[step + 1], &self.dets[step])
    }

    /// `μ · dets[j + 1]` of a row against dense row `j`.
    fn dense_lambda(&self, row: Row<'_>, j: usize) -> Int {
        dot(&row.restrict(&self.layout.head_columns), &self.orthogonal[j])
    }

    fn dense_flaw(&self, row: Row<'_>, duals: &[Vec<f64>], reach: &[f64]) -> Option<usize> {
        let (mut mu, mut terms) = (vec![0.0; self.dense.len()], 0.0);
        for (column, x) in row.entries() {
            if let Place::Head(i) = self.places[column] {
                let x = x.to_f64().value();
                mu.iter_mut().zip(&duals[i]).for_each(|(mu, dual)| *mu += x * dual);
                // Adding 1 also keeps out entries so long that a dual's underflow would matter.
                terms += x.abs() * (reach[i] + 1.0);
            }
        }
        let clear = |j: usize| terms < LARGEST_TERMS && mu[j].abs() < CLEAR_MU;
        (0..mu.len()).find(|&j| {
            !clear(j) && !is_size_reduced(&self.dense_lambda(row, j), self.dense.det(j + 1))
        })
    }

    /// A step's entries in the own columns of earlier steps, by rising step.
    fn borrowed_entries(&self, step: usize) -> Vec<(usize, Int)> {
        let borrowed = |(column, x): (usize, Int)| match self.places[column] {
            Place::Step(other) if other < step => Some((other, x)),
            _ => None,
        };
        let mut entries: Vec<_> =
            self.rows[self.layout.dense_end + step].entries().filter_map(borrowed).collect();
        entries.sort_unstable_by_key(|entry| entry.0);
        entries
    }

    /// `μ · dets[j + 1]` of a step against each earlier step `j`, up to sign and from the last.
    fn step_lambdas(&self, step: usize) -> impl Iterator<Item = (usize, Int)> {
        let mut t = self.quotient(self.rows[self.layout.dense_end + step].entries(), step);
        let mut borrowed = self.borrowed_entries(step);
        (0..step).rev().map_while(move |j| {
            if borrowed.is_empty() && is_zero(&t) {
                return None;
            }
            let mut lambda = dot(&t, self.image(j));
            if let Some((_, x)) = borrowed.pop_if(|(other, _)| *other == j) {
                lambda += &x * &self.dets[j + 1];
                subtract_multiple(&mut t, &-x, self.offset(j));
            }
            Some((j, lambda))
        })
    }

    fn step_flaw(&self, step: usize, earlier: &Earlier) -> Option<usize> {
        let share = |(t, square): (&Int, &Int)| ratio(&(t * t), square);
        let leverage: f64 = self.offset(step).iter().zip(&self.complement_squares).map(share).sum();
        if leverage <= LARGE_LEVERAGE && self.borrowed_entries(step).is_empty() {
            let steep = if leverage <= 1.0 { &[][..] } else { &earlier.steep };
            let fails = |&j: &usize| {
                !is_size_reduced(&dot(self.offset(step), self.image(j)), &self.dets[j + 1])
            };
            return earlier.without_column.iter().chain(steep).copied().find(fails);
        }
        self.step_lambdas(step)
            .find(|(j, lambda)| !is_size_reduced(lambda, &self.dets[j + 1]))
            .map(|(j, _)| j)
    }

    fn step_obeys_lovasz(&self, step: usize) -> bool {
        let height = [&self.dets[step + 1], &self.dets[step]];
        match (step.checked_sub(1), self.dense.len().checked_sub(1)) {
            (Some(before), _) => {
                let lambda =
                    || self.step_lambdas(step).next().map_or(Int::ZERO, |(_, lambda)| lambda);
                self.height(step) > (defaults::DELTA + 1e-9) * self.height(before)
                    || obeys_lovasz(
                        [&self.dets[step], &self.dets[before]],
                        height,
                        &lambda(),
                        defaults::DELTA,
                    )
            }
            (None, Some(last)) => {
                let lambda = self.dense_lambda(self.rows[self.layout.dense_end], last);
                obeys_lovasz(
                    [self.dense.det(last + 1), self.dense.det(last)],
                    height,
                    &lambda,
                    defaults::DELTA,
                )
            }
            // No integer vector is shorter than the unit vectors before it.
            (None, None) => true,
        }
    }
}
