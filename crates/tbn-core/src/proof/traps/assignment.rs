//! A partial choice of the values that a trap space fixes, and all that follows from it.

use super::quorum::{Quorum, Quorums, Value};

/// That the trap space fixes a value, or that it does not.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) struct Claim(u32);

impl Claim {
    pub fn new(value: Value, is_fixed: bool) -> Self {
        Self(2 * value.0 + u32::from(is_fixed))
    }

    pub fn value(self) -> Value {
        Value(self.0 / 2)
    }

    pub fn is_fixed(self) -> bool {
        self.0 % 2 == 1
    }
}

/// Why a claim was made, or what a contradiction breaks.
#[derive(Clone, Copy, Default, PartialEq)]
pub(super) enum Reason {
    /// It was given, or it is a guess.
    #[default]
    Assumed,
    /// The gene of this value cannot have the other one too.
    Rival(Value),
    /// This value needs its quorum.
    Quorum(Value),
    /// The same, where only big integers show that it lacks one.
    CloseCall(Value),
    /// The clause at this position.
    Clause(u32),
}

impl Reason {
    /// The value whose quorum it is, if it is one.
    pub fn quorum(self) -> Option<Value> {
        match self {
            Self::Quorum(value) | Self::CloseCall(value) => Some(value),
            _ => None,
        }
    }
}

#[derive(Clone, Copy, Default)]
pub(super) struct Entry {
    pub is_fixed: Option<bool>,
    /// The number of guesses before it, and its place on the trail.
    pub level: u32,
    pub place: u32,
    pub reason: Reason,
    /// By how much the backers that may still be fixed exceed the need.
    spare: i64,
}

#[derive(Default)]
pub(super) struct Assignment {
    pub entries: Vec<Entry>,
    /// The values that are decided, in order. The first `applied` have had their consequences.
    pub trail: Vec<Value>,
    applied: usize,
    /// The place of each guess on the trail.
    guesses: Vec<usize>,
    /// Of each, some claim must hold. Its first two are watched.
    pub clauses: Vec<Vec<Claim>>,
    /// For each claim, the clauses that watch it, each with another of its claims.
    watchers: Vec<Vec<(u32, Claim)>>,
    pub steps: u64,
}

impl Assignment {
    /// Starts again, with only the values ruled out that no backers could carry.
    pub fn reset(&mut self, quorums: &Quorums) {
        self.watchers.resize(4 * quorums.genes(), Vec::new());
        for clause in self.clauses.drain(..) {
            clause.iter().take(2).for_each(|claim| self.watchers[claim.0 as usize].clear());
        }
        let entry = |value| {
            let Quorum { total, need, doubt, .. } = quorums[value];
            Entry { spare: total - need + doubt, ..Entry::default() }
        };
        self.entries.clear();
        self.entries.extend(Value::all(quorums.genes()).map(entry));
        self.trail.clear();
        self.guesses.clear();
        self.applied = 0;
        self.steps += self.entries.len() as u64;
        for value in Value::all(quorums.genes()) {
            if self.entries[value].spare < 0 {
                self.make(Claim::new(value, false), Reason::Quorum(value));
            }
        }
    }

    #[inline]
    pub fn holds(&self, claim: Claim) -> Option<bool> {
        self.entries[claim.value()].is_fixed.map(|is_fixed| is_fixed == claim.is_fixed())
    }

    #[inline]
    pub fn is_fixed(&self, value: Value) -> bool {
        self.entries[value].is_fixed == Some(true)
    }

    pub fn level(&self) -> u32 {
        self.guesses.len() as u32
    }

    /// Makes a claim about a value that is still open.
    #[inline]
    pub fn make(&mut self, claim: Claim, reason: Reason) {
        let (level, place) = (self.level(), self.trail.len() as u32);
        let entry = &mut self.entries[claim.value()];
        *entry = Entry { is_fixed: Some(claim.is_fixed()), level, place, reason, ..*entry };
        self.trail.push(claim.value());
    }

    pub fn guess(&mut self, value: Value) {
        self.guesses.push(self.trail.len());
        self.make(Claim::new(value, true), Reason::Assumed);
    }

    /// Takes back all that came after the first `level` guesses.
    pub fn undo(&mut self, level: u32, quorums: &Quorums) {
        let Some(&kept) = self.guesses.get(level as usize) else { return };
        for (place, value) in (kept..).zip(self.trail.drain(kept..)) {
            if self.entries[value].is_fixed.take() == Some(false) && place < self.applied {
                for &(backed, weight) in &quorums[value].backed {
                    self.entries[backed].spare += weight;
                }
            }
        }
        self.guesses.truncate(level as usize);
        self.applied = self.applied.min(kept);
    }

    /// Adds `clause`, whose first two claims are the last to fail.
    pub fn watch(&mut self, clause: Vec<Claim>) -> Reason {
        let at = self.clauses.len() as u32;
        if let [first, second, ..] = clause[..] {
            self.watchers[first.0 as usize].push((at, second));
            self.watchers[second.0 as usize].push((at, first));
        }
        self.clauses.push(clause);
        Reason::Clause(at)
    }

