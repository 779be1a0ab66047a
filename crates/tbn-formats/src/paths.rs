//! A table of paths: `from`, `to` and `expect`.

use std::collections::{HashMap, HashSet};

use tbn_core::{Error, Evidence, Mutant, Path, PathFlaw, Reachable, Row};

use crate::error::{Fault, Notes, Result, check_limit, examples, refuse, refuse_at};
use crate::genes::{GeneIndex, as_spelled, nearest};
use crate::mutant::holds_genes;
use crate::schema::{Word, is_among};
use crate::sheet::{Sheet, SheetRow, keyword, note_titles};
use crate::table::Table;
use crate::{limits, values};

const FROM_WORDS: &str = "from start source origin parent";
const TO_WORDS: &str = "to end target destination goal child";
const EXPECT_WORDS: &str = "expect expected reachable reaches reach";
/// What trajectory tools say of a path besides, as the last word of a heading.
const OTHER_WORDS: &str = "length weight distance time pseudotime duration connectivity confidence \
    score cell branch lineage trajectory id name label method citation directed";

/// The lines of a file of paths, before its names are matched with rows.
pub(crate) struct NamedPaths {
    lines: Vec<SheetRow>,
    /// The columns of the start and the end.
    ends: [usize; 2],
    expect: Option<usize>,
    mutant: Option<usize>,
}

pub(crate) fn read(sheet: &Sheet, notes: &Notes) -> Result<NamedPaths> {
    let column = |row: &SheetRow, words| row.cells().position(|it| is_among(words, &keyword(it)));
    let ends = |(at, row)| Some((at, [column(row, FROM_WORDS)?, column(row, TO_WORDS)?]));
    let Some((at, ends)) = (0..limits::TITLE_ROWS).zip(&sheet.rows).find_map(ends) else {
        let (line, remedy) = (sheet.rows.first().map(|it| it.line), "Head it `from,to,expect`");
        return refuse_at(line, "it has no columns `from` and `to`", remedy);
    };
    note_titles(&sheet.rows[..at], notes);
    let (header, lines) = (&sheet.rows[at], sheet.rows[at + 1..].to_vec());
    let Some(width) = lines.iter().map(SheetRow::width).max() else {
        return refuse_at(header.line, "it has no paths", "Add a line such as `stem,neuron,yes`");
    };
    check_limit(lines.len(), limits::PATHS, "paths")?;
    let mutant = header.cells().position(|cell| Word::of(cell) == Word::Mutant);
    let (mutant, expect) = (mutant.or(column(header, "condition")), column(header, EXPECT_WORDS));
    let paths = NamedPaths { lines, ends, expect, mutant };
    let is_used = |at: usize| ends.contains(&at) || [expect, mutant].contains(&Some(at));
    let others =
        (0..width).filter(|&at| !is_used(at) && Word::of(header.cell(at)) != Word::Remarks);
    others.clone().try_for_each(|at| paths.check_skipped(at, header.cell(at)))?;
    let skipped = others.map(|at| header.cell(at)).filter(|heading| !heading.is_empty());
    notes.list("these columns were skipped", skipped);
    if expect.is_none() {
        notes.push("there is no `expect` column, so every path was read as `yes`");
    }
    Ok(paths)
}

fn reachable(cell: &str) -> Option<Reachable> {
    match (keyword(cell).as_str(), values::value(cell).filter(|_| !values::is_dash(cell))) {
        ("only", _) => Some(Reachable::Only),
        ("reachable", _) | (_, Some(true)) => Some(Reachable::Yes),
        ("unreachable" | "not reachable" | "never", _) | (_, Some(false)) => Some(Reachable::No),
        _ => None,
    }
}

/// The rows of a table by the names that a path may call them.
struct Names<'a> {
    rows: &'a [Row],
    positions: HashMap<&'a str, Vec<usize>>,
    table: &'a Table,
    genes: GeneIndex<'a>,
}

impl<'a> Names<'a> {
    fn new(rows: &'a [Row], table: &'a Table) -> Self {
        let mut positions: HashMap<&str, Vec<usize>> = HashMap::new();
        let named = rows.iter().map(|row| row.name.as_str()).zip(0..);
        let repeats = table.repeats.iter().map(|(name, at)| (name.as_str(), *at));
        for (name, at) in named.chain(repeats) {
            let known = positions.entry(name).or_default();
            known.extend((!known.contains(&at)).then_some(at));
        }
        Self { rows, positions, table, genes: GeneIndex::new(&table.genes) }
    }

    /// The rows of this name, in the `mutant` if one is given.
    fn find(&self, name: &str, mutant: Option<&Mutant>) -> Result<Vec<usize>> {
        let respelled =
            || self.positions.get_key_value(as_spelled(name, self.positions.keys().copied()));
        let Some((&name, all)) = self.positions.get_key_value(name).or_else(respelled) else {
            let names = self.rows.iter().map(|row| &row.name);
            let hint = match nearest(name, names.clone()) {
                Some(near) => format!("Did you mean `{near}`?"),
                None => format!("Its rows are {}.", examples(names)),
            };
            let remedy = format!("{hint} Correct the name, or add the row as `transient`");
            return refuse(format!("`{name}` is not a row of the table"), remedy);
        };
        let mut own = all.clone();
        own.retain(|&at| mutant.is_none_or(|mutant| self.rows[at].mutant == *mutant));
        let mut conditions = own.iter().map(|&at| self.rows[at].mutant.clone());
        if conditions.any(|it| self.table.namesakes.contains(&(it, name.into()))) {
            let cause = format!("`{name}` is the label of several rows of one condition");
            return refuse(cause, "Give each row its own label");
        } else if own.is_empty() {
            let cause = format!("`{name}` is no row of this condition");
            return refuse(cause, "Correct the path's mutant, or add the row");
        }
        Ok(own)
    }
}

