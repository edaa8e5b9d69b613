//! Many cells at once, in machine words and on all cores.

use crate::engine::simd::LANES;
use crate::error::{Error, Result, invalid};
use crate::numbers::{integer::small_integer, sign::Sign};
use crate::routes::{small, words};
use crate::{Int, Options, Reduction, cell_with};
use rayon::prelude::*;

/// Output entries between two progress reports: milliseconds of work for N = 3, and under a
/// second for larger N.
const ENTRIES_PER_REPORT: usize = 1 << 20;

/// Output entries in one task: enough to outweigh handing it to a thread.
const ENTRIES_PER_TASK: usize = 1 << 12;

/// The cells of many vectors of length `n`, each as [`cell_with`] gives it.
///
/// `normals` holds the vectors one after another, and `cells` receives `n × n` entries for each,
/// `b1` first. The result does not depend on the option `threads`. The error is that of the first
/// vector that is zero or whose cell does not fit `i64`.
///
/// ```
/// let normals = [1, 1, 1, 11, 7, 5];
/// let mut cells = [0; 18];
/// hypercell::cells(&normals, 3, &mut cells, &hypercell::Options::new())?;
/// assert_eq!(&cells[9..], hypercell::cell3([11, 7, 5])?.as_flattened());
/// # Ok::<(), hypercell::Error>(())
/// ```
pub fn cells(normals: &[i64], n: usize, cells: &mut [i64], options: &Options) -> Result<()> {
    if n == 0
        || !normals.len().is_multiple_of(n)
        || normals.len().checked_mul(n) != Some(cells.len())
    {
        return invalid(format!(
            "{} entries and room for {} do not make vectors of length {n} and their {n}×{n} cells",
            normals.len(),
            cells.len()
        ));
    }
    let count = normals.len() / n;
    if count == 0 {
        return Ok(());
    }
    let per_task = ENTRIES_PER_TASK
        .div_ceil(n * n)
        .next_multiple_of(if words::DIMENSIONS.contains(&n) { LANES } else { 1 });
    // A pool of its own, since the threads of a global one do not survive a fork.
    let tasks = count.div_ceil(per_task);
    let pool = (options.threads != 1 && tasks > 1)
        .then(|| rayon::ThreadPoolBuilder::new().num_threads(options.threads.min(tasks)).build())
        .transpose()
        .or_else(|error| invalid(format!("cannot start threads: {error}")))?;
    let threads = pool.as_ref().map_or(1, rayon::ThreadPool::current_num_threads);
    let per_report = ENTRIES_PER_REPORT.div_ceil(n * n).max(threads.min(count));
    let quiet = options.unwatched().threads(1);
    let run = |first: usize, cells: &mut [i64]| {
        let normals = &normals[first * n..][..cells.len() / n];
        // A cell's `b1` is never zero, so zeros mark the cells that are still to do.
        let in_words = is_plain(&quiet) && words::DIMENSIONS.contains(&n);
        if in_words {
            cells.chunks_exact_mut(n * n).for_each(|cell| cell[..n].fill(0));
            words::cells(normals, n, &mut Output(cells));
        }
        let all = cells.chunks_exact_mut(n * n).zip(normals.chunks_exact(n)).zip(first..);
        all.filter(|((cell, _), _)| !in_words || cell[..n].iter().all(|&x| x == 0)).try_for_each(
            |((cell, p), index)| {
                write_cell(p, cell, &quiet)
                    .map_err(|error| Error::InBatch { index, source: Box::new(error) })
            },
        )
    };
    for (part, first) in cells.chunks_mut(per_report * n * n).zip((0..).step_by(per_report)) {
        options.report("cells", first, count)?;
        let Some(pool) = &pool else {
            run(first, part)?;
            continue;
        };
        let error = pool.install(|| {
            let tasks = part.par_chunks_mut(per_task * n * n).enumerate();
            tasks.find_map_first(|(task, cells)| run(first + task * per_task, cells).err())
        });
        error.map_or(Ok(()), Err)?;
    }
    Ok(())
}

fn is_plain(options: &Options) -> bool {
    options.reduction == Reduction::Lll && options.metric.is_none() && !options.shortest
}

struct Output<'a>(&'a mut [i64]);

impl words::Sink for Output<'_> {
    fn cell<const N: usize>(&mut self, index: usize, rows: &[[f64; N]; N], sign: Sign) {
        let cell: &mut [[i64; N]] = self.0[index * N * N..][..N * N].as_chunks_mut().0;
        for (i, row) in rows.iter().enumerate() {
            let factor =
                if i == N - 2 && (sign * Sign::of_rotation(N)).is_minus() { -1.0 } else { 1.0 };
            cell[(i + 1) % N] = row.map(|x| small_integer(x * factor).into());
        }
    }
}

#[inline]
fn write_cell(p: &[i64], output: &mut [i64], options: &Options) -> Result<()> {
    if is_plain(options) {
        if let Some(cell) = p.try_into().ok().and_then(small::cell3) {
            output.copy_from_slice(cell.as_flattened());
            return Ok(());
        }
        if let Some(cell) = p.try_into().ok().and_then(small::cell2) {
            output.copy_from_slice(cell.as_flattened());
            return Ok(());
        }
    }
    let cell = cell_with(p.iter().copied(), options)?;
    let n = p.len();
    let kernel = cell
        .kernel
        .iter()
        .zip(1..)
        .flat_map(|(row, i)| row.entries().map(move |(j, x)| (i * n + j, x)));
    output.fill(0);
    cell.bezout.iter().cloned().enumerate().chain(kernel).try_for_each(|(at, x): (usize, Int)| {
        output[at] = i64::try_from(&x)
            .map_err(|_| Error::Overflow(format!("the entry {x} does not fit 64 bits")))?;
        Ok(())
    })
}
