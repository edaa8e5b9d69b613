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

/// Real or complex numbers as written, since their digits are their precision.
pub enum Words {
    Numbers(Vec<String>),
    Vectors(Vec<Vec<String>>),
}

pub struct Question {
    pub words: Words,
    pub degree: Option<usize>,
    pub digits: Option<usize>,
}

impl Question {
    /// Each number or vector by its real coordinates.
    pub(crate) fn numbers(&self, limits: &Limits) -> Result<Vec<Vec<Real>>> {
        if self.digits == Some(0) {
            return invalid("the number of digits must be at least 1");
        }
        let (name, vectors): (_, Vec<&[String]>) = match &self.words {
            Words::Vectors(_) if self.degree.is_some() => {
                return invalid("a degree goes with a number, not with vectors");
            }
            Words::Vectors(vectors) => ("vector", vectors.iter().map(Vec::as_slice).collect()),
            Words::Numbers(words) => ("number", words.chunks(1).collect()),
        };
        let mut numbers = Numbers::new(limits);
        let read = |(words, i): (&[String], usize)| {
            let entries: Result<Vec<_>> =
                words.iter().map(|word| numbers.complex(word.trim())).collect();
            entries.map_err(|failure| failure.at(format_args!("{name} {i}")))
        };
        let vectors = vectors.into_iter().zip(1..).map(read).collect::<Result<Vec<_>>>()?;
        let zero = vectors
            .iter()
            .flatten()
            .any(|(_, imaginary)| imaginary.is_some())
            .then(|| Real::new(0, 0, 1))
            .transpose()?;
        let parts = |(real, imaginary): (Real, Option<Real>)| {
            [Some(real), imaginary.or(zero.clone())].into_iter().flatten()
        };
        let trusted = |part: Real| self.digits.into_iter().fold(part, Real::with_digits);
        Ok(vectors
            .into_iter()
            .map(|vector| vector.into_iter().flat_map(parts).map(trusted).collect())
            .collect())
    }
}

pub struct RelationAnswer {
    question: Question,
    found: Relation,
}

impl RelationAnswer {
    pub fn new(question: Question, limits: &Limits, options: &Options) -> Result<Self> {
        let found = match (&question.numbers(limits)?[..], question.degree) {
            (numbers, None) => hypercell::vector_relation(numbers, options)?,
            ([parts], Some(degree)) => match parts.get(1) {
                Some(imaginary) => {
                    hypercell::complex_polynomial(&parts[0], imaginary, degree, options)?
                }
                None => hypercell::polynomial(&parts[0], degree, options)?,
            },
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
        fn texts(words: &[String]) -> Field<'_> {
            words.iter().map(String::as_str).collect()
        }
        let numbers = match &self.question.words {
            Words::Numbers(words) => texts(words),
            Words::Vectors(vectors) => vectors.iter().map(|words| texts(words)).collect(),
        };
        (Document::result("relation").with("numbers", numbers))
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
            false if matches!(&self.question.words, Words::Numbers(words) if words.len() == 1 && self.question.degree.is_none()) => "none: a single number other than zero has no relation".to_owned(),
            false => "none: these are exact, and independent".to_owned(),
        })
    }
}
