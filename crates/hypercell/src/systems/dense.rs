//! All vectors at once.

use super::{Analysis, Goal, Problem, Solution, Span, unique};
use crate::engine::ladder::{Separation, finish_rows, separate};
use crate::engine::limbs::multiply;
use crate::error::Result;
use crate::exact::Staircase;
use crate::modular::{hermite, inverse::Inverse, sweep::Sweep};
use crate::numbers::integer::{bits, divide_nearest};
use crate::numbers::matrix::{Matrix, combine, is_zero};
use crate::trace::{Rung, trace};
use crate::{Int, Options, Rows, defaults};

/// The feed must outweigh the relations, so from this length, and this rank for each of them, a
/// Hermite form finds them sooner.
const LONG_RELATION_BITS: usize = 48;
const RANK_PER_RELATION: usize = 6;
const LEAST_RANK: usize = 24;

/// Up to this many coordinates, dense doubles size-reduce faster than sparse integers.
const DENSE_COORDINATES: usize = 160;

/// With a kernel this small a share of the coordinates, they do so at any length.
const DENSE_SHARE: usize = 2;

/// The engine on some of the vectors, with one more for each modulus whose multiples do not show.
/// With moduli the relations are only nearly reduced.
pub(super) fn separate_some(
    problem: Problem<'_>,
    members: &[usize],
    options: &Options,
) -> Result<Separation> {
    let m = problem.vectors.width();
    options.allow_dense(members.len(), members.len() + m)?;
    let mut rows: Matrix = members.iter().map(|&i| problem.vectors.row(i).to_dense()).collect();
    for (j, modulus) in problem.moduli.iter().enumerate().filter(|(_, modulus)| !modulus.is_zero())
    {
        rows[..members.len()]
            .iter_mut()
            .for_each(|row| row[j] = &row[j] - divide_nearest(&row[j], modulus) * modulus);
        rows.push((0..m).map(|c| if c == j { modulus.clone() } else { Int::ZERO }).collect());
    }
    let mut found = separate(&rows, defaults::DELTA, options)?;
    found
        .transform
        .iter_mut()
        .chain(&mut found.relations)
        .for_each(|row| row.truncate(members.len()));
    Ok(found)
}

pub(super) fn analyse(problem: Problem<'_>, options: &Options) -> Result<Analysis> {
    conclude(
        problem,
        separate_some(problem, &Vec::from_iter(0..problem.vectors.len()), options)?,
        options,
    )
}

/// From any basis of the lattice and of the relations.
pub(super) fn conclude(
    problem: Problem<'_>,
    found: Separation,
    options: &Options,
) -> Result<Analysis> {
    let (n, basis) =
        (problem.vectors.len(), Rows::from_matrix(&found.basis, problem.vectors.width()));
    let (mut span, mut solution) = (problem.no_span(), None);
    match problem.goal {
        Goal::Relations => {}
        Goal::Span => span = Span { basis, transform: Rows::from_matrix(&found.transform, n) },
        Goal::Target(target) => {
            solution = Some(
                unique::express(&basis, target, options)?.map(|x| combine(&x, &found.transform, n)),
            );
        }
    }
    reduce_relations(found.relations, span, solution, options)
}

pub(super) fn reduce_relations(
    mut rows: Matrix,
    span: Span,
    mut solution: Option<Solution>,
    options: &Options,
) -> Result<Analysis> {
    let count = rows.len();
    if count == 0 {
        return Ok(Analysis {
            relations: Rows::new(span.transform.width()),
            heights: Some(Vec::new()),
            span,
            solution,
        });
    }
    let start = solution.as_mut().and_then(|found| found.as_mut().ok()).filter(|x| !is_zero(x));
    rows.extend(start.as_deref().cloned());
    let mut reduced = finish_rows(&rows, count, options)?;
    let heights = reduced.close_heights();
    if let Some(x) = start {
        *x = reduced.rows.pop();
    }
    Ok(Analysis { relations: reduced.rows, heights, span, solution })
}