impl NamedPaths {
    /// Refuses to skip a `column` that may hold the answers, the conditions or the direction.
    fn check_skipped(&self, column: usize, heading: &str) -> Result<()> {
        let word = keyword(heading).rsplit(' ').next().unwrap_or_default().to_string();
        // Numbers other than 0 and 1 are no answers.
        let mut numbers = self.lines.iter().filter_map(|line| values::number(line.cell(column)));
        let is_other = is_among(OTHER_WORDS, &word) || numbers.any(|it| it != 0.0 && it != 1.0);
        let may_answer = self.expect.is_none() && column > self.ends[0].min(self.ends[1]);
        for (line, cell) in self.lines.iter().map(|line| (line, line.cell(column))) {
            let is_telling = match cell {
                "" => false,
                _ if cell.contains('=') || holds_genes(cell) => self.mutant.is_none(),
                _ => !is_other && (may_answer || reachable(cell).is_some() && cell.len() > 1),
            };
            if word == "directed" && values::value(cell) == Some(false) {
                let remedy = "Write it from the earlier row to the later one, and mark it directed";
                return line.refuse(column, "the path is not directed", remedy);
            } else if is_telling {
                let cause = format!("`{cell}` stands in a column that is not understood");
                return line.refuse(column, cause, "Head it `expect`, `mutant` or `note`");
            }
        }
        Ok(())
    }
    /// The rows of `table` that some path leads away from. A line that cannot be read is left to
    /// [`join`](Self::join).
    pub fn rows_left(&self, table: &Table) -> Vec<usize> {
        let names = Names::new(&table.rows, table);
        let paths = self.lines.iter().filter_map(|line| self.path(line, &names).ok());
        let leaving = paths.filter(|path| path.expect != Reachable::No && path.from != path.to);
        leaving.map(|path| path.from).collect()
    }

    /// `evidence`, which has the rows of `table`, with these paths.
    pub fn join(&self, evidence: Evidence, table: &Table, notes: &Notes) -> Result<Evidence> {
        let names = Names::new(evidence.rows(), table);
        let (mut paths, mut lines, mut seen) = (Vec::new(), Vec::new(), HashSet::new());
        for line in &self.lines {
            let path = self.path(line, &names).map_err(|fault| fault.on_line(line.line))?;
            if seen.insert(path) {
                paths.push(path);
                lines.push(line);
            }
        }
        let repeated = self.lines.len() - paths.len();
        notes.extend((repeated > 0).then(|| format!("{repeated} repeated paths were dropped")));
        let most = limits::PATH_VALUES / evidence.genes().len().pow(2);
        check_limit(paths.len(), most, &format!("paths among {} genes", evidence.genes().len()))?;
        evidence.with_paths(paths).or_else(|error| {
            let Error::BadPath { path, flaw, .. } = error else {
                return refuse(error.to_string(), "Correct the table");
            };
            let (cause, remedy) = match flaw {
                PathFlaw::Opposes(_) => (Some("is given as both reachable and not"), "Remove one"),
                PathFlaw::TwoConditions => {
                    (None, "Add the start as a `transient` row of the end's mutant")
                }
                PathFlaw::TransientEnd => (None, "Write `yes`, since `only` lists fixed points"),
                PathFlaw::AbsentRow => (None, "Mark the row `transient` if cells pass through it"),
                _ => (None, "Remove it"),
            };
            let [from, to] = self.ends.map(|at| lines[path].cell(at));
            let cause = cause.map_or(flaw.to_string(), String::from);
            refuse_at(lines[path].line, format!("the path from `{from}` to `{to}` {cause}"), remedy)
        })
    }

    /// Without a `mutant` column the condition is the one that has both rows.
    fn path(&self, line: &SheetRow, names: &Names) -> Result<Path> {
        let cell = self.expect.map_or("yes", |at| line.cell(at));
        let Some(expect) = reachable(cell) else {
            let fault = Fault::new(format!("`expect` is `{cell}`"), "Write `yes`, `no` or `only`");
            return Err(fault.in_column(self.expect));
        };
        let mutant = self.mutant.map(|at| names.genes.mutant(line.cell(at))).transpose();
        let mutant = mutant.map_err(|fault| fault.in_column(self.mutant))?;
        let find = |at| names.find(line.cell(at), mutant.as_ref()).map_err(|it| it.in_column(at));
        let (starts, ends, rows) = (find(self.ends[0])?, find(self.ends[1])?, names.rows);
        let mates: HashMap<_, _> = ends.iter().map(|&at| (&rows[at].mutant, at)).collect();
        let mut pairs = starts.iter().filter_map(|&at| Some((at, *mates.get(&rows[at].mutant)?)));
        let (from, to) = pairs.next().unwrap_or((starts[0], ends[0]));
        if pairs.next().is_some() {
            let remedy = "Add a `mutant` column that says which is meant, empty for the wild type";
            return refuse("several conditions have rows of both names", remedy);
        }
        Ok(Path::new(from, to, expect))
    }
}
