//! The sentences, cells and sections that several documents have.

use serde::Serialize;
use serde_json::Value;
use tbn_core::{Gene, Mutant, Network, Problem, count, start_of};
use tbn_model::EpochRecord;
use tbn_report::figures::{charts, graph, heatmap};
use tbn_report::{Cell, Document, Table, edge_name, inequality, logic, row};

use crate::{Config, EdgeSupport};

/// What every answer of a fit says if that was cut short.
pub(super) const STOPPED_FIT: &str = "The fit was stopped before it had finished, so it may be worse than a whole one; repeat it with more time.";
/// What an answer says if `learn` gave a single network.
pub(super) const ONE_NETWORK: &str = "This rests on one network, and others that fit as well may answer otherwise; learn with the option `runs = 16` to look for them.";

/// The most genes or readouts that a terminal lists, and the most names in one cell or sentence.
pub(super) const LISTED_GENES: usize = 40;
pub(super) const LISTED_NAMES: usize = 12;
/// The most letters that are shown of a formula.
const SHOWN_LETTERS: usize = 200;
/// A longer history is thinned to about this many epochs.
const DRAWN_EPOCHS: usize = 1200;

/// A `share` of so many `networks`. Of one network it says nothing, and is blank.
pub(super) fn support<'a>(share: f64, networks: usize) -> Cell<'a> {
    (networks > 1).then_some(Cell::Share(share)).into()
}

pub(super) fn condition_name(mutant: &Mutant, genes: &[String]) -> String {
    if mutant.is_wild_type() { "the wild type".into() } else { mutant.spell(genes) }
}

/// The subject of a sentence on the condition of this `name`, which is the first of so many
/// `ranked` ones in some `scope`.
pub(super) fn leader(name: String, ranked: usize, scope: &str) -> String {
    match ranked {
        0 | 1 => name,
        _ => format!("{name} has the largest effect of {ranked} conditions{scope}. It"),
    }
}

/// A level with its interval, as in `0.61 (0.48 to 0.73)`.
pub(super) fn with_interval<'a>(level: f32, interval: Option<&[f32; 2]>) -> Cell<'a> {
    let interval = interval.map(|[low, high]| format!(" ({low:.2} to {high:.2})"));
    format!("{level:.2}{}", interval.unwrap_or_default()).into()
}

/// Each of these (number, noun) that there is any of, as in `3 rows, 1 path`.
pub(super) fn counted(parts: &[(usize, &str)]) -> String {
    let present = parts.iter().filter(|part| part.0 > 0);
    Vec::from_iter(present.map(|&(number, noun)| count(number, noun))).join(", ")
}

/// The facts on the wiring and the prior of `problem`.
pub(super) fn edge_facts(problem: &Problem) -> [(&'static str, Option<String>); 2] {
    [("wiring", problem.wiring()), ("prior", problem.prior())]
        .map(|(name, edges)| (name, edges.map(|it| count(it.edges().len(), "edge"))))
}

/// A fact on each formula of `config`. A weight whose key is `swept` has no one value.
pub(super) fn term_facts<'a>(
    config: &Config,
    swept: Option<&str>,
) -> impl Iterator<Item = (&'a str, Option<String>)> {
    config.terms.iter().map(move |(name, term)| {
        let formula = Vec::from_iter(term.formula.split_whitespace()).join(" ");
        let formula = start_of(&formula, SHOWN_LETTERS);
        let is_swept = swept == Some(&format!("terms.{name}.weight"));
        let weight = (term.weight != 1.0 && !is_swept)
            .then(|| format!(", with a weight of {}", term.weight));
        ("term", Some(format!("{name} = {formula}{}", weight.unwrap_or_default())))
    })
}

/// What to add to the remedy for divergence, if `config` has formulas.
pub(super) fn or_mend_terms(config: &Config) -> &'static str {
    if config.terms.is_empty() {
        ""
    } else {
        " or a term's weight, and see that each term is finite at any weights"
    }
}

/// The fields of `record` under these `keys`, which must be plain values.
pub(super) fn fields<'a>(record: &impl Serialize, keys: &[impl AsRef<str>]) -> Vec<Cell<'a>> {
    let json = serde_json::json!(record);
    let cell = |value: &Value| match value {
        Value::Null => Cell::Blank,
        Value::String(word) => word.clone().into(),
        number => Cell::number(number),
    };
    keys.iter().map(|key| cell(&json[key.as_ref()])).collect()
}

