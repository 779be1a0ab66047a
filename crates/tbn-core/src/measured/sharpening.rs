//! A Boolean network with few edges and small integer weights, from a soft one.
//!
//! A soft network leans on many faint edges and on levels between off and on. Making its sigmoid a
//! step loses those, so thresholds are moved and edges removed wherever the measurements prefer that.

use super::Measurements;
use super::settling::{Circuit, Response, Settled};
use crate::{Budget, Gene, Mutant, Problem, Weights};

/// What an edge outside the prior must take off the summed squared error in order to stay, and what
/// dropping a believed one must take off.
const EDGE_WORTH: f64 = 0.3;
/// The most edges outside the prior that a gene keeps, so that its rule can be read and exported.
const MOST_ADDED: usize = 4;
/// The moves of a bias that are tried.
const SHIFTS: [f32; 6] = [1.0, -1.0, 2.0, -2.0, 4.0, -4.0];
const PASSES: usize = 3;
/// A gene whose soft levels differ by less than this carries no signal.
const LEAST_RANGE: f32 = 0.2;

/// The measurements that a sharp network is fitted to.
#[derive(Clone, Copy)]
pub struct Sharpening<'a> {
    /// The prior and the wiring.
    pub problem: &'a Problem,
    /// The levels.
    pub measured: &'a Measurements,
    /// The positions of the conditions that count.
    pub shown: &'a [usize],
}

/// A sharp network on its way.
struct Draft {
    circuit: Circuit,
    /// How far each gene is on, on average, which stands in for an edge that is removed.
    means: Vec<f32>,
    error: f64,
}

/// The nearest odd multiple of a half, which no sum of integers can tie with.
fn between_integers(bias: f32) -> f32 {
    bias.floor() + 0.5
}

