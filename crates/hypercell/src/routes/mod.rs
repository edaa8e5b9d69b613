//! The ways to an LLL-reduced cell. This file sets aside zeros and the common factor, and chooses:
//!
//! - `small`: N = 2 and 3 in machine words
//! - `words`: N = 4 to 12 in arrays of fixed size
//! - `chain`: entries that climb through all sizes
//! - `head_and_tail`: many coordinates, in linear time
//! - `dense`: the engine on all coordinates

mod chain;
mod dense;
pub(crate) mod head_and_tail;
pub(crate) mod small;
pub(crate) mod words;

use crate::defaults;
use crate::engine::ladder;
use crate::error::Result;
use crate::numbers::integer::gcd_of;
use crate::numbers::sign::{Sign, Signed};
use crate::numbers::{metric::Form, parts::Parts};
use crate::trace::{Rung, trace};
use crate::{Int, Options, Rows};
use chain::Chain;
use std::borrow::Cow;

/// A head of entries that climb through all sizes is too ill-conditioned for doubles from about
/// 400 coordinates, so the chain takes over before that.
const LARGEST_CLIMBING_HEAD: usize = 300;

/// The reduced cell under the option `metric`.
pub(crate) fn lll_cell(p: &[Int], options: &Options) -> Result<Parts> {
    let parts = cell(p, options)?;
    let Some(metric) = options.metric_for(p.len())? else { return Ok(parts) };
    let Signed { rows, sign } = parts.into_kernel_first();
    let form = Form::new(0..p.len(), Some(metric));
    let reduced = ladder::reduce_under(rows, form, p.len() - 1, defaults::DELTA, options)?;
    Ok(Parts::from_kernel_first(reduced.rows, sign * reduced.sign))
}

/// The reduced cell of a vector that is not zero.
pub(crate) fn cell(p: &[Int], options: &Options) -> Result<Parts> {
    if let Some(cell) = as_words(p).and_then(small::cell3) {
        return Ok(Parts::from_words(cell));
    }
    if let Some(cell) = as_words(p).and_then(small::cell2) {
        return Ok(Parts::from_words(cell));
    }
    if let Some(parts) = cell_in_words(p) {
        return Ok(parts);
    }
    if p.iter().any(Int::is_zero) {
        return with_zeros(p, options);
    }
    // The feed finds the gcd of a few long entries on its way, and sooner than Euclid.
    if (3..head_and_tail::LEAST_LENGTH).contains(&p.len()) && !Chain::may_suit(p) {
        let cell = dense::cell(p, options)?;
        return Ok(Parts::from_kernel_first(cell.rows, cell.sign));
    }
    let gcd = gcd_of(p);
    let p: Cow<[Int]> = if gcd.is_one() { p.into() } else { p.iter().map(|x| x / &gcd).collect() };
    if p.len() <= 2 {
        return Ok(small::long_cell(&p));
    }
    if let Some(parts) = sparse_cell(&p, options)? {
        return Ok(parts);
    }
    let cell = dense::cell(&p, options)?;
    Ok(Parts::from_kernel_first(cell.rows, cell.sign))
}

/// The chain or the head and tail, whichever suits; then the other.
fn sparse_cell(p: &[Int], options: &Options) -> Result<Option<Parts>> {
    if !Chain::may_suit(p) {
        return head_and_tail::cell(p, usize::MAX, options);
    }
    let by_head = |largest_head| head_and_tail::cell(p, largest_head, options);
    if !Chain::is_preferred(p)
        && let Some(parts) = by_head(LARGEST_CLIMBING_HEAD)?
    {
        return Ok(Some(parts));
    }
    match Chain::new(p) {
        Some(chain) => chain.sparse_cell(options),
        None => by_head(usize::MAX),
    }
}

impl words::Sink for Option<Parts> {
    fn cell<const N: usize>(&mut self, _: usize, rows: &[[f64; N]; N], sign: Sign) {
        let (mut kernel, columns) =
            (Rows::with_capacity(N, N - 1, N * N), std::array::from_fn::<_, N, _>(|j| j));
        for row in &rows[..N - 1] {
            kernel.put_floats(&columns, row);
            kernel.end_row();
        }
        let bezout = rows[N - 1].iter().map(|&x| Int::from(x as i32)).collect();
        *self = Some(Parts { bezout, kernel, sign: sign * Sign::of_rotation(N) });
    }
}

fn cell_in_words(p: &[Int]) -> Option<Parts> {
    let (mut entries, mut parts) = ([0_i128; *words::DIMENSIONS.end()], None);
    let entries = entries.get_mut(..p.len())?;
    for (entry, x) in entries.iter_mut().zip(p) {
        *entry = x.try_into().ok()?;
    }
    words::cells(entries, p.len(), &mut parts);
    parts.inspect(|_| trace(Rung::Words))
}

fn as_words<const N: usize>(p: &[Int]) -> Option<[i64; N]> {
    let p: &[Int; N] = p.try_into().ok()?;
    let mut words = [0; N];
    for (word, x) in words.iter_mut().zip(p) {
        *word = x.try_into().ok()?;
    }
    Some(words)
}

/// Each zero gives a unit vector. They go first, as no kernel vector is shorter.
fn with_zeros(p: &[Int], options: &Options) -> Result<Parts> {
    let (zeros, mut others): (Vec<usize>, Vec<usize>) = (0..p.len()).partition(|&i| p[i].is_zero());
    let inner = cell(&others.iter().map(|&i| p[i].clone()).collect::<Vec<_>>(), options)?;
    let mut bezout = vec![Int::ZERO; p.len()];
    others.iter().zip(inner.bezout).for_each(|(&column, x)| bezout[column] = x);
    let mut kernel = Rows::with_capacity(p.len(), p.len(), zeros.len() + inner.kernel.nonzeros());
    zeros.iter().for_each(|&column| kernel.push_entries([(column, &Int::ONE)]));
    inner.kernel.iter().for_each(|row| kernel.push_moved(row, &others));
    // The rows of the cell, in order, now belong to these columns.
    others.splice(1..1, zeros);
    Ok(Parts { bezout, kernel, sign: inner.sign * Sign::of_permutation(others) })
}
