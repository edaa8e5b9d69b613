//! Kernels, solutions, and proofs that there is none.

use super::reducedness::reducedness;
use super::{Failures, has_shape, require, unconfirmed};
use crate::error::Result;
use crate::exact::determinant::{determinant, without_own_columns};
use crate::modular::sweep::{Prime, Sweep};
use crate::numbers::integer::is_negative;
use crate::numbers::matrix::{dot, is_zero, unit_vector};
use crate::numbers::metric::{Form, Metric};
use crate::operations::system::check_moduli;
use crate::systems::{self, Goal, Problem};
use crate::{Int, Options, Row, Rows, solve_rows};

/// A rank is confirmed modulo a prime up to this many steps, and beyond by solving again.
const MOST_SWEEP_STEPS: f64 = 2e9;

fn vanishes(x: &Int, modulus: Option<&Int>) -> bool {
    modulus.filter(|m| !m.is_zero()).map_or_else(|| x.is_zero(), |m| (x % m).is_zero())
}

/// Checks that `kernel` is a basis of all integer solutions of `matrix · x = 0`, and that
/// `solution`, if given, is size-reduced against it.
pub fn kernel(
    matrix: &Rows,
    kernel: &Rows,
    solution: Option<&[Int]>,
    options: &Options,
) -> Result<Failures> {
    kernel_modulo(matrix, &[], kernel, solution, options)
}

/// [`kernel`] with a modulus for each row.
pub fn kernel_modulo(
    matrix: &Rows,
    moduli: &[Int],
    kernel: &Rows,
    solution: Option<&[Int]>,
    options: &Options,
) -> Result<Failures> {
    let (m, n) = (matrix.len(), matrix.width());
    check_moduli(moduli, m)?;
    let (equations, congruences): (Vec<usize>, Vec<usize>) =
        (0..m).partition(|&i| moduli.get(i).is_none_or(Int::is_zero));
    let nullity = n - rank(
        &matrix.select(&equations, &Vec::from_iter(0..n)),
        n.saturating_sub(kernel.len()),
        options,
    )?;
    require!(has_shape(kernel, nullity, n), "the kernel is not {nullity} vectors of {n} entries");
    require!(solution.is_none_or(|x| x.len() == n), "the solution does not have {n} entries");
    // With the multiple of each modulus as one more entry, it is the kernel of equations.
    let (columns, mut extended) = (matrix.transposed(), Rows::new(n + congruences.len()));
    for (i, row) in kernel.iter().enumerate() {
        options.report("checking", i, nullity)?;
        let image = columns.times(row);
        require!(
            (0..m).all(|j| vanishes(&image[j], moduli.get(j))),
            "kernel vector {} does not give zero",
            i + 1
        );
        if !congruences.is_empty() {
            row.entries().for_each(|(j, x)| extended.put(j, &x));
            congruences
                .iter()
                .zip(n..)
                .for_each(|(&j, place)| extended.put(place, &(&image[j] / &moduli[j])));
            extended.end_row();
        }
    }
    let whole = if congruences.is_empty() { kernel } else { &extended };
    require!(
        is_whole_kernel(whole.iter().collect(), n + congruences.len(), options)?,
        "the kernel misses some solutions"
    );
    if let Some(x) = solution.filter(|_| !congruences.is_empty()) {
        return reducedness_in_span(kernel, x, options);
    }
    let mut rows: Vec<Row> = kernel.iter().collect();
    // A solution in the kernel's span can only be size-reduced if it is zero.
    let last =
        Rows::from_matrix(solution.filter(|x| !is_zero(x)).map(<[Int]>::to_vec).as_slice(), n);
    rows.extend(last.iter());
    reducedness(&rows, nullity, options)
}

/// A solution of congruences may lie in the kernel's span. One more coordinate takes it out, and
/// changes no `μ`.
fn reducedness_in_span(kernel: &Rows, solution: &[Int], options: &Options) -> Result<Failures> {
    let n = solution.len();
    let mut rows = Rows::new(n + 1);
    kernel.iter().for_each(|row| rows.push_row(row));
    rows.push_dense(&[solution, &[Int::ONE]].concat());
    let wider = options.metric_for(n)?.into_iter().fold(options.clone(), |options, metric| {
        let rows = metric.rows().iter().map(|row| [&row[..], &[Int::ZERO]].concat());
        options.metric(Metric::trusted(rows.chain([unit_vector(n + 1, n)]).collect()))
    });
    reducedness(&Vec::from_iter(rows.iter()), kernel.len(), &wider)
}

