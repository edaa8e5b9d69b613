//! The one reader of vectors and matrices: plain rows, spreadsheet exports, and the brackets of
//! JSON, Python, fplll, GP and MATLAB.

use super::header;
use super::layout::Layout;
use super::number::Numbers;
use super::tokens::{Token, Tokens, place};
use crate::failure::{Failure, Result, invalid};
use crate::limits::Limits;
use crate::style::Orientation;
use hypercell::Int;

/// Where a text came from, which decides what may stand before the numbers and how places read.
#[derive(Clone, Copy)]
pub enum Origin<'a> {
    File(&'a str),
    Arguments,
    BatchLine,
}

impl Origin<'_> {
    pub fn locate(self, failure: Failure, text: &str, offset: usize) -> Failure {
        let (line, column) = place(text, offset);
        match self {
            Self::File(name) => failure.at(format_args!("{name}, line {line}, column {column}")),
            Self::Arguments => failure.at(format_args!("arguments, line {line}, column {column}")),
            Self::BatchLine => failure.at(format_args!("column {column}")),
        }
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Shape {
    Vector,
    Matrix,
}

pub struct Table<T> {
    pub values: Vec<T>,
    pub width: usize,
}

impl<T: Clone> Table<T> {
    pub fn height(&self) -> usize {
        self.values.len().checked_div(self.width).unwrap_or(0)
    }

    pub fn vectors(self, orientation: Orientation) -> Vec<Vec<T>> {
        if orientation == Orientation::Columns {
            return (0..self.width)
                .map(|j| self.values[j..].iter().step_by(self.width).cloned().collect())
                .collect();
        }
        self.values.chunks(self.width.max(1)).map(<[T]>::to_vec).collect()
    }

    /// One row or one column.
    pub fn vector(self) -> Result<Vec<T>> {
        match (self.height(), self.width) {
            (0, _) => invalid("there are no numbers"),
            (1, _) | (_, 1) => Ok(self.values),
            (height, width) => invalid(format!(
                "this is a {height}×{width} matrix, but one row or column is needed; --batch takes a vector a line"
            )),
        }
    }
}

/// A line of a batch: `None` if it is blank or a comment.
pub fn read_line(line: &str, limits: &Limits) -> Result<Option<Vec<Int>>> {
    let table = read(line, Origin::BatchLine, limits, Shape::Vector, Numbers::integer)?;
    if table.values.is_empty() && !line.trim_start().starts_with(['[', '(', '{']) {
        Ok(None)
    } else {
        table.vector().map(Some)
    }
}

/// Reads a table, each word by `convert`. `shape` says which limit bounds its size.
pub fn read<T>(
    text: &str,
    origin: Origin<'_>,
    limits: &Limits,
    shape: Shape,
    convert: impl Fn(&mut Numbers, &str) -> Result<T>,
) -> Result<Table<T>> {
    if text.starts_with("%%MatrixMarket") {
        let refusal =
            Failure::Invalid("Matrix Market files are not read: save one row a line".to_owned());
        return Err(origin.locate(refusal, text, 0));
    }
    let header = matches!(origin, Origin::File(_)).then(|| header::find(text));
    let tokens = Tokens::new(text, header.as_ref().map_or(0, |header| header.end));
    let is_vector = shape == Shape::Vector;
    if text.len() as u64 / 2 >= if is_vector { limits.max_length } else { limits.max_entries } {
        let count = tokens.clone().filter(|(_, token)| matches!(token, Token::Word(_))).count();
        if is_vector { limits.allow_length(count) } else { limits.allow_dense(1, count, "") }?;
    }
    let mut layout = Layout::default();
    let (mut numbers, mut values) = (Numbers::new(limits), Vec::new());
    for (offset, token) in tokens.chain([(text.len(), Token::LineEnd)]) {
        let word = layout
            .take(token, offset)
            .map_err(|(offset, message)| origin.locate(Failure::Invalid(message), text, offset))?;
        if let Some(word) = word {
            values.push(
                convert(&mut numbers, word)
                    .map_err(|failure| origin.locate(failure, text, offset))?,
            );
        }
    }
    let names = header.and_then(|header| header.last_line);
    layout
        .finish(names)
        .map_err(|(offset, message)| origin.locate(Failure::Invalid(message), text, offset))?;
    limits.allow_length(layout.width)?;
    Ok(Table { values, width: layout.width })
}
