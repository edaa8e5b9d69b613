//! Dense integer vectors and matrices, as plain nested vectors.

use crate::Int;
use crate::error::{Result, invalid};
use dashu_int::Word;

pub(crate) type Matrix = Vec<Vec<Int>>;

pub(crate) fn collect_vector(values: impl IntoIterator<Item: Into<Int>>) -> Result<Vec<Int>> {
    let vector: Vec<Int> = values.into_iter().map(Into::into).collect();
    if vector.is_empty() {
        return invalid("the vector is empty: give at least one integer");
    }
    Ok(vector)
}

/// Collects rows and refuses ragged ones.
pub(crate) fn collect_matrix(
    rows: impl IntoIterator<Item: IntoIterator<Item: Into<Int>>>,
) -> Result<Matrix> {
    let rows: Matrix =
        rows.into_iter().map(|row| row.into_iter().map(Into::into).collect()).collect();
    match rows.iter().position(|row| row.len() != rows[0].len()) {
        Some(i) => invalid(format!(
            "row {} has {} entries, but row 1 has {}",
            i + 1,
            rows[i].len(),
            rows[0].len()
        )),
        None => Ok(rows),
    }
}

pub(crate) fn width(rows: &[Vec<Int>]) -> usize {
    rows.first().map_or(0, Vec::len)
}

pub(crate) fn is_zero(vector: &[Int]) -> bool {
    vector.iter().all(Int::is_zero)
}

pub(crate) fn dot(a: &[Int], b: &[Int]) -> Int {
    /// Products of up to so many words are added up by columns, with no carries and no allocation.
    const SHORT: usize = 8;
    let (mut sum, mut columns, mut used) = (Int::ZERO, [0_i128; SHORT], 0);
    for (x, y) in a.iter().zip(b) {
        let ((x_sign, xs), (y_sign, ys)) = (x.as_sign_words(), y.as_sign_words());
        if xs.is_empty() || ys.is_empty() {
            continue;
        }
        if xs.len() + ys.len() > SHORT {
            sum += x * y;
            continue;
        }
        let flip = -i128::from(x_sign != y_sign);
        used = used.max(xs.len() + ys.len());
        for (i, &x) in xs.iter().enumerate() {
            for (j, &y) in ys.iter().enumerate() {
                let product = u128::from(x) * u128::from(y);
                columns[i + j] += (i128::from(product as Word) ^ flip) - flip;
                columns[i + j + 1] += ((product >> Word::BITS) as i128 ^ flip) - flip;
            }
        }
    }
    sum + columns[..used]
        .iter()
        .rfold(Int::ZERO, |high, &column| (high << Word::BITS as usize) + column)
}

/// `target -= factor · source`
pub(crate) fn subtract_multiple(target: &mut [Int], factor: &Int, source: &[Int]) {
    if factor.is_zero() {
        return;
    }
    for (x, y) in target.iter_mut().zip(source) {
        if !y.is_zero() {
            *x -= factor * y;
        }
    }
}

/// `rows[target] -= factor · rows[source]`, over the entries that both rows have.
pub(crate) fn subtract_row(rows: &mut [Vec<Int>], target: usize, factor: &Int, source: usize) {
    let mut row = std::mem::take(&mut rows[target]);
    subtract_multiple(&mut row, factor, &rows[source]);
    rows[target] = row;
}

/// One step of Bareiss's elimination: clears column `k` of `row`, where `previous` was the pivot
/// of the step before and divides exactly.
pub(crate) fn eliminate(row: &mut [Int], pivot: &[Int], k: usize, previous: &Int) {
    let factor = std::mem::take(&mut row[k]);
    for (x, y) in row.iter_mut().zip(pivot).skip(k + 1) {
        if !(x.is_zero() && y.is_zero()) {
            *x = (&*x * &pivot[k] - &factor * y) / previous;
        }
    }
}

pub(crate) fn negate(vector: &mut [Int]) {
    for x in vector {
        *x = -std::mem::take(x);
    }
}

/// `Σ coefficients[i] · rows[i]`, a vector of `width` entries.
pub(crate) fn combine(coefficients: &[Int], rows: &[Vec<Int>], width: usize) -> Vec<Int> {
    let mut sum = vec![Int::ZERO; width];
    for (coefficient, row) in coefficients.iter().zip(rows) {
        subtract_multiple(&mut sum, &-coefficient, row);
    }
    sum
}

pub(crate) fn unit_vector(length: usize, index: usize) -> Vec<Int> {
    (0..length).map(|i| Int::from(u8::from(i == index))).collect()
}

/// `[rows | I]`: row operations on it record their own transform.
pub(crate) fn with_identity(rows: &[Vec<Int>]) -> Matrix {
    let extend = |(i, row): (usize, &Vec<Int>)| [&row[..], &unit_vector(rows.len(), i)].concat();
    rows.iter().enumerate().map(extend).collect()
}

/// Removes and returns the columns from `at` on.
pub(crate) fn split_columns(rows: &mut [Vec<Int>], at: usize) -> Matrix {
    rows.iter_mut().map(|row| row.split_off(at)).collect()
}

pub(crate) fn transpose(rows: &[Vec<Int>], width: usize) -> Matrix {
    (0..width).map(|j| rows.iter().map(|row| row[j].clone()).collect()).collect()
}
