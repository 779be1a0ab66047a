//! The network of graded levels on the device, unrolled for backpropagation through time.
//!
//! Every parameter is trained in units of its prior's standard deviation, so that one learning rate
//! suits all. [`Graded`] is the same model on the host.

use burn::module::Param;
use burn::tensor::IndexingUpdateOp::Add;
use burn::tensor::activation::sigmoid;
use burn::tensor::{Device, Int, Tensor};
use tbn_core::{
    DAMPING, Dose, Graded, Linear, Measurements, ReadoutStatistics, Ridge, step_lengths,
};

use super::conditions::by_node;
use super::dynamics::{Dynamics, Simulation};
use super::propagation::Propagation;
use crate::model::{GradedParameters, ThresholdModel, tensor, values};

/// The priors' standard deviations: of a gene's sum at rest, and of a readout's log scale and
/// offset.
pub(crate) const BIAS_DEVIATION: f32 = 1.5;
const SCALE_DEVIATION: f32 = 0.3;
const OFFSET_DEVIATION: f32 = 0.2;
/// The prior's deviation for the logarithm of a dose's power. For that of a rate it is 1.
const EXPONENT_DEVIATION: f32 = 0.5;
/// The mean and the deviation of the logit of a treatment's efficacy.
pub(crate) const EFFICACY: [f32; 2] = [2.0, 1.5];
/// The prior's deviation for the offset at one time, in the readout's own deviations.
const TIME_OFFSET_DEVIATION: f32 = 1.5;
/// The priors' deviations for a treatment's slope at all times and at one, in [`slope_unit`]s.
const SLOPE_DEVIATIONS: [f32; 2] = [0.3, 0.25];

/// The level at which a readout is expected to rest, away from where the sigmoid is flat.
pub(crate) fn centre(readout: &ReadoutStatistics) -> f32 {
    readout.mean.clamp(0.05, 0.95)
}

fn deviation(readout: &ReadoutStatistics) -> f32 {
    readout.deviation + 0.01
}

/// Empirical Bayes: the geometric mean of the readout's deviation, and of twice the deviation of a
/// slope that ridge regression's `penalty` stands for.
fn slope_unit(readout: &ReadoutStatistics, penalty: f32) -> f32 {
    (deviation(readout) * 2.0 * (readout.noise / penalty).sqrt()).sqrt()
}

/// What differs between the times of a course.
struct CourseTensors {
    /// The length of the steps before each time.
    lengths: Vec<f32>,
    /// `[runs, readouts × times, 1 + treatments]`
    deviations: Tensor<3>,
}

/// The constants of a batch. Tensors of two dimensions are `[runs × nodes, conditions]`.
pub(crate) struct GradedTensors {
    /// `[1, 1, weights]`
    weight_deviations: Tensor<3>,
    /// 1 unless the node is a stimulus, and 1 where another one is held.
    free: Tensor<2>,
    treated: Tensor<2>,
    /// The level of each held node, and the untreated one of each stimulus.
    held: Tensor<2>,
    untreated: Tensor<2>,
    /// Which way a stimulus departs from that and, if any dose is partial, the logarithm of how
    /// far.
    directions: Tensor<2>,
    log_doses: Option<Tensor<2>>,
    /// 1, and then the design matrix: `[1, 1 + treatments, conditions]`.
    features: Tensor<3>,
    /// The deviations of its coefficients: `[runs, readouts, 1 + treatments]`.
    deviations: Tensor<3>,
    /// `[runs, readouts, 1]`
    means: Tensor<3>,
    centres: Tensor<3>,
    readout_rows: Tensor<1, Int>,
    /// The steps in all, and those from one time to the next.
    steps: [usize; 2],
    course: Option<CourseTensors>,
}

/// The parameters in their own units.
struct Parameters {
    /// `[runs, 1, nodes]`
    efficacies: Tensor<3>,
    exponents: Tensor<3>,
    /// `[runs, readouts, 1]`
    scales: Tensor<3>,
    /// The linear term, with the readout's mean in its intercept.
    coefficients: Tensor<3>,
    /// In a course the rates, and what each time adds to the coefficients.
    course: Option<[Tensor<3>; 2]>,
}

