//! SVG pictures. All text goes through the `svg` crate, which escapes it.

pub mod cell;
mod net;
pub mod twins;

use crate::failure::Result;
use crate::output::text::direction;
use hypercell_crystal::Surface;
use svg::node::element::{Circle, Line, Rectangle, Text};
use svg::{Document, Node};

const WIDTH: f64 = 640.0;
const HEIGHT: f64 = 480.0;

// Blue and orange stay apart in the common kinds of colour blindness.
const INK: &str = "#222222";
const BLUE: &str = "#1f66ad";
const ORANGE: &str = "#d9661f";
const FAINT: &str = "#dddddd";

type Point = [f64; 2];

struct Canvas(Document);

/// Two decimals are a hundredth of a pixel.
fn rounded(x: f64) -> f64 {
    (x * 100.0).round() / 100.0
}

impl Canvas {
    fn new(title: &str) -> Self {
        let document = (Document::new()
            .set("viewBox", (0, 0, WIDTH, HEIGHT))
            .set("width", WIDTH)
            .set("height", HEIGHT))
        .set("font-family", "Helvetica, Arial, sans-serif")
        .set("font-size", 13)
        .add(Rectangle::new().set("width", WIDTH).set("height", HEIGHT).set("fill", "white"));
        let mut canvas = Self(document);
        canvas.0.append(Self::label(title, [20.0, 28.0], "start", INK).set("font-size", 17));
        canvas
    }

    fn label(text: &str, [x, y]: Point, anchor: &str, colour: &str) -> Text {
        Text::new(text)
            .set("x", rounded(x))
            .set("y", rounded(y))
            .set("text-anchor", anchor)
            .set("fill", colour)
    }

    fn text(&mut self, text: &str, at: Point, anchor: &str, colour: &str) {
        self.0.append(Self::label(text, at, anchor, colour));
    }

    fn line(&mut self, from: Point, to: Point, colour: &str, width: f64) {
        let line = Line::new()
            .set("x1", rounded(from[0]))
            .set("y1", rounded(from[1]))
            .set("x2", rounded(to[0]))
            .set("y2", rounded(to[1]));
        self.0.append(
            line.set("stroke", colour).set("stroke-width", width).set("stroke-linecap", "round"),
        );
    }

    /// Blue dots are filled, and others are rings, so that they differ in print too.
    fn dot(&mut self, [x, y]: Point, colour: &str) {
        let circle = Circle::new()
            .set("cx", rounded(x))
            .set("cy", rounded(y))
            .set("stroke", colour)
            .set("stroke-width", 1.6);
        self.0.append(if colour == BLUE {
            circle.set("r", 3.5).set("fill", colour)
        } else {
            circle.set("r", 6).set("fill", "none")
        });
    }

    fn finish(self) -> String {
        format!("{}\n", self.0)
    }
}

pub fn surface(surface: &Surface) -> Result<String> {
    let [a, b, c] = surface.net()?;
    let [cell_a, cell_b, _] = surface.slab_lattice.vectors().map(|[x, y, _]| [x, y]);
    let (rotation, top) = (surface.rotation, surface.cartesian[2]);
    let foot = [0, 1].map(|i| (0..3).map(|j| rotation[i][j] * top[j]).sum());
    let length = |i: usize| surface.cartesian[i].iter().map(|x| x * x).sum::<f64>().sqrt();
    let axis = |i: usize| {
        format!(
            "{} = {}, {:.3} Å",
            ["a", "b", "c"][i],
            direction(&surface.uvw[i], surface.denominator),
            length(i)
        )
    };
    net::draw(&net::Net {
        title: format!("The cell on {}, seen along the normal", surface.miller),
        steps: [a, b],
        next_layer: Some(c),
        arrows: vec![("a", cell_a), ("b", cell_b), ("c", foot)],
        captions: vec![
            axis(0),
            axis(1),
            axis(2),
            format!(
                "layer spacing {:.4} Å, tilt of c {:.1}°",
                surface.layer_spacing, surface.tilt_deg
            ),
        ],
    })
}
