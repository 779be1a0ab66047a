//! The verdict on a network: what is proven of its fixed points, its cycles and its paths.

use tbn_core::{Judgement, Outcome, Problem, count, first_of};
use tbn_report::percent;

use super::parts::counted;
use crate::Analysis;

/// The most paths that a verdict names.
const NAMED_PATHS: usize = 4;

impl Analysis {
    /// What is known of the fixed points, in a sentence.
    pub fn verdict_sentence(&self) -> String {
        let about = if self.is_corrected { ", for the table as corrected: " } else { ": " };
        self.verdict().replacen(": ", about, 1)
    }

    /// What follows the title of a list that is the wild type's, if a mutant's stands beside it.
    pub(super) fn of_wild_type(&self) -> &'static str {
        let has_mutant = self.trap_spaces.as_ref().is_some_and(|(it, _)| !it.is_wild_type());
        if has_mutant { " of the wild type" } else { "" }
    }

    /// The verdict on a network that fits but for the cycles that are forbidden, if it is one.
    fn failure_on_cycles(&self) -> Option<String> {
        let (_, judgement) = self.judged.as_ref()?;
        judgement.outcome_besides_cycles().fits().then_some(())?;
        let verdict = match judgement.outcome {
            Outcome::NotFound => {
                "Not found: it fits the evidence, but has a limit cycle, which is forbidden."
            }
            Outcome::Unproven => {
                "Unproven: it fits the evidence, but is not proven to have no limit cycle, which is required."
            }
            _ => return None,
        };
        Some(verdict.into())
    }

    /// Which paths random updates do not take, in a sentence, if there are any.
    pub fn paths_sentence(&self) -> Option<String> {
        let (problem, judgement) = self.judged.as_ref()?;
        let (evidence, paths) = (problem.evidence(), &judgement.permissive_paths);
        let named =
            first_of(paths.iter().map(|&at| evidence.paths()[at].spell(evidence)), NAMED_PATHS);
        (!paths.is_empty()).then(|| {
            format!(
                "No order of single updates was found for {} [{named}], so that holds only most permissively, and random updates give its end no chance.",
                count(paths.len(), "path")
            )
        })
    }

    fn verdict(&self) -> String {
        if let Some(failure) = self.failure_on_cycles() {
            return failure;
        }
        let judged = self.judged.as_ref().filter(|(problem, judgement)| {
            let is_plain =
                problem.evidence().plain_states().is_some() && !judgement.conditions[0].are_allowed;
            !is_plain || judgement.idle_edges.len() + judgement.forbidden_edges.len() > 0
        });
        if let Some((problem, judgement)) = judged {
            return evidence_sentence(problem, judgement);
        }
        let Some(wild_type) = self.wild_type() else {
            let listed = count(self.attractors.fixed_points.len(), "fixed point");
            let whose = self.of_wild_type();
            return match self.attractors.fixed_points_complete {
                true => format!("The network{whose} has {listed}, found by a complete search."),
                false => format!("The network{whose} has at least {listed}; the list was cut off."),
            };
        };
        let (all, matched) = (wild_type.cell_types.len(), wild_type.with_fixed(true).count());
        let (faults, all) = ((all - matched) as u64 + wild_type.spurious, count(all, "target"));
        match (faults, wild_type.complete) {
            (0, true) => format!(
                "Exact: the fixed points are the {all} and no others, proven by a complete search."
            ),
            (0, false) => format!(
                "Unproven: it holds the {all}, but the search for spurious states was cut off before it found any."
            ),
            (_, complete) => format!(
                "Not exact: it holds {matched} of {all} and has {}{}.",
                if complete { "" } else { "at least " },
                count(wild_type.spurious, "spurious state")
                    + if complete { "" } else { " (the search was cut off)" },
            ),
        }
    }

    /// How many minimal trap spaces there are, in a sentence, if they were asked for.
    pub fn trap_spaces_sentence(&self) -> Option<String> {
        let (mutant, found) = self.trap_spaces.as_ref()?;
        let whose = if mutant.is_wild_type() {
            "It".into()
        } else {
            format!("Under {} it", mutant.spell(self.network.genes()))
        };
        let listed = count(found.spaces.len(), "minimal trap space");
        Some(match found.complete {
            true => format!("{whose} has {listed}, found by a complete search."),
            false => format!(
                "{whose} has at least {listed}; there are too many, or the search needs more time; raise the option `time_limit`."
            ),
        })
    }

    /// What is known of limit cycles, in a sentence.
    pub fn cycles_sentence(&self) -> String {
        match self.of_wild_type() {
            "" => self.cycles(),
            _ => format!("In the wild type: {}", self.cycles()),
        }
    }

    fn cycles(&self) -> String {
        let found = &self.attractors;
        if let Some((_, judgement)) =
            self.judged.as_ref().filter(|(_, judgement)| !judgement.cycle_states().is_empty())
        {
            let wanted = judgement.cycle_states();
            let others: Vec<_> =
                found.cycles.iter().filter(|cycle| !wanted.contains(&cycle.states[0])).collect();
            let share = percent(found.share(others.iter().map(|cycle| cycle.basin).sum()));
            return match (others.len(), judgement.has_other_cycles) {
                (0, Some(true)) => "It has a limit cycle besides those of the series.".into(),
                (0, proof) if proof.is_some() || found.cycles_complete => {
                    "It is proven to have no limit cycle but those of the series.".into()
                }
                (0, _) => {
                    "No limit cycle but those of the series was found; their absence is not proven."
                        .into()
                }
                (others, _) => format!(
                    "Besides those of the series it has at least {}; {share} of {} starting states end in one.",
                    count(others, "limit cycle"),
                    found.starts
                ),
            };
        }
        let cycles = count(found.cycles.len(), "limit cycle");
        let share = percent(found.share(found.starts_in_cycles));
        let sample = format!("{} sampled states", found.starts);
        let sentence = match (self.cycle_free, found.starts_in_cycles) {
            (Some(true), _) => {
                return "No limit cycles: it is proven that every state ends in a fixed point."
                    .into();
            }
            (None, _) => {
                format!("No limit cycle was reached from {sample}; their absence is not proven.")
            }
            (Some(false), 0) => {
                format!("It has a limit cycle, though none of {sample} ends in one.")
            }
            _ if found.cycles_complete => {
                format!("It has {cycles}; {share} of all states end in one.")
            }
            _ if found.exhaustive => {
                format!("It has more than the {cycles} listed; {share} of all states end in one.")
            }
            _ => format!("It has at least {cycles}; {share} of {sample} end in one."),
        };
        match found.starts_unresolved {
            0 => sentence,
            lost => format!("{sentence} {lost} of them reached no attractor in the steps allowed."),
        }
    }
}

