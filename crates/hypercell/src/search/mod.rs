//! Searches in a reduced basis: one enumeration, and what is built on it.

pub(crate) mod best;
pub(crate) mod bkz;
mod enumeration;
pub(crate) mod relations;
pub(crate) mod shortest;
mod sublattice;
