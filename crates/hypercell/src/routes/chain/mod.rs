//! The route for entries that climb through all sizes, such as powers or Fibonacci numbers.
//!
//! Sort the entries by size. With prefix gcds `g_j`, steps `f_j = g_(j−1) / g_j` and prefix sums
//! of squares `P_j`, the kernel has a triangular basis whose vector `j` ends in `f_j` and has the
//! squared height `f_j² P_j / P_(j−1)`. Size reduction is then a greedy descent on one number.
//! When no entry is far above the one before, this basis is reduced or nearly so.

mod windows;

use crate::error::Result;
use crate::numbers::integer::{
    bits, compare_magnitudes, divide_nearest, extended_gcd, is_negative, max_bits, ratio,
};
use crate::numbers::matrix::Matrix;
use crate::numbers::sign::{Sign, Signed};
use crate::{Int, Options};
use std::ops::Range;

/// Shorter entries take the feed one or two rounds, which the chain cannot beat.
const LEAST_BITS: usize = 48;

/// The largest jump in bits between neighbours. Vectors then fit a double with room to reduce.
const LARGEST_GAP: usize = 20;

/// With more entries for each bit, the descents are long and a dense head gives shorter vectors.
const ENTRIES_PER_BIT: usize = 8;

struct Link<'a> {
    column: usize,
    entry: &'a Int,
    /// `P_j`
    squares: Int,
    /// `p_j² / P_j`
    share: f64,
    /// `g_j`
    gcd: Int,
    /// `f_j`
    step: Int,
    /// `v` with `v p_j ≡ g_j (mod g_(j−1))`
    inverse: Int,
}

/// Entries by link.
type Descent = Vec<(usize, Int)>;

pub(crate) struct Chain<'a> {
    links: Vec<Link<'a>>,
}

impl<'a> Chain<'a> {
    /// Whether the entries span the sizes that a chain needs.
    pub fn may_suit(p: &[Int]) -> bool {
        p.iter().any(|x| bits(x) >= LEAST_BITS) && p.iter().any(|x| bits(x) <= LARGEST_GAP)
    }

    /// Whether a chain, if there is one, is the first choice.
    pub fn is_preferred(p: &[Int]) -> bool {
        p.len() <= ENTRIES_PER_BIT * max_bits(p)
    }

    /// `None` unless the entries, none of them zero, climb as the route needs.
    pub fn new(p: &'a [Int]) -> Option<Self> {
        if !Self::may_suit(p) {
            return None;
        }
        let mut order: Vec<usize> = (0..p.len()).collect();
        order.sort_by(|&i, &j| compare_magnitudes(&p[i], &p[j]));
        if order.windows(2).any(|pair| bits(&p[pair[1]]) > bits(&p[pair[0]]) + LARGEST_GAP) {
            return None;
        }
        let (mut squares, mut previous) = (Int::ZERO, Int::ZERO);
        let link = |column: usize| {
            let entry = &p[column];
            let square = entry * entry;
            squares += &square;
            let (gcd, _, inverse) = extended_gcd(&previous, entry);
            let step = std::mem::replace(&mut previous, gcd.clone()) / &gcd;
            let share = ratio(&square, &squares);
            Link { column, entry, squares: squares.clone(), share, gcd, step, inverse }
        };
        Some(Self { links: order.into_iter().map(link).collect() })
    }

    /// The coefficient of link `i` that leaves `|μ| ≤ 1/2` and a residual the links below can
    /// still cancel.
    fn coefficient(&self, i: usize, residual: &Int) -> Int {
        let link = &self.links[i];
        if i == 0 {
            return -residual / link.entry;
        }
        if link.step.is_one() {
            // A residual is within LARGEST_GAP bits of the link unless gcd steps inflate it.
            let estimate = -ratio(residual, link.entry) * link.share;
            if estimate.abs() < 1e9 {
                return Int::from(estimate.round_ties_even() as i64);
            }
        }
        let class = -(residual / &link.gcd) * &link.inverse % &link.step;
        let excess = &class * &link.squares + residual * link.entry;
        class - divide_nearest(&excess, &(&link.step * &link.squares)) * &link.step
    }

    /// Lowers `residual` with the links of `range`, from the last, and notes their coefficients.
    fn descend(&self, range: Range<usize>, residual: &mut Int, entries: &mut Descent) {
        for i in range.rev() {
            if residual.is_zero() {
                break;
            }
            let coefficient = self.coefficient(i, residual);
            if !coefficient.is_zero() {
                *residual += &coefficient * self.links[i].entry;
                entries.push((i, coefficient));
            }
        }
    }

    /// The top entry and the residual of kernel vector `j` for `1 ≤ j < N`, and of `b1` for `j = N`.
    fn top(&self, j: usize) -> (Descent, Int) {
        match self.links.get(j) {
            Some(link) => (vec![(j, link.step.clone())], &link.step * link.entry),
            None => (Vec::new(), Int::NEG_ONE),
        }
    }

    /// The determinant of `b1` followed by the kernel vectors.
    fn sign(&self) -> Sign {
        let columns = self.links.iter().map(|link| link.column).collect();
        Sign::of_permutation(columns) * Sign::minus_if(is_negative(self.links[0].entry))
    }

    /// The kernel, then `b1`.
    pub fn dense_cell(&self, options: &Options) -> Result<Signed<Matrix>> {
        let n = self.links.len();
        let mut rows = vec![vec![Int::ZERO; n]; n];
        for (j, row) in rows.iter_mut().enumerate() {
            options.report("chain", j, n)?;
            let (mut entries, mut residual) = self.top(j + 1);
            self.descend(0..j + 1, &mut residual, &mut entries);
            entries.into_iter().for_each(|(i, x)| row[self.links[i].column] = x);
        }
        Ok(Signed { rows, sign: self.sign() * Sign::of_rotation(n) })
    }
}
