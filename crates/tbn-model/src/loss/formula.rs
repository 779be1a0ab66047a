//! A user's formula as a loss term: each node of its program becomes an operation of Burn's.

use std::sync::Arc;

use burn::tensor::Tensor;
use burn::tensor::activation::{log_sigmoid, relu, sigmoid};
use tbn_formula::{Dimension, Function, Node, Operation, Operator, Program};

use crate::data::Value::{self, Matrices, Number};
use crate::model::constant;
use crate::{LossTerm, Pass, Sum};

/// The term at `position` of a `program`. All formulas of one loss have the same program.
pub(crate) struct Formula {
    pub program: Arc<Program>,
    pub position: usize,
}

impl LossTerm for Formula {
    fn name(&self) -> &str {
        &self.program.terms()[self.position].name
    }

    fn value(&self, pass: &Pass) -> Option<Sum> {
        let (nodes, term) = (self.program.nodes(), &self.program.terms()[self.position]);
        let mut known = pass.subexpressions.borrow_mut();
        known.resize(nodes.len(), None);
        for &id in &term.steps {
            if known[id].is_none() {
                let operands = nodes[id].operands.iter().map(|&it| known[it].clone()).collect();
                known[id] = evaluate(&nodes[id], operands, pass);
            }
        }
        let factor = |&id: &usize| if let Some(Number(it)) = known[id] { Some(it) } else { None };
        let factor: f64 = term.factors.iter().map(factor).product::<Option<_>>()?;
        let parts = known[term.parts].clone().filter(|it| !matches!(it, Number(0.0)))?;
        Some(Sum::of(matrices(parts, pass)).times(factor as f32))
    }
}

fn matrices(value: Value, pass: &Pass) -> Tensor<3> {
    match value {
        Matrices(tensor) => tensor,
        Number(number) => Tensor::full([pass.runs(), 1, 1], number, &pass.device()),
    }
}

/// The value of `node`; none if it lacks one of its `operands`, or `pass` lacks its input.
fn evaluate(node: &Node, operands: Option<Vec<Value>>, pass: &Pass) -> Option<Value> {
    let Some(operands) = operands else {
        return (node.operation == Operation::IfSpurious).then_some(Number(0.0));
    };
    let tensor = |place: usize| matrices(operands[place].clone(), pass);
    // The runs come first in a tensor.
    let axis = |dimension: &Dimension| 1 + *dimension as usize;
    Some(Matrices(match (&node.operation, &operands[..]) {
        (Operation::Number(bits), _) => return Some(Number(f64::from_bits(*bits))),
        (Operation::Input(input), _) => return pass.named(input),
        (Operation::Map(function), _) => map(*function, tensor(0)),
        (Operation::Zip(operator), [Matrices(_), Number(right)]) => {
            with_number(*operator, tensor(0), *right)
        }
        (Operation::Zip(operator), [Number(left), Matrices(_)]) => match operator {
            Operator::Subtract => -tensor(1) + *left,
            Operator::Divide if *left == 1.0 => tensor(1).recip(),
            Operator::Add | Operator::Multiply | Operator::Maximum => {
                with_number(*operator, tensor(1), *left)
            }
            _ => zip(*operator, tensor(0), tensor(1)),
        },
        (Operation::Zip(operator), _) => zip(*operator, tensor(0), tensor(1)),
        (Operation::IfSpurious, _) => tensor(0) * tensor(1),
        (Operation::Product, _) => tensor(0).matmul(tensor(1)),
        (Operation::Transpose, _) => match tensor(0).dims() {
            // A vector stays contiguous, which is faster to read.
            [runs, rows, columns] if rows.min(columns) == 1 => {
                tensor(0).reshape([runs, columns, rows])
            }
            _ => tensor(0).swap_dims(1, 2),
        },
        (Operation::Pick(dimension, position), _) => {
            tensor(0).narrow(axis(dimension), *position, 1)
        }
        (Operation::Sum(dimension), _) => tensor(0).sum_dim(axis(dimension)),
        (Operation::Greatest(dimension), _) => tensor(0).max_dim(axis(dimension)),
        (Operation::Fill(bits), _) => {
            let is_masked = tensor(1).equal_elem(0.0).expand(tensor(0).dims());
            tensor(0).mask_fill(is_masked, f64::from_bits(*bits))
        }
    }))
}

fn map(function: Function, x: Tensor<3>) -> Tensor<3> {
    match function {
        Function::Negative => -x,
        Function::Abs => x.abs(),
        Function::Relu => relu(x),
        Function::Sigmoid => sigmoid(x),
        Function::LogSigmoid => log_sigmoid(x),
        Function::Tanh => x.tanh(),
        Function::Exp => x.exp(),
        Function::Log => x.log(),
        Function::Log1p => x.log1p(),
    }
}

/// `operator` on `x` and a `number`, which needs no tensor of its own.
fn with_number(operator: Operator, x: Tensor<3>, number: f64) -> Tensor<3> {
    match operator {
        Operator::Add => x + number,
        Operator::Subtract => x - number,
        Operator::Multiply => x * number,
        Operator::Divide => x / number,
        Operator::Power if number > 0.0 && number.fract() != 0.0 => {
            // The margin method starts at W = 0, where a root has no slope. Masking both sides of
            // the power gives it a gradient of 0 there.
            let is_zero = x.clone().equal_elem(0.0);
            x.mask_fill(is_zero.clone(), 1.0).powf_scalar(number).mask_fill(is_zero, 0.0)
        }
        Operator::Power => x.powf_scalar(number),
        // At a tie the gradient is 0, as that of `relu` is.
        Operator::Maximum => x.clone().mask_fill(x.lower_equal_elem(number), number),
        _ => zip(operator, x.clone(), x.full_like(number)),
    }
}

fn zip(operator: Operator, left: Tensor<3>, right: Tensor<3>) -> Tensor<3> {
    let shape: [usize; 3] = std::array::from_fn(|it| left.dims()[it].max(right.dims()[it]));
    // Only arithmetic broadcasts on every backend.
    let spread = || [&left, &right].map(|it| it.clone().expand(shape));
    let compare = |holds: fn(Tensor<3>, Tensor<3>) -> Tensor<3, burn::tensor::Bool>| {
        let [left, right] = spread();
        holds(left, right).float()
    };
    match operator {
        Operator::Add => left + right,
        Operator::Subtract => left - right,
        Operator::Multiply => left * right,
        Operator::Divide => left / right,
        Operator::Power => {
            let [base, exponent] = spread();
            let is_zero = base.clone().equal_elem(0.0);
            let at_zero = base.zeros_like().powf(constant(exponent.clone()));
            base.mask_fill(is_zero.clone(), 1.0).powf(exponent).mask_where(is_zero, at_zero)
        }
        Operator::Maximum => {
            let [left, right] = spread();
            left.max_pair(right)
        }
        Operator::Less => compare(Tensor::lower),
        Operator::AtMost => compare(Tensor::lower_equal),
        Operator::Equal => compare(Tensor::equal),
        Operator::Unequal => compare(Tensor::not_equal),
    }
}
