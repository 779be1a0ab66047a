//! A table of evidence: states, each with its condition and whether it is wanted.

pub(crate) mod annotation;
pub(crate) mod cells;
mod courses;
mod fields;
mod grid;
pub(crate) mod known;
mod label_column;
mod layout;
pub(crate) mod metadata;
pub(crate) mod purpose;
pub(crate) mod records;
mod repeats;
pub(crate) mod roles;
mod selection;
pub(crate) mod series;
mod single_cells;
mod tidy;
pub(crate) mod treatment_columns;
pub(crate) mod words;

use std::collections::{HashMap, HashSet};

use tbn_core::{Error, Evidence, Mutant, Row, State, Targets};

use self::annotation::{Expectation, Topic};
use self::purpose::Purpose;
use self::records::{Record, Records};
use self::single_cells::SingleCells;
use crate::error::{Fault, examples, excerpt};
use crate::genes::GeneIndex;
use crate::sheet::Sheet;
use crate::sheet::midas::midas_header;
use crate::{Orientation, limits};

/// The headings that may stand among the genes.
pub(crate) const ANNOTATIONS: [Topic; 2] = [Topic::Mutant, Topic::Expect];

/// What the file had of a row.
#[derive(Clone, Copy)]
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

/// Reads the table. `known` genes come from a wiring or a network, and may settle the orientation.
/// A mutant may hold one of `unmeasured`, which then becomes a gene with unknown values.
pub(crate) fn read(
    sheet: &Sheet,
    told: Option<Orientation>,
    (known, unmeasured): (&HashSet<&str>, &[String]),
    notes: &mut Vec<String>,
) -> Result<Table, Fault> {
    if midas_header(sheet).is_some() {
        return Err(Fault::new(
            "this is not a table of states: it holds MIDAS measurements",
            "Fit a network to them with `tbn fit`",
        ));
    }
    let purpose = Purpose { annotations: &ANNOTATIONS, told, known, levels: None };
    let read = records::read(sheet, purpose, notes);
    let records = match SingleCells::in_sheet(sheet) {
        Some(cells) => cells.advise(read, notes),
        None => read,
    }?;
    of_records(records, unmeasured, notes)
}

/// The table of a logical model's fixed points.
pub(crate) fn of_model(
    targets: &Targets,
    unmeasured: &[String],
    notes: &mut Vec<String>,
) -> Result<Table, Fault> {
    let record = |state: &State| Record {
        label: String::new(),
        pattern: state.clone().into(),
        line: 0,
        place: 0,
        is_blank_well: false,
        annotations: Vec::new(),
    };
    let (genes, all) = (targets.genes().to_vec(), targets.states().iter().map(record).collect());
    of_records(Records { genes, fields: Vec::new(), corner: String::new(), all }, unmeasured, notes)
}

fn of_records(
    Records { mut genes, fields, all: records, .. }: Records,
    unmeasured: &[String],
    notes: &mut Vec<String>,
) -> Result<Table, Fault> {
    let (measured, found) =
        (genes.len(), GeneIndex::new(&genes).match_all(unmeasured, &mut Vec::new()));
    genes.extend(
        unmeasured.iter().zip(found).filter(|(_, at)| at.is_none()).map(|(gene, _)| gene.clone()),
    );
    if genes.len() > measured {
        Fault::check_limit(unmeasured.len(), limits::GENES, "genes in its wiring or prior")?;
        Fault::check_limit(
            records.len() * genes.len(),
            limits::CELLS,
            "values with the genes of its wiring or prior",
        )?;
        notes.push(format!(
            "{} genes of the wiring or prior are not in it, so their values are unknown",
            genes.len() - measured
        ));
    }
    let (index, mut rows, mut sources) = (GeneIndex::new(&genes), Vec::new(), Vec::new());
    for (number, record) in (1..).zip(records) {
        let (mut mutant, mut held_line) = (Mutant::default(), 0);
        for held in record.about(Topic::Mutant, &fields) {
            mutant = index.add_to(mutant, &held.text).map_err(|fault| held.blame(fault))?;
            held_line = held.line;
        }
        let expectation = &record.about(Topic::Expect, &fields).next().cloned().unwrap_or_default();
        let Record { label, mut pattern, line, .. } = record;
        if genes.len() > measured {
            pattern = pattern.values().chain(std::iter::repeat(None)).take(genes.len()).collect();
        }
        let row = Row::new(if label.is_empty() { format!("s{number}") } else { label }, pattern)
            .under(mutant);
        rows.push(match Expectation::read(expectation, &row.name)? {
            Expectation::Wanted => row,
            Expectation::Absent => row.absent(),
            Expectation::Transient => row.transient(),
        });
        sources.push(RowSource {
            line: [held_line, expectation.line, line].into_iter().find(|&line| line > 0),
            has_expectation: !words::is_blank(&expectation.text),
        });
    }
    Ok(Table::new(genes, rows, sources))
}

