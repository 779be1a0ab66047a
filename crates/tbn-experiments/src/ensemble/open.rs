//! An ensemble from what was saved: a result's folder, or one network.

use std::collections::BTreeMap;
use std::path::Path;
use std::sync::Arc;

use tbn_core::Network;
use tbn_formats::internal::{self, Parts};
use tbn_formats::{Input, Reader, Source};

use super::{Ensemble, Provenance};
use crate::inputs::name_of;
use crate::job::Job;
use crate::predictor::Predictor;
use crate::predictor::saved::{ModelFile, Summary};
use crate::store::Kind;
use crate::store::kind::{
    BEST_FILE, CONFIG_FILE, CORRECTED_FILE, LEVELS_FILE, MODEL_FILE, NETWORKS_FOLDER, PATHS_FILE,
    SERIES_FILE, TARGETS_FILE, WIRING_FILE,
};
use crate::{Context, Error, Inputs, NoteKind};

/// The files of a result, on disk or else in memory under their paths inside it.
struct Folder<'a> {
    path: &'a Path,
    in_memory: Option<&'a BTreeMap<String, String>>,
}

impl Ensemble {
    /// Opens the folder of a `learn` or a `fit`, a network file, a weight matrix as a file or a
    /// frame, or a logical model whose rules are all threshold functions.
    ///
    /// # Errors
    /// If a file cannot be read or is damaged, or the folder holds no network.
    pub fn open(source: impl Into<Input>) -> Result<Self, Error> {
        Self::open_in(source, &Context::default())
    }

    /// The same, with the encoding, the sheet and the listener of `context`.
    ///
    /// # Errors
    /// As for [`open`](Self::open).
    pub fn open_in(source: impl Into<Input>, context: &Context) -> Result<Self, Error> {
        from(&source.into(), context)
    }
}

fn from(source: &Input, context: &Context) -> Result<Ensemble, Error> {
    let mut job = Job::new(context);
    let ensemble = match internal::InputRef::from(source) {
        internal::InputRef::Source(Source::File(path)) if path.is_dir() => {
            Folder { path, in_memory: None }.ensemble(&mut job)?
        }
        _ => Ensemble::new(vec![network(source, &mut job)?])?,
    };
    Ok(Ensemble {
        name: Some(name_of(source.name())),
        source: job.source(),
        notes: job.notes,
        ..ensemble
    })
}

/// The ensemble of a result whose `files` are in memory, and which messages call `name`.
///
/// # Errors
/// If a file is damaged, or none is a network.
pub fn in_memory(
    name: &str,
    files: &BTreeMap<String, String>,
    context: &Context,
) -> Result<Ensemble, Error> {
    let mut job = Job::new(context);
    let ensemble = Folder { path: name.as_ref(), in_memory: Some(files) }.ensemble(&mut job)?;
    Ok(Ensemble { notes: job.notes, ..ensemble })
}

fn network(source: &Input, job: &mut Job) -> Result<Network, Error> {
    job.read(None, |reader| reader.read_network(source.into()))
}

