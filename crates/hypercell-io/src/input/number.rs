//! One word as a number.

use crate::failure::{Failure, Result, invalid, quoted};
use crate::limits::Limits;
use hypercell::{Int, Real};

/// Spreadsheets print whole numbers in full below this, and round them from here on.
const SPREADSHEET_ROUNDS: u64 = 100_000_000_000;

/// A short word such as `1e999999` stands for many digits; all of an input's words together may
/// stand for this many times the limit on one.
const EXPANDED_NUMBERS: u64 = 4;

/// Exponents up to a double's are not counted against that.
const FREE_DIGITS: usize = 400;

pub struct Numbers {
    max_digits: u64,
    expansion_left: u64,
    /// Whether the words were read as integers.
    pub(super) are_whole: bool,
}

impl Numbers {
    pub fn new(limits: &Limits) -> Self {
        Self {
            max_digits: limits.max_digits,
            expansion_left: limits.max_digits.saturating_mul(EXPANDED_NUMBERS),
            are_whole: false,
        }
    }

    /// An integer, a fraction or a decimal, exactly. `value±error` states the error.
    pub fn real(&mut self, word: &str) -> Result<Real> {
        let Some((value, error)) = word.split_once('±') else {
            return self
                .plain_real(word.strip_suffix("...").or(word.strip_suffix('…')).unwrap_or(word));
        };
        let (value, error) = (self.plain_real(value)?, self.plain_real(error)?);
        Ok(Real::new(
            value.numerator * &error.denominator,
            error.numerator * &value.denominator,
            value.denominator * error.denominator,
        )?)
    }

    /// The real part, and the imaginary one if the word has one, as in `1.5-2i`, `3j` or `1/2+I`.
    pub fn complex(&mut self, word: &str) -> Result<(Real, Option<Real>)> {
        const SIGNS: [char; 4] = ['+', '-', '\u{2212}', '\u{2013}'];
        let Some(body) = ["im", "i", "j", "I"].iter().find_map(|unit| word.strip_suffix(unit))
        else {
            return Ok((self.real(word)?, None));
        };
        let starts_part = |at: &usize| !body[..*at].ends_with(['e', 'E', 'd', 'D', '±']);
        let (real, imaginary) = body
            .split_at(body.rmatch_indices(SIGNS).map(|(at, _)| at).find(starts_part).unwrap_or(0));
        let imaginary = match imaginary.trim_start_matches(SIGNS) {
            "" => format!("{imaginary}1"),
            _ => imaginary.strip_suffix('*').unwrap_or(imaginary).to_owned(),
        };
        let mut read = |part: &str| {
            self.real(part).map_err(|failure| match failure {
                Failure::Invalid(_) => {
                    Failure::Invalid(format!("{} is not a number", quoted(word)))
                }
                other => other,
            })
        };
        let (mut a, mut b) = (read(if real.is_empty() { "0" } else { real })?, read(&imaginary)?);
        if !word.contains('±') {
            share_precision(&mut a, &mut b)?;
        }
        Ok((a, Some(b)))
    }

    fn plain_real(&mut self, word: &str) -> Result<Real> {
        let too_long = |what: &str| Failure::Limit {
            message: format!("{} {what} digits", quoted(word)),
            option: "max-digits",
        };
        // Word processors turn a minus into an en dash.
        let signed = word.strip_prefix('\u{2013}').map(|rest| format!("-{rest}"));
        let real = match Real::parse(
            signed.as_deref().unwrap_or(word),
            self.max_digits.try_into().unwrap_or(usize::MAX),
        ) {
            Ok(real) => real,
            Err(hypercell::Error::Overflow(_)) => {
                return Err(too_long(&format!("has more than {}", self.max_digits)));
            }
            Err(_)
                if word.strip_suffix(['i', 'j', 'I']).is_some_and(|rest| {
                    rest.ends_with(|c: char| c.is_ascii_digit() || c == '*')
                }) =>
            {
                return invalid(format!(
                    "{} is complex, which only a relation reads",
                    quoted(word)
                ));
            }
            Err(_) => return invalid(format!("{} is not a number", quoted(word))),
        };
        let words =
            real.numerator.as_sign_words().1.len().max(real.denominator.as_sign_words().1.len());
        let expansion = (words * 19).saturating_sub(word.len() + FREE_DIGITS) as u64;
        self.expansion_left = self
            .expansion_left
            .checked_sub(expansion)
            .ok_or_else(|| too_long("and the exponents before it stand for too many"))?;
        Ok(real)
    }

    /// A whole number, which may be written like `3.0` or `1.5e3` unless it was rounded.
    pub fn integer(&mut self, word: &str) -> Result<Int> {
        self.are_whole = true;
        if word.len() as u64 <= self.max_digits
            && let Ok(small) = word.parse::<i64>()
        {
            return Ok(small.into());
        }
        let real = self.plain_real(word)?;
        if !(&real.numerator % &real.denominator).is_zero() {
            return invalid(format!("{} is not an integer", quoted(word)));
        }
        let value = real.numerator / &real.denominator;
        // 1e20 is what a person types; 1.23457E+17 and 1E+20 are what a program left of a number.
        let hides_digits =
            real.error > real.denominator && (word.contains('.') || word.contains("E+"));
        if hides_digits && &value * value.signum() >= SPREADSHEET_ROUNDS.into() {
            return invalid(format!(
                "{} has been rounded, and its last digits are lost: write the integer in full",
                quoted(word)
            ));
        }
        Ok(value)
    }
}

/// Reads the parts of a complex number as programs print them. They drop zeros at the end, so a
/// part of up to four digits is as good as one of seven or more. They give a double's tiny part all
/// its digits, though it is no better than the large one.
fn share_precision(a: &mut Real, b: &mut Real) -> Result<()> {
    let unit = &a.denominator * &b.denominator;
    let scaled =
        |x: &Real| (&x.numerator * &unit / &x.denominator, &x.error * &unit / &x.denominator);
    let parts = [scaled(a), scaled(b)];
    let size = |(value, _): &(Int, Int)| value * value.signum();
    let digits =
        |part: &(Int, Int)| (!part.1.is_zero()).then(|| (size(part) / &part.1).to_string().len());
    let is_double =
        parts.iter().any(|part| digits(part).is_some_and(|count| (15..=17).contains(&count)));
    let floor = if is_double { size(&parts[0]).max(size(&parts[1])) >> 52 } else { Int::ZERO };
    for (x, own, other) in [(a, &parts[0], &parts[1]), (b, &parts[1], &parts[0])] {
        if let Some(count) = digits(own) {
            let is_cut = count <= 4 && digits(other).is_some_and(|count| count >= 7);
            let error = if is_cut { (&own.1).min(&other.1) } else { &own.1 };
            *x = Real::new(own.0.clone(), error.max(&floor).clone(), unit.clone())?;
        }
    }
    Ok(())
}

/// A flag's count, such as `1000` or `1e9`.
pub fn count(word: &str) -> std::result::Result<u64, String> {
    let value = Numbers::new(&Limits { max_digits: 100, ..Limits::DEFAULT }).integer(word).ok();
    value
        .and_then(|value| u64::try_from(value).ok())
        .ok_or_else(|| "it must be a whole number from 0 to 1.8e19".to_owned())
}

/// A flag's finite number.
pub fn float(word: &str) -> std::result::Result<f64, String> {
    let value = word.trim().replace('\u{2212}', "-").parse::<f64>().ok();
    value.filter(|x| x.is_finite()).ok_or_else(|| format!("{} is not a number", quoted(word)))
}
