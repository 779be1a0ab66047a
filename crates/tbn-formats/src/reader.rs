//! The one door through which files are read.

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use serde::de::DeserializeOwned;
use tbn_core::{Evidence, Network, Targets};

use crate::Orientation;
use crate::choices::LevelChoices;
use crate::error::Fault;
use crate::frame::Shape;
use crate::input::InputRef;
use crate::levels::{self, RawLevels};
use crate::logical::{self, LogicalModel, Syntax};
use crate::paths::{self, NamedPaths};
use crate::sheet::stream::RowStream;
use crate::sheet::{self, Sheet};
use crate::source::{Decoded, has_extension};
use crate::table::Table;
use crate::table::series::{self, Steps};
use crate::{Error, NamedWiring, Source, config, foreign, matrix, network, source, table, wiring};

/// Reads files, and gathers notes on what it assumed or left out.
///
/// ```
/// # use tbn_formats::*;
/// let table = Source::Memory("cells.csv".as_ref(), b"state,A,B\nskin,1,0\nnerve,0,?\n");
/// let problem = Reader::default().problem(Sources::new(table))?;
/// assert_eq!(problem.evidence().rows()[1].pattern.to_string(), "0?");
/// # Ok::<(), Error>(())
/// ```
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct Reader {
    /// Where a table of targets has its genes, if the user said so.
    pub genes: Option<Orientation>,
    /// The encoding of text that has no byte-order mark, if the user named it.
    pub encoding: Option<String>,
    /// The sheet to read of a workbook that has it.
    pub sheet: Option<String>,
    /// The columns of a table of edges, if the user named them as in
    /// `source=TF,target=2,sign=none`.
    pub edge_columns: Option<String>,
    /// The notes so far, each starting with its file.
    pub notes: Vec<String>,
    /// The files on disk that it has read.
    #[doc(hidden)]
    pub files: Vec<PathBuf>,
}

/// A file's content, as far as it can be told without knowing what is wanted of it.
enum Content {
    Text(Decoded),
    Workbook(Vec<(String, Sheet)>),
    Frame(Sheet),
}

impl Reader {
    /// Reads a complete table of states, or the fixed points of a logical model. The gene names of
    /// `wiring` may settle a table's orientation.
    ///
    /// # Errors
    /// If the file cannot be read or understood, or has anything but fully known fixed points of
    /// the wild type.
    pub fn targets(
        &mut self,
        source: Source,
        wiring: Option<&NamedWiring>,
    ) -> Result<Targets, Error> {
        let known = wiring.into_iter().flat_map(NamedWiring::genes).map(String::as_str).collect();
        let mut table = self.table(source.into(), &known, &[])?;
        plain(&self.about(source.into(), |notes| table.evidence(false, notes))?, source)
    }

    pub(crate) fn table(
        &mut self,
        origin: InputRef,
        known: &HashSet<&str>,
        unmeasured: &[String],
    ) -> Result<Table, Error> {
        let genes = self.genes;
        let of_model = |model: LogicalModel, notes: &mut Vec<String>| {
            table::of_model(&model.fixed_points(notes)?, unmeasured, notes)
        };
        let corner = if genes == Some(Orientation::Rows) { "gene" } else { "state" };
        let shape = Shape::States { corner, annotations: &table::ANNOTATIONS };
        self.read(origin, shape, |content, sheet, notes| {
            let table = match content.model(origin.path()) {
                Some(model) => of_model(model, notes),
                None => {
                    content.table(sheet, notes, |sheet, notes| match logical::rules_in(sheet) {
                        Some(text) => {
                            of_model(LogicalModel { text: &text, syntax: Syntax::Bnet }, notes)
                        }
                        None => table::read(sheet, genes, (known, unmeasured), notes),
                    })
                }
            }?;
            source::check_names(&table.genes, content.doubtful()).map(|()| table)
        })
    }

    pub(crate) fn raw_levels(
        &mut self,
        origin: InputRef,
        edges: Option<&NamedWiring>,
        choices: LevelChoices,
    ) -> Result<RawLevels, Error> {
        let genes = self.genes;
        let corner = if genes == Some(Orientation::Rows) { "gene" } else { "state" };
        let shape = Shape::States { corner, annotations: &levels::ANNOTATIONS };
        self.read(origin, shape, |content, sheet, notes| {
            if content.model(origin.path()).is_some() {
                let remedy = "Give a table of levels or MIDAS, and the model as the option `prior`";
                return Err(Fault::new("this is a logical model, which has no levels", remedy));
            }
            let read = |sheet: &Sheet, notes: &mut _| {
                RawLevels::read(sheet, (genes, edges), choices, notes)
            };
            let joined = match &content {
                Content::Workbook(sheets) if sheet.is_none() => {
                    sheet::falcon::joined(sheets, notes)?
                }
                _ => None,
            };
            let raw = match joined {
                Some(joined) => read(&joined, notes),
                None => content.table(sheet, notes, read),
            }?;
            source::check_names(&raw.names(), content.doubtful()).map(|()| raw)
        })
    }

