//! FALCON's workbooks, with the treatments on one sheet, the levels on the next and their errors on
//! a third.

use super::{Sheet, SheetRow, keyword};
use crate::error::{Notes, Result, refuse_at};
use crate::values;

/// The sheets of treatments and of levels: by their names, or else the first two, as FALCON takes
/// them, if a third has the errors.
fn sheets_of(sheets: &[(String, Sheet)]) -> Option<[&(String, Sheet); 2]> {
    let named =
        |word: &str| sheets.iter().find(|(name, _)| keyword(name).trim_end_matches('s') == word);
    let by_shape = || {
        let [inputs, outputs, errors, ..] = sheets else { return None };
        let [first, second, third] = [inputs, outputs, errors].map(|sheet| sheet.1.rows.first());
        let (first, second) = first.zip(second)?;
        let shares_no_gene = first.cells().skip(1).all(|it| second.cells().all(|own| own != it));
        (second.cells().eq(third?.cells()) && shares_no_gene).then_some([inputs, outputs])
    };
    named("input").zip(named("output")).map(Into::into).or_else(by_shape)
}

/// Whether the first column labels the rows. An input is at most 1, so it cannot number them.
fn has_labels(sheet: &Sheet) -> bool {
    let mut cells = sheet.rows[1..].iter().map(|row| row.cell(0));
    let heading = keyword(sheet.rows[0].cell(0));
    ["", "annotation", "condition"].contains(&heading.trim_end_matches('s'))
        || sheet.rows.len() > 3 && values::is_numbered(cells.clone())
        || cells.any(|cell| !values::is_blank(cell) && values::number(cell).is_none())
}

/// One table under `state,mutant`, if the workbook is FALCON's. An input is held wherever it has a
/// number, and every row counts, whatever its label.
pub(crate) fn joined(sheets: &[(String, Sheet)], notes: &Notes) -> Result<Option<Sheet>> {
    let Some([(first, inputs), (second, outputs)]) = sheets_of(sheets) else { return Ok(None) };
    [inputs, outputs].into_iter().try_for_each(|sheet| sheet.unseen.report(notes))?;
    let (Some(treated), Some(measured)) = (inputs.rows.first(), outputs.rows.first()) else {
        return Ok(None);
    };
    notes.push(format!("it was read as FALCON's, with the treatments on the sheet `{first}` and the levels on `{second}`; errors are not used"));
    let [from_input, from_output] = [inputs, outputs].map(|sheet| usize::from(has_labels(sheet)));
    let mut sheet = Sheet { genes_from: Some(2), ..Sheet::default() };
    let header = ["state", "mutant"].into_iter().chain(measured.cells().skip(from_output));
    sheet.push(SheetRow::new(measured.line, header))?;
    // An empty row has no place in a sheet, so rows are paired by their distance from the header.
    for row in &outputs.rows[1..] {
        let line = row.line - measured.line + treated.line;
        let own =
            inputs.rows.binary_search_by_key(&line, |it| it.line).ok().map(|at| &inputs.rows[at]);
        let Some(own) =
            own.filter(|own| from_input + from_output < 2 || own.cell(0) == row.cell(0))
        else {
            let cause = format!("this row of the sheet `{second}` has none like it on `{first}`");
            return refuse_at(row.line, cause, "Give both sheets the same rows, in one order");
        };
        let cells = treated.cells().zip(own.cells()).skip(from_input);
        let given = cells.filter(|(_, cell)| !values::is_blank(cell));
        let mutant = Vec::from_iter(given.map(|(gene, cell)| format!("{gene}={cell}"))).join(" ");
        let labelled = [(own, from_input), (row, from_output)].into_iter().find(|it| it.1 > 0);
        let label = labelled.map_or("", |it| it.0.cell(0));
        let levels = (from_output..measured.width().max(row.width()))
            .map(|at| Some(row.cell(at)).filter(|it| !it.is_empty()).unwrap_or("?"));
        sheet.push(SheetRow::new(row.line, [label, &mutant].into_iter().chain(levels)))?;
    }
    Ok(Some(sheet))
}
