//! Signed edges between named genes.

pub(crate) mod columns;
mod flags;
mod merge;
mod named;
pub(crate) mod roles;
pub(crate) mod sif;
mod sign_column;
mod signs;
mod spellings;
pub(crate) mod table;
mod tally;
mod told;

use std::collections::{HashMap, HashSet};

use tbn_core::internal::{count, first_of};
use tbn_core::{Sign, Wiring};

use self::merge::Merger;
pub use self::named::NamedWiring;
pub(crate) use self::named::{EdgeList, NamedEdge};
use self::spellings::Complexes;
use crate::Error;
use crate::error::{Fault, examples, excerpt};
use crate::genes::GeneIndex;
use crate::input::InputRef;

/// The most genes that a note names.
const NAMED_GENES: usize = 20;

impl EdgeList {
    /// The graph of a logical model.
    pub fn declared(edges: Vec<NamedEdge>) -> Self {
        Self { edges, first_fault: None, is_declared: true }
    }
}

fn no_edges() -> Fault {
    Fault::new("the wiring has no edges", "Add one line source,target,sign for each edge")
}

/// What becomes of an edge to a gene that the network lacks.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Outside {
    Refuse,
    LeaveOut,
}

impl NamedWiring {
    pub(crate) fn new(origin: InputRef, list: EdgeList) -> Self {
        let mut seen = HashSet::new();
        let ends = list.edges.iter().flat_map(|edge| [&edge.source, &edge.target]);
        let names: Vec<String> = ends.filter(|name| seen.insert(*name)).cloned().collect();
        let frame = if let InputRef::Frame(frame) = origin { Some(frame.clone()) } else { None };
        Self { path: origin.path().into(), frame, told_apart: list.told_apart(&names), list, names }
    }

    /// Adds the edge by which `drug` inhibits `target`, if that is one of its genes and the drug is
    /// not.
    pub(crate) fn add_inhibitor(&mut self, drug: &str, target: &str) {
        let index = GeneIndex::new(&self.names);
        let (Err(_), Ok(target)) = (index.position(drug), index.position(target)) else { return };
        let (source, target, sign) =
            (drug.into(), self.names[target].clone(), Some(Sign::Inhibits));
        self.list.edges.push(NamedEdge { line: None, source, target, sign, is_required: false });
        self.names.push(drug.into());
    }

    /// `fault`, as one of the cell of `edge` that says `name`.
    fn blame(&self, edge: &NamedEdge, name: &str, fault: Fault) -> Error {
        let column =
            self.frame.as_ref().zip(edge.line).and_then(|(it, line)| it.column_of(line, name));
        self.error(Fault { line: edge.line, column, ..fault })
    }

    fn error(&self, fault: Fault) -> Error {
        match &self.frame {
            Some(frame) => frame.error(fault, false),
            None => fault.in_file(&self.path),
        }
    }

    /// The genes that it names, in the order of their first edges.
    pub fn genes(&self) -> &[String] {
        &self.names
    }

    /// The source and the target of each edge.
    pub(crate) fn ends(&self) -> impl Iterator<Item = [&str; 2]> {
        self.list.edges.iter().map(|edge| [edge.source.as_str(), edge.target.as_str()])
    }

    /// The wiring over `genes`. A gene may also go by the identifier that an export gives it, or
    /// by its name in another letter case where that is unambiguous.
    ///
    /// # Errors
    /// If it names a gene that is not among `genes`.
    pub fn resolve(&self, genes: &[String]) -> Result<Wiring, Error> {
        self.over(genes, Outside::Refuse, &mut Vec::new())
    }

    pub(crate) fn over(
        &self,
        genes: &[String],
        outside: Outside,
        notes: &mut Vec<String>,
    ) -> Result<Wiring, Error> {
        // Where every edge counts, so does one that cannot be read.
        if let Some(fault) = self.list.first_fault.as_ref().filter(|_| outside == Outside::Refuse) {
            return Err(self.error(fault.clone()));
        }
        let (index, mut own) = (GeneIndex::new(genes), Vec::new());
        let positions = self.positions(&index, &mut own);
        let others = self.names.iter().filter(|name| !positions.contains_key(name.as_str()));
        let mut complexes = Complexes::among(others.clone(), &index);
        let (mut merger, mut left_out) = (Merger::default(), 0);
        for edge in &self.list.edges {
            let ends = [edge.source.as_str(), edge.target.as_str()];
            match ends.map(|name| positions.get(name).ok_or(name)) {
                [Ok(&source), Ok(&target)] => merger.add(source, target, edge),
                [Err(name), _] | [_, Err(name)]
                    if outside == Outside::Refuse && !positions.is_empty() =>
                {
                    let remedy =
                        "Correct the name, or say which genes to use with the option `gene_set`";
                    return Err(self.blame(edge, name, index.unknown(name, remedy)));
                }
                [Err(name), Ok(&target)] if let Some(members) = complexes.split(name) => {
                    members.into_iter().for_each(|source| merger.add(source, target, edge));
                }
                _ => {
                    complexes.leave_out(ends, &positions);
                    left_out += 1;
                }
            }
        }
        let wiring = merger.finish(&mut own);
        let both_sides = self.both_sides(genes, &positions);
        if wiring.edges().len() == 0 && !self.list.edges.is_empty() {
            let cause = match positions.len() {
                0 => format!("none of its genes is among the table's; {both_sides}"),
                _ => format!("none of its edges joins two of the table's genes; {both_sides}"),
            };
            let remedy = "Use the same kind of name, of the same species, in both, or pass the option `gene_set = wiring`";
            return Err(Error::new(&self.path, None, cause, remedy));
        }
        if left_out > 0 {
            own.push(format!(
                "{left_out} edges to other genes were left out, and {} kept",
                wiring.edges().len()
            ));
            own.extend(index.look_alikes(others));
        }
        own.extend(complexes.notes());
        if 4 * positions.len() < genes.len().min(self.names.len()) {
            own.push(format!(
                "only {} of the table's {} genes are in it; {both_sides}",
                positions.len(),
                genes.len()
            ));
        }
        own.extend(self.note_on_lacking(genes).filter(|_| left_out > 0));
        notes.extend(own.into_iter().map(|note| format!("{}: {note}", self.path.display())));
        Ok(wiring)
    }

    /// Names those of `genes` that it lacks, since it may have their edges under an alias.
    fn note_on_lacking(&self, genes: &[String]) -> Option<String> {
        let lacking = genes.iter().zip(self.has_genes(genes)).filter(|(_, is_there)| !is_there);
        let lacking: Vec<String> = lacking.map(|(gene, _)| excerpt(gene)).collect();
        (!lacking.is_empty()).then(|| format!(
            "it lacks {} of the table, and so gives no edge to {}; if it has one under an alias, spell the two alike",
            count(lacking.len() as u64, "gene"),
            first_of(lacking, NAMED_GENES)
        ))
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
        let genes = genes.map_or_else(|| self.distinct_genes(&[]), <[String]>::to_vec);
        let wiring = self.over(&genes, Outside::LeaveOut, notes)?;
        Ok(crate::wiring_to_csv(&wiring, &genes))
    }
}
