//! The operations of all formulas as one graph, in which hash-consing merges equal subexpressions.
//!
//! Every value is a matrix for each run. A vector is a matrix of one row.

use std::collections::HashMap;

use tbn_core::Problem;

/// The random states of [`Input::Starts`].
pub const STARTS: usize = 256;

/// What the rows or the columns of a value stand for. Two axes broadcast only if they are the same,
/// since sizes that agree by chance would part in a fold of a cross-validation.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Axis {
    /// A single row or column, which broadcasts.
    One,
    /// The genes.
    Genes,
    /// The rows of the table that are to be fixed points.
    Targets,
    /// A run's spurious states, with padding.
    Spurious,
    /// A run's random states.
    Starts,
    /// The measured levels of a fit, some of which are held out.
    Observations,
    /// The conditions of a fit, some of which are held out.
    Conditions,
}

impl Axis {
    /// Its entries in `problem`; none for the spurious states, whose number varies.
    pub fn length(self, problem: &Problem) -> Option<usize> {
        let conditions = || problem.measurements().into_iter().flat_map(|it| it.conditions());
        Some(match self {
            Self::One => 1,
            Self::Genes => problem.genes().len(),
            Self::Targets => problem.evidence().rows().iter().filter(|it| it.is_wanted()).count(),
            Self::Spurious => return None,
            Self::Starts => STARTS,
            Self::Observations => conditions().map(|it| it.observations().count()).sum(),
            Self::Conditions => conditions().count(),
        })
    }

    /// Whether it has entries that a run must not count.
    pub fn is_masked(self) -> bool {
        matches!(self, Self::Spurious | Self::Observations | Self::Conditions)
    }
}

/// What training gives a formula.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub enum Input {
    /// W, as it is saved.
    Weights,
    /// b, as it is saved.
    Biases,
    /// 1 for each edge that the prior has as activating, −1 as inhibiting, and otherwise 0.
    Prior,
    /// The completed rows that are to be fixed points.
    Targets,
    /// The run's spurious states.
    Spurious,
    /// The run's random states.
    Starts,
    /// The wild type's row of this name.
    State(String),
    /// A fit's prediction of each measured level.
    Predicted,
    /// Those levels.
    Measured,
    /// Each gene's level in each condition of a fit.
    Levels,
    /// The problem's array of this name.
    Array(String),
    /// The identity matrix over an axis.
    Identity(Axis),
    /// A vector over a masked axis, with 1 for each entry that counts and otherwise 0.
    Mask(Axis),
    /// The weights of a mean: one over the entries of an axis that count. For a masked axis it is a
    /// vector with 0 for the others, and otherwise one number.
    Shares(Axis),
}

impl Input {
    /// Whether it changes with the network, in a way that autodiff can follow.
    fn is_learned(&self) -> bool {
        matches!(self, Self::Weights | Self::Biases | Self::Predicted | Self::Levels)
    }
}

/// A function of each value.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[expect(missing_docs, reason = "each is the function of its name")]
pub enum Function {
    Negative,
    Abs,
    Relu,
    Sigmoid,
    LogSigmoid,
    Tanh,
    Exp,
    Log,
    Log1p,
}

/// A function of two values, which broadcast. A comparison gives 0 or 1.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[expect(missing_docs, reason = "each is the operator of its name")]
pub enum Operator {
    Add,
    Subtract,
    Multiply,
    Divide,
    Power,
    Maximum,
    Less,
    AtMost,
    Equal,
    Unequal,
}

impl Function {
    /// Its value at `x`.
    pub fn of(self, x: f64) -> f64 {
        match self {
            Self::Negative => -x,
            Self::Abs => x.abs(),
            Self::Relu => x.max(0.0),
            Self::Sigmoid => (1.0 + (-x).exp()).recip(),
            Self::LogSigmoid => x.min(0.0) - (-x.abs()).exp().ln_1p(),
            Self::Tanh => x.tanh(),
            Self::Exp => x.exp(),
            Self::Log => x.ln(),
            Self::Log1p => x.ln_1p(),
        }
    }
}

