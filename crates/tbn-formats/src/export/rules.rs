//! Each gene's logical rule, and the two text formats that hold little else.

use std::collections::BTreeSet;

use tbn_core::{Gene, Literal, Network};

use super::escape::json_string;
use super::identifiers::identifiers;
use crate::limits;

/// A gene whose logical rule is too long to write.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error(
    "the rule of `{gene}`, which has {regulators} regulators, takes more than {} literals \
     (or all rules together more than {}); export it as csv, graphml or dot, \
     or give the gene fewer regulators with the option `wiring`",
    limits::RULE_LITERALS,
    limits::MODEL_OPERATORS / 2
)]
pub struct ExportError {
    /// The gene.
    pub gene: String,
    /// The number of edges into it.
    pub regulators: usize,
}

pub(super) struct Rules<'a> {
    pub genes: &'a [String],
    pub identifiers: Vec<String>,
    /// Each gene's minimal disjunction.
    pub terms: Vec<Vec<Vec<Literal>>>,
}

impl<'a> Rules<'a> {
    pub fn of(network: &'a Network) -> Result<Self, ExportError> {
        let genes = network.genes();
        let mut room = limits::MODEL_OPERATORS / 2;
        let rule = |gene: Gene| {
            let terms = network.minimal_disjunction(gene, room.min(limits::RULE_LITERALS));
            let terms = terms.ok_or_else(|| ExportError {
                gene: genes[gene].clone(),
                regulators: network.edges_into(gene).len(),
            })?;
            room -= terms.iter().map(Vec::len).sum::<usize>();
            Ok(terms)
        };
        let terms = Gene::all(genes.len()).map(rule).collect::<Result<_, _>>()?;
        Ok(Self { genes, identifiers: identifiers(genes), terms })
    }

    /// The regulators that make a difference to `gene`, each with the value that favours it.
    /// AEON refuses a regulator without effect, so these are not simply the edges.
    pub fn regulators(&self, gene: usize) -> BTreeSet<Literal> {
        self.terms[gene].iter().flatten().copied().collect()
    }

    fn formula(&self, gene: usize) -> String {
        let terms = &self.terms[gene];
        let literal =
            |l: &Literal| format!("{}{}", if l.on { "" } else { "!" }, self.identifiers[l.gene]);
        let term =
            |term: &Vec<Literal>| match term.iter().map(literal).collect::<Vec<_>>().join(" & ") {
                _ if term.is_empty() => "1".to_string(),
                joined if term.len() > 1 && terms.len() > 1 => format!("({joined})"),
                joined => joined,
            };
        if terms.is_empty() {
            "0".into()
        } else {
            terms.iter().map(term).collect::<Vec<_>>().join(" | ")
        }
    }

    /// A comment line for each gene that was renamed.
    fn original_names(&self) -> String {
        let renamed =
            self.identifiers.iter().zip(self.genes).filter(|(identifier, gene)| identifier != gene);
        renamed
            .map(|(identifier, gene)| format!("# {identifier} is {}\n", json_string(gene)))
            .collect()
    }

    pub fn bnet(&self) -> String {
        let line = |(gene, identifier)| format!("{identifier}, {}\n", self.formula(gene));
        let lines: String = self.identifiers.iter().enumerate().map(line).collect();
        format!("targets, factors\n{lines}{}", self.original_names())
    }

    pub fn aeon(&self) -> String {
        let mut text = self.original_names();
        for (gene, identifier) in self.identifiers.iter().enumerate() {
            for regulator in self.regulators(gene) {
                let arrow = if regulator.on { "->" } else { "-|" };
                text += &format!("{} {arrow} {identifier}\n", self.identifiers[regulator.gene]);
            }
            text += &format!("${identifier}: {}\n", self.formula(gene));
        }
        text
    }
}
