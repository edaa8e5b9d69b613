//! The geometry of type I and compound twins.

use super::plane::Plane;
use crate::bulk::crystal::{Node, Primitive, gcd, lowest_terms, to_words};
use crate::bulk::lattice::Vector;
use crate::defaults;
use crate::error::{Error, Result, invalid};
use crate::{Crystal, Miller};
use std::collections::HashSet;

/// A smaller shear is rounding in the cell's parameters: the normal is a lattice row.
const LEAST_SHEAR: f64 = 1e-6;

/// The largest shear of a scan, unless one is given.
const SCAN_SHEAR: f64 = 1.0;

/// η1 is given in integers when indices up to this fit it to within `RATIONAL_SLACK`.
const LARGEST_RATIONAL: i32 = 200;
const RATIONAL_SLACK: f64 = 1e-8;

/// Which twin modes are listed.
#[derive(Debug, Clone)]
pub struct TwinOptions {
    max_index: u64,
    max_layer: u64,
    max_shear: Option<f64>,
    max_modes: u64,
    core: hypercell::Options,
}

impl Default for TwinOptions {
    fn default() -> Self {
        Self::new()
    }
}

impl TwinOptions {
    /// The defaults.
    pub fn new() -> Self {
        Self {
            max_index: defaults::TWIN_INDEX,
            max_layer: defaults::TWIN_LAYER,
            max_shear: None,
            max_modes: defaults::MAX_MODES,
            core: hypercell::Options::new(),
        }
    }

    /// A scan takes all planes with `|h|`, `|k|` and `|l|` up to this. Default: 3.
    pub fn max_index(self, max_index: u64) -> Self {
        Self { max_index, ..self }
    }

    /// The highest layer that η2 may reach. Default: 8.
    pub fn max_layer(self, max_layer: u64) -> Self {
        Self { max_layer, ..self }
    }

    /// The largest shear listed. Default: 1 in a scan, and no limit on one plane.
    pub fn max_shear(self, max_shear: f64) -> Self {
        Self { max_shear: Some(max_shear), ..self }
    }

    /// Refuses a scan of more planes × layers. Default: 2 · 10⁶.
    pub fn max_modes(self, max_modes: u64) -> Self {
        Self { max_modes, ..self }
    }

    /// Reports a scan's progress to the watcher of these options, which may cancel it.
    pub fn watched_by(self, core: hypercell::Options) -> Self {
        Self { core, ..self }
    }
}

/// One way to twin on a plane.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct TwinMode {
    /// The twin plane K1; with four indices on hexagonal axes.
    pub miller: Miller,
    /// The layer `q` of the node η2.
    pub layer: u64,
    /// `2 tan φ`
    pub shear: f64,
    /// The angle φ between η2 and the normal.
    pub obliquity_deg: f64,
    /// `q` when that is odd, else `q / 2`.
    pub twin_index: u64,
    /// The shear direction `[uvw]`, which takes η2 to its mirror image. In lowest integers where
    /// it is a lattice row, else scaled so that its largest entry is ±1.
    pub eta1: [f64; 3],
    /// The direction `[uvw]` of the node nearest the normal in layer `q`, in lowest integers.
    pub eta2: [i64; 3],
}

