//! Bézout coefficients.

use crate::answers::Answer;
use crate::document::Document;
use crate::failure::Result;
use crate::gram::Gram;
use crate::names::Named;
use crate::output::matrix::single_row;
use crate::output::text::Text;
use hypercell::{Bezout, BezoutMethod, Int, Options, Rows};
use std::borrow::Cow;
use std::io;

pub struct BezoutAnswer {
    identity: Bezout,
    method: &'static str,
    gram: Option<Gram>,
}

impl BezoutAnswer {
    pub fn new(
        p: Vec<Int>,
        method: BezoutMethod,
        gram: Option<Gram>,
        options: Options,
    ) -> Result<Self> {
        Ok(Self {
            identity: hypercell::bezout_with(p, method, &Gram::apply(gram.as_ref(), options))?,
            method: method.name(),
            gram,
        })
    }
}

impl Answer for BezoutAnswer {
    fn document(&self) -> Document<'_> {
        let Bezout { input, gcd, coefficients, optimal, .. } = &self.identity;
        let document = Document::result("bezout")
            .with("input", input)
            .with("gcd", gcd)
            .with("coefficients", coefficients);
        Gram::record(
            self.gram.as_ref(),
            document.with("method", self.method).with_some("optimal", *optimal),
        )
    }

    fn write_text(&self, text: &mut Text<'_>) -> io::Result<()> {
        text.vector("p", &self.identity.input)?;
        writeln!(
            text,
            "gcd = {}\n\nCoefficients (method: {}), with p·u = gcd:",
            self.identity.gcd, self.method
        )?;
        text.vectors(&single_row(&self.identity.coefficients), |_| "u".to_owned())?;
        text.optimality("Shortest", self.identity.optimal)
    }

    fn matrix(&self) -> Vec<Cow<'_, Rows>> {
        vec![single_row(&self.identity.coefficients)]
    }
}
