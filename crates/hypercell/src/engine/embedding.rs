//! A metric as a change of coordinates.

use super::limbs::Limbs;
use crate::error::Result;
use crate::numbers::matrix::Matrix;
use crate::numbers::metric::Form;
use crate::{Int, Options};

/// The rows' measured parts, mapped so that the form's metric becomes nearly Euclidean.
pub(crate) fn embed(rows: &[Vec<Int>], form: &Form<'_>, options: &Options) -> Result<Matrix> {
    let measured = rows.iter().map(|row| form.measured(row));
    let Some(metric) = &form.metric else { return Ok(measured.map(<[Int]>::to_vec).collect()) };
    let factor = Limbs::from_rows(
        &metric.euclidean_factor(|done| options.report("metric", done, metric.dimension()))?,
    );
    Ok(factor.times(&Limbs::from_rows(&Vec::from_iter(measured)).to_terms(0..rows.len())).to_rows())
}
