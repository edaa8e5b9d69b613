//! The exact determinant of a large sparse matrix: own columns are free pivots, and only the
//! rows without one need dense elimination.

use super::layout::find_own_columns;
use crate::error::Result;
use crate::numbers::matrix::{Matrix, eliminate};
use crate::numbers::sign::Sign;
use crate::{Int, Options, Row, Rows};

/// Of a matrix or its transpose, whichever has more free pivots.
pub(crate) fn determinant_either_way(matrix: &Rows, options: &Options) -> Result<Int> {
    let transposed = matrix.transposed();
    let pivots =
        |rows: &Vec<Row<'_>>| find_own_columns(rows, rows.len()).0.iter().flatten().count();
    determinant(
        &std::cmp::max_by_key(matrix.iter().collect(), transposed.iter().collect(), pivots),
        options,
    )
}

/// `rows` are square.
pub(crate) fn determinant(rows: &[Row<'_>], options: &Options) -> Result<Int> {
    let (block, sign) = without_own_columns(rows, rows.len(), options)?;
    Ok(dense_determinant(block, options)? * if sign.is_minus() { -1 } else { 1 })
}

/// What is left of the rows once each own column has been a pivot, and for a square matrix what
/// that did to the determinant.
pub(crate) fn without_own_columns(
    rows: &[Row<'_>],
    n: usize,
    options: &Options,
) -> Result<(Matrix, Sign)> {
    let own_columns = find_own_columns(rows, n).0;
    let mut is_owned = vec![false; n];
    own_columns.iter().flatten().for_each(|&column| is_owned[column] = true);
    let others: Vec<usize> = (0..n).filter(|&column| !is_owned[column]).collect();
    options.allow_dense(others.len() + rows.len() - n, others.len())?;
    let is_negative = |(row, own): (&Row<'_>, &Option<usize>)| {
        row.entries().any(|(column, x)| Some(column) == *own && x < Int::ZERO)
    };
    let negative_pivots: Vec<bool> = rows.iter().zip(&own_columns).map(is_negative).collect();

    let (mut block, mut work) = (Matrix::new(), vec![Int::ZERO; n]);
    for i in (0..rows.len()).filter(|&i| own_columns[i].is_none()) {
        options.report("determinant", block.len(), others.len())?;
        rows[i].entries().for_each(|(column, x)| work[column] = x);
        for j in (0..i).rev() {
            if let Some(own) = own_columns[j].filter(|&own| !work[own].is_zero()) {
                let factor = if negative_pivots[j] { -&work[own] } else { work[own].clone() };
                rows[j].entries().for_each(|(column, x)| work[column] -= x * &factor);
            }
        }
        block.push(others.iter().map(|&column| std::mem::take(&mut work[column])).collect());
    }
    let mut unused = others.iter().copied();
    let permutation =
        own_columns.iter().filter_map(|own| own.or_else(|| unused.next())).collect::<Vec<_>>();
    let permutation = permutation.into_iter().chain(unused).collect();
    let sign = negative_pivots
        .iter()
        .fold(Sign::of_permutation(permutation), |sign, &pivot| sign * Sign::minus_if(pivot));
    Ok((block, sign))
}

/// Bareiss's fraction-free elimination.
fn dense_determinant(mut rows: Matrix, options: &Options) -> Result<Int> {
    let (mut previous, mut sign) = (Int::ONE, 1);
    for k in 0..rows.len() {
        options.report("determinant", k, rows.len())?;
        let Some(found) = (k..rows.len()).find(|&i| !rows[i][k].is_zero()) else {
            return Ok(Int::ZERO);
        };
        if found != k {
            rows.swap(k, found);
            sign = -sign;
        }
        let pivot = std::mem::take(&mut rows[k]);
        rows[k + 1..].iter_mut().for_each(|row| eliminate(row, &pivot, k, &previous));
        previous = pivot[k].clone();
    }
    Ok(previous * sign)
}
