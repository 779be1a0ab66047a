//! MIDAS, the format of CellNOpt: treatments, times and values, each in columns of their own.

mod columns;

use std::collections::HashSet;

use tbn_core::internal::first_of;

use self::columns::{Columns, Readout, Treatment};
use super::raw::{NumberCell, RawLevels, Sample};
use crate::choices::LevelChoices;
use crate::error::{Fault, excerpt};
use crate::limits;
use crate::sheet::midas::midas_header;
use crate::sheet::{Sheet, SheetRow, note_titles};
use crate::table::cells::{Flaw, level};
use crate::table::words;

/// The most times or cell lines that a message lists.
const LISTED: usize = 12;

struct Midas<'a> {
    header: &'a SheetRow,
    columns: Columns,
    has_decimal_commas: bool,
}

pub(super) fn read(
    sheet: &Sheet,
    known: &HashSet<&str>,
    choices: LevelChoices,
    notes: &mut Vec<String>,
) -> Result<RawLevels, Fault> {
    let (titles, rows) = sheet.rows.split_at(midas_header(sheet).unwrap_or(0));
    note_titles(titles, notes);
    let (header, rows) = (&rows[0], &rows[1..]);
    Fault::check_limit(header.width(), 4 * limits::GENES, "columns")?;
    Fault::check_limit(rows.len(), limits::STATES, "rows")?;
    Fault::check_limit(rows.len() * header.width(), limits::CELLS, "cells")?;
    if let Some(row) =
        rows.iter().find(|row| row.width() > header.width() || row.written < header.width())
    {
        let cause =
            format!("the row has {} cells, but the header has {}", row.written, header.width());
        return Err(Fault::at(
            row.line,
            cause,
            "Give a cell for each column, with NaN for a missing value",
        ));
    }
    let midas = Midas {
        header,
        columns: Columns::of(header, known, notes)?,
        has_decimal_commas: sheet.has_decimal_commas,
    };
    let rows = midas.of_cell_line(rows, choices.cell_line)?;
    let time = midas.time(&rows, choices.time, notes)?;
    let mut samples = Vec::new();
    for row in &rows {
        let values = midas.columns.readouts.iter().map(|readout| midas.value(row, readout, time));
        let values: Vec<Option<NumberCell>> = values.collect::<Result<_, _>>()?;
        if values.iter().any(Option::is_some) {
            samples.push((*row, values));
        }
    }
    let rows: Vec<&SheetRow> = samples.iter().map(|sample| sample.0).collect();
    midas
        .columns
        .treatments
        .iter()
        .try_for_each(|treatment| midas.check_doses(&rows, treatment, notes))?;
    let samples = samples
        .into_iter()
        .map(|(row, values)| midas.sample(row, values))
        .collect::<Result<_, _>>()?;
    let Columns { treatments, readouts, .. } = midas.columns;
    Ok(RawLevels {
        readouts: readouts.into_iter().map(|readout| readout.gene).collect(),
        treated: treatments.into_iter().map(|treatment| treatment.gene).collect(),
        samples,
    })
}

