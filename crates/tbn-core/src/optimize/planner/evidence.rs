//! Encodes the evidence as clauses: rows, series, required edges and paths.
//!
//! Each unknown value is a variable, and each demand equates a rule's output with an entry. Rows of
//! one condition must differ on the feedback vertex set.

use std::collections::BTreeMap;

use batsat::Lit;
use rand::RngExt;

use super::encoding::{Assumption, Encoding};
use super::feedback_set::FeedbackVertexSet;
use super::function::{Evaluation, RuleEncoding};
use super::path_variables::Paths;
use super::sat::{Sat, is};
use crate::model::dynamics::Dynamics;
use crate::model::regulators::Graph;
use crate::model::rule::Rule;
use crate::problem::completion::Completion;
use crate::{Budget, Gene, Pattern, Problem, Rng, State};

/// Up to this many rows of a condition are told apart in advance; more only when two coincide.
const EAGER_ROWS: usize = 128;

/// What an encoding starts from.
pub(super) struct EncodingOptions<'a, 'p> {
    /// The rules, if they are not to be chosen.
    pub given: Option<&'p Dynamics>,
    pub graph: &'a Graph,
    /// The values that the solver tries first.
    pub guess: &'a Completion,
    pub rules: Vec<Rule>,
    /// Whether the guess is taken as known.
    pub keeps_guess: bool,
    /// The assumptions that can be set aside.
    pub is_optional: fn(Assumption) -> bool,
    pub fvs: FeedbackVertexSet,
}

impl<'a> Encoding<'a> {
    /// None if `budget` runs out.
    pub fn new(
        problem: &'a Problem,
        options: EncodingOptions<'_, 'a>,
        rng: &mut Rng,
        budget: &mut Budget,
    ) -> Option<Self> {
        let EncodingOptions { given, graph, guess, rules, keeps_guess, is_optional, fvs } = options;
        let mut sat = Sat::new(budget.stop(), rng);
        let function = |(gene, rule): (Gene, Rule)| match given {
            Some(dynamics) => RuleEncoding::given(gene, graph[gene].clone(), dynamics, &sat),
            None => RuleEncoding::new(gene, graph[gene].clone(), rule, &mut sat),
        };
        let mut this = Self {
            problem,
            given,
            conditional: vec![Vec::new(); graph.len()],
            paths: Paths::default(),
            functions: Gene::all(graph.len()).zip(rules).map(function).collect(),
            sat,
            fvs,
            states: Vec::new(),
            rows: Vec::new(),
            series: Vec::new(),
            demands: vec![Vec::new(); graph.len()],
            is_optional,
            selectors: BTreeMap::new(),
        };
        let add = |this: &mut Self, pattern: &Pattern, guess: &State| match keeps_guess {
            true => this.add_state(&guess.clone().into(), guess),
            false => this.add_state(pattern, guess),
        };
        for (position, (row, first)) in
            problem.evidence().rows().iter().zip(&guess.rows).enumerate()
        {
            let state =
                first.as_ref().map(|first| add(&mut this, &problem.patterns[position], first));
            this.rows.push(state);
            let (Some(state), Some(first), true) = (state, first, row.is_wanted()) else {
                continue;
            };
            for gene in Gene::all(graph.len()).filter(|&gene| row.mutant.value(gene).is_none()) {
                this.demand(
                    Assumption::Row(position),
                    gene,
                    state,
                    this.states[state][gene],
                    first.is_on(gene),
                );
            }
            this.pay(budget)?;
        }
        for (number, (series, firsts)) in
            problem.evidence().series().iter().zip(&guess.series).enumerate()
        {
            let steps: Vec<usize> = series
                .steps
                .iter()
                .zip(firsts)
                .map(|(step, first)| add(&mut this, step, first))
                .collect();
            for (at, pair) in steps.windows(2).enumerate() {
                for gene in Gene::all(graph.len()) {
                    let next = this.states[pair[1]][gene];
                    this.demand(
                        Assumption::Step(number, at),
                        gene,
                        pair[0],
                        next,
                        firsts[at + 1].is_on(gene),
                    );
                }
                this.pay(budget)?;
            }
            this.series.push(steps);
        }
        for (source, target) in problem.required() {
            this.require(source, target, rng);
            this.pay(budget)?;
        }
        this.add_paths(guess, rng, budget)?;
        this.add_distinct_rows(budget)?;
        if !keeps_guess {
            this.add_inherited_rows(budget)?;
        }
        Some(this)
    }

