//! Shear against twin index.

use super::{BLUE, Canvas, FAINT, HEIGHT, INK, Point, WIDTH};
use hypercell_crystal::TwinMode;
use std::collections::HashSet;
use svg::Node;

/// The plot's box: left, top, right, bottom.
const BOX: [f64; 4] = [70.0, 50.0, WIDTH - 20.0, HEIGHT - 56.0];

/// The room that a plane's label takes, in pixels.
const LABEL_SIZE: Point = [66.0, 12.0];

/// A round step that gives about five ticks up to `largest`.
fn tick_step(largest: f64) -> f64 {
    let power = 10_f64.powf((largest / 6.0).log10().floor());
    [1.0, 2.0, 5.0]
        .into_iter()
        .map(|factor| factor * power)
        .find(|step| largest / step <= 7.0)
        .unwrap_or(10.0 * power)
}

pub fn draw(modes: &[TwinMode]) -> String {
    let mut canvas = Canvas::new("Twin modes: shear against twin index");
    let last_index = modes.iter().map(|mode| mode.twin_index).max().unwrap_or(1) as f64;
    let last_shear = modes.last().map_or(1.0, |mode| mode.shear);
    let (index_step, shear_step) = (tick_step(last_index).max(1.0), tick_step(last_shear));
    let shear_ticks = (last_shear / shear_step).ceil();
    let pixel = |index: f64, shear: f64| {
        [
            BOX[0] + (index - 0.7) / (1.12 * last_index) * (BOX[2] - BOX[0]),
            BOX[3] - shear / (shear_ticks * shear_step) * (BOX[3] - BOX[1]),
        ]
    };
    let decimals = (-shear_step.log10().floor()).max(0.0) as usize;
    for shear in (0..=shear_ticks as u32).map(|tick| f64::from(tick) * shear_step) {
        let y = pixel(0.0, shear)[1];
        canvas.line([BOX[0], y], [BOX[2], y], if shear == 0.0 { INK } else { FAINT }, 1.0);
        canvas.text(&format!("{shear:.decimals$}"), [BOX[0] - 8.0, y + 4.0], "end", INK);
    }
    for index in (1..=(last_index / index_step) as u32).map(|tick| f64::from(tick) * index_step) {
        canvas.text(&index.to_string(), [pixel(index, 0.0)[0], BOX[3] + 19.0], "middle", INK);
    }
    canvas.text("twin index", [(BOX[0] + BOX[2]) / 2.0, HEIGHT - 14.0], "middle", INK);
    canvas.0.append(
        Canvas::label("shear", [-(BOX[1] + BOX[3]) / 2.0, 22.0], "middle", INK)
            .set("transform", "rotate(-90)"),
    );

    // Modes come by rising shear, so where labels would collide the lower shear keeps its own.
    let (mut drawn, mut labelled) = (HashSet::new(), Vec::<Point>::new());
    for mode in modes {
        let at = pixel(mode.twin_index as f64, mode.shear);
        if !drawn.insert(at.map(|x| (x / 2.0) as i32)) {
            continue;
        }
        canvas.dot(at, BLUE);
        if labelled.iter().all(|other| (0..2).any(|i| (other[i] - at[i]).abs() >= LABEL_SIZE[i])) {
            canvas.0.append(
                Canvas::label(&mode.miller.to_string(), [at[0] + 8.0, at[1] + 4.0], "start", INK)
                    .set("font-size", 11),
            );
            labelled.push(at);
        }
    }
    canvas.finish()
}
