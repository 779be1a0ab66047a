//! The edges of a file, before their names are matched with genes.

use std::collections::HashSet;
use std::path::PathBuf;
use std::sync::Arc;

use tbn_core::Sign;

use super::signs;
use crate::Frame;
use crate::error::{Fault, excerpt};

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
            let cause = format!("{edge} has the sign `{}`", excerpt(cell));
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
    pub(crate) path: PathBuf,
    /// What it was read from, if that was no file.
    pub(super) frame: Option<Arc<Frame>>,
    pub(super) list: EdgeList,
    /// Every name, in the order of its first edge.
    pub(super) names: Vec<String>,
    /// In lower case, the names whose spellings are different genes.
    pub(super) told_apart: HashSet<String>,
}
