//! From a formula's syntax to its value: arguments are bound and indices resolved as in Python.

use crate::algebra::{Algebra, Value};
use crate::error::{Result, at, excerpt, refuse};
use crate::graph::{Axis, Dimension, Operation};
use crate::names::{Signature, signature};
use crate::syntax::{Call, Expression, Kind, Link};

/// The most nodes of all terms together, and the most repeats of `step` and of `matrix_power`.
const MOST_OPERATIONS: usize = 5000;
const MOST_STEPS: usize = 100;
const MOST_FACTORS: usize = 10_000;

fn is_word(expression: &Expression, word: &str) -> bool {
    matches!(&expression.kind, Kind::Name(name) if name == word)
}

/// What `call` gives for each of the `parameters`, of which the first `needed` must be given.
fn bind<'c>(
    call: &'c Call,
    parameters: &[&str],
    needed: usize,
) -> Result<[Option<&'c Expression>; 3]> {
    let spell = |(place, name): (usize, &&str)| {
        if place < needed { name.to_string() } else { format!("{name}=…") }
    };
    let listed = Vec::from_iter(parameters.iter().enumerate().map(spell)).join(", ");
    let usage = match call.name.as_str() {
        "min" | "max" => format!("Write {0}({listed}), or {0}imum(x, y) for each value", call.name),
        name => format!("Write {name}({listed})"),
    };
    let mut bound = [None; 3];
    for (place, (keyword, argument)) in call.arguments.iter().enumerate() {
        let place = match keyword {
            Some(keyword) => parameters.iter().position(|it| it == keyword),
            None => Some(place).filter(|&it| it < parameters.len()),
        };
        if place.is_none_or(|place| bound[place].replace(argument).is_some()) {
            return at(
                &argument.span,
                refuse(format!("`{}` cannot take this argument", call.name), usage),
            );
        }
    }
    match parameters.iter().zip(bound).take(needed).find(|it| it.1.is_none()) {
        Some((name, _)) => refuse(format!("`{}` lacks its argument `{name}`", call.name), usage),
        None => Ok(bound),
    }
}

