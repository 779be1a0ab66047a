//! States under their genes' names: a grid on a page, and the same values as a table in a terminal.

use std::collections::BTreeSet;

use tbn_core::{Gene, Mutant, Pattern, first_of};
use unicode_width::UnicodeWidthStr;

use crate::figures::cells::{self, Line, Value};
use crate::text::percent;
use crate::{Cell, Document, Table, row};

/// The widest that the genes' columns may be. Beyond it a table names the genes that are on.
const COLUMNS_WIDTH: usize = 84;
/// The most genes that one cell names, and the rows in which the legend looks for marks.
const NAMED_GENES: usize = 12;
const LISTED_ROWS: usize = 20;

/// The values of a state or a trap space in which `mutant` holds its genes.
pub fn values(pattern: &Pattern, mutant: &Mutant) -> Vec<Value> {
    let value = |gene: Gene| {
        let fixed = if mutant.value(gene).is_some() { Value::Held } else { Value::Given };
        pattern.value(gene).map_or(Value::Changing, fixed)
    };
    Gene::all(pattern.genes()).map(value).collect()
}

/// Whether a table has a column for each of `genes`.
pub fn have_columns(genes: &[String]) -> bool {
    // It is asked for every row, so it stops at the first gene that has no room.
    let room_after = |room: usize, gene: &String| room.checked_sub(gene.width().max(3) + 2);
    genes.iter().try_fold(COLUMNS_WIDTH, room_after).is_some()
}

/// A value in three columns, and what its mark means.
fn marked(value: Value) -> (String, &'static str) {
    let digit = u8::from(value.is_on());
    match value {
        Value::Given(_) => (format!(" {digit}"), ""),
        Value::Filled(..) => (
            format!("({digit})"),
            "A value in brackets was unknown, and is filled in by the network.",
        ),
        Value::Held(_) => (format!("={digit}"), "= marks a held gene."),
        Value::Corrected(_) => (format!(" {digit}!"), "! marks a corrected value."),
        Value::Unknown | Value::Blank => (" ?".into(), ""),
        Value::Changing => (" *".into(), "* is a gene that keeps changing."),
    }
}

/// The genes of `values` for which `name` has a text, if there are any.
fn named(
    genes: &[String],
    values: &[Value],
    name: impl Fn(&String, Value) -> Option<String>,
) -> Option<String> {
    let mut names = genes.iter().zip(values).filter_map(|(gene, &it)| name(gene, it)).peekable();
    names.peek().is_some().then(|| first_of(names, NAMED_GENES))
}

fn cells<'a>(genes: &[String], values: &[Value]) -> Vec<Cell<'a>> {
    let disputed = named(genes, values, |gene, value| match value {
        Value::Filled(on, Some(share @ ..0.5)) => {
            Some(format!("{gene}={} ({})", u8::from(!on), percent(1.0 - share)))
        }
        _ => None,
    });
    if have_columns(genes) {
        return values.iter().map(|&it| marked(it).0.into()).chain([disputed.into()]).collect();
    }
    let is_filled = |value: &Value| matches!(value, Value::Filled(..));
    let on = named(genes, values, |gene, value| {
        value.is_on().then(|| if is_filled(&value) { format!("({gene})") } else { gene.clone() })
    });
    let changing = named(genes, values, |gene, it| (it == Value::Changing).then(|| gene.clone()));
    let filled = Some(values.iter().filter(|it| is_filled(it)).count()).filter(|&it| it > 0);
    row![filled, on.unwrap_or("none".into()), changing, disputed]
}

/// A table for a terminal. Each row has cells under `headings`, and then the values of `genes`.
pub fn table<'a>(
    headings: &[&str],
    genes: &'a [String],
    rows: impl Iterator<Item = (Vec<Cell<'a>>, Vec<Value>)> + Clone + 'a,
) -> Table<'a> {
    let has_columns = have_columns(genes);
    let is_explained = |it: &Value| has_columns || matches!(it, Value::Filled(..));
    let shown = rows.clone().take(LISTED_ROWS).flat_map(|row| row.1).filter(is_explained);
    let legends: BTreeSet<_> = shown.map(|it| marked(it).1).collect();
    let of_values = match has_columns {
        true => genes.iter().map(String::as_str).collect(),
        false => vec!["filled in", "genes that are on", "changing"],
    };
    let rows = rows.map(|(own, values)| [own, cells(genes, &values)].concat());
    let table = Table::new([headings, &of_values, &["but most networks have"]].concat(), rows);
    table.instead_of_figure().legend(legends.into_iter().filter(|it| !it.is_empty()))
}

impl<'a> Document<'a> {
    /// Adds `lines` as the figure `name`, and as a table where figures cannot be shown.
    pub fn states(
        &mut self,
        name: &'static str,
        genes: &'a [String],
        lines: impl Iterator<Item = Line> + Clone + 'a,
        caption: impl AsRef<str> + 'a,
    ) -> &mut Self {
        let rows = lines.clone().map(|line| (row![line.label], line.values));
        self.table(table(&[""], genes, rows))
            .figure(name, move || cells::draw(genes, lines, caption.as_ref()))
    }
}
