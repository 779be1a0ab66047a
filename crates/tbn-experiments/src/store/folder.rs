//! The folder of a result, which one command writes at a time.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use strum::IntoEnumIterator;

use super::bundle::{Bundle, Files, listed_files, place_in};
use super::kind::Kind;
use super::transaction::FolderLock;
use crate::Error;

/// The folder for a result. A path converts into one.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Destination {
    path: Option<PathBuf>,
    replaces: bool,
    spared: Vec<PathBuf>,
}

impl Destination {
    /// A new folder under `runs/`, such as `runs/learn-001`.
    pub fn numbered() -> Self {
        Self { path: None, replaces: false, spared: Vec::new() }
    }

    /// Says whether an earlier result there may be replaced. By default that is an error.
    pub fn replacing(self, replaces: bool) -> Self {
        Self { replaces, ..self }
    }

    /// Names `files` that the result was made from, and which it therefore never replaces.
    pub fn sparing(mut self, files: impl IntoIterator<Item: Into<PathBuf>>) -> Self {
        self.spared.extend(files.into_iter().map(Into::into));
        self
    }

    /// Takes the folder for a result of which the `known` files are ready.
    pub(crate) fn take(&self, kind: Kind, known: &Files) -> Result<ResultFolder, Error> {
        let folder = ResultFolder::create(self.path.as_deref(), kind, self.replaces)?;
        folder.refuse_to_replace(&self.spared, known).map(|()| folder)
    }

    /// The folder, if what it holds is to stay.
    pub(crate) fn unless_replaced(&self) -> Option<&Path> {
        self.path.as_deref().filter(|_| !self.replaces)
    }
}

impl<T: AsRef<Path>> From<T> for Destination {
    fn from(path: T) -> Self {
        Self { path: Some(path.as_ref().into()), ..Self::numbered() }
    }
}

impl Bundle {
    /// Saves a result that is already files.
    ///
    /// # Errors
    /// As for [`Save::save`](crate::Save::save).
    pub fn save(&self, destination: &Destination) -> Result<(), Error> {
        let folder = destination.take(self.kind, &self.files)?;
        folder.write(self.kind, &self.files, &mut self.summary.clone())
    }
}

/// A folder that a result may be written to. No other process can take it until this is dropped.
#[derive(Debug, Clone)]
pub(crate) struct ResultFolder {
    path: PathBuf,
    kind: Kind,
    lock: Arc<FolderLock>,
}

fn unwritable(path: &Path, cause: &std::io::Error) -> Error {
    let remedy =
        "Check its permissions and free space, or choose another folder with the option `out`";
    tbn_formats::Error::new(path, None, format!("cannot write there ({cause})"), remedy).into()
}

impl ResultFolder {
    /// Makes the folder at `path`, or a new numbered one under `runs/`. A folder in which the
    /// result would replace something is refused, unless `force` is set.
    pub fn create(path: Option<&Path>, kind: Kind, force: bool) -> Result<Self, Error> {
        let Some(path) = path else { return Self::create_numbered(kind) };
        let folder = Self::lock(path, kind)?;
        if !force {
            folder.refuse_to_lose(folder.own_entries().chain(folder.earlier_results()))?;
        }
        Ok(folder)
    }

    /// The files and folders that this kind of result may write.
    fn own_entries(&self) -> impl Iterator<Item = String> {
        let entries = self.kind.entries().map(String::from);
        [self.kind.summary_file()].into_iter().chain(entries)
    }

    /// The files of the results that this one replaces, the summaries first. Everything in a folder
    /// rests on its inputs, so a result that brings its own replaces those of every kind.
    pub(super) fn earlier_results(&self) -> Vec<String> {
        let (mut summaries, mut files) = (Vec::new(), Vec::new());
        for kind in Kind::iter().filter(|&kind| kind == self.kind || self.kind.has_inputs()) {
            if let Ok(summary) = std::fs::read(self.path.join(kind.summary_file())) {
                let listed = listed_files(kind, &summary).unwrap_or_default();
                // A file of another command's name that lists nothing may be the user's own.
                summaries
                    .extend((kind == self.kind || !listed.is_empty()).then(|| kind.summary_file()));
                files.extend(listed);
            }
        }
        [summaries, files].concat()
    }

