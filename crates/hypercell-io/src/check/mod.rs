//! The verdict on saved results.

mod claim;

use crate::answers::Answer;
use crate::document::{Document, Field};
use crate::failure::{Result, invalid};
use crate::input::saved;
use crate::limits::Limits;
use crate::output::text::Text;
use claim::Claim;
use hypercell::Options;
use hypercell::verify::Failures;
use std::io;

pub struct Verdict {
    failures: Failures,
    checked: usize,
}

impl Verdict {
    pub fn of_text(text: &str, limits: &Limits, options: &Options) -> Result<Self> {
        let mut each = Vec::new();
        for document in saved::read(text, limits) {
            each.push(Claim(&document?).check(limits, options)?);
        }
        let checked = each.len();
        if checked == 0 {
            return invalid("there is no result to check");
        }
        let number = |(failures, i): (Failures, usize)| {
            failures.into_iter().map(move |failure| {
                if checked > 1 { format!("result {i}: {failure}") } else { failure }
            })
        };
        Ok(Self { failures: each.into_iter().zip(1..).flat_map(number).collect(), checked })
    }
}

impl Answer for Verdict {
    fn document(&self) -> Document<'_> {
        (Document::result("verify").with("valid", self.failures.is_empty()))
            .with("failures", self.failures.iter().map(String::as_str).collect::<Field>())
            .with("checked", self.checked)
    }

    fn write_text(&self, text: &mut Text<'_>) -> io::Result<()> {
        writeln!(text, "{}", if self.failures.is_empty() { "Valid." } else { "Not valid:" })?;
        self.failures.iter().try_for_each(|failure| writeln!(text, "  {failure}"))
    }

    fn objection(&self) -> Option<String> {
        self.failures.first().cloned()
    }
}
