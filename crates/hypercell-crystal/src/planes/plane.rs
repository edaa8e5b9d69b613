//! The reduced cell on one plane, and the nodes of its layers.
//!
//! Nodes are exact integers and every step is unimodular; doubles only choose the steps.

use crate::bulk::crystal::{Node, Primitive, to_words};
use crate::bulk::lattice::Vector;
use crate::error::Result;
use nalgebra::Matrix3;

/// Squared lengths that differ by less than this share count as tied.
const TIE: f64 = 1e-9;

/// The rounding error of a product of two lengths, as a share of it.
const ROUNDING: f64 = 1e-14;

pub(crate) struct Plane<'a> {
    crystal: &'a Primitive,
    /// The indices in the primitive basis, with gcd 1.
    pub normal: Node,
    pub a: Node,
    pub b: Node,
    /// The node of the first layer nearest the normal.
    pub c: Node,
    pub spacing: f64,
    /// Takes Cartesian vectors to the frame with `a` along x and the normal along z.
    pub rotation: Matrix3<f64>,
    /// Takes primitive coordinates to that frame.
    to_frame: Matrix3<f64>,
}

fn real(node: &Node) -> Vector {
    node.map(|x| x as f64)
}

impl<'a> Plane<'a> {
    pub fn new(crystal: &'a Primitive, normal: Node) -> Result<Self> {
        let [c, a, b] =
            hypercell::cell3(to_words(&normal)?)?.map(|row| Node::from(row.map(i128::from)));
        let (a, b) = shortest_pair(crystal, a, b);
        let reciprocal = crystal.lattice.inverse().transpose() * real(&normal);
        let (x, z) = ((crystal.lattice.columns * real(&a)).normalize(), reciprocal.normalize());
        let rotation = Matrix3::from_columns(&[x, z.cross(&x), z]).transpose();
        let to_frame = rotation * crystal.lattice.columns;
        let mut plane =
            Self { crystal, normal, a, b, c, spacing: 1.0 / reciprocal.norm(), rotation, to_frame };
        plane.c = plane.nearest_in_layer(1);
        Ok(plane)
    }

    /// A node in the plane's frame. Its height comes from its layer, which is exact.
    pub fn place(&self, node: &Node) -> Vector {
        let mut place = self.to_frame * real(node);
        place.z = self.normal.dot(node) as f64 * self.spacing;
        place
    }

    /// A point in primitive coordinates, in the plane's frame.
    pub fn place_point(&self, point: &Vector) -> Vector {
        self.to_frame * point
    }

    /// The node of the same layer whose foot lies within half a step of the origin along `a` and
    /// across it.
    pub fn fold(&self, mut node: Node) -> Node {
        let (a, b) = (self.place(&self.a), self.place(&self.b));
        loop {
            let place = self.place(&node);
            let j = (place.y / b.y).round();
            let i = ((place.x - j * b.x) / a.x).round();
            node -= self.a * i as i128 + self.b * j as i128;
            // A long step was chosen from rounded coordinates, so it is followed by another.
            if i.abs().max(j.abs()) < 1e6 {
                return node;
            }
        }
    }

    /// The node of this layer nearest the normal; among tied ones, that with the greatest `[uvw]`.
    pub fn nearest_in_layer(&self, layer: i128) -> Node {
        let (a, b) = (self.place(&self.a), self.place(&self.b));
        let start = self.fold(self.c * layer);
        let foot = self.place(&start);
        let mut nearest: Option<(f64, Node)> = None;
        for j in [0, -1, 1] {
            for i in [0, -1, 1] {
                // The gain in squared distance, free of the long terms that would cancel.
                let step = (a * i as f64 + b * j as f64).xy();
                let excess = step.dot(&(step + 2.0 * foot.xy()));
                let node = start + self.a * i + self.b * j;
                let tie = TIE * a.x * a.x + ROUNDING * step.norm() * (b.y + foot.z);
                let wins = |(least, best): (f64, Node)| {
                    excess < least - tie
                        || (excess <= least + tie && self.key(&node) > self.key(&best))
                };
                if nearest.is_none_or(wins) {
                    nearest = Some((excess, node));
                }
            }
        }
        nearest.map_or(start, |(_, node)| node)
    }

    fn key(&self, node: &Node) -> [i128; 3] {
        self.crystal.in_given_cell(node).into()
    }

    /// The angle between a node and the normal, in radians.
    pub fn tilt(&self, node: &Node) -> f64 {
        let place = self.place(node);
        let offset = place.xy().norm();
        // An offset within rounding is none: the normal is a lattice row.
        if offset <= ROUNDING * place.z.abs() { 0.0 } else { offset.atan2(place.z) }
    }
}

/// Lagrange's reduction in the crystal's metric, keeping the pair's orientation.
///
/// Ties are settled apart from the loop, by the input's own indices, so that they cannot make it
/// cycle and rounding cannot change the answer: an angle of at least 90°, then the greatest `[uvw]`.
fn shortest_pair(crystal: &Primitive, mut a: Node, mut b: Node) -> (Node, Node) {
    let dot = |u: &Node, v: &Node| {
        (crystal.lattice.columns * real(u)).dot(&(crystal.lattice.columns * real(v)))
    };
    loop {
        let step = (dot(&a, &b) / dot(&a, &a)).round();
        b -= a * step as i128;
        if dot(&b, &b) < (1.0 - TIE) * dot(&a, &a) {
            (a, b) = (b, -a);
        } else if step.abs() < 1e6 {
            break;
        }
    }
    let (aa, ab, bb) = (dot(&a, &a), dot(&a, &b), dot(&b, &b));
    let tie = TIE * aa + ROUNDING * (aa * bb).sqrt();
    // Coefficients on (a, b) of the vectors as short as a, and of those no longer than b.
    let no_longer =
        |&(i, j): &(i128, i128)| j == 0 || (i * i) as f64 * aa + (2 * i * j) as f64 * ab <= tie;
    let steps = [(1, 0), (0, 1), (1, 1), (1, -1)]
        .into_iter()
        .flat_map(|(i, j)| [(i, j), (-i, -j)])
        .filter(no_longer);
    let firsts = steps.clone().filter(|&(_, j)| j == 0 || bb <= aa + tie);
    let pairs = firsts.flat_map(|u| {
        steps.clone().filter(move |v| u.0 * v.1 - u.1 * v.0 == 1).map(move |v| (u, v))
    });
    let preference = |(u, v): &(Node, Node)| {
        let uvw = |node| <[i128; 3]>::from(crystal.in_given_cell(node));
        (dot(u, v) <= tie, uvw(u), uvw(v))
    };
    pairs
        .map(|(u, v)| (a * u.0 + b * u.1, a * v.0 + b * v.1))
        .max_by_key(preference)
        .unwrap_or((a, b))
}
