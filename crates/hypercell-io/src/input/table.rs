//! The one reader of vectors and matrices: plain rows, spreadsheet exports, and the brackets of
//! JSON, Python, fplll, GP and MATLAB.

use super::layout::Layout;
use super::notation::{self, Arrangement, Notation};
use super::number::Numbers;
use super::points::Points;
use super::size_line::{Candidate, Place, SizeLine};
use super::tokens::{Token, Tokens, place};
use super::{equations, header, matrix_market};
use crate::failure::{Failure, Result, invalid};
use crate::limits::Limits;
use crate::style::Orientation;
use hypercell::{Int, Rows};

/// Where a text came from, which decides what may stand before the numbers and how places read.
#[derive(Clone, Copy)]
pub enum Origin<'a> {
    File(&'a str),
    Arguments,
    BatchLine,
}

impl Origin<'_> {
    pub fn warning(self, doubt: impl Into<String>, text: &str, offset: usize) -> String {
        self.locate(Failure::Invalid(doubt.into()), text, offset).to_string()
    }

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
    /// The columns that a size line gave; a right side may follow them.
    pub stated_width: Option<usize>,
    pub warnings: Vec<String>,
}

impl<T: Clone> Table<T> {
    fn new(values: Vec<T>, width: usize) -> Self {
        Self { values, width, stated_width: None, warnings: Vec::new() }
    }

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

    /// One row or one column. `advice` ends the message about a matrix.
    pub fn vector(self, advice: &str) -> Result<Vec<T>> {
        match (self.height(), self.width) {
            (0, _) => invalid("there are no numbers"),
            (1, _) | (_, 1) => Ok(self.values),
            (height, width) => invalid(format!(
                "this is a {height}×{width} matrix, but one row or column is needed{advice}"
            )),
        }
    }
}

/// A line of a batch: `None` if it is blank or a comment.
pub fn read_line(line: &str, limits: &Limits) -> Result<Option<Vec<Int>>> {
    let table =
        Reader::new(line, Origin::BatchLine, limits, Shape::Vector).read(Numbers::integer)?;
    if table.values.is_empty()
        && !(line.trim_start().starts_with(['[', '(', '{']) || notation::starts_data(line))
    {
        Ok(None)
    } else {
        table.vector("").map(Some)
    }
}

pub struct Reader<'a> {
    text: &'a str,
    origin: Origin<'a>,
    limits: &'a Limits,
    /// Says which limit bounds the size.
    shape: Shape,
    size_line: SizeLine,
}

/// Turns one word into an entry.
pub trait Convert<T>: Fn(&mut Numbers, &str) -> Result<T> {}

impl<T, F: Fn(&mut Numbers, &str) -> Result<T>> Convert<T> for F {}

/// Whether the ends of lines end rows.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Lines {
    Rows,
    Wrapped,
}

impl<'a> Reader<'a> {
    pub fn new(text: &'a str, origin: Origin<'a>, limits: &'a Limits, shape: Shape) -> Self {
        Self { text, origin, limits, shape, size_line: SizeLine::Auto }
    }

    pub fn size_line(self, size_line: SizeLine) -> Self {
        Self { size_line, ..self }
    }

    fn refusal(&self, (offset, message): (usize, String)) -> Failure {
        self.origin.locate(Failure::Invalid(message), self.text, offset)
    }

    fn allow(&self, height: usize, width: usize) -> Result<()> {
        match self.shape {
            Shape::Vector => self.limits.allow_length(height.saturating_mul(width)),
            Shape::Matrix => self.limits.allow_dense(height, width, ""),
        }
    }