/// What the evidence has, as in `14 rows, 3 mutants`.
pub(super) fn evidence_size(problem: &Problem) -> String {
    let (evidence, rows) = (problem.evidence(), problem.evidence().rows());
    let absent = rows.iter().filter(|row| row.is_absent).count();
    let mutants = problem.conditions().iter().filter(|it| !it.mutant.is_wild_type()).count();
    counted(&[
        (rows.len() - absent, "row"),
        (absent, "absent row"),
        (mutants, "mutant"),
        (evidence.series().len(), "series"),
        (evidence.paths().len(), "path"),
        (problem.wiring().map_or(0, |wiring| wiring.required().len()), "required edge"),
    ])
}

fn evidence_sentence(problem: &Problem, judgement: &Judgement) -> String {
    let all = evidence_size(problem);
    let is_whole = judgement.conditions.iter().all(|findings| findings.complete);
    let at_least = if is_whole { "" } else { "at least " };
    match (judgement.outcome_besides_cycles(), judgement.spurious()) {
        (Outcome::Exact, _) => format!(
            "Exact: it fits the evidence ({all}) and has no other fixed point in any condition, proven by complete searches."
        ),
        (Outcome::Consistent, 0) => format!(
            "Consistent: it is proven to fit the evidence ({all}). The search for other fixed points, where they are allowed, was cut off."
        ),
        (Outcome::Consistent, others) => format!(
            "Consistent: it is proven to fit the evidence ({all}). Where that is allowed, it has {at_least}{}.",
            count(others, "other fixed point")
        ),
        (Outcome::Unproven, _) => format!(
            "Unproven: no fault against the evidence ({all}) is known, but a search was cut off."
        ),
        _ => {
            let faults = counted(&[
                (judgement.missing.len(), "missing row"),
                (judgement.forbidden_spurious() as usize, "spurious state"),
                (judgement.not_absent.len(), "matched absent row"),
                (judgement.broken_series.len(), "broken series"),
                (judgement.broken_paths.len(), "broken path"),
                (judgement.idle_edges.len(), "idle required edge"),
                (judgement.forbidden_edges.len(), "forbidden edge"),
            ]);
            format!("Not exact: against the evidence ({all}) it has {at_least}{faults}.")
        }
    }
}
