//! Reduction of any list of integer vectors.

use crate::engine::ladder::{Separation, reduce_under, separate};
use crate::error::{Result, invalid};
use crate::numbers::integer::max_bits;
use crate::numbers::matrix::{Matrix, split_columns, with_identity};
use crate::numbers::metric::Form;
use crate::search::best::best_basis;
use crate::systems::{self, Goal, Problem};
use crate::{Int, Options, Reduction, Rows};

/// A reduced basis of the lattice that some vectors generate.
///
/// `transform` followed by `relations` is a unimodular matrix.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct ReducedBasis {
    /// The input.
    pub input: Rows,
    /// Independent vectors; their number is the rank.
    pub basis: Rows,
    /// `transform · input = basis`
    pub transform: Rows,
    /// An LLL-reduced basis of all `x` with `x · input = 0`.
    pub relations: Rows,
    /// Whether cubification went on from LLL's basis, since it stuck above that or the input is dependent.
    pub from_lll: bool,
}

/// An LLL-reduced basis of the lattice of `rows`, which may be dependent, zero or none.
///
/// ```
/// let reduced = hypercell::reduce([[1, 2, 3], [4, 5, 6], [7, 8, 9]])?;
/// assert_eq!((reduced.basis.len(), reduced.relations.len()), (2, 1));
/// # Ok::<(), hypercell::Error>(())
/// ```
pub fn reduce(
    rows: impl IntoIterator<Item: IntoIterator<Item: Into<Int>>>,
) -> Result<ReducedBasis> {
    reduce_with(rows, &Options::new())
}

/// [`reduce`] with the options `reduction`, `delta` and `metric`.
pub fn reduce_with(
    rows: impl IntoIterator<Item: IntoIterator<Item: Into<Int>>>,
    options: &Options,
) -> Result<ReducedBasis> {
    reduce_rows(Rows::from_dense(rows)?, options)
}

/// [`reduce_with`] for rows that may be sparse.
pub fn reduce_rows(input: Rows, options: &Options) -> Result<ReducedBasis> {
    let (count, n, delta) = (input.len(), input.width(), options.delta);
    if !(delta > 0.25 && delta <= 1.0) {
        return invalid(format!("delta is {delta}: it must be above 0.25 and at most 1"));
    }
    if options.reduction == Reduction::None {
        return invalid("the reduction `none` is for cells only: choose lll, cubify or best");
    }
    let form = Form::new(0..n, if count == 0 { None } else { options.metric_for(n)? });
    let (Separation { basis, transform, .. }, relations) = by_lll(&input, options)?;
    let rank = basis.len();
    let mut rows: Matrix = basis.into_iter().zip(transform).map(|(b, t)| [b, t].concat()).collect();
    if form.metric.is_some() {
        rows = reduce_under(rows, form.clone(), rank, delta, options)?.rows.to_dense();
    }
    let mut from_lll = false;
    if options.reduction == Reduction::Cubify {
        let input = relations.is_empty().then(|| with_identity(&input.to_dense()));
        (rows, from_lll) = super::cubified::basis(input, &rows, &form, options)?;
    }
    if options.reduction == Reduction::Best {
        rows = best_basis(rows, &form, options)?;
    }
    let transform = split_columns(&mut rows, n);
    Ok(ReducedBasis {
        input,
        basis: Rows::from_matrix(&rows, n),
        transform: Rows::from_matrix(&transform, count),
        relations,
        from_lll,
    })
}

/// The reduced basis with its transform, and the relations.
fn by_lll(input: &Rows, options: &Options) -> Result<(Separation, Rows)> {
    /// Up to this many rows, the engine alone is as fast whatever their shape.
    const FEW_ROWS: usize = 32;
    let (count, n) = (input.len(), input.width());
    options.allow_dense(count.min(n), count + n)?;
    if count <= n.max(FEW_ROWS) {
        let found = separate(&input.to_dense(), options.delta, options)?;
        let relations = Rows::from_matrix(&found.relations, count);
        return Ok((found, relations));
    }
    let analysis =
        systems::analyse(Problem { vectors: input, moduli: &[], goal: Goal::Span }, options)?;
    let mut found = separate(&analysis.span.basis.to_dense(), options.delta, options)?;
    found.transform.iter_mut().for_each(|row| *row = analysis.span.transform.combine(row));
    if max_bits(found.transform.iter().flatten()) > analysis.relations.max_bits() + 8 {
        systems::size_reduce(&mut found.transform, &analysis.relations, options)?;
    }
    Ok((found, analysis.relations))
}
