//! The JSON and the tables of `learn`.

use serde::Serialize;
use tbn_core::{Correction, Evidence, Gene, Judgement, Obstacle, Outcome, State};
use tbn_formats::{CsvWriter, evidence_to_csv, network_to_json};

use super::analysis::{PairJson, PathJson, pairs, paths};
use super::bundle::{Bundle, Files};
use super::contents::{
    EdgeJson, against_prior, csv_values, history_csv, inputs_and_config, network_file,
};
use super::kind::Kind;
use super::kind::{BEST_FILE, CORRECTED_FILE};
use crate::save::Stored;
use crate::{Analysis, CrossValidation, Learned, Method, RunSummary};

const RUN_COLUMNS: [&str; 14] = [
    "run",
    "status",
    "matched",
    "spurious",
    "cycle_share",
    "edges",
    "trained_edges",
    "rounded_edges",
    "attempts",
    "epochs",
    "ending",
    "incomplete_searches",
    "seconds",
    "loss",
];

#[derive(Serialize)]
struct LearnedJson<'a, A> {
    status: Outcome,
    #[serde(skip_serializing_if = "Option::is_none")]
    corrected: Option<Vec<CorrectionJson<'a>>>,
    blocking_genes: Vec<&'a str>,
    conflicts: Vec<ConflictJson<'a>>,
    forced_states: Vec<&'a State>,
    obstacles: Vec<ObstacleJson<'a>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    added: Option<Vec<EdgeJson<'a>>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    added_is_fewest: Option<bool>,
    #[serde(skip_serializing_if = "Option::is_none")]
    dropped: Option<Vec<EdgeJson<'a>>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    cross_validation: Option<&'a CrossValidation>,
    stopped: bool,
    method: Option<Method>,
    seed: u64,
    adapter: &'a str,
    seconds: f64,
    best_run: Option<usize>,
    distinct_exact_networks: usize,
    #[serde(flatten)]
    analysis: Option<A>,
    runs: &'a [RunSummary],
}

#[derive(Serialize)]
struct CorrectionJson<'a> {
    row: &'a str,
    mutant: String,
    gene: &'a str,
    value: u8,
}

#[derive(Serialize)]
struct ConflictJson<'a> {
    gene: &'a str,
    targets: Vec<&'a str>,
}

#[derive(Serialize)]
struct ObstacleJson<'a> {
    genes: Vec<&'a str>,
    rows: Vec<RowJson<'a>>,
    steps: Vec<StepJson<'a>>,
    paths: Vec<PathJson<'a>>,
    required: Vec<PairJson<'a>>,
    forced_in: Vec<String>,
}

#[derive(Serialize)]
struct RowJson<'a> {
    name: &'a str,
    mutant: String,
}

#[derive(Serialize)]
struct StepJson<'a> {
    series: &'a str,
    step: usize,
}

impl<'a> ObstacleJson<'a> {
    fn new(obstacle: &Obstacle, evidence: &'a Evidence) -> Self {
        let (genes, rows) = (evidence.genes(), evidence.rows());
        Self {
            genes: obstacle.genes.iter().map(|gene| genes[*gene].as_str()).collect(),
            rows: obstacle
                .rows
                .iter()
                .map(|&at| RowJson { name: &rows[at].name, mutant: rows[at].mutant.spell(genes) })
                .collect(),
            steps: obstacle
                .steps
                .iter()
                .map(|&(at, step)| StepJson { series: &evidence.series()[at].name, step })
                .collect(),
            paths: paths(evidence, &obstacle.paths),
            required: pairs(&obstacle.required, genes),
            forced_in: obstacle.forced_in.iter().map(|mutant| mutant.spell(genes)).collect(),
        }
    }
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

impl Learned {
    fn runs_csv(&self) -> String {
        let mut csv = CsvWriter::default();
        csv.header(RUN_COLUMNS);
        self.runs.iter().for_each(|run| csv.row([""; 0], csv_values(run, &RUN_COLUMNS)));
        csv.finish()
    }

