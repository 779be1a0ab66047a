//! Rows of a table that repeat a state or a label.

use std::collections::{HashMap, HashSet};
use std::mem::take;

use tbn_core::{Mutant, Row};

use super::Table;
use crate::error::{Notes, count};

impl Table {
    pub(super) fn drop_repeats(&mut self, keeps_repeats: bool, notes: &Notes) {
        let (mut firsts, mut dropped, mut kept) = (HashMap::new(), Vec::new(), Vec::new());
        for (row, source) in take(&mut self.rows).into_iter().zip(take(&mut self.sources)) {
            // A transient row may share its state with any other.
            let state = row.pattern.as_state().filter(|_| !row.is_transient);
            let key = state.map(|state| (row.mutant.clone(), row.is_absent, state.clone()));
            let first =
                key.map_or(self.rows.len(), |key| *firsts.entry(key).or_insert(self.rows.len()));
            if let Some(Row { name, .. }) = self.rows.get(first) {
                let repeat = format!("`{}` repeats `{name}`", row.name);
                if !keeps_repeats || row.is_absent || *name == row.name {
                    dropped.push(repeat);
                    self.repeats.push((row.name, first));
                    continue;
                }
                kept.push(repeat);
            }
            self.rows.push(row);
            self.sources.push(source);
        }
        notes.list("repeated states were dropped", dropped);
        notes.list(
            "of two equal states one is taken to have a wrong value, unless you remove it",
            kept,
        );
    }

    /// In a table of single cells such rows are one state, and here they are not.
    pub(super) fn note_partial_repeats(&self, notes: &Notes) {
        let mut firsts = HashMap::new();
        let partial = self.rows.iter().filter(|row| row.is_wanted() && row.pattern.unknown() > 0);
        let repeats: Vec<[&Row; 2]> = partial
            .map(|row| [row, *firsts.entry((&row.mutant, &row.pattern)).or_insert(row)])
            .filter(|[row, first]| !std::ptr::eq(*row, *first))
            .collect();
        notes.extend(repeats.first().map(|[row, first]| format!(
            "`{}` repeats `{}` ({} in all), and with unknown values each repeat counts as a different fixed point; if they are cells of one type, keep one",
            row.name,
            first.name,
            count(repeats.len(), "such row")
        )));
    }

    /// Rows of different conditions may share a label, as a cell type does.
    pub(super) fn rename_namesakes(&mut self, notes: &Notes) {
        let key = |row: &Row| (row.mutant.clone(), row.name.clone());
        let mut taken: HashSet<(Mutant, String)> = self.rows.iter().map(key).collect();
        let (mut counts, mut shared) = (HashMap::new(), Vec::new());
        for row in &mut self.rows {
            let (label, count) = (row.name.clone(), counts.entry(key(row)).or_insert(0));
            *count += 1;
            let is_second = *count == 2;
            while *count > 1 && !taken.insert(key(row)) {
                *count += usize::from(row.name != label);
                row.name = format!("{label} ({count})");
            }
            if is_second {
                self.namesakes.insert((row.mutant.clone(), label.clone()));
                shared.push(label);
            }
        }
        notes.list("these labels stand on different states, which were numbered", shared);
    }
}
