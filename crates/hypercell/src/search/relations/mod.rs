//! The lattice in which relations among inexact numbers are short vectors.

mod scaled;

pub(crate) use scaled::Scaled;

use crate::engine::{ladder, nested};
use crate::error::Result;
use crate::exact::Exact;
use crate::numbers::integer::{divide_nearest, max_bits, ratio};
use crate::numbers::matrix::Matrix;
use crate::numbers::metric::Form;
use crate::{Int, Options, Rows};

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
            ladder::finish_independent(nested::feed(&column, 0, options)?, 0..n + 1, n, options)?;
        let rows: Vec<Vec<Int>> = reduced.rows.to_dense();
        let least_height = match &reduced.frame {
            // The frame may be scaled down, which only weakens the bound.
            Some(frame) if max_bits(rows.iter().flatten()) < 128 => frame.least_height(),
            _ => {
                let exact = Exact::independent(rows, Form::euclidean(0..n + 1), options)?;
                (0..n).map(|i| exact.squared_height(i)).fold(f64::MAX, f64::min)
            }
        };
        // The first entry is at most |m| times the length of the errors, those of rounding
        // included; and no vector is under the least height.
        let stretch = 1.0 + errors().map(|error| (ratio(error, unit) + 0.5).powi(2)).sum::<f64>();
        let norm_bound = ((least_height.min(1e260) / stretch).sqrt() * (1.0 - 1e-9)).max(1.0);
        Ok(Some(Self { basis: reduced.rows, stretch, norm_bound }))
    }
}
