//! Linear systems over the integers.

use crate::defaults;
use crate::engine::ladder::{Separation, finish_rows, reduce_under, separate};
use crate::error::{Result, invalid};
use crate::exact::{Exact, Staircase};
use crate::numbers::integer::{divide_nearest, gcd_of, is_negative, max_bits};
use crate::numbers::matrix::{
    Matrix, collect_matrix, combine, dot, is_zero, negate, transpose, unit_vector, width,
};
use crate::numbers::metric::Form;
use crate::routes::lll_cell;
use crate::search::shortest::shortest;
use crate::{Int, Options, Rows};

/// Up to this many unknowns, dense doubles size-reduce a solution faster than sparse integers.
const DENSE_UNKNOWNS: usize = 160;

/// All integer solutions of `matrix · x = rhs`, or the proof that there is none.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct System {
    /// The input's left side, one row for each equation.
    pub matrix: Rows,
    /// The input's right side.
    pub rhs: Vec<Int>,
    /// A solution, size-reduced against the kernel or shortest, or why none exists.
    pub solution: std::result::Result<Vec<Int>, Certificate>,
    /// An LLL-reduced basis of all integer `x` with `matrix · x = 0`.
    pub kernel: Rows,
    /// With the option `list`, the shortest solutions by rising length.
    pub solutions: Option<Rows>,
    /// After a search for shortest solutions, whether they are proved shortest.
    pub optimal: Option<bool>,
}

/// The proof that `A x = b` has no integer solution: `y · A ≡ 0` and `y · b ≢ 0 (mod m)`.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Certificate {
    /// `y`, one multiplier for each equation.
    pub multipliers: Vec<Int>,
    /// `m`; 0 means equality, and then there is no solution in fractions either.
    pub modulus: Int,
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
    let matrix = collect_matrix(matrix)?;
    let rhs: Vec<Int> = rhs.into_iter().map(Into::into).collect();
    let n = width(&matrix);
    if n == 0 {
        return invalid("the system needs at least one equation and one unknown");
    }
    if rhs.len() != matrix.len() {
        return invalid(format!(
            "there are {} equations but {} right sides",
            matrix.len(),
            rhs.len()
        ));
    }
    let metric = options.metric_for(n)?;
    options.allow_dense(options.list, n)?;
    let (mut solution, kernel) = match (&matrix[..], &rhs[..]) {
        ([p], [c]) if metric.is_none() && n > 1 && !is_zero(p) => solve_one(p, c, options)?,
        _ => solve_many(&matrix, &rhs, options)?,
    };
    let (mut solutions, mut optimal) = (None, None);
    if let Ok(solution) = &mut solution
        && (options.shortest || options.list > 0)
    {
        let found = shortest(&kernel, Some(solution), options.list.max(1), metric, options)?;
        solution.clone_from(&found.vectors[0]);
        solutions = (options.list > 0).then(|| Rows::from_matrix(&found.vectors, n));
        optimal = Some(found.proved);
    }
    Ok(System { matrix: Rows::from_matrix(&matrix, n), rhs, solution, kernel, solutions, optimal })
}

type Answer = (std::result::Result<Vec<Int>, Certificate>, Rows);

/// One equation takes the route of cells, which is linear in N.
fn solve_one(p: &[Int], c: &Int, options: &Options) -> Result<Answer> {
    let cell = lll_cell(p, options)?;
    let gcd = dot(p, &cell.bezout);
    if !(c % &gcd).is_zero() {
        return Ok((Err(Certificate { multipliers: vec![Int::ONE], modulus: gcd }), cell.kernel));
    }
    let layer = c / gcd;
    let mut solution: Vec<Int> = cell.bezout.iter().map(|x| x * &layer).collect();
    if max_bits([&layer]) <= 1 {
        return Ok((Ok(solution), cell.kernel));
    }
    if p.len() <= DENSE_UNKNOWNS {
        let mut rows = cell.kernel.to_dense();
        rows.push(solution);
        let mut kernel = finish_rows(&rows, p.len() - 1, options)?.rows;
        return Ok((Ok(kernel.pop()), kernel));
    }
    if let Some(staircase) = Staircase::new(cell.kernel.iter().collect(), p.len(), options)? {
        staircase.size_reduce(&mut solution);
    }
    Ok((Ok(solution), cell.kernel))
}

