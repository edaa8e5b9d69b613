//! A structure together with its true, primitive lattice.

use super::{neighbours, symmetry};
use crate::bulk::elements::UNKNOWN;
use crate::bulk::lattice::Vector;
use crate::defaults;
use crate::error::{Error, Result, invalid};
use crate::{Centring, Lattice, Miller, Site, Species, Structure};
use hypercell::Int;
use nalgebra::Matrix3;
use std::collections::{HashMap, HashSet};
use std::sync::Arc;

/// A lattice node, in the primitive basis or over the denominator in the given cell.
pub(crate) type Node = nalgebra::Vector3<i128>;

/// How a structure's primitive cell is found.
#[derive(Debug, Clone)]
pub struct SymmetryOptions {
    tolerance: f64,
    keep_cell: bool,
    max_atoms: u64,
}

impl Default for SymmetryOptions {
    fn default() -> Self {
        Self::new()
    }
}

impl SymmetryOptions {
    /// The defaults.
    pub fn new() -> Self {
        Self {
            tolerance: defaults::TOLERANCE,
            keep_cell: false,
            max_atoms: defaults::MAX_SYMMETRY_ATOMS,
        }
    }

    /// The distance within which atoms count as the same. Default: 0.005 Å.
    pub fn tolerance(self, tolerance: f64) -> Self {
        Self { tolerance, ..self }
    }

    /// Treats the given cell as primitive. Default: no.
    pub fn keep_cell(self, keep_cell: bool) -> Self {
        Self { keep_cell, ..self }
    }

    /// Refuses to search more atoms, since time and memory grow as their square. Default: 3000.
    pub fn max_atoms(self, max_atoms: u64) -> Self {
        Self { max_atoms, ..self }
    }

    pub(crate) fn search(&self, lattice: &Lattice, sites: &[Site]) -> Result<symmetry::Symmetry> {
        if sites.len() as u64 > self.max_atoms {
            return Err(Error::SymmetryTooLarge { count: sites.len(), limit: self.max_atoms });
        }
        symmetry::find(lattice, sites, self.tolerance)
    }
}

/// A crystal ready for questions about its planes. Its symmetry is found once, here, and cloning
/// is cheap.
#[derive(Debug, Clone)]
pub struct Crystal(pub(crate) Arc<Primitive>);

#[derive(Debug, Clone)]
pub(crate) struct Primitive {
    pub given: Structure,
    /// Columns: the primitive vectors in the given cell, times `denominator`.
    pub basis: Matrix3<i128>,
    pub denominator: i64,
    /// Reduced and right-handed.
    pub lattice: Lattice,
    /// The atoms of the primitive cell, in its coordinates, by species.
    pub sites: Vec<Site>,
    /// The index of each of these in the given structure.
    pub sources: Vec<usize>,
    pub options: SymmetryOptions,
    /// How far the end of an axis may lie from where a right angle would put it.
    pub lattice_tolerance: f64,
}

impl Crystal {
    /// A bare lattice, with one atom of the unknown element `X` on each node.
    pub fn from_lattice(lattice: Lattice, centring: Centring) -> Result<Self> {
        if centring == Centring::R && !lattice.is_hexagonal() {
            return invalid(
                "R centring needs hexagonal axes (a = b, γ = 120); on rhombohedral axes the cell is P",
            );
        }
        let (nodes, denominator) = centring.nodes();
        let site = |node: &[i64; 3]| Site::new(node.map(|x| x as f64 / denominator as f64), 0);
        let sites = [[0; 3]].iter().chain(nodes).map(site).collect();
        let given = Structure::new(lattice, vec![Species::element(UNKNOWN)], sites)?;
        // Parameters are typed to a few digits, in any unit.
        let options = SymmetryOptions::new().tolerance(1e-5 * lattice.volume().cbrt());
        let mut crystal = Self::new(given, nodes, denominator, vec![0], options)?;
        Arc::make_mut(&mut crystal.0).lattice_tolerance = 3e-4 * lattice.volume().cbrt();
        Ok(crystal)
    }

    /// A structure, whose lattice is that of its pure translations.
    pub fn from_structure(structure: Structure, options: &SymmetryOptions) -> Result<Self> {
        if !(options.tolerance > 0.0 && options.tolerance <= 1.0) {
            return invalid(format!(
                "the tolerance is {}, but it must be above 0 and at most 1 Å",
                options.tolerance
            ));
        }
        let mut sources: Vec<usize> = (0..structure.sites.len()).collect();
        if options.keep_cell {
            return Self::new(structure, &[], 1, sources, options.clone());
        }
        neighbours::refuse_overlaps(&structure)?;
        let symmetry = options.search(&structure.lattice, &structure.sites)?;
        // The translations form a group, so its order is a common denominator.
        let order = symmetry.translations.len();
        let nodes: Vec<[i64; 3]> = symmetry
            .translations
            .iter()
            .map(|t| t.map(|x| (x * order as f64).round() as i64).into())
            .collect();
        let mut seen = HashSet::new();
        sources.retain(|&i| seen.insert(symmetry.primitive_sites[i]));
        Self::new(structure, &nodes, order as i64, sources, options.clone())
    }

