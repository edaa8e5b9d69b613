//! Reads saved JSON results back into documents.
//!
//! Values stay raw text until their key says what they are, so that integers keep every digit and
//! a sparse kernel is never held as a tree.

use super::number::Numbers;
use crate::document::{Document, FORMAT_VERSION, Field};
use crate::failure::{Failure, Result, invalid, quoted};
use crate::limits::Limits;
use hypercell::{Int, Rows};
use serde::de::{Deserialize, Deserializer, MapAccess, Visitor};
use serde_json::value::RawValue;
use std::borrow::Cow;

/// The deepest part of a result is a list in an object in a list.
const DEEPEST: usize = 4;

/// A key that only one kind of result has, for results that do not state their kind.
const TELLING_KEYS: [(&str, &str); 6] = [
    ("normal", "cell"),
    ("coefficients", "bezout"),
    ("det", "complete"),
    ("basis", "reduce"),
    ("rhs", "solve"),
    ("status", "relation"),
];

type Entries = Vec<(usize, Int)>;

/// An object's members in their order.
struct Members<'a>(Vec<(String, &'a RawValue)>);

impl<'a> Members<'a> {
    fn distinct(self) -> Result<Vec<(String, &'a RawValue)>> {
        let mut keys: Vec<&String> = self.0.iter().map(|(key, _)| key).collect();
        keys.sort_unstable();
        if let Some(pair) = keys.windows(2).find(|pair| pair[0] == pair[1]) {
            return invalid(format!("the key {} stands twice", quoted(pair[0])));
        }
        Ok(self.0)
    }
}

impl<'de> Deserialize<'de> for Members<'de> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> std::result::Result<Self, D::Error> {
        deserializer.deserialize_map(Members(Vec::new()))
    }
}

impl<'de> Visitor<'de> for Members<'de> {
    type Value = Self;

    fn expecting(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        out.write_str("an object, as --json prints")
    }

    fn visit_map<A: MapAccess<'de>>(mut self, mut map: A) -> std::result::Result<Self, A::Error> {
        while let Some(member) = map.next_entry()? {
            self.0.push(member);
        }
        Ok(self)
    }
}

fn parse<'a, T: Deserialize<'a>>(raw: &'a RawValue, expected: &str) -> Result<T> {
    serde_json::from_str(raw.get())
        .or_else(|_| invalid(format!("{expected} should stand here, not {}", quoted(raw.get()))))
}

/// The results in a text: one object, or several as `--batch` prints.
pub fn read<'a>(
    text: &'a str,
    limits: &'a Limits,
) -> impl Iterator<Item = Result<Document<'static>>> + 'a {
    serde_json::Deserializer::from_str(text).into_iter::<Members>().map(move |members| {
        let members =
            members.or_else(|error| invalid(format!("this is no saved JSON result: {error}")))?;
        Reader { numbers: Numbers::new(limits), limits }.document(members)
    })
}

struct Reader<'a> {
    numbers: Numbers,
    limits: &'a Limits,
}

