//! The rows of a table of edges, each as an edge or as a reason to leave it out.

use std::collections::{HashMap, HashSet};

use super::columns::{Columns, Ends, split_whole};
use super::flags::flag;
use super::sign_column::{Said, Signs};
use super::signs::{self, Relation};
use super::tally::{Reason, Tally};
use super::{EdgeList, NamedEdge};
use crate::error::{Fault, Notes, Result};
use crate::sheet::{Sheet, SheetRow};

/// Reads the columns that are `told` as in the option `edge_columns`, and finds the others.
pub(crate) fn read(
    sheet: &Sheet,
    told: Option<&str>,
    is_topo: bool,
    notes: &Notes,
) -> Result<EdgeList> {
    let columns = Columns::find(sheet, told, is_topo, notes)?;
    let is_agreed = |row: &&SheetRow| columns.consensus.is_some_and(|at| flag(row, at) == Ok(true));
    let agreed = columns.body.iter().filter(is_agreed).map(|row| columns.genes(row)).collect();
    let mut rows =
        Rows { columns: &columns, agreed, phrases: HashMap::new(), tally: Tally::default() };
    // Files that were joined end to end have their header again.
    let is_header =
        |row: &SheetRow| columns.header.as_ref().is_some_and(|it| it.cells().eq(row.cells()));
    for row in columns.body.iter().filter(|row| !is_header(row)) {
        let edge = rows.edge(row);
        rows.tally.take(edge)?;
    }
    rows.tally.finish(notes)
}

impl Columns<'_> {
    /// The two genes of `row`, each empty if it is missing.
    fn genes<'r>(&self, row: &'r SheetRow) -> [&'r str; 2] {
        match &self.ends {
            Ends::Apart(ends) => ends.each_ref().map(|columns| {
                columns.iter().map(|&at| row.cell(at)).find(|it| !it.is_empty()).unwrap_or("")
            }),
            Ends::Whole(at) => {
                split_whole(row.cell(*at)).map_or([""; 2], |parts| [parts[0], parts[2]])
            }
        }
    }

    /// The column that keeps `row` from being an edge: an end that is empty, or else the sign's.
    fn at_fault(&self, row: &SheetRow) -> Option<usize> {
        let empty = self.genes(row).iter().position(|gene| gene.is_empty());
        match (&self.ends, empty) {
            (Ends::Apart(ends), Some(end)) => Some(ends[end][0]),
            (Ends::Whole(at), Some(_)) => Some(*at),
            (_, None) => self.signs.columns().first().copied(),
        }
    }
}

struct Rows<'a> {
    columns: &'a Columns<'a>,
    /// The pairs that have the direction of OmniPath's consensus.
    agreed: HashSet<[&'a str; 2]>,
    phrases: HashMap<&'a str, Option<Relation>>,
    tally: Tally,
}

impl<'a> Rows<'a> {
    fn edge(&mut self, row: &'a SheetRow) -> Result<Option<NamedEdge>> {
        let columns = self.columns;
        let genes @ [first, second] = columns.genes(row);
        if self.agreed.contains(&[second, first]) && !self.agreed.contains(&genes) {
            self.tally.count(Reason::AgainstConsensus);
            return Ok(None);
        }
        let relation = match (columns.signs.of(row, &mut self.phrases)?, &columns.ends) {
            (Said::NoEdge, _) => {
                self.tally.count(Reason::Zero);
                return Ok(None);
            }
            (_, Ends::Whole(at)) if columns.signs == Signs::Missing => split_whole(row.cell(*at))
                .and_then(|parts| signs::relation(parts[1]))
                .or(Some((None, false))),
            (Said::Relation(relation), _) => Some(relation),
            (Said::Nothing, _) => {
                self.tally.count(Reason::NoSign);
                Some((None, false))
            }
            (Said::Unreadable, _) => None,
        };
        let cell = columns.signs.columns().first().map_or("", |&at| row.cell(at));
        let mut edge = NamedEdge::new(row.line, genes, cell, relation).map_err(|fault| {
            let remedy =
                format!("{}; or choose the columns with the option `edge_columns`", fault.remedy);
            Fault { column: columns.at_fault(row), remedy, ..fault }
        })?;
        edge.is_required = columns.required.map_or(Ok(false), |at| flag(row, at))?;
        if !columns.directed.map_or(Ok(columns.is_directed), |at| flag(row, at))? {
            self.tally.count(Reason::Undirected);
            edge.sign = None;
            let (source, target) = (edge.target.clone(), edge.source.clone());
            self.tally.edges.push(NamedEdge { source, target, ..edge.clone() });
        }
        Ok(Some(edge))
    }
}
