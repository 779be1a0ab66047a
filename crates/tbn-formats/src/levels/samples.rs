//! From the records of a table of levels to samples, each with its treatments and one time.

use std::collections::HashMap;

use super::raw::{NameCell, NumberCell, RawLevels, Sample};
use super::treatments::Treatment;
use super::{choose, groups};
use crate::choices::LevelChoices;
use crate::error::{Fault, Result, check_limit, refuse};
use crate::limits;
use crate::mutant::{LEAST_AMOUNT, held_amounts};
use crate::schema::{Role, Schema, Unit};
use crate::sheet::folded;
use crate::table::records::Records;
use crate::values::{self, amount_unit, level, split_unit, time_unit};

impl RawLevels {
    pub(crate) fn read(schema: &Schema, choices: LevelChoices) -> Result<Self> {
        let (records, notes) = (Records::of(schema)?, schema.notes());
        if choices.time.is_some() && !schema.has(Role::Time) {
            let remedy = "Leave out the option `time`, or add a column headed `time`";
            return refuse("it has no times to choose from", remedy);
        }
        let treatments = Treatment::all(schema);
        let dosed = treatments.iter().flat_map(|it| it.fields.iter().copied());
        dosed
            .chain(schema.with_role(Role::Time))
            .try_for_each(|at| refuse_two_units(schema, at))?;
        check_percentages(&records, choices.scales)?;
        let name = |&at: &usize| NameCell::of(&schema.fields[at].name, schema, at);
        let mut raw =
            Self { readouts: records.genes.iter().map(name).collect(), ..Self::default() };
        let (mut places, mut samples, mut empty) = (HashMap::new(), Vec::new(), 0);
        for record in groups::of_one_cell_line(schema, choices.cell_line)? {
            let (label, line) =
                (records.label(record).into(), schema.grid.place(record, records.genes[0]).0);
            let doses =
                treatments.iter().map(|it| dose(schema, record, it)).collect::<Result<_>>()?;
            let mut sample = Sample { label, record, line, doses, ..Sample::default() };
            for (field, text) in records.mutants(record) {
                let (line, column) = schema.grid.place(record, field);
                for (name, amount) in
                    held_amounts(text).map_err(|it| it.on_line(line).in_column(column))?
                {
                    let place = *places.entry(name).or_insert(raw.treated.len());
                    let cell = || NameCell { name: name.into(), line, column: Some(column) };
                    raw.treated.extend((place == raw.treated.len()).then(cell));
                    sample.held.push((place, amount));
                }
            }
            let own = at_each_time(&records, sample)?;
            empty += usize::from(own.is_empty());
            samples.extend(own);
            check_limit(samples.len() * records.genes.len(), limits::CELLS, "values")?;
        }
        notes.left_out(empty, "row", "without any level");
        raw.samples = groups::without_blank_wells(samples, schema)?;
        if raw.samples.is_empty() {
            return refuse("it has no value", "Give the readouts' levels");
        } else if schema.is_midas {
            raw.samples = choose::after_treatment(raw.samples, notes)?;
        }
        choose::time(&mut raw.samples, choices.time, notes)?;
        groups::refuse_mixed(&raw.samples, schema)?;
        raw.hold(&treatments, notes);
        raw.drop_unheld();
        raw.treated.iter().try_for_each(NameCell::check_held)?;
        Ok(raw)
    }
}

/// `sample` with its values, once for each time at which it has one.
fn at_each_time(records: &Records, sample: Sample) -> Result<Vec<Sample>> {
    let (schema, grid, record) = (records.schema, &records.schema.grid, sample.record);
    // A well without cells may have no time either.
    let clock = schema.with_role(Role::Time).next();
    let is_timed = groups::blank_mark(schema, record).is_none();
    let mut samples = Vec::<Sample>::new();
    for (at, &field) in records.genes.iter().enumerate() {
        let read = |cell: &str| {
            let is_word = !values::is_dash(cell) && !cell.contains(char::is_numeric);
            let word = values::value(cell).filter(|_| is_word).map(f64::from);
            let number = word.map_or_else(|| level(cell, grid.has_decimal_commas), Ok)?;
            let is_percentage =
                schema.fields[field].unit == Some(Unit::Percent) && !cell.ends_with('%');
            if is_percentage { level(&format!("{number}%"), false) } else { Ok(number) }
        };
        let Some(number) = records.value(record, field, read)? else { continue };
        let clock = schema.fields[field].clock.or(clock).filter(|_| is_timed);
        let time = clock.map_or(Ok(0.0), |clock| time(schema, record, clock))?;
        let place = samples.iter().position(|it| it.time == time).unwrap_or(samples.len());
        let new = || Sample { time, values: vec![None; records.genes.len()], ..sample.clone() };
        samples.extend((place == samples.len()).then(new));
        let (line, column) = grid.place(record, field);
        samples[place].values[at] = Some(NumberCell { number, line, column });
    }
    Ok(samples)
}

