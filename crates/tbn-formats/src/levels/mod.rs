//! Levels that were measured under treatments, from a plain table or from MIDAS.

mod choose;
mod groups;
mod midas;
mod network_genes;
mod plain;
mod raw;
mod scale;
mod treatments;

use std::collections::{HashMap, HashSet};

use tbn_core::internal::{DoseScale, count};
use tbn_core::{Doses, Gene, Measurement, Measurements};

pub(crate) use self::network_genes::NetworkGenes;
use self::raw::Sample;
pub(crate) use self::raw::{ANNOTATIONS, RawLevels};
pub(crate) use self::scale::bring_into_range;
use crate::choices::LevelChoices;
use crate::error::{Fault, examples, excerpt};
use crate::sheet::Sheet;
use crate::sheet::midas::midas_header;
use crate::table::known::KnownGenes;
use crate::table::purpose::Purpose;
use crate::{NamedWiring, Orientation, limits};

impl RawLevels {
    /// The `edges` settle the orientation, the spelling of names, and what may be a treatment.
    pub(crate) fn read(
        sheet: &Sheet,
        (told, edges): (Option<Orientation>, Option<&NamedWiring>),
        choices: LevelChoices,
        notes: &mut Vec<String>,
    ) -> Result<Self, Fault> {
        let genes = KnownGenes::of(edges.into_iter().flat_map(NamedWiring::ends));
        let known = edges.into_iter().flat_map(NamedWiring::genes).map(String::as_str).collect();
        let purpose =
            Purpose { annotations: &ANNOTATIONS, told, known: &known, levels: Some(&genes) };
        let mut raw = match midas_header(sheet) {
            Some(_) => midas::read(sheet, &genes, choices, notes),
            None => plain::read(sheet, purpose, choices, notes),
        }?;
        raw.drop_unheld();
        Ok(raw)
    }

    /// The names of the readouts and of the treated genes.
    pub(crate) fn names(&self) -> Vec<String> {
        self.readouts.iter().chain(&self.treated).map(|named| named.name.clone()).collect()
    }

    /// Leaves out the levels that no network could change, before they can set a scale.
    pub(crate) fn drop_held_levels(&mut self, genes: &NetworkGenes, notes: &mut Vec<String>) {
        let columns: HashMap<Gene, usize> = genes.readouts.iter().map(|it| (it.1, it.0)).collect();
        let mut dropped = Vec::new();
        for Sample { held, values, .. } in &mut self.samples {
            for (gene, amount) in held.iter().map(|&(at, amount)| (genes.treated[at], amount)) {
                let value = columns.get(&gene).and_then(|&column| values[column].take());
                dropped.extend(value.filter(|value| value.number != amount).map(|_| gene));
            }
        }
        let levels = count(dropped.len() as u64, "level");
        dropped.sort_unstable();
        dropped.dedup();
        notes.extend((!dropped.is_empty()).then(|| format!(
            "left out {levels} of genes that their own condition holds, since the network has a held gene at its held value: {}",
            examples(dropped.iter().map(|&gene| &genes.names[gene]))
        )));
    }

    /// The rows over the network's `genes`.
    fn rows(&self, genes: &NetworkGenes) -> Result<Vec<Measurement>, Fault> {
        let mut rows = Vec::new();
        for (number, sample) in (1..).zip(&self.samples) {
            let name =
                if sample.label.is_empty() { format!("s{number}") } else { sample.label.clone() };
            let mut doses = Doses::default();
            for &(treated, amount) in &sample.held {
                let gene = genes.treated[treated];
                if doses.held().iter().any(|dose| dose.gene == gene && dose.amount != amount) {
                    let cause =
                        format!("the row `{}` holds one gene at both values", excerpt(&name));
                    return Err(Fault::at(sample.line, cause, "Hold it at one"));
                }
                doses = doses.with(gene, amount);
            }
            let level = |&(column, _): &(usize, Gene)| Some(sample.values[column]?.number as f32);
            rows.push(Measurement::of_doses(
                name,
                doses,
                genes.readouts.iter().map(level).collect(),
            ));
        }
        Ok(rows)
    }

    pub(crate) fn measurements(
        &self,
        genes: &NetworkGenes,
        notes: &mut Vec<String>,
    ) -> Result<Measurements, Fault> {
        let (all, times) = (self.samples.len(), self.samples.iter().map(|sample| sample.time));
        let rows = self.rows(genes)?.into_iter().zip(times);
        let (rows, times): (Vec<_>, Vec<_>) =
            rows.filter(|row| row.0.cells().next().is_some()).unzip();
        check_cells(&rows, &times)?;
        if rows.len() < all {
            notes.push(format!(
                "left out {} without any level",
                count((all - rows.len()) as u64, "row")
            ));
        }
        let readouts = genes.readouts.iter().map(|readout| readout.1).collect();
        let measured = Measurements::at_times(genes.names.clone(), readouts, &rows, &times);
        note_scales(&measured, notes);
        match measured.conditions().len() {
            0 => {
                return Err(Fault::new(
                    "it has no level of a gene that is free",
                    "Give levels from 0 to 1",
                ));
            }
            1 => {
                return Err(Fault::new(
                    "all its rows are of one condition, so they say nothing of what a treatment does",
                    "Give each row's treatments in a column headed `mutant`, as in `egf=1 mek=0`; for the cell types of one condition, use `tbn learn`",
                ));
            }
            _ => note_replicates(&measured, rows.len(), notes),
        }
        Ok(measured)
    }
}

/// A course has room for each condition at each time, measured or not.
fn check_cells(rows: &[Measurement], times: &[f64]) -> Result<(), Fault> {
    let conditions = rows.iter().map(|row| &row.doses).collect::<HashSet<_>>().len();
    let times = times.iter().map(|time| time.to_bits()).collect::<HashSet<_>>().len();
    let cells = conditions * times * rows.first().map_or(0, |row| row.levels.len());
    Fault::check_limit(cells, limits::CELLS, "conditions × times × readouts")
}

fn note_replicates(measured: &Measurements, rows: usize, notes: &mut Vec<String>) {
    let by_time = measured.conditions().iter().flat_map(Measurement::by_time);
    let averages = by_time.filter(|levels| levels.iter().any(Option::is_some)).count();
    let (alike, noun) =
        if measured.times().is_empty() { ("", " conditions") } else { (" and time", "") };
    notes.extend((averages < rows).then(|| {
        format!("rows of one condition{alike} are replicates, so {rows} rows were averaged into {averages}{noun}")
    }));
}

fn note_scales(measured: &Measurements, notes: &mut Vec<String>) {
    let scales = &measured.design().dose_scales;
    let spell = |scale: &DoseScale| format!("{}={}", measured.genes()[scale.gene], scale.greatest);
    notes.extend((!scales.is_empty()).then(|| {
        format!(
            "doses above 1 were mapped onto levels on a logarithmic scale, from off at 0 to fully on at {}. `predict` takes the same units",
            examples(scales.iter().map(spell))
        )
    }));
}
