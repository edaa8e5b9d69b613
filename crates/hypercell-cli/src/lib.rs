//! The `hypercell` command. It is a library too so that the Python package can install it, and is
//! no stable interface: programs should use the crates `hypercell` and `hypercell-crystal`.

mod batch;
mod commands;
mod flags;
mod printer;
mod progress;
mod status;

#[doc(hidden)]
pub use commands::run;
