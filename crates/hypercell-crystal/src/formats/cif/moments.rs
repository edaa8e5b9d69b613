//! Magnetic moments, which keep sites of one element apart.

use super::read_number;
use super::syntax::Block;
use crate::Lattice;
use crate::bulk::lattice::Vector;
use crate::error::{Result, at_line, quoted};
use std::collections::{HashMap, HashSet};

const PREFIX: &str = "_atom_site_moment_";
const ALONG_AXES: [&str; 3] = ["crystalaxis_x", "crystalaxis_y", "crystalaxis_z"];
const CARTESIAN: [&str; 3] = ["cartn_x", "cartn_y", "cartn_z"];
const SPHERICAL: [&str; 3] = ["spherical_modulus", "spherical_polar", "spherical_azimuthal"];

pub(super) fn is_read(tag: &str) -> bool {
    tag.strip_prefix(PREFIX).is_some_and(|name| {
        name == "label" || [ALONG_AXES, CARTESIAN, SPHERICAL].as_flattened().contains(&name)
    })
}

/// By the label of their atom, as multiples of the cell's vectors.
pub(super) fn read<'a>(block: &Block<'a>, lattice: &Lattice) -> Result<HashMap<&'a str, Vector>> {
    let column = |name: &str| block.column(&[&format!("{PREFIX}{name}")]);
    let mut moments = HashMap::new();
    let given =
        |form: &[&str; 3]| form.iter().find_map(|name| column(name)).map(|values| values[0]);
    let mut forms = [ALONG_AXES, CARTESIAN, SPHERICAL].into_iter();
    let Some((form, first)) = forms.find_map(|form| Some((form, given(&form)?))) else {
        return Ok(moments);
    };
    let atoms = block.column(&["_atom_site_label"]).unwrap_or_default();
    let labels = column("label").unwrap_or(atoms);
    let [Some(x), Some(y), Some(z)] =
        form.map(|name| column(name).filter(|c| c.len() == labels.len()))
    else {
        return at_line(first.line, "each moment needs a label and three components, in one loop");
    };
    let known: HashSet<&str> = atoms.iter().map(|atom| atom.text).collect();
    for (i, label) in labels.iter().enumerate() {
        let component = |values: &[_]| read_number(values[i], "a moment");
        let parts = Vector::new(component(x)?, component(y)?, component(z)?);
        let moment = match form {
            ALONG_AXES => {
                parts.component_div(&Vector::from_fn(|j, _| lattice.columns.column(j).norm()))
            }
            CARTESIAN => lattice.inverse() * parts,
            _ => {
                let (polar, azimuth) = (parts.y.to_radians(), parts.z.to_radians());
                let unit = Vector::new(
                    polar.sin() * azimuth.cos(),
                    polar.sin() * azimuth.sin(),
                    polar.cos(),
                );
                lattice.inverse() * unit * parts.x
            }
        };
        let differs = moments.insert(label.text, moment).is_some_and(|old| old != moment);
        if differs || !known.contains(label.text) {
            let cause =
                if differs { "has two moments" } else { "has a moment, but is no atom's label" };
            return at_line(
                label.line,
                format!("{} {cause}: give each atom a label of its own", quoted(label.text)),
            );
        }
    }
    Ok(moments)
}
