//! The files of a saved result, and the check that they are all there and all its own.

use std::collections::BTreeMap;
use std::path::Path;

use tbn_formats::Input;

use crate::Error;
use crate::store::kind::{Kind, NETWORKS_FOLDER, is_needed};
use crate::store::listed_files;

/// The files of a result, on disk or else in memory under their paths inside it.
pub(super) struct Folder<'a> {
    pub path: &'a Path,
    pub in_memory: Option<&'a BTreeMap<String, String>>,
}

impl Folder<'_> {
    pub fn file(&self, name: &str) -> Option<Input> {
        let path = self.path.join(name);
        match self.in_memory {
            Some(files) => files.get(name).map(|text| Input::text(path, text.as_str())),
            None => path.symlink_metadata().is_ok().then(|| path.into()),
        }
    }

    pub fn bytes(&self, name: &str) -> Option<Vec<u8>> {
        match self.in_memory {
            Some(files) => files.get(name).map(|text| text.clone().into_bytes()),
            None => std::fs::read(self.path.join(name)).ok(),
        }
    }

    /// The paths of the ensemble's networks inside the folder, in order. A result of one run has
    /// none.
    pub fn members(&self) -> Vec<String> {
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
        names.into_iter().map(|name| format!("{NETWORKS_FOLDER}/{name}")).collect()
    }

    /// The error of its file called `name`.
    pub fn refusal(&self, name: &str, cause: impl Into<String>, remedy: &str) -> Error {
        tbn_formats::Error::new(&self.path.join(name), None, cause, remedy).into()
    }

    /// Refuses a folder that lacks a file which its summary lists and its answers rest on, or has a
    /// network which that does not list. Either would change every support and level in silence.
    pub fn check_parts(&self, kind: Kind) -> Result<(), Error> {
        let summary = kind.summary_file();
        let Some(files) = self.bytes(&summary).and_then(|it| listed_files(kind, &it)) else {
            return Ok(());
        };
        let otherwise = match kind {
            Kind::Learn => format!("To take the networks as they are, remove {summary}"),
            _ => "Or repeat the fit".into(),
        };
        if let Some(name) = files.iter().find(|name| is_needed(name) && self.file(name).is_none()) {
            let cause = format!("it is missing, though {summary} lists it");
            return Err(self.refusal(name, cause, &format!("Restore it. {otherwise}")));
        }
        let listed: std::collections::HashSet<&String> = files.iter().collect();
        match self.members().iter().find(|name| !listed.contains(name)) {
            Some(name) => {
                let cause =
                    format!("it is no part of the result, since {summary} does not list it");
                Err(self.refusal(name, cause, &format!("Move it elsewhere. {otherwise}")))
            }
            None => Ok(()),
        }
    }
}
