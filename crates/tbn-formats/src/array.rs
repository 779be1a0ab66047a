//! Arrays for loss terms: a network's weights, or a table of numbers under the genes' names.

use tbn_core::{Array, Network};

use crate::error::{Notes, Result, examples, refuse};
use crate::genes::GeneIndex;
use crate::matrix::{header_and_body, rows_are_sources};
use crate::sheet::{Sheet, SheetRow};
use crate::{CsvWriter, values};

const LAYOUT: &str =
    "Write a header source,GENE,… and a row for each source gene, or one number beside each gene";

/// `array` over `genes`, as CSV that reads back to the same numbers.
pub fn array_to_csv(array: &Array, genes: &[String]) -> String {
    let mut csv = match array {
        Array::Vector(_) => CsvWriter::new(["gene", "value"]),
        Array::Matrix(_) => {
            CsvWriter::new(["source"].into_iter().chain(genes.iter().map(String::as_str)))
        }
    };
    for (gene, row) in genes.iter().zip(array.values().chunks(array.values().len() / genes.len())) {
        csv.row([gene], row.iter().map(f32::to_string));
    }
    csv.finish()
}

/// Each gene's position among the `labels` of an axis, whose entries are each called a `noun`.
fn positions(labels: &[String], noun: &str, genes: &[String], notes: &Notes) -> Result<Vec<usize>> {
    let (mut found, mut others) = (vec![None; genes.len()], Vec::new());
    let distinct = Vec::from_iter(std::collections::BTreeSet::from_iter(labels.iter().cloned()));
    let matches = GeneIndex::new(genes).match_all(&distinct, notes);
    for (position, label) in labels.iter().enumerate() {
        match distinct.binary_search(label).ok().and_then(|it| matches[it]) {
            None => others.push(label),
            Some(gene) if found[gene].replace(position).is_none() => {}
            Some(gene) => {
                return refuse(format!("`{}` has a second {noun}", genes[gene]), "Keep one");
            }
        }
    }
    let missing = genes.iter().zip(&found).filter(|it| it.1.is_none()).map(|it| it.0);
    if found.contains(&None) {
        let remedy = if found.iter().all(Option::is_none) {
            LAYOUT
        } else {
            "Give every gene its numbers, with 0 where there are none"
        };
        return refuse(format!("these genes have no {noun}: {}", examples(missing)), remedy);
    }
    notes.list(&format!("these {noun}s are of no gene, and were left out"), others);
    Ok(found.into_iter().flatten().collect())
}

pub(crate) fn of_network(network: &Network, genes: &[String], notes: &Notes) -> Result<Array> {
    let mut places = vec![None; network.genes().len()];
    for (gene, position) in positions(network.genes(), "row", genes, notes)?.into_iter().enumerate()
    {
        places[position] = Some(gene);
    }
    let mut weights = vec![0.0; genes.len().pow(2)];
    for edge in network.edges() {
        let Some((source, target)) = places[edge.source].zip(places[edge.target]) else { continue };
        weights[source * genes.len() + target] = edge.weight.to_f64() as f32;
    }
    match weights.iter().all(|it| it.is_finite()) {
        true => Ok(Array::Matrix(weights)),
        false => refuse("a weight is too large for 32 bits", "Scale the network's numbers down"),
    }
}

pub(crate) fn read(sheet: &Sheet, genes: &[String], notes: &Notes) -> Result<Array> {
    let (ref header, body) = header_and_body(sheet, LAYOUT, notes)?;
    let has_commas = values::has_decimal_commas(body.iter().flat_map(SheetRow::cells));
    let number = |row: &SheetRow, column: usize| {
        let cell = row.cell(column);
        let value = values::level(cell, has_commas).ok().or(values::value(cell).map(f64::from));
        let cause = || format!("`{cell}` is not plainly a number below 3e38 in size");
        let value = value.map(|it| it as f32).filter(|it| it.is_finite());
        value.map_or_else(
            || {
                row.refuse(
                    column,
                    cause(),
                    "Write one without a mark for thousands, with 0 for none",
                )
            },
            Ok,
        )
    };
    let labels = |rows: &[&SheetRow]| Vec::from_iter(rows.iter().map(|it| it.cell(0).to_string()));
    let headings = Vec::from_iter(header.cells().map(String::from));
    let index = GeneIndex::new(genes);
    let is_gene = |row: &SheetRow, column| index.find(row.cell(column)).is_some();

    if let [row] = body
        && genes.len() > 1
        && !is_gene(row, 0)
    {
        let columns = positions(&headings, "column", genes, notes)?;
        return columns
            .into_iter()
            .map(|it| number(row, it))
            .collect::<Result<_>>()
            .map(Array::Vector);
    }
    if header.width() == 2 && (genes.len() > 1 || !is_gene(header, 1)) {
        let is_entry = is_gene(header, 0) && values::number(header.cell(1)).is_some();
        let rows = Vec::from_iter([header].into_iter().filter(|_| is_entry).chain(body));
        let places = positions(&labels(&rows), "row", genes, notes)?;
        return places
            .into_iter()
            .map(|it| number(rows[it], 1))
            .collect::<Result<_>>()
            .map(Array::Vector);
    }
    let columns = positions(headings.get(1..).unwrap_or_default(), "column", genes, notes)
        .map_err(|it| it.on_line(header.line))?;
    let rows = positions(&labels(&Vec::from_iter(body)), "row", genes, notes)?;
    let by_source = rows_are_sources(header, 0, true, notes)?;
    let entry = |at: usize| {
        let (source, target) = (at / genes.len(), at % genes.len());
        let (row, column) = if by_source { (source, target) } else { (target, source) };
        number(&body[rows[row]], 1 + columns[column])
    };
    (0..genes.len().pow(2)).map(entry).collect::<Result<_>>().map(Array::Matrix)
}
