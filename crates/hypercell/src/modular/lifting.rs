//! Dixon's lifting: the digits of `X` in `X B = T`, to the base of a prime, all in doubles.

use super::sweep::Prime;
use crate::engine::product::{add_product, product};
use crate::engine::simd::{Grid, arch, largest_entry, round, vectors_mut};
use crate::error::Result;
use crate::numbers::matrix::{Matrix, width};
use crate::{Int, Options};
use dashu_int::ops::DivRem;
use pulp::Simd;
use std::collections::VecDeque;

pub(super) struct Lifter {
    pub prime: Prime,
    /// Of `B`, modulo the prime.
    inverse: Grid,
    /// The digits of `−B`.
    planes: Vec<Grid>,
}

/// `X` modulo a power of the prime.
pub(super) struct Lifted {
    pub rows: Matrix,
    /// For each row, whether it is the solution itself.
    pub is_exact: Vec<bool>,
}

/// The digits around zero, lowest first.
fn planes_of(rows: &[Vec<Int>], prime: Prime) -> Vec<Grid> {
    let zeros = || Grid::zeros(rows.len(), width(rows));
    let (mut planes, p, square) = (vec![zeros()], prime.0, Int::from(prime.0 * prime.0));
    for (i, row) in rows.iter().enumerate() {
        for (j, x) in row.iter().enumerate() {
            let mut put = |k: usize, word: &mut i64| {
                let carry = if word.abs() <= p / 2 { 0 } else { (*word + p / 2).div_euclid(p) };
                if k == planes.len() {
                    planes.push(zeros());
                }
                planes[k][i][j] = (std::mem::replace(word, carry) - carry * p) as f64;
            };
            let (mut k, mut word) = (0, 0);
            match i32::try_from(x) {
                Ok(small) => word = small.into(),
                Err(_) => {
                    let mut rest = x.clone();
                    while !rest.is_zero() {
                        let (high, low) = rest.div_rem(&square);
                        word += low.to_f64().value() as i64;
                        put(k, &mut word);
                        put(k + 1, &mut word);
                        (rest, k) = (high, k + 2);
                    }
                }
            }
            while word != 0 {
                put(k, &mut word);
                k += 1;
            }
        }
    }
    planes
}

impl Lifter {
    pub fn new(rows: &[Vec<Int>], inverse: Grid, prime: Prime) -> Self {
        Self {
            prime,
            inverse,
            planes: planes_of(rows, prime).into_iter().map(Grid::negated).collect(),
        }
    }

    pub fn transposed(&self) -> Self {
        let planes = self.planes.iter().map(Grid::transposed).collect();
        Self { prime: self.prime, inverse: self.inverse.transposed(), planes }
    }

    /// Takes this many digits, or fewer if all rows are exact by then.
    pub fn lift(&self, targets: &[Vec<Int>], steps: usize, options: &Options) -> Result<Lifted> {
        let (count, n) = (targets.len(), self.inverse.rows());
        let (mut residual, mut digits) =
            (VecDeque::from(planes_of(targets, self.prime)), Vec::new());
        while digits.len() < steps && residual.iter().any(|plane| largest_entry(plane) != 0.0) {
            options.report("lifting", digits.len(), 0)?;
            residual
                .resize_with(residual.len().max(self.planes.len() + 2), || Grid::zeros(count, n));
            let mut digit = product(&residual[0], &self.inverse);
            reduce_grid(self.prime, &mut digit);
            residual
                .iter_mut()
                .zip(&self.planes)
                .for_each(|(sum, plane)| add_product(sum, &digit, plane));
            divide(self.prime, &mut residual, self.planes.len());
            digits.push(digit);
        }
        let is_exact = |i: usize| residual.iter().all(|plane| plane[i].iter().all(|x| *x == 0.0));
        let mut scratch = Vec::new();
        let row = |i: usize| (0..n).map(|j| self.assemble(&digits, (i, j), &mut scratch)).collect();
        Ok(Lifted {
            rows: (0..count).map(row).collect(),
            is_exact: (0..count).map(is_exact).collect(),
        })
    }

    /// Horner's rule in two's complement, two digits at a time.
    fn assemble(&self, digits: &[Grid], (i, j): (usize, usize), words: &mut Vec<u64>) -> Int {
        let p = self.prime.0;
        let pair =
            |planes: &[Grid]| planes.iter().rfold(0, |high, plane| high * p + plane[i][j] as i64);
        if digits.len() <= 2 {
            return pair(digits).into();
        }
        words.clear();
        // The value is `words`, and `top` times the next power of 2^64.
        let (mut top, square) = (0_i128, i128::from(p * p));
        for planes in digits.chunks(2).rev() {
            let mut carry = i128::from(pair(planes));
            for word in words.iter_mut() {
                carry += i128::from(*word) * square;
                (*word, carry) = (carry as u64, carry >> 64);
            }
            top = top * square + carry;
            if i64::try_from(top).is_err() {
                words.push(top as u64);
                top >>= 64;
            }
        }
        words.push(top as u64);
        Int::from_le_bytes(&Vec::from_iter(words.iter().flat_map(|word| word.to_le_bytes())))
    }
}

#[pulp::with_simd(reduce_grid = arch())]
#[inline(always)]
fn reduce_grid_with<S: Simd>(simd: S, prime: Prime, grid: &mut Grid) {
    prime.reduce_all(simd, grid.flat_mut());
}

/// Divides a multiple of the prime by it, and brings its first `depth` digits back into range.
#[pulp::with_simd(divide = arch())]
#[inline(always)]
fn divide_with<S: Simd>(simd: S, prime: Prime, planes: &mut VecDeque<Grid>, depth: usize) {
    let (p, inverse) = (simd.splat_f64s(prime.0 as f64), simd.splat_f64s(1.0 / prime.0 as f64));
    let all = planes.make_contiguous();
    for k in 0..=depth {
        let [low, high, ..] = &mut all[k..] else { break };
        for (x, y) in
            vectors_mut::<S>(low.flat_mut()).iter_mut().zip(vectors_mut::<S>(high.flat_mut()))
        {
            let carry = round(simd, simd.mul_f64s(*x, inverse));
            (*x, *y) = (simd.negate_mul_add_f64s(carry, p, *x), simd.add_f64s(*y, carry));
        }
    }
    // The first plane is zero now, and serves again as the last.
    planes.rotate_left(1);
}
