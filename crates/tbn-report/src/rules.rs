//! A gene's rule in words.

use tbn_core::{Gene, Literal, Network, Tie};

use crate::text::{brief, brief_decimal};

/// A logical formula with more literals than this is harder to read than the sum.
const READABLE_LITERALS: usize = 16;
/// A sum shows this many terms at most.
const SHOWN_INPUTS: usize = 30;

/// The rule with `and`, `or` and `not`, if it is short.
pub fn logic(network: &Network, gene: Gene) -> Option<String> {
    let terms = network.minimal_disjunction(gene, READABLE_LITERALS)?;
    let literal =
        |l: &Literal| format!("{}{}", if l.on { "" } else { "not " }, network.genes()[l.gene]);
    let term =
        |term: &Vec<Literal>| match term.iter().map(literal).collect::<Vec<_>>().join(" and ") {
            _ if term.is_empty() => "always".to_string(),
            joined if term.len() > 1 && terms.len() > 1 => format!("({joined})"),
            joined => joined,
        };
    Some(if terms.is_empty() {
        "never".into()
    } else {
        terms.iter().map(term).collect::<Vec<_>>().join(" or ")
    })
}

/// The weighted sum against the threshold, with rounded numbers.
pub fn inequality(network: &Network, gene: Gene) -> String {
    let mut sum = String::new();
    for edge in network.edges_into(gene).take(SHOWN_INPUTS) {
        sum += match (sum.is_empty(), edge.weight.is_negative()) {
            (true, false) => "",
            (true, true) => "−",
            (false, false) => " + ",
            (false, true) => " − ",
        };
        match brief(edge.weight.to_f64().abs()).as_str() {
            "1" => {}
            size => sum += &format!("{size}·"),
        }
        sum += &network.genes()[edge.source];
    }
    match network.edges_into(gene).len() {
        0 => sum += "0",
        1..=SHOWN_INPUTS => {}
        all => sum += &format!(" … ({} more)", all - SHOWN_INPUTS),
    }
    let threshold = brief_decimal(&network.thresholds()[gene]);
    match network.tie() {
        Tie::On => format!("{sum} ≥ {threshold}"),
        Tie::Off => format!("{sum} > {threshold}"),
        Tie::Keep => format!("{sum} > {threshold}, or equal and it is on"),
    }
}
