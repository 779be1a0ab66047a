//! The evidence as clauses over its unknown cells and the genes' unknown rules.

use std::collections::{BTreeMap, HashMap};

use batsat::Lit;
use rand::RngExt;

use super::cut::Cut;
use super::function::{Function, Point};
use super::paths::Paths;
use super::sat::{Sat, is};
use crate::model::dynamics::Dynamics;
use crate::model::regulators::Graph;
use crate::model::rule::Rule;
use crate::problem::completion::Completion;
use crate::problem::evidence::path::witness::Witness;
use crate::{Budget, Gene, Pattern, Problem, Rng, State};

/// Up to this many rows of a condition are told apart in advance; more only when two coincide.
const EAGER_ROWS: usize = 128;

/// A part of the problem that a proof may rest on.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Premise {
    /// That the unwanted state at this position is not fixed.
    Broken(usize),
    /// That the condition at this position has only its own rows as fixed points.
    Closed(usize),
    Required(Gene, Gene),
    Step(usize, usize),
    Row(usize),
    Path(usize),
    /// That this gene meets its demands.
    Gene(Gene),
}

/// How a planner is set up.
pub(super) struct Setup<'a, 'p> {
    /// The rules, if they are not to be chosen.
    pub given: Option<&'p Dynamics>,
    pub graph: &'a Graph,
    /// The values that the solver tries first.
    pub guess: &'a Completion,
    pub rules: Vec<Rule>,
    /// Whether the guess is taken as known.
    pub keeps_guess: bool,
    /// The premises that can be set aside.
    pub is_optional: fn(Premise) -> bool,
    pub cut: Cut,
}

pub(super) struct Encoding<'a> {
    pub problem: &'a Problem,
    pub given: Option<&'a Dynamics>,
    pub sat: Sat,
    pub functions: Vec<Function>,
    pub cut: Cut,
    /// Every state in the clauses, with a literal for each gene.
    pub states: Vec<Vec<Lit>>,
    /// The position among them of each row that is not absent.
    pub rows: Vec<Option<usize>>,
    pub series: Vec<Vec<usize>>,
    /// For each gene, the points that a premise demands.
    demands: Vec<Vec<(Premise, Point)>>,
    /// For each gene, the points that paths and cycles demand while a literal holds.
    pub conditional: Vec<Vec<(Lit, Point)>>,
    pub paths: Paths,
    is_optional: fn(Premise) -> bool,
    /// A literal for each optional premise.
    pub guards: BTreeMap<Premise, Lit>,
}

