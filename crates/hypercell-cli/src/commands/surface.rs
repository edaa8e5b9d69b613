//! `hypercell surface`

use crate::flags::crystal;
use crate::flags::output::Output;
use crate::printer::Printer;
use crate::status::{Exit, tell};
use hypercell_crystal::{SurfaceOptions, defaults};
use hypercell_io::answers::surface::SurfaceAnswer;
use hypercell_io::failure::Result;
use hypercell_io::input::number;
use hypercell_io::output::matrix::Format;
use hypercell_io::output::structure::write_structure;
use hypercell_io::style::Density;
use std::path::PathBuf;

/// The smallest cell on a crystal plane, and slabs built on it
#[derive(clap::Args)]
#[command(
    allow_negative_numbers = true,
    after_help = "\
Examples:
  hypercell surface 11 7 5 --cell 3.615,3.615,3.615,90,90,90 --centring F
  hypercell surface 10-12 --structure Mg.cif --layers 8 --vacuum 15 --write POSCAR"
)]
pub(crate) struct Arguments {
    /// The plane: H K L, H K I L, or together as in 1-10
    #[arg(value_name = "INDEX", required = true)]
    indices: Vec<String>,
    /// Lattice layers, each with the atoms of one primitive cell
    #[arg(long, value_name = "N", default_value_t = defaults::LAYERS, value_parser = number::count)]
    layers: u64,
    /// Make a slab with this gap in Å between its top and the next one's bottom
    #[arg(long, value_name = "Å", value_parser = number::float)]
    vacuum: Option<f64>,
    /// Take the fewest layers whose c lies within this angle of the normal
    #[arg(long, value_name = "DEG", value_parser = number::float)]
    max_tilt: Option<f64>,
    /// Repeat the cell along a and b
    #[arg(long, value_name = "MxN", default_value = "1x1", value_parser = repeats)]
    repeat: [u64; 2],
    /// Cut this fraction of a layer higher, for another termination
    #[arg(long, value_name = "FRACTION", default_value_t = defaults::SHIFT, value_parser = number::float)]
    shift: f64,
    /// Save the atoms as POSCAR, *.vasp, *.cif or *.xyz
    #[arg(long, value_name = "FILE")]
    write: Option<PathBuf>,
    /// Draw the plane's nodes, the next layer and the cell
    #[arg(long, value_name = "FILE")]
    svg: Option<PathBuf>,
    #[command(flatten)]
    output: Output,
    #[command(flatten)]
    lattice: crystal::Arguments,
}

fn repeats(text: &str) -> std::result::Result<[u64; 2], String> {
    let (along_a, along_b) = text.split_once(['x', 'X', '×', ',']).ok_or("write it like 3x3")?;
    Ok([number::count(along_a)?, number::count(along_b)?])
}

impl Arguments {
    pub fn run(self) -> Result<Exit> {
        self.output.refuse_formats(&[Format::Csv, Format::Fplll, Format::Gp])?;
        let options = SurfaceOptions::new()
            .layers(self.layers)
            .repeat(self.repeat)
            .shift(self.shift)
            .max_atoms(self.lattice.max_atoms);
        let options = self.vacuum.into_iter().fold(options, SurfaceOptions::vacuum);
        let options = self.max_tilt.into_iter().fold(options, SurfaceOptions::max_tilt);
        self.lattice.require_kept([self.output.output.as_deref(), self.svg.as_deref()])?;
        let crystal = self.lattice.crystal()?;
        let answer = SurfaceAnswer(crystal.surface(&self.indices.join(" ").parse()?, &options)?);
        let mut printer = Printer::open(&self.output, Density::Dense, self.svg.as_deref())?;
        if let Some(path) = &self.write {
            let structure = answer.0.slab()?.structure;
            printer.add(write_structure(&structure, path)?)?;
            if structure.species().iter().any(|species| species.sole_element() == Some("X")) {
                tell(
                    "note: atoms of no given element are written as X; --structure with --species names them",
                );
            }
        }
        printer.finish_with(&answer, |_| Ok(()))
    }
}