    pub fn read<T: Clone>(mut self, convert: impl Convert<T>) -> Result<Table<T>> {
        if matrix_market::is_in(self.text) {
            return self.matrix_market(convert);
        }
        let header = matches!(self.origin, Origin::File(_)).then(|| header::find(self.text));
        let (start, names) = header.map_or((0, None), |header| (header.end, header.last_line));
        // The end of a Markdown fence; its start has passed as a title.
        if let Some(inside) =
            self.text.trim_end().strip_suffix("```").filter(|_| self.text[..start].contains("```"))
        {
            self.text = &self.text[..inside.len().max(start)];
        }
        let first_line = || self.text[start..].lines().next().unwrap_or_default();
        if self.text[start..].trim_start().starts_with(char::is_alphabetic)
            && header::names_a_modulus(first_line())
        {
            return Err(self.refusal((start, equations::CONGRUENCE.to_owned())));
        }
        if self.text.len() as u64 / 2 >= self.limits.max_length.min(self.limits.max_entries) {
            let is_word = |(_, token): &(usize, Token<'_>)| matches!(token, Token::Word(_));
            // A size line or a call may add some words; the table itself is checked again below.
            self.allow(1, Tokens::new(self.text, start).filter(is_word).count().saturating_sub(8))?;
        }
        let table = self.with_size_line(start, names, &convert)?;
        self.allow(table.height(), table.width)?;
        self.limits.allow_length(table.width)?;
        Ok(table)
    }

    fn with_size_line<T: Clone>(
        &self,
        start: usize,
        names: Option<(usize, &str)>,
        convert: &impl Convert<T>,
    ) -> Result<Table<T>> {
        let plain = || self.rows(start, names, Lines::Rows, convert);
        let (is_file, is_mat) = match self.origin {
            Origin::File(name) => {
                (true, name.to_lowercase().trim_end_matches(".gz").ends_with(".mat"))
            }
            _ => (false, false),
        };
        if self.size_line == SizeLine::No || (self.size_line == SizeLine::Auto && !is_file) {
            return plain();
        }
        let is_forced = self.size_line == SizeLine::Yes;
        let Some(size) = Candidate::find(self.text, start) else {
            let cause =
                "the numbers of rows and columns should stand here, as --size-line yes says";
            return if is_forced { Err(self.refusal((start, cause.to_owned()))) } else { plain() };
        };
        let sized = |lines| {
            let table = self.rows(size.end, None, lines, convert)?;
            let (rows, columns, count) = (size.rows, size.columns, table.values.len());
            match size.width_for(count).filter(|&width| table.height() <= 1 || width == table.width) {
                Some(width) => Ok(Table { width, stated_width: Some(columns), ..table }),
                None => Err(self.refusal((start, format!("as a size, this asks for {rows} rows of {columns} entries, but {count} entries follow: correct or remove it")))),
            }
        };
        if is_forced {
            return sized(Lines::Wrapped);
        }
        if is_mat
            && size.place != Place::Inline
            && let Ok(table) = sized(Lines::Wrapped)
        {
            return Ok(table);
        }
        if size.is_certain() {
            return sized(Lines::Rows);
        }
        let mut table = plain()?;
        let fits = size
            .width_for(table.values.len() - 2)
            .is_some_and(|width| size.place == Place::SetOff || width == 2);
        if fits && size.place != Place::Inline && size.rows > 0 {
            let doubt = "these two numbers are read as entries, though they fit the rest as its size: --size-line yes or no decides";
            table.warnings.push(self.origin.warning(doubt, self.text, start));
        }
        Ok(table)
    }

    /// The table from `start` on. `names` is the last line of the header.
    fn rows<T: Clone>(
        &self,
        start: usize,
        names: Option<(usize, &str)>,
        lines: Lines,
        convert: &impl Convert<T>,
    ) -> Result<Table<T>> {
        let (text, refusal) = (self.text, |fault| self.refusal(fault));
        let notation = Notation::open(text, start).map_err(refusal)?;
        let (mut layout, mut points) = (Layout::default(), Points::default());
        let (mut numbers, mut values) = (Numbers::new(self.limits), Vec::new());
        let (mut tokens, mut end, mut groups) = (Tokens::new(text, notation.body), text.len(), 0);
        while let Some((offset, token)) = tokens.next() {
            if notation.is_in_call()
                && layout.open_brackets() == 0
                && (matches!(token, Token::Close(_)) || token == Token::Comma && groups == 0)
            {
                end = offset;
                break;
            }
            let is_blank = lines == Lines::Wrapped && matches!(token, Token::LineEnd | Token::Tab);
            if let Some(word) =
                layout.take(if is_blank { Token::Space } else { token }, offset).map_err(refusal)?
            {
                points.take(word, offset);
                values.push(
                    convert(&mut numbers, word)
                        .map_err(|failure| self.origin.locate(failure, text, offset))?,
                );
            } else if matches!(token, Token::Close(_)) && layout.open_brackets() == 0 {
                groups += 1;
                let is_content = |(_, token): &(usize, Token<'_>)| {
                    matches!(token, Token::Word(_) | Token::Open(_))
                };
                let has_more_rows =
                    matches!(tokens.clone().find(is_content), Some((_, Token::Open(_))));
                if !notation.takes_rows()
                    || !has_more_rows
                    || notation::is_postfix(&text[offset + 1..])
                {
                    end = offset + 1;
                    break;
                }
            }
        }
        layout.take(Token::LineEnd, end).and_then(|_| layout.finish(names)).map_err(refusal)?;
        let mut table = Table::new(values, layout.width);
        // Brackets are a program's, and beside commas a point marks decimals everywhere.
        if let Some(offset) = points
            .doubt()
            .filter(|_| layout.depth() == 0 && layout.separator() != Some(Token::Comma))
        {
            let doubt = "this point may mark decimals or, as in German, thousands: write the number without it, or with more decimals";
            if layout.separator() == Some(Token::Semicolon)
                || (numbers.are_whole && points.has_plain)
            {
                return Err(refusal((offset, doubt.to_owned())));
            }
            table.warnings.extend(numbers.are_whole.then(|| {
                self.origin.warning(
                    "the point here is read as a decimal point, not as a mark of thousands",
                    text,
                    offset,
                )
            }));
        }
        let is_nested = layout.depth() > 1 || groups > 1;
        let given = Arrangement {
            height: table.height(),
            width: table.width,
            is_nested,
            is_transposed: false,
        };
        let meant = notation.close(end, given).map_err(refusal)?;
        table.width = meant.width;
        if meant.is_transposed {
            let columns =
                (0..meant.width).flat_map(|j| table.values[j..].iter().step_by(meant.width));
            (table.values, table.width) = (columns.cloned().collect(), meant.height);
        }
        if table.values.is_empty() && groups == 0 {
            table.warnings.push(self.origin.warning("there are no numbers", text, start));
        }
        Ok(table)
    }

    /// The entries of a Matrix Market file, each with its row and column.
    fn listed<T>(
        &self,
        sparse: &matrix_market::Sparse<'_>,
        convert: &impl Convert<T>,
    ) -> Result<Vec<((usize, usize), T)>> {
        let mut numbers = Numbers::new(self.limits);
        let read = |entry: &matrix_market::Entry<'_>| {
            let unsigned = entry.word.trim_start_matches(['+', '-']);
            let negated = entry.is_negated.then(|| {
                format!("{}{unsigned}", if entry.word.starts_with('-') { "" } else { "-" })
            });
            let value = convert(&mut numbers, negated.as_deref().unwrap_or(entry.word));
            Ok((
                (entry.row, entry.column),
                value.map_err(|failure| self.origin.locate(failure, self.text, entry.offset))?,
            ))
        };
        sparse.entries.iter().map(read).collect()
    }

