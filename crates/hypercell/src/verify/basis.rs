//! Reduced bases.

use super::reducedness::{dense_reducedness, reducedness};
use super::{Failures, has_shape, methods, require};
use crate::error::Result;
use crate::exact::determinant::determinant;
use crate::numbers::matrix::is_zero;
use crate::{Options, Row, Rows};

/// Checks a reduced basis: both products, independence, and that `transform` followed by
/// `relations` is unimodular. The LLL conditions use the option `delta`.
pub fn reduced_basis(
    input: &Rows,
    basis: &Rows,
    transform: &Rows,
    relations: &Rows,
    options: &Options,
) -> Result<Failures> {
    let (count, rank, n) = (input.len(), basis.len(), input.width());
    require!(
        options.delta > 0.25 && options.delta <= 1.0,
        "delta is {}, but it must be above 0.25 and at most 1",
        options.delta
    );
    require!(
        rank <= count && has_shape(basis, rank, n),
        "the basis does not have the input's shape"
    );
    require!(has_shape(transform, rank, count), "the transform is not {rank}×{count}");
    require!(
        has_shape(relations, count - rank, count),
        "the relations are not {}×{count}",
        count - rank
    );
    let image = |row: Row<'_>| input.times(row);
    let wrong = (0..rank)
        .find(|&i| image(transform.row(i)) != basis.row(i).to_dense())
        .map_or(0, |i| i + 1);
    require!(wrong == 0, "transform · input differs from the basis in row {wrong}");
    let wrong = relations.iter().position(|row| !is_zero(&image(row))).map_or(0, |i| i + 1);
    require!(wrong == 0, "relation {wrong} does not give zero");
    let whole: Vec<Row> = relations.iter().chain(transform.iter()).collect();
    require!(
        determinant(&whole, options)?.pow(2).is_one(),
        "the transform and the relations are not unimodular"
    );
    let mut failures =
        dense_reducedness(&basis.iter().collect::<Vec<_>>(), rank, options.delta, options)?;
    if failures.is_empty() {
        failures = methods::basis(input, basis, options)?;
    }
    let among_relations = reducedness(&whole[..count - rank], count - rank, &options.euclidean())?;
    failures.extend(among_relations.iter().map(|failure| format!("the relations are {failure}")));
    Ok(failures)
}
