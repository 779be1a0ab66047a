//! Result folders. Each has one JSON summary, which lists the other files and is written last.

mod learned;
mod scores;

use std::path::{Component, Path, PathBuf};

use serde::Serialize;
use tbn_formats::{CsvWriter, config_to_toml, targets_to_csv, write_atomically};
use tbn_report::Page;

use crate::{Config, Error, Experiment};

/// The version of the summaries' format.
const VERSION: u32 = 1;
const TARGETS_FILE: &str = "inputs/targets.csv";
const WIRING_FILE: &str = "inputs/wiring.csv";
const CONFIG_FILE: &str = "config.toml";

/// The command whose result a folder holds.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Kind {
    /// `learn`.
    Learn,
    /// `analyze`.
    Analyze,
    /// `compare`.
    Compare,
    /// `sweep`.
    Sweep,
}

impl Kind {
    fn name(self) -> &'static str {
        match self {
            Self::Learn => "learn",
            Self::Analyze => "analyze",
            Self::Compare => "compare",
            Self::Sweep => "sweep",
        }
    }

    fn summary_file(self) -> String {
        format!("{}.json", self.name())
    }

    /// The files and folders that it may write, besides its summary.
    fn entries(self) -> &'static [&'static str] {
        match self {
            Self::Learn => &[
                "network.json",
                "report.html",
                CONFIG_FILE,
                "runs.csv",
                "history.csv",
                "edges.csv",
                "networks",
                "figures",
                TARGETS_FILE,
                WIRING_FILE,
            ],
            Self::Analyze => &["report.html", "figures"],
            Self::Compare | Self::Sweep => {
                &["report.html", CONFIG_FILE, "runs.csv", "figures", TARGETS_FILE, WIRING_FILE]
            }
        }
    }
}

/// Files that are about to be saved: (path inside the folder, content).
type Files = Vec<(String, String)>;

#[derive(Serialize)]
struct Summary<'a, T> {
    format: String,
    version: u32,
    tbn_version: &'static str,
    #[serde(flatten)]
    body: T,
    folder: Option<String>,
    files: Vec<&'a str>,
}

/// The summary of a result as JSON text.
fn summary_text(kind: Kind, body: impl Serialize, folder: Option<&Path>, files: &Files) -> String {
    let summary = Summary {
        format: format!("tbn-{}", kind.name()),
        version: VERSION,
        tbn_version: env!("CARGO_PKG_VERSION"),
        body,
        folder: folder.map(|folder| folder.display().to_string()),
        files: files.iter().map(|file| file.0.as_str()).collect(),
    };
    serde_json::to_string_pretty(&summary).expect("every key is text") + "\n"
}

/// A folder that a result may be written to.
#[derive(Debug, Clone)]
pub struct ResultFolder {
    path: PathBuf,
    kind: Kind,
}

impl ResultFolder {
    /// Makes the folder at `path`, or a new numbered one under `runs/`. A folder in which the
    /// result would replace something is refused, unless `force` is set.
    pub fn create(path: Option<&Path>, kind: Kind, force: bool) -> Result<Self, Error> {
        let Some(path) = path else { return Self::create_numbered(kind) };
        let entries = kind.entries().iter().map(|entry| entry.to_string());
        let mut taken = [kind.summary_file()]
            .into_iter()
            .chain(entries)
            .filter(|entry| path.join(entry).exists());
        if let Some(entry) = taken.next().filter(|_| !force) {
            let cause =
                format!("the folder already holds `{entry}`, which this result would replace");
            return Err(tbn_formats::Error::new(
                path,
                None,
                cause,
                "Pass `--force` to replace it, or choose another `--out`",
            )
            .into());
        }
        make_folder(path)?;
        Ok(Self { path: path.to_path_buf(), kind })
    }