    fn new(
        given: Structure,
        nodes: &[[i64; 3]],
        order: i64,
        mut sources: Vec<usize>,
        options: SymmetryOptions,
    ) -> Result<Self> {
        let mut basis = Matrix3::from_diagonal_element(i128::from(order));
        for node in nodes {
            let rows = basis
                .column_iter()
                .map(|column| [column[0], column[1], column[2]])
                .chain([node.map(i128::from)]);
            basis = to_columns(&hypercell::reduce(rows)?.basis)?;
        }
        let cartesian = |basis: &Matrix3<i128>| given.lattice.columns * basis.map(|x| x as f64);
        basis *= reducing_transform(&cartesian(&basis))?;
        if cartesian(&basis).determinant() < 0.0 {
            basis = -basis;
        }
        let common = basis.iter().fold(i128::from(order), |common, &x| gcd(common, x));
        let (basis, denominator) = (basis / common, order / common as i64);
        let lattice = Lattice { columns: cartesian(&basis) / denominator as f64 };
        let cells = given.lattice.volume() / lattice.volume();
        if (cells * sources.len() as f64 - given.sites.len() as f64).abs() > 0.25 {
            return invalid(
                "the translations found do not form a lattice: change the tolerance, or keep the cell as given",
            );
        }
        let to_primitive = lattice.inverse() * given.lattice.columns;
        // Sites that differ only in their moments stay beside their element.
        let mut first_of_element = HashMap::new();
        let ranks: Vec<usize> = (given.species.iter().enumerate())
            .map(|(i, species)| {
                let first =
                    *first_of_element.entry(species.occupants.first().map(|x| &x.0)).or_insert(i);
                if species.is_variety { first } else { i }
            })
            .collect();
        sources.sort_by_key(|&i| (ranks[given.sites[i].species], given.sites[i].species));
        let site = |&i: &usize| {
            Site::new(
                (to_primitive * Vector::from(given.sites[i].position)).into(),
                given.sites[i].species,
            )
        };
        let sites = sources.iter().map(site).collect();
        Ok(Self(Arc::new(Primitive {
            given,
            basis,
            denominator,
            lattice,
            sites,
            sources,
            lattice_tolerance: options.tolerance,
            options,
        })))
    }

    /// The structure as it was given.
    pub fn structure(&self) -> &Structure {
        &self.0.given
    }
}

impl Primitive {
    /// The plane's indices in the primitive basis, with gcd 1.
    pub fn normal(&self, miller: &Miller) -> Result<Node> {
        if miller.has_four && !self.given.lattice.is_hexagonal() {
            return invalid(format!(
                "{miller} has four indices, which need hexagonal axes (a = b, γ = 120)"
            ));
        }
        if miller.is_direction {
            self.require_normal(miller)?;
        }
        Ok(lowest_terms(self.basis.transpose() * Node::from(miller.hkl().map(i128::from))))
    }

    fn require_normal(&self, miller: &Miller) -> Result<()> {
        /// As for hexagonal axes, this many degrees are rounding in the cell.
        const SLACK: f64 = 0.1;
        let [u, v, t, w] = miller.hkil().map(|x| x as f64);
        let indices = Vector::new(u, v, w);
        let row = if miller.has_four { Vector::new(u - t, v - t, w) } else { indices };
        let lattice = &self.given.lattice;
        let angle = (lattice.columns * row).angle(&lattice.inverse().tr_mul(&indices)).to_degrees();
        if angle <= SLACK {
            return Ok(());
        }
        invalid(format!(
            "square brackets mean a direction, and this one is {angle:.1}° from the normal of the plane {miller}: write {miller} if you mean that plane"
        ))
    }

    /// The same crystal on a lattice that has exactly the symmetry which this one has within the
    /// tolerance. Its lengths serve to tell which rows are at right angles, and nothing else.
    pub fn idealized(&self) -> Option<Self> {
        let found =
            symmetry::find(&self.lattice, &[Site::new([0.0; 3], 0)], self.lattice_tolerance)
                .ok()?;
        let lattice =
            symmetry::symmetrized(&self.lattice, found.rotations.iter().map(|each| each.cast()))?;
        Some(Self { lattice, ..self.clone() })
    }

    /// A node in the given cell, times the denominator.
    pub fn in_given_cell(&self, node: &Node) -> Node {
        self.basis * node
    }
}

pub(crate) fn gcd(a: i128, b: i128) -> i128 {
    if b == 0 { a.abs() } else { gcd(b, a % b) }
}

pub(crate) fn lowest_terms(node: Node) -> Node {
    node / node.iter().fold(0, |common, &x| gcd(common, x)).max(1)
}

/// Leaves room for the sums and triples of the four-index form.
pub(crate) fn to_words(node: &Node) -> Result<[i64; 3]> {
    match node.iter().all(|&x| x.abs() < 1 << 61) {
        true => Ok(node.map(|x| x as i64).into()),
        false => invalid("an index of the result is past 2^61"),
    }
}

fn to_columns(rows: &hypercell::Rows) -> Result<Matrix3<i128>> {
    let entries: Option<Vec<i64>> =
        rows.to_dense().iter().flatten().map(|x| x.try_into().ok()).collect();
    match entries {
        Some(entries) if entries.len() == 9 => {
            Ok(Matrix3::from_iterator(entries.into_iter().map(i128::from)))
        }
        _ => invalid("the cell is too close to flat"),
    }
}

/// The integer matrix that, from the right, makes three real columns LLL-reduced.
pub(crate) fn reducing_transform(columns: &Matrix3<f64>) -> Result<Matrix3<i128>> {
    // The shortest column keeps all the bits of a double.
    let scale = 2_f64.powi(53)
        / columns.column_iter().map(|column| column.norm()).fold(f64::INFINITY, f64::min);
    let integer = |x: &f64| Int::try_from((x * scale).round()).unwrap_or_default();
    let rows = columns.as_slice().chunks(3).map(|column| column.iter().map(integer));
    to_columns(&hypercell::reduce(rows)?.transform)
}
