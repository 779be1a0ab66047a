//! The edges of a file, before their names are matched with genes.

use std::collections::HashSet;

use tbn_core::Sign;

use super::signs;
use crate::Input;
use crate::error::{Fault, Result, refuse_at};

#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct NamedEdge {
    pub line: Option<usize>,
    pub source: String,
    pub target: String,
    /// None if its row does not say.
    pub sign: Option<Sign>,
    pub is_required: bool,
}

impl NamedEdge {
    /// The edge between two `genes`, whose `cell` was understood as `relation`, if at all.
    pub fn new(
        line: usize,
        genes: [&str; 2],
        cell: &str,
        relation: Option<signs::Relation>,
    ) -> Result<Self> {
        let [first, second] = genes;
        if first.is_empty() || second.is_empty() {
            let remedy = "Write each edge as source,target,sign";
            return refuse_at(line, "the edge lacks its source or its target", remedy);
        }
        let Some((sign, is_passive)) = relation else {
            let cause = format!("the edge from `{first}` to `{second}` has the sign `{cell}`");
            return refuse_at(
                line,
                cause,
                "Write + for activation, - for inhibition, or ? for either",
            );
        };
        let (source, target) = if is_passive { (second, first) } else { (first, second) };
        let (source, target) = (source.into(), target.into());
        Ok(Self { line: Some(line), source, target, sign, is_required: false })
    }
}

/// The edges of a file.
#[derive(Debug, Clone)]
pub(crate) struct EdgeList {
    pub edges: Vec<NamedEdge>,
    /// Why the first row that was left out as unreadable is so.
    pub first_fault: Option<Fault>,
    /// Whether the file declares its genes, so that names which differ in case are different ones.
    pub is_declared: bool,
}

/// A wiring as its file has it, before its names are matched with a list of genes.
#[derive(Debug, Clone)]
pub struct NamedWiring {
    pub(super) input: Input,
    pub(super) list: EdgeList,
    /// Every name, in the order of its first edge.
    pub(super) names: Vec<String>,
    /// In lower case, the names whose spellings are different genes.
    pub(super) told_apart: HashSet<String>,
}
