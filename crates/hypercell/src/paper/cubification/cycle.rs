//! The cycle of cubification on a Gram matrix in doubles. Like the LLL loop, it only proposes a
//! unimodular transform.

use crate::Options;
use crate::engine::simd::{Grid, LANES, add_multiple, arch, max_magnitude};
use crate::error::Result;
use crate::numbers::sign::Sign;
use pulp::Simd;

/// Pairwise division can creep along a nearly flat basis for longer than any user would wait,
/// where one hyperplanar shear would do. After this many sweeps the cycle moves on; the next
/// cycle takes the division up again.
const SWEEPS_PER_CYCLE: usize = 200;

/// Past this the transform would magnify the rounding of the Gram matrix beyond use.
const TRANSFORM_LIMIT: f64 = (1_u64 << 24) as f64;

/// A smaller share of a measure is rounding, and no gain.
const NOISE: f64 = 1e-11;

#[derive(Clone)]
pub(super) struct Shape {
    gram: Grid,
    /// The magnitudes of each row of `gram`, added up. Only the shears keep them current.
    sums: Vec<f64>,
    /// The rows by rising length.
    order: Vec<usize>,
    transform: Grid,
}

impl Shape {
    pub fn new(gram: Grid) -> Self {
        let n = gram.rows();
        let mut shape = Self {
            gram,
            sums: vec![0.0; n],
            order: (0..n).collect(),
            transform: Grid::identity(n),
        };
        shape.sort();
        add_up(&mut shape);
        shape
    }

    /// Repeats the three steps while they take more than this share off the rhombicity.
    pub fn cycle(mut self, least_gain: f64, options: &Options) -> Result<Self> {
        for count in 0.. {
            let last = self.clone();
            for _ in 0..SWEEPS_PER_CYCLE {
                options.report("cubification", count, 0)?;
                let changed = divide(&mut self);
                self.sort();
                if !changed {
                    break;
                }
            }
            add_up(&mut self);
            simplify(&mut self);
            let mut inverse = invert(&self.gram, self.len());
            while shear_on_hyperplanes(&mut self, &mut inverse) {
                options.report("cubification", count, 0)?;
            }
            self.sort();
            let share = self.rhombicity() / last.rhombicity();
            if share.is_nan() || share >= 1.0 - least_gain.max(NOISE) {
                return Ok(if share < 1.0 { self } else { last });
            }
        }
        Ok(self)
    }

    /// Shears the last row against the others where the rhombicity falls.
    pub fn shear_last(mut self) -> Self {
        self.order.sort_unstable();
        shear_last(&mut self);
        self
    }

    /// The transform with its rows in order, and its determinant.
    pub fn into_transform(self) -> (Grid, Sign) {
        let mut sorted = Grid::zeros(self.len(), self.len());
        self.order
            .iter()
            .enumerate()
            .for_each(|(i, &row)| sorted[i].copy_from_slice(&self.transform[row]));
        (sorted, Sign::of_permutation(self.order))
    }

    fn len(&self) -> usize {
        self.order.len()
    }

    pub fn rhombicity(&self) -> f64 {
        self.sums.iter().sum()
    }

    fn sort(&mut self) {
        self.order.sort_by(|&i, &j| self.gram[i][i].total_cmp(&self.gram[j][j]));
    }

    /// `b_i −= factor · b_j`, unless the transform would pass its limit.
    #[inline(always)]
    fn subtract<S: Simd>(&mut self, simd: S, i: usize, factor: f64, j: usize) -> bool {
        let (target, source) = self.transform.pair(i, j);
        let bound = factor.abs().mul_add(max_magnitude(simd, source), max_magnitude(simd, target));
        if bound.is_nan() || bound > TRANSFORM_LIMIT {
            return false;
        }
        add_multiple(simd, target, -factor, source);
        let (target, source) = self.gram.pair(i, j);
        add_multiple(simd, target, -factor, source);
        target[i] -= factor * target[j];
        self.mirror(i);
        true
    }

    /// Copies row `i` of the Gram matrix to its column.
    #[inline(always)]
    fn mirror(&mut self, i: usize) {
        let (n, stride) = (self.len(), self.gram.stride());
        let entries = self.gram.flat_mut();
        (0..n).for_each(|k| entries[k * stride + i] = entries[i * stride + k]);
    }

