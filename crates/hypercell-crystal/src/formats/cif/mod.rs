//! Reads a structure from a CIF.

mod operation;
mod space_group;
mod syntax;

use super::{ReadOptions, number};
use crate::bulk::elements::{self, UNKNOWN};
use crate::bulk::lattice::Vector;
use crate::bulk::neighbours::{SAME_SITE, SiteIndex};
use crate::bulk::structure::FULLEST_SITE;
use crate::error::{Result, allow_atoms, at_line, invalid, quoted};
use crate::{Lattice, Site, Species, Structure};
use operation::Operation;
use std::collections::HashMap;
use syntax::{Block, Value};

const CELL: [&str; 6] = [
    "_cell_length_a",
    "_cell_length_b",
    "_cell_length_c",
    "_cell_angle_alpha",
    "_cell_angle_beta",
    "_cell_angle_gamma",
];
const POSITION: [&str; 3] = ["_atom_site_fract_x", "_atom_site_fract_y", "_atom_site_fract_z"];
const OPERATIONS: [&str; 2] = ["_space_group_symop_operation_xyz", "_symmetry_equiv_pos_as_xyz"];
const MULTIPLICITY: [&str; 2] =
    ["_atom_site_site_symmetry_multiplicity", "_atom_site_symmetry_multiplicity"];

/// Within this many Å, an image is a special position given to two decimals, not a second atom.
const CLOSEST_FULL_SITES: f64 = 0.15;

/// A row of the atom loop.
struct Atom<'a> {
    name: Value<'a>,
    /// The element; an unknown one keeps its type symbol, to stay apart from the others.
    symbol: &'a str,
    position: Vector,
    occupancy: f64,
}

pub(super) fn read(text: &str, options: &ReadOptions) -> Result<Structure> {
    let blocks = syntax::parse(text)?;
    let block = choose_block(&blocks, options.block.as_deref())?;
    let mut parameters = [90.0; 6];
    for (i, tag) in CELL.into_iter().enumerate() {
        match block.value(&[tag]) {
            Some(value) => parameters[i] = read_number(value, tag)?,
            // The dictionary's default for an angle is 90.
            None if i >= 3 => {}
            None => return invalid(format!("the cell is incomplete: {tag} is missing")),
        }
    }
    let lattice = Lattice::from_parameters(parameters)?;
    let formula = formula(block);
    let atoms = read_atoms(block, &formula.iter().map(|(symbol, _)| *symbol).collect::<Vec<_>>())?;
    let expand = |operations: &[Operation]| expand(lattice, &atoms, operations, options.max_atoms);
    if let Some(listed) = block.column(&OPERATIONS) {
        let structure = expand(&operation::read_list(listed, &lattice)?)?;
        // A list shorter than the named group is harmless only if the atoms are all there.
        let changes = |choice: &Vec<Operation>| {
            choice.len() > listed.len()
                && expand(choice).is_ok_and(|full| full.sites.len() > structure.sites.len())
        };
        return match space_group::named(block, &lattice) {
            Ok(Some(named)) if named.choices.iter().all(changes) => at_line(
                listed[0].line,
                format!(
                    "the space group {} makes more atoms than the {} operations listed: remove one of the two",
                    quoted(named.named_by.text),
                    listed.len()
                ),
            ),
            _ => Ok(structure),
        };
    }
    let Some(settings) = space_group::named(block, &lattice)? else {
        let structure = expand(&[Operation::identity()])?;
        if stated_atoms(block, &formula) >= 2.0 * structure.sites.len() as f64 {
            return invalid(
                "the CIF gives no symmetry, but Z and the formula need more atoms than it lists: add the space group",
            );
        }
        return Ok(structure);
    };
    if let [only] = &settings.choices[..] {
        return expand(only);
    }
    let mut agreeing = settings
        .choices
        .iter()
        .filter_map(|choice| expand(choice).ok())
        .filter(|s| has_stated_content(block, &formula, s));
    match (agreeing.next(), agreeing.next()) {
        (Some(structure), None) => Ok(structure),
        _ => at_line(
            settings.named_by.line,
            format!(
                "the space group {} has two origins: add :1 or :2 to its symbol, or list the symmetry operations",
                quoted(settings.named_by.text)
            ),
        ),
    }
}

