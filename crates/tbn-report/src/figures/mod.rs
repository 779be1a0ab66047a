//! One module for each kind of figure.

pub mod cells;
pub mod chances;
pub mod charts;
pub mod fates;
pub mod frequencies;
pub mod graph;
pub mod grid;
pub mod heatmap;
pub mod levels;
pub mod lineage;
pub mod responses;
mod trajectories;
pub mod transitions;

use tbn_core::{Attractors, Network, Sign};

use crate::svg::{BLUE, VERMILION};
use crate::text::{shorten, width};

/// The most characters of a name in a figure.
const LABEL_CHARACTERS: usize = 40;

/// A drawing as SVG, and its caption.
pub type Figure = (String, String);

fn colour_of(sign: Sign) -> &'static str {
    if sign == Sign::Inhibits { VERMILION } else { BLUE }
}

fn label(name: &str) -> String {
    shorten(name, LABEL_CHARACTERS)
}

/// The width of the widest of `names`, once shortened.
fn widest<'a>(names: impl IntoIterator<Item = &'a String>, size: f64) -> f64 {
    names.into_iter().map(|name| width(&label(name), size)).fold(0.0, f64::max)
}

/// A sentence for each of these (shown, all, what they are) of which a figure shows only the first.
fn cuts(counts: &[(usize, usize, &str)]) -> String {
    let cut = counts.iter().filter(|(shown, all, _)| shown < all);
    cut.map(|(shown, all, what)| format!(" These are the first {shown} of {all} {what}.")).collect()
}

/// What a basin is a share of, as in `all 128 states`.
pub fn starts(attractors: &Attractors) -> String {
    let kind = if attractors.exhaustive { "all" } else { "a sample of" };
    format!("{kind} {} states", attractors.starts)
}

fn largest_weight(network: &Network) -> f64 {
    network.edges().map(|edge| edge.weight.to_f64().abs()).fold(f64::MIN_POSITIVE, f64::max)
}