    fn edges_csv(&self, genes: &[String]) -> String {
        let mut csv = CsvWriter::default();
        csv.header(["source", "target", "sign", "networks", "frequency"]);
        for ((source, target, sign), count) in self.edge_frequencies() {
            let share = count as f64 / self.exact_networks.len() as f64;
            csv.row(
                [&genes[source], &genes[target]],
                [sign.symbol().into(), count.to_string(), format!("{share:.4}")],
            );
        }
        csv.finish()
    }

    fn own_files(&self) -> Files {
        let evidence = self.problem.evidence();
        let (genes, mut files) = (evidence.genes(), Files::new());
        files.extend(
            (!self.corrected.is_empty())
                .then(|| (CORRECTED_FILE.into(), evidence_to_csv(evidence))),
        );
        if let Some(analysis) = &self.analysis {
            files.push((BEST_FILE.into(), network_to_json(&analysis.network)));
            let completed = analysis
                .judged
                .as_ref()
                .and_then(|(_, judgement)| completed_csv(evidence, judgement));
            files.extend(completed.map(|csv| ("completed.csv".into(), csv)));
            files.push(("runs.csv".into(), self.runs_csv()));
            files.push(("history.csv".into(), history_csv(&self.term_names, &self.history, true)));
        }
        if self.runs.len() > 1 && !self.exact_networks.is_empty() {
            files.push(("edges.csv".into(), self.edges_csv(genes)));
            files.extend(
                self.exact_networks.iter().map(|(run, network)| network_file(*run, network)),
            );
        }
        files
    }

    fn body(&self) -> impl Serialize {
        let (genes, evidence) = (self.problem.genes(), self.problem.evidence());
        let conflicts = self.obstacles.iter().flat_map(|obstacle| {
            let targets = obstacle.rows.iter().map(|&at| evidence.rows()[at].name.as_str());
            let conflict = move |gene: &Gene| ConflictJson {
                gene: &genes[*gene],
                targets: targets.clone().collect(),
            };
            obstacle.genes.iter().map(conflict)
        });
        let conflicts: Vec<ConflictJson> = conflicts.collect();
        let correction = |cell: &Correction| {
            let row = &evidence.rows()[cell.row];
            CorrectionJson {
                row: &row.name,
                mutant: row.mutant.spell(genes),
                gene: &genes[cell.gene],
                value: cell.value.into(),
            }
        };
        LearnedJson {
            status: self.outcome,
            corrected: self.config.noise.map(|_| self.corrected.iter().map(correction).collect()),
            blocking_genes: conflicts.iter().map(|conflict| conflict.gene).collect(),
            conflicts,
            forced_states: self.obstacles.iter().flat_map(|it| &it.forced_states).collect(),
            obstacles: self
                .obstacles
                .iter()
                .map(|obstacle| ObstacleJson::new(obstacle, evidence))
                .collect(),
            added: against_prior(&self.problem, &self.added),
            added_is_fewest: self.problem.prior().map(|_| self.added_is_fewest),
            dropped: against_prior(&self.problem, &self.dropped),
            cross_validation: self.cross_validation.as_ref(),
            stopped: self.stopped,
            method: self.config.method,
            seed: self.config.seed,
            adapter: &self.adapter,
            seconds: self.seconds,
            best_run: self.best_run,
            distinct_exact_networks: self.exact_networks.len(),
            analysis: self.analysis.as_ref().map(Analysis::body),
            runs: &self.runs,
        }
    }
}

impl Stored for Learned {
    fn files(&self) -> Files {
        self.own_files().into_iter().chain(inputs_and_config(&self.given, &self.config)).collect()
    }

    fn bundle(&self, files: Files) -> Bundle {
        Bundle::new(Kind::Learn, self.body(), files)
    }
}
