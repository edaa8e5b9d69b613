//! Holds the atoms found against what else the block states: formula, Z, multiplicities, volume.

use super::atoms::{self, Atom};
use super::sites::Expansion;
use super::syntax::Block;
use super::tags::MULTIPLICITY;
use crate::Structure;
use crate::error::quoted;
use crate::formats::number;

/// Formulas and occupancies are rounded: by this share of a count, and this much of an atom.
const COUNT_SHARE: f64 = 0.03;
const COUNT_SLACK: f64 = 0.03;

const VOLUME_SHARE: f64 = 0.01;

fn stated(block: &Block<'_>, tag: &str) -> Option<f64> {
    block.value(&[tag]).and_then(|value| number(value.text.trim())).filter(|x| *x > 0.0)
}

/// Z times the formula; 0 without them.
pub(super) fn stated_atoms(block: &Block<'_>) -> f64 {
    stated(block, "_cell_formula_units_z").unwrap_or(0.0) * atoms::formula(block).atoms()
}

fn occupants(structure: &Structure) -> impl Iterator<Item = &(String, f64)> {
    structure.sites.iter().flat_map(|site| &structure.species[site.species].occupants)
}

/// Whether the structure has as many atoms as the multiplicities, or else Z and the formula, say.
pub(super) fn is_as_stated(block: &Block<'_>, structure: &Structure) -> bool {
    if let Some(multiplicities) = block.column(&MULTIPLICITY) {
        return multiplicities.iter().filter_map(|value| number(value.text)).sum::<f64>()
            == occupants(structure).count() as f64;
    }
    let stated = stated_atoms(block);
    (occupants(structure).map(|(_, occupancy)| occupancy).sum::<f64>() - stated).abs()
        < 0.02 * stated
}

/// The first atom that has another multiplicity than the block gives it, in words.
pub(super) fn multiplicity_conflict(
    block: &Block<'_>,
    atoms: &[Atom<'_>],
    found: &Expansion,
    order: usize,
) -> Option<String> {
    let column = block.column(&MULTIPLICITY)?;
    atoms.iter().zip(&found.multiplicities).find_map(|(atom, &count)| {
        let given = column.get(atom.row)?.text.parse::<usize>().ok()?;
        // Refinement programs wrote the order of the site's symmetry there.
        (given != count && given.saturating_mul(count) != order).then(|| {
            let (line, name) = (atom.name.line, quoted(atom.name.text));
            format!("line {line}: {name} has the multiplicity {given}, but the symmetry gives it {count}")
        })
    })
}

pub(super) fn volume_conflict(block: &Block<'_>, structure: &Structure) -> Option<String> {
    let (given, found) = (stated(block, "_cell_volume")?, structure.lattice.volume());
    ((given - found).abs() > VOLUME_SHARE * given).then(|| {
        format!("_cell_volume is {given}, but the lengths and angles give {found:.2}: check them")
    })
}

pub(super) fn formula_conflict(block: &Block<'_>, structure: &Structure) -> Option<String> {
    let (sum, formula) = (block.value(&["_chemical_formula_sum"])?, atoms::formula(block));
    let mut found = std::collections::BTreeMap::<&str, f64>::new();
    occupants(structure).for_each(|(symbol, share)| *found.entry(symbol).or_default() += share);
    let units = stated(block, "_cell_formula_units_z");
    let scale = units.unwrap_or_else(|| found.values().sum::<f64>() / formula.atoms());
    let expected = |symbol: &str| {
        formula.counts.iter().find(|known| known.0 == symbol).map_or(0.0, |known| known.1)
    };
    let differs = |symbol: &str| {
        let count = found.get(symbol).unwrap_or(&0.0) / scale;
        (count - expected(symbol)).abs() > COUNT_SHARE * count + COUNT_SLACK
    };
    let mut symbols = found.keys().copied().chain(formula.counts.iter().map(|known| known.0));
    (formula.is_whole && symbols.any(differs)).then(|| {
        let term =
            |(symbol, count): (&&str, &f64)| format!("{symbol}{}", (count * 100.0).round() / 100.0);
        format!(
            "line {}: the formula is {}{}, but the cell holds {}: check the atoms and the symmetry",
            sum.line,
            quoted(sum.text.trim()),
            units.map(|z| format!(" with Z = {z}")).unwrap_or_default(),
            found.iter().map(term).collect::<Vec<_>>().join(" ")
        )
    })
}
