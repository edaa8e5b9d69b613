//! Plane cells and slabs.

use super::cone;
use super::plane::Plane;
use crate::bulk::crystal::to_words;
use crate::bulk::lattice::Vector;
use crate::defaults;
use crate::error::{Result, allow_atoms, invalid};
use crate::{Crystal, Lattice, Miller, Site, Structure};
use nalgebra::Matrix3;

/// An atom this close under a layer's floor (in Å, and at most this share of a layer) belongs to
/// the layer, so that rounded coordinates do not split an atomic plane between top and bottom.
const FLOOR_SLACK: f64 = 0.005;

/// What is built on a plane.
#[derive(Debug, Clone)]
pub struct SurfaceOptions {
    layers: u64,
    vacuum: Option<f64>,
    max_tilt: Option<f64>,
    repeat: [u64; 2],
    shift: f64,
    max_atoms: u64,
}

impl Default for SurfaceOptions {
    fn default() -> Self {
        Self::new()
    }
}

impl SurfaceOptions {
    /// The defaults: the primitive cell of one layer.
    pub fn new() -> Self {
        Self {
            layers: defaults::LAYERS,
            vacuum: None,
            max_tilt: None,
            repeat: [1, 1],
            shift: defaults::SHIFT,
            max_atoms: defaults::MAX_ATOMS,
        }
    }

    /// Lattice layers, each with the atoms of one primitive cell. Default: 1.
    pub fn layers(self, layers: u64) -> Self {
        Self { layers, ..self }
    }

    /// Makes a slab with this gap between its top atoms and the bottom atoms of the next one.
    /// Zero means no gap: the cell stays that of the bulk. Default: none.
    pub fn vacuum(self, vacuum: f64) -> Self {
        Self { vacuum: Some(vacuum).filter(|&gap| gap != 0.0), ..self }
    }

    /// Takes the fewest layers, no fewer than `layers`, whose `c` lies within this many degrees
    /// of the normal, or would if the cell's numbers were not rounded. Default: any tilt.
    pub fn max_tilt(self, degrees: f64) -> Self {
        Self { max_tilt: Some(degrees), ..self }
    }

    /// Repeats the cell along `a` and `b`. Default: once each.
    pub fn repeat(self, repeat: [u64; 2]) -> Self {
        Self { repeat, ..self }
    }

    /// Cuts the crystal this fraction of a layer above the origin, which chooses a slab's
    /// termination. Default: 0.
    pub fn shift(self, shift: f64) -> Self {
        Self { shift, ..self }
    }

    /// Refuses a cell of more atoms. Default: 10⁷.
    pub fn max_atoms(self, max_atoms: u64) -> Self {
        Self { max_atoms, ..self }
    }

    fn validate(&self) -> Result<()> {
        if self.layers == 0 || self.repeat.contains(&0) {
            return invalid("the numbers of layers and of repeats must be at least 1");
        }
        if let Some(gap) = self.vacuum.filter(|gap| !(0.0..=1e6).contains(gap)) {
            return invalid(format!("the vacuum is {gap}, but it must lie between 0 and 1e6 Å"));
        }
        if let Some(tilt) = self.max_tilt.filter(|tilt| !(0.0..=90.0).contains(tilt)) {
            return invalid(format!(
                "the largest tilt is {tilt}, but it must lie between 0 and 90 degrees"
            ));
        }
        if !(0.0..=1.0).contains(&self.shift) {
            return invalid(format!(
                "the shift is {}, but it must lie between 0 and 1",
                self.shift
            ));
        }
        Ok(())
    }
}

/// The right-handed bulk cell `(a, b, c)` on a plane: `a` and `b` are the two shortest vectors in
/// it, times the repeats, and `c` is the node of the top layer nearest the normal.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Surface {
    /// The plane, as given.
    pub miller: Miller,
    /// `a`, `b` and `c` in the given cell, times `denominator`.
    pub uvw: [[i64; 3]; 3],
    /// The denominator of `uvw`: 1 for a primitive cell, 2 for F, 3 for R.
    pub denominator: i64,
    /// On hexagonal axes, the four indices of each axis, times `3 · denominator`.
    pub uvtw: Option<[[i64; 4]; 3]>,
    /// `a`, `b` and `c` in the Cartesian frame of the given cell.
    pub cartesian: [[f64; 3]; 3],
    /// Takes Cartesian columns to the slab's frame, with `a` along x and the normal along z.
    pub rotation: [[f64; 3]; 3],
    /// The distance between neighbouring lattice layers.
    pub layer_spacing: f64,
    /// `|a × b|`
    pub area: f64,
    /// The volume of the bulk cell, without vacuum.
    pub volume: f64,
    /// The angle between `c` and the normal.
    pub tilt_deg: f64,
    /// The lattice layers in the cell.
    pub layers: u64,
    /// The atoms in the cell.
    pub atoms: u64,
    /// The distance from the lowest atom to the highest, along the normal.
    pub thickness: f64,
    /// The gap between slabs, if there is one.
    pub vacuum: Option<f64>,
    /// The cell of [`Surface::slab`], in the slab's frame. With vacuum its `c` is the normal.
    pub slab_lattice: Lattice,
    crystal: Crystal,
    options: SurfaceOptions,
}

/// The atoms of a [`Surface`].
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Slab {
    /// In the slab's frame, by species and then by layer.
    pub structure: Structure,
    /// For each atom, the index of the given structure's atom that it repeats.
    pub sources: Vec<usize>,
}

/// An atom's layer, and its height above that layer's floor as a share of the spacing.
fn level(plane: &Plane<'_>, site: &Site, shift: f64) -> (i128, f64) {
    let height = plane.normal.map(|x| x as f64).dot(&Vector::from(site.position)) - shift;
    let layer = (height + FLOOR_SLACK / plane.spacing.max(1.0)).floor();
    (layer as i128, height - layer)
}

