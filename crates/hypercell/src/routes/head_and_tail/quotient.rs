//! Orders the rows after the low ones, and proves the LLL conditions among them.
//!
//! Modulo the low rows, tail row `j` is `e_j + t_j` with `t_j` in `Z^m`, and a high row is just
//! a `t`. Let `Q` be the Gram matrix of `Z^m` orthogonal to all rows placed so far. The next row
//! has the squared height `1 + ℓ`, or `ℓ` for a high row, where `ℓ = t Q tᵀ` is its *leverage*.
//! Placing it changes `Q` by rank one, so each row costs O(m²) exact operations.
//!
//! By Cauchy–Schwarz a tail row's `|μ|` is at most `√ℓ` against any row after the low ones, and
//! leverages only fall, so `ℓ ≤ 1/4` at the start makes it size-reduced for good.

use super::head::Head;
use crate::defaults;
use crate::error::Result;
use crate::exact::Exact;
use crate::numbers::integer::{compare_magnitudes, divide_nearest, ratio};
use crate::numbers::matrix::{Matrix, combine, dot, subtract_multiple};
use crate::numbers::metric::{Form, Metric};
use crate::numbers::sign::Sign;
use crate::trace::{Rung, trace};
use crate::{Int, Options};

const MAX_LEVERAGE: f64 = 0.25;

/// δ with a margin for the rounding of two heights.
const SAFE_DELTA: f64 = defaults::DELTA + 1e-9;

/// Once all squared heights lie between 1 and this, Lovász's condition holds in any order.
pub(super) const FLAT_HEIGHT: f64 = 1.009;

/// A high row is placed when its squared height has fallen to this, the middle of the window in
/// which it may follow and precede flat rows.
const HIGH_ROW_ENTRY: f64 = 1.005;

/// This many tail rows, those of most leverage, go first by falling leverage. For uniform
/// entries the heights are flat after about 300.
const SORTED_ROWS: usize = 1024;

/// Passes over the rows that had to wait; each pass finds the heights lower.
const PASSES: usize = 8;

const ROWS_PER_REPORT: usize = 4096;

/// The coordinates outside the head.
pub(super) struct Tail {
    pub columns: Vec<usize>,
    /// The `t_j`, each of `rank` entries.
    offsets: Vec<Int>,
    pub rank: usize,
    /// Leverages before any row is placed.
    leverages: Vec<f64>,
    largest_square: Int,
}

#[derive(Clone, Copy)]
pub(super) enum Slot {
    /// An index into the tail.
    Tail(usize),
    /// An index into the head's upper rows.
    High(usize),
}

impl Slot {
    pub fn index(&self) -> usize {
        let (Self::Tail(index) | Self::High(index)) = *self;
        index
    }
}

/// The rows after the low ones, in an order that is LLL-reduced.
pub(super) struct Arrangement {
    pub slots: Vec<Slot>,
    /// The determinant of the reduction among the high rows.
    pub sign: Sign,
    upper: Matrix,
    /// `gram / dets.last()` is `Q`.
    gram: Matrix,
    /// The Gram determinant before the first placed row, and after each.
    dets: Vec<Int>,
    /// `gram · t` of each placed row, as it was placed. The last of them is the row on trial.
    images: Vec<Int>,
}

impl Tail {
    pub fn new(p: &[Int], head_columns: &[usize], head: &Head, options: &Options) -> Result<Self> {
        let mut in_head = head_columns.iter().peekable();
        let columns: Vec<usize> =
            (0..p.len()).filter(|j| in_head.next_if_eq(&j).is_none()).collect();
        let (rank, metric) = (head.upper.len(), Metric::trusted(head.gram.clone()));
        let form = Form::new(0..rank, Some(&metric));
        let high = Exact::independent(head.upper[..rank - 1].to_vec(), form.clone(), options)?;
        let mut offsets = Vec::with_capacity(rank * columns.len());
        let mut leverages = Vec::with_capacity(columns.len());
        for (j, &column) in columns.iter().enumerate() {
            if j % ROWS_PER_REPORT == 0 {
                options.report("measuring the tail", j, columns.len())?;
            }
            let entry = &p[column];
            let square = if rank == 1 {
                offsets.push(-entry);
                entry * entry
            } else {
                let mut offset: Vec<Int> =
                    head.upper[rank - 1].iter().map(|x| -x * entry).collect();
                high.size_reduce(&mut offset);
                let square = form.squared_length(&offset);
                offsets.append(&mut offset);
                square
            };
            leverages.push(ratio(&square, &head.det));
        }
        let largest = columns.iter().map(|&j| &p[j]).max_by(|a, b| compare_magnitudes(a, b));
        let largest_square = largest.map_or(Int::ZERO, |x| x * x);
        Ok(Self { columns, offsets, rank, leverages, largest_square })
    }

