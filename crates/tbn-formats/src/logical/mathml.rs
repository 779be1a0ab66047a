//! The MathML of a function term, as a formula.

use std::collections::HashMap;

use biodivine_lib_param_bn::{BinaryOp, FnUpdate, VariableId};
use roxmltree::Node;

use super::parsed::{check_rule, join};
use crate::error::{Result, refuse_at};

pub(super) const BOOLEANIZE: &str =
    "Turn it into a Boolean model first, for example with bioLQM's `booleanize`";

const OPERATORS: &str = "Write it with and, or, xor, not, implies and comparisons";
pub(super) const DECLARE: &str = "Declare it, or correct the name";

/// What an identifier stands for.
#[derive(Clone, Copy)]
pub(super) enum Symbol {
    /// With whether the model says that its level is at most 1.
    Gene(usize, bool),
    Number(f64),
}

/// A number, or a formula that counts as 0 or 1.
#[derive(Clone)]
enum Operand {
    Number(f64),
    Formula(FnUpdate),
}

pub(super) fn refuse_node<T>(node: Node, cause: impl Into<String>, remedy: &str) -> Result<T> {
    refuse_at(line_of(node), cause, remedy)
}

pub(super) fn line_of(node: Node) -> usize {
    node.document().text_pos_at(node.range().start).row as usize
}

pub(super) fn elements<'a, 'i>(node: Node<'a, 'i>) -> impl Iterator<Item = Node<'a, 'i>> {
    node.children().filter(Node::is_element)
}

fn texts<'a>(node: Node<'a, '_>) -> impl Iterator<Item = &'a str> {
    let texts = node.children().filter(Node::is_text).filter_map(|text| text.text());
    texts.map(str::trim).filter(|text| !text.is_empty())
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
    pub fn formula(&mut self, node: Node) -> Result<FnUpdate> {
        Ok(compare(self.value(node)?, Operand::Number(0.0), |a, b| a != b))
    }

    fn count(&mut self, node: Node, operators: usize) -> Result<()> {
        self.operators += operators;
        check_rule(self.operators).map_err(|fault| fault.on_line(line_of(node)))
    }

    /// What `node` stands for, if it is an identifier.
    fn symbol(&self, node: Node) -> Option<Symbol> {
        let name = texts(node).next().filter(|_| node.tag_name().name() == "ci")?;
        self.symbols.iter().find_map(|symbols| symbols.get(name)).copied()
    }

    fn value(&mut self, node: Node) -> Result<Operand> {
        let unread =
            |it: &str| refuse_node(node, format!("a rule has {it}, which is not read"), OPERATORS);
        match node.tag_name().name() {
            "math" | "semantics" => {
                elements(node).next().map_or_else(|| unread("no formula"), |it| self.value(it))
            }
            "true" => Ok(Operand::Number(1.0)),
            "false" => Ok(Operand::Number(0.0)),
            "ci" => match (self.symbol(node), texts(node).next().unwrap_or_default()) {
                (Some(Symbol::Gene(gene, _)), _) => {
                    Ok(Operand::Formula(FnUpdate::Var(VariableId::from_index(gene))))
                }
                (Some(Symbol::Number(number)), _) => Ok(Operand::Number(number)),
                (None, name) => {
                    refuse_node(node, format!("`{name}` is no species or level"), DECLARE)
                }
            },
            "cn" => {
                let parts: Option<Vec<f64>> = texts(node).map(|text| text.parse().ok()).collect();
                Ok(Operand::Number(match (node.attribute("type"), parts.as_deref()) {
                    (Some("rational"), Some(&[above, below])) => above / below,
                    (Some("e-notation"), Some(&[digits, power])) => digits * 10f64.powf(power),
                    (_, Some(&[number])) => number,
                    _ => return unread("a number of an unknown form"),
                }))
            }
            "apply" => self.apply(node).map(Operand::Formula),
            other => unread(&format!("`{other}`")),
        }
    }

    /// Refuses a comparison of a species with a `level` that only makes sense if the species goes
    /// above 1, unless the model says that it does not.
    fn check_boolean(
        &self,
        node: Node,
        level: &Operand,
        holds: impl Fn(f64, f64) -> bool,
    ) -> Result<()> {
        if let (Some(Symbol::Gene(_, false)), &Operand::Number(level)) = (self.symbol(node), level)
        {
            let [off, on, above] = [0.0, 1.0, 2.0].map(|own| holds(own, level));
            if level > 1.0 || off == on && on != above {
                let name = texts(node).next().unwrap_or_default();
                let cause = format!("a rule has `{name}` above 1, so the model is not Boolean");
                return refuse_node(node, cause, BOOLEANIZE);
            }
        }
        Ok(())
    }

    fn apply(&mut self, node: Node) -> Result<FnUpdate> {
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
        let mut formulas = || operands.iter().map(|&it| self.formula(it)).collect::<Result<_>>();
        match (operator, operands.len(), holds) {
            ("and", ..) => Ok(join(BinaryOp::And, formulas()?)),
            ("or", ..) => Ok(join(BinaryOp::Or, formulas()?)),
            ("xor", ..) => Ok(join(BinaryOp::Xor, formulas()?)),
            ("implies", 2, _) => Ok(join(BinaryOp::Imp, formulas()?)),
            ("not", 1, _) => Ok(FnUpdate::mk_not(join(BinaryOp::And, formulas()?))),
            (_, count @ 2.., Some(holds)) if count == 2 || operator != "neq" => {
                let (mut previous, mut links) = (self.value(operands[0])?, Vec::new());
                for (at, &operand) in operands.iter().enumerate().skip(1) {
                    let value = self.value(operand)?;
                    let kept = if at + 1 < count { value.clone() } else { Operand::Number(0.0) };
                    if let Operand::Formula(copy) = &kept {
                        self.count(node, size(copy))?;
                    }
                    self.check_boolean(operands[at - 1], &value, holds)?;
                    self.check_boolean(operand, &previous, |a, b| holds(b, a))?;
                    links.push(compare(std::mem::replace(&mut previous, kept), value, holds));
                }
                Ok(join(BinaryOp::And, links))
            }
            (_, count, _) => {
                let cause = format!("`{operator}` of {count} operands is not read");
                refuse_node(node, cause, OPERATORS)
            }
        }
    }
}
