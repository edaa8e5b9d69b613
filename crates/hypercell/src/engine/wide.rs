//! Size reduction and its proof for any profile of heights and any metric, from exact inner
//! products. Each pass measures the rows in balls, keeps what is proved, and takes some 40 bits
//! off the rest.

use super::balls::{Ball, Coordinates, Witness};
use super::frame::ETA;
use super::limbs::Limbs;
use super::simd::{Grid, LANES, add_multiple, arch};
use super::team::Team;
use super::terms::{Builder, Terms, round_scaled};
use super::triangle::REDUCED_MU;
use crate::Options;
use crate::error::Result;
use crate::numbers::integer::power_of_two;
use pulp::Simd;

/// The heights must be known this well, since a pass gains no more bits.
const ACCURACY: f64 = 1e-8;

/// Each improvement of the witness gains at least 20 bits, or it has failed.
const MOST_IMPROVEMENTS: usize = 4;

/// What is known of one row.
#[derive(Clone, Copy)]
struct Standing {
    /// It is proved size-reduced against the rows from this one on.
    open: usize,
    /// A lower bound on `|μ|` against the row before it.
    neighbour: f64,
    /// The least scale that its open part has had.
    scale: i64,
}

pub(crate) struct Wide {
    active: usize,
    /// The given rows `w_j`, which are well conditioned. Multiples are taken of these.
    given: Limbs,
    /// `⟨w_i, c_j⟩` and `⟨c_i, c_j⟩`, for the witness vectors `c_j`.
    given_products: Limbs,
    gram: Limbs,
    /// The rows under reduction, and their products with the witness.
    rows: Limbs,
    products: Limbs,
    standings: Vec<Standing>,
}

/// Rows that are proved reduced.
pub(crate) struct Proved {
    pub rows: Limbs,
    /// Lower bounds on their squared heights, up to 10³⁰⁰.
    pub heights: Vec<f64>,
}

impl Wide {
    /// `products` has a row for each of the first rows, with its inner products with all of them.
    /// `orthogonalizer` is lower triangular, and makes those first rows nearly orthogonal.
    pub fn new(rows: Limbs, products: &Limbs, orthogonalizer: &Terms) -> Self {
        let (n, active) = (rows.rows(), products.rows());
        let products = products.times(orthogonalizer).transposed(0..active);
        let standing = |i: usize| Standing { open: i.min(active), neighbour: 0.0, scale: i64::MAX };
        Self {
            active,
            gram: products.times(orthogonalizer),
            given: rows.clone(),
            given_products: products.clone(),
            rows,
            products,
            standings: (0..n).map(standing).collect(),
        }
    }

    /// `None` if the first rows are not independent, or not reduced once they are size-reduced.
    pub fn prove(mut self, delta: f64, team: &Team, options: &Options) -> Result<Option<Proved>> {
        let own_rows: Vec<_> = (0..self.active).map(|j| (j, j + 1)).collect();
        for _ in 0..=MOST_IMPROVEMENTS + self.active / 200 {
            options.report("proving", 0, self.active)?;
            let witness = Witness::new(&self.gram);
            if witness.is_accurate(ACCURACY) {
                let own = witness.coordinates(&self.given_products, &own_rows);
                let (given, mut idle) = (own.middles.transposed(), 0);
                while idle < 2 {
                    let open: Vec<_> = self
                        .standings
                        .iter()
                        .map(|row| row.open)
                        .enumerate()
                        .filter(|row| row.1 > 0)
                        .collect();
                    if open.is_empty() {
                        return Ok(self
                            .heights(&witness, &own, delta)
                            .map(|heights| Proved { rows: self.rows, heights }));
                    }
                    options.report(
                        "proving",
                        self.standings.len() - open.len(),
                        self.standings.len(),
                    )?;
                    let advanced = team.run(|| {
                        self.pass(&open, &witness.coordinates(&self.products, &open), &own, &given)
                    });
                    idle = if advanced { 0 } else { idle + 1 };
                }
            }
            team.run(|| self.improve(&witness.improvement()));
        }
        Ok(None)
    }

