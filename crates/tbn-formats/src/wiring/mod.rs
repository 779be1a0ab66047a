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

use std::collections::HashSet;

use tbn_core::{Sign, Wiring, first_of};

use self::merge::Merger;
pub use self::named::NamedWiring;
pub(crate) use self::named::{EdgeList, NamedEdge};
use self::spellings::Complexes;
use crate::Error;
use crate::error::{Fault, Notes, Result, count, examples, excerpt};
use crate::frame::Shape;
use crate::genes::GeneIndex;
use crate::input::{Held, Input};
use crate::schema::KnownGenes;

/// The most genes that a note names.
const NAMED_GENES: usize = 20;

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
    pub(crate) fn new(input: &Input, list: EdgeList) -> Self {
        let mut seen = HashSet::new();
        let ends = list.edges.iter().flat_map(|edge| [&edge.source, &edge.target]);
        let names: Vec<String> = ends.filter(|name| seen.insert(*name)).cloned().collect();
        Self { input: input.clone(), told_apart: list.told_apart(&names), list, names }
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
        let column = match (&self.input.held, edge.line) {
            (Held::Frame(frame), Some(line)) => frame.column_of(line, name),
            _ => None,
        };
        self.input.error(fault.on_line(edge.line).in_column(column), Shape::Edges)
    }

    /// What messages call it.
    pub(crate) fn name(&self) -> impl std::fmt::Display {
        self.input.name().display()
    }

    /// The genes that it names, in the order of their first edges.
    pub fn genes(&self) -> &[String] {
        &self.names
    }

    /// What any `edges` say of their genes.
    pub(crate) fn known(edges: Option<&Self>) -> KnownGenes {
        let all = edges.into_iter().flat_map(|edges| &edges.list.edges);
        let ends = all.map(|edge| [edge.source.as_str(), edge.target.as_str()]);
        KnownGenes::new(edges.into_iter().flat_map(Self::genes), ends)
    }

    /// The wiring over `genes`, which are matched as a [`GeneIndex`] does.
    pub(crate) fn over(
        &self,
        genes: &[String],
        outside: Outside,
        notes: &Notes,
    ) -> Result<Wiring, Error> {
        // Where every edge counts, so does one that cannot be read.
        match self.list.first_fault.clone().filter(|_| outside == Outside::Refuse) {
            Some(fault) => Err(self.input.error(fault, Shape::Edges)),
            None => notes.about(self.input.name(), || self.matched(genes, outside, notes)),
        }
    }

    fn matched(&self, genes: &[String], outside: Outside, notes: &Notes) -> Result<Wiring, Error> {
        let index = GeneIndex::new(genes);
        let positions = self.positions(&index, notes);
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
        let (wiring, matched) =
            (merger.finish(notes), HashSet::<&usize>::from_iter(positions.values()));
        let lacking = Vec::from_iter(
            (0..genes.len()).filter(|at| !matched.contains(at)).map(|at| excerpt(&genes[at])),
        );
        let (own, theirs) = (examples(others.clone()), examples(&lacking));
        let both_sides = format!("it has names such as {own}, and the table such as {theirs}");
        let (kept, shared, all) = (wiring.edges().len(), positions.len(), genes.len());
        if kept == 0 && !self.list.edges.is_empty() {
            let cause = match shared {
                0 => format!("none of its genes is among the table's; {both_sides}"),
                _ => format!("none of its edges joins two of the table's genes; {both_sides}"),
            };
            let remedy = "Use the same kind of name, of the same species, in both, or pass the option `gene_set = wiring`";
            return Err(Error::new(self.input.name(), None, cause, remedy));
        } else if left_out > 0 {
            notes.push(format!("{left_out} edges to other genes were left out, and {kept} kept"));
            notes.extend(index.look_alikes(others));
        }
        notes.extend(complexes.notes());
        if 4 * shared < all.min(self.names.len()) {
            notes.push(format!("only {shared} of the table's {all} genes are in it; {both_sides}"));
        }
        if left_out > 0 && !lacking.is_empty() {
            let (genes, names) = (count(lacking.len(), "gene"), first_of(lacking, NAMED_GENES));
            notes.push(format!("it lacks {genes} of the table, and so gives no edge to {names}; if it has one under an alias, spell the two alike"));
        }
        Ok(wiring)
    }
}
