//! A table of evidence: states, each with its condition and whether it is wanted.

mod courses;
pub(crate) mod records;
mod repeats;
mod selection;
pub(crate) mod series;

use std::collections::{HashMap, HashSet};

use tbn_core::{Error, Evidence, Mutant, Pattern, Row};

use self::records::{Records, row_name};
use crate::error::{Notes, Result, check_limit, refuse, refuse_at};
use crate::genes::GeneIndex;
use crate::schema::{Role, Schema};
use crate::sheet::keyword;
use crate::{limits, values};

/// What the file had of a row.
#[derive(Clone, Copy, Default)]
struct RowSource {
    line: Option<usize>,
    /// Whether it said what the row is expected to be.
    has_expectation: bool,
}

/// The rows of a file, before its genes are chosen and its rows checked against each other.
pub(crate) struct Table {
    pub genes: Vec<String>,
    pub rows: Vec<Row>,
    sources: Vec<RowSource>,
    /// The labels of repeats that were dropped, each with the position of the row that stays.
    pub repeats: Vec<(String, usize)>,
    /// The labels that stood on several rows of one condition.
    pub namesakes: HashSet<(Mutant, String)>,
}

/// The table of states. A mutant may hold one of `unmeasured`, which becomes a gene with unknown
/// values.
pub(crate) fn read(schema: &Schema, unmeasured: &[String]) -> Result<Table> {
    let (grid, records) = (&schema.grid, Records::of(schema)?);
    let genes = with_unmeasured(records.names(), grid.records(), unmeasured, schema.notes())?;
    let (index, mut rows, mut sources) = (GeneIndex::new(&genes), Vec::new(), Vec::new());
    let expect = schema.with_role(Role::Expect).next();
    for (record, pattern) in records.patterns()?.into_iter().enumerate() {
        let (mut mutant, mut field) = (Mutant::default(), expect.unwrap_or(records.genes[0]));
        for (at, text) in records.mutants(record) {
            mutant = index.add_to(mutant, text).map_err(|fault| grid.blame(record, at, fault))?;
            field = at;
        }
        let row = padded_row(record, records.label(record), pattern, genes.len()).under(mutant);
        let expected = expect.map_or("", |at| grid.cell(record, at));
        let blame = |fault| grid.blame(record, expect.unwrap_or(field), fault);
        rows.push(as_expected(row, expected).map_err(blame)?);
        let line = Some(grid.place(record, field).0);
        sources.push(RowSource { line, has_expectation: !values::is_blank(expected) });
    }
    Ok(Table::new(genes, rows, sources))
}

/// The table of a logical model's fixed points.
pub(crate) fn of_model(fixed: &Evidence, unmeasured: &[String], notes: &Notes) -> Result<Table> {
    let states = fixed.rows();
    let genes = with_unmeasured(fixed.genes().to_vec(), states.len(), unmeasured, notes)?;
    let rows =
        (0..).zip(states).map(|(at, it)| padded_row(at, "", it.pattern.clone(), genes.len()));
    let rows = rows.collect();
    Ok(Table::new(genes, rows, vec![RowSource::default(); states.len()]))
}

/// `genes` and then those of `unmeasured` that they lack, for a table of so many `rows`.
fn with_unmeasured(
    mut genes: Vec<String>,
    rows: usize,
    unmeasured: &[String],
    notes: &Notes,
) -> Result<Vec<String>> {
    let (measured, found) =
        (genes.len(), GeneIndex::new(&genes).match_all(unmeasured, &Notes::default()));
    genes.extend(unmeasured.iter().zip(found).filter(|it| it.1.is_none()).map(|it| it.0.clone()));
    if genes.len() > measured {
        check_limit(unmeasured.len(), limits::GENES, "genes in its wiring or prior")?;
        let what = "values with the genes of its wiring or prior";
        check_limit(rows * genes.len(), limits::CELLS, what)?;
        notes.push(format!(
            "{} genes of the wiring or prior are not in it, so their values are unknown",
            genes.len() - measured
        ));
    }
    Ok(genes)
}

