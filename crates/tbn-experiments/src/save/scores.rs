//! The files of `compare` and `sweep`, and resuming a sweep from them.

use std::path::Path;

use serde::{Deserialize, Serialize};
use tbn_formats::{CsvWriter, Reader, Source};
use tbn_report::{Group, ScoresPage};

use super::{CONFIG_FILE, Files, Kind, ResultFolder, VERSION, csv_values, input_files, page_files};
use crate::{Config, Error, Experiment, Method, Point, Row, Score, Summary};

const SCORE_COLUMNS: [&str; 8] =
    ["run", "matched", "spurious", "complete", "exact", "diverged", "in_degree", "seconds"];

#[derive(Serialize)]
struct GroupJson<'a> {
    #[serde(skip_serializing_if = "Option::is_none")]
    name: Option<Method>,
    #[serde(skip_serializing_if = "Option::is_none")]
    value: Option<f64>,
    summary: Summary,
    runs: &'a [Score],
}

#[derive(Serialize)]
struct ScoresJson<'a> {
    finished: bool,
    seed: u64,
    edge_cutoff: f64,
    #[serde(skip_serializing_if = "Option::is_none")]
    parameter: Option<&'a str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    methods: Option<&'a [GroupJson<'a>]>,
    #[serde(skip_serializing_if = "Option::is_none")]
    points: Option<&'a [GroupJson<'a>]>,
}

#[derive(Deserialize)]
struct SavedSweep {
    version: u32,
    finished: bool,
    points: Vec<Point>,
}

impl GroupJson<'_> {
    fn label(&self) -> String {
        self.name
            .map_or_else(|| self.value.unwrap_or_default().to_string(), |method| method.to_string())
    }
}

fn runs_csv(heading: &str, groups: &[GroupJson]) -> String {
    let mut csv = CsvWriter::default();
    csv.header([heading].into_iter().chain(SCORE_COLUMNS));
    for group in groups {
        group
            .runs
            .iter()
            .for_each(|score| csv.row([group.label()], csv_values(score, &SCORE_COLUMNS)));
    }
    csv.finish()
}

fn page<'a>(
    title: &'a str,
    heading: &'a str,
    groups: &[GroupJson],
    config: &Config,
) -> ScoresPage<'a> {
    let summaries: Vec<Summary> = groups.iter().map(|group| group.summary.clone()).collect();
    let group = |group: &GroupJson| Group {
        label: group.label(),
        cells: group.summary.cells().into(),
        exact: (group.summary.exact, group.summary.runs),
        interval: group.summary.exact_interval,
        in_degree: group.summary.in_degree.map(|spread| (spread.mean, spread.sd)),
    };
    ScoresPage {
        title,
        heading,
        columns: &Summary::HEADINGS,
        groups: groups.iter().map(group).collect(),
        notes: Summary::footnotes(&summaries, config.edge_cutoff),
    }
}

impl ResultFolder {
    /// Saves a comparison under the heading `title`, and returns the summary.
    pub fn save_comparison(
        &self,
        experiment: &Experiment,
        rows: &[Row],
        title: &str,
    ) -> Result<String, Error> {
        let config = experiment.scoring_config();
        let groups: Vec<_> = (rows.iter())
            .map(|row| GroupJson {
                name: Some(row.method),
                value: None,
                summary: Summary::of(&row.runs),
                runs: &row.runs,
            })
            .collect();
        let mut files = input_files(experiment, &config);
        files.push(("runs.csv".into(), runs_csv("method", &groups)));
        files.extend(page_files(page(title, "method", &groups, &config).render("comparison")));
        let (finished, Config { seed, edge_cutoff, .. }) =
            (rows.len() == config.methods.len(), config);
        self.save(
            ScoresJson {
                finished,
                seed,
                edge_cutoff,
                parameter: None,
                methods: Some(&groups),
                points: None,
            },
            &files,
        )
    }

    /// Saves the points of a sweep so far under the heading `title`, and returns the summary.
    pub fn save_sweep(
        &self,
        experiment: &Experiment,
        points: &[Point],
        title: &str,
    ) -> Result<String, Error> {
        let config = experiment.sweep_config()?;
        let groups: Vec<_> = (points.iter())
            .map(|point| GroupJson {
                name: None,
                value: Some(point.value),
                summary: Summary::of(&point.runs),
                runs: &point.runs,
            })
            .collect();
        let parameter = config.sweep.parameter.as_str();
        let mut files = input_files(experiment, &config);
        files.push(("runs.csv".into(), runs_csv(parameter, &groups)));
        files.extend(page_files(page(title, parameter, &groups, &config).render("sweep")));
        let finished = points.len() == config.sweep.values.as_ref().map_or(0, Vec::len);
        let Config { seed, edge_cutoff, .. } = config;
        self.save(
            ScoresJson {
                finished,
                seed,
                edge_cutoff,
                parameter: Some(parameter),
                methods: None,
                points: Some(&groups),
            },
            &files,
        )
    }

    /// The folder at `path` with the points saved in it, if it holds this very sweep, unfinished.
    pub fn resume_sweep(
        path: &Path,
        experiment: &Experiment,
    ) -> Result<Option<(Self, Vec<Point>)>, Error> {
        let summary = std::fs::read(path.join(Kind::Sweep.summary_file())).ok();
        let saved = summary.and_then(|bytes| serde_json::from_slice::<SavedSweep>(&bytes).ok());
        let Some(saved) = saved.filter(|saved| saved.version == VERSION && !saved.finished) else {
            return Ok(None);
        };
        // Threads and batches do not change a result, and the wiring is compared by content.
        let essence = |config: Config| Config {
            threads: None,
            batch_size: None,
            wiring: None,
            tbn_version: None,
            ..config
        };
        let config = experiment.sweep_config()?;
        let (earlier, _) =
            Reader::default().config::<Config>(Source::File(&path.join(CONFIG_FILE)))?;
        let inputs: Files = input_files(experiment, &config)
            .into_iter()
            .filter(|file| file.0 != CONFIG_FILE)
            .collect();
        let is_same = |(name, content): &(String, String)| {
            std::fs::read_to_string(path.join(name)).is_ok_and(|saved| saved == *content)
        };
        if earlier.wiring.is_some() != experiment.wiring.is_some()
            || essence(earlier) != essence(config)
            || !inputs.iter().all(is_same)
        {
            let remedy = "Repeat its command to resume it, pass `--force` to replace it, or choose another `--out`";
            let cause = "the folder holds an unfinished sweep of other targets or settings";
            return Err(tbn_formats::Error::new(path, None, cause, remedy).into());
        }
        Ok(Some((Self { path: path.to_path_buf(), kind: Kind::Sweep }, saved.points)))
    }
}
