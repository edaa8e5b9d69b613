//! The leading rows of a sparse basis as a small dense lattice to search in.

use crate::numbers::matrix::Matrix;
use crate::numbers::metric::{Form, Metric};
use crate::{Int, Row, Rows};
use std::ops::Range;

pub(crate) struct Sublattice<'a> {
    /// Which rows of the basis these are.
    pub range: Range<usize>,
    /// The sorted columns that they are given on.
    pub support: Vec<usize>,
    pub rows: Matrix,
    pub form: Form<'a>,
}

impl<'a> Sublattice<'a> {
    pub fn new(basis: &Rows, range: Range<usize>, metric: Option<&'a Metric>) -> Self {
        // A metric couples all columns.
        let (support, rows) = match metric {
            Some(_) => (
                (0..basis.width()).collect(),
                range.clone().map(|i| basis.row(i).to_dense()).collect(),
            ),
            None => basis.compact(range.clone()),
        };
        Self { range, form: Form::new(0..support.len(), metric), support, rows }
    }

    /// Appends `row` to `output`, with `inside` in place of its entries on the support.
    pub fn push_replaced(&self, output: &mut Rows, row: Row<'_>, inside: Vec<Int>) {
        let outside =
            row.entries().filter(|(column, _)| self.support.binary_search(column).is_err());
        let mut entries: Vec<_> = self.support.iter().copied().zip(inside).chain(outside).collect();
        entries.sort_by_key(|entry| entry.0);
        output.push_entries(entries.iter().map(|(column, x)| (*column, x)));
    }
}

/// How many rows at the start of a Euclidean LLL-reduced basis are unit vectors. Size reduction
/// leaves every other vector zero in their columns, so they can shorten none.
pub(crate) fn leading_units(basis: &Rows, metric: Option<&Metric>) -> usize {
    basis.iter().take_while(|row| metric.is_none() && row.squared_length().is_one()).count()
}
