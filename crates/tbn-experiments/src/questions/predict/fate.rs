//! What becomes of a cell type in a mutant, by nearest neighbour in Hamming distance, and the
//! support for each answer.

use std::collections::HashSet;

use tbn_core::{Gene, Listing, Mutant, Network, State, Stop};

/// One network of an ensemble, with its wild type.
pub(super) struct Member<'a> {
    pub network: &'a Network,
    pub wild_type: Listing,
    /// Its own state for each cell type, if it has one.
    pub cell_types: Vec<Option<State>>,
    /// The states of its cell types, as a set.
    typed: HashSet<State>,
}

/// The shares of the networks in which a cell type of the wild type meets each end.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub struct Fate {
    /// It is still a fixed point with only the held genes changed, and is no other cell type then.
    pub kept: f64,
    /// It is no fixed point, but is the nearest cell type to some new one.
    pub changed: f64,
    /// The held genes turn it into another cell type, or it is neither kept nor changed. A network
    /// whose list was cut off cannot show the latter.
    pub lost: f64,
    /// The part of `kept` in which a held gene has another value than in the wild type.
    pub altered: f64,
    /// The share in which it is changed or lost.
    pub disrupted: f64,
}

impl Fate {
    /// `kept`, `changed` or `lost` if most networks say so, and otherwise `uncertain`.
    pub fn name(&self) -> &'static str {
        let shares = [("kept", self.kept), ("changed", self.changed), ("lost", self.lost)];
        shares.into_iter().find(|it| it.1 > 0.5).map_or("uncertain", |it| it.0)
    }
}

/// What becomes of a cell type in one network.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum FateKind {
    Kept,
    Changed,
    Lost,
}

/// The votes on one cell type in one mutant.
#[derive(Clone)]
pub(super) struct FateCounts<'a> {
    mutant: &'a Mutant,
    ends: [usize; 3],
    altered: usize,
    /// For each held gene, the networks that keep the cell type with that gene changed.
    differing: Vec<usize>,
}

impl<'a> FateCounts<'a> {
    pub fn new(mutant: &'a Mutant) -> Self {
        Self { mutant, ends: [0; 3], altered: 0, differing: vec![0; mutant.held().len()] }
    }

    /// Counts a network in whose wild type the cell type is `state`.
    pub fn add(&mut self, state: &State, end: FateKind) {
        self.ends[end as usize] += 1;
        if end == FateKind::Kept {
            self.altered += usize::from(self.mutant.impose(state) != *state);
            for (count, &(gene, on)) in self.differing.iter_mut().zip(self.mutant.held()) {
                *count += usize::from(state.is_on(gene) != on);
            }
        }
    }

    pub fn fate(&self, networks: usize) -> Fate {
        let share = |count: usize| count as f64 / networks as f64;
        let [kept, changed, lost] = self.ends.map(share);
        Fate {
            kept,
            changed,
            lost,
            altered: share(self.altered),
            disrupted: share(self.disrupted()),
        }
    }

    fn disrupted(&self) -> usize {
        self.ends[FateKind::Changed as usize] + self.ends[FateKind::Lost as usize]
    }

    /// The networks that keep the cell type, and those that do not.
    pub fn votes(&self) -> [usize; 2] {
        [self.ends[FateKind::Kept as usize], self.disrupted()]
    }

    pub fn differs_in(&self, networks: usize) -> Vec<Gene> {
        let kept = self.ends[FateKind::Kept as usize];
        let held = self.mutant.held().iter().zip(&self.differing);
        held.filter(|&(_, count)| 2 * kept > networks && 2 * count > kept)
            .map(|(held, _)| held.0)
            .collect()
    }
}

impl<'a> Member<'a> {
    pub fn new(network: &'a Network, wild_type: Listing, cell_types: Vec<Option<State>>) -> Self {
        Self {
            network,
            wild_type,
            typed: cell_types.iter().flatten().cloned().collect(),
            cell_types,
        }
    }

    /// Whether the held genes of `mutant` turn the cell type in this `state` into another.
    fn is_turned(&self, state: &State, mutant: &Mutant) -> bool {
        let imposed = mutant.impose(state);
        imposed != *state && self.typed.contains(&imposed)
    }

    /// The number of cell types that the held genes of `mutant` turn into others.
    pub fn turned(&self, mutant: &Mutant) -> usize {
        self.cell_types.iter().flatten().filter(|state| self.is_turned(state, mutant)).count()
    }

    /// What becomes of each cell type, where that is known.
    pub fn ends(
        &self,
        mutant: &Mutant,
        states: &[State],
        is_whole: bool,
        stop: &Stop,
    ) -> Vec<Option<FateKind>> {
        let imposed: Vec<Option<State>> =
            self.cell_types.iter().map(|state| Some(mutant.impose(state.as_ref()?))).collect();
        let is_fixed = |state: &State| mutant.impose(&self.network.step(state)) == *state;
        let kept: HashSet<&State> =
            imposed.iter().flatten().filter(|state| is_fixed(state)).collect();
        let (mut has_successor, mut is_whole) = (vec![false; imposed.len()], is_whole);
        for (number, state) in states.iter().filter(|state| !kept.contains(state)).enumerate() {
            if number % 256 == 255 && stop.is_due() {
                is_whole = false;
                break;
            }
            let distances: Vec<Option<usize>> =
                imposed.iter().map(|other| Some(other.as_ref()?.distance(state))).collect();
            let nearest = distances.iter().flatten().min().copied();
            has_successor
                .iter_mut()
                .zip(distances)
                .for_each(|(has_successor, distance)| *has_successor |= distance == nearest);
        }
        let fate = |(at, has_successor): (usize, bool)| match kept.contains(imposed[at].as_ref()?) {
            _ if self.is_turned(self.cell_types[at].as_ref()?, mutant) => Some(FateKind::Lost),
            true => Some(FateKind::Kept),
            false if has_successor => Some(FateKind::Changed),
            false => is_whole.then_some(FateKind::Lost),
        };
        has_successor.into_iter().enumerate().map(fate).collect()
    }
}
