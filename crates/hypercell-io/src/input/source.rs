//! A text of numbers, with where it came from.

use super::decode;
use super::number::Numbers;
use super::table::{self, Origin, Shape, Table};
use crate::failure::Result;
use crate::gram::Gram;
use crate::limits::Limits;
use crate::style::Orientation;
use hypercell::Int;
use std::path::Path;

/// The text of the arguments or of the file, whichever was given.
pub struct Source {
    pub text: String,
    file: Option<String>,
}

impl Source {
    pub fn file(path: &Path) -> Result<Self> {
        Ok(Self { text: decode::read(path)?, file: Some(decode::name_of(path)) })
    }

    pub fn arguments(text: String) -> Self {
        Self { text, file: None }
    }

    pub fn origin(&self) -> Origin<'_> {
        self.file.as_deref().map_or(Origin::Arguments, Origin::File)
    }

    pub fn name(&self) -> &str {
        self.file.as_deref().unwrap_or("arguments")
    }

    pub fn integers(&self, limits: &Limits, shape: Shape) -> Result<Table<Int>> {
        table::read(&self.text, self.origin(), limits, shape, Numbers::integer)
    }

    pub fn vector(&self, limits: &Limits) -> Result<Vec<Int>> {
        self.integers(limits, Shape::Vector)?.vector().map_err(|failure| failure.at(self.name()))
    }

    pub fn gram(&self, limits: &Limits) -> Result<Gram> {
        let rows = table::read(&self.text, self.origin(), limits, Shape::Matrix, Numbers::real)?
            .vectors(Orientation::Rows);
        Gram::new(&rows).map_err(|failure| failure.at(self.name()))
    }
}
