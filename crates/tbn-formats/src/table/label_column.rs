//! Which column of a table labels its rows.

use super::annotation::Topic;
use super::purpose::Purpose;
use super::words::{self, Heading};
use crate::Orientation;
use crate::mutant::holds_genes;
use crate::sheet::SheetRow;

/// Whether a word such as `state` or `TF` heads the labels in the column `at`. Over values alone it
/// may be the name of a gene.
fn heads_labels(header: &SheetRow, body: &[&SheetRow], at: usize, purpose: Purpose) -> bool {
    let (heading, cells) = (header.cell(at), body.iter().map(|row| row.cell(at)));
    let has_values = cells.clone().any(|cell| purpose.is_value(cell))
        && cells.clone().all(|cell| purpose.is_value(cell) || words::is_unknown(cell));
    let is_sure = words::surely_heads_labels(heading);
    let numbers = cells.clone().filter_map(words::number);
    let are_whole = numbers.clone().all(|number| number.fract() == 0.0);
    let are_labels = match at {
        0 if is_sure => heading == "state" || !purpose.known.contains(heading),
        _ if purpose.known.contains(heading) => false,
        _ if heading == "state" && are_whole => true,
        _ if words::is_numbered(cells) => is_sure || body.len() > 2,
        _ => is_sure && are_whole && numbers.clone().any(|number| number > 1.0),
    };
    names_an_axis(heading) && (!has_values || are_labels)
}

/// The column that labels the rows of `body`, if one does.
pub(super) fn find_labels(
    header: Option<&SheetRow>,
    body: &[&SheetRow],
    purpose: Purpose,
) -> Option<usize> {
    let first = || body.iter().map(|row| row.cell(0));
    let values = first().filter(|cell| purpose.is_value(cell)).count();
    let is_text = |cell: &&str| words::is_text(cell);
    // A column of values with a slip in it is reported, and must not pass for labels.
    let is_known = header.is_some_and(|header| purpose.known.contains(header.cell(0)));
    let are_labels = first().filter(is_text).count() > values
        || body.len() > 3 && words::is_numbered(first()) && !is_known;
    let Some(header) = header else { return are_labels.then_some(0) };
    let last = header.width() - 1;
    let names_axis = |at: usize| heads_labels(header, body, at, purpose);
    if purpose.heads_annotation(header.cell(0)) && header.width() > 1 {
        // The corner may instead head a row of mutants, over a row for each gene.
        let has_gene_rows = purpose.told.map_or_else(
            || first().any(|cell| purpose.known.contains(cell)) || header.cells().any(holds_genes),
            |told| told == Orientation::Rows,
        );
        let is_gene = Topic::Mutant.is_headed(header.cell(0)) && values == body.len();
        let is_index = |cell: &str| !cell.is_empty() && words::heading(cell) == Heading::Index;
        let has_names = |&at: &usize| {
            is_index(header.cell(at)) && body.iter().any(|row| words::is_text(row.cell(at)))
        };
        if let Some(labels) = (0..header.width()).find(|&at| names_axis(at)) {
            return Some(labels);
        } else if !has_gene_rows && !is_gene {
            return (1..header.width()).find(has_names);
        }
    }
    match words::heading(header.cell(0)) {
        _ if names_axis(0) => Some(0),
        Heading::Index
            if header.cell(0).is_empty()
                || first().any(|cell| words::value(cell).is_none())
                || words::is_numbered(first()) =>
        {
            Some(0)
        }
        _ if names_axis(last) && !are_labels => Some(last),
        _ => are_labels.then_some(0),
    }
}

/// Whether a heading is a word for genes or for states.
pub(super) fn names_an_axis(cell: &str) -> bool {
    matches!(words::heading(cell), Heading::Genes | Heading::States)
}
