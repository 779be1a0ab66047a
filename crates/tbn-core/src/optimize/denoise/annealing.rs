//! Simulated annealing of one gene's rule at a time, toward the least total penalty.

use rand::RngExt;
use rand::seq::SliceRandom;

use super::conditional::{ConditionalCost, RuleCost};
use super::matching::{self, RowMatching};
use super::penalties::{Penalties, added_edges};
use super::proposals::Proposer;
use crate::model::rule::Rule;
use crate::optimize::assignment::AssignmentSolver;
use crate::proof::search::Solver;
use crate::{Budget, Correction, Gene, Problem, Rng};

/// The last temperature, in the unit of the penalties.
const COLD: f64 = 40.0;
/// At first spurious states are cheap. Otherwise a gene would rather be constant, and have its
/// whole column corrected, than wait for the others to find their rules. In the end no fault is
/// cheap.
const FIRST_SEVERITY: f64 = 0.1;
const LAST_SEVERITY: f64 = 4.0;

/// The table that some rules would have.
#[derive(Debug, Clone)]
pub struct Denoised {
    /// The entries in which their fixed points differ from the rows.
    pub corrected: Vec<Correction>,
    /// The missing rows and the unwanted fixed points that are left.
    pub faults: usize,
    /// Its total penalty. Lower is better.
    pub cost: i64,
    /// The edges that the rules add.
    pub added: usize,
    /// The added edges that would cost as much as the corrected values.
    pub worth_in_edges: usize,
}

pub(super) struct Denoiser<'a> {
    problem: &'a Problem,
    noise: f64,
    penalties: Penalties,
    rules: Vec<Rule>,
    solver: Solver,
    rng: Rng,
    pub budget: Budget,
}

/// From 0 to 1 through the annealing: up to 1 in the first half, and on to the last in the last
/// quarter.
fn severity(progress: f64) -> f64 {
    (FIRST_SEVERITY + 2.0 * progress).min(1.0) * LAST_SEVERITY.powf((4.0 * progress - 3.0).max(0.0))
}

/// How long an annealing takes at most, and its first temperature.
pub(super) struct Cooling {
    pub sweeps: usize,
    pub steps: u64,
    pub hot: f64,
}

impl<'a> Denoiser<'a> {
    pub fn new(
        problem: &'a Problem,
        noise: f64,
        rules: Vec<Rule>,
        rng: Rng,
        budget: Budget,
    ) -> Self {
        let (penalties, solver) = (Penalties::new(problem, noise, 1.0), Solver::default());
        Self { problem, noise, penalties, rules, solver, rng, budget }
    }

    /// Fits each rule to the rows by itself, so that there are fixed points near them to begin with.
    pub fn fit_each_rule(&mut self) {
        let (problem, stop) = (self.problem, self.budget.stop());
        for gene in Gene::all(self.rules.len()).take_while(|_| !stop.is_due()) {
            let matchings = problem.conditions.iter().map(RowMatching::without_states).collect();
            self.improve(gene, matchings, COLD, 4);
        }
    }

    /// Anneals the rules, and shows them to `visit` after each sweep, with their table.
    pub fn anneal(
        &mut self,
        Cooling { sweeps, steps, hot }: Cooling,
        mut visit: impl FnMut(&[Rule], Denoised),
    ) {
        let (problem, stop) = (self.problem, self.budget.stop());
        let mut order: Vec<Gene> = Gene::all(self.rules.len()).collect();
        for sweep in 1..=sweeps {
            order.shuffle(&mut self.rng);
            for &gene in &order {
                let spent = self.budget.spent() as f64 / steps as f64;
                let progress = (sweep as f64 / sweeps as f64).max(spent).min(1.0);
                self.penalties = Penalties::new(problem, self.noise, severity(progress));
                let Some(matchings) = self.matchings_without(gene).filter(|_| !stop.is_due())
                else {
                    return;
                };
                self.improve(gene, matchings, hot * (COLD / hot).powf(progress), 1);
            }
            self.penalties = Penalties::new(problem, self.noise, LAST_SEVERITY);
            if let Some(found) = self.solution() {
                visit(&self.rules, found);
            }
            if self.budget.spent() >= steps {
                return;
            }
        }
    }

