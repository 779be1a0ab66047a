//! Which row of a sheet is its header, and which rows stand under it.

use std::borrow::Cow;
use std::collections::HashSet;

use super::grid::{Grid, Layout};
use super::vocabulary::{Word, may_be_symbol, split_midas};
use crate::error::{Fault, Notes, Result, refuse, refuse_at};
use crate::limits::TITLE_ROWS;
use crate::sheet::{Sheet, SheetRow, note_titles};
use crate::values;

/// Whether `row` has the headings of MIDAS.
pub(super) fn is_midas(row: &SheetRow) -> bool {
    let has = |prefix| row.cells().filter_map(split_midas).any(|parts| parts.0 == prefix);
    has("DV") && (has("DA") || has("TR"))
}

/// Whether every cell after the first is unknown or a value, of a table that `is_boolean` or not.
fn is_values(row: &SheetRow, is_boolean: bool) -> bool {
    let is_number = |cell| values::number(cell).is_some_and(|it| it == -1.0 || !is_boolean);
    let mut rest = row.cells().skip(usize::from(row.width() > 1));
    row.width() > 0
        && rest.all(|it| values::value(it).is_some() || is_number(it) || values::is_unknown(it))
}

/// Whether `row` starts or ends with a word for genes or for states.
fn has_corner(row: &SheetRow) -> bool {
    [0, row.width().saturating_sub(1)].iter().any(|&at| Word::of(row.cell(at)).names_an_axis())
}

/// The header, if there is one, and the position of the first row after it.
fn find<'a>(
    sheet: &'a Sheet,
    is_boolean: bool,
    notes: &Notes,
) -> Result<(Option<&'a SheetRow>, usize)> {
    let (rows, usual_width) = (&sheet.rows, sheet.usual_width());
    let is_data = |row: &SheetRow| {
        let has_number = row.cells().skip(1).any(|cell| values::number(cell).is_some());
        2 * row.written > usual_width && row.filled() > 1 && has_number
            || is_values(row, is_boolean)
    };
    let data = rows.iter().position(is_data);
    let width = data.map_or(usual_width, |at| rows[at].width());
    let above = &rows[..data.unwrap_or(rows.len().min(TITLE_ROWS))];
    // A header may lack its corner. A title has one cell, or at any rate fewer.
    let is_full = |row: &SheetRow| row.filled() + 1 >= width && (row.width() > 1 || width == 1);
    let is_sure = |row: &SheetRow| {
        let are_distinct = HashSet::<&str>::from_iter(row.cells()).len() == row.width();
        are_distinct && (has_corner(row) || row.cell(0).is_empty())
    };
    let tests: [&dyn Fn(&SheetRow) -> bool; 4] = [
        &|row| is_full(row) && is_sure(row),
        &|row| is_full(row) && row.width() >= width && row.cell(1) != row.cell(2),
        &is_full,
        &|row| row.width() > 1 && has_corner(row),
    ];
    let midas = rows.iter().take(TITLE_ROWS).position(is_midas);
    let found = midas.or_else(|| tests.iter().find_map(|test| above.iter().position(test)));
    let at = found.or(data).ok_or_else(|| {
        let remedy = "Give a row of gene names, then one row of values for each state";
        Fault::new("it holds no table", remedy)
    })?;
    note_titles(&rows[..at], notes);
    let row = &rows[at];
    // NumPy writes its header as a comment, and so do tools that count reads.
    let is_header = |comment: &&SheetRow| {
        comment.width() == row.width()
            && !is_data(comment)
            && (has_corner(comment) || !has_corner(row) || may_be_symbol(row.cell(0)))
    };
    let comment = sheet.comments.iter().rfind(|comment| comment.line < row.line);
    if let Some(comment) = comment.filter(|_| found.is_none()).filter(is_header) {
        notes.push(format!("the comment on line {} was read as the header", comment.line));
        return Ok((Some(comment), at));
    }
    // A header may be all numbers, or names such as `T` and `N`.
    let has_blank_corner = row.cell(0).is_empty()
        && (values::is_numbered(row.cells().skip(1))
            || rows.get(at + 1).is_some_and(|next| values::is_text(next.cell(0))));
    let is_header =
        !is_values(row, is_boolean) || Word::of(row.cell(0)).names_an_axis() || has_blank_corner;
    Ok(if found.is_some() || is_header { (Some(row), at + 1) } else { (None, at) })
}

