//! The shortest vectors of a lattice or of a coset, with proof.
//!
//! Doubles choose where to look, inside a radius widened by more than their error; every length
//! is confirmed in integers. Levels whose heights dwarf the lower ones are enumerated in integers
//! too, since doubles would lose the lower levels in their rounding.

use super::bkz::bkz;
use super::enumeration::{Effort, Enumeration};
use super::sublattice::{Sublattice, leading_units};
use crate::defaults;
use crate::error::Result;
use crate::exact::{Exact, Projection};
use crate::numbers::integer::{divide_nearest, from_float, is_negative, log2, ratio};
use crate::numbers::matrix::{Matrix, is_zero, subtract_multiple};
use crate::numbers::metric::Metric;
use crate::{Int, Options, Rows};
use std::collections::BTreeSet;

/// Rows searched at most. Exact data for more would cost seconds, and a search that large ends
/// only for very short vectors; beyond it nothing is proved.
const MOST_ROWS: usize = 512;

/// From this many rows, BKZ and pruned searches come first, for a good answer early.
const HARD_ROWS: usize = 24;
const BLOCK: usize = 20;
const PRUNED_NODES: u64 = 20_000_000;

/// Bits by which a squared height may exceed a lower one and still be left to doubles.
const FLOAT_RANGE_BITS: f64 = 14.0;

/// The radius is widened by this share of itself plus the squared heights.
const SLACK: f64 = 1e-7;

pub(crate) struct Shortest {
    /// By rising length, ties in lexicographic order.
    pub vectors: Matrix,
    /// Whether no vector left out is shorter than the last one.
    pub proved: bool,
}

/// The `count` shortest vectors of `start + lattice`, or without `start` the shortest non-zero
/// one of a lattice that has one. `basis` is LLL-reduced and `start` size-reduced against it.
pub(crate) fn shortest(
    basis: &Rows,
    start: Option<&[Int]>,
    count: usize,
    metric: Option<&Metric>,
    options: &Options,
) -> Result<Shortest> {
    let first = if start.is_some() && count == 1 { leading_units(basis, metric) } else { 0 };
    let part = Sublattice::new(basis, first..basis.len().min(first + MOST_ROWS), metric);
    let origin = start.map_or_else(|| vec![Int::ZERO; basis.width()], <[Int]>::to_vec);
    let inside: Vec<Int> = part.support.iter().map(|&column| origin[column].clone()).collect();
    let is_wanted = |vector: &[Int]| start.is_some() || !is_zero(vector);
    let mut best = Best { found: BTreeSet::new(), count, ceiling: None, is_wanted: &is_wanted };
    let seed = if start.is_some() { &inside } else { &part.rows[0] };
    best.offer(part.form.squared_length(seed), seed);

    let searched =
        options.within(options.time_limit, |options| search(&part, &inside, &mut best, options))?;
    let complete = searched == Some(true);
    let whole = |(_, inside): (Int, Vec<Int>)| {
        let mut vector = origin.clone();
        part.support.iter().zip(inside).for_each(|(&column, x)| vector[column] = x);
        vector
    };
    let vectors: Matrix = best.found.into_iter().map(whole).collect();
    // No non-zero vector beats a unit vector, and a size-reduced start is zero if it can be.
    let unbeatable = count == 1
        && metric.is_none()
        && crate::numbers::matrix::dot(&vectors[0], &vectors[0]) <= Int::ONE;
    Ok(Shortest { vectors, proved: unbeatable || (complete && part.range.end == basis.len()) })
}

/// The outcome of a search for one vector.
pub(crate) enum Witness {
    Found(Vec<Int>),
    /// There is none, with proof.
    Absent,
    Unproved,
}

/// A non-zero vector of an LLL-reduced lattice that has at most this squared length and is wanted.
pub(crate) fn any_within(
    basis: &Rows,
    ceiling: Int,
    is_wanted: impl Fn(&[Int]) -> bool,
    options: &Options,
) -> Result<Witness> {
    let part = Sublattice::new(basis, 0..basis.len().min(MOST_ROWS), None);
    let whole = |inside: &[Int]| {
        let mut vector = vec![Int::ZERO; basis.width()];
        part.support.iter().zip(inside).for_each(|(&column, x)| vector[column] = x.clone());
        vector
    };
    let is_wanted = |inside: &[Int]| !is_zero(inside) && is_wanted(&whole(inside));
    let mut best =
        Best { found: BTreeSet::new(), count: 1, ceiling: Some(ceiling), is_wanted: &is_wanted };
    let complete = search(&part, &vec![Int::ZERO; part.support.len()], &mut best, options)?;
    Ok(match best.found.first() {
        Some((_, inside)) => Witness::Found(whole(inside)),
        None if complete && basis.len() <= MOST_ROWS => Witness::Absent,
        None => Witness::Unproved,
    })
}

/// The shortest vectors seen, with their squared lengths.
struct Best<'a> {
    found: BTreeSet<(Int, Vec<Int>)>,
    count: usize,
    /// The largest squared length wanted.
    ceiling: Option<Int>,
    is_wanted: &'a dyn Fn(&[Int]) -> bool,
}

