//! A metric as a change of coordinates.

use crate::error::Result;
use crate::exact::Exact;
use crate::numbers::integer::bits;
use crate::numbers::matrix::{Matrix, combine, unit_vector};
use crate::numbers::metric::{Form, Metric};
use crate::{Int, Options};

/// The rows' measured parts, mapped so that the form's metric becomes nearly Euclidean.
pub(crate) fn embed(rows: &[Vec<Int>], form: &Form<'_>, options: &Options) -> Result<Matrix> {
    let Some(metric) = &form.metric else {
        return Ok(rows.iter().map(|row| form.measured(row).to_vec()).collect());
    };
    let factor = euclidean_factor(metric, options)?;
    Ok(rows.iter().map(|row| combine(form.measured(row), &factor, factor.len())).collect())
}

/// An integer matrix `F` with `F Fᵀ` close to a multiple of `G`, relatively in every
/// direction: it turns this metric into the Euclidean one for the fast engine.
fn euclidean_factor(metric: &Metric, options: &Options) -> Result<Matrix> {
    /// Bits of accuracy left in the shortest direction.
    const GUARD_BITS: usize = 24;
    let n = metric.dimension();
    let units = (0..n).map(|i| unit_vector(n, i)).collect();
    let exact = Exact::independent(units, Form::new(0..n, Some(metric)), options)?;
    // No eigenvalue of G lies below det / trace^(n−1).
    let trace: Int = (0..n).map(|i| &metric.rows()[i][i]).sum();
    let log_smallest = bits(exact.det(n)) as i64 - ((n - 1) * bits(&trace)) as i64;
    let shift = GUARD_BITS + (-log_smallest / 2).max(0) as usize;
    let mut factor = vec![vec![Int::ZERO; n]; n];
    for j in 0..n {
        let length = ((exact.det(j + 1) << (2 * shift)) / exact.det(j)).nth_root(2);
        for i in j + 1..n {
            factor[i][j] = exact.lambda(i, j) * &length / exact.det(j + 1);
        }
        factor[j][j] = length;
    }
    Ok(factor)
}