/// Whether every row of `body` has a label, for which R's `write.table` has written no heading.
pub(crate) fn lacks_corner(header: &SheetRow, body: &[&SheetRow]) -> bool {
    let labels: Vec<&str> = body.iter().map(|row| row.cell(0)).collect();
    let (first, width) = (header.cell(0), header.width());
    let is_corner = matches!(Word::of(first), Word::Genes | Word::States | Word::Index)
        && !(may_be_symbol(first) && first.starts_with(char::is_uppercase))
        && !values::is_numbered(header.cells());
    !is_corner
        && body.iter().all(|row| row.width() <= width + 1 && row.written > width)
        && body.iter().any(|row| row.width() > width)
        && (labels.iter().any(|label| values::is_text(label))
            || values::is_numbered(labels.iter().copied())
            || values::are_row_numbers(&labels)
            || labels.iter().all(|label| label.parse::<u64>().is_ok_and(|number| number > 1)))
}

/// Refuses a `row` with more cells than the table's `width`, or with fewer unless it `may_be_short`.
pub(crate) fn check_width(row: &SheetRow, width: usize, may_be_short: bool) -> Result<()> {
    if row.width() <= width && (may_be_short || row.written >= width) {
        return Ok(());
    }
    let cells = if row.width() > width { row.width() } else { row.written };
    let cause =
        format!("the row `{}` has {cells} entries, but the header has {width}", row.cell(0));
    refuse_at(row.line, cause, "Give every column a name, and every row an entry for each")
}

/// The table of `sheet`, with a field for each column. A row with a `sure` heading is its header.
pub(super) fn grid<'a>(
    sheet: &'a Sheet,
    is_boolean: bool,
    sure: Option<&str>,
    notes: &Notes,
) -> Result<Grid<'a>> {
    let mut rows = sheet.rows.iter().take(TITLE_ROWS).chain(&sheet.comments);
    let (header, start) = match rows.find(|row| row.cells().any(|cell| Some(cell) == sure)) {
        _ if sheet.is_frame => (sheet.rows.first(), 1),
        Some(header) => (Some(header), sheet.rows.partition_point(|row| row.line <= header.line)),
        None => find(sheet, is_boolean, notes)?,
    };
    let mut body: Vec<&SheetRow> = sheet.rows[start..].iter().collect();
    // Files that were joined end to end have their header again. Its place is then a gap.
    let is_header = |row: &&SheetRow| {
        header.is_some_and(|header| row.cells().eq(header.cells())) && !is_values(row, is_boolean)
    };
    if let Some(SheetRow { line, .. }) = body.iter().copied().find(is_header) {
        notes.push(format!("the header stands again, first on line {line}, and was skipped"));
        body.retain(|row| !is_header(row));
    }
    let Some(first) = body.first() else {
        let cause = "the table has a header but no rows of values";
        return refuse(cause, "Add one row for each state");
    };
    let header = match header {
        Some(header) if lacks_corner(header, &body) => Cow::Owned(header.with_corner()),
        Some(header) => Cow::Borrowed(header),
        None => Cow::Owned(SheetRow::new(first.line, [""; 0])),
    };
    // Without a header, a first row may end in unknown values.
    let longest = || body.iter().map(|row| row.width()).max().unwrap_or(0).min(first.written);
    let width = Some(header.width()).filter(|&width| width > 0).unwrap_or_else(longest);
    let may_be_short = !is_midas(&header);
    body.iter().try_for_each(|row| check_width(row, width, may_be_short))?;
    let skipped =
        sheet.comments.iter().filter(|it| it.width() == width && is_values(it, is_boolean));
    notes.extend(skipped.take(5).map(|SheetRow { line, .. }| {
        format!("line {line} looks like values, but was skipped because it starts with #")
    }));
    let cells = body.iter().flat_map(|row| row.cells());
    let has_decimal_commas = !is_boolean && values::has_decimal_commas(cells);
    Ok(Grid {
        rows: [header].into_iter().chain(body.into_iter().map(Cow::Borrowed)).collect(),
        layout: Layout::Columns(width),
        has_decimal_commas,
        is_frame: sheet.is_frame,
        genes_from: sheet.genes_from,
    })
}
