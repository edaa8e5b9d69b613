//! Symmetry operations such as `-x+y, 1/2+y, -z`, and magnetic ones such as `-x,-y,-z,-1`.

use super::syntax::Value;
use crate::Lattice;
use crate::bulk::lattice::Vector;
use crate::error::{Result, at_line, quoted};
use crate::formats::number;
use nalgebra::Matrix3;
use std::collections::HashMap;

/// A translation this close to a multiple of 1/24 is that multiple, rounded: 0.333 means ⅓.
const ROUNDED_TRANSLATION: f64 = 1e-3;

/// An operation may change the metric by this share, since measured parameters are not exact.
const METRIC_SLACK: f64 = 0.01;

/// Four times a space group's longest list. Only a supercell has more.
const LONGEST_GENERATED: usize = 768;

#[derive(Clone, Copy)]
pub(super) struct Operation {
    pub rotation: Matrix3<f64>,
    pub translation: Vector,
    /// For a magnetic operation: −1 if it reverses time, else 1.
    pub time: Option<f64>,
}

impl Operation {
    pub fn new(rotation: Matrix3<f64>, translation: Vector) -> Self {
        Self { rotation, translation, time: None }
    }

    pub fn identity() -> Self {
        Self::new(Matrix3::identity(), Vector::zeros())
    }

    pub fn apply(&self, position: &Vector) -> Vector {
        self.rotation * position + self.translation
    }

    /// A moment in the cell's axes. Ordinary operations say nothing of moments, and leave them.
    pub fn turn(&self, moment: &Vector) -> Vector {
        self.time
            .map_or(*moment, |time| self.rotation * moment * time * self.rotation.determinant())
    }

    /// `first`, then this.
    pub fn after(&self, first: &Self) -> Self {
        Self {
            rotation: self.rotation * first.rotation,
            translation: self.apply(&first.translation).map(|x| x.rem_euclid(1.0)),
            time: self.time.zip(first.time).map(|(a, b)| a * b),
        }
    }

    /// Three linear forms in x, y and z, with any coefficients.
    pub fn parse_affine(text: &str) -> Option<Self> {
        let text: String =
            text.to_lowercase().replace('\u{2212}', "-").split_whitespace().collect();
        let parts: [&str; 3] = text.split(',').collect::<Vec<_>>().try_into().ok()?;
        let mut operation = Self::new(Matrix3::zeros(), Vector::zeros());
        for (row, part) in parts.iter().enumerate() {
            let spaced = part.replace('+', " +").replace('-', " -");
            for term in spaced.split_whitespace() {
                let Some((factor, divisor)) = term.split_once(['x', 'y', 'z']) else {
                    operation.translation[row] += number(term)?;
                    continue;
                };
                let axis = "xyz".find(&term[factor.len()..=factor.len()])?;
                let factor = match factor.trim_end_matches('*') {
                    "" | "+" => 1.0,
                    "-" => -1.0,
                    factor => number(factor)?,
                };
                let divisor =
                    if divisor.is_empty() { 1.0 } else { number(divisor.strip_prefix('/')?)? };
                operation.rotation[(row, axis)] += factor / divisor;
            }
        }
        Some(operation)
    }

    /// With rounding undone and the translation inside the cell; `None` if it maps no lattice to
    /// itself.
    pub fn tidied(mut self) -> Option<Self> {
        let whole = self.rotation.map(f64::round);
        let is_whole = |(x, y): (&f64, &f64)| (x - y).abs() < 1e-9 && y.abs() < 128.0;
        if !self.rotation.iter().zip(&whole).all(is_whole) || whole.determinant().abs() != 1.0 {
            return None;
        }
        self.rotation = whole;
        self.translation.apply(|x| {
            let exact = (*x * 24.0).round() / 24.0;
            *x = if (*x - exact).abs() < ROUNDED_TRANSLATION { exact } else { *x }.rem_euclid(1.0);
        });
        Some(self)
    }

    fn parse_magnetic(text: &str) -> Option<Self> {
        let (spatial, time) = text.rsplit_once(',')?;
        let time = number(time.trim()).filter(|time| time.abs() == 1.0)?;
        Some(Self { time: Some(time), ..Self::parse_affine(spatial)? })
    }

