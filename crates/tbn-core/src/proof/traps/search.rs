//! Finds a trap space by conflict-driven clause learning (CDCL) over pseudo-Boolean constraints.
//!
//! A trap space is a set of values of which each has its constraint met by the others. The search
//! has first-UIP learning, VSIDS activities, restarts, and deletion of clauses by literal block
//! distance (LBD). Unlike a general SAT solver it sums weights directly, and assigns only what its
//! goals need, so most searches touch a small part of the network.

use std::cmp::Reverse;

use super::assignment::{Assignment, Entry, Lit, Reason};
use super::pseudo_boolean::{GeneValue, PbConstraints};
use crate::Budget;

/// How much more a conflict counts than the one before it.
const ACTIVITY_GROWTH: f32 = 1.05;
/// The conflicts before the first restart, and how many more each later one waits for.
const FIRST_RESTART: u64 = 50;
const RESTART_GROWTH: u64 = 10;
/// Beyond this many learned clauses, the half with the highest LBD are dropped at a restart.
const KEPT_CLAUSES: usize = 8000;
/// All of them are forgotten when they have this many literals, which take about 20 MB.
const MOST_LEARNED: usize = 1 << 22;

/// Which trap space is looked for.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Extent {
    /// One that meets the goals, with few values fixed.
    Any,
    /// One in which no more can be fixed.
    Minimal,
}

/// How far the trail is known to meet its constraints, and how far the goals are met.
#[derive(Default)]
struct Checked {
    trail: usize,
    goals: usize,
}

/// The buffers of the search, which are reused from call to call.
#[derive(Default)]
pub(crate) struct TrapSearch {
    assignment: Assignment,
    given: Vec<GeneValue>,
    /// The positions of the clauses of which one value must be fixed.
    goals: Vec<u32>,
    /// A conflict that is yet to be learned from.
    conflict: Option<Reason>,
    learned: usize,
    /// The learned clauses that may be dropped, each as its LBD and its position.
    droppable: Vec<(usize, u32)>,
    checked: Checked,
    activities: Vec<f32>,
    bump: f32,
    is_marked: Vec<bool>,
    /// The values whose constraint some conflict rested on, and those assigned before any decision
    /// that one did. Either may repeat.
    constraints_used: Vec<GeneValue>,
    facts_used: Vec<GeneValue>,
}

impl TrapSearch {
    /// Starts on the trap spaces that fix the `given` values.
    pub fn begin(
        &mut self,
        constraints: &PbConstraints,
        given: impl IntoIterator<Item = GeneValue>,
    ) {
        let values = 2 * constraints.genes();
        self.assignment.reset(constraints);
        self.activities.resize(values, 0.0);
        self.is_marked.resize(values, false);
        (self.conflict, self.learned, self.checked) = (None, 0, Checked::default());
        self.bump = self.bump.max(1.0);
        self.goals.clear();
        self.droppable.clear();
        self.constraints_used.clear();
        self.facts_used.clear();
        self.given.clear();
        for value in given {
            self.given.push(value);
            match self.assignment.entries[value].is_fixed {
                None => self.assignment.assign(Lit::new(value, true), Reason::Assumed),
                Some(false) => self.require(constraints, [value]),
                Some(true) => {}
            }
        }
    }

    /// From now on, one of these distinct `values` must be fixed too.
    pub fn require(
        &mut self,
        constraints: &PbConstraints,
        values: impl IntoIterator<Item = GeneValue>,
    ) {
        let assignment = &mut self.assignment;
        let mut clause: Vec<Lit> = values.into_iter().map(|value| Lit::new(value, true)).collect();
        // A goal that the last answer fails outright is learned from where it stands, so that a
        // long listing need not start from the top each time.
        if clause.iter().any(|&lit| assignment.holds(lit) != Some(false)) {
            assignment.backtrack(0, constraints);
        }
        let urgency = |lit: &Lit| {
            (assignment.holds(*lit) != Some(false), assignment.entries[lit.value()].place)
        };
        clause.sort_unstable_by_key(|lit| Reverse(urgency(lit)));
        assignment.steps += 4 * clause.len() as u64;
        let [first, second] =
            [0, 1].map(|at| clause.get(at).map_or(Some(false), |&lit| assignment.holds(lit)));
        let (lead, at) = (clause.first().copied(), assignment.clauses.len() as u32);
        let reason = assignment.watch(clause);
        match (lead, first, second) {
            (_, Some(false), _) => self.conflict = self.conflict.or(Some(reason)),
            (Some(lead), None, Some(false)) => assignment.assign(lead, reason),
            _ => {}
        }
        self.goals.push(at);
        self.checked = Checked::default();
    }

