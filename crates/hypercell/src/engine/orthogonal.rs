//! Gram–Schmidt in doubles.

use super::product::{accumulate, product, product_of};
use super::simd::{Grid, LANES, add_multiple, arch, column_squares, vectors, vectors_mut};
use pulp::Simd;

/// A squared height under this share of its row's squared length is rounding noise (2^-2·48).
const NOISE_SHARE: f64 = 1.3e-29;

/// The least squared height (2^-560). Images stay under 2^200, so no ratio of heights overflows.
const LEAST_HEIGHT: f64 = 2.7e-169;

/// Vectors that are taken from the later ones together, by matrix products.
const PANEL: usize = 32;

/// With fewer vectors, the whole matrix stays in the cache anyway.
const LEAST_FOR_PANELS: usize = 2 * PANEL;

pub(crate) struct Orthogonal {
    /// Strictly lower triangular, with a column for each height.
    pub mu: Grid,
    /// Squared.
    pub heights: Vec<f64>,
    /// The squared length of each vector, in one row.
    pub squares: Grid,
}

impl Orthogonal {
    /// Modified Gram–Schmidt on the first `count` columns of `image`; the others are only measured
    /// against those.
    ///
    /// Its error in each vector is relative to that vector's length, as with Householder's method.
    /// A vector whose height drowns in that error gets the noise level as its height, in a
    /// direction of its own, so that dependent vectors still give a valid factor.
    pub fn new(mut image: Grid, count: usize) -> Self {
        let (m, n) = (image.rows(), image.columns());
        let (squares, mut heights) = (column_squares(&image, 0..m), vec![0.0; count]);
        if count < LEAST_FOR_PANELS {
            let mu = orthogonalize(&mut image, &mut heights, &squares[0]).transposed();
            return Self { mu, heights, squares };
        }
        let mut mu = Grid::zeros(count, n);
        for start in (0..count).step_by(PANEL) {
            let (last, end) = (count.min(start + PANEL), n.min(start + PANEL));
            let mut panel = image.view(0..m, start..end).to_grid();
            mu.paste(
                start,
                start,
                &orthogonalize(&mut panel, &mut heights[start..last], &squares[0][start..]),
            );
            if end < n {
                let rows = panel.transposed();
                let mut later =
                    product_of(rows.view(0..last - start, 0..m), image.view(0..m, end..n));
                let is_seen = |j: usize| heights[j] > noise(squares[0][j]);
                let inverses: Vec<f64> = (start..last)
                    .map(|j| if is_seen(j) { 1.0 / heights[j] } else { 0.0 })
                    .collect();
                divide_in_turn(&mut later, &product(&rows, &panel), &inverses);
                mu.paste(start, end, &later);
                accumulate(
                    image.target(0..m, end),
                    panel.negated().view(0..m, 0..last - start),
                    later.whole(),
                );
            }
        }
        Self { mu: mu.transposed(), heights, squares }
    }

    pub fn is_drowned(&self, i: usize) -> bool {
        self.heights[i] <= noise(self.squares[0][i])
    }
}

#[inline(always)]
fn noise(square: f64) -> f64 {
    (square * NOISE_SHARE).max(LEAST_HEIGHT)
}

/// Turns products with a panel's vectors into the `μ` that taking them one at a time would give.
/// They are not quite orthogonal, and without this the errors would be squared.
#[pulp::with_simd(divide_in_turn = arch())]
#[inline(always)]
fn divide_in_turn_with<S: Simd>(simd: S, products: &mut Grid, overlaps: &Grid, inverses: &[f64]) {
    for (j, inverse) in inverses.iter().enumerate() {
        for k in 0..j {
            let (target, source) = products.pair(j, k);
            add_multiple(simd, target, -overlaps[j][k], source);
        }
        products[j].iter_mut().for_each(|x| *x *= inverse);
    }
}

#[pulp::with_simd(invert_unit_triangle = arch())]
#[inline(always)]
pub(crate) fn invert_unit_triangle_with<S: Simd>(simd: S, mu: &Grid, size: usize) -> Grid {
    let mut inverse = Grid::zeros(size, size);
    for j in 0..size {
        inverse[j][j] = 1.0;
        for i in (j + 1..size).filter(|&i| mu[i][j] != 0.0) {
            let (target, source) = inverse.pair(i, j);
            add_multiple(simd, target, -mu[i][j], &source[..(j + 1).next_multiple_of(LANES)]);
        }
    }
    inverse
}

/// Returns `μ` transposed.
#[pulp::with_simd(orthogonalize = arch())]
#[inline(always)]
fn orthogonalize_with<S: Simd>(
    simd: S,
    image: &mut Grid,
    heights: &mut [f64],
    squares: &[f64],
) -> Grid {
    let n = image.columns();
    let mut mu = Grid::zeros(heights.len(), n);
    let width = n.div_ceil(S::F64_LANES);
    for j in 0..heights.len() {
        let row = &mut mu[j];
        let first = j / S::F64_LANES;
        sweep::<S, false>(simd, image, j, row, first..width);
        let floor = noise(squares[j]);
        heights[j] = row[j].max(floor);
        let inverse = simd.splat_f64s(if row[j] <= floor { 0.0 } else { 1.0 / row[j] });
        for x in &mut vectors_mut::<S>(row)[first..] {
            *x = simd.mul_f64s(*x, inverse);
        }
        row[first * S::F64_LANES..=j].fill(0.0);
        sweep::<S, true>(simd, image, j, row, (j + 1) / S::F64_LANES..width);
    }
    mu
}

/// One pass over `image` for its column `j`: sums its products with the columns in the vectors
/// `range` into `row`, or with `SUBTRACT` takes `row` times it from them.
#[inline(always)]
fn sweep<S: Simd, const SUBTRACT: bool>(
    simd: S,
    image: &mut Grid,
    j: usize,
    row: &mut [f64],
    mut range: std::ops::Range<usize>,
) {
    while !range.is_empty() {
        range.start += match range.len() {
            1 => sweep_tile::<S, SUBTRACT, 1>(simd, image, j, row, range.start),
            2 => sweep_tile::<S, SUBTRACT, 2>(simd, image, j, row, range.start),
            3 | 5 | 6 => sweep_tile::<S, SUBTRACT, 3>(simd, image, j, row, range.start),
            _ => sweep_tile::<S, SUBTRACT, 4>(simd, image, j, row, range.start),
        };
    }
}

#[inline(always)]
fn sweep_tile<S: Simd, const SUBTRACT: bool, const WIDTH: usize>(
    simd: S,
    image: &mut Grid,
    j: usize,
    row: &mut [f64],
    first: usize,
) -> usize {
    let mut held = [simd.splat_f64s(0.0); WIDTH];
    held.copy_from_slice(&vectors::<S>(row)[first..first + WIDTH]);
    let stride = image.stride();
    for coordinates in image.flat_mut().chunks_exact_mut(stride) {
        let pivot = simd.splat_f64s(coordinates[j]);
        let tile = &mut vectors_mut::<S>(coordinates)[first..first + WIDTH];
        for i in 0..WIDTH {
            if SUBTRACT {
                tile[i] = simd.negate_mul_add_f64s(pivot, held[i], tile[i]);
            } else {
                held[i] = simd.mul_add_f64s(pivot, tile[i], held[i]);
            }
        }
    }
    vectors_mut::<S>(row)[first..first + WIDTH].copy_from_slice(&held);
    WIDTH
}
