//! Shared by the integration tests and the engine's own; neither uses all of it.
#![allow(dead_code)]

pub mod checker;
pub mod families;
pub mod shapes;
