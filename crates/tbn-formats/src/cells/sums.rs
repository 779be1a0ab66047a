//! Sums the expression of each gene in each type, in one pass if the cells are rows.

use tbn_core::Expression;

use super::labels::Labels;
use super::stream::{Row, Stream, Watch};
use super::types::Types;
use crate::Input;
use crate::error::{Fault, Result, refuse};
use crate::schema::{Field, Profile, Role, Schema};

/// Where the genes are rows, the role of one is told from this many cells.
const SAMPLE_CELLS: usize = 32;

pub(super) struct Sums<'a> {
    pub schema: Schema<'a>,
    pub labels: &'a Labels,
    pub watch: Watch<'a>,
    pub types: Types,
    pub expression: Expression,
}

/// The fault of the text in a `column` of `row`, which stands among the numbers of a `field`.
fn not_a_number(schema: &Schema, field: usize, row: &Row, column: usize) -> Fault {
    let (gene, text) = (&schema.fields[field], row.text(column));
    let offer = schema.told().offer(Role::Ignore, &[gene]);
    let cause = format!("`{text}` stands among the numbers of {}", gene.title());
    let remedy = format!("Write a number, or nothing if it is missing, or pass {offer}");
    Fault::new(cause, remedy).on_line(row.cells.line).in_column(column)
}

impl Sums<'_> {
    pub fn add_by_cell(&mut self, stream: &Stream) -> Result<()> {
        let (schema, mut values) = (&self.schema, Vec::new());
        schema.settle()?;
        let [by, depths] = [Role::CellType, Role::Depth].map(|it| schema.with_role(it).next());
        let is_gene = Vec::from_iter(schema.fields.iter().map(|it| it.role == Role::Gene));
        // A column that is empty in the first rows shows only later whether it has numbers or text.
        let mut has_numbers =
            Vec::from_iter(schema.fields.iter().map(|it| (!it.cells.is_empty()).then_some(true)));
        stream.for_each(schema, self.watch, |row| {
            let (line, own) = (row.cells.line, by.map(|at| row.text(at)).unwrap_or_default());
            let name =
                schema.labels.map_or_else(|| format!("row {line}").into(), |it| row.text(it));
            let blame = |fault: Fault| fault.on_line(line);
            let (label, beside) = self.labels.of(schema.key, &name, &own).map_err(blame)?;
            let Some(position) = self.types.of(&name, label).map_err(blame)? else { return Ok(()) };
            self.types.check_size(is_gene.len())?;
            values.clear();
            row.for_each_value(&is_gene, schema.grid.has_decimal_commas, |at, value| {
                if value.is_some_and(f64::is_nan) || *has_numbers[at].get_or_insert(value.is_some())
                {
                    values.push((at, value.ok_or_else(|| not_a_number(schema, at, row, at))?));
                }
                Ok(())
            })?;
            self.expression.add(position, depths.map(|at| row.number(at)).or(beside), &values);
            Ok(())
        })?;
        let texts = self.schema.fields.iter_mut().zip(has_numbers).filter(|it| it.1 == Some(false));
        texts.for_each(|(field, _)| field.role = Role::Ignore);
        Ok(())
    }

    /// A cell's depth is known only at the end of its column, so this takes several passes.
    pub fn add_by_gene(&mut self, input: &Input, columns: &[usize]) -> Result<()> {
        if input.path().is_some_and(|path| !path.is_file()) {
            let cause = "a table with a row for each gene is read again, which a pipe cannot be";
            return refuse(cause, "Give it as a file");
        }
        let (grid, by) = (&self.schema.grid, self.schema.with_role(Role::CellType).next());
        let (header, has_commas) = (grid.header(), grid.has_decimal_commas);
        // By its column, whether a cell has a type, which, and any depth that is given for it.
        let (mut is_cell, mut cells) =
            (vec![false; header.width()], vec![(0, None); header.width()]);
        for (record, &at) in columns[1..].iter().enumerate() {
            let (name, own) = (header.cell(at), by.map_or("", |by| grid.cell(record, by)));
            let blame = |fault: Fault| fault.on_line(header.line).in_column(at);
            let (label, depth) = self.labels.of(self.schema.key, name, own).map_err(blame)?;
            let position = self.types.of(name, label).map_err(blame)?;
            (is_cell[at], cells[at]) = (position.is_some(), (position.unwrap_or(0), depth));
        }
        let kept = Vec::from_iter((0..is_cell.len()).filter(|&at| is_cell[at]));
        let (mut rows, mut totals) = (Vec::new(), vec![0.0; is_cell.len()]);
        let add_to = |totals: &mut [f64], row: &Row| {
            row.for_each_value(&is_cell, has_commas, |at, value| {
                totals[at] += value.filter(|it| !it.is_nan()).unwrap_or(0.0);
                Ok(())
            })
        };
        pass(input, &self.schema, self.watch, 0, |field, row| {
            let sample = Profile::of(kept.iter().take(SAMPLE_CELLS).map(|&at| row.text(at)));
            rows.push(Field::new(&row.text(columns[0]), None, sample));
            self.types.check_size(field).and_then(|()| add_to(&mut totals, row))
        })?;
        self.schema.take_rows(rows)?;
        let (schema, role) =
            (&self.schema, |at: usize| self.schema.fields.get(at).map(|it| it.role));
        schema.settle()?;
        if schema.with_role(Role::Gene).count() + 1 < schema.fields.len() {
            totals.fill(0.0);
            pass(input, schema, self.watch, 1, |field, row| {
                if role(field) == Some(Role::Depth) {
                    kept.iter().for_each(|&at| cells[at].1 = Some(row.number(at)));
                }
                if role(field) == Some(Role::Gene) { add_to(&mut totals, row) } else { Ok(()) }
            })?;
        }
        let depths =
            cells.iter().zip(totals).map(|(it, total)| (it.0, Expression::depth(it.1, total)));
        let cells = Vec::from_iter(depths);
        kept.iter().for_each(|&at| self.expression.add_cell(cells[at].0, cells[at].1));
        pass(input, schema, self.watch, 2, |field, row| match role(field) {
            Some(Role::Gene) => row.for_each_value(&is_cell, has_commas, |at, value| {
                let value = value.ok_or_else(|| not_a_number(schema, field, row, at))?;
                self.expression.add_value(cells[at], field, value);
                Ok(())
            }),
            _ => Ok(()),
        })
    }
}

/// Visits each row of `input` with the position of its field, as one `third` of the progress.
fn pass(
    input: &Input,
    schema: &Schema,
    watch: Watch,
    third: u8,
    mut visit: impl FnMut(usize, &Row) -> Result<()>,
) -> Result<()> {
    let (stream, mut fields) =
        (schema.notes().unsaid(|| Stream::open(input, schema.purpose.reader))?, 1..);
    let watch = |share: f64| watch((f64::from(third) + share) / 3.0);
    stream.for_each(schema, &watch, |row| visit(fields.next().unwrap_or_default(), row))
}
