//! An integer relation, or that the digits support none.

use crate::answers::Answer;
use crate::document::{Document, Field};
use crate::failure::{Result, invalid};
use crate::input::number::Numbers;
use crate::limits::Limits;
use crate::output::matrix::single_row;
use crate::output::text::{Text, linear_form};
use hypercell::{Options, Real, Relation, Rows};
use std::borrow::Cow;
use std::io;

pub struct Question {
    /// The numbers as written, since their digits are their precision.
    pub words: Vec<String>,
    pub degree: Option<usize>,
    pub digits: Option<usize>,
}

impl Question {
    pub(crate) fn numbers(&self, limits: &Limits) -> Result<Vec<Real>> {
        if self.digits == Some(0) {
            return invalid("the number of digits must be at least 1");
        }
        let mut numbers = Numbers::new(limits);
        let read = |(word, i): (&String, usize)| {
            let real = numbers
                .real(word.trim())
                .map_err(|failure| failure.at(format_args!("number {i}")))?;
            Ok(self.digits.into_iter().fold(real, Real::with_digits))
        };
        self.words.iter().zip(1..).map(read).collect()
    }
}

pub struct RelationAnswer {
    question: Question,
    found: Relation,
}

impl RelationAnswer {
    pub fn new(question: Question, limits: &Limits, options: &Options) -> Result<Self> {
        let found = match (&question.numbers(limits)?[..], question.degree) {
            (numbers, None) => hypercell::relation(numbers, options)?,
            ([number], Some(degree)) => hypercell::polynomial(number, degree, options)?,
            (numbers, Some(_)) => {
                return invalid(format!(
                    "a degree goes with one number, but there are {}",
                    numbers.len()
                ));
            }
        };
        Ok(Self { question, found })
    }

    fn status(&self) -> &'static str {
        match &self.found.relation {
            Some(_) => "found",
            None if self.found.undecided => "undecided",
            None => "none",
        }
    }
}

impl Answer for RelationAnswer {
    fn document(&self) -> Document<'_> {
        (Document::result("relation")
            .with("numbers", self.question.words.iter().map(String::as_str).collect::<Field>()))
        .with_some("degree", self.question.degree)
        .with_some("digits", self.question.digits)
        .with("status", self.status())
        .with("relation", self.found.relation.as_ref())
        .with("residual", self.found.residual)
        .with("norm_bound", Some(self.found.norm_bound).filter(|bound| bound.is_finite()))
        .with_some("optimal", self.found.optimal)
    }

    fn write_text(&self, text: &mut Text<'_>) -> io::Result<()> {
        let Some(relation) = &self.found.relation else { return text.objection(self.objection()) };
        let name = |i: usize| match (self.question.degree, i) {
            (None, _) => format!("x{}", i + 1),
            (Some(_), 0) => String::new(),
            (Some(_), 1) => "x".to_owned(),
            (Some(_), _) => format!("x^{i}"),
        };
        text.vector("Found: m", relation)?;
        writeln!(
            text,
            "  {} = 0",
            linear_form(relation.iter().enumerate().map(|(i, m)| (m.clone(), name(i))))
        )?;
        match self.found.residual {
            Some(residual) if self.found.optimal.is_none() => {
                writeln!(text, "Residual: {residual:.1e}")
            }
            _ => text.optimality("Shortest", self.found.optimal),
        }
    }

    fn matrix(&self) -> Vec<Cow<'_, Rows>> {
        self.found.relation.iter().map(|relation| single_row(relation)).collect()
    }

    fn is_undecided(&self) -> bool {
        self.found.undecided
    }

    fn objection(&self) -> Option<String> {
        if self.found.undecided {
            return Some(
                "undecided: the time ran out; raise the time limit, or give fewer digits"
                    .to_owned(),
            );
        }
        let bound = self.found.norm_bound;
        // Rounded down, since it is a lower bound.
        let unit = 10_f64.powf(bound.log10().floor() - 2.0);
        self.found.relation.is_none().then(|| match bound.is_finite() {
            true => format!("none: the digits support no relation, and any true one has a norm of at least {:.2e}", (bound / unit).floor() * unit),
            false => "none: a single number other than zero has no relation".to_owned(),
        })
    }
}
