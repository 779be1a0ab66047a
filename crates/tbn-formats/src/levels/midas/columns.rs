//! What each column of a MIDAS file is for, by its heading.

use std::collections::HashSet;

use super::names::{self, Treated};
use crate::error::{Fault, examples, excerpt};
use crate::levels::raw::NameCell;
use crate::levels::treatments::Treatment;
use crate::sheet::SheetRow;
use crate::sheet::midas::split;
use crate::table::known::KnownGenes;

pub(super) struct Readout {
    pub gene: NameCell,
    pub column: usize,
    pub time_column: usize,
}

#[derive(Default)]
pub(super) struct Columns {
    pub treatments: Vec<Treatment>,
    /// For each treatment the columns that give it: its own, and those of mixes.
    pub doses: Vec<Vec<usize>>,
    /// Those that say what each well is, and may mark it as blank.
    pub identifiers: Vec<usize>,
    pub readouts: Vec<Readout>,
    /// Each with the cell line that a 1 in it stands for, or none if its cells are names.
    pub cell_lines: Vec<(usize, Option<String>)>,
    /// The treatments that have a column of their own, each with whether it inhibits.
    single: HashSet<(String, bool)>,
}

impl Columns {
    pub fn of(
        header: &SheetRow,
        known: &KnownGenes,
        notes: &mut Vec<String>,
    ) -> Result<Self, Fault> {
        let treated = header.cells().filter_map(split).filter(|it| it.0 == "TR");
        let treated: Vec<&str> = treated.map(|it| it.1).collect();
        let (mut columns, mut times, mut values, mut others) =
            (Self::default(), Vec::new(), Vec::new(), Vec::new());
        for (column, heading) in header.cells().enumerate() {
            let refuse = |(cause, remedy)| {
                Fault::at(header.line, format!("the column `{}` {cause}", excerpt(heading)), remedy)
                    .in_column(column)
            };
            match split(heading) {
                Some(("ID", name)) if names::is_cell_line(name) => {
                    columns.cell_lines.push((column, None))
                }
                None if names::is_cell_line(heading) => columns.cell_lines.push((column, None)),
                Some(("ID", _)) => columns.identifiers.push(column),
                Some((_, "")) => {
                    return Err(refuse(("has no name", "Write the gene after the colon")));
                }
                Some(("TR", name)) => {
                    let said = names::treated(name, known, &treated);
                    columns.add_treatment(said, header, column, known, notes).map_err(refuse)?
                }
                Some(("DA", name)) => times.push((column, name)),
                Some((_, name)) => values.push((column, name)),
                // The first may number the rows.
                None => others.extend((column > 0 && !heading.is_empty()).then_some(heading)),
            }
        }
        if !others.is_empty() {
            notes.push(format!(
                "skipped the columns that start with none of TR:, DA:, DV: and ID:, which are {}",
                examples(others)
            ));
        }
        for (at, &(column, name)) in values.iter().enumerate() {
            let named =
                |wanted: &str| times.iter().find(|time| time.1.eq_ignore_ascii_case(wanted));
            let by_place = times.get(at).filter(|_| times.len() == values.len());
            let time_column = named(name)
                .or(named("ALL"))
                .or(by_place)
                .ok_or_else(|| {
                    let cause =
                        format!("the readout `{}` has no column with its time", excerpt(name));
                    Fault::at(
                        header.line,
                        cause,
                        "Add a `DA:` column for it, or one `DA:ALL` for all",
                    )
                    .in_column(column)
                })?
                .0;
            let gene = NameCell {
                name: names::readout(name, known).into(),
                line: Some(header.line),
                column: Some(column),
            };
            if columns.readouts.iter().any(|other| other.gene.name == gene.name) {
                let cause = format!("two readouts stand for the gene `{}`", excerpt(&gene.name));
                return Err(gene.blame(Fault::new(cause, "Rename or remove one of the two")));
            }
            columns.readouts.push(Readout { gene, column, time_column });
        }
        let renamed = values
            .iter()
            .zip(&columns.readouts)
            .filter(|(value, readout)| value.1 != readout.gene.name);
        let renamed: Vec<String> = renamed
            .map(|(value, readout)| format!("`{}` as `{}`", value.1, readout.gene.name))
            .collect();
        if !renamed.is_empty() {
            notes.push(format!("read {}", examples(renamed)));
        }
        Ok(columns)
    }

    /// Adds what the heading of `column` has `said`. An error is a cause and a remedy.
    fn add_treatment(
        &mut self,
        said: Treated,
        header: &SheetRow,
        column: usize,
        known: &KnownGenes,
        notes: &mut Vec<String>,
    ) -> Result<(), (&'static str, &'static str)> {
        let (names, inhibits, is_sure) = match said {
            Treated::Genes { names, inhibits, is_sure } => (names, inhibits, is_sure),
            Treated::CellLine(name) => {
                self.cell_lines.push((column, name));
                return Ok(());
            }
            Treated::Nothing => return Ok(()),
        };
        let heading = header.cell(column);
        // A drug that is named by its target would more likely inhibit it.
        if !is_sure && names.iter().any(|name| known.is_regulated(name)) {
            return Err((
                "has a tag that does not say whether it stimulates or inhibits",
                "Use `:Stimuli` or `:Inhibitors`",
            ));
        }
        if !is_sure || names.len() > 1 {
            let kind = if inhibits { "inhibiting" } else { "stimulating" };
            notes.push(format!("`{}` was read as {kind} {}", excerpt(heading), examples(&names)));
        }
        let is_mix = names.len() > 1;
        for name in names {
            if !is_mix && !self.single.insert((name.clone(), inhibits)) {
                return Err(("repeats an earlier one", "Remove one of the two"));
            }
            let same = self
                .treatments
                .iter()
                .position(|it| it.gene.name == name && it.inhibits == inhibits);
            if let Some(at) = same {
                self.doses[at].push(column);
                continue;
            }
            let is_regulated = known.is_regulated(&name);
            let gene = NameCell { name, line: Some(header.line), column: Some(column) };
            self.treatments.push(Treatment {
                gene,
                heading: heading.into(),
                inhibits,
                is_regulated,
            });
            self.doses.push(vec![column]);
        }
        Ok(())
    }
}
