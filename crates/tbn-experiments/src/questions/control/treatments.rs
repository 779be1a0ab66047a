//! After a fit: which treatments of its data, at which of their tested doses, bring some readouts
//! nearest to the wanted levels.
//!
//! Every combination is predicted, size by size. Where a size has too many, it is a beam search:
//! only the nearest of the last size are extended.

use std::collections::{HashMap, HashSet};
use std::time::Duration;

use tbn_core::{Dose, Doses, Gene, SparseWeights, Stop};

use super::found::SupportedControl;
use crate::predictor::Predictor;
use crate::{Ensemble, Progress, threads};

/// The most combinations of one size that are predicted, and how many at a time.
const MOST_OF_A_SIZE: usize = 20_000;
const PREDICTED_AT_ONCE: usize = 2048;
/// The most combinations that are listed.
const MOST_LISTED: usize = 2000;
/// A combination is listed only if it is nearer by this much than each of its parts.
const LEAST_GAIN: f64 = 0.002;
/// How long after a stop the levels of the nearest may still be worked out.
const LISTING_GRACE: Duration = Duration::from_millis(800);

/// The positions of some treatments among the options, ascending.
type Combination = Vec<usize>;

pub(super) struct TreatmentSearch<'a> {
    pub ensemble: &'a Ensemble,
    pub predictor: &'a Predictor,
    pub wanted: &'a Doses,
    pub context: &'a Doses,
    /// Each treatment that may be given, at each of its doses.
    pub options: Vec<Dose>,
    pub stop: &'a Stop,
    pub progress: &'a dyn Progress,
}

/// The nearest doses of one set of treated genes.
struct Nearest {
    combination: Combination,
    distance: f64,
    /// The least distance of any part of the set.
    of_parts: f64,
}

