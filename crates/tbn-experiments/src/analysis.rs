//! Everything that is known about one network. `store` and `documents` write it out.

use std::borrow::Cow;
use std::sync::Arc;

use tbn_core::{
    Agreement, Attractors, Budget, CycleCheck, Judgement, Mutant, Network, Problem, State,
    TrapSpaces, WildType, Wiring,
};

use crate::save::{Record, impl_save};

/// A network's attractors, and how it compares with evidence and with a reference wiring.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Analysis {
    /// The network.
    pub network: Network,
    /// Its fixed points, cycles and basins.
    pub attractors: Attractors,
    /// Whether it is proven to have no limit cycle (true) or to have one (false).
    pub cycle_free: Option<bool>,
    /// Its edges against the reference.
    pub agreement: Option<Agreement>,
    /// The problem, and all that the network violates of it.
    pub judged: Option<(Arc<Problem>, Judgement)>,
    /// A condition and its minimal trap spaces, if they were asked for.
    pub trap_spaces: Option<(Mutant, TrapSpaces)>,
    /// Whether the judged problem has corrected values.
    pub(crate) is_corrected: bool,
    /// The network without its idle weights, if it has any.
    effective: Option<Network>,
    pub(crate) record: Record,
}

impl_save!(Analysis);

impl Analysis {
    /// Analyses `network`, visiting all its states if it has at most `exhaustive_genes` genes.
    /// The search for fixed points of a larger one is complete unless `budget` runs out.
    pub fn of(network: Network, exhaustive_genes: usize, budget: &mut Budget) -> Self {
        let attractors = Attractors::of(&network, exhaustive_genes, budget);
        Self::of_attractors(network, attractors, budget)
    }

    pub(crate) fn of_attractors(network: Network, attractors: Attractors, budget: &Budget) -> Self {
        let cycle_free = if attractors.exhaustive || attractors.starts_in_cycles > 0 {
            Some(attractors.starts_in_cycles == 0)
        } else {
            match network.check_cycles_within(&mut budget.sibling(u64::MAX)) {
                CycleCheck::Unknown => None,
                check => Some(check == CycleCheck::Absent),
            }
        };
        let record = Record::about("");
        let effective = match network.without_idle_weights() {
            Cow::Owned(effective) => Some(effective),
            Cow::Borrowed(_) => None,
        };
        Self {
            network,
            attractors,
            cycle_free,
            agreement: None,
            judged: None,
            trap_spaces: None,
            is_corrected: false,
            effective,
            record,
        }
    }

    /// Takes in what `problem` found of this network.
    pub fn with_judgement(self, problem: Arc<Problem>, judgement: Judgement) -> Self {
        Self { judged: Some((problem, judgement)), ..self }
    }

    /// The network without the weights that never change their gene's value. Its weights are the
    /// edges that a summary counts and shows.
    pub fn effective_network(&self) -> &Network {
        self.effective.as_ref().unwrap_or(&self.network)
    }

    /// Compares the network's edges with `reference`.
    pub fn with_reference(mut self, reference: Option<&Wiring>) -> Self {
        self.agreement = reference.map(|reference| reference.compare(self.effective_network()));
        self
    }

    /// The name of the target that `state` is, if it is one.
    pub fn target_name(&self, state: &State) -> Option<&str> {
        let cell_types = self.wild_type()?.cell_types;
        cell_types
            .into_iter()
            .find(|cell_type| cell_type.state == state)
            .map(|cell_type| cell_type.name)
    }

    /// The cell types and the other fixed points, if the network was judged.
    pub fn wild_type(&self) -> Option<WildType<'_>> {
        self.judged
            .as_ref()
            .and_then(|(problem, judgement)| WildType::of(problem.evidence(), judgement))
    }
}
