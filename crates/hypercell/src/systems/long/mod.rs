//! Many more vectors than coordinates: a dense head and a sparse tail, as for one equation.
//!
//! The head generates the whole lattice, and its relations fall to heights near 1: those are the
//! *low* rows. Every other vector `j` gives a *tail* row, `e_j` plus a short combination of the head.
//! Structure can leave the head some *high* rows, which go inside or after the tail.
//!
//! - `head`: chooses and reduces the head, and computes the tail rows
//! - `stairs`: orders them, and proves the LLL conditions in doubles

mod head;
mod stairs;

use super::{Analysis, Goal, Problem, Span, dense, unique};
use crate::error::{Result, invalid};
use crate::exact::{Exact, Staircase};
use crate::modular::sweep::Sweep;
use crate::numbers::integer::{ratio, scramble};
use crate::numbers::matrix::{Matrix, combine};
use crate::numbers::metric::{Form, Metric};
use crate::trace::{Rung, trace};
use crate::{Int, Options, Rows, defaults};
use head::Head;
use stairs::{SAFE_DELTA, Stairs};

/// With a shorter tail than this, or than a third of the head, the dense route is as fast.
const LEAST_TAIL: usize = 16;

/// Each failed attempt grows the head by one part in this many.
const GROWTH_DIVISOR: usize = 6;

/// For so many attempts it takes only the rows that found no place.
const FEW_ATTEMPTS: usize = 3;

/// Up to this many vectors for each of the head, the engine mends a tail that is far from an order.
const MENDED_LENGTH: usize = 4;

/// What an attempt gives, or the places in the tail that a larger head should take.
type Attempt<T> = std::result::Result<T, Vec<usize>>;

/// `None` if no head well short of all vectors carries a tail.
pub(super) fn analyse(
    problem: Problem<'_>,
    sweep: &Sweep,
    options: &Options,
) -> Result<Option<Analysis>> {
    let (n, members) = (problem.vectors.len(), head::sample(problem, sweep));
    let is_too_large = |k: usize| k + LEAST_TAIL.max(k / 3) > n;
    if is_too_large(members.len()) {
        return Ok(None);
    }
    let mut head = Head::new(problem, members, options)?;
    for attempt in 0.. {
        let (k, count) = (head.members.len(), head.members.len() / GROWTH_DIVISOR + 1);
        let others: Vec<usize> =
            (0..n).filter(|i| head.members.binary_search(i).is_err()).collect();
        // At most so many of the misfits, and any others to make up the least growth.
        let recruits = |misfits: Vec<usize>, least: usize| {
            let mut places: Vec<usize> =
                misfits.iter().copied().step_by(misfits.len() / (2 * count) + 1).collect();
            places.extend((places.len()..least).map(|i| scramble(k + i) % others.len()));
            places.sort_unstable();
            places.dedup();
            places
        };
        let tail = match head.tail(problem, &others, options)? {
            Ok(tail) => tail,
            Err(outside) => {
                let mut members = head.members;
                members.extend(recruits(outside, count).into_iter().map(|j| others[j]));
                members.sort_unstable();
                if is_too_large(members.len()) {
                    break;
                }
                head = Head::new(problem, members, options)?;
                continue;
            }
        };
        let low = head.low_count();
        // High rows cost every tail row their number squared, so a larger head is tried first.
        let stairs = match low > 0 && head.relations.len() - low <= attempt * attempt / 4 + 2 {
            true => Stairs::new(&head.relations, low, &tail, options)?,
            false => Err(Vec::new()),
        };
        let misfits = match stairs {
            Ok(stairs) => match assemble(problem, &head, &others, &stairs, options)? {
                Some(analysis) => return Ok(Some(analysis)),
                None => Vec::new(),
            },
            Err(misfits) => misfits,
        };
        let is_hopeless = n <= MENDED_LENGTH * k && !(1..count).contains(&misfits.len());
        let least = if misfits.is_empty() || attempt >= FEW_ATTEMPTS { count } else { 0 };
        let places = recruits(misfits, least);
        if is_hopeless || is_too_large(k + places.len()) {
            options.allow_dense(n, n)?;
            let all = head.with_tail_rows(&Vec::from_iter(0..others.len()), &others, &tail).1;
            return dense::conclude(problem, all, options).map(Some);
        }
        let (members, found) = head.with_tail_rows(&places, &others, &tail);
        head = Head::reduced(problem, members, found, options)?;
    }
    Ok(None)
}

