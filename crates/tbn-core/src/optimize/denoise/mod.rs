//! Denoising: finds the wrong cells of a table, as a maximum a posteriori estimate by simulated
//! annealing.
//!
//! It looks for rules whose fixed points are near the rows. A corrected cell, an added edge, a
//! missing row and a spurious state each have a penalty, which stands for a negative log
//! probability. One gene's rule changes at a time. The rules only say which cells to correct; the
//! network is then learned.

mod assignment;
mod conditional;
mod matching;
mod penalties;
mod proposals;
pub(crate) mod repair;
#[cfg(test)]
mod tests;

use rand::RngExt;
use rand::seq::SliceRandom;

use self::assignment::AssignmentSolver;
use self::conditional::{ConditionalCost, RuleCost};
use self::matching::RowMatching;
use self::penalties::{Penalties, added_edges};
use self::proposals::{Proposer, first_rule};
use super::guess::guess;
use super::path_annealing::PathAnnealer;
use crate::Correction;
use crate::model::rule::Rule;
use crate::proof::search::Solver;
use crate::{Budget, Error, Gene, Problem, Rng, Stop, seeded};

/// The most sweeps over the genes, and the work that they may take: about two seconds, and more for
/// a large table.
const SWEEPS: usize = 60;
const LEAST_STEPS: u64 = 1 << 29;
const STEPS_A_CELL: u64 = 1 << 14;
/// The first temperature and the last, in the unit of the penalties.
const HOT: f64 = 300.0;
const COLD: f64 = 40.0;
/// At first spurious states are cheap. Otherwise a gene would rather be constant, and have its
/// whole column corrected, than wait for the others to find their rules. In the end no fault is
/// cheap.
const FIRST_SEVERITY: f64 = 0.1;
const LAST_SEVERITY: f64 = 4.0;

/// The table that some rules would have.
#[derive(Debug, Clone)]
pub struct Denoised {
    /// The cells in which their fixed points differ from the rows.
    pub corrected: Vec<Correction>,
    /// The missing rows and the unwanted fixed points that are left.
    pub faults: usize,
    /// Its total penalty. Lower is better.
    pub cost: i64,
    /// The edges that the rules add.
    pub added: usize,
    /// The added edges that would cost as much as the corrected cells.
    pub worth_in_edges: usize,
}

/// `problem` with these `cells` corrected.
///
/// # Errors
/// If the corrected rows contradict each other.
pub fn corrected(problem: &Problem, cells: &[Correction]) -> Result<Problem, Error> {
    let mut rows = problem.evidence().rows().to_vec();
    cells.iter().for_each(|cell| rows[cell.row].pattern.set(cell.gene, Some(cell.value)));
    problem.with_evidence(problem.evidence().map_rows(|at, _| Some(rows[at].clone()))?)
}

struct Denoiser<'a> {
    problem: &'a Problem,
    penalties: Penalties,
    rules: Vec<Rule>,
    solver: Solver,
    rng: Rng,
    budget: Budget,
}

/// From 0 to 1 through the annealing: up to 1 in the first half, and on to the last in the last
/// quarter.
fn severity(progress: f64) -> f64 {
    (FIRST_SEVERITY + 2.0 * progress).min(1.0) * LAST_SEVERITY.powf((4.0 * progress - 3.0).max(0.0))
}

/// The cheapest denoising of `problem` that one annealing finds, if about the share `noise` of its
/// cells is wrong. It depends on `seed` alone, unless `stop` cuts in; then there may be none.
pub fn denoise(problem: &Problem, noise: f64, seed: u64, stop: &Stop) -> Option<Denoised> {
    let mut order: Vec<Gene> = Gene::all(problem.genes().len()).collect();
    let steps = LEAST_STEPS.max(STEPS_A_CELL * (order.len() * problem.patterns.len()) as u64);
    let mut denoiser = Denoiser {
        problem,
        penalties: Penalties::new(problem, noise, 1.0),
        rules: order.iter().map(|&gene| first_rule(problem, gene)).collect(),
        solver: Solver::default(),
        rng: seeded(seed),
        budget: Budget::unlimited().until(stop),
    };
    // Each rule first fits the rows by itself, so that there are fixed points near them to begin
    // with.
    for &gene in order.iter().take_while(|_| !stop.is_due()) {
        denoiser.improve(
            gene,
            problem.conditions.iter().map(RowMatching::without_states).collect(),
            COLD,
            4,
        );
    }
    let mut best: Option<Denoised> = None;
    for sweep in 1..=SWEEPS {
        order.shuffle(&mut denoiser.rng);
        for &gene in &order {
            let progress = (sweep as f64 / SWEEPS as f64)
                .max(denoiser.budget.spent() as f64 / steps as f64)
                .min(1.0);
            denoiser.penalties = Penalties::new(problem, noise, severity(progress));
            let Some(matchings) = denoiser.matchings_without(gene).filter(|_| !stop.is_due())
            else {
                return best;
            };
            denoiser.improve(gene, matchings, HOT * (COLD / HOT).powf(progress), 1);
        }
        denoiser.penalties = Penalties::new(problem, noise, LAST_SEVERITY);
        best = best.into_iter().chain(denoiser.solution()).min_by_key(|found| found.cost);
        if denoiser.budget.spent() >= steps {
            break;
        }
    }
    best
}

/// The same for wrong cells that only the paths show, such as those of a transient row. It is none
/// unless one annealing finds cells with which all the evidence holds.
pub fn denoise_paths(problem: &Problem, noise: f64, seed: u64, stop: &Stop) -> Option<Denoised> {
    let (mut rng, genes) = (seeded(seed), Gene::all(problem.genes().len()));
    let rules = genes.map(|gene| first_rule(problem, gene)).collect();
    let mut annealer = PathAnnealer::new(problem, &guess(problem, &mut rng), rules, true);
    annealer.anneal(&mut rng, &mut Budget::new(LEAST_STEPS).until(stop));
    let (candidate, penalties) = (annealer.best, Penalties::new(problem, noise, 1.0));
    let (corrected, added) = (candidate.corrections(problem), candidate.added(problem));
    let cost = corrected.len() as i64 * i64::from(penalties.cell)
        + added as i64 * i64::from(penalties.added);
    let worth_in_edges = penalties.in_edges(corrected.len());
    candidate.fits().then_some(Denoised { corrected, faults: 0, cost, added, worth_in_edges })
}

impl Denoiser<'_> {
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

    /// The same while `gene` keeps any value.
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
