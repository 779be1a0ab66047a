//! The compiled formulas of one loss, with what each term needs of their graph and what it costs.

use std::collections::{BTreeSet, HashMap};

use tbn_core::Problem;

use crate::algebra::{Algebra, Value};
use crate::error::{Error, Result, refuse};
use crate::graph::{Axis, Function, Graph, Id, Input, Node, Operation, Operator};
use crate::syntax::parse;

/// The formulas of one loss. A subexpression that several have is one [`Node`].
#[derive(Debug)]
pub struct Program {
    nodes: Vec<Node>,
    /// The rows and the columns of each node; none for the spurious states, whose number varies.
    lengths: Vec<[Option<usize>; 2]>,
    terms: Vec<Term>,
    feels_padding: bool,
}

/// One formula: the sum of all the values of one node, times some others that are numbers. That
/// leaves the last sums to the trainer, which takes them over all runs at once.
#[derive(Debug)]
pub struct Term {
    /// Its name.
    pub name: String,
    /// The nodes that it needs, each after its operands.
    pub steps: Vec<Id>,
    /// The node to sum.
    pub parts: Id,
    /// The numbers to multiply that by.
    pub factors: Vec<Id>,
    /// Whether autodiff can follow it to the network.
    pub has_gradient: bool,
}

/// What one evaluation takes for one run.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Cost {
    /// The operations on tensors.
    pub operations: u64,
    /// The numbers that those make, which autodiff keeps.
    pub values: u64,
    /// The multiplications in products of matrices.
    pub products: u64,
}

impl Program {
    /// Compiles each name and formula of `terms`. It serves any problem with the genes, the arrays
    /// and the kind of `problem`.
    ///
    /// # Errors
    /// If a formula is none, is too large, names what the problem lacks, has shapes that do not
    /// match, or does not give one number.
    pub fn new<'a>(
        terms: impl IntoIterator<Item = (&'a str, &'a str)>,
        problem: &Problem,
    ) -> Result<Self, Error> {
        let mut graph = Graph::default();
        let mut algebra = Algebra { graph: &mut graph, problem };
        let compile =
            |(name, formula)| algebra.term(name, formula).map_err(|it| it.in_term(name, formula));
        let terms = terms.into_iter().map(compile).collect::<Result<_, _>>()?;
        let mut known = HashMap::new();
        let mut known = |axis: Axis| *known.entry(axis).or_insert_with(|| axis.length(problem));
        let lengths = graph.nodes.iter().map(|node| node.axes.map(&mut known)).collect();
        Ok(Self { feels_padding: graph.feels_padding(), nodes: graph.nodes, lengths, terms })
    }

    /// The operations of all terms.
    pub fn nodes(&self) -> &[Node] {
        &self.nodes
    }

    /// The terms, in their order.
    pub fn terms(&self) -> &[Term] {
        &self.terms
    }

    /// Whether a run's rounding would depend on the spurious states of the others in its batch.
    pub fn feels_padding(&self) -> bool {
        self.feels_padding
    }

    /// Whether any term reads `input`.
    pub fn reads(&self, input: &Input) -> bool {
        self.nodes.iter().any(|node| matches!(&node.operation, Operation::Input(it) if it == input))
    }

    /// What some `terms` cost together, in a run that has so many `spurious` states.
    pub fn cost<'t>(&self, terms: impl IntoIterator<Item = &'t Term>, spurious: usize) -> Cost {
        let lengths = |id: Id| self.lengths[id].map(|it| it.unwrap_or(spurious) as u64);
        let size = |id: Id| lengths(id).into_iter().product::<u64>();
        let steps = BTreeSet::from_iter(terms.into_iter().flat_map(|it| &it.steps));
        let mut cost = Cost::default();
        for &id in steps {
            let Node { operation, operands, .. } = &self.nodes[id];
            cost.operations += u64::from(!matches!(operation, Operation::Number(_)));
            // The gradient of one row has the size of the whole.
            let is_pick = matches!(operation, Operation::Pick(..));
            cost.values += size(if is_pick { operands[0] } else { id });
            if *operation == Operation::Product {
                cost.products =
                    cost.products.saturating_add(size(id).saturating_mul(lengths(operands[0])[1]));
            }
        }
        cost
    }
}

impl Algebra<'_> {
    fn term(&mut self, name: &str, formula: &str) -> Result<Term> {
        let value = self.compile(&parse(formula)?)?;
        if self.axes(value) != [Axis::One; 2] {
            let cause = format!("the formula gives {}, not one number", self.shape(value));
            return refuse(cause, "Write sum(…) or mean(…) around it");
        }
        let mut parts = self.zero_without_spurious(value)?.id;
        let (has_gradient, mut factors) = (self.graph.nodes[parts].has_gradient, Vec::new());
        loop {
            let Node { operation, operands, .. } = &self.graph.nodes[parts];
            parts = match (operation, &operands[..]) {
                (Operation::Sum(_) | Operation::Transpose, &[inner]) => inner,
                (Operation::Zip(Operator::Multiply), &[inner, factor])
                    if self.graph.is_number(factor) =>
                {
                    factors.push(factor);
                    inner
                }
                (Operation::Zip(Operator::Multiply), &[factor, inner])
                    if self.graph.is_number(factor) =>
                {
                    factors.push(factor);
                    inner
                }
                _ => break,
            };
        }
        let steps = self.needed_by([parts].iter().chain(&factors));
        Ok(Term { name: name.into(), steps, parts, factors, has_gradient })
    }

    /// The `roots` and all that they rest on, in order.
    fn needed_by<'r>(&self, roots: impl Iterator<Item = &'r Id>) -> Vec<Id> {
        let mut is_needed = vec![false; self.graph.nodes.len()];
        roots.for_each(|&id| is_needed[id] = true);
        for (id, node) in self.graph.nodes.iter().enumerate().rev() {
            if is_needed[id] {
                node.operands.iter().for_each(|&operand| is_needed[operand] = true);
            }
        }
        (0..is_needed.len()).filter(|&id| is_needed[id]).collect()
    }

    /// The number `whole`, in which each summand that reads `spurious` is 0 for a run without any.
    fn zero_without_spurious(&mut self, whole: Value) -> Result<Value> {
        if !self.graph.nodes[whole.id].needs_spurious {
            return Ok(whole);
        }
        // Each linear operation is made again on its new operands, which come before it.
        let mut remade = HashMap::<Id, Value>::new();
        for id in self.needed_by([whole.id].iter()) {
            let Node { operation, operands, axes, needs_spurious, .. } =
                self.graph.nodes[id].clone();
            let own = Value { id, rank: 0 };
            let is_number = |place: usize| self.graph.number(operands[place]).is_some();
            let new = |place: usize| remade[&operands[place]];
            let value = match operation {
                _ if !needs_spurious || axes != [Axis::One; 2] => own,
                Operation::Map(Function::Negative) => self.negative(new(0))?,
                Operation::Zip(it @ (Operator::Add | Operator::Subtract)) => {
                    self.zip(it, new(0), new(1))?
                }
                Operation::Zip(it @ Operator::Multiply) if is_number(0) => {
                    self.zip(it, new(0), new(1))?
                }
                Operation::Zip(it @ (Operator::Multiply | Operator::Divide)) if is_number(1) => {
                    self.zip(it, new(0), new(1))?
                }
                _ => self.if_spurious(own),
            };
            remade.insert(id, value);
        }
        Ok(remade[&whole.id])
    }
}
