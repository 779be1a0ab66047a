//! The lists of states, genes and edges that several summaries have.

use std::collections::HashMap;

use tbn_core::internal::first_of;
use tbn_core::{Sign, State, TrapSpace};
use tbn_experiments::EdgeSupport;
use tbn_report::percent;

use crate::cli::terminal::table;

/// The most states, and the most genes or edges, that one list shows.
pub(super) const LISTED_STATES: usize = 20;
pub(super) const LISTED_GENES: usize = 40;
/// The most genes whose values are spelled as 0 and 1 beside a name.
pub(super) const SPELLED_GENES: usize = 16;
/// The most states that are compared with the cell types, to name them.
pub(super) const NAMED_STATES: usize = 1000;
/// The most names on one line.
pub(super) const LISTED_NAMES: usize = 12;

/// The string of 0 and 1 of a `state` of this many `genes`, unless it is too long to read, or long
/// and no help beside a name.
pub(super) fn spelled(state: &impl ToString, genes: usize, has_name: bool) -> Option<String> {
    (genes <= if has_name { SPELLED_GENES } else { LISTED_GENES }).then(|| state.to_string())
}

/// A `share` of so many `networks`, unless there is only one, of which it says nothing.
pub(super) fn support(share: f64, networks: usize) -> Option<String> {
    (networks > 1).then(|| percent(share))
}

/// What a title says of that column, before the next.
pub(super) fn support_and(networks: usize) -> &'static str {
    if networks > 1 { "their support and " } else { "" }
}

/// A figure with two places, or a dash if it is not known.
pub(super) fn figure(figure: Option<f64>) -> String {
    figure.map_or("–".into(), |figure| format!("{figure:.2}"))
}

pub(super) fn genes_on(genes: &[String], state: &State) -> String {
    first_of(
        genes.iter().zip(state.values()).filter(|(_, on)| *on).map(|(gene, _)| gene),
        LISTED_NAMES,
    )
}

/// The cells of `space` if they are few, and the genes that are on or keep changing.
pub(super) fn trap_space(genes: &[String], space: &TrapSpace) -> Vec<String> {
    let with = |value| {
        genes
            .iter()
            .zip(space.pattern().values())
            .filter(move |cell| cell.1 == value)
            .map(|cell| cell.0)
    };
    let changing =
        with(None).next().map(|_| format!("; changing: {}", first_of(with(None), LISTED_NAMES)));
    let named = first_of(with(Some(true)), LISTED_NAMES) + &changing.unwrap_or_default();
    spelled(space, genes.len(), false).into_iter().chain([named]).collect()
}

/// The `items` in groups with one `key`, in the order of their first. One without a key is alone.
pub(super) fn grouped<T>(
    items: impl Iterator<Item = T>,
    key: impl Fn(&T) -> Option<String>,
) -> Vec<(Option<String>, Vec<T>)> {
    let (mut groups, mut places) = (Vec::new(), HashMap::new());
    for item in items {
        let key = key(&item);
        let at = key.clone().map_or(groups.len(), |key| *places.entry(key).or_insert(groups.len()));
        groups.extend((at == groups.len()).then(|| (key, Vec::new())));
        groups[at].1.push(item);
    }
    groups
}

/// A titled table of at most `most` of `all` rows; nothing if there are none.
pub(super) fn section(
    title: &str,
    rows: impl Iterator<Item = Vec<String>>,
    all: usize,
    most: usize,
) -> String {
    let more = if all > most { format!("  … and {} more\n", all - most) } else { String::new() };
    if all == 0 {
        more
    } else {
        format!("\n{title}\n{}{more}", table("  ", &rows.take(most).collect::<Vec<_>>()))
    }
}

pub(super) fn edge_name(source: &str, target: &str, sign: Sign) -> String {
    let arrow = match sign {
        Sign::Activates => "->",
        Sign::Inhibits => "-|",
        Sign::Either => "-?",
    };
    format!("{source} {arrow} {target}")
}

/// The edges that were added to a prior and dropped from it, with their support among `networks`.
pub(super) fn against_prior(
    [added, dropped]: [&[EdgeSupport]; 2],
    genes: &[String],
    networks: usize,
    most: usize,
) -> String {
    let list = |title: &str, edges: &[EdgeSupport]| {
        let row = |edge: &EdgeSupport| {
            let name = edge_name(&genes[edge.source], &genes[edge.target], edge.sign);
            [name].into_iter().chain(support(edge.support, networks)).collect()
        };
        let share = if networks > 1 {
            format!(", with their support among {networks} networks")
        } else {
            String::new()
        };
        section(
            &format!("{title}: {}{share}.", edges.len()),
            edges.iter().map(row),
            edges.len(),
            most,
        )
    };
    let added = match added.len() {
        0 => "\nNo edge had to be added to the prior.\n".into(),
        _ => list("Edges added to the prior", added),
    };
    added + &list("Edges of the prior that were dropped", dropped) + "\n"
}