impl GradedTensors {
    /// Each run has the regression on its own training conditions among `ridges`. Unless it
    /// `has_slopes`, a treatment reaches a readout along edges alone.
    pub fn new(
        network: &Propagation,
        measured: &Measurements,
        (ridges, has_slopes): (&[&Ridge], bool),
        weight_deviations: Vec<f32>,
        steps: usize,
        device: &Device,
    ) -> Self {
        let (design, conditions, runs) = (measured.design(), measured.conditions(), ridges.len());
        let (readouts, width) = (design.readouts.len(), 1 + design.treatments.len());
        let mut base = vec![None; measured.genes().len()];
        design.untreated.held().iter().for_each(|&(gene, on)| base[gene] = Some(f32::from(on)));
        let by_dose =
            |free, held: &dyn Fn(&Dose) -> f32| by_node(network, measured, free, held, device);
        let departure = |dose: &Dose| base[dose.gene].map_or(0.0, |base| dose.level - base);
        let has_partial =
            conditions.iter().flat_map(|it| it.doses.held()).any(|it| departure(it).fract() != 0.0);
        // For each readout of each run, these `repeats` of an intercept's number and each slope's.
        let by_readout =
            |[repeats, width]: [usize; 2],
             numbers: &dyn Fn(&ReadoutStatistics, f32) -> [f32; 2]| {
                let all = ridges.iter().flat_map(|ridge| {
                    ridge.readouts.iter().map(|it| {
                        numbers(it, f32::from(has_slopes) * slope_unit(it, ridge.penalty))
                    })
                });
                let row = |pair: [f32; 2]| {
                    (0..repeats * width).map(move |at| pair[usize::from(at % width > 0)])
                };
                tensor(all.flat_map(row).collect(), [runs, readouts * repeats, width], device)
            };
        let features =
            conditions.iter().flat_map(|it| [1.0].into_iter().chain(design.features(&it.doses)));
        let readout_nodes: Vec<usize> =
            design.readouts.iter().filter_map(|&gene| network.layout.node(gene)).collect();
        let schedule = (!design.times.is_empty()).then(|| step_lengths(&design.times, steps));
        Self {
            weight_deviations: tensor(weight_deviations, [1, 1, network.layout.weights()], device),
            free: by_dose(1.0, &|dose| base[dose.gene].is_none().into()),
            treated: by_dose(0.0, &|dose| base[dose.gene].is_none().into()),
            held: by_dose(0.0, &|dose| dose.level),
            untreated: by_dose(0.0, &|dose| base[dose.gene].unwrap_or(0.0)),
            directions: by_dose(0.0, &|dose| {
                departure(dose).abs().ceil().copysign(departure(dose))
            }),
            log_doses: has_partial
                .then(|| by_dose(0.0, &|dose| departure(dose).abs().max(1e-30).ln())),
            features: tensor(features.collect(), [1, conditions.len(), width], device)
                .swap_dims(1, 2),
            deviations: by_readout([1, width], &|_, unit| {
                [OFFSET_DEVIATION, SLOPE_DEVIATIONS[0] * unit]
            }),
            means: by_readout([1, width], &|readout, _| [readout.mean, 0.0]),
            centres: by_readout([1, 1], &|readout, _| [centre(readout); 2]),
            readout_rows: network.rows(&readout_nodes, device),
            steps: [steps, schedule.as_ref().map_or(steps, |schedule| schedule.0)],
            course: schedule.map(|(_, lengths)| CourseTensors {
                deviations: by_readout([lengths.len(), width], &|readout, unit| {
                    [TIME_OFFSET_DEVIATION * deviation(readout), SLOPE_DEVIATIONS[1] * unit]
                }),
                lengths,
            }),
        }
    }

    /// The parameters besides W and b, at their priors' means.
    pub fn initial_parameters(&self, network: &Propagation) -> GradedParameters {
        let by_node = [network.runs, 1, network.layout.nodes.len()];
        let zeros =
            |shape: [usize; 3]| Param::from_tensor(Tensor::zeros(shape, &self.held.device()));
        GradedParameters {
            efficacies: zeros(by_node),
            exponents: zeros(by_node),
            scales: zeros(self.centres.dims()),
            coefficients: zeros(self.deviations.dims()),
            rates: self.course.as_ref().map(|_| zeros(by_node)),
            by_time: self.course.as_ref().map(|course| zeros(course.deviations.dims())),
        }
    }

    fn parameters(&self, model: &ThresholdModel) -> Parameters {
        let own = model.graded.as_ref().expect("a graded network has its parameters");
        let course = own.rates.as_ref().zip(own.by_time.as_ref()).zip(self.course.as_ref());
        Parameters {
            efficacies: sigmoid(own.efficacies.val() * EFFICACY[1] + EFFICACY[0]),
            exponents: (own.exponents.val() * EXPONENT_DEVIATION).exp(),
            scales: (own.scales.val() * SCALE_DEVIATION).exp(),
            coefficients: own.coefficients.val() * self.deviations.clone() + self.means.clone(),
            course: course.map(|((rates, by_time), it)| {
                [rates.val().exp(), by_time.val() * it.deviations.clone()]
            }),
        }
    }
}

impl Dynamics for GradedTensors {
    fn weights_and_sums(&self, model: &ThresholdModel) -> [Tensor<3>; 2] {
        [model.weights.val() * self.weight_deviations.clone(), model.biases.val() * BIAS_DEVIATION]
    }

    fn dense(&self, network: &Propagation, model: &ThresholdModel) -> [Tensor<3>; 2] {
        let [weights, at_rest] = self.weights_and_sums(model);
        let matrix = network.matrix(weights);
        let at_rest = at_rest.narrow(2, 0, network.layout.genes);
        [matrix.clone(), at_rest.clone() - sigmoid(at_rest).matmul(matrix)]
    }

