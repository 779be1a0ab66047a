//! The search for a trap space: a set of values of which each has its quorum among the others.
//!
//! It learns a clause from each contradiction, as SAT solvers do. Unlike those it sums weights
//! directly, and fixes only what its goals need, so most searches touch a small part of the network.

use std::cmp::Reverse;

use super::assignment::{Assignment, Claim, Entry, Reason};
use super::quorum::{Quorums, Value};
use crate::Budget;

/// How much more a contradiction counts than the one before it.
const RECENCY: f32 = 1.05;
/// The contradictions before the first restart, and how many more each later one waits for.
const PATIENCE: u64 = 50;
const MORE_PATIENCE: u64 = 10;
/// Beyond this many learned clauses, the half that span the most guesses are dropped at a restart.
const KEPT_CLAUSES: usize = 8000;
/// All of them are forgotten when they have this many claims, which take about 20 MB.
const MOST_LEARNED: usize = 1 << 22;

/// Which trap space is looked for.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Extent {
    /// One that meets the goals, with few values fixed.
    Any,
    /// One in which no more can be fixed.
    Minimal,
}

/// How far the trail is known to be backed, and the goals to be met.
#[derive(Default)]
struct Checked {
    trail: usize,
    goals: usize,
}

/// The buffers of the search, which are reused from call to call.
#[derive(Default)]
pub(crate) struct TrapSearch {
    assignment: Assignment,
    given: Vec<Value>,
    /// The positions of the clauses of which one value must be fixed.
    goals: Vec<u32>,
    /// A contradiction that is yet to be learned from.
    contradiction: Option<Reason>,
    learned: usize,
    /// The learned clauses that may be dropped, each as the guesses that it spans and its position.
    droppable: Vec<(usize, u32)>,
    checked: Checked,
    activities: Vec<f32>,
    bump: f32,
    is_marked: Vec<bool>,
    /// The values whose quorum some contradiction rested on, and those decided before any guess
    /// that one did. Either may repeat.
    quorums_used: Vec<Value>,
    facts_used: Vec<Value>,
}

impl TrapSearch {
    /// Starts on the trap spaces that fix the `given` values.
    pub fn begin(&mut self, quorums: &Quorums, given: impl IntoIterator<Item = Value>) {
        let values = 2 * quorums.genes();
        self.assignment.reset(quorums);
        self.activities.resize(values, 0.0);
        self.is_marked.resize(values, false);
        (self.contradiction, self.learned, self.checked) = (None, 0, Checked::default());
        self.bump = self.bump.max(1.0);
        self.goals.clear();
        self.droppable.clear();
        self.quorums_used.clear();
        self.facts_used.clear();
        self.given.clear();
        for value in given {
            self.given.push(value);
            match self.assignment.entries[value].is_fixed {
                None => self.assignment.make(Claim::new(value, true), Reason::Assumed),
                Some(false) => self.require(quorums, [value]),
                Some(true) => {}
            }
        }
    }

    /// From now on, one of these distinct `values` must be fixed too.
    pub fn require(&mut self, quorums: &Quorums, values: impl IntoIterator<Item = Value>) {
        let assignment = &mut self.assignment;
        let mut clause: Vec<Claim> =
            values.into_iter().map(|value| Claim::new(value, true)).collect();
        // A goal that the last answer fails outright is learned from where it stands, so that a long
        // listing need not start from the top each time.
        if clause.iter().any(|&claim| assignment.holds(claim) != Some(false)) {
            assignment.undo(0, quorums);
        }
        let urgency = |claim: &Claim| {
            (assignment.holds(*claim) != Some(false), assignment.entries[claim.value()].place)
        };
        clause.sort_unstable_by_key(|claim| Reverse(urgency(claim)));
        assignment.steps += 4 * clause.len() as u64;
        let [first, second] =
            [0, 1].map(|at| clause.get(at).map_or(Some(false), |&claim| assignment.holds(claim)));
        let (lead, at) = (clause.first().copied(), assignment.clauses.len() as u32);
        let reason = assignment.watch(clause);
        match (lead, first, second) {
            (_, Some(false), _) => self.contradiction = self.contradiction.or(Some(reason)),
            (Some(lead), None, Some(false)) => assignment.make(lead, reason),
            _ => {}
        }
        self.goals.push(at);
        self.checked = Checked::default();
    }

