//! What `learn` found.

use tbn_core::Outcome;
use tbn_experiments::{EdgeSupport, Learned};
use tbn_report::percent;

use super::{LISTED_STATES, analysis, edge_name, section};

/// The summary of `learn`.
pub fn learned(learned: &Learned) -> String {
    let problem = learned.problem();
    let mut text = learned.analysis.as_ref().map(analysis).unwrap_or_default();
    if problem.prior().is_some() && learned.analysis.is_some() {
        text += &against_prior(learned, problem.genes());
    }
    if learned.runs.len() > 1 {
        let fit = if learned.runs.iter().any(|run| run.outcome == Outcome::Consistent) {
            "fit"
        } else {
            "are exact"
        };
        text += &format!(
            "{} of {} runs {fit}, with {} distinct networks. Run {} is the best.\n",
            learned.judgements.len(),
            learned.runs.len(),
            learned.exact_networks.len(),
            learned.best_run.unwrap_or(0),
        );
    }
    text.extend(learned.cross_validation.iter().map(|scores| scores.sentence() + "\n"));
    text + &format!("Status: {}, after {:.2} s.\n", learned.outcome.name(), learned.seconds)
}

fn against_prior(learned: &Learned, genes: &[String]) -> String {
    let networks = learned.exact_networks.len();
    let list = |title: &str, edges: &[EdgeSupport]| {
        let row = |edge: &EdgeSupport| {
            let name = edge_name(&genes[edge.source], &genes[edge.target], edge.sign);
            [name].into_iter().chain((networks > 1).then(|| percent(edge.support))).collect()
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
            LISTED_STATES,
        )
    };
    let added = match learned.added.len() {
        0 => "\nNo edge had to be added to the prior.\n".into(),
        _ => list("Edges added to the prior", &learned.added),
    };
    added + &list("Edges of the prior that were dropped", &learned.dropped) + "\n"
}