    fn row_of(&self, _: usize, output: usize) -> usize {
        output
    }

    fn simulate(&self, network: &Propagation, model: &ThresholdModel) -> Simulation {
        let Parameters { efficacies, exponents, scales, coefficients, course } =
            self.parameters(model);
        let ([weights, at_rest], [_, conditions]) =
            (self.weights_and_sums(model), self.held.dims());
        let resting = network.column(sigmoid(at_rest.clone()));
        let departures = match self.log_doses.clone() {
            Some(logs) => (logs * network.column(exponents)).exp() * self.directions.clone(),
            None => self.directions.clone(),
        };
        // Targets see how far a node's output is from rest: its level times `passed`, plus `added`.
        let efficacies = self.treated.clone() * network.column(efficacies);
        let passed = self.free.clone() - efficacies.clone();
        let added =
            efficacies * self.held.clone() + departures + self.untreated.clone() - resting.clone();
        let sums = network.sums(weights, at_rest, conditions);

        let (mut state, mut read) = (self.held.zeros_like() + resting, Vec::new());
        for time in 0..self.course.as_ref().map_or(1, |course| course.lengths.len()) {
            let kept = course.as_ref().zip(self.course.as_ref()).map(|([rates, _], course)| {
                self.held.zeros_like()
                    + network.column((rates.clone() * -course.lengths[time]).exp())
            });
            for _ in 0..self.steps[1] {
                let aim = sigmoid(sums(state.clone() * passed.clone() + added.clone()));
                let gap = state - aim.clone();
                state = aim
                    + match &kept {
                        Some(kept) => gap * kept.clone(),
                        None => gap * (1.0 - DAMPING),
                    };
            }
            read.push(state.clone().select(0, self.readout_rows.clone()));
        }

        let ([runs, readouts, _], times) = (scales.dims(), read.len());
        let shape = [runs, readouts, times * conditions];
        let mut linear = coefficients.matmul(Tensor::cat(vec![self.features.clone(); times], 2));
        if let Some([_, by_time]) = course {
            linear = linear + by_time.matmul(self.features.clone()).reshape(shape);
        }
        let readouts =
            (Tensor::cat(read, 1).reshape(shape) - self.centres.clone()) * scales + linear;
        Simulation { state, readouts: Some(readouts) }
    }

    /// A prediction has the readouts of the last time, and the held levels.
    fn as_predicted(&self, Simulation { state, readouts }: Simulation) -> Tensor<2> {
        let readouts = readouts.expect("a graded simulation has readouts");
        let ([runs, count, all], [_, conditions]) = (readouts.dims(), state.dims());
        let last =
            readouts.narrow(2, all - conditions, conditions).reshape([runs * count, conditions]);
        let change = last - state.clone().select(0, self.readout_rows.clone());
        let state = state.select_assign(0, self.readout_rows.clone(), change, Add);
        state * (self.free.clone() - self.treated.clone()) + self.held.clone()
    }

    fn snapshot(&self, network: &Propagation, model: &ThresholdModel) -> Vec<Graded> {
        let Parameters { efficacies, exponents, scales, coefficients, course } =
            self.parameters(model);
        let ([_, at_rest], [_, readouts, width]) =
            (self.weights_and_sums(model), coefficients.dims());
        let (rates, by_time) = course.map(|[rates, by_time]| (rates, values(by_time))).unzip();
        let rates = rates.unwrap_or_else(|| at_rest.ones_like());
        let [resting, efficacies, exponents, rates, scales, centres, coefficients] = [
            sigmoid(at_rest),
            efficacies,
            exponents,
            rates,
            scales,
            self.centres.clone(),
            coefficients,
        ]
        .map(values);
        let (nodes, times) =
            (network.layout.nodes.len(), self.course.as_ref().map_or(1, |it| it.lengths.len()));
        let row = |output: usize| {
            let readout = output / times;
            let mut row = coefficients[readout * width..][..width].to_vec();
            row[0] -= scales[readout] * centres[readout];
            let own = by_time.iter().flat_map(|all| &all[output * width..]);
            row.iter_mut().zip(own).for_each(|(sum, own)| *sum += own);
            row
        };
        let of_run = |run: usize| {
            let part = |all: &[f32], size: usize| all[run * size..][..size].to_vec();
            Graded {
                steps: self.steps[0],
                resting: part(&resting, nodes),
                efficacies: part(&efficacies, nodes),
                exponents: part(&exponents, nodes),
                rates: part(&rates, nodes),
                latent_edges: Vec::new(),
                scales: part(&scales, readouts),
                linear: Linear(
                    (run * readouts * times..(run + 1) * readouts * times).map(row).collect(),
                ),
            }
        };
        (0..network.runs).map(of_run).collect()
    }
}
