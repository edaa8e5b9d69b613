//! LLL for any basis: doubles first, exact integers when no proof comes.

use super::embedding::embed;
use super::frame::Frame;
use super::nested;
use super::rounds::Basis;
use crate::defaults;
use crate::error::{Result, invalid};
use crate::exact::Exact;
use crate::numbers::integer::max_bits;
use crate::numbers::matrix::{Matrix, combine, is_zero, split_columns, width};
use crate::numbers::metric::Form;
use crate::numbers::sign::{Sign, Signed};
use crate::trace::{Rung, trace};
use crate::{Int, Options, Rows};
use std::ops::Range;

/// Up to this many rows, exact LLL under a metric costs less than preparing the fast engine.
const SMALL_METRIC_ROWS: usize = 6;

/// Rows proved reduced.
pub(crate) struct Reduced {
    pub rows: Rows,
    /// The determinant of the row operations that made them.
    pub sign: Sign,
    /// The proof, when it was made in doubles.
    pub frame: Option<Frame>,
}

/// Any rows, split by a unimodular transform into a basis of their lattice and its relations.
pub(crate) struct Separation {
    /// LLL-reduced.
    pub basis: Matrix,
    /// `transform · rows = basis`
    pub transform: Matrix,
    /// An LLL-reduced basis of all `x` with `x · rows = 0`.
    pub relations: Matrix,
}

/// Finishes a nearly reduced basis as [`Basis::polish`] does, but always with a proof. The rows
/// come back from the first of `columns` on. `None` when the active rows are dependent.
pub(crate) fn finish(
    mut basis: Basis,
    columns: Range<usize>,
    active: usize,
    delta: f64,
    options: &Options,
) -> Result<Option<Reduced>> {
    let frame = basis.polish(columns.clone(), active, delta, options)?;
    let kept = columns.start..basis.limbs.columns();
    if frame.is_some() {
        return Ok(Some(Reduced { rows: basis.limbs.to_sparse(kept), sign: basis.sign, frame }));
    }
    trace(Rung::ExactLll);
    let form = Form::euclidean(0..columns.len());
    finish_exactly(
        Signed { rows: basis.limbs.to_rows(kept), sign: basis.sign },
        form,
        active,
        delta,
        options,
    )
}

/// [`finish`] at the default δ, for rows that are independent by construction.
pub(crate) fn finish_independent(
    basis: Basis,
    columns: Range<usize>,
    active: usize,
    options: &Options,
) -> Result<Reduced> {
    require(finish(basis, columns, active, defaults::DELTA, options)?)
}

/// [`finish_independent`] on all columns of plain rows.
pub(crate) fn finish_rows(rows: &[Vec<Int>], active: usize, options: &Options) -> Result<Reduced> {
    finish_independent(Basis::from_rows(rows), 0..width(rows), active, options)
}

fn require(reduced: Option<Reduced>) -> Result<Reduced> {
    reduced.map_or_else(|| invalid("the rows are dependent"), Ok)
}

fn finish_exactly(
    Signed { mut rows, sign }: Signed<Matrix>,
    form: Form<'_>,
    active: usize,
    delta: f64,
    options: &Options,
) -> Result<Option<Reduced>> {
    let mut passive = rows.split_off(active);
    let Some(mut exact) = Exact::new(rows, form, options)? else { return Ok(None) };
    exact.lll(0..active, delta, options)?;
    for row in &mut passive {
        exact.size_reduce(row);
    }
    let sign = sign * exact.sign;
    let mut rows = exact.into_rows();
    rows.append(&mut passive);
    Ok(Some(Reduced { rows: Rows::from_matrix(&rows, width(&rows)), sign, frame: None }))
}

/// Makes the first `active` rows, which are independent, LLL-reduced under a form with a metric,
/// and size-reduces the others against them.
pub(crate) fn reduce_under(
    mut rows: Matrix,
    form: Form<'_>,
    active: usize,
    delta: f64,
    options: &Options,
) -> Result<Reduced> {
    let mut sign = Sign::Plus;
    if active > SMALL_METRIC_ROWS {
        let heavy = form.columns.len();
        let mut basis = nested::feed(&embed(&rows[..active], &form, options)?, i64::MIN, options)?;
        basis.polish(0..heavy, active, delta, options)?;
        let transform = basis.limbs.to_rows(heavy..heavy + active);
        let reduced: Matrix = transform.iter().map(|t| combine(t, &rows, width(&rows))).collect();
        rows.splice(..active, reduced);
        sign = basis.sign;
    }
    require(finish_exactly(Signed { rows, sign }, form, active, delta, options)?)
}

pub(crate) fn separate(rows: &[Vec<Int>], delta: f64, options: &Options) -> Result<Separation> {
    let (n, heavy) = (rows.len(), width(rows));
    options.allow_dense(n, n + heavy)?;
    if n == 0 {
        return Ok(Separation { basis: Vec::new(), transform: Vec::new(), relations: Vec::new() });
    }
    let mut all = nested::feed(rows, i64::MIN, options)?.limbs.to_rows(0..heavy + n);
    let mut relations = Matrix::new();
    let mut extra_weight = 64;
    let mut basis = loop {
        let zero = all.extract_if(.., |row| is_zero(&row[..heavy]));
        relations.extend(zero.map(|mut row| row.split_off(heavy)));
        if all.is_empty() {
            break all;
        }
        if let Some(reduced) = finish(Basis::from_rows(&all), 0..heavy, all.len(), delta, options)?
        {
            break reduced.rows.to_dense();
        }
        all = eliminate_exactly(all, heavy, extra_weight, options)?;
        extra_weight *= 2;
    };
    if !relations.is_empty() {
        relations = finish_rows(&relations, relations.len(), options)?.rows.to_dense();
    }
    let transform = split_columns(&mut basis, heavy);
    Ok(Separation { basis, transform, relations })
}

/// Exact LLL on `[2^w R | U]`, which turns dependent rows of `R` to zero once `w` is large enough.
fn eliminate_exactly(
    mut rows: Matrix,
    heavy: usize,
    extra: usize,
    options: &Options,
) -> Result<Matrix> {
    trace(Rung::ExactElimination);
    let weight = extra + max_bits(rows.iter().flatten());
    rows.iter_mut().flat_map(|row| &mut row[..heavy]).for_each(|x| *x <<= weight);
    let form = Form::euclidean(0..width(&rows));
    let mut exact = Exact::independent(rows, form, options)?;
    exact.lll(0..exact.len(), 0.75, options)?;
    let mut rows = exact.into_rows();
    rows.iter_mut().flat_map(|row| &mut row[..heavy]).for_each(|x| *x >>= weight);
    Ok(rows)
}
