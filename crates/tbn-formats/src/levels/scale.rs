//! Levels lie from 0 to 1, or are to be mapped onto that.

use tbn_core::Measurements;

use super::network_genes::NetworkGenes;
use super::raw::{NumberCell, RawLevels};
use crate::error::{Fault, Notes, Result, excerpt};

/// Refuses a value outside 0 to 1.
pub(super) fn check_range(raw: &RawLevels, genes: &NetworkGenes) -> Result<()> {
    let mut values = raw.samples.iter().flat_map(|sample| {
        genes.readouts.iter().filter_map(|&(column, _)| Some((column, sample.values[column]?)))
    });
    let outside = values.find(|(_, value)| !(0.0..=1.0).contains(&value.number));
    outside.map_or(Ok(()), |(readout, NumberCell { number, line, column })| {
        let name = &raw.readouts[readout].name;
        let cause = format!("the level of `{name}` is {}, outside 0 to 1", excerpt(&number.to_string()));
        let remedy = "Pass the option `scale = true`, which maps each readout's least value to 0 and its greatest to 1, or normalise the values first";
        Err(Fault::new( cause, remedy).on_line(line).in_column(column))
    })
}

/// Names the readouts that scaling could not spread, and the doses that are amounts.
pub(super) fn note_scales(measured: &Measurements, notes: &Notes) {
    let (genes, ranges) = (measured.genes(), measured.ranges().unwrap_or_default());
    let readouts = measured.readouts().iter().zip(ranges);
    let constant = readouts.filter(|(_, [low, high])| low == high).map(|it| &genes[*it.0]);
    notes.list("these readouts never change, so the option `scale` made them 0", constant);
    let scales = measured.design().dose_scales.iter().filter(|it| it.least < it.greatest);
    let note = "`predict` takes the table's amounts, which were put on a logarithmic scale, from off at 0 to fully on at these";
    notes.list(note, scales.map(|it| format!("{}={}", genes[it.gene], it.greatest)));
}