    pub fn offset(&self, j: usize) -> &[Int] {
        &self.offsets[j * self.rank..][..self.rank]
    }

    /// The `count` rows of most leverage, by falling leverage.
    fn leading(&self, count: usize) -> Vec<usize> {
        // Doubles that are not negative sort as their bits do.
        let mut keyed: Vec<(u64, usize)> =
            self.leverages.iter().map(|x| !x.to_bits()).zip(0..).collect();
        if count < keyed.len() {
            keyed.select_nth_unstable(count);
            keyed.truncate(count);
        }
        keyed.sort_unstable();
        keyed.into_iter().map(|(_, j)| j).collect()
    }

    /// About `count` columns to add to a head that failed: those it cannot serve, then an even
    /// sample of those that are not flat. Taking only the largest of these would open a gap
    /// between the head's last height and the tail's first.
    pub fn recruits(&self, count: usize) -> Vec<usize> {
        let ranked = self.leading(SORTED_ROWS.max(count));
        let above = |limit: f64| ranked.partition_point(|&j| self.leverages[j] > limit);
        let misfits = above(MAX_LEVERAGE).min(count);
        let others = &ranked[misfits..above(FLAT_HEIGHT - 1.0).max(count).min(ranked.len())];
        let wanted = (count - misfits).min(others.len());
        let sample = (1..=wanted).map(|i| &others[i * others.len() / wanted - 1]);
        ranked[..misfits].iter().chain(sample).map(|&j| self.columns[j]).collect()
    }

    /// `None` if no order was found; a larger head may have one.
    pub fn arrange(&self, head: &Head, options: &Options) -> Result<Option<Arrangement>> {
        let Some(frame) = &head.frame else { return Ok(None) };
        if self.leverages.iter().any(|&leverage| leverage > MAX_LEVERAGE) {
            return Ok(None);
        }
        let mut queue = self.leading(SORTED_ROWS);
        let mut queued = vec![false; self.columns.len()];
        queue.iter().for_each(|&j| queued[j] = true);
        queue.extend((0..queued.len()).filter(|&j| !queued[j]));

        let mut rows = Arrangement {
            slots: Vec::with_capacity(queue.len() + self.rank),
            sign: Sign::Plus,
            upper: head.upper.clone(),
            gram: head.gram.clone(),
            dets: vec![head.det.clone()],
            images: Vec::new(),
        };
        let mut last_height = frame.height_bound(head.low.len() - 1);
        let (mut next_high, bezout) = (0, self.rank - 1);
        for _ in 0..PASSES {
            let mut waiting = Vec::new();
            for (position, &j) in queue.iter().enumerate() {
                if position % ROWS_PER_REPORT == 0 {
                    options.report("ordering the tail", rows.slots.len(), self.columns.len())?;
                }
                while next_high < bezout
                    && rows.upper_height(next_high, &Int::ONE) <= HIGH_ROW_ENTRY
                {
                    let t = rows.upper[next_high].clone();
                    if !rows.try_place(Slot::High(next_high), &t, &mut last_height) {
                        return Ok(None);
                    }
                    trace(Rung::HighRowInsideTail);
                    next_high += 1;
                }
                // With no high row pending, a leverage is p_j² times the squared height of b1.
                if next_high == bezout
                    && last_height <= FLAT_HEIGHT
                    && 1.0 + rows.upper_height(bezout, &self.largest_square) <= FLAT_HEIGHT
                {
                    rows.slots
                        .extend(waiting.iter().chain(&queue[position..]).map(|&j| Slot::Tail(j)));
                    return Ok(Some(rows));
                }
                if !rows.try_place(Slot::Tail(j), self.offset(j), &mut last_height) {
                    waiting.push(j);
                }
            }
            if waiting.is_empty() {
                return rows.end_with_high_rows(next_high, last_height, options);
            }
            if waiting.len() == queue.len() {
                break;
            }
            queue = waiting;
        }
        Ok(None)
    }
}

impl Arrangement {
    fn det(&self) -> &Int {
        &self.dets[self.dets.len() - 1]
    }

