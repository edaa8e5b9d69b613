//! A unimodular completion, or why there is none.

use crate::answers::Answer;
use crate::document::{Document, Field};
use crate::failure::Result;
use crate::output::text::Text;
use hypercell::{Completion, Error, Int, Options, Rows};
use std::borrow::Cow;
use std::io;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum AddedColumns {
    /// As the paper builds them.
    Plain,
    Short,
}

pub enum CompletionAnswer {
    Found(Completion),
    Impossible { vectors: Rows, gcd: Int, reason: String },
}

impl CompletionAnswer {
    pub fn new(vectors: Vec<Vec<Int>>, added: AddedColumns, options: &Options) -> Result<Self> {
        let reduce = added == AddedColumns::Short;
        match hypercell::complete_with(vectors.iter().map(|t| t.iter().cloned()), reduce, options) {
            Ok(completion) => Ok(Self::Found(completion)),
            Err(ref error @ Error::NoCompletion { ref gcd, .. }) => Ok(Self::Impossible {
                vectors: Rows::from_dense(vectors)?,
                gcd: gcd.clone(),
                reason: error.to_string(),
            }),
            Err(error) => Err(error.into()),
        }
    }
}

impl Answer for CompletionAnswer {
    fn document(&self) -> Document<'_> {
        let document = Document::result("complete");
        match self {
            Self::Found(found) => document
                .with("vectors", &found.vectors)
                .with("matrix", &found.matrix)
                .with("det", i64::from(found.det)),
            Self::Impossible { vectors, gcd, reason } => document
                .with("vectors", vectors)
                .with("matrix", Field::Null)
                .with("det", Field::Null)
                .with("gcd", gcd)
                .with("reason", &**reason),
        }
    }

    fn write_text(&self, text: &mut Text<'_>) -> io::Result<()> {
        let Self::Found(found) = self else { return text.objection(self.objection()) };
        let given = match found.vectors.len() {
            1 => "vector as its last column".to_owned(),
            count => format!("vectors as its last {count} columns"),
        };
        writeln!(text, "Matrix of determinant {}, with the given {given}:", found.det)?;
        text.matrix(&found.matrix)
    }

    fn matrix(&self) -> Vec<Cow<'_, Rows>> {
        match self {
            Self::Found(found) => vec![Cow::Borrowed(&found.matrix)],
            Self::Impossible { .. } => Vec::new(),
        }
    }

    fn matrix_rows_are_vectors(&self) -> bool {
        false
    }

    fn objection(&self) -> Option<String> {
        match self {
            Self::Found(_) => None,
            Self::Impossible { reason, .. } => Some(reason.clone()),
        }
    }
}
