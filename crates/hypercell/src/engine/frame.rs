//! The certificate: Gram–Schmidt data of an exact basis in doubles, with proved error bounds.
//!
//! For any unit lower triangular `M`, the rows of `C = M B` have the same Gram–Schmidt vectors
//! as `B`. With `M` close to the inverse of `μ` they are nearly orthogonal. How nearly is
//! measured, and that bounds their distance from the true Gram–Schmidt vectors. The bound holds
//! however wrong `M` is, so nothing that the LLL loop computed is trusted.

use super::orthogonal::invert_unit_triangle;
use super::product::{add_product, product};
use super::simd::{
    Grid, add_multiple, arch, column_squares, dot, largest_entry, max_magnitude, vectors,
    vectors_mut,
};
use crate::numbers::integer::power_of_two;
use pulp::Simd;

/// The promised bound on `|μ|`.
pub(crate) const ETA: f64 = 0.51;

/// Beyond this departure from orthogonality, second-order terms would matter.
const MAX_DEPARTURE: f64 = 1e-3;

/// With departure φ, each `b*_j` lies within `2φ |c_j|` of `c_j`. That moves a squared height by
/// a share under 5φ, and `μ` by under `7φ |b| / |c_j|`; the rest covers their own rounding.
const SLACK_PER_DEPARTURE: f64 = 10.0;

/// Heights outside 2^±500 come near underflow or overflow, where the error bounds fail.
const HEIGHT_RANGE: std::ops::Range<f64> = 1e-150..1e150;

/// Up to this an image holds unscaled integers, and leaves `M` some bits in an exact product.
const LARGEST_CAREFUL_ENTRY: f64 = (1_u64 << 36) as f64;

pub(crate) struct Frame {
    /// The basis vectors, as rows.
    pub basis: Grid,
    /// Column `j` is `c_j / |c_j|²`: a vector times this matrix gives its `μ`.
    pub duals: Grid,
    /// `basis · duals`, with ones on the diagonal.
    pub mu: Grid,
    /// Squared heights, each within the share `slack` of the truth.
    pub heights: Vec<f64>,
    lengths: Vec<f64>,
    slack: f64,
}

impl Frame {
    /// The frame of the first `active` rows of `witness`, given a guess at their `μ`. `None` when
    /// doubles cannot tell; a frame proves those rows independent.
    ///
    /// `basis` is what is measured. Each of its first rows is that row of `witness` plus earlier
    /// ones, so they have the same Gram–Schmidt vectors, but the witness may be better conditioned.
    pub fn new(basis: Grid, witness: Option<&Grid>, guess: &Grid, active: usize) -> Option<Self> {
        let lengths = row_lengths(&basis);
        let inverse = invert_unit_triangle(guess, active);
        let orthogonal = product(&inverse, witness.unwrap_or(&basis));
        let reaches = match witness {
            Some(witness) => reaches(&inverse, &row_lengths(witness)),
            None => reaches(&inverse, &lengths),
        };
        Self::measure(basis, lengths, &orthogonal, &reaches)
    }

    /// As [`Frame::new`], for some 150 rows and more, where `M B` cancels most of its bits. The
    /// leading bits of `M` are multiplied exactly, and what the guess got wrong is then taken out
    /// by a second, nearly diagonal `M`.
    pub fn careful(
        measured: Grid,
        witness: Option<&Grid>,
        guess: &Grid,
        active: usize,
    ) -> Option<Self> {
        let basis = witness.unwrap_or(&measured);
        let lengths = row_lengths(basis);
        let mut high = invert_unit_triangle(guess, active);
        // Multiples of `unit` times these integers sum to under 2^52 units, and so exactly.
        let largest_sum = largest_entry(&high) * largest_entry(basis) * active as f64;
        if largest_entry(basis) > LARGEST_CAREFUL_ENTRY || !largest_sum.is_normal() {
            return None;
        }
        let unit = power_of_two((largest_sum.to_bits() >> 52) as i64 - 1023 - 50);
        let mut low = high.clone();
        for (high, low) in high.flat_mut().iter_mut().zip(low.flat_mut()) {
            *high = (*high / unit).round() * unit;
            *low -= *high;
        }
        let mut first = product(&high, basis);
        add_product(&mut first, &low, basis);
        let mut duals = first.transposed();
        let first_lengths = column_lengths(&duals);
        let first_reaches: Vec<f64> = reaches(&low, &lengths)
            .iter()
            .zip(&first_lengths)
            .map(|(reach, length)| 2.0 * (reach + length))
            .collect();
        let mut scale = Grid::zeros(1, active);
        first_lengths
            .iter()
            .zip(&mut scale[0])
            .for_each(|(length, x)| *x = 1.0 / (length * length));
        scale_columns(&mut duals, &scale[0]);
        let second = invert_unit_triangle(&product(&first, &duals), active);
        let lengths = row_lengths(&measured);
        Self::measure(
            measured,
            lengths,
            &product(&second, &first),
            &reaches(&second, &first_reaches),
        )
    }