    /// Whether there is such a trap space; none if `budget` runs out first.
    pub fn find(
        &mut self,
        constraints: &PbConstraints,
        mut extent: Extent,
        budget: &mut Budget,
    ) -> Option<bool> {
        let (mut conflicts, mut restart_at) = (0, FIRST_RESTART);
        while budget.spend(std::mem::take(&mut self.assignment.steps)) {
            let step = (self.conflict.take().map_or(Ok(()), Err))
                .and_then(|()| self.assignment.propagate(constraints))
                .and_then(|()| self.next_decision(constraints, extent));
            match step {
                Ok(Some(value)) => self.assignment.decide(value),
                Ok(None) => return Some(true),
                Err(reason) if !self.learn_from(reason, constraints) => return Some(false),
                Err(_) => conflicts += 1,
            }
            if conflicts >= restart_at || self.learned > MOST_LEARNED {
                (conflicts, restart_at) = (0, restart_at + RESTART_GROWTH);
                self.restart(constraints);
                // A hard search does better by the values of recent conflicts, wherever they are.
                extent = Extent::Minimal;
            }
        }
        None
    }

    /// Whether the trap space that was found fixes `value`.
    pub fn is_fixed(&self, value: GeneValue) -> bool {
        self.assignment.is_fixed(value)
    }