    /// The fixed points of every condition; none after a stop.
    fn matchings(&mut self) -> Option<Vec<RowMatching>> {
        let open = |condition| {
            let search = (&mut self.solver, &mut self.rng);
            let matching = RowMatching::new(
                (self.problem, &self.penalties),
                condition,
                &self.rules,
                search,
                &mut self.budget,
            );
            (self.budget.left() > 0).then_some(matching)
        };
        self.problem.conditions.iter().map(open).collect()
    }

    /// The states of every condition in which all genes but `gene` are stable.
    fn matchings_without(&mut self, gene: Gene) -> Option<Vec<RowMatching>> {
        let rule = std::mem::replace(&mut self.rules[gene], Rule::new([(gene, 1)], 1));
        let matchings = self.matchings();
        self.rules[gene] = rule;
        matchings
    }

    /// Metropolis steps among rules for `gene` at this `temperature`, for `effort` times the usual
    /// proposals.
    fn improve(
        &mut self,
        gene: Gene,
        matchings: Vec<RowMatching>,
        temperature: f64,
        effort: usize,
    ) {
        let (problem, penalties, rule) = (self.problem, self.penalties, &mut self.rules[gene]);
        let mut conditional = ConditionalCost::new(problem, penalties, gene, matchings);
        let proposer = Proposer::new(problem, gene, &mut conditional);
        let (mut current, mut other) = (RuleCost::default(), RuleCost::default());
        conditional.evaluate(rule, &other, &mut current);
        let mut cost = current.total
            + i64::from(
                penalties.of_edges(problem, gene, rule)
                    + Penalties::of_idle_edges(problem, gene, rule),
            );
        for _ in 0..effort * proposer.worthwhile(rule) {
            if !self.budget.spend(150 + std::mem::take(&mut conditional.assignment.steps)) {
                break;
            }
            let Some(proposal) = proposer.propose(rule, (&conditional, &current), &mut self.rng)
            else {
                continue;
            };
            conditional.evaluate(&proposal, &current, &mut other);
            let limit = cost.saturating_add((-temperature * self.rng.random::<f64>().ln()) as i64);
            let mut total = other.total + i64::from(penalties.of_edges(problem, gene, &proposal));
            if total <= limit {
                total += i64::from(Penalties::of_idle_edges(problem, gene, &proposal));
            }
            if total <= limit {
                (*rule, cost) = (proposal, total);
                std::mem::swap(&mut current, &mut other);
            }
        }
    }

    /// What the present rules make of the table.
    fn solution(&mut self) -> Option<Denoised> {
        let (problem, penalties, matchings) = (self.problem, self.penalties, self.matchings()?);
        let (mut corrected, mut faults, mut cost, mut added) = (Vec::new(), 0, 0, 0);
        for (gene, rule) in Gene::all(self.rules.len()).zip(&self.rules) {
            let failed_steps = failed_steps(problem, gene, rule);
            cost += i64::from(
                penalties.of_edges(problem, gene, rule)
                    + Penalties::of_idle_edges(problem, gene, rule),
            );
            cost += i64::from(penalties.failed_step) * failed_steps as i64;
            (faults, added) = (faults + failed_steps, added + added_edges(problem, gene, rule));
        }
        let mut assignment = AssignmentSolver::default();
        for (condition, matching) in problem.conditions.iter().zip(matchings) {
            let states = matching.states.len();
            cost += i64::from(matching.cost(
                &penalties,
                (&vec![true; states], &vec![true; matching.rows()]),
                &mut assignment,
            ));
            faults += (0..states).filter(|&state| matching.is_unwanted(state)).count();
            for (&row, taken) in condition.wanted.iter().zip(assignment.taken(states)) {
                faults = faults + usize::from(taken.is_none())
                    - usize::from(taken.is_some_and(|state| matching.is_unwanted(state)));
                if let Some(state) = taken {
                    corrected.extend(Correction::in_row(problem, row, &matching.states[state]));
                }
            }
        }
        corrected.sort_unstable();
        let worth_in_edges = penalties.in_edges(corrected.len());
        Some(Denoised { corrected, faults, cost, added, worth_in_edges })
    }
}

/// The steps of the series after which `rule` cannot give `gene` its next value.
fn failed_steps(problem: &Problem, gene: Gene, rule: &Rule) -> usize {
    let steps = problem.evidence().series().iter().flat_map(|series| series.steps.windows(2));
    steps
        .filter(|pair| {
            pair[1].value(gene).is_some_and(|on| matching::rules_out(rule, &pair[0], on))
        })
        .count()
}
