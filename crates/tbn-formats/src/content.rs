//! What a file holds, as far as that can be told without knowing what is wanted of it, and the
//! readers of the files that stand alone: edges, networks and configs.

use serde::de::DeserializeOwned;
use tbn_core::{Array, Network};

use crate::error::{Fault, Result, refuse};
use crate::frame::Shape;
use crate::input::Held;
use crate::logical::{self, LogicalModel, Syntax};
use crate::sheet::{self, Sheet};
use crate::source::Opened;
use crate::{Error, Input, NamedWiring, Reader, array, config, matrix, network, wiring};

enum Body {
    Text(String),
    Workbook(Vec<(String, Sheet)>),
    Frame(Sheet),
}

pub(crate) struct Content<'a> {
    body: Body,
    extension: String,
    reader: &'a Reader,
}

impl<'a> Content<'a> {
    pub fn of(opened: Opened, input: &Input, reader: &'a Reader) -> Result<Self> {
        let body = match opened {
            Opened::Workbook(bytes) => Body::Workbook(sheet::read_workbook(&bytes)?),
            Opened::Text(lines) => Body::Text(lines.whole()?),
        };
        Ok(Self { body, extension: input.extension(), reader })
    }

    fn text(&self) -> Option<&str> {
        if let Body::Text(text) = &self.body { Some(text) } else { None }
    }

    fn is_json(&self) -> bool {
        self.extension == "json" || self.text().is_some_and(|it| it.trim_start().starts_with('{'))
    }

    /// The logical model that it is, by its extension or its lines.
    pub fn model(&self) -> Option<LogicalModel<'_>> {
        let (text, is_csv) = (self.text()?, self.extension == "csv");
        let by_lines = || logical::looks_like_rules(text, is_csv).then_some(Syntax::Bnet);
        let syntax = Syntax::of(&self.extension).or_else(by_lines)?;
        Some(LogicalModel { text, syntax, notes: &self.reader.notes })
    }

    /// Parses its table. Of a workbook, that is the sheet which was chosen, or else the only one.
    pub fn table<T>(&self, parse: impl Fn(&Sheet) -> Result<T>) -> Result<T> {
        let Reader { sheet: wanted, notes, .. } = self.reader;
        match &self.body {
            Body::Text(text) => {
                logical::refuse_rules(text).and_then(|()| parse(&Sheet::of_text(text)?))
            }
            Body::Frame(sheet) => parse(sheet),
            Body::Workbook(all) => sheet::parse_right_sheet(all, wanted.as_deref(), notes, parse),
        }
    }

    /// Parses its table of levels, which FALCON has on two sheets.
    pub fn levels<T>(&self, parse: impl Fn(&Sheet) -> Result<T>) -> Result<T> {
        if let (Body::Workbook(sheets), None) = (&self.body, &self.reader.sheet)
            && let Some(joined) = sheet::falcon::joined(sheets, &self.reader.notes)?
        {
            return parse(&joined);
        }
        self.table(parse)
    }

    /// Parses its model, which may be a table of rules unless that `is_other`, or else its table.
    pub fn model_or_table<T>(
        &self,
        of_model: impl Fn(LogicalModel) -> Result<T>,
        is_other: impl Fn(&Sheet) -> bool,
        of_sheet: impl Fn(&Sheet) -> Result<T>,
    ) -> Result<T> {
        let (syntax, notes) = (Syntax::Bnet, &self.reader.notes);
        let of_sheet = |sheet: &Sheet| match logical::rules_in(sheet).filter(|_| !is_other(sheet)) {
            Some(text) => of_model(LogicalModel { text: &text, syntax, notes }),
            None => of_sheet(sheet),
        };
        self.model().map_or_else(|| self.table(of_sheet), &of_model)
    }
}

impl Reader {
    /// Parses `input`, which if it is a frame is laid out in `shape`.
    pub(crate) fn read<T>(
        &self,
        input: &Input,
        shape: Shape,
        parse: impl FnOnce(Content) -> Result<T>,
    ) -> Result<T, Error> {
        self.files.borrow_mut().extend(input.path().map(Into::into));
        self.about(input, shape, || {
            parse(match &input.held {
                Held::Frame(frame) => Content {
                    body: Body::Frame(frame.sheet(shape)?),
                    extension: String::new(),
                    reader: self,
                },
                Held::Sparse(_) => refuse("these are single cells", "Give them to `tbn cells`")?,
                _ => Content::of(Opened::of(input, self.encoding.as_deref())?, input, self)?,
            })
        })
    }

    /// Reads signed edges from a table, from SIF, or from a logical model.
    ///
    /// # Errors
    /// If the file cannot be read or understood.
    pub fn edges(&self, input: &Input) -> Result<NamedWiring, Error> {
        let (told, is_topo) = (self.edge_columns.as_deref(), input.extension() == "topo");
        let is_edges = |sheet: &Sheet| told.is_some() || wiring::columns::has_header(sheet);
        let of_sheet = |sheet: &Sheet| wiring::table::read(sheet, told, is_topo, &self.notes);
        let edges = self.read(input, Shape::Edges, |content| match content.text() {
            Some(text) if content.extension == "sif" => wiring::sif::read(text, &self.notes),
            _ => content.model_or_table(|model| model.signed_graph(), is_edges, of_sheet),
        })?;
        Ok(NamedWiring::new(input, edges))
    }

    /// Reads a network file, a weight matrix with thresholds, or a logical model whose rules are
    /// all threshold functions.
    ///
    /// # Errors
    /// If the file cannot be read or understood.
    pub fn network(&self, input: &Input) -> Result<Network, Error> {
        let of_sheet = |sheet: &Sheet| matrix::read(sheet, &self.notes);
        self.read(input, Shape::Matrix, |content| match content.text() {
            Some(text) if content.is_json() => network::read(text, &self.notes),
            _ => content.model_or_table(|model| model.network(), |_| false, of_sheet),
        })
    }

    /// Reads numbers for each of `genes` or each pair of them: a table that has their names, or the
    /// weights of a network.
    ///
    /// # Errors
    /// If the file cannot be read or understood, or lacks a gene.
    pub fn array(&self, input: &Input, genes: &[String]) -> Result<Array, Error> {
        let weights = |network: Result<Network>| array::of_network(&network?, genes, &self.notes);
        let of_sheet = |sheet: &Sheet| array::read(sheet, genes, &self.notes);
        self.read(input, Shape::Matrix, |content| match content.text() {
            Some(text) if content.is_json() => weights(network::read(text, &self.notes)),
            _ => content.model_or_table(|model| weights(model.network()), |_| false, of_sheet),
        })
    }

    /// Reads TOML or JSON into `T`, and returns the text too.
    ///
    /// # Errors
    /// If the file cannot be read, or does not have the keys and types of `T`.
    pub fn config<T: DeserializeOwned>(&self, input: &Input) -> Result<(T, String), Error> {
        self.read(input, Shape::Matrix, |content| match content.text() {
            Some(text) => {
                // Settings from memory have no lines that their user could look at.
                let placed =
                    |fault: Fault| if input.path().is_some() { fault } else { fault.on_line(None) };
                Ok((config::read(text, content.is_json()).map_err(placed)?, text.into()))
            }
            None => refuse("this is a workbook", "Write the config as TOML or JSON"),
        })
    }
}
