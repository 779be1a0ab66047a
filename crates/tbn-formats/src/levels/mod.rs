//! Levels that were measured under treatments, from a plain table or from MIDAS.

pub(crate) mod midas;
mod network_genes;
mod plain;
mod scale;

use std::collections::HashSet;

use tbn_core::internal::count;
use tbn_core::{Measurement, Measurements, Mutant, Problem};

use self::network_genes::NetworkGenes;
use crate::error::{Fault, examples, excerpt};
use crate::input::Origin;
use crate::problem::Parts;
use crate::sheet::Sheet;
use crate::table::annotation::Topic;
use crate::wiring::Outside;
use crate::{Error, NamedWiring, Orientation, Reader};

/// The headings that may stand among the readouts of a plain table.
pub(crate) const ANNOTATIONS: [Topic; 1] = [Topic::Mutant];

/// Which levels of a file are read, and how.
#[derive(Debug, Clone, Copy, Default)]
pub struct LevelChoices<'a> {
    /// Whether each readout is mapped onto 0 to 1.
    pub scales: bool,
    /// The time of a MIDAS file that has several after 0.
    pub time: Option<f64>,
    /// The cell line of a MIDAS file that has several.
    pub cell_line: Option<&'a str>,
}

/// What [`Reader::read_levels`] found.
#[derive(Debug, Clone)]
pub struct Levels {
    /// The levels, the prior and the wiring.
    pub problem: Problem,
    /// If the levels were scaled, each readout's values that became 0 and 1.
    pub ranges: Option<Vec<[f64; 2]>>,
}

/// A name in a file, and where a message finds it.
#[derive(Clone)]
struct Named {
    name: String,
    line: Option<usize>,
    column: Option<usize>,
}

impl Named {
    fn blame(&self, fault: Fault) -> Fault {
        Fault { line: self.line, column: self.column, ..fault }
    }
}

/// A number as it stands in the file.
#[derive(Clone, Copy)]
struct Value {
    number: f64,
    line: usize,
    column: usize,
}

/// One row of a file.
struct Sample {
    label: String,
    /// Each held gene by its position among the treated ones, with its value.
    held: Vec<(usize, bool)>,
    values: Vec<Option<Value>>,
}

/// A file's levels, before its names are matched with genes.
pub(crate) struct RawLevels {
    readouts: Vec<Named>,
    treated: Vec<Named>,
    samples: Vec<Sample>,
}

impl RawLevels {
    /// `known` genes come from the edges, and settle the orientation and the spelling of names.
    pub(crate) fn read(
        sheet: &Sheet,
        (told, known): (Option<Orientation>, &HashSet<&str>),
        choices: LevelChoices,
        notes: &mut Vec<String>,
    ) -> Result<Self, Fault> {
        if midas::header_of(sheet).is_some() {
            return midas::read(sheet, known, choices, notes);
        }
        if choices.time.is_some() || choices.cell_line.is_some() {
            let cause = "`--time` and `--cell-line` choose among the rows of MIDAS, and this is a plain table";
            return Err(Fault::new(cause, "Leave them out, and keep only the rows that you want"));
        }
        plain::read(sheet, told, known, notes)
    }

    /// The names of the readouts and of the treated genes.
    pub(crate) fn names(&self) -> Vec<String> {
        self.readouts.iter().chain(&self.treated).map(|named| named.name.clone()).collect()
    }