/// For a few long relations. With a unit column for each dependent vector the matrix is square, and
/// its Hermite form ends in the relations.
pub(super) fn by_hermite_form(
    problem: Problem<'_>,
    sweep: &Sweep,
    options: &Options,
) -> Result<Option<Analysis>> {
    let (vectors, r) = (problem.vectors, sweep.rank());
    if r == vectors.len() || r < LEAST_RANK.max(RANK_PER_RELATION * (vectors.len() - r)) {
        return Ok(None);
    }
    let others: Vec<usize> = (0..vectors.len()).filter(|i| !sweep.rows.contains(i)).collect();
    let mut rows: Matrix = vectors.iter().map(|row| row.restrict(&sweep.columns)).collect();
    let some = combine(
        &vec![Int::ONE; others.len()],
        &Vec::from_iter(others.iter().map(|&i| rows[i].clone())),
        r,
    );
    let denominator =
        Inverse::new(vectors, sweep, options)?.fractions(&[some], options)?.denominator;
    if bits(&denominator) < LONG_RELATION_BITS * others.len() {
        return Ok(None);
    }
    trace(Rung::HermiteRelations);
    for (i, row) in rows.iter_mut().enumerate() {
        row.extend(others.iter().map(|&other| Int::from(other == i)));
    }
    let inverse = Inverse::of_independent(&Rows::from_matrix(&rows, rows.len()), options)?.0;
    let mut form = hermite::hermite(&inverse, options)?;
    let relations =
        separate(&hermite::transform(&inverse, &form[r..], options)?, defaults::DELTA, options)?
            .basis;
    // The prime may have hidden some of the rank.
    if !relations.iter().all(|relation| is_zero(&vectors.combine(relation))) {
        return Ok(None);
    }
    form.truncate(r);
    let (span, mut solution) = (problem.no_span(), None);
    match problem.goal {
        Goal::Relations => {}
        Goal::Target(target) if r == vectors.width() => {
            let found = unique::express(
                &Rows::from_matrix(&Vec::from_iter(form.iter().map(|row| row[..r].to_vec())), r),
                target,
                options,
            )?;
            solution = Some(match found {
                Ok(x) => {
                    Ok(hermite::transform(&inverse, &[combine(&x, &form, rows.len())], options)?
                        .swap_remove(0))
                }
                refuted => refuted,
            });
        }
        _ => {
            let transform = hermite::transform(&inverse, &form, options)?;
            let basis = match r == vectors.width() {
                true => form.iter().map(|row| row[..r].to_vec()).collect(),
                false => multiply(&transform, &vectors.to_dense()),
            };
            return conclude(problem, Separation { basis, transform, relations }, options)
                .map(Some);
        }
    }
    reduce_relations(relations, span, solution, options).map(Some)
}

/// The same for many congruences in few unknowns, with one more vector for each modulus.
pub(super) fn by_hermite_form_modulo(
    problem: Problem<'_>,
    options: &Options,
) -> Result<Option<Analysis>> {
    let (n, mut vectors) = (problem.vectors.len(), problem.vectors.clone());
    if vectors.width() < LEAST_RANK.max(RANK_PER_RELATION * n) {
        return Ok(None);
    }
    problem
        .moduli
        .iter()
        .enumerate()
        .filter(|(_, modulus)| !modulus.is_zero())
        .for_each(|entry| vectors.push_entries([entry]));
    let sweep = Sweep::with_first_prime(&vectors, options)?;
    let extended = Problem { vectors: &vectors, moduli: &[], ..problem };
    let Some(mut found) = by_hermite_form(extended, &sweep, options)? else { return Ok(None) };
    let mut relations = found.relations.to_dense();
    relations.iter_mut().chain(found.solution.iter_mut().flatten()).for_each(|row| row.truncate(n));
    reduce_relations(relations, problem.no_span(), found.solution, options).map(Some)
}

/// Size-reduces `rows` against LLL-reduced `relations`.
pub(crate) fn size_reduce(rows: &mut Matrix, relations: &Rows, options: &Options) -> Result<()> {
    if relations.is_empty() {
        return Ok(());
    }
    if relations.width()
        <= DENSE_COORDINATES.max(DENSE_SHARE * (relations.width() - relations.len()))
    {
        let all = [relations.to_dense(), std::mem::take(rows)].concat();
        let mut reduced = finish_rows(&all, relations.len(), options)?.rows.to_dense();
        *rows = reduced.split_off(relations.len());
        // The engine may have gone on with the relations themselves.
        if reduced == all[..relations.len()] {
            return Ok(());
        }
    }
    if let Some(staircase) = Staircase::new(relations.iter().collect(), relations.width(), options)?
    {
        rows.iter_mut().for_each(|row| staircase.size_reduce(row));
    }
    Ok(())
}
