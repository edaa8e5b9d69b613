//! The cell attached to a hyperplane.

use crate::error::{Error, Result, invalid};
use crate::numbers::integer::gcd_of;
use crate::numbers::matrix::{collect_vector, dot, is_zero};
use crate::numbers::metric::Form;
use crate::numbers::parts::Parts;
use crate::routes::{lll_cell, small};
use crate::search::{best, shortest::shortest};
use crate::{Int, Options, Reduction, Rows, paper};

/// A unit cell of `Z^N` attached to the hyperplane `normal · x = 0`.
///
/// The solutions of `normal · x = k · gcd` are `k · bezout` plus any integer combination of the
/// kernel. For N ≥ 2, `bezout` followed by the kernel has determinant +1.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Cell {
    /// The input.
    pub normal: Vec<Int>,
    /// The gcd of its entries, positive.
    pub gcd: Int,
    /// `b1`, with `normal · bezout = gcd`.
    pub bezout: Vec<Int>,
    /// `b2..bN`, a basis of all integer vectors in the hyperplane.
    pub kernel: Rows,
    /// After a search for the shortest `bezout`, whether it is proved shortest.
    pub optimal: Option<bool>,
    /// Whether cubification stuck above the rhombicity of LLL's kernel, and went on from that.
    pub from_lll: bool,
}

/// The LLL-reduced cell attached to the hyperplane `p · x = 0`.
///
/// ```
/// let cell = hypercell::cell([6, 10, 15])?;
/// assert_eq!(cell.gcd, 1.into());
/// assert_eq!(cell.bezout, [1, 1, -1].map(Into::into));
/// assert_eq!(cell.kernel.len(), 2);
/// # Ok::<(), hypercell::Error>(())
/// ```
pub fn cell(p: impl IntoIterator<Item: Into<Int>>) -> Result<Cell> {
    cell_with(p, &Options::new())
}

/// [`cell`] with the options `reduction`, `metric`, `shortest` and `time_limit`.
///
/// ```
/// use hypercell::{Options, Reduction};
///
/// let p = [-54, 131, -48, 632, 23, 177, 333, 99, -581, 377];
/// let cell = hypercell::cell_with(p, &Options::new().reduction(Reduction::Best))?;
/// assert_eq!(cell.quality(&Options::new())?.sum_of_squares, 61.into());
/// # Ok::<(), hypercell::Error>(())
/// ```
pub fn cell_with(p: impl IntoIterator<Item: Into<Int>>, options: &Options) -> Result<Cell> {
    let normal = collect_vector(p)?;
    if is_zero(&normal) {
        return invalid(ZERO_NORMAL);
    }
    let metric = options.metric_for(normal.len())?;
    let (mut lll, mut from_lll) = (None, false);
    let mut parts = match options.reduction {
        Reduction::Lll => lll_cell(&normal, options)?,
        Reduction::Best => best::best_cell(lll_cell(&normal, options)?, metric, options)?,
        Reduction::Cubify => {
            let cubified = super::cubified::cell(&normal, options)?;
            from_lll = cubified.1;
            cubified.0
        }
        Reduction::None => paper::projection::cell(&normal, &gcd_of(&normal), options)?,
    };
    let mut optimal = None;
    if options.shortest {
        let reduced = match options.reduction {
            Reduction::Lll => &parts,
            _ => lll.insert(lll_cell(&normal, options)?),
        };
        let mut found = shortest(&reduced.kernel, Some(&reduced.bezout), 1, metric, options)?;
        let form = Form::new(0..normal.len(), metric);
        // A search cut short may end behind what the reduction had.
        let square = |x: &Vec<Int>| form.squared_length(x);
        parts.bezout = std::cmp::min_by_key(found.vectors.swap_remove(0), parts.bezout, square);
        optimal = Some(found.proved);
    }
    let Parts { bezout, mut kernel, sign } = parts;
    if sign.is_minus() {
        kernel.negate_last();
    }
    Ok(Cell { gcd: dot(&normal, &bezout), normal, bezout, kernel, optimal, from_lll })
}

const ZERO_NORMAL: &str = "all entries are zero, so there is no hyperplane";

/// The reduced cell for N = 2, `b1` first, with no allocation. Entries may reach ±2⁶².
///
/// ```
/// assert_eq!(hypercell::cell2([3, 5])?, [[2, -1], [-5, 3]]);
/// # Ok::<(), hypercell::Error>(())
/// ```
#[inline]
pub fn cell2(p: [i64; 2]) -> Result<[[i64; 2]; 2]> {
    small::cell2(p).ok_or_else(|| word_error(&p))
}

/// The reduced cell for N = 3, `b1` first, with no allocation. Entries may reach ±2⁶².
///
/// ```
/// let [b1, b2, b3] = hypercell::cell3([11, 7, 5])?;
/// let layer = |x: [i64; 3]| 11 * x[0] + 7 * x[1] + 5 * x[2];
/// assert_eq!([b1, b2, b3].map(layer), [1, 0, 0]);
/// # Ok::<(), hypercell::Error>(())
/// ```
#[inline]
pub fn cell3(p: [i64; 3]) -> Result<[[i64; 3]; 3]> {
    small::cell3(p).ok_or_else(|| word_error(&p))
}

#[cold]
fn word_error(p: &[i64]) -> Error {
    match p.iter().find(|x| x.unsigned_abs() > small::WORD_LIMIT) {
        Some(x) => Error::Overflow(format!("{x} is past ±2^62: use `cell`, which takes any size")),
        None => Error::InvalidInput(ZERO_NORMAL.to_owned()),
    }
}
