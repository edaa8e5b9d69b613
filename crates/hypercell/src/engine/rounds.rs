//! Rounds of reduction: factor the exact basis, run LLL in doubles, apply its transform exactly.

use super::frame::Frame;
use super::limbs::Limbs;
use super::simd::{Grid, column_squares};
use super::triangle::Triangle;
use crate::defaults;
use crate::error::Result;
use crate::numbers::integer::power_of_two;
use crate::numbers::sign::Sign;
use crate::trace::{Rung, trace};
use crate::{Int, Options};
use std::ops::Range;

/// Images are scaled to stay under 2^this, which leaves room for their squares and ratios.
const IMAGE_BITS: i64 = 200;

/// Rounds of polishing before the exact rung takes over. One suffices for a basis that the feed
/// left balanced; each further one gains up to 50 bits on an unbalanced one.
const POLISH_ROUNDS: usize = 4;

/// A round of at most this many bits leaves `μ` accurate enough for the proof.
const ACCURATE_STEP: i64 = 30;

/// With fewer rows, a proof that fails does not fail for want of care.
const CAREFUL_ROWS: usize = 100;

/// An exact basis under reduction.
pub(crate) struct Basis {
    pub limbs: Limbs,
    /// The determinant of the row operations so far.
    pub sign: Sign,
    /// The `μ` of a last round that may have left nothing to polish.
    settled: Option<Grid>,
}

/// Bits fed in a round. The 53 bits of a double must also hold the transform, which grows with
/// the heavy columns, and the fall of the heights, with half as much again for the growth of errors.
/// Four bits more lose track of some 100-row bases.
fn feed_step(heavy: usize, fall: i64) -> i64 {
    const LEAST_STEP: i64 = 4;
    (if heavy == 1 { 38 - 3 * fall / 2 } else { 24 - fall }).max(LEAST_STEP)
}

/// A weak δ takes far fewer swaps, but lets the heights fall further than doubles can follow.
fn feed_delta(fall: i64) -> f64 {
    match fall {
        ..=10 => 0.75,
        11..=13 => 0.9,
        _ => 0.99,
    }
}

/// The δ that the loop aims at, leaving the certificate a margin over the δ promised.
pub(crate) fn aimed_delta(delta: f64) -> f64 {
    (delta + (1.0 - delta) * 0.9).min(0.9999)
}

impl Basis {
    pub fn new(limbs: Limbs) -> Self {
        Self { limbs, sign: Sign::Plus, settled: None }
    }

    pub fn from_rows(rows: &[Vec<Int>]) -> Self {
        Self::new(Limbs::from_rows(rows))
    }

    /// The vectors in `columns` as doubles, transposed, under one scale.
    pub fn image(&self, columns: Range<usize>) -> Grid {
        let shift = (self.limbs.bits(columns.clone()) - IMAGE_BITS).max(0);
        self.limbs.image(columns, |_| shift)
    }

    pub fn apply(&mut self, triangle: &Triangle) {
        self.limbs.transform(&triangle.transform);
        self.sign *= triangle.sign;
    }

    /// Reduces `[R / 2^s | U]` for falling `s`, where `R` is the first `heavy` columns. Dependent
    /// rows of `R` thereby turn to zero, and the others end nearly reduced.
    ///
    /// `s` runs down from `shifts.end`. It stops at `shifts.start`, or when `R` outweighs `U` in
    /// every row where it is not zero, since further weight would change nothing.
    pub fn feed(&mut self, heavy: usize, shifts: Range<i64>, options: &Options) -> Result<()> {
        let (n, columns) = (self.limbs.rows(), self.limbs.columns());
        // In a reduced basis no row is this much longer than its height, so a row whose heavy
        // part leads by this much does not owe its height to U: it is independent in R.
        let lead = power_of_two(2 * (8 + n as i64 / 8));
        let (mut shift, mut fall) = (shifts.end, (n as i64 / 16).min(8));
        // The weight that separates the kernel of one usual column: a little over its last height.
        let separating = -(shifts.end / (n as i64 - 1).max(1) + 4);
        while shift > shifts.start {
            options.report(
                "feeding bits",
                (shifts.end - shift.max(0)).max(0) as usize,
                shifts.end.max(0) as usize,
            )?;
            let next = (shift - feed_step(heavy, fall)).max(shifts.start);
            let may_be_last = heavy == 1
                && next <= separating
                && (1..=ACCURATE_STEP).contains(&(shift - separating));
            shift = if may_be_last { separating } else { next };
            let mut triangle = Triangle::new(self.weighted_image(heavy, shift));
            triangle.lll(0, n, feed_delta(fall), options)?;
            if may_be_last {
                triangle.lll(0, n, aimed_delta(defaults::DELTA), options)?;
            }
            fall = triangle.fall();
            triangle.size_reduce(n);
            if triangle.is_idle() && shift > 0 {
                // Only a few long rows are in sight yet; leave their limbs alone.
                continue;
            }
            self.apply(&triangle);

            let busy = || (0..n).filter(|&i| !self.limbs.is_zero(i, 0..heavy));
            if heavy == 1 && busy().nth(1).is_none() {
                self.settled = may_be_last.then_some(triangle.mu);
                break;
            }
            if shift <= 0 {
                let image = self.weighted_image(heavy, shift);
                let (r, u) =
                    (column_squares(&image, 0..heavy), column_squares(&image, heavy..columns));
                if busy().all(|i| r[0][i] >= lead * u[0][i]) {
                    break;
                }
            }
        }
        Ok(())
    }

    fn weighted_image(&self, heavy: usize, shift: i64) -> Grid {
        let columns = self.limbs.columns();
        let top = (self.limbs.bits(0..heavy) - shift).max(self.limbs.bits(heavy..columns));
        let common = (top - IMAGE_BITS).max(0);
        self.limbs.image(0..columns, |c| if c < heavy { common + shift } else { common })
    }

    /// Makes the first `active` rows LLL-reduced in `columns`, and size-reduces the others
    /// against them. Returns the proof, or `None` if doubles did not suffice.
    pub fn polish(
        &mut self,
        columns: Range<usize>,
        active: usize,
        delta: f64,
        options: &Options,
    ) -> Result<Option<Frame>> {
        let prove = |basis: &Self, guess: &Grid| {
            let (image, holds) =
                (basis.image(columns.clone()), |frame: &Frame| frame.proves_reduced(delta));
            let careful = || {
                Frame::careful(&image, guess, active)
                    .filter(holds)
                    .inspect(|_| trace(Rung::CarefulProof))
            };
            Frame::new(&image, guess, active)
                .filter(holds)
                .or_else(|| (active >= CAREFUL_ROWS).then(careful)?)
        };
        if let Some(frame) = self.settled.take().and_then(|guess| prove(self, &guess)) {
            trace(Rung::Doubles);
            return Ok(Some(frame));
        }
        for round in 0..POLISH_ROUNDS {
            trace(if round == 0 { Rung::Doubles } else { Rung::Repolish });
            let mut triangle = Triangle::new(self.image(columns.clone()));
            triangle.lll(0, active, aimed_delta(delta), options)?;
            triangle.size_reduce(active);
            self.apply(&triangle);
            if let Some(frame) = prove(self, &triangle.mu) {
                return Ok(Some(frame));
            }
        }
        Ok(None)
    }
}
