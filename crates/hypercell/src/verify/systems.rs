//! Kernels, solutions, and proofs that there is none.

use super::reducedness::reducedness;
use super::{Failures, has_shape, require, unconfirmed};
use crate::defaults;
use crate::engine::ladder::separate;
use crate::error::Result;
use crate::exact::{Exact, Staircase};
use crate::numbers::integer::{gcd_of, is_negative};
use crate::numbers::matrix::{combine, dot, is_zero, transpose};
use crate::numbers::metric::Form;
use crate::{Int, Options, Row, Rows, solve_with};

/// Checks that `kernel` is a basis of all integer solutions of `matrix · x = 0`, and that
/// `solution`, if given, is size-reduced against it.
pub fn kernel(
    matrix: &Rows,
    kernel: &Rows,
    solution: Option<&[Int]>,
    options: &Options,
) -> Result<Failures> {
    let n = matrix.width();
    options.allow_dense(matrix.len(), n)?;
    let mut equations = Exact::empty(Form::euclidean(0..n));
    matrix.iter().for_each(|row| drop(equations.push(row.to_dense())));
    let nullity = n - equations.len();
    require!(has_shape(kernel, nullity, n), "the kernel is not {nullity} vectors of {n} entries");
    require!(solution.is_none_or(|x| x.len() == n), "the solution does not have {n} entries");
    let fails = |row: Row<'_>| equations.rows().iter().any(|equation| !row.dot(equation).is_zero());
    let wrong = kernel.iter().position(fails).map_or(0, |i| i + 1);
    require!(wrong == 0, "kernel vector {wrong} does not give zero");

    let mut rows: Vec<Row> = kernel.iter().collect();
    let whole = match equations.rows() {
        // The kernel of one equation has the volume |p| / gcd.
        [p] => Staircase::new(rows.clone(), n, options)?
            .is_some_and(|staircase| staircase.gram_determinant() * gcd_of(p).pow(2) == dot(p, p)),
        _ => columns_generate_all(kernel, options)?,
    };
    require!(whole, "the kernel misses some solutions");
    // A solution in the kernel's span can only be size-reduced if it is zero.
    let last =
        Rows::from_matrix(solution.filter(|x| !is_zero(x)).map(<[Int]>::to_vec).as_slice(), n);
    rows.extend(last.iter());
    reducedness(&rows, nullity, options)
}

/// Whether the columns generate all of `Z^k`. The engine only proposes the witness.
fn columns_generate_all(rows: &Rows, options: &Options) -> Result<bool> {
    let (k, columns) = (rows.len(), transpose(&rows.to_dense(), rows.width()));
    let witness = separate(&columns, defaults::DELTA, options)?.transform;
    let generated = witness.iter().map(|row| combine(row, &columns, k)).collect();
    let exact = Exact::new(generated, Form::euclidean(0..k), options)?;
    Ok(exact.is_some_and(|exact| exact.len() == k && exact.det(k).is_one()))
}

/// Checks that `solutions` are distinct solutions of `matrix · x = rhs`, by rising length.
///
/// With the option `shortest` a search follows, within the time limit, and any shorter solution
/// that is not listed is a failure. If the search does not end, the claim is unconfirmed.
pub fn solutions(
    matrix: &Rows,
    rhs: &[Int],
    solutions: &Rows,
    options: &Options,
) -> Result<Failures> {
    let n = matrix.width();
    require!(
        rhs.len() == matrix.len(),
        "there are {} equations but {} right sides",
        matrix.len(),
        rhs.len()
    );
    require!(
        !solutions.is_empty() && solutions.width() == n,
        "there is no solution of {n} entries"
    );
    options.allow_dense(solutions.len(), n)?;
    let listed = solutions.to_dense();
    for (i, x) in listed.iter().enumerate() {
        let wrong =
            matrix.iter().zip(rhs).position(|(row, b)| row.dot(x) != *b).map_or(0, |j| j + 1);
        require!(wrong == 0, "solution {} does not satisfy equation {wrong}", i + 1);
    }
    let form = Form::new(0..n, options.metric_for(n)?);
    let lengths: Vec<Int> = listed.iter().map(|x| form.squared_length(x)).collect();
    require!(lengths.is_sorted(), "the solutions are not in order of length");
    require!(
        listed.iter().collect::<std::collections::BTreeSet<_>>().len() == listed.len(),
        "a solution is repeated"
    );
    if options.shortest {
        let found = solve_with(
            matrix.to_dense(),
            rhs.iter().cloned(),
            &options.clone().list(listed.len()),
        )?;
        for (x, length) in found.solutions.unwrap_or_default().to_dense().iter().zip(&lengths) {
            let shorter = form.squared_length(x);
            require!(
                shorter >= *length,
                "not optimal: a solution of squared length {shorter} beats one of {length}"
            );
        }
        if found.optimal != Some(true) {
            return Ok(vec![unconfirmed(
                "`optimal`: the search for a shorter solution did not end",
            )]);
        }
    }
    Ok(Vec::new())
}

/// Checks the proof that `matrix · x = rhs` has no integer solution.
pub fn certificate(
    matrix: &Rows,
    rhs: &[Int],
    multipliers: &[Int],
    modulus: &Int,
) -> Result<Failures> {
    require!(
        multipliers.len() == matrix.len() && rhs.len() == matrix.len(),
        "each equation needs one multiplier and one right side"
    );
    require!(!is_negative(modulus), "the modulus is negative");
    let vanishes = |x: &Int| if modulus.is_zero() { x.is_zero() } else { (x % modulus).is_zero() };
    let wrong = combine(multipliers, &matrix.to_dense(), matrix.width())
        .iter()
        .position(|x| !vanishes(x))
        .map_or(0, |j| j + 1);
    require!(wrong == 0, "the multipliers do not cancel unknown {wrong} modulo {modulus}");
    require!(
        !vanishes(&dot(multipliers, rhs)),
        "the multipliers cancel the right side too, modulo {modulus}"
    );
    Ok(Vec::new())
}
