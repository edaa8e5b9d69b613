//! Gauss–Jordan elimination modulo a prime, in doubles.

use crate::engine::simd::{Grid, add_multiple, arch, round, vectors_mut};
use crate::engine::terms::nearest;
use crate::error::Result;
use crate::numbers::sign::Sign;
use crate::{Int, Options, Rows};
use pulp::Simd;

/// Residues lie around zero.
#[derive(Clone, Copy)]
pub(crate) struct Prime(pub i64);

impl Prime {
    /// From the largest one down that lets doubles add up this many products of residues.
    pub fn all(terms: usize) -> impl Iterator<Item = Self> {
        let largest = (0.99 * (2_f64.powi(55) / (terms + 40) as f64).sqrt()) as i64;
        let is_prime = |n: &i64| n % 2 == 1 && (3..=n.isqrt()).step_by(2).all(|d| n % d != 0);
        (3..=largest).rev().filter(is_prime).map(Self)
    }

    /// The first of [`Prime::all`] for up to 2000 terms, without the search.
    pub fn first(terms: usize) -> Self {
        const USUAL: Prime = Prime(4_194_301);
        if terms <= 2000 { USUAL } else { Self::all(terms).next().unwrap_or(Self(3)) }
    }

    /// The first prime, and then others for when it divides what it should not.
    pub fn candidates(terms: usize) -> impl Iterator<Item = Self> {
        std::iter::once(Self::first(terms)).chain(Self::all(terms))
    }

    #[inline(always)]
    pub fn reduce(self, x: f64) -> f64 {
        x - nearest(x / self.0 as f64) * self.0 as f64
    }

    pub fn residue(self, x: &Int) -> f64 {
        match i32::try_from(x) {
            Ok(word) if i64::from(word).abs() < self.0 / 2 => word.into(),
            _ => self.reduce((x % Int::from(self.0)).to_f64().value()),
        }
    }

    pub fn invert(self, x: f64) -> f64 {
        let ((mut a, mut u), (mut b, mut v)) = ((x as i64, 1), (self.0, 0));
        while b != 0 {
            ((a, u), (b, v)) = ((b, v), (a % b, u - a / b * v));
        }
        self.reduce((u * a) as f64)
    }

    #[inline(always)]
    pub fn reduce_all<S: Simd>(self, simd: S, values: &mut [f64]) {
        let (prime, inverse) =
            (simd.splat_f64s(self.0 as f64), simd.splat_f64s(1.0 / self.0 as f64));
        for x in vectors_mut::<S>(values) {
            *x = simd.negate_mul_add_f64s(round(simd, simd.mul_f64s(*x, inverse)), prime, *x);
        }
    }
}

/// A largest square part of a matrix that is invertible modulo a prime, and so invertible.
pub(crate) struct Sweep {
    pub prime: Prime,
    pub rows: Vec<usize>,
    /// The first columns that are independent, in order.
    pub columns: Vec<usize>,
    /// The product of the pivots.
    volume: f64,
    swept: Grid,
}

impl Sweep {
    pub fn new(matrix: &Rows, prime: Prime, options: &Options) -> Result<Self> {
        options.allow_dense(matrix.len(), matrix.width())?;
        let mut swept = Grid::zeros(matrix.len(), matrix.width());
        for (i, row) in matrix.iter().enumerate() {
            row.entries().for_each(|(j, x)| swept[i][j] = prime.residue(&x));
        }
        let mut sweep = Self { prime, rows: Vec::new(), columns: Vec::new(), volume: 1.0, swept };
        let mut free: Vec<usize> = (0..matrix.len()).collect();
        for j in 0..matrix.width() {
            if let Some(place) = free.iter().position(|&i| prime.reduce(sweep.swept[i][j]) != 0.0) {
                options.report("elimination", j, matrix.width())?;
                exchange(&mut sweep, free.remove(place), j);
            }
        }
        Ok(sweep)
    }

    pub fn with_first_prime(matrix: &Rows, options: &Options) -> Result<Self> {
        Self::new(matrix, Prime::first(matrix.len().min(matrix.width())), options)
    }

    pub fn rank(&self) -> usize {
        self.rows.len()
    }

    /// Of a square matrix.
    pub fn determinant(&self) -> f64 {
        match self.rank() == self.swept.rows() {
            true if Sign::of_permutation(self.rows.clone()).is_minus() => -self.volume,
            true => self.volume,
            false => 0.0,
        }
    }

    /// The inverse of the square part, once its rows are in their given order.
    pub fn inverse(&self) -> Grid {
        let mut order: Vec<usize> = (0..self.rank()).collect();
        order.sort_by_key(|&b| self.rows[b]);
        let mut inverse = Grid::zeros(self.rank(), self.rank());
        for (a, &i) in self.rows.iter().enumerate() {
            for (x, &b) in inverse[a].iter_mut().zip(&order) {
                *x = self.prime.reduce(self.swept[i][self.columns[b]]);
            }
        }
        inverse
    }
}

/// Solves equation `i` of `y = M x` for `x_j`, and puts that into the others. Their entries are
/// left unreduced.
#[pulp::with_simd(exchange = arch())]
#[inline(always)]
fn exchange_with<S: Simd>(simd: S, sweep: &mut Sweep, i: usize, j: usize) {
    let (prime, matrix) = (sweep.prime, &mut sweep.swept);
    prime.reduce_all(simd, &mut matrix[i]);
    let pivot = std::mem::replace(&mut matrix[i][j], -1.0);
    let scale = -prime.invert(pivot);
    matrix[i].iter_mut().for_each(|x| *x *= scale);
    prime.reduce_all(simd, &mut matrix[i]);
    // The other rows lose their own entry in this column.
    matrix[i][j] -= 1.0;
    let factors: Vec<f64> = (0..matrix.rows()).map(|k| matrix[k][j]).collect();
    for (k, &entry) in factors.iter().enumerate() {
        if k != i && entry != 0.0 {
            let (target, source) = matrix.pair(k, i);
            let factor = prime.reduce(entry);
            add_multiple(simd, target, factor, source);
        }
    }
    matrix[i][j] += 1.0;
    sweep.volume = prime.reduce(sweep.volume * pivot);
    sweep.rows.push(i);
    sweep.columns.push(j);
}
