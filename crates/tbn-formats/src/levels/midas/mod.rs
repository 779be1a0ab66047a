//! MIDAS, the format of CellNOpt: treatments, times and values, each in columns of their own.

mod columns;
mod treatments;

use std::collections::HashSet;

use self::columns::{Columns, Readout, Treatment};
use super::choose;
use super::raw::{NumberCell, RawLevels, Sample};
use crate::choices::LevelChoices;
use crate::error::{Fault, excerpt};
use crate::limits;
use crate::mutant::LEAST_AMOUNT;
use crate::sheet::midas::midas_header;
use crate::sheet::{Sheet, SheetRow, note_titles};
use crate::table::cells::{Flaw, level};
use crate::table::words;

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
    let lines: Vec<String> =
        rows.iter().map(|row| midas.cell_line_of(row)).collect::<Result<_, _>>()?;
    let mut samples = Vec::new();
    for row in choose::cell_line(rows.iter().collect(), &lines, choices.cell_line)? {
        samples.extend(midas.samples(row)?);
        Fault::check_limit(samples.len() * midas.columns.readouts.len(), limits::CELLS, "cells")?;
    }
    if samples.iter().any(|sample| sample.time <= 0.0) {
        notes.push("time 0 is before treatment, so its values were left out".into());
    }
    samples.retain(|sample| sample.time > 0.0);
    if samples.is_empty() {
        let remedy = "Give each treatment's values at a later time";
        return Err(Fault::new("it has no value after time 0", remedy));
    }
    choose::time(&mut samples, choices.time, notes)?;
    let Columns { treatments, readouts, .. } = midas.columns;
    let readouts = readouts.into_iter().map(|readout| readout.gene).collect();
    Ok(treatments::hold(&treatments, header, readouts, samples, notes))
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

    /// The dose in each treatment's column, with the position of that.
    fn doses(&self, row: &SheetRow) -> Result<Vec<(usize, f64)>, Fault> {
        let dose = |(at, &Treatment { column, .. }): (usize, &Treatment)| match self
            .number(row, column)?
            .unwrap_or(0.0)
        {
            dose if dose == 0.0 || dose >= LEAST_AMOUNT => Ok((at, dose)),
            dose => {
                let cause =
                    format!("`{}` is {dose}, which is no dose", excerpt(self.header.cell(column)));
                Err(Fault::at(row.line, cause, "Write the amount that was given, or 0 for none")
                    .in_column(column))
            }
        };
        self.columns.treatments.iter().enumerate().map(dose).collect()
    }

    /// One for each time at which `row` has a value, with the doses as the file has them.
    fn samples(&self, row: &SheetRow) -> Result<Vec<Sample>, Fault> {
        let (mut samples, readouts) = (Vec::<Sample>::new(), &self.columns.readouts);
        for (at, &Readout { ref gene, column, time_column }) in readouts.iter().enumerate() {
            let time = self.number(row, time_column)?;
            let Some(number) = self.number(row, column)? else { continue };
            let time = time.ok_or_else(|| {
                let cause = format!("the value of `{}` has no time", excerpt(&gene.name));
                Fault::at(row.line, cause, "Fill in its `DA:` column").in_column(time_column)
            })?;
            let place =
                samples.iter().position(|sample| sample.time == time).unwrap_or(samples.len());
            if place == samples.len() {
                let (held, values) = (self.doses(row)?, vec![None; readouts.len()]);
                samples.push(Sample { label: String::new(), held, time, line: row.line, values });
            }
            samples[place].values[at] = Some(NumberCell { number, line: row.line, column });
        }
        Ok(samples)
    }
}
