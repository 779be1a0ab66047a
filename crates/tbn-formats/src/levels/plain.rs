//! Levels in the layouts of a table of states, with the treatments in a `mutant` column.

use std::collections::{HashMap, HashSet};

use super::raw::{ANNOTATIONS, NameCell, NumberCell, RawLevels, Sample};
use crate::Orientation;
use crate::error::Fault;
use crate::mutant::held_names;
use crate::sheet::Sheet;
use crate::table::purpose::Purpose;
use crate::table::records::{self, Record};

pub(super) fn read(
    sheet: &Sheet,
    told: Option<Orientation>,
    known: &HashSet<&str>,
    notes: &mut Vec<String>,
) -> Result<RawLevels, Fault> {
    let purpose = Purpose { annotations: &ANNOTATIONS, told, known, takes_levels: true };
    let value = |number, line, column| NumberCell { number, line, column };
    let (readouts, records) = records::read_as(sheet, purpose, notes, value)?;
    let (mut treated, mut places, mut samples) = (Vec::new(), HashMap::new(), Vec::new());
    for Record { label, pattern: values, annotations, .. } in records {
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
        let held = held_names(&cell.text).map_err(|fault| cell.blame(fault))?;
        let held = held.into_iter().map(|(name, on)| (place(name), on)).collect();
        samples.push(Sample { label, held, values });
    }
    let readouts =
        readouts.into_iter().map(|name| NameCell { name, line: None, column: None }).collect();
    Ok(RawLevels { readouts, treated, samples })
}