    /// `b_i −= Σ factor · b_j` if that lowers the rhombicity. `row` is scratch space.
    #[inline(always)]
    fn shear_if_better<S: Simd>(
        &mut self,
        simd: S,
        i: usize,
        terms: &[(usize, f64)],
        row: &mut [f64],
    ) -> bool {
        row.copy_from_slice(&self.gram[i]);
        for &(j, factor) in terms {
            add_multiple(simd, row, -factor, &self.gram[j]);
        }
        row[i] -= terms.iter().map(|&(j, factor)| factor * row[j]).sum::<f64>();
        let sum = magnitudes(row, 0.0, row);
        if !(row[i] > 0.0 && self.is_gain(i, sum, row[i])) {
            return false;
        }
        let mut bound = max_magnitude(simd, &self.transform[i]);
        for &(j, factor) in terms {
            bound += factor.abs() * max_magnitude(simd, &self.transform[j]);
        }
        if bound > TRANSFORM_LIMIT {
            return false;
        }
        for &(j, factor) in terms {
            let (target, source) = self.transform.pair(i, j);
            add_multiple(simd, target, -factor, source);
        }
        for ((sum, new), old) in self.sums.iter_mut().zip(&*row).zip(&self.gram[i]) {
            *sum += new.abs() - old.abs();
        }
        self.sums[i] = sum;
        self.gram[i].copy_from_slice(row);
        self.mirror(i);
        true
    }

    /// Whether the rhombicity falls if row `i` gets this sum of magnitudes and this square.
    #[inline(always)]
    fn is_gain(&self, i: usize, sum: f64, square: f64) -> bool {
        2.0 * sum - square < (2.0 * self.sums[i] - self.gram[i][i]) * (1.0 - NOISE)
    }

    /// Tries `b_i ∓ b_j` for `b_i`, given the magnitudes of `G_i ∓ G_j` added up.
    #[inline(always)]
    fn simplify_pair<S: Simd>(
        &mut self,
        simd: S,
        (i, j): (usize, usize),
        sum: f64,
        row: &mut [f64],
    ) -> bool {
        let (own, product) = (self.gram[i][i], self.gram[i][j]);
        let square = own - 2.0 * product.abs() + self.gram[j][j];
        self.is_gain(i, sum - (own - product.abs()).abs() + square, square)
            && self.shear_if_better(simd, i, &[(j, product.signum())], row)
    }

    #[inline(always)]
    fn pair_sum(&self, i: usize, j: usize) -> f64 {
        magnitudes(&self.gram[i], self.gram[i][j].signum(), &self.gram[j])
    }
}

/// `Σ |a − factor · b|`, in the same order on all instruction sets.
#[inline(always)]
fn magnitudes(a: &[f64], factor: f64, b: &[f64]) -> f64 {
    let mut sums = [0.0; LANES];
    for (a, b) in a.as_chunks::<LANES>().0.iter().zip(b.as_chunks::<LANES>().0) {
        (0..LANES).for_each(|lane| sums[lane] += b[lane].mul_add(-factor, a[lane]).abs());
    }
    let half: [f64; 4] = std::array::from_fn(|lane| sums[lane] + sums[lane + 4]);
    (half[0] + half[2]) + (half[1] + half[3])
}

/// The nearest integer, and the smaller one at a tie.
#[inline(always)]
fn rounded(x: f64) -> f64 {
    (x.abs() - 0.5 - NOISE).ceil().copysign(x)
}

#[pulp::with_simd(add_up = arch())]
#[inline(always)]
fn add_up_with<S: Simd>(_simd: S, shape: &mut Shape) {
    for i in 0..shape.len() {
        shape.sums[i] = magnitudes(&shape.gram[i], 0.0, &shape.gram[i]);
    }
}

/// Step 1, Lagrange's division: each vector is shortened by each one that is no longer.
#[pulp::with_simd(divide = arch())]
#[inline(always)]
fn divide_with<S: Simd>(simd: S, shape: &mut Shape) -> bool {
    let (n, mut changed) = (shape.len(), false);
    let mut squares: Vec<f64> = (0..n).map(|i| shape.gram[i][i]).collect();
    for first in 0..n {
        let i = shape.order[first];
        for second in first + 1..n {
            let j = shape.order[second];
            let (product, square) = (shape.gram[i][j], squares[i].min(squares[j]));
            if product.abs() > square * (0.5 + NOISE) && square > 0.0 {
                let (short, long) = if squares[i] <= squares[j] { (i, j) } else { (j, i) };
                let factor = rounded(product / square);
                changed |= factor != 0.0 && shape.subtract(simd, long, factor, short);
                squares[long] = shape.gram[long][long];
            }
        }
    }
    changed
}