/// Writes out the rows. `None` if one could not be proved, or a high row is out of place.
fn assemble(
    problem: Problem<'_>,
    head: &Head,
    others: &[usize],
    stairs: &Stairs<'_>,
    options: &Options,
) -> Result<Option<Analysis>> {
    let (n, k) = (problem.vectors.len(), head.members.len());
    let Some(mut relations) = stairs.write(&head.members, others, options)? else {
        return Ok(None);
    };
    let (mut span, mut solution, mut heights) = (problem.no_span(), None, stairs.heights.clone());
    match problem.goal {
        Goal::Relations => {}
        Goal::Span => {
            span = Span { basis: head.basis.clone(), transform: Rows::new(n) };
            head.transform
                .iter()
                .for_each(|row| span.transform.push_entries(head.members.iter().copied().zip(row)));
        }
        Goal::Target(target) => {
            solution = Some(
                unique::express(&head.basis, target, options)?
                    .map(|x| combine(&x, &head.transform, k)),
            );
        }
    }
    let late = (stairs.first_late..head.relations.len()).map(|i| head.relations.row(i).to_dense());
    let (mut late, start) =
        (Matrix::from_iter(late), solution.as_mut().and_then(|found| found.as_mut().ok()));
    let quick = start
        .as_ref()
        .filter(|_| late.is_empty())
        .and_then(|x| stairs.reduced(x, &head.members, others));
    match (start, quick) {
        (Some(x), Some(reduced)) => *x = reduced,
        (None, _) if late.is_empty() => {}
        (mut start, _) => {
            let count = late.len();
            late.extend(start.as_deref().cloned());
            let rows = late.into_iter().map(|row| head.widen(row, n)).collect();
            let Some(mut rows) = reduce_after(&relations, rows, count, &mut heights, options)?
            else {
                return Ok(None);
            };
            start.iter_mut().for_each(|x| **x = rows.pop().unwrap_or_default());
            rows.iter().for_each(|row| relations.push_dense(row));
        }
    }
    trace(Rung::Stairs);
    let is_known = heights.iter().all(|height| height.is_finite());
    Ok(Some(Analysis { relations, heights: is_known.then_some(heights), span, solution }))
}

/// Exact LLL on the first `active` rows as they are seen from above `earlier`, and size reduction of
/// all. `None` if the first is too low to follow the last of `heights`, which gains theirs.
fn reduce_after(
    earlier: &Rows,
    rows: Matrix,
    active: usize,
    heights: &mut Vec<f64>,
    options: &Options,
) -> Result<Option<Matrix>> {
    let Some(staircase) = Staircase::new(earlier.iter().collect(), earlier.width(), options)?
    else {
        return invalid("the rows are dependent");
    };
    let (steps, rank) = (staircase.steps(), staircase.gram.len());
    let with_quotient =
        |row: Vec<Int>| [staircase.quotient(row.iter().cloned().enumerate(), steps), row].concat();
    let mut rows: Matrix = rows.into_iter().map(with_quotient).collect();
    let mut passive = rows.split_off(active);
    let mut exact =
        Exact::independent(rows, Form::owning(Metric::trusted(staircase.gram.clone())), options)?;
    exact.lll(0..active, defaults::DELTA, options)?;
    let last = heights.len() - 1;
    heights.extend(
        (0..active).map(|i| ratio(exact.det(i + 1), &(exact.det(i) * &staircase.dets[steps]))),
    );
    if active > 0 {
        trace(Rung::HighRows);
        if heights[last + 1] < SAFE_DELTA * heights[last] {
            return Ok(None);
        }
    }
    passive.iter_mut().for_each(|row| drop(exact.size_reduce(row)));
    let finish = |mut row: Vec<Int>| {
        let mut row = row.split_off(rank);
        staircase.size_reduce(&mut row);
        options.report("long rows", 0, 0).map(|()| row)
    };
    exact.into_rows().into_iter().chain(passive).map(finish).collect::<Result<_>>().map(Some)
}
