//! What is built on a plane of a crystal.

mod cone;
mod plane;
pub(crate) mod surface;
pub(crate) mod twins;
