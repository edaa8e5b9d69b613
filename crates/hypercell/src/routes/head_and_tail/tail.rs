//! Computes tail rows in blocks, one row to a vector lane.
//!
//! A row's part on the head is `t · generators`, reduced against the low rows. A table holds
//! each generator times each power of 2^16, already reduced, so the limbs of `t` times the table
//! give a vector that doubles hold exactly, however long `t` is.

use crate::Int;
use crate::engine::frame::{ETA, Frame};
use crate::engine::limbs::{digits_for, for_each_digit};
use crate::engine::product::{add_product, product};
use crate::engine::simd::{Grid, largest_entry};
use crate::numbers::integer::max_bits;
use crate::trace::{Rung, trace};

const LIMB_BITS: usize = 16;
const RADIX: f64 = (1 << LIMB_BITS) as f64;

/// Rows at a time: a whole number of register tiles, and small enough for the first cache.
pub(crate) const BLOCK: usize = 48;

/// Sums of integers under 2^51 are exact in doubles, and so is their rounding.
const EXACT_LIMIT: f64 = (1_u64 << 51) as f64;

const HALF: f64 = (1 << 26) as f64;

/// One pass of Babai's rounding settles a block unless the low rows are ill-conditioned.
const PASSES: usize = 5;

pub(crate) struct TailSolver<'a> {
    frame: &'a Frame,
    /// The low rows, as columns.
    low: Grid,
    largest_low: f64,
    /// The duals of the low rows, as rows.
    duals: Grid,
    /// Column `first_limb[r] + c` is generator `r` times `2^(16 c)`, reduced.
    table: Grid,
    first_limb: Vec<usize>,
}

impl<'a> TailSolver<'a> {
    /// For the first `low_count` rows of the frame, and multiples of each generator of up to `sizes`
    /// bits. `None` when doubles cannot hold or prove the table.
    pub fn new(
        frame: &'a Frame,
        low_count: usize,
        generators: &[Vec<Int>],
        sizes: &[usize],
    ) -> Option<Self> {
        let k = frame.basis.columns();
        // Short vectors are exact in doubles, and their frame is not scaled.
        if largest_entry(&frame.basis) * RADIX >= EXACT_LIMIT
            || max_bits(generators.iter().flatten()) > 32
        {
            return None;
        }
        let mut low = frame.basis.clone();
        low.truncate(low_count);
        let mut first_limb = vec![0];
        sizes
            .iter()
            .enumerate()
            .for_each(|(r, &most)| first_limb.push(first_limb[r] + digits_for::<LIMB_BITS>(most)));
        let mut solver = Self {
            frame,
            largest_low: largest_entry(&low),
            low: low.transposed(),
            duals: frame.duals.transposed(),
            table: Grid::zeros(k, first_limb[sizes.len()]),
            first_limb,
        };
        for (r, generator) in generators.iter().enumerate() {
            let mut power = Grid::zeros(k, 1);
            (0..k).for_each(|i| power[i][0] = generator[i].to_f64().value());
            for column in solver.first_limb[r]..solver.first_limb[r + 1] {
                solver.size_reduce(&mut power)?;
                for i in 0..k {
                    solver.table[i][column] = power[i][0];
                    power[i][0] *= RADIX;
                }
            }
        }
        let largest_sum = largest_entry(&solver.table) * RADIX * solver.table.columns() as f64;
        (largest_sum < EXACT_LIMIT).then_some(solver)
    }

    /// Size-reduces the columns of `vectors` against the low rows, with proof.
    fn size_reduce(&self, vectors: &mut Grid) -> Option<()> {
        let count = self.low.columns();
        let error_per_entry = self.frame.mu_error(count) * (vectors.rows() as f64).sqrt();
        for _ in 0..=PASSES {
            let (mut mu, largest) = (product(&self.duals, vectors), largest_entry(vectors));
            if largest_entry(&mu) + error_per_entry * largest <= ETA {
                return Some(());
            }
            let largest_factor = self.frame.round_off(&mut mu, count);
            let reach = |factor: f64| largest + factor * self.largest_low * count as f64;
            if reach(largest_factor) < EXACT_LIMIT {
                add_product(vectors, &self.low, &mu);
                continue;
            }
            // The multiples grow with the low rows' condition. Each half of them has exact sums, and
            // those cancel.
            if !(largest_factor < EXACT_LIMIT && reach(HALF) < EXACT_LIMIT) {
                return None;
            }
            trace(Rung::SplitMultiples);
            let mut high = mu.clone();
            for (high, low) in high.flat_mut().iter_mut().zip(mu.flat_mut()) {
                *high = (*high / HALF).round() * HALF;
                *low -= *high;
            }
            add_product(vectors, &self.low, &mu);
            let sums = product(&self.low, &high);
            vectors.flat_mut().iter_mut().zip(sums.flat()).for_each(|(x, sum)| *x += sum);
            if largest_entry(vectors) >= EXACT_LIMIT {
                return None;
            }
        }
        None
    }

    /// The head's part of the tail rows with these `t`. `None` if they could not be proved.
    pub fn vectors<'t>(&self, offsets: impl ExactSizeIterator<Item = &'t [Int]>) -> Option<Grid> {
        let mut limbs = Grid::zeros(self.table.columns(), offsets.len());
        for (lane, offset) in offsets.enumerate() {
            for (x, first) in offset.iter().zip(&self.first_limb) {
                for_each_digit::<LIMB_BITS>(x, |limb, digit| limbs[first + limb][lane] = digit);
            }
        }
        let mut vectors = product(&self.table, &limbs);
        self.size_reduce(&mut vectors)?;
        Some(vectors.transposed())
    }
}
