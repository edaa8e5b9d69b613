//! Bare matrices for other programs.

use super::{dense_entries, separated, write_integer};
use crate::names::{Choice, Named};
use hypercell::{Int, Rows};
use std::borrow::Cow;
use std::io::{self, Write};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Format {
    Text,
    Json,
    Csv,
    Fplll,
    Gp,
}

impl Named for Format {
    const CHOICES: &'static [Choice<Self>] = &[
        Choice::new(Self::Text, "text", "For reading"),
        Choice::new(Self::Json, "json", "The same as --json"),
        Choice::new(Self::Csv, "csv", "Rows of comma-separated values"),
        Choice::new(Self::Fplll, "fplll", "[[1 2][3 4]]"),
        Choice::new(Self::Gp, "gp", "[1,2;3,4], for PARI/GP and MATLAB"),
    ];
}

pub fn single_row(vector: &[Int]) -> Cow<'static, Rows> {
    Cow::Owned(Rows::from_dense([vector.iter().cloned()]).unwrap_or_default())
}

/// The blocks one under the other.
pub fn stack<'a>(mut blocks: Vec<Cow<'a, Rows>>) -> Cow<'a, Rows> {
    let mut whole = if blocks.is_empty() { Cow::default() } else { blocks.remove(0) };
    blocks.iter().for_each(|block| drop(whole.to_mut().append(block)));
    whole
}

pub fn write(out: &mut impl Write, rows: &Rows, format: Format) -> io::Result<()> {
    let [start, row_start, between, row_end, between_rows, end] = match (format, rows.len()) {
        (Format::Fplll, _) => ["[", "[", " ", "]", "\n", "]\n"],
        // In GP, [1,2] is a vector and [] has no rows.
        (Format::Gp, 0) => ["[;", "", "", "", "", "]\n"],
        (Format::Gp, 1) => ["Mat([", "", ",", "", "", "])\n"],
        (Format::Gp, _) => ["[", "", ",", "", ";", "]\n"],
        _ => ["", "", ",", "\n", "", ""],
    };
    out.write_all(start.as_bytes())?;
    separated(out, between_rows, rows.iter(), |out, row| {
        out.write_all(row_start.as_bytes())?;
        separated(out, between, dense_entries(row, rows.width()), |out, x| write_integer(out, &x))?;
        out.write_all(row_end.as_bytes())
    })?;
    out.write_all(end.as_bytes())
}
