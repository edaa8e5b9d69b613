//! Cells for N = 2 and 3 in machine words: extended gcds, Lagrange's reduction, one rounding.

use crate::numbers::integer::{divide_nearest, extended_gcd as long_extended_gcd, is_negative};
use crate::numbers::parts::Parts;
use crate::numbers::sign::Sign;
use crate::{Int, Rows};
use std::ops::Neg;

/// Up to this magnitude a reduced cell fits `i64`: no vector is longer than 1.2 |p|.
pub(crate) const WORD_LIMIT: u64 = 1 << 62;

/// Under this magnitude the unreduced cell fits `i64` too, and doubles hold the reduced one.
const NARROW_LIMIT: u64 = 1 << 30;

/// A rounded `μ` beyond this means another step; the rest, up to 0.51, covers the rounding.
const SETTLED_MU: f64 = 0.505;

/// `(g, u, v)` with `u a + v b = g ≥ 0`, `|u| ≤ max(1, |b| / g)` and `|v| ≤ max(1, |a| / g)`.
#[inline]
fn extended_gcd(a: i64, b: i64) -> (i64, i64, i64) {
    let (mut r0, mut r1) = (a.unsigned_abs(), b.unsigned_abs());
    let (mut u0, mut u1, mut v0, mut v1) = (a.signum(), 0, 0, b.signum());
    while r1 != 0 {
        let quotient = (r0 / r1) as i64;
        (r0, r1) = (r1, r0 % r1);
        (u0, u1) = (u1, u0 - quotient * u1);
        (v0, v1) = (v1, v0 - quotient * v1);
    }
    (r0 as i64, u0, v0)
}

fn largest(p: &[i64]) -> u64 {
    p.iter().fold(0, |largest, x| largest.max(x.unsigned_abs()))
}

/// `None` for a zero vector and for entries past [`WORD_LIMIT`].
#[inline]
pub(crate) fn cell2(p: [i64; 2]) -> Option<[[i64; 2]; 2]> {
    if !(1..=WORD_LIMIT).contains(&largest(&p)) {
        return None;
    }
    let (g, u, v) = extended_gcd(p[0], p[1]);
    let kernel = [-p[1] / g, p[0] / g];
    let (x, y) = (kernel[0] as f64, kernel[1] as f64);
    // |μ| ≤ 1 here, so doubles settle it at once.
    let step = nearest((u as f64 * x + v as f64 * y) / (x * x + y * y)) as i64;
    Some([[u - step * kernel[0], v - step * kernel[1]], kernel])
}

/// N = 1 or 2 with entries of any size and gcd 1.
pub(crate) fn long_cell(p: &[Int]) -> Parts {
    let [a, b] = p else {
        return Parts {
            bezout: p.to_vec(),
            kernel: Rows::new(1),
            sign: Sign::minus_if(is_negative(&p[0])),
        };
    };
    let (_, u, v) = long_extended_gcd(a, b);
    let step = divide_nearest(&(&v * a - &u * b), &(a * a + b * b));
    let kernel = Rows::from_matrix(&[vec![-b, a.clone()]], 2);
    Parts { bezout: vec![u + &step * b, v - step * a], kernel, sign: Sign::Plus }
}

/// `None` for a zero vector and for entries past [`WORD_LIMIT`].
#[inline]
pub(crate) fn cell3(p: [i64; 3]) -> Option<[[i64; 3]; 3]> {
    match largest(&p) {
        0 => None,
        size if size < NARROW_LIMIT => Some(reduced_cell3::<i64>(p)),
        size if size <= WORD_LIMIT => Some(reduced_cell3::<i128>(p)),
        _ => None,
    }
}

/// Rounds without a library call; exact under 2^51, and close beyond.
#[inline(always)]
fn nearest(x: f64) -> f64 {
    const ROUNDER: f64 = (3_u64 << 51) as f64;
    (x + ROUNDER) - ROUNDER
}

