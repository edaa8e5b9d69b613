//! Cayron's cubification: shears that lower the rhombicity `R = Σ |G_ij|`. All of it is exact.

use crate::error::Result;
use crate::numbers::integer::divide_nearest;
use crate::numbers::matrix::{
    Matrix, combine, dot, eliminate, is_zero, split_columns, subtract_multiple, subtract_row,
    width, with_identity,
};
use crate::numbers::metric::Form;
use crate::numbers::sign::{Sign, Signed};
use crate::{Int, Options};
use dashu_int::ops::Abs;

/// Pairwise division can creep along a nearly flat basis for longer than any user would wait,
/// where one hyperplanar shear would do. After this many sweeps the cycle moves on; the next
/// cycle takes the division up again.
const SWEEPS_PER_CYCLE: usize = 200;

/// Rows are taken in one at a time up to this many, and then by this fraction of those so far.
const GROWTH_DIVISOR: usize = 32;

/// Independent rows and their Gram matrix.
#[derive(Clone)]
struct Shape {
    rows: Matrix,
    gram: Matrix,
    sign: Sign,
}

/// Cubifies independent rows.
pub(crate) fn cubify(rows: Matrix, form: &Form<'_>, options: &Options) -> Result<Signed<Matrix>> {
    // On a long, skewed basis the shears soon stick far from a good one. Taking the rows in a few
    // at a time keeps each start close to a good basis; a basis that is good already may do better as it is.
    let (mut grown, mut sign) = (Matrix::new(), Sign::Plus);
    while grown.len() < rows.len() {
        let end = rows.len().min(grown.len() + 1 + grown.len() / GROWTH_DIVISOR);
        grown.extend_from_slice(&rows[grown.len()..end]);
        let shape = Shape::new(grown, form).cycle(options)?;
        (grown, sign) = (shape.rows, sign * shape.sign);
    }
    let grown = Shape { sign, ..Shape::new(grown, form) };
    let best =
        std::cmp::min_by_key(Shape::new(rows, form).cycle(options)?, grown, Shape::rhombicity);
    Ok(Signed { rows: best.rows, sign: best.sign })
}

/// Shears `vector` against fixed `rows` for as long as the rhombicity of all together falls.
pub(crate) fn shear_against(
    rows: &[Vec<Int>],
    vector: Vec<Int>,
    form: &Form<'_>,
    options: &Options,
) -> Result<Vec<Int>> {
    let (last, rows) = (rows.len(), [rows, &[vector]].concat());
    let mut shape = Shape::new(rows, form);
    shape.shear_if_better(last, &projection(&adjugate(&shape.gram, options)?, last));
    while (0..last).fold(false, |changed, j| changed | shape.simplify_pair(last, j)) {
        options.report("cubification", 0, 0)?;
    }
    Ok(shape.rows.swap_remove(last))
}

impl Shape {
    fn new(rows: Matrix, form: &Form<'_>) -> Self {
        Self { gram: form.gram(&rows), rows, sign: Sign::Plus }
    }

    /// Repeats the three steps while the rhombicity falls.
    fn cycle(mut self, options: &Options) -> Result<Self> {
        self.sort();
        loop {
            let best = self.clone();
            self.divide(options)?;
            self.simplify(options)?;
            self.shear_on_hyperplanes(options)?;
            self.sort();
            if self.rhombicity() >= best.rhombicity() {
                return Ok(best);
            }
        }
    }

    fn len(&self) -> usize {
        self.rows.len()
    }

    fn rhombicity(&self) -> Int {
        self.gram.iter().flatten().map(Abs::abs).sum()
    }

    fn sort(&mut self) {
        let mut order: Vec<usize> = (0..self.len()).collect();
        order.sort_by_key(|&i| &self.gram[i][i]);
        let reorder = |i: &usize| order.iter().map(|&j| self.gram[*i][j].clone()).collect();
        self.gram = order.iter().map(reorder).collect();
        self.rows = order.iter().map(|&i| std::mem::take(&mut self.rows[i])).collect();
        self.sign *= Sign::of_permutation(order);
    }

    /// Row `i` of the Gram matrix as it would be after `b_i −= factor · b_j`.
    fn gram_row_after(&self, i: usize, factor: &Int, j: usize) -> Vec<Int> {
        let mut row = self.gram[i].clone();
        subtract_multiple(&mut row, factor, &self.gram[j]);
        row[i] = &row[i] - factor * &row[j];
        row
    }

    /// What the rhombicity gains when row `i` of the Gram matrix becomes `row`.
    fn gain(&self, i: usize, row: &[Int]) -> Int {
        let share = |row: &[Int]| (row.iter().map(Abs::abs).sum::<Int>() << 1) - &row[i];
        share(&self.gram[i]) - share(row)
    }

