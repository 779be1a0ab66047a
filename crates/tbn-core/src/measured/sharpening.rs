//! Discretises a soft network into a Boolean one, by quantisation and greedy pruning.
//!
//! A soft network leans on many faint edges and on levels between off and on. Making its sigmoid a
//! step loses those, so coordinate descent then moves thresholds and removes edges wherever the
//! on-and-off reading of the levels prefers that.

use super::Measurements;
use super::on_off::OnOff;
use super::steady_state::{Activation, SparseWeights, SteadyState};
use crate::{Budget, Doses, Gene, Problem, Weights};

/// What an edge outside the prior must take off the summed squared error in order to stay, and what
/// dropping a believed one must take off.
const EDGE_PENALTY: f64 = 0.3;
/// The most edges outside the prior that a gene keeps, so that its rule can be read and exported.
const MOST_ADDED: usize = 4;
/// The moves of a bias that are tried.
const SHIFTS: [f32; 6] = [1.0, -1.0, 2.0, -2.0, 4.0, -4.0];
const PASSES: usize = 3;
/// A gene whose soft levels differ by less than this carries no signal.
const LEAST_RANGE: f32 = 0.2;
/// A gene's sum is stretched to differ by at least this between off and on, or rounding would lose
/// a small response.
const LEAST_SPAN: f32 = 4.0;

/// The measurements that a sharp network is fitted to.
#[derive(Clone, Copy)]
pub struct Sharpening<'a> {
    /// The prior and the wiring.
    pub problem: &'a Problem,
    /// The levels.
    pub measured: &'a Measurements,
    /// Their reading as on and off.
    pub on_off: &'a OnOff,
}

/// A sharp network on its way.
struct Quantised {
    network: SparseWeights,
    /// How far each gene is on, on average, which stands in for an edge that is removed.
    means: Vec<f32>,
    error: f64,
}

fn logit(level: f32) -> f32 {
    (level / (1.0 - level)).ln()
}

/// The nearest odd multiple of a half, which no sum of integers can tie with.
fn between_integers(bias: f32) -> f32 {
    bias.floor() + 0.5
}

