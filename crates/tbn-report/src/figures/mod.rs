//! One module for each kind of figure.

pub(crate) mod cells;
pub(crate) mod chances;
pub(crate) mod charts;
pub(crate) mod fates;
pub(crate) mod frequencies;
pub(crate) mod graph;
pub(crate) mod grid;
pub(crate) mod heatmap;
pub(crate) mod levels;
pub(crate) mod lineage;
pub(crate) mod responses;
mod trajectories;
pub(crate) mod transitions;

use tbn_core::{Network, Sign};

use crate::content::SignedEdge;
use crate::svg::{BLUE, VERMILION};
use crate::text::{shorten, width};

/// The most characters of a name in a figure.
const LABEL_CHARACTERS: usize = 24;

pub(crate) fn edge_name(network: &Network, (source, target, sign): SignedEdge) -> String {
    let arrow = match sign {
        Sign::Activates => "→",
        Sign::Inhibits => "⊣",
        Sign::Either => "–?",
    };
    format!(
        "{}\u{a0}{arrow}\u{a0}{}",
        label(&network.genes()[source]),
        label(&network.genes()[target])
    )
}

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

fn largest_weight(network: &Network) -> f64 {
    network.edges().map(|edge| edge.weight.to_f64().abs()).fold(f64::MIN_POSITIVE, f64::max)
}
