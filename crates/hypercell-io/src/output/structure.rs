//! Structures into files.

use super::destination::Destination;
use crate::failure::Result;
use hypercell_crystal::Structure;
use std::io::Write;
use std::path::Path;

/// Writes in the format that the name asks for; the file takes its place on commit.
pub fn write_structure(structure: &Structure, path: &Path) -> Result<Destination> {
    let content = structure.display(hypercell_crystal::Format::from_path(path)?)?;
    let mut destination = Destination::open(Some(path))?;
    destination.write_with(|out| write!(out, "{content}"))?;
    Ok(destination)
}
