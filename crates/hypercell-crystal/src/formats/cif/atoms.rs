//! The rows of the atom loop.

use super::syntax::{Block, Value};
use super::{moments, read_number, tags};
use crate::Lattice;
use crate::bulk::elements::{self, UNKNOWN};
use crate::bulk::lattice::Vector;
use crate::bulk::structure::FULLEST_SITE;
use crate::error::{Result, at_line, invalid, quoted};
use crate::formats::formula::Formula;
use crate::formats::labels::{self, Context};
use std::collections::HashSet;

/// One element on one site; a row with a mixed type gives several.
pub(super) struct Atom<'a> {
    pub row: usize,
    pub name: Value<'a>,
    pub symbol: &'static str,
    /// Keeps apart what has one symbol: unknown elements, and deuterium and hydrogen.
    pub variety: &'a str,
    pub position: Vector,
    pub occupancy: f64,
    pub moment: Vector,
}

pub(super) fn formula(block: &Block<'_>) -> Formula {
    let names = block.column(&["_atom_site_type_symbol", "_atom_site_label"]).unwrap_or_default();
    let starts: HashSet<String> =
        names.iter().filter_map(|name| name.text.get(..2)).map(str::to_lowercase).collect();
    let is_named = |pair: &str| starts.contains(&pair.to_lowercase());
    block
        .value(&["_chemical_formula_sum"])
        .map(|sum| Formula::parse(sum.text, is_named))
        .unwrap_or_default()
}

pub(super) fn read<'a>(block: &Block<'a>, lattice: &Lattice) -> Result<Vec<Atom<'a>>> {
    let [Some(x), Some(y), Some(z)] = tags::POSITION.map(|tag| block.column(&[tag])) else {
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
    let context = |column: Option<&[Value<'a>]>| {
        Context::new(formula(block), column.unwrap_or_default().iter().map(|name| name.text.trim()))
    };
    let (among_types, among_labels) = (context(optional[0]), context(optional[1]));
    let moments = moments::read(block, lattice)?;
    let mut atoms = Vec::new();
    for row in 0..x.len() {
        let [kind, label, occupancy, flag] = optional
            .map(|column| column.map(|column| column[row]).filter(|value| !value.is_missing()));
        let occupancy = occupancy.map_or(Ok(1.0), |value| read_number(value, "an occupancy"))?;
        if occupancy == 0.0 || flag.is_some_and(|flag| flag.text.eq_ignore_ascii_case("dum")) {
            continue;
        }
        let Some(name) = kind.or(label) else {
            return at_line(x[row].line, "this atom has neither a type symbol nor a label");
        };
        if !(0.0..=FULLEST_SITE).contains(&occupancy) {
            return at_line(name.line, format!("the occupancy {occupancy} is not between 0 and 1"));
        }
        let text = name.text.trim();
        let shares = match (kind, labels::mixture(text)) {
            (Some(_), Some(shares)) => Ok(shares),
            (Some(_), None) => among_types.of_type(text).map(|symbol| vec![(symbol, 1.0)]),
            (None, _) => among_labels.of_label(text).map(|symbol| vec![(symbol, 1.0)]),
        };
        let advice =
            "give each element a row of its own, with its symbol under _atom_site_type_symbol";
        let shares = shares
            .or_else(|doubt| at_line(name.line, format!("{} {doubt}: {advice}", quoted(text))))?;
        let coordinate = |column: &[Value<'_>]| read_number(column[row], "a coordinate");
        let position = Vector::new(coordinate(x)?, coordinate(y)?, coordinate(z)?);
        let moment = label.and_then(|label| moments.get(label.text)).copied().unwrap_or_default();
        atoms.extend(shares.into_iter().map(|(symbol, share)| {
            let variety = match symbol {
                UNKNOWN => kind.map_or("", |kind| kind.text),
                "H" if elements::leading_letters(text).starts_with(['D', 'd']) => "D",
                _ => "",
            };
            let name = label.unwrap_or(name);
            Atom { row, name, symbol, variety, position, occupancy: occupancy * share, moment }
        }));
    }
    Ok(atoms)
}
