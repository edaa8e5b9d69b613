//! What a saved result claims, and which checks of the core decide that.

use crate::answers::relation::Question;
use crate::document::{Document, Field};
use crate::failure::{Result, invalid, quoted};
use crate::gram::unscaled;
use crate::limits::Limits;
use crate::names::Named;
use crate::output::matrix::{single_row, stack};
use hypercell::verify::{self, Failures};
use hypercell::{Error, Int, Metric, Options, Quality, Reduction, Rows};
use std::borrow::Cow;

/// A saved result, read by key.
#[derive(Clone, Copy)]
pub struct Claim<'a>(pub &'a Document<'a>);

/// Defines a reader for the keys that hold one kind of field; a missing or null key is `None`.
macro_rules! readers {
    ($($name:ident -> $type:ty, $what:literal: $($pattern:pat => $value:expr),+;)*) => {$(
        fn $name(self, key: &str) -> Result<Option<$type>> {
            match self.0.get(key) {
                None | Some(Field::Null) => Ok(None),
                $(Some($pattern) => Ok(Some($value)),)+
                Some(_) => invalid(format!("`{key}` must be {}", $what)),
            }
        }
    )*};
}

impl<'a> Claim<'a> {
    readers! {
        flag -> bool, "true or false": Field::Bool(value) => *value;
        integer -> &'a Int, "an integer": Field::Int(value) => value;
        float -> f64, "a number": Field::Float(value) => *value, Field::Int(value) => value.to_f64().value();
        text -> &'a str, "a text": Field::Text(value) => value;
        vector -> &'a [Int], "a vector": Field::Vector(value) => value;
        rows -> &'a Rows, "a list of vectors": Field::Rows(value) => value;
        list -> &'a [Field<'a>], "a list": Field::List(value) => value;
        object -> Claim<'a>, "an object": Field::Object(value) => Claim(value);
    }

    fn need<T>(self, read: fn(Self, &str) -> Result<Option<T>>, key: &str) -> Result<T> {
        read(self, key)?.map_or_else(|| invalid(format!("the result has no `{key}`")), Ok)
    }

    /// The items of a list that are all of one kind.
    fn items<T>(self, key: &str, pick: impl Fn(&Field<'_>) -> Option<T>) -> Result<Vec<T>> {
        let items: Option<Vec<T>> = self.need(Self::list, key)?.iter().map(pick).collect();
        items.map_or_else(|| invalid(format!("`{key}` holds an item of the wrong kind")), Ok)
    }

    fn count(self, key: &str) -> Result<Option<usize>> {
        self.integer(key)?
            .map(|value| {
                usize::try_from(value).or_else(|_| invalid(format!("`{key}` must be a count")))
            })
            .transpose()
    }

    pub fn check(self, limits: &Limits, options: &Options) -> Result<Failures> {
        // A result that names no reduction claims none.
        let reduction = self
            .text("reduction")?
            .map_or(Ok(Reduction::None), |name| Reduction::from_name("reduction", name))?;
        let mut options =
            options.clone().reduction(reduction).shortest(self.flag("optimal")? == Some(true));
        if let Some(gram) = self.rows("gram")? {
            options = options.metric(Metric::new(gram.to_dense())?);
        }
        match self.need(Self::text, "kind")? {
            "cell" => self.cell(&options),
            "bezout" => self.identity("input", "coefficients", &options),
            "complete" => self.completion(&options),
            "reduce" => self.basis(options),
            "solve" => self.system(options.reduction(Reduction::Lll)),
            "relation" => self.relation(limits, &options),
            "" if self.0.get("error").is_some() => {
                Ok(vec![format!("it is an error: {}", self.need(Self::text, "error")?)])
            }
            kind => invalid(format!(
                "this is no result of cell, bezout, complete, reduce, solve or relation (its kind is {})",
                quoted(kind)
            )),
        }
    }

    fn identity(self, input: &str, coefficients: &str, options: &Options) -> Result<Failures> {
        let (p, gcd, u) = (
            self.need(Self::vector, input)?,
            self.need(Self::integer, "gcd")?,
            self.need(Self::vector, coefficients)?,
        );
        let failures = verify::bezout(p, gcd, u)?;
        if !failures.is_empty() || self.flag("optimal")? != Some(true) {
            return Ok(failures);
        }
        Ok(verify::solutions(&single_row(p), std::slice::from_ref(gcd), &single_row(u), options)?)
    }

    fn cell(self, options: &Options) -> Result<Failures> {
        let (normal, bezout, kernel) = (
            self.need(Self::vector, "normal")?,
            self.need(Self::vector, "bezout")?,
            self.need(Self::rows, "kernel")?,
        );
        // A searched b1 is short rather than size-reduced.
        let searched = options.clone().shortest(self.flag("optimal")?.is_some());
        let mut failures =
            verify::cell(normal, self.need(Self::integer, "gcd")?, bezout, kernel, &searched)?;
        if !failures.is_empty() {
            return Ok(failures);
        }
        if self.0.get("sum_of_squares").or(self.0.get("rhombicity")).is_some() {
            let quality =
                Quality::of(&stack(vec![single_row(bezout), Cow::Borrowed(kernel)]), options)?;
            let denominator = self
                .integer("gram_denominator")?
                .filter(|x| **x > Int::ZERO)
                .cloned()
                .unwrap_or(Int::ONE);
            for (key, measure) in
                [("sum_of_squares", quality.sum_of_squares), ("rhombicity", quality.rhombicity)]
            {
                let agrees = match unscaled(&measure, &denominator) {
                    Field::Float(value) => self
                        .float(key)?
                        .is_none_or(|claimed| (claimed - value).abs() <= 1e-12 * value),
                    _ => self.integer(key)?.is_none_or(|claimed| *claimed == measure),
                };
                failures.extend((!agrees).then(|| format!("`{key}` is not that of the cell")));
            }
        }
        failures.extend(self.identity("normal", "bezout", options)?);
        Ok(failures)
    }

    fn completion(self, options: &Options) -> Result<Failures> {
        let vectors = self.need(Self::rows, "vectors")?;
        if let Some(matrix) = self.rows("matrix")? {
            return Ok(verify::completion(
                vectors,
                matrix,
                self.need(Self::integer, "det")?,
                options,
            )?);
        }
        Ok(match hypercell::complete_with(vectors.to_dense(), false, options) {
            Ok(_) => vec!["the vectors do have a completion".to_owned()],
            Err(Error::NoCompletion { gcd, .. }) => Vec::from_iter(
                (gcd != *self.need(Self::integer, "gcd")?).then(|| format!("the gcd is {gcd}")),
            ),
            Err(error) => return Err(error.into()),
        })
    }

    fn basis(self, options: Options) -> Result<Failures> {
        let [input, basis, transform, relations] =
            ["input", "basis", "transform", "relations"].map(|key| self.need(Self::rows, key));
        let (basis, options) =
            (basis?, self.float("delta")?.into_iter().fold(options, Options::delta));
        let mut failures = verify::reduced_basis(input?, basis, transform?, relations?, &options)?;
        failures.extend((self.need(Self::count, "rank")? != basis.len()).then(|| {
            format!("the basis has {} vectors, which is not the rank given", basis.len())
        }));
        Ok(failures)
    }

    fn system(self, options: Options) -> Result<Failures> {
        let (matrix, rhs, solution) = (
            self.need(Self::rows, "matrix")?,
            self.need(Self::vector, "rhs")?,
            self.vector("solution")?,
        );
        let mut failures = match (solution, self.rows("solutions")?) {
            (Some(solution), None) => {
                verify::solutions(matrix, rhs, &single_row(solution), &options)?
            }
            (Some(solution), Some(listed))
                if listed.get(0).is_some_and(|first| first.to_dense() == solution) =>
            {
                verify::solutions(matrix, rhs, listed, &options)?
            }
            (Some(_), Some(_)) => vec!["the solution is not the first of the list".to_owned()],
            (None, _) => {
                let certificate = self.need(Self::object, "certificate")?;
                let multipliers = certificate.items("multipliers", |item| {
                    if let Field::Int(y) = item { Some(y.clone()) } else { None }
                })?;
                verify::certificate(
                    matrix,
                    rhs,
                    &multipliers,
                    certificate.need(Self::integer, "modulus")?,
                )?
            }
        };
        // A searched solution is short rather than size-reduced.
        let size_reduced =
            solution.filter(|_| failures.is_empty() && self.0.get("optimal").is_none());
        if let Some(kernel) = if solution.is_some() {
            Some(self.need(Self::rows, "kernel")?)
        } else {
            self.rows("kernel")?
        } {
            failures.extend(verify::kernel(matrix, kernel, size_reduced, &options)?);
        }
        Ok(failures)
    }

    fn relation(self, limits: &Limits, options: &Options) -> Result<Failures> {
        let words = self.items("numbers", |item| {
            if let Field::Text(word) = item { Some(word.to_string()) } else { None }
        })?;
        let question =
            Question { words, degree: self.count("degree")?, digits: self.count("digits")? };
        let (relation, bound) =
            (self.vector("relation")?, self.float("norm_bound")?.unwrap_or(f64::INFINITY));
        let mut failures = verify::relation(
            &question.numbers(limits)?,
            question.degree,
            relation,
            bound,
            options,
        )?;
        let status = if relation.is_some() { "found" } else { "none" };
        failures.extend(
            (self.need(Self::text, "status")? != status)
                .then(|| format!("the status should be `{status}`")),
        );
        Ok(failures)
    }
}
