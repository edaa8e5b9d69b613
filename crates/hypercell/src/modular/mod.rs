//! Exact linear algebra modulo a prime that fits a double, and lifted from there.
//!
//! - `sweep`: ranks, pivots, determinants and inverses modulo the prime
//! - `lifting`: Dixon's solution, one digit at a time
//! - `inverse`: exact solutions of a square system, in integers or fractions
//! - `hermite`: the Hermite form of a square matrix, from such solutions

pub(crate) mod hermite;
pub(crate) mod inverse;
mod lifting;
pub(crate) mod sweep;
