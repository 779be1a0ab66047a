//! A table of evidence: states, each with its condition and whether it is wanted.

pub(crate) mod annotation;
pub(crate) mod cells;
mod courses;
mod fields;
pub(crate) mod grid;
mod layout;
pub(crate) mod purpose;
pub(crate) mod series;
pub(crate) mod words;

use std::collections::{HashMap, HashSet};

use tbn_core::internal::count;
use tbn_core::{Error, Evidence, Gene, Mutant, Row, State, Targets};

use self::annotation::{Expectation, Topic};
use self::grid::Record;
use self::purpose::Purpose;
use crate::error::{Fault, excerpt};
use crate::genes::GeneIndex;
use crate::levels::midas;
use crate::sheet::Sheet;
use crate::{Orientation, limits};

/// The headings that may stand among the genes.
pub(crate) const ANNOTATIONS: [Topic; 2] = [Topic::Mutant, Topic::Expect];
/// Repeated states and labels beyond this many are counted in one note.
const NAMED_REPEATS: usize = 5;

/// The rows of a file, before its genes are chosen and its rows checked against each other.
pub(crate) struct Table {
    pub genes: Vec<String>,
    pub rows: Vec<Row>,
    /// Each row's line.
    lines: Vec<Option<usize>>,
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
    if midas::header_of(sheet).is_some() {
        return Err(Fault::new(
            "this is not a table of states: it holds MIDAS measurements",
            "Fit a network to them with `tbn fit`",
        ));
    }
    let purpose = Purpose { annotations: &ANNOTATIONS, told, known, takes_levels: false };
    let (genes, records) = grid::read(sheet, purpose, notes)?;
    of_records(genes, records, unmeasured, notes)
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
        annotations: vec![Default::default(); 2],
    };
    of_records(
        targets.genes().to_vec(),
        targets.states().iter().map(record).collect(),
        unmeasured,
        notes,
    )
}

fn of_records(
    mut genes: Vec<String>,
    records: Vec<Record>,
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
    let (index, mut rows, mut lines) = (GeneIndex::new(&genes), Vec::new(), Vec::new());
    for (number, Record { label, mut pattern, line, annotations, .. }) in (1..).zip(records) {
        let [held, expectation] = [&annotations[0], &annotations[1]];
        let mutant = index.mutant(&held.text).map_err(|fault| held.blame(fault))?;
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
        lines.push([held.line, expectation.line, line].into_iter().find(|&line| line > 0));
    }
    Ok(Table::new(genes, rows, lines))
}

impl Table {
    fn new(genes: Vec<String>, rows: Vec<Row>, lines: Vec<Option<usize>>) -> Self {
        Self { genes, rows, lines, repeats: Vec::new(), namesakes: HashSet::new() }
    }

    /// The table over `genes`, each of which has the values of the gene at its source, if any.
    pub fn select(
        self,
        genes: Vec<String>,
        sources: &[Option<usize>],
        notes: &mut Vec<String>,
    ) -> Result<Self, Fault> {
        let mut places = vec![None; self.genes.len()];
        (0..).zip(sources).for_each(|(place, source)| {
            source.iter().for_each(|&at| places[at] = Some(Gene::new(place)))
        });
        let (mut rows, mut lines) = (Vec::new(), Vec::new());
        for (mut row, line) in self.rows.into_iter().zip(self.lines) {
            let mut mutant = Mutant::default();
            for &(gene, on) in row.mutant.held() {
                mutant = mutant.with(
                    places[gene.index()].ok_or_else(|| {
                        let cause = format!(
                            "the mutant holds `{}`, which the gene set leaves out",
                            excerpt(&self.genes[gene.index()])
                        );
                        Fault {
                            line,
                            ..Fault::new(cause, "Remove the row, or choose another `--gene-set`")
                        }
                    })?,
                    on,
                );
            }
            // Without one of its known genes, an absent row would rule out more than it says.
            if row.is_absent
                && row
                    .pattern
                    .values()
                    .zip(&places)
                    .any(|(value, place)| value.is_some() && place.is_none())
            {
                notes.push(format!("the absent row `{}` rests on a gene that the gene set leaves out, and was dropped", excerpt(&row.name)));
                continue;
            }
            row.pattern = sources.iter().map(|source| row.pattern.get((*source)?)).collect();
            rows.push(row.under(mutant));
            lines.push(line);
        }
        Ok(Self::new(genes, rows, lines))
    }

