//! The neighbourhood of the annealing: a new rule for one gene, or one flipped value.
//!
//! As in WalkSAT, most moves are at a gene that has a part in some violation.

use rand::RngExt;
use rand::seq::{IndexedRandom, IteratorRandom};

use super::hypothesis::{Hypothesis, Move};
use super::violations::ViolationCounter;
use crate::model::rule::Rule;
use crate::{Gene, Problem, Rng, Sign, State};

/// The chances that a change is to an entry, that it is at a gene with a part in some fault, and that
/// unknown values of the rows then follow their rules.
const CELL_SHARE: f64 = 0.25;
const SUSPECT_SHARE: f64 = 0.6;
const PROPAGATION_SHARE: f64 = 0.3;
/// The chance that a new rule copies one regulator, and the regulators that are tried for that.
const COPY_SHARE: f64 = 0.15;
const COPY_TRIES: usize = 32;
/// No weight is raised above this, or above the number of demands on its gene.
const LARGEST_WEIGHT: i64 = 4;

/// The unknown values of the rows and the series, or if it `may_correct` all that are not held.
pub(super) fn open_cells(problem: &Problem, may_correct: bool) -> Vec<(usize, Gene)> {
    let (evidence, genes) = (problem.evidence(), Gene::all(problem.genes().len()));
    let rows = evidence.rows().iter().enumerate().filter(|(_, row)| !row.is_absent).flat_map(
        |(at, row)| {
            let is_open = move |&gene: &Gene| {
                row.mutant.value(gene).is_none()
                    && (may_correct || row.pattern.value(gene).is_none())
            };
            genes.clone().filter(is_open).map(move |gene| (at, gene))
        },
    );
    let steps =
        (evidence.rows().len()..).zip(evidence.series().iter().flat_map(|series| &series.steps));
    let steps = steps.flat_map(|(at, step)| {
        genes.clone().filter(|&gene| step.value(gene).is_none()).map(move |gene| (at, gene))
    });
    rows.chain(steps).collect()
}

/// The state of one annealing.
pub(crate) struct PathAnnealer<'a> {
    pub(super) problem: &'a Problem,
    pub(super) counter: ViolationCounter<'a>,
    pub(super) hypothesis: Hypothesis,
    /// The entries that may change, each as the position of its state and its gene.
    pub(super) open_cells: Vec<(usize, Gene)>,
    pub(super) may_correct: bool,
    /// Whether unwanted fixed points keep a hypothesis from being good enough.
    pub(super) must_fit: bool,
    /// A hypothesis that is good enough ends the search at once if its penalty is at most this.
    pub(super) low_penalty: f64,
    pub best: Hypothesis,
}

