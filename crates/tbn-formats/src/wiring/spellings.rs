//! Which gene each name of an edge list stands for.

use std::collections::{HashMap, HashSet};

use super::named::{EdgeList, NamedWiring};
use crate::error::{Notes, count};
use crate::genes::GeneIndex;

/// What joins the members of a complex: `FOS_JUN` in OmniPath, `FOS::JUN` in JASPAR, `SMAD3/SMAD4`
/// in SIGNOR, and `flhC, flhD` in RegulonDB.
const JOINERS: [char; 5] = ['_', ':', '/', ',', ';'];

impl EdgeList {
    /// In lower case, those of its `names` whose spellings are different genes, as the transcript
    /// `en` and the protein `EN` are: each has regulators, and an edge joins them.
    pub(super) fn told_apart(&self, names: &[String]) -> HashSet<String> {
        if self.is_declared {
            let mut seen = HashSet::new();
            let folded = names.iter().map(|name| name.to_lowercase());
            return folded.filter(|name| !seen.insert(name.clone())).collect();
        }
        let edges = &self.edges;
        let regulated: HashSet<&str> = edges.iter().map(|edge| edge.target.as_str()).collect();
        let joining = edges.iter().filter(|edge| {
            edge.source != edge.target
                && edge.source.len() == edge.target.len()
                && edge.source.to_lowercase() == edge.target.to_lowercase()
                && regulated.contains(edge.source.as_str())
        });
        joining.map(|edge| edge.source.to_lowercase()).collect()
    }
}

impl NamedWiring {
    /// Its genes, each in one spelling: those among `others` as they are there.
    pub(crate) fn distinct_genes(&self, others: &[String]) -> Vec<String> {
        let (apart, others) = (&self.told_apart, others.iter().collect::<HashSet<_>>());
        let exact = self.names.iter().filter(|name| others.contains(name));
        let mut taken: HashSet<String> = exact.map(|name| name.to_lowercase()).collect();
        let is_gene = |name: &&String| {
            let folded = name.to_lowercase();
            others.contains(name) || apart.contains(&folded) || taken.insert(folded)
        };
        self.names.iter().filter(is_gene).cloned().collect()
    }

    /// For each of `genes`, whether it is named here.
    pub fn has_genes(&self, genes: &[String]) -> Vec<bool> {
        let found = self.positions(&GeneIndex::new(genes), &Notes::default());
        let found: HashSet<&String> = found.into_values().map(|at| &genes[at]).collect();
        genes.iter().map(|gene| found.contains(gene)).collect()
    }

    /// The position in `index` of each of its names that stands for a gene there.
    pub(crate) fn positions(&self, index: &GeneIndex, notes: &Notes) -> HashMap<&str, usize> {
        let apart = &self.told_apart;
        let found = index.match_folding(&self.names, |folded| !apart.contains(folded), notes);
        self.names.iter().zip(found).filter_map(|(name, at)| Some((name.as_str(), at?))).collect()
    }
}

/// The names that are no gene, but join several of which one at least is.
#[derive(Default)]
pub(super) struct Complexes<'a> {
    /// Each member's gene, if it is one.
    members: HashMap<&'a str, Vec<Option<usize>>>,
    split: Vec<&'a str>,
    left_out: Vec<&'a str>,
}

impl<'a> Complexes<'a> {
    pub fn among(others: impl Iterator<Item = &'a String>, index: &GeneIndex) -> Self {
        let members = |name: &'a String| {
            let parts = name.split(JOINERS).map(str::trim).filter(|part| !part.is_empty());
            let genes: Vec<Option<usize>> = parts.map(|part| index.find(part)).collect();
            (genes.len() > 1 && genes.iter().any(Option::is_some)).then_some((name.as_str(), genes))
        };
        Self {
            members: others.filter(|name| name.contains(JOINERS)).filter_map(members).collect(),
            ..Self::default()
        }
    }

    /// The members of `source`, if all are genes. What acts on a complex need not act on each
    /// member, so a target is never split.
    pub fn split(&mut self, source: &'a str) -> Option<Vec<usize>> {
        let genes = self.members.get(source)?.iter().copied().collect::<Option<_>>()?;
        self.split.push(source);
        Some(genes)
    }

    /// Counts an edge that is left out, if a complex is the reason.
    pub fn leave_out(&mut self, ends: [&'a str; 2], positions: &HashMap<&str, usize>) {
        let complex = ends.into_iter().find(|end| self.members.contains_key(end));
        let is_near = |end: &&str| positions.contains_key(end) || self.members.contains_key(end);
        self.left_out.extend(complex.filter(|_| ends.iter().all(is_near)));
    }

    pub fn notes(&self) -> impl Iterator<Item = String> {
        let note = |edges: &[&str], fate: &str| {
            let (edges, first) = (count(edges.len(), "edge"), edges.first()?);
            Some(format!("{edges} of complexes such as `{first}` {fate}"))
        };
        let left_out = "could not be used, since they point at the complex or a member is no gene of the table; write an edge for each member that you mean";
        note(&self.split, "became an edge from each member")
            .into_iter()
            .chain(note(&self.left_out, left_out))
    }
}
