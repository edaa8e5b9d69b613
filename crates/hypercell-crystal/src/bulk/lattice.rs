//! Cells and their centring.

use crate::error::{Error, Result, invalid, quoted};
use nalgebra::{Matrix3, Vector3};
use std::ops::RangeInclusive;
use std::str::FromStr;

pub(crate) type Vector = Vector3<f64>;

/// Wide enough for cells in metres or in picometres, and far from overflow when cubed.
const LENGTHS: RangeInclusive<f64> = 1e-12..=1e12;

/// A cell with less volume than this share of `abc` is flat to within rounding.
const LEAST_VOLUME_SHARE: f64 = 1e-7;

/// Beyond this ratio of lengths, doubles no longer hold the short axis beside the long one.
const LARGEST_ASPECT: f64 = 1e6;

/// Three vectors that span a cell.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Lattice {
    /// The vectors are the columns, so that this maps fractional to Cartesian coordinates.
    pub(crate) columns: Matrix3<f64>,
}

impl Lattice {
    /// From `[a, b, c, α, β, γ]`, with `a` along x and `b` in the xy plane.
    pub fn from_parameters(parameters: [f64; 6]) -> Result<Self> {
        let [a, b, c, alpha, beta, gamma] = parameters;
        for (name, length) in [("a", a), ("b", b), ("c", c)] {
            if !LENGTHS.contains(&length) {
                return invalid(format!(
                    "impossible cell: {name} is {length}, but a length must be positive, from 1e-12 to 1e12"
                ));
            }
        }
        for (name, angle) in [("α", alpha), ("β", beta), ("γ", gamma)] {
            if !(angle > 0.0 && angle < 180.0) {
                return invalid(format!(
                    "impossible cell: {name} is {angle}, but an angle must lie between 0 and 180 degrees"
                ));
            }
        }
        // As a sine, the cosine of 90° is exactly zero.
        let cos = |degrees: f64| (90.0 - degrees).to_radians().sin();
        let sin_gamma = gamma.to_radians().sin();
        let y = (cos(alpha) - cos(beta) * cos(gamma)) / sin_gamma;
        let z_squared = 1.0 - cos(beta).powi(2) - y * y;
        if z_squared < LEAST_VOLUME_SHARE.powi(2) {
            return invalid(format!(
                "impossible cell: the angles {alpha}, {beta} and {gamma} enclose no volume; each must be less than the other two together, and their sum less than 360"
            ));
        }
        Self::from_vectors([
            [a, 0.0, 0.0],
            [b * cos(gamma), b * sin_gamma, 0.0],
            [c * cos(beta), c * y, c * z_squared.sqrt()],
        ])
    }

    /// From Cartesian vectors, of either hand.
    pub fn from_vectors(vectors: [[f64; 3]; 3]) -> Result<Self> {
        let lattice = Self { columns: vectors.into() };
        let lengths = vectors.map(|v| Vector::from(v).norm());
        if let Some(i) = lengths.iter().position(|length| !LENGTHS.contains(length)) {
            return invalid(format!(
                "impossible cell: vector {} has the length {}",
                i + 1,
                lengths[i]
            ));
        }
        if lattice.volume() < LEAST_VOLUME_SHARE * lengths.iter().product::<f64>() {
            return invalid("impossible cell: its three vectors lie in one plane");
        }
        if Vector::from(lengths).max() > LARGEST_ASPECT * Vector::from(lengths).min() {
            return invalid("impossible cell: one edge is over a million times as long as another");
        }
        Ok(lattice)
    }

    /// The Cartesian vectors.
    pub fn vectors(&self) -> [[f64; 3]; 3] {
        self.columns.into()
    }

    /// `[a, b, c, α, β, γ]`
    pub fn parameters(&self) -> [f64; 6] {
        let [a, b, c] = self.vectors().map(Vector::from);
        let angle = |u: Vector, v: Vector| u.cross(&v).norm().atan2(u.dot(&v)).to_degrees();
        [a.norm(), b.norm(), c.norm(), angle(b, c), angle(a, c), angle(a, b)]
    }

    /// The volume, positive.
    pub fn volume(&self) -> f64 {
        self.columns.determinant().abs()
    }

    /// Whether these are hexagonal axes, on which four indices have a meaning.
    pub fn is_hexagonal(&self) -> bool {
        let [a, b, _, alpha, beta, gamma] = self.parameters();
        (a - b).abs() < 1e-3 * a
            && [alpha - 90.0, beta - 90.0, gamma - 120.0].iter().all(|x| x.abs() < 0.1)
    }

    /// Maps Cartesian to fractional coordinates; its rows are the reciprocal vectors.
    pub(crate) fn inverse(&self) -> Matrix3<f64> {
        // Every lattice here has a volume.
        self.columns.try_inverse().unwrap_or_default()
    }
}

/// The lattice nodes that a cell has besides its corners.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
#[non_exhaustive]
pub enum Centring {
    /// None.
    #[default]
    P,
    /// The centre of the `bc` face.
    A,
    /// The centre of the `ac` face.
    B,
    /// The centre of the `ab` face.
    C,
    /// The centre of the cell.
    I,
    /// The centres of all faces.
    F,
    /// Rhombohedral on hexagonal axes, obverse: (⅔, ⅓, ⅓) and (⅓, ⅔, ⅔).
    R,
}

impl Centring {
    /// The extra nodes, over a denominator.
    pub(crate) fn nodes(self) -> (&'static [[i64; 3]], i64) {
        match self {
            Self::P => (&[], 1),
            Self::A => (&[[0, 1, 1]], 2),
            Self::B => (&[[1, 0, 1]], 2),
            Self::C => (&[[1, 1, 0]], 2),
            Self::I => (&[[1, 1, 1]], 2),
            Self::F => (&[[0, 1, 1], [1, 0, 1], [1, 1, 0]], 2),
            Self::R => (&[[2, 1, 1], [1, 2, 2]], 3),
        }
    }
}

impl FromStr for Centring {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let all = [Self::P, Self::A, Self::B, Self::C, Self::I, Self::F, Self::R];
        let found = all
            .into_iter()
            .find(|centring| format!("{centring:?}").eq_ignore_ascii_case(text.trim()));
        found.map_or_else(
            || invalid(format!("{} is no centring: use P, A, B, C, I, F or R", quoted(text))),
            Ok,
        )
    }
}
