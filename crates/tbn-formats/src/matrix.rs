//! A network as a table: the weight matrix, with a row or a column of thresholds.

use std::collections::{HashMap, HashSet};

use tbn_core::{Decimal, Network, Tie};

use crate::error::{Notes, Result, check_limit, refuse, refuse_at};
use crate::network::{WRITE_A_NUMBER, weight_rows};
use crate::schema::{Word, check_width, is_among, lacks_corner};
use crate::sheet::{Sheet, SheetRow, keyword, note_titles};
use crate::wiring::roles::{SOURCE_WORDS, TARGET_WORDS};
use crate::{CsvWriter, limits, values};

const LAYOUT: &str = "Write a header source,GENE,…, then one row of weights for each source gene, then a row `threshold`";

fn is_threshold(label: &str) -> bool {
    matches!(keyword(label).as_str(), "threshold" | "thresholds" | "theta" | "θ")
}

pub(crate) fn write(network: &Network) -> String {
    let mut csv =
        CsvWriter::new(["source"].into_iter().chain(network.genes().iter().map(String::as_str)));
    for (gene, weights) in network.genes().iter().zip(weight_rows(network)) {
        csv.row([gene], weights);
    }
    csv.row(["threshold"], network.thresholds().iter().map(ToString::to_string));
    if network.tie() != Tie::On {
        csv.row(["tie"], network.genes().iter().map(|_| network.tie().name()));
    }
    csv.finish()
}

/// The columns that are no remarks, with that of the labels first.
fn columns(header: &SheetRow, body: &[SheetRow], notes: &Notes) -> Vec<usize> {
    let (mut columns, last) = (Vec::from_iter(0..header.width()), header.width() - 1);
    let has_labels = |column: usize| body.iter().any(|row| is_threshold(row.cell(column)));
    if !has_labels(0) && !is_threshold(header.cell(last)) && has_labels(last) {
        columns.rotate_right(1);
    }
    let labels = columns[0];
    let is_gene = |heading: &str| body.iter().any(|row| row.cell(labels) == heading);
    let is_remarks = |heading: &str| Word::of(heading) == Word::Remarks && !is_gene(heading);
    let skipped = columns.extract_if(1.., |at| is_remarks(header.cell(*at)));
    notes.list("these columns were skipped", Vec::from_iter(skipped.map(|at| header.cell(at))));
    columns
}

/// The header of the matrix in `sheet`, with a corner, and the rows under it, which are no wider.
pub(crate) fn header_and_body<'s>(
    sheet: &'s Sheet,
    layout: &str,
    notes: &Notes,
) -> Result<(SheetRow, &'s [SheetRow])> {
    let width = sheet.usual_width();
    let is_header = |row: &SheetRow| row.width() >= width.min(2) && row.filled() + 1 >= width;
    let start = sheet.rows.iter().position(is_header).unwrap_or(sheet.rows.len());
    let (titles, [header, body @ ..]) = sheet.rows.split_at(start) else {
        return refuse("it holds no weight matrix", layout);
    };
    note_titles(titles, notes);
    let header = if lacks_corner(header, &Vec::from_iter(body)) {
        header.with_corner()
    } else {
        header.clone()
    };
    body.iter().try_for_each(|row| check_width(row, header.width(), true))?;
    Ok((header, body))
}

pub(crate) fn read(sheet: &Sheet, notes: &Notes) -> Result<Network> {
    check_limit(sheet.usual_width().saturating_sub(3), limits::GENES, "genes")?;
    let (ref header, body) = header_and_body(sheet, LAYOUT, notes)?;
    let mut columns = columns(header, body, notes);
    let labels = columns.remove(0);
    // A gene may itself be called "threshold".
    let has_row = body.iter().filter(|row| is_threshold(row.cell(labels))).count()
        > columns.iter().filter(|&&at| is_threshold(header.cell(at))).count();
    let last = columns.pop_if(|at| !has_row && is_threshold(header.cell(*at)));
    check_limit(columns.len(), limits::GENES, "genes")?;
    if !has_row && last.is_none() {
        return refuse("there is no row `threshold`", LAYOUT);
    }
    let rows_are_sources = rows_are_sources(header, labels, has_row, notes)?;

    let has_commas = values::has_decimal_commas(body.iter().flat_map(SheetRow::cells));
    let number = |row: &SheetRow, column: usize| -> Result<Decimal> {
        let cell = row.cell(column).replace('−', "-");
        let cell = if has_commas { cell.replacen(',', ".", 1) } else { cell };
        let cause = |flaw| format!("under `{}`, {flaw}", header.cell(column));
        cell.parse().or_else(|flaw| row.refuse(column, cause(flaw), WRITE_A_NUMBER))
    };
    let genes = Vec::from_iter(columns.iter().map(|&at| header.cell(at).to_string()));
    let mut unread: HashMap<&str, usize> = genes.iter().map(String::as_str).zip(0..).collect();
    let (mut edges, mut thresholds) = (Vec::new(), vec![Decimal::default(); genes.len()]);
    let (mut tie, mut wants_thresholds) = (None, has_row);
    for (row, label) in body.iter().map(|row| (row, row.cell(labels))) {
        let numbers = columns.iter().map(|&column| number(row, column));
        if let Some(gene) = unread.remove(label) {
            for (other, weight) in (0..).zip(numbers) {
                let (source, target) = if rows_are_sources { (gene, other) } else { (other, gene) };
                edges.extend(Some((source, target, weight?)).filter(|edge| !edge.2.is_zero()));
            }
            if let Some(column) = last {
                thresholds[gene] = number(row, column)?;
            }
        } else if is_threshold(label) && std::mem::take(&mut wants_thresholds) {
            thresholds = numbers.collect::<Result<_>>()?;
        } else if keyword(label) == "tie" && tie.is_none() {
            tie = Some(read_tie(row, &columns)?);
        } else {
            let cause = format!("the row `{label}` is repeated, or is not a gene of the header");
            return refuse_at(row.line, cause, LAYOUT);
        }
    }
    if let Some(gene) = unread.keys().min() {
        return refuse(format!("the gene `{gene}` has no row"), LAYOUT);
    }
    let network = Network::from_edges(genes, edges, thresholds, tie.unwrap_or_default());
    network.or_else(|cause| refuse_at(header.line, cause.to_string(), LAYOUT))
}

pub(crate) fn rows_are_sources(
    header: &SheetRow,
    labels: usize,
    has_row: bool,
    notes: &Notes,
) -> Result<bool> {
    // A corner such as `source\target` names the rows first.
    match keyword(header.cell(labels)).split(' ').next().unwrap_or_default() {
        word if is_among(SOURCE_WORDS, word) => Ok(true),
        word if is_among(TARGET_WORDS, word) => Ok(false),
        _ if has_row => {
            notes.push(
                "each row was read as a source; write `source` or `target` in the corner to say so",
            );
            Ok(true)
        }
        _ => refuse_at(
            header.line,
            "nothing says whether a row holds the effects of its gene or the effects on it",
            "Write `source` or `target` in the corner",
        ),
    }
}

fn read_tie(row: &SheetRow, columns: &[usize]) -> Result<Tie> {
    let words = columns.iter().map(|&at| keyword(row.cell(at))).filter(|word| !word.is_empty());
    let (words, ties) = (HashSet::<String>::from_iter(words), [Tie::On, Tie::Off, Tie::Keep]);
    match ties.into_iter().find(|tie| words.len() == 1 && words.contains(tie.name())) {
        Some(tie) => Ok(tie),
        None => refuse_at(row.line, "the tie rule is not one word", "Write on, off or keep"),
    }
}
