//! Gram–Schmidt data and LLL in integers alone (de Weger's fraction-free form): the last rung,
//! which cannot overflow or lose precision.

use crate::error::{Result, invalid};
use crate::numbers::integer::{divide_nearest, from_float, ratio};
use crate::numbers::matrix::{Matrix, dot, subtract_multiple, subtract_row};
use crate::numbers::metric::Form;
use crate::numbers::sign::Sign;
use crate::{Int, Options};
use std::ops::Range;

/// δ is rounded up to a multiple of 2^-DELTA_BITS, which only strengthens the promise.
const DELTA_BITS: usize = 32;

/// Independent rows with their exact Gram–Schmidt coefficients.
///
/// `dets[i]` is the Gram determinant of the first `i` rows, so `|b*_i|² = dets[i+1] / dets[i]`,
/// and `μ_ij = lambda[i][j] / dets[j+1]`.
#[derive(Clone)]
pub(crate) struct Exact<'a> {
    rows: Matrix,
    form: Form<'a>,
    lambda: Matrix,
    dets: Vec<Int>,
    /// The determinant of the row operations so far.
    pub sign: Sign,
}

/// A vector in the Gram–Schmidt frame of an [`Exact`].
pub(crate) struct Projection {
    /// `μ_j · dets[j+1]` for each row.
    pub lambda: Vec<Int>,
    /// The squared distance from the rows' span, times their Gram determinant.
    pub remainder: Int,
}

impl<'a> Exact<'a> {
    pub fn empty(form: Form<'a>) -> Self {
        Self { rows: Vec::new(), form, lambda: Vec::new(), dets: vec![Int::ONE], sign: Sign::Plus }
    }

    /// `None` when the rows are dependent.
    pub fn new(rows: Matrix, form: Form<'a>, options: &Options) -> Result<Option<Self>> {
        let (mut exact, count) = (Self::empty(form), rows.len());
        for row in rows {
            options.report("exact arithmetic", exact.len(), count)?;
            if exact.push(row).is_err() {
                return Ok(None);
            }
        }
        Ok(Some(exact))
    }

    /// For rows that are independent by construction.
    pub fn independent(rows: Matrix, form: Form<'a>, options: &Options) -> Result<Self> {
        Self::new(rows, form, options)?.map_or_else(|| invalid("the rows are dependent"), Ok)
    }

    /// Appends a row, or hands it back if it depends on the others.
    pub fn push(&mut self, row: Vec<Int>) -> std::result::Result<(), Vec<Int>> {
        let Projection { lambda, remainder } = self.project(&row);
        if remainder <= Int::ZERO {
            return Err(row);
        }
        self.rows.push(row);
        self.lambda.push(lambda);
        self.dets.push(remainder);
        Ok(())
    }

    /// Keeps the first `count` rows.
    pub fn truncate(&mut self, count: usize) {
        self.rows.truncate(count);
        self.lambda.truncate(count);
        self.dets.truncate(count + 1);
    }

    pub fn project(&self, vector: &[Int]) -> Projection {
        let dual = self.form.dual(vector);
        let mut lambda: Vec<Int> = Vec::with_capacity(self.len());
        for (row, row_lambda) in self.rows.iter().zip(&self.lambda) {
            let product = dot(&dual, self.form.measured(row));
            lambda.push(self.eliminate(product, &lambda, row_lambda));
        }
        let remainder = self.eliminate(dot(&dual, self.form.measured(vector)), &lambda, &lambda);
        Projection { lambda, remainder }
    }

    /// Turns the inner product of two vectors into that of their parts orthogonal to the first
    /// `a.len()` rows, times those rows' Gram determinant. `a` and `b` are the vectors' lambdas.
    pub fn eliminate(&self, mut product: Int, a: &[Int], b: &[Int]) -> Int {
        for (k, (x, y)) in a.iter().zip(b).enumerate() {
            if !product.is_zero() || !(x.is_zero() || y.is_zero()) {
                product = (product * &self.dets[k + 1] - x * y) / &self.dets[k];
            }
        }
        product
    }

