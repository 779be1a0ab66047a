//! Levels lie from 0 to 1, or are mapped onto that.

use super::network_genes::NetworkGenes;
use super::raw::{NumberCell, RawLevels};
use crate::error::{Fault, examples, excerpt};

/// If `scales`, maps each readout's least value to 0 and its greatest to 1, in a straight line, and
/// returns those two. Otherwise refuses a value outside that range.
pub(crate) fn bring_into_range(
    raw: &mut RawLevels,
    genes: &NetworkGenes,
    scales: bool,
    notes: &mut Vec<String>,
) -> Result<Option<Vec<[f64; 2]>>, Fault> {
    if !scales {
        return check(raw, genes).map(|()| None);
    }
    let (mut ranges, mut constant) = (Vec::new(), Vec::new());
    for &(column, gene) in &genes.readouts {
        let numbers = raw.samples.iter().filter_map(|sample| Some(sample.values[column]?.number));
        let [least, greatest] =
            [f64::min, f64::max].map(|pick| numbers.clone().reduce(pick).unwrap_or(0.0));
        // Halves keep the span finite, whatever the numbers.
        let span = greatest / 2.0 - least / 2.0;
        for value in raw.samples.iter_mut().filter_map(|sample| sample.values[column].as_mut()) {
            value.number = if span > 0.0 { (value.number / 2.0 - least / 2.0) / span } else { 0.0 };
        }
        constant.extend((span == 0.0).then(|| &genes.names[gene]));
        ranges.push([least, greatest]);
    }
    if !constant.is_empty() {
        notes.push(format!(
            "these readouts never change, so the option `scale` made them 0: {}",
            examples(constant)
        ));
    }
    Ok(Some(ranges))
}

fn check(raw: &RawLevels, genes: &NetworkGenes) -> Result<(), Fault> {
    let mut values = raw.samples.iter().flat_map(|sample| {
        genes.readouts.iter().filter_map(|&(column, _)| Some((column, sample.values[column]?)))
    });
    let outside = values.find(|(_, value)| !(0.0..=1.0).contains(&value.number));
    outside.map_or(Ok(()), |(readout, NumberCell { number, line, column })| {
        let name = excerpt(&raw.readouts[readout].name);
        let cause = format!("the level of `{name}` is {}, outside 0 to 1", excerpt(&number.to_string()));
        let remedy = "Pass the option `scale = true`, which maps each readout's least value to 0 and its greatest to 1, or normalise the values first";
        Err(Fault::at(line, cause, remedy).in_column(column))
    })
}
