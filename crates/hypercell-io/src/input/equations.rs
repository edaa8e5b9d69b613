//! Linear equations as people type them, such as `3x + 5y = 11 - z`.

use super::number::Numbers;
use super::points::may_be_thousands;
use super::table::Origin;
use crate::failure::{Failure, Result, invalid, quoted};
use crate::limits::Limits;
use hypercell::{Int, Rows};
use std::collections::{BTreeMap, HashMap};

pub struct Equations {
    /// In order of first appearance.
    pub variables: Vec<String>,
    pub matrix: Rows,
    pub rhs: Vec<Int>,
    /// Empty if there is no congruence.
    pub moduli: Vec<Int>,
}

pub(super) const CONGRUENCE: &str = "a modulus is not read here: type congruences as 3x = 1 (mod 7), or give `solve` the coefficients and --mod 7";

/// `%` and `//` start a comment only before words, so that `10%3` is not cut to `10`.
fn without_comment(line: &str) -> &str {
    let starts_comment = |&at: &usize| {
        let (before, rest) = line.split_at(at);
        let has_words = || {
            before.ends_with(char::is_whitespace)
                && rest.trim_start_matches(['%', '/', ' ']).starts_with(char::is_alphabetic)
        };
        rest.starts_with('#')
            || (!rest
                .trim_start_matches(['%', '/', ' '])
                .split(' ')
                .next()
                .is_some_and(|word| is_modulus(word) && !before.trim().is_empty())
                && (rest.starts_with('%') || rest.starts_with("//"))
                && (before.trim().is_empty() || has_words()))
    };
    &line[..line
        .match_indices(['#', '%', '/'])
        .map(|(at, _)| at)
        .find(starts_comment)
        .unwrap_or(line.len())]
}

/// Whether what follows some digits may be their exponent. In `2e+3f` it is a variable and a term.
fn may_be_exponent(rest: &str) -> bool {
    let Some(rest) = rest.strip_prefix(['e', 'E']) else { return false };
    let unsigned = rest.strip_prefix(['+', '-']).unwrap_or(rest);
    let after = unsigned.trim_start_matches(|c: char| c.is_ascii_digit());
    after.len() < unsigned.len()
        && (unsigned.len() == rest.len() || !after.starts_with(char::is_alphabetic))
}

/// Whether digits go on as `0x1f`, `0b101` and `1_000` do.
fn may_be_prefix(digits: &str, rest: &str) -> bool {
    match rest.as_bytes() {
        [b'_', next, ..] => next.is_ascii_digit(),
        // `0x1 + 2x2` is how a term with the coefficient 0 is printed.
        [b'x' | b'X', more @ ..] if digits == "0" => {
            more.iter().take_while(|byte| byte.is_ascii_hexdigit()).any(u8::is_ascii_alphabetic)
        }
        _ => false,
    }
}

fn is_modulus(name: &str) -> bool {
    let stem = name.trim_end_matches(|c: char| c.is_ascii_digit() || c == '_');
    ["mod", "modulo", "pmod", "modp", "modn", "modm", "modq"]
        .iter()
        .any(|word| stem.eq_ignore_ascii_case(word))
}

/// A name that is likelier a number than an unknown.
fn is_constant(name: &str) -> bool {
    let stem = name.trim_end_matches(|c: char| c.is_ascii_digit());
    ["pi", "π", "inf", "infinity", "nan"].iter().any(|word| name.eq_ignore_ascii_case(word))
        || stem == "sqrt"
        || stem.get(1..).is_some_and(is_modulus)
}

/// Whether a text holds equations rather than a table, which may have a name or a title with `=`.
pub fn are_in(text: &str) -> bool {
    let mut lines = text.lines().map(without_comment).filter(|line| !line.trim().is_empty());
    let is_equation =
        |line: &str| line.contains(['=', '≡']) && !line.starts_with("sep=") && !line.contains('[');
    let is_row = |line: &str| {
        line.contains(|c: char| c.is_ascii_digit())
            && !line.contains(|c: char| c.is_alphabetic() || c == '=')
    };
    !super::matrix_market::is_in(text)
        && lines.clone().any(is_equation)
        && !lines.next_back().is_some_and(is_row)
}