    fn matrix_market<T: Clone>(&self, convert: impl Convert<T>) -> Result<Table<T>> {
        let sparse = matrix_market::read(self.text).map_err(|fault| self.refusal(fault))?;
        self.allow(sparse.height, sparse.width)?;
        self.limits.allow_length(sparse.width)?;
        let mut values =
            vec![convert(&mut Numbers::new(self.limits), "0")?; sparse.height * sparse.width];
        self.listed(&sparse, &convert)?
            .into_iter()
            .for_each(|((i, j), x)| values[i * sparse.width + j] = x);
        Ok(Table::new(values, sparse.width))
    }

    /// A Matrix Market file, which is never dense on the way; `None` for any other text.
    pub fn sparse(&self) -> Result<Option<Rows>> {
        if !matrix_market::is_in(self.text) {
            return Ok(None);
        }
        let sparse = matrix_market::read(self.text).map_err(|fault| self.refusal(fault))?;
        self.limits.allow_length(sparse.width.max(sparse.height))?;
        let mut entries = self.listed(&sparse, &Numbers::integer)?;
        entries.sort_by_key(|entry| entry.0);
        let (mut entries, mut rows) = (entries.into_iter().peekable(), Rows::new(sparse.width));
        for i in 0..sparse.height {
            let row = std::iter::from_fn(|| entries.next_if(|entry| entry.0.0 == i));
            rows.push_sparse(&Vec::from_iter(row.map(|((_, j), x)| (j, x))))?;
        }
        Ok(Some(rows))
    }
}
