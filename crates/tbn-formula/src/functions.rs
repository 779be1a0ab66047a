//! The functions and operators that are made of the algebra's few.

use crate::algebra::{Algebra, Value};
use crate::error::{Result, refuse};
use crate::graph::Dimension::{Columns, Rows};
use crate::graph::{Axis, Dimension, Function, Input, Operator};

impl Algebra<'_> {
    /// `left` and `right`, joined by the operator or the function that is spelled `sign`.
    pub fn binary(&mut self, sign: &str, left: Value, right: Value) -> Result<Value> {
        let operator = match sign {
            "+" => Operator::Add,
            "-" => Operator::Subtract,
            "*" => Operator::Multiply,
            "/" => Operator::Divide,
            "**" => Operator::Power,
            "<" => Operator::Less,
            "<=" => Operator::AtMost,
            "==" => Operator::Equal,
            "!=" => Operator::Unequal,
            "maximum" => Operator::Maximum,
            ">" => return self.zip(Operator::Less, right, left),
            ">=" => return self.zip(Operator::AtMost, right, left),
            "@" => return self.product(left, right),
            _ => {
                let (left, right) = (self.negative(left)?, self.negative(right)?);
                return self.zip(Operator::Maximum, left, right).and_then(|it| self.negative(it));
            }
        };
        self.zip(operator, left, right)
    }

    pub fn negative(&mut self, value: Value) -> Result<Value> {
        self.map(Function::Negative, value)
    }

    /// The function of one `value` that has this `name`.
    pub fn unary(&mut self, name: &str, value: Value) -> Result<Value> {
        let function = match name {
            "abs" => Function::Abs,
            "relu" => Function::Relu,
            "sigmoid" => Function::Sigmoid,
            "tanh" => Function::Tanh,
            "exp" => Function::Exp,
            "log" => Function::Log,
            "log1p" => Function::Log1p,
            "sqrt" => return self.finite(0.5).and_then(|it| self.zip(Operator::Power, value, it)),
            "diag" if value.rank == 1 => {
                let identity = self.identity(self.axis(value, Columns));
                return self.zip(Operator::Multiply, identity, value);
            }
            "diag" => return self.diagonal(name, value),
            _ => {
                return self
                    .diagonal(name, value)
                    .and_then(|it| self.reduce("sum", it, &[Columns], false));
            }
        };
        self.map(function, value)
    }

    fn identity(&mut self, axis: Axis) -> Value {
        self.input(Input::Identity(axis), &[axis; 2])
    }

    /// The identity that has the shape of `value`, which the function `name` needs to be square.
    fn identity_like(&mut self, name: &str, value: Value) -> Result<Value> {
        match self.axes(value) {
            [rows, columns] if rows == columns && value.rank == 2 => Ok(self.identity(rows)),
            _ => refuse(
                format!("`{name}` needs a square matrix, not {}", self.shape(value)),
                "Give it one, such as W",
            ),
        }
    }

    fn diagonal(&mut self, name: &str, value: Value) -> Result<Value> {
        let identity = self.identity_like(name, value)?;
        let diagonal = self.zip(Operator::Multiply, value, identity)?;
        self.reduce("sum", diagonal, &[Rows], false)
    }

    /// Exponentiation by squaring.
    pub fn matrix_power(&mut self, matrix: Value, exponent: usize) -> Result<Value> {
        let identity = self.identity_like("matrix_power", matrix)?;
        if exponent < 2 {
            return Ok([identity, matrix][exponent]);
        }
        let root = self.matrix_power(matrix, exponent / 2)?;
        let square = self.product(root, root)?;
        if exponent.is_multiple_of(2) { Ok(square) } else { self.product(square, matrix) }
    }

    /// σ(xW + b), so many `times`.
    pub fn step(&mut self, states: Value, times: usize) -> Result<Value> {
        if self.axis(states, Columns) != Axis::Genes {
            let cause = format!("`step` needs a level of each gene, not {}", self.shape(states));
            return refuse(cause, "Give it states, such as `targets` or `starts`");
        }
        (0..times).try_fold(states, |states, _| {
            let product = self.named("W").and_then(|it| self.product(states, it))?;
            let sums = self.named("b").and_then(|it| self.zip(Operator::Add, product, it))?;
            self.map(Function::Sigmoid, sums)
        })
    }

    /// The reduction of this `name` over some `dimensions`, which it drops unless it `keeps` them.
    pub fn reduce(
        &mut self,
        name: &str,
        value: Value,
        dimensions: &[Dimension],
        keeps: bool,
    ) -> Result<Value> {
        let over_each = |algebra: &mut Self, value, one: fn(&mut Self, _, _) -> _| {
            dimensions.iter().rev().try_fold(value, |value, &it| one(algebra, value, it))
        };
        let reduced = match name {
            "sum" => over_each(self, value, Self::sum)?,
            "mean" => over_each(self, value, Self::mean)?,
            "max" => over_each(self, value, Self::greatest)?,
            "min" => {
                let negative = self.negative(value)?;
                over_each(self, negative, Self::greatest).and_then(|it| self.negative(it))?
            }
            _ => {
                let mean = over_each(self, value, Self::mean)?;
                let deviations = self.zip(Operator::Subtract, value, mean)?;
                let squares = self.zip(Operator::Multiply, deviations, deviations)?;
                over_each(self, squares, Self::mean)?
            }
        };
        let dropped = dimensions.iter().filter(|_| !keeps);
        Ok(dropped.fold(reduced, |value, &dimension| self.squeezed(value, dimension)))
    }
}
