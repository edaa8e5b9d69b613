//! A text of numbers, with where it came from.

use super::decode;
use super::number::Numbers;
use super::size_line::SizeLine;
use super::table::{Convert, Origin, Reader, Shape, Table};
use crate::failure::Result;
use crate::gram::Gram;
use crate::limits::Limits;
use crate::style::Orientation;
use hypercell::{Int, Rows};
use std::path::Path;

/// The text of the arguments or of a file.
pub struct Source {
    pub text: String,
    file: Option<String>,
    pub size_line: SizeLine,
    /// Whether rows may end in an entry that a size line does not count.
    pub has_right_sides: bool,
    /// Is told what is doubtful in the text.
    warn: fn(&str),
}

impl Source {
    pub fn file(path: &Path, warn: fn(&str)) -> Result<Self> {
        Ok(Self { file: Some(decode::name_of(path)), ..Self::arguments(decode::read(path)?, warn) })
    }

    pub fn arguments(text: String, warn: fn(&str)) -> Self {
        Self { text, file: None, size_line: SizeLine::Auto, has_right_sides: false, warn }
    }

    pub fn origin(&self) -> Origin<'_> {
        self.file.as_deref().map_or(Origin::Arguments, Origin::File)
    }

    pub fn name(&self) -> &str {
        self.file.as_deref().unwrap_or("arguments")
    }

    pub fn table<T: Clone>(
        &self,
        limits: &Limits,
        shape: Shape,
        convert: impl Convert<T>,
    ) -> Result<Table<T>> {
        let reader =
            Reader::new(&self.text, self.origin(), limits, shape).size_line(self.size_line);
        let table = reader.read(convert)?;
        if !self.has_right_sides && table.stated_width.is_some_and(|stated| stated < table.width) {
            (self.warn)(
                "the first line is read as a size, though the rows have one more entry than it says; all of them are used",
            );
        }
        // An empty vector is an error of its own.
        if shape == Shape::Matrix || !table.values.is_empty() {
            table.warnings.iter().for_each(|warning| (self.warn)(warning));
        }
        Ok(table)
    }

    pub fn matrix(&self, limits: &Limits) -> Result<Table<Int>> {
        self.table(limits, Shape::Matrix, Numbers::integer)
    }

    /// The matrix, sparse if the text is, and the columns that a size line gave.
    pub fn rows(&self, limits: &Limits) -> Result<(Rows, Option<usize>)> {
        if let Some(rows) =
            Reader::new(&self.text, self.origin(), limits, Shape::Matrix).sparse()?
        {
            return Ok((rows, None));
        }
        let table = self.matrix(limits)?;
        let (mut rows, stated_width) = (Rows::new(table.width), table.stated_width);
        for row in table.values.chunks(table.width.max(1)) {
            rows.push_sparse(&Vec::from_iter(row.iter().cloned().enumerate()))?;
        }
        Ok((rows, stated_width))
    }

    /// The rows, or with [`Orientation::Columns`] the columns.
    pub fn vectors(&self, limits: &Limits, orientation: Orientation) -> Result<Rows> {
        let rows = self.rows(limits)?.0;
        Ok(if orientation == Orientation::Columns { rows.transposed() } else { rows })
    }

    /// `advice` ends the message if the text is a matrix.
    pub fn vector<T: Clone>(
        &self,
        limits: &Limits,
        convert: impl Convert<T>,
        advice: &str,
    ) -> Result<Vec<T>> {
        self.table(limits, Shape::Vector, convert)?
            .vector(advice)
            .map_err(|failure| failure.at(self.name()))
    }

    pub fn gram(&self, limits: &Limits) -> Result<Gram> {
        let rows = self.table(limits, Shape::Matrix, Numbers::real)?.vectors(Orientation::Rows);
        Gram::new(&rows).map_err(|failure| failure.at(self.name()))
    }
}