    pub fn len(&self) -> usize {
        self.rows.len()
    }

    pub fn rows(&self) -> &[Vec<Int>] {
        &self.rows
    }

    pub fn into_rows(self) -> Matrix {
        self.rows
    }

    pub fn form(&self) -> &Form<'a> {
        &self.form
    }

    /// The Gram determinant of the first `count` rows.
    pub fn det(&self, count: usize) -> &Int {
        &self.dets[count]
    }

    pub fn lambda(&self, i: usize, j: usize) -> &Int {
        &self.lambda[i][j]
    }

    pub fn lambdas(&self, i: usize) -> &[Int] {
        &self.lambda[i]
    }

    /// `|b*_i|²`, rounded.
    pub fn squared_height(&self, i: usize) -> f64 {
        ratio(&self.dets[i + 1], &self.dets[i])
    }

    /// Updates a vector's lambdas for the subtraction of `factor` times row `j`.
    pub fn subtract_from_lambda(&self, lambda: &mut [Int], factor: &Int, j: usize) {
        lambda[j] -= factor * &self.dets[j + 1];
        subtract_multiple(lambda, factor, &self.lambda[j]);
    }

    /// Babai's nearest plane: subtracts rows from `vector` until every `|μ| ≤ 1/2`, and returns
    /// the multiple taken of each row.
    pub fn size_reduce(&self, vector: &mut [Int]) -> Vec<Int> {
        let mut lambda = self.project(vector).lambda;
        let mut factors = vec![Int::ZERO; self.len()];
        for j in (0..self.len()).rev() {
            factors[j] = divide_nearest(&lambda[j], &self.dets[j + 1]);
            self.subtract_from_lambda(&mut lambda, &factors[j], j);
            subtract_multiple(vector, &factors[j], &self.rows[j]);
        }
        factors
    }

    /// LLL on the rows of `block`, which are also size-reduced against the rows before it.
    pub fn lll(&mut self, block: Range<usize>, delta: f64, options: &Options) -> Result<()> {
        let delta = from_float((delta * (1_u64 << DELTA_BITS) as f64).ceil());
        let mut k = block.start;
        while k < block.end {
            options.report("exact LLL", k, block.end)?;
            if k > block.start {
                self.reduce_pair(k, k - 1);
                let lambda = &self.lambda[k][k - 1];
                let swapped = &self.dets[k + 1] * &self.dets[k - 1] + lambda * lambda;
                if (&swapped << DELTA_BITS) < &delta * &self.dets[k] * &self.dets[k] {
                    self.swap(k, swapped / &self.dets[k]);
                    k -= 1;
                    continue;
                }
            }
            (0..k).rev().for_each(|j| self.reduce_pair(k, j));
            k += 1;
        }
        Ok(())
    }

    fn reduce_pair(&mut self, k: usize, j: usize) {
        let factor = divide_nearest(&self.lambda[k][j], &self.dets[j + 1]);
        if !factor.is_zero() {
            self.lambda[k][j] -= &factor * &self.dets[j + 1];
            subtract_row(&mut self.lambda, k, &factor, j);
            subtract_row(&mut self.rows, k, &factor, j);
        }
    }

    /// Exchanges rows `k − 1` and `k`, after which the first `k` rows have determinant `new_det`.
    fn swap(&mut self, k: usize, new_det: Int) {
        self.rows.swap(k - 1, k);
        self.sign = -self.sign;
        let pivot = self.lambda[k].remove(k - 1);
        self.lambda.swap(k - 1, k);
        for later in &mut self.lambda[k + 1..] {
            let old = std::mem::take(&mut later[k]);
            later[k] = (&self.dets[k + 1] * &later[k - 1] - &pivot * &old) / &self.dets[k];
            later[k - 1] = (&new_det * old + &pivot * &later[k]) / &self.dets[k + 1];
        }
        self.lambda[k].push(pivot);
        self.dets[k] = new_det;
    }
}
