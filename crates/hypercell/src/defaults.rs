//! The defaults, spelled once for the library, the command and the Python package. This module is
//! internal to them.

/// The Lovász factor of every result unless the option `delta` says otherwise.
pub const DELTA: f64 = 0.99;

/// The time limit of a search.
pub const SECONDS: u64 = 60;

/// The most entries in a dense matrix.
pub const MAX_ENTRIES: u64 = 100_000_000;

/// The most digits in a number, counting those that an exponent stands for.
pub const MAX_DIGITS: u64 = 1_000_000;
