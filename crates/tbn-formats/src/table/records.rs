//! The records of a table under its settled schema, each with a value for each gene.

use std::collections::HashSet;

use crate::error::{Fault, Result, check_limit, refuse, refuse_at};
use crate::limits;
use crate::mutant::holds_genes;
use crate::schema::{Role, Schema};
use crate::sheet::is_spreadsheet_damage;
use crate::values::{self, Flaw};

const WRITE_BITS: &str = "Write 0 or 1 (or on and off, or true and false), or ? for unknown";
const BINARISE: &str = "Give single cells to `tbn cells`, and levels that were measured under \
    treatments to `tbn fit`; or turn them into 0 and 1 first, as scBoolSeq in Python or BiTrinA in R do";

pub(crate) struct Records<'a> {
    pub schema: &'a Schema<'a>,
    /// The fields of the genes, and those that give the held genes.
    pub genes: Vec<usize>,
    mutants: Vec<usize>,
}

/// The `label` of a `record`, or without one its number, as in `s1`.
pub(crate) fn row_name(label: &str, record: usize) -> String {
    if label.is_empty() { format!("s{}", record + 1) } else { label.into() }
}

/// Whether a name reads like `2-Sep`, which is what Excel makes of SEPT2.
fn looks_like_date(name: &str) -> bool {
    let (day, month) = name.split_once('-').unwrap_or_default();
    day.parse::<u8>().is_ok() && ["Mar", "Sep", "Oct", "Dec", "Nov", "Feb", "Apr"].contains(&month)
}

impl<'a> Records<'a> {
    pub fn of(schema: &'a Schema<'a>) -> Result<Self> {
        let genes = Vec::from_iter(schema.with_role(Role::Gene));
        if genes.is_empty() {
            return refuse("the table has no values", "Give one for each gene in each state");
        }
        check_limit(genes.len() * schema.grid.records(), limits::CELLS, "values")?;
        let mutants = schema.with_role(Role::Mutant).chain(schema.with_role(Role::LabelOrMutant));
        let records = Self { schema, genes, mutants: mutants.collect() };
        records.check_names()?;
        records.refuse_bare_labels()?;
        match records.cells().filter(|cell| values::is_unknown(cell)).count() {
            0 => {}
            1 => schema.notes().push("1 value is unknown"),
            unknown => schema.notes().push(format!("{unknown} values are unknown")),
        }
        Ok(records)
    }

    fn check_names(&self) -> Result<()> {
        let mut seen = HashSet::new();
        for (number, &field) in (1..).zip(&self.genes) {
            let gene = &self.schema.fields[field].name;
            self.schema.notes().extend(looks_like_date(gene).then(|| {
                format!("the gene `{gene}` looks like a name that a spreadsheet turned into a date")
            }));
            let fault = if gene.is_empty() {
                Fault::new(format!("gene {number} has no name"), "Name it, or remove its values")
            } else if is_spreadsheet_damage(gene) {
                let cause =
                    format!("a spreadsheet has turned gene {number} into a date or an error");
                Fault::new(cause, "Format the cell as text and type the name again")
            } else if !seen.insert(gene) {
                Fault::new(format!("the gene `{gene}` is listed twice"), "Rename or remove one")
            } else {
                continue;
            };
            return Err(self.schema.grid.blame_heading(field, fault));
        }
        Ok(())
    }

    /// In a file, a row with a label and nothing else is more often a remark than unknown values.
    fn refuse_bare_labels(&self) -> Result<()> {
        let (grid, names) = (&self.schema.grid, self.schema.grid.record_columns().map(|it| it[0]));
        let Some(labels) = names.or(self.schema.labels).filter(|_| !grid.is_frame) else {
            return Ok(());
        };
        let has_values = |at: usize| names.is_none() || self.genes.binary_search(&at).is_ok();
        let mut rows = (1..).zip(grid.body()).filter(|it| has_values(it.0)).map(|it| it.1);
        let remedy = "Remove it if it is a remark, or write ? for each value that is unknown";
        match rows.find(|row| row.filled() == 1 && !row.cell(labels).is_empty()) {
            Some(row) => {
                refuse_at(row.line, format!("the row `{}` has no values", row.cell(labels)), remedy)
            }
            None => Ok(()),
        }
    }

