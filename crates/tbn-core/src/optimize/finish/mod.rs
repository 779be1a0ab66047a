//! Finishing: quantises a network that fits to small integers, and prunes it by backward
//! elimination and simulated annealing.
//!
//! Every network on the way is proven to fit.

mod annealer;
mod editor;
mod labelled;
mod near_prior;
#[cfg(test)]
mod tests;
mod truth_table;

use self::annealer::Annealer;
pub use self::annealer::{Finishing, Penalty};
use self::editor::RuleEditor;
use crate::{Budget, Network, Stop, Weights};

/// Steps of work at an effort of 1: a base of about 0.2 s, and more for each value in the table.
const BASE_STEPS: f64 = 6e7;
const STEPS_PER_VALUE: f64 = 600.0;
/// The most sweeps over the genes at an effort of 1, for each pair of a gene's possible regulators.
const SWEEPS_PER_PAIR: f64 = 8.0;
/// The work of proving that the trained network fits.
const PROOF_STEPS: u64 = 1 << 29;

/// What finishing has made of a network.
pub struct Finished {
    /// The best network on the way.
    pub network: Network,
    /// Its edges after rounding and before pruning.
    pub rounded_edges: usize,
    /// The work that it took.
    pub steps: u64,
}

impl Finishing<'_> {
    /// None if `weights` cannot be proven to fit. The result depends on `seed` alone unless `stop`
    /// cuts in.
    pub fn finish(&self, weights: &Weights, seed: u64, stop: &Stop) -> Option<Finished> {
        let proof = Budget::new(PROOF_STEPS).until(stop);
        let editor =
            RuleEditor::new(weights.to_short_rules(), self.problem, self.completion, proof)?;
        let mut annealer = Annealer::new(editor, self, weights, seed, stop);
        let rounded_edges = annealer.round();
        let values = (self.completion.demands().len() * weights.genes()) as f64;
        let steps = self.effort * (BASE_STEPS + STEPS_PER_VALUE * values);
        // With few regulators to choose from, a network is as good as it will get long before that.
        let graph = self.problem.believed.as_ref().unwrap_or(&self.problem.permitted);
        let choice = graph.iter().map(|regulators| regulators.list.len()).sum::<usize>() as f64
            / graph.len() as f64;
        let sweeps = SWEEPS_PER_PAIR * choice.max(1.0).powi(2) * steps / BASE_STEPS;
        if self.prior_rules.is_none() {
            annealer.eliminate(steps);
        }
        annealer.anneal(steps, sweeps);
        let steps = annealer.steps_spent();
        Some(Finished { network: annealer.into_network()?, rounded_edges, steps })
    }
}
