//! The crystal that `surface` and `twins` work on.

use crate::status::warn;
use hypercell_crystal::defaults;
use hypercell_crystal::{Centring, Crystal, Lattice, ReadOptions, SymmetryOptions};
use hypercell_io::failure::{Failure, Result, invalid};
use hypercell_io::input::structure::{read_structure, with_given_cell};
use hypercell_io::input::table::{Origin, Reader, Shape};
use hypercell_io::input::{decode, number};
use hypercell_io::limits::Limits;
use std::path::{Path, PathBuf};

#[derive(clap::Args)]
#[group(skip)]
#[command(next_help_heading = "Crystal")]
pub(crate) struct Arguments {
    /// Lengths in Å and angles in degrees
    #[arg(
        long,
        value_name = "a,b,c,α,β,γ",
        required_unless_present = "structure",
        conflicts_with = "structure",
        allow_hyphen_values = true
    )]
    cell: Option<String>,
    /// The centring of --cell: P, A, B, C, I, F or R (obverse)
    #[arg(long, alias = "centering", value_name = "LETTER", conflicts_with = "structure")]
    centring: Option<Centring>,
    /// A CIF or POSCAR file, or standard input for -
    #[arg(long, value_name = "FILE")]
    structure: Option<PathBuf>,
    /// Treat the given cell as primitive
    #[arg(long)]
    keep_cell: bool,
    /// The data block, for a CIF with several structures
    #[arg(long, value_name = "NAME", requires = "structure")]
    block: Option<String>,
    /// Element symbols for a file without them, such as Si,O
    #[arg(long, value_name = "SYMBOLS", value_delimiter = ',', requires = "structure")]
    species: Vec<String>,
    /// The distance in Å within which atoms count as the same
    #[arg(long, value_name = "Å", default_value_t = defaults::TOLERANCE, value_parser = number::float)]
    tolerance: f64,
    /// The most atoms in a structure or a slab
    #[arg(long, value_name = "N", default_value_t = defaults::MAX_ATOMS, value_parser = number::count, help_heading = "Limits")]
    pub max_atoms: u64,
    /// The most atoms in the search for symmetry, which --keep-cell skips
    #[arg(long, value_name = "N", default_value_t = defaults::MAX_SYMMETRY_ATOMS, value_parser = number::count, help_heading = "Limits")]
    max_symmetry_atoms: u64,
}

impl Arguments {
    /// A report or a picture must not replace the structure that it is about.
    pub fn require_kept(&self, outputs: [Option<&Path>; 2]) -> Result<()> {
        let Some(source) = self
            .structure
            .as_ref()
            .and_then(|path| path.canonicalize().ok())
            .filter(|path| path.is_file())
        else {
            return Ok(());
        };
        match outputs
            .into_iter()
            .flatten()
            .find(|path| path.canonicalize().is_ok_and(|path| path == source))
        {
            Some(path) => invalid(format!(
                "{} is the structure that is read, and would be lost: name another file",
                path.display()
            )),
            None => Ok(()),
        }
    }

    pub fn crystal(&self) -> Result<Crystal> {
        let symmetry = SymmetryOptions::new()
            .tolerance(self.tolerance)
            .keep_cell(self.keep_cell)
            .max_atoms(self.max_symmetry_atoms);
        if let Some(path) = &self.structure {
            let options =
                ReadOptions::new().species(self.species.clone()).max_atoms(self.max_atoms);
            let structure = read_structure(
                path,
                &self.block.iter().fold(options, |options, name| options.block(name)),
                warn,
            )?;
            return Crystal::from_structure(structure, &symmetry)
                .map_err(|error| Failure::from(error).at(decode::name_of(path)));
        }
        let float = |_: &mut number::Numbers, word: &str| number::float(word).or_else(invalid);
        let text = self.cell.as_deref().unwrap_or_default();
        let numbers =
            Reader::new(text, Origin::Arguments, &Limits::DEFAULT, Shape::Vector).read(float);
        let Ok(parameters) = numbers.map_err(|failure| failure.at("--cell"))?.values.try_into()
        else {
            return invalid("--cell needs six numbers in one word: a,b,c,α,β,γ");
        };
        let lattice = Lattice::from_parameters(parameters)?;
        let crystal = Crystal::from_lattice(lattice, self.centring.unwrap_or_default())?;
        if self.keep_cell { with_given_cell(&crystal) } else { Ok(crystal) }
    }
}
