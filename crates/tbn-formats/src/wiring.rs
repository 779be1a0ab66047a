//! Signed edges between named genes, from a table or from SIF.

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use tbn_core::{Sign, Wiring};

use crate::error::{Fault, excerpt};
use crate::genes::GeneIndex;
use crate::sheet::{Row, Sheet, clean, keyword, note_titles};
use crate::{Error, limits};

pub(crate) const SOURCE_WORDS: [&str; 7] =
    ["source", "from", "regulator", "source gene", "source node", "src", "tf"];
pub(crate) const TARGET_WORDS: [&str; 6] =
    ["target", "to", "regulated", "target gene", "target node", "dst"];
const SIGN_WORDS: [&str; 8] =
    ["sign", "effect", "interaction", "interaction type", "type", "regulation", "relation", "mode"];

#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct NamedEdge {
    pub line: Option<usize>,
    pub source: String,
    pub target: String,
    pub sign: Sign,
}

/// A wiring as its file has it, before its names are matched with a list of genes.
#[derive(Debug, Clone)]
pub struct NamedWiring {
    path: PathBuf,
    edges: Vec<NamedEdge>,
}

impl NamedWiring {
    pub(crate) fn new(path: &Path, edges: Vec<NamedEdge>) -> Self {
        Self { path: path.to_path_buf(), edges }
    }

    pub(crate) fn gene_names(&self) -> HashSet<&str> {
        self.edges.iter().flat_map(|edge| [edge.source.as_str(), edge.target.as_str()]).collect()
    }

    /// The wiring over `genes`. A gene may also go by the identifier that an export gives it.
    pub fn resolve(&self, genes: &[String]) -> Result<Wiring, Error> {
        let (index, mut wiring) = (GeneIndex::new(genes), Wiring::default());
        for edge in &self.edges {
            let position = |name| {
                index
                    .position(name)
                    .map_err(|fault| Fault { line: edge.line, ..fault }.in_file(&self.path))
            };
            wiring.add(position(&edge.source)?, position(&edge.target)?, edge.sign);
        }
        Ok(wiring)
    }
}

fn sign(cell: &str) -> Option<Sign> {
    let word = cell.to_lowercase().replace(['−', '–'], "-");
    let starts = |stems: &[&str]| stems.iter().any(|stem| word.starts_with(stem));
    match word.as_str() {
        "+" | "1" | "+1" | "1.0" | "->" | "→" | "up" | "pos" => Some(Sign::Activates),
        "-" | "-1" | "-1.0" | "-|" | "⊣" | "down" | "neg" => Some(Sign::Inhibits),
        "?" | "+-" | "+/-" | "±" | "-?" | "unknown" | "dual" | "both" | "either" | "pp" | "pd" => {
            Some(Sign::Either)
        }
        _ if starts(&[
            "activat",
            "positive",
            "stimulat",
            "promot",
            "induc",
            "up-regulat",
            "upregulat",
        ]) =>
        {
            Some(Sign::Activates)
        }
        _ if starts(&[
            "inhibit",
            "negative",
            "repress",
            "suppress",
            "inactivat",
            "down-regulat",
            "downregulat",
        ]) =>
        {
            Some(Sign::Inhibits)
        }
        _ if starts(&["regulat", "interact"]) => Some(Sign::Either),
        _ => None,
    }
}

fn edge(line: usize, source: &str, target: &str, effect: &str) -> Result<NamedEdge, Fault> {
    if source.is_empty() || target.is_empty() {
        return Err(Fault::at(
            line,
            "the edge lacks its source or its target",
            "Write each edge as source,target,sign",
        ));
    }
    let Some(sign) = sign(effect) else {
        let edge = format!("the edge from `{}` to `{}`", excerpt(source), excerpt(target));
        let cause = match effect {
            "" => format!("{edge} has no sign"),
            _ => format!("{edge} has the sign `{}`", excerpt(effect)),
        };
        return Err(Fault::at(
            line,
            cause,
            "Write + for activation, - for inhibition, or ? for either",
        ));
    };
    Ok(NamedEdge { line: Some(line), source: source.into(), target: target.into(), sign })
}