/// The rank, or `expected` if it is at least that.
fn rank(matrix: &Rows, expected: usize, options: &Options) -> Result<usize> {
    let (m, n) = (matrix.len(), matrix.width());
    if m as f64 * n as f64 * m.min(n) as f64 <= MOST_SWEEP_STEPS {
        let tall = if m < n { &matrix.transposed() } else { matrix };
        let rank = Sweep::new(tall, Prime::first(m.min(n)), options)?.rank();
        if rank >= expected {
            return Ok(rank);
        }
    }
    let problem = Problem { vectors: &matrix.transposed(), moduli: &[], goal: Goal::Relations };
    Ok(n - systems::analyse(problem, options)?.relations.len())
}

/// Whether the rows are independent, and a basis of all integer vectors in their span. Then their
/// columns generate all of `Z^k`, for which the engine only proposes the witness.
pub(super) fn is_whole_kernel(rows: Vec<Row<'_>>, width: usize, options: &Options) -> Result<bool> {
    if rows.len() > width {
        return Ok(false);
    }
    let block = without_own_columns(&rows, width, options)?.0;
    let columns = Rows::from_matrix(&block, block.first().map_or(0, Vec::len)).transposed();
    let witness =
        systems::analyse(Problem { vectors: &columns, moduli: &[], goal: Goal::Span }, options)?
            .span
            .transform;
    // Elimination leaves a triangle that is pivoted from its last row.
    let generated = Rows::from_matrix(
        &Vec::from_iter(witness.iter().rev().map(|row| columns.times(row))),
        block.len(),
    );
    Ok(generated.len() == block.len()
        && determinant(&Vec::from_iter(generated.iter()), options)?.pow(2).is_one())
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
    solutions_modulo(matrix, rhs, &[], solutions, options)
}

/// [`solutions`] with a modulus for each row.
pub fn solutions_modulo(
    matrix: &Rows,
    rhs: &[Int],
    moduli: &[Int],
    solutions: &Rows,
    options: &Options,
) -> Result<Failures> {
    let n = matrix.width();
    check_moduli(moduli, matrix.len())?;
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
        let wrong = (0..rhs.len())
            .position(|j| !vanishes(&(matrix.row(j).dot(x) - &rhs[j]), moduli.get(j)))
            .map_or(0, |j| j + 1);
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
        let found = solve_rows(
            matrix.clone(),
            rhs.iter().cloned(),
            moduli.iter().cloned(),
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
    certificate_modulo(matrix, rhs, &[], multipliers, modulus)
}

/// [`certificate`] with a modulus for each row.
pub fn certificate_modulo(
    matrix: &Rows,
    rhs: &[Int],
    moduli: &[Int],
    multipliers: &[Int],
    modulus: &Int,
) -> Result<Failures> {
    check_moduli(moduli, matrix.len())?;
    require!(
        multipliers.len() == matrix.len() && rhs.len() == matrix.len(),
        "each equation needs one multiplier and one right side"
    );
    require!(!is_negative(modulus), "the modulus is negative");
    let vanishes = |x: &Int| vanishes(x, Some(modulus));
    let wrong = moduli
        .iter()
        .zip(multipliers)
        .position(|(own, y)| !vanishes(&(own * y)))
        .map_or(0, |i| i + 1);
    require!(wrong == 0, "the multiplier of congruence {wrong} does not cancel its modulus");
    let wrong = matrix.combine(multipliers).iter().position(|x| !vanishes(x)).map_or(0, |j| j + 1);
    require!(wrong == 0, "the multipliers do not cancel unknown {wrong} modulo {modulus}");
    require!(
        !vanishes(&dot(multipliers, rhs)),
        "the multipliers cancel the right side too, modulo {modulus}"
    );
    Ok(Vec::new())
}
