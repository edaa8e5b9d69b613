//! Tells titles and column names from data. In doubt a line is data, and so gets a message: a
//! mistyped first row must never vanish as a header.

use super::notation;
use super::tokens::{Token, Tokens};

pub fn words(line: &str) -> impl Iterator<Item = &str> {
    Tokens::new(line, 0).filter_map(|(_, token)| match token {
        Token::Word(word) if !word.is_empty() => Some(word),
        _ => None,
    })
}

/// A number, a mistyped one such as `1O` or `l2`, or a marker for a missing one.
fn may_be_number(word: &str) -> bool {
    let bare = word.trim_start_matches(|c: char| !c.is_alphanumeric());
    let is_misread = |c: char| c.is_numeric() || "lIOo".contains(c);
    bare.starts_with(char::is_numeric)
        || (bare.contains(char::is_numeric) && bare.chars().all(is_misread))
        || word.starts_with('#')
        || matches!(word, "-" | "?" | ".")
        || ["nan", "inf", "infinity", "na", "n/a", "null", "none", "true", "false"]
            .iter()
            .any(|marker| bare.eq_ignore_ascii_case(marker))
}

/// A blank line, a comment, or words of which none may be a number.
pub fn is_plain_text(line: &str) -> bool {
    let starts_group = line.trim_start().starts_with(['[', '(', '{']);
    let only_misread = words(line).next().is_some()
        && words(line).all(|word| word.chars().all(|c| "lIOo".contains(c)));
    !starts_group
        && !only_misread
        && !notation::starts_data(line)
        && !words(line).any(may_be_number)
}

/// A title with a number in it, such as `Table 3 of 2024`, above rows of `width` entries.
fn is_title(line: &str, width: usize) -> bool {
    let is_word = |word: &str| {
        word.chars().take_while(|c| c.is_alphabetic()).count() >= 3 && !may_be_number(word)
    };
    let (all, numeric) = words(line)
        .fold((0, 0), |(all, numeric), word| (all + 1, numeric + usize::from(may_be_number(word))));
    let is_prose = words(line).filter(|word| is_word(word)).count() >= 2 && all != width;
    words(line).next().is_some_and(is_word) && (is_prose || (numeric == 1 && all == 2 && width > 2))
}

/// A remark such as `mod 7` or `over GF(2)`, which would make the numbers mean something else.
pub fn names_a_modulus(line: &str) -> bool {
    let lower = line.split(['#', '%']).next().unwrap_or_default().to_lowercase();
    let is_followed = |(at, name): (usize, &str)| {
        !lower[..at].ends_with(char::is_alphabetic)
            && lower[at + name.len()..]
                .trim_start_matches([' ', '=', ':', '('])
                .starts_with(char::is_numeric)
    };
    ["mod", "modulo", "modulus", "gf"].iter().any(|name| lower.match_indices(name).any(is_followed))
}

pub struct Header<'a> {
    /// The offset of the first line of data.
    pub end: usize,
    /// The last line skipped that is not blank, with its offset.
    pub last_line: Option<(usize, &'a str)>,
}

pub fn find(text: &str) -> Header<'_> {
    /// Titles with numbers are looked for in the first lines only.
    const TITLE_LINES: usize = 20;
    let is_row = |line: &&str| words(line).next().is_some_and(may_be_number);
    let mut header = Header { end: 0, last_line: None };
    for (index, line) in text.split_inclusive('\n').enumerate() {
        if notation::starts_data(&text[header.end..]) || names_a_modulus(line) {
            break;
        }
        let width = || {
            text[header.end..]
                .lines()
                .skip(1)
                .take(TITLE_LINES)
                .find(is_row)
                .map(|row| words(row).count())
        };
        let titled = || {
            index < TITLE_LINES
                && !is_row(&line)
                && width().is_some_and(|width| is_title(line, width))
        };
        if !(is_plain_text(line) || titled()) {
            break;
        }
        if words(line).next().is_some() {
            header.last_line = Some((header.end, line));
        }
        header.end += line.len();
    }
    header
}