fn at_least_one(edges: Vec<NamedEdge>) -> Result<Vec<NamedEdge>, Fault> {
    if edges.is_empty() {
        return Err(Fault::new(
            "the wiring has no edges",
            "Add one line source,target,sign for each edge",
        ));
    }
    Ok(edges)
}

pub(crate) fn read_table(sheet: &Sheet, notes: &mut Vec<String>) -> Result<Vec<NamedEdge>, Fault> {
    let column = |row: &Row, words: &[&str]| {
        words.iter().find_map(|word| row.cells().position(|cell| keyword(cell) == *word))
    };
    let header = sheet.rows.iter().take(20).enumerate().find_map(|(at, row)| {
        Some((
            at,
            column(row, &SOURCE_WORDS)?,
            column(row, &TARGET_WORDS)?,
            column(row, &SIGN_WORDS),
        ))
    });
    let (body, source, target, effect) = match header {
        Some((at, source, target, effect)) => {
            note_titles(&sheet.rows[..at], notes);
            if effect.is_none() && sheet.rows[at].filled() > 2 {
                return Err(Fault::at(
                    sheet.rows[at].line,
                    "no column is headed `sign`",
                    "Head the column of signs `sign`",
                ));
            }
            (&sheet.rows[at + 1..], source, target, effect)
        }
        None => {
            let has_signs = |at: usize| sheet.rows.iter().all(|row| sign(row.cell(at)).is_some());
            let (target, effect) = match (sheet.usual_width(), has_signs(1) && !has_signs(2)) {
                (2, _) => (1, None),
                (_, true) => (2, Some(1)),
                _ => (1, Some(2)),
            };
            if let Some(long) =
                sheet.rows.iter().find(|row| row.width() > 2 + usize::from(effect.is_some()))
            {
                let cause =
                    "the columns have no header, and this row has more cells than an edge needs";
                return Err(Fault::at(
                    long.line,
                    cause,
                    "Start the file with the line source,target,sign",
                ));
            }
            notes.push(
                "there is no header, so each line's first gene was read as the source".into(),
            );
            (&sheet.rows[..], 0, target, effect)
        }
    };
    if effect.is_none() {
        notes.push("there is no column of signs, so every edge may have either sign".into());
    }
    let read = |row: &Row| {
        edge(row.line, row.cell(source), row.cell(target), effect.map_or("?", |at| row.cell(at)))
    };
    at_least_one(body.iter().map(read).collect::<Result<_, _>>()?)
}

/// Cytoscape's simple interaction format: a source, a relation, and one or more targets.
pub(crate) fn read_sif(text: &str) -> Result<Vec<NamedEdge>, Fault> {
    // As in Cytoscape, names may contain spaces if the file has any tab.
    let has_tabs = text.contains('\t');
    let mut edges = Vec::new();
    for (line, content) in
        (1..).zip(text.lines()).filter(|(_, content)| !content.trim_start().starts_with('#'))
    {
        let cells = content.split(|c: char| if has_tabs { c == '\t' } else { c.is_whitespace() });
        let mut cells = cells.map(clean).filter(|cell| !cell.is_empty()).peekable();
        let (Some(source), relation) = (cells.next(), cells.next()) else { continue };
        let is_header = edges.is_empty() && SOURCE_WORDS.contains(&keyword(&source).as_str());
        match relation {
            Some(relation) if is_header && SIGN_WORDS.contains(&keyword(&relation).as_str()) => {}
            Some(relation) if cells.peek().is_some() => {
                for target in cells {
                    edges.push(edge(line, &source, &target, &relation)?);
                    Fault::check_limit(edges.len(), limits::ROWS, "edges")?;
                }
            }
            // A gene alone on its line has no edges, but a line in the wrong separator is no gene.
            None if !source.contains([',', ';'])
                && source.split(' ').all(|word| sign(word).is_none()) => {}
            _ => {
                let remedy = "Write a source, a relation and targets, separated all by tabs or all by spaces";
                return Err(Fault::at(
                    line,
                    format!("`{}` is no SIF edge", excerpt(content)),
                    remedy,
                ));
            }
        }
    }
    at_least_one(edges)
}