impl Reader<'_> {
    fn document(&mut self, members: Members<'_>) -> Result<Document<'static>> {
        let members = members.distinct()?;
        let get = |key: &str| members.iter().find(|(name, _)| name == key).map(|(_, raw)| *raw);
        if let Some(version) = get("format_version")
            .filter(|raw| !(1..=FORMAT_VERSION).any(|known| raw.get() == known.to_string()))
        {
            return invalid(format!(
                "the result has format version {}, but this release reads only up to {FORMAT_VERSION}: it may be from a newer one",
                quoted(version.get())
            ));
        }
        let told = TELLING_KEYS
            .iter()
            .find(|(key, _)| get(key).is_some())
            .map(|(_, kind)| (*kind).to_owned());
        let kind = get("kind")
            .map(|raw| parse::<String>(raw, "a name"))
            .transpose()?
            .or(told)
            .unwrap_or_default();
        // The input is dense, and gives the length of vectors that are sparse or absent.
        let (input, is_matrix) = match &*kind {
            "cell" => ("normal", false),
            "complete" => ("vectors", true),
            "solve" | "kernel" => ("matrix", true),
            "reduce" | "hermite" | "smith" => ("input", true),
            "bezout" | "relation" | "surface" | "twins" | "verify" | "" => ("input", false),
            _ => return invalid(format!("{} is no kind of result", quoted(&kind))),
        };
        let list = |raw| parse::<Vec<&RawValue>>(raw, "a list").unwrap_or_default();
        let items = get(input).map(list).unwrap_or_default();
        let (count, length) = (
            items.len(),
            if is_matrix { items.first().map_or(0, |row| list(row).len()) } else { items.len() },
        );
        drop(items);
        let length = get("width").map_or(Ok(length), |raw| parse(raw, "in `width`, a count"))?;
        self.limits.allow_length(length)?;

        let mut document = Document::default();
        if get("kind").is_none() {
            document = document.with("kind", kind.clone());
        }
        for (key, raw) in &members {
            let field = match &**key {
                _ if raw.get() == "null" => Ok(Field::Null),
                "sparse" => {
                    parse::<bool>(raw, "in `sparse`, true or false")?;
                    continue;
                }
                "input" if is_matrix => self.rows(raw, length),
                "kernel" | "matrix" | "vectors" | "basis" | "solutions" | "gram" | "hermite"
                | "right" => self.rows(raw, length),
                "transform" | "relations" | "left" => self.rows(raw, count),
                "normal" | "input" | "bezout" | "coefficients" | "solution" | "relation" => {
                    self.vector(raw, length).map(|x| Field::Vector(x.into()))
                }
                "rhs" | "moduli" | "diagonal" => {
                    self.vector(raw, 0).map(|x| Field::Vector(x.into()))
                }
                _ => self.any(raw, DEEPEST),
            };
            document.0.push((
                key.clone().into(),
                field.map_err(|failure| failure.at(format_args!("in {}", quoted(key))))?,
            ));
        }
        Ok(document)
    }

    /// The entries as pairs, and the length if the vector was dense.
    fn entries(&mut self, raw: &RawValue) -> Result<(Entries, Option<usize>)> {
        let is_sparse =
            raw.get().get(1..).is_some_and(|rest| rest.trim_start().starts_with(['[', ']']));
        let pairs: Vec<(usize, &RawValue)> = match is_sparse {
            true => parse(raw, "a list of [index, value] pairs")?,
            false => parse::<Vec<&RawValue>>(raw, "a list of integers")?
                .into_iter()
                .enumerate()
                .collect(),
        };
        let length = (!is_sparse).then_some(pairs.len());
        let entries =
            pairs.into_iter().map(|(index, raw)| Ok((index, self.numbers.integer(raw.get())?)));
        Ok((entries.collect::<Result<_>>()?, length))
    }

    fn vector(&mut self, raw: &RawValue, length: usize) -> Result<Vec<Int>> {
        let (entries, dense_length) = self.entries(raw)?;
        let mut row = Rows::new(dense_length.unwrap_or(length));
        row.push_sparse(&entries)?;
        Ok(row.to_dense().swap_remove(0))
    }

    fn rows(&mut self, raw: &RawValue, width: usize) -> Result<Field<'static>> {
        let mut rows = Rows::new(width);
        for raw in parse::<Vec<&RawValue>>(raw, "a list of vectors")? {
            let place = rows.len() + 1;
            let mut push = || match self.entries(raw)? {
                (_, Some(length)) if length != width => {
                    invalid(format!("it has {length} entries, not {width}"))
                }
                (entries, _) => Ok(rows.push_sparse(&entries)?),
            };
            push().map_err(|failure: Failure| failure.at(format_args!("vector {place}")))?;
        }
        Ok(Field::Rows(Cow::Owned(rows)))
    }

    fn any(&mut self, raw: &RawValue, depth: usize) -> Result<Field<'static>> {
        let text = raw.get();
        Ok(match text.as_bytes()[0] {
            b'[' | b'{' if depth == 0 => return invalid("it is nested deeper than any result"),
            b'[' => parse::<Vec<&RawValue>>(raw, "a list")?
                .into_iter()
                .map(|item| self.any(item, depth - 1))
                .collect::<Result<_>>()?,
            b'{' => {
                let members = parse::<Members>(raw, "an object")?.distinct()?.into_iter();
                Field::Object(Document(
                    members
                        .map(|(key, raw)| Ok((key.into(), self.any(raw, depth - 1)?)))
                        .collect::<Result<_>>()?,
                ))
            }
            b'"' => parse::<String>(raw, "a text")?.into(),
            b'n' => Field::Null,
            b't' | b'f' => Field::Bool(text == "true"),
            _ if text.contains(['.', 'e', 'E']) => {
                Field::Float(super::number::float(text).or_else(invalid)?)
            }
            _ => Field::Int(self.numbers.integer(text)?),
        })
    }
}
