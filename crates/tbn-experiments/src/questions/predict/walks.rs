//! Monte Carlo estimates of fate probabilities under asynchronous updates, averaged over the
//! ensemble.

use std::collections::HashMap;
use std::time::Duration;

use tbn_core::internal::{WalkCounts, Walker};
use tbn_core::{Budget, Gene, Mutant, Row, State, Stop, TrapSpace, derive_seed};

use crate::{Ensemble, Progress, threads};

/// The walks that one thread takes at a time, and the fewest that one network gets.
const WALKS_A_JOB: usize = 1024;
const FEWEST_WALKS: usize = 64;
/// The values of genes in all the fates that are listed, over all conditions.
const LISTED_VALUES: usize = 1 << 24;
const FEWEST_LISTED: usize = 4;
/// How long after a stop fates may still be looked up among the rows.
const NAMING_GRACE: Duration = Duration::from_millis(500);

/// A minimal trap space in which walks ended.
#[derive(Debug, Clone, PartialEq, serde::Serialize)]
#[non_exhaustive]
pub struct FateChance {
    /// The trap space.
    pub state: TrapSpace,
    /// The row that it matches in all but the held genes, if there is one.
    pub name: Option<String>,
    /// The share of the walks that ended in it, averaged over the networks.
    pub probability: f64,
    /// The standard error of that, from sampling the walks.
    pub error: f64,
    /// The share of the networks in which some walk ended in it.
    pub support: f64,
}

/// Where the walks of one condition ended.
#[derive(Debug, Clone, Default, PartialEq)]
#[non_exhaustive]
pub struct Walks {
    /// From the likeliest down.
    pub fates: Vec<FateChance>,
    /// The number of walks, in all networks together.
    pub count: usize,
    /// Those that had entered no minimal trap space when they were given up.
    pub unended: usize,
    /// The chance of the rarer fates, for which the list had no room.
    pub unlisted: f64,
    /// The share of cells that end otherwise than in the wild type, the held genes aside.
    pub shift: f64,
    /// Whether every network made all its walks.
    pub complete: bool,
}

/// How the walks of every condition are made.
pub(super) struct WalkSimulation<'a> {
    pub ensemble: &'a Ensemble,
    /// Each network's start, if it has one.
    pub starts: Vec<Option<State>>,
    /// The least number of walks for one condition.
    pub walks: usize,
    pub seed: u64,
    pub stop: &'a Stop,
}

impl WalkSimulation<'_> {
    /// Those of the wild type, and of each of `mutants` that was reached before a stop.
    pub fn of_all(&self, mutants: &[Mutant], progress: &dyn Progress) -> (Walks, Vec<Walks>) {
        let values = self.ensemble.genes().len() * (mutants.len() + 1);
        let room = FEWEST_LISTED.max(LISTED_VALUES / values);
        progress.begin("walks", ((mutants.len() + 1) * self.jobs().len()) as u64);
        let wild_type = self.of(&Mutant::default(), progress);
        let of_mutant = |mutant: &Mutant| {
            let walks =
                if mutant.is_wild_type() { wild_type.clone() } else { self.of(mutant, progress) };
            Walks { shift: shift(&wild_type, &walks, mutant), ..walks }
                .listing(room, |fate| self.name(fate, mutant))
        };
        let begun =
            mutants.iter().take_while(|mutant| mutant.is_wild_type() || !self.stop.is_due());
        let all = begun.map(of_mutant).collect();
        (wild_type.listing(room, |fate| self.name(fate, &Mutant::default())), all)
    }

    /// Each job's network and number of walks. The networks take turns, so a stop costs all alike.
    fn jobs(&self) -> Vec<(usize, usize)> {
        let each = self.walks.div_ceil(self.starts.len()).max(FEWEST_WALKS);
        let sizes = (0..each).step_by(WALKS_A_JOB).map(|made| WALKS_A_JOB.min(each - made));
        sizes.flat_map(|size| (0..self.starts.len()).map(move |network| (network, size))).collect()
    }

    fn of(&self, mutant: &Mutant, progress: &dyn Progress) -> Walks {
        let (networks, jobs, mutant) =
            (self.ensemble.sharp_networks(), self.jobs(), self.ensemble.in_full(mutant));
        let ends =
            threads::map(jobs.len(), threads::count(self.ensemble.threads), self.stop, |job| {
                let (network, size) = jobs[job];
                let mut walker =
                    Walker::new(&networks[network], &mutant, self.starts[network].as_ref()?);
                let ends = walker.walk(
                    size,
                    derive_seed(self.seed, job as u64),
                    &mut Budget::unlimited().until(self.stop),
                );
                progress.advance(1);
                ends
            });
        let complete = ends.iter().flatten().count() == jobs.len();
        let mut by_network = vec![WalkCounts::default(); networks.len()];
        for (&(network, _), ends) in
            jobs.iter().zip(ends).filter_map(|(job, ends)| Some((job, ends?)))
        {
            by_network[network].unended += ends.unended;
            ends.counts.into_iter().for_each(|(fate, count)| {
                *by_network[network].counts.entry(fate).or_default() += count
            });
        }
        Walks { complete, ..Walks::tally(by_network) }
    }

    /// A row of the mutant itself comes before a cell type of the wild type.
    fn name(&self, fate: &TrapSpace, mutant: &Mutant) -> Option<String> {
        let is_in_time = !self.stop.with_grace(NAMING_GRACE).is_due();
        let rows = self.ensemble.table.as_ref().filter(|_| is_in_time)?.rows();
        let matches = |row: &&Row| {
            let agrees = |gene| {
                row.pattern.value(gene).is_none_or(|on| fate.pattern().value(gene) == Some(on))
            };
            Gene::all(row.pattern.genes()).all(|gene| agrees(gene) || mutant.value(gene).is_some())
        };
        let own = rows.iter().filter(|row| row.is_wanted() && row.mutant == *mutant);
        let is_exact = |row: &&Row| fate.as_state().is_some_and(|state| row.pattern.matches(state));
        let alike = own.chain(rows.iter().filter(|row| row.is_cell_type())).filter(matches);
        Some(alike.clone().find(is_exact).or(alike.clone().next())?.name.clone())
    }
}

