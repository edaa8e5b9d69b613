//! Real numbers as they are known: a fraction and a bound on its error.

use crate::error::{Error, Result, invalid};
use crate::numbers::integer::{is_negative, log2};
use crate::{Int, defaults};
use dashu_int::ops::Abs;
use std::str::FromStr;

/// A real number within `error / denominator` of `numerator / denominator`.
///
/// Text is read exactly. An integer or a fraction is exact. A number with a decimal point or an
/// exponent is good to one unit in its last digit, so it may have been rounded or cut off.
///
/// ```
/// use hypercell::Real;
///
/// assert_eq!("3.14".parse(), Real::new(314, 1, 100));
/// assert_eq!("-2/3".parse(), Real::new(-2, 0, 3));
/// ```
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Real {
    /// The value times `denominator`.
    pub numerator: Int,
    /// The largest error times `denominator`; 0 for an exact number.
    pub error: Int,
    /// Positive.
    pub denominator: Int,
}

impl Real {
    /// Checks that `error` is not negative and `denominator` is positive.
    pub fn new(
        numerator: impl Into<Int>,
        error: impl Into<Int>,
        denominator: impl Into<Int>,
    ) -> Result<Self> {
        let real = Self {
            numerator: numerator.into(),
            error: error.into(),
            denominator: denominator.into(),
        };
        real.validate().map(|()| real)
    }

    pub(crate) fn validate(&self) -> Result<()> {
        if self.denominator <= Int::ZERO {
            return invalid("a denominator must be positive");
        }
        if is_negative(&self.error) {
            return invalid("an error bound cannot be negative");
        }
        Ok(())
    }

    /// Reads an integer, a fraction or a decimal of at most `max_digits` digits, counting those
    /// that an exponent stands for. Too many give [`Error::Overflow`], before any is converted.
    pub fn parse(text: &str, max_digits: usize) -> Result<Self> {
        let malformed = || Error::InvalidInput("not a number".to_owned());
        let too_long = || Error::Overflow(format!("more than {max_digits} digits"));
        let is_digits = |part: &str| part.bytes().all(|byte| byte.is_ascii_digit());
        let integer = |digits: &str| match digits.len() {
            _ if !is_digits(digits) => Err(malformed()),
            length if length > max_digits => Err(too_long()),
            _ => Int::from_str(digits).map_err(|_| malformed()),
        };
        let (sign, text) = split_sign(text.trim());
        if let Some((numerator, denominator)) = text.split_once('/') {
            return Self::new(integer(numerator)? * sign, 0, integer(denominator)?);
        }
        let (mantissa, exponent) = text.split_once(['e', 'E', 'd', 'D']).unwrap_or((text, "0"));
        let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
        let (exponent_sign, exponent) = split_sign(exponent);
        if exponent.is_empty() || ![whole, fraction, exponent].into_iter().all(is_digits) {
            return Err(malformed());
        }
        let exponent: u64 = exponent.parse().map_err(|_| too_long())?;
        let power = i128::from(exponent_sign) * i128::from(exponent) - fraction.len() as i128;
        let written = (whole.len() + fraction.len()) as i128;
        if (written + power).max(-power) > max_digits as i128 {
            return Err(too_long());
        }
        let digits = integer(&[whole, fraction].concat())? * sign;
        let scale = Int::from(10).pow(power.unsigned_abs() as usize);
        match power {
            _ if whole.len() == text.len() => Self::new(digits, 0, 1),
            0.. => Self::new(digits * &scale, scale, 1),
            _ => Self::new(digits, 1, scale),
        }
    }

    /// The same number, trusted to at most `digits` significant digits. An exact number stays so.
    pub fn with_digits(mut self, digits: usize) -> Self {
        if self.error.is_zero() || self.numerator.is_zero() {
            return self;
        }
        // The unit of the last trusted digit is the largest power of ten that many digits down.
        let power_of_ten = |power: i64| Int::from(10).pow(power.max(0) as usize);
        let estimate =
            ((log2(&self.numerator) - log2(&self.denominator)) * std::f64::consts::LOG10_2) as i64;
        let reaches = |power: &i64| {
            (&self.numerator).abs() * power_of_ten(-power)
                >= &self.denominator * power_of_ten(*power)
        };
        let leading = (estimate - 2..=estimate + 1).rev().find(reaches).unwrap_or(estimate);
        let unit = leading.saturating_sub_unsigned(digits as u64).saturating_add(1);
        if -unit < crate::numbers::integer::bits(&self.denominator) as i64 {
            let error = &self.denominator * power_of_ten(unit) / power_of_ten(-unit);
            self.error = self.error.max(error);
        }
        self
    }
}

fn split_sign(text: &str) -> (i8, &str) {
    match text.strip_prefix(['-', '\u{2212}']) {
        Some(rest) => (-1, rest),
        None => (1, text.strip_prefix('+').unwrap_or(text)),
    }
}

impl FromStr for Real {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        Self::parse(text, defaults::MAX_DIGITS as usize)
    }
}
