//! Bayesian networks over the genes of a table, bagged over random orders of the genes.
//!
//! Each gene takes its parents from those before it, by greedy forward selection under the
//! Bayesian Dirichlet score, as in K2. No one order suits every gene, so many are averaged.

use rand::seq::SliceRandom;

use crate::model::state::set_genes;
use crate::{Budget, Gene, Rng, State};

/// The orders that are averaged, and the most parents of a gene.
const ORDERS: usize = 8;
const MOST_PARENTS: usize = 5;
/// What each value counts before any is seen. It is small, since many genes are functions of others.
const PSEUDOCOUNT: f64 = 0.2;

/// A completed row.
pub(super) struct Sample {
    pub state: State,
    /// The genes whose values were measured: neither imputed nor held.
    pub measured: State,
}

/// A gene's counts of measured values, by the values of its parents.
struct Family {
    gene: Gene,
    /// Bit 0 of an index is the gene's own value, and each further bit a parent's.
    counts: Vec<u32>,
}

pub(super) struct BaggedNetworks {
    families: Vec<Family>,
    /// For each gene, the families that it is in, with its bit in their indices.
    memberships: Vec<Vec<(usize, usize)>>,
    /// By count, the log of its sum with one pseudocount and with two.
    logs: Vec<[f64; 2]>,
}

/// Forward selection of parents, on columns and sets of rows that are bit sets.
struct ParentSearch {
    columns: Vec<State>,
    /// By count, the running sums of [`BaggedNetworks::logs`].
    log_factorials: Vec<[f64; 2]>,
}

/// The rows with one pattern of the parents' values: those with the gene off, and those with it on.
type Context = [Vec<u64>; 2];

fn ones(words: impl Iterator<Item = u64>) -> usize {
    words.map(|word| word.count_ones() as usize).sum()
}

fn part(rows: &[u64], column: &State, on: bool) -> Vec<u64> {
    rows.iter()
        .zip(column.words())
        .map(|(rows, word)| rows & if on { *word } else { !word })
        .collect()
}

impl ParentSearch {
    /// The negative log marginal likelihood of so many values that are `off` and `on`.
    fn cost(&self, [off, on]: [usize; 2]) -> f64 {
        self.log_factorials[off + on][1] - self.log_factorials[off][0] - self.log_factorials[on][0]
    }

    /// How much `parent` lowers the cost of the rows of `context`.
    fn gain(&self, context: &Context, parent: Gene) -> f64 {
        let column = self.columns[parent].words();
        let all = context.each_ref().map(|rows| ones(rows.iter().copied()));
        let with = context.each_ref().map(|rows| ones(rows.iter().zip(column).map(|(a, b)| a & b)));
        self.cost(all) - self.cost(with) - self.cost([all[0] - with[0], all[1] - with[1]])
    }

    /// The parents of `gene` among the `candidates`, from the rows in which it is `measured`.
    fn parents(
        &self,
        (gene, measured): (Gene, &State),
        candidates: &[Gene],
        budget: &mut Budget,
    ) -> Option<Vec<Gene>> {
        let all: Context = [false, true].map(|on| part(measured.words(), &self.columns[gene], on));
        let (mut contexts, mut parents) = (vec![all], Vec::new());
        while parents.len() < MOST_PARENTS {
            let words = contexts.len() * (4 + measured.words().len());
            budget.spend((words * candidates.len()) as u64).then_some(())?;
            let gain =
                |&it: &Gene| (contexts.iter().map(|rows| self.gain(rows, it)).sum::<f64>(), it);
            let best = candidates.iter().map(gain).max_by(|a, b| a.0.total_cmp(&b.0));
            let Some((_, parent)) = best.filter(|best| best.0 > 1e-9) else {
                break;
            };
            let halves = |context: &Context| {
                [false, true]
                    .map(|on| context.each_ref().map(|it| part(it, &self.columns[parent], on)))
            };
            let has_rows = |context: &Context| context.iter().flatten().any(|&word| word != 0);
            contexts = contexts.iter().flat_map(halves).filter(has_rows).collect();
            parents.push(parent);
        }
        Some(parents)
    }
}

