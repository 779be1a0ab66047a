//! An ensemble from what was saved: a result's folder, or one network.

use std::sync::Arc;

use tbn_core::Network;
use tbn_formats::{Input, Parts, Reader, conditions_in_csv};

use super::folder::Folder;
use super::{Ensemble, Provenance};
use crate::inputs::name_of;
use crate::job::Job;
use crate::predictor::Predictor;
use crate::predictor::saved::{ModelFile, Summary};
use crate::store::Kind;
use crate::store::kind::{
    BEST_FILE, CONFIG_FILE, CORRECTED_FILE, LEVELS_FILE, MODEL_FILE, PATHS_FILE, SERIES_FILE,
    TARGETS_FILE, WIRING_FILE,
};
use crate::{Context, Error, Inputs, NoteKind};

/// The labels of a saved table are only names, whatever they read like.
const SAVED_COLUMNS: &str = "label=1";

impl Ensemble {
    /// Opens the folder of a `learn` or a `fit`, a network file, a weight matrix as a file or a
    /// frame, or a logical model whose rules are all threshold functions.
    ///
    /// # Errors
    /// If a file cannot be read or is damaged, or the folder holds no network.
    pub fn open(source: impl Into<Input>) -> Result<Self, Error> {
        Self::open_in(source, &Context::default())
    }

    /// [Opens](Self::open) `source` with the encoding, the sheet and the listener of `context`.
    ///
    /// # Errors
    /// As for [`open`](Self::open).
    pub fn open_in(source: impl Into<Input>, context: &Context) -> Result<Self, Error> {
        let (source, mut job) = (source.into(), Job::new(context));
        let (path, in_memory) = (source.name(), source.files());
        let ensemble = match in_memory.is_some() || source.path().is_some_and(|it| it.is_dir()) {
            true => Folder { path, in_memory }.ensemble(&mut job)?,
            false => Self::new(vec![job.read(|reader| reader.network(&source))?])?,
        };
        let name = in_memory.is_none().then(|| name_of(path));
        Ok(Self { name, source: job.source(), notes: job.notes, ..ensemble })
    }
}

/// A folder's own files are UTF-8, whatever encoding the user's have.
fn saved_network(file: &Input, job: &mut Job) -> Result<Network, Error> {
    job.read(|reader| {
        reader.encoding = None;
        reader.network(file)
    })
}

impl Folder<'_> {
    fn ensemble(&self, job: &mut Job) -> Result<Ensemble, Error> {
        self.check_parts(Kind::Learn).and(self.check_parts(Kind::Fit))?;
        let mut names = self.members();
        let members = names.len().max(1);
        names.push(BEST_FILE.into());
        let files: Vec<Input> = names.iter().filter_map(|name| self.file(name)).collect();
        let mut networks: Vec<Network> =
            files.iter().map(|file| saved_network(file, job)).collect::<Result<_, _>>()?;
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
        let corrected = self.file(CORRECTED_FILE);
        let table = corrected.clone().or_else(|| self.file(TARGETS_FILE));
        let predictor =
            if table.is_none() { self.predictor(&names, &networks, members)? } else { None };
        let best = networks.split_off(members).pop();
        let ensemble = Ensemble {
            best,
            predictor,
            violates_evidence: self.violates_evidence(),
            ..Ensemble::new(networks)?
        };
        if corrected.is_some() {
            job.say(NoteKind::Note, "these networks are for the table as the option `noise` corrected it; learn.json lists the values");
        }
        let Some(table) = table else { return Ok(ensemble) };
        // Its notes were given when it was first read.
        let reader = Reader::with_columns(Some(SAVED_COLUMNS));
        let evidence = reader.evidence(&Parts::new(table.clone()), ensemble.genes())?;
        Ensemble { provenance: Some(self.provenance(table)), ..ensemble }.with_cell_types(&evidence)
    }

    fn provenance(&self, table: Input) -> Provenance {
        let inputs = self
            .file(SERIES_FILE)
            .into_iter()
            .fold(Inputs::new(table).with_columns(SAVED_COLUMNS), Inputs::with_series);
        let inputs = self.file(PATHS_FILE).into_iter().fold(inputs, Inputs::with_paths);
        let inputs = self.file(WIRING_FILE).into_iter().fold(inputs, Inputs::with_wiring);
        Provenance { inputs, config: self.file(CONFIG_FILE) }
    }

    /// The predictor of a fit, whose `networks` have these `paths` and begin with so many
    /// `members`. Without its summary, a fit would pass for a Boolean result and give no levels.
    fn predictor(
        &self,
        paths: &[String],
        networks: &[Network],
        members: usize,
    ) -> Result<Option<Arc<Predictor>>, Error> {
        let (name, remedy) = (Kind::Fit.summary_file(), "Restore it, or repeat the fit");
        let (summary, levels) = (self.bytes(&name), self.bytes(LEVELS_FILE));
        if summary.is_none() && levels.is_none() {
            return Ok(None);
        }
        let damaged = |name: &str| self.refusal(name, "it is missing or damaged", remedy);
        let summary: Summary = summary
            .and_then(|it| serde_json::from_slice(&it).ok())
            .ok_or_else(|| damaged(&name))?;
        let conditions =
            levels.and_then(|it| conditions_in_csv(&it)).ok_or_else(|| damaged(LEVELS_FILE))?;
        let model = match self.bytes(MODEL_FILE) {
            Some(bytes) => {
                ModelFile::read(&bytes).map_err(|it| self.refusal(MODEL_FILE, it, remedy))?
            }
            None if summary.ridge_share.is_some() => return Err(damaged(MODEL_FILE)),
            None => ModelFile::default(),
        };
        let file_name = |path: &String| path.rsplit('/').next().unwrap_or(path).to_string();
        let names: Vec<String> = paths.iter().map(file_name).collect();
        if let Some(at) = (0..networks.len()).find(|&at| model.disowns(&names[at], &networks[at])) {
            let cause = format!("it is not the network that {MODEL_FILE} was saved with");
            return Err(self.refusal(&paths[at], cause, remedy));
        }
        let predictor =
            model.predictor(&summary, networks[0].genes(), &conditions, &names[..members]);
        let cause = format!("it does not agree with {name}, {LEVELS_FILE} and the networks");
        Ok(Some(predictor.ok_or_else(|| self.refusal(MODEL_FILE, cause, remedy))?.into()))
    }

    fn violates_evidence(&self) -> bool {
        self.bytes(&Kind::Learn.summary_file()).is_some_and(|bytes| {
            let summary: serde_json::Value = serde_json::from_slice(&bytes).unwrap_or_default();
            !matches!(summary["status"].as_str(), Some("exact" | "consistent"))
        })
    }
}
