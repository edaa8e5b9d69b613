//! What the `hypercell` command and the Python package share: readers of what users write, and
//! results as text, JSON and pictures. It is no stable interface: programs should use the crates
//! `hypercell` and `hypercell-crystal`.

// The items below are internal, and documented for maintainers where their names do not suffice.
#![allow(missing_docs)]

pub mod answers;
pub mod check;
pub mod document;
pub mod failure;
pub mod gram;
pub mod input;
pub mod limits;
pub mod names;
pub mod output;
pub mod picture;
pub mod style;
