//! Levels that were measured under treatments, from a plain table or from MIDAS.

mod choose;
mod groups;
mod network_genes;
mod raw;
mod samples;
mod scale;
mod treatments;

use std::collections::{HashMap, HashSet};

use tbn_core::{Doses, Gene, Measurement, Measurements, Samples};

pub(crate) use self::network_genes::NetworkGenes;
pub(crate) use self::raw::RawLevels;
use self::raw::Sample;
use crate::choices::LevelChoices;
use crate::error::{Notes, Result, check_limit, count, refuse, refuse_at};
use crate::genes::GeneIndex;
use crate::limits;
use crate::table::records::row_name;

impl RawLevels {
    /// The names of the readouts and of the treated genes.
    pub(crate) fn names(&self) -> Vec<String> {
        self.readouts.iter().chain(&self.treated).map(|named| named.name.clone()).collect()
    }

    /// Leaves out the levels that no network could change, before they can set a scale.
    pub(crate) fn drop_held_levels(&mut self, genes: &NetworkGenes, notes: &Notes) {
        let columns: HashMap<Gene, usize> = genes.readouts.iter().map(|it| (it.1, it.0)).collect();
        let mut dropped = Vec::new();
        for Sample { held, values, .. } in &mut self.samples {
            for (gene, amount) in held.iter().map(|&(at, amount)| (genes.treated[at], amount)) {
                let value = columns.get(&gene).and_then(|&column| values[column].take());
                dropped.extend(value.filter(|value| value.number != amount).map(|_| gene));
            }
        }
        let levels = count(dropped.len(), "level");
        dropped.sort_unstable();
        dropped.dedup();
        let note = format!(
            "left out {levels} of genes that their own condition holds, since the network has a held gene at its held value"
        );
        notes.list(&note, dropped.iter().map(|&gene| &genes.names[gene]));
    }

    /// The rows over the network's `genes`.
    fn rows(&self, genes: &NetworkGenes) -> Result<Vec<tbn_core::Sample>> {
        let mut rows = Vec::new();
        for sample @ Sample { label, record, .. } in &self.samples {
            let name = row_name(label, *record);
            let mut doses = Doses::default();
            for &(treated, amount) in &sample.held {
                let gene = genes.treated[treated];
                if doses.held().iter().any(|dose| dose.gene == gene && dose.amount != amount) {
                    let cause = format!("the row `{name}` holds one gene at both values");
                    return refuse_at(sample.line, cause, "Hold it at one");
                }
                doses = doses.with(gene, amount);
            }
            let value = |&(column, _): &(usize, Gene)| Some(sample.values[column]?.number);
            let values = genes.readouts.iter().map(value).collect();
            rows.push(tbn_core::Sample { name, doses, time: sample.time, values });
        }
        Ok(rows)
    }

    /// The genes whose doses are amounts: by the file, or since they are `named`.
    fn amounts(&self, genes: &NetworkGenes, named: &[String]) -> Result<Vec<Gene>> {
        let (index, treated) =
            (GeneIndex::new(&genes.names), self.treated.iter().zip(&genes.treated));
        let by_file = treated.filter(|(it, _)| self.amounts.contains(&it.name)).map(|it| Ok(*it.1));
        let gene = |name: &String| {
            let remedy = "Correct the name under `amounts` in the config, or remove it";
            index.find(name).map(Gene::new).ok_or_else(|| index.unknown(name, remedy))
        };
        by_file.chain(named.iter().map(gene)).collect()
    }

    pub(crate) fn measurements(
        &self,
        genes: &NetworkGenes,
        choices: LevelChoices,
        notes: &Notes,
    ) -> Result<Measurements> {
        if !choices.scales {
            scale::check_range(self, genes)?;
        }
        let mut rows = self.rows(genes)?;
        rows.retain(|row| row.values.iter().any(Option::is_some));
        check_cells(&rows)?;
        let kept = rows.len();
        notes.left_out(self.samples.len() - kept, "row", "without any level");
        let measured = Measurements::of(Samples {
            genes: genes.names.clone(),
            readouts: genes.readouts.iter().map(|readout| readout.1).collect(),
            rows,
            are_scaled: choices.scales,
            amounts: self.amounts(genes, choices.amounts)?,
        });
        scale::note_scales(&measured, notes);
        match measured.conditions().len() {
            0 => refuse("it has no level of a gene that is free", "Give levels from 0 to 1")?,
            1 => refuse(
                "all its rows are of one condition, so they say nothing of what a treatment does",
                "Give each row's treatments in a column headed `mutant`, as in `egf=1 mek=0`, or give their columns the role `treatment` with the option `columns`; for the cell types of one condition, use `tbn learn`",
            )?,
            _ => note_replicates(&measured, kept, notes),
        }
        Ok(measured)
    }
}

/// A course has room for each condition at each time, measured or not.
fn check_cells(rows: &[tbn_core::Sample]) -> Result<()> {
    let conditions = rows.iter().map(|row| &row.doses).collect::<HashSet<_>>().len();
    let times = rows.iter().map(|row| row.time.to_bits()).collect::<HashSet<_>>().len();
    let cells = conditions * times * rows.first().map_or(0, |row| row.values.len());
    check_limit(cells, limits::CELLS, "conditions × times × readouts")
}

fn note_replicates(measured: &Measurements, rows: usize, notes: &Notes) {
    let by_time = measured.conditions().iter().flat_map(Measurement::by_time);
    let averages = by_time.filter(|levels| levels.iter().any(Option::is_some)).count();
    let (alike, noun) =
        if measured.times().is_empty() { ("", " conditions") } else { (" and time", "") };
    notes.extend((averages < rows).then(|| {
        format!("rows of one condition{alike} are replicates, so {rows} rows were averaged into {averages}{noun}")
    }));
}
