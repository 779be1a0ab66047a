//! Tidy tables, with one value on each line, pivoted so that each record has a row.

use std::collections::{HashMap, HashSet};

use super::annotation::describes_records;
use super::purpose::Purpose;
use super::treatment_columns::numbered;
use super::words::{self, Heading};
use crate::error::{Fault, examples, excerpt};
use crate::limits;
use crate::sheet::{Sheet, SheetRow, keyword, look_alikes, note_titles};

/// A header is looked for among this many rows.
const TITLE_ROWS: usize = 10;
/// What may head the genes' names besides a word such as `gene`, the surest first.
const READOUT_WORDS: [&str; 6] =
    ["readout", "analyte", "observable", "phosphoprotein", "antibody", "signal"];
/// These do so only beside a heading of values.
const NAME_WORDS: [&str; 7] =
    ["feature", "target", "measure", "output", "parameter", "name", "key"];
/// What may head the values, the surest first.
const VALUE_WORDS: [&str; 14] = [
    "value",
    "level",
    "expression",
    "measurement",
    "signal",
    "intensity",
    "activity",
    "mean",
    "binary",
    "expressed",
    "active",
    "on",
    "status",
    "state",
];

/// The columns of a tidy table.
struct Columns<'a> {
    header: &'a SheetRow,
    body: Vec<&'a SheetRow>,
    names: usize,
    values: usize,
}

/// A tidy table in the wide layout.
pub(super) struct Pivot {
    pub sheet: Sheet,
    /// The file's column for each of the first ones here, which say what record a row is.
    keys: Vec<usize>,
    /// The file's column of values, and by each row's line the line of each of its values.
    values: usize,
    lines: HashMap<usize, Vec<usize>>,
}

impl<'a> Columns<'a> {
    fn of(rows: &'a [SheetRow], purpose: Purpose) -> Option<Self> {
        let (header, body) = rows.split_first().filter(|rows| rows.0.filled() > 2)?;
        let headed = |word: &str| {
            header
                .cells()
                .position(|it| keyword(it).trim_end_matches('s') == word.trim_end_matches('s'))
        };
        let genes = (0..header.width()).filter(|&at| words::heads_genes(header.cell(at)));
        let sure: Vec<usize> = genes.chain(READOUT_WORDS.into_iter().filter_map(headed)).collect();
        let has_known = |&at: &usize| {
            (sure.contains(&at) || !describes_records(header.cell(at)))
                && body.iter().take(TITLE_ROWS).all(|row| purpose.known.contains(row.cell(at)))
        };
        let named = sure.iter().copied().chain(NAME_WORDS.into_iter().filter_map(headed));
        let candidates = (0..header.width()).filter(has_known).chain(named);
        let mut candidates = candidates.filter(|&at| !header.cell(at).starts_with('#')).peekable();
        candidates.peek()?;
        let body: Vec<&SheetRow> =
            body.iter().filter(|row| !row.cells().eq(header.cells())).collect();
        let share = |at: usize, test: &dyn Fn(&str) -> bool| {
            2 * body.iter().filter(|row| test(row.cell(at))).count() > body.len()
        };
        // `T` and `N` are genes too.
        let names = candidates
            .find(|&at| share(at, &|cell| !cell.is_empty() && words::number(cell).is_none()))?;
        let has_values = |at: &usize| {
            *at != names && share(*at, &|cell| purpose.is_value(cell) || words::is_unknown(cell))
        };
        let is_unclaimed = |at: &usize| {
            let heading = header.cell(*at);
            !describes_records(heading)
                && !purpose.known.contains(heading)
                && words::statistic_of(heading).is_none()
        };
        let named = VALUE_WORDS.into_iter().filter_map(headed).find(has_values);
        let unclaimed: Vec<usize> =
            (0..header.width()).filter(is_unclaimed).filter(has_values).collect();
        let is_sure = sure.contains(&names);
        let only = unclaimed.first().copied().filter(|_| unclaimed.len() == 1 && is_sure);
        let repeats =
            body.iter().map(|row| row.cell(names)).collect::<HashSet<_>>().len() < body.len();
        let values = named.or(only).filter(|&at| repeats || headed("value") == Some(at))?;
        Some(Self { header, body, names, values })
    }

    fn cells(&self, column: usize) -> impl Iterator<Item = &'a str> + Clone {
        self.body.iter().map(move |row| row.cell(column))
    }

    /// Whether a column says which record a line is of, and not something of its gene or its value.
    /// No gene has more than `most` lines.
    fn is_key(&self, column: usize, most: usize, purpose: Purpose) -> bool {
        let (heading, cells) = (self.header.cell(column), self.cells(column));
        let distinct = cells.clone().collect::<HashSet<_>>().len();
        let is_numbered = words::is_numbered(cells.clone());
        if purpose.annotations.iter().any(|topic| topic.may_be(heading, cells.clone()))
            || words::heading(heading) == Heading::States && !is_numbered
        {
            return true;
        }
        let pairs: HashSet<_> = self.cells(self.names).zip(cells).collect();
        let follows_gene =
            most > 1 && pairs.len() == self.cells(self.names).collect::<HashSet<_>>().len();
        let is_remark =
            words::heading(heading) == Heading::Remarks || words::statistic_of(heading).is_some();
        let is_of_one_value = is_remark || heading.starts_with('#') || distinct > most;
        !is_of_one_value && (!follows_gene || distinct == 1)
    }
}

