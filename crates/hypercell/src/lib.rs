//! Short unit cells attached to integer hyperplanes, and so all solutions of Bézout's identity:
//! exact, for integers of any size, in any dimension.
//!
//! ```
//! // All integer solutions of 6x + 10y + 15z = 1.
//! let cell = hypercell::cell([6, 10, 15])?;
//! assert_eq!(cell.bezout, [1, 1, -1].map(Into::into));
//! for vector in cell.kernel.iter() {
//!     println!("plus any multiple of {:?}", vector.to_dense());
//! }
//! # Ok::<(), hypercell::Error>(())
//! ```
//!
//! | Job | Functions |
//! |---|---|
//! | A hyperplane's cell | [`cell()`], [`cell_with`]; in machine words [`cell2`], [`cell3`], [`cells`] |
//! | Bézout coefficients | [`bezout()`], [`bezout_with`] |
//! | Unimodular completion | [`complete`], [`complete_with`] |
//! | Lattice reduction | [`reduce`], [`reduce_with`], [`reduce_rows`] |
//! | Linear systems and congruences | [`solve`], [`solve_with`], [`solve_rows`]; [`kernel()`], [`kernel_with`] |
//! | Normal forms | [`hermite()`], [`hermite_with`], [`smith()`], [`smith_with`] |
//! | Integer relations | [`relation()`], [`polynomial`], [`vector_relation`], [`complex_polynomial`] |
//! | Checking saved results | [`verify`] |
//!
//! Vectors are rows. A result is the same on every processor and for every thread count. Which
//! of the many valid bases comes back may change between releases, as the reduction improves.

#[doc(hidden)]
pub mod defaults;
mod engine;
mod error;
mod exact;
mod modular;
mod numbers;
mod operations;
mod options;
mod paper;
mod routes;
mod search;
mod systems;
mod trace;
pub mod verify;

pub use error::Error;
pub use numbers::metric::Metric;
pub use numbers::real::Real;
pub use numbers::rows::{Row, Rows};
pub use operations::batch::cells;
pub use operations::bezout::{Bezout, BezoutMethod, bezout, bezout_with};
pub use operations::cell::{Cell, cell, cell_with, cell2, cell3};
pub use operations::completion::{Completion, complete, complete_with};
pub use operations::hermite::{Hermite, hermite, hermite_with};
pub use operations::kernel::{Kernel, kernel, kernel_with};
pub use operations::quality::Quality;
pub use operations::reduce::{ReducedBasis, reduce, reduce_rows, reduce_with};
pub use operations::relation::{
    Relation, complex_polynomial, polynomial, relation, vector_relation,
};
pub use operations::smith::{Smith, smith, smith_with};
pub use operations::system::{Certificate, System, solve, solve_rows, solve_with};
pub use options::{Options, Progress, Reduction};

/// An integer of any size: `IBig` of the `dashu-int` crate. Every primitive integer converts
/// into it, and values under 2¹²⁸ do not allocate.
pub type Int = dashu_int::IBig;

#[cfg(test)]
extern crate self as hypercell;
#[cfg(test)]
#[path = "../tests/support/mod.rs"]
mod support;
#[cfg(test)]
mod tests;
