//! The trail of a CDCL solver: a partial assignment of which values a trap space fixes.
//!
//! Unit propagation uses two watched literals for clauses, and a slack counter for each
//! pseudo-Boolean constraint.

use super::pseudo_boolean::{GeneValue, PbConstraint, PbConstraints};

/// A literal: that the trap space fixes a value, or that it does not.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) struct Lit(u32);

impl Lit {
    pub fn new(value: GeneValue, is_fixed: bool) -> Self {
        Self(2 * value.0 + u32::from(is_fixed))
    }

    pub fn value(self) -> GeneValue {
        GeneValue(self.0 / 2)
    }

    pub fn is_fixed(self) -> bool {
        self.0 % 2 == 1
    }
}

/// Why a literal was assigned, or what a conflict breaks.
#[derive(Clone, Copy, Default, PartialEq)]
pub(super) enum Reason {
    /// It was given, or it is a decision.
    #[default]
    Assumed,
    /// The gene of this value cannot have the other one too.
    Complement(GeneValue),
    /// The constraint of this value.
    PbConstraint(GeneValue),
    /// A value's constraint, where only big integers show that it fails.
    ExactConstraint(GeneValue),
    /// The clause at this position.
    Clause(u32),
}

impl Reason {
    /// The value whose constraint it is, if it is one.
    pub fn constraint(self) -> Option<GeneValue> {
        match self {
            Self::PbConstraint(value) | Self::ExactConstraint(value) => Some(value),
            _ => None,
        }
    }
}

#[derive(Clone, Copy, Default)]
pub(super) struct Entry {
    pub is_fixed: Option<bool>,
    /// The number of decisions before it, and its place on the trail.
    pub level: u32,
    pub place: u32,
    pub reason: Reason,
    /// By how much the terms that may still be fixed exceed the bound.
    slack: i64,
}

#[derive(Default)]
pub(super) struct Assignment {
    pub entries: Vec<Entry>,
    /// The values that are decided, in order. The first `applied` have had their consequences.
    pub trail: Vec<GeneValue>,
    applied: usize,
    /// The place of each decision on the trail.
    decisions: Vec<usize>,
    /// Of each, some literal must hold. Its first two are watched.
    pub clauses: Vec<Vec<Lit>>,
    /// For each literal, the clauses that watch it, each with a blocking literal.
    watchers: Vec<Vec<(u32, Lit)>>,
    pub steps: u64,
}

impl Assignment {
    /// Starts again, with only the values ruled out whose constraints can never hold.
    pub fn reset(&mut self, constraints: &PbConstraints) {
        self.watchers.resize(4 * constraints.genes(), Vec::new());
        for clause in self.clauses.drain(..) {
            clause.iter().take(2).for_each(|lit| self.watchers[lit.0 as usize].clear());
        }
        let entry = |value| {
            let PbConstraint { total, bound, tolerance, .. } = constraints[value];
            Entry { slack: total - bound + tolerance, ..Entry::default() }
        };
        self.entries.clear();
        self.entries.extend(GeneValue::all(constraints.genes()).map(entry));
        self.trail.clear();
        self.decisions.clear();
        self.applied = 0;
        self.steps += self.entries.len() as u64;
        for value in GeneValue::all(constraints.genes()) {
            if self.entries[value].slack < 0 {
                self.assign(Lit::new(value, false), Reason::PbConstraint(value));
            }
        }
    }

    #[inline]
    pub fn holds(&self, lit: Lit) -> Option<bool> {
        self.entries[lit.value()].is_fixed.map(|is_fixed| is_fixed == lit.is_fixed())
    }

    #[inline]
    pub fn is_fixed(&self, value: GeneValue) -> bool {
        self.entries[value].is_fixed == Some(true)
    }

    pub fn level(&self) -> u32 {
        self.decisions.len() as u32
    }

    /// Assigns a value that is still open.
    #[inline]
    pub fn assign(&mut self, lit: Lit, reason: Reason) {
        let (level, place) = (self.level(), self.trail.len() as u32);
        let entry = &mut self.entries[lit.value()];
        *entry = Entry { is_fixed: Some(lit.is_fixed()), level, place, reason, ..*entry };
        self.trail.push(lit.value());
    }

    pub fn decide(&mut self, value: GeneValue) {
        self.decisions.push(self.trail.len());
        self.assign(Lit::new(value, true), Reason::Assumed);
    }

    /// Takes back all that came after the first `level` decisions.
    pub fn backtrack(&mut self, level: u32, constraints: &PbConstraints) {
        let Some(&kept) = self.decisions.get(level as usize) else { return };
        for (place, value) in (kept..).zip(self.trail.drain(kept..)) {
            if self.entries[value].is_fixed.take() == Some(false) && place < self.applied {
                for &(target, weight) in &constraints[value].occurrences {
                    self.entries[target].slack += weight;
                }
            }
        }
        self.decisions.truncate(level as usize);
        self.applied = self.applied.min(kept);
    }

    /// Adds `clause`, whose first two literals are the last to fail.
    pub fn watch(&mut self, clause: Vec<Lit>) -> Reason {
        let at = self.clauses.len() as u32;
        if let [first, second, ..] = clause[..] {
            self.watchers[first.0 as usize].push((at, second));
            self.watchers[second.0 as usize].push((at, first));
        }
        self.clauses.push(clause);
        Reason::Clause(at)
    }

