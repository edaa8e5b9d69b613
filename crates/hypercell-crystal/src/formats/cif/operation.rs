//! Symmetry operations such as `-x+y, 1/2+y, -z`.

use super::syntax::Value;
use crate::Lattice;
use crate::bulk::lattice::Vector;
use crate::error::{Result, at_line, quoted};
use crate::formats::number;
use nalgebra::Matrix3;

/// A translation this close to a multiple of 1/24 is that multiple, rounded: 0.333 means ⅓.
const ROUNDED_TRANSLATION: f64 = 1e-3;

/// An operation may change the metric by this share, since measured parameters are not exact.
const METRIC_SLACK: f64 = 0.01;

/// Lists up to this long, four times a space group's longest, are checked to be a group.
const LONGEST_CHECKED_LIST: usize = 768;

#[derive(Clone, Copy)]
pub(super) struct Operation {
    pub rotation: Matrix3<f64>,
    pub translation: Vector,
}

impl Operation {
    pub fn identity() -> Self {
        Self { rotation: Matrix3::identity(), translation: Vector::zeros() }
    }

    pub fn apply(&self, position: &Vector) -> Vector {
        self.rotation * position + self.translation
    }

    pub fn fits(&self, lattice: &Lattice) -> bool {
        let (before, after) = (lattice.columns, lattice.columns * self.rotation);
        let (gram, change) =
            (before.tr_mul(&before), after.tr_mul(&after) - before.tr_mul(&before));
        (0..9).all(|at| {
            change[at].abs()
                <= METRIC_SLACK * (gram[(at / 3, at / 3)] * gram[(at % 3, at % 3)]).sqrt()
        })
    }

    fn parse(text: &str) -> Option<Self> {
        let text: String =
            text.to_lowercase().replace('\u{2212}', "-").split_whitespace().collect();
        let parts: [&str; 3] = text.split(',').collect::<Vec<_>>().try_into().ok()?;
        let mut operation = Self { rotation: Matrix3::zeros(), translation: Vector::zeros() };
        for (row, part) in parts.iter().enumerate() {
            let spaced = part.replace('+', " +").replace('-', " -");
            for term in spaced.split_whitespace() {
                let Some(axis) = ['x', 'y', 'z'].iter().position(|&axis| term.ends_with(axis))
                else {
                    operation.translation[row] += number(term)?;
                    continue;
                };
                operation.rotation[(row, axis)] +=
                    match term[..term.len() - 1].trim_end_matches('*') {
                        "" | "+" => 1.0,
                        "-" => -1.0,
                        factor => f64::from(factor.parse::<i8>().ok()?),
                    };
            }
        }
        operation.translation.apply(|x| {
            let exact = (*x * 24.0).round() / 24.0;
            *x = if (*x - exact).abs() < ROUNDED_TRANSLATION { exact } else { *x }.rem_euclid(1.0);
        });
        (operation.rotation.determinant().abs() == 1.0).then_some(operation)
    }
}

/// Reads listed operations, which must fit the cell and form a group: a list that was cut short
/// would silently lose atoms.
pub(super) fn read_list(values: &[Value<'_>], lattice: &Lattice) -> Result<Vec<Operation>> {
    let read = |value: &Value<'_>| match Operation::parse(value.text) {
        None => at_line(value.line, format!("{} is no symmetry operation", quoted(value.text))),
        Some(operation) if operation.fits(lattice) => Ok(operation),
        Some(_) => at_line(
            value.line,
            format!(
                "the operation {} does not fit the cell's lengths and angles",
                quoted(value.text)
            ),
        ),
    };
    let operations = values.iter().map(read).collect::<Result<Vec<_>>>()?;
    if operations.len() > LONGEST_CHECKED_LIST {
        return Ok(operations);
    }
    let mut by_rotation: std::collections::HashMap<_, Vec<Vector>> =
        std::collections::HashMap::new();
    let key = |rotation: Matrix3<f64>| rotation.map(|x| x as i32);
    operations
        .iter()
        .for_each(|each| by_rotation.entry(key(each.rotation)).or_default().push(each.translation));
    for (a, value) in operations.iter().zip(values) {
        let product_is_listed = |b: &Operation| {
            let same = |other: &Vector| {
                (a.apply(&b.translation) - other)
                    .iter()
                    .all(|x| (x - x.round()).abs() < 5.0 * ROUNDED_TRANSLATION)
            };
            by_rotation
                .get(&key(a.rotation * b.rotation))
                .is_some_and(|translations| translations.iter().any(same))
        };
        if !operations.iter().all(product_is_listed) {
            return at_line(
                value.line,
                format!(
                    "the symmetry operations are incomplete: a product with {} is not listed",
                    quoted(value.text)
                ),
            );
        }
    }
    Ok(operations)
}