    /// `orthogonal` is `C`, whose row `i` was summed from terms of total length `reaches[i]`.
    fn measure(basis: Grid, lengths: Vec<f64>, orthogonal: &Grid, reaches: &[f64]) -> Option<Self> {
        let active = orthogonal.rows();
        let mut duals = orthogonal.transposed();
        let overlaps = product(orthogonal, &duals);
        let heights: Vec<f64> = (0..active).map(|i| overlaps[i][i]).collect();
        if !heights.iter().all(|height| HEIGHT_RANGE.contains(height)) {
            return None;
        }
        let mut inverse_heights = Grid::zeros(1, active);
        heights.iter().zip(&mut inverse_heights[0]).for_each(|(height, x)| *x = 1.0 / height);
        let scale = &inverse_heights[0];

        // A sum of k products errs by under k·ε/2 of its terms' magnitudes; the image adds a few ε.
        let rounding = (active.max(basis.columns()) + 16) as f64 * f64::EPSILON;
        let (mut product_error, mut overlap) = (0.0, 0.0);
        for i in 0..active {
            let cosines: f64 =
                overlaps[i][..i].iter().zip(scale).map(|(dot, scale)| dot * scale * dot).sum();
            product_error += reaches[i] * reaches[i] * scale[i];
            overlap += 2.0 * cosines * scale[i];
        }
        let departure = overlap.sqrt() + rounding * (active as f64 + 3.0 * product_error.sqrt());
        scale_columns(&mut duals, scale);
        let mu = product(&basis, &duals);
        let slack = SLACK_PER_DEPARTURE * departure;
        (departure < MAX_DEPARTURE).then_some(Self { basis, duals, mu, heights, lengths, slack })
    }

    /// The largest error in a computed `μ` against the first `count` vectors, for each unit of
    /// length of the vector measured.
    pub fn mu_error(&self, count: usize) -> f64 {
        self.slack / self.heights[..count].iter().fold(f64::INFINITY, |a, &b| a.min(b)).sqrt()
    }

    /// The share by which a squared height, or a direction, may be off.
    pub fn slack(&self) -> f64 {
        self.slack
    }

    /// An upper bound on the true squared height of vector `i`.
    pub fn height_bound(&self, i: usize) -> f64 {
        self.heights[i] * (1.0 + self.slack)
    }

    /// Lower bounds on the true squared heights.
    pub fn least_heights(&self) -> Vec<f64> {
        self.heights.iter().map(|height| height * (1.0 - self.slack)).collect()
    }

    /// Whether the basis is proved LLL-reduced, and the later vectors size-reduced against it.
    pub fn proves_reduced(&self, delta: f64) -> bool {
        let active = self.heights.len();
        let mut least_height = f64::INFINITY;
        (1..self.basis.rows()).all(|i| {
            let before = i.min(active);
            least_height = least_height.min(self.heights[before - 1]);
            let error = self.slack * self.lengths[i] / least_height.sqrt();
            let limit = ETA - error;
            let lovasz = || {
                let mu = (self.mu[i][i - 1].abs() - error).max(0.0);
                self.heights[i] * (1.0 - self.slack) >= (delta - mu * mu) * self.height_bound(i - 1)
            };
            self.mu[i][..before].iter().fold(true, |all, mu| all & (mu.abs() <= limit))
                && (i >= active || lovasz())
        })
    }

    /// Babai's nearest plane against the first `count` vectors, for many targets at once: turns
    /// their `μ`, one target a column, into minus the multiples to subtract.
    pub fn round_off(&self, mu: &mut Grid, count: usize) -> f64 {
        back_substitute(&self.mu, mu, count)
    }
}

fn row_lengths(grid: &Grid) -> Vec<f64> {
    (0..grid.rows()).map(|i| dot(&grid[i], &grid[i]).sqrt()).collect()
}

fn column_lengths(grid: &Grid) -> Vec<f64> {
    column_squares(grid, 0..grid.rows())[0][..grid.columns()].iter().map(|x| x.sqrt()).collect()
}

/// `|M| · lengths` for a lower triangular `M`: what bounds the rounding errors of its product.
fn reaches(triangle: &Grid, lengths: &[f64]) -> Vec<f64> {
    let reach =
        |i: usize| triangle[i][..=i].iter().zip(lengths).map(|(m, length)| m.abs() * length).sum();
    (0..triangle.rows()).map(reach).collect()
}

#[pulp::with_simd(scale_columns = arch())]
#[inline(always)]
fn scale_columns_with<S: Simd>(simd: S, grid: &mut Grid, scale: &[f64]) {
    for i in 0..grid.rows() {
        for (x, &factor) in vectors_mut::<S>(&mut grid[i]).iter_mut().zip(vectors::<S>(scale)) {
            *x = simd.mul_f64s(*x, factor);
        }
    }
}

/// Returns the largest multiple. Multiples from 2^51 up may not be integers.
#[pulp::with_simd(back_substitute = arch())]
#[inline(always)]
fn back_substitute_with<S: Simd>(
    simd: S,
    basis_mu: &Grid,
    targets: &mut Grid,
    count: usize,
) -> f64 {
    for j in (0..count).rev() {
        for x in vectors_mut::<S>(&mut targets[j]) {
            *x = simd.neg_f64s(super::simd::round(simd, *x));
        }
        for (i, &mu) in basis_mu[j][..j].iter().enumerate() {
            let (target, multiples) = targets.pair(i, j);
            add_multiple(simd, target, mu, multiples);
        }
    }
    max_magnitude(simd, targets.flat())
}
