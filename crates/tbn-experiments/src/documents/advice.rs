//! How `learn` went, and what to try if it failed.

use tbn_core::{Obstacle, Outcome, Problem, Row, State, first_of};
use tbn_model::Ending;

use super::parts::{LISTED_NAMES, condition_name, or_mend_terms};
use crate::{Learned, Method, NoteKind};

/// A table with this many rows may be one of single cells.
const MANY_ROWS: usize = 200;
/// The corrections are too many beyond this many standard deviations of a Poisson count.
const EXCESS_DEVIATIONS: f64 = 3.0;

/// Blocked genes beyond this many are counted.
const EXPLAINED_GENES: usize = 5;

/// The most rows of an obstacle among which repeats are looked for.
const COMPARED_ROWS: usize = 200;

/// What closes a run of `learn`.
pub(crate) fn notes(learned: &Learned) -> impl Iterator<Item = (NoteKind, String)> {
    let reasons = impossibility(learned, learned.problem()).into_iter();
    let remarks = remarks(learned).into_iter().chain(advice(learned));
    let kind =
        if learned.outcome == Outcome::Impossible { NoteKind::Impossible } else { NoteKind::Note };
    let excess = excess_of_corrections(learned).map(|warning| (NoteKind::Warning, warning));
    let reasons = reasons.map(move |reason| (kind, reason));
    reasons.chain(excess).chain(remarks.map(|remark| (NoteKind::Note, remark)))
}

fn explain(obstacle: &Obstacle, problem: &Problem) -> String {
    let (genes, evidence) = (problem.genes(), problem.evidence());
    let row = |&at: &usize| match &evidence.rows()[at] {
        row if row.mutant.is_wild_type() => row.name.clone(),
        row => format!("{} [{}]", row.name, row.mutant.spell(genes)),
    };
    let step = |&(at, step): &(usize, usize)| {
        format!("step {step} to {} of series {}", step + 1, evidence.series()[at].name)
    };
    let paths = obstacle
        .paths
        .iter()
        .map(|&at| format!("the path {}", evidence.paths()[at].spell(evidence)));
    let edges = obstacle.required.iter().map(|&(source, target)| {
        format!("the required edge {} to {}", genes[source], genes[target])
    });
    let parts = first_of(
        paths
            .chain(obstacle.rows.iter().map(row))
            .chain(obstacle.steps.iter().map(step))
            .chain(edges),
        LISTED_NAMES,
    );
    let names = first_of(obstacle.genes.iter().map(|&gene| &genes[gene]), LISTED_NAMES);
    let whose = match obstacle.genes.len() {
        0 => "a network".into(),
        1 => format!("the gene {names}"),
        _ => format!("the genes {names}"),
    };
    let inside = if problem.wiring().is_some() { "inside the wiring, " } else { "" };
    if obstacle.forced_in.is_empty() {
        return format!(
            "{inside}no weights let {whose} fit these together, however unknown values are filled in: {parts}."
        );
    }
    let states = match obstacle.forced_states.len() {
        0 => String::new(),
        1 => format!(": {}", obstacle.forced_states[0]),
        _ => format!(
            ", one of: {}",
            first_of(obstacle.forced_states.iter().map(State::to_string), 4)
        ),
    };
    let cause = match (parts.as_str(), obstacle.genes.len()) {
        ("none", _) => "every network has".into(),
        (_, 0) => format!("every network that fits {parts} also has"),
        _ => format!("any weights that let {whose} fit {parts} also give"),
    };
    format!(
        "{inside}{cause} a spurious or absent fixed point in {}{states}.",
        first_of(obstacle.forced_in.iter().map(|it| condition_name(it, genes)), 4)
    )
}

/// Whether two wanted rows of `obstacle` could be one state, were they not two rows.
fn has_repeats(obstacle: &Obstacle, problem: &Problem) -> bool {
    let rows = obstacle.rows.iter().map(|&at| &problem.evidence().rows()[at]);
    let rows: Vec<&Row> = rows.filter(|row| row.is_wanted()).take(COMPARED_ROWS).collect();
    let agree =
        |one: &Row, other: &Row| one.mutant == other.mutant && one.pattern.overlaps(&other.pattern);
    (0..rows.len()).any(|at| rows[..at].iter().any(|other| agree(rows[at], other)))
}

fn those_that_apply<'a>(ways: impl IntoIterator<Item = (bool, &'a str)>) -> String {
    let ways: Vec<&str> =
        ways.into_iter().filter_map(|(applies, way)| applies.then_some(way)).collect();
    ways.join("; or ")
}

