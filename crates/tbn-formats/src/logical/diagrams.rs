//! What a decision diagram shows of a rule.

use biodivine_lib_bdd::{Bdd, BddVariable, BddVariableSet, op_function};
use biodivine_lib_param_bn::{BinaryOp, FnUpdate, VariableId};
use tbn_core::Sign;

use crate::limits;

/// Past this size of a rule's decision diagram, nothing is concluded from it.
const DIAGRAM_NODES: usize = 20_000;

pub(super) fn diagram_of(
    rule: &FnUpdate,
    arguments: &[VariableId],
) -> Option<(Bdd, BddVariableSet)> {
    let variables = (arguments.len() <= limits::GENES)
        .then(|| BddVariableSet::new_anonymous(arguments.len() as u16))?;
    Some((diagram(rule, arguments, &variables, &mut (500 * DIAGRAM_NODES))?, variables))
}

/// False only if it is shown that the two formulas exclude each other.
pub(super) fn can_both_hold(one: &FnUpdate, other: &FnUpdate) -> bool {
    let both = FnUpdate::mk_binary(BinaryOp::And, one.clone(), other.clone());
    diagram_of(&both, &both.collect_arguments()).is_none_or(|(diagram, _)| !diagram.is_false())
}

/// The sign of each variable that makes a difference to `rule`.
pub(super) fn effects(rule: &FnUpdate) -> Vec<(usize, Sign)> {
    let arguments = rule.collect_arguments();
    let Some((diagram, variables)) = diagram_of(rule, &arguments) else {
        return arguments.iter().map(|argument| (argument.to_index(), Sign::Either)).collect();
    };
    let signed = arguments.iter().zip(signs(&diagram, &variables));
    signed.filter_map(|(argument, sign)| Some((argument.to_index(), sign?))).collect()
}

/// The sign of each of the `variables` of `diagram`, if it makes a difference.
pub(super) fn signs(diagram: &Bdd, variables: &BddVariableSet) -> Vec<Option<Sign>> {
    let effect = |variable| {
        let [off, on] = [false, true].map(|value| diagram.var_restrict(variable, value));
        let excess = |a, b| Bdd::binary_op_with_limit(1, a, b, op_function::and_not);
        match [excess(&on, &off), excess(&off, &on)].map(|it| it.is_none_or(|it| !it.is_false())) {
            [true, true] => Some(Sign::Either),
            [true, false] => Some(Sign::Activates),
            [false, true] => Some(Sign::Inhibits),
            [false, false] => None,
        }
    };
    variables.variables().into_iter().map(effect).collect()
}

/// None if the result is too large.
fn apply(operator: BinaryOp, left: &Bdd, right: &Bdd) -> Option<Bdd> {
    let operator = match operator {
        BinaryOp::And => op_function::and,
        BinaryOp::Or => op_function::or,
        BinaryOp::Xor => op_function::xor,
        BinaryOp::Iff => op_function::iff,
        BinaryOp::Imp => op_function::imp,
    };
    Bdd::binary_op_with_limit(DIAGRAM_NODES, left, right, operator)
}

/// The decision diagram of `rule`; none if it is too large.
fn diagram(
    rule: &FnUpdate,
    arguments: &[VariableId],
    variables: &BddVariableSet,
    nodes_left: &mut usize,
) -> Option<Bdd> {
    let result = match rule {
        FnUpdate::Const(true) => variables.mk_true(),
        FnUpdate::Const(false) => variables.mk_false(),
        FnUpdate::Var(id) => {
            variables.mk_var(BddVariable::from_index(arguments.binary_search(id).ok()?))
        }
        FnUpdate::Param(needed, terms) => {
            // Dynamic programming: for each count, where the terms so far reach it.
            let mut reached = vec![variables.mk_false(); needed.to_index() + 1];
            reached[0] = variables.mk_true();
            for term in terms {
                let term = diagram(term, arguments, variables, nodes_left)?;
                for count in (1..reached.len()).rev() {
                    let with = apply(BinaryOp::And, &reached[count - 1], &term)?;
                    reached[count] = apply(BinaryOp::Or, &reached[count], &with)?;
                    *nodes_left = nodes_left.checked_sub(reached[count].size())?;
                }
            }
            reached.pop()?
        }
        FnUpdate::Not(inner) => diagram(inner, arguments, variables, nodes_left)?.not(),
        FnUpdate::Binary(operator, left, right) => {
            let left = diagram(left, arguments, variables, nodes_left)?;
            apply(*operator, &left, &diagram(right, arguments, variables, nodes_left)?)?
        }
    };
    *nodes_left = nodes_left.checked_sub(result.size())?;
    Some(result)
}
