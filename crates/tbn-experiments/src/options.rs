//! How the options of a request are parsed, and those that several requests have.
//!
//! A request is one struct. Its fields' comments are the program's help.

use std::path::PathBuf;

use clap::builder::{PossibleValuesParser, TypedValueParser};

use crate::{Context, Destination};

/// Parses the name of one of `choices`, so that the types of other crates need not know of clap.
pub(crate) fn one_of<T>(choices: &'static [T]) -> impl TypedValueParser<Value = T>
where
    T: Copy + Send + Sync + Into<&'static str>,
{
    PossibleValuesParser::new(choices.iter().map(|&it| it.into())).try_map(|word| {
        let is_meant = |&choice: &T| choice.into().eq_ignore_ascii_case(&word);
        choices.iter().copied().find(is_meant).ok_or("not one of the choices")
    })
}

/// Parses a number that a config can hold.
pub(crate) fn finite(text: &str) -> Result<f64, &'static str> {
    text.parse().ok().filter(|number: &f64| number.is_finite()).ok_or("must be a finite number")
}

#[derive(clap::Args)]
#[command(next_help_heading = "Reading files")]
pub(crate) struct Reading {
    /// The encoding of text files without a byte-order mark, such as windows-1252 [default: utf-8]
    #[arg(long, value_name = "NAME")]
    encoding: Option<String>,
    /// The sheet to read of a workbook with several tables
    #[arg(long, value_name = "NAME")]
    sheet: Option<String>,
}

impl Reading {
    pub fn apply<'a>(&self, context: Context<'a>) -> Context<'a> {
        context.with_encoding(self.encoding.clone()).with_sheet(self.sheet.clone())
    }
}

#[derive(clap::Args)]
pub(crate) struct ReadingEdges {
    #[command(flatten)]
    reading: Reading,
    /// The columns of a table of edges, by heading or number, such as source=TF,target=2,sign=none
    /// [default: found]
    #[arg(long, value_name = "ROLES", help_heading = "Reading files")]
    edge_columns: Option<String>,
}

impl ReadingEdges {
    pub fn apply<'a>(&self, context: Context<'a>) -> Context<'a> {
        self.reading.apply(context).with_edge_columns(self.edge_columns.clone())
    }
}

#[derive(Debug, Clone, Default, clap::Args)]
pub(crate) struct Columns {
    /// The roles of a table's columns, by heading or number, such as label=name,time=3,ignore=plate.
    /// They are label, mutant, expect, time, treatment, replicate, group, gene and ignore
    /// [default: inferred]
    #[arg(long, value_name = "ROLES", help_heading = "Reading files")]
    pub columns: Vec<String>,
}

impl Columns {
    /// What all uses of the option say.
    pub fn roles(&self) -> Option<String> {
        self.columns.first().map(|_| self.columns.join(","))
    }
}

#[derive(clap::Args)]
#[command(next_help_heading = "Output")]
pub(crate) struct Output {
    /// The folder for the result and its report
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// Replace an earlier result in that folder
    #[arg(long)]
    force: bool,
    /// Print JSON instead of a summary
    #[arg(long)]
    pub json: bool,
}

impl Output {
    pub fn destination(&self) -> Option<Destination> {
        self.out.as_ref().map(|path| Destination::from(path).replacing(self.force))
    }
}
