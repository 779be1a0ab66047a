//! A table of paths: `from`, `to` and `expect`.

use std::collections::{HashMap, HashSet};

use tbn_core::{Error, Evidence, Mutant, Path, PathFlaw, Reachable, Row};

use crate::error::{Fault, examples, excerpt};
use crate::genes::{GeneIndex, as_spelled, nearest};
use crate::limits;
use crate::mutant::holds_genes;
use crate::sheet::{Sheet, SheetRow, is_remarks, keyword, note_titles};
use crate::table::annotation::Topic;
use crate::table::{Table, words};

const FROM_WORDS: [&str; 5] = ["from", "start", "source", "origin", "parent"];
const TO_WORDS: [&str; 6] = ["to", "end", "target", "destination", "goal", "child"];
const EXPECT_WORDS: [&str; 5] = ["expect", "expected", "reachable", "reaches", "reach"];
/// What trajectory tools say of a path besides, as the last word of a heading.
const OTHER_WORDS: [&str; 19] = [
    "length",
    "weight",
    "distance",
    "time",
    "pseudotime",
    "duration",
    "connectivity",
    "confidence",
    "score",
    "cell",
    "branch",
    "lineage",
    "trajectory",
    "id",
    "name",
    "label",
    "method",
    "citation",
    "directed",
];
/// A header is looked for among this many rows.
const TITLE_ROWS: usize = 10;

/// The lines of a file of paths, before its names are matched with rows.
pub(crate) struct NamedPaths {
    lines: Vec<SheetRow>,
    /// The columns of the start and the end.
    ends: [usize; 2],
    expect: Option<usize>,
    mutant: Option<usize>,
}

pub(crate) fn read(sheet: &Sheet, notes: &mut Vec<String>) -> Result<NamedPaths, Fault> {
    let column = |header: &SheetRow, words: &[&str]| {
        header.cells().position(|cell| words.contains(&&*keyword(cell)))
    };
    let ends = |(at, row)| Some((at, [column(row, &FROM_WORDS)?, column(row, &TO_WORDS)?]));
    let (at, ends) =
        sheet.rows.iter().take(TITLE_ROWS).enumerate().find_map(ends).ok_or_else(|| Fault {
            line: sheet.rows.first().map(|row| row.line),
            ..Fault::new(
                "it has no columns `from` and `to`",
                "Start it with the header `from,to,expect`",
            )
        })?;
    note_titles(&sheet.rows[..at], notes);
    let (header, lines) = (&sheet.rows[at], sheet.rows[at + 1..].to_vec());
    let expect = column(header, &EXPECT_WORDS);
    let mutant = header.cells().position(|cell| Topic::Mutant.is_headed(cell));
    let mutant = mutant.or_else(|| column(header, &["condition"]));
    if lines.is_empty() {
        return Err(Fault::at(
            header.line,
            "it has no paths",
            "Add a line such as `progenitor,neuron,yes`",
        ));
    }
    Fault::check_limit(lines.len(), limits::PATHS, "paths")?;

    let width = lines.iter().map(SheetRow::width).max().unwrap_or(0);
    let is_used = |at: usize| ends.contains(&at) || [expect, mutant].contains(&Some(at));
    for at in (0..width).filter(|&at| !is_used(at) && !is_remarks(header.cell(at))) {
        // To pass over a column that holds the answers or the conditions would misread every line.
        let heading = keyword(header.cell(at));
        let word = heading.rsplit(' ').next().unwrap_or_default().trim_end_matches('s');
        // Numbers other than 0 and 1 are no answers.
        let is_figure =
            |line: &SheetRow| words::number(line.cell(at)).is_some_and(|it| it != 0.0 && it != 1.0);
        let is_other = OTHER_WORDS.contains(&word) || lines.iter().any(is_figure);
        let is_undirected = |line: &&SheetRow| words::value(line.cell(at)) == Some(false);
        if let Some(line) = lines.iter().find(is_undirected).filter(|_| word == "directed") {
            let remedy = "Write it from the earlier row to the later one, and mark it directed";
            return Err(Fault::at(line.line, "the path is not directed", remedy).in_column(at));
        }
        let is_telling = |line: &&SheetRow| match line.cell(at) {
            "" => false,
            cell if cell.contains('=') || holds_genes(cell) => mutant.is_none(),
            _ if is_other => false,
            cell => {
                expect.is_none() && at > ends[0].min(ends[1])
                    || reachable(cell).is_some() && cell.len() > 1
            }
        };
        if let Some(line) = lines.iter().find(is_telling) {
            let cause =
                format!("`{}` stands in a column that is not understood", excerpt(line.cell(at)));
            return Err(Fault::at(
                line.line,
                cause,
                "Head the column `expect`, `mutant` or `note`, or remove it",
            )
            .in_column(at));
        }
        notes.extend(
            (!header.cell(at).is_empty())
                .then(|| format!("the column `{}` was skipped", excerpt(header.cell(at)))),
        );
    }
    notes.extend(
        expect
            .is_none()
            .then(|| "there is no `expect` column, so every path was read as `yes`".into()),
    );
    Ok(NamedPaths { lines, ends, expect, mutant })
}

