//! What a fit predicts with besides its networks, and the prediction itself.

use serde::{Deserialize, Serialize};
use tbn_core::internal::{Activation, ExperimentalDesign, Graded, Linear, SparseWeights};
use tbn_core::{Budget, Doses, Stop};

use super::levels::{SteadyLevels, TimePoint};
use crate::{Progress, threads};

/// The conditions that one thread takes at a time.
const CONDITIONS_A_JOB: usize = 16;

/// Ridge regression, as a part of the prediction.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct RidgePart {
    pub share: f32,
    pub linear: Linear,
}

/// Half the width of each readout's interval.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Intervals {
    pub within_data: Vec<f32>,
    pub beyond_data: Vec<f32>,
}

#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Predictor {
    pub design: ExperimentalDesign,
    /// For each treatment, whether a training condition had it.
    pub tried: Vec<bool>,
    /// For each network, what it has besides W and b if it is graded.
    pub graded: Vec<Option<Graded>>,
    pub ridge: Option<RidgePart>,
    pub intervals: Option<Intervals>,
    /// The mean squared errors of the ensemble and of the sharp network on the training levels.
    pub errors: Option<[f64; 2]>,
}

/// What one network says of one condition: each gene's level at each time, or at all times alike.
struct Course {
    levels: Vec<Vec<f32>>,
    is_steady: bool,
}

/// What is predicted of one condition, with a point even for a steady state.
pub(crate) struct Points {
    pub points: Vec<TimePoint>,
    pub is_beyond_data: bool,
    network_share: f32,
    unsteady: f64,
}

impl Predictor {
    /// Networks alone, each with what it has among `graded`.
    pub fn new(design: ExperimentalDesign, graded: Vec<Option<Graded>>) -> Self {
        let tried = vec![true; design.treatments.len()];
        Self { design, tried, graded, ridge: None, intervals: None, errors: None }
    }

    /// The levels of each of `conditions`, which hold every stimulus. After a stop it may lack the
    /// last ones.
    pub fn predict(
        &self,
        (networks, genes): (Vec<SparseWeights>, usize),
        conditions: &[&Doses],
        threads: usize,
        stop: &Stop,
        progress: &dyn Progress,
    ) -> Vec<Points> {
        let whole = |(network, graded): (SparseWeights, &Option<Graded>)| match graded {
            Some(graded) => graded.with_latent_genes(network),
            None => network,
        };
        let networks: Vec<SparseWeights> =
            networks.into_iter().zip(&self.graded).map(whole).collect();
        let jobs: Vec<&[&Doses]> = conditions.chunks(CONDITIONS_A_JOB).collect();
        let work = |job: usize| {
            let begun =
                networks.iter().zip(&self.graded).take_while(|_| job == 0 || !stop.is_due());
            let courses: Vec<Vec<Course>> = begun
                .map(|(network, graded)| {
                    self.simulate((network, genes), graded.as_ref(), jobs[job])
                })
                .collect();
            progress.advance(jobs[job].len() as u64);
            let of_condition = |(at, doses): (usize, &&Doses)| {
                self.average(doses, &courses.iter().map(|courses| &courses[at]).collect::<Vec<_>>())
            };
            (courses.len() == networks.len())
                .then(|| jobs[job].iter().enumerate().map(of_condition).collect::<Vec<_>>())
        };
        threads::map(jobs.len(), threads, stop, work)
            .into_iter()
            .map_while(|it| it)
            .flatten()
            .collect()
    }

    fn simulate(
        &self,
        (network, genes): (&SparseWeights, usize),
        graded: Option<&Graded>,
        conditions: &[&Doses],
    ) -> Vec<Course> {
        let Some(graded) = graded else {
            let ends =
                network.steady_states(conditions, Activation::Sigmoid, &mut Budget::unlimited());
            return ends
                .into_iter()
                .map(|end| Course { levels: vec![end.levels], is_steady: end.is_steady })
                .collect();
        };
        let courses = graded.simulate(network, genes, &self.design, conditions);
        courses.into_iter().map(|levels| Course { levels, is_steady: true }).collect()
    }

    /// Ridge regression knows nothing of an untried treatment, so it then has no share.
    fn average(&self, doses: &Doses, courses: &[&Course]) -> Points {
        let (design, count) = (&self.design, courses.len() as f32);
        let is_untried = design.has_untried(doses, &self.tried);
        let is_beyond_data = is_untried || design.exceeds_a_scale(doses);
        let ridge = self.ridge.as_ref().filter(|_| !is_untried);
        let regressed = ridge.map(|ridge| (ridge.share, ridge.linear.levels(design, doses)));
        let half_widths = self
            .intervals
            .as_ref()
            .map(|it| if is_beyond_data { &it.beyond_data } else { &it.within_data });
        let point = |time: usize| {
            let all =
                courses.iter().map(|course| &course.levels[time.min(course.levels.len() - 1)]);
            let genes = 0..courses[0].levels[0].len();
            let mut mean: Vec<f32> = genes
                .clone()
                .map(|gene| all.clone().map(|it| it[gene]).sum::<f32>() / count)
                .collect();
            let variance = |gene: usize| {
                all.clone().map(|it| (it[gene] - mean[gene]).powi(2)).sum::<f32>() / count
            };
            let spread = genes.map(|gene| variance(gene).sqrt()).collect();
            let of_networks = design.readouts.iter().map(|&gene| mean[gene]).collect();
            let mut interval = Vec::new();
            for (at, &gene) in design.readouts.iter().enumerate() {
                let is_free = doses.level(gene).is_none();
                if let Some((share, levels)) = regressed.as_ref().filter(|_| is_free) {
                    mean[gene] += share * (levels(time, at) - mean[gene]);
                }
                let half = half_widths.map(|widths| if is_free { widths[at] } else { 0.0 });
                interval.extend(
                    half.map(|half| [-half, half].map(|it| (mean[gene] + it).clamp(0.0, 1.0))),
                );
            }
            TimePoint {
                time: design.times.get(time).copied().unwrap_or(0.0),
                mean,
                spread,
                interval,
                of_networks,
            }
        };
        Points {
            points: (0..design.time_points()).map(point).collect(),
            network_share: 1.0 - ridge.map_or(0.0, |ridge| ridge.share),
            unsteady: courses.iter().filter(|it| !it.is_steady).count() as f64
                / courses.len() as f64,
            is_beyond_data,
        }
    }
}

impl From<Points> for SteadyLevels {
    fn from(Points { points, is_beyond_data, network_share, unsteady }: Points) -> Self {
        let TimePoint { mean, spread, interval, .. } = points[points.len() - 1].clone();
        let course = if points.len() > 1 { points } else { Vec::new() };
        Self {
            mean,
            spread,
            interval,
            course,
            network_share,
            is_beyond_data,
            unsteady,
            interaction: None,
        }
    }
}
