//! A whole result in memory: its files, and the one JSON summary that lists them.

use std::path::Path;

use serde::Serialize;
use strum::IntoEnumIterator;

use super::kind::Kind;
use super::object::{each, object};
use super::transaction;
use crate::Error;

/// The version of the summaries' format.
pub(super) const VERSION: u32 = 1;

/// The files of a result, as (path inside the folder, content).
pub type Files = Vec<(String, String)>;

/// The files that the summary of a result of this kind lists, and that such a result may have.
/// None if it is no summary.
pub(crate) fn listed_files(kind: Kind, summary: &[u8]) -> Option<Vec<String>> {
    #[derive(serde::Deserialize)]
    struct Listed {
        files: Vec<String>,
    }
    let Listed { mut files } = serde_json::from_slice(summary).ok()?;
    files.retain(|name| transaction::is_inside(name) && kind.place_of(name).is_some());
    Some(files)
}

/// A whole result in memory.
#[derive(Debug, Clone, PartialEq)]
pub struct Bundle {
    pub(crate) kind: Kind,
    /// Its summary.
    pub summary: String,
    /// Its other files, as (path inside the folder, content).
    pub files: Files,
}

impl Bundle {
    /// The `files` in the order of their `kind`, and a summary of `body` that lists them.
    pub(super) fn new(kind: Kind, body: impl Serialize, mut files: Files) -> Self {
        files.sort_by_key(|file| kind.place_of(&file.0).expect("a kind lists all that it writes"));
        let summary = object()
            .with("format", format!("tbn-{kind}"))
            .with("version", VERSION)
            .with("tbn_version", env!("CARGO_PKG_VERSION"))
            .and(body)
            .with("folder", ())
            .with("files", each(&files, |file| &file.0));
        let summary = serde_json::to_string_pretty(&summary).expect("every key is text") + "\n";
        Self { kind, summary, files }
    }

    /// The result of which `read` gives each file; none if there is no summary.
    pub fn gather(read: impl Fn(&str) -> Option<String>) -> Option<Self> {
        let (kind, summary) =
            Kind::iter().find_map(|kind| Some((kind, read(&kind.summary_file())?)))?;
        let files = listed_files(kind, summary.as_bytes())
            .into_iter()
            .flatten()
            .filter_map(|name| Some((read(&name)?, name)));
        Some(Self { kind, files: files.map(|(content, name)| (name, content)).collect(), summary })
    }

    /// The whole result in `folder`.
    ///
    /// # Errors
    /// If it holds no result, or a file that the result rests on is missing.
    pub fn read(folder: &Path) -> Result<Self, Error> {
        let refuse = |cause: String| {
            tbn_formats::Error::new(
                folder,
                None,
                cause,
                "Give the folder that a tbn command wrote, with all its files",
            )
        };
        let bundle = Self::gather(|name| std::fs::read_to_string(folder.join(name)).ok())
            .ok_or_else(|| refuse("it holds no result".into()))?;
        let summary: serde_json::Value = serde_json::from_str(&bundle.summary).unwrap_or_default();
        if summary["version"] != VERSION {
            return Err(
                refuse(format!("its summary is damaged, or not of version {VERSION}")).into()
            );
        }
        let mut needed = listed_files(bundle.kind, bundle.summary.as_bytes())
            .into_iter()
            .flatten()
            .filter(|name| super::kind::is_needed(name));
        match needed.find(|name| bundle.files.iter().all(|file| file.0 != *name)) {
            Some(lacking) => Err(refuse(format!("its file `{lacking}` cannot be read")).into()),
            None => Ok(bundle),
        }
    }

    /// Every file, the summary last.
    pub fn into_files(self) -> Files {
        self.files.into_iter().chain([(self.kind.summary_file(), self.summary)]).collect()
    }
}

/// Has `summary` name `folder` as its place. Parsing a large one would take many times its memory.
pub(super) fn place_in(summary: &mut String, folder: &Path) {
    const KEY: &str = "\n  \"folder\": ";
    let Some(start) = summary.rfind(KEY).map(|at| at + KEY.len()) else { return };
    let Some(length) = summary[start..].find('\n') else { return };
    let folder = serde_json::Value::from(folder.display().to_string());
    summary.replace_range(start..start + length, &format!("{folder},"));
}