impl Sharpening<'_> {
    /// Rounds each of the `soft` networks, improves them from the best down while `budget` lasts, and
    /// returns the cheapest. None if there is no network.
    pub fn best_of(self, soft: &[&Weights], budget: &mut Budget) -> Option<Weights> {
        let (mutants, mut drafts) = (self.measured.mutants(self.shown), Vec::new());
        let rounding = budget.left() / 4;
        budget.part(rounding, |budget| {
            for weights in soft {
                if drafts.is_empty() || budget.left() > 0 {
                    drafts.push(self.round(weights, &mutants, budget));
                }
            }
        });
        drafts.sort_by(|a, b| a.error.total_cmp(&b.error));
        drafts.iter_mut().for_each(|draft| self.improve(draft, &mutants, budget));
        let cost = |draft: &Draft| {
            let inputs = Gene::all(draft.means.len()).flat_map(|gene| {
                draft.circuit.inputs[gene].iter().map(move |&input| (gene, input))
            });
            draft.error
                + EDGE_WORTH
                    * inputs.filter(|&(gene, input)| !self.is_believed(gene, input)).count() as f64
        };
        drafts
            .iter()
            .min_by(|a, b| cost(a).total_cmp(&cost(b)))
            .map(|best| weights_of(&best.circuit))
    }

    fn improve(self, draft: &mut Draft, mutants: &[&Mutant], budget: &mut Budget) {
        for _ in 0..PASSES {
            let before = draft.circuit.clone();
            // Thresholds come first, since an edge looks idle while its gene's threshold is out of reach.
            for change in [Self::shift_bias, Self::remove_edges] {
                Gene::all(draft.means.len())
                    .for_each(|gene| change(self, draft, gene, mutants, budget));
            }
            if draft.circuit == before {
                break;
            }
        }
    }

    /// Infinite if `budget` runs out, so that no change is then made.
    fn error(self, circuit: &Circuit, mutants: &[&Mutant], budget: &mut Budget) -> f64 {
        if budget.left() == 0 {
            return f64::INFINITY;
        }
        let ends = circuit.settle(mutants, Response::Sharp, budget);
        let misfit = self.measured.misfit(self.shown, ends.iter().map(|end| &end.levels));
        if ends.len() == mutants.len() { misfit.total } else { f64::INFINITY }
    }

    fn is_believed(self, target: Gene, (source, weight): (Gene, f32)) -> bool {
        self.problem.expects(source, target, weight > 0.0)
    }

    /// For each gene, the soft levels that off and on stand for. Down a chain of unmeasured genes a
    /// signal may shrink to a narrow range, which a threshold at a half would lose.
    fn ranges(self, ends: &[Settled], mutants: &[&Mutant]) -> Vec<[f32; 2]> {
        let range = |gene: Gene| {
            let free = ends.iter().zip(mutants).filter(|(_, mutant)| mutant.value(gene).is_none());
            let [low, high] = free.fold([1.0f32, 0.0], |[low, high], (end, _)| {
                [low.min(end.levels[gene]), high.max(end.levels[gene])]
            });
            if high - low > LEAST_RANGE && !self.measured.readouts().contains(&gene) {
                [low, high]
            } else {
                [0.0, 1.0]
            }
        };
        Gene::all(self.measured.genes().len()).map(range).collect()
    }

    fn round(self, soft: &Weights, mutants: &[&Mutant], budget: &mut Budget) -> Draft {
        let mut circuit = Circuit::from(soft);
        let ends = circuit.settle(mutants, Response::Soft, budget);
        let ranges = self.ranges(&ends, mutants);
        let mean = |gene: Gene| {
            let [low, high] = ranges[gene];
            (ends.iter().map(|end| end.levels[gene]).sum::<f32>() / ends.len() as f32 - low)
                / (high - low)
        };
        let means: Vec<f32> =
            Gene::all(soft.genes()).map(|gene| mean(gene).clamp(0.0, 1.0)).collect();
        for gene in Gene::all(soft.genes()) {
            let (inputs, bias, mut added) =
                (&mut circuit.inputs[gene], &mut circuit.biases[gene], 0);
            let middle = (ranges[gene][0] + ranges[gene][1]) / 2.0;
            *bias -= (middle / (1.0 - middle)).ln();
            for (source, weight) in inputs.iter_mut() {
                let [low, high] = ranges[*source];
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
        Draft { error: self.error(&circuit, mutants, budget), circuit, means }
    }

    /// Tries `gene` without each of its inputs, from the weakest.
    fn remove_edges(self, draft: &mut Draft, gene: Gene, mutants: &[&Mutant], budget: &mut Budget) {
        for at in (0..draft.circuit.inputs[gene].len()).rev() {
            let (input, bias) = (draft.circuit.inputs[gene].remove(at), draft.circuit.biases[gene]);
            draft.circuit.biases[gene] =
                between_integers(bias + input.1 * draft.means[input.0].round());
            let allowance = if self.is_believed(gene, input) { -EDGE_WORTH } else { EDGE_WORTH };
            match self.error(&draft.circuit, mutants, budget) {
                error if error < draft.error + allowance => draft.error = error,
                _ => {
                    draft.circuit.inputs[gene].insert(at, input);
                    draft.circuit.biases[gene] = bias;
                }
            }
        }
    }

    fn shift_bias(self, draft: &mut Draft, gene: Gene, mutants: &[&Mutant], budget: &mut Budget) {
        let (start, mut best) = (draft.circuit.biases[gene], draft.circuit.biases[gene]);
        for shift in SHIFTS {
            draft.circuit.biases[gene] = start + shift;
            let error = self.error(&draft.circuit, mutants, budget);
            // A gain this small is the settling's own tolerance.
            if error < draft.error - 0.01 {
                (best, draft.error) = (start + shift, error);
            }
        }
        draft.circuit.biases[gene] = best;
    }
}

fn weights_of(circuit: &Circuit) -> Weights {
    let genes = circuit.biases.len();
    let mut matrix = vec![0.0; genes * genes];
    for (target, inputs) in circuit.inputs.iter().enumerate() {
        inputs.iter().for_each(|&(source, weight)| matrix[source.0 * genes + target] = weight);
    }
    Weights::new(matrix, circuit.biases.clone())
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
        prior.add(1, 2, Sign::Activates);
        for (prior, weight) in [(None, 0.0), (Some(prior), 1.0)] {
            let problem = &measured.problem().unwrap().with_prior(prior).unwrap();
            let sharpening = Sharpening { problem, measured, shown: &[0, 1, 2, 3] };
            let sharp = sharpening.best_of(&[&soft], &mut Budget::unlimited()).unwrap();
            assert_eq!([sharp.matrix()[2], sharp.matrix()[5]], [3.0, weight]);
            assert!((-3.0..-weight).contains(&sharp.biases()[2]), "{sharp:?}");
        }
    }
}
