//! `hypercell._native`: a thin layer under the Python package, which holds the public names.

mod answer;
mod crystals;
mod integers;
mod operations;
mod work;

#[pyo3::pymodule]
mod _native {
    #[pymodule_export]
    use crate::answer::{Answer, load, read_text};
    #[pymodule_export]
    use crate::crystals::{Crystal, write_structure};
    #[pymodule_export]
    use crate::operations::{
        Settings, bezout, cell, cells, complete, hermite, kernel, reduce, relation, run, smith,
        solve, solve_equations, verify,
    };

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
    #[pymodule_export]
    const DELTA: f64 = hypercell::defaults::DELTA;
    #[pymodule_export]
    const SECONDS: u64 = hypercell::defaults::SECONDS;
    #[pymodule_export]
    const MAX_ENTRIES: u64 = hypercell::defaults::MAX_ENTRIES;
    #[pymodule_export]
    const MAX_DIGITS: u64 = hypercell::defaults::MAX_DIGITS;
    #[pymodule_export]
    const TOLERANCE: f64 = hypercell_crystal::defaults::TOLERANCE;
    #[pymodule_export]
    const MAX_ATOMS: u64 = hypercell_crystal::defaults::MAX_ATOMS;
    #[pymodule_export]
    const MAX_SYMMETRY_ATOMS: u64 = hypercell_crystal::defaults::MAX_SYMMETRY_ATOMS;
    #[pymodule_export]
    const TWIN_INDEX: u64 = hypercell_crystal::defaults::TWIN_INDEX;
    #[pymodule_export]
    const TWIN_LAYER: u64 = hypercell_crystal::defaults::TWIN_LAYER;
    #[pymodule_export]
    const MAX_MODES: u64 = hypercell_crystal::defaults::MAX_MODES;
    #[pymodule_export]
    const LAYERS: u64 = hypercell_crystal::defaults::LAYERS;
    #[pymodule_export]
    const SHIFT: f64 = hypercell_crystal::defaults::SHIFT;
}
