//! A reduced basis.

use crate::answers::Answer;
use crate::document::Document;
use crate::failure::Result;
use crate::gram::Gram;
use crate::names::Named;
use crate::output::text::Text;
use hypercell::{Options, ReducedBasis, Reduction, Rows};
use std::borrow::Cow;
use std::io;

pub struct BasisAnswer {
    reduced: ReducedBasis,
    method: Reduction,
    delta: f64,
    gram: Option<Gram>,
    is_sparse: bool,
}

impl BasisAnswer {
    pub fn new(
        rows: Rows,
        method: Reduction,
        delta: f64,
        gram: Option<Gram>,
        options: Options,
    ) -> Result<Self> {
        let options = Gram::apply(gram.as_ref(), options).reduction(method).delta(delta);
        let reduced = hypercell::reduce_rows(rows, &options)?;
        // Without rows there is nothing to measure, and no length to hold the metric against.
        Ok(Self {
            gram: gram.filter(|_| !reduced.input.is_empty()),
            reduced,
            method,
            delta,
            is_sparse: false,
        })
    }

    /// Lets the JSON hold its matrices as pairs, whatever their size.
    pub fn sparse_if(self, is_sparse: bool) -> Self {
        Self { is_sparse, ..self }
    }
}

impl Answer for BasisAnswer {
    fn document(&self) -> Document<'_> {
        let ReducedBasis { input, basis, transform, relations, from_lll, .. } = &self.reduced;
        let entries = if self.is_sparse {
            u128::MAX
        } else {
            input.len() as u128 * input.len().max(input.width()) as u128
        };
        let document = (Document::result("reduce").with("input", input).with("rank", basis.len()))
            .with_width_if_large(input, entries)
            .with("basis", basis)
            .with("transform", transform)
            .with("relations", relations)
            .with("reduction", self.method.name())
            .with_some("from_lll", from_lll.then_some(true))
            .with("delta", self.delta);
        Gram::record(self.gram.as_ref(), document)
    }

    fn write_text(&self, text: &mut Text<'_>) -> io::Result<()> {
        writeln!(
            text,
            "Rank {}, from {} vectors",
            self.reduced.basis.len(),
            self.reduced.input.len()
        )?;
        let basis = format!(
            "Basis (reduction: {})",
            super::cell::reduction_words(self.method, self.reduced.from_lll)
        );
        for (title, letter, rows) in [
            (&*basis, 'b', &self.reduced.basis),
            (
                "Transform: the combination of the input that gives each",
                't',
                &self.reduced.transform,
            ),
            ("Relations: the combinations that give zero", 'r', &self.reduced.relations),
        ] {
            if !rows.is_empty() {
                writeln!(text, "\n{title}:")?;
                text.vectors(rows, |i| format!("{letter}{}", i + 1))?;
            }
        }
        Ok(())
    }

    fn matrix(&self) -> Vec<Cow<'_, Rows>> {
        vec![Cow::Borrowed(&self.reduced.basis)]
    }
}