    fn improve(&mut self, step: &Terms) {
        let on_columns = |matrix: &Limbs| {
            matrix.transposed(0..matrix.rows()).times(step).transposed(0..self.active)
        };
        self.gram = on_columns(&self.gram).times(step);
        self.given_products = on_columns(&self.given_products);
        self.products = on_columns(&self.products);
    }

    /// Returns whether any row came nearer to its proof.
    fn pass(
        &mut self,
        open: &[(usize, usize)],
        measured: &Coordinates,
        own: &Coordinates,
        given: &Grid,
    ) -> bool {
        let (mut builder, mut advanced, mut changed) = (Builder::default(), false, false);
        let (mut lanes, mut middles) =
            (open.iter().enumerate().peekable(), measured.middles.transposed());
        for (i, standing) in self.standings.iter_mut().enumerate() {
            if let Some((lane, _)) = lanes.next_if(|(_, row)| row.0 == i) {
                let scale = measured.scales[lane];
                let before = (standing.open, standing.scale);
                while let Some(j) = standing.open.checked_sub(1) {
                    let (mu, unit) =
                        (measured.get(j, lane).over(own.get(j, j)), scale - own.scales[j]);
                    // A number that is none proves nothing.
                    if !(mu.most() * power_of_two(unit.max(-1000))).le(&ETA) {
                        break;
                    }
                    standing.neighbour = if j + 1 == i {
                        mu.least() * power_of_two(unit)
                    } else {
                        standing.neighbour
                    };
                    (standing.open, standing.scale) = (j, i64::MAX);
                }
                if standing.open == before.0 {
                    standing.scale = standing.scale.min(scale);
                }
                advanced |= (standing.open, standing.scale) < before;
                let target = Target { lane, measured, open: standing.open };
                changed |= round_off(&mut middles[lane], target, own, given, &mut builder);
            }
            builder.end_row();
        }
        if changed {
            let multiples = builder.finish(self.active);
            self.rows.add(&self.given, &multiples);
            self.products.add(&self.given_products, &multiples);
        }
        advanced
    }

    /// The squared heights, if they obey Lovász's condition.
    fn heights(&self, witness: &Witness, own: &Coordinates, delta: f64) -> Option<Vec<f64>> {
        // The height of `w_j` is its product with `c*_j`, over the length of that.
        let bounds = |j: usize| {
            let (product, square) = (own.get(j, j), witness.heights[j]);
            (product.least().powi(2) / square.most(), product.most().powi(2) / square.least())
        };
        let obeys = |j: usize| {
            let ratio = bounds(j).0 / bounds(j - 1).1
                * power_of_two((2 * (own.scales[j] - own.scales[j - 1])).min(1000));
            ratio * (1.0 - 1e-12) >= delta - self.standings[j].neighbour.powi(2)
        };
        let height =
            |j: usize| (bounds(j).0 * power_of_two(own.scales[j].min(500)).powi(2)).min(1e300);
        let is_sound = (0..self.active).all(|j| bounds(j).0 > 0.0);
        (is_sound && (1..self.active).all(obeys)).then(|| (0..self.active).map(height).collect())
    }
}

struct Target<'a> {
    lane: usize,
    measured: &'a Coordinates,
    open: usize,
}

/// Babai's rounding of one row's open coordinates `x`. Returns whether it takes any multiple.
#[pulp::with_simd(round_off = arch())]
#[inline(always)]
fn round_off_with<S: Simd>(
    simd: S,
    x: &mut [f64],
    target: Target<'_>,
    own: &Coordinates,
    given: &Grid,
    builder: &mut Builder,
) -> bool {
    let mut changed = false;
    for j in (0..target.open).rev() {
        let (mu, unit) = (x[j] / given[j][j], target.measured.scales[target.lane] - own.scales[j]);
        let Ball { radius, .. } = target.measured.get(j, target.lane);
        if mu.is_finite() && x[j].abs() > radius && mu.abs() * power_of_two(unit) > REDUCED_MU {
            let multiple = round_scaled(mu, unit);
            add_multiple(simd, x, -multiple, &given[j][..j.next_multiple_of(LANES)]);
            builder.add(j, -multiple, unit);
            changed = true;
        }
    }
    changed
}
