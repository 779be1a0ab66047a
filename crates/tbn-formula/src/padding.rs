//! Whether padding can change a formula's gradient.
//!
//! The runs of a batch are padded to the most spurious states that any has. That adds only zeros,
//! but a vectorised sum groups its values by its length, and so rounds otherwise. Matrices are
//! summed row by row, which is exact under padding.

use crate::graph::Axis::{Genes, One, Spurious};
use crate::graph::{Function, Graph, Node, Operation, Operator};

impl Graph {
    /// Whether a gradient may rest on a vectorised sum over the spurious states.
    pub fn feels_padding(&self) -> bool {
        self.nodes.iter().any(|node| node.needs_spurious && !self.is_exact_under_padding(node))
    }

    fn is_exact_under_padding(&self, node: &Node) -> bool {
        let mut operands = node.operands.iter().map(|&it| &self.nodes[it]);
        let padded = |node: &Node| node.axes.map(|axis| axis == Spurious);
        let is_number = |place: usize| self.is_number(node.operands[place]);
        match node.operation {
            Operation::Product => operands
                .map(|it| (it.axes, it.needs_spurious))
                .eq([([Spurious, Genes], true), ([Genes; 2], false)]),
            Operation::Transpose | Operation::Sum(_) | Operation::Greatest(_) => true,
            // The gradient of what is broadcast over the states is a sum over them.
            _ if node.axes.contains(&Spurious) => operands.all(|it| {
                padded(it) == padded(node)
                    || !it.needs_spurious && (!it.has_gradient || it.axes == [One, Genes])
            }),
            // A linear function of a sum has a gradient that does not depend on its value.
            Operation::Map(Function::Negative)
            | Operation::Zip(Operator::Add | Operator::Subtract) => true,
            Operation::Zip(Operator::Multiply) => is_number(0) || is_number(1),
            Operation::Zip(Operator::Divide) => is_number(1),
            _ => false,
        }
    }
}
