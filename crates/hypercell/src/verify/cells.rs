//! Bézout identities, cells and completions.

use super::reducedness::reducedness;
use super::{Failures, has_shape, methods, require};
use crate::error::Result;
use crate::exact::determinant::{determinant, determinant_either_way};
use crate::numbers::integer::gcd_of;
use crate::numbers::matrix::{dot, is_zero};
use crate::{Int, Options, Row, Rows};

/// Checks `input · coefficients = gcd` and that `gcd` is the gcd.
pub fn bezout(input: &[Int], gcd: &Int, coefficients: &[Int]) -> Result<Failures> {
    require!(
        coefficients.len() == input.len(),
        "there are {} coefficients for {} entries",
        coefficients.len(),
        input.len()
    );
    require!(*gcd == gcd_of(input), "the gcd is {}, not {gcd}", gcd_of(input));
    require!(
        dot(input, coefficients) == *gcd,
        "the Bézout vector gives {}, not the gcd {gcd}",
        dot(input, coefficients)
    );
    Ok(Vec::new())
}

/// Checks a cell: the identity, that the kernel lies in the plane, and determinant +1.
/// With the option `shortest`, `bezout` need not be size-reduced; [`solutions`](super::solutions) checks its length.
/// A sparse cell from this crate is checked in time linear in its entries.
pub fn cell(
    normal: &[Int],
    gcd: &Int,
    bezout: &[Int],
    kernel: &Rows,
    options: &Options,
) -> Result<Failures> {
    let n = normal.len();
    require!(!is_zero(normal), "the normal is zero");
    require!(has_shape(kernel, n - 1, n), "the kernel is not {} vectors of {n} entries", n - 1);
    options.metric_for(n)?;
    let mut failures = self::bezout(normal, gcd, bezout)?;
    let outside = kernel.iter().position(|row| !row.dot(normal).is_zero());
    failures.extend(outside.map(|i| format!("kernel vector {} is not in the plane", i + 1)));
    if !failures.is_empty() || n == 1 {
        return Ok(failures);
    }
    let last = Rows::from_matrix(&[bezout.to_vec()], n);
    let rows: Vec<Row> = kernel.iter().chain(last.iter()).collect();
    // b1 stands last here, n − 1 swaps from its place.
    let det: Int = determinant(&rows, options)? * if n.is_multiple_of(2) { -1 } else { 1 };
    require!(det.is_one(), "the determinant is {det}, not +1");
    failures = reducedness(&rows[..n - usize::from(options.shortest)], n - 1, options)?;
    failures.extend(methods::cell(normal, bezout, kernel, options)?);
    Ok(failures)
}

/// Checks that `matrix` ends in `vectors` as columns and has the determinant `det`.
pub fn completion(vectors: &Rows, matrix: &Rows, det: &Int, options: &Options) -> Result<Failures> {
    let (k, n) = (vectors.len(), vectors.width());
    require!(
        (1..=n).contains(&k) && has_shape(matrix, n, n),
        "the matrix is not {n}×{n} with room for {k} vectors"
    );
    let given = vectors.to_dense();
    let last_columns: Vec<usize> = (n - k..n).collect();
    let differs =
        |&i: &usize| !matrix.row(i).restrict(&last_columns).iter().eq(given.iter().map(|t| &t[i]));
    let wrong = (0..n).find(differs).map_or(0, |i| i + 1);
    require!(wrong == 0, "row {wrong} does not end in the entries of the given vectors");
    let actual = determinant_either_way(matrix, options)?;
    require!(actual == *det, "the determinant is {actual}, not {det}");
    require!(det.is_one() || (k == n && *det == Int::NEG_ONE), "the determinant is {det}, not +1");
    Ok(Vec::new())
}