impl Folder<'_> {
    fn ensemble(&self, job: &mut Job) -> Result<Ensemble, Error> {
        let (mut files, best) = (self.members(), self.file(BEST_FILE));
        let members = files.len().max(1);
        files.extend(best);
        let mut networks: Vec<Network> =
            files.iter().map(|file| network(file, job)).collect::<Result<_, _>>()?;
        let Some(first) = networks.first() else {
            let remedy =
                "Give the folder of a `tbn learn` or `tbn fit` that found one, or a network file";
            return Err(tbn_formats::Error::new(
                self.path,
                None,
                "the result holds no network",
                remedy,
            )
            .into());
        };
        if let Some(other) = networks.iter().position(|network| network.genes() != first.genes()) {
            let cause = format!("its genes are not those of {}", files[0].name().display());
            let remedy = "Keep only the networks of one result in the folder";
            return Err(tbn_formats::Error::new(files[other].name(), None, cause, remedy).into());
        }
        let best = networks.split_off(members).pop();
        let ensemble = Ensemble {
            best,
            violates_evidence: self.violates_evidence(),
            ..Ensemble::new(networks)?
        };
        let corrected = self.file(CORRECTED_FILE);
        if corrected.is_some() {
            job.say(NoteKind::Note, "these networks are for the table as the option `noise` corrected it; learn.json lists the cells");
        }
        let Some(table) = corrected.or_else(|| self.file(TARGETS_FILE)) else {
            return Ok(Ensemble {
                predictor: self.predictor(ensemble.genes(), &files[..members], job)?,
                ..ensemble
            });
        };
        // Its notes were given when it was first read.
        let evidence =
            Reader::default().read_evidence(Parts::new((&table).into()), ensemble.genes())?;
        Ensemble { provenance: Some(self.provenance(table)), ..ensemble }.with_cell_types(&evidence)
    }

    fn provenance(&self, table: Input) -> Provenance {
        let inputs =
            self.file(SERIES_FILE).into_iter().fold(Inputs::new(table), Inputs::with_series);
        let inputs = self.file(PATHS_FILE).into_iter().fold(inputs, Inputs::with_paths);
        let inputs = self.file(WIRING_FILE).into_iter().fold(inputs, Inputs::with_wiring);
        Provenance { inputs, config: self.file(CONFIG_FILE) }
    }

    fn file(&self, name: &str) -> Option<Input> {
        let path = self.path.join(name);
        match self.in_memory {
            Some(files) => files.get(name).map(|text| Input::text(path, text.as_str())),
            None => path.symlink_metadata().is_ok().then(|| path.into()),
        }
    }

    /// The files of the distinct networks that fit, in order. A result of one run has none.
    fn members(&self) -> Vec<Input> {
        let mut names: Vec<String> = match self.in_memory {
            Some(files) => {
                let inside = |path: &String| {
                    Some(path.strip_prefix(NETWORKS_FOLDER)?.strip_prefix('/')?.into())
                };
                files.keys().filter_map(inside).collect()
            }
            None => {
                let entries =
                    self.path.join(NETWORKS_FOLDER).read_dir().into_iter().flatten().flatten();
                entries.filter_map(|entry| entry.file_name().into_string().ok()).collect()
            }
        };
        names.retain(|name| name.ends_with(".json") && !name.starts_with('.'));
        names.sort();
        names.iter().filter_map(|name| self.file(&format!("{NETWORKS_FOLDER}/{name}"))).collect()
    }

    fn bytes(&self, name: &str) -> Option<Vec<u8>> {
        match self.in_memory {
            Some(files) => files.get(name).map(|text| text.clone().into_bytes()),
            None => std::fs::read(self.path.join(name)).ok(),
        }
    }

    /// That of a fit whose networks are in `files`. Without its summary, a fit would pass for a
    /// Boolean result and give no levels.
    fn predictor(
        &self,
        genes: &[String],
        files: &[Input],
        job: &mut Job,
    ) -> Result<Option<Arc<Predictor>>, Error> {
        let (name, remedy) = (Kind::Fit.summary_file(), "Restore it, or repeat the fit");
        let summary = self.bytes(&name);
        if self.file(LEVELS_FILE).is_none() && summary.is_none() {
            return Ok(None);
        }
        let refusal = |name: &str, cause: &str| {
            tbn_formats::Error::new(&self.path.join(name), None, cause, remedy)
        };
        let damaged = || refusal(&name, "the summary of the fit is missing or damaged");
        let summary: Summary =
            summary.and_then(|it| serde_json::from_slice(&it).ok()).ok_or_else(damaged)?;
        let names: Vec<String> = files
            .iter()
            .map(|file| file.name().file_name().unwrap_or_default().to_string_lossy().into())
            .collect();
        let predictor = match self.bytes(MODEL_FILE) {
            Some(bytes) => {
                let model = ModelFile::read(&bytes).map_err(|cause| refusal(MODEL_FILE, &cause))?;
                let cause = format!("it does not agree with {name} and the networks");
                model
                    .predictor(&summary, genes, &names)
                    .ok_or_else(|| refusal(MODEL_FILE, &cause))?
            }
            None => {
                if summary.ridge_share.is_some() {
                    job.say(NoteKind::Warning, format!("the result has lost its {MODEL_FILE}, so its levels are those of W and b alone, and not what the fit scored; restore it, or repeat the fit"));
                }
                ModelFile::default().predictor(&summary, genes, &names).ok_or_else(damaged)?
            }
        };
        Ok(Some(predictor.into()))
    }

    fn violates_evidence(&self) -> bool {
        self.bytes(&Kind::Learn.summary_file()).is_some_and(|bytes| {
            let summary: serde_json::Value = serde_json::from_slice(&bytes).unwrap_or_default();
            !matches!(summary["status"].as_str(), Some("exact" | "consistent"))
        })
    }
}
