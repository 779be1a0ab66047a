//! The genes that one gene may read.

use std::sync::Arc;

use crate::{Gene, Sign, State, Wiring};

/// One gene's possible regulators, with their signs.
#[derive(Debug, Clone)]
pub(crate) struct Regulators {
    /// By ascending source.
    pub list: Vec<(Gene, Sign)>,
    /// The regulators as a set.
    pub all: State,
    activators: State,
    inhibitors: State,
}

/// The regulators of every gene. Without a wiring they are all the same, and stand once in memory.
pub(crate) type Graph = Vec<Arc<Regulators>>;

impl Regulators {
    pub fn new(list: Vec<(Gene, Sign)>, genes: usize) -> Self {
        let [mut all, mut activators, mut inhibitors] = [(); 3].map(|()| State::all_off(genes));
        for &(source, sign) in &list {
            all.set(source, true);
            activators.set(source, sign.allows(Sign::Activates));
            inhibitors.set(source, sign.allows(Sign::Inhibits));
        }
        Self { list, all, activators, inhibitors }
    }

    /// Each gene's regulators in `wiring`, which without one are all genes.
    pub fn graph(wiring: Option<&Wiring>, genes: usize) -> Graph {
        let shared = |list| Arc::new(Self::new(list, genes));
        match wiring {
            Some(wiring) => {
                Gene::all(genes).map(|gene| shared(wiring.regulators(gene).collect())).collect()
            }
            None => {
                vec![shared(Gene::all(genes).map(|source| (source, Sign::Either)).collect()); genes]
            }
        }
    }

    /// Whether `source` may have an effect of this direction.
    pub fn allows(&self, source: Gene, activates: bool) -> bool {
        if activates { self.activators.is_on(source) } else { self.inhibitors.is_on(source) }
    }

    pub fn sign(&self, source: Gene) -> Option<Sign> {
        self.list.binary_search_by_key(&source, |entry| entry.0).ok().map(|at| self.list[at].1)
    }

    /// Whether some weights give `high` a larger input sum than `low`.
    pub fn can_prefer(&self, high: &State, low: &State) -> bool {
        let signs = self.activators.words().iter().zip(self.inhibitors.words());
        (high.words().iter().zip(low.words()).zip(signs))
            .any(|((high, low), (up, down))| high & !low & up | !high & low & down != 0)
    }

    /// The part of `state` that the gene can see, as a key.
    pub fn view(&self, state: &State) -> Vec<u64> {
        state.words().iter().zip(self.all.words()).map(|(word, mask)| word & mask).collect()
    }
}
