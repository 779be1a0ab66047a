//! Levels that were measured under treatments, from a plain table or from MIDAS.

mod midas;
mod network_genes;
mod plain;
mod raw;
mod scale;

use std::collections::HashSet;

use tbn_core::internal::count;
use tbn_core::{Measurement, Measurements, Mutant};

pub(crate) use self::network_genes::NetworkGenes;
pub(crate) use self::raw::{ANNOTATIONS, RawLevels};
pub(crate) use self::scale::bring_into_range;
use crate::Orientation;
use crate::choices::LevelChoices;
use crate::error::{Fault, examples, excerpt};
use crate::sheet::Sheet;
use crate::sheet::midas::midas_header;

impl RawLevels {
    /// `known` genes come from the edges, and settle the orientation and the spelling of names.
    pub(crate) fn read(
        sheet: &Sheet,
        (told, known): (Option<Orientation>, &HashSet<&str>),
        choices: LevelChoices,
        notes: &mut Vec<String>,
    ) -> Result<Self, Fault> {
        if midas_header(sheet).is_some() {
            return midas::read(sheet, known, choices, notes);
        }
        if choices.time.is_some() || choices.cell_line.is_some() {
            let cause = "the option `time` and the option `cell_line` choose among the rows of MIDAS, and this is a plain table";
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

    pub(crate) fn measurements(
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
