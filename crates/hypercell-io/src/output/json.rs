//! Streams a document as one line of JSON, with integers of any size as plain numbers.

use super::{dense_entries, separated, write_integer};
use crate::document::{Document, Field};
use crate::style::Density;
use hypercell::Int;
use std::borrow::Borrow;
use std::io::{self, Write};

pub fn write<W: Write>(out: &mut W, document: &Document<'_>, density: Density) -> io::Result<()> {
    out.write_all(b"{")?;
    write_members(out, document, density)?;
    out.write_all(if density.is_sparse() { b",\"sparse\":true}\n" } else { b"}\n" })
}

fn write_members<W: Write>(
    out: &mut W,
    document: &Document<'_>,
    density: Density,
) -> io::Result<()> {
    separated(out, ",", &document.0, |out, (key, field)| {
        serde_json::to_writer(&mut *out, key)?;
        out.write_all(b":")?;
        write_field(out, field, if document.may_be_sparse(key) { density } else { Density::Dense })
    })
}

fn write_field<W: Write>(out: &mut W, field: &Field<'_>, density: Density) -> io::Result<()> {
    match field {
        Field::Null => out.write_all(b"null"),
        Field::Bool(value) => write!(out, "{value}"),
        Field::Int(value) => write_integer(out, value),
        // Adding zero turns −0 into 0; an infinite bound becomes null.
        Field::Float(value) => Ok(serde_json::to_writer(out, &(value + 0.0))?),
        Field::Text(text) => Ok(serde_json::to_writer(out, text)?),
        Field::Vector(vector) if density.is_sparse() => {
            pairs(out, vector.iter().enumerate().filter(|(_, x)| !x.is_zero()))
        }
        Field::Vector(vector) => list(out, vector.iter(), |out, x| write_integer(out, x)),
        Field::Rows(rows) if density.is_sparse() => {
            list(out, rows.iter(), |out, row| pairs(out, row.entries()))
        }
        Field::Rows(rows) => list(out, rows.iter(), |out, row| {
            list(out, dense_entries(row, rows.width()), |out, x| write_integer(out, &x))
        }),
        Field::List(items) => list(out, items, |out, item| write_field(out, item, Density::Dense)),
        Field::Object(document) => {
            out.write_all(b"{")?;
            write_members(out, document, Density::Dense)?;
            out.write_all(b"}")
        }
    }
}

#[inline]
fn list<W: Write, T>(
    out: &mut W,
    items: impl IntoIterator<Item = T>,
    write: impl FnMut(&mut W, T) -> io::Result<()>,
) -> io::Result<()> {
    out.write_all(b"[")?;
    separated(out, ",", items, write)?;
    out.write_all(b"]")
}

fn pairs<W: Write>(
    out: &mut W,
    entries: impl Iterator<Item = (usize, impl Borrow<Int>)>,
) -> io::Result<()> {
    list(out, entries, |out, (index, value)| {
        out.write_all(b"[")?;
        out.write_all(itoa::Buffer::new().format(index).as_bytes())?;
        out.write_all(b",")?;
        write_integer(out, value.borrow())?;
        out.write_all(b"]")
    })
}