impl TreatmentSearch<'_> {
    /// The combinations of up to `most` treatments that are nearer than their parts, from the
    /// nearest on, and the size up to which none is missing.
    pub fn search(&self, most: usize) -> (Vec<SupportedControl>, Option<usize>) {
        let mut nearest: HashMap<Vec<Gene>, Nearest> = HashMap::new();
        let (mut combinations, mut is_whole, mut complete_up_to) = (vec![Vec::new()], true, None);
        for size in 0..=most {
            self.progress.begin(&format!("sets of {size}"), combinations.len() as u64);
            let mut scored = self.scored(&combinations);
            is_whole &= scored.len() == combinations.len();
            scored.sort_by(|a, b| a.1.total_cmp(&b.1));
            scored
                .iter()
                .for_each(|(it, distance)| self.keep_if_nearest(it, *distance, &mut nearest));
            complete_up_to = if is_whole { Some(size) } else { complete_up_to };
            if size == most || self.stop.is_due() {
                break;
            }
            combinations = self.extended(scored.iter().map(|it| &it.0));
            if combinations.is_empty() {
                complete_up_to = if is_whole { Some(most) } else { complete_up_to };
                break;
            }
            is_whole &= combinations.len() <= MOST_OF_A_SIZE;
            combinations.truncate(MOST_OF_A_SIZE);
        }
        let least_gain = self.least_gain();
        let mut found: Vec<Nearest> =
            nearest.into_values().filter(|it| it.distance + least_gain < it.of_parts).collect();
        found.sort_by(|a, b| {
            a.distance.total_cmp(&b.distance).then(a.combination.cmp(&b.combination))
        });
        let listed = self.listed(&found[..found.len().min(MOST_LISTED)]);
        let is_listed = listed.len() == found.len();
        (listed, complete_up_to.filter(|_| is_listed))
    }

    /// The effects of a fit that finds nothing may be noise, so a gain must then exceed a quarter
    /// of each wanted readout's interval. One that is the whole range was not calibrated.
    fn least_gain(&self) -> f64 {
        let Predictor { design, intervals, finds_nothing, .. } = self.predictor;
        let widths = intervals.iter().filter(|_| *finds_nothing).flat_map(|it| &it.within_data);
        let wanted =
            design.readouts.iter().zip(widths).filter(|it| self.wanted.level(*it.0).is_some());
        wanted.filter(|it| *it.1 < 1.0).map(|it| f64::from(*it.1) / 2.0).fold(LEAST_GAIN, f64::max)
    }

    fn doses(&self, combination: &Combination, context: &Doses) -> Doses {
        let own = combination.iter().map(|&at| self.options[at]);
        self.predictor.design.combined(own.chain(context.held().iter().copied()))
    }

    fn distance(&self, levels: &[f32]) -> f64 {
        let gaps = self.wanted.held().iter().map(|it| f64::from(levels[it.gene] - it.level));
        (gaps.map(|gap| gap * gap).sum::<f64>() / self.wanted.held().len() as f64).sqrt()
    }

    /// A course counts by its last time.
    fn last_time(&self) -> &[f64] {
        self.predictor.design.times.last().map_or(&[], std::slice::from_ref)
    }

    /// Each of `combinations` with its distance. After a stop it may lack the last ones.
    fn scored(&self, combinations: &[Combination]) -> Vec<(Combination, f64)> {
        let mut scored = Vec::new();
        for part in combinations.chunks(PREDICTED_AT_ONCE) {
            let conditions: Vec<Doses> =
                part.iter().map(|it| self.doses(it, self.context)).collect();
            let asked = (&conditions[..], self.last_time());
            let levels = self.ensemble.levels(self.predictor, asked, self.stop, self.progress);
            scored
                .extend(part.iter().cloned().zip(levels.iter().map(|it| self.distance(&it.mean))));
            if self.stop.is_due() {
                break;
            }
        }
        scored
    }

    /// Combinations must come by size, and within one from the nearest on.
    fn keep_if_nearest(
        &self,
        combination: &Combination,
        distance: f64,
        nearest: &mut HashMap<Vec<Gene>, Nearest>,
    ) {
        let mut genes: Vec<Gene> = combination.iter().map(|&at| self.options[at].gene).collect();
        genes.sort_unstable();
        let parts = (0..genes.len())
            .filter_map(|at| nearest.get(&[&genes[..at], &genes[at + 1..]].concat()));
        let of_parts =
            parts.map(|part| part.distance.min(part.of_parts)).fold(f64::INFINITY, f64::min);
        nearest.entry(genes).or_insert(Nearest {
            combination: combination.clone(),
            distance,
            of_parts,
        });
    }

    /// `combinations` with one more treatment, in their order, up to one more than may be predicted.
    fn extended<'c>(
        &self,
        combinations: impl Iterator<Item = &'c Combination>,
    ) -> Vec<Combination> {
        let with_one_more = |combination: &'c Combination| {
            let is_new = |&at: &usize| {
                combination.iter().all(|&own| self.options[own].gene != self.options[at].gene)
            };
            (0..self.options.len()).filter(is_new).map(|at| {
                let place = combination.partition_point(|&own| own < at);
                [&combination[..place], &[at], &combination[place..]].concat()
            })
        };
        let mut seen = HashSet::new();
        let new = combinations.flat_map(with_one_more).filter(|it| seen.insert(it.clone()));
        new.take(MOST_OF_A_SIZE + 1).collect()
    }

    /// The combinations that were `found`, with their levels and their support. After a stop it may
    /// lack the last ones.
    fn listed(&self, found: &[Nearest]) -> Vec<SupportedControl> {
        let stop = &self.stop.with_grace(LISTING_GRACE);
        let conditions: Vec<Doses> =
            found.iter().map(|it| self.doses(&it.combination, self.context)).collect();
        let levels =
            self.ensemble.levels(self.predictor, (&conditions, self.last_time()), stop, &());
        let votes = self.votes(&conditions, stop);
        let control = |((nearest, levels), votes): ((&Nearest, _), usize)| {
            let doses = self.doses(&nearest.combination, &Doses::default());
            SupportedControl {
                mutant: self.predictor.design.rounded(&doses),
                doses,
                support: votes as f64 / self.ensemble.networks().len() as f64,
                levels: Some(levels),
                distance: Some(nearest.distance),
            }
        };
        found.iter().zip(levels).zip(votes).map(control).collect()
    }

    /// For each of `conditions`, the networks that by themselves put it no further from the wanted
    /// levels than the context alone.
    fn votes(&self, conditions: &[Doses], stop: &Stop) -> Vec<usize> {
        let (design, genes) = (&self.predictor.design, self.ensemble.genes().len());
        let all: Vec<Doses> =
            [self.context].into_iter().chain(conditions).map(|it| design.in_full(it)).collect();
        let (all, threads) = (Vec::from_iter(&all), threads::count(self.ensemble.threads));
        let mut votes = vec![0; conditions.len()];
        for (network, graded) in self.ensemble.networks().iter().zip(&self.predictor.graded) {
            let alone = Predictor::new(design.clone(), vec![graded.clone()]);
            let network = (vec![SparseWeights::from(network)], genes);
            let levels = alone.predict(network, (&all, self.last_time()), threads, stop, &());
            let distances: Vec<f64> =
                levels.iter().map(|it| self.distance(&it.points[0].mean)).collect();
            votes.truncate(distances.len() - 1);
            for (votes, &distance) in votes.iter_mut().zip(&distances[1..]) {
                *votes += usize::from(distance <= distances[0]);
            }
        }
        votes
    }
}