fn choose_block<'b, 'a>(blocks: &'b [Block<'a>], name: Option<&str>) -> Result<&'b Block<'a>> {
    let has =
        |tags: &'static [&str]| blocks.iter().filter(move |block| block.column(tags).is_some());
    let mut structures: Vec<&Block> = has(&POSITION).collect();
    if structures.is_empty() {
        structures = has(&CELL).collect();
    }
    let names = || {
        structures.iter().take(10).map(|block| quoted(&block.name)).collect::<Vec<_>>().join(", ")
    };
    match (name, &structures[..]) {
        (_, []) => invalid("the CIF holds no structure: no data block has a cell or atoms"),
        (None, [only]) => Ok(only),
        (None, several) => invalid(format!(
            "the CIF holds {} structures ({}): choose one with the option `block`",
            several.len(),
            names()
        )),
        (Some(name), _) => match structures
            .iter()
            .find(|block| block.name.eq_ignore_ascii_case(name.trim_start_matches("data_")))
        {
            Some(block) => Ok(block),
            None => invalid(format!(
                "the CIF has no structure named {}, only {}",
                quoted(name),
                names()
            )),
        },
    }
}

fn read_number(value: Value<'_>, tag: &str) -> Result<f64> {
    number(value.text.trim()).map_or_else(
        || at_line(value.line, format!("{tag} must be a number, not {}", quoted(value.text))),
        Ok,
    )
}

/// The elements of the sum formula, with their counts.
fn formula(block: &Block<'_>) -> Vec<(&'static str, f64)> {
    let term = |word: &str| {
        let letters = elements::leading_letters(word);
        Some((elements::exact(letters)?, number(&word[letters.len()..]).unwrap_or(1.0)))
    };
    block
        .value(&["_chemical_formula_sum"])
        .map_or(Vec::new(), |sum| sum.text.split_whitespace().filter_map(term).collect())
}

/// Z times the formula; 0 without them.
fn stated_atoms(block: &Block<'_>, formula: &[(&str, f64)]) -> f64 {
    let units = block.value(&["_cell_formula_units_z"]).and_then(|z| number(z.text)).unwrap_or(0.0);
    units * formula.iter().map(|(_, count)| count).sum::<f64>()
}

/// Whether the structure has as many atoms as the multiplicities, or else Z and the formula, say.
fn has_stated_content(block: &Block<'_>, formula: &[(&str, f64)], structure: &Structure) -> bool {
    let occupants =
        structure.sites.iter().flat_map(|site| &structure.species[site.species].occupants);
    if let Some(multiplicities) = block.column(&MULTIPLICITY) {
        return multiplicities.iter().filter_map(|value| number(value.text)).sum::<f64>()
            == occupants.count() as f64;
    }
    let stated = stated_atoms(block, formula);
    (occupants.map(|(_, occupancy)| occupancy).sum::<f64>() - stated).abs() < 0.02 * stated
}

