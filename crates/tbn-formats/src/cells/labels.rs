//! Each cell's type by the cell's name, from a second table or from a row of the first.

use std::collections::HashMap;
use std::rc::Rc;

use super::labelled::check_label;
use super::rows::Rows;
use crate::error::{Fault, examples, excerpt};
use crate::limits;
use crate::sheet::keyword;
use crate::table::metadata::depth_column;

#[derive(Default)]
pub(super) struct Labels {
    /// The heading of the cells' depths, if the table has them.
    pub depth_heading: Option<String>,
    /// Each cell's label and any depth, by its name [as R spells it](syntactic).
    of_cells: HashMap<String, (Rc<str>, Option<f64>)>,
    /// Each label once, for all its cells to share.
    distinct: HashMap<String, Rc<str>>,
    first_name: String,
}

/// `name` as R's `make.names` leaves it, which turns the column `1-A` into `X1.A`.
fn syntactic(name: &str) -> String {
    let guard = if name.starts_with(|c: char| c.is_ascii_digit()) { "X" } else { "" };
    guard.to_string() + &name.replace(|c: char| !c.is_alphanumeric() && c != '_', ".")
}

impl Labels {
    /// Those of a table that names a cell in its first column, and has its type under `by`.
    pub fn of_table(rows: &mut Rows, by: &str, watch: &dyn Fn(f64) -> bool) -> Result<Self, Fault> {
        let column = rows.column(by).ok_or_else(|| rows.lacks(by, ""))?;
        let is_name = |cell: &str| ["cell", "barcode", "cell id"].contains(&&*keyword(cell));
        let names = rows.header.cells().position(is_name).unwrap_or_else(|| rows.names());
        if names == column {
            let cause = "it has no column of the cells' names";
            return Err(Fault::at(rows.header.line, cause, "Put their names in the first column"));
        }
        let depths = depth_column(rows.header.cells());
        let mut labels =
            Self { depth_heading: depths.map(|at| rows.header.cell(at).into()), ..Self::default() };
        while let Some(row) = rows.next(watch)? {
            let depth = depths.map(|at| rows.number(row.cell(at)).unwrap_or(f64::NAN));
            let added = labels.add(row.cell(names), row.cell(column), depth);
            added.map_err(|fault| Fault { line: Some(row.line), ..fault }.in_column(column))?;
        }
        Ok(labels)
    }

    /// Those in the row called `by`, near the top of a table with a column for each cell.
    pub fn of_row(rows: &Rows, by: &str) -> Result<Self, Fault> {
        let (names, mut labels) = (rows.names(), Self::default());
        let otherwise = ", or give a second file that has it with the option `labels`";
        let row = rows.first.iter().find(|row| row.cell(names) == by);
        let row = row.ok_or_else(|| rows.lacks(by, otherwise))?;
        for column in names + 1..rows.header.width() {
            let added = labels.add(rows.header.cell(column), row.cell(column), None);
            added.map_err(|fault| Fault { line: Some(row.line), ..fault }.in_column(column))?;
        }
        Ok(labels)
    }

    fn add(&mut self, name: &str, label: &str, depth: Option<f64>) -> Result<(), Fault> {
        check_label(label)?;
        Fault::check_limit(self.of_cells.len() + 1, limits::NAMED_CELLS, "cells")?;
        if self.of_cells.is_empty() {
            self.first_name = name.into();
        }
        let label = self.distinct.entry(label.into()).or_insert_with(|| label.into()).clone();
        match self.of_cells.insert(syntactic(name), (label.clone(), depth)) {
            Some((other, _)) if other != label => Err(Fault::new(
                format!(
                    "the cell `{}` has two labels, {}",
                    excerpt(name),
                    examples([other, label])
                ),
                "Give each cell a name of its own",
            )),
            _ => Ok(()),
        }
    }

    pub fn find(&self, name: &str) -> Option<&str> {
        self.of_cells.get(&syntactic(name)).map(|cell| &*cell.0)
    }

    /// The depth of the cell called `name`, if the table has such.
    pub fn depth(&self, name: &str) -> Option<f64> {
        self.of_cells.get(&syntactic(name))?.1
    }

    /// The type of the cell called `name`.
    pub fn of(&self, name: &str) -> Result<&str, Fault> {
        self.find(name).ok_or_else(|| {
            let (name, other) = (excerpt(name), excerpt(&self.first_name));
            Fault::new(
                format!("the cell `{name}` has no label; those that have are named like `{other}`"),
                "Name the cells alike in both files, or remove those without a label",
            )
        })
    }

    /// Whether the cells are the columns of `rows`. Where both axes are numbered, they are rows.
    pub fn head_columns_of(&self, rows: &Rows) -> bool {
        let names = rows.names();
        !rows.first.iter().all(|row| self.find(row.cell(names)).is_some())
            && rows.header.cells().skip(names + 1).any(|name| self.find(name).is_some())
    }
}