/// The graph of `network` with the `added` edges marked, and its weight matrix.
pub(super) fn drawings<'a>(
    doc: &mut Document<'a>,
    network: &'a Network,
    added: &[EdgeSupport],
    networks: usize,
) {
    let added =
        Vec::from_iter(added.iter().map(|it| (it.edge(), (networks > 1).then_some(it.support))));
    doc.figure("network", move || graph::draw(network, &added));
    doc.figure("weights", || heatmap::draw(network));
}

/// The edges that were added to a prior and dropped from it, with their support among `networks`.
pub(super) fn prior_changes<'a>(
    doc: &mut Document<'a>,
    genes: &'a [String],
    [added, dropped]: [&'a [EdgeSupport]; 2],
    networks: usize,
) {
    let sizes = match (added.len(), dropped.len()) {
        (0, 0) => "No edge was added to the prior, and none dropped from it.".into(),
        (added, dropped) => {
            format!("{} added to the prior, and {dropped} dropped from it.", count(added, "edge"))
        }
    };
    doc.section("Against the prior").text([sizes]);
    for (heading, edges) in [("added", added), ("dropped", dropped)] {
        let row = move |it: &EdgeSupport| {
            row![edge_name(genes, it.edge()), support(it.support, networks)]
        };
        let support = format!("support among {networks} networks");
        doc.table(Table::new([heading, &support], edges.iter().map(row)).listing(10, 200));
    }
}

/// Each gene's rule, with what `dispute` says that other networks have instead.
pub(super) fn rules<'a>(
    network: &'a Network,
    dispute: impl Fn(Gene) -> Option<String> + 'a,
) -> Table<'a> {
    let rule = move |gene: Gene| {
        let (name, sum) = (&network.genes()[gene], inequality(network, gene));
        match logic(network, gene) {
            Some(logic) => row![name, logic, dispute(gene), sum],
            None => row![name, sum, dispute(gene), Cell::Blank],
        }
    };
    let headings = ["gene", "turns on when", "but most networks", "as a rounded sum"];
    Table::new(headings, Gene::all(network.genes().len()).map(rule)).with_details(1)
}

/// The figures and the table of one run's `history`. Only a method that `searches` for spurious
/// states has counts of them.
pub(super) fn training<'a>(
    doc: &mut Document<'a>,
    term_names: &'a [String],
    history: &'a [EpochRecord],
    searches: bool,
) {
    let curve = move |name: &str, value: &dyn Fn(&EpochRecord) -> f64| {
        let drawn =
            history.iter().step_by(history.len().div_ceil(DRAWN_EPOCHS)).chain(history.last());
        (name.to_string(), drawn.map(|it| (it.epoch, value(it))).collect())
    };
    if history.len() > 1 {
        doc.figure("loss", move || {
            // The axis is logarithmic, so where a term is negative its negative is drawn.
            let terms = term_names.iter().enumerate().flat_map(|(at, name)| {
                let has = |sign: f32| history.iter().any(|it| sign * it.terms[at] > 0.0);
                let positive =
                    (has(1.0) || !has(-1.0)).then(|| curve(name, &|it| it.terms[at].into()));
                let negative =
                    has(-1.0).then(|| curve(&format!("−{name}"), &|it| (-it.terms[at]).into()));
                positive.into_iter().chain(negative)
            });
            let caption =
                "Each term of one run's loss, times its weight. A term is not drawn where it is 0.";
            (charts::loss(&Vec::from_iter(terms)), caption.into())
        });
    }
    if history.len() > 1 && searches {
        doc.figure("counts", move || {
            let matched = curve("matched", &|it| it.matched as f64);
            let spurious = curve("spurious", &|it| it.spurious as f64);
            let caption = "The targets that were fixed points, and the spurious states that the search listed.";
            (charts::counts(&[matched, spurious]), caption.into())
        });
    }
    let counted = if searches { 4 } else { 1 };
    let counts = ["epoch", "matched", "spurious", "search_complete"].into_iter().take(counted);
    let terms = term_names.iter().map(|name| format!("loss_{name}"));
    let row = move |it: &EpochRecord| {
        let losses = [it.terms.iter().sum::<f32>()].into_iter().chain(it.terms.iter().copied());
        let counts = row![it.epoch, it.matched, it.spurious, it.search_complete];
        counts.into_iter().take(counted).chain(losses.map(Cell::number)).collect()
    };
    let headings = counts.chain(["loss"]).map(String::from).chain(terms);
    doc.data("history.csv", Table::new(headings, history.iter().map(row)));
}
