//! The cost of any rule for one gene, while the other genes keep theirs.
//!
//! The states in which every other gene is stable are listed once. A rule then only says which of
//! them are fixed points, and is priced without another search.

use super::assignment::Assigner;
use super::market::Market;
use super::prices::Prices;
use crate::model::rule::Rule;
use crate::{Gene, Pattern, Problem};

/// Something after which the gene should take a value: a listed state, a row, or a step of a series.
#[derive(Clone, Copy)]
enum Case<'a> {
    State(usize, usize),
    Pattern(&'a Pattern),
}

/// One condition's place among the cases: its states, and then its rows.
struct Stall {
    market: Market,
    start: usize,
}

/// A rule's cost, with its parts.
#[derive(Clone, Default)]
pub(super) struct Quote {
    pub total: i64,
    by_condition: Vec<i32>,
    /// Whether each case is met.
    pub met: Vec<bool>,
}

pub(super) struct Site<'a> {
    prices: Prices,
    stalls: Vec<Stall>,
    cases: Vec<Case<'a>>,
    /// The value that each case asks for. Those that ask for none are always met.
    wanted: Vec<bool>,
    is_exempt: Vec<bool>,
    /// Where the steps of the series begin.
    steps_start: usize,
    /// Each source's value in each case, as a positive and as a negative weight would best have it.
    columns: Vec<Option<[Vec<i16>; 2]>>,
    sums: Vec<i16>,
    pub assigner: Assigner,
}

impl<'a> Site<'a> {
    /// `markets` are those of the conditions while `gene` keeps any value.
    pub fn new(problem: &'a Problem, prices: Prices, gene: Gene, markets: Vec<Market>) -> Self {
        let (mut stalls, mut cases) = (Vec::new(), Vec::new());
        for (at, (condition, market)) in problem.conditions.iter().zip(markets).enumerate() {
            let (start, is_free) = (cases.len(), condition.mutant.value(gene).is_none());
            let states = market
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
            stalls.push(Stall { market, start });
        }
        let steps_start = cases.len();
        let steps = problem.evidence().series().iter().flat_map(|series| series.steps.windows(2));
        cases.extend(steps.map(|pair| (Case::Pattern(&pair[0]), pair[1].value(gene))));
        Self {
            prices,
            stalls,
            wanted: cases.iter().map(|case| case.1 == Some(true)).collect(),
            is_exempt: cases.iter().map(|case| case.1.is_none()).collect(),
            cases: cases.into_iter().map(|case| case.0).collect(),
            steps_start,
            columns: vec![None; problem.genes().len()],
            sums: Vec::new(),
            assigner: Assigner::default(),
        }
    }

    pub fn has_states(&self) -> bool {
        self.stalls.iter().any(|stall| !stall.market.states.is_empty())
    }

    pub fn value(&self, case: usize, source: Gene) -> Option<bool> {
        match self.cases[case] {
            Case::State(at, place) => Some(self.stalls[at].market.states[place].is_on(source)),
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
        self.assigner.steps += 2 * self.cases.len() as u64;
    }

    /// Fills `quote` with the cost of `rule`. A condition in which it does what the rule of `known`
    /// did is not priced again.
    pub fn price(&mut self, rule: &Rule, known: &Quote, quote: &mut Quote) {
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
        quote.met.clear();
        quote
            .met
            .extend(cases.map(|((&sum, &wanted), &is_exempt)| ((sum >= 0) == wanted) | is_exempt));
        self.assigner.steps += (20 + self.cases.len() * (2 + rule.inputs.len()) / 16) as u64;

        quote.by_condition.clear();
        for (at, Stall { market, start }) in self.stalls.iter().enumerate() {
            let own = *start..start + market.states.len() + market.rows();
            quote.by_condition.push(
                match known.met.get(own.clone()) == quote.met.get(own.clone())
                    && at < known.by_condition.len()
                {
                    true => known.by_condition[at],
                    false => market.cost(
                        &self.prices,
                        quote.met[own].split_at(market.states.len()),
                        &mut self.assigner,
                    ),
                },
            );
        }
        let missteps = quote.met[self.steps_start..].iter().filter(|&&is_met| !is_met).count();
        quote.total = quote.by_condition.iter().copied().map(i64::from).sum::<i64>()
            + i64::from(self.prices.misstep) * missteps as i64;
    }

    /// The value that the gene would take in each case if the rows could have whatever they liked.
    pub fn wishes(&mut self) -> Vec<Option<bool>> {
        let mut wishes: Vec<Option<bool>> = self.wanted.iter().copied().map(Some).collect();
        for Stall { market, start } in &self.stalls {
            let (states, rows) = (market.states.len(), market.rows());
            market.cost(&self.prices, (&vec![true; states], &vec![true; rows]), &mut self.assigner);
            let own = &mut wishes[*start..start + states + rows];
            (0..states).for_each(|state| {
                own[state] = own[state].filter(|_| market.is_unwanted(state)).map(|on| !on)
            });
            for (row, taken) in self.assigner.taken(states).enumerate() {
                if let Some(state) = taken {
                    (own[state], own[states + row]) = (Some(self.wanted[start + state]), None);
                }
            }
        }
        wishes
            .into_iter()
            .zip(&self.is_exempt)
            .map(|(wish, &is_exempt)| wish.filter(|_| !is_exempt))
            .collect()
    }

    /// The value that the rule of `quote` gives in `case`.
    pub fn response(&self, quote: &Quote, case: usize) -> bool {
        quote.met[case] == self.wanted[case]
    }
}
