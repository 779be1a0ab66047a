//! A schema in words: its doubts as a refusal, a note of one sentence, and a line for each column.

use tbn_core::first_of;

use super::Schema;
use super::field::{Field, Role};
use super::grid::Layout;
use crate::error::{Fault, Result, count, excerpt};

impl Schema<'_> {
    /// Refuses a schema with a doubt, or one that lacks a column which the user named.
    pub fn settle(&self) -> Result<()> {
        if self.purpose.is_last {
            self.told().check_used(self.shown())?;
        }
        let doubts = self.fields.iter().filter_map(|field| Some((field, field.doubt.as_ref()?)));
        let Some((first, (cause, readings))) = doubts.clone().next() else { return Ok(()) };
        let alike = Vec::from_iter(doubts.filter(|it| it.1.1 == *readings).map(|it| it.0));
        let cause = match alike.len() - 1 {
            0 => cause.clone(),
            more => format!("{cause}, and so it is with {}", count(more, "other")),
        };
        let fault = Fault::new(cause, self.told().ask(readings, &alike));
        Err(fault.on_line(self.grid.header().line).in_column(first.column))
    }

    /// Says in one note how the columns were read. It is plain if nothing had to be inferred.
    pub fn say(&self) {
        let (mut groups, mut is_plain) = (Vec::<(&str, Vec<String>)>::new(), true);
        for field in self.shown() {
            let role = field.role.words()[0];
            is_plain &= matches!(field.role, Role::Gene | Role::GeneNames)
                || field.is_declared()
                || field.heading.eq_ignore_ascii_case(role)
                || field.role != Role::Ignore && self.is_midas
                || field.role == Role::Label && self.with_role(Role::Label).count() == 1;
            match groups.iter_mut().find(|group| group.0 == role) {
                Some(group) => group.1.push(field.title()),
                None => groups.push((role, vec![field.title()])),
            }
        }
        let roles = groups.iter().map(|(role, names)| {
            format!("{role} {}", first_of(names, if *role == "gene" { 4 } else { 20 }))
        });
        let what = match self.grid.layout {
            Layout::Columns(_) => "the columns",
            Layout::Rows(_) => "the rows",
            Layout::Tidy { .. } => "a tidy table",
        };
        let note = format!("read {what} as: {}", Vec::from_iter(roles).join("; "));
        self.notes().all().push((note, is_plain));
    }

    /// For each column its number, its heading, its role and the evidence for that.
    pub fn listing(&self) -> Vec<[String; 4]> {
        let line = |field: &Field| {
            let number = field.column.map(|at| (at + 1).to_string()).unwrap_or_default();
            let [role, evidence] = match &field.doubt {
                Some((cause, _)) => ["in doubt", cause],
                None => [field.role.words()[0], field.evidence.in_words()],
            };
            [number, excerpt(&field.heading), role.into(), evidence.into()]
        };
        self.shown().map(line).collect()
    }

    /// The columns and the fields, but not the empty ones, or a header that only names the records.
    fn shown(&self) -> impl Iterator<Item = &Field> {
        let is_header = self.grid.record_columns().is_some() && self.fields[0].role == Role::Label;
        let all = self.beside.iter().chain(&self.fields[usize::from(is_header)..]);
        all.filter(|field| !field.heading.is_empty() || !field.cells.is_empty())
    }
}
