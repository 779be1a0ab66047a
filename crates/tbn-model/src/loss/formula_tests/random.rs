//! Random formulas, each with its value in plain doubles: one run, no padding and no tensors.

use std::rc::Rc;

use rand::RngExt;
use rand::seq::IndexedRandom;
use tbn_core::Rng;

/// A matrix row by row. A vector has one row.
pub type Rows = Vec<Vec<f64>>;

pub struct World {
    pub weights: Rows,
    pub biases: Rows,
    pub targets: Rows,
    pub spurious: Rows,
}

/// An axis of a shape: the genes, the targets or the spurious states.
type Axis = char;

#[derive(Clone)]
pub struct Sample {
    pub text: String,
    pub value: Rc<dyn Fn(&World) -> Rows>,
}

fn sample(text: String, value: impl Fn(&World) -> Rows + 'static) -> Sample {
    Sample { text, value: Rc::new(value) }
}

fn table(rows: usize, columns: usize, entry: impl Fn(usize, usize) -> f64) -> Rows {
    (0..rows).map(|row| (0..columns).map(|column| entry(row, column)).collect()).collect()
}

fn transposed(x: &Rows) -> Rows {
    table(x[0].len(), x.len(), |row, column| x[column][row])
}

fn zipped(x: &Rows, y: &Rows, function: fn(f64, f64) -> f64) -> Rows {
    let at = |it: &Rows, row: usize, column: usize| it[row % it.len()][column % it[0].len()];
    let (rows, columns) = (x.len().max(y.len()), x[0].len().max(y[0].len()));
    table(rows, columns, |row, column| function(at(x, row, column), at(y, row, column)))
}

fn product(x: &Rows, y: &Rows) -> Rows {
    table(x.len(), y[0].len(), |row, column| {
        (0..y.len()).map(|it| x[row][it] * y[it][column]).sum()
    })
}

fn sigmoid(x: f64) -> f64 {
    1.0 / (1.0 + (-x).exp())
}

fn mean(values: &[f64]) -> f64 {
    values.iter().sum::<f64>() / values.len() as f64
}

