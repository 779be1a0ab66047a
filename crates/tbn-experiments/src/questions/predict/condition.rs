//! The ensemble's prediction for one condition: the support of each fixed point, and the Jaccard
//! distance from the wild type.

use std::collections::{HashMap, HashSet};

use tbn_core::{Budget, Doses, Gene, Listing, Mutant, State, Stop, TrapSpace};

use super::chances::Walks;
use super::fate::{Fate, FateCounts, Member};
use crate::SteadyLevels;

/// The most trap spaces that stand in for a network's fixed points, and the work of finding them.
const TRAP_SPACES: usize = 16;
const TRAP_SPACE_STEPS: u64 = 1 << 22;

/// What the networks predict of one condition.
#[derive(Debug, Clone, PartialEq)]
pub struct ConditionPrediction {
    /// The condition, with any doses rounded. The fixed points are of this.
    pub mutant: Mutant,
    /// The condition as it was asked.
    pub doses: Doses,
    /// Whether the work came to it at all.
    pub was_searched: bool,
    /// Whether every network's list is whole. Otherwise supports are lower bounds.
    pub complete: bool,
    /// Each fixed point with the share of networks that have it, from the highest down.
    pub states: Vec<(State, f64)>,
    /// Each gene's mean over a network's fixed points, averaged over the networks that have one and
    /// whose list is whole.
    pub activity: Option<Vec<f64>>,
    /// The share of networks that are proven to have no fixed point.
    pub without_fixed_point: f64,
    /// Some minimal trap spaces of those networks, each with the share of all networks that is
    /// known to have it.
    pub trap_spaces: Vec<(TrapSpace, f64)>,
    /// What becomes of each cell type.
    pub fates: Vec<Fate>,
    /// For each cell type that most networks keep, the held genes in which most of those have it
    /// differ from the wild type's. It is stable, but may have lost its own marker.
    pub differs_in: Vec<Vec<Gene>>,
    /// One minus the Jaccard index of the fixed points and of those if nothing but the held genes
    /// changed, averaged over the networks whose lists are whole; none if no network's are. For a
    /// fit, the readouts' mean distance from their untreated levels.
    pub effect: Option<f64>,
    /// The chance that two networks answer differently, averaged over these questions: whether each
    /// cell type is disrupted, and whether there is a new fixed point. For a fit, the readouts'
    /// mean spread.
    pub disagreement: f64,
    /// For a fit, its levels.
    pub levels: Option<SteadyLevels>,
    /// With a start, where its cells go.
    pub walks: Option<Walks>,
    /// How far the genes' activities move, which orders equal effects.
    pub(super) shift: f64,
}

fn activity<'a>(states: impl ExactSizeIterator<Item = &'a State>, genes: usize) -> Vec<f64> {
    let (mut counts, total) = (vec![0u32; genes], states.len().max(1) as f64);
    states.for_each(|state| {
        counts.iter_mut().zip(state.values()).for_each(|(count, on)| *count += u32::from(on))
    });
    counts.into_iter().map(|count| f64::from(count) / total).collect()
}

/// The chance that two different voters are on different sides.
fn gini_impurity([ayes, noes]: [usize; 2]) -> f64 {
    (2 * ayes * noes) as f64 / ((ayes + noes) * (ayes + noes).saturating_sub(1)).max(1) as f64
}

/// Each candidate with its share of the `networks`, from the highest down.
fn ranked<T: Ord>(counts: HashMap<T, usize>, networks: usize) -> Vec<(T, f64)> {
    let mut counts: Vec<(T, usize)> = counts.into_iter().collect();
    counts.sort_by(|a, b| b.1.cmp(&a.1).then_with(|| a.0.cmp(&b.0)));
    counts
        .into_iter()
        .map(|(candidate, count)| (candidate, count as f64 / networks as f64))
        .collect()
}

