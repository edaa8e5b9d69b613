//! How large input and output may be.

use crate::failure::{Failure, Result, invalid};
use crate::style::Density;
use hypercell::defaults;
use std::time::Duration;

/// Bounds on the size of input and output, each checked before the memory is taken.
#[derive(Clone, Copy)]
pub struct Limits {
    /// The most entries in a vector
    pub max_length: u64,
    /// The most entries in a dense matrix
    pub max_entries: u64,
    /// The most digits in a number
    pub max_digits: u64,
}

impl Limits {
    pub const DEFAULT: Self = Self {
        max_length: 10_000_000,
        max_entries: defaults::MAX_ENTRIES,
        max_digits: defaults::MAX_DIGITS,
    };

    pub fn allow_length(&self, length: usize) -> Result<()> {
        if length as u64 <= self.max_length {
            return Ok(());
        }
        Err(Failure::Limit {
            message: format!("a vector has more than {} entries", self.max_length),
            option: "max-length",
        })
    }

    /// `advice` says how to do without the dense matrix.
    pub fn allow_dense(&self, rows: usize, columns: usize, advice: &str) -> Result<()> {
        if rows as u128 * columns as u128 <= self.max_entries.into() {
            return Ok(());
        }
        let message = format!(
            "a dense {rows}×{columns} matrix is past the limit of {} entries{advice}",
            self.max_entries
        );
        Err(Failure::Limit { message, option: "max-entries" })
    }

    /// For a square result that has a sparse form.
    pub fn allow_output(&self, size: usize, density: Density) -> Result<()> {
        if density.is_sparse() { Ok(()) } else { self.allow_dense(size, size, ": use --sparse") }
    }
}

pub fn time_limit(seconds: f64) -> Result<Duration> {
    if seconds.is_nan() || seconds < 0.0 {
        return invalid("a time limit cannot be negative");
    }
    Ok(Duration::try_from_secs_f64(seconds).unwrap_or(Duration::MAX))
}
