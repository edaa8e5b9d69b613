//! The lattice in which relations among inexact numbers are short vectors.

mod scaled;

pub(crate) use scaled::Scaled;

use crate::engine::{ladder, nested, rounds::Measure};
use crate::error::Result;
use crate::numbers::integer::{divide_nearest, max_bits, ratio};
use crate::numbers::matrix::{Matrix, transpose};
use crate::{Int, Options, Rows};

/// A reduced basis of `[x / unit | I]`, where each coordinate's unit is its largest error.
pub(crate) struct RelationLattice {
    pub basis: Rows,
    /// A true relation `m` gives a lattice vector whose squared length is at most this times `|m|²`.
    pub stretch: f64,
    /// No true relation has a smaller norm.
    pub norm_bound: f64,
}

impl RelationLattice {
    /// Among some of the numbers, without their last `held_bits`; `None` if those are all exact.
    pub fn new(
        scaled: &Scaled,
        members: &[usize],
        held_bits: usize,
        options: &Options,
    ) -> Result<Option<Self>> {
        let n = members.len();
        let (mut columns, mut exact, mut stretch) = (Matrix::new(), Matrix::new(), 1.0);
        for coordinate in &scaled.coordinates {
            let (values, errors) = (
                members.iter().map(|&i| &coordinate.values[i]),
                members.iter().map(|&i| &coordinate.errors[i]),
            );
            let Some(unit) = errors
                .clone()
                .max()
                .filter(|error| !error.is_zero())
                .map(|error| error << held_bits)
            else {
                exact.push(values.cloned().collect());
                continue;
            };
            // An entry is at most |m| times the length of the errors, those of rounding included.
            stretch += errors.map(|error| (ratio(error, &unit) + 0.5).powi(2)).sum::<f64>();
            columns.push(values.map(|x| divide_nearest(x, &unit)).collect());
        }
        if columns.is_empty() {
            return Ok(None);
        }
        // A coordinate that is exact outweighs all others.
        let weight = max_bits(columns.iter().flatten()) + 64;
        columns.extend(
            exact.into_iter().map(|column| column.into_iter().map(|x: Int| x << weight).collect()),
        );
        options.allow_dense(n, n + columns.len())?;
        let fed = nested::feed(&transpose(&columns, n), 0, options)?;
        let reduced = ladder::finish(fed, Measure::Both(0), n, options)?;
        // No vector is under the least height.
        let least_height = reduced.least_heights().into_iter().fold(f64::MAX, f64::min);
        let norm_bound = ((least_height.min(1e260) / stretch).sqrt() * (1.0 - 1e-9)).max(1.0);
        Ok(Some(Self { basis: reduced.rows, stretch, norm_bound }))
    }
}

/// The equations for a relation among some of the numbers, taken as exact.
pub(crate) fn exact_rows(scaled: &Scaled, members: &[usize]) -> Rows {
    let row = |coordinate: &scaled::Coordinate| {
        members.iter().map(|&i| coordinate.values[i].clone()).collect()
    };
    Rows::from_matrix(&Vec::from_iter(scaled.coordinates.iter().map(row)), members.len())
}