fn solve_many(matrix: &[Vec<Int>], rhs: &[Int], options: &Options) -> Result<Answer> {
    let n = width(matrix);
    // The columns generate a lattice; the system is solvable exactly when rhs lies in it.
    let Separation { basis, transform, relations: mut rows } =
        separate(&transpose(matrix, n), defaults::DELTA, options)?;
    let lattice = Exact::independent(basis, Form::euclidean(0..rhs.len()), options)?;
    let mut miss = rhs.to_vec();
    let coordinates = lattice.size_reduce(&mut miss);
    let nullity = rows.len();
    rows.push(combine(&coordinates, &transform, n));
    let mut kernel = match &options.metric {
        Some(metric) => {
            reduce_under(rows, Form::new(0..n, Some(metric)), nullity, defaults::DELTA, options)?
                .rows
        }
        None if nullity > 0 => finish_rows(&rows, nullity, options)?.rows,
        None => Rows::from_matrix(&rows, n),
    };
    let solution = kernel.pop();
    let solution =
        if is_zero(&miss) { Ok(solution) } else { Err(certificate(&lattice, &miss, options)?) };
    Ok((solution, kernel))
}

/// Separates `miss`, the right side less its nearest lattice point, from the lattice.
fn certificate(lattice: &Exact<'_>, miss: &[Int], options: &Options) -> Result<Certificate> {
    let equations = miss.len();
    let projection = lattice.project(miss);
    // Inside the span, the last non-zero μ is a coordinate that is no integer, and y / m is that
    // coordinate's dual vector. Outside it, y is orthogonal to the span.
    let fractional = projection
        .lambda
        .iter()
        .rposition(|x| !x.is_zero())
        .filter(|_| projection.remainder.is_zero());
    // Equations that depend on others add nothing, so at most rank + 1 take part.
    let columns = transpose(lattice.rows(), equations);
    let mut independent = Exact::empty(Form::euclidean(0..lattice.len() + 1));
    let adds = |&i: &usize| independent.push([&columns[i], &miss[i..=i]].concat()).is_ok();
    let used: Vec<usize> = (0..equations).filter(adds).collect();
    let mut unknowns: Matrix = used.iter().map(|&i| columns[i].clone()).collect();
    unknowns.extend(fractional.map(|i| unit_vector(lattice.len(), i)));
    let spread = |mut y: Vec<Int>| {
        let mut multipliers = vec![Int::ZERO; equations];
        multipliers.extend(y.drain(used.len()..));
        used.iter().zip(y).for_each(|(&i, y)| multipliers[i] = y);
        multipliers
    };
    let separates =
        |y: &Vec<Int>| y.get(equations).map_or_else(|| !dot(y, miss).is_zero(), |m| !m.is_zero());
    let candidates = separate(&unknowns, defaults::DELTA, options)?.relations;
    let Some(mut multipliers) = candidates.into_iter().map(spread).find(separates) else {
        return invalid("the system has no solution, but no certificate was found");
    };
    let mut modulus = multipliers.drain(equations..).next().map_or(Int::ZERO, |m| gcd_of([&m]));
    if !modulus.is_zero() {
        multipliers.iter_mut().for_each(|y| *y -= divide_nearest(y, &modulus) * &modulus);
    }
    let common = gcd_of(multipliers.iter().chain([&modulus]));
    multipliers.iter_mut().chain([&mut modulus]).for_each(|x| *x /= &common);
    if multipliers.iter().find(|y| !y.is_zero()).is_some_and(is_negative) {
        negate(&mut multipliers);
    }
    Ok(Certificate { multipliers, modulus })
}
