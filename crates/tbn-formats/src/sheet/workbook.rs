//! The sheets of an xlsx workbook.

use std::io::{Cursor, Read};

use calamine::{DataRef, Reader, SheetType, Xlsx};

use super::{DATE_CELL, Sheet, SheetRow, is_spreadsheet_damage};
use crate::error::{Fault, Notes, Result, check_limit, check_size, refuse};
use crate::limits;

/// The columns that a worksheet can have.
const COLUMNS: usize = 16_384;

fn unreadable(cause: impl std::fmt::Display) -> Fault {
    Fault::new(
        format!("it is not a readable xlsx workbook ({cause})"),
        "Save it again as .xlsx or as CSV, or unpack it if it is an archive",
    )
}

/// Every worksheet that is not empty, with its name.
pub(crate) fn read(bytes: &[u8]) -> Result<Vec<(String, Sheet)>> {
    check_unpacked_size(bytes)?;
    let mut workbook = Xlsx::new(Cursor::new(bytes)).map_err(unreadable)?;
    let worksheets =
        workbook.sheets_metadata().iter().filter(|sheet| sheet.typ == SheetType::WorkSheet);
    let names: Vec<String> = worksheets.map(|sheet| sheet.name.clone()).collect();
    let mut unseen = super::unseen::read(bytes);
    let (mut sheets, mut text_bytes, mut cells) = (Vec::new(), 0, 0);
    for name in names {
        // Cell by cell, because a full grid for two far-apart cells would not fit in memory.
        let mut reader = workbook.worksheet_cells_reader(&name).map_err(unreadable)?;
        let (mut sheet, mut row, mut row_line) = (Sheet::default(), Vec::new(), 0);
        while let Some(cell) = reader.next_cell().map_err(unreadable)? {
            let (line, column) =
                (cell.get_position().0 as usize + 1, cell.get_position().1 as usize);
            let text = spell(cell.get_value());
            if text.is_empty() {
                continue;
            }
            if line != row_line {
                sheet.push(SheetRow::new(row_line, row.drain(..)))?;
                row_line = line;
            }
            text_bytes += text.len();
            cells += (column + 1).saturating_sub(row.len());
            check_limit(column + 1, COLUMNS, "columns")?;
            check_limit(cells, limits::SHEET_CELLS, "entries")?;
            check_size(text_bytes, limits::FILE_BYTES, "MB of text")?;
            row.resize(row.len().max(column + 1), String::new());
            row[column] = text;
        }
        sheet.push(SheetRow::new(row_line, row))?;
        drop(reader);
        let ranges = workbook.merge_cells_by_sheet_name(&name).map_err(unreadable)?;
        super::merged::spread(&mut sheet.rows, &ranges)?;
        let (comments, rows): (Vec<SheetRow>, _) = sheet.rows.into_iter().partition(is_comment);
        let without_mark = |row: &SheetRow| {
            SheetRow::new(row.line, row.cells().map(|c| c.trim_start_matches('#')))
        };
        sheet = Sheet { rows, comments: comments.iter().map(without_mark).collect(), ..sheet };
        // A workbook stores no empty entries, so none of its rows is too short.
        sheet.rows.iter_mut().for_each(|row| row.written = COLUMNS);
        sheet.drop_margin();
        sheet.unseen = unseen.remove(&name).unwrap_or_default();
        if !sheet.rows.is_empty() || sheet.unseen.has_uncalculated() {
            sheets.push((name, sheet));
        }
    }
    Ok(sheets)
}

fn is_comment(row: &SheetRow) -> bool {
    row.cell(0).starts_with('#') && !is_spreadsheet_damage(row.cell(0))
}

/// Unpacks the archive into nothing, since the sizes that it declares may be false.
fn check_unpacked_size(bytes: &[u8]) -> Result<()> {
    let mut archive = zip::ZipArchive::new(Cursor::new(bytes)).map_err(unreadable)?;
    let mut total = 0;
    for index in 0..archive.len() {
        let mut part =
            archive.by_index(index).map_err(unreadable)?.take(limits::UNPACKED_BYTES + 1);
        total += std::io::copy(&mut part, &mut std::io::sink()).map_err(unreadable)?;
        check_size(total as usize, limits::UNPACKED_BYTES, "MB when unpacked")?;
    }
    Ok(())
}

fn spell(value: &DataRef) -> String {
    match value {
        DataRef::Empty => String::new(),
        DataRef::Int(number) => number.to_string(),
        // A spreadsheet shows 15 digits; the rest is noise from its binary arithmetic.
        DataRef::Float(number) => format!("{number:.14e}").parse().unwrap_or(*number).to_string(),
        DataRef::Bool(value) => if *value { "TRUE" } else { "FALSE" }.to_string(),
        DataRef::String(text) => text.clone(),
        DataRef::SharedString(text) => text.to_string(),
        DataRef::Error(error) => error.to_string(),
        DataRef::DateTime(_) | DataRef::DateTimeIso(_) | DataRef::DurationIso(_) => {
            DATE_CELL.to_string()
        }
    }
}

/// Parses the sheet that is `wanted`, or else the only one that holds what `parse` reads.
pub(crate) fn parse_right_sheet<T>(
    sheets: &[(String, Sheet)],
    wanted: Option<&str>,
    notes: &Notes,
    parse: impl Fn(&Sheet) -> Result<T>,
) -> Result<T> {
    let names = sheets.iter().map(|(name, _)| format!("`{name}`")).collect::<Vec<_>>().join(", ");
    let choose = format!("Choose one of {names} with the option `sheet`");
    let Some((largest, _)) = sheets.iter().rev().max_by_key(|(_, sheet)| sheet.cells) else {
        return refuse("the workbook is empty", "Save or export it again");
    };
    let parses = |sheet| notes.unsaid(|| parse(sheet)).is_ok();
    let name = match wanted {
        Some(wanted) => wanted,
        None if sheets.len() == 1 => largest,
        None => {
            let usable: Vec<_> = sheets.iter().filter(|(_, sheet)| parses(sheet)).collect();
            // A sheet that fails may be the data with one fault in it, unless it has no table's
            // shape.
            let is_table = |sheet: &Sheet| sheet.rows.len() > 2 && sheet.usual_width() > 2;
            let tables =
                sheets.iter().filter(|(_, sheet)| is_table(sheet) || parses(sheet)).count();
            match usable[..] {
                [] => largest,
                [(name, _)] if tables == 1 => name,
                _ => return refuse("the workbook has several sheets with tables", choose),
            }
        }
    };
    let Some((_, sheet)) = sheets.iter().find(|(found, _)| found == name) else {
        return refuse(format!("the workbook has no sheet `{name}` with cells in it"), choose);
    };
    if sheets.len() > 1 {
        notes.push(format!("reading the sheet `{name}`"));
    }
    sheet.unseen.report(notes)?;
    parse(sheet)
}
