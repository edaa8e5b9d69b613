//! The Hermite normal form.

use crate::engine::limbs::multiply;
use crate::error::{Result, invalid};
use crate::modular::{hermite as square, inverse::Inverse, sweep::Prime, sweep::Sweep};
use crate::numbers::integer::max_bits;
use crate::numbers::matrix::{Matrix, split_columns, unit_vector};
use crate::systems::{self, Goal, Problem};
use crate::{Int, Options, Rows};

/// The one basis in echelon form of the lattice that the rows generate.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Hermite {
    /// The input.
    pub input: Rows,
    /// Of the same shape: pivots are positive, entries above one lie in `[0, pivot)`, and zero rows
    /// come last.
    pub hermite: Rows,
    /// The rows that are not zero.
    pub rank: usize,
    /// Unimodular, with `transform · input = hermite`. Its last rows are an LLL-reduced basis of the
    /// input's relations, and the others are short against those.
    pub transform: Option<Rows>,
}

/// The Hermite form of a matrix of any shape and rank, with its transform.
///
/// ```
/// let form = hypercell::hermite([[12, 19, 28, 34], [19, 30, 44, 53]])?.hermite;
/// assert_eq!(form, hypercell::Rows::from_dense([[1, 0, -4, -13], [0, 1, 4, 10]])?);
/// # Ok::<(), hypercell::Error>(())
/// ```
pub fn hermite(matrix: impl IntoIterator<Item: IntoIterator<Item: Into<Int>>>) -> Result<Hermite> {
    hermite_with(Rows::from_dense(matrix)?, true, &Options::new())
}

/// [`hermite`] for a matrix that may be sparse, with or without the transform.
pub fn hermite_with(input: Rows, with_transform: bool, options: &Options) -> Result<Hermite> {
    let (m, n) = (input.len(), input.width());
    let found =
        systems::analyse(Problem { vectors: &input, moduli: &[], goal: Goal::Span }, options)?;
    let (form, steps) = of_independent(&found.span.basis, with_transform, options)?;
    let (rank, mut hermite) = (form.len(), Rows::from_matrix(&form, n));
    (rank..m).for_each(|_| hermite.end_row());
    let transform = steps.map(|mut rows| {
        if found.span.transform != Rows::identity(m) {
            options.allow_dense(rank, m)?;
            rows = rows.iter().map(|row| found.span.transform.combine(row)).collect();
        }
        // What is no longer than the relations has nothing to gain.
        if max_bits(rows.iter().flatten()) > found.relations.max_bits() {
            systems::size_reduce(&mut rows, &found.relations, options)?;
        }
        let mut transform = Rows::from_matrix(&rows, m);
        transform.append(&found.relations).map(|()| transform)
    });
    Ok(Hermite { input, hermite, rank, transform: transform.transpose()? })
}

/// The form of independent rows, and its transform if that is wanted.
pub(super) fn of_independent(
    basis: &Rows,
    with_transform: bool,
    options: &Options,
) -> Result<(Matrix, Option<Matrix>)> {
    let (r, n) = (basis.len(), basis.width());
    options.allow_dense(r, n)?;
    // Rows that start in different columns are in echelon once they are sorted.
    let mut starts: Vec<(usize, usize)> =
        basis.iter().filter_map(|row| row.columns().next()).zip(0..).collect();
    starts.sort_unstable();
    if starts.is_sorted_by(|a, b| a.0 < b.0) {
        let own = |i: usize| if with_transform { unit_vector(r, i) } else { Vec::new() };
        let (pivots, mut rows): (Vec<usize>, Matrix) = starts
            .into_iter()
            .map(|(j, i)| (j, [basis.row(i).to_dense(), own(i)].concat()))
            .unzip();
        square::normalize(&mut rows, &pivots, options)?;
        let transform = split_columns(&mut rows, n);
        return Ok((rows, with_transform.then_some(transform)));
    }
    for prime in Prime::candidates(r) {
        let sweep = Sweep::new(basis, prime, options)?;
        if sweep.rank() < r {
            continue;
        }
        let inverse = Inverse::new(basis, &sweep, options)?;
        let form = square::hermite(&inverse, options)?;
        let transform = (with_transform || r < n)
            .then(|| square::transform(&inverse, &form, options))
            .transpose()?;
        let form = transform
            .as_ref()
            .filter(|_| r < n)
            .map_or(form, |steps| multiply(steps, &basis.to_dense()));
        // The prime may have passed over a column.
        if form
            .iter()
            .zip(&sweep.columns)
            .all(|(row, &pivot)| row[..pivot].iter().all(Int::is_zero))
        {
            return Ok((form, transform.filter(|_| with_transform)));
        }
    }
    invalid("the rows are dependent")
}
