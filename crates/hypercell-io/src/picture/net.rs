//! A plane's nodes, the next layer, and the cell.

use super::{BLUE, Canvas, HEIGHT, INK, ORANGE, Point, WIDTH, rounded};
use crate::failure::{Result, invalid};
use svg::Node;
use svg::node::element::Polygon;

/// The drawing's box: left, top, right, bottom.
const BOX: [f64; 4] = [20.0, 48.0, WIDTH - 20.0, HEIGHT - 92.0];

/// A cell more elongated than this is drawn with one direction scaled, and says so.
const LARGEST_ASPECT: f64 = 12.0;

/// Nodes closer than this many pixels are not drawn, which also bounds their number.
const LEAST_PITCH: f64 = 7.0;

pub struct Net {
    pub title: String,
    /// The steps between nodes; the first lies along x, and the second points up.
    pub steps: [Point; 2],
    /// The shift of the next layer. Without one the picture is a side view: the plane is the row
    /// through the origin, and the next layer the row above.
    pub next_layer: Option<Point>,
    /// The first two span the cell.
    pub arrows: Vec<(&'static str, Point)>,
    pub captions: Vec<String>,
}

pub fn draw(net: &Net) -> Result<String> {
    let ([a, b], (u, v)) = (net.steps, (net.arrows[0].1, net.arrows[1].1));
    let aspect = b[1] / a[0];
    if !aspect.is_normal() || !b[0].is_finite() {
        return invalid("the cell is too elongated to draw");
    }
    let stretch = if (1.0 / LARGEST_ASPECT..=LARGEST_ASPECT).contains(&aspect) {
        1.0
    } else {
        aspect.clamp(0.3, 2.0) / aspect
    };
    let corners = [[0.0; 2], u, [u[0] + v[0], u[1] + v[1]], v];
    let extent = |axis: usize| {
        let all =
            corners.iter().chain(net.arrows.iter().map(|arrow| &arrow.1)).map(|point| point[axis]);
        all.fold((0.0_f64, 0.0_f64), |(low, high), x| (low.min(x), high.max(x)))
    };
    let ((left, right), (bottom, top)) = (extent(0), extent(1));
    let scale = ((BOX[2] - BOX[0]) / (right - left + 1.6 * a[0])).min(
        (BOX[3] - BOX[1]) / ((top - bottom + (1.3 * b[1]).min(2.0 * a[0] / stretch)) * stretch),
    );
    let pixel = |[x, y]: Point| {
        [
            (BOX[0] + BOX[2]) / 2.0 + (x - (left + right) / 2.0) * scale,
            (BOX[1] + BOX[3]) / 2.0 - (y - (bottom + top) / 2.0) * scale * stretch,
        ]
    };

    let mut canvas = Canvas::new(&net.title);
    let outline: Vec<f64> = corners.into_iter().flat_map(pixel).map(rounded).collect();
    canvas.0.append(
        Polygon::new().set("points", outline).set("fill", "#e3eefa").set("stroke", "#9dbfe0"),
    );
    let pitch = [a[0] * scale, b[1] * scale * stretch];
    if pitch[0].min(pitch[1]) >= LEAST_PITCH {
        for (shift, colour) in
            [([0.0; 2], BLUE)].into_iter().chain(net.next_layer.map(|shift| (shift, ORANGE)))
        {
            let origin = pixel(shift);
            for j in ((origin[1] - BOX[3]) / pitch[1]).ceil() as i64
                ..=((origin[1] - BOX[1]) / pitch[1]).floor() as i64
            {
                let Some(colour) =
                    net.next_layer.map(|_| colour).or([BLUE, ORANGE].get(j as usize).copied())
                else {
                    continue;
                };
                let start = origin[0] + j as f64 * b[0] * scale;
                let columns = ((BOX[0] - start) / pitch[0]).ceil() as i64
                    ..=((BOX[2] - start) / pitch[0]).floor() as i64;
                columns.for_each(|i| {
                    canvas
                        .dot([start + i as f64 * pitch[0], origin[1] - j as f64 * pitch[1]], colour)
                });
            }
        }
    }
    for (i, &(name, tip)) in net.arrows.iter().enumerate() {
        let leaves_plane = i + 1 == net.arrows.len();
        arrow(
            &mut canvas,
            pixel([0.0; 2]),
            pixel(tip),
            name,
            if leaves_plane { ORANGE } else { INK },
        );
    }
    let note = (stretch != 1.0).then(|| match stretch {
        0.001..1.0 => format!("vertical scale × {stretch:.4}"),
        1.0..1000.0 => format!("vertical scale × {stretch:.1}"),
        _ => format!("vertical scale × {stretch:.1e}"),
    });
    for (caption, line) in net.captions.iter().zip(0..) {
        canvas.text(caption, [20.0, BOX[3] + 26.0 + 17.0 * f64::from(line)], "start", INK);
    }
    for (line, (name, colour)) in
        [("the plane's nodes", BLUE), ("the next layer", ORANGE)].into_iter().enumerate()
    {
        let y = BOX[3] + 26.0 + 17.0 * line as f64;
        canvas.dot([WIDTH - 150.0, y - 4.5], colour);
        canvas.text(name, [WIDTH - 138.0, y], "start", INK);
    }
    note.iter().for_each(|note| canvas.text(note, [WIDTH - 20.0, BOX[3] + 77.0], "end", INK));
    Ok(canvas.finish())
}

fn arrow(canvas: &mut Canvas, from: Point, to: Point, name: &str, colour: &str) {
    let (dx, dy) = (to[0] - from[0], to[1] - from[1]);
    // Seen end on, an arrow is only its label.
    let angle = if dx.hypot(dy) < 2.0 { 2.4 } else { dy.atan2(dx) };
    let beside = |turn: f64, distance: f64| {
        [to[0] + distance * (angle + turn).cos(), to[1] + distance * (angle + turn).sin()]
    };
    if dx.hypot(dy) >= 2.0 {
        [from, beside(2.75, 12.0), beside(-2.75, 12.0)]
            .into_iter()
            .for_each(|end| canvas.line(end, to, colour, 2.0));
    }
    let [x, y] = beside(0.5, 19.0);
    canvas.0.append(
        Canvas::label(name, [x, y + 5.0], "middle", colour)
            .set("font-size", 16)
            .set("font-weight", "bold"),
    );
}
