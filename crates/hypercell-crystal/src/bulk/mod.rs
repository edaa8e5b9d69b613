//! The crystal before it is cut: its lattice, atoms and symmetry.

pub(crate) mod crystal;
pub(crate) mod elements;
pub(crate) mod lattice;
pub(crate) mod miller;
pub(crate) mod neighbours;
pub(crate) mod structure;
pub(crate) mod symmetry;