    /// Refuses the folder if it has any of `entries`.
    pub(super) fn refuse_to_lose(
        &self,
        mut entries: impl Iterator<Item = String>,
    ) -> Result<(), Error> {
        let Some(entry) = entries.find(|entry| self.path.join(entry).exists()) else {
            return Ok(());
        };
        let cause = format!("the folder already holds `{entry}`, which this result would replace");
        let remedy = "Pass the option `force = true` to replace it, or choose another folder with the option `out`";
        Err(tbn_formats::Error::new(&self.path, None, cause, remedy).into())
    }

    /// Refuses the folder if one of `inputs` may be replaced there, unless by the same `known`
    /// text.
    fn refuse_to_replace(&self, inputs: &[PathBuf], known: &Files) -> Result<(), Error> {
        let inputs: Vec<_> =
            inputs.iter().filter_map(|path| Some((path, path.canonicalize().ok()?))).collect();
        let is_kept = |place: &Path| {
            let is_there =
                |name: &str| self.path.join(name).canonicalize().is_ok_and(|it| it == place);
            let is_same = |text: &str| std::fs::read(place).is_ok_and(|old| old == text.as_bytes());
            known.iter().any(|file| is_there(&file.0) && is_same(&file.1))
        };
        for name in self.own_entries().chain(self.earlier_results()) {
            let Ok(place) = self.path.join(&name).canonicalize() else { continue };
            if let Some((input, _)) =
                inputs.iter().find(|it| it.1.starts_with(&place) && !is_kept(&it.1))
            {
                let cause =
                    format!("it is an input, and the result would replace `{name}` in its folder");
                let remedy =
                    "Choose another folder with the option `out`, or move the file out of this one";
                return Err(tbn_formats::Error::new(input, None, cause, remedy).into());
            }
        }
        Ok(())
    }

    pub(super) fn lock(path: &Path, kind: Kind) -> Result<Self, Error> {
        let Some(lock) = FolderLock::new(path).map_err(|cause| unwritable(path, &cause))? else {
            let remedy = "Wait for it to end, or choose another folder with the option `out`";
            return Err(tbn_formats::Error::new(
                path,
                None,
                "another tbn command is writing to this folder",
                remedy,
            )
            .into());
        };
        Ok(Self { path: path.to_path_buf(), kind, lock })
    }

    fn create_numbered(kind: Kind) -> Result<Self, Error> {
        let runs = Path::new("runs");
        std::fs::create_dir_all(runs).map_err(|cause| unwritable(runs, &cause))?;
        let mut number = 0;
        loop {
            number += 1;
            let path = runs.join(format!("{kind}-{number:03}"));
            // Creating the folder is what takes its number, so two programs cannot both have it.
            match std::fs::create_dir(&path) {
                Ok(()) => return Self::lock(&path, kind),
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
        self.lock.stage(inputs).map_err(|cause| unwritable(&self.path, &cause))
    }

    /// Replaces the earlier results with `bundle` as one unit, and returns it as saved.
    pub(crate) fn store(&self, mut bundle: Bundle) -> Result<Bundle, Error> {
        self.write(bundle.kind, &bundle.files, &mut bundle.summary).map(|()| bundle)
    }

    /// Replaces the earlier results with the parts of a bundle, of which only the `summary` changes.
    fn write(&self, kind: Kind, files: &Files, summary: &mut String) -> Result<(), Error> {
        place_in(summary, &self.path);
        let name = kind.summary_file();
        let new: Vec<(&str, &str)> = files
            .iter()
            .map(|(name, content)| (name.as_str(), content.as_str()))
            .chain([(name.as_str(), summary.as_str())])
            .collect();
        self.lock
            .replace(&self.earlier_results(), &new)
            .map_err(|cause| unwritable(&self.path, &cause))
    }
}