/// The row at this position, with unknown values up to so many `genes`.
fn padded_row(at: usize, label: &str, mut pattern: Pattern, genes: usize) -> Row {
    if pattern.genes() < genes {
        pattern = pattern.values().chain(std::iter::repeat(None)).take(genes).collect();
    }
    Row::new(row_name(label, at), pattern)
}

/// `row`, as its cell under `expect` asks for it.
fn as_expected(row: Row, cell: &str) -> Result<Row> {
    match keyword(cell).as_str() {
        _ if values::is_blank(cell) => Ok(row),
        "transient" => Ok(row.transient()),
        "absent" | "forbidden" | "no" | "n" | "false" | "f" => Ok(row.absent()),
        "present" | "wanted" | "yes" | "y" | "true" | "t" => Ok(row),
        _ => refuse(
            format!("`expect` is `{cell}` for the row `{}`", row.name),
            "Write `absent` for a state that must not be stable, `transient` for one that need not be, or nothing. If it is a gene, say so with the option `columns`",
        ),
    }
}

impl Table {
    fn new(genes: Vec<String>, rows: Vec<Row>, sources: Vec<RowSource>) -> Self {
        Self { genes, rows, sources, repeats: Vec::new(), namesakes: HashSet::new() }
    }

    /// Makes those of the rows at `starts` transient of which the file expects nothing else.
    pub fn make_transient(&mut self, starts: &[usize], notes: &Notes) {
        let mut names = Vec::new();
        for &at in starts.iter().filter(|&&at| !self.sources[at].has_expectation) {
            if !std::mem::replace(&mut self.rows[at].is_transient, true) {
                names.push(format!("`{}`", self.rows[at].name));
            }
        }
        let note =
            "a path leaves these rows, so they were read as transient and need be no fixed points";
        notes.list(note, names);
    }

    /// Drops repeats, or if it `keeps_repeats` only those under the same label. Makes labels
    /// distinct, and checks the rows against each other.
    pub fn evidence(&mut self, keeps_repeats: bool, notes: &Notes) -> Result<Evidence> {
        let remedy = "Use fewer, or keep those of a prior with the option `gene_set = shared`";
        limits::check_genes(self.genes.len(), remedy)?;
        self.drop_repeats(keeps_repeats, notes);
        check_limit(self.row_pairs(), limits::ROW_PAIRS, "pairs of a wanted and an absent row")?;
        self.note_partial_repeats(notes);
        self.rename_namesakes(notes);
        Evidence::new(self.genes.clone(), self.rows.clone()).or_else(|error| match error {
            Error::ContradictsMutant { row, gene, .. } => {
                let (Row { name, mutant, .. }, line) = (&self.rows[row], self.sources[row].line);
                let (mutant, gene) = (mutant.spell(&self.genes), &self.genes[gene]);
                let cause = format!("`{gene}` in `{name}` contradicts its mutant `{mutant}`");
                refuse_at(line, cause, "Give a held gene its value or ?, or correct the mutant")
            }
            Error::WantedAndAbsent { wanted, absent, .. } => {
                let line = self.sources[wanted.max(absent)].line;
                let [one, other] = [wanted, absent].map(|row| &self.rows[row].name);
                let cause = format!("the row `{one}` is wanted, but `{other}` says it is absent");
                refuse_at(line, cause, "Remove one, or give a value that tells them apart")
            }
            other => refuse(other.to_string(), "Correct the table"),
        })
    }

    /// The pairs of a wanted and an absent row of one condition.
    fn row_pairs(&self) -> usize {
        let mut counts: HashMap<&Mutant, [usize; 2]> = HashMap::new();
        for row in self.rows.iter().filter(|row| !row.is_transient) {
            counts.entry(&row.mutant).or_default()[usize::from(row.is_absent)] += 1;
        }
        counts.values().map(|[wanted, absent]| wanted * absent).sum()
    }
}
