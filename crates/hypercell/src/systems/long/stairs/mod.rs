//! Orders the rows after the low ones, and proves the LLL conditions among them in doubles.
//!
//! Modulo the low rows, tail row `j` is `e_j + u_j` and a high row is just a `u`, in the few
//! dimensions that the low rows leave. Let `Q = SᵀS` measure a `u` orthogonally to the rows placed so
//! far, the *steps*. The next has the squared height `1 + ℓ`, or `ℓ` for a high row, where
//! `ℓ = |S u|²` is its *leverage*. Placing it changes `S` by rank one.
//!
//! Taking the lowest row that Lovász's condition allows first descends from the head, and then
//! always succeeds. Rows of tiny leverage may come in any order, which makes the work linear.
//!
//! No singular value of the tail rows is under 1, so an error `E` in the `u` moves a height or a `μ`
//! by a few times `|E|` for each unit of a row's length. Each condition is met with that to spare.

mod rows;

use super::Attempt;
use crate::engine::frame::Frame;
use crate::engine::orthogonal::{Orthogonal, invert_unit_triangle};
use crate::engine::product::product;
use crate::engine::simd::{Grid, add_multiple, arch, column_squares, dot};
use crate::engine::terms::nearest;
use crate::error::Result;
use crate::numbers::integer::{max_bits, scramble};
use crate::trace::{Rung, trace};
use crate::{Options, Row, Rows, defaults};
use pulp::Simd;

/// What the errors may take of a squared height, and of a `μ`.
const HEIGHT_MARGIN: f64 = 4e-4;
const MU_MARGIN: f64 = 0.005;
pub(super) const SAFE_DELTA: f64 = defaults::DELTA + 1e-3;
const SAFE_MU: f64 = 0.503;

/// Once all squared heights lie between 1 and this, Lovász's condition holds in any order.
const FLAT_HEIGHT: f64 = 1.009;

/// Up to this leverage `|μ| ≤ 1/2` against any flat row.
const MODEST_LEVERAGE: f64 = 25.0;

/// A row of more leverage, or with longer entries, belongs in the head.
const MOST_LEVERAGE: f64 = 1e4;
const ENTRY_BITS: usize = 20;

const ROWS_PER_REPORT: usize = 4096;

pub(super) struct Stairs<'a> {
    /// The head's relations, of which the first `low` are low, and the head's part of the tail rows.
    head: &'a Rows,
    low: usize,
    tail: &'a Rows,
    /// Of the low rows, completed to a basis of the head's space.
    frame: Frame,
    /// A vector times this is its `u`.
    projector: Grid,
    /// The `u` of the tail rows, and then of the high rows that are short enough.
    offsets: Grid,
    /// The error of a `μ` or a height for each unit of length.
    tolerance: f64,
    /// `Sᵀ`
    root: Grid,
    /// The rows of `offsets` in their order, and for each `Q u` over its squared height.
    steps: Vec<usize>,
    gains: Grid,
    /// For each row of `offsets`, the steps against which it may not be size-reduced.
    depths: Vec<u32>,
    /// Squared, of the low rows and the steps.
    pub heights: Vec<f64>,
    /// The first of the head's relations that found no place.
    pub first_late: usize,
}

/// The tail rows not yet placed, one to a column.
struct Pool {
    rows: Vec<usize>,
    /// `S u`
    images: Grid,
    /// Infinite for a row that has been placed since.
    leverages: Vec<f64>,
    /// `μ` against the last step, or 0.
    neighbours: Grid,
    placed: usize,
}

fn image_of<'r>(rows: impl ExactSizeIterator<Item = Row<'r>>, count: usize, width: usize) -> Grid {
    let mut image = Grid::zeros(count, width);
    for (i, row) in rows.enumerate() {
        row.entries().for_each(|(j, x)| image[i][j] = x.to_f64().value());
    }
    image
}

/// Any vectors complete the low rows, and their own orthogonal parts then do so more accurately.
fn completed_frame(head: &Rows, low: usize) -> Option<Frame> {
    let k = head.width();
    let mut image = image_of(head.iter().take(low), k, k);
    (low..k)
        .for_each(|i| (0..k).for_each(|j| image[i][j] = (scramble(i * k + j) % 15) as f64 - 7.0));
    let guess = |image: &Grid| Orthogonal::new(image.transposed(), k).mu;
    let first = product(&invert_unit_triangle(&guess(&image), k), &image);
    for i in low..k {
        let scale = 256.0 / dot(&first[i], &first[i]).sqrt();
        image[i].iter_mut().zip(&first[i]).for_each(|(x, y)| *x = (y * scale).round());
    }
    Frame::careful(image.clone(), None, &guess(&image), k)
}

