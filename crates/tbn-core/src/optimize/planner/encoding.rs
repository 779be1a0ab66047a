//! The SAT encoding of a problem: its variables, and how a model is read back.
//!
//! An optional part of the problem is switched on by a selector literal, so that it can be an
//! assumption of the solver and appear in an unsatisfiable core.

use std::collections::{BTreeMap, HashMap};

use batsat::Lit;

use super::feedback_set::FeedbackVertexSet;
use super::function::{Evaluation, RuleEncoding};
use super::path_variables::Paths;
use super::sat::{Sat, is};
use crate::model::dynamics::Dynamics;
use crate::model::rule::Rule;
use crate::problem::completion::Completion;
use crate::problem::witness::Witness;
use crate::{Budget, Gene, Problem, State};

/// A part of the problem that a proof may rest on.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Assumption {
    /// The unwanted state at this position is not fixed.
    NotFixed(usize),
    /// The condition at this position has only its own rows as fixed points.
    Closed(usize),
    Required(Gene, Gene),
    Step(usize, usize),
    Row(usize),
    Path(usize),
    /// This gene meets its demands.
    Gene(Gene),
}

pub(super) struct Encoding<'a> {
    pub problem: &'a Problem,
    pub given: Option<&'a Dynamics>,
    pub sat: Sat,
    pub functions: Vec<RuleEncoding>,
    pub fvs: FeedbackVertexSet,
    /// Every state in the clauses, with a literal for each gene.
    pub states: Vec<Vec<Lit>>,
    /// The position among them of each row that is not absent.
    pub rows: Vec<Option<usize>>,
    pub series: Vec<Vec<usize>>,
    /// For each gene, the evaluations that an assumption demands.
    pub demands: Vec<Vec<(Assumption, Evaluation)>>,
    /// For each gene, the evaluations that paths and cycles demand while a literal holds.
    pub conditional: Vec<Vec<(Lit, Evaluation)>>,
    pub paths: Paths,
    pub is_optional: fn(Assumption) -> bool,
    /// A literal for each optional assumption.
    pub selectors: BTreeMap<Assumption, Lit>,
}

impl<'a> Encoding<'a> {
    pub fn pay(&mut self, budget: &mut Budget) -> Option<()> {
        budget.spend(std::mem::take(&mut self.sat.steps)).then_some(())
    }

    /// A literal that is true while `assumption` is in force.
    pub fn selector(&mut self, assumption: Assumption) -> Lit {
        match (self.is_optional)(assumption) {
            true => *self.selectors.entry(assumption).or_insert_with(|| self.sat.fresh(false)),
            false => self.sat.constant(true),
        }
    }

    /// Whether the last model has `assumption` in force.
    pub fn is_in_force(&self, assumption: Assumption) -> bool {
        self.selectors.get(&assumption).is_none_or(|&selector| self.sat.value(selector))
    }

    /// Makes this `output` of `gene` equal `next`, while `when` holds and the gene is in force.
    pub fn equate(&mut self, when: Lit, gene: Gene, output: Lit, next: Lit) {
        let exemptions = [!when, !self.selector(Assumption::Gene(gene))];
        for on in [false, true] {
            self.sat.add(exemptions.into_iter().chain([is(output, on), is(next, !on)]));
        }
    }

    /// Demands `next` of `gene` after `state`, while `when` holds.
    pub fn demand_if(
        &mut self,
        when: Lit,
        gene: Gene,
        state: Vec<Lit>,
        (next, first): (Lit, bool),
    ) {
        let output = self.functions[gene].output(&state, first, &mut self.sat);
        self.equate(when, gene, output, next);
        self.sat.steps += state.len() as u64;
        self.states.push(state);
        self.conditional[gene].push((when, Evaluation { state: self.states.len() - 1, output }));
    }

    /// For each known value of `row`, its gene and the statement that `state` differs there.
    pub fn mismatches(&self, state: usize, row: usize) -> Vec<(Gene, Lit)> {
        let entries = Gene::all(self.functions.len()).zip(self.problem.patterns[row].values());
        entries.filter_map(|(gene, on)| Some((gene, is(self.states[state][gene], !on?)))).collect()
    }

    pub fn differ(&mut self, row: usize, other: usize) {
        let mut clause =
            vec![!self.selector(Assumption::Row(row)), !self.selector(Assumption::Row(other))];
        let [Some(one), Some(other)] = [row, other].map(|row| self.rows[row]) else { return };
        for &gene in &self.fvs.genes {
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
            for &row in
                condition.wanted.iter().filter(|&&row| self.is_in_force(Assumption::Row(row)))
            {
                let earlier = self.rows[row].and_then(|state| firsts.insert(&values[state], row));
                twins.extend(earlier.map(|earlier| (row, earlier)));
            }
        }
        twins.iter().for_each(|&(row, other)| self.differ(row, other));
        twins.is_empty()
    }

    /// The evaluations of `gene` that the assumptions in force demand.
    pub fn demanded(&self, gene: Gene) -> Vec<Evaluation> {
        let is_in_force = |assumption| self.selectors.is_empty() || self.is_in_force(assumption);
        let demands = self.demands[gene]
            .iter()
            .filter(|demand| is_in_force(Assumption::Gene(gene)) && is_in_force(demand.0));
        let conditional = self.conditional[gene]
            .iter()
            .filter(|demand| self.sat.value(demand.0) && is_in_force(Assumption::Gene(gene)));
        demands.map(|demand| demand.1).chain(conditional.map(|demand| demand.1)).collect()
    }

    /// The rules that met the last model.
    pub fn rules(&self) -> Vec<Rule> {
        self.functions.iter().map(|function| function.rule.clone()).collect()
    }

    /// Why the rules meet the paths that are in force, with the `rows` in these states.
    fn witness(&self, rows: &[Option<State>], budget: &mut Budget) -> Witness {
        let is_asked = |path| self.is_in_force(Assumption::Path(path));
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
            for (_, evaluation) in
                demands.iter().filter(|demand| matches!(demand.0, Assumption::Required(..)))
            {
                completion.require(
                    gene,
                    value(evaluation.state),
                    self.sat.value(evaluation.output),
                );
            }
        }
        completion
    }
}
