//! The route for many coordinates: a small dense head and a long sparse tail, in linear time.
//!
//! The kernel's determinant is only `|p|`, so the heights of a reduced basis fall to about 1
//! within a few dozen vectors. Those *low* rows live on the head's coordinates. Every other
//! coordinate `j` gives a *tail* row: `e_j` plus a short vector on the head.
//!
//! Structure in `p` (one huge entry, entries close together) can leave the head some *high* rows
//! with heights far above 1. They take their place inside or after the tail.
//!
//! - `head`: chooses and reduces the head, and splits its rows into low and high
//! - `quotient`: orders the tail and proves the LLL conditions on it, exactly
//! - `tail`: computes the tail rows in vector blocks

mod head;
mod quotient;
pub(crate) mod tail;

use crate::error::Result;
use crate::numbers::integer::bits;
use crate::numbers::parts::Parts;
use crate::numbers::sign::Sign;
use crate::trace::{Rung, trace};
use crate::{Int, Options, Rows};
use head::Head;
pub(crate) use head::{rows_for_volume, spread};
use quotient::{Arrangement, Slot, Tail};
use tail::TailSolver;

/// With fewer tail coordinates than this, the dense route is as fast.
const LEAST_TAIL: usize = 16;

pub(crate) const LEAST_LENGTH: usize = head::LEAST_SIZE + LEAST_TAIL;

/// Each failed attempt grows the head by one part in this many.
const GROWTH_DIVISOR: usize = 6;

/// The reduced cell of `p`, which has gcd 1 and no zero, or `None` if no head up to this
/// size, and well short of all of `p`, carries a tail.
pub(crate) fn cell(p: &[Int], largest_head: usize, options: &Options) -> Result<Option<Parts>> {
    if p.len() < LEAST_LENGTH {
        return Ok(None);
    }
    let mut columns = head::sample(p);
    for attempt in 0.. {
        if columns.len() > largest_head
            || columns.len() + LEAST_TAIL.max(columns.len() / 3) > p.len()
        {
            break;
        }
        // High rows cost every tail row their number squared, so a larger head is tried first.
        let head = Head::new(p, &columns, attempt * attempt / 4 + 1, options)?;
        let tail = Tail::new(p, &columns, &head, options)?;
        if let Some(arrangement) = tail.arrange(&head, options)?
            && let Some(parts) = assemble(p.len(), &columns, &head, &tail, &arrangement, options)?
        {
            trace(Rung::Tail);
            return Ok(Some(parts));
        }
        columns.extend(tail.recruits(columns.len() / GROWTH_DIVISOR));
        columns.sort_unstable();
    }
    Ok(None)
}

/// Writes out the rows. `None` if doubles could not prove a tail row size-reduced.
fn assemble(
    n: usize,
    columns: &[usize],
    head: &Head,
    tail: &Tail,
    arrangement: &Arrangement,
    options: &Options,
) -> Result<Option<Parts>> {
    let most_bits =
        |r: usize| (0..tail.columns.len()).map(|j| bits(&tail.offset(j)[r])).max().unwrap_or(0);
    let sizes: Vec<usize> = (0..tail.rank).map(most_bits).collect();
    let solver = head
        .frame
        .as_ref()
        .and_then(|frame| TailSolver::new(frame, head.low.len(), &head.generators, &sizes));
    let Some(solver) = solver else { return Ok(None) };
    let mut kernel = Rows::with_capacity(n, n - 1, n * columns.len().min(16));
    // The determinant is the head's, times the sign of the map from each row to its own column.
    let mut own_columns = Vec::with_capacity(n);
    let mut head_columns = columns.iter().copied();
    for row in head.low.iter() {
        kernel.push_moved(row, columns);
        own_columns.extend(head_columns.next());
    }
    let both_tail = |a: &Slot, b: &Slot| matches!((a, b), (Slot::Tail(_), Slot::Tail(_)));
    for run in arrangement.slots.chunk_by(both_tail) {
        if let Slot::High(index) = run[0] {
            let entries = arrangement.lift(index, head, columns, tail, options)?;
            kernel.push_entries(entries.iter().map(|(column, x)| (*column, x)));
            own_columns.extend(head_columns.next());
            continue;
        }
        for block in run.chunks(tail::BLOCK) {
            options.report("tail", kernel.len(), n)?;
            let Some(vectors) = solver.vectors(block.iter().map(|slot| tail.offset(slot.index())))
            else {
                return Ok(None);
            };
            for (lane, slot) in block.iter().enumerate() {
                let own = tail.columns[slot.index()];
                let before = columns.partition_point(|&column| column < own);
                kernel.put_floats(&columns[..before], &vectors[lane]);
                kernel.put_word(own, 1);
                kernel.put_floats(&columns[before..], &vectors[lane][before..]);
                kernel.end_row();
                own_columns.push(own);
            }
        }
    }
    let mut bezout = vec![Int::ZERO; n];
    for (column, x) in arrangement.lift(head.upper.len() - 1, head, columns, tail, options)? {
        bezout[column] = x;
    }
    own_columns.extend(head_columns);
    let sign = head.sign * arrangement.sign * Sign::of_permutation(own_columns);
    Ok(Some(Parts { bezout, kernel, sign: sign * Sign::of_rotation(n) }))
}
