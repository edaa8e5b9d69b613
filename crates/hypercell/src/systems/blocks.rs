//! Vectors that share no coordinate have no relations together, so each block goes on alone.

use super::{Analysis, Certificate, Goal, Problem, Solution, dense};
use crate::error::Result;
use crate::modular::inverse::Inverse;
use crate::numbers::integer::scramble;
use crate::numbers::matrix::{Matrix, dot, unit_vector};
use crate::trace::{Rung, trace};
use crate::{Int, Options, Rows};
use std::cmp::Reverse;
use std::collections::BinaryHeap;

#[derive(Default, Clone)]
struct Block {
    members: Vec<usize>,
    coordinates: Vec<usize>,
}

/// The blocks, those without a vector included, and the vectors that are zero.
fn split(vectors: &Rows) -> (Vec<Block>, Vec<usize>) {
    let mut parents: Vec<usize> = (0..vectors.width()).collect();
    let root = |parents: &mut [usize], mut j: usize| {
        while parents[j] != j {
            parents[j] = parents[parents[j]];
            j = parents[j];
        }
        j
    };
    for row in vectors.iter() {
        row.columns().map(Some).reduce(|first, other| {
            let (a, b) = (root(&mut parents, first?), root(&mut parents, other?));
            parents[a.max(b)] = a.min(b);
            first
        });
    }
    let (mut blocks, mut zeros) = (vec![Block::default(); vectors.width()], Vec::new());
    (0..vectors.width()).for_each(|j| blocks[root(&mut parents, j)].coordinates.push(j));
    for (i, row) in vectors.iter().enumerate() {
        match row.columns().next() {
            Some(j) => blocks[root(&mut parents, j)].members.push(i),
            None => zeros.push(i),
        }
    }
    blocks.retain(|block| !block.coordinates.is_empty());
    (blocks, zeros)
}

pub(super) fn analyse(
    problem: Problem<'_>,
    options: &Options,
    solve: impl Fn(Problem<'_>) -> Result<Analysis>,
) -> Result<Analysis> {
    let (n, m) = (problem.vectors.len(), problem.vectors.width());
    let (blocks, zeros) = split(problem.vectors);
    if blocks.len() == 1 && zeros.is_empty() && n > 0 {
        return solve(problem);
    }
    trace(Rung::Blocks);
    let (mut span, mut solution, mut parts) =
        (problem.no_span(), Ok(vec![Int::ZERO; n]), Vec::new());
    for (done, block) in blocks.iter().enumerate() {
        options.report("blocks", done, blocks.len())?;
        let pick = |all: &[Int]| {
            Vec::from_iter(block.coordinates.iter().filter_map(|&j| all.get(j).cloned()))
        };
        let target =
            if let Goal::Target(target) = problem.goal { pick(target) } else { Vec::new() };
        if block.members.is_empty() {
            let (j, modulus) = (block.coordinates[0], problem.modulus(block.coordinates[0]));
            let is_missed =
                |b: &Int| !(if modulus.is_zero() { b.clone() } else { b % modulus }).is_zero();
            if solution.is_ok() && target.iter().any(is_missed) {
                solution = Err(Certificate::new(unit_vector(m, j), modulus.clone()));
            }
            continue;
        }
        let goal = if target.is_empty() { problem.goal } else { Goal::Target(&target) };
        let vectors = problem.vectors.select(&block.members, &block.coordinates);
        let part = solve(Problem { vectors: &vectors, moduli: &pick(problem.moduli), goal })?;
        part.span.basis.iter().for_each(|row| span.basis.push_moved(row, &block.coordinates));
        part.span.transform.iter().for_each(|row| span.transform.push_moved(row, &block.members));
        join(&mut solution, part.solution, block, m);
        if !part.relations.is_empty() {
            parts.push((block, part.relations, part.heights));
        }
    }
    let solution = matches!(problem.goal, Goal::Target(_)).then_some(solution);
    let mut relations = Rows::with_capacity(
        n,
        n,
        zeros.len() + parts.iter().map(|part| part.1.nonzeros()).sum::<usize>(),
    );
    zeros.iter().for_each(|&i| relations.push_entries([(i, &Int::ONE)]));
    // Taking the lowest next height keeps Lovász's condition. Positive doubles sort as their bits do.
    let height =
        |part: usize, row: usize| parts[part].2.as_ref().map_or(f64::MAX, |heights| heights[row]);
    let mut next: BinaryHeap<_> =
        (0..parts.len()).map(|part| Reverse((height(part, 0).to_bits(), part, 0))).collect();
    let mut heights = vec![1.0; zeros.len()];
    while let Some(Reverse((_, part, row))) = next.pop() {
        relations.push_moved(parts[part].1.row(row), &parts[part].0.members);
        heights.push(height(part, row));
        if row + 1 < parts[part].1.len() {
            next.push(Reverse((height(part, row + 1).to_bits(), part, row + 1)));
        }
    }
    let is_known = parts.iter().all(|part| part.2.is_some());
    if !is_known && parts.len() > 1 {
        options.allow_dense(relations.len(), n)?;
        return dense::reduce_relations(relations.to_dense(), span, solution, options);
    }
    Ok(Analysis { relations, heights: is_known.then_some(heights), span, solution })
}

/// One block without a solution leaves the whole without.
fn join(whole: &mut Solution, part: Option<Solution>, block: &Block, coordinates: usize) {
    match (&mut *whole, part) {
        (Ok(all), Some(Ok(x))) => block.members.iter().zip(x).for_each(|(&i, x)| all[i] = x),
        (Ok(_), Some(Err(Certificate { multipliers: own, modulus }))) => {
            let mut multipliers = vec![Int::ZERO; coordinates];
            block.coordinates.iter().zip(own).for_each(|(&j, y)| multipliers[j] = y);
            *whole = Err(Certificate { multipliers, modulus });
        }
        _ => {}
    }
}

/// Of independent rows: the product over their blocks.
pub(crate) fn gram_determinant(rows: &Rows, options: &Options) -> Result<Int> {
    let of_block = |block: &Block| {
        options.allow_dense(block.members.len(), block.coordinates.len())?;
        let dense = rows.select(&block.members, &block.coordinates).to_dense();
        let row = |a: &Vec<Int>| {
            options.report("volume", 0, 0).map(|()| dense.iter().map(|b| dot(a, b)).collect())
        };
        let gram: Matrix = dense.iter().map(row).collect::<Result<_>>()?;
        let inverse = Inverse::of_independent(&Rows::from_matrix(&gram, gram.len()), options)?.0;
        let side = (0..gram.len()).map(|i| Int::from(scramble(i) % 256)).collect();
        inverse.volume(&inverse.fractions(&[side], options)?.denominator, options)
    };
    split(rows).0.iter().filter(|block| !block.members.is_empty()).map(of_block).product()
}