    fn create_numbered(kind: Kind) -> Result<Self, Error> {
        make_folder(Path::new("runs"))?;
        let mut number = 0;
        loop {
            number += 1;
            let path = Path::new("runs").join(format!("{}-{number:03}", kind.name()));
            // Creating the folder is what claims it, so two programs cannot both take it.
            match std::fs::create_dir(&path) {
                Ok(()) => return Ok(Self { path, kind }),
                Err(cause) if cause.kind() == std::io::ErrorKind::AlreadyExists => {}
                Err(cause) => return Err(unwritable(&path, &cause)),
            }
        }
    }

    /// Where it is.
    pub fn path(&self) -> &Path {
        &self.path
    }

    /// Writes `files` and the summary, removes what only an earlier summary listed, and returns
    /// the summary's text.
    fn save(&self, body: impl Serialize, files: &Files) -> Result<String, Error> {
        let summary_path = self.path.join(self.kind.summary_file());
        let earlier =
            std::fs::read(&summary_path).ok().and_then(|bytes| serde_json::from_slice(&bytes).ok());
        let Listed { files: earlier } = earlier.unwrap_or_default();
        for (name, content) in files {
            let path = self.path.join(name);
            path.parent().map_or(Ok(()), make_folder)?;
            write_atomically(&path, content)?;
        }
        let is_ours = |name: &Path| {
            name.components().all(|part| matches!(part, Component::Normal(_)))
                && self.kind.entries().iter().any(|entry| name.starts_with(entry))
        };
        for name in earlier
            .iter()
            .filter(|&name| is_ours(Path::new(name)) && files.iter().all(|file| file.0 != *name))
        {
            let path = self.path.join(name);
            match std::fs::remove_file(&path) {
                Err(cause) if cause.kind() != std::io::ErrorKind::NotFound => {
                    return Err(unwritable(&path, &cause));
                }
                _ => {}
            }
        }
        let summary = summary_text(self.kind, body, Some(&self.path), files);
        write_atomically(&summary_path, &summary)?;
        Ok(summary)
    }
}

#[derive(Default, serde::Deserialize)]
struct Listed {
    files: Vec<String>,
}

fn unwritable(path: &Path, cause: &std::io::Error) -> Error {
    let remedy = "Choose a folder that you can write to with `--out`";
    tbn_formats::Error::new(path, None, format!("cannot write there ({cause})"), remedy).into()
}

fn make_folder(path: &Path) -> Result<(), Error> {
    std::fs::create_dir_all(path).map_err(|cause| unwritable(path, &cause))
}

/// The resolved config and the inputs as they were understood, which together repeat the result.
fn input_files(experiment: &Experiment, config: &Config) -> Files {
    let config = Config { wiring: experiment.wiring.map(|_| WIRING_FILE.into()), ..config.clone() };
    let mut files = vec![
        (CONFIG_FILE.into(), config_to_toml(&config).expect("a checked config fits in TOML")),
        (TARGETS_FILE.into(), targets_to_csv(experiment.targets)),
    ];
    if let Some(wiring) = experiment.wiring {
        let (mut csv, genes) = (CsvWriter::default(), experiment.targets.genes());
        csv.header(["source", "target", "sign"]);
        wiring.edges().for_each(|(source, target, sign)| {
            csv.row([&genes[source], &genes[target]], [sign.symbol()])
        });
        files.push((WIRING_FILE.into(), csv.finish()));
    }
    files
}

fn page_files(page: Page) -> impl Iterator<Item = (String, String)> {
    let figures = page.figures.into_iter().map(|(name, svg)| (format!("figures/{name}.svg"), svg));
    [("report.html".to_string(), page.html)].into_iter().chain(figures)
}

/// The fields of `record`, which must be plain values, in the order of `columns`.
fn csv_values(record: &impl Serialize, columns: &[&str]) -> Vec<String> {
    let json = serde_json::json!(record);
    let spell = |column: &&str| match &json[column] {
        serde_json::Value::Null => String::new(),
        serde_json::Value::String(word) => word.clone(),
        value => value.to_string(),
    };
    columns.iter().map(spell).collect()
}
