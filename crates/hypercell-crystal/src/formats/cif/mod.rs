//! Reads a structure from a CIF.

mod atoms;
mod content;
mod hall;
mod moments;
mod operation;
mod sites;
mod space_group;
mod symmetry;
mod syntax;
mod tags;

use super::{ReadOptions, number};
use crate::error::{Result, at_line, invalid, quoted};
use crate::{Lattice, Structure};
use operation::Operation;
use syntax::{Block, Value};
use tags::{CELL, POSITION, Source};

/// A symmetry that changes the metric by more than this share is worth a warning: about 0.1°.
const NOTABLE_MISFIT: f64 = 3e-3;

pub(super) fn read(
    text: &str,
    options: &ReadOptions,
    warnings: &mut Vec<String>,
) -> Result<Structure> {
    let blocks = syntax::parse(text, tags::bears_on_structure, warnings)?;
    let chosen = choose_blocks(&blocks, options.block.as_deref())?;
    let is_loose = |block: &&Block<'_>| {
        block.column(&POSITION).is_none() && Source::of(block) != Source::Nothing
    };
    if let Some(other) =
        blocks.iter().find(is_loose).filter(|_| Source::of(chosen[0]) == Source::Nothing)
    {
        return invalid(format!(
            "the symmetry stands in the block {}, and the atoms in {}: move it to the atoms' block",
            quoted(&other.name),
            quoted(&chosen[0].name)
        ));
    }
    let first = read_block(chosen[0], options, warnings);
    let repeats_first = |block: &&Block<'_>| matches!((&first, read_block(block, options, &mut Vec::new())), (Ok(a), Ok(b)) if is_same_crystal(a, &b));
    if !chosen[1..].iter().all(repeats_first) {
        return invalid(format!(
            "the CIF holds {} structures ({}): choose one with the option `block`",
            chosen.len(),
            names(&chosen)
        ));
    }
    first
}

fn names(blocks: &[&Block<'_>]) -> String {
    blocks.iter().take(10).map(|block| quoted(&block.name)).collect::<Vec<_>>().join(", ")
}

/// The blocks with a structure, or those of them with this name; at least one.
fn choose_blocks<'b, 'a>(
    blocks: &'b [Block<'a>],
    name: Option<&str>,
) -> Result<Vec<&'b Block<'a>>> {
    let having = |tags: &[&str]| {
        blocks.iter().filter(|block| block.column(tags).is_some()).collect::<Vec<_>>()
    };
    let Some(mut structures) =
        [having(&POSITION), having(&CELL)].into_iter().find(|found| !found.is_empty())
    else {
        return invalid("the CIF holds no structure: no data block has a cell or atoms");
    };
    if let Some(name) = name {
        let all = names(&structures);
        structures
            .retain(|block| block.name.eq_ignore_ascii_case(name.trim_start_matches("data_")));
        if structures.is_empty() {
            return invalid(format!("the CIF has no structure named {}, only {all}", quoted(name)));
        }
    }
    Ok(structures)
}

fn is_same_crystal(a: &Structure, b: &Structure) -> bool {
    (a.lattice.columns - b.lattice.columns).amax() <= 1e-5 * a.lattice.columns.amax()
        && (a.sites.len(), a.species.len()) == (b.sites.len(), b.species.len())
        && sites::maps_onto(a, &[Operation::identity()], b)
}

fn read_block(
    block: &Block<'_>,
    options: &ReadOptions,
    warnings: &mut Vec<String>,
) -> Result<Structure> {
    tags::audit(block, warnings)?;
    let mut parameters = [90.0; 6];
    for (i, tag) in CELL.into_iter().enumerate() {
        match block.value(&[tag]) {
            Some(value) => parameters[i] = read_number(value, tag)?,
            None if i >= 3 => {}
            None => return invalid(format!("the cell is incomplete: {tag} is missing")),
        }
    }
    let lattice = Lattice::from_parameters(parameters)?;
    let atoms = atoms::read(block, &lattice)?;
    let reader = symmetry::Reader { block, lattice, atoms: &atoms, max_atoms: options.max_atoms };
    let operations = reader.operations(warnings)?;
    require_angles(block, parameters, &operations)?;
    let found = reader.expand(&operations)?;
    if operation::misfit(&operations, &lattice) > NOTABLE_MISFIT {
        warnings.push(
            "the cell's lengths and angles fit the symmetry only roughly: check the setting"
                .to_owned(),
        );
    }
    warnings.extend(content::volume_conflict(block, &found.structure));
    warnings.extend(content::multiplicity_conflict(block, &atoms, &found, operations.len()));
    warnings.extend(content::formula_conflict(block, &found.structure));
    Ok(found.structure)
}

/// An angle that is not given is 90° only where the symmetry allows no other, or where a file
/// without symmetry leaves all three to the dictionary's default.
fn require_angles(block: &Block<'_>, parameters: [f64; 6], operations: &[Operation]) -> Result<()> {
    let missing: Vec<usize> = (3..6).filter(|&i| block.value(&[CELL[i]]).is_none()).collect();
    if missing.len() == 3 && operations.len() == 1 && !CELL.iter().any(|tag| block.is_unknown(tag))
    {
        return Ok(());
    }
    let are_free = |angles: &&[usize]| {
        let mut bent = parameters;
        angles.iter().for_each(|&i| bent[i] -= 3.0);
        Lattice::from_parameters(bent).is_ok_and(|bent| operation::fits(operations, &bent))
    };
    match missing.chunks(1).chain(missing.chunks(3)).find(are_free) {
        Some(free) => invalid(format!(
            "the cell is incomplete: {} is not given, and the symmetry does not fix it",
            CELL[free[0]]
        )),
        None => Ok(()),
    }
}

fn read_number(value: Value<'_>, tag: &str) -> Result<f64> {
    number(value.text.trim()).map_or_else(
        || at_line(value.line, format!("{tag} must be a number, not {}", quoted(value.text))),
        Ok,
    )
}
