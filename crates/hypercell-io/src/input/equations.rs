//! Linear equations as people type them, such as `3x + 5y = 11 - z`.

use super::number::Numbers;
use super::table::Origin;
use crate::failure::{Failure, Result, invalid, quoted};
use crate::limits::Limits;
use hypercell::Int;
use std::collections::HashMap;

pub struct Equations {
    /// In order of first appearance.
    pub variables: Vec<String>,
    pub matrix: Vec<Vec<Int>>,
    pub rhs: Vec<Int>,
}

/// `%` and `//` start a comment only before words, so that `10%3` is not cut to `10`.
fn without_comment(line: &str) -> &str {
    let starts_comment = |&at: &usize| {
        let (before, rest) = line.split_at(at);
        let has_words = || {
            before.ends_with(char::is_whitespace)
                && rest.trim_start_matches(['%', '/', ' ']).starts_with(char::is_alphabetic)
        };
        rest.starts_with('#')
            || ((rest.starts_with('%') || rest.starts_with("//"))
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

/// Whether a text holds equations rather than a table, which may have a name or a title with `=`.
pub fn are_in(text: &str) -> bool {
    let mut lines = text.lines().map(without_comment).filter(|line| !line.trim().is_empty());
    let is_equation =
        |line: &str| line.contains('=') && !line.starts_with("sep=") && !line.contains('[');
    let is_row = |line: &str| {
        line.contains(|c: char| c.is_ascii_digit())
            && !line.contains(|c: char| c.is_alphabetic() || c == '=')
    };
    lines.clone().any(is_equation) && !lines.next_back().is_some_and(is_row)
}

/// Reads equations, one a line or parted by `;` or `, `.
pub fn read(text: &str, origin: Origin<'_>, limits: &Limits) -> Result<Equations> {
    let mut parser = Parser {
        rest: "",
        numbers: Numbers::new(limits),
        indices: HashMap::new(),
        variables: Vec::new(),
    };
    let pieces = text
        .lines()
        .map(without_comment)
        .flat_map(|line| line.split(';'))
        .flat_map(|piece| piece.split(", "));
    let mut sides = Vec::new();
    for piece in pieces
        .map(|piece| piece.trim_end().trim_end_matches(','))
        .filter(|piece| !piece.trim().is_empty())
    {
        parser.rest = piece;
        let locate = |failure: Failure, rest: &str| {
            origin.locate(failure, text, rest.as_ptr().addr() - text.as_ptr().addr())
        };
        sides.push(parser.equation().map_err(|failure| locate(failure, parser.rest))?);
    }
    let n = parser.variables.len();
    limits.allow_length(n)?;
    limits.allow_dense(sides.len(), n, "")?;
    let dense = |(terms, constant): (Vec<(usize, Int)>, Int)| {
        let mut row = vec![Int::ZERO; n];
        terms.into_iter().for_each(|(index, coefficient)| row[index] += coefficient);
        (row, -constant)
    };
    let (matrix, rhs) = sides.into_iter().map(dense).unzip();
    Ok(Equations { variables: parser.variables, matrix, rhs })
}

struct Parser<'a> {
    rest: &'a str,
    numbers: Numbers,
    indices: HashMap<&'a str, usize>,
    variables: Vec<String>,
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
            Some('^' | '²' | '³') => invalid("powers are not linear"),
            Some('(' | ')') => invalid("brackets are not read here: multiply them out"),
            Some('/') => {
                invalid("coefficients must be integers: multiply the equation by the denominator")
            }
            Some(_) => invalid(format!("{expected} should come here, not {}", quoted(self.rest))),
        }
    }

    /// The terms and the constant of left side minus right side.
    fn equation(&mut self) -> Result<(Vec<(usize, Int)>, Int)> {
        let (mut terms, mut constant) = (Vec::new(), Int::ZERO);
        for side in [1, -1] {
            let mut sign = self.sign().or(Some(1));
            while let Some(this) = sign {
                // As in `x + -3y`, a term may carry a sign of its own.
                let factor = side * this * self.sign().unwrap_or(1);
                match self.term()? {
                    (coefficient, Some(index)) => terms.push((index, coefficient * factor)),
                    (value, None) => constant += value * factor,
                }
                sign = self.sign();
            }
            if side == 1 && !self.eat(&['=']) {
                return self.unexpected("+, - or =");
            }
            if side == 1 {
                self.eat(&['=']);
            }
        }
        if self.rest.is_empty() {
            Ok((terms, constant))
        } else {
            self.unexpected("+, - or the end")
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
                coefficient *= self.numbers.integer(digits)?;
                self.rest = &self.rest[digits.len()..];
            }
            let name = self.peek(|c| {
                c.is_alphabetic() || c.is_ascii_digit() || c == '_' || ('₀'..='₉').contains(&c)
            });
            if name.starts_with(|c: char| c.is_alphabetic() || c == '_') {
                if variable.is_some() {
                    return invalid("a product of variables is not linear");
                }
                variable = Some(*self.indices.entry(name).or_insert_with(|| {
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