    pub(crate) fn steps(
        &mut self,
        origin: InputRef,
        known: &HashSet<&str>,
    ) -> Result<Steps, Error> {
        let genes = self.genes;
        let shape = Shape::States { corner: "step", annotations: &series::ANNOTATIONS };
        self.read(origin, shape, |content, sheet, notes| {
            content.table(sheet, notes, |sheet, notes| series::read(sheet, genes, known, notes))
        })
    }

    pub(crate) fn paths(&mut self, origin: InputRef) -> Result<NamedPaths, Error> {
        self.read(origin, Shape::Edges, |content, sheet, notes| {
            content.table(sheet, notes, paths::read)
        })
    }

    /// Reads signed edges from a table, from SIF, or from a logical model.
    ///
    /// # Errors
    /// If the file cannot be read or understood.
    pub fn wiring(&mut self, source: Source) -> Result<NamedWiring, Error> {
        self.edges(source.into())
    }

    #[doc(hidden)]
    pub fn edges(&mut self, origin: InputRef) -> Result<NamedWiring, Error> {
        let (path, told) = (origin.path(), self.edge_columns.clone());
        let of_sheet = |sheet: &Sheet, notes: &mut Vec<String>| match logical::rules_in(sheet)
            .filter(|_| told.is_none() && !wiring::columns::has_header(sheet))
        {
            Some(text) => LogicalModel { text: &text, syntax: Syntax::Bnet }.signed_graph(notes),
            None => wiring::table::read(sheet, told.as_deref(), has_extension(path, "topo"), notes),
        };
        let edges = self.read(origin, Shape::Edges, |content, sheet, notes| {
            match (&content, content.model(path)) {
                (Content::Text(Decoded { text, .. }), _) if has_extension(path, "sif") => {
                    wiring::sif::read(text, notes)
                }
                (_, Some(model)) => model.signed_graph(notes),
                _ => content.table(sheet, notes, of_sheet),
            }
        })?;
        Ok(NamedWiring::new(origin, edges))
    }

    /// Reads a network file, a weight matrix with thresholds, or a logical model whose rules are
    /// all threshold functions.
    ///
    /// # Errors
    /// If the file cannot be read or understood.
    pub fn network(&mut self, source: Source) -> Result<Network, Error> {
        self.read_network(source.into())
    }

    #[doc(hidden)]
    pub fn read_network(&mut self, origin: InputRef) -> Result<Network, Error> {
        let path = origin.path();
        let of_sheet = |sheet: &Sheet, notes: &mut Vec<String>| match logical::rules_in(sheet) {
            Some(text) => LogicalModel { text: &text, syntax: Syntax::Bnet }.network(notes),
            None => matrix::read(sheet, notes),
        };
        self.read(origin, Shape::Matrix, |content, sheet, notes| match &content {
            Content::Text(Decoded { text, .. }) if is_json(path, text) => {
                network::read(text, notes)
            }
            _ if let Some(model) = content.model(path) => model.network(notes),
            _ => content.table(sheet, notes, of_sheet),
        })
    }

    /// Reads TOML or JSON into `T`, and returns the text too.
    ///
    /// # Errors
    /// If the file cannot be read, or does not have the keys and types of `T`.
    pub fn config<T: DeserializeOwned>(&mut self, source: Source) -> Result<(T, String), Error> {
        self.read_config(source.into())
    }

    #[doc(hidden)]
    pub fn read_config<T: DeserializeOwned>(
        &mut self,
        origin: InputRef,
    ) -> Result<(T, String), Error> {
        let path = origin.path();
        self.read(origin, Shape::Matrix, |content, _, _| match content {
            Content::Text(Decoded { text, .. }) => {
                Ok((config::read(&text, is_json(path, &text))?, text))
            }
            Content::Workbook(_) | Content::Frame(_) => {
                Err(Fault::new("this is a workbook", "Write the config as TOML or JSON"))
            }
        })
    }

