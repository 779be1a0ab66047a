//! MIDAS, the format of CellNOpt: treatments, times and values, each in columns of their own.

mod columns;
mod names;

use tbn_core::internal::count;

use self::columns::{Columns, Readout};
use super::choose;
use super::groups::note_blank_wells;
use super::raw::{NumberCell, RawLevels, Sample};
use crate::choices::LevelChoices;
use crate::error::{Fault, excerpt};
use crate::limits;
use crate::mutant::LEAST_AMOUNT;
use crate::sheet::midas::midas_header;
use crate::sheet::{Sheet, SheetRow, note_titles};
use crate::table::cells::{Flaw, level};
use crate::table::known::KnownGenes;
use crate::table::words;

struct Midas<'a> {
    header: &'a SheetRow,
    columns: Columns,
    has_decimal_commas: bool,
}

pub(super) fn read(
    sheet: &Sheet,
    known: &KnownGenes,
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
    let is_blank = |row: &&SheetRow| {
        midas.columns.identifiers.iter().any(|&at| words::marks_blank_well(row.cell(at)))
    };
    let (blanks, rows): (Vec<&SheetRow>, Vec<&SheetRow>) = rows.iter().partition(is_blank);
    note_blank_wells(blanks.len(), notes);
    let lines: Vec<String> =
        rows.iter().map(|row| midas.cell_line_of(row)).collect::<Result<_, _>>()?;
    let mut samples = Vec::new();
    for row in choose::cell_line(rows, &lines, choices.cell_line, notes)? {
        samples.extend(midas.samples(row)?);
        Fault::check_limit(samples.len() * midas.columns.readouts.len(), limits::CELLS, "cells")?;
    }
    if samples.is_empty() {
        return Err(Fault::new("it has no value", "Give the levels under the headings `DV:`"));
    }
    let mut samples = after_treatment(samples, notes)?;
    choose::time(&mut samples, choices.time, notes)?;
    let Columns { treatments, readouts, .. } = midas.columns;
    let readouts = readouts.into_iter().map(|readout| readout.gene).collect();
    let mut raw = RawLevels {
        readouts,
        treated: Vec::new(),
        samples,
        drugs: Vec::new(),
        amounts: Vec::new(),
    };
    raw.hold(&treatments, notes);
    Ok(raw)
}

/// Time 0 is before treatment, so it is left out, unless the file has no other time. An untreated
/// control that has no later time stands for every one, since it is at rest.
fn after_treatment(samples: Vec<Sample>, notes: &mut Vec<String>) -> Result<Vec<Sample>, Fault> {
    let (before, after): (Vec<Sample>, Vec<Sample>) =
        samples.into_iter().partition(|it| it.time <= 0.0);
    if after.is_empty() {
        notes.push(
            "every time is 0, so the values were read as steady states under their treatments"
                .into(),
        );
        return Ok(before.into_iter().filter(|sample| sample.time == 0.0).collect());
    }
    let is_untreated = |sample: &&Sample| sample.doses.iter().all(|&dose| dose == 0.0);
    let lacks_control = !after.iter().any(|sample| is_untreated(&sample));
    let controls: Vec<&Sample> =
        before.iter().filter(is_untreated).filter(|_| lacks_control).collect();
    if before.len() > controls.len() {
        let rows = count((before.len() - controls.len()) as u64, "row");
        notes.push(format!("time 0 is before treatment, so the values of {rows} were left out"));
    }
    if !controls.is_empty() {
        notes.push(
            "the untreated control was measured only at time 0, so it stands for every later time"
                .into(),
        );
    }
    let mut times: Vec<f64> = after.iter().map(|sample| sample.time).collect();
    times.sort_by(f64::total_cmp);
    times.dedup();
    Fault::check_limit(
        controls.len() * times.len() * after[0].values.len(),
        limits::CELLS,
        "cells",
    )?;
    let at_every_time = |control: &&Sample| {
        Vec::from_iter(times.iter().map(|&time| Sample { time, ..(*control).clone() }))
    };
    Ok(controls.iter().flat_map(at_every_time).chain(after).collect())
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

    /// The dose of each treatment, alone or in a mix.
    fn doses(&self, row: &SheetRow) -> Result<Vec<f64>, Fault> {
        let dose = |&column: &usize| match self.number(row, column)?.unwrap_or(0.0) {
            dose if dose == 0.0 || dose >= LEAST_AMOUNT => Ok(dose),
            dose => {
                let cause =
                    format!("`{}` is {dose}, which is no dose", excerpt(self.header.cell(column)));
                Err(Fault::at(row.line, cause, "Write the amount that was given, or 0 for none")
                    .in_column(column))
            }
        };
        let greatest = |columns: &Vec<usize>| {
            columns.iter().try_fold(0.0, |most: f64, at| Ok(most.max(dose(at)?)))
        };
        self.columns.doses.iter().map(greatest).collect()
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
                let (doses, values) = (self.doses(row)?, vec![None; readouts.len()]);
                let (label, held, groups) = Default::default();
                samples.push(Sample { label, held, doses, groups, time, line: row.line, values });
            }
            samples[place].values[at] = Some(NumberCell { number, line: row.line, column });
        }
        Ok(samples)
    }
}