impl PathAnnealer<'_> {
    /// Changes the hypothesis at random; none if that came to nothing.
    pub(super) fn change(&mut self, rng: &mut Rng) -> Option<Move> {
        let (gene, mut change) = (self.some_gene(rng), Move::default());
        if !self.open_cells.is_empty() && rng.random_bool(CELL_SHARE) {
            let tries = (0..4).filter_map(|_| self.open_cells.choose(rng));
            let entry = *tries.max_by_key(|entry| entry.1 == gene)?;
            self.flip(entry);
            change.entries.push(entry);
        } else {
            let copy = rng.random_bool(COPY_SHARE).then(|| self.copying_rule(gene, rng)).flatten();
            let rule = copy
                .or_else(|| self.other_rule(gene, rng))
                .filter(|rule| *rule != self.hypothesis.rules[gene])?;
            change.rule = Some((gene, std::mem::replace(&mut self.hypothesis.rules[gene], rule)));
        }
        if rng.random_bool(PROPAGATION_SHARE) {
            self.propagate(&mut change);
        }
        Some(change)
    }

    pub(super) fn undo(&mut self, change: Move) {
        change.entries.into_iter().for_each(|entry| self.flip(entry));
        if let Some((gene, rule)) = change.rule {
            self.counter.constraints.set_rule(gene, &rule);
            self.hypothesis.rules[gene] = rule;
        }
    }

    fn flip(&mut self, (at, gene): (usize, Gene)) {
        self.hypothesis.states[at].iter_mut().for_each(|state| state.set(gene, !state.is_on(gene)));
    }

    /// Mostly a suspect, or one of the regulators above it.
    fn some_gene(&self, rng: &mut Rng) -> Gene {
        let suspect = self.counter.suspects.choose(rng).filter(|_| rng.random_bool(SUSPECT_SHARE));
        let Some(mut gene) = suspect.copied() else {
            return Gene(rng.random_range(0..self.hypothesis.rules.len()));
        };
        while let Some(input) =
            self.hypothesis.rules[gene].inputs.choose(rng).filter(|_| rng.random_bool(0.3))
        {
            gene = input.0;
        }
        gene
    }

    /// Lets the unknown values of the wanted rows follow what `change` did to them and their
    /// regulators.
    fn propagate(&mut self, change: &mut Move) {
        let (problem, mut next) = (self.problem, change.entries.len());
        let wanted = problem.conditions.iter().flat_map(|condition| &condition.wanted);
        let mut doubted: Vec<(usize, Gene)> = change
            .gene()
            .into_iter()
            .flat_map(|gene| wanted.clone().map(move |&row| (row, gene)))
            .collect();
        let mut moved = change.entries.first().copied();
        loop {
            let readers =
                |(at, gene)| self.counter.constraints.readers(gene).map(move |reader| (at, reader));
            doubted.extend(moved.into_iter().flat_map(readers));
            for entry @ (at, gene) in doubted.drain(..) {
                let is_open = problem.evidence().rows().get(at).is_some_and(|row| row.is_wanted())
                    && problem.patterns[at].value(gene).is_none();
                let is_unstable =
                    |state: &State| self.hypothesis.rules[gene].is_on(state) != state.is_on(gene);
                if is_open
                    && self.hypothesis.states[at].as_ref().is_some_and(is_unstable)
                    && !change.entries.contains(&entry)
                {
                    self.flip(entry);
                    change.entries.push(entry);
                }
            }
            (moved, next) = (change.entries.get(next).copied(), next + 1);
            if moved.is_none() {
                return;
            }
        }
    }

    /// A rule that copies one regulator, or its opposite, and so meets the demands of `gene`. Among
    /// many regulators, changes of single weights would seldom come upon it.
    fn copying_rule(&self, gene: Gene, rng: &mut Rng) -> Option<Rule> {
        let regulators = &self.problem.permitted[gene];
        let cases = self.counter.cases(&self.hypothesis, gene);
        let (state, on) = cases.clone().next()?;
        let tries = (0..COPY_TRIES).filter_map(|_| regulators.list.choose(rng));
        let mut signed = tries.map(|&(source, _)| (source, state.is_on(source) == on));
        let (source, activates) = signed.find(|&(source, activates)| {
            regulators.allows(source, activates)
                && cases.clone().all(|(state, on)| (state.is_on(source) == on) == activates)
        })?;
        Some(Rule::new([(source, if activates { 1 } else { -1 })], activates.into()))
    }

    /// The rule of `gene` with a few weights changed, and mostly a threshold that suits its
    /// demands.
    fn other_rule(&self, gene: Gene, rng: &mut Rng) -> Option<Rule> {
        let mut rule = self.hypothesis.rules[gene].clone();
        let cases = self.counter.cases(&self.hypothesis, gene);
        let largest = LARGEST_WEIGHT.max(cases.clone().count() as i64).max(rule.largest_weight());
        // The least sum that must be on and the greatest that must be off, each with its state.
        let extremes = |rule: &Rule| {
            let sums = |on: bool| {
                cases
                    .clone()
                    .filter(move |case| case.1 == on)
                    .map(|case| (rule.excess(case.0) + rule.threshold, case.0))
            };
            (sums(true).min_by_key(|sum| sum.0), sums(false).max_by_key(|sum| sum.0))
        };
        for _ in 0..*[0, 1, 1, 1, 1, 2, 2, 3].choose(rng)? {
            let misordered = match extremes(&rule) {
                (Some(on), Some(off)) if on.0 <= off.0 => {
                    on.1.differences(off.1)
                        .map(|at| (Gene(at), on.1.get(at)))
                        .filter(|&(source, up)| self.may_shift(&rule, (source, gene), up))
                        .choose(rng)
                }
                _ => None,
            };
            let (source, weight) = match misordered {
                Some((source, up)) => (source, rule.weight_of(source) + if up { 1 } else { -1 }),
                None => self.other_weight(&rule, gene, rng)?,
            };
            rule.inputs.retain(|input| input.0 != source);
            let at = rule.inputs.partition_point(|input| input.0 < source);
            rule.inputs
                .splice(at..at, (weight != 0).then_some((source, weight.clamp(-largest, largest))));
        }
        let sum = |part: fn(i64, i64) -> i64| {
            rule.inputs.iter().map(|input| part(input.1, 0)).sum::<i64>()
        };
        let (lowest, highest, (on, off)) = (sum(i64::min), sum(i64::max) + 1, extremes(&rule));
        let suited = off.map_or(lowest, |off| off.0 + 1)..=on.map_or(highest, |on| on.0);
        let is_suited = !suited.is_empty() && rng.random_bool(0.85);
        rule.threshold = rng.random_range(if is_suited { suited } else { lowest..=highest });
        Some(rule)
    }

    /// Whether the weight of this edge may go `up` by one, or else down.
    fn may_shift(&self, rule: &Rule, (source, target): (Gene, Gene), up: bool) -> bool {
        self.problem.permits(source, target, up)
            || rule.weight_of(source) != 0 && (rule.weight_of(source) > 0) != up
    }

    /// A regulator of `gene` with a new weight. Those that it has, or is believed to, come more
    /// often.
    fn other_weight(&self, rule: &Rule, gene: Gene, rng: &mut Rng) -> Option<(Gene, i64)> {
        let permitted = &self.problem.permitted[gene];
        let believed = self
            .problem
            .believed
            .as_ref()
            .filter(|_| rng.random_bool(0.7))
            .map(|graph| &graph[gene]);
        let present = rule.inputs.choose(rng).filter(|_| rng.random_bool(0.4));
        let (source, sign) = match present {
            Some(input) => (input.0, permitted.sign(input.0)?),
            None => *believed.unwrap_or(permitted).list.choose(rng)?,
        };
        let size = rng.random_range(0..=3.max(rule.largest_weight()));
        let activates = sign == Sign::Activates || sign == Sign::Either && rng.random();
        Some((
            source,
            if present.is_some() && rng.random_bool(0.3) {
                0
            } else if activates {
                size
            } else {
                -size
            },
        ))
    }
}
