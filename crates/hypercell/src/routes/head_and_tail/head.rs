//! Chooses the head's coordinates, reduces its cell, and describes what lies beyond its low rows.

use super::quotient::FLAT_HEIGHT;
use crate::defaults;
use crate::engine::frame::Frame;
use crate::engine::ladder::{Reduced, finish_rows};
use crate::error::Result;
use crate::exact::Exact;
use crate::numbers::integer::{bits, gcd, gcd_of, max_bits};
use crate::numbers::matrix::{Matrix, dot};
use crate::numbers::metric::Form;
use crate::numbers::sign::{Sign, Signed};
use crate::routes::dense;
use crate::trace::{Rung, trace};
use crate::{Int, Options, Rows};

/// The smallest head. With it, no entry of a usual `p` weighs a quarter of the head's squares.
pub(super) const LEAST_SIZE: usize = 18;

/// LLL's heights fall to 1 within about 7 √bits rows; a head is some rows longer than that.
const SIZE_PER_ROOT_BIT: f64 = 7.0;
const SPARE_ROWS: usize = 6;

/// From this many coordinates for each one of the head, the tail costs more than a deeper
/// reduction of the head, which shortens every tail row. Pairs of that ratio and a block size.
const DEEPER_HEADS: [(usize, usize); 3] = [(4000, 36), (400, 20), (60, 10)];

/// The head's cell, seen modulo its low rows: a lattice `Z^m` with `m = 1 +` the high rows.
pub(super) struct Head {
    pub low: Rows,
    /// The proof for the low rows. `None` when this head cannot carry a tail.
    pub frame: Option<Frame>,
    /// Short vectors that, with the low rows, span the head's coordinates: the basis of `Z^m`.
    pub generators: Matrix,
    /// The high rows, then `b1`, in that basis.
    pub upper: Matrix,
    /// `gram / det` is the Gram matrix of the generators' parts orthogonal to the low rows.
    pub gram: Matrix,
    pub det: Int,
    /// Exact data of the low rows, kept when there are high rows to reduce against them.
    pub exact_low: Option<Exact<'static>>,
    /// The determinant of the low rows followed by `upper`.
    pub sign: Sign,
}

/// Some of `n` places, in order: spread evenly but irregularly, since a regular sample of a regular
/// sequence has structure of its own.
pub(crate) fn spread(n: usize, count: usize) -> impl Iterator<Item = usize> {
    (0..count).map(move |i| {
        let (start, end) = (i * n / count, (i + 1) * n / count);
        let hash = (i as u64 + 1).pow(2).wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 32;
        start + hash as usize % (end - start)
    })
}

/// The rows of a head whose kernel has a volume of so many bits.
pub(crate) fn rows_for_volume(bits: f64) -> usize {
    ((SIZE_PER_ROOT_BIT * bits.sqrt()) as usize + SPARE_ROWS).max(LEAST_SIZE)
}

/// Sorted columns for a first head, completed so that their gcd is 1.
pub(super) fn sample(p: &[Int]) -> Vec<usize> {
    // The upper quartile, so that a few huge entries do not inflate the head.
    let mut sizes: Vec<usize> = spread(p.len(), LEAST_SIZE).map(|i| bits(&p[i])).collect();
    let typical = *sizes.select_nth_unstable(3 * LEAST_SIZE / 4).1;

    let mut columns: Vec<usize> =
        spread(p.len(), rows_for_volume(typical as f64).min(p.len())).collect();
    // A lone giant would cost a first attempt to find.
    let sampled = max_bits(columns.iter().map(|&i| &p[i]));
    columns.extend(p.iter().position(|x| bits(x) > sampled + 2));
    let mut common = gcd_of(columns.iter().map(|&i| &p[i]));
    for (column, entry) in p.iter().enumerate() {
        if common.is_one() {
            break;
        }
        if !(entry % &common).is_zero() {
            common = gcd(&common, entry);
            columns.push(column);
        }
    }
    columns.sort_unstable();
    columns
}

impl Head {
    /// Reduces the head and sets aside at most `most_high` high rows.
    pub fn new(p: &[Int], columns: &[usize], most_high: usize, options: &Options) -> Result<Self> {
        let entries: Vec<Int> = columns.iter().map(|&i| p[i].clone()).collect();
        let k = entries.len();
        let mut cell = dense::cell(&entries, options)?;
        if let Some(&(_, block)) = DEEPER_HEADS.iter().find(|(ratio, _)| p.len() >= ratio * k) {
            cell = dense::deepen(cell, block, options)?;
        }
        let heights =
            cell.frame().map_or_else(|| cell.least_heights(), |frame| frame.heights.clone());
        // A tail row's squared height is 1 + p_j² / P: up to about 1 + 3/k for uniform entries.
        let low_rows =
            |limit: f64| heights.iter().rposition(|&height| height <= limit).map_or(0, |i| i + 1);
        let mut low_count = low_rows(1.0 + 5.0 / k as f64);
        // After several failures the tail may be flat from its start, and need a flat end here.
        if most_high > 4 && low_rows(FLAT_HEIGHT) + most_high + 1 >= k {
            low_count = low_rows(FLAT_HEIGHT);
        }
        let high_count = k - 1 - low_count;
        // A head that is merely too short also ends in a high row, but only a little above 1.
        let structured = heights[k - 2] > 4.0 || most_high > 1;
        if low_count > 0 && (1..=most_high).contains(&high_count) && structured {
            return Self::with_high_rows(cell, low_count, options);
        }
        let (Signed { rows: mut low, sign }, frame) = cell.into_parts();
        Ok(Self {
            generators: vec![low.pop()],
            low,
            frame: frame.filter(|_| high_count == 0),
            upper: vec![vec![Int::ONE]],
            gram: vec![vec![Int::ONE]],
            det: dot(&entries, &entries),
            exact_low: None,
            sign,
        })
    }

    fn with_high_rows(cell: Reduced, low_count: usize, options: &Options) -> Result<Self> {
        trace(Rung::HighRows);
        let k = cell.rows.len();
        let mut low_rows = cell.rows.to_dense();
        let upper_rows = low_rows.split_off(low_count);
        let (low, frame) = finish_rows(&low_rows, low_count, options)?.into_parts();
        let exact_low = Exact::independent(low.rows.to_dense(), Form::euclidean(0..k), options)?;
        // Unit vectors span the quotient, so its reduced basis is short however long the high
        // rows are; that keeps the tail's arithmetic in doubles.
        let mut whole = exact_low.clone();
        upper_rows.iter().for_each(|row| drop(whole.push(row.clone())));
        whole.lll(low_count..k, defaults::DELTA, options)?;
        let rows = whole.rows();
        let product = |r: usize, s: usize| {
            let (a, b) = (&whole.lambdas(r)[..low_count], &whole.lambdas(s)[..low_count]);
            whole.eliminate(dot(&rows[r], &rows[s]), a, b)
        };
        let coordinates = |mut row: Vec<Int>| whole.size_reduce(&mut row).split_off(low_count);
        Ok(Self {
            generators: rows[low_count..].to_vec(),
            upper: upper_rows.into_iter().map(coordinates).collect(),
            gram: (low_count..k).map(|r| (low_count..k).map(|s| product(r, s)).collect()).collect(),
            det: whole.det(low_count).clone(),
            exact_low: Some(exact_low),
            sign: cell.sign * low.sign,
            low: low.rows,
            frame,
        })
    }
}
