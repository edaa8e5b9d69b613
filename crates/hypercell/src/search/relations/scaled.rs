//! Real numbers over one denominator, and which integer relations their digits support.

use crate::error::{Result, invalid};
use crate::numbers::integer::{bits, gcd, log2, ratio};
use crate::numbers::matrix::{dot, is_zero};
use crate::{Int, Options, Real};
use dashu_int::ops::Abs;
use std::f64::consts::{E, PI};

/// A relation counts only if random numbers would fit one as short with a chance under 2^this.
const LOG_CHANCE: f64 = -17.0;

/// Bits kept below the finest error, so that rounding to a common scale adds next to nothing.
const GUARD_BITS: usize = 32;

/// Numbers and their error bounds over one denominator.
pub(crate) struct Scaled {
    pub values: Vec<Int>,
    pub errors: Vec<Int>,
    scale: Int,
    /// The number whose powers these are, if they are.
    base: Option<Real>,
}

impl Scaled {
    pub fn new(numbers: &[Real], degree: Option<usize>, options: &Options) -> Result<Self> {
        numbers.iter().try_for_each(Real::validate)?;
        match (numbers, degree) {
            ([], _) => invalid("there are no numbers: give at least one"),
            (_, None) => {
                let scale = numbers.iter().fold(Int::ONE, |scale, x| {
                    &x.denominator / gcd(&scale, &x.denominator) * scale
                });
                let (values, errors) = (numbers.iter().map(|x| (x, &scale / &x.denominator)))
                    .map(|(x, factor)| (&x.numerator * &factor, &x.error * factor))
                    .unzip();
                Ok(Self { values, errors, scale, base: None })
            }
            ([x], Some(degree @ 1..)) => Self::powers(x, degree, options),
            ([_], _) => invalid("the degree must be at least 1"),
            _ => invalid(format!("a degree goes with one number, but there are {}", numbers.len())),
        }
    }

    fn powers(x: &Real, degree: usize, options: &Options) -> Result<Self> {
        // The powers are the largest matrix here if their words are counted as entries.
        let words = (bits(&x.numerator).max(bits(&x.denominator)) / 64 + 1).saturating_mul(degree);
        options.allow_dense(degree.saturating_add(1), words.saturating_add(1))?;
        // Exact powers stay exact; others are cut off far below their error.
        let scale = if x.error.is_zero() {
            x.denominator.pow(degree)
        } else {
            x.denominator.pow(2) << GUARD_BITS
        };
        let (mut values, mut errors) = (vec![scale.clone()], vec![Int::ZERO]);
        let reach = (&x.numerator).abs() + &x.error;
        for k in 0..degree {
            options.report("powers", k, degree)?;
            let spread = &errors[k] * &reach + (&values[k]).abs() * &x.error;
            errors.push(if x.error.is_zero() { spread } else { spread / &x.denominator + 2 });
            values.push(&values[k] * &x.numerator / &x.denominator);
        }
        Ok(Self { values, errors, scale, base: Some(x.clone()) })
    }

    /// `|m · x|`
    pub fn residual(&self, m: &[Int]) -> f64 {
        ratio(&dot(m, &self.values), &self.scale).abs()
    }

    fn tolerance(&self, m: &[Int]) -> Int {
        m.iter().zip(&self.errors).map(|(m, error)| m.abs() * error).sum()
    }

    /// Whether `m` is not zero, and `m · x` can be zero within the errors.
    pub fn fits(&self, m: &[Int]) -> bool {
        !is_zero(m) && dot(m, &self.values).abs() <= self.tolerance(m)
    }

    /// Whether `m` fits so closely that it is no accident in a search among `n` numbers.
    pub fn supports(&self, m: &[Int], n: usize) -> bool {
        if !self.fits(m) {
            return false;
        }
        let tolerance = self.tolerance(m);
        // Each integer vector this short fits by accident with about the chance tolerance / spread.
        let spread_squared: Int = m.iter().zip(&self.values).map(|(m, x)| (m * x).pow(2)).sum();
        tolerance.is_zero()
            || (log_count(m, n) + log2(&tolerance) - log2(&spread_squared) / 2.0 < LOG_CHANCE
                && self.base.as_ref().is_none_or(|x| changes_sign(m, x)))
    }
}

/// Whether a polynomial has a root within about the error of `x`. Being small there is not enough: a
/// power of `x − 1` is tiny at 1.002.
fn changes_sign(polynomial: &[Int], x: &Real) -> bool {
    let sign_at = |numerator: Int| {
        let (mut value, mut power) = (Int::ZERO, Int::ONE);
        for coefficient in polynomial.iter().rev().skip_while(|c| c.is_zero()) {
            value = value * &numerator + coefficient * &power;
            power *= &x.denominator;
        }
        value.signum()
    };
    // The last digits of a printed double are often a few units off.
    let reach = &x.error << 10;
    sign_at(&x.numerator - &reach) * sign_at(&x.numerator + &reach) <= Int::ZERO
}

/// `log2` of an upper bound on the integer vectors in `n` dimensions that are no longer than `m`.
fn log_count(m: &[Int], n: usize) -> f64 {
    let (n, log_norm) = (n as f64, log2(&dot(m, m)) / 2.0);
    // Their unit cubes fit in a ball that is wider by half a diagonal.
    let log_radius = log_norm + (1.0 + n.sqrt() / 2.0 * (-log_norm).exp2()).log2();
    let in_ball = n * (log_radius + (2.0 * PI * E / n).log2() / 2.0) - (PI * n).log2() / 2.0;
    // Or each is a sum of |m|² signed unit vectors or zeros.
    in_ball.min((2.0 * log_norm).exp2() * (2.0 * n + 1.0).log2())
}
