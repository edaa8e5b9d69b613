//! Linear systems over the integers.

use crate::defaults;
use crate::engine::ladder::reduce_under;
use crate::error::{Result, invalid};
use crate::numbers::integer::{bits, is_negative};
use crate::numbers::matrix::{dot, is_zero};
use crate::numbers::metric::Form;
use crate::routes::lll_cell;
use crate::search::shortest::shortest;
pub use crate::systems::Certificate;
use crate::systems::{self, Goal, Problem, Solution};
use crate::{Int, Options, Rows};

/// All integer solutions of `matrix · x = rhs`, or the proof that there is none.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct System {
    /// The input's left side, one row for each equation.
    pub matrix: Rows,
    /// The input's right side.
    pub rhs: Vec<Int>,
    /// The input's modulus for each row, 0 for an equation; empty if none was given.
    pub moduli: Vec<Int>,
    /// A solution, size-reduced against the kernel or shortest, or why none exists.
    pub solution: std::result::Result<Vec<Int>, Certificate>,
    /// An LLL-reduced basis of all integer `x` with `matrix · x = 0`, modulo the moduli.
    pub kernel: Rows,
    /// With the option `list`, the shortest solutions by rising length.
    pub solutions: Option<Rows>,
    /// After a search for shortest solutions, whether they are proved shortest.
    pub optimal: Option<bool>,
}

/// Solves `matrix · x = rhs` in integers, for any shape and rank.
///
/// ```
/// let system = hypercell::solve([[3, 5, 7], [1, -1, 0]], [11, 2])?;
/// assert!(system.solution.is_ok() && system.kernel.len() == 1);
///
/// let certificate = hypercell::solve([[-35, -14]], [1])?.solution.unwrap_err();
/// assert_eq!(certificate.modulus, 7.into());
/// # Ok::<(), hypercell::Error>(())
/// ```
pub fn solve(
    matrix: impl IntoIterator<Item: IntoIterator<Item: Into<Int>>>,
    rhs: impl IntoIterator<Item: Into<Int>>,
) -> Result<System> {
    solve_with(matrix, rhs, &Options::new())
}

/// [`solve`] with the options `metric`, `shortest`, `list` and `time_limit`.
pub fn solve_with(
    matrix: impl IntoIterator<Item: IntoIterator<Item: Into<Int>>>,
    rhs: impl IntoIterator<Item: Into<Int>>,
    options: &Options,
) -> Result<System> {
    solve_rows(Rows::from_dense(matrix)?, rhs, None::<Int>, options)
}

/// [`solve_with`] for a matrix that may be sparse, and for congruences. `moduli` is empty, or has
/// one for each row, where 0 is an equation.
///
/// ```
/// use hypercell::{Options, Rows};
///
/// // x ≡ 2 (mod 3) and x ≡ 3 (mod 5)
/// let system = hypercell::solve_rows(Rows::from_dense([[1], [1]])?, [2, 3], [3, 5], &Options::new())?;
/// assert_eq!(system.solution.unwrap(), [(-7).into()]);
/// # Ok::<(), hypercell::Error>(())
/// ```
pub fn solve_rows(
    matrix: Rows,
    rhs: impl IntoIterator<Item: Into<Int>>,
    moduli: impl IntoIterator<Item: Into<Int>>,
    options: &Options,
) -> Result<System> {
    let (m, n) = (matrix.len(), matrix.width());
    if n == 0 {
        return invalid("the system needs at least one equation and one unknown");
    }
    let rhs: Vec<Int> = rhs.into_iter().map(Into::into).collect();
    let moduli: Vec<Int> = moduli.into_iter().map(Into::into).collect();
    if rhs.len() != m {
        return invalid(format!("there are {m} equations but {} right sides", rhs.len()));
    }
    check_moduli(&moduli, m)?;
    let metric = options.metric_for(n)?;
    options.allow_dense(options.list, n)?;
    let (mut solution, mut kernel) = match &rhs[..] {
        [c] if n > 1 && matrix.nonzeros() > 0 && is_zero(&moduli) => {
            solve_one(&matrix.row(0).to_dense(), c, options)?
        }
        _ => {
            let problem = Problem {
                vectors: &matrix.transposed(),
                moduli: &moduli,
                goal: Goal::Target(&rhs),
            };
            let analysis = systems::analyse(problem, options)?;
            (analysis.solution.unwrap_or_else(|| Ok(vec![Int::ZERO; n])), analysis.relations)
        }
    };
    if metric.is_some() && !kernel.is_empty() {
        let mut rows = kernel.to_dense();
        rows.extend(solution.iter().cloned());
        kernel =
            reduce_under(rows, Form::new(0..n, metric), kernel.len(), defaults::DELTA, options)?
                .rows;
        solution.iter_mut().for_each(|x| *x = kernel.pop());
    }
    let (mut solutions, mut optimal) = (None, None);
    if let Ok(solution) = &mut solution
        && (options.shortest || options.list > 0)
    {
        let found = shortest(&kernel, Some(solution), options.list.max(1), metric, options)?;
        solution.clone_from(&found.vectors[0]);
        solutions = (options.list > 0).then(|| Rows::from_matrix(&found.vectors, n));
        optimal = Some(found.proved);
    }
    Ok(System { matrix, rhs, moduli, solution, kernel, solutions, optimal })
}

pub(crate) fn check_moduli(moduli: &[Int], equations: usize) -> Result<()> {
    if !moduli.is_empty() && moduli.len() != equations {
        return invalid(format!(
            "there are {equations} equations but {} moduli: give one for each, with 0 for an equation",
            moduli.len()
        ));
    }
    match moduli.iter().position(is_negative) {
        Some(i) => invalid(format!("the modulus of equation {} is negative", i + 1)),
        None => Ok(()),
    }
}

/// One equation takes the routes of cells.
pub(super) fn solve_one(p: &[Int], c: &Int, options: &Options) -> Result<(Solution, Rows)> {
    let cell = lll_cell(p, &options.euclidean())?;
    let gcd = dot(p, &cell.bezout);
    if !(c % &gcd).is_zero() {
        return Ok((Err(Certificate::new(vec![Int::ONE], gcd)), cell.kernel));
    }
    let layer = c / gcd;
    let mut solution = vec![cell.bezout.iter().map(|x| x * &layer).collect()];
    if bits(&layer) > 1 {
        systems::size_reduce(&mut solution, &cell.kernel, options)?;
    }
    Ok((Ok(solution.swap_remove(0)), cell.kernel))
}