impl<'a> Stairs<'a> {
    pub fn new(
        head: &'a Rows,
        low: usize,
        tail: &'a Rows,
        options: &Options,
    ) -> Result<Attempt<Self>> {
        let (k, count) = (head.width(), tail.len());
        let is_short = |row: Row<'_>| row.entries().all(|(_, x)| max_bits([&x]) <= ENTRY_BITS);
        if tail.max_bits() > ENTRY_BITS {
            return Ok(Err((0..count).filter(|&j| !is_short(tail.row(j))).collect()));
        }
        let short = head.iter().take_while(|&row| is_short(row)).count();
        let Some(frame) = (short >= low).then(|| completed_frame(head, low)).flatten() else {
            return Ok(Err(Vec::new()));
        };
        let (rank, all) = (k - low, count + short - low);
        let mut projector = Grid::zeros(k, rank);
        for j in 0..k {
            (0..rank).for_each(|r| {
                projector[j][r] = frame.duals[j][low + r] * frame.heights[low + r].sqrt()
            });
        }
        let mut stairs = Self {
            heights: frame.heights[..low].to_vec(),
            offsets: Grid::zeros(all, rank),
            tolerance: 0.0,
            root: Grid::identity(rank),
            steps: Vec::with_capacity(all),
            gains: Grid::zeros(all, rank),
            depths: vec![0; all],
            first_late: low,
            head,
            low,
            tail,
            frame,
            projector,
        };
        let mut squares = 0.0;
        for start in (0..all).step_by(ROWS_PER_REPORT) {
            options.report("measuring the tail", start, all)?;
            let rows = start..all.min(start + ROWS_PER_REPORT);
            let image = image_of(rows.clone().map(|j| stairs.row(j)), rows.len(), k);
            squares += (0..count.min(rows.end).saturating_sub(start))
                .map(|i| dot(&image[i], &image[i]))
                .sum::<f64>();
            stairs.offsets.paste(start, 0, &product(&image, &stairs.projector));
        }
        let pool = stairs.pool((0..count).collect());
        let most = pool.leverages.iter().fold(0.0, |most: f64, x| most.max(*x));
        stairs.tolerance = 2.0 * stairs.frame.slack() * (1.0 + squares.sqrt());
        if !(most <= MOST_LEVERAGE && stairs.tolerance * (1.0 + most).sqrt() <= HEIGHT_MARGIN) {
            return Ok(Err((0..count).filter(|&j| pool.leverages[j] > MODEST_LEVERAGE).collect()));
        }
        Ok(stairs.climb(pool, options)?.map(|()| stairs))
    }

    fn row(&self, index: usize) -> Row<'a> {
        match index.checked_sub(self.tail.len()) {
            Some(high) => self.head.row(self.low + high),
            None => self.tail.row(index),
        }
    }

    fn pool(&self, rows: Vec<usize>) -> Pool {
        let mut offsets = Grid::zeros(rows.len(), self.root.rows());
        rows.iter().enumerate().for_each(|(i, &j)| offsets[i].copy_from_slice(&self.offsets[j]));
        let images = product(&offsets, &self.root).transposed();
        let leverages = column_squares(&images, 0..images.rows())[0][..rows.len()].to_vec();
        Pool { neighbours: Grid::zeros(1, rows.len()), rows, images, leverages, placed: 0 }
    }

    fn last_height(&self) -> f64 {
        self.heights[self.heights.len() - 1]
    }

    /// The next high row, if it may follow the last step and is not above `ceiling`.
    fn due_high_row(&self, ceiling: f64, image: &mut [f64]) -> Option<usize> {
        let index = Some(self.tail.len() + self.first_late - self.low)
            .filter(|&j| j < self.offsets.rows())?;
        let (height, offset) = (leverage(self, index, image), &self.offsets[index]);
        let is_sure = self.tolerance * dot(offset, offset).sqrt() <= HEIGHT_MARGIN;
        (is_sure
            && (SAFE_DELTA * self.last_height()..=ceiling.max(FLAT_HEIGHT + 5e-4))
                .contains(&height))
        .then_some(index)
    }

    /// Places all tail rows, or gives those that are left.
    fn climb(&mut self, mut pool: Pool, options: &Options) -> Result<Attempt<()>> {
        let mut image = Grid::zeros(1, self.root.rows());
        while pool.placed < pool.rows.len() {
            options.report("ordering the tail", self.steps.len(), self.tail.len())?;
            let (last, mut lowest, mut flat) = (self.last_height(), (f64::INFINITY, 0), 0);
            for (place, (&leverage, &mu)) in
                pool.leverages.iter().zip(&pool.neighbours[0]).enumerate()
            {
                flat += usize::from(1.0 + leverage <= FLAT_HEIGHT);
                let slope = || (nearest(mu) - mu).abs().max(HEIGHT_MARGIN) - HEIGHT_MARGIN;
                if leverage < lowest.0 && 1.0 + leverage >= (SAFE_DELTA - slope().powi(2)) * last {
                    lowest = (leverage, place);
                }
            }
            let is_batch = last <= FLAT_HEIGHT && flat > 2 * self.root.rows();
            if let Some(high) = self.due_high_row(last.max(1.0 + lowest.0), &mut image[0]) {
                trace(Rung::HighRowInsideTail);
                (self.depths[high], self.first_late) =
                    (self.steps.len() as u32, self.first_late + 1);
                place_one(self, &mut pool, high, &mut image[0]);
            } else if is_batch {
                self.place_flat(&mut pool, &mut image[0], options)?;
            } else if lowest.0.is_finite() {
                (pool.leverages[lowest.1], pool.placed) = (f64::INFINITY, pool.placed + 1);
                let row = pool.rows[lowest.1];
                place_one(self, &mut pool, row, &mut image[0]);
            } else {
                return Ok(Err(pool.waiting()));
            }
            if is_batch && pool.neighbours.rows() == 0 || 2 * pool.placed > pool.rows.len() + 256 {
                pool = self.pool(pool.waiting());
            }
        }
        Ok(Ok(()))
    }

    /// Places the flat rows until a high row is due, and leaves the pool to be made anew.
    fn place_flat(&mut self, pool: &mut Pool, image: &mut [f64], options: &Options) -> Result<()> {
        for (&row, leverage) in
            pool.rows.iter().zip(&mut pool.leverages).filter(|(_, x)| 1.0 + **x <= FLAT_HEIGHT)
        {
            if self.steps.len().is_multiple_of(ROWS_PER_REPORT) {
                options.report("ordering the tail", self.steps.len(), self.tail.len())?;
            }
            place(self, row, image);
            (*leverage, pool.placed) = (f64::INFINITY, pool.placed + 1);
            if self.due_high_row(0.0, image).is_some() {
                break;
            }
        }
        for (&row, _) in pool
            .rows
            .iter()
            .zip(&pool.leverages)
            .filter(|(_, x)| x.is_finite() && **x > MODEST_LEVERAGE)
        {
            self.depths[row] = self.steps.len() as u32;
        }
        pool.neighbours.truncate(0);
        Ok(())
    }
}

