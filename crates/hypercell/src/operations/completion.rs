//! Completing vectors to a unimodular matrix.

use crate::error::{Error, Result, invalid};
use crate::exact::determinant::without_own_columns;
use crate::modular::sweep::Sweep;
use crate::numbers::integer::gcd_of;
use crate::numbers::matrix::{collect_matrix, width};
use crate::numbers::sign::{Sign, Signed};
use crate::routes;
use crate::systems::{self, Goal, Problem, Span};
use crate::{Int, Options, Rows, paper};

/// A unimodular matrix whose last columns are the given vectors.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Completion {
    /// The input.
    pub vectors: Rows,
    /// The rows of the matrix.
    pub matrix: Rows,
    /// Its determinant: +1, unless the input fills the matrix and has −1.
    pub det: i8,
}

/// A matrix of determinant +1 whose last column is `t`, or [`Error::NoCompletion`] when the gcd
/// of `t` is not 1. Time and memory are linear in N.
///
/// ```
/// let rows = hypercell::complete([6, 10, 15])?.matrix.to_dense();
/// assert_eq!([&rows[0][2], &rows[1][2], &rows[2][2]], [&6.into(), &10.into(), &15.into()]);
/// assert!(hypercell::complete([2, 4, 6]).is_err());
/// # Ok::<(), hypercell::Error>(())
/// ```
pub fn complete(t: impl IntoIterator<Item: Into<Int>>) -> Result<Completion> {
    complete_with([t], false, &Options::new())
}

/// [`complete`] for several vectors at once.
///
/// With `reduce`, and always for several vectors, the added columns are short: they are an
/// LLL-reduced basis of the vectors orthogonal to a short `K` with `K · vectors = I`.
pub fn complete_with(
    vectors: impl IntoIterator<Item: IntoIterator<Item: Into<Int>>>,
    reduce: bool,
    options: &Options,
) -> Result<Completion> {
    let given = collect_matrix(vectors)?;
    let n = width(&given);
    let Signed { rows: matrix, sign } = match &given[..] {
        _ if n == 0 => return invalid("there is no vector to complete"),
        [t] => Signed {
            rows: if reduce && n > 1 { complete_short(t, options)? } else { complete_plainly(t)? },
            sign: Sign::minus_if(t[..] == [Int::NEG_ONE]),
        },
        _ => complete_several(&Rows::from_matrix(&given, n), options)?,
    };
    Ok(Completion {
        vectors: Rows::from_matrix(&given, n),
        matrix,
        det: if sign.is_minus() { -1 } else { 1 },
    })
}

fn require_primitive(t: &[Int]) -> Result<()> {
    let gcd = gcd_of(t);
    if gcd.is_one() { Ok(()) } else { Err(Error::NoCompletion { gcd, vectors: 1 }) }
}

fn complete_plainly(t: &[Int]) -> Result<Rows> {
    require_primitive(t).map(|()| paper::completion::complete(t))
}

fn complete_short(t: &[Int], options: &Options) -> Result<Rows> {
    require_primitive(t)?;
    // With u · t = 1, t can stand in for the b1 of u's cell.
    let cell = routes::cell(&routes::cell(t, options)?.bezout, options)?;
    let mut columns = cell.kernel;
    if (cell.sign * Sign::of_rotation(t.len())).is_minus() {
        columns.negate_last();
    }
    columns.push_dense(t);
    Ok(columns.transposed())
}

fn complete_several(given: &Rows, options: &Options) -> Result<Signed<Rows>> {
    let (k, n) = (given.len(), given.width());
    let analyse = |rows: &Rows, goal| {
        systems::analyse(Problem { vectors: &rows.transposed(), moduli: &[], goal }, options)
    };
    // The k×k minors have gcd 1 exactly when the N columns generate Z^k.
    let Span { basis, transform } = analyse(given, Goal::Span)?.span;
    let gcd = if basis.len() == k {
        systems::gram_determinant(&basis, options)?.nth_root(2)
    } else {
        Int::ZERO
    };
    if !gcd.is_one() {
        return Err(Error::NoCompletion { gcd, vectors: k });
    }
    let mut columns = analyse(&transform, Goal::Relations)?.relations;
    let rows: Vec<_> = columns.iter().chain(given.iter()).collect();
    // The determinant is ±1, which any odd prime tells apart.
    let (block, sign) = without_own_columns(&rows, n, options)?;
    let rest =
        Sweep::with_first_prime(&Rows::from_matrix(&block, block.len()), options)?.determinant();
    let negative = sign.is_minus() != (rest < 0.0);
    if negative && k < n {
        columns.negate_last();
    }
    columns.append(given)?;
    Ok(Signed { rows: columns.transposed(), sign: Sign::minus_if(negative && k == n) })
}
