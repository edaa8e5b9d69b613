//! The verdict on saved results.

mod claim;
mod keys;

use crate::answers::Answer;
use crate::document::{Document, Field};
use crate::failure::{Result, invalid};
use crate::input::saved;
use crate::limits::Limits;
use crate::output::text::Text;
use claim::Claim;
use hypercell::Options;
use hypercell::verify::{Failures, unconfirmed_claim};
use std::io;

pub struct Verdict {
    failures: Failures,
    unconfirmed: Vec<String>,
    checked: usize,
}

impl Verdict {
    pub fn of_text(text: &str, limits: &Limits, options: &Options) -> Result<Self> {
        let (mut each, mut unknown) = (Vec::new(), Vec::new());
        for document in saved::read(text, limits) {
            let document = document?;
            each.push(Claim(&document).check(limits, options)?);
            unknown.push(keys::unknown(&document));
        }
        let checked = each.len();
        if checked == 0 {
            return invalid("there is no result to check");
        }
        let mut verdict = Self { failures: Vec::new(), unconfirmed: Vec::new(), checked };
        for ((failures, unknown), i) in each.iter().zip(unknown).zip(1..) {
            let place = if checked > 1 { format!("result {i}: ") } else { String::new() };
            verdict.unconfirmed.extend(unknown.iter().map(|key| {
                format!("{place}{key} is no key of such a result, and was not checked")
            }));
            for failure in failures {
                match unconfirmed_claim(failure) {
                    Some(claim) => verdict.unconfirmed.push(format!("{place}{claim}")),
                    None => verdict.failures.push(format!("{place}{failure}")),
                }
            }
        }
        Ok(verdict)
    }
}

impl Answer for Verdict {
    fn document(&self) -> Document<'_> {
        (Document::result("verify").with("valid", self.objection().is_none()))
            .with("failures", self.failures.iter().map(String::as_str).collect::<Field>())
            .with("unconfirmed", self.unconfirmed.iter().map(String::as_str).collect::<Field>())
            .with("checked", self.checked)
    }

    fn write_text(&self, text: &mut Text<'_>) -> io::Result<()> {
        if self.objection().is_none() {
            return writeln!(text, "Valid.");
        }
        for (title, lines) in [("Not valid", &self.failures), ("Not confirmed", &self.unconfirmed)]
        {
            if !lines.is_empty() {
                writeln!(text, "{title}:\n  {}", lines.join("\n  "))?;
            }
        }
        Ok(())
    }

    fn objection(&self) -> Option<String> {
        self.failures.first().or(self.unconfirmed.first()).cloned()
    }

    fn is_undecided(&self) -> bool {
        self.failures.is_empty() && !self.unconfirmed.is_empty()
    }
}
