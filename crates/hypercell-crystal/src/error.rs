/// Why an operation on a crystal gave no answer.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The input is impossible or ambiguous; the message names the cause.
    #[error("{0}")]
    InvalidInput(String),
    /// A file is damaged at this line.
    #[error("line {line}: {message}")]
    #[non_exhaustive]
    AtLine {
        /// Counted from 1.
        line: usize,
        /// The cause.
        message: String,
    },
    /// The result would have more atoms than the option `max_atoms` allows.
    #[error("this makes {count} atoms, past the limit of {limit}")]
    #[non_exhaustive]
    TooManyAtoms {
        /// Atoms needed.
        count: u128,
        /// Atoms allowed.
        limit: u64,
    },
    /// The symmetry search was given more atoms than its option `max_atoms` allows.
    #[error("the symmetry search has {count} atoms, past the limit of {limit}")]
    #[non_exhaustive]
    SymmetryTooLarge {
        /// Atoms given.
        count: usize,
        /// Atoms allowed.
        limit: u64,
    },
    /// A twin scan would try more modes than the option `max_modes` allows.
    #[error("this scan has {count} planes × layers, past the limit of {limit}")]
    #[non_exhaustive]
    ScanTooLarge {
        /// Planes times layers.
        count: u128,
        /// How many are allowed.
        limit: u64,
    },
    /// The integer core failed.
    #[error(transparent)]
    Core(#[from] hypercell::Error),
}

pub(crate) type Result<T> = std::result::Result<T, Error>;

pub(crate) fn invalid<T>(message: impl Into<String>) -> Result<T> {
    Err(Error::InvalidInput(message.into()))
}

pub(crate) fn at_line<T>(line: usize, message: impl Into<String>) -> Result<T> {
    Err(Error::AtLine { line, message: message.into() })
}

pub(crate) fn allow_atoms(count: u128, limit: u64) -> Result<()> {
    if count > limit.into() { Err(Error::TooManyAtoms { count, limit }) } else { Ok(()) }
}

/// A piece of a user's text, short enough for a message.
pub(crate) fn quoted(text: &str) -> String {
    const LONGEST: usize = 40;
    let cut: String =
        text.chars().take(LONGEST).map(|c| if c.is_control() { '?' } else { c }).collect();
    format!("`{cut}{}`", if text.chars().nth(LONGEST).is_some() { "…" } else { "" })
}
