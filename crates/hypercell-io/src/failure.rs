//! Why a command ends without an answer.

use std::fmt::{self, Display};

#[derive(Debug)]
pub enum Failure {
    /// Bad input or usage, or a file that cannot be read or written.
    Invalid(String),
    /// Past a limit, which the named option raises.
    Limit {
        message: String,
        option: &'static str,
    },
    /// The reader of the output has gone, so there is nobody to tell.
    ClosedPipe,
    Cancelled,
}

pub type Result<T> = std::result::Result<T, Failure>;

pub fn invalid<T>(message: impl Into<String>) -> Result<T> {
    Err(Failure::Invalid(message.into()))
}

impl Failure {
    /// Puts the place in front of the cause.
    pub fn at(self, place: impl Display) -> Self {
        match self {
            Self::Invalid(message) => Self::Invalid(format!("{place}: {message}")),
            Self::Limit { message, option } => {
                Self::Limit { message: format!("{place}: {message}"), option }
            }
            other => other,
        }
    }
}

impl Display for Failure {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Invalid(message) => out.write_str(message),
            Self::Limit { message, option } => {
                write!(out, "{message}; --{option} raises the limit")
            }
            Self::ClosedPipe => out.write_str("the output was closed"),
            Self::Cancelled => out.write_str("cancelled"),
        }
    }
}

impl From<hypercell::Error> for Failure {
    fn from(error: hypercell::Error) -> Self {
        match error {
            hypercell::Error::TooLarge { .. } => {
                Self::Limit { message: error.to_string(), option: "max-entries" }
            }
            hypercell::Error::Cancelled => Self::Cancelled,
            _ => Self::Invalid(error.to_string()),
        }
    }
}

impl From<hypercell_crystal::Error> for Failure {
    fn from(error: hypercell_crystal::Error) -> Self {
        use hypercell_crystal::Error;
        let option = match error {
            Error::Core(error) => return error.into(),
            Error::TooManyAtoms { .. } => "max-atoms",
            Error::SymmetryTooLarge { .. } => "max-symmetry-atoms",
            Error::ScanTooLarge { .. } => "max-modes",
            _ => return Self::Invalid(error.to_string()),
        };
        Self::Limit { message: error.to_string(), option }
    }
}

impl From<std::io::Error> for Failure {
    fn from(error: std::io::Error) -> Self {
        match error.kind() {
            std::io::ErrorKind::BrokenPipe => Self::ClosedPipe,
            _ => Self::Invalid(error.to_string()),
        }
    }
}

/// A piece of a user's text, short enough for a message.
pub fn quoted(text: &str) -> String {
    let mut characters = text.chars().map(|c| if c.is_control() { '?' } else { c });
    let start: String = characters.by_ref().take(40).collect();
    format!("`{start}{}`", if characters.next().is_some() { "…" } else { "" })
}
