//! How short and how square a cell is.

use crate::error::Result;
use crate::numbers::metric::Form;
use crate::{Cell, Int, Options, Rows};
use dashu_int::ops::Abs;

/// Measures of a basis with Gram matrix `G`.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Quality {
    /// `S = Σ G_ii`
    pub sum_of_squares: Int,
    /// `R = Σ |G_ij|`
    pub rhombicity: Int,
}

impl Quality {
    /// The measures of these vectors, under the option `metric`.
    ///
    /// The rhombicity has a term for each pair, so the option `max_entries` bounds their number.
    pub fn of(rows: &Rows, options: &Options) -> Result<Self> {
        options.allow_dense(rows.len(), rows.len())?;
        let form = Form::new(0..rows.width(), options.metric_for(rows.width())?);
        let (mut sum_of_squares, mut pairs) = (Int::ZERO, Int::ZERO);
        for (i, row) in rows.iter().enumerate() {
            options.report("measuring", i, rows.len())?;
            let dense = row.to_dense();
            let dual = form.dual(&dense);
            sum_of_squares += row.dot(&dual);
            pairs += rows.iter().take(i).map(|other| other.dot(&dual).abs()).sum::<Int>();
        }
        Ok(Self { rhombicity: (pairs << 1) + &sum_of_squares, sum_of_squares })
    }
}

impl Cell {
    /// The measures of the whole cell, as [`Quality::of`] gives them.
    pub fn quality(&self, options: &Options) -> Result<Quality> {
        let mut rows = self.kernel.clone();
        rows.append(&Rows::from_dense([self.bezout.iter().cloned()])?)?;
        Quality::of(&rows, options)
    }
}
