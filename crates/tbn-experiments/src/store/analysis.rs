//! The JSON and the tables of `analyze`.

use serde::Serialize;
use tbn_core::{
    Attractor, Evidence, Gene, Judgement, Outcome, Path, Problem, Reachable, Sign, State, TrapSpace,
};

use super::bundle::{Bundle, Files};
use super::contents::EdgeJson;
use super::kind::Kind;
use crate::Analysis;
use crate::save::Stored;

impl Stored for Analysis {
    fn files(&self) -> Files {
        Files::new()
    }

    fn bundle(&self, files: Files) -> Bundle {
        Bundle::new(Kind::Analyze, self.body(), files)
    }
}

impl Analysis {
    pub(super) fn body(&self) -> impl Serialize + '_ {
        let of_rows = self.wild_type().map(|wild_type| wild_type.names());
        let name = |point: &Attractor, number: String| match &of_rows {
            Some(names) => names.get(&point.states[0]).map(|name| name.to_string()),
            None => Some(number),
        };
        let (found, genes) = (&self.attractors, self.network.genes());
        let edges = |list: &[(usize, usize, Sign)]| {
            list.iter()
                .map(|&(source, target, sign)| EdgeJson {
                    source: &genes[source],
                    target: &genes[target],
                    sign,
                    support: None,
                })
                .collect()
        };
        AnalysisJson {
            genes,
            edges: self.effective_network().edges().count(),
            basins: if found.exhaustive { "exhaustive" } else { "sampled" },
            starts: found.starts,
            starts_unresolved: found.starts_unresolved,
            cycle_free: self.cycle_free,
            cycle_share: found.share(found.starts_in_cycles),
            fixed_points_complete: found.fixed_points_complete,
            cycles_complete: found.cycles_complete,
            verdict: self
                .judged
                .as_ref()
                .map(|(problem, judgement)| VerdictJson::new(problem, judgement)),
            fixed_points: (found.fixed_points.iter().zip(found.fixed_point_names()))
                .map(|(point, number)| FixedPointJson {
                    state: &point.states[0],
                    basin: point.basin,
                    name: name(point, number),
                })
                .collect(),
            cycles: found
                .cycles
                .iter()
                .map(|cycle| CycleJson { states: &cycle.states, basin: cycle.basin })
                .collect(),
            trap_spaces: self.trap_spaces.as_ref().map(|(mutant, found)| TrapSpacesJson {
                trap_spaces_of: mutant.spell(genes),
                trap_spaces_complete: found.complete,
                trap_spaces: &found.spaces,
            }),
            reference: self.agreement.as_ref().map(|agreement| ReferenceJson {
                agree: edges(&agreement.agree),
                contradict: edges(&agreement.contradict),
                new: edges(&agreement.new),
                unused: edges(&agreement.unused),
            }),
        }
    }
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
    #[serde(flatten)]
    trap_spaces: Option<TrapSpacesJson<'a>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    reference: Option<ReferenceJson<'a>>,
}

#[derive(Serialize)]
struct TrapSpacesJson<'a> {
    trap_spaces_of: String,
    trap_spaces_complete: bool,
    trap_spaces: &'a [TrapSpace],
}

#[derive(Serialize)]
struct VerdictJson<'a> {
    exact: bool,
    complete: bool,
    matched: Option<usize>,
    missing: usize,
    unjudged: usize,
    spurious: u64,
    missing_states: Vec<String>,
    spurious_states: &'a [State],
    consistent: bool,
    completed: Vec<RowJson<'a>>,
    not_absent: Vec<RowJson<'a>>,
    conditions: Vec<ConditionJson<'a>>,
    series: Vec<SeriesJson<'a>>,
    broken_paths: Vec<PathJson<'a>>,
    permissive_paths: Vec<PathJson<'a>>,
    idle_edges: Vec<PairJson<'a>>,
    forbidden_edges: Vec<PairJson<'a>>,
    other_cycles: Option<bool>,
}

#[derive(Serialize)]
struct RowJson<'a> {
    name: &'a str,
    mutant: String,
    state: Option<&'a State>,
}

