//! A network as a table: the weight matrix, with a row or a column of thresholds.

use std::collections::HashMap;

use tbn_core::{Decimal, Network, Tie};

use crate::error::{Fault, excerpt};
use crate::network::weight_rows;
use crate::sheet::{Sheet, SheetRow, is_remarks, keyword, note_titles};
use crate::wiring::roles::{SOURCE_WORDS, TARGET_WORDS};
use crate::{CsvWriter, limits};

const LAYOUT: &str = "Write a header source,GENE,…, then one row of weights for each source gene, then a row `threshold`";

fn is_threshold(label: &str) -> bool {
    matches!(keyword(label).as_str(), "threshold" | "thresholds" | "theta" | "θ")
}

pub(crate) fn write(network: &Network) -> String {
    let mut csv = CsvWriter::default();
    csv.header(["source"].into_iter().chain(network.genes().iter().map(String::as_str)));
    for (gene, weights) in network.genes().iter().zip(weight_rows(network)) {
        csv.row([gene], weights);
    }
    csv.row(["threshold"], network.thresholds());
    if network.tie() != Tie::On {
        csv.row(["tie"], network.genes().iter().map(|_| network.tie().name()));
    }
    csv.finish()
}

/// The rows from the header on, with their labels first and without columns of remarks; and the
/// place in the sheet of each column.
fn tidy_rows(sheet: &Sheet, notes: &mut Vec<String>) -> Result<(Vec<SheetRow>, Vec<usize>), Fault> {
    let width = sheet.usual_width();
    let start =
        sheet.rows.iter().position(|row| row.width() >= width.max(2) && row.filled() + 1 >= width);
    let (titles, rows) =
        sheet.rows.split_at(start.ok_or_else(|| Fault::new("it holds no weight matrix", LAYOUT))?);
    note_titles(titles, notes);
    let header = &rows[0];
    if let Some(long) = rows.iter().find(|row| row.width() > header.width()) {
        return Err(Fault::at(long.line, "the row has more cells than the header", LAYOUT));
    }
    let mut columns: Vec<usize> = (0..header.width()).collect();
    let has_labels = |column: usize| rows.iter().any(|row| is_threshold(row.cell(column)));
    if !has_labels(0)
        && !is_threshold(header.cell(header.width() - 1))
        && has_labels(header.width() - 1)
    {
        columns.rotate_right(1);
    }
    let labels = columns[0];
    columns.retain(|&column| {
        let title = header.cell(column);
        let is_skipped = column != labels
            && is_remarks(title)
            && rows.iter().all(|row| row.cell(labels) != title);
        notes
            .extend(is_skipped.then(|| format!("the column `{title}` was skipped: it is no gene")));
        !is_skipped
    });
    Ok((Sheet::select(rows, &columns), columns))
}

pub(crate) fn read(sheet: &Sheet, notes: &mut Vec<String>) -> Result<Network, Fault> {
    Fault::check_limit(sheet.usual_width().saturating_sub(3), limits::GENES, "genes")?;
    let (rows, places) = tidy_rows(sheet, notes)?;
    let (header, body) = (&rows[0], &rows[1..]);
    let mut genes: Vec<String> = header.cells().skip(1).map(str::to_string).collect();
    // A gene may itself be called "threshold".
    let has_row = body.iter().filter(|row| is_threshold(row.cell(0))).count()
        > genes.iter().filter(|gene| is_threshold(gene)).count();
    let has_column = !has_row && genes.pop_if(|last| is_threshold(last)).is_some();
    Fault::check_limit(genes.len(), limits::GENES, "genes")?;
    if !has_row && !has_column {
        return Err(Fault::new("there is no row `threshold`", LAYOUT));
    }
    let rows_are_sources = rows_are_sources(header, has_row, notes)?;

    let number = |row: &SheetRow, column: usize| -> Result<Decimal, Fault> {
        let cell = row.cell(column).replace('−', "-");
        let cell = if sheet.has_decimal_commas { cell.replacen(',', ".", 1) } else { cell };
        cell.parse().map_err(|cause| {
            let cause = format!("under `{}`, {cause}", excerpt(header.cell(column)));
            Fault::at(row.line, cause, "Write a number, with 0 for no edge")
                .in_column(places[column])
        })
    };
    let (matrix, extras) = body.split_at(genes.len().min(body.len()));
    let mut unread: HashMap<&str, usize> =
        genes.iter().enumerate().map(|(at, gene)| (gene.as_str(), at)).collect();
    let (mut edges, mut thresholds) = (Vec::new(), vec![Decimal::default(); genes.len()]);
    for row in matrix {
        let Some(gene) = unread.remove(row.cell(0)) else {
            let cause = format!(
                "the row `{}` is repeated, or is not a gene of the header",
                excerpt(row.cell(0))
            );
            return Err(Fault::at(row.line, cause, LAYOUT));
        };
        for other in 0..genes.len() {
            let (source, target) = if rows_are_sources { (gene, other) } else { (other, gene) };
            edges.extend(
                Some((source, target, number(row, other + 1)?)).filter(|edge| !edge.2.is_zero()),
            );
        }
        if has_column {
            thresholds[gene] = number(row, genes.len() + 1)?;
        }
    }
    if let Some(gene) = unread.keys().min() {
        return Err(Fault::new(format!("the gene `{}` has no row", excerpt(gene)), LAYOUT));
    }
    let (mut tie, mut wants_thresholds) = (None, has_row);
    for row in extras {
        if is_threshold(row.cell(0)) && std::mem::take(&mut wants_thresholds) {
            thresholds =
                (1..=genes.len()).map(|column| number(row, column)).collect::<Result<_, _>>()?;
        } else if keyword(row.cell(0)) == "tie" && tie.is_none() {
            tie = Some(read_tie(row)?);
        } else {
            return Err(Fault::at(
                row.line,
                format!("the row `{}` is one too many", excerpt(row.cell(0))),
                LAYOUT,
            ));
        }
    }
    Network::from_edges(genes, edges, thresholds, tie.unwrap_or_default())
        .map_err(|cause| Fault::at(header.line, cause.to_string(), LAYOUT))
}

fn rows_are_sources(
    header: &SheetRow,
    has_threshold_row: bool,
    notes: &mut Vec<String>,
) -> Result<bool, Fault> {
    // A corner such as `source\target` names the rows first.
    let corner = keyword(header.cell(0));
    match corner.split(' ').next().unwrap_or_default() {
        word if SOURCE_WORDS.contains(&word) => Ok(true),
        word if TARGET_WORDS.contains(&word) => Ok(false),
        _ if has_threshold_row => {
            notes.push("each row was read as a source; write `source` or `target` in the corner cell to say so".into());
            Ok(true)
        }
        _ => Err(Fault::at(
            header.line,
            "nothing says whether a row holds the effects of its gene or the effects on it",
            "Write `source` or `target` in the corner cell",
        )),
    }
}

fn read_tie(row: &SheetRow) -> Result<Tie, Fault> {
    let says =
        |tie: &Tie| row.width() > 1 && row.cells().skip(1).all(|cell| keyword(cell) == tie.name());
    let tie = [Tie::On, Tie::Off, Tie::Keep].into_iter().find(says);
    tie.ok_or_else(|| {
        Fault::at(row.line, "the tie rule is not one word for all genes", "Write on, off or keep")
    })
}