impl Crystal {
    /// The reduced cell on a plane. Its cost does not depend on the size of the indices beyond
    /// their digits, nor on the number of layers.
    pub fn surface(&self, miller: &Miller, options: &SurfaceOptions) -> Result<Surface> {
        options.validate()?;
        let crystal = &*self.0;
        let plane = Plane::new(crystal, crystal.normal(miller)?)?;
        let per_layer = options
            .repeat
            .iter()
            .fold(crystal.sites.len() as u128, |count, &n| count.saturating_mul(n.into()));
        let allow =
            |layers: i128| allow_atoms(per_layer.saturating_mul(layers as u128), options.max_atoms);
        let mut layers = i128::from(options.layers);
        allow(layers)?;
        if let Some(angle) = options.max_tilt.map(f64::to_radians) {
            let most = (u128::from(options.max_atoms) / per_layer) as i128;
            layers = cone::fewest_layers(crystal, plane.normal, angle, layers..=most)?;
            allow(layers)?;
        }
        let c = if layers == 1 { plane.c } else { plane.nearest_in_layer(layers) };
        let axes =
            [plane.a * i128::from(options.repeat[0]), plane.b * i128::from(options.repeat[1]), c];
        let given = axes.map(|axis| crystal.in_given_cell(&axis));
        let uvw = [to_words(&given[0])?, to_words(&given[1])?, to_words(&given[2])?];
        let four_indices = |[u, v, w]: [i64; 3]| [2 * u - v, 2 * v - u, -(u + v), 3 * w];
        let uvtw = crystal.given.lattice.is_hexagonal().then(|| uvw.map(four_indices));

        let heights = crystal.sites.iter().map(|site| level(&plane, site, options.shift).1);
        let (lowest, highest) =
            heights.fold((f64::MAX, f64::MIN), |(low, high), x| (low.min(x), high.max(x)));
        let thickness = ((layers - 1) as f64 + highest - lowest) * plane.spacing;
        let [mut a, b, mut top] = axes.map(|axis| plane.place(&axis));
        a.y = 0.0;
        let (tilt, height) = (plane.tilt(&c), top.z);
        if options.vacuum.is_some() || tilt == 0.0 {
            top = Vector::z() * options.vacuum.map_or(height, |gap| thickness + gap);
        }
        Ok(Surface {
            miller: *miller,
            uvw,
            denominator: crystal.denominator,
            uvtw,
            cartesian: given.map(|axis| {
                (crystal.given.lattice.columns * axis.map(|x| x as f64)
                    / crystal.denominator as f64)
                    .into()
            }),
            rotation: plane.rotation.transpose().into(),
            layer_spacing: plane.spacing,
            area: a.x * b.y,
            volume: a.x * b.y * height,
            tilt_deg: tilt.to_degrees(),
            layers: layers as u64,
            atoms: (per_layer * layers as u128) as u64,
            thickness,
            vacuum: options.vacuum,
            slab_lattice: Lattice { columns: Matrix3::from_columns(&[a, b, top]) },
            crystal: self.clone(),
            options: options.clone(),
        })
    }
}

impl Surface {
    /// The primitive `a`, `b` and first-layer `c`, seen along the normal: enough to draw the
    /// plane's nodes and those of the next layer.
    pub fn net(&self) -> Result<[[f64; 2]; 3]> {
        let plane = self.plane()?;
        Ok([plane.a, plane.b, plane.c].map(|node| plane.place(&node).xy().into()))
    }

    fn plane(&self) -> Result<Plane<'_>> {
        Plane::new(&self.crystal.0, self.crystal.0.normal(&self.miller)?)
    }

    /// Fills the cell with atoms. A slab with vacuum is centred along `c`.
    pub fn slab(&self) -> Result<Slab> {
        let (crystal, plane) = (&*self.crystal.0, self.plane()?);
        let (to_fractional, [along_a, along_b]) =
            (self.slab_lattice.inverse(), self.options.repeat);
        let levels: Vec<(i128, f64)> =
            crystal.sites.iter().map(|site| level(&plane, site, self.options.shift)).collect();
        let lowest = levels.iter().map(|level| level.1).fold(f64::MAX, f64::min);
        let floor = self.vacuum.unwrap_or(0.0) / 2.0 - lowest * plane.spacing;
        let wrap = |x: f64| (x - (x + 1e-9).floor()).max(0.0);
        let (mut sites, mut sources) =
            (Vec::with_capacity(self.atoms as usize), Vec::with_capacity(self.atoms as usize));
        let mut first = 0;
        for group in crystal.sites.chunk_by(|a, b| a.species == b.species) {
            for layer in 0..self.layers {
                for (site, i) in group.iter().zip(first..) {
                    let node = plane.fold(plane.c * (i128::from(layer) - levels[i].0));
                    let mut place = plane.place(&node) + plane.place_point(&site.position.into());
                    place.z = (layer as f64 + levels[i].1) * plane.spacing + floor;
                    let x = to_fractional * place;
                    for (m, n) in (0..along_a).flat_map(|m| (0..along_b).map(move |n| (m, n))) {
                        let shifted = [
                            wrap(x.x + m as f64 / along_a as f64),
                            wrap(x.y + n as f64 / along_b as f64),
                            x.z.max(0.0),
                        ];
                        sites.push(Site::new(shifted, site.species));
                        sources.push(crystal.sources[i]);
                    }
                }
            }
            first += group.len();
        }
        let structure =
            Structure { lattice: self.slab_lattice, species: crystal.given.species.clone(), sites };
        Ok(Slab { structure, sources })
    }
}
