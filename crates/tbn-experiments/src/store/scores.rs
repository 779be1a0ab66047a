//! The JSON of `compare` and `sweep`, and resuming a sweep from it.

use std::collections::{BTreeMap, HashSet};
use std::path::Path;

use serde::{Deserialize, Serialize};
use strum::IntoEnumIterator;
use tbn_core::Problem;
use tbn_formats::{Reader, network_to_json};

use super::bundle::{Bundle, Files, VERSION};
use super::contents::{input_files, inputs_and_config};
use super::folder::ResultFolder;
use super::kind::{CONFIG_FILE, Kind, POINTS_FOLDER};
use super::object::{each, object};
use crate::save::Stored;
use crate::scores::term_spreads;
use crate::{Config, Error, Point, ScoredRun, Scores, Summary};

#[derive(Deserialize)]
struct SavedSweep {
    version: u32,
    finished: bool,
    /// Release 0.1 wrote none.
    inputs_digest: Option<String>,
    points: Vec<Point>,
    #[serde(default)]
    files: HashSet<String>,
}

/// The digest of the saved inputs, which ties a sweep's points to them.
fn digest(problem: &Problem) -> String {
    let bytes =
        input_files(problem).into_iter().flat_map(|(name, content)| (name + &content).into_bytes());
    crate::digest::of_bytes(bytes)
}

fn group(runs: &[ScoredRun]) -> impl Serialize {
    let means =
        term_spreads(runs).into_iter().map(|(name, it)| (name, it.map(|it| it.mean as f32)));
    let terms = Some(BTreeMap::from_iter(means)).filter(|it| !it.is_empty());
    object().with("summary", Summary::of(runs)).with_any("terms", terms).with("runs", runs)
}

/// The file of the best network of the point at this `position`.
pub(crate) fn point_file(position: usize) -> String {
    format!("{POINTS_FOLDER}/{position:03}.json")
}

impl Stored for Scores {
    fn files(&self) -> Files {
        let points = self.points.iter().enumerate();
        let networks = points
            .filter_map(|(at, it)| Some((point_file(at), network_to_json(it.network.as_ref()?))));
        inputs_and_config(&self.problem, &self.config).into_iter().chain(networks).collect()
    }

    fn bundle(&self, files: Files) -> Bundle {
        let methods =
            each(&self.methods, |it| object().with("name", it.method).and(group(&it.runs)));
        let points = each(self.points.iter().enumerate(), |(position, it)| {
            let network = it.network.as_ref().map(|_| point_file(position));
            object().with("value", it.value).with_any("network", network).and(group(&it.runs))
        });
        let json = object()
            .with("finished", self.is_finished())
            .with("inputs_digest", digest(&self.problem))
            .with("seed", self.config.seed)
            .with("edge_cutoff", self.config.edge_cutoff)
            .with_any("parameter", self.is_sweep.then_some(&self.config.sweep.parameter))
            .with_any("methods", (!self.is_sweep).then_some(methods))
            .with_any("points", self.is_sweep.then_some(points));
        Bundle::new(if self.is_sweep { Kind::Sweep } else { Kind::Compare }, json, files)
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
    let earlier_inputs = 1
        + [&earlier.series, &earlier.paths, &earlier.wiring, &earlier.prior]
            .into_iter()
            .flatten()
            .count()
        + earlier.arrays.len();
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
        |name: &String| Kind::iter().any(|it| it != Kind::Sweep && it.summary_file() == *name);
    folder.refuse_to_lose(folder.earlier_results().into_iter().filter(is_other))?;
    let mut points = saved.points;
    for (position, point) in points.iter_mut().enumerate() {
        let file = saved.files.get(&point_file(position));
        point.network =
            file.map(|it| Reader::default().network(&path.join(it).into())).transpose()?;
    }
    Ok(Some((folder, points)))
}