impl Table {
    fn new(genes: Vec<String>, rows: Vec<Row>, sources: Vec<RowSource>) -> Self {
        Self { genes, rows, sources, repeats: Vec::new(), namesakes: HashSet::new() }
    }

    /// Makes those of the rows at `starts` transient of which the file expects nothing else.
    pub fn make_transient(&mut self, starts: &[usize], notes: &mut Vec<String>) {
        let mut names = Vec::new();
        for &at in starts.iter().filter(|&&at| !self.sources[at].has_expectation) {
            if !std::mem::replace(&mut self.rows[at].is_transient, true) {
                names.push(format!("`{}`", excerpt(&self.rows[at].name)));
            }
        }
        notes.extend((!names.is_empty()).then(|| format!(
            "a path leaves these rows, so they were read as transient and need be no fixed points: {}",
            examples(names)
        )));
    }

    /// Drops repeats, or if it `keeps_repeats` only those under the same label. Makes labels
    /// distinct, and checks the rows against each other.
    pub fn evidence(
        &mut self,
        keeps_repeats: bool,
        notes: &mut Vec<String>,
    ) -> Result<Evidence, Fault> {
        if self.genes.len() > limits::GENES {
            let cause = format!(
                "it has more than {} genes, the most that a network can have",
                limits::GENES
            );
            return Err(Fault::new(
                cause,
                "Use fewer, or keep those of a prior with the option `gene_set = shared`",
            ));
        }
        self.drop_repeats(keeps_repeats, notes);
        Fault::check_limit(
            self.row_pairs(),
            limits::ROW_PAIRS,
            "pairs of a wanted and an absent row",
        )?;
        self.note_partial_repeats(notes);
        self.rename_namesakes(notes);
        let name = |row: usize| excerpt(&self.rows[row].name);
        Evidence::new(self.genes.clone(), self.rows.clone()).map_err(|error| match error {
            Error::ContradictsMutant { row, gene, .. } => {
                let (mutant, gene) =
                    (self.rows[row].mutant.spell(&self.genes), &self.genes[gene.index()]);
                let cause = format!(
                    "the value of `{}` in the row `{}` contradicts its mutant `{}`",
                    excerpt(gene),
                    name(row),
                    excerpt(&mutant)
                );
                Fault {
                    line: self.sources[row].line,
                    ..Fault::new(
                        cause,
                        "Give a held gene its held value or ?, or correct the mutant",
                    )
                }
            }
            Error::WantedAndAbsent { wanted, absent, .. } => {
                let cause = format!(
                    "the row `{}` is wanted, but the row `{}` says that such a state is absent",
                    name(wanted),
                    name(absent)
                );
                Fault {
                    line: self.sources[wanted.max(absent)].line,
                    ..Fault::new(
                        cause,
                        "Remove one of the two, or give a value that tells them apart",
                    )
                }
            }
            other => Fault::new(other.to_string(), "Correct the table"),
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