impl Pivot {
    /// That of `sheet`, if it is tidy.
    pub fn of(
        sheet: &Sheet,
        purpose: Purpose,
        notes: &mut Vec<String>,
    ) -> Result<Option<Self>, Fault> {
        let at = sheet.rows.iter().take(TITLE_ROWS).position(|row| row.filled() > 2).unwrap_or(0);
        let Some(columns) = Columns::of(&sheet.rows[at..], purpose) else { return Ok(None) };
        let Columns { header, ref body, names, values } = columns;
        let genes = numbered(columns.cells(names));
        let mut counts = vec![0; genes.iter().max().map_or(0, |last| last + 1)];
        genes.iter().for_each(|&gene| counts[gene] += 1);
        let most = counts.iter().copied().max().unwrap_or(0);
        let others = (0..header.width()).filter(|at| ![names, values].contains(at));
        let (keys, dropped): (Vec<usize>, Vec<usize>) =
            others.partition(|&at| columns.is_key(at, most, purpose));
        if keys.is_empty() && most == 1 {
            return Ok(None);
        }
        note_titles(&sheet.rows[..at], notes);
        let [name, value] = [names, values].map(|at| excerpt(header.cell(at)));
        notes.push(format!("it was read as a tidy table, with the genes under `{name}` and their values under `{value}`"));
        let dropped: Vec<_> =
            dropped.iter().map(|&at| header.cell(at)).filter(|it| !it.is_empty()).collect();
        notes.extend((!dropped.is_empty()).then(|| {
            format!(
                "skipped the columns that are about single values or genes: {}",
                examples(dropped)
            )
        }));

        columns.note_look_alikes(&keys, notes);
        let records = columns.records(&keys, &genes, counts.len(), purpose)?;
        let mut wide = sheet.without_rows();
        let mut seen = HashSet::new();
        let gene_names = columns.cells(names).filter(|name| seen.insert(*name));
        wide.push(SheetRow::new(
            header.line,
            keys.iter().map(|&at| header.cell(at)).chain(gene_names),
        ))?;
        let mut lines = HashMap::new();
        for record in &records {
            let first = body[record.iter().flatten().copied().min().unwrap_or(0)];
            let value = |at: &Option<usize>| {
                at.map(|at| body[at].cell(values)).filter(|it| !it.is_empty()).unwrap_or("?")
            };
            wide.push(SheetRow::new(
                first.line,
                keys.iter().map(|&at| first.cell(at)).chain(record.iter().map(value)),
            ))?;
            lines.insert(
                first.line,
                record.iter().map(|at| at.map_or(first.line, |at| body[at].line)).collect(),
            );
        }
        Ok(Some(Self { sheet: wide, keys, values, lines }))
    }

    /// The line and the column in the file of a cell here.
    pub fn place(&self, line: usize, column: usize) -> (usize, usize) {
        match self.keys.get(column) {
            Some(&own) => (line, own),
            None => {
                let own =
                    self.lines.get(&line).and_then(|lines| lines.get(column - self.keys.len()));
                (own.copied().unwrap_or(line), self.values)
            }
        }
    }

    /// Refuses a column that was to say which record a line is of, and is among `genes`.
    pub fn refuse_keys_among(&self, genes: &[String]) -> Result<(), Fault> {
        let header = &self.sheet.rows[0];
        let mut keys = header.cells().take(self.keys.len());
        keys.find(|key| genes.iter().any(|gene| gene == key)).map_or(Ok(()), |key| {
            let cause = format!("the column `{}` of this tidy table is not understood", excerpt(key));
            let remedy = "Head it `mutant`, `time` or `replicate`, or start its heading with # to leave it out";
            Err(Fault::at(header.line, cause, remedy))
        })
    }
}

impl Columns<'_> {
    /// A slip in a label splits its record in two, each with unknown cells.
    fn note_look_alikes(&self, keys: &[usize], notes: &mut Vec<String>) {
        let alike = keys.iter().chain([&self.names]).find_map(|&at| look_alikes(self.cells(at)));
        notes.extend(alike.map(|[one, other]| {
            format!(
                "`{}` and `{}` were kept apart; if they are one, spell them alike",
                excerpt(one),
                excerpt(other)
            )
        }));
    }

    /// For each record, the position of each gene's line. Levels that repeat are replicates.
    fn records(
        &self,
        keys: &[usize],
        genes: &[usize],
        width: usize,
        purpose: Purpose,
    ) -> Result<Vec<Vec<Option<usize>>>, Fault> {
        let groups = numbered(
            self.body.iter().map(|row| Vec::from_iter(keys.iter().map(|&at| row.cell(at)))),
        );
        let (mut records, mut places, mut repeats) =
            (Vec::<Vec<Option<usize>>>::new(), HashMap::new(), HashMap::new());
        for (at, (row, (group, &gene))) in
            self.body.iter().zip(groups.into_iter().zip(genes)).enumerate()
        {
            if row.written < self.header.width()
                || row.width() > self.header.width()
                || row.cell(self.names).is_empty()
            {
                let cause = "the line lacks its gene, or has not one cell for each column";
                return Err(Fault::at(row.line, cause, "Complete it, or remove it"));
            }
            let repeat: &mut usize = repeats.entry((group, gene)).or_default();
            let place = *places.entry((group, *repeat)).or_insert(records.len());
            *repeat += usize::from(purpose.levels.is_some());
            if place == records.len() {
                Fault::check_limit(
                    (place + 1) * width,
                    limits::CELLS,
                    "values with those that it leaves out",
                )?;
                records.push(vec![None; width]);
            }
            let first = self.body[*records[place][gene].get_or_insert(at)];
            if first.cell(self.values) != row.cell(self.values) {
                let cause =
                    format!("`{}` has two values in one state", excerpt(row.cell(self.names)));
                let remedy = "Add a column `state` that tells the states apart, or give single cells to `tbn cells`";
                return Err(Fault::at(row.line, cause, remedy).in_column(self.values));
            }
        }
        Ok(records)
    }
}
