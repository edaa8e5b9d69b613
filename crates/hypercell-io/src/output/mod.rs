//! Everything that writes results.

pub mod destination;
pub mod json;
pub mod matrix;
pub mod structure;
pub mod text;

use hypercell::{Int, Row};
use std::io::{self, Write};

/// Several times faster than `write!` for the small integers that results mostly hold.
#[inline]
pub(crate) fn write_integer(out: &mut (impl Write + ?Sized), value: &Int) -> io::Result<()> {
    match i64::try_from(value) {
        Ok(word) => out.write_all(itoa::Buffer::new().format(word).as_bytes()),
        Err(_) => write!(out, "{value}"),
    }
}

/// All `width` entries of a row, zeros included, without storing them.
pub(crate) fn dense_entries(row: Row<'_>, width: usize) -> impl Iterator<Item = Int> {
    let mut entries = row.entries().peekable();
    (0..width).map(move |column| {
        entries.next_if(|entry| entry.0 == column).map_or(Int::ZERO, |entry| entry.1)
    })
}

/// Writes each item, with `separator` between neighbours.
#[inline]
pub(crate) fn separated<W: Write + ?Sized, T>(
    out: &mut W,
    separator: &str,
    items: impl IntoIterator<Item = T>,
    mut write: impl FnMut(&mut W, T) -> io::Result<()>,
) -> io::Result<()> {
    items.into_iter().enumerate().try_for_each(|(i, item)| {
        if i > 0 {
            out.write_all(separator.as_bytes())?;
        }
        write(out, item)
    })
}
