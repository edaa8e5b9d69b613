//! Everything that reads what users write.

pub mod decode;
pub mod equations;
mod header;
mod layout;
pub mod lines;
mod matrix_market;
mod notation;
pub mod number;
mod points;
pub mod saved;
pub mod size_line;
pub mod source;
pub mod structure;
pub mod table;
mod tokens;