    /// `scale` times the squared height that an upper row would have if placed now.
    fn upper_height(&self, index: usize, scale: &Int) -> f64 {
        let t = &self.upper[index];
        let square: Int = self.gram.iter().zip(t).map(|(row, x)| dot(row, t) * x).sum();
        ratio(&(square * scale), self.det())
    }

    /// Places the row if Lovász's condition allows it after one of squared height `last_height`.
    fn try_place(&mut self, slot: Slot, t: &[Int], last_height: &mut f64) -> bool {
        let (start, old_det) = (self.images.len(), &self.dets[self.dets.len() - 1]);
        self.images.extend(self.gram.iter().map(|row| dot(row, t)));
        let image = &self.images[start..];
        let is_tail = matches!(slot, Slot::Tail(_));
        let det = if is_tail { dot(image, t) + old_det } else { dot(image, t) };
        let height = ratio(&det, old_det);
        // Taking μ as 0, as for the first row and for high rows, only asks for more.
        let mu = || match start.checked_sub(t.len()).filter(|_| is_tail) {
            Some(last) => ratio(&dot(t, &self.images[last..]), old_det),
            None => 0.0,
        };
        if height < SAFE_DELTA * *last_height && height < (SAFE_DELTA - mu().powi(2)) * *last_height
        {
            self.images.truncate(start);
            return false;
        }
        // For m = 1 the update leaves the numerator at 1.
        if t.len() > 1 {
            for (row, y) in self.gram.iter_mut().zip(image) {
                for (entry, z) in row.iter_mut().zip(image) {
                    *entry = (&*entry * &det - y * z) / old_det;
                }
            }
        }
        *last_height = height;
        self.dets.push(det);
        self.slots.push(slot);
        true
    }

    /// Reduces the high rows from `first` on among themselves, and `b1` against them.
    fn end_with_high_rows(
        mut self,
        first: usize,
        last_height: f64,
        options: &Options,
    ) -> Result<Option<Self>> {
        let rank = self.upper.len();
        let metric = Metric::trusted(self.gram.clone());
        let pending = self.upper[first..rank - 1].to_vec();
        let mut exact = Exact::independent(pending, Form::new(0..rank, Some(&metric)), options)?;
        exact.lll(0..exact.len(), defaults::DELTA, options)?;
        if exact.len() > 0 && ratio(exact.det(1), self.det()) < SAFE_DELTA * last_height {
            return Ok(None);
        }
        exact.size_reduce(&mut self.upper[rank - 1]);
        self.sign = exact.sign;
        self.upper.splice(first..rank - 1, exact.into_rows());
        self.slots.extend((first..rank - 1).map(Slot::High));
        Ok(Some(self))
    }

    /// An upper row in full, by rising column, size-reduced against all rows before it.
    pub fn lift(
        &self,
        index: usize,
        head: &Head,
        head_columns: &[usize],
        tail: &Tail,
        options: &Options,
    ) -> Result<Vec<(usize, Int)>> {
        let Some(exact_low) = &head.exact_low else {
            // b1 alone: its μ against tail row j is p_j / P_j, at most 1/2.
            return Ok(head_columns.iter().copied().zip(head.generators[0].clone()).collect());
        };
        let placed = &self.slots[..self.dets.len() - 1];
        let own = placed.iter().position(|slot| matches!(slot, Slot::High(i) if *i == index));
        let (mut t, mut entries) = (self.upper[index].clone(), Vec::new());
        for i in (0..own.unwrap_or(placed.len())).rev() {
            if i % ROWS_PER_REPORT == 0 {
                options.report("long rows", placed.len() - i, placed.len())?;
            }
            let factor = divide_nearest(&dot(&t, &self.images[i * tail.rank..]), &self.dets[i + 1]);
            match placed[i] {
                _ if factor.is_zero() => {}
                Slot::High(other) => subtract_multiple(&mut t, &factor, &self.upper[other]),
                Slot::Tail(j) => {
                    subtract_multiple(&mut t, &factor, tail.offset(j));
                    entries.push((tail.columns[j], -factor));
                }
            }
        }
        let mut on_head = combine(&t, &head.generators, head_columns.len());
        exact_low.size_reduce(&mut on_head);
        entries.extend(head_columns.iter().copied().zip(on_head));
        entries.sort_unstable_by_key(|entry| entry.0);
        Ok(entries)
    }
}
