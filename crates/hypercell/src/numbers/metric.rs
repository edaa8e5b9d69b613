//! Inner products: the public Gram matrix, and the form that reductions measure rows with.

use super::cholesky::{LEAST_PRECISION, Purpose, cholesky, factor_of_minors, leading_minors};
use super::integer::max_bits;
use crate::Int;
use crate::error::{Result, invalid};
use crate::numbers::matrix::{Matrix, collect_matrix, combine, dot, width};
use std::borrow::Cow;
use std::ops::Range;
use std::sync::Arc;

/// A symmetric, positive definite Gram matrix `G`: the squared length of `x` is `x G xᵀ`.
///
/// Scaling `G` changes no result, so a metric given in decimals enters as integers once it is
/// multiplied by a power of ten.
///
/// ```
/// use hypercell::{Metric, Options};
///
/// let hexagonal = Metric::new([[2, -1, 0], [-1, 2, 0], [0, 0, 5]])?;
/// let cell = hypercell::cell_with([1, 0, 2], &Options::new().metric(hexagonal))?;
/// assert_eq!(cell.kernel.len(), 2);
/// # Ok::<(), hypercell::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Metric {
    gram: Arc<Matrix>,
    /// The bits that tell it from a singular matrix, if they are known.
    precision: Option<usize>,
    /// Its exact factor, if that is short: see [`leading_minors`].
    minors: Option<Arc<Matrix>>,
}

impl Metric {
    /// Checks that `gram` is square, symmetric and positive definite.
    pub fn new(gram: impl IntoIterator<Item: IntoIterator<Item: Into<Int>>>) -> Result<Self> {
        let gram = collect_matrix(gram)?;
        let n = gram.len();
        if n == 0 || width(&gram) != n {
            return invalid(format!("the Gram matrix is {n}×{}: it must be square", width(&gram)));
        }
        for i in 0..n {
            if let Some(j) = (0..i).find(|&j| gram[i][j] != gram[j][i]) {
                let (i, j) = (i + 1, j + 1);
                return invalid(format!(
                    "the Gram matrix is not symmetric: entries ({i}, {j}) and ({j}, {i}) differ"
                ));
            }
        }
        // Exact minors are usually long, so they decide only if they stay short, or if no precision
        // in reason does.
        let size = max_bits(gram.iter().flatten()) + LEAST_PRECISION;
        let mut precision = proving_precision(&gram, LEAST_PRECISION, |_| Ok(()))?;
        if precision.is_none() {
            if let Some(Ok(minors)) = leading_minors(gram.clone(), 2 * size) {
                return Ok(Self { minors: Some(Arc::new(minors)), ..Self::trusted(gram) });
            }
            precision = proving_precision(&gram, 4 * size, |_| Ok(()))?;
        }
        if precision.is_some() {
            return Ok(Self { precision, ..Self::trusted(gram) });
        }
        if let Some(Err(i)) = leading_minors(gram.clone(), usize::MAX) {
            return invalid(format!(
                "the Gram matrix is not positive definite: its leading {0}×{0} minor is not positive",
                i + 1
            ));
        }
        Ok(Self::trusted(gram))
    }

    /// The rows of the matrix.
    pub fn rows(&self) -> &[Vec<Int>] {
        &self.gram
    }

    pub(crate) fn dimension(&self) -> usize {
        self.gram.len()
    }

    /// A matrix known to be symmetric and positive definite.
    pub(crate) fn trusted(gram: Matrix) -> Self {
        Self { gram: Arc::new(gram), precision: None, minors: None }
    }

    /// An integer matrix `F` with `F Fᵀ` close to a multiple of `G`, relatively in every
    /// direction: it turns this metric into the Euclidean one for the fast engine.
    pub(crate) fn euclidean_factor(&self, report: impl Fn(usize) -> Result<()>) -> Result<Matrix> {
        /// Bits of accuracy left in the shortest direction.
        const GUARD_BITS: usize = 32;
        if let Some(minors) = &self.minors {
            return Ok(factor_of_minors(minors, GUARD_BITS));
        }
        let precision = match self.precision {
            None => proving_precision(&self.gram, usize::MAX, &report)?,
            known => known,
        };
        let factor =
            |precision| cholesky(&self.gram, precision + GUARD_BITS, Purpose::Factor, &report);
        precision
            .map(factor)
            .transpose()?
            .flatten()
            .map_or_else(|| invalid("the Gram matrix has no factor"), Ok)
    }
}

fn proving_precision(
    gram: &[Vec<Int>],
    most: usize,
    report: impl Fn(usize) -> Result<()>,
) -> Result<Option<usize>> {
    let mut precision = LEAST_PRECISION;
    while precision <= most {
        if cholesky(gram, precision, Purpose::Proof, &report)?.is_some() {
            return Ok(Some(precision));
        }
        precision *= 2;
    }
    Ok(None)
}

/// An inner product on some columns of a row; the other columns only follow row operations.
#[derive(Clone)]
pub(crate) struct Form<'a> {
    pub columns: Range<usize>,
    pub metric: Option<Cow<'a, Metric>>,
}

impl<'a> Form<'a> {
    pub fn new(columns: Range<usize>, metric: Option<&'a Metric>) -> Self {
        Self { columns, metric: metric.map(Cow::Borrowed) }
    }

    pub fn owning(metric: Metric) -> Self {
        Self { columns: 0..metric.dimension(), metric: Some(Cow::Owned(metric)) }
    }

    pub fn euclidean(columns: Range<usize>) -> Self {
        Self { columns, metric: None }
    }

    pub fn measured<'r>(&self, row: &'r [Int]) -> &'r [Int] {
        &row[self.columns.clone()]
    }

    /// `row · G`, whose plain dot product with a measured row is their inner product.
    pub fn dual<'r>(&self, row: &'r [Int]) -> Cow<'r, [Int]> {
        match &self.metric {
            Some(metric) => combine(self.measured(row), metric.rows(), self.columns.len()).into(),
            None => self.measured(row).into(),
        }
    }

    pub fn squared_length(&self, row: &[Int]) -> Int {
        dot(&self.dual(row), self.measured(row))
    }
}
