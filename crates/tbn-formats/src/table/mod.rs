//! A table of target states, in either orientation.

mod layout;
mod words;

use std::collections::{HashMap, HashSet};

use tbn_core::{State, Targets};

use self::layout::Layout;
use self::words::Heading;
use crate::error::{Fault, excerpt};
use crate::genes::GeneIndex;
use crate::sheet::{Sheet, is_spreadsheet_damage};
use crate::{Orientation, limits};

/// Repeated states beyond this many are counted in one note.
const NAMED_REPEATS: usize = 5;

/// Reads the table. `known_genes` come from a wiring, and may settle the orientation.
pub(crate) fn read(
    sheet: &Sheet,
    told: Option<Orientation>,
    known_genes: &HashSet<&str>,
    notes: &mut Vec<String>,
) -> Result<Targets, Fault> {
    let layout = Layout::of(sheet, notes)?;
    let orientation = match (told, evident_orientation(&layout, known_genes)) {
        (Some(told), Some(evident)) if told != evident => {
            notes.push(
                "`--genes` is followed, although the table's labels suggest the opposite".into(),
            );
            told
        }
        (Some(orientation), _) | (None, Some(orientation)) => orientation,
        (None, None) => return Err(unsettled(&layout)),
    };
    let table = Table { layout, orientation };
    let genes = table.genes(notes)?;
    let names = table.state_names()?;
    let states = table.states(&genes, &names)?;
    let (names, states) = without_repeats(names, states, notes);
    Targets::new(genes, names, states)
        .map_err(|cause| Fault::new(cause.to_string(), "Correct the table"))
}

/// `targets` with their genes in the order of `genes`, which must be the same ones.
pub(crate) fn reorder(targets: &Targets, genes: &[String]) -> Result<Targets, Fault> {
    let index = GeneIndex::new(genes);
    let mut sources = vec![None; genes.len()];
    for (source, name) in targets.genes().iter().enumerate() {
        if sources[index.position(name)?].replace(source).is_some() {
            return Err(Fault::new(
                format!("`{}` stands for a gene that is already there", excerpt(name)),
                "Remove it",
            ));
        }
    }
    if let Some(lacking) = sources.iter().position(Option::is_none) {
        let cause = format!(
            "the network's gene `{}` is not among the targets' genes",
            excerpt(&genes[lacking])
        );
        return Err(Fault::new(cause, "Give its value in every state"));
    }
    let reordered =
        |state: &State| sources.iter().flatten().map(|&source| state.get(source)).collect();
    Targets::new(
        genes.to_vec(),
        targets.names().to_vec(),
        targets.states().iter().map(reordered).collect(),
    )
    .map_err(|cause| Fault::new(cause.to_string(), "Correct the table"))
}

fn evident_orientation(layout: &Layout, known_genes: &HashSet<&str>) -> Option<Orientation> {
    let (Some(across), Some(down)) = (layout.column_labels(), layout.row_labels()) else {
        return Some(if layout.labels.is_some() {
            Orientation::Rows
        } else {
            Orientation::Columns
        });
    };
    let only = |columns: bool, rows: bool| match (columns, rows) {
        (true, false) => Some(Orientation::Columns),
        (false, true) => Some(Orientation::Rows),
        _ => None,
    };
    let corner = words::heading(layout.corner());
    let has_known = |labels: &[&str]| labels.iter().any(|label| known_genes.contains(label));
    let is_nameless =
        |labels: &[&str]| words::is_numbered(labels.iter().copied()) || labels.concat().is_empty();
    only(corner == Heading::States, corner == Heading::Genes)
        .or_else(|| only(has_known(&across), has_known(&down)))
        .or_else(|| only(is_nameless(&down), is_nameless(&across)))
}

fn unsettled(layout: &Layout) -> Fault {
    let sample = |labels: Option<Vec<&str>>| {
        excerpt(&labels.unwrap_or_default().into_iter().take(3).collect::<Vec<_>>().join(", "))
    };
    Fault {
        line: layout.header.as_ref().map(|header| header.line),
        cause: "nothing says whether the rows or the columns are the genes".into(),
        remedy: format!(
            "Pass `--genes columns` if they are {}, or `--genes rows` if they are {}; \
             or write `state` or `gene` in the corner cell",
            sample(layout.column_labels()),
            sample(layout.row_labels()),
        ),
    }
}

struct Table<'a> {
    layout: Layout<'a>,
    orientation: Orientation,
}

