//! The one door through which files are read.

use std::collections::HashSet;
use std::path::Path;

use serde::de::DeserializeOwned;
use tbn_core::{Network, Targets};

use crate::error::Fault;
use crate::logical::{LogicalModel, Syntax};
use crate::sheet::{self, Sheet};
use crate::source::Decoded;
use crate::{Error, NamedWiring, Source, config, matrix, network, source, table, wiring};

/// Where a table of targets has its genes.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Orientation {
    /// One gene a row, one state a column.
    Rows,
    /// One gene a column, one state a row.
    Columns,
}

/// Reads files, and gathers notes on what it assumed or left out.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct Reader {
    /// Where a table of targets has its genes, if the user said so.
    pub genes: Option<Orientation>,
    /// The encoding of text that has no byte-order mark, if the user named it.
    pub encoding: Option<String>,
    /// The sheet to read of a workbook that has it.
    pub sheet: Option<String>,
    /// The notes so far, each starting with its file.
    pub notes: Vec<String>,
}

/// A file's content, as far as it can be told without knowing what is wanted of it.
enum Content {
    Text(Decoded),
    Workbook(Vec<(String, Sheet)>),
}

impl Reader {
    /// Reads a table of states, or the fixed points of a logical model. The gene names of
    /// `wiring` may settle a table's orientation.
    pub fn targets(
        &mut self,
        source: Source,
        wiring: Option<&NamedWiring>,
    ) -> Result<Targets, Error> {
        self.targets_knowing(source, &wiring.map(NamedWiring::gene_names).unwrap_or_default())
    }

    /// Reads targets for a network with these `genes`, and puts their genes in that order.
    pub fn targets_for(&mut self, source: Source, genes: &[String]) -> Result<Targets, Error> {
        let targets = self.targets_knowing(source, &genes.iter().map(String::as_str).collect())?;
        table::reorder(&targets, genes).map_err(|fault| fault.in_file(source.path()))
    }

    fn targets_knowing(&mut self, source: Source, known: &HashSet<&str>) -> Result<Targets, Error> {
        let genes = self.genes;
        self.read(source, |content, sheet, notes| {
            let doubtful = match &content {
                Content::Text(decoded) => decoded.doubtful,
                Content::Workbook(_) => None,
            };
            let targets = match (Syntax::of(source.path()), content) {
                (Some(syntax), Content::Text(Decoded { text, .. })) => {
                    LogicalModel { text: &text, syntax }.fixed_points(notes)
                }
                (_, content) => content
                    .table(sheet, notes, |sheet, notes| table::read(sheet, genes, known, notes)),
            }?;
            source::check_names(targets.genes(), doubtful).map(|()| targets)
        })
    }

    /// Reads signed edges from a table, from SIF, or from a logical model.
    pub fn wiring(&mut self, source: Source) -> Result<NamedWiring, Error> {
        let path = source.path();
        let is_sif = has_extension(path, "sif");
        let edges =
            self.read(source, |content, sheet, notes| match (Syntax::of(path), content) {
                (Some(syntax), Content::Text(Decoded { text, .. })) => {
                    LogicalModel { text: &text, syntax }.signed_graph()
                }
                (_, Content::Text(Decoded { text, .. })) if is_sif => wiring::read_sif(&text),
                (_, content) => content.table(sheet, notes, wiring::read_table),
            })?;
        Ok(NamedWiring::new(path, edges))
    }

    /// Reads a network file, or a weight matrix with thresholds.
    pub fn network(&mut self, source: Source) -> Result<Network, Error> {
        let path = source.path();
        if Syntax::of(path).is_some() {
            let remedy = "Learn a threshold network for its fixed points with `tbn learn`";
            return Err(Error::new(
                path,
                None,
                "this is a logical model, which has no weights",
                remedy,
            ));
        }
        self.read(source, |content, sheet, notes| match content {
            Content::Text(Decoded { text, .. }) if is_json(path, &text) => {
                network::read(&text, notes)
            }
            content => content.table(sheet, notes, matrix::read),
        })
    }

    /// Reads TOML or JSON into `T`, and returns the text too.
    pub fn config<T: DeserializeOwned>(&mut self, source: Source) -> Result<(T, String), Error> {
        let path = source.path();
        self.read(source, |content, _, _| match content {
            Content::Text(Decoded { text, .. }) => {
                Ok((config::read(&text, is_json(path, &text))?, text))
            }
            Content::Workbook(_) => {
                Err(Fault::new("this is a workbook", "Write the config as TOML or JSON"))
            }
        })
    }

    fn read<T>(
        &mut self,
        source: Source,
        parse: impl FnOnce(Content, Option<&str>, &mut Vec<String>) -> Result<T, Fault>,
    ) -> Result<T, Error> {
        let path = source.path();
        let bytes = &source.bytes().map_err(|fault| fault.in_file(path))?;
        let mut notes = Vec::new();
        let content = if bytes.starts_with(b"PK\x03\x04") {
            sheet::read_workbook(bytes).map(Content::Workbook)
        } else {
            source::decode(bytes, self.encoding.as_deref(), &mut notes).map(Content::Text)
        };
        let result = content.and_then(|content| parse(content, self.sheet.as_deref(), &mut notes));
        self.notes.extend(notes.into_iter().map(|note| format!("{}: {note}", path.display())));
        result.map_err(|fault| fault.in_file(path))
    }
}

impl Content {
    fn table<T>(
        self,
        wanted_sheet: Option<&str>,
        notes: &mut Vec<String>,
        parse: impl Fn(&Sheet, &mut Vec<String>) -> Result<T, Fault>,
    ) -> Result<T, Fault> {
        match self {
            Self::Text(Decoded { text, .. }) => {
                refuse_misnamed(&text)?;
                parse(&sheet::read_delimited(&text)?, notes)
            }
            Self::Workbook(sheets) => sheet::parse_right_sheet(&sheets, wanted_sheet, notes, parse),
        }
    }
}

/// Says what text is when it is plainly no table.
fn refuse_misnamed(text: &str) -> Result<(), Fault> {
    let is_content = |line: &&str| !line.is_empty() && !line.starts_with('#');
    let mut lines = text.lines().map(str::trim).filter(is_content).take(200);
    let first = lines.clone().next().unwrap_or_default();
    let is_rule = |line: &str| {
        line.matches(',').count() == 1 && line.contains(['!', '&']) && !line.contains('\t')
    };
    let (what, remedy) = if crate::logical::is_bnet_header(first)
        || lines.clone().filter(|l| is_rule(l)).count() > 1
    {
        ("logical rules", "Give the file the extension .bnet")
    } else if lines.any(|line| line.starts_with('$') && line.contains(':')) {
        ("an AEON model", "Give the file the extension .aeon")
    } else if first.starts_with("<?xml") || first.starts_with("<sbml") {
        ("XML", "If it is SBML-qual, give the file the extension .sbml")
    } else if first.starts_with('{') {
        ("JSON", "A network file goes to `tbn analyze` or `tbn export`, and a config to `--config`")
    } else {
        return Ok(());
    };
    Err(Fault::new(format!("this is not a table: it holds {what}"), remedy))
}

pub(crate) fn has_extension(path: &Path, extension: &str) -> bool {
    path.extension().is_some_and(|found| found.eq_ignore_ascii_case(extension))
}

fn is_json(path: &Path, text: &str) -> bool {
    has_extension(path, "json") || text.trim_start().starts_with('{')
}
