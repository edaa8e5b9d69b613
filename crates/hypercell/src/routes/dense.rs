//! The general route to a cell: reduce all coordinates together.

use super::chain::Chain;
use crate::engine::ladder::{Reduced, finish, finish_rows};
use crate::engine::{nested, rounds::Measure};
use crate::error::Result;
use crate::numbers::integer::{is_negative, max_bits};
use crate::numbers::metric::Form;
use crate::numbers::sign::{Sign, Signed};
use crate::search::bkz::bkz;
use crate::trace::{Rung, trace};
use crate::{Int, Options};

/// With many rows and long entries, LLL's lengths vary by a fifth from one run to the next, and
/// a light BKZ that takes more than that off them costs little beside the feed.
const DEEPENED_ROWS: usize = 64;
const DEEPENED_BITS_PER_ROW: usize = 8;
const DEEPENED_BLOCK: usize = 8;

/// BKZ works on one size-reduced triangle, which more rows leave too ill-conditioned.
const MOST_DEEPENED_ROWS: usize = 200;

/// The reduced kernel of `p`, then `b1` as the last row; `sign` is the determinant of these
/// rows. `p` has two or more entries, none zero. If they climb as a chain, their gcd is 1.
pub(crate) fn cell(p: &[Int], options: &Options) -> Result<Reduced> {
    let n = p.len();
    options.allow_dense(n, n)?;
    let mut cell = if let Some(chain) = Chain::is_preferred(p).then(|| Chain::new(p)).flatten() {
        trace(Rung::ChainStart);
        let Signed { rows, sign } = chain.dense_cell(options)?;
        finish_cell(&rows, sign, options)?
    } else {
        let mut basis = nested::feed(p.as_chunks::<1>().0, i64::MIN, options)?;
        // Two rows that keep a residual are dependent in it, so the weight was only too low.
        let mut lead = 64;
        while basis.busy_rows().nth(1).is_some() {
            basis.feed_beyond(lead, options)?;
            lead *= 2;
        }
        if basis.heavy.is_zero(n - 1) {
            let mut order: Vec<usize> = (0..n).collect();
            order.sort_by_key(|&i| !basis.heavy.is_zero(i));
            basis.permute(order);
        }
        finish(basis, Measure::Light, n - 1, options)?
    };
    if n >= DEEPENED_ROWS && max_bits(p) >= DEEPENED_BITS_PER_ROW * n && cell.frame().is_some() {
        cell = deepen(cell, DEEPENED_BLOCK, options)?;
    }
    if is_negative(&cell.rows.row(n - 1).dot(p)) {
        cell.rows.negate_last();
        cell.sign = -cell.sign;
    }
    Ok(cell)
}

/// The cell after BKZ on its kernel.
pub(crate) fn deepen(cell: Reduced, block: usize, options: &Options) -> Result<Reduced> {
    let mut rows = cell.rows.to_dense();
    let n = rows.len();
    if n > MOST_DEEPENED_ROWS {
        return Ok(cell);
    }
    let sign = bkz(&mut rows[..n - 1], &Form::euclidean(0..n), block, options)?;
    finish_cell(&rows, cell.sign * sign, options)
}

/// Reduces a nearly reduced cell whose last row is `b1`.
fn finish_cell(rows: &[Vec<Int>], sign: Sign, options: &Options) -> Result<Reduced> {
    let mut cell = finish_rows(rows, rows.len() - 1, options)?;
    cell.sign *= sign;
    Ok(cell)
}
