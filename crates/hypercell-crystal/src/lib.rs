//! The smallest cell on any plane of a crystal, slabs built on it, and twin modes.
//!
//! ```
//! use hypercell_crystal::{Centring, Crystal, Lattice, SurfaceOptions};
//!
//! let lattice = Lattice::from_parameters([3.615, 3.615, 3.615, 90.0, 90.0, 90.0])?;
//! let copper = Crystal::from_lattice(lattice, Centring::F)?;
//! let surface = copper.surface(&"111".parse()?, &SurfaceOptions::new())?;
//! assert!((surface.layer_spacing - 2.0871).abs() < 1e-4);
//! assert_eq!(surface.atoms, 1);
//! # Ok::<(), hypercell_crystal::Error>(())
//! ```
//!
//! Lengths are in ångströms, angles in degrees, and vectors are rows. Miller indices and `[uvw]`
//! refer to the cell as it was given. Which of several tied cells comes back may change between
//! releases.

mod bulk;
#[doc(hidden)]
pub mod defaults;
mod error;
mod formats;
mod planes;

pub use bulk::crystal::{Crystal, SymmetryOptions};
pub use bulk::lattice::{Centring, Lattice};
pub use bulk::miller::Miller;
pub use bulk::structure::{Site, Species, Structure};
pub use error::Error;
pub use formats::{Format, ReadOptions};
pub use planes::surface::{Slab, Surface, SurfaceOptions};
pub use planes::twins::{TwinMode, TwinOptions};
