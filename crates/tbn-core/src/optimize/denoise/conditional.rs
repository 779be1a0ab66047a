//! A gene's conditional cost: that of any rule for it, while the other genes keep theirs.
//!
//! The states in which every other gene is stable are listed once. A rule then only says which of
//! them are fixed points, and is evaluated without another search.

use super::matching::RowMatching;
use super::penalties::Penalties;
use crate::model::rule::Rule;
use crate::optimize::assignment::AssignmentSolver;
use crate::{Gene, Pattern, Problem};

/// Something after which the gene should take a value: a listed state, a row, or a step of a
/// series.
#[derive(Clone, Copy)]
enum Case<'a> {
    State(usize, usize),
    Pattern(&'a Pattern),
}

/// One condition's place among the cases: its states, and then its rows.
struct Block {
    matching: RowMatching,
    start: usize,
}

/// A rule's cost, with its parts.
#[derive(Clone, Default)]
pub(super) struct RuleCost {
    pub total: i64,
    by_condition: Vec<i32>,
    /// Whether each case is met.
    pub met: Vec<bool>,
}

pub(super) struct ConditionalCost<'a> {
    penalties: Penalties,
    blocks: Vec<Block>,
    cases: Vec<Case<'a>>,
    /// The value that each case asks for. Those that ask for none are always met.
    wanted: Vec<bool>,
    is_exempt: Vec<bool>,
    /// Where the steps of the series begin.
    steps_start: usize,
    /// Each source's value in each case, as a positive and as a negative weight would best have it.
    columns: Vec<Option<[Vec<i16>; 2]>>,
    sums: Vec<i16>,
    pub assignment: AssignmentSolver,
}

impl<'a> ConditionalCost<'a> {
    /// `matchings` are those of the conditions while `gene` keeps any value.
    pub fn new(
        problem: &'a Problem,
        penalties: Penalties,
        gene: Gene,
        matchings: Vec<RowMatching>,
    ) -> Self {
        let (mut blocks, mut cases) = (Vec::new(), Vec::new());
        for (at, (condition, matching)) in problem.conditions.iter().zip(matchings).enumerate() {
            let (start, is_free) = (cases.len(), condition.mutant.value(gene).is_none());
            let states = matching
                .states
                .iter()
                .enumerate()
                .map(|(place, state)| (Case::State(at, place), Some(state.is_on(gene))));
            let rows = condition.wanted.iter().map(|&row| {
                (Case::Pattern(&problem.patterns[row]), problem.patterns[row].value(gene))
            });
            cases.extend(
                states.chain(rows).map(|(case, wanted)| (case, wanted.filter(|_| is_free))),
            );
            blocks.push(Block { matching, start });
        }
        let steps_start = cases.len();
        let steps = problem.evidence().series().iter().flat_map(|series| series.steps.windows(2));
        cases.extend(steps.map(|pair| (Case::Pattern(&pair[0]), pair[1].value(gene))));
        Self {
            penalties,
            blocks,
            wanted: cases.iter().map(|case| case.1 == Some(true)).collect(),
            is_exempt: cases.iter().map(|case| case.1.is_none()).collect(),
            cases: cases.into_iter().map(|case| case.0).collect(),
            steps_start,
            columns: vec![None; problem.genes().len()],
            sums: Vec::new(),
            assignment: AssignmentSolver::default(),
        }
    }

    pub fn has_states(&self) -> bool {
        self.blocks.iter().any(|block| !block.matching.states.is_empty())
    }

    pub fn value(&self, case: usize, source: Gene) -> Option<bool> {
        match self.cases[case] {
            Case::State(at, place) => Some(self.blocks[at].matching.states[place].is_on(source)),
            Case::Pattern(pattern) => pattern.value(source),
        }
    }

    fn fill_column(&mut self, source: Gene) {
        let column = |activates: bool| {
            let value =
                |case: usize| self.value(case, source).unwrap_or(activates == self.wanted[case]);
            (0..self.cases.len()).map(|case| i16::from(value(case))).collect()
        };
        self.columns[source] = Some([column(true), column(false)]);
        self.assignment.steps += 2 * self.cases.len() as u64;
    }

    /// Fills `current` with the cost of `rule`. A condition in which it does what the rule of
    /// `known` did is not solved again.
    pub fn evaluate(&mut self, rule: &Rule, known: &RuleCost, current: &mut RuleCost) {
        self.sums.clear();
        self.sums.resize(self.cases.len(), -rule.threshold as i16);
        for &(source, weight) in &rule.inputs {
            if self.columns[source].is_none() {
                self.fill_column(source);
            }
            let column =
                self.columns[source].iter().flat_map(|both| &both[usize::from(weight < 0)]);
            self.sums.iter_mut().zip(column).for_each(|(sum, value)| *sum += weight as i16 * value);
        }
        let cases = self.sums.iter().zip(&self.wanted).zip(&self.is_exempt);
        current.met.clear();
        current
            .met
            .extend(cases.map(|((&sum, &wanted), &is_exempt)| ((sum >= 0) == wanted) | is_exempt));
        self.assignment.steps += (20 + self.cases.len() * (2 + rule.inputs.len()) / 16) as u64;

        current.by_condition.clear();
        for (at, Block { matching, start }) in self.blocks.iter().enumerate() {
            let own = *start..start + matching.states.len() + matching.rows();
            current.by_condition.push(
                match known.met.get(own.clone()) == current.met.get(own.clone())
                    && at < known.by_condition.len()
                {
                    true => known.by_condition[at],
                    false => matching.cost(
                        &self.penalties,
                        current.met[own].split_at(matching.states.len()),
                        &mut self.assignment,
                    ),
                },
            );
        }
        let failed_steps =
            current.met[self.steps_start..].iter().filter(|&&is_met| !is_met).count();
        current.total = current.by_condition.iter().copied().map(i64::from).sum::<i64>()
            + i64::from(self.penalties.failed_step) * failed_steps as i64;
    }

    /// The value that the gene would take in each case under the best matching, if any rule were
    /// possible.
    pub fn preferences(&mut self) -> Vec<Option<bool>> {
        let mut preferences: Vec<Option<bool>> = self.wanted.iter().copied().map(Some).collect();
        for Block { matching, start } in &self.blocks {
            let (states, rows) = (matching.states.len(), matching.rows());
            matching.cost(
                &self.penalties,
                (&vec![true; states], &vec![true; rows]),
                &mut self.assignment,
            );
            let own = &mut preferences[*start..start + states + rows];
            (0..states).for_each(|state| {
                own[state] = own[state].filter(|_| matching.is_unwanted(state)).map(|on| !on)
            });
            for (row, taken) in self.assignment.taken(states).enumerate() {
                if let Some(state) = taken {
                    (own[state], own[states + row]) = (Some(self.wanted[start + state]), None);
                }
            }
        }
        preferences
            .into_iter()
            .zip(&self.is_exempt)
            .map(|(preference, &is_exempt)| preference.filter(|_| !is_exempt))
            .collect()
    }

    /// The value that the rule of `current` gives in `case`.
    pub fn response(&self, current: &RuleCost, case: usize) -> bool {
        current.met[case] == self.wanted[case]
    }
}
