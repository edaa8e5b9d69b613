//! A result as named fields: the one description behind JSON and Python's attributes.

use hypercell::{Int, Rows};
use std::borrow::Cow;

/// The version of saved results. Readers accept every version up to this one.
pub const FORMAT_VERSION: u32 = 1;

#[derive(Debug, Clone)]
pub enum Field<'a> {
    Null,
    Bool(bool),
    Int(Int),
    Float(f64),
    Text(Cow<'a, str>),
    Vector(Cow<'a, [Int]>),
    Rows(Cow<'a, Rows>),
    List(Vec<Field<'a>>),
    Object(Document<'a>),
}

#[derive(Debug, Clone, Default)]
pub struct Document<'a>(pub Vec<(Cow<'a, str>, Field<'a>)>);

impl<'a> Document<'a> {
    /// The start of a command's result.
    pub fn result(kind: &'static str) -> Self {
        Self(Vec::with_capacity(12))
            .with("kind", kind)
            .with("format_version", u64::from(FORMAT_VERSION))
    }

    pub fn with(mut self, key: &'static str, field: impl Into<Field<'a>>) -> Self {
        self.0.push((key.into(), field.into()));
        self
    }

    /// Leaves the key out when there is no value.
    pub fn with_some(self, key: &'static str, field: Option<impl Into<Field<'a>>>) -> Self {
        match field {
            Some(field) => self.with(key, field),
            None => self,
        }
    }

    /// States the input's width if it is too large to be written densely.
    pub fn with_width_if_large(self, input: &Rows, entries: u128) -> Self {
        self.with_some(
            "width",
            (entries > hypercell::defaults::MAX_ENTRIES.into()).then_some(input.width()),
        )
    }

    pub fn get(&self, key: &str) -> Option<&Field<'a>> {
        self.0.iter().find(|(name, _)| name == key).map(|(_, field)| field)
    }

    /// Whether `--sparse` writes the vectors under `key` as pairs. Inputs stay dense, and so fix
    /// the length of the others, unless the result states their `width`.
    pub fn may_be_sparse(&self, key: &str) -> bool {
        let is_completion =
            || matches!(self.get("kind"), Some(Field::Text(kind)) if kind == "complete");
        matches!(key, "bezout" | "kernel" | "coefficients" | "solution" | "solutions")
            || (key == "matrix" && is_completion())
            || (self.get("width").is_some()
                && matches!(self.get(key), Some(Field::Rows(_)))
                && key != "gram")
    }
}

macro_rules! fields {
    ($($from:ty => |$value:ident| $field:expr;)*) => {$(
        impl<'a> From<$from> for Field<'a> {
            fn from($value: $from) -> Self {
                $field
            }
        }
    )*};
}

fields! {
    bool => |value| Self::Bool(value);
    u64 => |value| Self::Int(value.into());
    i64 => |value| Self::Int(value.into());
    usize => |value| Self::Int(value.into());
    &'a Int => |value| Self::Int(value.clone());
    f64 => |value| Self::Float(value);
    &'a str => |value| Self::Text(value.into());
    String => |value| Self::Text(value.into());
    &'a Vec<Int> => |value| Self::Vector(value.into());
    &'a Rows => |value| Self::Rows(Cow::Borrowed(value));
    Document<'a> => |value| Self::Object(value);
}

impl<'a, T: Into<Field<'a>>> From<Option<T>> for Field<'a> {
    fn from(value: Option<T>) -> Self {
        value.map_or(Self::Null, Into::into)
    }
}

impl<'a, T: Into<Field<'a>>, const N: usize> From<[T; N]> for Field<'a> {
    fn from(values: [T; N]) -> Self {
        values.into_iter().collect()
    }
}

impl<'a, T: Into<Field<'a>>> FromIterator<T> for Field<'a> {
    fn from_iter<I: IntoIterator<Item = T>>(values: I) -> Self {
        Self::List(values.into_iter().map(Into::into).collect())
    }
}