    pub fn names(&self) -> Vec<String> {
        self.genes.iter().map(|&at| self.schema.fields[at].name.clone()).collect()
    }

    /// The label of `record`, which is empty if it has none.
    pub fn label(&self, record: usize) -> &'a str {
        self.schema.labels.map_or("", |field| self.schema.grid.cell(record, field))
    }

    /// The cells of `record` that give its held genes, each with its field.
    pub fn mutants(&self, record: usize) -> impl Iterator<Item = (usize, &'a str)> {
        let cells = self.mutants.iter().map(move |&at| (at, self.schema.grid.cell(record, at)));
        cells.filter(|&(at, cell)| self.schema.fields[at].role == Role::Mutant || holds_genes(cell))
    }

    fn cells(&self) -> impl Iterator<Item = &str> + Clone {
        let grid = &self.schema.grid;
        (0..grid.records()).flat_map(move |it| self.genes.iter().map(move |&at| grid.cell(it, at)))
    }

    /// The value of a gene in `record`, unless it is unknown, as `read` takes it from its cell.
    pub fn value<T>(
        &self,
        record: usize,
        field: usize,
        read: impl Fn(&str) -> Result<T, Flaw>,
    ) -> Result<Option<T>> {
        let (grid, gene) = (&self.schema.grid, &self.schema.fields[field]);
        let (cause, remedy) = match grid.cell(record, field) {
            _ if grid.lacks(record, field) => {
                ("is missing, since the row ends".into(), "Fill it in, or write ?")
            }
            cell if values::is_unknown(cell) => return Ok(None),
            cell => match read(cell) {
                Ok(value) => return Ok(Some(value)),
                Err(flaw) => flaw,
            },
        };
        let state = row_name(self.label(record), record);
        let cause = format!("gene {} in state `{state}` {cause}", gene.title());
        let offer = self.schema.told().offer(Role::Ignore, &[gene]);
        Err(grid.blame(
            record,
            field,
            Fault::new(cause, format!("{remedy}. If it is no gene, pass {offer}")),
        ))
    }

    /// Each record's genes as on, off or unknown. How a table spells off is told from all its entries.
    pub fn patterns(&self) -> Result<Vec<tbn_core::Pattern>> {
        let is_mark = |cell: &str| values::value(cell).unwrap_or_else(|| values::is_tick(cell));
        let cells = self.cells();
        if cells.clone().all(|it| it.is_empty() || is_mark(it))
            && cells.clone().any(str::is_empty)
            && cells.clone().any(is_mark)
        {
            let cause =
                "it has only marks and empty entries, and an empty one may be off or unknown";
            return refuse(cause, "Write 1 for on, 0 for off and ? for unknown");
        }
        let is_sign = |it: &str| it == "+" || values::is_dash(it) || values::value(it).is_none();
        let is_plus_minus = cells.clone().all(is_sign);
        let is_signed = cells.clone().all(|cell| values::value(cell) != Some(false))
            && cells.clone().any(|cell| values::number(cell) == Some(-1.0));
        self.schema
            .notes()
            .extend(is_signed.then_some("the table has 1 and -1 and no 0, so -1 was read as off"));
        let read = |cell: &str| match (values::value(cell), values::number(cell)) {
            (Some(on), _) if is_plus_minus || !values::is_dash(cell) => Ok(on),
            (_, Some(-1.0)) if is_signed => Ok(false),
            (_, Some(-1.0)) => Err((format!("is {cell}, in a table that also has 0"), WRITE_BITS)),
            (_, number) => Err((
                format!("is `{cell}`, which is not 0 or 1"),
                number.map_or(WRITE_BITS, |_| BINARISE),
            )),
        };
        let pattern = |record| self.genes.iter().map(|&at| self.value(record, at, read)).collect();
        (0..self.schema.grid.records()).map(pattern).collect()
    }
}
