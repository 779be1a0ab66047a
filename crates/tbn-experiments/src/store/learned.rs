//! The JSON, the networks and the completed table of `learn`.

use serde::Serialize;
use tbn_core::{Correction, Evidence, Judgement, Obstacle};
use tbn_formats::{evidence_to_csv, network_to_json};

use super::bundle::{Bundle, Files};
use super::contents::{against_prior, inputs_and_config, network_file, pairs, paths, row};
use super::kind::{BEST_FILE, CORRECTED_FILE, Kind};
use super::object::{each, object};
use crate::save::Stored;
use crate::{Analysis, Learned};

fn obstacle(evidence: &Evidence, obstacle: &Obstacle) -> impl Serialize {
    let genes = evidence.genes();
    let step = |&(at, step): &(usize, usize)| {
        object().with("series", &evidence.series()[at].name).with("step", step)
    };
    object()
        .with("genes", each(&obstacle.genes, |&gene| &genes[gene]))
        .with("rows", each(&obstacle.rows, |&at| row(evidence, at)))
        .with("steps", each(&obstacle.steps, step))
        .with("paths", paths(evidence, &obstacle.paths))
        .with("required", pairs(genes, &obstacle.required))
        .with("forced_in", each(&obstacle.forced_in, |mutant| mutant.spell(genes)))
}

/// The rows that are not absent, each with its completion, or as given if it has none.
fn completed_csv(evidence: &Evidence, judgement: &Judgement) -> Option<String> {
    let wanted = evidence.rows().iter().zip(&judgement.completed).filter(|(row, _)| !row.is_absent);
    let completed = wanted.map(|(row, state)| {
        let mut row = row.clone();
        row.pattern = state.clone().map_or(row.pattern, Into::into);
        row
    });
    Some(evidence_to_csv(&Evidence::new(evidence.genes().to_vec(), completed.collect()).ok()?))
}

impl Stored for Learned {
    fn files(&self) -> Files {
        let evidence = self.problem.evidence();
        let mut files = inputs_and_config(&self.given, &self.config);
        files.extend(
            self.corrected.first().map(|_| (CORRECTED_FILE.into(), evidence_to_csv(evidence))),
        );
        if let Some(Analysis { network, judged, .. }) = &self.analysis {
            let completed = judged.as_ref().and_then(|(_, it)| completed_csv(evidence, it));
            files.push((BEST_FILE.into(), network_to_json(network)));
            files.extend(completed.map(|csv| ("completed.csv".into(), csv)));
        }
        let ensemble = self.exact_networks.iter().filter(|_| self.runs.len() > 1);
        files
            .into_iter()
            .chain(ensemble.map(|(run, network)| network_file(*run, network)))
            .collect()
    }

    fn bundle(&self, files: Files) -> Bundle {
        let (problem, evidence) = (&self.problem, self.problem.evidence());
        let (genes, rows) = (evidence.genes(), evidence.rows());
        let blocked = self
            .obstacles
            .iter()
            .flat_map(|it| it.genes.iter().map(move |&gene| (&genes[gene], it)));
        let conflicts = each(blocked.clone(), |(gene, obstacle)| {
            object().with("gene", gene).with("targets", each(&obstacle.rows, |&at| &rows[at].name))
        });
        let correction = |&Correction { row, gene, value }: &Correction| {
            let place =
                object().with("row", &rows[row].name).with("mutant", rows[row].mutant.spell(genes));
            place.with("gene", &genes[gene]).with("value", u8::from(value))
        };
        let json = object()
            .with("status", self.outcome)
            .with_any("corrected", self.config.noise.map(|_| each(&self.corrected, correction)))
            .with("blocking_genes", each(blocked, |it| it.0))
            .with("conflicts", conflicts)
            .with(
                "forced_states",
                Vec::from_iter(self.obstacles.iter().flat_map(|it| &it.forced_states)),
            )
            .with("obstacles", each(&self.obstacles, |it| obstacle(evidence, it)))
            .with_any("added", against_prior(problem, &self.added))
            .with_any("added_is_fewest", problem.prior().map(|_| self.added_is_fewest))
            .with_any("dropped", against_prior(problem, &self.dropped))
            .with_any("cross_validation", self.cross_validation.as_ref())
            .with("stopped", self.stopped)
            .with("method", self.config.method)
            .with("seed", self.config.seed)
            .with("adapter", &self.adapter)
            .with("seconds", self.seconds)
            .with("best_run", self.best_run)
            .with("distinct_exact_networks", self.exact_networks.len())
            .and(self.analysis.as_ref().map(Analysis::json))
            .with("runs", &self.runs);
        Bundle::new(Kind::Learn, json, files)
    }
}
