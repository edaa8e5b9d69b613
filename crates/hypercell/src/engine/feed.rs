//! Feeds the bits of the heavy columns into a reduced basis, a few at a time, so that no round
//! meets a steeper fall than doubles can follow.

use super::rounds::{Basis, Effort, Measure, SHORT_ROWS, aimed_delta};
use super::team::Team;
use crate::error::Result;
use crate::{Options, defaults};

/// A round of at most this many bits leaves `μ` accurate enough for the proof.
const ACCURATE_STEP: i64 = 30;

/// Rounds at one weight that doubles could not finish, before more bits are fed all the same.
/// Many rows get more, since a feed that runs ahead of them opens a fall that is slow to mend.
const MOST_REPEATS: usize = 4;

/// Bits fed in a round. The 53 bits of a double must also hold the fall of the heights, with half
/// as much again for the growth of errors; four bits more lose track of some 100-row bases. A long
/// basis meets its fall one window at a time.
fn step(rows: usize, fall: i64) -> i64 {
    if rows > SHORT_ROWS { 16 } else { (38 - 3 * fall / 2).max(4) }
}

/// A weak δ takes far fewer swaps, but lets the heights fall further than doubles can follow.
fn feed_delta(fall: i64) -> f64 {
    match fall {
        ..=10 => 0.75,
        11..=13 => 0.9,
        _ => 0.99,
    }
}

impl Basis {
    pub fn busy_rows(&self) -> impl Iterator<Item = usize> {
        (0..self.len()).filter(|&i| !self.heavy.is_zero(i))
    }

    /// The shift from which the heavy part of some row starts to count. Rows that it outweighs by
    /// `lead` bits already are left out: more weight changes nothing among them.
    pub fn next_in_sight(&self, shift: i64, lead: i64) -> Option<i64> {
        let mut next = None;
        for balance in self.busy_rows().map(|i| self.heavy.bits(i) - self.light.bits(i) + 1) {
            if balance < shift.saturating_add(lead) {
                next = next.max(Some(balance.min(shift)));
                if balance >= shift {
                    break;
                }
            }
        }
        next
    }

    /// Reduces `[heavy / 2^s | light]` for falling `s`. Dependent rows of the heavy part thereby
    /// turn to zero, and the others end nearly reduced. The light rows are independent.
    ///
    /// It stops at `last_shift`, or when the heavy part outweighs the light one in every row where
    /// it is not zero.
    pub fn feed(&mut self, last_shift: i64, options: &Options) -> Result<()> {
        self.feed_with_lead(last_shift, 0, options)
    }

    /// Goes on until the heavy part leads by this many bits more than it should have to.
    pub fn feed_beyond(&mut self, extra_lead: i64, options: &Options) -> Result<()> {
        self.feed_with_lead(i64::MIN, extra_lead, options)
    }

    fn feed_with_lead(
        &mut self,
        last_shift: i64,
        extra_lead: i64,
        options: &Options,
    ) -> Result<()> {
        let (n, team) = (self.len(), Team::new(self.len(), options));
        let Some(first) = self.next_in_sight(i64::MAX, 0) else { return Ok(()) };
        let is_single = self.heavy.columns() == 1;
        // The weight that separates the kernel of one usual column: a little over its last height.
        let separating = -(first / (n as i64 - 1).max(1) + self.light.bits(0) + 3);
        let (mut shift, mut fall, mut repeats) = (first, (n as i64 / 16).min(8), 0);
        while shift > last_shift || repeats > 0 {
            options.report(
                "feeding bits",
                (first - shift.max(0)).max(0) as usize,
                first.max(0) as usize,
            )?;
            let mut may_be_last = false;
            if repeats == 0 {
                // In a reduced basis no row is this much longer than its height, so a row whose
                // heavy part leads by this much does not owe its height to the light one.
                let Some(from) = self.next_in_sight(shift, fall + 10 + n as i64 / 16 + extra_lead)
                else {
                    break;
                };
                shift = (from - step(n, fall)).max(last_shift);
                may_be_last = is_single
                    && n <= SHORT_ROWS
                    && shift <= separating
                    && (1..=ACCURATE_STEP).contains(&(from - separating));
                shift = if may_be_last { separating } else { shift };
            }
            let effort = match may_be_last {
                true => Effort {
                    rough_delta: Some(feed_delta(fall)),
                    delta: aimed_delta(defaults::DELTA),
                    is_thorough: true,
                },
                false => Effort { rough_delta: None, delta: feed_delta(fall), is_thorough: false },
            };
            let outcome = self.round(Measure::Both(shift), n, effort, &team, options)?;
            fall = outcome.fall;
            repeats = if outcome.is_complete || repeats >= MOST_REPEATS.max(n / 4) {
                0
            } else {
                repeats + 1
            };
            if is_single && last_shift < 0 && self.busy_rows().nth(1).is_none() {
                self.settled = outcome.mu.filter(|_| may_be_last);
                break;
            }
        }
        Ok(())
    }
}