/// Reads equations, one a line or parted by `;` or `, `.
pub fn read(
    text: &str,
    origin: Origin<'_>,
    limits: &Limits,
    mut warn: impl FnMut(&str),
) -> Result<Equations> {
    let mut parser = Parser {
        rest: "",
        numbers: Numbers::new(limits),
        indices: HashMap::new(),
        variables: Vec::new(),
        doubts: Vec::new(),
    };
    let pieces = text
        .lines()
        .map(without_comment)
        .flat_map(|line| line.split(';'))
        .flat_map(|piece| piece.split(", "));
    let (mut sides, mut places) = (Vec::new(), Vec::new());
    for piece in pieces
        .map(|piece| piece.trim_end().trim_end_matches(','))
        .filter(|piece| !piece.trim().is_empty())
    {
        parser.rest = piece;
        let locate = |failure: Failure, rest: &str| {
            origin.locate(failure, text, rest.as_ptr().addr() - text.as_ptr().addr())
        };
        sides.push(parser.equation().map_err(|failure| locate(failure, parser.rest))?);
        places.push(piece);
    }
    for (place, doubt) in parser.doubts.iter().take(10) {
        warn(&origin.warning(doubt, text, place.as_ptr().addr() - text.as_ptr().addr()));
    }
    let n = parser.variables.len();
    limits.allow_length(n)?;
    let (mut matrix, mut rhs, mut moduli) = (Rows::new(n), Vec::new(), Vec::new());
    for Equation { terms, constant, modulus } in sides {
        matrix.push_sparse(&Vec::from_iter(terms))?;
        rhs.push(-constant);
        moduli.push(modulus);
    }
    // In `x=1, y=2 (mod 7)` the modulus may be meant for both.
    let offset = |piece: &str| piece.as_ptr().addr() - text.as_ptr().addr();
    for i in (1..places.len()).filter(|&i| moduli[i - 1].is_zero() && !moduli[i].is_zero()).take(10)
    {
        if text[offset(places[i - 1])..offset(places[i])].trim_end_matches(' ').ends_with(',') {
            warn(&origin.warning(
                "this is read as an equation: the modulus after it belongs to the next alone",
                text,
                offset(places[i - 1]),
            ));
        }
    }
    moduli.truncate(if moduli.iter().all(Int::is_zero) { 0 } else { rhs.len() });
    Ok(Equations { variables: parser.variables, matrix, rhs, moduli })
}

/// Its left side minus its right side.
struct Equation {
    terms: BTreeMap<usize, Int>,
    constant: Int,
    /// 0 unless it is a congruence.
    modulus: Int,
}

struct Parser<'a> {
    rest: &'a str,
    numbers: Numbers,
    indices: HashMap<&'a str, usize>,
    variables: Vec<String>,
    /// Pieces of the text that may have meant something else, and what they were taken for.
    doubts: Vec<(&'a str, String)>,
}

impl<'a> Parser<'a> {
    fn eat(&mut self, choices: &[char]) -> bool {
        self.rest = self.rest.trim_start();
        self.rest.strip_prefix(choices).map(|rest| self.rest = rest).is_some()
    }

