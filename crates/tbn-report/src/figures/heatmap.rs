//! The weight matrix in colour.

use std::collections::BTreeMap;

use tbn_core::Network;

use super::{Figure, label, largest_weight, widest};
use crate::svg::{GREY, INK, Label, PALE, Point, Svg};
use crate::text::brief;

/// A larger matrix is drawn in blocks, each with the colour of its largest weight.
const MOST_CELLS: usize = 200;

/// Blue for a positive `strength` up to 1, vermilion for a negative one, and white for 0.
pub(super) fn tint(strength: f64) -> String {
    let full = if strength < 0.0 { [213.0, 94.0, 0.0] } else { [0.0, 114.0, 178.0] };
    let [red, green, blue] =
        full.map(|channel: f64| (255.0 + (channel - 255.0) * strength.abs()).round() as u8);
    format!("#{red:02x}{green:02x}{blue:02x}")
}

/// The colour of a `share` of the largest weight. The smallest weight is still tinted, so that an
/// edge never looks like none.
fn colour(share: f64) -> String {
    let strength = if share.abs() < 0.01 { 0.06 } else { 0.15 + 0.85 * share.abs().powf(0.7) };
    tint(strength.copysign(share))
}

/// The figure and its caption.
pub fn draw(network: &Network) -> Figure {
    let genes = network.genes();
    let block = genes.len().div_ceil(MOST_CELLS);
    let cells = genes.len().div_ceil(block);
    let cell = (880.0 / cells as f64).min(34.0);
    let (side, font) = (cell * cells as f64, (cell - 0.3).min(12.5));
    let has_names = block == 1 && font >= 5.5;
    let margin = 34.0 + if has_names { widest(genes, font) } else { 26.0 };
    let (corner, largest) = (Point(margin, margin), largest_weight(network));

    let mut svg = Svg::default();
    let stride = if cell >= 14.0 {
        1
    } else if has_names {
        5
    } else {
        20
    };
    let lines = (0..=cells).step_by(stride).map(|at| cell * at as f64);
    let lines = lines.map(|at| {
        format!("M{}h{side:.1}M{}v{side:.1}", corner + Point(0.0, at), corner + Point(at, 0.0))
    });
    svg.stroke(&lines.collect::<String>(), PALE, 1.0, "");
    let mut weights = BTreeMap::new();
    for edge in network.edges() {
        let shown = weights
            .entry((edge.source.index() / block, edge.target.index() / block))
            .or_insert(0.0_f64);
        let weight = edge.weight.to_f64();
        *shown = if weight.abs() > shown.abs() { weight } else { *shown };
    }
    for ((row, column), weight) in weights {
        let at = corner + Point(column as f64, row as f64) * cell;
        svg.fill(at, Point(cell, cell), &colour(weight / largest));
        let text = brief(weight);
        if cell >= 20.0 && crate::text::width(&text, 10.5) < cell && weight.abs() >= 0.005 {
            let ink = if weight.abs() > 0.7 * largest { "#fff" } else { INK };
            svg.text(at + Point(cell, cell) * 0.5, &text, Label::new(10.5, "middle").coloured(ink));
        }
    }
    svg.rect(
        corner,
        Point(side, side),
        &format!(r#"fill="none" stroke="{GREY}" stroke-width="0.8""#),
    );
    for at in (0..cells).step_by(if has_names { 1 } else { stride }) {
        let (name, font) = if has_names {
            (label(&genes[at]), font)
        } else {
            ((at * block + 1).to_string(), 11.0)
        };
        let middle = margin + cell * (at as f64 + 0.5);
        svg.text(Point(margin - 5.0, middle), &name, Label::new(font, "end"));
        svg.text(Point(middle, margin - 5.0), &name, Label::new(font, "start").upright());
    }
    let axis = Label::new(13.0, "middle").coloured(GREY);
    svg.text(Point(margin + side / 2.0, 12.0), "target", axis);
    svg.text(Point(12.0, margin + side / 2.0), "source", axis.upright());

    let key = corner + Point(side + 16.0, 0.0);
    for step in 0..20 {
        svg.fill(
            key + Point(0.0, 6.0 * f64::from(step)),
            Point(12.0, 6.3),
            &colour(1.0 - f64::from(step) / 9.5),
        );
    }
    let top = if network.edges().next().is_some() { largest } else { 1.0 };
    for (down, value) in [(3.0, top), (60.0, 0.0), (117.0, -top)] {
        svg.text(key + Point(17.0, down), &brief(value), Label::new(11.0, "start"));
    }
    let mut caption = "W: the effect of each row's gene on each column's. Blue activates, orange inhibits, and white is no edge.".to_string();
    if block > 1 {
        caption +=
            &format!(" Each square shows the largest weight among {block} by {block} genes.");
    }
    (
        svg.finish(
            Point(margin + side + 76.0, margin + side.max(124.0) + 8.0),
            "The weight matrix",
        ),
        caption,
    )
}
