//! Gram–Schmidt coordinates from exact inner products, each with a proved radius.
//!
//! Inner products need no common scale, and lose nothing to the parts of a long vector that lie
//! outside the span of the short ones. The radii stay small only if the vectors that are measured
//! against are nearly orthogonal, so those are made so first, exactly.

use super::factor::orthogonalizer;
use super::limbs::Limbs;
use super::simd::{Grid, arch};
use super::terms::{Terms, exponent};
use crate::numbers::integer::power_of_two;
use pulp::Simd;

/// Scaled values below this count as zero, with this radius, so that no product underflows.
const TINY: f64 = 1e-120;

/// A radius is itself computed in doubles.
const SAFETY: f64 = 1.0 + 1e-9;

/// The scale of a vector whose products are all zero.
const NO_SCALE: i64 = i64::MIN / 4;

/// A real number within `radius` of `middle`.
#[derive(Clone, Copy)]
pub(crate) struct Ball {
    pub middle: f64,
    pub radius: f64,
}

impl Ball {
    pub fn most(self) -> f64 {
        (self.middle.abs() + self.radius) * SAFETY
    }

    pub fn least(self) -> f64 {
        (self.middle.abs() - self.radius).max(0.0) / SAFETY
    }

    /// The radius is infinite if the divisor may be zero.
    #[inline]
    pub fn over(self, divisor: Self) -> Self {
        let middle = self.middle / divisor.middle;
        let radius = (self.radius + middle.abs() * divisor.radius) / divisor.least()
            + middle.abs() * f64::EPSILON;
        Self { middle, radius: radius * SAFETY }
    }
}

/// A matrix of balls with one vector in each column, divided by 2^scale.
pub(crate) struct Coordinates {
    pub middles: Grid,
    radii: Grid,
    pub scales: Vec<i64>,
}

impl Coordinates {
    /// The first `count` entries of each `(row, count)`, with entry `j` divided by `2^units[j]`.
    fn of(products: &Limbs, rows: &[(usize, usize)], units: &[i64]) -> Self {
        let depth = rows.iter().map(|row| row.1).max().unwrap_or(0);
        let (mut middles, mut scales) =
            (Grid::zeros(rows.len(), depth), Vec::with_capacity(rows.len()));
        let mut entries = vec![(0.0, 0); depth];
        for (lane, &(row, count)) in rows.iter().enumerate() {
            products.leading(row, &mut entries[..count]);
            let seen = || {
                entries[..count]
                    .iter()
                    .zip(units)
                    .enumerate()
                    .filter(|(_, (entry, _))| entry.0 != 0.0)
            };
            let scale = seen()
                .map(|(_, ((x, bits), unit))| exponent(*x) + bits - unit)
                .max()
                .unwrap_or(NO_SCALE);
            for (j, ((x, bits), unit)) in seen() {
                let value = x * power_of_two(bits - unit - scale);
                middles[lane][j] = if value.abs() < TINY { 0.0 } else { value };
            }
            scales.push(scale);
        }
        Self { middles: middles.transposed(), radii: Grid::zeros(depth, rows.len()), scales }
    }

    pub fn get(&self, j: usize, lane: usize) -> Ball {
        Ball { middle: self.middles[j][lane], radius: self.radii[j][lane] }
    }
}

/// Nearly orthogonal vectors `c_j`, factored.
pub(crate) struct Witness {
    /// The bits of their lengths.
    units: Vec<i64>,
    /// Their `μ`, once each is divided by its unit.
    mu: Grid,
    mu_radii: Grid,
    /// Their squared heights in those units.
    pub heights: Vec<Ball>,
}

impl Witness {
    /// From their exact Gram matrix.
    pub fn new(gram: &Limbs) -> Self {
        let n = gram.rows();
        let (mut entries, mut units) = (vec![(0.0, 0); n], Vec::with_capacity(n));
        let mut middles = Grid::zeros(n, n);
        for i in 0..n {
            gram.leading(i, &mut entries[..=i]);
            units.push((exponent(entries[i].0) + entries[i].1) >> 1);
            for (j, (x, bits)) in entries[..=i].iter().enumerate() {
                let value = x * power_of_two((bits - units[i] - units[j]).min(0));
                middles[i][j] = if value.abs() < TINY { 0.0 } else { value };
            }
        }
        let mut own = Coordinates {
            middles: middles.transposed(),
            radii: Grid::zeros(n, n),
            scales: Vec::new(),
        };
        let mut witness =
            Self { units, mu: Grid::zeros(n, n), mu_radii: Grid::zeros(n, n), heights: Vec::new() };
        for j in 0..n {
            for (k, height) in witness.heights.iter().enumerate() {
                let mu = own.get(k, j).over(*height);
                // Past a height that is not proved, the middles still say how to do better.
                let is_usable = height.middle > f64::EPSILON && mu.middle.is_finite();
                (witness.mu[j][k], witness.mu_radii[j][k]) =
                    (if is_usable { mu.middle } else { 0.0 }, mu.radius);
            }
            substitute(&mut own, &witness, j, j);
            witness.heights.push(own.get(j, j));
        }
        witness
    }

    /// Whether all heights are known to this share, which proves the vectors independent.
    pub fn is_accurate(&self, share: f64) -> bool {
        self.heights.iter().all(|height| height.radius <= share * height.middle)
    }

    /// What makes the vectors more nearly orthogonal.
    pub fn improvement(&self) -> Terms {
        orthogonalizer(&self.mu, &self.units, |i| self.units[i]).0
    }

    /// From the products of vectors with the `c_j`, those with their Gram–Schmidt vectors, in the
    /// units of these. Each `(row, count)` names a vector and how many of them are wanted.
    pub fn coordinates(&self, products: &Limbs, rows: &[(usize, usize)]) -> Coordinates {
        let mut coordinates = Coordinates::of(products, rows, &self.units);
        for j in 0..coordinates.middles.rows() {
            substitute(
                &mut coordinates,
                self,
                j,
                rows.iter().position(|row| row.1 > j).unwrap_or(0),
            );
        }
        coordinates
    }
}

/// `x_j −= Σ μ_jk x_k` for the vectors from `first` on.
#[pulp::with_simd(substitute = arch())]
#[inline(always)]
fn substitute_with<S: Simd>(
    _simd: S,
    x: &mut Coordinates,
    witness: &Witness,
    j: usize,
    first: usize,
) {
    // Each term is rounded once, and the given entry a few times.
    let rounding = (j + 8) as f64 * f64::EPSILON;
    for (radius, middle) in x.radii[j].iter_mut().zip(&x.middles[j]) {
        *radius = rounding * middle.abs() + TINY;
    }
    let first = first - first % super::simd::LANES;
    for k in 0..j {
        let (mu, mu_radius) = (witness.mu[j][k], witness.mu_radii[j][k]);
        let (carried, added) = (mu.abs() + mu_radius, mu_radius + rounding * mu.abs());
        let ((middles, sources), (radii, source_radii)) =
            (x.middles.pair(j, k), x.radii.pair(j, k));
        let targets = middles[first..].iter_mut().zip(&mut radii[first..]);
        for ((middle, radius), (source, source_radius)) in
            targets.zip(sources[first..].iter().zip(&source_radii[first..]))
        {
            *middle = source.mul_add(-mu, *middle);
            *radius = source_radius.mul_add(carried, source.abs().mul_add(added, *radius));
        }
    }
    x.radii[j].iter_mut().for_each(|radius| *radius *= SAFETY);
}
