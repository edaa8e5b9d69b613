//! Exact checks of results, for data that was saved or came from elsewhere.
//!
//! Each function returns what is wrong, in words; an empty list means valid. It fails only when
//! it is cancelled or meets a limit. The option `reduction` says what the result claims to be:
//! under [`Reduction::Lll`](crate::Reduction::Lll) the LLL conditions are checked too, under the option `metric`.
//! A claim that could be neither confirmed nor refuted is listed too, and [`unconfirmed_claim`]
//! tells it from a false one.
//!
//! ```
//! use hypercell::{Options, verify};
//!
//! let cell = hypercell::cell([6, 10, 15])?;
//! let check = |gcd| verify::cell(&cell.normal, gcd, &cell.bezout, &cell.kernel, &Options::new());
//! assert!(check(&cell.gcd)?.is_empty());
//! assert!(!check(&2.into())?.is_empty());
//! # Ok::<(), hypercell::Error>(())
//! ```

mod basis;
mod cells;
mod conditions;
mod forms;
mod methods;
mod reducedness;
mod relations;
mod sparse_conditions;
mod systems;

pub use basis::reduced_basis;
pub use cells::{bezout, cell, completion};
pub use forms::{hermite, smith};
pub use methods::{bezout_method, cubified_from_lll};
pub use relations::{relation, residual, vector_relation, vector_residual};
pub use systems::{
    certificate, certificate_modulo, kernel, kernel_modulo, solutions, solutions_modulo,
};

use crate::Rows;

/// What is wrong with a result.
pub type Failures = Vec<String>;

const UNCONFIRMED: &str = "not confirmed: ";

fn unconfirmed(claim: &str) -> String {
    format!("{UNCONFIRMED}{claim}")
}

/// The claim, if this entry of [`Failures`] says that it was left undecided rather than found false.
pub fn unconfirmed_claim(failure: &str) -> Option<&str> {
    failure.strip_prefix(UNCONFIRMED)
}

/// Returns this one failure unless the condition holds.
macro_rules! require {
    ($condition:expr, $($message:tt)+) => {
        let holds: bool = $condition;
        if !holds {
            return Ok(vec![format!($($message)+)]);
        }
    };
}

use require;

fn has_shape(rows: &Rows, count: usize, width: usize) -> bool {
    rows.len() == count && (count == 0 || rows.width() == width)
}
