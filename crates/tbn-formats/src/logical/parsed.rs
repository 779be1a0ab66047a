//! A logical model as its file states it, whatever the syntax.

use std::collections::BTreeMap;

use biodivine_lib_param_bn::{BinaryOp, FnUpdate, ParameterId};
use tbn_core::Sign;

use crate::error::{Fault, Result, check_limit, refuse_at};
use crate::limits;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Syntax {
    Bnet,
    Aeon,
    Sbml,
}

impl Syntax {
    pub fn of(extension: &str) -> Option<Self> {
        match extension {
            "bnet" => Some(Self::Bnet),
            "aeon" => Some(Self::Aeon),
            "sbml" | "xml" => Some(Self::Sbml),
            _ => None,
        }
    }
}

/// True where at least `needed` of the `terms` are. No rule keeps an unknown function, so a
/// parameter stands for this one, with `needed` as its number.
pub(super) fn at_least(needed: usize, terms: Vec<FnUpdate>) -> FnUpdate {
    FnUpdate::Param(ParameterId::from_index(needed), terms)
}

/// The operands joined in a balanced tree, so that many make no deep recursion. Implications group
/// from the right.
pub(super) fn join(operator: BinaryOp, mut operands: Vec<FnUpdate>) -> FnUpdate {
    match (operator, operands.len()) {
        (_, ..=1) => operands.pop().unwrap_or(FnUpdate::Const(operator == BinaryOp::And)),
        (BinaryOp::Imp, length) => {
            let conclusion = join(operator, operands.split_off(length - 1));
            join(BinaryOp::And, operands).implies(conclusion)
        }
        (_, length) => {
            let right = operands.split_off(length / 2);
            FnUpdate::mk_binary(operator, join(operator, operands), join(operator, right))
        }
    }
}

/// Refuses a rule with so many `operators`.
pub(super) fn check_rule(operators: usize) -> Result<()> {
    check_limit(operators, limits::RULE_OPERATORS, "operators in a rule")
}

/// A model as its file states it. Variable `i` of a formula is gene `i`.
#[derive(Default)]
pub(super) struct Parsed {
    pub genes: Vec<String>,
    /// The line that first names each gene, or that has its rule.
    pub lines: Vec<usize>,
    pub rules: Vec<Option<FnUpdate>>,
    /// Regulations that the file lists apart from the rules, by (target, source).
    pub declared: BTreeMap<(usize, usize), Sign>,
    /// Why the model has a graph but no one set of fixed points, if that is so.
    pub unspecified: Option<Fault>,
}

impl Parsed {
    /// Lists a regulation. One that is listed with both signs may have either.
    pub fn declare(&mut self, source: usize, target: usize, sign: Sign) -> Result<()> {
        let listed = self.declared.entry((target, source)).or_insert(sign);
        *listed = if *listed == sign { sign } else { Sign::Either };
        check_limit(self.declared.len(), limits::ROWS, "regulations")
    }

    /// Refuses a model that leaves a rule open.
    pub fn check_specified(&self) -> Result<()> {
        self.unspecified.clone().map_or(Ok(()), Err)?;
        for (&(gene, source), &sign) in &self.declared {
            if self.rules[gene].is_none() && (source != gene || sign == Sign::Inhibits) {
                let cause = format!("`{}` is regulated but has no rule", self.genes[gene]);
                let remedy =
                    "Give it one, or use the file as the option `wiring` or the option `prior`";
                return refuse_at(self.lines[gene], cause, remedy);
            }
        }
        Ok(())
    }
}
