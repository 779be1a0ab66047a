//! How many of the exact networks have each edge.

use tbn_core::SignedEdge;

use super::{Figure, colour_of};
use crate::svg::{Label, PALE, Point, Svg};
use crate::text::{edge_name, percent, shorten, width};

const SHOWN: usize = 48;
const ROW: f64 = 19.0;
const BAR: f64 = 230.0;

/// The figure and its caption. `frequencies` are in falling order.
pub fn draw(genes: &[String], networks: usize, frequencies: &[(SignedEdge, f64)]) -> Figure {
    let name = |edge| shorten(&edge_name(genes, edge), 60);
    let shown = &frequencies[..frequencies.len().min(SHOWN)];
    let name_width =
        shown.iter().map(|&(edge, _)| width(&name(edge), 12.0)).fold(0.0, f64::max) + 18.0;
    let (rows, column_width) = (shown.len().div_ceil(2), name_width + BAR + 60.0);
    let mut svg = Svg::default();
    for (index, &(edge, share)) in shown.iter().enumerate() {
        let start = Point(
            name_width + column_width * (index / rows) as f64,
            14.0 + ROW * (index % rows) as f64,
        );
        svg.text(start - Point(7.0, 0.0), &name(edge), Label::new(12.0, "end"));
        svg.fill(start - Point(0.0, 6.5), Point(BAR, 13.0), PALE);
        svg.fill(start - Point(0.0, 6.5), Point(BAR * share, 13.0), colour_of(edge.2));
        svg.text(start + Point(BAR + 6.0, 0.0), &percent(share), Label::new(11.5, "start"));
    }
    let caption = format!(
        "The support of each edge, which is the share of the {networks} networks that have it (→ activates, ⊣ inhibits): \
         the {} most common of {}. A rare edge is one of several ways to fit the same targets.",
        shown.len(),
        frequencies.len(),
    );
    (svg.finish(Point(2.0 * column_width, 12.0 + ROW * rows as f64), "Edge frequencies"), caption)
}
