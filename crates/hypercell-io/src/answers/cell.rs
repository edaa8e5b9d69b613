//! A hyperplane's cell.

use crate::answers::Answer;
use crate::document::{Document, Field};
use crate::failure::Result;
use crate::gram::{Gram, unscaled};
use crate::names::Named;
use crate::output::matrix::{single_row, stack};
use crate::output::text::Text;
use crate::picture;
use hypercell::{Cell, Int, Options, Quality, Reduction, Rows};
use std::borrow::Cow;
use std::io;

pub struct CellRequest {
    pub reduction: Reduction,
    pub gram: Option<Gram>,
    /// Add the sum of squares and the rhombicity.
    pub stats: bool,
}

pub struct CellAnswer {
    cell: Cell,
    reduction: Reduction,
    gram: Option<Gram>,
    quality: Option<Quality>,
}

impl CellAnswer {
    pub fn new(
        p: Vec<Int>,
        CellRequest { reduction, gram, stats }: CellRequest,
        options: Options,
    ) -> Result<Self> {
        let options = Gram::apply(gram.as_ref(), options).reduction(reduction);
        let cell = hypercell::cell_with(p, &options)?;
        let quality = stats.then(|| cell.quality(&options)).transpose()?;
        Ok(Self { cell, reduction, gram, quality })
    }

    fn measures(&self) -> Option<[Field<'static>; 2]> {
        let denominator = Gram::denominator(self.gram.as_ref());
        self.quality.as_ref().map(|quality| {
            [&quality.sum_of_squares, &quality.rhombicity].map(|x| unscaled(x, denominator))
        })
    }
}

pub(super) fn reduction_words(reduction: Reduction, from_lll: bool) -> String {
    format!("{}{}", reduction.name(), if from_lll { ", from LLL's basis" } else { "" })
}

impl Answer for CellAnswer {
    fn document(&self) -> Document<'_> {
        let Cell { normal, gcd, bezout, kernel, optimal, from_lll, .. } = &self.cell;
        let document = (Document::result("cell").with("normal", normal).with("gcd", gcd))
            .with("bezout", bezout)
            .with("kernel", kernel)
            .with("reduction", self.reduction.name())
            .with_some("from_lll", from_lll.then_some(true))
            .with_some("optimal", *optimal);
        let document = Gram::record(self.gram.as_ref(), document);
        match self.measures() {
            Some([squares, rhombicity]) => {
                document.with("sum_of_squares", squares).with("rhombicity", rhombicity)
            }
            None => document,
        }
    }

    fn write_text(&self, text: &mut Text<'_>) -> io::Result<()> {
        let (n, gcd) = (self.cell.normal.len(), &self.cell.gcd);
        text.vector("p", &self.cell.normal)?;
        writeln!(text, "gcd = {gcd}\n")?;
        writeln!(
            text,
            "Cell (reduction: {}), with p·b1 = {gcd} and p·b = 0 for the others:",
            reduction_words(self.reduction, self.cell.from_lll)
        )?;
        text.vectors(&stack(self.matrix()), |i| format!("b{}", i + 1))?;
        writeln!(text, "\nGeneral solution of p·x = {gcd}:")?;
        text.general_solution("b1", 'b', 2..n + 1)?;
        for (name, measure) in
            ["\nSum of squares", "Rhombicity"].iter().zip(self.measures().into_iter().flatten())
        {
            match measure {
                Field::Int(value) => writeln!(text, "{name}: {value}")?,
                Field::Float(value) => writeln!(text, "{name}: {value}")?,
                _ => {}
            }
        }
        text.optimality("Shortest b1", self.cell.optimal)
    }

    fn matrix(&self) -> Vec<Cow<'_, Rows>> {
        vec![single_row(&self.cell.bezout), Cow::Borrowed(&self.cell.kernel)]
    }

    fn picture(&self) -> Result<String> {
        picture::cell::draw(&self.cell, self.gram.as_ref().map(|gram| &gram.metric))
    }
}