impl Pool {
    fn waiting(&self) -> Vec<usize> {
        self.rows
            .iter()
            .zip(&self.leverages)
            .filter(|(_, x)| x.is_finite())
            .map(|(&row, _)| row)
            .collect()
    }
}

/// `|S u|²`, with `S u` left in `image`.
#[pulp::with_simd(leverage = arch())]
#[inline(always)]
fn leverage_with<S: Simd>(simd: S, stairs: &Stairs<'_>, row: usize, image: &mut [f64]) -> f64 {
    image.fill(0.0);
    for c in 0..stairs.root.rows() {
        add_multiple(simd, image, stairs.offsets[row][c], &stairs.root[c]);
    }
    dot(image, image)
}

/// Makes a row the next step, and leaves its `S u` in `image`. Returns its squared height, and the
/// `α` with which `S` became `(1 − α image imageᵀ) S`.
#[pulp::with_simd(place = arch())]
#[inline(always)]
fn place_with<S: Simd>(
    simd: S,
    stairs: &mut Stairs<'_>,
    row: usize,
    image: &mut [f64],
) -> (f64, f64) {
    let (own, step) = (f64::from(row < stairs.tail.len()), stairs.steps.len());
    let height = own + leverage_with(simd, stairs, row, image);
    let share = 1.0 / (height + (own * height).sqrt());
    for c in 0..stairs.root.rows() {
        let along = dot(&stairs.root[c], image);
        stairs.gains[step][c] = along / height;
        add_multiple(simd, &mut stairs.root[c], -share * along, image);
    }
    stairs.steps.push(row);
    stairs.heights.push(height);
    (height, share)
}

/// [`place`], with the pool kept current.
#[pulp::with_simd(place_one = arch())]
#[inline(always)]
fn place_one_with<S: Simd>(
    simd: S,
    stairs: &mut Stairs<'_>,
    pool: &mut Pool,
    row: usize,
    image: &mut [f64],
) {
    let (height, share) = place_with(simd, stairs, row, image);
    let (mu, rank) = (&mut pool.neighbours[0], stairs.root.rows());
    mu.fill(0.0);
    for (r, x) in image[..rank].iter().enumerate() {
        add_multiple(simd, mu, x / height, &pool.images[r]);
    }
    for (r, x) in image[..rank].iter().enumerate() {
        add_multiple(simd, &mut pool.images[r], -share * height * x, mu);
    }
    for ((leverage, mu), &row) in pool.leverages.iter_mut().zip(&*mu).zip(&pool.rows) {
        *leverage -= mu * mu * height;
        if mu.abs() > SAFE_MU && leverage.is_finite() {
            stairs.depths[row] = stairs.steps.len() as u32;
        }
    }
}