    /// Empties the clauses at these `positions`, unless they are reasons, and counts the literals
    /// that went.
    pub fn forget(&mut self, positions: impl Iterator<Item = u32>) -> usize {
        let mut lits = 0;
        for at in positions {
            let is_reason = |lit: &Lit| {
                self.holds(*lit) == Some(true)
                    && self.entries[lit.value()].reason == Reason::Clause(at)
            };
            if !self.clauses[at as usize].iter().take(2).any(is_reason) {
                lits += std::mem::take(&mut self.clauses[at as usize]).len();
            }
        }
        for watchers in &mut self.watchers {
            watchers.retain(|watcher| !self.clauses[watcher.0 as usize].is_empty());
        }
        lits
    }

    /// Unit propagation, as far as the first conflict.
    pub fn propagate(&mut self, constraints: &PbConstraints) -> Result<(), Reason> {
        while let Some(&value) = self.trail.get(self.applied) {
            self.applied += 1;
            let (is_fixed, occurrences) = (self.is_fixed(value), &constraints[value].occurrences);
            self.steps += 3 + occurrences.len() as u64;
            if is_fixed {
                match self.entries[!value].is_fixed {
                    None => self.assign(Lit::new(!value, false), Reason::Complement(value)),
                    Some(true) => return Err(Reason::Complement(value)),
                    Some(false) => {}
                }
                self.revise(value, constraints)?;
            } else {
                occurrences
                    .iter()
                    .for_each(|&(target, weight)| self.entries[target].slack -= weight);
                occurrences.iter().try_for_each(|&(target, _)| self.revise(target, constraints))?;
            }
            let failed = Lit::new(value, !is_fixed);
            if !self.watchers[failed.0 as usize].is_empty() {
                self.visit_watchers(failed)?;
            }
        }
        Ok(())
    }

    /// Rules out `value` if its slack is negative. If it is fixed, fixes the terms that it needs.
    #[inline]
    fn revise(&mut self, value: GeneValue, constraints: &PbConstraints) -> Result<(), Reason> {
        let (Entry { is_fixed, slack, .. }, reason) =
            (self.entries[value], Reason::PbConstraint(value));
        match is_fixed {
            None if slack < 0 => self.assign(Lit::new(value, false), reason),
            Some(true) if slack < 0 => return Err(reason),
            Some(true) => {
                for &(term, _) in constraints[value].terms.iter().take_while(|b| b.1 > slack) {
                    if self.entries[term].is_fixed.is_none() {
                        self.assign(Lit::new(term, true), reason);
                    }
                }
            }
            _ => {}
        }
        Ok(())
    }

    fn visit_watchers(&mut self, failed: Lit) -> Result<(), Reason> {
        let (mut watchers, mut result) =
            (std::mem::take(&mut self.watchers[failed.0 as usize]), Ok(()));
        self.steps += watchers.len() as u64;
        watchers.retain_mut(|(at, other)| {
            if result.is_err() || self.holds(*other) == Some(true) {
                return true;
            }
            let mut clause = std::mem::take(&mut self.clauses[*at as usize]);
            self.steps += clause.len() as u64 / 2;
            if clause[0] == failed {
                clause.swap(0, 1);
            }
            *other = clause[0];
            let first = self.holds(clause[0]);
            let replacement = (first != Some(true))
                .then(|| (2..clause.len()).find(|&next| self.holds(clause[next]) != Some(false)))
                .flatten();
            match (replacement, first) {
                (Some(replacement), _) => {
                    clause.swap(1, replacement);
                    self.watchers[clause[1].0 as usize].push((*at, clause[0]));
                }
                (None, None) => self.assign(clause[0], Reason::Clause(*at)),
                (None, Some(false)) => result = Err(Reason::Clause(*at)),
                (None, Some(true)) => {}
            }
            self.clauses[*at as usize] = clause;
            replacement.is_none()
        });
        self.watchers[failed.0 as usize] = watchers;
        result
    }

    /// Calls `visit` on the values whose entries, by `reason`, led to the `implied` one, or else to
    /// a conflict.
    pub fn causes(
        &self,
        reason: Reason,
        implied: Option<GeneValue>,
        constraints: &PbConstraints,
        mut visit: impl FnMut(GeneValue),
    ) {
        let is_cause = |value: &GeneValue| Some(*value) != implied;
        match reason {
            Reason::Assumed => {}
            Reason::Complement(value) => {
                [value, !value].into_iter().filter(is_cause).for_each(visit)
            }
            Reason::Clause(at) => self.clauses[at as usize]
                .iter()
                .map(|lit| lit.value())
                .filter(is_cause)
                .for_each(visit),
            Reason::PbConstraint(value) | Reason::ExactConstraint(value) => {
                let PbConstraint { ref terms, total, bound, tolerance, .. } = constraints[value];
                let before = implied.map_or(u32::MAX, |implied| self.entries[implied].place);
                let mut slack = total - bound + tolerance;
                if is_cause(&value) {
                    visit(value);
                    slack -= terms.iter().find(|b| !is_cause(&b.0)).map_or(0, |b| b.1);
                }
                for &(term, weight) in terms {
                    let Entry { is_fixed, place, .. } = self.entries[term];
                    let is_needed = slack >= 0 || reason == Reason::ExactConstraint(value);
                    if is_needed && is_fixed == Some(false) && place < before {
                        slack -= weight;
                        visit(term);
                    }
                }
            }
        }
    }
}
