//! What a command says besides its answer: its exit code, and lines on standard error.

use std::io::Write;

/// How a command that ran to its end turned out.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Exit {
    Answer = 0,
    NoAnswer = 1,
    BadInput = 2,
    Undecided = 3,
}

/// A line on standard error, which may be closed.
pub fn tell(message: impl std::fmt::Display) {
    drop(writeln!(std::io::stderr(), "{message}"));
}

pub fn warn(doubt: &str) {
    tell(format_args!("warning: {doubt}"));
}
