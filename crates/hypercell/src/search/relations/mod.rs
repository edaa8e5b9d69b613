//! The lattice in which relations among inexact numbers are short vectors.

mod scaled;

pub(crate) use scaled::Scaled;

use crate::engine::{ladder, nested, rounds::Measure};
use crate::error::Result;
use crate::numbers::integer::{divide_nearest, ratio};
use crate::numbers::matrix::Matrix;
use crate::{Options, Rows};

/// A reduced basis of `[x / unit | I]`, where the unit is the largest error.
pub(crate) struct RelationLattice {
    pub basis: Rows,
    /// A true relation `m` gives a lattice vector whose squared length is at most this times `|m|²`.
    pub stretch: f64,
    /// No true relation has a smaller norm.
    pub norm_bound: f64,
}

impl RelationLattice {
    /// Among some of the numbers; `None` if those are all exact.
    pub fn new(scaled: &Scaled, members: &[usize], options: &Options) -> Result<Option<Self>> {
        let errors = || members.iter().map(|&i| &scaled.errors[i]);
        let Some(unit) = errors().max().filter(|error| !error.is_zero()) else { return Ok(None) };
        let n = members.len();
        options.allow_dense(n, n + 1)?;
        let column: Matrix =
            members.iter().map(|&i| vec![divide_nearest(&scaled.values[i], unit)]).collect();
        let reduced =
            ladder::finish(nested::feed(&column, 0, options)?, Measure::Both(0), n, options)?;
        let least_height = reduced.least_heights().into_iter().fold(f64::MAX, f64::min);
        // The first entry is at most |m| times the length of the errors, those of rounding
        // included; and no vector is under the least height.
        let stretch = 1.0 + errors().map(|error| (ratio(error, unit) + 0.5).powi(2)).sum::<f64>();
        let norm_bound = ((least_height.min(1e260) / stretch).sqrt() * (1.0 - 1e-9)).max(1.0);
        Ok(Some(Self { basis: reduced.rows, stretch, norm_bound }))
    }
}
