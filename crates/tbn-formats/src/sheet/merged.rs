//! Cells of a workbook that were merged, which keep their value in the first alone.

use calamine::Dimensions;

use super::SheetRow;
use crate::error::{Result, check_limit};
use crate::limits;

/// Gives each cell of the `ranges` the value that the range shows.
pub(super) fn spread(rows: &mut [SheetRow], ranges: &[Dimensions]) -> Result<()> {
    let width = rows.iter().map(SheetRow::width).max().unwrap_or(0);
    let (mut fills, mut cells) = (vec![Vec::new(); rows.len()], 0);
    let mut values = Vec::new();
    for &Dimensions { start, end } in ranges {
        let [top, left, bottom, right] = [start.0, start.1, end.0, end.1].map(|at| at as usize);
        let Ok(first) = rows.binary_search_by_key(&(top + 1), |row| row.line) else { continue };
        let value = rows[first].cell(left);
        // A title or a remark that spans the table stays one cell.
        let is_title = rows[first].cells().take(left).all(str::is_empty);
        let columns = left..if is_title { left + 1 } else { width.min(right + 1) };
        let covered = first..rows.partition_point(|row| row.line <= bottom + 1).max(first);
        cells += covered.len() * columns.len().max(1) * (1 + value.len() / 8);
        check_limit(cells, limits::SHEET_CELLS, "merged cells")?;
        if !value.is_empty() {
            fills[covered].iter_mut().for_each(|fill| fill.push(values.len()));
            values.push((columns, value.to_string()));
        }
    }
    for (row, fill) in rows.iter_mut().zip(fills).filter(|(_, fill)| !fill.is_empty()) {
        let mut cells: Vec<&str> = row.cells().collect();
        for (columns, value) in fill.into_iter().map(|at| &values[at]) {
            cells.resize(cells.len().max(columns.end), "");
            cells[columns.clone()].fill(value);
        }
        *row = SheetRow::new(row.line, cells);
    }
    Ok(())
}