    fn set_gram_row(&mut self, i: usize, row: Vec<Int>) {
        self.gram.iter_mut().zip(&row).for_each(|(other, x)| other[i] = x.clone());
        self.gram[i] = row;
    }

    /// Step 1, Lagrange's division: each vector is shortened by each one that is no longer.
    fn divide(&mut self, options: &Options) -> Result<()> {
        for _ in 0..SWEEPS_PER_CYCLE {
            let mut changed = false;
            for i in 0..self.len() {
                options.report("cubification", i, self.len())?;
                for j in i + 1..self.len() {
                    let (short, long) =
                        if self.gram[i][i] <= self.gram[j][j] { (i, j) } else { (j, i) };
                    let factor = divide_nearest(&self.gram[i][j], &self.gram[short][short]);
                    if !factor.is_zero() {
                        self.set_gram_row(long, self.gram_row_after(long, &factor, short));
                        subtract_row(&mut self.rows, long, &factor, short);
                        changed = true;
                    }
                }
            }
            self.sort();
            if !changed {
                break;
            }
        }
        Ok(())
    }

    /// Step 2, simplification: a sum or difference of two vectors replaces one of them.
    fn simplify(&mut self, options: &Options) -> Result<()> {
        for i in 0..self.len() {
            options.report("cubification", i, self.len())?;
            for j in i + 1..self.len() {
                if !self.simplify_pair(j, i) {
                    self.simplify_pair(i, j);
                }
            }
        }
        Ok(())
    }

    /// `b_i −= sign(b_i · b_j) b_j` if that lowers the rhombicity.
    fn simplify_pair(&mut self, i: usize, j: usize) -> bool {
        let sign = self.gram[i][j].signum();
        if sign.is_zero() {
            return false;
        }
        let row = self.gram_row_after(i, &sign, j);
        let better = self.gain(i, &row) > Int::ZERO;
        if better {
            self.set_gram_row(i, row);
            subtract_row(&mut self.rows, i, &sign, j);
        }
        better
    }

    /// Step 3, hyperplanar shears: each vector slides, parallel to the span of the others, to the
    /// node nearest its normal.
    fn shear_on_hyperplanes(&mut self, options: &Options) -> Result<()> {
        let mut inverse = adjugate(&self.gram, options)?;
        // Round after round, from the longest vector, until all have been tried in vain.
        let mut idle = 0;
        for i in (0..self.len()).rev().cycle() {
            options.report("cubification", idle, self.len())?;
            idle += 1;
            if idle > self.len() {
                break;
            }
            let factors = projection(&inverse, i);
            if self.shear_if_better(i, &factors) {
                idle = 0;
                // The dual basis changes by d_j += c_j d_i.
                for (j, factor) in factors.iter().enumerate().filter(|(_, c)| !c.is_zero()) {
                    subtract_row(&mut inverse, j, &-factor, i);
                    inverse.iter_mut().for_each(|row| row[j] = &row[j] + factor * &row[i]);
                }
            }
        }
        Ok(())
    }

    /// `b_i −= Σ factors[j] · b_j` if that lowers the rhombicity.
    fn shear_if_better(&mut self, i: usize, factors: &[Int]) -> bool {
        if is_zero(factors) {
            return false;
        }
        let mut row = self.gram[i].clone();
        subtract_multiple(&mut row, &Int::ONE, &combine(factors, &self.gram, self.len()));
        row[i] = &row[i] - dot(factors, &row);
        let better = self.gain(i, &row) > Int::ZERO;
        if better {
            self.set_gram_row(i, row);
            let shift = combine(factors, &self.rows, width(&self.rows));
            subtract_multiple(&mut self.rows[i], &Int::ONE, &shift);
        }
        better
    }
}

/// The rounded coordinates of vector `i`'s projection on the others: `c_j = −H_ij / H_ii`.
fn projection(inverse: &[Vec<Int>], i: usize) -> Vec<Int> {
    let mut factors: Vec<Int> =
        inverse[i].iter().map(|h| divide_nearest(&-h, &inverse[i][i])).collect();
    factors[i] = Int::ZERO;
    factors
}

/// `det · gram⁻¹` of a positive definite matrix, by fraction-free Gauss–Jordan elimination.
fn adjugate(gram: &[Vec<Int>], options: &Options) -> Result<Matrix> {
    let n = gram.len();
    let (mut rows, mut previous) = (with_identity(gram), Int::ONE);
    for k in 0..n {
        options.report("cubification", k, n)?;
        let pivot = std::mem::take(&mut rows[k]);
        for row in rows.iter_mut().filter(|row| !row.is_empty()) {
            eliminate(row, &pivot, k, &previous);
        }
        previous = pivot[k].clone();
        rows[k] = pivot;
    }
    Ok(split_columns(&mut rows, n))
}