/// Step 2, simplification: a sum or difference of two vectors replaces one of them.
#[pulp::with_simd(simplify = arch())]
#[inline(always)]
fn simplify_with<S: Simd>(simd: S, shape: &mut Shape) {
    let mut row = Grid::zeros(1, shape.len());
    for first in 0..shape.len() {
        for second in first + 1..shape.len() {
            let (i, j) = (shape.order[first], shape.order[second]);
            if shape.gram[i][j] != 0.0 {
                let sum = shape.pair_sum(i, j);
                if !shape.simplify_pair(simd, (j, i), sum, &mut row[0]) {
                    shape.simplify_pair(simd, (i, j), sum, &mut row[0]);
                }
            }
        }
    }
}

/// Step 3, hyperplanar shears: each vector, from the longest, slides parallel to the span of the
/// others to the node nearest its normal. Returns whether any did.
#[pulp::with_simd(shear_on_hyperplanes = arch())]
#[inline(always)]
fn shear_on_hyperplanes_with<S: Simd>(simd: S, shape: &mut Shape, inverse: &mut Grid) -> bool {
    let (n, mut changed) = (shape.len(), false);
    let (mut terms, mut row) = (Vec::with_capacity(n), Grid::zeros(1, n));
    for place in (0..n).rev() {
        // The projection of b_i on the others has the coordinates −H_ij / H_ii.
        let i = shape.order[place];
        let scale = -1.0 / inverse[i][i];
        terms.clear();
        for (j, h) in inverse[i][..n].iter().enumerate() {
            if j != i && (h * scale).abs() > 0.5 + 2.0 * NOISE {
                terms.push((j, rounded(h * scale)));
            }
        }
        if !terms.is_empty() && shape.shear_if_better(simd, i, &terms, &mut row[0]) {
            changed = true;
            // The dual basis changes by d_j += c_j d_i.
            row[0].fill(0.0);
            for &(j, factor) in &terms {
                let (target, source) = inverse.pair(j, i);
                add_multiple(simd, target, factor, source);
                row[0][j] = factor;
            }
            for k in 0..n {
                let along = inverse[k][i];
                add_multiple(simd, &mut inverse[k], along, &row[0]);
            }
        }
    }
    changed
}

#[pulp::with_simd(shear_last = arch())]
#[inline(always)]
fn shear_last_with<S: Simd>(simd: S, shape: &mut Shape) {
    let last = shape.len() - 1;
    let (inverse, mut row) = (invert(&shape.gram, last), Grid::zeros(1, shape.len()));
    for j in 0..last {
        add_multiple(simd, &mut row[0], shape.gram[last][j], &inverse[j]);
    }
    let terms: Vec<_> = row[0][..last].iter().map(|&x| rounded(x)).enumerate().collect();
    shape.shear_if_better(simd, last, &terms, &mut row[0]);
    for _ in 0..SWEEPS_PER_CYCLE {
        let mut changed = false;
        for j in 0..last {
            changed |= shape.gram[last][j] != 0.0
                && shape.simplify_pair(simd, (last, j), shape.pair_sum(last, j), &mut row[0]);
        }
        if !changed {
            break;
        }
    }
}

/// The inverse of the first `n` rows and columns, by Gauss–Jordan elimination.
#[pulp::with_simd(invert = arch())]
#[inline(always)]
fn invert_with<S: Simd>(simd: S, gram: &Grid, n: usize) -> Grid {
    let mut inverse = gram.view(0..n, 0..n).to_grid();
    for k in 0..n {
        let scale = 1.0 / std::mem::replace(&mut inverse[k][k], 1.0);
        inverse[k].iter_mut().for_each(|x| *x *= scale);
        for i in (0..n).filter(|&i| i != k) {
            let (target, source) = inverse.pair(i, k);
            let factor = target[k];
            add_multiple(simd, target, -factor, source);
            target[k] = -factor * scale;
        }
    }
    inverse
}
