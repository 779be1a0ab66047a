//! The MathML of a function term, as a formula.

use std::collections::HashMap;

use biodivine_lib_param_bn::{BinaryOp, FnUpdate, VariableId};
use roxmltree::Node;

use crate::error::{Fault, excerpt};
use crate::limits;

/// What an identifier stands for.
#[derive(Clone, Copy)]
pub(super) enum Symbol {
    Gene(usize),
    Number(f64),
}

/// A number, or a formula that counts as 0 or 1.
#[derive(Clone)]
enum Operand {
    Number(f64),
    Formula(FnUpdate),
}

pub(super) fn fault(node: Node, cause: String, remedy: &str) -> Fault {
    Fault::at(line_of(node), cause, remedy)
}

pub(super) fn line_of(node: Node) -> usize {
    node.document().text_pos_at(node.range().start).row as usize
}

pub(super) fn elements<'a, 'i>(node: Node<'a, 'i>) -> impl Iterator<Item = Node<'a, 'i>> {
    node.children().filter(Node::is_element)
}

/// The operands joined in a balanced tree, so that many make no deep recursion.
pub(super) fn join(operator: BinaryOp, mut operands: Vec<FnUpdate>) -> FnUpdate {
    if operands.len() <= 1 {
        return operands.pop().unwrap_or(FnUpdate::Const(operator == BinaryOp::And));
    }
    let right = operands.split_off(operands.len() / 2);
    FnUpdate::mk_binary(operator, join(operator, operands), join(operator, right))
}

fn size(formula: &FnUpdate) -> usize {
    match formula {
        FnUpdate::Not(inner) => 1 + size(inner),
        FnUpdate::Binary(_, left, right) => 1 + size(left) + size(right),
        _ => 1,
    }
}

/// The formula that is true where `holds` is of the two values. Neither is written twice.
fn compare(left: Operand, right: Operand, holds: fn(f64, f64) -> bool) -> FnUpdate {
    let of_one = |formula: FnUpdate, table: [bool; 2]| match table {
        [false, true] => formula,
        [true, false] => FnUpdate::mk_not(formula),
        [always, _] => FnUpdate::Const(always),
    };
    match (left, right) {
        (Operand::Number(a), Operand::Number(b)) => FnUpdate::Const(holds(a, b)),
        (Operand::Formula(a), Operand::Number(b)) => of_one(a, [0.0, 1.0].map(|a| holds(a, b))),
        (Operand::Number(a), Operand::Formula(b)) => of_one(b, [0.0, 1.0].map(|b| holds(a, b))),
        (Operand::Formula(a), Operand::Formula(b)) => {
            let (when_equal, when_less) = (holds(0.0, 0.0), holds(0.0, 1.0));
            let formula = match (when_less == holds(1.0, 0.0), when_less == when_equal) {
                (true, _) => FnUpdate::mk_binary(BinaryOp::Iff, a, b),
                (false, true) => FnUpdate::mk_binary(BinaryOp::Imp, a, b),
                (false, false) => FnUpdate::mk_binary(BinaryOp::Imp, b, a),
            };
            of_one(formula, [!when_equal, when_equal])
        }
    }
}

/// Reads the formulas of one rule, and counts their operators.
pub(super) struct Math<'a> {
    /// The transition's identifiers, and the model's.
    pub symbols: [&'a HashMap<&'a str, Symbol>; 2],
    pub operators: usize,
}