impl Midas<'_> {
    /// None for a cell that is empty or NaN.
    fn number(&self, row: &SheetRow, column: usize) -> Result<Option<f64>, Fault> {
        let (cell, heading) = (row.cell(column), self.header.cell(column));
        let refuse = |(cause, _): Flaw| {
            let remedy = "Write a plain number, or NaN for a missing value";
            Fault::at(row.line, format!("`{}` {cause}", excerpt(heading)), remedy).in_column(column)
        };
        match words::value(cell).filter(|_| !words::is_dash(cell)) {
            Some(on) => Ok(Some(on.into())),
            None if words::is_unknown(cell) => Ok(None),
            None => level(cell, self.has_decimal_commas).map(Some).map_err(refuse),
        }
    }

    fn cell_line_of(&self, row: &SheetRow) -> Result<String, Fault> {
        let mut names = Vec::new();
        for (column, name) in &self.columns.cell_lines {
            match name {
                Some(name) => names.extend(
                    self.number(row, *column)?.filter(|&mark| mark != 0.0).map(|_| name.as_str()),
                ),
                None => names.push(row.cell(*column)),
            }
        }
        Ok(names.join(" and "))
    }

    /// The rows of the `wanted` cell line, or of the only one.
    fn of_cell_line<'r>(
        &self,
        rows: &'r [SheetRow],
        wanted: Option<&str>,
    ) -> Result<Vec<&'r SheetRow>, Fault> {
        let lines: Vec<String> =
            rows.iter().map(|row| self.cell_line_of(row)).collect::<Result<_, _>>()?;
        let mut seen = HashSet::new();
        let distinct: Vec<&String> = lines.iter().filter(|line| seen.insert(*line)).collect();
        let spell = |line: &&String| {
            if line.is_empty() { "an unnamed one".into() } else { format!("`{}`", excerpt(line)) }
        };
        let listed = first_of(distinct.iter().map(spell), LISTED);
        let is_wanted = |line: &str| wanted.is_none_or(|wanted| line.eq_ignore_ascii_case(wanted));
        let cause = match wanted {
            None if distinct.len() > 1 => format!("it has several cell lines: {listed}"),
            Some(wanted) if !distinct.iter().any(|line| is_wanted(line)) => {
                format!("it has no cell line `{}`, but {listed}", excerpt(wanted))
            }
            _ => {
                return Ok(rows
                    .iter()
                    .zip(&lines)
                    .filter(|(_, line)| is_wanted(line))
                    .map(|(row, _)| row)
                    .collect());
            }
        };
        Err(Fault::new(cause, "Choose one with the option `cell_line`"))
    }

    /// The `wanted` time, or the only one after 0.
    fn time(
        &self,
        rows: &[&SheetRow],
        wanted: Option<f64>,
        notes: &mut Vec<String>,
    ) -> Result<f64, Fault> {
        let mut times = Vec::new();
        for (row, readout) in rows
            .iter()
            .flat_map(|row| self.columns.readouts.iter().map(move |readout| (row, readout)))
        {
            let time = self.number(row, readout.time_column)?;
            if self.number(row, readout.column)?.is_some() {
                times.push(time.ok_or_else(|| {
                    let cause =
                        format!("the value of `{}` has no time", excerpt(&readout.gene.name));
                    Fault::at(row.line, cause, "Fill in its `DA:` column")
                        .in_column(readout.time_column)
                })?);
                times.dedup();
            }
        }
        if times.iter().any(|&time| time <= 0.0) {
            notes.push("time 0 is before treatment, so its values were left out".into());
        }
        times.retain(|&time| time > 0.0);
        times.sort_by(f64::total_cmp);
        times.dedup();
        let listed = first_of(times.iter().map(f64::to_string), LISTED);
        match (wanted, &times[..]) {
            (_, []) => Err(Fault::new(
                "it has no value after time 0",
                "Give each treatment's values at a later time",
            )),
            (None, &[only]) => Ok(only),
            (Some(wanted), _) if times.contains(&wanted) => Ok(wanted),
            (None, _) => Err(Fault::new(
                format!("it has several times after 0: {listed}"),
                "Choose the one at which the cells have settled with the option `time`",
            )),
            (Some(wanted), _) => Err(Fault::new(
                format!("it has no value at time {wanted}, but at {listed}"),
                "Choose one of those with the option `time`",
            )),
        }
    }

    fn value(
        &self,
        row: &SheetRow,
        readout: &Readout,
        time: f64,
    ) -> Result<Option<NumberCell>, Fault> {
        let is_on_time = self.number(row, readout.time_column)? == Some(time);
        let number = self.number(row, readout.column)?.filter(|_| is_on_time);
        Ok(number.map(|number| NumberCell { number, line: row.line, column: readout.column }))
    }

    fn dose(&self, row: &SheetRow, treatment: &Treatment) -> Result<Option<f64>, Fault> {
        Ok(self.number(row, treatment.column)?.filter(|&dose| dose != 0.0))
    }

    /// A gene is held on or off, so a treatment may have only one dose.
    fn check_doses(
        &self,
        rows: &[&SheetRow],
        treatment: &Treatment,
        notes: &mut Vec<String>,
    ) -> Result<(), Fault> {
        let (heading, mut first) = (excerpt(self.header.cell(treatment.column)), None);
        for row in rows {
            let Some(dose) = self.dose(row, treatment)? else { continue };
            let cause = match *first.get_or_insert(dose) {
                _ if dose < 0.0 => format!("`{heading}` is {dose}, which is no dose"),
                first if first != dose => format!(
                    "`{heading}` has the doses {first} and {dose}, but a gene is held on or off"
                ),
                _ => continue,
            };
            return Err(Fault::at(
                row.line,
                cause,
                "Keep the rows of one dose, and write 1 for it and 0 for none",
            )
            .in_column(treatment.column));
        }
        notes.extend(
            first
                .filter(|&dose| dose != 1.0)
                .map(|dose| format!("the dose {dose} of `{heading}` was read as 1")),
        );
        Ok(())
    }

    /// A stimulus is held on or off. An inhibitor holds its gene off, even against a stimulus.
    fn sample(&self, row: &SheetRow, values: Vec<Option<NumberCell>>) -> Result<Sample, Fault> {
        let treatments = &self.columns.treatments;
        let doses: Vec<Option<f64>> = treatments
            .iter()
            .map(|treatment| self.dose(row, treatment))
            .collect::<Result<_, _>>()?;
        let given: Vec<&Treatment> = treatments
            .iter()
            .zip(&doses)
            .filter_map(|(treatment, dose)| dose.map(|_| treatment))
            .collect();
        let is_inhibited = |name: &str| {
            given.iter().any(|other| other.inhibits && other.gene.name.eq_ignore_ascii_case(name))
        };
        let held =
            (0..treatments.len()).filter(|&at| doses[at].is_some() || !treatments[at].inhibits);
        let held =
            held.map(|at| (at, doses[at].is_some() && !is_inhibited(&treatments[at].gene.name)));
        let word = |treatment: &&Treatment| {
            format!("{}{}", treatment.gene.name, if treatment.inhibits { "i" } else { "" })
        };
        let label = if given.is_empty() {
            "untreated".into()
        } else {
            given.iter().map(word).collect::<Vec<_>>().join(" + ")
        };
        Ok(Sample { label, held: held.collect(), values })
    }
}