impl Algebra<'_> {
    pub fn compile(&mut self, Expression { span, kind }: &Expression) -> Result<Value> {
        let value = match kind {
            Kind::Number(number) => self.finite(*number),
            Kind::Name(name) => self.named(name),
            Kind::Text(_) | Kind::Everything => refuse(
                "a name in quotes is no value",
                "Write it as in W['A', 'B'], b['A'] or state('x')",
            ),
            Kind::Call(call) => self.call(call, None),
            Kind::Negated(inner) => self.compile(inner).and_then(|it| self.negative(it)),
            Kind::Chain(first, links) => {
                let first = self.compile(first)?;
                links.iter().try_fold(first, |value, (span, link)| {
                    at(span, self.link(value, link).and_then(|it| self.within_limit(it)))
                })
            }
        };
        at(span, value.and_then(|it| self.within_limit(it)))
    }

    /// `value`, unless the graph has grown too large for it.
    fn within_limit(&self, value: Value) -> Result<Value> {
        if self.graph.nodes.len() <= MOST_OPERATIONS {
            return Ok(value);
        }
        let cause = format!("the formulas come to more than {MOST_OPERATIONS} operations");
        refuse(cause, "Take fewer steps, or put many numbers in an array")
    }

    fn link(&mut self, value: Value, link: &Link) -> Result<Value> {
        match link {
            Link::Operator(sign, right) => {
                self.compile(right).and_then(|it| self.binary(sign, value, it))
            }
            Link::Attribute(name) if name == "T" => {
                Ok(if value.rank == 2 { self.turned(value) } else { value })
            }
            Link::Attribute(name) => refuse(
                format!("there is no `.{}`", excerpt(name)),
                "Write `.T` for the transpose, `n` for the number of genes, or a call such as `.sum()`",
            ),
            Link::Method(call) => self.call(call, Some(value)),
            Link::Index(parts) => self.index(value, parts),
        }
    }

    /// The value of `call`. That of a method has the `receiver` as its first argument.
    fn call(&mut self, call: &Call, receiver: Option<Value>) -> Result<Value> {
        let name = call.name.as_str();
        let Signature { parameters, needed } = at(&call.name_span, signature(name))?;
        let skipped = usize::from(receiver.is_some());
        let mut given = bind(call, &parameters[skipped..], needed - skipped)?;
        given.rotate_right(skipped);
        let first = match (receiver, given[0]) {
            (None, Some(Expression { kind: Kind::Text(row), span })) if name == "state" => {
                return at(span, self.state(row));
            }
            (Some(value), _) if name != "state" => value,
            (_, Some(argument)) if name != "state" => self.compile(argument)?,
            _ => {
                return refuse("`state` takes a row's name in quotes", "Write it as in state('x')");
            }
        };
        match (name, given[1]) {
            ("step", None) => self.step(first, 1),
            ("step", Some(times)) => {
                self.count(name, times, MOST_STEPS).and_then(|it| self.step(first, it))
            }
            ("matrix_power", Some(times)) => {
                self.count(name, times, MOST_FACTORS).and_then(|it| self.matrix_power(first, it))
            }
            (_, axis) if parameters.contains(&"axis") => {
                let dimensions = match axis.filter(|it| !is_word(it, "None")) {
                    Some(axis) => at(&axis.span, self.dimension(name, first, axis))?,
                    None => first.dimensions(),
                };
                let keeps = given[2].map_or(Ok(false), |it| at(&it.span, truth(it)))?;
                self.reduce(name, first, dimensions, keeps)
            }
            (_, Some(second)) => self.compile(second).and_then(|it| self.binary(name, first, it)),
            (_, None) => self.unary(name, first),
        }
    }

    /// The whole number that `expression` is, if that is known before training.
    fn whole_number(&mut self, expression: &Expression) -> Result<Option<isize>> {
        let value = self.compile(expression)?;
        Ok(self.graph.number(value.id).filter(|it| it.fract() == 0.0).map(|it| it as isize))
    }

    /// The position that `expression` has among so `many`. A negative one counts from the end.
    fn position(&mut self, expression: &Expression, many: usize) -> Result<Option<usize>> {
        let place = |number: isize| {
            if number < 0 { many.checked_add_signed(number) } else { Some(number as usize) }
        };
        Ok(self.whole_number(expression)?.and_then(place).filter(|&it| it < many))
    }

    /// The repeats that `expression` asks of the function `name`.
    fn count(&mut self, name: &str, expression: &Expression, most: usize) -> Result<usize> {
        let count = self.whole_number(expression)?.and_then(|it| usize::try_from(it).ok());
        let cause = format!("`{name}` cannot be repeated this many times");
        let refusal =
            || at(&expression.span, refuse(cause, format!("Give a whole number from 0 to {most}")));
        count.filter(|&it| it <= most).map_or_else(refusal, Ok)
    }

    fn dimension(
        &mut self,
        name: &str,
        value: Value,
        axis: &Expression,
    ) -> Result<&'static [Dimension]> {
        if let Some(place) = self.position(axis, value.rank)? {
            return Ok(&value.dimensions()[place..=place]);
        }
        let remedy = match name {
            "min" | "max" => {
                format!("Count the axes from 0, or write {name}imum(x, y) for each value")
            }
            _ => "Count the axes from 0, or leave `axis` out for all".into(),
        };
        refuse(format!("this is no axis of {}", self.shape(value)), remedy)
    }

    fn index(&mut self, mut value: Value, parts: &[Expression]) -> Result<Value> {
        let is_new = |part: &Expression| is_word(part, "None") || is_word(part, "newaxis");
        if let ([first, second], 1) = (parts, value.rank)
            && let [(true, Kind::Everything), (false, _)] | [(false, _), (true, Kind::Everything)] =
                [(is_new(second), &first.kind), (is_new(first), &second.kind)]
        {
            return Ok(Value {
                rank: 2,
                ..if is_new(second) { self.turned(value) } else { value }
            });
        }
        if parts.len() > value.rank || parts.iter().any(is_new) {
            let cause = format!("these indices do not suit {}", self.shape(value));
            return refuse(
                cause,
                "Give each axis a gene or `:`, or make a vector a column with [:, None]",
            );
        }
        let mut picked = Vec::new();
        for (part, &dimension) in parts.iter().zip(value.dimensions()) {
            if !matches!(part.kind, Kind::Everything) {
                let gene = at(&part.span, self.indexed_gene(value, dimension, part))?;
                picked.push((dimension, gene));
            }
        }
        for &(dimension, gene) in &picked {
            value = self.collapsed(Operation::Pick(dimension, gene), value, dimension);
        }
        Ok(picked.iter().fold(value, |value, it| self.squeezed(value, it.0)))
    }

    fn indexed_gene(
        &mut self,
        value: Value,
        dimension: Dimension,
        index: &Expression,
    ) -> Result<usize> {
        if self.axis(value, dimension) != Axis::Genes {
            let cause = format!("this axis of {} is not the genes", self.shape(value));
            return refuse(cause, "Write [:, 'A'] for one gene, or state('x') for one row");
        }
        let position = match &index.kind {
            Kind::Text(name) => Some(self.gene(name)?.index()),
            Kind::Name(name) if self.gene(name).is_ok() => None,
            // Where genes have numbers as names, a number might mean either.
            Kind::Number(number) if self.gene(&number.to_string()).is_ok() => None,
            _ => self.position(index, self.problem.genes().len())?,
        };
        position.map_or_else(|| refuse("this is no gene", "Write a gene's name in quotes"), Ok)
    }
}

fn truth(expression: &Expression) -> Result<bool> {
    match [is_word(expression, "True"), is_word(expression, "False")] {
        [false, false] => refuse("`keepdims` cannot be this", "Write True or False"),
        [is_true, _] => Ok(is_true),
    }
}
