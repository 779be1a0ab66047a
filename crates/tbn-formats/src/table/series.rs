//! A table of consecutive steps.

use std::collections::HashSet;

use tbn_core::{Error, Evidence, Pattern, Series};

use super::Table;
use super::annotation::Topic;
use super::courses::{self, Course};
use super::purpose::Purpose;
use super::records::{self, Record, Records};
use crate::error::{Fault, examples, excerpt};
use crate::genes::GeneIndex;
use crate::sheet::Sheet;
use crate::{Orientation, limits};

/// The heading that may stand among the genes.
pub(crate) const ANNOTATIONS: [Topic; 1] = [Topic::Series];

/// The steps of a file, over its own genes.
pub(crate) struct Steps {
    pub genes: Vec<String>,
    /// Each series' name and steps.
    series: Vec<Course>,
    is_frame: bool,
}

pub(crate) fn read(
    sheet: &Sheet,
    told: Option<Orientation>,
    known: &HashSet<&str>,
    notes: &mut Vec<String>,
) -> Result<Steps, Fault> {
    // the option `genes` is about the table, which need not be laid out as its series is.
    let purpose = |told| Purpose { annotations: &ANNOTATIONS, told, known, levels: None };
    let mut own = Vec::new();
    let Records { genes, all: records, .. } = match records::read(sheet, purpose(None), &mut own) {
        Err(_) if told.is_some() => records::read(sheet, purpose(told), notes),
        read => read.inspect(|_| notes.append(&mut own)),
    }?;
    let series = courses::split(records, notes)?;
    Ok(Steps { genes, series, is_frame: sheet.is_frame })
}

impl Steps {
    /// `evidence` with these series. Of the file's genes, those among `dropped` are left out.
    pub fn join(
        &self,
        evidence: Evidence,
        (table, dropped): (&Table, &[String]),
        notes: &mut Vec<String>,
    ) -> Result<Evidence, Fault> {
        let genes = evidence.genes().to_vec();
        let steps: usize = self.series.iter().map(|series| series.1.len()).sum();
        Fault::check_limit(steps * genes.len(), limits::CELLS, "values over the table's genes")?;
        let (index, mut sources) = (GeneIndex::new(&genes), vec![None; genes.len()]);
        let were_dropped = GeneIndex::new(dropped).match_all(&self.genes, &mut Vec::new());
        for (source, position) in index.match_all(&self.genes, notes).into_iter().enumerate() {
            match position {
                Some(position) => sources[position] = Some(source),
                None if were_dropped[source].is_some() => {}
                None => {
                    return Err(index.unknown(
                        &self.genes[source],
                        "Correct the name, or give the gene a column of ? in the table",
                    ));
                }
            }
        }
        let lacking: Vec<&String> = genes
            .iter()
            .zip(&sources)
            .filter(|(_, source)| source.is_none())
            .map(|gene| gene.0)
            .collect();
        if !lacking.is_empty() {
            notes.push(format!(
                "{} genes have no column here and are unknown in every step: {}",
                lacking.len(),
                examples(lacking)
            ));
        }
        let pattern = |step: &Record| {
            sources.iter().map(|source| step.pattern.get((*source)?)).collect::<Pattern>()
        };
        let series = |(number, (name, steps)): (usize, &Course)| {
            Series::new(
                if name.is_empty() { number.to_string() } else { name.clone() },
                steps.iter().map(pattern).collect(),
            )
        };
        let line = |(series, step): (usize, usize)| self.series[series].1[step].line;
        let name = |(series, step): (usize, usize)| match self.series[series].1[step].label.as_str()
        {
            "" if self.is_frame => format!("step {}", step + 1),
            label if self.is_frame => format!("the step `{}`", excerpt(label)),
            "" => format!("the step on line {}", line((series, step))),
            label => format!("the step `{}` on line {}", excerpt(label), line((series, step))),
        };
        evidence.with_series((1..).zip(&self.series).map(series).collect()).map_err(|error| match error {
            Error::ForkedSeries { first, second, .. } => Fault::at(
                line(second),
                format!("{} and {} are one state, but are followed by different ones", name(first), name(second)),
                "A state has one successor: drop steps that only repeat a state, add a gene that tells the two apart, or write ? for doubtful values",
            ),
            Error::LeavesFixedPoint { step, row, .. } => Fault::at(
                line(step),
                format!("{} is the table's fixed point `{}`, but the series leaves it", name(step), excerpt(&table.rows[row].name)),
                "Add the gene that sets the series off, or start it one step later",
            ),
            Error::ShortSeries(series) => Fault::at(line((series, 0)), "this series has only one step", "Give it two steps or more, or remove it"),
            other => Fault::new(other.to_string(), "Correct the table"),
        })
    }
}
