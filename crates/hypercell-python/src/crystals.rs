//! Crystals, their planes and their files.

use crate::answer::{Answer, Content, Occupants};
use crate::integers::{Count, Vector};
use crate::work::{HypercellError, at_length, briefly, to_exception, warn};
use hypercell::Options;
use hypercell_crystal::{
    Lattice, Miller, ReadOptions, Site, Species, Structure, SurfaceOptions, SymmetryOptions,
    TwinOptions,
};
use hypercell_io::answers::{surface::SurfaceAnswer, twins::TwinsAnswer};
use hypercell_io::failure::Result;
use hypercell_io::input::structure::{read_structure, with_given_cell};
use hypercell_io::output::structure::write_structure as write_file;
use pyo3::prelude::*;
use pyo3::types::PyString;
use std::path::PathBuf;

/// The cell, the species, and for each atom its species and fractional position.
type StructureParts = ([[f64; 3]; 3], Occupants, Vec<usize>, Vec<[f64; 3]>);

/// Keep the cell, the tolerance, and the most atoms to search.
type SymmetryParts = (bool, f64, u64);

fn structure((cell, species, kinds, positions): StructureParts) -> Result<Structure> {
    let sites = positions.into_iter().zip(kinds).map(|(position, kind)| Site::new(position, kind));
    Ok(Structure::new(
        Lattice::from_vectors(cell)?,
        species.into_iter().map(Species::mixed).collect(),
        sites.collect(),
    )?)
}

/// Indices, or their text.
struct Plane(Miller);

impl FromPyObject<'_, '_> for Plane {
    type Error = PyErr;

    fn extract(object: Borrowed<'_, '_, PyAny>) -> PyResult<Self> {
        let miller = match object.cast::<PyString>() {
            Ok(text) => text.to_str()?.parse(),
            // An index that saturates is refused as past the limit.
            Err(_) => Miller::new(
                &object
                    .extract::<Vector>()?
                    .0
                    .iter()
                    .map(|x| x.try_into().unwrap_or(i64::MAX))
                    .collect::<Vec<_>>(),
            ),
        };
        miller.map(Self).map_err(to_exception)
    }
}

#[derive(FromPyObject)]
enum CellShape {
    Parameters([f64; 6]),
    Vectors([[f64; 3]; 3]),
}

#[pyclass(frozen, module = "hypercell._native")]
pub struct Crystal(hypercell_crystal::Crystal);

impl Crystal {
    fn analyse(
        py: Python<'_>,
        (keep_cell, tolerance, max_atoms): SymmetryParts,
        read: impl FnOnce() -> Result<Structure> + Send,
    ) -> PyResult<Self> {
        let options =
            SymmetryOptions::new().keep_cell(keep_cell).tolerance(tolerance).max_atoms(max_atoms);
        at_length(py, Options::new(), |_| {
            Ok(Self(hypercell_crystal::Crystal::from_structure(read()?, &options)?))
        })
    }
}

#[pymethods]
impl Crystal {
    #[staticmethod]
    fn from_lattice(cell: CellShape, centring: &str, keep_cell: bool) -> PyResult<Self> {
        briefly(|| {
            let lattice = match cell {
                CellShape::Parameters(parameters) => Lattice::from_parameters(parameters)?,
                CellShape::Vectors(vectors) => Lattice::from_vectors(vectors)?,
            };
            let crystal = hypercell_crystal::Crystal::from_lattice(lattice, centring.parse()?)?;
            Ok(Self(if keep_cell { with_given_cell(&crystal)? } else { crystal }))
        })
    }

    #[staticmethod]
    fn from_file(
        py: Python<'_>,
        path: PathBuf,
        block: Option<String>,
        species: Vec<String>,
        max_atoms: u64,
        symmetry: SymmetryParts,
    ) -> PyResult<Self> {
        let options = block
            .iter()
            .fold(ReadOptions::new().species(species).max_atoms(max_atoms), |options, name| {
                options.block(name)
            });
        let mut doubts = Vec::new();
        let read = |_| read_structure(&path, &options, |doubt| doubts.push(doubt.to_owned()));
        let structure = at_length(py, Options::new(), read)?;
        warn(py, doubts)?;
        Self::analyse(py, symmetry, || Ok(structure))
    }

    /// The structure as it was given, as `from_atoms` takes it.
    fn parts(&self) -> StructureParts {
        let given = self.0.structure();
        let species = given.species().iter().map(|species| species.occupants.clone()).collect();
        let (kinds, positions) =
            given.sites().iter().map(|site| (site.species, site.position)).unzip();
        (given.lattice().vectors(), species, kinds, positions)
    }

    #[staticmethod]
    fn from_atoms(
        py: Python<'_>,
        parts: StructureParts,
        symmetry: SymmetryParts,
    ) -> PyResult<Self> {
        Self::analyse(py, symmetry, || structure(parts))
    }

    /// `more` is the vacuum, the largest tilt, the shift and the most atoms.
    fn surface(
        &self,
        py: Python<'_>,
        plane: Plane,
        layers: Count,
        repeat: Option<Vector>,
        more: (Option<f64>, Option<f64>, f64, Count),
    ) -> PyResult<Answer> {
        let (vacuum, max_tilt, shift, max_atoms) = more;
        let repeat = match repeat.as_ref().map(|copies| &copies.0[..]) {
            None => [1, 1],
            Some([a, b]) => [Count::new(a)?.0, Count::new(b)?.0],
            Some(_) => {
                return Err(HypercellError::new_err("repeat needs two numbers, for a and for b"));
            }
        };
        let options = SurfaceOptions::new()
            .layers(layers.0)
            .repeat(repeat)
            .shift(shift)
            .max_atoms(max_atoms.0);
        let options = max_tilt.into_iter().fold(
            vacuum.into_iter().fold(options, SurfaceOptions::vacuum),
            SurfaceOptions::max_tilt,
        );
        let work = || Ok(Box::new(SurfaceAnswer(self.0.surface(&plane.0, &options)?)));
        let answer = if max_tilt.is_some() {
            at_length(py, Options::new(), |_| work())
        } else {
            briefly(work)
        }?;
        Ok(Answer { content: Content::Surface(answer), max_entries: u64::MAX })
    }

    /// `bounds` is the largest index, the highest layer and the most modes.
    fn twins(
        &self,
        py: Python<'_>,
        plane: Option<Plane>,
        bounds: (Count, Count, Count),
        max_shear: Option<f64>,
    ) -> PyResult<Answer> {
        let options =
            TwinOptions::new().max_index(bounds.0.0).max_layer(bounds.1.0).max_modes(bounds.2.0);
        let options = max_shear.into_iter().fold(options, TwinOptions::max_shear);
        let scan = |watched| {
            Ok(self.0.twins(plane.map(|plane| plane.0).as_ref(), &options.watched_by(watched))?)
        };
        Ok(Answer::new(TwinsAnswer(at_length(py, Options::new(), scan)?), u64::MAX))
    }
}

#[pyfunction]
pub fn write_structure(py: Python<'_>, path: PathBuf, parts: StructureParts) -> PyResult<()> {
    at_length(py, Options::new(), |_| write_file(&structure(parts)?, &path)?.commit())
}
