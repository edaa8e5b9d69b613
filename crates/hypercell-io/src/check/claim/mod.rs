//! What a saved result claims, and which checks of the core decide that.

mod systems;

use crate::answers::relation::{Question, Words};
use crate::document::{Document, Field};
use crate::failure::{Result, invalid, quoted};
use crate::gram::unscaled;
use crate::limits::Limits;
use crate::names::Named;
use crate::output::matrix::{single_row, stack};
use hypercell::verify::{self, Failures};
use hypercell::{BezoutMethod, Error, Int, Metric, Options, Quality, Reduction, Rows};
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

    fn has(self, key: &str) -> bool {
        !matches!(self.0.get(key), None | Some(Field::Null))
    }

    /// A failure for each of these keys that is there, though the result `is` something else.
    fn contradictions(self, keys: &[&str], is: &str) -> Failures {
        keys.iter()
            .filter(|key| self.has(key))
            .map(|key| format!("`{key}` cannot stand in a result that {is}"))
            .collect()
    }

    fn wrong_reason(self, reason: &str) -> Result<Option<String>> {
        Ok(self
            .text("reason")?
            .filter(|given| *given != reason)
            .map(|_| format!("`reason` should say: {reason}")))
    }

    fn need<T>(self, read: fn(Self, &str) -> Result<Option<T>>, key: &str) -> Result<T> {
        read(self, key)?.map_or_else(|| invalid(format!("the result has no `{key}`")), Ok)
    }

    /// The items of a list that are all of one kind.
    fn items<T>(self, key: &str, pick: impl Fn(&Field<'_>) -> Option<T>) -> Result<Vec<T>> {
        let items: Option<Vec<T>> = self.need(Self::list, key)?.iter().map(pick).collect();
        items.map_or_else(|| invalid(format!("`{key}` holds an item of the wrong kind")), Ok)
    }

    fn texts(self, key: &str) -> Result<Vec<String>> {
        self.items(
            key,
            |item| if let Field::Text(text) = item { Some(text.to_string()) } else { None },
        )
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
        if self.integer("gram_denominator")?.is_some_and(|x| *x <= Int::ZERO || !self.has("gram")) {
            return Ok(vec!["`gram_denominator` must be positive, and go with `gram`".to_owned()]);
        }
        match self.need(Self::text, "kind")? {
            "cell" => self.cell(&options),
            "bezout" => self.bezout(&options),
            "complete" => self.completion(&options),
            "reduce" => self.basis(options),
            "solve" => self.system(options.reduction(Reduction::Lll)),
            "kernel" => self.kernel(&options.reduction(Reduction::Lll)),
            "hermite" => self.hermite(&options),
            "smith" => self.smith(&options),
            "relation" => self.relation(limits, &options),
            "" if self.0.get("error").is_some() => {
                Ok(vec![format!("it is an error: {}", self.need(Self::text, "error")?)])
            }
            kind => invalid(format!(
                "this is no result of cell, bezout, complete, reduce, solve, kernel, hermite, smith or relation (its kind is {})",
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

    fn bezout(self, options: &Options) -> Result<Failures> {
        let mut failures = self.identity("input", "coefficients", options)?;
        if let Some(name) = self.text("method")?.filter(|_| failures.is_empty()) {
            let method = BezoutMethod::from_name("method", name)?;
            let (p, u) =
                (self.need(Self::vector, "input")?, self.need(Self::vector, "coefficients")?);
            failures = verify::bezout_method(p, method, u, options)?;
            if method == BezoutMethod::Shortest && !self.has("optimal") {
                failures.push(
                    "the method `shortest` must say under `optimal` whether it was proved"
                        .to_owned(),
                );
            }
        }
        Ok(failures)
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
        if failures.iter().any(|failure| verify::unconfirmed_claim(failure).is_none()) {
            return Ok(failures);
        }
        if self.0.get("sum_of_squares").or(self.0.get("rhombicity")).is_some() {
            let quality =
                Quality::of(&stack(vec![single_row(bezout), Cow::Borrowed(kernel)]), options)?;
            let denominator = self.integer("gram_denominator")?.cloned().unwrap_or(Int::ONE);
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
        if self.flag("from_lll")? == Some(true) {
            let lll = hypercell::cell_with(
                normal.iter().cloned(),
                &options.clone().reduction(Reduction::Lll),
            )?;
            failures.extend(verify::cubified_from_lll(kernel, &lll.kernel, options)?);
        }
        failures.extend(self.identity("normal", "bezout", options)?);
        Ok(failures)
    }

    fn completion(self, options: &Options) -> Result<Failures> {
        let vectors = self.need(Self::rows, "vectors")?;
        if let Some(matrix) = self.rows("matrix")? {
            let mut failures =
                verify::completion(vectors, matrix, self.need(Self::integer, "det")?, options)?;
            failures.extend(self.contradictions(&["gcd", "reason"], "has a matrix"));
            return Ok(failures);
        }
        Ok(match hypercell::complete_with(vectors.to_dense(), false, options) {
            Ok(_) => vec!["the vectors do have a completion".to_owned()],
            Err(ref error @ Error::NoCompletion { ref gcd, .. }) => {
                let mut failures = self.contradictions(&["det"], "has no matrix");
                failures.extend(
                    (gcd != self.need(Self::integer, "gcd")?).then(|| format!("the gcd is {gcd}")),
                );
                failures.extend(self.wrong_reason(&error.to_string())?);
                failures
            }
            Err(error) => return Err(error.into()),
        })
    }

    fn basis(self, options: Options) -> Result<Failures> {
        let [input, basis, transform, relations] =
            ["input", "basis", "transform", "relations"].map(|key| self.need(Self::rows, key));
        let (basis, options) =
            (basis?, self.float("delta")?.into_iter().fold(options, Options::delta));
        let input = input?;
        let mut failures = verify::reduced_basis(input, basis, transform?, relations?, &options)?;
        if failures.is_empty() && self.flag("from_lll")? == Some(true) {
            let lll = hypercell::reduce_with(
                input.to_dense(),
                &options.clone().reduction(Reduction::Lll),
            )?;
            failures.extend(verify::cubified_from_lll(basis, &lll.basis, &options)?);
        }
        failures.extend((self.need(Self::count, "rank")? != basis.len()).then(|| {
            format!("the basis has {} vectors, which is not the rank given", basis.len())
        }));
        Ok(failures)
    }

    fn words(self) -> Result<Words> {
        let text = |item: &Field<'_>| {
            if let Field::Text(text) = item { Some(text.to_string()) } else { None }
        };
        let vector = |item: &Field<'_>| {
            if let Field::List(items) = item { items.iter().map(text).collect() } else { None }
        };
        self.texts("numbers")
            .map(Words::Numbers)
            .or_else(|_| self.items("numbers", vector).map(Words::Vectors))
    }

    fn relation(self, limits: &Limits, options: &Options) -> Result<Failures> {
        let question = Question {
            words: self.words()?,
            degree: self.count("degree")?,
            digits: self.count("digits")?,
        };
        let (numbers, relation) = (question.numbers(limits)?, self.vector("relation")?);
        // Null says that there can be no relation; a missing key says nothing.
        let unstated = if self.0.get("norm_bound").is_some() { f64::INFINITY } else { 0.0 };
        let bound = self.float("norm_bound")?.unwrap_or(unstated);
        if self.text("status")? == Some("undecided") {
            let mut failures =
                self.contradictions(&["relation", "residual", "optimal"], "is undecided");
            failures.extend(
                (bound > 1.0).then(|| "an undecided search proves no `norm_bound`".to_owned()),
            );
            return Ok(failures);
        }
        let mut failures =
            verify::vector_relation(&numbers, question.degree, relation, bound, options)?;
        match (self.need(Self::text, "status")?, relation) {
            ("found", Some(_)) | ("none", None) => {}
            (_, found) => failures.push(format!(
                "the status should be `{}`",
                if found.is_some() { "found" } else { "none" }
            )),
        }
        match (relation, self.float("residual")?) {
            (Some(m), Some(residual)) => failures.extend(verify::vector_residual(
                &numbers,
                question.degree,
                m,
                residual,
                options,
            )?),
            (None, _) => {
                // One exact number is proved to have none.
                let keys =
                    if bound.is_finite() { &["residual", "optimal"][..] } else { &["residual"] };
                failures.extend(self.contradictions(keys, "has no relation"));
            }
            (Some(_), None) => {}
        }
        Ok(failures)
    }
}
