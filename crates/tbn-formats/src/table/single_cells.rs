//! Recognises single cells in a table that should have a row for each cell type.

use std::collections::HashSet;

use super::annotation::Topic;
use super::metadata::Metadata;
use super::words::{self, Heading};
use crate::error::{Fault, excerpt};
use crate::sheet::{Sheet, keyword};

/// A table of single cells has at least this many rows, and this many for each type.
const FEWEST_CELLS: usize = 50;
const CELLS_A_TYPE: usize = 5;
/// The columns at each end of a table among which the types are looked for.
const OUTER_COLUMNS: usize = 20;

/// What suggests that the rows of a sheet are single cells.
pub(super) struct SingleCells {
    rows: usize,
    /// The heading of a column of labels that repeat.
    by: Option<String>,
    /// Whether a column is headed as the names of cells are.
    has_names: bool,
}

impl SingleCells {
    pub fn in_sheet(sheet: &Sheet) -> Option<Self> {
        let (header, body) = sheet.rows.split_first().filter(|it| it.1.len() >= FEWEST_CELLS)?;
        let outer = (0..header.width())
            .filter(|&at| at < OUTER_COLUMNS || at + OUTER_COLUMNS >= header.width());
        let distinct = |at: usize| body.iter().map(|row| row.cell(at)).collect::<HashSet<_>>();
        let has_types = |&at: &usize| {
            let heading = header.cell(at);
            let is_headed = words::heading(heading) == Heading::States
                || Metadata::of(heading) == Some(Metadata::Group)
                || ["type", "annotation", "label"].contains(&&*keyword(heading));
            is_headed && (2..=body.len() / CELLS_A_TYPE).contains(&distinct(at).len())
        };
        let by = outer.clone().find(has_types).map(|at| excerpt(header.cell(at)));
        let names_cells = |at: usize| {
            ["cell", "cell id", "barcode"].contains(&&*keyword(header.cell(at)))
                && distinct(at).len() == body.len()
        };
        let has_names = outer.clone().any(names_cells);
        // Labels also repeat from one mutant to the next, and in a table with a line for each gene.
        let explains_repeats = |at: usize| {
            let cells = body.iter().map(|row| row.cell(at));
            Topic::Mutant.may_be(header.cell(at), cells.clone())
                || words::heads_genes(header.cell(at)) && cells.clone().any(words::is_text)
        };
        (has_names || by.is_some() && !outer.clone().any(explains_repeats)).then_some(Self {
            rows: body.len(),
            by,
            has_names,
        })
    }

    fn remedy(&self) -> String {
        let by = self.by.as_ref().map_or("by".into(), |by| format!("by = {by}"));
        format!("Make a table of their types first, with `tbn cells` and the option `{by}`")
    }

    /// `read` with this advice: as its fault if it failed or there is no doubt, and else as a note.
    pub fn advise<T>(&self, read: Result<T, Fault>, notes: &mut Vec<String>) -> Result<T, Fault> {
        let cause = format!("its {} rows look like single cells, and not cell types", self.rows);
        match read {
            Err(fault) => {
                let cause = format!("{}; {cause}", fault.cause);
                let remedy = match self.has_names {
                    true => self.remedy(),
                    false => format!("{}. If they are not: {}", self.remedy(), fault.remedy),
                };
                Err(Fault { cause, remedy, ..fault })
            }
            Ok(_) if self.has_names && self.by.is_some() => Err(Fault::new(
                cause,
                self.remedy() + ", or head the first column `state` if each is a fixed point",
            )),
            Ok(table) => {
                notes.push(format!(
                    "{cause}, but each was read as a fixed point. {}",
                    self.remedy()
                ));
                Ok(table)
            }
        }
    }
}
