//! What each column of a MIDAS file is for, by its heading.

use std::collections::HashSet;

use crate::error::{Fault, examples, excerpt};
use crate::levels::raw::NameCell;
use crate::sheet::SheetRow;
use crate::sheet::midas::split;

/// Treatments that say only that there is none, without their hyphens.
const CONTROLS: [&str; 3] = ["NOCYTO", "NOINHIB", "NOLIG"];

pub(super) struct Treatment {
    pub gene: NameCell,
    pub column: usize,
    pub inhibits: bool,
}

pub(super) struct Readout {
    pub gene: NameCell,
    pub column: usize,
    pub time_column: usize,
}

#[derive(Default)]
pub(super) struct Columns {
    pub treatments: Vec<Treatment>,
    pub readouts: Vec<Readout>,
    /// Each with the cell line that a 1 in it stands for, or none if its cells are names.
    pub cell_lines: Vec<(usize, Option<String>)>,
}

fn is_cell_line(word: &str) -> bool {
    ["CellLine", "CellType"].iter().any(|tag| word.eq_ignore_ascii_case(tag))
}

/// The genes of the edges, in lower case.
struct Known(HashSet<String>);

impl Known {
    fn has(&self, name: &str) -> bool {
        self.0.contains(&name.to_lowercase())
    }

    /// The gene of a readout such as `p-AKT (75)`, in which the prefix and the bead's number are no
    /// part of it, unless the edges say so.
    fn gene_of<'a>(&self, readout: &'a str) -> &'a str {
        let bead = readout.strip_suffix(')').and_then(|rest| rest.rsplit_once('('));
        let bare =
            bead.filter(|bead| bead.1.parse::<u32>().is_ok()).map_or(readout, |bead| bead.0.trim());
        let spellings = [readout, bare, bare.strip_prefix("p-").unwrap_or(bare)];
        let fallback = Some(spellings[2]).filter(|name| !name.is_empty()).unwrap_or(readout);
        spellings.into_iter().find(|name| self.has(name)).unwrap_or(fallback)
    }
}

impl Columns {
    pub fn of(
        header: &SheetRow,
        known: &HashSet<&str>,
        notes: &mut Vec<String>,
    ) -> Result<Self, Fault> {
        let known = Known(known.iter().map(|gene| gene.to_lowercase()).collect());
        let (mut columns, mut times, mut values, mut others) =
            (Self::default(), Vec::new(), Vec::new(), Vec::new());
        for (column, heading) in header.cells().enumerate() {
            let refuse = |(cause, remedy)| {
                Fault::at(header.line, format!("the column `{}` {cause}", excerpt(heading)), remedy)
                    .in_column(column)
            };
            match split(heading) {
                Some(("ID", _)) => {}
                Some((_, "")) => {
                    return Err(refuse(("has no name", "Write the gene after the colon")));
                }
                Some(("TR", name)) => {
                    columns.add_treatment(name, (header.line, column), &known).map_err(refuse)?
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
                name: known.gene_of(name).into(),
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

    /// `heading` follows `TR:`. An error is a cause and a remedy.
    fn add_treatment(
        &mut self,
        heading: &str,
        (line, column): (usize, usize),
        known: &Known,
    ) -> Result<(), (&'static str, &'static str)> {
        let (name, tag) =
            heading.rsplit_once(':').filter(|_| !known.has(heading)).unwrap_or((heading, ""));
        let (name, tag) = (name.trim(), tag.replace(' ', "").to_lowercase());
        // A heading in capitals has lost the case that marks an inhibitor, so the genes must tell.
        let in_capitals = name.strip_suffix('I').filter(|gene| known.has(gene) && !known.has(name));
        let without_i = name.strip_suffix('i').filter(|gene| !gene.is_empty()).or(in_capitals);
        let (gene, inhibits) = match tag.as_str() {
            _ if is_cell_line(&tag) || is_cell_line(name) => {
                self.cell_lines.push((column, is_cell_line(&tag).then(|| name.into())));
                return Ok(());
            }
            _ if CONTROLS.contains(&name.replace('-', "").to_uppercase().as_str()) => return Ok(()),
            "stimuli" | "stimulus" => (name, false),
            "inhibitors" | "inhibitor" => {
                (without_i.filter(|gene| known.has(gene) || !known.has(name)).unwrap_or(name), true)
            }
            "" => (without_i.unwrap_or(name), without_i.is_some()),
            _ => {
                return Err((
                    "has a tag that MIDAS does not know",
                    "Use `:Stimuli`, `:Inhibitors` or `:CellLine`",
                ));
            }
        };
        if self.treatments.iter().any(|other| other.gene.name == gene && other.inhibits == inhibits)
        {
            return Err(("repeats an earlier one", "Remove one of the two"));
        }
        let gene = NameCell { name: gene.into(), line: Some(line), column: Some(column) };
        self.treatments.push(Treatment { gene, column, inhibits });
        Ok(())
    }
}
