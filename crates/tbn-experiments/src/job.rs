//! The course of one piece of work: read, take a folder, work, deliver.

use std::time::Instant;

use tbn_core::{Stop, Wiring};
use tbn_formats::{Input, Orientation, Reader};
use tbn_model::{Backend, Compute};

use crate::save::{self, Kind, ResultFolder, Save};
use crate::{Context, Error, Note, NoteKind};

/// One piece of work in its context, with the notes that it has made.
pub struct Job<'a> {
    pub(crate) context: &'a Context<'a>,
    pub(crate) notes: Vec<Note>,
    start: Instant,
}

impl<'a> Job<'a> {
    /// Starts the clock of a time limit, toward which reading counts too.
    pub fn new(context: &'a Context<'a>) -> Self {
        Self { context, notes: Vec::new(), start: Instant::now() }
    }

    /// Tells the listener now, and keeps the note for the result.
    pub fn say(&mut self, kind: NoteKind, text: impl Into<String>) {
        let note = Note { kind, text: text.into() };
        self.context.progress.note(&note);
        self.notes.push(note);
    }

    /// Lends a reader for tables with their `genes` there, and says its notes even if it fails.
    pub fn read<T>(
        &mut self,
        genes: Option<Orientation>,
        read: impl FnOnce(&mut Reader) -> Result<T, tbn_formats::Error>,
    ) -> Result<T, Error> {
        let (mut reader, Context { encoding, sheet, .. }) = (Reader::default(), self.context);
        (reader.genes, reader.encoding, reader.sheet) = (genes, encoding.clone(), sheet.clone());
        let result = read(&mut reader);
        reader.notes.into_iter().for_each(|text| self.say(NoteKind::Note, text));
        Ok(result?)
    }

    /// The `edges` between `genes`, if any are given.
    pub(crate) fn read_edges(
        &mut self,
        edges: Option<&Input>,
        genes: &[String],
    ) -> Result<Option<Wiring>, Error> {
        edges
            .map(|edges| self.read(None, |reader| reader.read_edges_among(edges.into(), genes)))
            .transpose()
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
                "that adapter is software on the CPU, not a GPU; `--backend flex` is much faster here",
            );
        }
    }

    /// The context's stop, also due `seconds` after the job began.
    pub(crate) fn stop_after(&self, seconds: Option<f64>) -> Stop {
        let left = seconds.map(|seconds| (seconds - self.start.elapsed().as_secs_f64()).max(0.0));
        left.map_or_else(|| self.context.stop.clone(), |left| self.context.stop.after(left))
    }

    /// Ends the reading, and takes the context's folder if it has one.
    pub(crate) fn begin(&self, kind: Kind) -> Result<Option<ResultFolder>, Error> {
        self.context.progress.ready();
        self.context.destination.as_ref().map(|destination| destination.take(kind)).transpose()
    }

    /// Gives `result` the notes, and saves it in the `folder` if there is one.
    pub(crate) fn deliver<T: Save>(
        self,
        mut result: T,
        folder: Option<ResultFolder>,
    ) -> Result<T, Error> {
        result.record_mut().notes = self.notes;
        folder.map_or(Ok(()), |folder| save::keep(&mut result, &folder))?;
        Ok(result)
    }
}