    /// The group that these generate; `None` if it has no end.
    pub fn generate(generators: &[Self]) -> Option<Vec<Self>> {
        let (mut group, mut set) = (vec![Self::identity()], OperationSet::new(&[Self::identity()]));
        for next in 0..LONGEST_GENERATED {
            let Some(&known) = group.get(next) else { return Some(group) };
            for product in generators.iter().map(|generator| generator.after(&known)) {
                if !set.contains(&product) {
                    set.insert(&product);
                    group.push(product);
                }
            }
        }
        None
    }
}

/// The largest change that the operations make to the metric, as a share of it.
pub(super) fn misfit(operations: &[Operation], lattice: &Lattice) -> f64 {
    let gram = lattice.columns.tr_mul(&lattice.columns);
    let shares = |operation: &Operation| {
        let change = operation.rotation.tr_mul(&gram) * operation.rotation - gram;
        Matrix3::from_fn(|i, j| change[(i, j)].abs() / (gram[(i, i)] * gram[(j, j)]).sqrt()).max()
    };
    operations.iter().map(shares).fold(0.0, f64::max)
}

pub(super) fn fits(operations: &[Operation], lattice: &Lattice) -> bool {
    misfit(operations, lattice) <= METRIC_SLACK
}

#[derive(Default)]
struct OperationSet(HashMap<(Matrix3<i32>, bool), Vec<Vector>>);

impl OperationSet {
    fn new(operations: &[Operation]) -> Self {
        let mut set = Self::default();
        operations.iter().for_each(|operation| set.insert(operation));
        set
    }

    fn key(operation: &Operation) -> (Matrix3<i32>, bool) {
        (operation.rotation.map(|x| x as i32), operation.time == Some(-1.0))
    }

    fn insert(&mut self, operation: &Operation) {
        self.0.entry(Self::key(operation)).or_default().push(operation.translation);
    }

    fn contains(&self, operation: &Operation) -> bool {
        let same = |other: &Vector| {
            let gap = operation.translation - other;
            gap.iter().all(|x| (x - x.round()).abs() < 5.0 * ROUNDED_TRANSLATION)
        };
        self.0.get(&Self::key(operation)).is_some_and(|translations| translations.iter().any(same))
    }
}

pub(super) fn same_group(a: &[Operation], b: &[Operation]) -> bool {
    let within = |part: &[Operation], whole| {
        let whole = OperationSet::new(whole);
        part.iter().all(|operation| whole.contains(operation))
    };
    within(a, b) && within(b, a)
}

#[derive(Clone, Copy)]
pub(super) enum Notation {
    Ordinary,
    Magnetic,
}

/// Reads listed operations, which must fit the cell.
pub(super) fn read_list(
    values: &[Value<'_>],
    notation: Notation,
    lattice: &Lattice,
) -> Result<Vec<Operation>> {
    let read = |value: &Value<'_>| {
        let parsed = match notation {
            Notation::Ordinary => Operation::parse_affine(value.text),
            Notation::Magnetic => Operation::parse_magnetic(value.text),
        };
        let text = || quoted(value.text);
        match parsed.and_then(Operation::tidied) {
            None => at_line(value.line, format!("{} is no symmetry operation", text())),
            Some(operation) if fits(&[operation], lattice) => Ok(operation),
            Some(_) => at_line(
                value.line,
                format!("the operation {} does not fit the cell's lengths and angles", text()),
            ),
        }
    };
    values.iter().map(read).collect()
}

/// A list that was cut short would silently lose atoms. `line` is where it starts.
pub(super) fn require_group(operations: &[Operation], line: usize) -> Result<()> {
    /// Products tried at most. A list that was cut short lacks many, so a long one is sampled.
    const PRODUCTS: usize = LONGEST_GENERATED * LONGEST_GENERATED;
    let set = OperationSet::new(operations);
    let step = (operations.len().pow(2) / PRODUCTS).max(1);
    let is_closed = |a: &Operation| operations.iter().all(|b| set.contains(&a.after(b)));
    if operations.iter().rev().step_by(step).all(is_closed) {
        return Ok(());
    }
    at_line(
        line,
        "the symmetry operations are incomplete, since a product of two is not listed: list them all, or remove them and name the space group",
    )
}