/// The time of `record` in a `field`, as in `5` or `5 min`.
fn time(schema: &Schema, record: usize, field: usize) -> Result<f64> {
    let cell = schema.grid.cell(record, field);
    let cause = match level(split_unit(cell).0, schema.grid.has_decimal_commas) {
        _ if values::is_unknown(cell) => "the row has no time".into(),
        Ok(time) if time >= 0.0 || schema.is_midas => return Ok(time + 0.0),
        Ok(_) => format!("the time `{cell}` is below 0"),
        Err(_) => format!("the time `{cell}` is not a number, or not a clear one"),
    };
    let remedy = "Write the time since the treatment, as in `30`, or 0 for a sample from before it";
    Err(schema.grid.blame(record, field, Fault::new(cause, remedy)))
}

/// The dose of `treatment` that `record` had, alone or in a mix.
fn dose(schema: &Schema, record: usize, treatment: &Treatment) -> Result<f64> {
    treatment.fields.iter().try_fold(0.0, |most: f64, &field| {
        let cell = schema.grid.cell(record, field);
        let is_clear = !cell.contains(char::is_numeric)
            || level(split_unit(cell).0, schema.grid.has_decimal_commas).is_ok();
        let amount =
            values::amount(cell).filter(|&it| is_clear && (it == 0.0 || it >= LEAST_AMOUNT));
        let amount = amount.or((schema.is_midas && values::is_unknown(cell)).then_some(0.0));
        let fault = || {
            Fault::new(
                format!("`{cell}` is no dose"),
                "Write the amount with no mark for thousands, or 0",
            )
        };
        Ok(most.max(amount.ok_or_else(|| schema.grid.blame(record, field, fault()))?))
    })
}

/// Refuses a `field` whose numbers above 0 are in different units, however those are spelled.
fn refuse_two_units(schema: &Schema, field: usize) -> Result<()> {
    let unit = |(record, cell)| {
        let (number, unit) = split_unit(cell);
        let own = || amount_unit(unit).or(time_unit(unit).map(String::from));
        (values::number(number)? > 0.0).then(|| (record, cell, own().unwrap_or(folded(unit))))
    };
    let mut units = schema.grid.cells(field).enumerate().filter_map(unit);
    let Some((_, first, unit)) = units.next() else { return Ok(()) };
    units.find(|other| other.2 != unit).map_or(Ok(()), |(record, cell, _)| {
        let cause = format!("`{cell}` has another unit than `{first}`");
        Err(schema.grid.blame(record, field, Fault::new(cause, "Write the column in one unit")))
    })
}

/// A spreadsheet stores percentages as shares, so readouts that are headed as percentages are in
/// doubt if none is above 1, unless they are to be scaled anyway.
fn check_percentages(Records { schema, genes, .. }: &Records, scales: bool) -> Result<()> {
    let is_plain = |at: usize| schema.grid.cells(at).all(|cell| !cell.ends_with('%'));
    let is_share = |&at: &usize| schema.fields[at].cells.greatest <= 1.0 && is_plain(at);
    let mut headed = genes.iter().filter(|&&at| schema.fields[at].unit == Some(Unit::Percent));
    let Some(&first) = headed.clone().next().filter(|_| !scales && headed.all(is_share)) else {
        return Ok(());
    };
    let cause = format!("{} is in percent, but never above 1", schema.fields[first].title());
    let remedy = "Take the mark off the heading if 0.5 means a half, or else write `0.5%`";
    Err(schema.grid.blame_heading(first, Fault::new(cause, remedy)))
}