    /// The run of such characters that comes next, which is not yet consumed.
    fn peek(&mut self, belongs: impl Fn(char) -> bool) -> &'a str {
        self.rest = self.rest.trim_start();
        &self.rest[..self.rest.find(|c| !belongs(c)).unwrap_or(self.rest.len())]
    }

    fn unexpected<T>(&self, expected: &str) -> Result<T> {
        match self.rest.chars().next() {
            None => invalid(format!("the equation ends where {expected} should come")),
            Some(_)
                if self
                    .rest
                    .trim_start_matches(['(', '%', ' '])
                    .split(|c: char| !c.is_alphanumeric())
                    .next()
                    .is_some_and(is_modulus) =>
            {
                invalid(CONGRUENCE)
            }
            Some('^' | '²' | '³') => invalid("powers are not linear"),
            Some('(' | ')') => invalid("brackets are not read here: multiply them out"),
            Some('/') => {
                invalid("coefficients must be integers: multiply the equation by the denominator")
            }
            Some(_) => invalid(format!("{expected} should come here, not {}", quoted(self.rest))),
        }
    }

    /// What follows the start of a modulus, as in `mod 7`, `(mod 7)` or `\pmod{7}`, and the bracket
    /// that it must end in.
    fn after_mod(&self) -> Option<(&'a str, Option<char>)> {
        let rest = self.rest.trim_start();
        let (rest, bracket) =
            rest.strip_prefix('(').map_or((rest, None), |rest| (rest.trim_start(), Some(')')));
        let rest = rest.strip_prefix('\\').unwrap_or(rest);
        let (word, rest) =
            rest.split_at(rest.find(|c: char| !c.is_alphabetic()).unwrap_or(rest.len()));
        let rest = ["mod", "modulo", "pmod"]
            .iter()
            .any(|known| word.eq_ignore_ascii_case(known))
            .then_some(rest.trim_start())?;
        Some(match (rest.strip_prefix('{'), bracket) {
            (Some(rest), None) => (rest, Some('}')),
            _ => (rest, bracket),
        })
    }

    fn modulus(&mut self) -> Result<Option<Int>> {
        let Some((rest, bracket)) = self.after_mod() else { return Ok(None) };
        self.rest = rest;
        let word = self.peek(|c| !c.is_whitespace() && !")}".contains(c));
        let modulus = match self.numbers.integer(word) {
            Ok(modulus) if modulus >= Int::ZERO && !may_be_thousands(word) => modulus,
            Ok(_) | Err(Failure::Invalid(_)) => {
                return invalid(format!(
                    "a modulus must be a whole number in digits, and not negative, but this is {}",
                    quoted(word)
                ));
            }
            Err(failure) => return Err(failure),
        };
        self.rest = &self.rest[word.len()..];
        if bracket.is_some_and(|bracket| !self.eat(&[bracket])) {
            return invalid("the modulus's bracket should close here");
        }
        Ok(Some(modulus))
    }

    fn equation(&mut self) -> Result<Equation> {
        let (mut terms, mut constant, mut is_congruence) =
            (BTreeMap::<usize, Int>::new(), Int::ZERO, false);
        for side in [1, -1] {
            let mut sign = self.sign().or(Some(1));
            while let Some(this) = sign {
                // As in `x + -3y`, a term may carry a sign of its own.
                let factor = side * this * self.sign().unwrap_or(1);
                match self.term()? {
                    (coefficient, Some(index)) => {
                        *terms.entry(index).or_default() += coefficient * factor
                    }
                    (value, None) => constant += value * factor,
                }
                sign = self.sign();
            }
            is_congruence |= side == 1 && self.eat(&['≡']);
            if side == 1 && !is_congruence && !self.eat(&['=']) {
                return self.unexpected("+, - or =");
            }
            if side == 1 {
                self.eat(&['=']);
            }
        }
        let modulus = self.modulus()?;
        match modulus {
            _ if !self.rest.trim().is_empty() => {
                self.unexpected(if modulus.is_some() { "the end" } else { "+, - or the end" })
            }
            None if is_congruence => {
                invalid("this congruence has no modulus: end it as in (mod 7)")
            }
            _ => Ok(Equation { terms, constant, modulus: modulus.unwrap_or_default() }),
        }
    }

    fn sign(&mut self) -> Option<i32> {
        if self.eat(&['-', '\u{2212}', '\u{2013}']) {
            Some(-1)
        } else {
            self.eat(&['+']).then_some(1)
        }
    }

    /// A product of numbers and at most one variable.
    fn term(&mut self) -> Result<(Int, Option<usize>)> {
        let (mut coefficient, mut variable) = (Int::ONE, None);
        loop {
            let digits = self.peek(|c| c.is_ascii_digit() || c == '.');
            if !digits.is_empty() {
                if may_be_exponent(&self.rest[digits.len()..]) {
                    return invalid(
                        "this may be an exponent or a variable named e: write the number in full, or put * before the variable",
                    );
                }
                if may_be_prefix(digits, &self.rest[digits.len()..]) {
                    return invalid(
                        "this may be one number or a product: write the number in plain decimal digits, or put * before the variable",
                    );
                }
                let is_based = |prefix: &str| {
                    self.rest.starts_with(prefix)
                        && self.rest[2..].bytes().take_while(u8::is_ascii_digit).count() > 1
                };
                if ["0x", "0b", "0o"].into_iter().any(is_based) {
                    self.doubts.push((
                        digits,
                        "this is read as 0 times an unknown, not as a number in another base"
                            .to_owned(),
                    ));
                }
                if may_be_thousands(digits) {
                    self.doubts.push((
                        digits,
                        "the point here is read as a decimal point, not as a mark of thousands"
                            .to_owned(),
                    ));
                }
                coefficient *= self.numbers.integer(digits)?;
                self.rest = &self.rest[digits.len()..];
            }
            if !digits.is_empty() && self.after_mod().is_some_and(|(rest, _)| !rest.is_empty()) {
                return Ok((coefficient, variable));
            }
            let name = self.peek(|c| {
                c.is_alphabetic() || c.is_ascii_digit() || c == '_' || ('₀'..='₉').contains(&c)
            });
            if name.starts_with(|c: char| c.is_alphabetic() || c == '_') {
                if !digits.is_empty() && is_modulus(name) {
                    return invalid(CONGRUENCE);
                }
                if variable.is_some() {
                    return invalid("a product of variables is not linear");
                }
                variable = Some(*self.indices.entry(name).or_insert_with(|| {
                    if is_constant(name) {
                        self.doubts.push((name, format!("{} is read as an unknown", quoted(name))));
                    }
                    self.variables.push(name.to_owned());
                    self.variables.len() - 1
                }));
                self.rest = &self.rest[name.len()..];
            } else if digits.is_empty() {
                return self.unexpected("a number or a variable");
            }
            if !self.eat(&['*', '·', '×', '⋅']) {
                return Ok((coefficient, variable));
            }
        }
    }
}