impl Operator {
    /// Its value on two numbers.
    pub fn of(self, left: f64, right: f64) -> f64 {
        match self {
            Self::Add => left + right,
            Self::Subtract => left - right,
            Self::Multiply => left * right,
            Self::Divide => left / right,
            Self::Power => left.powf(right),
            Self::Maximum => left.max(right),
            Self::Less => (left < right).into(),
            Self::AtMost => (left <= right).into(),
            Self::Equal => (left == right).into(),
            Self::Unequal => (left != right).into(),
        }
    }

    fn is_comparison(self) -> bool {
        matches!(self, Self::Less | Self::AtMost | Self::Equal | Self::Unequal)
    }
}

/// The rows or the columns of a matrix.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Dimension {
    /// The first.
    Rows,
    /// The second.
    Columns,
}

/// What a [`Node`] does with its operands.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub enum Operation {
    /// The number that has these [bits](f64::from_bits).
    Number(u64),
    /// What training gives.
    Input(Input),
    /// A function of each value of one operand.
    Map(Function),
    /// A function of the values of two operands.
    Zip(Operator),
    /// The product of two matrices.
    Product,
    /// The transpose.
    Transpose,
    /// The one row or column at this position.
    Pick(Dimension, usize),
    /// The sum of all rows or columns.
    Sum(Dimension),
    /// The greatest of all rows or columns.
    Greatest(Dimension),
    /// The first operand, with the number that has these bits wherever the second is 0.
    Fill(u64),
    /// The first operand times the second, which tells whether a run has spurious states. Where no
    /// run has any, neither operand can be computed, and it is 0.
    IfSpurious,
}

/// The position of a [`Node`], which comes after its operands.
pub type Id = usize;

/// One operation on earlier nodes.
#[derive(Debug, Clone)]
pub struct Node {
    /// What it does.
    pub operation: Operation,
    /// What it does that to.
    pub operands: Vec<Id>,
    /// Its rows and its columns.
    pub(crate) axes: [Axis; 2],
    /// Whether it has no meaning for a run without spurious states.
    pub(crate) needs_spurious: bool,
    pub(crate) has_gradient: bool,
}

#[derive(Debug, Default)]
pub(crate) struct Graph {
    pub nodes: Vec<Node>,
    known: HashMap<(Operation, Vec<Id>), Id>,
}

impl Graph {
    /// The node of `operation` on `operands`, which is made only once.
    pub fn node(&mut self, operation: Operation, operands: &[Id], axes: [Axis; 2]) -> Id {
        let any = |has: fn(&Node) -> bool| operands.iter().any(|&it| has(&self.nodes[it]));
        let needs_spurious = operation != Operation::IfSpurious
            && (axes.contains(&Axis::Spurious) || any(|it| it.needs_spurious));
        let has_gradient = match &operation {
            Operation::Input(input) => input.is_learned(),
            Operation::Zip(operator) if operator.is_comparison() => false,
            _ => any(|it| it.has_gradient),
        };
        let operands = operands.to_vec();
        *self.known.entry((operation.clone(), operands.clone())).or_insert_with(|| {
            self.nodes.push(Node { operation, operands, axes, needs_spurious, has_gradient });
            self.nodes.len() - 1
        })
    }

    /// Whether the node `id` is one number for all runs.
    pub fn is_number(&self, id: Id) -> bool {
        match self.nodes[id].operation {
            Operation::Input(Input::Shares(axis)) => !axis.is_masked(),
            _ => self.number(id).is_some(),
        }
    }

    /// The number that the node `id` is, if that is known before training.
    pub fn number(&self, id: Id) -> Option<f64> {
        match self.nodes[id].operation {
            Operation::Number(bits) => Some(f64::from_bits(bits)),
            _ => None,
        }
    }
}
