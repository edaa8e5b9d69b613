//! Finds sites that coincide, in time linear in their number.

use crate::bulk::lattice::Vector;
use crate::error::{Result, invalid};
use crate::{Lattice, Structure};
use std::collections::HashMap;

/// Closer sites are one site with rounded coordinates: 0.333 for ⅓ is off by 0.01 Å in a cell of
/// 30 Å. The halves of a split site lie farther apart.
pub(crate) const SAME_SITE: f64 = 0.05;

pub(crate) struct SiteIndex {
    lattice: Lattice,
    /// Bins along each axis, each much wider than `reach`.
    divisions: Vector,
    /// `SAME_SITE` in fractional coordinates.
    reach: Vector,
    bins: HashMap<[i64; 3], Vec<(Vector, usize)>>,
}

impl SiteIndex {
    pub fn new(lattice: &Lattice) -> Self {
        let inverse = lattice.inverse();
        let reach = Vector::from_fn(|i, _| (SAME_SITE * inverse.row(i).norm()).min(0.5));
        Self {
            lattice: *lattice,
            divisions: reach.map(|x| (0.05 / x).floor().max(1.0)),
            reach,
            bins: HashMap::new(),
        }
    }

    fn bin(&self, position: &Vector) -> [i64; 3] {
        position
            .zip_map(&self.divisions, |x, n| ((x * n).floor() as i64).rem_euclid(n as i64))
            .into()
    }

    /// The id of a site at this position.
    pub fn find(&self, position: Vector) -> Option<usize> {
        let (low, high) = (self.bin(&(position - self.reach)), self.bin(&(position + self.reach)));
        let sides =
            |i: usize| [low[i], high[i]].into_iter().take(1 + usize::from(low[i] != high[i]));
        let bins =
            sides(0).flat_map(|i| sides(1).flat_map(move |j| sides(2).map(move |k| [i, j, k])));
        let coincides = |(other, _): &&(Vector, usize)| {
            (self.lattice.columns * (position - other).map(|x| x - x.round())).norm() < SAME_SITE
        };
        bins.filter_map(|bin| self.bins.get(&bin)).flatten().find(coincides).map(|entry| entry.1)
    }

    /// The same; if there is none, this one is entered under `id`.
    pub fn find_or_insert(&mut self, position: Vector, id: usize) -> Option<usize> {
        let found = self.find(position);
        if found.is_none() {
            self.bins.entry(self.bin(&position)).or_default().push((position, id));
        }
        found
    }
}

pub(crate) fn refuse_overlaps(structure: &Structure) -> Result<()> {
    let mut index = SiteIndex::new(&structure.lattice);
    for (i, site) in structure.sites.iter().enumerate() {
        if let Some(other) = index.find_or_insert(site.position.into(), i) {
            return invalid(format!(
                "atoms {} and {} are less than {SAME_SITE} Å apart",
                other + 1,
                i + 1
            ));
        }
    }
    Ok(())
}
