//! Levels in the layouts of a table of states. The treatments are under `mutant` or in columns of
//! their own, perhaps beside times and cell lines.

use std::collections::HashMap;

use super::choose;
use super::groups::{self, GroupKind, Grouping};
use super::raw::{NameCell, NumberCell, RawLevels, Sample};
use super::treatments::Treatment;
use crate::choices::LevelChoices;
use crate::error::{Fault, excerpt};
use crate::mutant::{LEAST_AMOUNT, held_amounts};
use crate::sheet::Sheet;
use crate::table::annotation::{Annotation, Topic, may_head_mutants};
use crate::table::cells::level;
use crate::table::metadata::{Metadata, names_samples};
use crate::table::purpose::Purpose;
use crate::table::records::{self, Field, Record, Records};
use crate::table::roles::Role;
use crate::table::treatment_columns::{Effect, amount};
use crate::table::words;

type Levels = Vec<Option<NumberCell>>;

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

/// Turns records into samples.
struct Samples<'a> {
    fields: &'a [Field],
    has_decimal_commas: bool,
    /// The genes that mutants hold, and the position of each among those by its name.
    treated: Vec<NameCell>,
    places: HashMap<String, usize>,
    unit: Option<String>,
}

impl Samples<'_> {
    /// Its groups are the cells that [`groupings`] names, and last its label.
    fn of(&mut self, record: Record<Levels>) -> Result<Sample, Fault> {
        let Record { label, pattern: values, annotations, line, .. } = record;
        let (held, doses, groups) = Default::default();
        let mut sample = Sample { label, held, doses, groups, time: 0.0, line, values };
        for (field, cell) in self.fields.iter().zip(annotations) {
            match field.role {
                Role::About(Topic::Mutant) => {
                    for (name, amount) in held_amounts(&cell.text).map_err(|it| cell.blame(it))? {
                        sample.held.push((self.place(name, &cell), amount));
                    }
                }
                Role::About(Topic::Time) => {
                    sample.time = time(&cell, &mut self.unit, self.has_decimal_commas)?;
                }
                Role::Treatment(_) => {
                    sample
                        .doses
                        .push(amount(&cell.text).filter(|&it| it >= LEAST_AMOUNT).unwrap_or(0.0));
                }
                _ => sample.groups.push(cell.text),
            }
        }
        sample.groups.push(sample.label.clone());
        Ok(sample)
    }

    fn place(&mut self, name: &str, cell: &Annotation) -> usize {
        *self.places.entry(name.into()).or_insert_with(|| {
            let (line, column) = (Some(cell.line), Some(cell.column));
            self.treated.push(NameCell { name: name.into(), line, column });
            self.treated.len() - 1
        })
    }
}

/// Those among `fields`, and then the labels under `corner`, unless that says they are replicates.
fn groupings(fields: &[Field], corner: String) -> Vec<Grouping> {
    let grouping = |field: &Field| {
        let kind = match field.role {
            Role::About(Topic::CellLine) => GroupKind::CellLines,
            Role::Group if names_samples(&field.heading) => GroupKind::Labels,
            Role::Group => GroupKind::Other,
            _ => return None,
        };
        Some(Grouping { heading: field.heading.clone(), kind })
    };
    let kind = match Metadata::of(&corner) {
        Some(Metadata::Replicate) if !names_samples(&corner) => None,
        // Conditions are often labelled one by one.
        Some(Metadata::Dose | Metadata::Group) if !may_head_mutants(&corner) => {
            Some(GroupKind::Other)
        }
        _ => Some(GroupKind::Labels),
    };
    let labels = kind.map(|kind| Grouping { heading: corner, kind });
    fields.iter().filter_map(grouping).chain(labels).collect()
}

fn treatment(field: &Field, purpose: Purpose) -> Option<Treatment> {
    let Role::Treatment(effect) = &field.role else { return None };
    let is_regulated = purpose.levels.is_some_and(|known| known.is_regulated(effect.gene()));
    Some(Treatment {
        gene: NameCell { name: effect.gene().into(), line: None, column: None },
        heading: field.heading.clone(),
        inhibits: matches!(effect, Effect::Inhibits(_)),
        is_regulated: is_regulated || matches!(effect, Effect::Overexpresses(_)),
    })
}

/// The readout under `heading`. If that says `(%)`, the plain numbers in its `column` become
/// shares.
fn readout(
    heading: String,
    column: usize,
    samples: &mut [Sample],
    notes: &mut Vec<String>,
) -> NameCell {
    let bare = ["(%)", "[%]", "%"].iter().find_map(|mark| heading.strip_suffix(mark));
    let bare = bare.map(|name| name.trim_end_matches([' ', '_'])).filter(|name| !name.is_empty());
    let mut values: Vec<_> =
        samples.iter_mut().filter_map(|it| it.values[column].as_mut()).collect();
    if bare.is_some() && values.iter().any(|value| value.number > 1.0) {
        values.iter_mut().for_each(|value| value.number /= 100.0);
        notes.push(format!("`{}` was read as percentages", excerpt(&heading)));
    }
    NameCell { name: bare.unwrap_or(&heading).into(), line: None, column: None }
}

pub(super) fn read(
    sheet: &Sheet,
    purpose: Purpose,
    choices: LevelChoices,
    notes: &mut Vec<String>,
) -> Result<RawLevels, Fault> {
    let value = |number, line, column| NumberCell { number, line, column };
    let Records { genes, fields, corner, mut all } =
        records::read_as(sheet, purpose, notes, value)?;
    if choices.time.is_some() && fields.iter().all(|it| it.role != Role::About(Topic::Time)) {
        let remedy = "Leave out the option `time`, or add a column headed `time`";
        return Err(Fault::new("it has no times to choose from", remedy));
    }
    let rows = all.len();
    all.retain(|record: &Record<Levels>| !record.is_blank_well);
    groups::note_blank_wells(rows - all.len(), notes);

    let (treated, places, unit) = Default::default();
    let mut maker = Samples {
        fields: &fields,
        has_decimal_commas: sheet.has_decimal_commas,
        treated,
        places,
        unit,
    };
    let samples = all.into_iter().map(|record| maker.of(record)).collect::<Result<_, _>>()?;
    let groupings = groupings(&fields, corner);
    let mut samples = groups::keep_one_cell_line(samples, &groupings, choices.cell_line, notes)?;
    choose::time(&mut samples, choices.time, notes)?;
    groups::refuse_mixed(&samples, &groupings)?;

    let readouts = genes.into_iter().enumerate();
    let readouts =
        readouts.map(|(at, heading)| readout(heading, at, &mut samples, notes)).collect();
    let mut raw = RawLevels {
        readouts,
        treated: maker.treated,
        samples,
        drugs: Vec::new(),
        amounts: Vec::new(),
    };
    raw.hold(&Vec::from_iter(fields.iter().filter_map(|it| treatment(it, purpose))), notes);
    Ok(raw)
}
