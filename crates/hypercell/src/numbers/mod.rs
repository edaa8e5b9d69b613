//! Integers, reals, matrices, metrics and unfinished cells: what every layer above is written in.

mod cholesky;
pub(crate) mod integer;
pub(crate) mod matrix;
pub(crate) mod metric;
pub(crate) mod parts;
pub(crate) mod real;
pub(crate) mod rows;
pub(crate) mod sign;