impl Table<'_> {
    /// The pair (of the genes, of the states), given (of the columns, of the rows).
    fn by_role<T>(&self, columns: T, rows: T) -> (T, T) {
        if self.orientation == Orientation::Columns { (columns, rows) } else { (rows, columns) }
    }

    fn labels(&self) -> (Option<Vec<&str>>, Option<Vec<&str>>) {
        self.by_role(self.layout.column_labels(), self.layout.row_labels())
    }

    fn genes(&self, notes: &mut Vec<String>) -> Result<Vec<String>, Fault> {
        let Some(genes) = self.labels().0 else {
            let remedy = "Add a row or a column with the genes' names, or correct `--genes`";
            return Err(Fault::at(self.layout.body[0].line, "the table has no gene names", remedy));
        };
        Fault::check_limit(genes.len(), limits::GENES, "genes")?;
        let mut seen = HashSet::new();
        for (index, &gene) in genes.iter().enumerate() {
            let line = match (&self.layout.header, self.orientation) {
                (Some(header), Orientation::Columns) => header.line,
                _ => self.layout.body[index].line,
            };
            let number = index + 1;
            if gene.is_empty() {
                return Err(Fault::at(
                    line,
                    format!("gene {number} has no name"),
                    "Name it, or remove its values",
                ));
            }
            if is_spreadsheet_damage(gene) {
                let cause = format!(
                    "a spreadsheet has turned the name of gene {number} into a date or an error"
                );
                return Err(Fault::at(
                    line,
                    cause,
                    "Format the cell as text and type the name again",
                ));
            }
            if !seen.insert(gene) {
                let cause = format!("the gene `{}` is listed twice", excerpt(gene));
                return Err(Fault::at(line, cause, "Rename or remove one of the two"));
            }
            if words::looks_like_date(gene) {
                notes.push(format!(
                    "the gene `{gene}` looks like a name that a spreadsheet turned into a date"
                ));
            }
        }
        Ok(genes.into_iter().map(str::to_string).collect())
    }

    fn state_names(&self) -> Result<Vec<String>, Fault> {
        let (_, count) = self.by_role(self.layout.columns.len(), self.layout.body.len());
        Fault::check_limit(count, limits::STATES, "states")?;
        let labels = self.labels().1.unwrap_or_default();
        let name = |index: usize| match labels.get(index) {
            Some(label) if !label.is_empty() => label.to_string(),
            _ => format!("s{}", index + 1),
        };
        Ok((0..count).map(name).collect())
    }

    fn states(&self, genes: &[String], names: &[String]) -> Result<Vec<State>, Fault> {
        let Layout { body, columns, .. } = &self.layout;
        let mut cells = body.iter().flat_map(|row| columns.iter().map(|&column| row.cell(column)));
        let is_plus_minus =
            cells.all(|cell| cell == "+" || words::is_dash(cell) || words::value(cell).is_none());
        let value = |state: usize, gene: usize| {
            let (column, row) = self.by_role(gene, state);
            let (row, column) = (body[row], columns[column]);
            let cell = row.cell(column);
            words::value(cell).filter(|_| is_plus_minus || !words::is_dash(cell)).ok_or_else(|| {
                let place = format!("gene `{}` in state `{}`", excerpt(&genes[gene]), excerpt(&names[state]));
                let (cause, remedy) = match cell {
                    "" if column >= row.width() => (format!("the row ends with no value for {place}"), "Fill in 0 or 1"),
                    "" => (format!("there is no value for {place}"), "Fill in 0 or 1"),
                    _ if words::number(cell).is_some() => (
                        format!("{place} is {}, which is not 0 or 1", excerpt(cell)),
                        "Turn measured levels into 0 and 1 first",
                    ),
                    _ => (
                        format!("{place} is `{}`, which is not 0 or 1", excerpt(cell)),
                        "Write 0 or 1 (or on and off, or true and false), and remove rows and columns of other text",
                    ),
                };
                Fault::at(row.line, cause, remedy)
            })
        };
        (0..names.len())
            .map(|state| (0..genes.len()).map(|gene| value(state, gene)).collect())
            .collect()
    }
}

fn without_repeats(
    names: Vec<String>,
    states: Vec<State>,
    notes: &mut Vec<String>,
) -> (Vec<String>, Vec<State>) {
    let (mut first_names, mut repeats) = (HashMap::new(), 0);
    let is_new = |(name, state): &(String, State)| {
        let Some(first) = first_names.get(state) else {
            first_names.insert(state.clone(), excerpt(name));
            return true;
        };
        repeats += 1;
        if repeats <= NAMED_REPEATS {
            notes.push(format!("the state `{}` repeats `{first}` and was dropped", excerpt(name)));
        }
        false
    };
    let kept = names.into_iter().zip(states).filter(is_new).unzip();
    if repeats > NAMED_REPEATS {
        notes.push(format!("{} more repeated states were dropped", repeats - NAMED_REPEATS));
    }
    kept
}
