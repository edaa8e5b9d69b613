//! Exact checks of results, for data that was saved or came from elsewhere.
//!
//! Each function returns what is wrong, in words; an empty list means valid. It fails only when
//! it is cancelled or meets a limit. The option `reduction` says what the result claims to be:
//! under [`Reduction::Lll`] the LLL conditions are checked too, under the option `metric`.
//!
//! ```
//! use hypercell::{Options, verify};
//!
//! let cell = hypercell::cell([6, 10, 15])?;
//! let check = |gcd| verify::cell(&cell.normal, gcd, &cell.bezout, &cell.kernel, &Options::new());
//! assert!(check(&cell.gcd)?.is_empty());
//! assert!(!check(&2.into())?.is_empty());
//! # Ok::<(), hypercell::Error>(())
//! ```

mod conditions;
mod sparse_conditions;

use crate::engine::ladder::separate;
use crate::error::Result;
use crate::exact::determinant::{determinant, determinant_either_way};
use crate::exact::{Exact, Staircase};
use crate::numbers::integer::{gcd_of, is_negative};
use crate::numbers::matrix::{combine, dot, is_zero, transpose};
use crate::numbers::metric::Form;
use crate::options::DEFAULT_DELTA;
use crate::{Int, Options, Real, Reduction, Row, Rows, solve_with};
use conditions::{Flaw, first_flaw};

/// What is wrong with a result.
pub type Failures = Vec<String>;

/// Returns this one failure unless the condition holds.
macro_rules! require {
    ($condition:expr, $($message:tt)+) => {
        let holds: bool = $condition;
        if !holds {
            return Ok(vec![format!($($message)+)]);
        }
    };
}

fn has_shape(rows: &Rows, count: usize, width: usize) -> bool {
    rows.len() == count && (count == 0 || rows.width() == width)
}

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
/// With the option `shortest`, `bezout` need not be size-reduced; [`solutions`] checks its length.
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
    reducedness(&rows[..n - usize::from(options.shortest)], n - 1, options)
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
        rank <= count && has_shape(basis, rank, n),
        "the basis does not have the input's shape"
    );
    require!(has_shape(transform, rank, count), "the transform is not {rank}×{count}");
    require!(
        has_shape(relations, count - rank, count),
        "the relations are not {}×{count}",
        count - rank
    );
    options.allow_dense(count, n.max(count))?;
    let given = input.to_dense();
    let image = |row: Row<'_>| combine(&row.to_dense(), &given, n);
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
    dense_reducedness(&basis.iter().collect::<Vec<_>>(), rank, options.delta, options)
}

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
    let witness = separate(&columns, DEFAULT_DELTA, options)?.transform;
    let generated = witness.iter().map(|row| combine(row, &columns, k)).collect();
    let exact = Exact::new(generated, Form::euclidean(0..k), options)?;
    Ok(exact.is_some_and(|exact| exact.len() == k && exact.det(k).is_one()))
}

/// Checks that `solutions` are distinct solutions of `matrix · x = rhs`, by rising length.
///
/// With the option `shortest` a search follows, within the time limit, and any shorter solution
/// that is not listed is a failure.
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

/// Checks that the digits support `relation` among `numbers`, or with `degree` among the powers
/// of one number. Without a relation, the search is repeated and must find none.
pub fn relation(
    numbers: &[Real],
    degree: Option<usize>,
    relation: Option<&[Int]>,
    norm_bound: f64,
    options: &Options,
) -> Result<Failures> {
    let search = crate::operations::relation::search(numbers, degree, options)?;
    // Another reduced basis may prove a somewhat different bound; only a refuted one is wrong.
    let ceiling = search
        .relation
        .as_deref()
        .or(relation)
        .map_or(search.shortest_candidate, |m| dot(m, m).to_f64().value().sqrt());
    require!(
        norm_bound <= ceiling * (1.0 + 1e-9),
        "the norm bound {norm_bound} is more than the digits can prove"
    );
    match relation {
        Some(relation) => {
            require!(
                crate::operations::relation::is_supported(numbers, degree, relation, options)?,
                "the digits do not support the relation"
            );
        }
        None => {
            require!(search.relation.is_none(), "the numbers do have a relation");
        }
    }
    Ok(Vec::new())
}

/// Under `Reduction::Lll`, checks the LLL conditions on rows that may be many and sparse. Those
/// from `active` on need only be size-reduced.
fn reducedness(rows: &[Row<'_>], active: usize, options: &Options) -> Result<Failures> {
    let Some(first) = rows.first().filter(|_| options.reduction == Reduction::Lll) else {
        return Ok(Vec::new());
    };
    if options.metric.is_some() {
        return dense_reducedness(rows, active, DEFAULT_DELTA, options);
    }
    let Some(staircase) = Staircase::new(rows.to_vec(), first.width(), options)? else {
        return Ok(vec![DEPENDENT.to_owned()]);
    };
    Ok(describe(staircase.first_flaw(active, options)?, active, DEFAULT_DELTA))
}

/// The same for any δ and metric; it checks independence under every reduction.
fn dense_reducedness(
    rows: &[Row<'_>],
    active: usize,
    delta: f64,
    options: &Options,
) -> Result<Failures> {
    let Some(n) = rows.first().map(|row| row.width()) else { return Ok(Vec::new()) };
    options.allow_dense(rows.len(), n)?;
    let dense = rows.iter().map(|row| row.to_dense()).collect();
    let Some(exact) = Exact::new(dense, Form::new(0..n, options.metric_for(n)?), options)? else {
        return Ok(vec![DEPENDENT.to_owned()]);
    };
    Ok(describe(
        first_flaw(&exact, active, delta).filter(|_| options.reduction == Reduction::Lll),
        active,
        delta,
    ))
}

const DEPENDENT: &str = "the vectors are dependent";

fn describe(flaw: Option<Flaw>, active: usize, delta: f64) -> Failures {
    let name = |row: usize| {
        if row < active { format!("vector {}", row + 1) } else { "the solution".to_owned() }
    };
    Vec::from_iter(flaw.map(|flaw| match flaw {
        Flaw::Size { row, against } => {
            format!("not reduced: {} has |μ| > 0.51 against {}", name(row), name(against))
        }
        Flaw::Lovasz { row } => {
            format!("not reduced: {} breaks Lovász's condition at δ = {delta}", name(row))
        }
    }))
}
