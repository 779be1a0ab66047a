//! Signed edges between named genes.

pub(crate) mod sif;
mod signs;
pub(crate) mod table;

use std::collections::{HashMap, HashSet};
use std::path::PathBuf;
use std::sync::Arc;

use tbn_core::{Gene, Sign, Wiring};

use crate::error::{Fault, examples, excerpt};
use crate::genes::GeneIndex;
use crate::input::Origin;
use crate::{Error, Frame, limits};

#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct NamedEdge {
    pub line: Option<usize>,
    pub source: String,
    pub target: String,
    pub sign: Sign,
    pub is_required: bool,
}

impl NamedEdge {
    /// The edge between two `genes`, whose `cell` was understood as `relation`, if at all.
    fn new(
        line: usize,
        genes: [&str; 2],
        cell: &str,
        relation: Option<signs::Relation>,
    ) -> Result<Self, Fault> {
        let [first, second] = genes;
        if first.is_empty() || second.is_empty() {
            return Err(Fault::at(
                line,
                "the edge lacks its source or its target",
                "Write each edge as source,target,sign",
            ));
        }
        let Some((sign, is_passive)) = relation else {
            let edge = format!("the edge from `{}` to `{}`", excerpt(first), excerpt(second));
            let cause = match cell {
                "" => format!("{edge} has no sign"),
                _ => format!("{edge} has the sign `{}`", excerpt(cell)),
            };
            return Err(Fault::at(
                line,
                cause,
                "Write + for activation, - for inhibition, or ? for either",
            ));
        };
        let (source, target) = if is_passive { (second, first) } else { (first, second) };
        Ok(Self {
            line: Some(line),
            source: source.into(),
            target: target.into(),
            sign,
            is_required: false,
        })
    }
}

/// Refuses a list without edges, or with too many.
pub(crate) fn checked(edges: Vec<NamedEdge>) -> Result<Vec<NamedEdge>, Fault> {
    if edges.is_empty() {
        return Err(Fault::new(
            "the wiring has no edges",
            "Add one line source,target,sign for each edge",
        ));
    }
    Fault::check_limit(edges.len(), 2 * limits::ROWS, "edges").map(|()| edges)
}

/// A wiring as its file has it, before its names are matched with a list of genes.
#[derive(Debug, Clone)]
pub struct NamedWiring {
    pub(crate) path: PathBuf,
    /// What it was read from, if that was no file.
    frame: Option<Arc<Frame>>,
    edges: Vec<NamedEdge>,
    /// Every name, in the order of its first edge.
    names: Vec<String>,
}

/// What becomes of an edge to a gene that the network lacks.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Outside {
    Refuse,
    LeaveOut,
}

impl NamedWiring {
    pub(crate) fn new(origin: Origin, edges: Vec<NamedEdge>) -> Self {
        let mut seen = HashSet::new();
        let ends = edges.iter().flat_map(|edge| [&edge.source, &edge.target]);
        let names = ends.filter(|name| seen.insert(*name)).cloned().collect();
        let frame = if let Origin::Frame(frame) = origin { Some(frame.clone()) } else { None };
        Self { path: origin.path().into(), frame, edges, names }
    }

    /// `fault`, as one of the cell of `edge` that says `name`.
    fn blame(&self, edge: &NamedEdge, name: &str, fault: Fault) -> Error {
        let fault = Fault { line: edge.line, ..fault };
        let Some(frame) = &self.frame else { return fault.in_file(&self.path) };
        let column = edge.line.and_then(|line| frame.column_of(line, name));
        frame.error(Fault { column, ..fault }, false)
    }

    /// The genes that it names, in the order of their first edges.
    pub fn genes(&self) -> &[String] {
        &self.names
    }

    /// The wiring over `genes`. A gene may also go by the identifier that an export gives it, or
    /// by its name in another letter case where that is unambiguous.
    pub fn resolve(&self, genes: &[String]) -> Result<Wiring, Error> {
        self.over(genes, Outside::Refuse, &mut Vec::new())
    }

    pub(crate) fn over(
        &self,
        genes: &[String],
        outside: Outside,
        notes: &mut Vec<String>,
    ) -> Result<Wiring, Error> {
        let (index, mut own) = (GeneIndex::new(genes), Vec::new());
        let found = index.match_all(&self.names, &mut own);
        let positions: HashMap<&str, usize> = self
            .names
            .iter()
            .zip(found)
            .filter_map(|(name, at)| Some((name.as_str(), at?)))
            .collect();
        let (mut wiring, mut left_out) = (Wiring::default(), 0);
        for edge in &self.edges {
            match [&edge.source, &edge.target].map(|name| positions.get(name.as_str()).ok_or(name))
            {
                [Ok(&source), Ok(&target)] if edge.is_required => {
                    wiring.require(Gene::new(source), Gene::new(target), edge.sign)
                }
                [Ok(&source), Ok(&target)] => wiring.add(source, target, edge.sign),
                [Err(name), _] | [_, Err(name)]
                    if outside == Outside::Refuse && !positions.is_empty() =>
                {
                    let fault = index.unknown(
                        name,
                        "Correct the name, or say which genes to use with `--gene-set`",
                    );
                    return Err(self.blame(edge, name, fault));
                }
                _ => left_out += 1,
            }
        }
        let both_sides = self.both_sides(genes, &positions);
        if wiring.edges().len() == 0 && !self.edges.is_empty() {
            let cause = match positions.len() {
                0 => format!("none of its genes is among the table's; {both_sides}"),
                _ => format!("none of its edges joins two of the table's genes; {both_sides}"),
            };
            let remedy = "Use the same kind of name, of the same species, in both, or pass `--gene-set wiring`";
            return Err(Error::new(&self.path, None, cause, remedy));
        }
        if left_out > 0 {
            own.push(format!(
                "{left_out} edges to other genes were left out, and {} kept",
                wiring.edges().len()
            ));
            let others = self.names.iter().filter(|name| !positions.contains_key(name.as_str()));
            own.extend(index.look_alikes(others));
        }
        if 4 * positions.len() < genes.len().min(self.names.len()) {
            own.push(format!(
                "only {} of the table's {} genes are in it; {both_sides}",
                positions.len(),
                genes.len()
            ));
        }
        notes.extend(own.into_iter().map(|note| format!("{}: {note}", self.path.display())));
        Ok(wiring)
    }

    /// A few of the names that have no match, from each side.
    fn both_sides(&self, genes: &[String], positions: &HashMap<&str, usize>) -> String {
        let matched: HashSet<usize> = positions.values().copied().collect();
        let own = self.names.iter().filter(|name| !positions.contains_key(name.as_str()));
        let others =
            genes.iter().enumerate().filter(|(at, _)| !matched.contains(at)).map(|gene| gene.1);
        format!(
            "it has names such as {}, and the table such as {}",
            examples(own),
            examples(others)
        )
    }

    /// The edges as `source,target,sign`, each once. With `genes`, only those
    /// between them, under their names.
    pub(crate) fn to_csv(
        &self,
        genes: Option<&[String]>,
        notes: &mut Vec<String>,
    ) -> Result<String, Error> {
        let genes = genes.unwrap_or(&self.names);
        let wiring = self.over(genes, Outside::LeaveOut, notes)?;
        Ok(crate::wiring_to_csv(&wiring, genes))
    }
}
