//! Levels in the layouts of a table of states, with the treatments in a `mutant` column, and
//! perhaps columns of times and of cell lines.

use std::collections::{HashMap, HashSet};

use super::choose;
use super::raw::{ANNOTATIONS, NameCell, NumberCell, RawLevels, Sample};
use crate::Orientation;
use crate::choices::LevelChoices;
use crate::error::{Fault, excerpt};
use crate::mutant::held_amounts;
use crate::sheet::Sheet;
use crate::table::annotation::Annotation;
use crate::table::cells::level;
use crate::table::purpose::Purpose;
use crate::table::records::{self, Record};
use crate::table::words;

/// The time in `cell`, as in `5` or `5 min`. All that have a unit must have the same `unit`.
fn time(
    cell: &Annotation,
    unit: &mut Option<String>,
    has_decimal_commas: bool,
) -> Result<f64, Fault> {
    let refuse = |cause: &str, remedy| {
        cell.blame(Fault::new(format!("the time `{}` {cause}", excerpt(&cell.text)), remedy))
    };
    if words::is_unknown(&cell.text) {
        return Err(cell.blame(Fault::new("the row has no time", "Fill it in, or remove the row")));
    }
    let number = cell.text.trim_end_matches(char::is_alphabetic);
    let own = cell.text[number.len()..].to_lowercase();
    match level(number.trim(), has_decimal_commas) {
        Err(_) => Err(refuse(
            "is not a number",
            "Write the time since the treatment as a plain number, as in `30`",
        )),
        Ok(time) if time < 0.0 => Err(refuse(
            "is below 0",
            "Count the time from the treatment, and write 0 for a sample from before it",
        )),
        Ok(time) if time > 0.0 && *unit.get_or_insert(own.clone()) != own => {
            Err(refuse("has another unit than the first", "Write all times in one unit"))
        }
        Ok(time) => Ok(time + 0.0),
    }
}

pub(super) fn read(
    sheet: &Sheet,
    (told, known): (Option<Orientation>, &HashSet<&str>),
    choices: LevelChoices,
    notes: &mut Vec<String>,
) -> Result<RawLevels, Fault> {
    let purpose = Purpose { annotations: &ANNOTATIONS, told, known, takes_levels: true };
    let value = |number, line, column| NumberCell { number, line, column };
    let (readouts, records) = records::read_as(sheet, purpose, notes, value)?;
    let lines: Vec<String> =
        records.iter().map(|record| record.annotations[2].text.clone()).collect();
    let (mut treated, mut places, mut samples) = (Vec::new(), HashMap::new(), Vec::new());
    let mut unit = None;
    for Record { label, pattern: values, annotations, line, .. } in
        choose::cell_line(records, &lines, choices.cell_line)?
    {
        let cell = &annotations[0];
        let mut place = |name: &str| {
            *places.entry(name.to_string()).or_insert_with(|| {
                treated.push(NameCell {
                    name: name.into(),
                    line: Some(cell.line),
                    column: Some(cell.column),
                });
                treated.len() - 1
            })
        };
        let held = held_amounts(&cell.text).map_err(|fault| cell.blame(fault))?;
        let held = held.into_iter().map(|(name, amount)| (place(name), amount)).collect();
        let time = match &annotations[1] {
            cell if cell.line > 0 => time(cell, &mut unit, sheet.has_decimal_commas)?,
            _ if choices.time.is_none() => 0.0,
            _ => {
                let remedy = "Leave out the option `time`, or add a column headed `time`";
                return Err(Fault::new("it has no times to choose from", remedy));
            }
        };
        samples.push(Sample { label, held, time, line, values });
    }
    choose::time(&mut samples, choices.time, notes)?;
    let readouts =
        readouts.into_iter().map(|name| NameCell { name, line: None, column: None }).collect();
    Ok(RawLevels { readouts, treated, samples, drugs: Vec::new() })
}
