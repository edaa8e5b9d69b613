//! The fast engine. Its layers, from the bottom:
//!
//! - `simd`: aligned matrices of doubles and vector kernels
//! - `limbs`: exact integer matrices of any size inside such matrices
//! - `triangle`: the LLL loop, which proposes a transform
//! - `frame`: the proof that a basis is reduced
//! - `rounds`: the two loops that join these, feeding bits and polishing
//! - `nested`: the feed by halves, for very long numbers
//! - `embedding`: a metric as a change of coordinates
//! - `ladder`: the fallback from doubles to exact arithmetic, for any basis

pub(crate) mod embedding;
pub(crate) mod frame;
pub(crate) mod ladder;
pub(crate) mod limbs;
pub(crate) mod nested;
pub(crate) mod rounds;
pub(crate) mod simd;
pub(crate) mod triangle;
