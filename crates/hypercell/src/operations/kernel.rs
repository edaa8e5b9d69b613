//! The integer solutions of `A x = 0`.

use super::system::solve_one;
use crate::defaults;
use crate::engine::ladder::reduce_under;
use crate::error::{Result, invalid};
use crate::modular::inverse::Inverse;
use crate::numbers::integer::gcd_of;
use crate::numbers::matrix::dot;
use crate::numbers::metric::Form;
use crate::systems::{self, Goal, Problem, gram_determinant};
use crate::{Int, Options, Rows};

/// All integer `x` with `matrix · x = 0`.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Kernel {
    /// The input, one row for each equation.
    pub matrix: Rows,
    /// An LLL-reduced basis.
    pub kernel: Rows,
    /// The rank of `matrix`; the kernel has as many vectors less than there are unknowns.
    pub rank: usize,
    /// The determinant of the basis's Euclidean Gram matrix.
    pub volume_squared: Int,
}

/// The integer kernel of a matrix of any shape and rank.
///
/// ```
/// let found = hypercell::kernel([[1, 2, 3]])?;
/// assert_eq!((found.kernel.len(), found.rank, found.volume_squared), (2, 1, 14.into()));
/// # Ok::<(), hypercell::Error>(())
/// ```
pub fn kernel(matrix: impl IntoIterator<Item: IntoIterator<Item: Into<Int>>>) -> Result<Kernel> {
    kernel_with(Rows::from_dense(matrix)?, &Options::new())
}

/// [`kernel`] for a matrix that may be sparse, with the option `metric`.
pub fn kernel_with(matrix: Rows, options: &Options) -> Result<Kernel> {
    let (m, n) = (matrix.len(), matrix.width());
    if n == 0 {
        return invalid("the matrix needs at least one column");
    }
    let metric = options.metric_for(n)?;
    let (mut kernel, volume_squared) = if m == 1 && n > 1 && matrix.nonzeros() > 0 {
        let p = matrix.row(0).to_dense();
        (solve_one(&p, &Int::ZERO, options)?.1, dot(&p, &p) / gcd_of(&p).pow(2))
    } else {
        with_volume(&matrix, options)?
    };
    if metric.is_some() && !kernel.is_empty() {
        kernel = reduce_under(
            kernel.to_dense(),
            Form::new(0..n, metric),
            kernel.len(),
            defaults::DELTA,
            options,
        )?
        .rows;
    }
    Ok(Kernel { rank: n - kernel.len(), matrix, kernel, volume_squared })
}

fn with_volume(matrix: &Rows, options: &Options) -> Result<(Rows, Int)> {
    let (m, n) = (matrix.len(), matrix.width());
    let goal = if n > 2 * m { Goal::Span } else { Goal::Relations };
    let found =
        systems::analyse(Problem { vectors: &matrix.transposed(), moduli: &[], goal }, options)?;
    if n <= 2 * m {
        let volume = gram_determinant(&found.relations, options)?;
        return Ok((found.relations, volume));
    }
    // A long kernel has the volume of independent equations, over that of their columns' lattice.
    let basis = found.span.basis;
    let used = if basis.len() == m {
        (0..m).collect()
    } else {
        Inverse::of_independent(&basis, options)?.1
    };
    let all = |count: usize| Vec::from_iter(0..count);
    let equations = gram_determinant(&matrix.select(&used, &all(n)), options)?;
    Ok((
        found.relations,
        equations / gram_determinant(&basis.select(&all(basis.len()), &used), options)?,
    ))
}
