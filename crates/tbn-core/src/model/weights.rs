//! A network in the floats that training works with.

use std::borrow::Cow;

use crate::model::rule::Rule;
use crate::model::state::set_genes;
use crate::{Decimal, Gene, Mutant, Network, State, Tie};

/// How far the sum of a held gene is from its threshold: beyond the slack of any search for the
/// nearly fixed states of a mutant.
const HELD_MARGIN: i64 = 16;

/// W and b of `x' = H(xW + b)`, with H(0) = 1. What is computed on them guides training; a proof
/// needs [`to_network`](Self::to_network).
#[derive(Debug, Clone, PartialEq)]
pub struct Weights {
    matrix: Vec<f32>,
    biases: Vec<f32>,
}

impl Weights {
    /// `matrix` holds W row by row, one row for each source.
    ///
    /// # Panics
    /// Unless `matrix` has the square of the length of `biases`.
    pub fn new(matrix: Vec<f32>, biases: Vec<f32>) -> Self {
        assert_eq!(matrix.len(), biases.len().pow(2), "W must be square, with one bias a gene");
        Self { matrix, biases }
    }

    /// The floats nearest to the numbers of `network`, whose ties are taken to turn a gene on.
    pub fn near(network: &Network) -> Self {
        let genes = network.genes().len();
        let mut matrix = vec![0.0; genes * genes];
        network.edges().for_each(|edge| {
            matrix[edge.source.0 * genes + edge.target.0] = edge.weight.to_f64() as f32
        });
        Self::new(
            matrix,
            network.thresholds().iter().map(|threshold| -threshold.to_f64() as f32).collect(),
        )
    }

    /// The number of genes.
    pub fn genes(&self) -> usize {
        self.biases.len()
    }

    /// W, row by row.
    pub fn matrix(&self) -> &[f32] {
        &self.matrix
    }

    /// b, the negated thresholds.
    pub fn biases(&self) -> &[f32] {
        &self.biases
    }

    /// The number of weights that are not zero.
    pub fn edge_count(&self) -> usize {
        self.matrix.iter().filter(|&&weight| weight != 0.0).count()
    }

    /// Whether every number is far enough from overflow to be summed.
    pub fn is_finite(&self) -> bool {
        let bounded = |all: &[f32]| all.iter().fold(true, |so_far, x| so_far & (x.abs() < 1e30));
        bounded(&self.matrix) && bounded(&self.biases)
    }

    pub(crate) fn row(&self, source: Gene) -> &[f32] {
        &self.matrix[source.0 * self.genes()..][..self.genes()]
    }

    /// Fills `sums` with `xW + b` for the state x.
    pub fn sums(&self, state: &State, sums: &mut Vec<f32>) {
        sums.clone_from(&self.biases);
        for source in set_genes(state.words()) {
            for (sum, weight) in sums.iter_mut().zip(self.row(source)) {
                *sum += weight;
            }
        }
    }

    /// Fills `margins` with the amount by which each gene's sum is on the side of its value.
    pub fn margins(&self, state: &State, margins: &mut Vec<f32>) {
        self.sums(state, margins);
        for (margin, on) in margins.iter_mut().zip(state.values()) {
            *margin = f32::from_bits(margin.to_bits() ^ u32::from(!on) << 31);
        }
    }

    /// These weights, with the genes of `mutant` made constant, and so firmly that no state with
    /// another value of theirs is nearly fixed.
    pub fn under(&self, mutant: &Mutant) -> Cow<'_, Self> {
        let mut weights = Cow::Borrowed(self);
        for &(gene, on) in mutant.held() {
            weights
                .to_mut()
                .set_rule(gene, &Rule::new([], if on { -HELD_MARGIN } else { HELD_MARGIN }));
        }
        weights
    }

    pub(crate) fn set_rule(&mut self, Gene(gene): Gene, rule: &Rule) {
        let genes = self.genes();
        self.matrix[gene..].iter_mut().step_by(genes).for_each(|weight| *weight = 0.0);
        for &(source, weight) in &rule.inputs {
            self.matrix[source.0 * genes + gene] = weight as f32;
        }
        self.biases[gene] = -rule.threshold as f32;
    }

    /// The network whose numbers are the shortest decimals for these floats; none if one is not
    /// finite or `genes` does not name each gene once.
    pub fn to_network(&self, genes: &[String]) -> Option<Network> {
        if !self.is_finite() {
            return None;
        }
        let count = self.genes();
        let present = self.matrix.iter().enumerate().filter(|(_, weight)| **weight != 0.0);
        let edges =
            present.filter_map(|(at, &w)| Some((at / count, at % count, Decimal::from_f32(w)?)));
        let thresholds = self.biases.iter().filter_map(|&bias| Decimal::from_f32(-bias)).collect();
        Network::from_edges(genes.to_vec(), edges, thresholds, Tie::On).ok()
    }

    /// Each gene's rule scaled so that its numbers total about `total`, and rounded. The rule's
    /// error covers that rounding and `slack`.
    pub(crate) fn to_rules(&self, total: f64, slack: f32) -> Vec<Rule> {
        let mut columns = vec![Vec::new(); self.genes()];
        for source in Gene::all(self.genes()) {
            for (column, &weight) in columns.iter_mut().zip(self.row(source)) {
                if weight != 0.0 {
                    column.push((source, f64::from(weight)));
                }
            }
        }
        let to_rule = |(column, &bias): (Vec<(Gene, f64)>, &f32)| {
            let (bias, slack) = (f64::from(bias), f64::from(slack));
            let size = column.iter().map(|input| input.1.abs()).sum::<f64>() + bias.abs() + slack;
            let scale = if size > 0.0 { total / size } else { 1.0 };
            let inputs = column.iter().map(|&(j, weight)| (j, (weight * scale).round() as i64));
            // A float sum of k terms is off by at most k epsilons of their total.
            let rounding = (column.len() as f64 + 1.0) * (1.0 + total * f64::from(f32::EPSILON));
            let error = if size > 0.0 { (slack * scale + rounding).ceil() as i64 } else { 0 };
            Rule { error, ..Rule::new(inputs, (-bias * scale).round() as i64) }
        };
        columns.into_iter().zip(&self.biases).map(to_rule).collect()
    }

    /// Rules that are taken at their word, and whose sums fit in an `i16`.
    pub(crate) fn to_short_rules(&self) -> Vec<Rule> {
        self.to_rules(20_000.0, 0.0).into_iter().map(|rule| Rule { error: 0, ..rule }).collect()
    }
}