impl Best<'_> {
    /// The largest squared length still of use. Lengths are integers, so ties are pruned.
    fn bound(&self) -> Option<Int> {
        self.found
            .last()
            .filter(|_| self.found.len() == self.count)
            .map(|(square, _)| square - Int::ONE)
            .or_else(|| self.ceiling.clone())
    }

    fn offer(&mut self, square: Int, vector: &[Int]) {
        if self.bound().is_none_or(|bound| square <= bound) && (self.is_wanted)(vector) {
            self.found.insert((square, vector.to_vec()));
            if self.found.len() > self.count {
                self.found.pop_last();
            }
        }
    }
}

/// Returns whether the search was complete and its slack sufficient.
fn search(
    part: &Sublattice<'_>,
    start: &[Int],
    best: &mut Best,
    options: &Options,
) -> Result<bool> {
    let mut rows = part.rows.clone();
    let (n, hard) = (rows.len(), rows.len() >= HARD_ROWS);
    if hard {
        bkz(&mut rows, &part.form, BLOCK, options)?;
    }
    let mut exact = Exact::independent(rows, part.form.clone(), options)?;
    exact.lll(0..n, defaults::DELTA, options)?;
    let mut least = f64::INFINITY;
    let within_range = |&i: &usize| {
        let log_height = log2(exact.det(i + 1)) - log2(exact.det(i));
        least = least.min(log_height);
        log_height <= least + FLOAT_RANGE_BITS
    };
    let lattice = Enumeration::from_exact(&exact, (0..n).take_while(within_range).count());
    let mut tree =
        Tree { exact: &exact, lattice, best, options, effort: Effort::Complete, sound: true };
    let pruned = hard.then_some(Effort::Pruned(PRUNED_NODES));
    for effort in pruned.into_iter().chain([Effort::Complete]) {
        tree.effort = effort;
        let Projection { lambda, remainder } = exact.project(start);
        tree.descend(n, start.to_vec(), lambda, &remainder)?;
    }
    Ok(tree.sound)
}

struct Tree<'a, 'b> {
    exact: &'a Exact<'a>,
    /// The lower levels.
    lattice: Enumeration,
    best: &'a mut Best<'b>,
    options: &'a Options,
    effort: Effort,
    sound: bool,
}

impl Tree<'_, '_> {
    /// Searches `vector` plus the span of the first `levels` rows. `spent` is its squared distance
    /// from that span, times the rows' Gram determinant.
    fn descend(
        &mut self,
        levels: usize,
        vector: Vec<Int>,
        lambda: Vec<Int>,
        spent: &Int,
    ) -> Result<()> {
        if levels == self.lattice.heights().len() {
            return self.search_floats(vector, lambda, spent);
        }
        let j = levels - 1;
        let (det, next_det) = (self.exact.det(levels), self.exact.det(j));
        let nearest = divide_nearest(&lambda[j], det);
        let toward = if is_negative(&(&lambda[j] - &nearest * det)) { -1 } else { 1 };
        // 0, +1, −1, +2, … from the nearest integer: the distance never falls.
        for step in 0_i64.. {
            self.options.report("searching", 0, 0)?;
            let factor = &nearest + toward * if step % 2 == 1 { (step + 1) / 2 } else { -step / 2 };
            let (mut vector, mut lambda) = (vector.clone(), lambda.clone());
            self.exact.subtract_from_lambda(&mut lambda, &factor, j);
            let spent = (spent * next_det + &lambda[j] * &lambda[j]) / det;
            if self.best.bound().is_some_and(|bound| spent > bound * next_det) {
                break;
            }
            subtract_multiple(&mut vector, &factor, &self.exact.rows()[j]);
            self.descend(j, vector, lambda, &spent)?;
        }
        Ok(())
    }

    fn search_floats(
        &mut self,
        mut vector: Vec<Int>,
        mut lambda: Vec<Int>,
        spent: &Int,
    ) -> Result<()> {
        let (exact, levels) = (self.exact, self.lattice.heights().len());
        if levels == 0 {
            return Ok(());
        }
        // Rounding off exactly first keeps the target, and so the errors, small.
        for j in (0..levels).rev() {
            let factor = divide_nearest(&lambda[j], exact.det(j + 1));
            exact.subtract_from_lambda(&mut lambda, &factor, j);
            subtract_multiple(&mut vector, &factor, &exact.rows()[j]);
        }
        let target: Vec<f64> = (0..levels).map(|j| ratio(&lambda[j], exact.det(j + 1))).collect();
        let heights: f64 = self.lattice.heights().iter().sum();
        let unit = exact.det(levels) * exact.det(1);
        let radius = |best: &Best| {
            let left = best
                .bound()
                .map_or(f64::MAX, |bound| ratio(&(bound * exact.det(levels) - spent), &unit));
            left.min(1e300) * (1.0 + SLACK.copysign(left)) + SLACK * heights
        };
        let best = &mut *self.best;
        let largest = self.lattice.search(
            Some(&target),
            radius(best),
            self.effort,
            self.options,
            |x, _| {
                let mut point = vector.clone();
                x.iter()
                    .zip(exact.rows())
                    .for_each(|(&x, row)| subtract_multiple(&mut point, &from_float(x), row));
                best.offer(exact.form().squared_length(&point), &point);
                radius(best)
            },
        )?;
        // A centre errs by at most e, so a squared distance by under 2e (radius + Σ heights).
        let centre_error =
            (levels + 16) as f64 * f64::EPSILON * (1.0 + (levels - 1) as f64 * largest);
        self.sound &= 2.0 * centre_error < SLACK;
        Ok(())
    }
}
