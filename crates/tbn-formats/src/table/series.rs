//! A table of consecutive steps.

use tbn_core::{Error, Evidence, Series};

use super::Table;
use super::courses::{self, Course, Step};
use super::records::Records;
use crate::error::{Notes, Result, check_limit, refuse, refuse_at};
use crate::genes::GeneIndex;
use crate::limits;
use crate::schema::{Role, Schema};

/// The steps of a file, over its own genes.
pub(crate) struct Steps {
    pub genes: Vec<String>,
    /// Each series' name and steps.
    series: Vec<Course>,
    is_frame: bool,
}

pub(crate) fn read(schema: &Schema) -> Result<Steps> {
    let (grid, records) = (&schema.grid, Records::of(schema)?);
    let series = schema.with_role(Role::Series).next();
    let step = |(record, pattern)| {
        let (line, column) = grid.place(record, records.genes[0]);
        let place = if grid.record_columns().is_some() { column } else { line };
        let series = series.map_or("", |at| grid.cell(record, at)).into();
        Step { label: records.label(record).into(), series, pattern, line, place }
    };
    let series =
        courses::split((0..).zip(records.patterns()?).map(step).collect(), schema.notes())?;
    Ok(Steps { genes: records.names(), series, is_frame: grid.is_frame })
}

impl Steps {
    /// `evidence` with these series. Of the file's genes, those among `dropped` are left out.
    pub fn join(
        &self,
        evidence: Evidence,
        (table, dropped): (&Table, &[String]),
        notes: &Notes,
    ) -> Result<Evidence> {
        let genes = evidence.genes().to_vec();
        let steps: usize = self.series.iter().map(|series| series.1.len()).sum();
        check_limit(steps * genes.len(), limits::CELLS, "values over the table's genes")?;
        let (index, mut sources) = (GeneIndex::new(&genes), vec![None; genes.len()]);
        let were_dropped = GeneIndex::new(dropped).match_all(&self.genes, &Notes::default());
        for (source, position) in index.match_all(&self.genes, notes).into_iter().enumerate() {
            let remedy = "Correct the name, or give the gene a column of ? in the table";
            match position {
                Some(position) => sources[position] = Some(source),
                None if were_dropped[source].is_some() => {}
                None => return Err(index.unknown(&self.genes[source], remedy)),
            }
        }
        let lacking = genes.iter().zip(&sources).filter(|it| it.1.is_none()).map(|gene| gene.0);
        notes.list("these genes have no column here, and are unknown in every step", lacking);
        let pattern = |it: &Step| sources.iter().map(|at| it.pattern.get((*at)?)).collect();
        let series = |(number, (name, steps)): (usize, &Course)| {
            let name = if name.is_empty() { number.to_string() } else { name.clone() };
            Series::new(name, steps.iter().map(pattern).collect())
        };
        let line = |(series, step): (usize, usize)| self.series[series].1[step].line;
        let name = |(series, step): (usize, usize)| match self.series[series].1[step].label.as_str()
        {
            "" if self.is_frame => format!("step {}", step + 1),
            label if self.is_frame => format!("the step `{label}`"),
            "" => format!("the step on line {}", line((series, step))),
            label => format!("the step `{}` on line {}", label, line((series, step))),
        };
        evidence.with_series((1..).zip(&self.series).map(series).collect()).or_else(|error| match error {
            Error::ForkedSeries { first, second, .. } => refuse_at(
                line(second),
                format!("{} and {} are one state, but are followed by different ones", name(first), name(second)),
                "A state has one successor: drop steps that only repeat a state, add a gene that tells the two apart, or write ? for doubtful values",
            ),
            Error::LeavesFixedPoint { step, row, .. } => refuse_at(
                line(step),
                format!("{} is the table's fixed point `{}`, but the series leaves it", name(step), table.rows[row].name),
                "Add the gene that sets the series off, or start it one step later",
            ),
            Error::ShortSeries(series) => refuse_at(line((series, 0)), "this series has only one step", "Give it two steps or more, or remove it"),
            other => refuse(other.to_string(), "Correct the table"),
        })
    }
}
