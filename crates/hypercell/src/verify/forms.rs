//! Hermite and Smith forms.

use super::systems::is_whole_kernel;
use super::{Failures, has_shape, require};
use crate::error::Result;
use crate::numbers::integer::is_negative;
use crate::numbers::matrix::is_zero;
use crate::{Int, Options, Row, Rows, hermite_with, smith_with};

/// Checks a Hermite form. Without a transform it is computed again, since there is only one.
pub fn hermite(
    input: &Rows,
    form: &Rows,
    transform: Option<&Rows>,
    options: &Options,
) -> Result<Failures> {
    let (m, n) = (input.len(), input.width());
    require!(has_shape(form, m, n), "the form is not {m}×{n}");
    let pivots: Vec<(usize, Int)> = form.iter().map_while(|row| row.entries().next()).collect();
    let rank = pivots.len();
    require!(
        pivots.is_sorted_by(|a, b| a.0 < b.0)
            && form.iter().skip(rank).all(|row| row.entries().len() == 0),
        "the form is not in echelon"
    );
    let pivot_of = |column: usize| pivots.binary_search_by_key(&column, |pivot| pivot.0).ok();
    for (i, row) in form.iter().enumerate() {
        let fits = |(j, x): (usize, Int)| {
            pivot_of(j).is_none_or(|k| !is_negative(&x) && (k == i || x < pivots[k].1))
        };
        require!(
            row.entries().all(fits),
            "row {} has a negative pivot, or an entry outside [0, pivot)",
            i + 1
        );
    }
    let Some(transform) = transform else {
        require!(
            hermite_with(input.clone(), false, options)?.hermite == *form || m == 0,
            "the input has another form"
        );
        return Ok(Vec::new());
    };
    require!(has_shape(transform, m, m), "the transform is not {m}×{m}");
    for (i, (steps, row)) in transform.iter().zip(form.iter()).enumerate() {
        options.report("checking", i, m)?;
        require!(
            input.times(steps) == row.to_dense(),
            "transform · input differs from the form in row {}",
            i + 1
        );
    }
    // It is unimodular if the form generates the input, and its last rows all relations.
    let is_generated = |row: Row<'_>| {
        let mut rest = row.to_dense();
        for (basis, (j, pivot)) in form.iter().zip(&pivots) {
            let factor = &rest[*j] / pivot;
            basis.entries().filter(|_| !factor.is_zero()).for_each(|(j, x)| rest[j] -= x * &factor);
        }
        is_zero(&rest)
    };
    require!(
        input.iter().all(is_generated)
            && is_whole_kernel(transform.iter().skip(rank).collect(), m, options)?,
        "the transform is not unimodular"
    );
    Ok(Vec::new())
}

/// Checks a Smith form. Without `left` and `right` it is computed again, since there is only one.
pub fn smith(
    input: &Rows,
    diagonal: &[Int],
    sides: Option<(&Rows, &Rows)>,
    options: &Options,
) -> Result<Failures> {
    let (m, n) = (input.len(), input.width());
    require!(diagonal.len() == m.min(n), "the diagonal does not have {} entries", m.min(n));
    let divides = |a: &Int, b: &Int| if a.is_zero() { b.is_zero() } else { (b % a).is_zero() };
    require!(
        !diagonal.iter().any(is_negative) && diagonal.is_sorted_by(divides),
        "an entry of the diagonal is negative, or does not divide the next"
    );
    let Some((left, right)) = sides else {
        require!(
            smith_with(input.clone(), false, options)?.diagonal == diagonal,
            "the input has another form"
        );
        return Ok(Vec::new());
    };
    require!(
        has_shape(left, m, m) && has_shape(right, n, n),
        "the transforms are not {m}×{m} and {n}×{n}"
    );
    let (rank, columns) =
        (diagonal.iter().take_while(|x| !x.is_zero()).count(), right.transposed());
    // Once the product is right, a side is unimodular if the other side times the input is a
    // multiple of the diagonal, and its own last vectors are all relations.
    for (name, side, matrix) in [("left", left, input), ("right", &columns, &input.transposed())] {
        for (i, steps) in side.iter().enumerate() {
            options.report("checking", i, side.len())?;
            let (row, entry) = (matrix.times(steps), diagonal.get(i).cloned().unwrap_or_default());
            require!(
                row.iter().all(|x| divides(&entry, x)),
                "vector {} of `{name}` does not give a multiple of the diagonal",
                i + 1
            );
            if name == "left" && i < rank {
                let is_right = |(j, column): (usize, Row<'_>)| {
                    column.dot(&row) == if j == i { entry.clone() } else { Int::ZERO }
                };
                require!(
                    columns.iter().take(rank).enumerate().all(is_right),
                    "left · input · right differs from the diagonal in row {}",
                    i + 1
                );
            }
        }
        require!(
            is_whole_kernel(side.iter().skip(rank).collect(), side.len(), options)?,
            "`{name}` is not unimodular"
        );
    }
    Ok(Vec::new())
}
