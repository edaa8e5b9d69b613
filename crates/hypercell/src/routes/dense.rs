//! The general route to a cell: reduce all coordinates together.

use super::chain::Chain;
use crate::engine::ladder::{Reduced, finish_independent, finish_rows};
use crate::engine::nested;
use crate::error::Result;
use crate::numbers::integer::{
    compare_magnitudes, divide_nearest, extended_gcd, is_negative, max_bits,
};
use crate::numbers::matrix::{Matrix, combine, split_columns, subtract_row};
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

/// The reduced kernel of `p`, then `b1` as the last row; `sign` is the determinant of these
/// rows. `p` has two or more entries, none zero, with gcd 1.
pub(crate) fn cell(p: &[Int], options: &Options) -> Result<Reduced> {
    let n = p.len();
    options.allow_dense(n, n)?;
    let mut cell = if let Some(chain) = Chain::is_preferred(p).then(|| Chain::new(p)).flatten() {
        trace(Rung::ChainStart);
        let Signed { rows, sign } = chain.dense_cell(options)?;
        finish_cell(&rows, sign, options)?
    } else {
        let basis = nested::feed(p.as_chunks::<1>().0, i64::MIN, options)?;
        if (0..n - 1).all(|i| basis.limbs.is_zero(i, 0..1)) {
            finish_independent(basis, 1..n + 1, n - 1, options)?
        } else {
            let Signed { rows, sign } = eliminate_exactly(basis.limbs.to_rows(0..n + 1), options)?;
            finish_cell(&rows, sign * basis.sign, options)?
        }
    };
    if n >= DEEPENED_ROWS && max_bits(p) >= DEEPENED_BITS_PER_ROW * n && cell.frame.is_some() {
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
    let sign = bkz(&mut rows[..n - 1], &Form::euclidean(0..n), block, options)?;
    finish_cell(&rows, cell.sign * sign, options)
}

/// Reduces a nearly reduced cell whose last row is `b1`.
fn finish_cell(rows: &[Vec<Int>], sign: Sign, options: &Options) -> Result<Reduced> {
    let mut cell = finish_rows(rows, rows.len() - 1, options)?;
    cell.sign *= sign;
    Ok(cell)
}

/// Euclid's algorithm on the residuals in column 0, for rows too far apart in size for doubles.
/// Returns the other columns, with the one row that keeps a residual last.
fn eliminate_exactly(mut rows: Matrix, options: &Options) -> Result<Signed<Matrix>> {
    trace(Rung::ExactElimination);
    let mut busy: Vec<usize> = (0..rows.len()).collect();
    let mut order = Vec::with_capacity(rows.len());
    loop {
        order.extend(busy.extract_if(.., |&mut i| rows[i][0].is_zero()));
        options.report("exact elimination", order.len(), rows.len())?;
        busy.sort_by(|&i, &j| compare_magnitudes(&rows[i][0], &rows[j][0]));
        match busy[..] {
            [] | [_] => break,
            [i, j] => {
                let (g, u, v) = extended_gcd(&rows[i][0], &rows[j][0]);
                let zeroing = [-&rows[j][0] / &g, &rows[i][0] / g];
                let pair = [std::mem::take(&mut rows[i]), std::mem::take(&mut rows[j])];
                rows[i] = combine(&[u, v], &pair, pair[0].len());
                rows[j] = combine(&zeroing, &pair, pair[0].len());
            }
            [pivot, ..] => {
                for &i in &busy[1..] {
                    let quotient = divide_nearest(&rows[i][0], &rows[pivot][0]);
                    subtract_row(&mut rows, i, &quotient, pivot);
                }
            }
        }
    }
    order.append(&mut busy);
    let mut ordered: Matrix = order.iter().map(|&i| std::mem::take(&mut rows[i])).collect();
    Ok(Signed { rows: split_columns(&mut ordered, 1), sign: Sign::of_permutation(order) })
}
