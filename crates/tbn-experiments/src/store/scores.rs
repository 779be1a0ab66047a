//! The files of `compare` and `sweep`, and resuming a sweep from them.

use std::path::Path;

use serde::{Deserialize, Serialize};
use tbn_core::Problem;
use tbn_formats::{CsvWriter, Reader};

use super::bundle::{Bundle, Files, VERSION};
use super::contents::{csv_values, input_files, inputs_and_config};
use super::folder::ResultFolder;
use super::kind::{CONFIG_FILE, Kind};
use crate::save::Stored;
use crate::{Config, Error, Method, Point, ScoredRun, Scores, Summary};

const SCORE_COLUMNS: [&str; 9] = [
    "run",
    "matched",
    "spurious",
    "complete",
    "exact",
    "diverged",
    "in_degree",
    "seconds",
    "has_cycles",
];

#[derive(Serialize)]
struct GroupJson<'a> {
    #[serde(skip_serializing_if = "Option::is_none")]
    name: Option<Method>,
    #[serde(skip_serializing_if = "Option::is_none")]
    value: Option<f64>,
    summary: Summary,
    runs: &'a [ScoredRun],
}

#[derive(Serialize)]
struct ScoresJson<'a> {
    finished: bool,
    inputs_digest: String,
    seed: u64,
    edge_cutoff: f64,
    #[serde(skip_serializing_if = "Option::is_none")]
    parameter: Option<&'a str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    methods: Option<Vec<GroupJson<'a>>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    points: Option<Vec<GroupJson<'a>>>,
}

#[derive(Deserialize)]
struct SavedSweep {
    version: u32,
    finished: bool,
    /// Release 0.1 wrote none.
    inputs_digest: Option<String>,
    points: Vec<Point>,
}

/// The digest of the saved inputs, which ties a sweep's points to them.
fn digest(problem: &Problem) -> String {
    let bytes =
        input_files(problem).into_iter().flat_map(|(name, content)| (name + &content).into_bytes());
    crate::digest::of_bytes(bytes)
}

impl Scores {
    fn kind(&self) -> Kind {
        if self.is_sweep { Kind::Sweep } else { Kind::Compare }
    }

    fn parameter(&self) -> Option<&str> {
        self.is_sweep.then_some(&self.config.sweep.parameter)
    }

    fn groups(&self) -> Vec<GroupJson<'_>> {
        let group = |name, value, runs| GroupJson { name, value, summary: Summary::of(runs), runs };
        let methods = self.methods.iter().map(|row| group(Some(row.method), None, &row.runs));
        let points = self.points.iter().map(|point| group(None, Some(point.value), &point.runs));
        methods.chain(points).collect()
    }

    fn body(&self) -> ScoresJson<'_> {
        ScoresJson {
            finished: self.is_finished(),
            inputs_digest: digest(&self.problem),
            seed: self.config.seed,
            edge_cutoff: self.config.edge_cutoff,
            parameter: self.parameter(),
            methods: (!self.is_sweep).then(|| self.groups()),
            points: self.is_sweep.then(|| self.groups()),
        }
    }
}

impl Stored for Scores {
    fn files(&self) -> Files {
        let mut csv = CsvWriter::default();
        csv.header([self.heading()].into_iter().chain(SCORE_COLUMNS));
        for (label, runs) in self.labelled_runs() {
            runs.iter().for_each(|run| csv.row([&label], csv_values(run, &SCORE_COLUMNS)));
        }
        let runs = ("runs.csv".into(), csv.finish());
        inputs_and_config(&self.problem, &self.config).into_iter().chain([runs]).collect()
    }

    fn bundle(&self, files: Files) -> Bundle {
        Bundle::new(self.kind(), self.body(), files)
    }
}

/// The folder at `path` with the points saved in it, if it holds this very `sweep`, unfinished.
pub(crate) fn resume(
    path: &Path,
    sweep: &Scores,
) -> Result<Option<(ResultFolder, Vec<Point>)>, Error> {
    if !path.is_dir() {
        return Ok(None);
    }
    let folder = ResultFolder::lock(path, Kind::Sweep)?;
    let summary = std::fs::read(path.join(Kind::Sweep.summary_file())).ok();
    let saved = summary.and_then(|bytes| serde_json::from_slice::<SavedSweep>(&bytes).ok());
    let Some(saved) = saved.filter(|saved| saved.version == VERSION && !saved.finished) else {
        return Ok(None);
    };
    // Threads and batches do not change a result, and the files are compared by content.
    let essence = |config: &Config| Config {
        threads: None,
        batch_size: None,
        tbn_version: None,
        spurious: Some(config.spurious.unwrap_or_default()),
        ..config.without_files()
    };
    let (earlier, _) = Reader::default().config::<Config>(&path.join(CONFIG_FILE).into())?;
    let inputs = input_files(&sweep.problem);
    let is_same = |(name, content): &(String, String)| {
        std::fs::read_to_string(path.join(name)).is_ok_and(|saved| saved == *content)
    };
    let earlier_inputs = 1 + [&earlier.series, &earlier.paths, &earlier.wiring, &earlier.prior]
        .into_iter()
        .flatten()
        .count();
    if earlier_inputs != inputs.len()
        || !inputs.iter().all(is_same)
        || saved.inputs_digest.is_some_and(|saved| saved != digest(&sweep.problem))
        || essence(&earlier) != essence(&sweep.config)
    {
        let remedy = "Repeat it as it was to resume it, pass the option `force = true` to replace it, or choose another folder with the option `out`";
        let cause = "the folder holds an unfinished sweep of other targets or settings";
        return Err(tbn_formats::Error::new(path, None, cause, remedy).into());
    }
    let is_other =
        |name: &String| Kind::ALL.iter().any(|&it| it != Kind::Sweep && it.summary_file() == *name);
    folder.refuse_to_lose(folder.earlier_results().into_iter().filter(is_other))?;
    Ok(Some((folder, saved.points)))
}