impl Walks {
    /// Every network that made walks counts the same.
    fn tally(by_network: Vec<WalkCounts>) -> Self {
        let size = |ends: &WalkCounts| (ends.unended + ends.counts.values().sum::<u32>()) as usize;
        let (all, members) = (
            by_network.len() as f64,
            by_network.iter().filter(|ends| size(ends) > 0).count() as f64,
        );
        let (mut walks, mut sums) = (Self::default(), HashMap::<TrapSpace, [f64; 3]>::new());
        for ends in by_network {
            let count = size(&ends);
            (walks.count, walks.unended) =
                (walks.count + count, walks.unended + ends.unended as usize);
            for (fate, hits) in ends.counts {
                let (share, [shares, variances, networks]) =
                    (f64::from(hits) / count as f64, sums.entry(fate).or_default());
                *shares += share;
                *variances += share * (1.0 - share) / count as f64;
                *networks += 1.0;
            }
        }
        let chance = |(state, [shares, variances, networks]): (TrapSpace, [f64; 3])| FateChance {
            state,
            name: None,
            probability: shares / members,
            error: variances.sqrt() / members,
            support: networks / all,
        };
        walks.fates = sums.into_iter().map(chance).collect();
        walks.fates.sort_by(|a, b| {
            b.probability.total_cmp(&a.probability).then_with(|| a.state.cmp(&b.state))
        });
        walks
    }

    /// With only the likeliest fates, each under its name.
    fn listing(mut self, room: usize, name: impl Fn(&TrapSpace) -> Option<String>) -> Self {
        let rare = self.fates.split_off(room.min(self.fates.len()));
        self.fates.shrink_to_fit();
        self.fates.iter_mut().for_each(|fate| fate.name = name(&fate.state));
        Self { unlisted: rare.iter().fold(0.0, |sum, fate| sum + fate.probability), ..self }
    }
}

/// Half the summed differences between the chances, with no end counted as one more fate.
fn shift(wild_type: &Walks, walks: &Walks, mutant: &Mutant) -> f64 {
    let mut differences = HashMap::new();
    for (side, sign) in [(wild_type, -1.0), (walks, 1.0)] {
        for fate in &side.fates {
            *differences.entry(fate.state.pattern().under(mutant)).or_insert(0.0) +=
                sign * fate.probability;
        }
    }
    let mut differences: Vec<f64> = differences.into_values().collect();
    differences.sort_by(f64::total_cmp);
    let unended = differences.iter().sum::<f64>().abs();
    (differences.iter().map(|difference| difference.abs()).sum::<f64>() + unended) / 2.0
}