    /// The table with its genes in the order of a network's `genes`, which must be the same ones.
    pub fn reorder(self, genes: &[String], notes: &mut Vec<String>) -> Result<Self, Fault> {
        let (index, mut sources) = (GeneIndex::new(genes), vec![None; genes.len()]);
        for (source, (name, position)) in
            self.genes.iter().zip(index.match_all(&self.genes, notes)).enumerate()
        {
            if sources[position.map_or_else(|| index.position(name), Ok)?].replace(source).is_some()
            {
                return Err(Fault::new(
                    format!("`{}` stands for a gene that is already there", excerpt(name)),
                    "Remove it",
                ));
            }
        }
        if let Some(lacking) = sources.iter().position(Option::is_none) {
            let cause = format!(
                "the network's gene `{}` is not among the targets' genes",
                excerpt(&genes[lacking])
            );
            return Err(Fault::new(
                cause,
                "Give its value in every state, or ? where it is unknown",
            ));
        }
        self.select(genes.to_vec(), &sources, notes)
    }

    /// Drops repeats, or if it `keeps_repeats` only those under the same label. Makes labels distinct, and checks the rows against each other.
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
                "Use fewer, or keep those of a prior with `--gene-set shared`",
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
                    line: self.lines[row],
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
                    line: self.lines[wanted.max(absent)],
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

    fn drop_repeats(&mut self, keeps_repeats: bool, notes: &mut Vec<String>) {
        let (mut firsts, mut dropped, mut kept) = (HashMap::new(), Vec::new(), Vec::new());
        for (row, line) in
            std::mem::take(&mut self.rows).into_iter().zip(std::mem::take(&mut self.lines))
        {
            // A transient row may share its state with any other.
            let state = row.pattern.as_state().filter(|_| !row.is_transient);
            let key = state.map(|state| (row.mutant.clone(), row.is_absent, state.clone()));
            let first =
                key.map_or(self.rows.len(), |key| *firsts.entry(key).or_insert(self.rows.len()));
            if let Some(Row { name, .. }) = self.rows.get(first) {
                let repeat =
                    format!("the state `{}` repeats `{}`", excerpt(&row.name), excerpt(name));
                if !keeps_repeats || row.is_absent || *name == row.name {
                    dropped.push(repeat + " and was dropped");
                    self.repeats.push((row.name, first));
                    continue;
                }
                kept.push(repeat + ", so one of them is taken to have a wrong cell; remove one if they are the same");
            }
            self.rows.push(row);
            self.lines.push(line);
        }
        note_first(dropped, "repeated states were dropped", notes);
        note_first(kept, "repeated states are taken to have a wrong cell", notes);
    }

    /// In a table of single cells such rows are one state, and here they are not.
    fn note_partial_repeats(&self, notes: &mut Vec<String>) {
        let mut firsts = HashMap::new();
        let partial = self.rows.iter().filter(|row| row.is_wanted() && row.pattern.unknown() > 0);
        let repeats: Vec<[&Row; 2]> = partial
            .map(|row| [row, *firsts.entry((&row.mutant, &row.pattern)).or_insert(row)])
            .filter(|[row, first]| !std::ptr::eq(*row, *first))
            .collect();
        notes.extend(repeats.first().map(|[row, first]| format!(
            "`{}` repeats `{}` ({} in all), and with unknown cells each repeat counts as a different fixed point; if they are cells of one type, keep one",
            excerpt(&row.name),
            excerpt(&first.name),
            count(repeats.len() as u64, "such row")
        )));
    }

    /// Rows of different conditions may share a label, as a cell type does.
    fn rename_namesakes(&mut self, notes: &mut Vec<String>) {
        let key = |row: &Row| (row.mutant.clone(), row.name.clone());
        let mut taken: HashSet<(Mutant, String)> = self.rows.iter().map(key).collect();
        let (mut counts, mut shared) = (HashMap::new(), Vec::new());
        for row in &mut self.rows {
            let (label, count) = (row.name.clone(), counts.entry(key(row)).or_insert(0));
            *count += 1;
            let is_second = *count == 2;
            while *count > 1 && !taken.insert(key(row)) {
                *count += usize::from(row.name != label);
                row.name = format!("{label} ({count})");
            }
            if is_second {
                self.namesakes.insert((row.mutant.clone(), label.clone()));
                shared.push(format!(
                    "the label `{}` stands on different states; the second is now `{}`",
                    excerpt(&label),
                    excerpt(&row.name)
                ));
            }
        }
        note_first(shared, "labels stand on different states, which were numbered", notes);
    }
}

fn note_first(mut all: Vec<String>, rest: &str, notes: &mut Vec<String>) {
    let more = all.split_off(all.len().min(NAMED_REPEATS)).len();
    notes.extend(all.into_iter().chain((more > 0).then(|| format!("{more} more {rest}"))));
}
