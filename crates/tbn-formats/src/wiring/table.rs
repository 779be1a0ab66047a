//! Edge lists in the layouts of the databases.

use std::collections::HashMap;

use tbn_core::Sign;

use super::{NamedEdge, signs};
use crate::error::{Fault, excerpt};
use crate::sheet::{Sheet, SheetRow, keyword, note_titles};
use crate::table::words;

pub(crate) const SOURCE_WORDS: [&str; 7] =
    ["source", "from", "regulator", "source gene", "source node", "src", "tf"];
pub(crate) const TARGET_WORDS: [&str; 6] =
    ["target", "to", "regulated", "target gene", "target node", "dst"];
pub(super) const SIGN_WORDS: [&str; 9] = [
    "sign",
    "effect",
    "interaction",
    "interaction type",
    "type",
    "regulation",
    "relation",
    "mode",
    "mode of regulation",
];
/// Numbers whose sign is the edge's: DoRothEA's mode of regulation, and decoupler's weight.
const NUMBER_WORDS: [&str; 2] = ["mor", "weight"];
/// Columns that say how sure an edge is, and nothing of its sign.
const SCORE_WORDS: [&str; 6] =
    ["edgeweight", "importance", "score", "confidence", "pmid", "required"];

/// The headings of source and target in OmniPath, SIGNOR, BEELINE and STRING's three exports,
/// and whether the edges have a direction.
const DATABASES: [(&str, &str, bool); 6] = [
    ("source genesymbol", "target genesymbol", true),
    ("entitya", "entityb", true),
    ("gene1", "gene2", true),
    ("preferredname a", "preferredname b", false),
    ("protein1", "protein2", false),
    ("node1", "node2", false),
];

#[derive(Clone, Copy, PartialEq)]
enum Signs {
    Missing,
    Words(usize),
    Numbers(usize),
    /// RACIPE's 1 for activation and 2 for inhibition, and sRACIPE's 3 to 6.
    Codes(usize),
    /// OmniPath's flags for stimulation and inhibition.
    Flags(usize, usize),
}

struct Columns {
    source: usize,
    target: usize,
    signs: Signs,
    is_directed: bool,
    directed: Option<usize>,
    required: Option<usize>,
}

impl Columns {
    /// The columns that `header` names, if it names a source and a target.
    fn named(header: &SheetRow) -> Option<Self> {
        let titles: Vec<String> = header.cells().map(keyword).collect();
        let column = |words: &[&str]| {
            words.iter().find_map(|word| titles.iter().position(|title| title == word))
        };
        let known = |&(source, target, is_directed): &(&str, &str, bool)| {
            Some((column(&[source])?, column(&[target])?, is_directed))
        };
        let plain = || Some((column(&SOURCE_WORDS)?, column(&TARGET_WORDS)?, true));
        let (source, target, is_directed) =
            known(&DATABASES[0]).or_else(plain).or_else(|| DATABASES.iter().find_map(known))?;
        let flags = column(&["is stimulation"])
            .zip(column(&["is inhibition"]))
            .map(|(up, down)| Signs::Flags(up, down));
        let signs = (column(&["sign"]).map(Signs::Words).or(flags))
            .or(column(&["mor"]).map(Signs::Numbers))
            .or(column(&SIGN_WORDS).map(Signs::Words))
            .or(column(&NUMBER_WORDS).map(Signs::Numbers))
            .unwrap_or(Signs::Missing);
        let is_directed = is_directed || signs != Signs::Missing;
        Some(Self {
            source,
            target,
            signs,
            is_directed,
            directed: column(&["is directed"]),
            required: column(&["required"]),
        })
    }

    /// The columns of a file without a header.
    fn unnamed(sheet: &Sheet, is_topo: bool) -> Result<Self, Fault> {
        let has_signs =
            |at: usize| sheet.rows.iter().all(|row| signs::relation(row.cell(at)).is_some());
        let (target, signs) = match (sheet.usual_width(), has_signs(1) && !has_signs(2)) {
            (2, _) => (1, Signs::Missing),
            (_, true) if !is_topo => (2, Signs::Words(1)),
            _ => (1, Signs::Words(2)),
        };
        // TRRUST has no header, and a fourth column of PubMed numbers.
        let is_trrust = |row: &SheetRow| {
            ["Activation", "Repression", "Unknown"].contains(&row.cell(2))
                && row
                    .cells()
                    .skip(3)
                    .all(|cell| cell.chars().all(|c| c.is_ascii_digit() || ";, ".contains(c)))
        };
        let width = 2 + usize::from(signs != Signs::Missing);
        if let Some(long) =
            sheet.rows.iter().find(|row| row.width() > width && !(width == 3 && is_trrust(row)))
        {
            let cause =
                "the columns have no header, and this row has more cells than an edge needs";
            return Err(Fault::at(
                long.line,
                cause,
                "Start the file with the line source,target,sign",
            ));
        }
        Ok(Self { source: 0, target, signs, is_directed: true, directed: None, required: None })
    }

    /// The column that keeps `row` from being an edge: an end that is empty, or else the sign's.
    fn at_fault(&self, row: &SheetRow) -> Option<usize> {
        let signs = match self.signs {
            Signs::Words(at) | Signs::Numbers(at) | Signs::Codes(at) => Some(at),
            Signs::Missing | Signs::Flags(..) => None,
        };
        [self.source, self.target].into_iter().find(|&at| row.cell(at).is_empty()).or(signs)
    }

