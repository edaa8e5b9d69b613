//! Gram–Schmidt data, LLL and determinants in integers alone, for dense and for sparse rows.

mod dense;
pub(crate) mod determinant;
pub(crate) mod layout;
pub(crate) mod staircase;

pub(crate) use dense::{Exact, Projection};
pub(crate) use staircase::Staircase;
