//! The folder of a result, which one command writes at a time.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::bundle::{Bundle, Files, listed_files};
use super::kind::Kind;
use super::transaction::Claim;
use crate::Error;

/// The folder for a result. A path converts into one.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Destination {
    path: Option<PathBuf>,
    replaces: bool,
}

impl Destination {
    /// A new folder under `runs/`, such as `runs/learn-001`.
    pub fn numbered() -> Self {
        Self { path: None, replaces: false }
    }

    /// Says whether an earlier result there may be replaced. By default that is an error.
    pub fn replacing(self, replaces: bool) -> Self {
        Self { replaces, ..self }
    }

    pub(crate) fn take(&self, kind: Kind) -> Result<ResultFolder, Error> {
        ResultFolder::create(self.path.as_deref(), kind, self.replaces)
    }

    /// The folder, if what it holds is to stay.
    pub(crate) fn unless_replaced(&self) -> Option<&Path> {
        self.path.as_deref().filter(|_| !self.replaces)
    }
}

impl<T: AsRef<Path>> From<T> for Destination {
    fn from(path: T) -> Self {
        Self { path: Some(path.as_ref().into()), replaces: false }
    }
}

impl Bundle {
    /// Saves a result that is already files.
    pub fn save(&self, destination: &Destination) -> Result<(), Error> {
        destination.take(self.kind)?.store(self).map(drop)
    }
}

/// A folder that a result may be written to. No other process can take it until this is dropped.
#[derive(Debug, Clone)]
pub struct ResultFolder {
    path: PathBuf,
    kind: Kind,
    claim: Arc<Claim>,
}

fn unwritable(path: &Path, cause: &std::io::Error) -> Error {
    let remedy = "Check its permissions and free space, or choose another folder with `--out`";
    tbn_formats::Error::new(path, None, format!("cannot write there ({cause})"), remedy).into()
}

impl ResultFolder {
    /// Makes the folder at `path`, or a new numbered one under `runs/`. A folder in which the
    /// result would replace something is refused, unless `force` is set.
    pub fn create(path: Option<&Path>, kind: Kind, force: bool) -> Result<Self, Error> {
        let Some(path) = path else { return Self::create_numbered(kind) };
        let folder = Self::claim(path, kind)?;
        let mut entries =
            [kind.summary_file()].into_iter().chain(kind.entries().into_iter().map(String::from));
        if let Some(entry) = entries.find(|entry| !force && path.join(entry).exists()) {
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
        Ok(folder)
    }

    pub(super) fn claim(path: &Path, kind: Kind) -> Result<Self, Error> {
        let Some(claim) = Claim::new(path).map_err(|cause| unwritable(path, &cause))? else {
            let remedy = "Wait for it to end, or choose another `--out`";
            return Err(tbn_formats::Error::new(
                path,
                None,
                "another tbn command is writing to this folder",
                remedy,
            )
            .into());
        };
        Ok(Self { path: path.to_path_buf(), kind, claim })
    }

    fn create_numbered(kind: Kind) -> Result<Self, Error> {
        let runs = Path::new("runs");
        std::fs::create_dir_all(runs).map_err(|cause| unwritable(runs, &cause))?;
        let mut number = 0;
        loop {
            number += 1;
            let path = runs.join(format!("{}-{number:03}", kind.name()));
            // Creating the folder is what takes its number, so two programs cannot both have it.
            match std::fs::create_dir(&path) {
                Ok(()) => return Self::claim(&path, kind),
                Err(cause) if cause.kind() == std::io::ErrorKind::AlreadyExists => {}
                Err(cause) => return Err(unwritable(&path, &cause)),
            }
        }
    }

    /// Where it is.
    pub fn path(&self) -> &Path {
        &self.path
    }

    /// Writes the inputs out of sight, so that a folder which cannot take them is
    /// found before the work and not after it.
    pub(crate) fn stage(&self, inputs: &Files) -> Result<(), Error> {
        self.claim.stage(inputs).map_err(|cause| unwritable(&self.path, &cause))
    }

    /// Replaces the earlier result with `bundle` as one unit, and returns the summary. Everything
    /// in a folder rests on its inputs, so a result that brings its own replaces those of every kind.
    pub(crate) fn store(&self, bundle: &Bundle) -> Result<String, Error> {
        let (mut summaries, mut files) = (Vec::new(), Vec::new());
        for kind in
            Kind::ALL.into_iter().filter(|&kind| kind == self.kind || self.kind.has_inputs())
        {
            if let Ok(summary) = std::fs::read(self.path.join(kind.summary_file())) {
                let listed = listed_files(kind, &summary);
                // A file of another command's name that lists nothing may be the user's own.
                summaries
                    .extend((kind == self.kind || !listed.is_empty()).then(|| kind.summary_file()));
                files.extend(listed);
            }
        }
        let (name, summary) = (bundle.kind.summary_file(), bundle.summary_in(&self.path));
        let new: Vec<(&str, &str)> = bundle
            .files
            .iter()
            .map(|(name, content)| (name.as_str(), content.as_str()))
            .chain([(name.as_str(), summary.as_str())])
            .collect();
        self.claim
            .replace(&[summaries, files].concat(), &new)
            .map_err(|cause| unwritable(&self.path, &cause))?;
        Ok(summary)
    }
}