    fn add_state(&mut self, pattern: &Pattern, first: &State) -> usize {
        let entry = |(value, first): (Option<bool>, bool)| match value {
            Some(on) => self.sat.constant(on),
            None => self.sat.fresh(first),
        };
        self.states.push(pattern.values().zip(first.values()).map(entry).collect());
        self.states.len() - 1
    }

    fn demand(&mut self, assumption: Assumption, gene: Gene, state: usize, next: Lit, first: bool) {
        let output = self.functions[gene].output(&self.states[state], first, &mut self.sat);
        let when = self.selector(assumption);
        self.equate(when, gene, output, next);
        self.demands[gene].push((assumption, Evaluation { state, output }));
    }

    /// Demands different values after two states that differ in `source` alone.
    fn require(&mut self, source: Gene, target: Gene, rng: &mut Rng) {
        let mut state = vec![self.sat.constant(false); self.functions.len()];
        for input in &self.functions[target].regulators.list {
            state[input.0] = self.sat.fresh(rng.random());
        }
        let activates = self.sat.fresh(true);
        for on in [false, true] {
            state[source] = self.sat.constant(on);
            self.states.push(state.clone());
            self.demand(
                Assumption::Required(source, target),
                target,
                self.states.len() - 1,
                is(activates, on),
                on,
            );
        }
    }

    fn add_distinct_rows(&mut self, budget: &mut Budget) -> Option<()> {
        let Problem { conditions, patterns, .. } = self.problem;
        for condition in conditions {
            for (count, &row) in condition.wanted.iter().enumerate() {
                let overlaps = |other: &&usize| patterns[row].overlaps(&patterns[**other]);
                let earlier = &condition.wanted[..if count < EAGER_ROWS { count } else { 0 }];
                self.sat.steps += 4 * (earlier.len() + condition.absent.len()) as u64;
                for &other in earlier.iter().filter(overlaps) {
                    self.differ(row, other);
                }
                for &absent in condition.absent.iter().filter(overlaps) {
                    let exemptions = [
                        !self.selector(Assumption::Row(row)),
                        !self.selector(Assumption::Row(absent)),
                    ];
                    let differences =
                        self.mismatches(self.rows[row]?, absent).into_iter().map(|d| d.1);
                    self.sat.add(differences.chain(exemptions));
                }
                self.pay(budget)?;
            }
        }
        Some(())
    }

    /// A row that already has a mutant's held values is one of that mutant's rows too.
    fn add_inherited_rows(&mut self, budget: &mut Budget) -> Option<()> {
        let problem @ Problem { conditions, patterns, .. } = self.problem;
        for (at, own) in conditions.iter().enumerate() {
            for other in
                problem.extensions(at, budget)?.filter(|&other| conditions[other].is_closed)
            {
                for &row in &own.wanted {
                    budget.spend(4 + conditions[other].wanted.len() as u64).then_some(())?;
                    let (state, held) = (self.rows[row]?, conditions[other].mutant.held());
                    if held.iter().any(|&(gene, on)| patterns[row].value(gene) == Some(!on)) {
                        continue;
                    }
                    let mut clause: Vec<Lit> =
                        held.iter().map(|&(gene, on)| is(self.states[state][gene], !on)).collect();
                    clause.extend([
                        !self.selector(Assumption::Row(row)),
                        !self.selector(Assumption::Closed(other)),
                    ]);
                    for &twin in conditions[other]
                        .wanted
                        .iter()
                        .filter(|&&twin| patterns[twin].overlaps(&patterns[row]))
                    {
                        let same = self.sat.fresh(false);
                        for (&a, &b) in self.states[state]
                            .iter()
                            .zip(&self.states[self.rows[twin]?])
                            .filter(|(a, b)| a != b)
                        {
                            self.sat.add([!same, a, !b]);
                            self.sat.add([!same, !a, b]);
                        }
                        clause.push(same);
                    }
                    self.sat.add(clause);
                    self.pay(budget)?;
                }
            }
        }
        Some(())
    }
}
