//! The files of `learn` and `analyze`.

use serde::Serialize;
use tbn_core::{State, Targets};
use tbn_formats::{CsvWriter, network_to_json};
use tbn_report::{Epoch, NetworkPage, Page, Training};

use super::{Files, Kind, ResultFolder, csv_values, input_files, page_files, summary_text};
use crate::{Analysis, Error, Experiment, Learned, Method, RunSummary, Status};

const RUN_COLUMNS: [&str; 13] = [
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
];

#[derive(Serialize)]
struct LearnedJson<'a, A> {
    status: Status,
    blocking_genes: Vec<&'a str>,
    conflicts: Vec<ConflictJson<'a>>,
    forced_states: &'a [State],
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
struct ConflictJson<'a> {
    gene: &'a str,
    targets: Vec<&'a str>,
}

impl Analysis {
    fn page<'a>(&'a self, title: &'a str, remarks: Vec<String>) -> NetworkPage<'a> {
        let sentences =
            [self.verdict_sentence(), self.cycles_sentence()].into_iter().chain(remarks).collect();
        let mut page = NetworkPage::new(title, sentences, &self.network, &self.attractors);
        page.verdict = self.verdict.as_ref().map(|(targets, verdict)| (targets, verdict));
        page.agreement = self.agreement.as_ref();
        page
    }

    /// The summary of `analyze` as JSON text, when no folder is written.
    pub fn summary(&self) -> String {
        summary_text(Kind::Analyze, self.to_json(), None, &Files::new())
    }
}

impl Learned {
    fn page(&self, analysis: &Analysis, title: &str) -> Page {
        let config = &self.config;
        let origin = format!(
            "Method: {}. Seed: {}.{}{}",
            config.method.unwrap_or(Method::Margin),
            config.seed,
            if self.runs.len() > 1 {
                format!(" The best of {} runs.", self.runs.len())
            } else {
                String::new()
            },
            if self.stopped { " Stopped early." } else { "" },
        );
        let mut page = analysis.page(title, vec![origin]);
        let epochs = self.history.iter().map(|record| Epoch {
            epoch: record.epoch,
            terms: &record.terms,
            matched: record.matched,
            spurious: record.spurious,
        });
        page.training = Some(Training { term_names: &self.term_names, epochs: epochs.collect() });
        if self.exact_networks.len() > 1 {
            let share = |(edge, count)| (edge, count as f64 / self.exact_networks.len() as f64);
            page.edge_frequencies = Some((
                self.exact_networks.len(),
                self.edge_frequencies().into_iter().map(share).collect(),
            ));
        }
        page.render()
    }

    fn runs_csv(&self) -> String {
        let mut csv = CsvWriter::default();
        csv.header(RUN_COLUMNS);
        self.runs.iter().for_each(|run| csv.row([""; 0], csv_values(run, &RUN_COLUMNS)));
        csv.finish()
    }

    fn history_csv(&self) -> String {
        let mut csv = CsvWriter::default();
        let counts = ["epoch", "matched", "spurious", "search_complete", "loss"].map(String::from);
        csv.header(
            counts.into_iter().chain(self.term_names.iter().map(|name| format!("loss_{name}"))),
        );
        for record in &self.history {
            let counts =
                [record.epoch, record.matched, record.spurious].map(|count| count.to_string());
            let losses =
                [record.terms.iter().sum()].into_iter().chain(record.terms.iter().copied());
            let rest = [record.search_complete.to_string()]
                .into_iter()
                .chain(losses.map(|loss: f32| loss.to_string()));
            csv.row([""; 0], counts.into_iter().chain(rest));
        }
        csv.finish()
    }

    fn edges_csv(&self, targets: &Targets) -> String {
        let (mut csv, genes) = (CsvWriter::default(), targets.genes());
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
}

impl ResultFolder {
    /// Saves what `experiment` learned, under the heading `title`, and returns the summary.
    pub fn save_learned(
        &self,
        experiment: &Experiment,
        learned: &Learned,
        title: &str,
    ) -> Result<String, Error> {
        let targets = experiment.targets;
        let mut files = Files::new();
        if let Some(analysis) = &learned.analysis {
            files.push(("network.json".into(), network_to_json(&analysis.network)));
            files.push(("runs.csv".into(), learned.runs_csv()));
            files.push(("history.csv".into(), learned.history_csv()));
            files.extend(page_files(learned.page(analysis, title)));
        }
        if learned.runs.len() > 1 && !learned.exact_networks.is_empty() {
            files.push(("edges.csv".into(), learned.edges_csv(targets)));
            let file = |(run, network): &(usize, _)| {
                (format!("networks/run-{run:03}.json"), network_to_json(network))
            };
            files.extend(learned.exact_networks.iter().map(file));
        }
        files.extend(input_files(experiment, &learned.config));

        let conflicts: Vec<ConflictJson> = (learned.conflicts.iter())
            .map(|conflict| ConflictJson {
                gene: &targets.genes()[conflict.gene],
                targets: conflict.targets.iter().map(|&at| targets.names()[at].as_str()).collect(),
            })
            .collect();
        let summary = LearnedJson {
            status: learned.status,
            blocking_genes: conflicts.iter().map(|conflict| conflict.gene).collect(),
            conflicts,
            forced_states: &learned.forced_states,
            stopped: learned.stopped,
            method: learned.config.method,
            seed: learned.config.seed,
            adapter: experiment.compute.adapter(),
            seconds: learned.seconds,
            best_run: learned.best_run,
            distinct_exact_networks: learned.exact_networks.len(),
            analysis: learned.analysis.as_ref().map(Analysis::to_json),
            runs: &learned.runs,
        };
        self.save(summary, &files)
    }

    /// Saves `analysis` under the heading `title`, and returns the summary.
    pub fn save_analysis(&self, analysis: &Analysis, title: &str) -> Result<String, Error> {
        self.save(
            analysis.to_json(),
            &page_files(analysis.page(title, Vec::new()).render()).collect(),
        )
    }
}
