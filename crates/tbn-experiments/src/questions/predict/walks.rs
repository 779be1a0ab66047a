//! Monte Carlo estimates of fate probabilities under asynchronous updates, averaged over the
//! ensemble.

use std::collections::HashMap;
use std::time::Duration;

use tbn_core::{
    Budget, Gene, Mutant, Pattern, Row, Stop, TrapSpace, WalkCounts, Walker, derive_seed,
};

use super::chances::{CellFate, Walks, shift};
use crate::{Ensemble, Progress, threads};

/// The walks that one thread takes at a time, and the fewest that one network gets.
const WALKS_A_JOB: usize = 1024;
const FEWEST_WALKS: usize = 64;
/// The values of genes in all the fates that are listed, over all conditions.
const LISTED_VALUES: usize = 1 << 24;
const FEWEST_LISTED: usize = 4;
/// How long after a stop fates may still be looked up among the rows.
const NAMING_GRACE: Duration = Duration::from_millis(500);

/// How the walks of every condition are made.
pub(super) struct WalkSimulation<'a> {
    pub ensemble: &'a Ensemble,
    /// The wild type's, which without a table are the first network's fixed points.
    pub cell_types: &'a [Row],
    /// Each network's start, if it has one.
    pub starts: Vec<Option<Pattern>>,
    /// The least number of walks for one condition.
    pub walks: usize,
    pub seed: u64,
    pub stop: &'a Stop,
}

impl WalkSimulation<'_> {
    /// The walks of the wild type, and of each of `mutants` that was reached before a stop.
    pub fn of_all(&self, mutants: &[Mutant], progress: &dyn Progress) -> (Walks, Vec<Walks>) {
        let values = self.ensemble.genes().len() * (mutants.len() + 1);
        let room = FEWEST_LISTED.max(LISTED_VALUES / values);
        progress.begin("walks", ((mutants.len() + 1) * self.jobs().len()) as u64);
        let (wild_type, ends) = self.of(&Mutant::default(), progress);
        let listed = self.named(wild_type.clone(), &ends, &Mutant::default(), room);
        let of_mutant = |mutant: &Mutant| {
            if mutant.is_wild_type() {
                return listed.clone();
            }
            let (walks, ends) = self.of(mutant, progress);
            let shift = shift(&wild_type, &walks, mutant);
            self.named(Walks { shift, ..walks }, &ends, mutant, room)
        };
        let begun =
            mutants.iter().take_while(|mutant| mutant.is_wild_type() || !self.stop.is_due());
        let all = begun.map(of_mutant).collect();
        (listed, all)
    }

    /// Each job's network and number of walks. The networks take turns, so a stop costs all alike.
    fn jobs(&self) -> Vec<(usize, usize)> {
        let each = self.walks.div_ceil(self.starts.len()).max(FEWEST_WALKS);
        let sizes = (0..each).step_by(WALKS_A_JOB).map(|made| WALKS_A_JOB.min(each - made));
        sizes.flat_map(|size| (0..self.starts.len()).map(move |network| (network, size))).collect()
    }

    /// The walks under `mutant`, and where those of each network ended.
    fn of(&self, mutant: &Mutant, progress: &dyn Progress) -> (Walks, Vec<WalkCounts>) {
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
        (Walks { complete, ..Walks::tally(&by_network) }, by_network)
    }

    /// `walks` with `room` fates under their names, and with the total of each cell type.
    fn named(&self, walks: Walks, ends: &[WalkCounts], mutant: &Mutant, room: usize) -> Walks {
        let table = self.ensemble.table.as_ref();
        let rows = table.map_or(self.cell_types, |table| table.rows());
        let mut walks = walks.listing(room, |fate| self.name(fate, mutant, rows));
        let mut names: Vec<&str> = self.cell_types.iter().map(|row| row.name.as_str()).collect();
        let mut positions: HashMap<&str, usize> = names.iter().copied().zip(0..).collect();
        let mut places = HashMap::new();
        for (fate, name) in walks.fates.iter().filter_map(|it| Some((it, it.name.as_deref()?))) {
            let at = *positions.entry(name).or_insert(names.len());
            names.extend((at == names.len()).then_some(name));
            places.insert(&fate.state, at);
        }
        walks.cell_fates = CellFate::tally(ends, names, &places);
        walks
    }

    /// A row of the mutant itself comes before a cell type of the wild type.
    fn name(&self, fate: &TrapSpace, mutant: &Mutant, rows: &[Row]) -> Option<String> {
        (!self.stop.with_grace(NAMING_GRACE).is_due()).then_some(())?;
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