    /// The rows of a table of any size. A workbook or a frame is in memory anyway.
    pub(crate) fn stream<'a>(&mut self, origin: InputRef<'a>) -> Result<RowStream<'a>, Error> {
        if let InputRef::Source(source) = origin {
            let encoding = self.encoding.clone();
            let open = |notes: &mut _| RowStream::of_text(source, encoding.as_deref(), notes);
            if let Some(stream) = self.about(origin, open)? {
                return Ok(stream);
            }
        }
        let sheet = self.read(origin, Shape::Labelled, |content, sheet, notes| {
            content.table(sheet, notes, |sheet, _| Ok(sheet.clone()))
        });
        sheet.map(RowStream::of_sheet)
    }

    /// Parses `origin`, which if it is a frame is laid out in `shape`.
    fn read<T>(
        &mut self,
        origin: InputRef,
        shape: Shape,
        parse: impl FnOnce(Content, Option<&str>, &mut Vec<String>) -> Result<T, Fault>,
    ) -> Result<T, Error> {
        let (encoding, sheet) = (self.encoding.clone(), self.sheet.clone());
        if let InputRef::Source(Source::File(path)) = origin {
            self.files.push(path.into());
        }
        let has_labels = !matches!(shape, Shape::Edges);
        self.attribute(origin, has_labels, |notes| {
            let content = match origin {
                InputRef::Source(source) => Content::of(source, encoding.as_deref(), notes)?,
                InputRef::Frame(frame) => Content::Frame(frame.sheet(shape)?),
            };
            parse(content, sheet.as_deref(), notes)
        })
    }

    /// Runs `work` on a table, and puts the name of `origin` on its notes and its fault.
    pub(crate) fn about<T>(
        &mut self,
        origin: InputRef,
        work: impl FnOnce(&mut Vec<String>) -> Result<T, Fault>,
    ) -> Result<T, Error> {
        self.attribute(origin, true, work)
    }

    pub(crate) fn attribute<T>(
        &mut self,
        origin: InputRef,
        has_labels: bool,
        work: impl FnOnce(&mut Vec<String>) -> Result<T, Fault>,
    ) -> Result<T, Error> {
        let (path, mut notes) = (origin.path(), Vec::new());
        let result = work(&mut notes);
        self.notes.extend(notes.into_iter().map(|note| format!("{}: {note}", path.display())));
        result.map_err(|fault| match origin {
            InputRef::Source(_) => fault.in_file(path),
            InputRef::Frame(frame) => frame.error(fault, has_labels),
        })
    }
}

fn plain(evidence: &Evidence, source: Source) -> Result<Targets, Error> {
    let cause = "the table has unknown cells, mutants, or absent or transient rows, which targets cannot hold";
    evidence
        .to_targets()
        .ok_or_else(|| Error::new(source.path(), None, cause, "Read it with `Reader::problem`"))
}

impl Content {
    fn of(source: Source, encoding: Option<&str>, notes: &mut Vec<String>) -> Result<Self, Fault> {
        let bytes = source.bytes()?;
        if bytes.starts_with(source::ZIP) {
            foreign::refuse_archive(source.path(), &bytes)?;
            return Ok(Self::Workbook(sheet::read_workbook(&bytes)?));
        }
        Ok(Self::Text(source::decode(&bytes, encoding, notes)?))
    }

    /// The encoding that was guessed for it, if that is in doubt.
    fn doubtful(&self) -> Option<&'static encoding_rs::Encoding> {
        if let Self::Text(decoded) = self { decoded.doubtful } else { None }
    }

    /// The logical model that it is, by its extension or its lines.
    fn model(&self, path: &Path) -> Option<LogicalModel<'_>> {
        let Self::Text(Decoded { text, .. }) = self else { return None };
        let by_lines =
            || logical::looks_like_rules(text, has_extension(path, "csv")).then_some(Syntax::Bnet);
        Some(LogicalModel { text, syntax: Syntax::of(path).or_else(by_lines)? })
    }

    fn table<T>(
        &self,
        wanted_sheet: Option<&str>,
        notes: &mut Vec<String>,
        parse: impl Fn(&Sheet, &mut Vec<String>) -> Result<T, Fault>,
    ) -> Result<T, Fault> {
        match self {
            Self::Text(Decoded { text, .. }) => {
                foreign::refuse_text(text)?;
                parse(&sheet::read_delimited(text)?, notes)
            }
            Self::Frame(sheet) => parse(sheet, notes),
            Self::Workbook(sheets) => sheet::parse_right_sheet(sheets, wanted_sheet, notes, parse),
        }
    }
}

fn is_json(path: &Path, text: &str) -> bool {
    has_extension(path, "json") || text.trim_start().starts_with('{')
}
