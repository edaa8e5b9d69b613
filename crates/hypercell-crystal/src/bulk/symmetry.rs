//! The one place that asks moyo about a structure's symmetry.

use crate::bulk::lattice::Vector;
use crate::error::{Result, invalid};
use crate::{Lattice, Site};
use moyo::MoyoDataset;
use moyo::base::Cell;
use nalgebra::Matrix3;

pub(crate) struct Symmetry {
    /// The type of the space group, from 1 to 230.
    pub number: i32,
    /// The pure translations, zero included, in fractional coordinates.
    pub translations: Vec<Vector>,
    /// For each site, the site of the primitive cell that it repeats.
    pub primitive_sites: Vec<usize>,
    /// The distinct rotations, acting on fractional coordinates.
    pub rotations: Vec<Matrix3<i32>>,
}

/// `tolerance` is the distance within which an atom counts as mapped onto another.
pub(crate) fn find(lattice: &Lattice, sites: &[Site], tolerance: f64) -> Result<Symmetry> {
    // moyo's own thresholds expect cells of a few ångströms for each atom.
    let scale = (20.0 * sites.len() as f64 / lattice.volume()).cbrt();
    let cell = Cell::new(
        moyo::base::Lattice::new((lattice.columns * scale).transpose()),
        sites.iter().map(|site| Vector::from(site.position).map(|x| x.rem_euclid(1.0))).collect(),
        sites.iter().map(|site| site.species as i32).collect(),
    );
    let dataset = match std::panic::catch_unwind(|| {
        MoyoDataset::with_default(&cell, tolerance * scale)
    }) {
        Ok(Ok(dataset)) => dataset,
        Ok(Err(error)) => {
            return invalid(format!(
                "the symmetry search failed ({error}): change the tolerance, or keep the cell as given"
            ));
        }
        Err(_) => {
            return invalid(
                "the symmetry search failed: change the tolerance, or keep the cell as given",
            );
        }
    };
    let (mut translations, mut rotations) = (Vec::new(), Vec::new());
    for operation in &dataset.operations {
        if operation.rotation == Matrix3::identity() {
            translations.push(operation.translation);
        }
        if !rotations.contains(&operation.rotation) {
            rotations.push(operation.rotation);
        }
    }
    Ok(Symmetry {
        number: dataset.number,
        translations,
        primitive_sites: dataset.mapping_std_prim,
        rotations,
    })
}

/// The lattice whose metric is the mean over a group of rotations, and so has them exactly.
pub(crate) fn symmetrized(
    lattice: &Lattice,
    rotations: impl ExactSizeIterator<Item = Matrix3<f64>>,
) -> Option<Lattice> {
    let (gram, count) = (lattice.columns.tr_mul(&lattice.columns), rotations.len() as f64);
    let mean =
        rotations.map(|rotation| rotation.tr_mul(&gram) * rotation).sum::<Matrix3<f64>>() / count;
    Some(Lattice { columns: mean.cholesky()?.l().transpose() })
}