impl Crystal {
    /// The modes on one plane, or without one on all planes up to an index, by rising shear.
    ///
    /// A scan lists one plane of each set that the crystal's point group and inversion make
    /// equivalent. This is geometry only: it does not say which mode a material takes.
    pub fn twins(&self, miller: Option<&Miller>, options: &TwinOptions) -> Result<Vec<TwinMode>> {
        if options.max_layer == 0 || options.max_index == 0 {
            return invalid("the largest index and the highest layer must be at least 1");
        }
        if let Some(shear) = options.max_shear.filter(|shear| shear.is_nan() || *shear <= 0.0) {
            return invalid(format!("the largest shear is {shear}, but it must be positive"));
        }
        let candidates = if miller.is_some() {
            1
        } else {
            (2 * u128::from(options.max_index) + 1).saturating_pow(3) / 2
        };
        let count = candidates.saturating_mul(options.max_layer.into());
        if count > options.max_modes.into() {
            return Err(Error::ScanTooLarge { count, limit: options.max_modes });
        }
        let (planes, max_shear) = match miller {
            Some(miller) => (vec![*miller], options.max_shear.unwrap_or(f64::INFINITY)),
            None => (
                distinct_planes(&self.0, options.max_index as i64)?,
                options.max_shear.unwrap_or(SCAN_SHEAR),
            ),
        };
        let mut modes = Vec::new();
        for (i, miller) in planes.iter().enumerate() {
            options.core.report("twin planes", i, planes.len())?;
            let plane = Plane::new(&self.0, self.0.normal(miller)?)?;
            for layer in 1..=options.max_layer {
                modes.extend(mode(&self.0, &plane, miller, layer, max_shear)?);
            }
        }
        // Rounding must not order modes of equal shear; the sort is stable, so planes keep theirs.
        modes.sort_by_key(|mode| ((mode.shear * 1e12).round() as u128, mode.layer));
        Ok(modes)
    }
}

fn mode(
    crystal: &Primitive,
    plane: &Plane<'_>,
    miller: &Miller,
    layer: u64,
    max_shear: f64,
) -> Result<Option<TwinMode>> {
    let node = plane.nearest_in_layer(layer.into());
    let obliquity = plane.tilt(&node);
    let shear = 2.0 * obliquity.tan();
    if !(LEAST_SHEAR..=max_shear * (1.0 + 1e-12)).contains(&shear) || lowest_terms(node) != node {
        return Ok(None);
    }
    let foot = plane.place(&node);
    let toward_normal = crystal.given.lattice.inverse()
        * plane.rotation.transpose()
        * Vector::new(-foot.x, -foot.y, 0.0);
    let mut miller = *miller;
    miller.has_four = crystal.given.lattice.is_hexagonal();
    Ok(Some(TwinMode {
        miller,
        layer,
        shear,
        obliquity_deg: obliquity.to_degrees(),
        twin_index: if layer.is_multiple_of(2) { layer / 2 } else { layer },
        eta1: tidy_direction(toward_normal),
        eta2: to_words(&lowest_terms(crystal.in_given_cell(&node)))?,
    }))
}

fn tidy_direction(direction: Vector) -> [f64; 3] {
    let unit = direction / direction.amax();
    let mut multiples = (1..=LARGEST_RATIONAL).map(|n| unit * f64::from(n));
    let integral =
        multiples.find(|v| v.iter().all(|x| (x - x.round()).abs() < RATIONAL_SLACK * v.amax()));
    // Adding zero turns −0 into 0.
    integral.map_or(unit, |v| v.map(f64::round)).map(|x| x + 0.0).into()
}

/// One plane of each equivalent set: the one with the fewest minus signs, then the greatest.
fn distinct_planes(crystal: &Primitive, max_index: i64) -> Result<Vec<Miller>> {
    let rotations = crystal.options.search(&crystal.lattice, &crystal.sites)?.rotations;
    let range = || -max_index..=max_index;
    let mut all: Vec<[i64; 3]> =
        range().flat_map(|h| range().flat_map(move |k| range().map(move |l| [h, k, l]))).collect();
    all.retain(|hkl| hkl.iter().fold(0, |common, &x| gcd(common, x.into())) == 1);
    all.sort_unstable_by_key(|hkl| {
        (hkl.iter().filter(|&&x| x < 0).count(), std::cmp::Reverse(*hkl))
    });
    let (mut seen, mut planes) = (HashSet::<Node>::new(), Vec::new());
    for hkl in all {
        let miller = Miller::new(&hkl)?;
        let normal = crystal.normal(&miller)?;
        if !seen.contains(&normal) {
            let images =
                rotations.iter().map(|rotation| rotation.map(i128::from).transpose() * normal);
            seen.extend(images.flat_map(|image| [image, -image]));
            planes.push(miller);
        }
    }
    Ok(planes)
}
