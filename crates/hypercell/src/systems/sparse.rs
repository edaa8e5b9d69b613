//! Elimination on pivots ±1 with little fill. It is unimodular, so what is left has the same
//! relations, and those that it finds on the way are short.

use super::{Analysis, Certificate, Goal, Problem, dense};
use crate::error::Result;
use crate::numbers::integer::{bits, max_bits};
use crate::numbers::matrix::{Matrix, unit_vector};
use crate::trace::{Rung, trace};
use crate::{Int, Options, Rows};
use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet, BinaryHeap};

const LEAST_COORDINATES: usize = 32;

/// Under one entry in this many is filled.
const LEAST_SPARSITY: usize = 12;

/// With fewer coordinates than this and far more vectors, a head and a tail are faster.
const MANY_COORDINATES: usize = 400;

/// A pivot has at most this many entries, and none of more bits.
const LONGEST_PIVOT: usize = 48;
const PIVOT_BITS: usize = 16;

type Vector = BTreeMap<usize, Int>;

struct Pivot {
    member: usize,
    coordinate: usize,
    /// The vector as it then was.
    vector: Vector,
    /// The vectors that lost a multiple of it.
    multiples: Vec<(usize, Int)>,
}

pub(super) fn suits(problem: Problem<'_>) -> bool {
    let (n, m) = (problem.vectors.len(), problem.vectors.width());
    !problem.has_moduli()
        && m >= LEAST_COORDINATES
        && problem.vectors.nonzeros() * LEAST_SPARSITY <= n * m
        && (m >= MANY_COORDINATES || n <= 2 * m)
}

/// Takes the pivots out of `vectors`, which leaves those empty.
fn eliminate(vectors: &mut [Vector], width: usize, options: &Options) -> Result<Vec<Pivot>> {
    let mut users = vec![BTreeSet::new(); width];
    for (i, vector) in vectors.iter().enumerate() {
        vector.keys().for_each(|&j| _ = users[j].insert(i));
    }
    let mut queue: BinaryHeap<_> =
        vectors.iter().enumerate().map(|(i, vector)| Reverse((vector.len(), i))).collect();
    let mut pivots = Vec::new();
    while let Some(Reverse((length @ ..=LONGEST_PIVOT, member))) = queue.pop() {
        let vector = &vectors[member];
        let units = vector.iter().filter(|(_, x)| bits(x) == 1);
        let Some(coordinate) = units.map(|(&j, _)| j).min_by_key(|&j| users[j].len()) else {
            continue;
        };
        if length != vector.len() || max_bits(vector.values()) > PIVOT_BITS {
            continue;
        }
        options.report("elimination", pivots.len(), width)?;
        let vector = std::mem::take(&mut vectors[member]);
        vector.keys().for_each(|&j| _ = users[j].remove(&member));
        let mut multiples = Vec::new();
        for i in std::mem::take(&mut users[coordinate]) {
            let factor = &vectors[i][&coordinate] * &vector[&coordinate];
            for (&j, x) in &vector {
                let entry = vectors[i].entry(j).or_default();
                *entry -= x * &factor;
                if entry.is_zero() {
                    vectors[i].remove(&j);
                    users[j].remove(&i);
                } else {
                    users[j].insert(i);
                }
            }
            queue.push(Reverse((vectors[i].len(), i)));
            multiples.push((i, factor));
        }
        pivots.push(Pivot { member, coordinate, vector, multiples });
    }
    Ok(pivots)
}

/// From a combination of the vectors as they ended to one of those given.
fn substitute(pivots: &[Pivot], mut x: Vec<Int>) -> Vec<Int> {
    for pivot in pivots.iter().rev() {
        let used = pivot.multiples.iter().filter(|(i, _)| !x[*i].is_zero());
        let taken: Int = used.map(|(i, factor)| &x[*i] * factor).sum();
        x[pivot.member] -= taken;
    }
    x
}

/// `solve` takes what is left.
pub(super) fn analyse(
    problem: Problem<'_>,
    options: &Options,
    solve: impl Fn(Problem<'_>) -> Result<Analysis>,
) -> Result<Analysis> {
    let (n, m) = (problem.vectors.len(), problem.vectors.width());
    let mut vectors: Vec<Vector> =
        problem.vectors.iter().map(|row| row.entries().collect()).collect();
    let pivots = eliminate(&mut vectors, m, options)?;
    if pivots.is_empty() {
        return solve(problem);
    }
    trace(Rung::SparseElimination);
    let mut is_left = vec![true; n];
    pivots.iter().for_each(|pivot| is_left[pivot.member] = false);
    let (members, mut left) = (Vec::from_iter((0..n).filter(|&i| is_left[i])), Rows::new(m));
    members.iter().for_each(|&i| left.push_entries(vectors[i].iter().map(|(&j, x)| (j, x))));

    let (mut start, mut target) = (vec![Int::ZERO; n], Vec::new());
    if let Goal::Target(given) = problem.goal {
        target = given.to_vec();
        for pivot in &pivots {
            let factor = &target[pivot.coordinate] * &pivot.vector[&pivot.coordinate];
            pivot.vector.iter().for_each(|(&j, x)| target[j] -= x * &factor);
            start[pivot.member] = factor;
        }
    }
    let goal = if target.is_empty() { problem.goal } else { Goal::Target(&target) };
    let rest = solve(Problem { vectors: &left, goal, ..problem })?;
    let whole = |mut x: Vec<Int>, part: Vec<Int>| {
        members.iter().zip(part).for_each(|(&i, entry)| x[i] = entry);
        options.report("substitution", 0, 0).map(|()| substitute(&pivots, x))
    };
    let mut span = problem.no_span();
    if let Goal::Span = problem.goal {
        for pivot in &pivots {
            span.basis.push_entries(pivot.vector.iter().map(|(&j, x)| (j, x)));
            span.transform.push_dense(&whole(unit_vector(n, pivot.member), Vec::new())?);
        }
        for (vector, combination) in rest.span.basis.iter().zip(rest.span.transform.iter()) {
            span.basis.push_row(vector);
            span.transform.push_dense(&whole(vec![Int::ZERO; n], combination.to_dense())?);
        }
    }
    let solution = match rest.solution {
        Some(Ok(part)) => Some(Ok(whole(start, part)?)),
        Some(Err(certificate)) => Some(Err(extend(certificate, &pivots))),
        None => None,
    };
    options.allow_dense(rest.relations.len(), n)?;
    let relations = rest.relations.iter().map(|row| whole(vec![Int::ZERO; n], row.to_dense()));
    dense::reduce_relations(relations.collect::<Result<Matrix>>()?, span, solution, options)
}

/// Gives each pivot's coordinate the multiplier that cancels the pivot.
fn extend(Certificate { mut multipliers, modulus }: Certificate, pivots: &[Pivot]) -> Certificate {
    for Pivot { coordinate, vector, .. } in pivots.iter().rev() {
        let value: Int = vector.iter().map(|(&j, x)| x * &multipliers[j]).sum();
        multipliers[*coordinate] -= value * &vector[coordinate];
    }
    Certificate::new(multipliers, modulus)
}