fn reachable(cell: &str) -> Option<Reachable> {
    match (keyword(cell).as_str(), words::value(cell).filter(|_| !words::is_dash(cell))) {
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
        Self { rows, positions, table }
    }

    /// The rows of this name, in the `mutant` if one is given.
    fn find(&self, name: &str, mutant: Option<&Mutant>) -> Result<Vec<usize>, Fault> {
        let name = match self.positions.contains_key(name) {
            true => name,
            false => as_spelled(name, self.positions.keys().copied()),
        };
        let Some(all) = self.positions.get(name) else {
            let names = self.rows.iter().map(|row| &row.name);
            let remedy = match nearest(name, names.clone()) {
                Some(near) => {
                    format!("Did you mean `{}`? Correct the name, or add the row", excerpt(near))
                }
                None => format!(
                    "Name one of its rows ({}), or add the row as `transient`",
                    examples(names)
                ),
            };
            return Err(Fault::new(
                format!("`{}` is not a row of the table", excerpt(name)),
                remedy,
            ));
        };
        let own: Vec<usize> = all
            .iter()
            .copied()
            .filter(|&at| mutant.is_none_or(|mutant| self.rows[at].mutant == *mutant))
            .collect();
        let is_shared = |&at: &usize| {
            self.table.namesakes.contains(&(self.rows[at].mutant.clone(), name.into()))
        };
        let (cause, remedy) = match () {
            () if own.is_empty() => {
                ("is no row of this condition", "Correct the path's mutant, or add the row")
            }
            () if own.iter().any(is_shared) => {
                ("is the label of several rows of one condition", "Give each row its own label")
            }
            () => return Ok(own),
        };
        Err(Fault::new(format!("`{}` {cause}", excerpt(name)), remedy))
    }
}

impl NamedPaths {
    /// The rows of `table` that some path leads away from. A line that cannot be read is left to
    /// [`join`](Self::join).
    pub fn rows_left(&self, table: &Table) -> Vec<usize> {
        let (names, genes) = (Names::new(&table.rows, table), GeneIndex::new(&table.genes));
        let paths = self.lines.iter().filter_map(|line| self.path(line, &names, &genes).ok());
        let leaving = paths.filter(|path| path.expect != Reachable::No && path.from != path.to);
        leaving.map(|path| path.from).collect()
    }

    /// `evidence`, which has the rows of `table`, with these paths.
    pub fn join(
        &self,
        evidence: Evidence,
        table: &Table,
        notes: &mut Vec<String>,
    ) -> Result<Evidence, Fault> {
        let (names, genes) = (Names::new(evidence.rows(), table), GeneIndex::new(evidence.genes()));
        let (mut paths, mut lines, mut seen) = (Vec::new(), Vec::new(), HashSet::new());
        for line in &self.lines {
            let path = self
                .path(line, &names, &genes)
                .map_err(|fault| Fault { line: Some(line.line), ..fault })?;
            if seen.insert(path) {
                paths.push(path);
                lines.push(line);
            }
        }
        let repeated = self.lines.len() - paths.len();
        notes.extend((repeated > 0).then(|| format!("{repeated} repeated paths were dropped")));
        let most = limits::PATH_VALUES / evidence.genes().len().pow(2);
        Fault::check_limit(
            paths.len(),
            most,
            &format!("paths among {} genes", evidence.genes().len()),
        )?;
        evidence.with_paths(paths).map_err(|error| {
            let Error::BadPath { path, flaw, .. } = error else {
                return Fault::new(error.to_string(), "Correct the table");
            };
            let [from, to] = self.ends.map(|at| excerpt(lines[path].cell(at)));
            let (cause, remedy) = match flaw {
                PathFlaw::Opposes(_) => {
                    ("is given as both reachable and not".into(), "Remove one of the two")
                }
                PathFlaw::TwoConditions => (
                    flaw.to_string(),
                    "Add the start to the table again, as a `transient` row of the end's mutant",
                ),
                PathFlaw::TransientEnd => {
                    (flaw.to_string(), "Write `yes`, since `only` lists fixed points")
                }
                PathFlaw::AbsentRow => (
                    flaw.to_string(),
                    "Mark the row `transient` if it is a state that cells pass through",
                ),
                _ => (flaw.to_string(), "Remove it"),
            };
            Fault::at(lines[path].line, format!("the path from `{from}` to `{to}` {cause}"), remedy)
        })
    }

    /// Without a `mutant` column the condition is the one that has both rows.
    fn path(&self, line: &SheetRow, names: &Names, genes: &GeneIndex) -> Result<Path, Fault> {
        let expect = self.expect.map_or(Ok(Reachable::Yes), |at| {
            let cause = format!("`expect` is `{}`", excerpt(line.cell(at)));
            reachable(line.cell(at))
                .ok_or_else(|| Fault::new(cause, "Write `yes`, `no` or `only`").in_column(at))
        })?;
        let mutant = self
            .mutant
            .map(|at| genes.mutant(line.cell(at)).map_err(|fault| fault.in_column(at)))
            .transpose()?;
        let [starts, ends] = self.ends.map(|at| {
            names.find(line.cell(at), mutant.as_ref()).map_err(|fault| fault.in_column(at))
        });
        let (starts, ends, rows) = (starts?, ends?, names.rows);
        let mates: HashMap<&Mutant, usize> =
            ends.iter().map(|&at| (&rows[at].mutant, at)).collect();
        let pairs: Vec<(usize, usize)> =
            starts.iter().filter_map(|&at| Some((at, *mates.get(&rows[at].mutant)?))).collect();
        let (from, to) = match pairs[..] {
            [] => (starts[0], ends[0]),
            [pair] => pair,
            _ => {
                let cause = format!("{} conditions have rows of both names", pairs.len());
                return Err(Fault::new(
                    cause,
                    "Add a `mutant` column that says which is meant, empty for the wild type",
                ));
            }
        };
        Ok(Path::new(from, to, expect))
    }
}
