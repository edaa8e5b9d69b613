//! The lowest layer with a node within a given angle of the normal.
//!
//! Trying layer after layer would take time in proportion to the indices. Instead the cone's
//! height is doubled; at each height the lattice is reduced in the metric that makes the cone
//! round, after which few lattice rows cross it.

use super::plane::Plane;
use crate::bulk::crystal::{Node, Primitive, reducing_transform};
use crate::bulk::lattice::Vector;
use crate::error::Result;
use nalgebra::Matrix3;
use std::ops::RangeInclusive;

/// Angles are met to within this many radians, so that 0 asks for a lattice row, not for a
/// rounding error of zero.
const ANGLE_SLACK: f64 = 1e-10;

/// Layers tried one by one first. A wide cone, which reduction serves badly, ends here.
const DIRECT_LAYERS: i128 = 16;

/// Cells given to four or five digits miss a right angle by up to this many radians.
const ROUNDED_ANGLE: f64 = 3e-5;

/// From this angle in radians up, the cone is wider than any error of the cell.
const WIDE_ANGLE: f64 = 0.01;

/// The least of `layers` with a node within `angle` of the normal, or a number above them all.
/// Rounding in the cell must not hide a node that lies on the normal.
pub(crate) fn fewest_layers(
    crystal: &Primitive,
    normal: Node,
    angle: f64,
    layers: RangeInclusive<i128>,
) -> Result<i128> {
    let plane = Plane::new(crystal, normal)?;
    let first_within = |plane: &Plane<'_>, angle: f64, most: i128| -> Result<i128> {
        let mut layer = lowest_layer(plane, angle, most)?.max(*layers.start());
        // Every multiple of the lowest layer qualifies, so this ends.
        while layer <= most && !is_within(plane, &plane.nearest_in_layer(layer), angle) {
            layer += 1;
        }
        Ok(layer)
    };
    let mut fewest = first_within(&plane, angle, *layers.end())?;
    if angle >= WIDE_ANGLE || fewest == *layers.start() {
        return Ok(fewest);
    }
    if let Some(ideal) = crystal.idealized() {
        fewest = fewest.min(first_within(&Plane::new(&ideal, normal)?, angle, fewest)?);
    }
    // A ratio of axes, such as the ideal c/a, can make a right angle that no symmetry asks for.
    let near = first_within(&plane, angle.max(ROUNDED_ANGLE), fewest)?;
    let offset = plane.place(&plane.nearest_in_layer(near)).xy().norm();
    Ok(if offset <= crystal.lattice_tolerance { fewest.min(near) } else { fewest })
}

fn is_within(plane: &Plane<'_>, node: &Node, angle: f64) -> bool {
    plane.normal.dot(node) > 0 && plane.tilt(node) <= angle + ANGLE_SLACK
}

/// The layer, or some layer above `most` if none up to that has such a node.
fn lowest_layer(plane: &Plane<'_>, angle: f64, most: i128) -> Result<i128> {
    if let Some(layer) =
        (1..=DIRECT_LAYERS).find(|&layer| is_within(plane, &plane.nearest_in_layer(layer), angle))
    {
        return Ok(layer);
    }
    let slope = (angle + ANGLE_SLACK).tan();
    let mut basis = Matrix3::from_columns(&[plane.a, plane.b, plane.c]);
    let mut top = DIRECT_LAYERS;
    while top <= most {
        top *= 2;
        // In these coordinates the cone up to layer `top` is x² + y² ≤ z² ≤ 1.
        let height = top as f64 * plane.spacing;
        let round =
            |node: &Node| plane.place(node).component_div(&Vector::new(slope, slope, 1.0)) / height;
        let shape = |basis: &Matrix3<i128>| {
            Matrix3::from_columns(&[0, 1, 2].map(|i| round(&basis.column(i).into())))
        };
        basis *= reducing_transform(&shape(&basis))?;
        let duals = shape(&basis).try_inverse().unwrap_or_default();
        let [reach_b, reach_c] = [1, 2].map(|i| (1.5 * duals.row(i).norm()) as i128);
        let along: Node = basis.column(0).into();
        let starts = (-reach_c..=reach_c)
            .flat_map(|k| (-reach_b..=reach_b).map(move |j| basis * Node::new(0, j, k)));
        let nodes = starts.flat_map(|start| {
            crossings(&round(&start), &round(&along)).map(move |i| start + along * i)
        });
        let lowest = nodes
            .filter(|node| is_within(plane, node, angle))
            .map(|node| plane.normal.dot(&node))
            .min();
        if let Some(layer) = lowest.filter(|&layer| layer <= top) {
            return Ok(layer);
        }
    }
    Ok(top + 1)
}

/// The steps beside the places where the row `start + i · along` crosses the cone's surface. A
/// row's lowest node inside the cone is one of them.
fn crossings(start: &Vector, along: &Vector) -> impl Iterator<Item = i128> + use<> {
    let form = |u: &Vector, v: &Vector| u.x * v.x + u.y * v.y - u.z * v.z;
    let (a, b, c) = (form(along, along), form(start, along), form(start, start));
    let q = -(b + (b * b - a * c).max(0.0).sqrt().copysign(b));
    // A row through the apex has the double root 0; roots this far out are above the top.
    let roots = [q / a, c / q].into_iter().filter(|root| root.abs() < 1e15);
    roots.flat_map(|root| (-1..=2).map(move |shift| root.floor() as i128 + shift))
}