impl<'a> Encoding<'a> {
    /// None if `budget` runs out.
    pub fn new(
        problem: &'a Problem,
        setup: Setup<'_, 'a>,
        rng: &mut Rng,
        budget: &mut Budget,
    ) -> Option<Self> {
        let Setup { given, graph, guess, rules, keeps_guess, is_optional, cut } = setup;
        let mut sat = Sat::new(budget.stop(), rng);
        let function = |(gene, rule): (Gene, Rule)| match given {
            Some(dynamics) => Function::given(gene, graph[gene].clone(), dynamics, &sat),
            None => Function::new(gene, graph[gene].clone(), rule, &mut sat),
        };
        let mut this = Self {
            problem,
            given,
            conditional: vec![Vec::new(); graph.len()],
            paths: Paths::default(),
            functions: Gene::all(graph.len()).zip(rules).map(function).collect(),
            sat,
            cut,
            states: Vec::new(),
            rows: Vec::new(),
            series: Vec::new(),
            demands: vec![Vec::new(); graph.len()],
            is_optional,
            guards: BTreeMap::new(),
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
                    Premise::Row(position),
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
                        Premise::Step(number, at),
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
        this.tell_rows_apart(budget)?;
        if !keeps_guess {
            this.carry_rows_into_mutants(budget)?;
        }
        Some(this)
    }

    pub fn pay(&mut self, budget: &mut Budget) -> Option<()> {
        budget.spend(std::mem::take(&mut self.sat.steps)).then_some(())
    }

    /// A literal that is true while `premise` is in force.
    pub fn guard(&mut self, premise: Premise) -> Lit {
        match (self.is_optional)(premise) {
            true => *self.guards.entry(premise).or_insert_with(|| self.sat.fresh(false)),
            false => self.sat.constant(true),
        }
    }

    /// Whether the last model has `premise` in force.
    pub fn is_in_force(&self, premise: Premise) -> bool {
        self.guards.get(&premise).is_none_or(|&guard| self.sat.value(guard))
    }

    fn add_state(&mut self, pattern: &Pattern, first: &State) -> usize {
        let cell = |(value, first): (Option<bool>, bool)| match value {
            Some(on) => self.sat.constant(on),
            None => self.sat.fresh(first),
        };
        self.states.push(pattern.values().zip(first.values()).map(cell).collect());
        self.states.len() - 1
    }

    fn demand(&mut self, premise: Premise, gene: Gene, state: usize, next: Lit, first: bool) {
        let output = self.functions[gene].output(&self.states[state], first, &mut self.sat);
        let when = self.guard(premise);
        self.equate(when, gene, output, next);
        self.demands[gene].push((premise, Point { state, output }));
    }

    /// Makes this `output` of `gene` equal `next`, while `when` holds and the gene is in force.
    pub fn equate(&mut self, when: Lit, gene: Gene, output: Lit, next: Lit) {
        let excuses = [!when, !self.guard(Premise::Gene(gene))];
        for on in [false, true] {
            self.sat.add(excuses.into_iter().chain([is(output, on), is(next, !on)]));
        }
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
                Premise::Required(source, target),
                target,
                self.states.len() - 1,
                is(activates, on),
                on,
            );
        }
    }

    fn tell_rows_apart(&mut self, budget: &mut Budget) -> Option<()> {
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
                    let excuses =
                        [!self.guard(Premise::Row(row)), !self.guard(Premise::Row(absent))];
                    let differences =
                        self.mismatches(self.rows[row]?, absent).into_iter().map(|d| d.1);
                    self.sat.add(differences.chain(excuses));
                }
                self.pay(budget)?;
            }
        }
        Some(())
    }

    /// A row that already has a mutant's held values is one of that mutant's rows too.
    fn carry_rows_into_mutants(&mut self, budget: &mut Budget) -> Option<()> {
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
                        !self.guard(Premise::Row(row)),
                        !self.guard(Premise::Closed(other)),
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

    /// For each known cell of `row`, its gene and the statement that `state` differs there.
    pub fn mismatches(&self, state: usize, row: usize) -> Vec<(Gene, Lit)> {
        let cells = Gene::all(self.functions.len()).zip(self.problem.patterns[row].values());
        cells.filter_map(|(gene, on)| Some((gene, is(self.states[state][gene], !on?)))).collect()
    }

    fn differ(&mut self, row: usize, other: usize) {
        let mut clause = vec![!self.guard(Premise::Row(row)), !self.guard(Premise::Row(other))];
        let [Some(one), Some(other)] = [row, other].map(|row| self.rows[row]) else { return };
        for &gene in &self.cut.genes {
            let (a, b) = (self.states[one][gene], self.states[other][gene]);
            clause.extend([self.sat.exceeds(a, b), self.sat.exceeds(b, a)]);
        }
        self.sat.add(clause);
    }

    /// Whether the rows of each condition have different `values`. Any that do not are told to.
    pub fn check_rows_differ(&mut self, values: &[State]) -> bool {
        let mut twins = Vec::new();
        for condition in &self.problem.conditions {
            let mut firsts = HashMap::new();
            for &row in condition.wanted.iter().filter(|&&row| self.is_in_force(Premise::Row(row)))
            {
                let earlier = self.rows[row].and_then(|state| firsts.insert(&values[state], row));
                twins.extend(earlier.map(|earlier| (row, earlier)));
            }
        }
        twins.iter().for_each(|&(row, other)| self.differ(row, other));
        twins.is_empty()
    }

    /// The points of `gene` that the premises in force demand.
    pub fn demanded(&self, gene: Gene) -> Vec<Point> {
        let is_in_force = |premise| self.guards.is_empty() || self.is_in_force(premise);
        let demands = self.demands[gene]
            .iter()
            .filter(|demand| is_in_force(Premise::Gene(gene)) && is_in_force(demand.0));
        let conditional = self.conditional[gene]
            .iter()
            .filter(|demand| self.sat.value(demand.0) && is_in_force(Premise::Gene(gene)));
        demands.map(|demand| demand.1).chain(conditional.map(|demand| demand.1)).collect()
    }

    /// The rules that met the last model.
    pub fn rules(&self) -> Vec<Rule> {
        self.functions.iter().map(|function| function.rule.clone()).collect()
    }

    /// Why the rules meet the paths that are in force, with the `rows` in these states.
    fn witness(&self, rows: &[Option<State>], budget: &mut Budget) -> Witness {
        let is_asked = |path| self.is_in_force(Premise::Path(path));
        let mut of = |dynamics| Witness::of(self.problem, rows, dynamics, is_asked, budget);
        match self.given {
            _ if self.problem.evidence().paths().is_empty() => Witness::default(),
            Some(given) => of(given),
            None => of(&Dynamics::from_rules(self.rules())),
        }
    }

    /// The completion in the last model.
    pub fn completion(&self, budget: &mut Budget) -> Completion {
        let value = |state: usize| self.sat.state(&self.states[state]);
        let rows: Vec<_> = self.rows.iter().map(|state| state.map(value)).collect();
        let witness = self.witness(&rows, budget);
        let series =
            self.series.iter().map(|steps| steps.iter().map(|&state| value(state)).collect());
        let mut completion =
            Completion::with_witness(self.problem, rows, series.collect(), witness);
        for (gene, demands) in Gene::all(self.demands.len()).zip(&self.demands) {
            for (_, point) in
                demands.iter().filter(|demand| matches!(demand.0, Premise::Required(..)))
            {
                completion.require(gene, value(point.state), self.sat.value(point.output));
            }
        }
        completion
    }
}
