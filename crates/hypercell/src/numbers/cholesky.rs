//! Cholesky's factor of an integer matrix in fixed point, at the precision that the matrix needs.

use super::integer::bits;
use super::matrix::{Matrix, dot};
use crate::Int;
use crate::error::Result;

/// The first precision tried, in bits.
pub(crate) const LEAST_PRECISION: usize = 60;

pub(crate) enum Purpose {
    /// The diagonal is first lowered by more than all rounding errors together, so that a factor
    /// proves the matrix positive definite, with no eigenvalue lost in those errors.
    Proof,
    Factor,
}

/// Lower triangular rows `F` with `F Fᵀ` near `4^k gram`, for some `k`: each entry is off by under
/// `2^(1 − precision)` times its two diagonal entries' mean. `None` if a pivot is not positive.
pub(crate) fn cholesky(
    gram: &[Vec<Int>],
    precision: usize,
    purpose: Purpose,
    report: impl Fn(usize) -> Result<()>,
) -> Result<Option<Matrix>> {
    let n = gram.len();
    // Row and column `i` are scaled up by 2^lifts[i], which makes the diagonal even.
    let halves: Vec<usize> = (0..n).map(|i| bits(&gram[i][i]).div_ceil(2)).collect();
    let top = halves.iter().copied().max().unwrap_or(0).max(precision);
    let scaled = |i: usize, j: usize| {
        (&gram[i][j] << (2 * top - halves[i] - halves[j])) >> (2 * (top - precision))
    };
    let margin = match purpose {
        Purpose::Proof => Int::from(4 * n) << precision,
        Purpose::Factor => Int::ZERO,
    };
    let mut factor = Matrix::with_capacity(n);
    for i in 0..n {
        report(i)?;
        let mut row: Vec<Int> = Vec::with_capacity(n);
        for (j, earlier) in factor.iter().enumerate() {
            row.push((scaled(i, j) - dot(&row, earlier)) / &earlier[j]);
            if bits(&row[j]) > precision {
                return Ok(None);
            }
        }
        let square = scaled(i, i) - dot(&row, &row) - &margin;
        if square <= Int::ZERO {
            return Ok(None);
        }
        row.push(square.nth_root(2));
        factor.push(row);
    }
    let least = halves.iter().copied().min().unwrap_or(0);
    for (row, half) in factor.iter_mut().zip(halves) {
        row.iter_mut().for_each(|x| *x <<= half - least);
        row.resize(n, Int::ZERO);
    }
    Ok(Some(factor))
}

/// Bareiss's elimination: row `k` holds, from column `k` on, the minors that border the first `k`
/// rows and columns. It fails with the first leading minor that is not positive, and gives `None`
/// once one has more than these bits.
pub(crate) fn leading_minors(
    mut rows: Matrix,
    most_bits: usize,
) -> Option<std::result::Result<Matrix, usize>> {
    let mut previous = Int::ONE;
    for k in 0..rows.len() {
        let (done, later) = rows.split_at_mut(k + 1);
        let pivot = &done[k];
        if pivot[k] <= Int::ZERO {
            return Some(Err(k));
        }
        if bits(&pivot[k]) > most_bits {
            return None;
        }
        // The matrix stays symmetric, so its upper triangle is enough.
        for (row, i) in later.iter_mut().zip(k + 1..) {
            for (x, y) in
                row[i..].iter_mut().zip(&pivot[i..]).filter(|(x, y)| !(x.is_zero() && y.is_zero()))
            {
                *x = (&*x * &pivot[k] - &pivot[i] * y) / &previous;
            }
        }
        previous = pivot[k].clone();
    }
    Some(Ok(rows))
}

/// A factor as from [`cholesky`], exact but for the scale of each column, which has these bits.
pub(crate) fn factor_of_minors(minors: &[Vec<Int>], precision: usize) -> Matrix {
    let n = minors.len();
    let squares: Vec<Int> = (0..n)
        .map(|k| if k == 0 { minors[0][0].clone() } else { &minors[k][k] * &minors[k - 1][k - 1] })
        .collect();
    let unit = Int::ONE << (squares.iter().map(bits).max().unwrap_or(0) + 2 * precision);
    let scales: Vec<Int> = squares.iter().map(|square| (&unit / square).nth_root(2)).collect();
    let entry = |i: usize, k: usize| if k <= i { &minors[k][i] * &scales[k] } else { Int::ZERO };
    (0..n).map(|i| (0..n).map(|k| entry(i, k)).collect()).collect()
}
