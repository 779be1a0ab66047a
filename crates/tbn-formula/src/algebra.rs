//! NumPy's operations as nodes of the graph, with their shapes checked and their masks applied.
//!
//! Padding and held-out levels are masked. A reduction skips them. A function that could make them
//! infinite is given 1 in their place, since 0 × ∞ would put NaN into every gradient.

use tbn_core::Problem;

use crate::error::{Result, refuse};
use crate::graph::Axis::One;
use crate::graph::Dimension::{Columns, Rows};
use crate::graph::{Axis, Dimension, Function, Graph, Id, Input, Operation, Operator};

/// Backends take a whole exponent as an integer of their own size.
const LARGEST_EXPONENT: f64 = 10_000.0;

/// A node, with the number of dimensions that NumPy would give it.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Value {
    pub id: Id,
    pub rank: usize,
}

impl Value {
    /// The dimensions that it has, in NumPy's order.
    pub fn dimensions(self) -> &'static [Dimension] {
        &[Rows, Columns][2 - self.rank..]
    }
}

/// Adds values to a graph of formulas about one problem.
pub(crate) struct Algebra<'a> {
    pub graph: &'a mut Graph,
    pub problem: &'a Problem,
}

impl Algebra<'_> {
    pub fn axes(&self, value: Value) -> [Axis; 2] {
        self.graph.nodes[value.id].axes
    }

    pub fn axis(&self, value: Value, dimension: Dimension) -> Axis {
        self.axes(value)[dimension as usize]
    }

    /// The shape of `value` for a message, as in `[10 targets, 13 genes]`.
    pub fn shape(&self, value: Value) -> String {
        let spell = |&dimension: &Dimension| {
            let axis = self.axis(value, dimension);
            match (axis, axis.length(self.problem)) {
                (One, _) => "1".into(),
                (_, Some(length)) => format!("{length} {axis:?}").to_lowercase(),
                (_, None) => "the spurious states".into(),
            }
        };
        match value.rank {
            0 => "one number".into(),
            _ => format!("[{}]", Vec::from_iter(value.dimensions().iter().map(spell)).join(", ")),
        }
    }

    /// The value of `operation`, which has the greatest rank of its `operands`.
    fn value(&mut self, operation: Operation, operands: &[Value], axes: [Axis; 2]) -> Value {
        let ids = Vec::from_iter(operands.iter().map(|it| it.id));
        let rank = operands.iter().map(|it| it.rank).max().unwrap_or(0);
        Value { id: self.graph.node(operation, &ids, axes), rank }
    }

    pub fn number(&mut self, number: f64) -> Value {
        self.value(Operation::Number(number.to_bits()), &[], [One; 2])
    }

    /// A number that the user wrote, or that follows from those.
    pub fn finite(&mut self, number: f64) -> Result<Value> {
        match (number as f32).is_finite() {
            true => Ok(self.number(number)),
            false => refuse(
                "this gives no finite 32-bit number",
                "Use numbers below 3e38 in size, and divide by none that is 0",
            ),
        }
    }

    pub fn input(&mut self, input: Input, shape: &[Axis]) -> Value {
        let mut axes = [One; 2];
        axes[2 - shape.len()..].copy_from_slice(shape);
        Value { rank: shape.len(), ..self.value(Operation::Input(input), &[], axes) }
    }

    /// The vector that `input` gives of an axis of `value`, laid along that `dimension`.
    fn along(&mut self, value: Value, dimension: Dimension, input: fn(Axis) -> Input) -> Value {
        let axis = self.axis(value, dimension);
        let vector = self.input(input(axis), &[axis]);
        if dimension == Rows { self.turned(vector) } else { vector }
    }

    /// The transpose of `value` as a matrix, so that a vector becomes a column.
    pub fn turned(&mut self, value: Value) -> Value {
        let node = &self.graph.nodes[value.id];
        match (&node.operation, node.axes) {
            (_, [One, One]) => value,
            (Operation::Transpose, _) => Value { id: node.operands[0], ..value },
            (_, [rows, columns]) => self.value(Operation::Transpose, &[value], [columns, rows]),
        }
    }

    /// `value` without a `dimension` whose length is 1.
    pub fn squeezed(&mut self, value: Value, dimension: Dimension) -> Value {
        let rank = value.rank - 1;
        Value { rank, ..if dimension == Columns { self.turned(value) } else { value } }
    }

    /// 1 for a run that has spurious states, and otherwise 0.
    fn has_spurious(&mut self) -> Value {
        let mask = self.input(Input::Mask(Axis::Spurious), &[Axis::Spurious]);
        Value { rank: 0, ..self.value(Operation::Greatest(Columns), &[mask], [One; 2]) }
    }

    /// The number `value`, or 0 for a run without spurious states.
    pub fn if_spurious(&mut self, value: Value) -> Value {
        let has_spurious = self.has_spurious();
        self.value(Operation::IfSpurious, &[value, has_spurious], [One; 2])
    }

    fn filled(&mut self, value: Value, mask: Value, number: f64) -> Value {
        self.value(Operation::Fill(number.to_bits()), &[value, mask], self.axes(value))
    }

    /// `value` with 1 in each place that does not count.
    fn guarded(&mut self, mut value: Value) -> Value {
        for &dimension in value.dimensions() {
            if self.axis(value, dimension).is_masked() {
                let mask = self.along(value, dimension, Input::Mask);
                value = self.filled(value, mask, 1.0);
            }
        }
        let node = &self.graph.nodes[value.id];
        if node.needs_spurious && !node.axes.contains(&Axis::Spurious) {
            let mask = self.has_spurious();
            value = self.filled(value, mask, 1.0);
        }
        value
    }

    pub fn map(&mut self, function: Function, value: Value) -> Result<Value> {
        if let Some(number) = self.graph.number(value.id) {
            return self.finite(function.of(number));
        }
        if function == Function::Log
            && let Some(logit) = self.logit_of(value)?
        {
            return self.map(Function::LogSigmoid, logit);
        }
        let is_partial = matches!(function, Function::Exp | Function::Log | Function::Log1p);
        let value = if is_partial { self.guarded(value) } else { value };
        Ok(self.value(Operation::Map(function), &[value], self.axes(value)))
    }

    /// The x of which `value` is σ(x), if it is written as σ(x) or as 1 − σ(−x). In 32 bits σ is 1
    /// from x = 17 on, which would make a cross-entropy infinite.
    fn logit_of(&mut self, value: Value) -> Result<Option<Value>> {
        let of_sigmoid = |id: Id| {
            let node = &self.graph.nodes[id];
            let is_sigmoid = node.operation == Operation::Map(Function::Sigmoid);
            is_sigmoid.then(|| Value { id: node.operands[0], ..value })
        };
        let node = &self.graph.nodes[value.id];
        if node.operation != Operation::Zip(Operator::Subtract) {
            return Ok(of_sigmoid(value.id));
        }
        let is_complement = self.graph.number(node.operands[0]) == Some(1.0);
        let logit = of_sigmoid(node.operands[1]).filter(|_| is_complement);
        logit.map(|logit| self.map(Function::Negative, logit)).transpose()
    }

    pub fn zip(&mut self, operator: Operator, left: Value, right: Value) -> Result<Value> {
        let numbers = [left, right].map(|it| self.graph.number(it.id));
        if let [Some(left), Some(right)] = numbers {
            return self.finite(operator.of(left, right));
        }
        let joined = |dimension| match [left, right].map(|it| self.axis(it, dimension)) {
            [One, axis] | [axis, One] => Some(axis),
            [first, second] => (first == second).then_some(first),
        };
        let (Some(rows), Some(columns)) = (joined(Rows), joined(Columns)) else {
            let cause = format!("{} and {} do not broadcast", self.shape(left), self.shape(right));
            return refuse(
                cause,
                "Give both the same axes, with `.T`, `[:, None]` or a sum over one",
            );
        };
        if operator == Operator::Power && numbers[1].is_some_and(|it| it.abs() > LARGEST_EXPONENT) {
            return refuse(
                "the exponent is too large",
                format!("Give one of up to {LARGEST_EXPONENT} in size"),
            );
        }
        let is_plain_power = numbers[1].is_some_and(|it| it >= 0.0 && it.fract() == 0.0);
        let operands = match operator {
            Operator::Divide => [left, self.guarded(right)],
            Operator::Power if !is_plain_power => [self.guarded(left), self.guarded(right)],
            _ => [left, right],
        };
        Ok(self.value(Operation::Zip(operator), &operands, [rows, columns]))
    }

    /// `value` with 0 in the rows or columns that do not count.
    fn masked(&mut self, value: Value, dimension: Dimension) -> Result<Value> {
        if !self.axis(value, dimension).is_masked() {
            return Ok(value);
        }
        let mask = self.along(value, dimension, Input::Mask);
        self.zip(Operator::Multiply, value, mask)
    }

    /// NumPy's `@`.
    pub fn product(&mut self, left: Value, right: Value) -> Result<Value> {
        let matrix = if right.rank == 1 { self.turned(right) } else { right };
        let ([rows, inner], [other, columns]) = (self.axes(left), self.axes(matrix));
        if inner != other || left.rank.min(right.rank) == 0 {
            let cause =
                format!("`@` cannot multiply {} by {}", self.shape(left), self.shape(right));
            return refuse(
                cause,
                "Give the left side's last axis as the right side's first, or write `*` for a product of each value",
            );
        }
        let left = self.masked(left, Columns)?;
        let product = self.value(Operation::Product, &[left, matrix], [rows, columns]);
        let product = if right.rank == 1 { self.turned(product) } else { product };
        Ok(Value { rank: left.rank + right.rank - 2, ..product })
    }

    /// What `operation` makes of all the rows or columns of `value`, which keeps its rank.
    pub fn collapsed(&mut self, operation: Operation, value: Value, dimension: Dimension) -> Value {
        let mut axes = self.axes(value);
        match std::mem::replace(&mut axes[dimension as usize], One) {
            One => value,
            _ => self.value(operation, &[value], axes),
        }
    }

    pub fn sum(&mut self, value: Value, dimension: Dimension) -> Result<Value> {
        let value = self.masked(value, dimension)?;
        Ok(self.collapsed(Operation::Sum(dimension), value, dimension))
    }

    pub fn mean(&mut self, value: Value, dimension: Dimension) -> Result<Value> {
        let (axis, sum) = (self.axis(value, dimension), Operation::Sum(dimension));
        if axis.is_masked() {
            let shares = self.along(value, dimension, Input::Shares);
            let parts = self.zip(Operator::Multiply, value, shares)?;
            return Ok(self.collapsed(sum, parts, dimension));
        }
        let (sum, share) =
            (self.collapsed(sum, value, dimension), self.input(Input::Shares(axis), &[]));
        self.zip(Operator::Multiply, sum, share)
    }

    pub fn greatest(&mut self, mut value: Value, dimension: Dimension) -> Result<Value> {
        let is_masked = self.axis(value, dimension).is_masked();
        if is_masked {
            let mask = self.along(value, dimension, Input::Mask);
            value = self.filled(value, mask, f32::MIN.into());
        }
        let greatest = self.collapsed(Operation::Greatest(dimension), value, dimension);
        Ok(if is_masked { self.guarded(greatest) } else { greatest })
    }
}
