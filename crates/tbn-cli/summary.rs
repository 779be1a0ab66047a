//! Results in words, for the terminal.

use tbn_core::{Agreement, Attractor, Network, Sign, State, Targets};
use tbn_experiments::{Analysis, Cycles, Learned, Method, Score, Status, Summary};
use tbn_model::Ending;
use tbn_report::{percent, readable_rule};

use crate::terminal::table;

/// The most states, and the most genes or edges, that one list shows.
const LISTED_STATES: usize = 20;
const LISTED_GENES: usize = 40;
/// The most names on one line.
const LISTED_NAMES: usize = 12;

/// The first `most` of `items` joined by commas, and how many more there are.
fn some(items: impl Iterator<Item = String>, most: usize) -> String {
    let items: Vec<String> = items.collect();
    match items.len() {
        0 => "none".into(),
        all if all <= most => items.join(", "),
        all => format!("{} and {} more", items[..most].join(", "), all - most),
    }
}

fn genes_on(genes: &[String], state: &State) -> String {
    some(
        genes.iter().zip(state.values()).filter(|(_, on)| *on).map(|(gene, _)| gene.clone()),
        LISTED_NAMES,
    )
}

/// A titled table of at most `most` of `all` rows; nothing if there are none.
fn section(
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

fn states(analysis: &Analysis) -> String {
    let (found, genes) = (&analysis.attractors, analysis.network.genes());
    let basins: std::collections::HashMap<_, _> =
        found.fixed_points.iter().map(|p| (&p.states[0], p.basin)).collect();
    let row = |name: &str, state: &State| {
        let basin = basins
            .get(state)
            .map_or("–".into(), |&basin| format!("{basin} ({})", percent(found.share(basin))));
        let spelled = (genes.len() <= LISTED_GENES).then(|| state.to_string());
        [name.to_string()]
            .into_iter()
            .chain(spelled)
            .chain([basin, genes_on(genes, state)])
            .collect()
    };
    let of = if found.exhaustive {
        format!("all {}", found.starts)
    } else {
        format!("{} sampled", found.starts)
    };
    let title =
        |what: &str| format!("{what}, with basins among {of} states and the genes that are on:");
    let mut text = match &analysis.verdict {
        None => {
            let rows = (1..)
                .zip(&found.fixed_points)
                .map(|(number, point)| row(&format!("FP{number}"), &point.states[0]));
            section(&title("Fixed points"), rows, found.fixed_points.len(), LISTED_STATES)
        }
        Some((targets, verdict)) => {
            let target = |at: usize| row(&targets.names()[at], &targets.states()[at]);
            let held =
                (0..targets.states().len()).filter(|at| verdict.missing.binary_search(at).is_err());
            let spurious = verdict.spurious_states.iter().map(|state| row("spurious", state));
            section(
                &title("Targets that are fixed points"),
                held.map(target),
                verdict.matched,
                LISTED_STATES,
            ) + &section(
                "Missing targets:",
                verdict.missing.iter().map(|&at| target(at)),
                verdict.missing.len(),
                LISTED_STATES,
            ) + &section("Spurious states:", spurious, verdict.spurious as usize, LISTED_STATES)
        }
    };
    let cycle = |cycle: &Attractor| {
        let shown = if genes.len() <= LISTED_GENES { 4 } else { 1 };
        let basin = format!("{} ({})", cycle.basin, percent(found.share(cycle.basin)));
        vec![
            format!("length {}", cycle.states.len()),
            basin,
            some(cycle.states.iter().map(State::to_string), shown),
        ]
    };
    text += &section(
        "Limit cycles, with basins:",
        found.cycles.iter().map(cycle),
        found.cycles.len(),
        LISTED_STATES / 2,
    );
    text
}

fn rules(network: &Network) -> String {
    let inhibiting = network.edges().filter(|edge| edge.sign() == Sign::Inhibits).count();
    let edges = network.edges().count();
    let title = format!(
        "Edges: {edges} ({} activating, {inhibiting} inhibiting). Each gene turns on when:",
        edges - inhibiting
    );
    let rule = |(gene, name): (usize, &String)| vec![name.clone(), readable_rule(network, gene)];
    section(
        &title,
        network.genes().iter().enumerate().map(rule),
        network.genes().len(),
        LISTED_GENES,
    )
}

fn reference(genes: &[String], agreement: &Agreement) -> String {
    let row = |(kind, edges): (&str, &Vec<(usize, usize, Sign)>)| {
        let name = |&(source, target, sign): &(usize, usize, Sign)| {
            format!(
                "{} {} {}",
                genes[source],
                if sign == Sign::Inhibits { "-|" } else { "->" },
                genes[target]
            )
        };
        vec![kind.into(), edges.len().to_string(), some(edges.iter().map(name), LISTED_GENES)]
    };
    let rows = [
        ("agree", &agreement.agree),
        ("contradict", &agreement.contradict),
        ("new", &agreement.new),
    ]
    .map(row);
    let title =
        format!("Against the reference, of whose edges {} are unused:", agreement.unused.len());
    section(&title, rows.into_iter(), 3, 3)
}

/// The details of a network, ending with the verdict.
pub fn analysis(analysis: &Analysis) -> String {
    let agreement =
        analysis.agreement.as_ref().map(|agreement| reference(analysis.network.genes(), agreement));
    let details = states(analysis) + &rules(&analysis.network) + &agreement.unwrap_or_default();
    format!(
        "{}\n{}\n{}\n",
        details.trim_start(),
        analysis.verdict_sentence(),
        analysis.cycles_sentence()
    )
}

/// Why no exact network exists, if that is proven.
pub fn impossibility(learned: &Learned, targets: &Targets) -> Vec<String> {
    let conflict = |conflict: &tbn_core::Conflict| {
        let names: Vec<&str> =
            conflict.targets.iter().map(|&at| targets.names()[at].as_str()).collect();
        format!(
            "inside the wiring, no weights let the gene {} hold these targets together: {}. \
             Give it another regulator, change a sign to ?, or drop one of these targets.",
            targets.genes()[conflict.gene],
            names.join(", "),
        )
    };
    let forced = (!learned.forced_states.is_empty()).then(|| {
        let (inside, more) = match learned.config.wiring {
            Some(_) => (" inside the wiring", "edges to the wiring"),
            None => ("", "a gene that tells it from them"),
        };
        format!(
            "every threshold network{inside} that holds the targets also has {}: {}. \
             Add such a state to the targets, or add {more}.",
            if learned.forced_states.len() == 1 {
                "this fixed point"
            } else {
                "one of these fixed points"
            },
            some(learned.forced_states.iter().map(State::to_string), 4),
        )
    });
    learned.conflicts.iter().map(conflict).chain(forced).collect()
}

/// What a user should know of how the runs went, and what to try if they failed.
pub fn remarks(learned: &Learned) -> Vec<String> {
    let (config, mut remarks) = (&learned.config, Vec::new());
    let diverged = learned
        .runs
        .iter()
        .filter(|run| run.ending == Ending::Diverged)
        .map(|run| run.run.to_string());
    if diverged.clone().next().is_some() {
        let runs = some(diverged, LISTED_NAMES);
        remarks.push(format!("these runs diverged, and each kept its best network before that: {runs}; lower `learning_rate`"));
    }
    if learned.stopped {
        remarks.push("stopped early; the best network so far is saved, and the same seed may not give it again".into());
    }
    let is_paper = config.method == Some(Method::Paper);
    if is_paper && learned.runs.iter().any(|run| run.incomplete_searches > 0) {
        remarks.push("some searches during training were sampled or cut off; the verdict comes from a search of its own".into());
    }
    let verdict = learned.analysis.as_ref().and_then(|analysis| analysis.verdict.as_ref());
    let has_right_fixed_points = verdict.is_some_and(|(_, verdict)| verdict.is_exact());
    remarks.extend(match learned.status {
        Status::Exact | Status::Impossible => None,
        _ if has_right_fixed_points && config.cycles == Cycles::Forbid => {
            Some("`--cycles forbid` fails, since their absence is not proven; try more `--runs`, or `--cycles avoid`")
        }
        _ if learned.stopped => Some("no exact network yet; try a longer `--time-limit`"),
        _ if is_paper && config.paper.early_stop => Some("no exact network; try more `--runs`, or `--method margin`"),
        _ if is_paper => Some("no exact network; try `--early-stop`, more `--runs`, or `--method margin`"),
        Status::Unproven => Some("the proof did not finish; try more `--runs`, or a sparse `--wiring`"),
        Status::NotFound if config.wiring.is_some() => {
            Some("no exact network; try more `--runs`, more edges or `?` signs in the wiring, or adding the spurious states to the targets")
        }
        Status::NotFound => Some("no exact network; try more `--runs`, more `margin.epochs`, or adding the spurious states to the targets"),
    }.map(String::from));
    remarks
}

/// The summary of `learn`.
pub fn learned(learned: &Learned) -> String {
    let mut text = learned.analysis.as_ref().map(analysis).unwrap_or_default();
    if learned.runs.len() > 1 {
        let exact = learned.runs.iter().filter(|run| run.status == Status::Exact).count();
        text += &format!(
            "{exact} of {} runs are exact, with {} distinct networks. Run {} is the best.\n",
            learned.runs.len(),
            learned.exact_networks.len(),
            learned.best_run.unwrap_or(0),
        );
    }
    text + &format!("Status: {}, after {:.2} s.\n", learned.status.name(), learned.seconds)
}

/// The table of `compare` and `sweep`.
pub fn scores<'a>(
    heading: &str,
    groups: impl Iterator<Item = (String, &'a [Score])>,
    edge_cutoff: f64,
) -> String {
    let (labels, summaries): (Vec<_>, Vec<_>) =
        groups.map(|(label, runs)| (label, Summary::of(runs))).unzip();
    let mut rows = vec![[heading].into_iter().chain(Summary::HEADINGS).map(String::from).collect()];
    rows.extend(
        labels
            .into_iter()
            .zip(&summaries)
            .map(|(label, summary)| [label].into_iter().chain(summary.cells()).collect()),
    );
    format!("{}\n{}\n", table("", &rows), Summary::footnotes(&summaries, edge_cutoff).join("\n"))
}