impl BaggedNetworks {
    /// Learns from at least one of the `samples`; none if `budget` runs out.
    pub fn learn(samples: &[Sample], rng: &mut Rng, budget: &mut Budget) -> Option<Self> {
        let genes = samples[0].state.genes();
        let columns_of = |pick: fn(&Sample) -> &State| -> Vec<State> {
            let column =
                |gene| State::from_fn(samples.len(), |row| pick(&samples[row]).is_on(gene));
            Gene::all(genes).map(column).collect()
        };
        let logs = |count: usize| [1.0, 2.0].map(|times| (count as f64 + times * PSEUDOCOUNT).ln());
        let logs: Vec<[f64; 2]> = (0..=samples.len()).map(logs).collect();
        let running = logs.iter().scan([0.0; 2], |sums, log| {
            Some(std::mem::replace(sums, [sums[0] + log[0], sums[1] + log[1]]))
        });
        let search =
            ParentSearch { columns: columns_of(|it| &it.state), log_factorials: running.collect() };
        let measured = columns_of(|it| &it.measured);
        let mut networks =
            Self { families: Vec::new(), memberships: vec![Vec::new(); genes], logs };
        let mut order: Vec<Gene> = Gene::all(genes).collect();
        for _ in 0..ORDERS {
            order.shuffle(rng);
            for (at, &gene) in order.iter().enumerate() {
                let parents = search.parents((gene, &measured[gene]), &order[..at], budget)?;
                for (bit, &member) in [gene].iter().chain(&parents).enumerate() {
                    networks.memberships[member].push((networks.families.len(), 1 << bit));
                }
                networks.families.push(Family { gene, counts: vec![0; 2 << parents.len()] });
            }
        }
        for sample in samples {
            budget.spend(4 * networks.families.len() as u64).then_some(())?;
            networks.count(sample, &networks.indices(&sample.state), 1);
        }
        Some(networks)
    }

    /// Each family's index in `state`.
    fn indices(&self, state: &State) -> Vec<usize> {
        let mut indices = vec![0; self.families.len()];
        let memberships = set_genes(state.words()).flat_map(|gene| &self.memberships[gene]);
        memberships.for_each(|&(at, bit)| indices[at] |= bit);
        indices
    }

    fn count(&mut self, sample: &Sample, indices: &[usize], change: i32) {
        for (Family { gene, counts }, &index) in self.families.iter_mut().zip(indices) {
            let change = change * i32::from(sample.measured.is_on(*gene));
            counts[index] = counts[index].saturating_add_signed(change);
        }
    }

    /// Lets `work` change the state of `sample`, and weigh it by what the other samples show.
    pub fn leaving_out<T>(&mut self, sample: &Sample, work: impl FnOnce(Trial) -> T) -> T {
        let indices = self.indices(&sample.state);
        self.count(sample, &indices, -1);
        let state = sample.state.clone();
        let result =
            work(Trial { networks: self, indices: indices.clone(), state, surprisal: 0.0 });
        self.count(sample, &indices, 1);
        result
    }
}

/// A state whose probability is followed from flip to flip.
pub(super) struct Trial<'a> {
    networks: &'a BaggedNetworks,
    indices: Vec<usize>,
    pub state: State,
    /// Its mean negative log probability, less that of the state that it began as.
    pub surprisal: f64,
}

impl Trial<'_> {
    /// Changes `gene`, and returns the work that this took.
    pub fn flip(&mut self, gene: Gene) -> u64 {
        let BaggedNetworks { families, memberships, logs } = self.networks;
        for &(at, bit) in &memberships[gene] {
            let count = |index: usize| families[at].counts[index] as usize;
            let cost = |index| logs[count(index) + count(index ^ 1)][1] - logs[count(index)][0];
            self.surprisal +=
                (cost(self.indices[at] ^ bit) - cost(self.indices[at])) / ORDERS as f64;
            self.indices[at] ^= bit;
        }
        self.state.set(gene, !self.state.is_on(gene));
        10 + 2 * memberships[gene].len() as u64
    }
}
