//! Arithmetic on big integers that the rest of the crate shares.

use crate::Int;
use dashu_int::ops::{Abs, DivEuclid, DivRem, ExtendedGcd, Gcd};
use std::cmp::Ordering;

pub(crate) fn is_negative(x: &Int) -> bool {
    *x < Int::ZERO
}

/// The number of bits in `|x|`.
pub(crate) fn bits(x: &Int) -> usize {
    let words = x.as_sign_words().1;
    let width = dashu_int::Word::BITS as usize;
    words.last().map_or(0, |top| words.len() * width - top.leading_zeros() as usize)
}

pub(crate) fn max_bits<'a>(values: impl IntoIterator<Item = &'a Int>) -> usize {
    values.into_iter().map(bits).max().unwrap_or(0)
}

pub(crate) fn compare_magnitudes(a: &Int, b: &Int) -> Ordering {
    let (a, b) = (a.as_sign_words().1, b.as_sign_words().1);
    a.len().cmp(&b.len()).then_with(|| a.iter().rev().cmp(b.iter().rev()))
}

/// The gcd, never negative; `gcd(0, 0) = 0`.
pub(crate) fn gcd(a: &Int, b: &Int) -> Int {
    if a.is_zero() { b.abs() } else { a.gcd(b).into() }
}

pub(crate) fn gcd_of<'a>(values: impl IntoIterator<Item = &'a Int>) -> Int {
    let mut common = Int::ZERO;
    for value in values {
        common = gcd(&common, value);
        if common.is_one() {
            break;
        }
    }
    common
}

/// `(g, u, v)` with `u a + v b = g = gcd(a, b)`: the pair that Euclid's algorithm gives,
/// with `v = 0` whenever `a` divides `b`.
pub(crate) fn extended_gcd(a: &Int, b: &Int) -> (Int, Int, Int) {
    if a.is_zero() {
        return (b.abs(), Int::ZERO, b.signum());
    }
    if (b % a).is_zero() {
        return (a.abs(), a.signum(), Int::ZERO);
    }
    let (g, u, v) = a.gcd_ext(b);
    let g = Int::from(g);
    let (a_step, b_step) = (a / &g, b / &g);
    let excess = divide_nearest(&u, &b_step);
    (g, u - &excess * b_step, v + excess * a_step)
}

/// `a / b` to the nearest integer, ties toward zero.
pub(crate) fn divide_nearest(a: &Int, b: &Int) -> Int {
    if bits(a) + 1 < bits(b) {
        return Int::ZERO;
    }
    let (quotient, remainder) = a.div_rem(b);
    match compare_magnitudes(&(remainder << 1), b) {
        Ordering::Greater if is_negative(a) == is_negative(b) => quotient + Int::ONE,
        Ordering::Greater => quotient - Int::ONE,
        _ => quotient,
    }
}

pub(crate) fn divide_floor(a: &Int, b: &Int) -> Int {
    if is_negative(b) { (-a).div_euclid(-b) } else { a.div_euclid(b) }
}

/// `2^exponent`, saturating at zero and infinity.
pub(crate) fn power_of_two(exponent: i64) -> f64 {
    f64::from_bits(((exponent.clamp(-1023, 1024) + 1023) as u64) << 52)
}

/// `x` as `m · 2^e`, with `m` correct to two roundings.
fn split_float(x: &Int) -> (f64, i64) {
    let (sign, words) = x.as_sign_words();
    let width = i64::from(dashu_int::Word::BITS);
    let dropped = words.len().saturating_sub(128 / width as usize);
    let radix = power_of_two(width);
    let top = words[dropped..].iter().rev().fold(0.0, |sum, &word| sum * radix + word as f64);
    (sign * top, dropped as i64 * width)
}

/// `a / b` with a relative error under 2^-50, for operands of any size and `b ≠ 0`.
/// A quotient beyond 2^±890 may saturate at zero or infinity.
pub(crate) fn ratio(a: &Int, b: &Int) -> f64 {
    let ((a, a_exponent), (b, b_exponent)) = (split_float(a), split_float(b));
    a / b * power_of_two(a_exponent - b_exponent)
}

/// `log2 |x|`; minus infinity for zero.
pub(crate) fn log2(x: &Int) -> f64 {
    let (mantissa, exponent) = split_float(x);
    mantissa.abs().log2() + exponent as f64
}

/// The integer nearest to a finite double.
pub(crate) fn from_float(x: f64) -> Int {
    if x.abs() < 9e18 {
        return Int::from(x.round() as i64);
    }
    let exponent = ((x.to_bits() >> 52) & 0x7ff) as i64 - 1075;
    Int::from((x * power_of_two(-exponent)) as i64) << exponent as usize
}

/// A whole number under 2^31, held in a double. Adding 1.5 · 2^52 leaves it in the low bits, with no
/// range check.
#[inline]
pub(crate) fn small_integer(x: f64) -> i32 {
    (x + (3_u64 << 51) as f64).to_bits() as i32
}

/// A number that looks random, where a regular choice could meet structure in the input.
pub(crate) fn scramble(index: usize) -> usize {
    let mixed = (index as u64 + 1).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    ((mixed ^ mixed >> 29).wrapping_mul(0xbf58_476d_1ce4_e5b9) >> 32) as usize
}
