//! The JSON of `analyze`, which that of `learn` has too.

use serde::Serialize;
use tbn_core::{Attractor, Judgement, Outcome, Problem, SignedEdge};

use super::bundle::{Bundle, Files};
use super::contents::{edge, pairs, paths, row};
use super::kind::Kind;
use super::object::{each, object};
use crate::Analysis;
use crate::save::Stored;

impl Stored for Analysis {
    fn bundle(&self, files: Files) -> Bundle {
        Bundle::new(Kind::Analyze, self.json(), files)
    }
}

impl Analysis {
    pub(super) fn json(&self) -> impl Serialize {
        let (found, genes) = (&self.attractors, self.network.genes());
        let of_rows = self.wild_type().map(|wild_type| wild_type.names());
        let name = |point: &Attractor, number: String| match &of_rows {
            Some(names) => names.get(&point.states[0]).map(|name| name.to_string()),
            None => Some(number),
        };
        let fixed_points =
            each(found.fixed_points.iter().zip(found.fixed_point_names()), |(it, number)| {
                object()
                    .with("state", &it.states[0])
                    .with("basin", it.basin)
                    .with_any("name", name(it, number))
            });
        let trap_spaces = self.trap_spaces.as_ref().map(|(mutant, found)| {
            object()
                .with("trap_spaces_of", mutant.spell(genes))
                .with("trap_spaces_complete", found.complete)
                .with("trap_spaces", &found.spaces)
        });
        let edges = |list: &[SignedEdge]| each(list, |&it| edge(genes, it));
        let reference = self.agreement.as_ref().map(|it| {
            object()
                .with("agree", edges(&it.agree))
                .with("contradict", edges(&it.contradict))
                .with("new", edges(&it.new))
                .with("unused", edges(&it.unused))
        });
        object()
            .with("genes", genes)
            .with("edges", self.effective_network().edges().count())
            .with("basins", if found.exhaustive { "exhaustive" } else { "sampled" })
            .with("starts", found.starts)
            .with("starts_unresolved", found.starts_unresolved)
            .with("cycle_free", self.cycle_free)
            .with("cycle_share", found.share(found.starts_in_cycles))
            .with("fixed_points_complete", found.fixed_points_complete)
            .with("cycles_complete", found.cycles_complete)
            .and(self.judged.as_ref().map(|(problem, judgement)| verdict(problem, judgement)))
            .with("fixed_points", fixed_points)
            .with(
                "cycles",
                each(&found.cycles, |it| {
                    object().with("states", &it.states).with("basin", it.basin)
                }),
            )
            .and(trap_spaces)
            .with_any("reference", reference)
    }
}

fn verdict(problem: &Problem, judgement: &Judgement) -> impl Serialize {
    let (evidence, genes, rows) = (problem.evidence(), problem.genes(), problem.evidence().rows());
    let with_state = |at: usize, state| object().and(row(evidence, at)).with("state", state);
    let wild_type = judgement.conditions.iter().find(|findings| findings.mutant.is_wild_type());
    let present = (0..rows.len()).filter(|&at| !rows[at].is_absent);
    let conditions = each(&judgement.conditions, |findings| {
        object()
            .with("mutant", findings.mutant.spell(genes))
            .with("complete", findings.complete)
            .with("spurious", findings.spurious)
            .with("spurious_allowed", findings.are_allowed)
            .with("spurious_states", &findings.spurious_states)
    });
    let series = each(evidence.series().iter().zip(&judgement.trajectories), |(series, states)| {
        object().with("name", &series.name).with("states", states)
    });
    object()
        .with("exact", judgement.outcome_besides_cycles() == Outcome::Exact)
        .with("complete", judgement.complete)
        .with("matched", judgement.matched_of_all())
        .with("missing", judgement.missing.len())
        .with("unjudged", judgement.unjudged())
        .with("spurious", judgement.spurious())
        .with("missing_states", each(&judgement.missing, |&at| rows[at].pattern.to_string()))
        .with("spurious_states", wild_type.map_or(&[][..], |findings| &findings.spurious_states))
        .with("consistent", judgement.outcome_besides_cycles().fits())
        .with("completed", each(present, |at| with_state(at, judgement.completed[at].as_ref())))
        .with("not_absent", each(&judgement.not_absent, |(at, state)| with_state(*at, Some(state))))
        .with("conditions", conditions)
        .with("series", series)
        .with("broken_paths", paths(evidence, &judgement.broken_paths))
        .with("permissive_paths", paths(evidence, &judgement.permissive_paths))
        .with("idle_edges", pairs(genes, &judgement.idle_edges))
        .with("forbidden_edges", pairs(genes, &judgement.forbidden_edges))
        .with("other_cycles", judgement.has_other_cycles)
}