fn read_atoms<'a>(block: &Block<'a>, formula: &[&str]) -> Result<Vec<Atom<'a>>> {
    let [Some(x), Some(y), Some(z)] = POSITION.map(|tag| block.column(&[tag])) else {
        return invalid("the CIF has no atoms with _atom_site_fract_x, _y and _z");
    };
    let optional = ["type_symbol", "label", "occupancy", "calc_flag"]
        .map(|tag| block.column(&[&format!("_atom_site_{tag}")]));
    if let Some(column) =
        optional.iter().flatten().chain([&y, &z]).find(|column| column.len() != x.len())
    {
        return at_line(
            column[0].line,
            "the atoms' columns differ in length: they must be one loop",
        );
    }
    let label_stems = optional[1]
        .unwrap_or_default()
        .iter()
        .map(|label| elements::leading_letters(label.text))
        .collect();
    let mut atoms = Vec::new();
    for i in 0..x.len() {
        let [kind, label, occupancy, flag] = optional
            .map(|column| column.map(|column| column[i]).filter(|value| !value.is_missing()));
        let occupancy = occupancy.map_or(Ok(1.0), |value| read_number(value, "an occupancy"))?;
        if occupancy == 0.0 || flag.is_some_and(|flag| flag.text.eq_ignore_ascii_case("dum")) {
            continue;
        }
        let Some(name) = kind.or(label) else {
            return at_line(x[i].line, "this atom has neither a type symbol nor a label");
        };
        if !(0.0..=FULLEST_SITE).contains(&occupancy) {
            return at_line(name.line, format!("the occupancy {occupancy} is not between 0 and 1"));
        }
        // A type symbol that is an element means just that; a label may run on, as in CA1 or Ow.
        let stated = kind.and_then(|kind| elements::exact(elements::leading_letters(kind.text)));
        if kind.is_none() && formula.is_empty() && elements::is_ambiguous(name.text, &label_stems) {
            return at_line(
                name.line,
                format!(
                    "{} may name either of two elements: add _atom_site_type_symbol or _chemical_formula_sum",
                    quoted(name.text)
                ),
            );
        }
        let symbol = match stated.or_else(|| elements::in_label(name.text, formula)) {
            None => {
                return at_line(
                    name.line,
                    format!("{} names no element: add _atom_site_type_symbol", quoted(name.text)),
                );
            }
            Some(UNKNOWN) => kind.map_or(UNKNOWN, |kind| kind.text),
            Some(symbol) => symbol,
        };
        let coordinate = |column: &[Value<'_>]| read_number(column[i], "a coordinate");
        let position = Vector::new(coordinate(x)?, coordinate(y)?, coordinate(z)?);
        atoms.push(Atom { name: label.unwrap_or(name), symbol, position, occupancy });
    }
    Ok(atoms)
}

/// Applies the operations, and merges the atoms that share a site.
fn expand(
    lattice: Lattice,
    atoms: &[Atom<'_>],
    operations: &[Operation],
    max_atoms: u64,
) -> Result<Structure> {
    allow_atoms(atoms.len() as u128 * operations.len() as u128, max_atoms)?;
    let mut index = SiteIndex::new(&lattice);
    let mut places: Vec<(Vector, Vec<usize>)> = Vec::new();
    for (i, atom) in atoms.iter().enumerate() {
        for operation in operations {
            let position = operation.apply(&atom.position).map(|x| x.rem_euclid(1.0));
            let apart =
                (lattice.columns * (position - atom.position).map(|x| x - x.round())).norm();
            if (SAME_SITE..CLOSEST_FULL_SITES).contains(&apart) && atom.occupancy > 0.75 {
                let name = quoted(atom.name.text);
                return at_line(
                    atom.name.line,
                    format!(
                        "{name} lies {apart:.2} Å from its own image: give a special position more decimals, or a split site its occupancy"
                    ),
                );
            }
            let Some(found) = index.find_or_insert(position, places.len()) else {
                places.push((position, vec![i]));
                continue;
            };
            let sharers = &mut places[found].1;
            // Some files list atoms that symmetry makes anyway.
            let repeats = |&other: &usize| {
                other == i
                    || (atoms[other].symbol == atom.symbol
                        && atoms[other].occupancy + atom.occupancy > FULLEST_SITE)
            };
            if !sharers.iter().any(repeats) {
                sharers.push(i);
                if sharers.iter().map(|&j| atoms[j].occupancy).sum::<f64>() > FULLEST_SITE {
                    let (this, other) =
                        (quoted(atom.name.text), quoted(atoms[sharers[0]].name.text));
                    return at_line(
                        atom.name.line,
                        format!(
                            "{this} shares a site with {other}, and their occupancies add up to more than 1"
                        ),
                    );
                }
            }
        }
    }
    let (mut species, mut known) = (Vec::new(), HashMap::new());
    let site = |(position, sharers): (Vector, Vec<usize>)| {
        let mut key: Vec<(&str, u64)> =
            sharers.iter().map(|&i| (atoms[i].symbol, atoms[i].occupancy.to_bits())).collect();
        key.sort_unstable();
        let kind = *known.entry(key).or_insert_with_key(|key| {
            let occupant = |&(symbol, bits): &(&str, u64)| {
                (elements::exact(symbol).unwrap_or(UNKNOWN).to_owned(), f64::from_bits(bits))
            };
            species.push(Species::mixed(key.iter().map(occupant).collect()));
            species.len() - 1
        });
        Site::new(position.into(), kind)
    };
    let sites = places.into_iter().map(site).collect();
    Structure::new(lattice, species, sites)
}
