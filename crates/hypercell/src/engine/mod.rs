//! The fast engine. Its layers, from the bottom:
//!
//! - `simd`, `team`, `product`: matrices of doubles, threads, and products on both
//! - `terms`, `band`, `limbs`: exact integer matrices of any size inside such matrices
//! - `orthogonal`, `factor`: Gram–Schmidt data in doubles, for any profile of heights
//! - `triangle`: the LLL loop, which proposes a transform; `seysen`, `windows`: the same for many rows
//! - `frame`: the proof in doubles alone; `balls`, `wide`: the proof from exact inner products
//! - `rounds`: one round of factoring, reducing and applying
//! - `feed`, `nested`, `polish`: the loops of rounds that start and end a reduction
//! - `embedding`: a metric as a change of coordinates
//! - `ladder`: all of it for any basis, with exact arithmetic as the last resort

mod balls;
mod band;
pub(crate) mod embedding;
pub(crate) mod factor;
mod feed;
pub(crate) mod frame;
pub(crate) mod ladder;
pub(crate) mod limbs;
pub(crate) mod nested;
pub(crate) mod orthogonal;
pub(crate) mod polish;
pub(crate) mod product;
pub(crate) mod rounds;
mod seysen;
pub(crate) mod simd;
pub(crate) mod team;
pub(crate) mod terms;
pub(crate) mod triangle;
pub(crate) mod wide;
mod windows;
