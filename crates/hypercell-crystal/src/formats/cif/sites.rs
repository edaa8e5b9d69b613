//! From the listed atoms to all of them.

use super::atoms::Atom;
use super::operation::Operation;
use crate::bulk::lattice::Vector;
use crate::bulk::neighbours::{SAME_SITE, SiteIndex};
use crate::bulk::structure::FULLEST_SITE;
use crate::error::{Result, allow_atoms, at_line, quoted};
use crate::{Lattice, Site, Species, Structure};
use std::collections::HashMap;

/// Within this many Å, an image is a special position given to two decimals, not a second atom.
const CLOSEST_FULL_SITES: f64 = 0.15;

/// Moments are told apart in steps of this many Bohr magnetons.
const MOMENT_STEP: f64 = 1e-3;

pub(super) struct Expansion {
    pub structure: Structure,
    /// For each atom, the sites that the operations take it to.
    pub multiplicities: Vec<usize>,
}

/// An atom's index, and its moment on this site.
type Sharer = (usize, Vector);

/// Applies the operations, and merges the atoms that share a site.
pub(super) fn expand(
    lattice: Lattice,
    atoms: &[Atom<'_>],
    operations: &[Operation],
    max_atoms: u64,
) -> Result<Expansion> {
    allow_atoms(atoms.len() as u128 * operations.len() as u128, max_atoms)?;
    let mut index = SiteIndex::new(&lattice);
    let (mut places, mut multiplicities) = (Vec::<(Vector, Vec<Sharer>)>::new(), Vec::new());
    for (i, atom) in atoms.iter().enumerate() {
        let mut visited = Vec::new();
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
            let place = index.find_or_insert(position, places.len()).unwrap_or_else(|| {
                places.push((position, Vec::new()));
                places.len() - 1
            });
            visited.push(place);
            share(&mut places[place].1, (i, operation.turn(&atom.moment)), atoms)?;
        }
        visited.sort_unstable();
        visited.dedup();
        multiplicities.push(visited.len());
    }
    let (mut species, mut known) = (Vec::new(), HashMap::new());
    let site = |(position, sharers): (Vector, Vec<Sharer>)| {
        let describe = |&(i, moment): &Sharer| {
            let steps = (lattice.columns * moment / MOMENT_STEP).map(|x| x.round() as i64);
            (
                atoms[i].symbol,
                atoms[i].variety,
                atoms[i].occupancy.to_bits(),
                <[i64; 3]>::from(steps),
            )
        };
        let mut key: Vec<_> = sharers.iter().map(describe).collect();
        key.sort_unstable();
        let kind = *known.entry(key).or_insert_with_key(|key| {
            let occupants =
                key.iter().map(|&(symbol, _, bits, _)| (symbol.to_owned(), f64::from_bits(bits)));
            let is_variety = key.iter().any(|&(_, _, _, moment)| moment != [0; 3]);
            species.push(Species { occupants: occupants.collect(), is_variety });
            species.len() - 1
        });
        Site::new(position.into(), kind)
    };
    let sites = places.into_iter().map(site).collect();
    Ok(Expansion { structure: Structure::new(lattice, species, sites)?, multiplicities })
}

fn share(sharers: &mut Vec<Sharer>, (i, moment): Sharer, atoms: &[Atom<'_>]) -> Result<()> {
    let atom = &atoms[i];
    // Some files list atoms that symmetry makes anyway.
    let repeats = |&(other, _): &Sharer| {
        other == i
            || (atoms[other].symbol == atom.symbol
                && atoms[other].occupancy + atom.occupancy > FULLEST_SITE)
    };
    if sharers.iter().any(repeats) {
        return Ok(());
    }
    sharers.push((i, moment));
    if sharers.iter().map(|&(j, _)| atoms[j].occupancy).sum::<f64>() > FULLEST_SITE {
        let (this, other) = (quoted(atom.name.text), quoted(atoms[sharers[0].0].name.text));
        return at_line(
            atom.name.line,
            format!(
                "{this} shares a site with {other}, and their occupancies add up to more than 1"
            ),
        );
    }
    Ok(())
}

/// Whether each operation takes every site of `from` to one of `onto` with the same occupants.
pub(super) fn maps_onto(from: &Structure, operations: &[Operation], onto: &Structure) -> bool {
    let mut index = SiteIndex::new(&onto.lattice);
    for (i, site) in onto.sites.iter().enumerate() {
        index.find_or_insert(site.position.into(), i);
    }
    operations.iter().all(|operation| {
        from.sites.iter().all(|site| {
            index.find(operation.apply(&site.position.into())).is_some_and(|i| {
                onto.species[onto.sites[i].species].occupants
                    == from.species[site.species].occupants
            })
        })
    })
}
