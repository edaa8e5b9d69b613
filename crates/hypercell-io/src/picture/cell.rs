//! The picture of a cell for N = 2 or 3.

use super::net::{self, Net};
use crate::failure::{Result, invalid};
use crate::gram::quotient;
use crate::output::text::joined;
use hypercell::{Cell, Int, Metric};

/// A longer label would run out of the picture.
const LONGEST_LABEL: usize = 44;

pub fn require_drawable(n: usize) -> Result<()> {
    if matches!(n, 2 | 3) {
        Ok(())
    } else {
        invalid(format!("only cells for N = 2 and 3 can be drawn, and here N = {n}"))
    }
}

fn label(vector: &[Int]) -> String {
    let text = joined(vector, ", ");
    if text.len() > LONGEST_LABEL {
        format!("({}…)", &text[..LONGEST_LABEL])
    } else {
        format!("({text})")
    }
}

pub fn draw(cell: &Cell, metric: Option<&Metric>) -> Result<String> {
    let n = cell.normal.len();
    require_drawable(n)?;
    let rows = [cell.kernel.to_dense(), vec![cell.bezout.clone()]].concat();
    let entry = |k: usize, l: usize| {
        metric.map_or_else(|| Int::from(u8::from(k == l)), |metric| metric.rows()[k][l].clone())
    };
    let dot = |i: usize, j: usize| {
        (0..n * n)
            .map(|at| &rows[i][at / n] * entry(at / n, at % n) * &rows[j][at % n])
            .sum::<Int>()
    };
    // In units of the first kernel vector, with the cancellations done in integers.
    let along = |i: usize| quotient(&dot(0, i), &dot(0, 0));
    let across =
        |i: usize| quotient(&(dot(0, 0) * dot(1, i) - dot(0, 1) * dot(0, i)), &dot(0, 0).pow(2));
    let (first, second) = ([1.0, 0.0], [along(1), across(1).sqrt()]);
    let names = if n == 2 { &["b2", "b1"][..] } else { &["b2", "b3", "b1"] };
    let next_layer = (n == 3).then(|| [along(2), across(2) / second[1]]);
    let mut captions: Vec<String> =
        names.iter().zip(&rows).map(|(name, row)| format!("{name} = {}", label(row))).collect();
    captions.rotate_right(1);
    net::draw(&Net {
        title: format!(
            "The cell on p = {}{}",
            label(&cell.normal),
            if n == 3 { ", seen along p" } else { "" }
        ),
        steps: [first, second],
        next_layer,
        arrows: names.iter().copied().zip([first, second].into_iter().chain(next_layer)).collect(),
        captions,
    })
}
