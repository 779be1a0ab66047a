//! Mutants among the labels, and the check that none is passed over in other text.

use super::field::{Evidence, Field, Role};
use super::vocabulary::Word;
use super::{Kind, Schema};
use crate::error::{Fault, Result};
use crate::mutant::{Mentions, held_amounts, holds_genes, names_wild_type};
use crate::values;

impl Schema<'_> {
    /// Refuses text about genes that would be skipped, and gives the labels the role of mutants if
    /// they spell such.
    pub(super) fn assign_mutants(&mut self) -> Result<()> {
        let genes = self.fields.iter().filter(|it| it.role == Role::Gene && !it.cells.is_text());
        let mentions = Mentions::of(genes.map(|it| &*it.name).chain(self.purpose.known.names()));
        let unread = self.those(|it| {
            let is_read =
                matches!(it.role, Role::Mutant | Role::Expect | Role::Time | Role::Treatment(_));
            it.cells.texts > 0 && !is_read && !it.is_declared()
        });
        unread
            .filter(|&at| self.labels != Some(at))
            .try_for_each(|at| self.refuse_hidden(at, &mentions))?;
        if let Some(at) = self.labels.filter(|_| self.purpose.kind != Kind::Steps) {
            self.fields[at] = self.labels_as_mutants(at, &mentions)?;
        }
        Ok(())
    }

    /// Whether `cell` mentions a gene that the treatments of its `record` do not name anyway.
    fn is_telling(&self, (record, cell): (usize, &str), mentions: &Mentions) -> bool {
        if !values::is_text(cell) || !mentions.are_in(cell) {
            return false;
        }
        let mutants = self.with_role(Role::Mutant).filter(|&at| self.labels != Some(at));
        let held =
            mutants.flat_map(|at| held_amounts(self.grid.cell(record, at)).unwrap_or_default());
        let treated = self.fields.iter().filter(|it| matches!(it.role, Role::Treatment(_)));
        let named = held.map(|held| held.0).chain(treated.map(|it| &*it.name));
        let mut rest = cell.to_string();
        for name in named.map(str::to_ascii_lowercase).filter(|name| !name.trim().is_empty()) {
            while let Some(at) = rest.to_ascii_lowercase().find(&name) {
                rest.replace_range(at..at + name.len(), " ");
            }
        }
        mentions.are_in(&rest)
    }

    /// Free text under a heading such as `Notes` gets only a note, unless it is a mutant.
    fn refuse_hidden(&self, at: usize, mentions: &Mentions) -> Result<()> {
        let (field, cells) = (&self.fields[at], self.grid.cells(at).enumerate());
        if field.word == Word::Condition && field.cells.mutants > 0 {
            self.refuse_unclear(at, Role::Ignore, |_| true)?;
        }
        let mut telling = cells.filter(|&cell| self.is_telling(cell, mentions));
        let is_sure = |it: &(_, &str)| field.word != Word::Remarks || holds_genes(it.1);
        let Some((record, cell)) = telling.clone().find(is_sure) else {
            let note =
                |(_, remark)| format!("the remark `{remark}` mentions a gene, but was not read");
            self.notes().extend(telling.next().map(note));
            return Ok(());
        };
        let readings =
            &[Role::Mutant, Role::Ignore][usize::from(self.purpose.kind == Kind::Steps)..];
        let cause =
            format!("`{cell}` under {} mentions a gene, and may be a `mutant`", field.title());
        Err(self.grid.blame(record, at, Fault::new(cause, self.told().ask(readings, &[field]))))
    }

    /// Refuses a cell that `must` be a mutant and is none, in a field that may have another `role`.
    fn refuse_unclear(
        &self,
        at: usize,
        role: Role,
        must: impl Fn((usize, &str)) -> bool,
    ) -> Result<()> {
        for (record, cell) in self.grid.cells(at).enumerate() {
            if let Some(mut fault) = held_amounts(cell).err().filter(|_| must((record, cell))) {
                fault.remedy += &format!(". {}", self.told().ask(&[role], &[&self.fields[at]]));
                return Err(self.grid.blame(record, at, fault));
            }
        }
        Ok(())
    }

    /// The field of the labels, with the role that they show.
    fn labels_as_mutants(&self, at: usize, mentions: &Mentions) -> Result<Field> {
        let (mut field, labels) = (self.fields[at].clone(), self.grid.cells(at).enumerate());
        let is_levels = self.purpose.kind == Kind::Levels;
        let are_all = field.cells.has_only_mutants()
            && (field.word == Word::Condition || is_levels && field.word == Word::Other);
        // Beside `WT`, a label such as `ag-1` is no cell type.
        let has_wild_type =
            field.cells.controls > 0 && labels.clone().any(|it| names_wild_type(it.1));
        let is_mutant = |&label: &(usize, &str)| {
            let held = held_amounts(label.1).unwrap_or_default();
            let is_declaring = label.1.contains('=') || field.word == Word::Condition;
            let is_gene = |name| mentions.is_gene(name) || is_levels && is_declaring;
            !held.is_empty() && held.iter().all(|(name, _)| is_gene(name))
                || has_wild_type && self.is_telling(label, mentions)
        };
        let is_like_one =
            |&it: &(_, &str)| mentions.suggest_mutant(it.1) && self.is_telling(it, mentions);
        let (label, readings): (_, &[Role]) = match labels.clone().find(is_mutant) {
            _ if field.is_declared() && field.role != Role::Mutant => return Ok(field),
            _ if are_all || field.role == Role::Mutant && field.word == Word::States => (None, &[]),
            _ if self.has(Role::Mutant) => return Ok(field),
            // Under the heading that `tbn` writes, labels may well be only names.
            Some(label) if field.heading == "state" && !is_levels => {
                (Some(label), &[Role::Mutant, Role::Label])
            }
            Some(_) => (None, &[]),
            None => (labels.clone().find(is_like_one), &[Role::Label]),
        };
        let cause =
            |(_, label)| format!("the label `{label}` reads like a `mutant`, such as `AG=0`");
        field.doubt = label.map(|label| (cause(label), readings));
        if readings.is_empty() {
            // Where nothing else gives the treatments, a label that is no mutant would be a control.
            let is_strict =
                is_levels && !self.fields.iter().any(|it| matches!(it.role, Role::Treatment(_)));
            self.refuse_unclear(at, Role::Label, |it| is_strict || self.is_telling(it, mentions))?;
            field.set(Role::LabelOrMutant, Evidence::Cells);
        }
        Ok(field)
    }
}
