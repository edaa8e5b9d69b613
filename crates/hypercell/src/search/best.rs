//! The `best` reduction: BKZ on the leading rows, then a closest-vector search for each row.
//! Its effort is counted in nodes, so its result never depends on the clock.

use super::bkz::bkz;
use super::enumeration::{Effort, Enumeration};
use super::sublattice::{Sublattice, leading_units};
use crate::defaults;
use crate::error::Result;
use crate::exact::Exact;
use crate::numbers::integer::{from_float, ratio};
use crate::numbers::matrix::{Matrix, subtract_multiple};
use crate::numbers::metric::{Form, Metric};
use crate::numbers::parts::Parts;
use crate::numbers::sign::Signed;
use crate::{Int, Options, Rows};

const BLOCK: usize = 20;

/// Rows of a cell that take part in BKZ; past them the heights of a usual cell are flat.
const LEADING_ROWS: usize = 128;

/// Nodes shared among all rows, and the least and most that one row gets.
const TOTAL_NODES: u64 = 12_000_000;
const ROW_NODES: std::ops::RangeInclusive<u64> = 1_000..=40_000;

/// Up to this many rows, each is also shortened against all the others.
const MUTUAL_ROWS: usize = 24;

/// Rows within this factor of the least squared height are too many choices for too little gain,
/// so the searches stop short of them.
const FLAT_FACTOR: f64 = 1.1;

/// Rows to search in however flat their heights are; so few are cheap.
const LEAST_SEARCH_ROWS: usize = 24;

/// Searches a fixed lattice for the points closest to given vectors.
struct Shortener<'a> {
    exact: Exact<'a>,
    lattice: Enumeration,
    nodes: u64,
}

impl<'a> Shortener<'a> {
    fn new(mut exact: Exact<'a>, nodes: u64) -> Self {
        let heights: Vec<f64> = (0..exact.len()).map(|i| exact.squared_height(i)).collect();
        let least = heights.iter().fold(f64::INFINITY, |a, &b| a.min(b));
        let falling = heights.iter().position(|&height| height <= FLAT_FACTOR * least).unwrap_or(0);
        let count = (falling + 1).max(LEAST_SEARCH_ROWS).min(exact.len());
        exact.truncate(count);
        Self { lattice: Enumeration::from_exact(&exact, count), exact, nodes }
    }

    /// Subtracts a combination of the first `count` rows from `vector` if that shortens it.
    fn shorten(&self, vector: &mut Vec<Int>, count: usize, options: &Options) -> Result<bool> {
        let count = count.min(self.lattice.heights().len());
        let lambda = self.exact.project(vector).lambda;
        let target: Vec<f64> =
            (0..count).map(|j| ratio(&lambda[j], self.exact.det(j + 1))).collect();
        let radius = target.iter().zip(self.lattice.heights()).map(|(mu, d)| mu * mu * d).sum();
        let mut closest = Vec::new();
        self.lattice.search(
            Some(&target),
            radius,
            Effort::Pruned(self.nodes),
            options,
            |x, square| {
                closest = x.to_vec();
                square * (1.0 - 1e-9)
            },
        )?;
        let mut candidate = vector.clone();
        for (&x, row) in closest.iter().zip(self.exact.rows()) {
            subtract_multiple(&mut candidate, &from_float(x), row);
        }
        let form = self.exact.form();
        let shorter = form.squared_length(&candidate) < form.squared_length(vector);
        if shorter {
            *vector = candidate;
        }
        Ok(shorter)
    }
}

fn nodes_per_row(rows: usize) -> u64 {
    (TOTAL_NODES / rows.max(1) as u64).clamp(*ROW_NODES.start(), *ROW_NODES.end())
}

/// Deepens LLL-reduced rows. Returns them, and the lattice to shorten further vectors with.
fn deepen<'a>(
    mut rows: Matrix,
    form: &Form<'a>,
    nodes: u64,
    options: &Options,
) -> Result<(Signed<Matrix>, Shortener<'a>)> {
    let sign = bkz(&mut rows, form, BLOCK, options)?;
    let shortener = Shortener::new(Exact::independent(rows.clone(), form.clone(), options)?, nodes);
    let count = rows.len();
    for (i, row) in rows.iter_mut().enumerate() {
        options.report("shortening", i, count)?;
        shortener.shorten(row, i, options)?;
    }
    let mut changed = (2..=MUTUAL_ROWS).contains(&count);
    // The sum of squares falls at every change, so this ends.
    while std::mem::take(&mut changed) {
        for i in (0..count).rev() {
            let mut others =
                Exact::independent([&rows[..i], &rows[i + 1..]].concat(), form.clone(), options)?;
            others.lll(0..count - 1, defaults::DELTA, options)?;
            changed |= Shortener::new(others, nodes).shorten(&mut rows[i], count - 1, options)?;
        }
    }
    Ok((Signed { rows, sign }, shortener))
}

/// A basis of the same lattice as LLL-reduced `rows`, with a sum of squares no larger.
pub(crate) fn best_basis(rows: Matrix, form: &Form<'_>, options: &Options) -> Result<Matrix> {
    let deeper = deepen(rows.clone(), form, nodes_per_row(rows.len()), options)?.0.rows;
    let sum = |rows: &Matrix| rows.iter().map(|row| form.squared_length(row)).sum::<Int>();
    Ok(if sum(&deeper) < sum(&rows) { deeper } else { rows })
}

/// A cell on the same plane as the LLL-reduced `cell`, with a sum of squares no larger.
pub(crate) fn best_cell(cell: Parts, metric: Option<&Metric>, options: &Options) -> Result<Parts> {
    let old = &cell.kernel;
    let units = leading_units(old, metric);
    let leading = Sublattice::new(old, units..old.len().min(units + LEADING_ROWS), metric);
    let nodes = nodes_per_row(old.len() - units);
    let (Signed { rows, sign }, shortener) =
        deepen(leading.rows.clone(), &leading.form, nodes, options)?;

    let square = |row: &Vec<Int>| leading.form.squared_length(row);
    let mut gain =
        leading.rows.iter().map(square).sum::<Int>() - rows.iter().map(square).sum::<Int>();
    let mut shorten = |mut inside: Vec<Int>| {
        gain += square(&inside);
        let mut rounded = inside.clone();
        shortener.exact.size_reduce(&mut rounded);
        shortener.shorten(&mut rounded, usize::MAX, options)?;
        inside = std::cmp::min_by_key(inside, rounded, square);
        gain -= square(&inside);
        Ok(inside)
    };
    let mut kernel = Rows::with_capacity(old.width(), old.len(), old.nonzeros());
    old.iter().take(units).for_each(|row| kernel.push_row(row));
    rows.iter().for_each(|row| kernel.push_entries(leading.support.iter().copied().zip(row)));
    for row in old.iter().skip(leading.range.end) {
        options.report("shortening", kernel.len(), old.len())?;
        leading.push_replaced(&mut kernel, row, shorten(row.restrict(&leading.support))?);
    }
    let mut bezout = cell.bezout.clone();
    let inside = shorten(leading.support.iter().map(|&column| bezout[column].clone()).collect())?;
    leading.support.iter().zip(inside).for_each(|(&column, x)| bezout[column] = x);
    let deeper = Parts { bezout, kernel, sign: cell.sign * sign };
    Ok(if gain > Int::ZERO { deeper } else { cell })
}
