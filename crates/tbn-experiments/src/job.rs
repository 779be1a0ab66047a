//! The course of one piece of work: read, take a folder, work, deliver.

use std::path::PathBuf;
use std::time::Instant;

use tbn_core::{Stop, Wiring};
use tbn_formats::{Input, Orientation, Reader};
use tbn_model::{Backend, Compute};

use crate::save::{self, Save};
use crate::store::{Files, Kind, ResultFolder};
use crate::{Context, Error, Note, NoteKind, Progress};

/// The file that a config or a network came from. It is no part of their value.
#[derive(Debug, Clone, Default)]
pub(crate) struct SourceFile(Option<PathBuf>);

impl PartialEq for SourceFile {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

/// One piece of work in its context, with the notes that it has made.
pub(crate) struct Job<'a> {
    pub context: &'a Context<'a>,
    pub notes: Vec<Note>,
    /// The files that the work rests on, which its result must not replace.
    pub files: Vec<PathBuf>,
    start: Instant,
}

impl<'a> Job<'a> {
    /// Starts the clock of a time limit, toward which reading counts too.
    pub fn new(context: &'a Context<'a>) -> Self {
        Self { context, notes: Vec::new(), files: Vec::new(), start: Instant::now() }
    }

    /// A job that rests on `file` too, if there is one.
    pub fn resting_on(context: &'a Context<'a>, file: &SourceFile) -> Self {
        Self { files: file.0.iter().cloned().collect(), ..Self::new(context) }
    }

    /// Its listener.
    pub fn progress(&self) -> &dyn Progress {
        self.context.progress
    }

    /// The first file that it has read.
    pub fn source(&self) -> SourceFile {
        SourceFile(self.files.first().cloned())
    }

    /// Tells the listener now, and keeps the note for the result.
    pub fn say(&mut self, kind: NoteKind, text: impl Into<String>) {
        let note = Note { kind, text: text.into() };
        self.context.progress.note(&note);
        self.notes.push(note);
    }

    /// Lends a reader, and says its notes even if it fails.
    pub fn read<T>(
        &mut self,
        read: impl FnOnce(&mut Reader) -> Result<T, tbn_formats::Error>,
    ) -> Result<T, Error> {
        self.read_table((None, None), read)
    }

    /// Lends a reader that knows where a table has its `genes`, and the roles of its `columns`.
    pub fn read_table<T>(
        &mut self,
        (genes, columns): (Option<Orientation>, Option<&str>),
        read: impl FnOnce(&mut Reader) -> Result<T, tbn_formats::Error>,
    ) -> Result<T, Error> {
        let mut reader = Reader::with_columns(columns);
        let Context { encoding, sheet, .. } = self.context;
        (reader.genes, reader.encoding, reader.sheet) = (genes, encoding.clone(), sheet.clone());
        reader.edge_columns.clone_from(&self.context.edge_columns);
        let result = read(&mut reader);
        // A later change of the working folder must not hide them.
        self.files.extend(reader.files.take().iter().filter_map(|it| std::path::absolute(it).ok()));
        for (text, is_plain) in reader.notes() {
            self.say(if is_plain { NoteKind::Info } else { NoteKind::Note }, text);
        }
        Ok(result?)
    }

    /// The `edges` between `genes`, if any are given.
    pub fn read_edges(
        &mut self,
        edges: Option<&Input>,
        genes: &[String],
    ) -> Result<Option<Wiring>, Error> {
        edges.map(|edges| self.read(|reader| reader.edges_among(edges, genes))).transpose()
    }

    /// Says what will do the computing, unless it is plainly the CPU.
    pub fn announce(&mut self, compute: &Compute) {
        if compute.backend() == Backend::Wgpu {
            self.say(
                NoteKind::Note,
                format!("the wgpu backend uses the adapter {}", compute.adapter()),
            );
        }
        if compute.is_software() {
            self.say(
                NoteKind::Warning,
                "that adapter is software on the CPU, not a GPU; the option `backend = flex` is much faster here",
            );
        }
    }

    /// Refuses a time limit that is out of range.
    pub fn check_time_limit(seconds: Option<f64>) -> Result<(), tbn_model::Error> {
        seconds
            .map_or(Ok(()), |limit| tbn_model::Error::check_range("time_limit", limit, 0.001, 1e9))
    }

    /// The context's stop, also due `seconds` after the job began.
    pub fn stop_after(&self, seconds: Option<f64>) -> Stop {
        let left = seconds.map(|seconds| (seconds - self.start.elapsed().as_secs_f64()).max(0.0));
        left.map_or_else(|| self.context.stop.clone(), |left| self.context.stop.after(left))
    }

    /// Ends the reading, and takes the context's folder if it has one.
    pub fn begin(&self, kind: Kind) -> Result<Option<ResultFolder>, Error> {
        self.begin_with(kind, Files::new)
    }

    /// [Begins](Self::begin) a result that saves its `inputs`, and shows that the folder takes them.
    pub fn begin_with(
        &self,
        kind: Kind,
        inputs: impl FnOnce() -> Files,
    ) -> Result<Option<ResultFolder>, Error> {
        self.context.progress.ready();
        let Some(destination) = &self.context.destination else { return Ok(None) };
        let inputs = inputs();
        let folder = destination.clone().sparing(&self.files).take(kind, &inputs)?;
        folder.stage(&inputs).map(|()| Some(folder))
    }

    /// Gives `result` the notes, and saves it in the `folder` if there is one.
    pub fn deliver<T: Save>(self, mut result: T, folder: Option<ResultFolder>) -> Result<T, Error> {
        result.record_mut().notes = self.notes;
        result.record_mut().read = self.files;
        folder.map_or(Ok(()), |folder| save::keep(&mut result, &folder))?;
        Ok(result)
    }
}
