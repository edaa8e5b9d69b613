//! One file for each operation: its result, as a document and as text.

pub mod bezout;
pub mod cell;
pub mod complete;
pub mod forms;
pub mod kernel;
pub mod reduce;
pub mod relation;
pub mod solve;
pub mod surface;
pub mod twins;

use crate::document::Document;
use crate::failure::{Result, invalid};
use crate::output::text::Text;
use hypercell::Rows;
use std::io;

pub trait Answer: Send + Sync {
    /// The JSON object, which is also what Python's attributes read.
    fn document(&self) -> Document<'_>;

    fn write_text(&self, text: &mut Text<'_>) -> io::Result<()>;

    /// The matrix for `--format`, as blocks of rows.
    fn matrix(&self) -> Vec<std::borrow::Cow<'_, Rows>> {
        Vec::new()
    }

    /// Whether `--columns` transposes that matrix.
    fn matrix_rows_are_vectors(&self) -> bool {
        true
    }

    /// When there is no solution, completion or relation, or a check fails: why.
    fn objection(&self) -> Option<String> {
        None
    }

    /// Whether the objection is only that the time ran out, or a claim could not be checked.
    fn is_undecided(&self) -> bool {
        false
    }

    fn picture(&self) -> Result<String> {
        invalid("this result has no picture")
    }
}
