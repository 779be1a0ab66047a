//! One network: its states, its rules and its verdict.

use tbn_core::internal::first_of;
use tbn_core::{Agreement, Attractor, Judgement, Network, Problem, Sign, Spurious, State};
use tbn_experiments::Analysis;
use tbn_report::{percent, readable_rule};

use super::lists::{
    LISTED_GENES, LISTED_NAMES, LISTED_STATES, edge_name, genes_on, section, spelled, trap_space,
};

fn states(analysis: &Analysis) -> String {
    let (found, genes) = (&analysis.attractors, analysis.network.genes());
    let basins: std::collections::HashMap<_, _> =
        found.fixed_points.iter().map(|p| (&p.states[0], p.basin)).collect();
    let row = |name: &str, state: &State| {
        let basin = basins
            .get(state)
            .map_or("–".into(), |&basin| format!("{basin} ({})", percent(found.share(basin))));
        let spelled = spelled(state, genes.len(), analysis.judged.is_some());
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
    let whose = analysis.of_wild_type();
    let title = |what: &str| {
        format!("{what}{whose}, with basins among {of} states and the genes that are on:")
    };
    let mut text = match analysis.wild_type() {
        None => {
            let named = found.fixed_point_names().into_iter().zip(&found.fixed_points);
            let rows = named.map(|(name, point)| row(&name, &point.states[0]));
            section(&title("Fixed points"), rows, found.fixed_points.len(), LISTED_STATES)
        }
        Some(wild_type) => {
            let targets = |title: &str, is_fixed: bool| {
                let targets = wild_type.with_fixed(is_fixed);
                let rows = targets.clone().map(|target| row(target.name, target.state));
                section(title, rows, targets.count(), LISTED_STATES)
            };
            let are_allowed = analysis
                .judged
                .as_ref()
                .is_some_and(|(problem, _)| problem.spurious() == Spurious::Allow);
            let (heading, label) = match are_allowed {
                true => (format!("Other fixed points{whose}:"), "other"),
                false => (format!("Spurious states{whose}:"), "spurious"),
            };
            let others = wild_type.spurious_states.iter().map(|state| row(label, state));
            targets(&title("Targets that are fixed points"), true)
                + &targets(&format!("Missing targets{whose}:"), false)
                + &section(&heading, others, wild_type.spurious as usize, LISTED_STATES)
        }
    };
    let cycle = |cycle: &Attractor| {
        let first = &cycle.states[0];
        let changes =
            |&(at, _): &(usize, &String)| cycle.states.iter().any(|it| it.get(at) != first.get(at));
        let changing = genes.iter().enumerate().filter(changes).map(|gene| gene.1);
        let states = match spelled(first, genes.len(), true) {
            Some(_) => first_of(cycle.states.iter().map(State::to_string), 4),
            None => format!("changing: {}", first_of(changing, LISTED_NAMES)),
        };
        let basin = format!("{} ({})", cycle.basin, percent(found.share(cycle.basin)));
        vec![format!("length {}", cycle.states.len()), basin, states]
    };
    text += &section(
        &format!("Limit cycles{whose}, with basins:"),
        found.cycles.iter().map(cycle),
        found.cycles.len(),
        LISTED_STATES / 2,
    );
    text
}

/// The mutants' rows, and the faults that the wild type's states do not show.
fn beyond_the_wild_type(problem: &Problem, judgement: &Judgement) -> String {
    let (genes, rows) = (problem.genes(), problem.evidence().rows());
    let line = |at: usize, state: &State| {
        vec![rows[at].mutant.spell(genes), rows[at].name.clone(), genes_on(genes, state)]
    };
    let in_mutants =
        (0..rows.len()).filter(|&at| !rows[at].mutant.is_wild_type() && rows[at].is_wanted());
    let held: Vec<_> =
        in_mutants.filter_map(|at| Some(line(at, judgement.completed[at].as_ref()?))).collect();

    let name = |at: usize| {
        format!("{} {}", rows[at].mutant.spell(genes), rows[at].name).trim_start().to_string()
    };
    let unshown = judgement
        .missing
        .iter()
        .filter(|&&at| !rows[at].mutant.is_wild_type() || rows[at].pattern.unknown() > 0);
    let mut faults: Vec<[String; 2]> =
        unshown.map(|&at| ["missing row".into(), name(at)]).collect();
    faults.extend(judgement.not_absent.iter().map(|(at, state)| {
        ["not absent".into(), format!("{}: {}", name(*at), genes_on(genes, state))]
    }));
    let closed = judgement
        .conditions
        .iter()
        .filter(|f| !f.mutant.is_wild_type() && !f.are_allowed && f.spurious > 0);
    faults.extend(closed.map(|findings| {
        ["spurious".into(), format!("{} in {}", findings.spurious, findings.mutant.spell(genes))]
    }));
    faults.extend(
        judgement.broken_series.iter().map(|&at| {
            ["series not followed".into(), problem.evidence().series()[at].name.clone()]
        }),
    );
    let path = |&at: &usize| problem.evidence().paths()[at].spell(problem.evidence());
    faults.extend(judgement.broken_paths.iter().map(|at| ["broken path".into(), path(at)]));
    for (kind, edges) in [
        ("required but idle", &judgement.idle_edges),
        ("outside the wiring", &judgement.forbidden_edges),
    ] {
        faults.extend(edges.iter().map(|&(source, target)| {
            [kind.into(), format!("{} to {}", genes[source], genes[target])]
        }));
    }
    let counts = (held.len(), faults.len());
    section(
        "Fixed points of the mutants, with the genes that are on:",
        held.into_iter(),
        counts.0,
        LISTED_STATES,
    ) + &section("Other faults:", faults.into_iter().map(Vec::from), counts.1, LISTED_STATES)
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
            edge_name(&genes[source], &genes[target], sign)
        };
        vec![kind.into(), edges.len().to_string(), first_of(edges.iter().map(name), LISTED_GENES)]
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
    let evidence = analysis
        .judged
        .as_ref()
        .map(|(problem, judgement)| beyond_the_wild_type(problem, judgement));
    let spaces = analysis.trap_spaces.as_ref().map_or(&[][..], |(_, found)| &found.spaces);
    let rows = spaces.iter().map(|space| trap_space(analysis.network.genes(), space));
    let mutant = analysis.trap_spaces.as_ref().map(|it| &it.0).filter(|it| !it.is_wild_type());
    let whose = mutant.map(|it| format!(" of {}", it.spell(analysis.network.genes())));
    let details = states(analysis)
        + &section(
            &format!(
                "Minimal trap spaces{}, with the genes that are on:",
                whose.unwrap_or_default()
            ),
            rows,
            spaces.len(),
            LISTED_STATES,
        )
        + &evidence.unwrap_or_default()
        + &rules(analysis.effective_network())
        + &agreement.unwrap_or_default();
    let verdict = [analysis.verdict_sentence(), analysis.cycles_sentence()];
    let sentences = analysis.trap_spaces_sentence().into_iter().chain(verdict);
    let sentences: Vec<String> = sentences.chain(analysis.paths_sentence()).collect();
    format!("{}\n{}\n", details.trim_start(), sentences.join("\n"))
}
