//! A first line `m n` that gives a matrix's size, as 4ti2, LattE, QOBLIB and FLINT write it.

use super::header::words;
use crate::names::{Choice, Named};

/// What two numbers at the start of a file are.
#[derive(Clone, Copy, PartialEq, Eq, Default)]
pub enum SizeLine {
    #[default]
    Auto,
    Yes,
    No,
}

impl Named for SizeLine {
    const CHOICES: &'static [Choice<Self>] = &[
        Choice::new(
            Self::Auto,
            "auto",
            "Where it fits and the file has no other reading, or is named *.mat",
        ),
        Choice::new(Self::Yes, "yes", "The first two numbers count the rows and the columns"),
        Choice::new(Self::No, "no", "They are entries"),
    ];
}

/// The first two numbers, taken as a size.
pub(super) struct Candidate {
    pub rows: usize,
    pub columns: usize,
    /// The offset after them.
    pub end: usize,
    pub place: Place,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Place {
    /// On a line of their own, above a line of this many entries.
    Above(usize),
    /// Before two spaces and all the entries, as FLINT prints a matrix.
    SetOff,
    Inline,
}

impl Candidate {
    pub fn find(text: &str, start: usize) -> Option<Self> {
        let count = |from: usize| {
            let digits = text[from..].trim_start_matches([' ', '\t']);
            let rest = digits.trim_start_matches(|c: char| c.is_ascii_digit());
            let count = digits[..digits.len() - rest.len()].parse().ok()?;
            rest.chars()
                .next()
                .is_none_or(char::is_whitespace)
                .then_some((count, text.len() - rest.len()))
        };
        let (rows, middle) = count(start)?;
        let (columns, end) = count(middle)?;
        let (line, below) = text[end..].split_once('\n').unwrap_or((&text[end..], ""));
        let place = match words(line).next() {
            None => Place::Above(
                below.lines().map(|line| words(line).count()).find(|&n| n > 0).unwrap_or(0),
            ),
            Some(_)
                if line.starts_with("  ")
                    && !text[middle..].starts_with("  ")
                    && below.trim().is_empty() =>
            {
                Place::SetOff
            }
            Some(_) => Place::Inline,
        };
        Some(Self { rows, columns, end, place })
    }

    /// The width of the rows, if this many entries fill them, with or without a right side.
    pub fn width_for(&self, entries: usize) -> Option<usize> {
        let fits = |width: &usize| self.rows.checked_mul(*width) == Some(entries);
        [self.columns, self.columns.saturating_add(1)].into_iter().find(fits)
    }

    /// Whether the line below can be no row beside this one, but fits the size.
    pub fn is_certain(&self) -> bool {
        matches!(self.place, Place::Above(width) if width != 2 && width > 0
            && (width == self.columns || width - 1 == self.columns || self.rows.checked_mul(self.columns) == Some(width)))
    }
}
