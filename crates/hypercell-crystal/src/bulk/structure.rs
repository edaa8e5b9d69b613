//! A cell with its atoms.

use crate::Lattice;
use crate::error::{Result, invalid, quoted};

/// Occupancies in files are rounded, so a full site may add up to a little more than 1.
pub(crate) const FULLEST_SITE: f64 = 1.02;

/// One kind of site. Sites of different species never count as equivalent, even if their
/// elements are the same; that is how magnetic order, say, is kept.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Species {
    /// Element symbols with their occupancies. `X` stands for an unknown element.
    pub occupants: Vec<(String, f64)>,
    /// Whether only a moment sets it apart, so that files may list it with its element.
    pub(crate) is_variety: bool,
}

impl Species {
    /// A site filled by one element.
    pub fn element(symbol: &str) -> Self {
        Self::mixed(vec![(symbol.to_owned(), 1.0)])
    }

    /// A site shared by several elements, or partly empty.
    pub fn mixed(occupants: Vec<(String, f64)>) -> Self {
        Self { occupants, is_variety: false }
    }

    /// The element, if it fills the site alone.
    pub fn sole_element(&self) -> Option<&str> {
        match &self.occupants[..] {
            [(symbol, occupancy)] if (occupancy - 1.0).abs() < 1e-6 => Some(symbol),
            _ => None,
        }
    }
}

/// An atom's place.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Site {
    /// Fractional coordinates.
    pub position: [f64; 3],
    /// An index into the structure's species.
    pub species: usize,
}

impl Site {
    /// A site at these fractional coordinates.
    pub fn new(position: [f64; 3], species: usize) -> Self {
        Self { position, species }
    }
}

/// A cell with all its atoms.
#[derive(Debug, Clone, PartialEq)]
pub struct Structure {
    pub(crate) lattice: Lattice,
    pub(crate) species: Vec<Species>,
    pub(crate) sites: Vec<Site>,
}

impl Structure {
    /// Checks that there are sites, at sane positions and of known species. Symbols must be
    /// letters, so that they are safe in every file format.
    pub fn new(lattice: Lattice, species: Vec<Species>, sites: Vec<Site>) -> Result<Self> {
        /// Farther out, a coordinate has lost its fraction.
        const FARTHEST: f64 = 1e6;
        if sites.is_empty() {
            return invalid("the structure has no atoms");
        }
        for (i, site) in sites.iter().enumerate() {
            if !site.position.iter().all(|x| x.abs() <= FARTHEST) {
                return invalid(format!(
                    "atom {} has the impossible position {:?}",
                    i + 1,
                    site.position
                ));
            }
            if species.get(site.species).is_none_or(|species| species.occupants.is_empty()) {
                return invalid(format!("atom {} has no species", i + 1));
            }
        }
        for (symbol, occupancy) in species.iter().flat_map(|species| &species.occupants) {
            if symbol.is_empty() || !symbol.bytes().all(|b| b.is_ascii_alphabetic()) {
                return invalid(format!("{} is no element symbol", quoted(symbol)));
            }
            if !(*occupancy > 0.0 && *occupancy <= FULLEST_SITE) {
                return invalid(format!(
                    "{symbol} has the occupancy {occupancy}, but it must be above 0 and at most 1"
                ));
            }
        }
        Ok(Self { lattice, species, sites })
    }

    /// The cell.
    pub fn lattice(&self) -> &Lattice {
        &self.lattice
    }

    /// The kinds of site.
    pub fn species(&self) -> &[Species] {
        &self.species
    }

    /// The atoms.
    pub fn sites(&self) -> &[Site] {
        &self.sites
    }
}