    /// Settles what the column of signs holds, by its values.
    fn refine(&mut self, body: &[SheetRow], is_topo: bool, notes: &mut Vec<String>) {
        match self.signs {
            Signs::Words(at) => {
                let is_code = |row: &SheetRow| {
                    words::number(row.cell(at))
                        .is_some_and(|n| n == 1.0 || n == 2.0 || is_topo && n > 0.0)
                };
                if body.iter().all(is_code)
                    && body.iter().any(|row| words::number(row.cell(at)) != Some(1.0))
                {
                    notes.push(
                        "the signs were read as in RACIPE: 1 activates and 2 inhibits".into(),
                    );
                    self.signs = Signs::Codes(at);
                }
            }
            Signs::Numbers(at) => {
                let numbers = || body.iter().filter_map(|row| words::number(row.cell(at)));
                if numbers().all(|number| number >= 0.0) && numbers().any(|number| number != 1.0) {
                    notes.push("no weight is negative, so the weights were taken for scores and not for signs".into());
                    self.signs = Signs::Missing;
                }
            }
            _ => {}
        }
        match (self.is_directed, self.signs) {
            (false, _) => notes.push("the edges are undirected, as in STRING, so each was read both ways and with either sign".into()),
            (true, Signs::Missing) => notes.push("there is no column of signs, so every edge may have either sign".into()),
            _ => {}
        }
    }
}

fn flag(row: &SheetRow, column: usize, what: &str) -> Result<bool, Fault> {
    let cell = row.cell(column);
    words::value(cell).or(words::is_unknown(cell).then_some(false)).ok_or_else(|| {
        Fault::at(row.line, format!("`{what}` is `{}`", excerpt(cell)), "Write yes or no")
            .in_column(column)
    })
}

fn find_header(sheet: &Sheet) -> Option<(usize, Columns)> {
    sheet.rows.iter().take(20).enumerate().find_map(|(at, row)| Some((at, Columns::named(row)?)))
}

pub(crate) fn has_header(sheet: &Sheet) -> bool {
    find_header(sheet).is_some()
}

pub(crate) fn read(
    sheet: &Sheet,
    is_topo: bool,
    notes: &mut Vec<String>,
) -> Result<Vec<NamedEdge>, Fault> {
    // STRING's web export writes its header as a comment.
    let first_line = sheet.rows.first().map_or(0, |row| row.line);
    let comment = || Columns::named(sheet.comments.iter().rfind(|row| row.line < first_line)?);
    let (body, mut columns) = match (find_header(sheet), comment()) {
        (Some((at, mut columns)), _) => {
            note_titles(&sheet.rows[..at], notes);
            let (header, body) = (&sheet.rows[at], &sheet.rows[at + 1..]);
            let others = header.cells().filter(|title| {
                !title.is_empty() && !SCORE_WORDS.contains(&keyword(title).as_str())
            });
            if columns.signs == Signs::Missing && columns.is_directed && others.count() > 2 {
                return Err(Fault::at(
                    header.line,
                    "no column is headed `sign`",
                    "Head the column of signs `sign`, or keep only source and target",
                ));
            }
            // R writes no heading over its row names.
            if !body.is_empty()
                && body.iter().all(|row| {
                    row.written == header.written + 1 && row.cell(0).parse::<u64>().is_ok()
                })
            {
                columns = Columns::named(&SheetRow::new(
                    header.line,
                    [""].into_iter().chain(header.cells()),
                ))
                .unwrap_or(columns);
            }
            (body, columns)
        }
        (None, Some(columns)) => (&sheet.rows[..], columns),
        (None, None) => {
            notes.push(
                "there is no header, so each line's first gene was read as the source".into(),
            );
            (&sheet.rows[..], Columns::unnamed(sheet, is_topo)?)
        }
    };
    columns.refine(body, is_topo, notes);

    let (mut edges, mut phrases, mut both_ways) = (Vec::new(), HashMap::new(), 0);
    for row in body {
        let sign_of = |up: bool, down: bool| {
            if up == down {
                Sign::Either
            } else if up {
                Sign::Activates
            } else {
                Sign::Inhibits
            }
        };
        let (cell, relation) = match columns.signs {
            Signs::Missing => ("", Some((Sign::Either, false))),
            Signs::Words(at) => (
                row.cell(at),
                *phrases.entry(row.cell(at)).or_insert_with(|| signs::relation(row.cell(at))),
            ),
            Signs::Numbers(at) => {
                let signed = words::number(row.cell(at))
                    .map(|number| (sign_of(number > 0.0, number < 0.0), false));
                (row.cell(at), signed.or_else(|| signs::relation(row.cell(at))))
            }
            Signs::Codes(at) => {
                let code =
                    (1..=6).find(|&code| words::number(row.cell(at)) == Some(f64::from(code)));
                (row.cell(at), code.map(|code| (sign_of(code % 2 == 1, code % 2 == 0), false)))
            }
            Signs::Flags(up, down) => (
                "",
                Some((
                    sign_of(flag(row, up, "is_stimulation")?, flag(row, down, "is_inhibition")?),
                    false,
                )),
            ),
        };
        let mut edge = NamedEdge::new(
            row.line,
            [row.cell(columns.source), row.cell(columns.target)],
            cell,
            relation,
        )
        .map_err(|fault| Fault { column: columns.at_fault(row), ..fault })?;
        edge.is_required = columns.required.map_or(Ok(false), |at| flag(row, at, "required"))?;
        if !columns.directed.map_or(Ok(columns.is_directed), |at| flag(row, at, "is_directed"))? {
            both_ways += usize::from(columns.is_directed);
            edge.sign = Sign::Either;
            edges.push(NamedEdge {
                source: edge.target.clone(),
                target: edge.source.clone(),
                ..edge.clone()
            });
        }
        edges.push(edge);
    }
    if both_ways > 0 {
        notes
            .push(format!("{both_ways} undirected edges were read both ways and with either sign"));
    }
    Ok(edges)
}
