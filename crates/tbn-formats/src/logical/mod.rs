//! Logical models, read for their fixed points or for their signed graph.

mod circuit;
mod sbml;
mod text;

use std::collections::BTreeMap;
use std::path::Path;

use biodivine_lib_bdd::{Bdd, BddVariableSet, op_function};
use biodivine_lib_param_bn::{BinaryOp, FnUpdate, Monotonicity, VariableId};
use tbn_core::{Sign, Targets};

use self::circuit::Circuit;
pub(crate) use self::text::is_bnet_header;
use crate::error::{Fault, excerpt};
use crate::reader::has_extension;
use crate::wiring::NamedEdge;

/// The parser and the formulas recurse once for each operator in a row.
const STACK_BYTES: usize = 128 << 20;
/// Past this size of a rule's decision diagram, its signs are left open.
const DIAGRAM_NODES: usize = 20_000;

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
struct Parsed {
    genes: Vec<String>,
    /// The line that first names each gene, or that has its rule.
    lines: Vec<Option<usize>>,
    rules: Vec<Option<FnUpdate>>,
    /// Regulations that the file lists apart from the rules, by (target, source).
    declared: BTreeMap<(usize, usize), Sign>,
}

fn sign_of(monotonicity: Option<Monotonicity>) -> Sign {
    match monotonicity {
        Some(Monotonicity::Activation) => Sign::Activates,
        Some(Monotonicity::Inhibition) => Sign::Inhibits,
        None => Sign::Either,
    }
}

/// The text of a model.
pub(crate) struct LogicalModel<'a> {
    pub text: &'a str,
    pub syntax: Syntax,
}

impl LogicalModel<'_> {
    /// The fixed points. A gene without a rule keeps its value.
    pub fn fixed_points(&self, notes: &mut Vec<String>) -> Result<Targets, Fault> {
        self.with_parsed(|model| {
            let kept: Vec<&str> = (model.genes.iter().zip(&model.rules))
                .filter_map(|(gene, rule)| rule.is_none().then_some(gene.as_str()))
                .collect();
            if !kept.is_empty() {
                notes.push(format!(
                    "genes without a rule keep their value: {}",
                    excerpt(&kept.join(", "))
                ));
            }
            let states = Circuit::of(model)?.fixed_points()?;
            Targets::unnamed(model.genes.clone(), states)
                .map_err(|cause| Fault::new(cause.to_string(), "Correct the model"))
        })
    }

    /// The regulations that the model declares, and those that its rules imply.
    pub fn signed_graph(&self) -> Result<Vec<NamedEdge>, Fault> {
        self.with_parsed(|model| {
            let mut signs = model.declared.clone();
            for (target, rule) in model.rules.iter().enumerate() {
                let is_regulated = signs.range((target, 0)..(target + 1, 0)).next().is_some();
                let effects = match rule {
                    Some(rule) => effects(rule),
                    None if is_regulated => Vec::new(),
                    None => vec![(target, Sign::Activates)],
                };
                for (source, effect) in effects {
                    let sign = signs.entry((target, source)).or_insert(effect);
                    *sign = if *sign == Sign::Either { effect } else { *sign };
                }
            }
            let named = |((target, source), sign): ((usize, usize), Sign)| NamedEdge {
                line: model.lines[target],
                source: model.genes[source].clone(),
                target: model.genes[target].clone(),
                sign,
            };
            Ok(signs.into_iter().map(named).collect())
        })
    }

    /// Parses the model and runs `work` on it, in a thread with room for deep formulas.
    fn with_parsed<T: Send>(
        &self,
        work: impl FnOnce(&Parsed) -> Result<T, Fault> + Send,
    ) -> Result<T, Fault> {
        let parse_and_work = || match self.syntax {
            Syntax::Sbml => work(&sbml::parse(self.text)?),
            syntax => work(&text::parse(self.text, syntax)?),
        };
        std::thread::scope(|scope| {
            let thread = std::thread::Builder::new()
                .stack_size(STACK_BYTES)
                .spawn_scoped(scope, parse_and_work);
            let thread = thread.map_err(|cause| {
                Fault::new(format!("cannot start to read it ({cause})"), "Free some memory")
            })?;
            let failed = |_| {
                Err(Fault::new(
                    "the model's structure is broken",
                    "Export it again from the tool that made it",
                ))
            };
            thread.join().unwrap_or_else(failed)
        })
    }
}

/// The sign of each variable that makes a difference to `rule`.
fn effects(rule: &FnUpdate) -> Vec<(usize, Sign)> {
    let arguments = rule.collect_arguments();
    let variables = BddVariableSet::new_anonymous(arguments.len() as u16);
    let mut nodes_left = 500 * DIAGRAM_NODES;
    let Some(diagram) = diagram(rule, &arguments, &variables, &mut nodes_left) else {
        return arguments.iter().map(|argument| (argument.to_index(), Sign::Either)).collect();
    };
    let effect = |(argument, variable): (&VariableId, _)| {
        let (off, on) =
            (diagram.var_restrict(variable, false), diagram.var_restrict(variable, true));
        let exceeds = |a, b| {
            Bdd::binary_op_with_limit(1, a, b, op_function::and_not)
                .is_none_or(|rest| !rest.is_false())
        };
        let sign = match (exceeds(&on, &off), exceeds(&off, &on)) {
            (true, true) => Sign::Either,
            (true, false) => Sign::Activates,
            (false, true) => Sign::Inhibits,
            (false, false) => return None,
        };
        Some((argument.to_index(), sign))
    };
    arguments.iter().zip(variables.variables()).filter_map(effect).collect()
}

/// The decision diagram of `rule`; none if it is too large or has an unknown function.
fn diagram(
    rule: &FnUpdate,
    arguments: &[VariableId],
    variables: &BddVariableSet,
    nodes_left: &mut usize,
) -> Option<Bdd> {
    let result = match rule {
        FnUpdate::Const(true) => variables.mk_true(),
        FnUpdate::Const(false) => variables.mk_false(),
        FnUpdate::Var(id) => variables
            .mk_var(biodivine_lib_bdd::BddVariable::from_index(arguments.binary_search(id).ok()?)),
        FnUpdate::Param(..) => return None,
        FnUpdate::Not(inner) => diagram(inner, arguments, variables, nodes_left)?.not(),
        FnUpdate::Binary(operator, left, right) => {
            let operator = match operator {
                BinaryOp::And => op_function::and,
                BinaryOp::Or => op_function::or,
                BinaryOp::Xor => op_function::xor,
                BinaryOp::Iff => op_function::iff,
                BinaryOp::Imp => op_function::imp,
            };
            let left = diagram(left, arguments, variables, nodes_left)?;
            let right = diagram(right, arguments, variables, nodes_left)?;
            Bdd::binary_op_with_limit(DIAGRAM_NODES, &left, &right, operator)?
        }
    };
    *nodes_left = nodes_left.checked_sub(result.size())?;
    Some(result)
}
