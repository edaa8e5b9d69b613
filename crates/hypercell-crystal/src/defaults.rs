//! The defaults, spelled once for the library, the command and the Python package. This module is
//! internal to them.

/// The distance in Å within which atoms count as the same.
pub const TOLERANCE: f64 = 0.005;

/// The most atoms in a structure or a slab.
pub const MAX_ATOMS: u64 = 10_000_000;

/// The most atoms in the symmetry search.
pub const MAX_SYMMETRY_ATOMS: u64 = 3000;

/// The largest index in a twin scan.
pub const TWIN_INDEX: u64 = 3;

/// The highest layer of a twin mode.
pub const TWIN_LAYER: u64 = 8;

/// The most planes × layers in a twin scan.
pub const MAX_MODES: u64 = 2_000_000;

/// The lattice layers in a surface's cell.
pub const LAYERS: u64 = 1;

/// The height of the cut, as a fraction of a layer.
pub const SHIFT: f64 = 0.0;