/// Cuts the longest lists of `predictions` to one length, so that they have at most this many
/// `states`.
pub(super) fn keep_at_most(states: usize, predictions: &mut [ConditionPrediction]) {
    let mut lengths: Vec<usize> =
        predictions.iter().map(|predicted| predicted.states.len()).collect();
    lengths.sort_unstable();
    let (mut left, mut most) = (states, usize::MAX);
    for (at, &length) in lengths.iter().enumerate() {
        let share = left / (lengths.len() - at);
        if length > share {
            most = share.max(1);
            break;
        }
        left -= length;
    }
    for predicted in predictions.iter_mut().filter(|predicted| predicted.states.len() > most) {
        predicted.states.truncate(most);
        predicted.complete = false;
    }
}

impl ConditionPrediction {
    /// Tallies the `listings` of those of all `networks` that were searched.
    pub(super) fn of<'a>(
        mutant: &Mutant,
        networks: usize,
        cell_types: usize,
        listings: impl Iterator<Item = (&'a Member<'a>, Listing)>,
        stop: &Stop,
    ) -> Self {
        let (mut counts, mut activities) = (HashMap::<State, usize>::new(), Vec::new());
        let (mut searched, mut whole, mut without, mut shift) = (0, 0, 0, 0.0);
        let mut effects = Vec::new();
        let mut spaces = HashMap::<TrapSpace, usize>::new();
        let mut with_new = 0;
        let mut fates = vec![FateCounts::new(mutant); cell_types];
        for (member, Listing { states, complete }) in listings {
            let genes = member.network.genes().len();
            let unchanged: HashSet<State> =
                member.wild_type.states.iter().map(|state| mutant.impose(state)).collect();
            let shared = states.iter().filter(|state| unchanged.contains(state)).count();
            with_new += usize::from(shared < states.len());
            let (before, after) =
                (activity(unchanged.iter(), genes), activity(states.iter(), genes));
            // The first states of a search are no fair sample, so a list that is cut off has no say.
            if complete && member.wild_type.complete {
                let all = states.len() + unchanged.len() + member.turned(mutant) - shared;
                effects.push((all - shared) as f64 / all.max(1) as f64);
                shift += before.iter().zip(&after).map(|(a, b)| (a - b).abs()).sum::<f64>();
            }
            activities.extend((complete && !states.is_empty()).then_some(after));
            let ends = member.cell_types.iter().zip(member.ends(mutant, &states, complete, stop));
            for (counts, (state, end)) in fates.iter_mut().zip(ends) {
                state.as_ref().zip(end).into_iter().for_each(|(state, end)| counts.add(state, end));
            }
            searched += 1;
            whole += usize::from(complete);
            if complete && states.is_empty() {
                without += 1;
                let mut budget = Budget::new(TRAP_SPACE_STEPS).until(stop);
                let found = member.network.trap_spaces_under(mutant, TRAP_SPACES, &mut budget);
                found.spaces.into_iter().for_each(|space| *spaces.entry(space).or_default() += 1);
            }
            states.into_iter().for_each(|state| *counts.entry(state).or_default() += 1);
        }
        let share = |count: usize| count as f64 / networks as f64;
        let votes = fates.iter().map(FateCounts::votes).chain([[with_new, searched - with_new]]);
        let disagreement = votes.map(gini_impurity).sum::<f64>() / (cell_types + 1) as f64;
        let mean = |gene: usize| {
            activities.iter().map(|own| own[gene]).sum::<f64>() / activities.len() as f64
        };
        Self {
            mutant: mutant.clone(),
            doses: mutant.into(),
            was_searched: searched > 0,
            complete: whole == networks,
            states: ranked(counts, networks),
            activity: activities.first().map(|first| (0..first.len()).map(mean).collect()),
            without_fixed_point: share(without),
            fates: fates.iter().map(|counts| counts.fate(networks)).collect(),
            differs_in: fates.iter().map(|counts| counts.differs_in(networks)).collect(),
            effect: effects.first().map(|_| effects.iter().sum::<f64>() / effects.len() as f64),
            disagreement,
            levels: None,
            walks: None,
            trap_spaces: ranked(spaces, networks),
            shift,
        }
    }
}
