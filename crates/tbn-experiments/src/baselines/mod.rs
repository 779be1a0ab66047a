//! The paper's baselines: one linear classifier for each gene, from a target to the gene's value
//! in it. They follow scikit-learn's solvers, and know nothing of spurious states.

mod linear;
mod logistic;
mod perceptron;

use tbn_core::{Rng, State, Stop, Weights, seeded};

use self::linear::Classifier;
use self::logistic::Regulariser;
use crate::Method;

/// The network of a baseline `method`.
pub(crate) fn train(method: Method, states: &[State], seed: u64, stop: &Stop) -> Weights {
    let genes = states[0].genes();
    let (mut matrix, mut biases) = (vec![0.0; genes * genes], vec![0.0; genes]);
    for gene in (0..genes).take_while(|_| !stop.is_due()) {
        // Every gene gets the run's seed, as with one `random_state` for all classifiers.
        let classifier = train_gene(method, states, gene, &mut seeded(seed));
        for source in 0..genes {
            matrix[source * genes + gene] = classifier[source] as f32;
        }
        biases[gene] = classifier[genes] as f32;
    }
    Weights::new(matrix, biases)
}

fn train_gene(method: Method, states: &[State], gene: usize, rng: &mut Rng) -> Classifier {
    let labels: Vec<bool> = states.iter().map(|state| state.get(gene)).collect();
    if labels.iter().all(|&label| label == labels[0]) {
        // A classifier needs two classes, so a gene that never varies is a constant.
        let bias = if labels[0] { 1.0 } else { -1.0 };
        return std::iter::repeat_n(0.0, states[0].genes()).chain([bias]).collect();
    }
    match method {
        Method::LogisticL1 => logistic::train(states, &labels, Regulariser::L1, rng),
        Method::LogisticL2 => logistic::train(states, &labels, Regulariser::L2, rng),
        _ => perceptron::train(states, &labels, rng),
    }
}

#[cfg(test)]
mod tests {
    use rand::RngExt;

    use super::linear::score;
    use super::*;

    fn random_table(rng: &mut Rng) -> Vec<State> {
        let mut states: Vec<State> =
            (0..rng.random_range(4..30)).map(|_| State::random(6, rng)).collect();
        states.extend(["000000", "111111"].map(|state| state.parse().unwrap()));
        states
    }

    /// The slope of the summed log-loss of gene 0 along each weight.
    fn slopes(classifier: &Classifier, states: &[State]) -> Vec<f64> {
        let residual = |state: &State| {
            1.0 / (1.0 + (-score(classifier, state)).exp()) - f64::from(state.get(0))
        };
        let slope = |at: usize| states.iter().filter(|s| at == 6 || s.get(at)).map(residual).sum();
        (0..7).map(slope).collect()
    }

    #[test]
    fn both_regressions_meet_their_conditions_for_an_optimum() {
        let mut rng = seeded(1);
        for _ in 0..20 {
            let states = random_table(&mut rng);
            let ridge = train_gene(Method::LogisticL2, &states, 0, &mut rng);
            for (at, slope) in slopes(&ridge, &states).into_iter().enumerate() {
                let penalty = if at == 6 { 0.0 } else { ridge[at] };
                assert!((slope + penalty).abs() < 1e-3);
            }
            let lasso = train_gene(Method::LogisticL1, &states, 0, &mut rng);
            for (slope, weight) in slopes(&lasso, &states).into_iter().zip(&lasso) {
                let excess = if *weight == 0.0 {
                    slope.abs() - 1.0
                } else {
                    (slope + weight.signum()).abs()
                };
                assert!(excess < 1e-3);
            }
        }
    }

    #[test]
    fn the_perceptron_follows_a_case_worked_by_hand() {
        // In either order: (1 → on) adds (1, 1) and (0 → off) adds (0, -1) until neither sum is 0
        // or on the wrong side, which first holds at w = 2, b = -1.
        let states = ["1", "0"].map(|state| state.parse().unwrap());
        assert_eq!(train_gene(Method::Perceptron, &states, 0, &mut seeded(0)), [2.0, -1.0]);
    }
}
