//! Everything that is known about one network.

use serde::Serialize;
use tbn_core::{
    Agreement, Attractors, Budget, CycleCheck, Network, Sign, State, Targets, Verdict, Wiring,
};

/// A network's attractors, and how it compares with targets and with a reference wiring.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Analysis {
    /// The network.
    pub network: Network,
    /// Its fixed points, cycles and basins.
    pub attractors: Attractors,
    /// Whether it is proven to have no limit cycle (true) or to have one (false).
    pub cycle_free: Option<bool>,
    /// The targets, in the network's gene order, and the verdict against them.
    pub verdict: Option<(Targets, Verdict)>,
    /// Its edges against the reference.
    pub agreement: Option<Agreement>,
}

impl Analysis {
    /// Analyses `network`, visiting all its states if it has at most `exhaustive_genes` genes.
    /// The search for fixed points of a larger one is complete unless `budget` runs out.
    pub fn of(network: Network, exhaustive_genes: usize, budget: &mut Budget) -> Self {
        let attractors = Attractors::of(&network, exhaustive_genes, budget);
        let cycle_free = if attractors.exhaustive || attractors.starts_in_cycles > 0 {
            Some(attractors.starts_in_cycles == 0)
        } else {
            match network.check_cycles() {
                CycleCheck::Unknown => None,
                check => Some(check == CycleCheck::Absent),
            }
        };
        Self { network, attractors, cycle_free, verdict: None, agreement: None }
    }

    /// Judges the network against `targets`, which have its genes in its order.
    pub fn with_targets(mut self, targets: Targets) -> Self {
        // A search that finished once finishes again; any other is only there to show examples.
        let can_finish = self.attractors.fixed_points_complete || self.attractors.exhaustive;
        let mut budget = if can_finish { Budget::unlimited() } else { Budget::new(1 << 28) };
        let verdict = Verdict::of(&self.network, &targets, &mut budget);
        self.verdict = Some((targets, verdict));
        self
    }

    /// Compares the network's edges with `reference`.
    pub fn with_reference(mut self, reference: Option<&Wiring>) -> Self {
        self.agreement = reference.map(|reference| reference.compare(&self.network));
        self
    }

    /// The name of the target that `state` is, if it is one.
    pub fn target_name(&self, state: &State) -> Option<&str> {
        let (targets, _) = self.verdict.as_ref()?;
        targets.position(state).map(|position| targets.names()[position].as_str())
    }

    /// What is known of the fixed points, in a sentence.
    pub fn verdict_sentence(&self) -> String {
        let Some((targets, verdict)) = &self.verdict else {
            let listed = count(self.attractors.fixed_points.len() as u64, "fixed point");
            return match self.attractors.fixed_points_complete {
                true => format!("The network has {listed}, found by a complete search."),
                false => format!("The network has at least {listed}; the list was cut off."),
            };
        };
        let all = count(targets.states().len() as u64, "target");
        match (verdict.faults(), verdict.complete) {
            (0, true) => format!(
                "Exact: the fixed points are the {all} and no others, proven by a complete search."
            ),
            (0, false) => format!(
                "Unproven: it holds the {all}, but the search for spurious states was cut off before it found any."
            ),
            (_, complete) => format!(
                "Not exact: it holds {} of {all} and has {}{}.",
                verdict.matched,
                if complete { "" } else { "at least " },
                count(verdict.spurious, "spurious state")
                    + if complete { "" } else { " (the search was cut off)" },
            ),
        }
    }

    /// What is known of limit cycles, in a sentence.
    pub fn cycles_sentence(&self) -> String {
        let found = &self.attractors;
        let cycles = count(found.cycles.len() as u64, "limit cycle");
        let share = tbn_report::percent(found.share(found.starts_in_cycles));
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

    /// What `analyze --json` prints.
    pub(crate) fn to_json(&self) -> impl Serialize + '_ {
        let (found, genes) = (&self.attractors, self.network.genes());
        let edges = |list: &[(usize, usize, Sign)]| {
            list.iter()
                .map(|&(source, target, sign)| EdgeJson {
                    source: &genes[source],
                    target: &genes[target],
                    sign,
                })
                .collect()
        };
        AnalysisJson {
            genes,
            edges: self.network.edges().count(),
            basins: if found.exhaustive { "exhaustive" } else { "sampled" },
            starts: found.starts,
            starts_unresolved: found.starts_unresolved,
            cycle_free: self.cycle_free,
            cycle_share: found.share(found.starts_in_cycles),
            fixed_points_complete: found.fixed_points_complete,
            cycles_complete: found.cycles_complete,
            verdict: self.verdict.as_ref().map(|(targets, verdict)| VerdictJson {
                exact: verdict.is_exact(),
                complete: verdict.complete,
                matched: verdict.matched,
                missing: verdict.missing.len(),
                spurious: verdict.spurious,
                missing_states: verdict.missing.iter().map(|&at| &targets.states()[at]).collect(),
                spurious_states: &verdict.spurious_states,
            }),
            fixed_points: (found.fixed_points.iter())
                .map(|point| FixedPointJson {
                    state: &point.states[0],
                    basin: point.basin,
                    name: self.target_name(&point.states[0]),
                })
                .collect(),
            cycles: found
                .cycles
                .iter()
                .map(|cycle| CycleJson { states: &cycle.states, basin: cycle.basin })
                .collect(),
            reference: self.agreement.as_ref().map(|agreement| ReferenceJson {
                agree: edges(&agreement.agree),
                contradict: edges(&agreement.contradict),
                new: edges(&agreement.new),
                unused: edges(&agreement.unused),
            }),
        }
    }
}

fn count(number: u64, noun: &str) -> String {
    format!("{number} {noun}{}", if number == 1 { "" } else { "s" })
}

#[derive(Serialize)]
struct AnalysisJson<'a> {
    genes: &'a [String],
    edges: usize,
    basins: &'static str,
    starts: u64,
    starts_unresolved: u64,
    cycle_free: Option<bool>,
    cycle_share: f64,
    fixed_points_complete: bool,
    cycles_complete: bool,
    #[serde(flatten)]
    verdict: Option<VerdictJson<'a>>,
    fixed_points: Vec<FixedPointJson<'a>>,
    cycles: Vec<CycleJson<'a>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    reference: Option<ReferenceJson<'a>>,
}

#[derive(Serialize)]
struct VerdictJson<'a> {
    exact: bool,
    complete: bool,
    matched: usize,
    missing: usize,
    spurious: u64,
    missing_states: Vec<&'a State>,
    spurious_states: &'a [State],
}

#[derive(Serialize)]
struct FixedPointJson<'a> {
    state: &'a State,
    basin: u64,
    #[serde(skip_serializing_if = "Option::is_none")]
    name: Option<&'a str>,
}

#[derive(Serialize)]
struct CycleJson<'a> {
    states: &'a [State],
    basin: u64,
}

#[derive(Serialize)]
struct EdgeJson<'a> {
    source: &'a str,
    target: &'a str,
    sign: Sign,
}

#[derive(Serialize)]
struct ReferenceJson<'a> {
    agree: Vec<EdgeJson<'a>>,
    contradict: Vec<EdgeJson<'a>>,
    new: Vec<EdgeJson<'a>>,
    unused: Vec<EdgeJson<'a>>,
}