impl Math<'_> {
    pub fn formula(&mut self, node: Node) -> Result<FnUpdate, Fault> {
        Ok(compare(self.value(node)?, Operand::Number(0.0), |a, b| a != b))
    }

    fn count(&mut self, node: Node, operators: usize) -> Result<(), Fault> {
        self.operators += operators;
        Fault::check_limit(self.operators, limits::RULE_OPERATORS, "operators in a rule")
            .map_err(|limit| fault(node, limit.cause, "Simplify the rule"))
    }

    fn value(&mut self, node: Node) -> Result<Operand, Fault> {
        let texts = || {
            node.children()
                .filter(Node::is_text)
                .filter_map(|text| text.text())
                .map(str::trim)
                .filter(|t| !t.is_empty())
        };
        let unread = |what: &str| {
            fault(
                node,
                format!("a rule has {what}, which is not read"),
                "Write it with and, or, xor, not, implies and comparisons",
            )
        };
        match node.tag_name().name() {
            "math" | "semantics" => {
                self.value(elements(node).next().ok_or_else(|| unread("no formula"))?)
            }
            "true" => Ok(Operand::Number(1.0)),
            "false" => Ok(Operand::Number(0.0)),
            "ci" => {
                let name = texts().next().unwrap_or_default();
                match self.symbols.iter().find_map(|symbols| symbols.get(name)) {
                    Some(&Symbol::Gene(gene)) => {
                        Ok(Operand::Formula(FnUpdate::Var(VariableId::from_index(gene))))
                    }
                    Some(&Symbol::Number(number)) => Ok(Operand::Number(number)),
                    None => Err(fault(
                        node,
                        format!(
                            "a rule uses `{}`, which is no species and has no level",
                            excerpt(name)
                        ),
                        "Declare it, or correct the name",
                    )),
                }
            }
            "cn" => {
                let parts: Option<Vec<f64>> = texts().map(|text| text.parse().ok()).collect();
                match (node.attribute("type"), parts.as_deref()) {
                    (Some("rational"), Some(&[above, below])) => Ok(Operand::Number(above / below)),
                    (Some("e-notation"), Some(&[digits, power])) => {
                        Ok(Operand::Number(digits * 10f64.powf(power)))
                    }
                    (_, Some(&[number])) => Ok(Operand::Number(number)),
                    _ => Err(unread("a number of an unknown form")),
                }
            }
            "apply" => self.apply(node).map(Operand::Formula),
            other => Err(unread(&format!("`{}`", excerpt(other)))),
        }
    }

    fn apply(&mut self, node: Node) -> Result<FnUpdate, Fault> {
        let operator = elements(node).next().map_or("", |operator| operator.tag_name().name());
        let operands: Vec<Node> = elements(node).skip(1).collect();
        let holds: Option<fn(f64, f64) -> bool> = match operator {
            "eq" => Some(|a, b| a == b),
            "neq" => Some(|a, b| a != b),
            "lt" => Some(|a, b| a < b),
            "leq" => Some(|a, b| a <= b),
            "gt" => Some(|a, b| a > b),
            "geq" => Some(|a, b| a >= b),
            _ => None,
        };
        // A comparison of a species with a level is how SBML writes a gene, and counts as none.
        self.count(node, operands.len().saturating_sub(if holds.is_some() { 2 } else { 1 }))?;
        let mut formulas =
            || operands.iter().map(|&operand| self.formula(operand)).collect::<Result<Vec<_>, _>>();
        match (operator, operands.len(), holds) {
            ("and", ..) => Ok(join(BinaryOp::And, formulas()?)),
            ("or", ..) => Ok(join(BinaryOp::Or, formulas()?)),
            ("xor", ..) => Ok(join(BinaryOp::Xor, formulas()?)),
            ("implies", 2, _) => Ok(join(BinaryOp::Imp, formulas()?)),
            ("not", 1, _) => Ok(FnUpdate::mk_not(join(BinaryOp::And, formulas()?))),
            (_, count @ 2.., Some(holds)) if count == 2 || operator != "neq" => {
                let mut previous = self.value(operands[0])?;
                let mut links = Vec::new();
                for (at, &operand) in operands.iter().enumerate().skip(1) {
                    let value = self.value(operand)?;
                    let kept = if at + 1 < count { value.clone() } else { Operand::Number(0.0) };
                    if let Operand::Formula(copy) = &kept {
                        self.count(node, size(copy))?;
                    }
                    links.push(compare(std::mem::replace(&mut previous, kept), value, holds));
                }
                Ok(join(BinaryOp::And, links))
            }
            (_, count, _) => {
                let cause = format!(
                    "a rule applies `{}` to {count} operands, which is not read",
                    excerpt(operator)
                );
                Err(fault(node, cause, "Write it with and, or, xor, not, implies and comparisons"))
            }
        }
    }
}