impl Sharpening<'_> {
    /// Rounds each of the `soft` networks, improves them from the best down while `budget` lasts,
    /// and returns the cheapest. None if there is no network.
    pub fn best_of(self, soft: &[&Weights], budget: &mut Budget) -> Option<Weights> {
        let mut candidates = Vec::new();
        let rounding = budget.left() / 4;
        budget.part(rounding, |budget| {
            for weights in soft {
                if candidates.is_empty() || budget.left() > 0 {
                    candidates.push(self.round(weights, budget));
                }
            }
        });
        candidates.sort_by(|a, b| a.error.total_cmp(&b.error));
        candidates.iter_mut().for_each(|candidate| self.improve(candidate, budget));
        let cost = |candidate: &Quantised| {
            let inputs = Gene::all(candidate.means.len()).flat_map(|gene| {
                candidate.network.inputs[gene].iter().map(move |&input| (gene, input))
            });
            candidate.error
                + EDGE_PENALTY
                    * inputs.filter(|&(gene, input)| !self.is_believed(gene, input)).count() as f64
        };
        candidates
            .iter()
            .min_by(|a, b| cost(a).total_cmp(&cost(b)))
            .map(|best| weights_of(&best.network))
    }

    fn improve(self, candidate: &mut Quantised, budget: &mut Budget) {
        for _ in 0..PASSES {
            let before = candidate.network.clone();
            // Thresholds come first, since an edge looks idle while its gene's threshold is out of
            // reach.
            for change in [Self::shift_bias, Self::remove_edges] {
                Gene::all(candidate.means.len())
                    .for_each(|gene| change(self, candidate, gene, budget));
            }
            if candidate.network == before {
                break;
            }
        }
    }

    /// Infinite if `budget` runs out, so that no change is then made.
    fn error(self, network: &SparseWeights, budget: &mut Budget) -> f64 {
        if budget.left() == 0 {
            return f64::INFINITY;
        }
        let conditions: Vec<&Doses> = self.on_off.conditions.iter().collect();
        let ends = network.steady_states(&conditions, Activation::Step, budget);
        if ends.len() == conditions.len() { self.on_off.error(&ends).total } else { f64::INFINITY }
    }

    fn is_believed(self, target: Gene, (source, weight): (Gene, f32)) -> bool {
        self.problem.expects(source, target, weight > 0.0)
    }

    /// For each gene, the soft levels that off and on stand for. Down a chain of unmeasured genes a
    /// signal may shrink to a narrow range, which a threshold at a half would lose.
    fn ranges(self, ends: &[SteadyState], all: &[&Doses]) -> Vec<[f32; 2]> {
        let design = self.measured.design();
        let range = |gene: Gene| {
            if let Some(readout) = design.readouts.iter().position(|&readout| readout == gene) {
                return self.on_off.cuts[readout].range;
            }
            let free = ends.iter().zip(all).filter(|(_, doses)| doses.level(gene).is_none());
            let [low, high] = free.fold([1.0f32, 0.0], |[low, high], (end, _)| {
                [low.min(end.levels[gene]), high.max(end.levels[gene])]
            });
            if high - low > LEAST_RANGE { [low, high] } else { design.off_and_on(gene) }
        };
        Gene::all(self.measured.genes().len()).map(range).collect()
    }

    fn round(self, soft: &Weights, budget: &mut Budget) -> Quantised {
        let mut network = SparseWeights::from(soft);
        let all: Vec<&Doses> = self.measured.conditions().iter().map(|it| &it.doses).collect();
        let ends = network.steady_states(&all, Activation::Sigmoid, budget);
        let ranges = self.ranges(&ends, &all);
        let mean = |gene: Gene| {
            let [low, high] = ranges[gene];
            (ends.iter().map(|end| end.levels[gene]).sum::<f32>() / ends.len() as f32 - low)
                / (high - low)
        };
        let means: Vec<f32> =
            Gene::all(soft.genes()).map(|gene| mean(gene).clamp(0.0, 1.0)).collect();
        for gene in Gene::all(soft.genes()) {
            let (inputs, bias, mut added) =
                (&mut network.inputs[gene], &mut network.biases[gene], 0);
            let [off, on] = ranges[gene];
            let stretch = (LEAST_SPAN / (logit(on) - logit(off))).max(1.0);
            *bias = stretch * (*bias - logit(off.midpoint(on)));
            for (source, weight) in inputs.iter_mut() {
                let [low, high] = ranges[*source].map(|end| stretch * end);
                (*bias, *weight) = (*bias + *weight * low, *weight * (high - low));
            }
            inputs.sort_by(|a, b| b.1.abs().total_cmp(&a.1.abs()));
            for input in inputs.iter_mut() {
                let is_added = !self.is_believed(gene, *input);
                added += usize::from(is_added);
                let rounded = if is_added && added > MOST_ADDED { 0.0 } else { input.1.round() };
                *bias += (input.1 - rounded) * means[input.0];
                input.1 = rounded;
            }
            inputs.retain(|input| input.1 != 0.0);
            *bias = between_integers(*bias);
        }
        Quantised { error: self.error(&network, budget), network, means }
    }

    /// Tries `gene` without each of its inputs, from the weakest.
    fn remove_edges(self, candidate: &mut Quantised, gene: Gene, budget: &mut Budget) {
        for at in (0..candidate.network.inputs[gene].len()).rev() {
            let (input, bias) =
                (candidate.network.inputs[gene].remove(at), candidate.network.biases[gene]);
            candidate.network.biases[gene] =
                between_integers(bias + input.1 * candidate.means[input.0].round());
            let allowance =
                if self.is_believed(gene, input) { -EDGE_PENALTY } else { EDGE_PENALTY };
            match self.error(&candidate.network, budget) {
                error if error < candidate.error + allowance => candidate.error = error,
                _ => {
                    candidate.network.inputs[gene].insert(at, input);
                    candidate.network.biases[gene] = bias;
                }
            }
        }
    }

    fn shift_bias(self, candidate: &mut Quantised, gene: Gene, budget: &mut Budget) {
        let (start, mut best) = (candidate.network.biases[gene], candidate.network.biases[gene]);
        for shift in SHIFTS {
            candidate.network.biases[gene] = start + shift;
            let error = self.error(&candidate.network, budget);
            // A gain this small is the steady state's own tolerance.
            if error < candidate.error - 0.01 {
                (best, candidate.error) = (start + shift, error);
            }
        }
        candidate.network.biases[gene] = best;
    }
}

fn weights_of(network: &SparseWeights) -> Weights {
    let genes = network.biases.len();
    let mut matrix = vec![0.0; genes * genes];
    for (target, inputs) in network.inputs.iter().enumerate() {
        inputs.iter().for_each(|&(source, weight)| matrix[source.0 * genes + target] = weight);
    }
    Weights::new(matrix, network.biases.clone())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::measured::tests::measurements;
    use crate::{Sign, Wiring};

    #[test]
    fn an_idle_edge_goes_unless_it_is_believed_and_the_threshold_follows_the_levels() {
        // The readout follows the first gene. Rounded as it is, the soft network has it always on.
        let rows = [("00", Some(0.2)), ("01", Some(0.1)), ("10", Some(0.9)), ("11", Some(1.0))];
        let measured = &measurements(&rows);
        let soft =
            Weights::new(vec![0.0, 0.0, 3.2, 0.0, 0.0, 0.9, 0.0, 0.0, 0.0], vec![-3.0, -3.0, 0.2]);
        let mut prior = Wiring::default();
        prior.add(Gene(1), Gene(2), Sign::Activates);
        for (prior, weight) in [(None, 0.0), (Some(prior), 1.0)] {
            let problem = &Problem::of_levels(measured.clone()).unwrap().with_prior(prior).unwrap();
            let sharpening = Sharpening { problem, measured, on_off: &OnOff::of(measured) };
            let sharp = sharpening.best_of(&[&soft], &mut Budget::unlimited()).unwrap();
            assert_eq!([sharp.matrix()[2], sharp.matrix()[5]], [3.0, weight]);
            assert!((-3.0..-weight).contains(&sharp.biases()[2]), "{sharp:?}");
        }
    }
}
