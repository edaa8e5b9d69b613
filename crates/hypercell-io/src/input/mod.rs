//! Everything that reads what users write.

pub mod decode;
pub mod equations;
mod header;
mod layout;
pub mod lines;
pub mod number;
pub mod saved;
pub mod source;
pub mod structure;
pub mod table;
mod tokens;