    /// Whether there is such a trap space; none if `budget` runs out first.
    pub fn find(
        &mut self,
        quorums: &Quorums,
        mut extent: Extent,
        budget: &mut Budget,
    ) -> Option<bool> {
        let (mut contradictions, mut patience) = (0, PATIENCE);
        while budget.spend(std::mem::take(&mut self.assignment.steps)) {
            let step = (self.contradiction.take().map_or(Ok(()), Err))
                .and_then(|()| self.assignment.propagate(quorums))
                .and_then(|()| self.next_guess(quorums, extent));
            match step {
                Ok(Some(value)) => self.assignment.guess(value),
                Ok(None) => return Some(true),
                Err(reason) if !self.learn_from(reason, quorums) => return Some(false),
                Err(_) => contradictions += 1,
            }
            if contradictions >= patience || self.learned > MOST_LEARNED {
                (contradictions, patience) = (0, patience + MORE_PATIENCE);
                self.restart(quorums);
                // A hard search does better by the values of recent contradictions, wherever they are.
                extent = Extent::Minimal;
            }
        }
        None
    }

    /// Whether the trap space that was found fixes `value`.
    pub fn is_fixed(&self, value: Value) -> bool {
        self.assignment.is_fixed(value)
    }

    /// The values that it fixes.
    pub fn fixed(&self) -> impl Iterator<Item = Value> + '_ {
        self.assignment.trail.iter().copied().filter(|&value| self.is_fixed(value))
    }

    /// Under `Extent::Minimal` any open value. Otherwise a backer of a fixed value that lacks its
    /// quorum, or a value that a goal asks for.
    /// Every guess fixes a value, so no answer of `Extent::Minimal` could fix more.
    fn next_guess(&mut self, quorums: &Quorums, extent: Extent) -> Result<Option<Value>, Reason> {
        if extent == Extent::Minimal {
            self.assignment.steps += quorums.genes() as u64;
            let open = Value::all(quorums.genes())
                .filter(|&value| self.assignment.entries[value].is_fixed.is_none());
            if let Some(value) = open.max_by_key(|&value| self.activities[value].to_bits()) {
                return Ok(Some(value));
            }
        }
        while let Some(&value) = self.assignment.trail.get(self.checked.trail) {
            self.assignment.steps += 1 + quorums[value].backers.len() as u64 / 2;
            if self.is_fixed(value) && !quorums.is_backed(value, |backer| self.is_fixed(backer)) {
                let backers = quorums[value].backers.iter().map(|backer| backer.0);
                return self.most_promising(backers).map(Some).ok_or(Reason::CloseCall(value));
            }
            self.checked.trail += 1;
        }
        while let Some(&goal) = self.goals.get(self.checked.goals).filter(|_| extent == Extent::Any)
        {
            let clause = &self.assignment.clauses[goal as usize];
            let values = clause.iter().map(|claim| claim.value());
            self.assignment.steps += clause.len() as u64;
            if !values.clone().any(|value| self.is_fixed(value)) {
                return self.most_promising(values).map(Some).ok_or(Reason::Clause(goal));
            }
            self.checked.goals += 1;
        }
        Ok(None)
    }

    /// A value whose rival is ruled out mostly follows from those already fixed, at no risk.
    fn most_promising(&self, values: impl DoubleEndedIterator<Item = Value>) -> Option<Value> {
        let entries = &self.assignment.entries;
        let promise =
            |value: Value| (entries[!value].is_fixed.is_some(), self.activities[value].to_bits());
        values
            .rev()
            .filter(|&value| entries[value].is_fixed.is_none())
            .max_by_key(|&value| promise(value))
    }

    /// Backs out of a contradiction with a clause that prevents it; false if no guess caused it.
    fn learn_from(&mut self, contradiction: Reason, quorums: &Quorums) -> bool {
        let Self { assignment, is_marked, activities, quorums_used, facts_used, .. } = self;
        let mut level = 0;
        assignment.causes(contradiction, None, quorums, |cause| {
            level = level.max(assignment.entries[cause].level)
        });
        if level == 0 {
            self.contradiction = Some(contradiction);
            return false;
        }
        let denial = |value: Value| Claim::new(value, !assignment.is_fixed(value));
        let (mut clause, mut pending, mut place) = (Vec::new(), 0, assignment.trail.len());
        let (mut reason, mut implied) = (contradiction, None);
        let last = loop {
            quorums_used.extend(reason.quorum());
            assignment.causes(reason, implied, quorums, |cause| {
                match assignment.entries[cause].level {
                    0 => facts_used.push(cause),
                    _ if std::mem::replace(&mut is_marked[cause], true) => {}
                    own => {
                        activities[cause] += self.bump;
                        if own == level { pending += 1 } else { clause.push(denial(cause)) }
                    }
                }
            });
            place -=
                1 + assignment.trail[..place].iter().rev().take_while(|&&v| !is_marked[v]).count();
            let value = assignment.trail[place];
            (is_marked[value], pending) = (false, pending - 1);
            if pending == 0 {
                break denial(value);
            }
            (reason, implied) = (assignment.entries[value].reason, Some(value));
        };
        self.shorten(&mut clause, quorums);
        let assignment = &mut self.assignment;
        clause.push(last);
        clause.sort_unstable_by_key(|claim| Reverse(assignment.entries[claim.value()].place));
        assignment.steps += (20 + 4 * (assignment.trail.len() - place + clause.len())) as u64;
        let level_of = |claim: &Claim| assignment.entries[claim.value()].level;
        let span = clause.chunk_by(|a, b| level_of(a) == level_of(b)).count();
        self.droppable.extend((span > 2).then_some((span, assignment.clauses.len() as u32)));
        assignment.undo(clause.get(1).map_or(0, level_of), quorums);
        self.learned += 6 + clause.len();
        let reason = assignment.watch(clause);
        assignment.make(last, reason);
        self.checked = Checked::default();
        self.age_activities();
        true
    }

    /// Drops each claim whose own causes are all in the `clause`, and clears the marks of all.
    fn shorten(&mut self, clause: &mut Vec<Claim>, quorums: &Quorums) {
        let Self { assignment, is_marked, quorums_used, facts_used, .. } = self;
        let marked: Vec<Value> = clause.iter().map(|claim| claim.value()).collect();
        clause.retain(|claim| {
            let (reason, facts) = (assignment.entries[claim.value()].reason, facts_used.len());
            let mut is_needed = reason == Reason::Assumed;
            assignment.causes(reason, Some(claim.value()), quorums, |cause| {
                match assignment.entries[cause].level {
                    0 => facts_used.push(cause),
                    _ => is_needed |= !is_marked[cause],
                }
            });
            if is_needed {
                facts_used.truncate(facts)
            } else {
                quorums_used.extend(reason.quorum())
            }
            is_needed
        });
        marked.into_iter().for_each(|value| is_marked[value] = false);
    }

    fn age_activities(&mut self) {
        self.bump *= RECENCY;
        if self.bump > 1e15 {
            self.bump *= 1e-15;
            self.activities.iter_mut().for_each(|activity| *activity *= 1e-15);
            for used in [&mut self.quorums_used, &mut self.facts_used] {
                used.sort_unstable();
                used.dedup();
            }
        }
    }

    fn restart(&mut self, quorums: &Quorums) {
        self.assignment.undo(0, quorums);
        if self.droppable.len() > KEPT_CLAUSES {
            self.droppable.sort_unstable_by_key(|&(span, at)| (span, Reverse(at)));
            let dropped = self.droppable.drain(KEPT_CLAUSES / 2..).map(|clause| clause.1);
            self.learned -= self.assignment.forget(dropped);
        }
        self.checked = Checked::default();
        if self.learned > MOST_LEARNED {
            let values = |&goal: &u32| {
                self.assignment.clauses[goal as usize].iter().map(|c| c.value()).collect()
            };
            let goals: Vec<Vec<Value>> = self.goals.iter().map(values).collect();
            self.begin(quorums, self.given.clone());
            goals.into_iter().for_each(|goal| self.require(quorums, goal));
        }
    }

    /// After a search that found nothing: the values whose quorums its proof rests on, and the given
    /// values that it does.
    pub fn core(&mut self, quorums: &Quorums) -> (Vec<Value>, Vec<Value>) {
        let (mut used, mut facts) =
            (std::mem::take(&mut self.quorums_used), std::mem::take(&mut self.facts_used));
        let mut given = Vec::new();
        if let Some(reason) = self.contradiction {
            used.extend(reason.quorum());
            self.assignment.causes(reason, None, quorums, |cause| facts.push(cause));
        }
        while let Some(fact) = facts.pop() {
            if !std::mem::replace(&mut self.is_marked[fact], true) {
                let Entry { reason, .. } = self.assignment.entries[fact];
                given.extend((reason == Reason::Assumed).then_some(fact));
                used.extend(reason.quorum());
                self.assignment.causes(reason, Some(fact), quorums, |cause| facts.push(cause));
            }
        }
        self.is_marked.fill(false);
        (used, given)
    }
}
