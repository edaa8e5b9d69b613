//! Block Korkine–Zolotarev reduction, as a heuristic of bounded effort: it promises only a
//! unimodular change, and callers measure or reduce what it leaves.

use super::enumeration::{Effort, Enumeration};
use crate::defaults;
use crate::engine::embedding::embed;
use crate::engine::rounds::{Basis, Measure, aimed_delta};
use crate::engine::triangle::Triangle;
use crate::engine::{limbs::Limbs, simd::Grid, terms::Terms};
use crate::error::Result;
use crate::numbers::metric::Form;
use crate::numbers::sign::Sign;
use crate::{Int, Options};

/// Nearly all that BKZ gains comes in its first tours.
const TOURS: usize = 8;

/// Far more than a block of 20 needs on a reduced basis.
const NODES_PER_BLOCK: u64 = 50_000;

/// Reduces LLL-reduced rows further, and returns the determinant of the change.
pub(crate) fn bkz(
    rows: &mut [Vec<Int>],
    form: &Form<'_>,
    block: usize,
    options: &Options,
) -> Result<Sign> {
    let n = rows.len();
    if n < 3 {
        return Ok(Sign::Plus);
    }
    let mut basis =
        Basis::new(Limbs::from_rows(&embed(rows, form, options)?), Limbs::from_rows(rows));
    let delta = aimed_delta(defaults::DELTA);
    for tour in 0..TOURS {
        let mut triangle = {
            let factor = basis.plain_factor(Measure::Heavy, n);
            // Nothing moves across a gap, and what lies beyond the first matters least.
            let (mu, heights) = factor.block(factor.blocks(n).swap_remove(0));
            Triangle::new(mu, heights)
        };
        let (all, n) = (n, triangle.len());
        let mut changed = false;
        for start in 0..n - 1 {
            options.report("BKZ", tour * n + start, TOURS * n)?;
            let end = n.min(start + block);
            triangle.lll(start, end, delta, options)?;
            let heights = triangle.heights[start..end].to_vec();
            let radius = defaults::DELTA * heights[0];
            let lattice = Enumeration::new(heights, |i, j| triangle.mu[start + i][start + j]);
            let mut shortest = None;
            lattice.search(
                None,
                radius,
                Effort::Pruned(NODES_PER_BLOCK),
                options,
                |x, square| {
                    shortest = Some(x.to_vec());
                    square
                },
            )?;
            if let Some(mut coefficients) = shortest {
                triangle.insert(start, &mut coefficients);
                triangle.lll(start, end, delta, options)?;
                changed = true;
            }
        }
        triangle.size_reduce(n);
        let mut transform = Grid::identity(all);
        transform.paste(0, 0, &triangle.transform);
        basis.apply(&Terms::of(transform), triangle.sign);
        if !changed {
            break;
        }
    }
    rows.swap_with_slice(&mut basis.light.to_rows());
    Ok(basis.sign)
}