    /// The values that it fixes.
    pub fn fixed(&self) -> impl Iterator<Item = GeneValue> + '_ {
        self.assignment.trail.iter().copied().filter(|&value| self.is_fixed(value))
    }

    /// Under `Extent::Minimal` any open value. Otherwise a term of a fixed value whose constraint
    /// is not met, or a value that a goal asks for.
    /// Every decision fixes a value, so no answer of `Extent::Minimal` could fix more.
    fn next_decision(
        &mut self,
        constraints: &PbConstraints,
        extent: Extent,
    ) -> Result<Option<GeneValue>, Reason> {
        if extent == Extent::Minimal {
            self.assignment.steps += constraints.genes() as u64;
            let open = GeneValue::all(constraints.genes())
                .filter(|&value| self.assignment.entries[value].is_fixed.is_none());
            if let Some(value) = open.max_by_key(|&value| self.activities[value].to_bits()) {
                return Ok(Some(value));
            }
        }
        while let Some(&value) = self.assignment.trail.get(self.checked.trail) {
            self.assignment.steps += 1 + constraints[value].terms.len() as u64 / 2;
            if self.is_fixed(value) && !constraints.holds_over(value, |term| self.is_fixed(term)) {
                let terms = constraints[value].terms.iter().map(|term| term.0);
                return self.most_promising(terms).map(Some).ok_or(Reason::ExactConstraint(value));
            }
            self.checked.trail += 1;
        }
        while let Some(&goal) = self.goals.get(self.checked.goals).filter(|_| extent == Extent::Any)
        {
            let clause = &self.assignment.clauses[goal as usize];
            let values = clause.iter().map(|lit| lit.value());
            self.assignment.steps += clause.len() as u64;
            if !values.clone().any(|value| self.is_fixed(value)) {
                return self.most_promising(values).map(Some).ok_or(Reason::Clause(goal));
            }
            self.checked.goals += 1;
        }
        Ok(None)
    }

    /// A value whose complement is ruled out mostly follows from those already fixed, at no risk.
    fn most_promising(
        &self,
        values: impl DoubleEndedIterator<Item = GeneValue>,
    ) -> Option<GeneValue> {
        let entries = &self.assignment.entries;
        let promise = |value: GeneValue| {
            (entries[!value].is_fixed.is_some(), self.activities[value].to_bits())
        };
        values
            .rev()
            .filter(|&value| entries[value].is_fixed.is_none())
            .max_by_key(|&value| promise(value))
    }

    /// Learns the first-UIP clause of a conflict and backjumps; false if no decision caused it.
    fn learn_from(&mut self, conflict: Reason, constraints: &PbConstraints) -> bool {
        let Self { assignment, is_marked, activities, constraints_used, facts_used, .. } = self;
        let mut level = 0;
        assignment.causes(conflict, None, constraints, |cause| {
            level = level.max(assignment.entries[cause].level)
        });
        if level == 0 {
            self.conflict = Some(conflict);
            return false;
        }
        let negation = |value: GeneValue| Lit::new(value, !assignment.is_fixed(value));
        let (mut clause, mut pending, mut place) = (Vec::new(), 0, assignment.trail.len());
        let (mut reason, mut implied) = (conflict, None);
        let uip = loop {
            constraints_used.extend(reason.constraint());
            assignment.causes(reason, implied, constraints, |cause| {
                match assignment.entries[cause].level {
                    0 => facts_used.push(cause),
                    _ if std::mem::replace(&mut is_marked[cause], true) => {}
                    own => {
                        activities[cause] += self.bump;
                        if own == level { pending += 1 } else { clause.push(negation(cause)) }
                    }
                }
            });
            place -=
                1 + assignment.trail[..place].iter().rev().take_while(|&&v| !is_marked[v]).count();
            let value = assignment.trail[place];
            (is_marked[value], pending) = (false, pending - 1);
            if pending == 0 {
                break negation(value);
            }
            (reason, implied) = (assignment.entries[value].reason, Some(value));
        };
        self.minimize(&mut clause, constraints);
        let assignment = &mut self.assignment;
        clause.push(uip);
        clause.sort_unstable_by_key(|lit| Reverse(assignment.entries[lit.value()].place));
        assignment.steps += (20 + 4 * (assignment.trail.len() - place + clause.len())) as u64;
        let level_of = |lit: &Lit| assignment.entries[lit.value()].level;
        let lbd = clause.chunk_by(|a, b| level_of(a) == level_of(b)).count();
        self.droppable.extend((lbd > 2).then_some((lbd, assignment.clauses.len() as u32)));
        assignment.backtrack(clause.get(1).map_or(0, level_of), constraints);
        self.learned += 6 + clause.len();
        let reason = assignment.watch(clause);
        assignment.assign(uip, reason);
        self.checked = Checked::default();
        self.age_activities();
        true
    }

    /// Drops each literal whose own causes are all in the `clause`, and clears the marks of all.
    fn minimize(&mut self, clause: &mut Vec<Lit>, constraints: &PbConstraints) {
        let Self { assignment, is_marked, constraints_used, facts_used, .. } = self;
        let marked: Vec<GeneValue> = clause.iter().map(|lit| lit.value()).collect();
        clause.retain(|lit| {
            let (reason, facts) = (assignment.entries[lit.value()].reason, facts_used.len());
            let mut is_needed = reason == Reason::Assumed;
            assignment.causes(reason, Some(lit.value()), constraints, |cause| {
                match assignment.entries[cause].level {
                    0 => facts_used.push(cause),
                    _ => is_needed |= !is_marked[cause],
                }
            });
            if is_needed {
                facts_used.truncate(facts)
            } else {
                constraints_used.extend(reason.constraint())
            }
            is_needed
        });
        marked.into_iter().for_each(|value| is_marked[value] = false);
    }

    fn age_activities(&mut self) {
        self.bump *= ACTIVITY_GROWTH;
        if self.bump > 1e15 {
            self.bump *= 1e-15;
            self.activities.iter_mut().for_each(|activity| *activity *= 1e-15);
            for used in [&mut self.constraints_used, &mut self.facts_used] {
                used.sort_unstable();
                used.dedup();
            }
        }
    }

    fn restart(&mut self, constraints: &PbConstraints) {
        self.assignment.backtrack(0, constraints);
        if self.droppable.len() > KEPT_CLAUSES {
            self.droppable.sort_unstable_by_key(|&(lbd, at)| (lbd, Reverse(at)));
            let dropped = self.droppable.drain(KEPT_CLAUSES / 2..).map(|clause| clause.1);
            self.learned -= self.assignment.forget(dropped);
        }
        self.checked = Checked::default();
        if self.learned > MOST_LEARNED {
            let values = |&goal: &u32| {
                self.assignment.clauses[goal as usize].iter().map(|c| c.value()).collect()
            };
            let goals: Vec<Vec<GeneValue>> = self.goals.iter().map(values).collect();
            self.begin(constraints, self.given.clone());
            goals.into_iter().for_each(|goal| self.require(constraints, goal));
        }
    }

    /// After a search that found nothing: the values whose constraints its proof rests on, and the
    /// given values that it does.
    pub fn unsat_core(&mut self, constraints: &PbConstraints) -> (Vec<GeneValue>, Vec<GeneValue>) {
        let (mut used, mut facts) =
            (std::mem::take(&mut self.constraints_used), std::mem::take(&mut self.facts_used));
        let mut given = Vec::new();
        if let Some(reason) = self.conflict {
            used.extend(reason.constraint());
            self.assignment.causes(reason, None, constraints, |cause| facts.push(cause));
        }
        while let Some(fact) = facts.pop() {
            if !std::mem::replace(&mut self.is_marked[fact], true) {
                let Entry { reason, .. } = self.assignment.entries[fact];
                given.extend((reason == Reason::Assumed).then_some(fact));
                used.extend(reason.constraint());
                self.assignment.causes(reason, Some(fact), constraints, |cause| facts.push(cause));
            }
        }
        self.is_marked.fill(false);
        (used, given)
    }
}
