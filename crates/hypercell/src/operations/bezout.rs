//! Bézout's identity in N dimensions.

use crate::error::Result;
use crate::numbers::matrix::{collect_vector, dot, is_zero};
use crate::{Int, Options, Reduction, cell_with, paper};

/// How Bézout coefficients are found.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
#[non_exhaustive]
pub enum BezoutMethod {
    /// The `b1` of the LLL-reduced cell.
    #[default]
    Short,
    /// The paper's method 0: fold pairs from the left.
    Pairwise,
    /// The paper's method 1: divide by the smallest entry, and repeat.
    Sorted,
    /// A search for the shortest coefficients.
    Shortest,
}

/// Coefficients with `input · coefficients = gcd`.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Bezout {
    /// The input.
    pub input: Vec<Int>,
    /// The gcd of its entries; 0 when all are zero.
    pub gcd: Int,
    /// The coefficients.
    pub coefficients: Vec<Int>,
    /// For [`BezoutMethod::Shortest`], whether they are proved shortest.
    pub optimal: Option<bool>,
}

/// Short coefficients `u` with `p · u = gcd(p)`.
///
/// ```
/// let identity = hypercell::bezout([6, 10, 15])?;
/// assert_eq!(identity.coefficients, [1, 1, -1].map(Into::into));
/// # Ok::<(), hypercell::Error>(())
/// ```
pub fn bezout(p: impl IntoIterator<Item: Into<Int>>) -> Result<Bezout> {
    bezout_with(p, BezoutMethod::Short, &Options::new())
}

/// [`bezout`] by a chosen method, with the options `metric` and `time_limit`.
pub fn bezout_with(
    p: impl IntoIterator<Item: Into<Int>>,
    method: BezoutMethod,
    options: &Options,
) -> Result<Bezout> {
    let input = collect_vector(p)?;
    let shortest = method == BezoutMethod::Shortest;
    let (coefficients, optimal) = match method {
        _ if is_zero(&input) => (input.clone(), shortest.then_some(true)),
        BezoutMethod::Pairwise => (paper::bezout::pairwise(&input), None),
        BezoutMethod::Sorted => (paper::bezout::sorted(&input, options)?, None),
        BezoutMethod::Short | BezoutMethod::Shortest => {
            let options = options.clone().reduction(Reduction::Lll).shortest(shortest);
            let cell = cell_with(input.iter().cloned(), &options)?;
            (cell.bezout, cell.optimal)
        }
    };
    Ok(Bezout { gcd: dot(&input, &coefficients), input, coefficients, optimal })
}