    /// Empties the clauses at these `positions`, but for the reasons of claims, and counts the claims
    /// that went.
    pub fn forget(&mut self, positions: impl Iterator<Item = u32>) -> usize {
        let mut claims = 0;
        for at in positions {
            let is_reason = |claim: &Claim| {
                self.holds(*claim) == Some(true)
                    && self.entries[claim.value()].reason == Reason::Clause(at)
            };
            if !self.clauses[at as usize].iter().take(2).any(is_reason) {
                claims += std::mem::take(&mut self.clauses[at as usize]).len();
            }
        }
        for watchers in &mut self.watchers {
            watchers.retain(|watcher| !self.clauses[watcher.0 as usize].is_empty());
        }
        claims
    }

    /// Draws the consequences of the new claims, as far as the first contradiction.
    pub fn propagate(&mut self, quorums: &Quorums) -> Result<(), Reason> {
        while let Some(&value) = self.trail.get(self.applied) {
            self.applied += 1;
            let (is_fixed, backed) = (self.is_fixed(value), &quorums[value].backed);
            self.steps += 3 + backed.len() as u64;
            if is_fixed {
                match self.entries[!value].is_fixed {
                    None => self.make(Claim::new(!value, false), Reason::Rival(value)),
                    Some(true) => return Err(Reason::Rival(value)),
                    Some(false) => {}
                }
                self.revise(value, quorums)?;
            } else {
                backed.iter().for_each(|&(backed, weight)| self.entries[backed].spare -= weight);
                backed.iter().try_for_each(|&(backed, _)| self.revise(backed, quorums))?;
            }
            let failed = Claim::new(value, !is_fixed);
            if !self.watchers[failed.0 as usize].is_empty() {
                self.visit_watchers(failed)?;
            }
        }
        Ok(())
    }

    /// Rules out `value` if too few can back it. If it is fixed, fixes the backers that it needs.
    #[inline]
    fn revise(&mut self, value: Value, quorums: &Quorums) -> Result<(), Reason> {
        let (Entry { is_fixed, spare, .. }, reason) = (self.entries[value], Reason::Quorum(value));
        match is_fixed {
            None if spare < 0 => self.make(Claim::new(value, false), reason),
            Some(true) if spare < 0 => return Err(reason),
            Some(true) => {
                for &(backer, _) in quorums[value].backers.iter().take_while(|b| b.1 > spare) {
                    if self.entries[backer].is_fixed.is_none() {
                        self.make(Claim::new(backer, true), reason);
                    }
                }
            }
            _ => {}
        }
        Ok(())
    }

    fn visit_watchers(&mut self, failed: Claim) -> Result<(), Reason> {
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
            let heir = (first != Some(true))
                .then(|| (2..clause.len()).find(|&next| self.holds(clause[next]) != Some(false)))
                .flatten();
            match (heir, first) {
                (Some(heir), _) => {
                    clause.swap(1, heir);
                    self.watchers[clause[1].0 as usize].push((*at, clause[0]));
                }
                (None, None) => self.make(clause[0], Reason::Clause(*at)),
                (None, Some(false)) => result = Err(Reason::Clause(*at)),
                (None, Some(true)) => {}
            }
            self.clauses[*at as usize] = clause;
            heir.is_none()
        });
        self.watchers[failed.0 as usize] = watchers;
        result
    }

    /// Calls `visit` on the values whose entries, by `reason`, led to the `implied` one, or else to
    /// a contradiction.
    pub fn causes(
        &self,
        reason: Reason,
        implied: Option<Value>,
        quorums: &Quorums,
        mut visit: impl FnMut(Value),
    ) {
        let is_cause = |value: &Value| Some(*value) != implied;
        match reason {
            Reason::Assumed => {}
            Reason::Rival(value) => [value, !value].into_iter().filter(is_cause).for_each(visit),
            Reason::Clause(at) => self.clauses[at as usize]
                .iter()
                .map(|claim| claim.value())
                .filter(is_cause)
                .for_each(visit),
            Reason::Quorum(value) | Reason::CloseCall(value) => {
                let Quorum { ref backers, total, need, doubt, .. } = quorums[value];
                let before = implied.map_or(u32::MAX, |implied| self.entries[implied].place);
                let mut spare = total - need + doubt;
                if is_cause(&value) {
                    visit(value);
                    spare -= backers.iter().find(|b| !is_cause(&b.0)).map_or(0, |b| b.1);
                }
                for &(backer, weight) in backers {
                    let Entry { is_fixed, place, .. } = self.entries[backer];
                    let is_needed = spare >= 0 || reason == Reason::CloseCall(value);
                    if is_needed && is_fixed == Some(false) && place < before {
                        spare -= weight;
                        visit(backer);
                    }
                }
            }
        }
    }
}
