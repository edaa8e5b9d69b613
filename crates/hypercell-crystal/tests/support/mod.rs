//! Small CIFs, and reading them.

use hypercell_crystal::{ReadOptions, Structure};

pub fn read(text: &str) -> Structure {
    Structure::parse(text, &ReadOptions::new()).unwrap_or_else(|error| panic!("{error}\n{text}"))
}

pub fn failure(text: &str) -> String {
    Structure::parse(text, &ReadOptions::new()).unwrap_err().to_string()
}

pub fn cif(cell: &str, symmetry: &str, atoms: &str) -> String {
    let tags = ["length_a", "length_b", "length_c", "angle_alpha", "angle_beta", "angle_gamma"];
    let cell: String =
        tags.iter().zip(cell.split(' ')).map(|(tag, x)| format!("_cell_{tag} {x}\n")).collect();
    let columns = ["label", "fract_x", "fract_y", "fract_z", "occupancy"]
        .map(|tag| format!("_atom_site_{tag}\n"))
        .concat();
    format!("data_test\n{cell}{symmetry}\nloop_\n{columns}{atoms}\n")
}

pub fn named(symbol: &str) -> String {
    format!("_symmetry_space_group_name_H-M '{symbol}'")
}
