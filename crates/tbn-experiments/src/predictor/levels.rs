//! The levels that a fit predicts: the mean of its networks, mixed with ridge regression.

use tbn_core::{Activation, Budget, Dose, Doses, Graded, SparseWeights, Stop};

use super::stack::Predictor;
use crate::{Progress, threads};

/// The conditions that one thread takes at a time.
const CONDITIONS_A_JOB: usize = 16;

/// What a fit predicts at one time.
#[derive(Debug, Clone, PartialEq)]
pub struct TimePoint {
    /// In the unit of the fitted table.
    pub time: f64,
    /// Each gene's level from 0 to 1.
    pub mean: Vec<f32>,
    /// Its standard deviation over the networks.
    pub spread: Vec<f32>,
    /// For each readout, where 90% of new measurements should fall. It is empty if the fit held no
    /// condition out.
    pub interval: Vec<[f32; 2]>,
    /// Whether the time, or a treatment or its dose, lies outside those that were fitted.
    pub is_beyond_data: bool,
    /// Each readout's level by the networks alone.
    pub(crate) of_networks: Vec<f32>,
}

/// What a fit predicts of one condition: where it settles, or where its time course ends.
#[derive(Debug, Clone, PartialEq)]
pub struct SteadyLevels {
    /// Each gene's level from 0 to 1: the mean over the networks, which for a readout may be mixed
    /// with ridge regression.
    pub mean: Vec<f32>,
    /// Its standard deviation over the networks.
    pub spread: Vec<f32>,
    /// For each readout, where 90% of new measurements should fall. It is empty if the fit held no
    /// condition out.
    pub interval: Vec<[f32; 2]>,
    /// After a fit to a time course, the prediction at each time.
    pub course: Vec<TimePoint>,
    /// The share of a readout's level that is the networks'. The rest is ridge regression's.
    pub network_share: f32,
    /// Whether it has a treatment that no fitted condition had, or a dose or a time outside theirs.
    pub is_beyond_data: bool,
    /// The share of networks that keep moving. Each of those gives its mean over time.
    pub unsteady: f64,
    /// For two held genes that were each asked alone too: how far the readouts are, on average,
    /// from the sum of the two effects.
    pub interaction: Option<f64>,
}

impl TimePoint {
    /// The interval of the readout at this position. None beyond the data, where it may be the
    /// whole range and so would flatter the coverage.
    pub(crate) fn calibrated_interval(&self, readout: usize) -> Option<[f32; 2]> {
        self.interval.get(readout).copied().filter(|_| !self.is_beyond_data)
    }

    /// Linear interpolation between this point and a `later` one.
    fn toward(&self, later: &Self, time: f64) -> Self {
        let span = later.time - self.time;
        let share = if span > 0.0 { ((time - self.time) / span) as f32 } else { 0.0 };
        let mix = |from: f32, to: f32| from * (1.0 - share) + to * share;
        let list =
            |from: &[f32], to: &[f32]| from.iter().zip(to).map(|(&a, &b)| mix(a, b)).collect();
        let ends = self.interval.iter().zip(&later.interval);
        Self {
            time,
            mean: list(&self.mean, &later.mean),
            spread: list(&self.spread, &later.spread),
            interval: ends.map(|(from, to)| [0, 1].map(|end| mix(from[end], to[end]))).collect(),
            is_beyond_data: self.is_beyond_data || later.is_beyond_data,
            of_networks: list(&self.of_networks, &later.of_networks),
        }
    }
}

/// What one network says of one condition: each gene's level at each time, or at all times alike.
struct Course {
    levels: Vec<Vec<f32>>,
    is_steady: bool,
}

/// What is predicted of one condition, with a point even for a steady state.
pub(crate) struct Points {
    pub points: Vec<TimePoint>,
    is_course: bool,
    network_share: f32,
    unsteady: f64,
}

