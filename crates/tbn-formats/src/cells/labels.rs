//! Each cell's type by the cell's name, from a table of its own.

use std::collections::{HashMap, HashSet};
use std::rc::Rc;

use super::stream::{Stream, Watch};
use crate::error::{Result, check_limit, refuse};
use crate::limits;
use crate::schema::{Key, Purpose, Role, Schema};
use crate::sheet::syntactic;

/// In place of a row, for a name that has several with different labels.
const TWO_LABELS: usize = usize::MAX;

#[derive(Default)]
pub(super) struct Labels {
    /// The columns that may name the cells.
    pub keys: Vec<Key>,
    /// Each row's label, and any depth.
    rows: Vec<(Rc<str>, Option<f64>)>,
    pub depth_heading: Option<String>,
}

impl Labels {
    pub fn read(stream: &Stream, purpose: Purpose, watch: Watch) -> Result<Self> {
        let schema = Schema::infer(&stream.first, purpose)?;
        let names = Vec::from_iter(schema.with_role(Role::Label));
        let key = |&at: &usize| {
            let (example, is_position) =
                (schema.grid.cell(0, at).into(), schema.fields[at].is_position());
            Key { rows: HashMap::new(), example, is_position }
        };
        let [types, depths] = [Role::CellType, Role::Depth].map(|it| schema.with_role(it).next());
        let (mut keys, mut rows) =
            (Vec::from_iter(names.iter().map(key)), Vec::<(Rc<str>, _)>::new());
        let mut distinct = HashSet::<Rc<str>>::new();
        stream.for_each(&schema, watch, |row| {
            check_limit(rows.len() + 1, limits::NAMED_CELLS, "cells")?;
            let label = types.map(|at| row.text(at)).unwrap_or_default();
            let label = distinct.get(&*label).cloned().unwrap_or_else(|| Rc::from(&*label));
            distinct.insert(label.clone());
            for (key, &at) in keys.iter_mut().zip(&names) {
                let own = key.rows.entry(syntactic(&row.text(at))).or_insert(rows.len());
                if rows.get(*own).is_some_and(|other| other.0 != label) {
                    *own = TWO_LABELS;
                }
            }
            rows.push((label, depths.map(|at| row.number(at))));
            Ok(())
        })?;
        Ok(Self { keys, rows, depth_heading: depths.map(|at| schema.fields[at].heading.clone()) })
    }

    /// The label and any depth of the cell with this `name` in that `key`. Without any keys, the
    /// label is the cell's `own`.
    pub fn of<'a>(
        &'a self,
        key: usize,
        name: &str,
        own: &'a str,
    ) -> Result<(&'a str, Option<f64>)> {
        let Some(key) = self.keys.get(key) else { return Ok((own, None)) };
        match key.rows.get(&syntactic(name)) {
            Some(&TWO_LABELS) => {
                refuse(format!("the cell `{name}` has two labels"), "Give each cell its own name")
            }
            Some(&row) => Ok((&self.rows[row].0, self.rows[row].1)),
            None => Ok(("", None)),
        }
    }
}