type Unary = (&'static str, fn(f64) -> f64);
type Binary = (&'static str, fn(f64, f64) -> f64);
type Reduction = (&'static str, fn(&[f64]) -> f64);

/// Functions of X and of Y that are finite everywhere.
const UNARY: [Unary; 15] = [
    ("(-X)", |x| -x),
    ("abs(X)", f64::abs),
    ("relu(X)", |x| x.max(0.0)),
    ("sigmoid(X)", sigmoid),
    ("exp(tanh(X))", |x| x.tanh().exp()),
    ("log(sigmoid(X))", |x| sigmoid(x).ln()),
    ("log(1 - sigmoid(X))", |x| sigmoid(-x).ln()),
    ("log(0.5 + X**2)", |x| (0.5 + x * x).ln()),
    ("log1p(abs(X))", |x| x.abs().ln_1p()),
    ("sqrt(1 + X**2)", |x| x.hypot(1.0)),
    ("(abs(X)**1.5 / 3)", |x| x.abs().powf(1.5) / 3.0),
    ("(tanh(X)**3)", |x| x.tanh().powi(3)),
    ("(2**tanh(X))", |x| x.tanh().exp2()),
    ("(2 / (1 + X**2))", |x| 2.0 / (1.0 + x * x)),
    ("minimum(0.123, X)", |x| x.min(0.123)),
];
const BINARY: [Binary; 9] = [
    ("(X + Y)", |x, y| x + y),
    ("(X - Y)", |x, y| x - y),
    ("(X * Y)", |x, y| x * y),
    ("(X / (1 + Y**2))", |x, y| x / (1.0 + y * y)),
    ("((1 + X**2)**tanh(Y))", |x, y| (1.0 + x * x).powf(y.tanh())),
    ("maximum(X, Y + 0.0123)", |x, y| x.max(y + 0.0123)),
    ("minimum(X, Y + 0.0123)", |x, y| x.min(y + 0.0123)),
    ("((X > Y + 0.0123) * Y)", |x, y| f64::from(x > y + 0.0123) * y),
    ("((X <= 0.123) + Y)", |x, y| f64::from(x <= 0.123) + y),
];
const REDUCTIONS: [Reduction; 5] = [
    ("sum", |it| it.iter().sum()),
    ("mean", mean),
    ("var", |it| mean(&Vec::from_iter(it.iter().map(|x| (x - mean(it)).powi(2))))),
    ("min", |it| it.iter().copied().fold(f64::MAX, f64::min)),
    ("max", |it| it.iter().copied().fold(f64::MIN, f64::max)),
];

/// Draws formulas over some of the axes.
pub struct Generator<'a> {
    pub rng: &'a mut Rng,
    pub axes: &'a [Axis],
}

impl Generator<'_> {
    /// A formula of this `shape`, with about `depth` operations inside one another.
    pub fn draw(&mut self, shape: &[Axis], depth: usize) -> Sample {
        let (inner, less) = (*self.axes.choose(self.rng).unwrap(), depth.saturating_sub(1));
        let (name, reduce) = *REDUCTIONS.choose(self.rng).unwrap();
        match (if depth == 0 { None } else { Some(self.rng.random_range(0..8)) }, shape) {
            (None, _) => self.leaf(shape),
            (Some(0 | 1), _) => {
                let (text, function) = *UNARY.choose(self.rng).unwrap();
                self.of(text, shape, less, move |x, _| {
                    table(x.len(), x[0].len(), |r, c| function(x[r][c]))
                })
            }
            (Some(2 | 3), _) => {
                let (text, function) = *BINARY.choose(self.rng).unwrap();
                let mut shapes = [shape, &shape[self.rng.random_range(0..=shape.len())..]];
                shapes.rotate_left(self.rng.random_range(0..2));
                self.of_two(text, shapes, less, move |x, y| zipped(x, y, function))
            }
            (Some(4), []) => self.of("trace(X)", &[inner, inner], less, |x, _| {
                vec![vec![(0..x.len()).map(|it| x[it][it]).sum()]]
            }),
            (Some(5), []) => {
                self.of_two("(X @ Y)", [&[inner]; 2], less, |x, y| product(x, &transposed(y)))
            }
            (_, []) => {
                let whole = &['g', inner][self.rng.random_range(0..2)..];
                self.of(&format!("{name}(X)"), whole, less, move |x, _| {
                    vec![vec![reduce(&x.concat())]]
                })
            }
            (Some(4), &[axis]) => {
                self.of(&format!("{name}(X, axis=1)"), &[axis, inner], less, move |x, _| {
                    vec![x.iter().map(|it| reduce(it)).collect()]
                })
            }
            (Some(5), &[axis]) => {
                self.of(&format!("X.{name}(0)"), &[inner, axis], less, move |x, _| {
                    vec![transposed(x).iter().map(|it| reduce(it)).collect()]
                })
            }
            (Some(6), &[axis]) => self.of_two("(X @ Y)", [&[inner], &[inner, axis]], less, product),
            (_, &[axis]) => self.of_two("(X @ Y)", [&[axis, inner], &[inner]], less, |x, y| {
                product(y, &transposed(x))
            }),
            (Some(4), &[rows, columns]) => {
                self.of("X.T", &[columns, rows], less, |x, _| transposed(x))
            }
            (Some(5), &[_, 'g']) => self.of("step(X, 2)", shape, less, |x, world| {
                let step = |x: &Rows| {
                    zipped(&product(x, &world.weights), &world.biases, |x, b| sigmoid(x + b))
                };
                step(&step(x))
            }),
            (Some(6), &[rows, columns]) if rows == columns => {
                self.of("matrix_power(X, 3)", shape, less.min(1), |x, _| product(&product(x, x), x))
            }
            (Some(6), &[rows, columns]) => {
                self.of_two("(X[:, None] * Y)", [&[rows], &[columns]], less, |x, y| {
                    product(&transposed(x), y)
                })
            }
            (_, _) => {
                self.of_two("(X @ Y)", [&[shape[0], inner], &[inner, shape[1]]], less, product)
            }
        }
    }

    fn of(
        &mut self,
        text: &str,
        shape: &[Axis],
        depth: usize,
        value: impl Fn(&Rows, &World) -> Rows + 'static,
    ) -> Sample {
        let x = self.draw(shape, depth);
        sample(text.replace('X', &x.text), move |world| value(&(x.value)(world), world))
    }

    fn of_two(
        &mut self,
        text: &str,
        shapes: [&[Axis]; 2],
        depth: usize,
        value: impl Fn(&Rows, &Rows) -> Rows + 'static,
    ) -> Sample {
        let [x, y] = shapes.map(|shape| self.draw(shape, depth));
        let text = text.replace('X', &x.text).replace('Y', &y.text);
        sample(text, move |world| value(&(x.value)(world), &(y.value)(world)))
    }

    fn leaf(&mut self, shape: &[Axis]) -> Sample {
        match (shape, self.rng.random_bool(0.5)) {
            ([], true) => sample("W['B', 'C']".into(), |it| vec![vec![it.weights[1][2]]]),
            ([], false) => sample("b['A']".into(), |it| vec![vec![it.biases[0][0]]]),
            (['g'], true) => sample("b".into(), |it| it.biases.clone()),
            (['g'], false) => {
                sample("diag(W)".into(), |it| table(1, 3, |_, gene| it.weights[gene][gene]))
            }
            (&[axis], _) => self.of("(X @ W)[:, 'B']", &[axis, 'g'], 0, |x, it| {
                vec![transposed(&product(x, &it.weights))[1].clone()]
            }),
            (['g', 'g'], _) => sample("W".into(), |it| it.weights.clone()),
            (['t', 'g'], _) => sample("targets".into(), |it| it.targets.clone()),
            (['s', 'g'], _) => sample("spurious".into(), |it| it.spurious.clone()),
            _ => self.of_two("(X @ Y.T)", [&[shape[0], 'g'], &[shape[1], 'g']], 0, |x, y| {
                product(x, &transposed(y))
            }),
        }
    }
}
