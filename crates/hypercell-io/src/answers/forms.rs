//! The Hermite and Smith forms.

use crate::answers::Answer;
use crate::document::Document;
use crate::output::matrix::single_row;
use crate::output::text::Text;
use crate::style::Orientation;
use hypercell::{Hermite, Rows, Smith};
use std::borrow::Cow;
use std::io;

fn write_matrix(text: &mut Text<'_>, title: &str, rows: Option<&Rows>) -> io::Result<()> {
    let Some(rows) = rows.filter(|rows| !rows.is_empty()) else { return Ok(()) };
    writeln!(text, "\n{title}:")?;
    if text.orientation == Orientation::Columns {
        text.matrix(&rows.transposed())
    } else {
        text.matrix(rows)
    }
}

impl Answer for Hermite {
    fn document(&self) -> Document<'_> {
        (Document::result("hermite").with("input", &self.input).with("width", self.input.width()))
            .with("hermite", &self.hermite)
            .with("rank", self.rank)
            .with_some("transform", self.transform.as_ref())
    }

    fn write_text(&self, text: &mut Text<'_>) -> io::Result<()> {
        let product = if text.orientation == Orientation::Columns { "A U" } else { "U A" };
        writeln!(text, "Rank {}", self.rank)?;
        write_matrix(text, "Hermite form H", Some(&self.hermite))?;
        write_matrix(text, &format!("Transform U, with {product} = H"), self.transform.as_ref())
    }

    fn matrix(&self) -> Vec<Cow<'_, Rows>> {
        vec![Cow::Borrowed(&self.hermite)]
    }
}

impl Answer for Smith {
    fn document(&self) -> Document<'_> {
        (Document::result("smith").with("input", &self.input).with("width", self.input.width()))
            .with("diagonal", &self.diagonal)
            .with("rank", self.rank)
            .with_some("left", self.left.as_ref())
            .with_some("right", self.right.as_ref())
    }

    fn write_text(&self, text: &mut Text<'_>) -> io::Result<()> {
        let (left, right) = (self.left.as_ref(), self.right.as_ref());
        let (left, right) =
            if text.orientation == Orientation::Columns { (right, left) } else { (left, right) };
        writeln!(text, "Rank {}", self.rank)?;
        text.vector("Diagonal of D", &self.diagonal)?;
        write_matrix(text, "Left transform U, with U A V = D", left)?;
        write_matrix(text, "Right transform V", right)
    }

    fn matrix(&self) -> Vec<Cow<'_, Rows>> {
        vec![single_row(&self.diagonal)]
    }
}