/// Why no network fits, if that is proven, and the ways on.
fn impossibility(learned: &Learned, problem: &Problem) -> Vec<String> {
    let obstacles = &learned.obstacles;
    let is_corrected = learned.config.wrong_share().is_some();
    let reason = |obstacle| {
        format!(
            "{}{}",
            if is_corrected { "in the table as corrected, " } else { "" },
            explain(obstacle, problem)
        )
    };
    let mut reasons: Vec<String> = obstacles.iter().take(EXPLAINED_GENES).map(reason).collect();
    if obstacles.len() > EXPLAINED_GENES {
        reasons.push(format!(
            "at least {} genes are blocked in this way; learn.json lists them.",
            obstacles.len()
        ));
    }
    let ways = [
        (
            obstacles.iter().any(|obstacle| has_repeats(obstacle, problem)),
            "merge rows that may repeat one cell type, since each row counts as a different fixed point",
        ),
        (
            problem.wiring().is_some(),
            "pass the edges as the option `prior` instead of the option `wiring`, which adds the few that are missing",
        ),
        (problem.wiring().is_none(), "add a gene that tells the states apart"),
        (
            obstacles.iter().any(|obstacle| !obstacle.forced_in.is_empty()),
            "add such a state to the table, or allow it with the option `spurious`",
        ),
        (obstacles.iter().any(|obstacle| !obstacle.paths.is_empty()), "leave out a doubtful path"),
        (true, "write ? for doubtful values"),
        (
            !is_corrected,
            "pass the option `noise = 0.02`, which finds and corrects a few wrong values",
        ),
        (is_corrected, "change the option `seed`, or raise the option `noise`"),
    ];
    reasons
        .extend((!obstacles.is_empty()).then(|| format!("to go on, {}.", those_that_apply(ways))));
    reasons
}

/// What a user should know of how the runs went.
fn remarks(learned: &Learned) -> Vec<String> {
    let (config, mut remarks) = (&learned.config, Vec::new());
    let diverged = learned
        .runs
        .iter()
        .filter(|run| run.ending == Ending::Diverged)
        .map(|run| run.run.to_string());
    if diverged.clone().next().is_some() {
        let runs = first_of(diverged, LISTED_NAMES);
        remarks.push(format!("these runs diverged, and each kept its best network before that: {runs}; lower `learning_rate`{}", or_mend_terms(config)));
    }
    if learned.stopped {
        remarks.push("stopped early; the best network so far is saved, and the same seed may not give it again".into());
    }
    let is_paper = config.method == Some(Method::Paper);
    if is_paper && learned.runs.iter().any(|run| run.incomplete_searches > 0) {
        remarks.push("some searches during training were sampled or cut off; the verdict comes from a search of its own".into());
    }
    remarks
}

/// What failed and what can mend that, if no network fits and that is not proven impossible.
fn advice(learned: &Learned) -> Option<String> {
    let (problem, judgement) = learned.analysis.as_ref()?.judged.as_ref()?;
    if learned.outcome.fits() || learned.outcome == Outcome::Impossible {
        return None;
    }
    if !learned.obstacles.is_empty() {
        return Some("no network fits; the closest one is saved".into());
    }
    let (config, is_paper) = (&learned.config, learned.config.method == Some(Method::Paper));
    let (on_cycles, has_faults) =
        (judgement.outcome_besides_cycles().fits(), judgement.faults() > 0);
    let failure = match () {
        () if on_cycles && judgement.has_other_cycles == Some(true) => {
            "every network found has a limit cycle, and there may be none without"
        }
        () if on_cycles => "the absence of limit cycles is not proven",
        () if !has_faults => "the proof did not finish",
        () if !judgement.broken_paths.is_empty() => {
            "no network was found in which every path holds, though that is not proven impossible"
        }
        () => "no network that fits was found",
    };
    let has_only_spurious = has_faults && judgement.faults() == judgement.forbidden_spurious();
    let is_wired = problem.wiring().is_some();
    let ways = [
        (on_cycles, "pass the option `cycles = avoid`, which accepts this network"),
        (learned.stopped && config.time_limit.is_some(), "raise the option `time_limit`"),
        (learned.stopped && config.time_limit.is_none(), "let it run to its end"),
        (
            has_faults && problem.evidence().rows().len() >= MANY_ROWS,
            "if the rows are single cells, make a table of their types with `tbn cells`",
        ),
        (
            !judgement.broken_paths.is_empty(),
            "check the broken paths, and write ? for doubtful values of their rows",
        ),
        (is_paper && has_faults && !config.paper.early_stop, "pass the option `early_stop = true`"),
        (is_paper, "pass the option `method = margin`"),
        (has_faults && !config.terms.is_empty(), "lower the weights of your terms"),
        (
            is_wired && !is_paper && learned.outcome == Outcome::NotFound,
            "give the edges as the option `prior` instead of the option `wiring`, which adds those that are missing",
        ),
        (
            !is_wired && learned.outcome == Outcome::Unproven,
            "give few edges with the option `wiring`",
        ),
        (
            !is_paper && has_only_spurious,
            "pass the option `spurious = allow`, which accepts this network",
        ),
        (!learned.stopped && !on_cycles, "raise the option `runs`"),
    ];
    Some(format!("{failure}; {}", those_that_apply(ways)))
}

/// The values that `noise` may correct.
pub(super) fn known_values(learned: &Learned) -> usize {
    let rows = learned.given.evidence().rows().iter().filter(|row| !row.is_absent);
    rows.map(|row| row.pattern.genes() - row.pattern.unknown()).sum()
}

/// A warning, if more values were corrected than chance would make wrong at the stated share.
fn excess_of_corrections(learned: &Learned) -> Option<String> {
    let expected = learned.config.wrong_share()? * known_values(learned) as f64;
    let values = learned.corrected.len();
    (values as f64 > expected + EXCESS_DEVIATIONS * expected.sqrt() + 1.0).then(|| format!(
        "{values} values were corrected, far more than the {expected:.1} that the option `noise` expects, so right ones may have been changed; check the rows and the edges, give a prior, or raise that share"
    ))
}
