//! The schema of a table: its header, its layout, and each column's role with the evidence for it.
//!
//! [`Schema::infer`] makes one for states, series, levels, single cells and their labels, from files
//! and frames alike. What builds a table looks at the roles, and never at a heading. Where two
//! readings are likely, a field has a doubt, and the table is refused with each as an option to paste.

mod axes;
mod cell_axes;
mod expression;
mod field;
mod grid;
mod header;
mod known;
mod layout;
mod midas;
mod mutants;
mod profile;
mod roles;
mod single_cells;
mod tidy;
mod told;
mod treatments;
mod vocabulary;
mod wording;

use std::collections::HashMap;

pub(crate) use self::field::{Effect, Evidence, Field, Role, Unit};
use self::grid::Grid;
pub(crate) use self::header::{check_width, lacks_corner};
pub(crate) use self::known::KnownGenes;
pub(crate) use self::profile::Profile;
pub(crate) use self::told::Told;
pub(crate) use self::vocabulary::{Word, is_among};
use crate::error::{Notes, Result, check_limit, refuse};
use crate::sheet::Sheet;
use crate::{Reader, limits};

/// What the records of a table are.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Kind {
    States,
    /// The steps of series.
    Steps,
    Levels,
    Cells,
    /// The types of single cells, in a table of their own.
    Labels,
}

impl Kind {
    fn is_boolean(self) -> bool {
        matches!(self, Self::States | Self::Steps)
    }
}

/// A column of a table of labels that may name the cells.
pub(crate) struct Key {
    /// The position of each cell's row, by its name as R would spell it.
    pub rows: HashMap<String, usize>,
    /// The first name, for a message.
    pub example: String,
    /// Whether it only numbers the rows.
    pub is_position: bool,
}

/// What a table is read as, and all that is known of it beforehand.
#[derive(Clone, Copy)]
pub(crate) struct Purpose<'a> {
    pub kind: Kind,
    pub reader: &'a Reader,
    pub known: &'a KnownGenes,
    /// Whether no other table follows that may have a heading of the option `columns`.
    pub is_last: bool,
    /// Of single cells, the heading of their types, and the keys of any table of labels.
    pub by: &'a str,
    pub keys: &'a [Key],
}

impl<'a> Purpose<'a> {
    pub fn new(kind: Kind, reader: &'a Reader, known: &'a KnownGenes) -> Self {
        Self { kind, reader, known, is_last: true, by: "", keys: &[] }
    }
}

pub(crate) struct Schema<'a> {
    pub purpose: Purpose<'a>,
    /// The header, the orientation, and the cells by record and field.
    pub grid: Grid<'a>,
    /// One for each column, or for each row where the genes are rows.
    pub fields: Vec<Field>,
    /// The columns that are neither fields nor records.
    beside: Vec<Field>,
    /// The field that names the records.
    pub labels: Option<usize>,
    /// Of single cells, which key of the table of labels names them.
    pub key: usize,
    pub is_midas: bool,
}

impl<'a> Schema<'a> {
    /// The schema of `sheet`, which may have doubts.
    pub fn infer(sheet: &'a Sheet, purpose: Purpose<'a>) -> Result<Self> {
        // A table of labels may have no numbers to show where it begins.
        let sure = (purpose.kind == Kind::Labels).then_some(purpose.by);
        let grid = header::grid(sheet, purpose.kind.is_boolean(), sure, &purpose.reader.notes)?;
        let (is_midas, (fields, beside, labels, key)) =
            (header::is_midas(grid.header()), Default::default());
        let mut schema = Self { purpose, grid, fields, beside, labels, key, is_midas };
        schema.fields = schema.declared_fields()?;
        match purpose.kind {
            Kind::Levels if is_midas => schema.assign_midas()?,
            _ if is_midas => {
                let cause = "this is not a table of states: it holds MIDAS measurements";
                return refuse(cause, "Fit a network to them with `tbn fit`");
            }
            Kind::Cells | Kind::Labels => {
                schema.find_cells()?;
                schema.assign_expression();
            }
            Kind::States | Kind::Steps | Kind::Levels => {
                schema.lay_out(sheet)?;
                schema.assign_roles()?;
                schema.advise_on_single_cells()?;
                check_limit(schema.grid.records(), limits::STATES, "states")?;
                schema.assign_treatments();
                schema.assign_mutants()?;
            }
        }
        Ok(schema)
    }

    /// The schema of `sheet`, which is free of doubts and has been said in a note.
    pub fn settled(sheet: &'a Sheet, purpose: Purpose<'a>) -> Result<Self> {
        let schema = Self::infer(sheet, purpose)?;
        schema.settle()?;
        schema.say();
        Ok(schema)
    }

    pub fn notes(&self) -> &'a Notes {
        &self.purpose.reader.notes
    }

    /// The option `columns`.
    pub fn told(&self) -> &'a Told {
        &self.purpose.reader.told
    }

    /// The positions of the fields that have `role`.
    pub fn with_role(&self, role: Role) -> impl Iterator<Item = usize> + Clone {
        self.those(move |field| field.role == role)
    }

    pub fn has(&self, role: Role) -> bool {
        self.fields.iter().any(|field| field.role == role)
    }

    /// The positions of the fields that pass `test`.
    pub fn those(
        &self,
        test: impl Fn(&Field) -> bool + Clone,
    ) -> impl Iterator<Item = usize> + Clone {
        (0..self.fields.len()).filter(move |&at| test(&self.fields[at]))
    }

    /// Whether a gene may have all the cells of `field`.
    fn has_values(&self, field: &Field) -> bool {
        if self.purpose.kind.is_boolean() {
            field.cells.is_boolean()
        } else {
            field.cells.is_numeric()
        }
    }

    /// Whether its genes have only 0 and 1.
    pub fn is_boolean(&self) -> bool {
        let mut genes = self.fields.iter().filter(|it| it.role == Role::Gene && it.doubt.is_none());
        genes.all(|gene| gene.cells.is_boolean() || gene.cells.numbers == 0)
    }

    /// Whether it is headed as `tbn` saves levels, with all its treatments under `mutant`.
    pub fn is_own(&self) -> bool {
        self.fields.iter().map(|field| &field.heading).take(2).eq(["state", "mutant"])
    }
}
