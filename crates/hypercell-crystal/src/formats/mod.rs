//! Structure files: CIF and POSCAR in, and those and extended XYZ out.

mod cif;
mod formula;
mod labels;
mod poscar;
mod write;

use crate::Structure;
use crate::bulk::elements;
use crate::defaults;
use crate::error::{Result, invalid, quoted};
use std::path::Path;

/// A format that structures are written in.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// CIF 1.1 in space group P 1. It holds occupancies.
    Cif,
    /// VASP 5. It cannot hold occupancies.
    Poscar,
    /// Extended XYZ. It cannot hold occupancies.
    ExtendedXyz,
}

impl Format {
    /// The format that a file name asks for: `*.cif`, `*.xyz`, `*.extxyz`, `*.vasp`, or a name with
    /// `POSCAR` or `CONTCAR` in it, in any letter case.
    pub fn from_path(path: &Path) -> Result<Self> {
        let name = path.file_name().unwrap_or_default().to_string_lossy().to_lowercase();
        match name.rsplit_once('.').map(|(_, extension)| extension) {
            Some("cif") => Ok(Self::Cif),
            Some("xyz" | "extxyz") => Ok(Self::ExtendedXyz),
            Some("vasp") => Ok(Self::Poscar),
            _ if name.contains("poscar") || name.contains("contcar") => Ok(Self::Poscar),
            _ => invalid(format!(
                "{} names no format: use *.cif, *.xyz, *.vasp or POSCAR",
                quoted(&name)
            )),
        }
    }
}

/// How a structure file is read.
#[derive(Debug, Clone)]
pub struct ReadOptions {
    block: Option<String>,
    species: Vec<String>,
    max_atoms: u64,
}

impl Default for ReadOptions {
    fn default() -> Self {
        Self::new()
    }
}

impl ReadOptions {
    /// The defaults.
    pub fn new() -> Self {
        Self { block: None, species: Vec::new(), max_atoms: defaults::MAX_ATOMS }
    }

    /// The data block of a CIF that holds several structures, without `data_`.
    pub fn block(self, name: &str) -> Self {
        Self { block: Some(name.to_owned()), ..self }
    }

    /// Element symbols for the file's species, in order: for a VASP 4 file, which has none.
    pub fn species(self, symbols: Vec<String>) -> Self {
        Self { species: symbols, ..self }
    }

    /// Refuses a structure of more atoms. Default: 10⁷.
    pub fn max_atoms(self, max_atoms: u64) -> Self {
        Self { max_atoms, ..self }
    }
}

impl Structure {
    /// Reads a CIF or a POSCAR, telling them apart by their content.
    ///
    /// ```
    /// use hypercell_crystal::{ReadOptions, Structure};
    ///
    /// let text = "iron\n2.87\n1 0 0\n0 1 0\n0 0 1\nFe\n2\nDirect\n0 0 0\n0.5 0.5 0.5\n";
    /// assert_eq!(Structure::parse(text, &ReadOptions::new())?.sites().len(), 2);
    /// # Ok::<(), hypercell_crystal::Error>(())
    /// ```
    pub fn parse(text: &str, options: &ReadOptions) -> Result<Self> {
        Self::parse_with_warnings(text, options).map(|(structure, _)| structure)
    }

    /// [`Structure::parse`], and what is doubtful in the file: atoms that contradict its formula,
    /// say. The wording may change.
    pub fn parse_with_warnings(text: &str, options: &ReadOptions) -> Result<(Self, Vec<String>)> {
        let text = text.trim_start_matches('\u{feff}').replace("\r\n", "\n").replace('\r', "\n");
        // A POSCAR's title may be anything, but none of its other lines starts with an underscore.
        let is_cif = text.lines().skip(1).any(|line| line.trim_start().starts_with('_'));
        let mut warnings = Vec::new();
        let mut structure = if is_cif {
            cif::read(&text, options, &mut warnings)?
        } else {
            poscar::read(&text, options)?
        };
        if !options.species.is_empty() {
            structure.rename(&options.species)?;
        }
        Ok((structure, warnings))
    }

    fn rename(&mut self, symbols: &[String]) -> Result<()> {
        let (named, held) = (symbols.len(), self.species.len());
        if named != held {
            return invalid(format!("{named} species were named, but the file has {held}"));
        }
        for (species, name) in self.species.iter_mut().zip(symbols) {
            match (&mut species.occupants[..], elements::exact(name.trim())) {
                ([(symbol, _)], Some(element)) => *symbol = element.to_owned(),
                (_, None) => return invalid(format!("{} is no element symbol", quoted(name))),
                _ => {
                    return invalid(format!(
                        "{} would replace several elements that share a site: rename them in the file",
                        quoted(name)
                    ));
                }
            }
        }
        Ok(())
    }
}

/// A finite number as structure files write it: with a Fortran exponent, an uncertainty such as
/// `5.43(2)`, or as a fraction.
fn number(word: &str) -> Option<f64> {
    let is_uncertainty = |digits: &str| digits.bytes().all(|b| b.is_ascii_digit());
    let bare = match word.strip_suffix(')').and_then(|word| word.split_once('(')) {
        Some((value, uncertainty)) if is_uncertainty(uncertainty) => value,
        _ => word,
    };
    let plain = |word: &str| {
        word.parse()
            .or_else(|_| word.replace(['d', 'D'], "e").replace('\u{2212}', "-").parse::<f64>())
            .ok()
    };
    let value = match bare.split_once('/') {
        Some((numerator, denominator)) => plain(numerator)? / plain(denominator)?,
        None => plain(bare)?,
    };
    value.is_finite().then_some(value)
}
