//! Enumerates minimal controls: sets of held genes under which every minimal trap space has some
//! wanted values.
//!
//! This is an implicit hitting set search with nogood learning. A set that fails leaves a nogood,
//! which names the few holds that could change that. Only those are branched on, and nogoods are
//! kept, since each rules out many other sets too.

mod check;
mod escape;
#[cfg(test)]
mod tests;

use std::collections::VecDeque;
use std::rc::Rc;

pub use self::check::ControlGoal;
use self::check::{ControlCheck, Nogood};
pub use self::escape::EscapeSearch;
use super::traps::pseudo_boolean::GeneValue;
use super::traps::support::ValueSet;
use crate::{Budget, Mutant, Network, Pattern};

/// The latest nogoods that are kept for each value that they need, and of those that need none.
const KEPT: usize = 64;

/// The search for the controls of one network, from the smallest up.
pub struct ControlSearch<'a> {
    check: ControlCheck<'a>,
    holdable: ValueSet,
    /// For each value the nogoods that need it, and last those that need none.
    nogoods: Vec<VecDeque<Rc<Nogood>>>,
    found: Vec<Vec<GeneValue>>,
    /// For each value, the positions of the controls that have it.
    found_with: Vec<Vec<usize>>,
    /// The most controls that may be found.
    room: usize,
    /// Whether a set of the last size failed, so that a larger one may be worth trying.
    may_grow: bool,
}

impl<'a> ControlSearch<'a> {
    /// With a `start`, only the trap spaces that its states reach count. It finds at most `room`
    /// controls.
    pub fn new(
        network: &'a Network,
        goal: &ControlGoal,
        start: Option<&Pattern>,
        room: usize,
    ) -> Self {
        let genes = network.genes().len();
        let mut holdable = ValueSet::empty(genes);
        goal.holdable.iter().for_each(|&(gene, on)| _ = holdable.insert(GeneValue::new(gene, on)));
        Self {
            check: ControlCheck::new(network, goal, start),
            holdable,
            nogoods: vec![VecDeque::new(); 2 * genes + 1],
            found: Vec::new(),
            found_with: vec![Vec::new(); 2 * genes],
            room,
            may_grow: true,
        }
    }

    /// Finds the minimal controls of `size` genes, after those of every smaller size, and tells
    /// whether it found all. `progress` hears the share that is done.
    pub fn find(
        &mut self,
        size: usize,
        budget: &mut Budget,
        progress: &mut dyn FnMut(f64),
    ) -> bool {
        !std::mem::take(&mut self.may_grow)
            || self.extend(&mut Vec::new(), size, self.holdable.clone(), budget, progress).is_some()
    }

    /// Whether it is shown that no larger set is a minimal control.
    pub fn is_exhausted(&self) -> bool {
        !self.may_grow
    }

    /// The controls so far, each with its genes in order.
    pub fn controls(&self) -> impl Iterator<Item = Mutant> + '_ {
        let hold = |mutant: Mutant, value: &GeneValue| mutant.with(value.gene(), value.is_on());
        self.found.iter().map(move |values| values.iter().fold(Mutant::default(), hold))
    }

    /// Whether `mutant` brings the wanted values about, minimal or not; none if `budget` runs out.
    pub fn works(&mut self, mutant: &Mutant, budget: &mut Budget) -> Option<bool> {
        let held: Vec<GeneValue> = GeneValue::held_by(mutant).collect();
        Some(self.known(&held).next().is_none() && self.refute(&held, budget)?.is_none())
    }

    /// The nogoods of `held` that are kept.
    fn known<'s>(&'s self, held: &'s [GeneValue]) -> impl Iterator<Item = &'s Rc<Nogood>> {
        let lists = held.iter().map(|&value| &self.nogoods[value]).chain(self.nogoods.last());
        lists.flatten().filter(|nogood| nogood.refutes(held))
    }

    fn refute(&mut self, held: &[GeneValue], budget: &mut Budget) -> Option<Option<Rc<Nogood>>> {
        let Some(nogood) = self.check.refute(held, budget)?.map(Rc::new) else {
            return Some(None);
        };
        // One that needs a whole large set would hardly serve again.
        if nogood.needs.len() < held.len().max(2) {
            let general = nogood.needs.is_empty().then_some(self.nogoods.len() - 1);
            for at in nogood.needs.iter().map(|bound| bound.0 as usize).chain(general) {
                self.nogoods[at].truncate(KEPT - 1);
                self.nogoods[at].push_front(nogood.clone());
            }
        }
        Some(Some(nogood))
    }

    /// Whether `held` has a control in it that includes its last value.
    fn has_control(&self, held: &[GeneValue]) -> bool {
        let mut controls = held.last().into_iter().flat_map(|&last| &self.found_with[last]);
        controls.any(|&at| self.found[at].iter().all(|value| held.contains(value)))
    }

    /// Finds the controls of `size` that add `open` values to `held`.
    fn extend(
        &mut self,
        held: &mut Vec<GeneValue>,
        size: usize,
        mut open: ValueSet,
        budget: &mut Budget,
        progress: &mut dyn FnMut(f64),
    ) -> Option<()> {
        budget.spend((KEPT * (1 + held.len())) as u64).then_some(())?;
        let mut nogoods: Vec<Rc<Nogood>> = self.known(held).cloned().collect();
        if nogoods.is_empty() {
            nogoods.extend(self.refute(held, budget)?);
        }
        let Some(narrowest) = nogoods.iter().min_by_key(|r| r.breakers.shared_with(&open)) else {
            return self.record(held);
        };
        if held.len() == size {
            self.may_grow = true;
            return Some(());
        }
        if held.len() + 1 == size {
            nogoods.iter().for_each(|nogood| open.keep_only(&nogood.breakers));
            return self.complete(held, open, budget, progress);
        }
        let choices: Vec<GeneValue> =
            narrowest.breakers.values().filter(|&value| open.has(value)).collect();
        for (number, &value) in choices.iter().enumerate() {
            // The sets with this value are all tried here, so later branches do without it.
            open.remove(value);
            let mut rest = open.clone();
            rest.remove(!value);
            held.push(value);
            if !self.has_control(held) {
                self.extend(held, size, rest, budget, &mut |_| ())?;
            }
            held.pop();
            progress((number + 1) as f64 / choices.len() as f64);
        }
        Some(())
    }

    /// Tries each of the `open` values as the last of `held`.
    fn complete(
        &mut self,
        held: &mut Vec<GeneValue>,
        mut open: ValueSet,
        budget: &mut Budget,
        progress: &mut dyn FnMut(f64),
    ) -> Option<()> {
        self.may_grow = true;
        let choices: Vec<GeneValue> = open.values().collect();
        for (number, &value) in choices.iter().enumerate() {
            held.push(value);
            let is_settled = !open.has(value)
                || self.has_control(held)
                || self.nogoods[value].iter().any(|nogood| nogood.refutes(held));
            budget.spend((KEPT + self.found_with[value].len()) as u64).then_some(())?;
            if !is_settled {
                match self.refute(held, budget)? {
                    None => self.record(held)?,
                    Some(found) if !found.needs.contains(&value) => open.keep_only(&found.breakers),
                    Some(_) => {}
                }
            }
            held.pop();
            progress((number + 1) as f64 / choices.len() as f64);
        }
        Some(())
    }

    fn record(&mut self, held: &[GeneValue]) -> Option<()> {
        (self.found.len() < self.room).then_some(())?;
        held.iter().for_each(|&value| self.found_with[value].push(self.found.len()));
        let mut control = held.to_vec();
        control.sort_unstable();
        self.found.push(control);
        Some(())
    }
}
