//! Structures from files.

use super::decode;
use crate::failure::{Failure, Result};
use hypercell_crystal::{Crystal, ReadOptions, Structure, SymmetryOptions};
use std::path::Path;

pub fn read_structure(
    path: &Path,
    options: &ReadOptions,
    mut warn: impl FnMut(&str),
) -> Result<Structure> {
    let name = decode::name_of(path);
    let (structure, warnings) = Structure::parse_with_warnings(&decode::read(path)?, options)
        .map_err(|error| Failure::from(error).at(&name))?;
    warnings.iter().for_each(|warning| warn(&format!("{name}: {warning}")));
    Ok(structure)
}

/// The crystal with its given cell as the primitive one: centring nodes become atoms of it.
pub fn with_given_cell(crystal: &Crystal) -> Result<Crystal> {
    Ok(Crystal::from_structure(
        crystal.structure().clone(),
        &SymmetryOptions::new().keep_cell(true),
    )?)
}
