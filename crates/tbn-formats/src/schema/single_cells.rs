//! Recognises single cells in a table that should have a row for each cell type.

use std::collections::HashSet;

use super::field::Role;
use super::vocabulary::{Word, is_among};
use super::{Kind, Schema};
use crate::error::{Result, refuse};
use crate::sheet::keyword;

/// A table of single cells has at least this many rows, and this many for each type.
const FEWEST_CELLS: usize = 50;
const CELLS_A_TYPE: usize = 5;

impl Schema<'_> {
    /// Refuses states that are surely single cells, and makes a note of those that may be.
    pub(super) fn advise_on_single_cells(&self) -> Result<()> {
        // Labels also repeat from one mutant to the next.
        let (rows, has_mutants) = (self.grid.records(), self.has(Role::Mutant));
        if self.purpose.kind != Kind::States || rows < FEWEST_CELLS || has_mutants {
            return Ok(());
        }
        let (mut types, mut names) = (None, None);
        for at in self.those(|it| !it.is_declared() && !it.is_open()) {
            let (field, kinds) =
                (&self.fields[at], self.grid.cells(at).collect::<HashSet<_>>().len());
            let words = keyword(&field.heading);
            let heads_types = matches!(field.word, Word::States | Word::Group | Word::Condition)
                || is_among("type annotation label", &words);
            types = types
                .or((heads_types && (2..=rows / CELLS_A_TYPE).contains(&kinds)).then_some(field));
            let heads_names = ["cell", "cell id", "barcode"].contains(&&*words);
            names = names.or((heads_names && kinds == rows).then_some(field));
        }
        let cause = format!("its {rows} rows look like single cells, and not cell types");
        let by = types.map_or("by".into(), |field| format!("by = {}", field.heading));
        let remedy =
            format!("Make a table of their types first, with `tbn cells` and the option `{by}`");
        match (names, types) {
            (None, None) => {}
            _ if !self.is_boolean() => refuse(cause + ", and its values are not 0 and 1", remedy)?,
            (Some(names), Some(_)) => {
                let offer = self.told().offer(Role::Label, &[names]);
                refuse(cause, format!("{remedy}, or pass {offer} if each is a fixed point"))?
            }
            _ => {
                self.notes().push(format!("{cause}, but each was read as a fixed point. {remedy}"))
            }
        }
        Ok(())
    }
}