    /// The rows over the network's `genes`, without the levels that no network could change.
    fn rows(
        &self,
        genes: &NetworkGenes,
        notes: &mut Vec<String>,
    ) -> Result<Vec<Measurement>, Fault> {
        let (mut rows, mut held_levels) = (Vec::new(), Vec::new());
        for (number, sample) in (1..).zip(&self.samples) {
            let name =
                if sample.label.is_empty() { format!("s{number}") } else { sample.label.clone() };
            let mut mutant = Mutant::default();
            for &(treated, on) in &sample.held {
                if mutant.value(genes.treated[treated]) == Some(!on) {
                    let cause =
                        format!("the row `{}` holds one gene at both values", excerpt(&name));
                    return Err(self.treated[treated].blame(Fault::new(cause, "Hold it at one")));
                }
                mutant = mutant.with(genes.treated[treated], on);
            }
            let mut level = |&(column, gene): &(usize, _)| {
                let level = sample.values[column]?.number as f32;
                let held = mutant.value(gene);
                held_levels.extend(held.filter(|&on| f32::from(on) != level).map(|_| gene));
                held.is_none().then_some(level)
            };
            let levels = genes.readouts.iter().map(&mut level).collect();
            rows.push(Measurement::new(name, mutant, levels));
        }
        if !held_levels.is_empty() {
            let levels = count(held_levels.len() as u64, "level");
            held_levels.sort_unstable();
            held_levels.dedup();
            notes.push(format!(
                "left out {levels} of genes that their own condition holds, since the network has a held gene at its held value: {}",
                examples(held_levels.iter().map(|&gene| &genes.names[gene]))
            ));
        }
        Ok(rows)
    }

    fn measurements(
        &self,
        genes: &NetworkGenes,
        notes: &mut Vec<String>,
    ) -> Result<Measurements, Fault> {
        let mut rows = self.rows(genes, notes)?;
        let all = rows.len();
        rows.retain(|row| row.cells().next().is_some());
        if rows.len() < all {
            notes.push(format!(
                "left out {} without any level",
                count((all - rows.len()) as u64, "row")
            ));
        }
        let readouts = genes.readouts.iter().map(|readout| readout.1).collect();
        let measured = Measurements::new(genes.names.clone(), readouts, &rows);
        match measured.conditions().len() {
            0 => return Err(Fault::new("it has no level of a gene that is free", "Give levels from 0 to 1")),
            1 => {
                return Err(Fault::new(
                    "all its rows are of one condition, so they say nothing of what a treatment does",
                    "Give each row's treatments in a column headed `mutant`, as in `egf=1 mek=0`; for the cell types of one condition, use `tbn learn`",
                ));
            }
            conditions if conditions < rows.len() => notes.push(format!(
                "rows of one condition are replicates, so {} rows were averaged into {conditions} conditions",
                rows.len()
            )),
            _ => {}
        }
        Ok(measured)
    }
}

impl Reader {
    /// Reads measured levels, with the wiring and the prior of `parts`.
    #[doc(hidden)]
    pub fn read_levels(&mut self, parts: Parts, choices: LevelChoices) -> Result<Levels, Error> {
        let wiring = parts.wiring.map(|source| self.edges(source)).transpose()?;
        let prior = parts.prior.map(|source| self.edges(source)).transpose()?;
        let edges = wiring.as_ref().or(prior.as_ref());
        let known = edges.iter().flat_map(|edges| edges.genes()).map(String::as_str).collect();
        let mut raw = self.raw_levels(parts.table, &known, choices)?;
        let (measured, ranges) = self.about(parts.table, |notes| {
            let genes = NetworkGenes::of(&raw, edges, (parts.gene_set, wiring.is_some()), notes)?;
            let ranges = scale::bring_into_range(&mut raw, &genes, choices.scales, notes)?;
            Ok((raw.measurements(&genes, notes)?, ranges))
        })?;
        let problem = self.with_edges(measured, parts.table, [wiring, prior])?;
        Ok(Levels { problem, ranges })
    }

    fn with_edges(
        &mut self,
        measured: Measurements,
        table: Origin,
        [wiring, prior]: [Option<NamedWiring>; 2],
    ) -> Result<Problem, Error> {
        let genes = measured.genes();
        let wiring = wiring
            .map(|edges| edges.over(genes, Outside::LeaveOut, &mut self.notes))
            .transpose()?;
        if wiring.as_ref().is_some_and(|wiring| wiring.required().len() > 0) {
            self.notes.push(
                "a fit proves nothing, so the wiring's required edges are only permitted".into(),
            );
        }
        let prior = prior.map(|edges| self.beliefs(&edges, genes)).transpose()?;
        let problem = Problem::of_levels(measured)
            .and_then(|problem| problem.with_wiring(wiring)?.with_prior(prior));
        problem
            .map_err(|cause| Error::new(table.path(), None, cause.to_string(), "Correct the names"))
    }
}