#[derive(Serialize)]
struct ConditionJson<'a> {
    mutant: String,
    complete: bool,
    spurious: u64,
    spurious_allowed: bool,
    spurious_states: &'a [State],
}

#[derive(Serialize)]
struct SeriesJson<'a> {
    name: &'a str,
    states: &'a Option<Vec<State>>,
}

#[derive(Serialize)]
pub(super) struct PathJson<'a> {
    from: &'a str,
    to: &'a str,
    expect: Reachable,
    mutant: String,
}

/// The paths of `evidence` at these `positions`.
pub(super) fn paths<'a>(evidence: &'a Evidence, positions: &[usize]) -> Vec<PathJson<'a>> {
    let path = |&at: &usize| {
        let Path { from, to, expect, .. } = evidence.paths()[at];
        let (from, to) = (&evidence.rows()[from], &evidence.rows()[to]);
        PathJson {
            from: &from.name,
            to: &to.name,
            expect,
            mutant: from.mutant.spell(evidence.genes()),
        }
    };
    positions.iter().map(path).collect()
}

#[derive(Serialize)]
pub(super) struct PairJson<'a> {
    source: &'a str,
    target: &'a str,
}

pub(super) fn pairs<'a>(edges: &[(Gene, Gene)], genes: &'a [String]) -> Vec<PairJson<'a>> {
    edges
        .iter()
        .map(|&(source, target)| PairJson { source: &genes[source], target: &genes[target] })
        .collect()
}

impl<'a> VerdictJson<'a> {
    fn new(problem: &'a Problem, judgement: &'a Judgement) -> Self {
        let (genes, rows) = (problem.genes(), problem.evidence().rows());
        let row = |at: usize, state| RowJson {
            name: &rows[at].name,
            mutant: rows[at].mutant.spell(genes),
            state,
        };
        let wild_type = judgement.conditions.iter().find(|findings| findings.mutant.is_wild_type());
        let wanted = (0..rows.len()).filter(|&at| !rows[at].is_absent);
        Self {
            exact: judgement.outcome_besides_cycles() == Outcome::Exact,
            complete: judgement.complete,
            matched: judgement.matched_of_all(),
            unjudged: judgement.unjudged(),
            missing: judgement.missing.len(),
            spurious: judgement.spurious(),
            missing_states: judgement
                .missing
                .iter()
                .map(|&at| rows[at].pattern.to_string())
                .collect(),
            spurious_states: wild_type.map_or(&[], |findings| &findings.spurious_states),
            consistent: judgement.outcome_besides_cycles().fits(),
            completed: wanted.map(|at| row(at, judgement.completed[at].as_ref())).collect(),
            not_absent: judgement
                .not_absent
                .iter()
                .map(|(at, state)| row(*at, Some(state)))
                .collect(),
            conditions: (judgement.conditions.iter())
                .map(|findings| ConditionJson {
                    mutant: findings.mutant.spell(genes),
                    complete: findings.complete,
                    spurious: findings.spurious,
                    spurious_allowed: findings.are_allowed,
                    spurious_states: &findings.spurious_states,
                })
                .collect(),
            series: (problem.evidence().series().iter().zip(&judgement.trajectories))
                .map(|(series, states)| SeriesJson { name: &series.name, states })
                .collect(),
            broken_paths: paths(problem.evidence(), &judgement.broken_paths),
            permissive_paths: paths(problem.evidence(), &judgement.permissive_paths),
            idle_edges: pairs(&judgement.idle_edges, genes),
            forbidden_edges: pairs(&judgement.forbidden_edges, genes),
            other_cycles: judgement.has_other_cycles,
        }
    }
}

#[derive(Serialize)]
struct FixedPointJson<'a> {
    state: &'a State,
    basin: u64,
    #[serde(skip_serializing_if = "Option::is_none")]
    name: Option<String>,
}

#[derive(Serialize)]
struct CycleJson<'a> {
    states: &'a [State],
    basin: u64,
}

#[derive(Serialize)]
struct ReferenceJson<'a> {
    agree: Vec<EdgeJson<'a>>,
    contradict: Vec<EdgeJson<'a>>,
    new: Vec<EdgeJson<'a>>,
    unused: Vec<EdgeJson<'a>>,
}
