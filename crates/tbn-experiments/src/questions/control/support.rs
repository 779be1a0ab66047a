//! Searches every network of an ensemble for controls, by iterative deepening, and counts each
//! control's support.

use std::collections::HashMap;
use std::time::Duration;

use tbn_core::{Budget, ControlGoal, ControlSearch, EscapeSearch, Mutant, Network, Pattern, Stop};

use crate::{Progress, threads};

/// The most controls that all networks together may list, and the least that each may.
const MOST_CONTROLS: usize = 200_000;
const FEWEST_CONTROLS: usize = 1000;
/// How long after a stop the controls so far may still be tried in the other networks.
const SUPPORT_GRACE: Duration = Duration::from_millis(800);
/// The units of progress in one network's search.
const TICKS: f64 = 100.0;

/// The minimal controls of one network.
#[derive(Clone, Default)]
pub(super) struct NetworkControls {
    controls: Vec<Mutant>,
    is_whole: bool,
    pub is_exhausted: bool,
}

/// What one network says of a set of held genes.
#[derive(Clone, Copy, PartialEq)]
enum Vote {
    Works,
    /// Every minimal trap space has the wanted values, but some other attractor lacks them.
    Escapes,
    Fails,
}

/// Sets of held genes, each with its number of networks, from the most down.
pub(super) type Counted = Vec<(Mutant, usize)>;

/// The work on all networks, each with its start if there is one.
pub(super) struct EnsembleSearch<'a> {
    pub members: Vec<(&'a Network, Option<&'a Pattern>)>,
    pub goal: &'a ControlGoal,
    pub threads: usize,
    pub stop: &'a Stop,
    pub progress: &'a dyn Progress,
}

impl EnsembleSearch<'_> {
    fn search_in(&self, member: usize) -> ControlSearch<'_> {
        let (network, start) = self.members[member];
        ControlSearch::new(
            network,
            self.goal,
            start,
            FEWEST_CONTROLS.max(MOST_CONTROLS / self.members.len()),
        )
    }

    /// Each network's controls, and the size up to which all are there. Every network finishes a
    /// size before any begins the next, so a stop loses only the largest. A round does the smaller
    /// sizes again, which costs little and keeps no search in memory.
    pub fn search(&self, most: usize) -> (Vec<NetworkControls>, Option<usize>) {
        let (mut found, mut complete_up_to) =
            (vec![NetworkControls::default(); self.members.len()], None);
        for size in 0..=most {
            self.progress.begin(&format!("sets of {size}"), TICKS as u64 * found.len() as u64);
            let round = threads::map(found.len(), self.threads, self.stop, |at| {
                (!found[at].is_exhausted).then(|| self.search_up_to(at, size))
            });
            let mut is_whole = round.len() == found.len();
            for (own, new) in found.iter_mut().zip(round).filter_map(|(own, new)| Some((own, new?)))
            {
                is_whole &= new.is_whole;
                if new.controls.len() >= own.controls.len() {
                    *own = new;
                }
            }
            complete_up_to = if is_whole { Some(size) } else { complete_up_to };
            if !is_whole || found.iter().all(|own| own.is_exhausted) {
                break;
            }
        }
        (found, complete_up_to)
    }

    fn search_up_to(&self, member: usize, most: usize) -> NetworkControls {
        let (mut search, mut budget, mut shown) =
            (self.search_in(member), Budget::unlimited().until(self.stop), 0);
        let mut show = |share: f64| {
            let ticks = (TICKS * share) as u64;
            self.progress.advance(ticks - std::mem::replace(&mut shown, ticks));
        };
        let is_whole = (0..most).all(|size| search.find(size, &mut budget, &mut |_| ()))
            && search.find(most, &mut budget, &mut show);
        show(1.0);
        let is_exhausted = is_whole && (search.is_exhausted() || most == self.goal.wanted.genes());
        NetworkControls { controls: search.controls().collect(), is_whole, is_exhausted }
    }

    /// The sets that work in some network, those that only escape, and whether all networks were
    /// asked of all.
    pub fn count_support(&self, found: &[NetworkControls]) -> ([Counted; 2], bool) {
        let mut owners: HashMap<&Mutant, Vec<usize>> = HashMap::new();
        for (at, own) in found.iter().enumerate() {
            own.controls.iter().for_each(|control| owners.entry(control).or_default().push(at));
        }
        let mut all: Vec<(&Mutant, Vec<usize>)> = owners.into_iter().collect();
        let order = |mutant: &Mutant, counts: usize| {
            (std::cmp::Reverse(counts), mutant.held().len(), mutant.held().to_vec())
        };
        all.sort_by_cached_key(|(mutant, owners)| order(mutant, owners.len()));

        let stop = self.stop.with_grace(SUPPORT_GRACE);
        self.progress.begin("support", found.len() as u64);
        let answers = threads::map(found.len(), self.threads, &stop, |at| {
            let (mut search, mut budget) = (self.search_in(at), Budget::unlimited().until(&stop));
            let (network, start) = self.members[at];
            let mut escape = EscapeSearch::new(network, self.goal, start);
            let vote = |(mutant, owners): &(&Mutant, Vec<usize>)| {
                if owners.binary_search(&at).is_err() && !search.works(mutant, &mut budget)? {
                    return Some(Vote::Fails);
                }
                Some(if escape.escapes(mutant, &mut budget)? { Vote::Escapes } else { Vote::Works })
            };
            let votes: Vec<Vote> = all.iter().map_while(vote).collect();
            self.progress.advance(1);
            votes
        });
        let are_counted =
            answers.len() == found.len() && answers.iter().all(|votes| votes.len() == all.len());
        let mut lists = [Vec::new(), Vec::new()];
        for (at, (mutant, _)) in all.into_iter().enumerate() {
            let count = |vote| answers.iter().filter(|votes| votes.get(at) == Some(&vote)).count();
            match [Vote::Works, Vote::Escapes].map(count) {
                [0, 0] => {}
                [0, escapes] => lists[1].push((mutant.clone(), escapes)),
                [works, _] => lists[0].push((mutant.clone(), works)),
            }
        }
        lists
            .iter_mut()
            .for_each(|it| it.sort_by_cached_key(|(mutant, count)| order(mutant, *count)));
        (lists, are_counted)
    }
}
