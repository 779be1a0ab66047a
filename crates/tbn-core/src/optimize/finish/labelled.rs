//! The states on which one gene's next value is prescribed, and greedy feature selection over them.
//!
//! Partition refinement shows whether the regulators chosen so far determine the label.

use rand::RngExt;
use rand::seq::{IndexedRandom, IteratorRandom};

use super::truth_table::TruthTable;
use crate::model::state::set_genes;
use crate::{Gene, Rng, Sign, State};

const NONE: u32 = u32::MAX;
const SAMPLED_PAIRS: usize = 400;

/// Labelled states, grouped by their values on the regulators chosen so far.
#[derive(Default)]
pub(super) struct LabelledStates {
    words: usize,
    states: Vec<u64>,
    labels: Vec<bool>,
    /// The regulators chosen so far.
    pub chosen: Vec<Gene>,
    groups: Vec<u32>,
    /// For each group, one example labelled off and one labelled on, or `NONE`.
    members: Vec<[u32; 2]>,
    renumbered: Vec<u32>,
    /// The work done since it was last collected.
    pub steps: u64,
}

impl LabelledStates {
    pub fn clear(&mut self) {
        self.states.clear();
        self.labels.clear();
    }

    pub fn push(&mut self, state: &State, on: bool) {
        self.words = state.words().len();
        self.states.extend_from_slice(state.words());
        self.labels.push(on);
    }

    pub fn len(&self) -> usize {
        self.labels.len()
    }

    fn state(&self, example: usize) -> &[u64] {
        &self.states[example * self.words..][..self.words]
    }

    fn value(&self, example: usize, Gene(gene): Gene) -> bool {
        self.states[example * self.words + gene / 64] >> (gene % 64) & 1 == 1
    }

    /// Each state of so many `genes`, with its label.
    pub fn labelled(&self, genes: usize) -> Vec<(State, bool)> {
        let state = |example| State::by_gene(genes, |gene| self.value(example, gene));
        (0..self.len()).map(state).zip(self.labels.iter().copied()).collect()
    }

    /// Starts again with `regulators` as those chosen.
    pub fn choose_only(&mut self, regulators: impl IntoIterator<Item = Gene>) {
        self.chosen.clear();
        self.groups.clear();
        self.groups.resize(self.len(), 0);
        let first = |on| self.labels.iter().position(|&l| l == on).map_or(NONE, |at| at as u32);
        let members = [first(false), first(true)];
        self.members.clear();
        self.members.push(members);
        regulators.into_iter().for_each(|regulator| self.choose(regulator));
    }

    /// Splits every group by the value of `regulator`.
    pub fn choose(&mut self, regulator: Gene) {
        self.steps += 4 + self.len() as u64 / 2;
        self.chosen.push(regulator);
        self.renumbered.clear();
        self.renumbered.resize(2 * self.members.len(), NONE);
        self.members.clear();
        for example in 0..self.len() {
            let half =
                2 * self.groups[example] as usize + usize::from(self.value(example, regulator));
            if self.renumbered[half] == NONE {
                self.renumbered[half] = self.members.len() as u32;
                self.members.push([NONE; 2]);
            }
            let group = self.renumbered[half];
            self.groups[example] = group;
            self.members[group as usize][usize::from(self.labels[example])] = example as u32;
        }
    }

    /// Whether the chosen regulators determine the label.
    pub fn are_told_apart(&self) -> bool {
        self.members.iter().all(|members| members.contains(&NONE))
    }

    /// One of the `permitted` genes that tells apart as many of the remaining clashes as a greedy
    /// pass from a random one can, and whether it tells apart all of them.
    pub fn helpful_regulator(&mut self, permitted: &State, rng: &mut Rng) -> Option<(Gene, bool)> {
        if self.labels.is_empty() {
            return None;
        }
        self.steps += 10 + (self.len() * self.words) as u64;
        let (mut helpful, mut suffices) = (permitted.words().to_vec(), true);
        let (mut is_first, start) = (true, rng.random_range(0..self.len()));
        for example in (start..self.len()).chain(0..start) {
            let opposite =
                self.members[self.groups[example] as usize][usize::from(!self.labels[example])];
            if opposite == NONE {
                continue;
            }
            let pairs = self.state(example).iter().zip(self.state(opposite as usize));
            let differences = pairs.map(|(a, b)| a ^ b);
            if differences.clone().zip(&helpful).any(|(differ, helps)| differ & helps != 0) {
                differences.zip(&mut helpful).for_each(|(differ, helps)| *helps &= differ);
            } else if is_first {
                return None;
            } else {
                suffices = false;
            }
            is_first = false;
        }
        let count = set_genes(&helpful).count();
        let pick = set_genes(&helpful).nth(rng.random_range(0..count.max(1)));
        pick.map(|gene| (gene, suffices))
    }

    /// One of the `permitted` genes that, with one sign, orders many of a sample of the pairs of an
    /// on and an off example that the signed `regulators` cannot order.
    pub fn ordering_regulator(
        &mut self,
        regulators: &[(Gene, Sign)],
        permitted: &State,
        rng: &mut Rng,
    ) -> Option<Gene> {
        self.choose_only(regulators.iter().map(|regulator| regulator.0));
        let side = |on: usize| {
            self.members
                .iter()
                .map(|pair| pair[on] as usize)
                .filter(|&at| at != NONE as usize)
                .collect::<Vec<_>>()
        };
        let (off, on) = (side(0), side(1));
        let samples = (2 * on.len() * off.len()).min(SAMPLED_PAIRS);
        self.steps += (samples * (4 + regulators.len())) as u64;
        let mut helpful = [permitted.words().to_vec(), permitted.words().to_vec()];
        for _ in 0..samples {
            let (high, low) = (*on.choose(rng)?, *off.choose(rng)?);
            let orders = |&(source, sign): &(Gene, Sign)| {
                let is_on = self.value(high, source);
                is_on != self.value(low, source)
                    && sign.allows(if is_on { Sign::Activates } else { Sign::Inhibits })
            };
            if regulators.iter().any(orders) {
                continue;
            }
            let narrowed = [(0, high, low), (1, low, high)].map(|(sign, high, low)| {
                let pairs = self.state(high).iter().zip(self.state(low));
                pairs
                    .zip(&helpful[sign])
                    .map(|((high, low), helps)| high & !low & helps)
                    .collect::<Vec<_>>()
            });
            if narrowed.iter().flatten().any(|&word| word != 0) {
                helpful = narrowed;
            }
        }
        helpful.iter().flat_map(|words| set_genes(words)).choose(rng)
    }

    /// One labelled pattern of the chosen regulators for each group.
    pub fn table(&self) -> TruthTable {
        let mut table = TruthTable::new(self.chosen.clone());
        for members in &self.members {
            for (label, &example) in members.iter().enumerate().filter(|(_, e)| **e != NONE) {
                let values = self.chosen.iter().map(|&gene| self.value(example as usize, gene));
                table.push(values, label == 1);
            }
        }
        table
    }
}