/// An integer type wide enough for a product of two entries.
trait Wide: Copy + From<i64> + Neg<Output = Self> {
    fn times(self, other: Self) -> Self;
    /// `a − step · b`. Products may wrap, since the true difference is known to fit.
    fn minus_multiple(a: [Self; 3], step: f64, b: [Self; 3]) -> [Self; 3];
    fn dot(a: [Self; 3], b: [Self; 3]) -> f64;
    fn narrow(self) -> i64;
}

macro_rules! wide_arithmetic {
    ($type:ty) => {
        #[inline(always)]
        fn times(self, other: Self) -> Self {
            self * other
        }
        #[inline(always)]
        fn minus_multiple(a: [Self; 3], step: f64, b: [Self; 3]) -> [Self; 3] {
            std::array::from_fn(|i| a[i].wrapping_sub(b[i].wrapping_mul(step as $type)))
        }
        #[inline(always)]
        fn narrow(self) -> i64 {
            self as i64
        }
    };
}

impl Wide for i64 {
    wide_arithmetic!(i64);

    /// Once reduced, no vector is 2^32 times as long as another, so `μ` errs by under 2^-18.
    #[inline(always)]
    fn dot(a: [Self; 3], b: [Self; 3]) -> f64 {
        a[0] as f64 * b[0] as f64 + a[1] as f64 * b[1] as f64 + a[2] as f64 * b[2] as f64
    }
}

impl Wide for i128 {
    wide_arithmetic!(i128);

    /// Exact where it fits, which it does once reduced: cancellation can take all 53 bits here.
    fn dot(a: [Self; 3], b: [Self; 3]) -> f64 {
        let exact = (0..3).try_fold(0_i128, |sum, i| sum.checked_add(a[i].checked_mul(b[i])?));
        exact.map_or_else(|| (0..3).map(|i| a[i] as f64 * b[i] as f64).sum(), |sum| sum as f64)
    }
}

#[inline]
fn reduced_cell3<W: Wide>(p: [i64; 3]) -> [[i64; 3]; 3] {
    let (pair_gcd, u, v) = extended_gcd(p[0], p[1]);
    if pair_gcd == 0 {
        let sign = p[2].signum();
        return [[0, 0, sign], [1, 0, 0], [0, sign, 0]];
    }
    // Most pairs are coprime, and skipping their divisions saves a tenth of the time.
    let (a, b, c, d, s, t) = if pair_gcd == 1 {
        (p[0], p[1], p[2], 1, 1, 0)
    } else {
        let (g, s, t) = extended_gcd(pair_gcd, p[2]);
        (p[0] / pair_gcd, p[1] / pair_gcd, p[2] / g, pair_gcd / g, s, t)
    };
    let (u, v) = (W::from(u), W::from(v));
    // These three rows have determinant +1, and every step below keeps it.
    let mut bezout = [u.times(s.into()), v.times(s.into()), t.into()];
    let mut first = [(-b).into(), a.into(), 0.into()];
    let mut second = [-u.times(c.into()), -v.times(c.into()), d.into()];

    let mut first_square = W::dot(first, first);
    let mu = loop {
        let mu = W::dot(first, second) / first_square;
        let step = nearest(mu);
        second = W::minus_multiple(second, step, first);
        let second_square = W::dot(second, second);
        // The 0.999 ends the loop on tied lengths, whatever the rounding.
        if second_square < 0.999 * first_square {
            (first, second, first_square) = (second, first.map(W::neg), second_square);
        } else {
            let mu = W::dot(first, second) / first_square;
            if mu.abs() <= SETTLED_MU {
                break mu;
            }
        }
    };
    let second_height = W::dot(second, second) - mu * mu * first_square;
    let (inverse_square, inverse_height) = (1.0 / first_square, 1.0 / second_height);
    loop {
        let along_first = W::dot(bezout, first);
        let second_mu = (W::dot(bezout, second) - mu * along_first) * inverse_height;
        let first_mu = along_first * inverse_square;
        if first_mu.abs().max(second_mu.abs()) <= SETTLED_MU {
            return [bezout, first, second].map(|row| row.map(W::narrow));
        }
        let step = nearest(second_mu);
        bezout = W::minus_multiple(bezout, step, second);
        bezout = W::minus_multiple(bezout, nearest(first_mu - step * mu), first);
    }
}
