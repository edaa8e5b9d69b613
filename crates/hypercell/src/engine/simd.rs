//! Aligned matrices of doubles, and the vector kernels on them.
//!
//! Every kernel works lane by lane with fused multiply-adds and never sums across lanes, so the
//! order of each sum, and with it every result, is the same on all instruction sets.

use pulp::{Arch, Simd};
use std::ops::{Index, IndexMut};

/// Rows are padded to the widest vector: eight doubles, one cache line.
pub(crate) const LANES: usize = 8;

/// Adding and subtracting this rounds a double under 2^51 to the nearest integer.
const ROUNDER: f64 = (3_u64 << 51) as f64;

#[cfg(test)]
thread_local! {
    pub(crate) static FORCED_ARCH: std::cell::Cell<Option<Arch>> = const { std::cell::Cell::new(None) };
}

/// The best instruction set of this processor.
#[inline]
pub(crate) fn arch() -> Arch {
    #[cfg(test)]
    if let Some(forced) = FORCED_ARCH.get() {
        return forced;
    }
    Arch::new()
}

/// A row-major matrix whose rows start on cache lines and are padded with zeros.
pub(crate) struct Grid {
    data: Vec<f64>,
    /// Doubles skipped to reach alignment; cheaper than an aligned allocation.
    skip: usize,
    rows: usize,
    columns: usize,
    stride: usize,
}

impl Grid {
    pub fn zeros(rows: usize, columns: usize) -> Self {
        let stride = columns.next_multiple_of(LANES);
        let data = vec![0.0; rows * stride + LANES - 1];
        let skip = (data.as_ptr().addr() / size_of::<f64>()).wrapping_neg() % LANES;
        Self { data, skip, rows, columns, stride }
    }

    /// Drops the rows from `rows` on.
    pub fn truncate(&mut self, rows: usize) {
        self.rows = self.rows.min(rows);
    }

    #[inline(always)]
    pub fn rows(&self) -> usize {
        self.rows
    }

    #[inline(always)]
    pub fn columns(&self) -> usize {
        self.columns
    }

    #[inline(always)]
    pub fn stride(&self) -> usize {
        self.stride
    }

    #[inline(always)]
    pub fn flat(&self) -> &[f64] {
        &self.data[self.skip..self.skip + self.rows * self.stride]
    }

    #[inline(always)]
    pub fn flat_mut(&mut self) -> &mut [f64] {
        &mut self.data[self.skip..self.skip + self.rows * self.stride]
    }

    /// Two different padded rows, the first to change.
    #[inline(always)]
    pub fn pair(&mut self, target: usize, source: usize) -> (&mut [f64], &mut [f64]) {
        let stride = self.stride;
        let (low, high) = self.flat_mut().split_at_mut(target.max(source) * stride);
        let (low, high) = (&mut low[target.min(source) * stride..][..stride], &mut high[..stride]);
        if target < source { (low, high) } else { (high, low) }
    }

    pub fn transposed(&self) -> Self {
        let mut result = Self::zeros(self.columns, self.rows);
        if self.rows == 0 || self.columns == 0 {
            return result;
        }
        let stride = result.stride;
        // A cache line of the result at a time.
        for (tile, rows) in self.flat().chunks(LANES * self.stride).enumerate() {
            for (j, line) in result.flat_mut().chunks_exact_mut(stride).enumerate() {
                let column = rows.chunks_exact(self.stride).map(|row| row[j]);
                line[tile * LANES..].iter_mut().zip(column).for_each(|(x, value)| *x = value);
            }
        }
        result
    }

    pub fn identity(size: usize) -> Self {
        let mut grid = Self::zeros(size, size);
        (0..size).for_each(|i| grid[i][i] = 1.0);
        grid
    }

    /// Copies `part` in, with its first entry at this place.
    pub fn paste(&mut self, row: usize, column: usize, part: &Self) {
        for i in 0..part.rows {
            self[row + i][column..column + part.columns].copy_from_slice(&part[i][..part.columns]);
        }
    }

    pub fn negated(mut self) -> Self {
        self.flat_mut().iter_mut().for_each(|x| *x = -*x);
        self
    }
}

impl Clone for Grid {
    fn clone(&self) -> Self {
        let mut copy = Self::zeros(self.rows, self.columns);
        copy.flat_mut().copy_from_slice(self.flat());
        copy
    }
}

/// A row with its padding.
impl Index<usize> for Grid {
    type Output = [f64];
    #[inline(always)]
    fn index(&self, row: usize) -> &[f64] {
        &self.data[self.skip + row * self.stride..][..self.stride]
    }
}

impl IndexMut<usize> for Grid {
    #[inline(always)]
    fn index_mut(&mut self, row: usize) -> &mut [f64] {
        &mut self.data[self.skip + row * self.stride..][..self.stride]
    }
}

/// Whole lanes of a [`Grid`] as vectors.
#[inline(always)]
pub(crate) fn vectors<S: Simd>(values: &[f64]) -> &[S::f64s] {
    S::as_simd_f64s(values).0
}

#[inline(always)]
pub(crate) fn vectors_mut<S: Simd>(values: &mut [f64]) -> &mut [S::f64s] {
    S::as_mut_simd_f64s(values).0
}

/// `target += factor · source`
#[inline(always)]
pub(crate) fn add_multiple<S: Simd>(simd: S, target: &mut [f64], factor: f64, source: &[f64]) {
    let factor = simd.splat_f64s(factor);
    for (x, &y) in vectors_mut::<S>(target).iter_mut().zip(vectors::<S>(source)) {
        *x = simd.mul_add_f64s(factor, y, *x);
    }
}

/// The inner product of whole lanes, summed in the same order on all instruction sets.
#[inline(always)]
pub(crate) fn dot(a: &[f64], b: &[f64]) -> f64 {
    let mut sums = [0.0; LANES];
    for (a, b) in a.as_chunks::<LANES>().0.iter().zip(b.as_chunks::<LANES>().0) {
        (0..LANES).for_each(|lane| sums[lane] += a[lane] * b[lane]);
    }
    sums.iter().sum()
}

/// The nearest integers, for magnitudes under 2^51.
#[inline(always)]
pub(crate) fn round<S: Simd>(simd: S, x: S::f64s) -> S::f64s {
    let rounder = simd.splat_f64s(ROUNDER);
    simd.sub_f64s(simd.add_f64s(x, rounder), rounder)
}

/// The largest magnitude; a maximum does not depend on the order.
#[inline(always)]
pub(crate) fn max_magnitude<S: Simd>(simd: S, values: &[f64]) -> f64 {
    let mut largest = simd.splat_f64s(0.0);
    for &x in vectors::<S>(values) {
        largest = simd.max_f64s(largest, simd.abs_f64s(x));
    }
    simd.reduce_max_f64s(largest)
}

#[pulp::with_simd(largest_entry = arch())]
#[inline(always)]
pub(crate) fn largest_entry_with<S: Simd>(simd: S, grid: &Grid) -> f64 {
    max_magnitude(simd, grid.flat())
}

/// The squared length of each column, in a grid of one row.
#[pulp::with_simd(column_squares = arch())]
#[inline(always)]
pub(crate) fn column_squares_with<S: Simd>(
    simd: S,
    grid: &Grid,
    rows: std::ops::Range<usize>,
) -> Grid {
    let mut sums = Grid::zeros(1, grid.columns);
    for i in rows {
        for (sum, &x) in vectors_mut::<S>(&mut sums[0]).iter_mut().zip(vectors::<S>(&grid[i])) {
            *sum = simd.mul_add_f64s(x, x, *sum);
        }
    }
    sums
}