impl Predictor {
    /// The levels of each of `conditions`, which hold every stimulus, at these `times` or else at
    /// the fitted ones. After a stop it may lack the last ones.
    pub fn predict(
        &self,
        (networks, genes): (Vec<SparseWeights>, usize),
        (conditions, times): (&[&Doses], &[f64]),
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
        let fitted = |conditions: &[&Doses], stop: &Stop| {
            let begun = networks.iter().zip(&self.graded).take_while(|_| !stop.is_due());
            let simulate = |(network, graded): (_, &Option<Graded>)| {
                self.simulate((network, genes), graded.as_ref(), conditions)
            };
            let courses: Vec<Vec<Course>> = begun.map(simulate).collect();
            let of_condition = |(at, doses): (usize, &&Doses)| {
                self.average(doses, &courses.iter().map(|courses| &courses[at]).collect::<Vec<_>>())
            };
            (courses.len() == networks.len())
                .then(|| conditions.iter().enumerate().map(of_condition).collect::<Vec<_>>())
        };
        let (never, untreated) = (Stop::default(), self.design.in_full(&Doses::default()));
        let untreated = times.first().and_then(|_| fitted(&[&untreated], &never)?.pop());
        let jobs: Vec<&[&Doses]> = conditions.chunks(CONDITIONS_A_JOB).collect();
        let work = |job: usize| {
            let mut all = fitted(jobs[job], if job == 0 { &never } else { stop })?;
            for (own, doses) in all.iter_mut().zip(jobs[job]) {
                if let Some(untreated) = &untreated {
                    let at_time =
                        |&time| self.at_time(&own.points, &untreated.points[0], doses, time);
                    own.points = times.iter().map(at_time).collect();
                }
            }
            progress.advance(all.len() as u64);
            Some(all)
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

    /// The `course` under `doses` at any `time`. Before its first point it rises from the
    /// `untreated` levels, and after its last it stays.
    fn at_time(
        &self,
        course: &[TimePoint],
        untreated: &TimePoint,
        doses: &Doses,
        time: f64,
    ) -> TimePoint {
        let (before, after, _) = self.design.around(time);
        let mut point = match time < course[0].time {
            true => TimePoint { time: 0.0, ..untreated.clone() }.toward(&course[0], time),
            false => course[before].toward(&course[after], time),
        };
        doses.held().iter().for_each(|dose| point.mean[dose.gene] = course[0].mean[dose.gene]);
        if !(course[0].time..=course[course.len() - 1].time).contains(&time) {
            point.interval.fill([0.0, 1.0]);
            point.is_beyond_data = true;
        }
        point
    }

    /// Ridge regression knows nothing of an untried treatment, so it then has no share.
    fn average(&self, doses: &Doses, courses: &[&Course]) -> Points {
        let (design, count) = (&self.design, courses.len() as f32);
        let beyond = doses.filter(|dose| !design.is_within_data(dose));
        let is_beyond_data = !beyond.held().is_empty();
        let is_knock_out =
            |dose: &Dose| dose.amount == 0.0 && design.is_knock_out((dose.gene, false));
        let ridge = self.ridge.as_ref().filter(|_| design.untried(doses, |_| true).is_empty());
        let regressed = ridge.map(|ridge| (ridge.share, ridge.linear.levels(design, doses)));
        let half_widths = self.intervals.as_ref().map(|it| match is_beyond_data {
            true => {
                it.untried_knock_outs.as_ref().filter(|_| beyond.held().iter().all(is_knock_out))
            }
            false => Some(&it.within_data),
        });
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
                let width = |widths: Option<&Vec<f32>>| widths.map_or(1.0, |widths| widths[at]);
                let half = half_widths.map(|widths| if is_free { width(widths) } else { 0.0 });
                interval.extend(
                    half.map(|half| [-half, half].map(|it| (mean[gene] + it).clamp(0.0, 1.0))),
                );
            }
            TimePoint {
                time: design.times.get(time).copied().unwrap_or(0.0),
                mean,
                spread,
                interval,
                is_beyond_data,
                of_networks,
            }
        };
        Points {
            points: (0..design.time_points()).map(point).collect(),
            network_share: 1.0 - ridge.map_or(0.0, |ridge| ridge.share),
            unsteady: courses.iter().filter(|it| !it.is_steady).count() as f64
                / courses.len() as f64,
            is_course: !design.times.is_empty(),
        }
    }
}

impl From<Points> for SteadyLevels {
    fn from(Points { points, is_course, network_share, unsteady }: Points) -> Self {
        let is_beyond_data = points.iter().any(|point| point.is_beyond_data);
        let TimePoint { mean, spread, interval, .. } = points[points.len() - 1].clone();
        let course = if is_course { points } else { Vec::new() };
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
