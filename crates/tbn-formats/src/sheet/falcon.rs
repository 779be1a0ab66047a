//! FALCON's workbooks, with the treatments on one sheet, the levels on the next and their errors on
//! a third.

use super::{Sheet, SheetRow, keyword};
use crate::error::Fault;

/// The sheets of treatments and of levels: by their names, or else by their order and shapes.
fn sheets_of(sheets: &[(String, Sheet)]) -> Option<[&(String, Sheet); 2]> {
    let named =
        |word: &str| sheets.iter().find(|(name, _)| keyword(name).trim_end_matches('s') == word);
    let by_shape = || {
        let [inputs, outputs, errors] = sheets else { return None };
        let [first, second, third] = [inputs, outputs, errors].map(|sheet| sheet.1.rows.first());
        let shares_no_gene = first?
            .cells()
            .skip(1)
            .all(|it| second.is_some_and(|row| row.cells().all(|other| other != it)));
        (second?.cells().eq(third?.cells()) && shares_no_gene).then_some([inputs, outputs])
    };
    named("input").zip(named("output")).map(Into::into).or_else(by_shape)
}

/// Whether the first column labels the rows.
fn has_labels(sheet: &Sheet) -> bool {
    let is_text = |row: &SheetRow| {
        row.cell(0).contains(char::is_alphabetic)
            && row.cell(0).parse::<f64>().is_err()
            && row.cell(0) != "NA"
    };
    keyword(sheet.rows[0].cell(0)).starts_with("annotation") || sheet.rows[1..].iter().any(is_text)
}

/// One table with a `mutant` column, if the workbook is FALCON's. An input is held wherever it has
/// a number.
pub(crate) fn joined(
    sheets: &[(String, Sheet)],
    notes: &mut Vec<String>,
) -> Result<Option<Sheet>, Fault> {
    let Some([(first, inputs), (second, outputs)]) = sheets_of(sheets) else { return Ok(None) };
    [inputs, outputs].into_iter().try_for_each(|sheet| sheet.unseen.report(notes))?;
    let (Some(treated), Some(measured)) = (inputs.rows.first(), outputs.rows.first()) else {
        return Ok(None);
    };
    notes.push(format!("it was read as FALCON's, with the treatments on the sheet `{first}` and the levels on `{second}`; errors are not used"));
    let [from_input, from_output] = [inputs, outputs].map(|sheet| usize::from(has_labels(sheet)));
    let mut sheet = outputs.without_rows();
    sheet.push(SheetRow::new(
        measured.line,
        ["state", "mutant"].into_iter().chain(measured.cells().skip(from_output)),
    ))?;
    // An empty row has no place in a sheet, so rows are paired by their distance from the header.
    for row in &outputs.rows[1..] {
        let line = row.line - measured.line + treated.line;
        let own =
            inputs.rows.binary_search_by_key(&line, |it| it.line).ok().map(|at| &inputs.rows[at]);
        let Some(own) =
            own.filter(|own| from_input + from_output < 2 || own.cell(0) == row.cell(0))
        else {
            let cause = format!("this row of the sheet `{second}` has none like it on `{first}`");
            return Err(Fault::at(row.line, cause, "Give both sheets the same rows, in one order"));
        };
        let cells = treated.cells().zip(own.cells()).skip(from_input);
        let given = cells.filter(|(_, cell)| !["", "na", "nan"].contains(&&*cell.to_lowercase()));
        let mutant =
            given.map(|(gene, cell)| format!("{gene}={cell}")).collect::<Vec<_>>().join(" ");
        let label = [(own, from_input), (row, from_output)]
            .into_iter()
            .find(|it| it.1 > 0)
            .map_or("", |it| it.0.cell(0));
        let levels = (from_output..measured.width().max(row.width()))
            .map(|at| Some(row.cell(at)).filter(|it| !it.is_empty()).unwrap_or("?"));
        sheet.push(SheetRow::new(row.line, [label, &mutant].into_iter().chain(levels)))?;
    }
    Ok(Some(sheet))
}
