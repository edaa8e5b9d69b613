//! The names that flags, Python arguments and saved results give to choices.

use crate::failure::{Result, invalid, quoted};
use hypercell::{BezoutMethod, Reduction};

pub struct Choice<T> {
    pub value: T,
    pub name: &'static str,
    pub alias: Option<&'static str>,
    pub meaning: &'static str,
}

impl<T> Choice<T> {
    pub const fn new(value: T, name: &'static str, meaning: &'static str) -> Self {
        Self { value, name, alias: None, meaning }
    }
}

pub trait Named: Copy + PartialEq + Send + Sync + 'static {
    const CHOICES: &'static [Choice<Self>];

    fn name(self) -> &'static str {
        Self::CHOICES.iter().find(|choice| choice.value == self).map_or("", |choice| choice.name)
    }

    /// `what` is the option, for the message.
    fn from_name(what: &str, name: &str) -> Result<Self> {
        match Self::CHOICES.iter().find(|choice| choice.name == name || choice.alias == Some(name))
        {
            Some(choice) => Ok(choice.value),
            None => {
                let names: Vec<&str> = Self::CHOICES.iter().map(|choice| choice.name).collect();
                invalid(format!("{} is no {what}: use one of {}", quoted(name), names.join(", ")))
            }
        }
    }
}

impl Named for Reduction {
    const CHOICES: &'static [Choice<Self>] = &[
        Choice::new(Self::Lll, "lll", "LLL-reduced at (0.99, 0.51)"),
        Choice::new(Self::Cubify, "cubify", "Cayron's cubification"),
        Choice::new(Self::Best, "best", "LLL, then a deeper search of fixed effort"),
        Choice::new(Self::None, "none", "The paper's cell before any reduction"),
    ];
}

impl Named for BezoutMethod {
    const CHOICES: &'static [Choice<Self>] = &[
        Choice::new(Self::Short, "short", "The b1 of the LLL-reduced cell"),
        Choice {
            value: Self::Pairwise,
            name: "pairwise",
            alias: Some("method0"),
            meaning: "The paper's method 0, also `method0`: fold pairs from the left",
        },
        Choice {
            value: Self::Sorted,
            name: "sorted",
            alias: Some("method1"),
            meaning: "The paper's method 1, also `method1`: divide by the smallest entry, and repeat",
        },
        Choice::new(Self::Shortest, "shortest", "A search for the shortest"),
    ];
}
