//! A logical model as its file states it, whatever the syntax.

use std::collections::BTreeMap;
use std::path::Path;

use biodivine_lib_param_bn::FnUpdate;
use tbn_core::Sign;

use crate::error::{Fault, excerpt};
use crate::source::has_extension;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Syntax {
    Bnet,
    Aeon,
    Sbml,
}

impl Syntax {
    pub fn of(path: &Path) -> Option<Self> {
        let known =
            [("bnet", Self::Bnet), ("aeon", Self::Aeon), ("sbml", Self::Sbml), ("xml", Self::Sbml)];
        known
            .into_iter()
            .find_map(|(extension, syntax)| has_extension(path, extension).then_some(syntax))
    }
}

/// A model as its file states it. Variable `i` of a formula is gene `i`.
pub(super) struct Parsed {
    pub genes: Vec<String>,
    /// The line that first names each gene, or that has its rule.
    pub lines: Vec<Option<usize>>,
    pub rules: Vec<Option<FnUpdate>>,
    /// Regulations that the file lists apart from the rules, by (target, source).
    pub declared: BTreeMap<(usize, usize), Sign>,
    /// Why the model has a graph but no one set of fixed points, if that is so.
    pub unspecified: Option<Fault>,
}

/// Lists a regulation. One that is listed with both signs may have either.
pub(super) fn declare(
    declared: &mut BTreeMap<(usize, usize), Sign>,
    source: usize,
    target: usize,
    sign: Sign,
) {
    let listed = declared.entry((target, source)).or_insert(sign);
    *listed = if *listed == sign { sign } else { Sign::Either };
}

impl Parsed {
    pub fn is_regulated(&self, gene: usize) -> bool {
        self.declared
            .range((gene, 0)..(gene + 1, 0))
            .any(|(edge, sign)| edge.1 != gene || *sign == Sign::Inhibits)
    }

    /// Refuses a model that leaves a rule open.
    pub fn check_specified(&self) -> Result<(), Fault> {
        let is_open = |&gene: &usize| self.rules[gene].is_none() && self.is_regulated(gene);
        let open = (0..self.genes.len()).find(is_open).map(|gene| {
            let cause = format!(
                "`{}` is regulated but has no rule, so the model has no one set of fixed points",
                excerpt(&self.genes[gene])
            );
            Fault {
                line: self.lines[gene],
                ..Fault::new(
                    cause,
                    "Give it a rule, or use the file as the option `wiring` or the option `prior`",
                )
            }
        });
        self.unspecified.clone().or(open).map_or(Ok(()), Err)
    }
}
