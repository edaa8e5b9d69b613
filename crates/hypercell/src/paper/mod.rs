//! The algorithms of Cayron's paper, written to be read beside it.

pub(crate) mod bezout;
pub(crate) mod completion;
pub(crate) mod cubification;
pub(crate) mod projection;
