//! Finding the wrong cells of a table.
//!
//! It looks for the cheapest explanation: rules whose fixed points are near the rows, where a
//! corrected cell, an added edge, a missing row and a spurious state each have a price. The rules are
//! annealed one gene at a time. They only say which cells to correct; the network is then learned.

mod assignment;
mod market;
mod prices;
mod proposals;
mod site;
#[cfg(test)]
mod tests;

use rand::RngExt;
use rand::seq::SliceRandom;

use self::assignment::Assigner;
use self::market::Market;
use self::prices::{Prices, added_edges};
use self::proposals::{Proposer, first_rule};
use self::site::{Quote, Site};
use super::guess::guess;
use super::sketch::Sketcher;
use crate::Correction;
use crate::model::rule::Rule;
use crate::proof::search::Solver;
use crate::{Budget, Error, Gene, Problem, Rng, Stop, seeded};

/// The most sweeps over the genes, and the work that they may take: about two seconds, and more for
/// a large table.
const SWEEPS: usize = 60;
const LEAST_STEPS: u64 = 1 << 29;
const STEPS_A_CELL: u64 = 1 << 14;
/// The first temperature and the last, in the unit of the prices.
const HOT: f64 = 300.0;
const COLD: f64 = 40.0;
/// At first spurious states are cheap. Otherwise a gene would rather be constant, and have its whole
/// column corrected, than wait for the others to find their rules. In the end no fault is cheap.
const FIRST_SEVERITY: f64 = 0.1;
const LAST_SEVERITY: f64 = 4.0;

/// The table that some rules would have.
#[derive(Debug, Clone)]
pub struct Explanation {
    /// The cells in which their fixed points differ from the rows.
    pub corrected: Vec<Correction>,
    /// The missing rows and the unwanted fixed points that are left.
    pub faults: usize,
    /// Its price. Lower is better.
    pub cost: i64,
    /// The edges that the rules add.
    pub added: usize,
    /// The added edges that would cost as much as the corrected cells.
    pub worth_in_edges: usize,
}

impl Explanation {
    /// `problem` with the corrected cells.
    pub fn apply_to(&self, problem: &Problem) -> Result<Problem, Error> {
        let mut rows = problem.evidence().rows().to_vec();
        self.corrected
            .iter()
            .for_each(|cell| rows[cell.row].pattern.set(cell.gene, Some(cell.value)));
        problem.with_evidence(problem.evidence().map_rows(|at, _| Some(rows[at].clone()))?)
    }
}

struct Mender<'a> {
    problem: &'a Problem,
    prices: Prices,
    rules: Vec<Rule>,
    solver: Solver,
    rng: Rng,
    budget: Budget,
}

/// From 0 to 1 through the annealing: up to 1 in the first half, and on to the last in the last quarter.
fn severity(progress: f64) -> f64 {
    (FIRST_SEVERITY + 2.0 * progress).min(1.0) * LAST_SEVERITY.powf((4.0 * progress - 3.0).max(0.0))
}

/// The cheapest explanation of `problem` that one annealing finds, if about the share `noise` of its
/// cells is wrong. It depends on `seed` alone, unless `stop` cuts in; then there may be none.
pub fn explain(problem: &Problem, noise: f64, seed: u64, stop: &Stop) -> Option<Explanation> {
    let mut order: Vec<Gene> = Gene::all(problem.genes().len()).collect();
    let steps = LEAST_STEPS.max(STEPS_A_CELL * (order.len() * problem.patterns.len()) as u64);
    let mut mender = Mender {
        problem,
        prices: Prices::new(problem, noise, 1.0),
        rules: order.iter().map(|&gene| first_rule(problem, gene)).collect(),
        solver: Solver::default(),
        rng: seeded(seed),
        budget: Budget::unlimited().until(stop),
    };
    // Each rule first fits the rows by itself, so that there are fixed points near them to begin with.
    for &gene in order.iter().take_while(|_| !stop.is_due()) {
        mender.improve(
            gene,
            problem.conditions.iter().map(Market::without_states).collect(),
            COLD,
            4,
        );
    }
    let mut best: Option<Explanation> = None;
    for sweep in 1..=SWEEPS {
        order.shuffle(&mut mender.rng);
        for &gene in &order {
            let progress = (sweep as f64 / SWEEPS as f64)
                .max(mender.budget.spent() as f64 / steps as f64)
                .min(1.0);
            mender.prices = Prices::new(problem, noise, severity(progress));
            let Some(markets) = mender.markets_without(gene).filter(|_| !stop.is_due()) else {
                return best;
            };
            mender.improve(gene, markets, HOT * (COLD / HOT).powf(progress), 1);
        }
        mender.prices = Prices::new(problem, noise, LAST_SEVERITY);
        best = best.into_iter().chain(mender.explanation()).min_by_key(|found| found.cost);
        if mender.budget.spent() >= steps {
            break;
        }
    }
    best
}

/// The same for wrong cells that only the paths show, such as those of a transient row. It is none
/// unless one annealing finds cells with which all the evidence holds.
pub fn explain_paths(problem: &Problem, noise: f64, seed: u64, stop: &Stop) -> Option<Explanation> {
    let (mut rng, genes) = (seeded(seed), Gene::all(problem.genes().len()));
    let rules = genes.map(|gene| first_rule(problem, gene)).collect();
    let mut sketcher = Sketcher::new(problem, &guess(problem, &mut rng), rules, true);
    sketcher.anneal(&mut rng, &mut Budget::new(LEAST_STEPS).until(stop));
    let (sketch, prices) = (sketcher.best, Prices::new(problem, noise, 1.0));
    let (corrected, added) = (sketch.corrections(problem), sketch.added(problem));
    let cost =
        corrected.len() as i64 * i64::from(prices.cell) + added as i64 * i64::from(prices.added);
    let worth_in_edges = prices.in_edges(corrected.len());
    sketch.fits().then_some(Explanation { corrected, faults: 0, cost, added, worth_in_edges })
}

impl Mender<'_> {
    /// The fixed points of every condition; none after a stop.
    fn markets(&mut self) -> Option<Vec<Market>> {
        let open = |condition| {
            let search = (&mut self.solver, &mut self.rng);
            let market = Market::open(
                (self.problem, &self.prices),
                condition,
                &self.rules,
                search,
                &mut self.budget,
            );
            (self.budget.left() > 0).then_some(market)
        };
        self.problem.conditions.iter().map(open).collect()
    }

    /// The same while `gene` keeps any value.
    fn markets_without(&mut self, gene: Gene) -> Option<Vec<Market>> {
        let rule = std::mem::replace(&mut self.rules[gene], Rule::new([(gene, 1)], 1));
        let markets = self.markets();
        self.rules[gene] = rule;
        markets
    }

    /// Walks among rules for `gene` at this `temperature`, for `effort` times the usual proposals.
    fn improve(&mut self, gene: Gene, markets: Vec<Market>, temperature: f64, effort: usize) {
        let (problem, prices, rule) = (self.problem, self.prices, &mut self.rules[gene]);
        let mut site = Site::new(problem, prices, gene, markets);
        let proposer = Proposer::new(problem, gene, &mut site);
        let (mut quote, mut other) = (Quote::default(), Quote::default());
        site.price(rule, &other, &mut quote);
        let mut cost = quote.total
            + i64::from(
                prices.of_edges(problem, gene, rule) + Prices::of_idleness(problem, gene, rule),
            );
        for _ in 0..effort * proposer.worthwhile(rule) {
            if !self.budget.spend(150 + std::mem::take(&mut site.assigner.steps)) {
                break;
            }
            let Some(proposal) = proposer.propose(rule, (&site, &quote), &mut self.rng) else {
                continue;
            };
            site.price(&proposal, &quote, &mut other);
            let limit = cost.saturating_add((-temperature * self.rng.random::<f64>().ln()) as i64);
            let mut total = other.total + i64::from(prices.of_edges(problem, gene, &proposal));
            if total <= limit {
                total += i64::from(Prices::of_idleness(problem, gene, &proposal));
            }
            if total <= limit {
                (*rule, cost) = (proposal, total);
                std::mem::swap(&mut quote, &mut other);
            }
        }
    }

    /// What the present rules make of the table.
    fn explanation(&mut self) -> Option<Explanation> {
        let (problem, prices, markets) = (self.problem, self.prices, self.markets()?);
        let (mut corrected, mut faults, mut cost, mut added) = (Vec::new(), 0, 0, 0);
        for (gene, rule) in Gene::all(self.rules.len()).zip(&self.rules) {
            let missteps = missteps(problem, gene, rule);
            cost += i64::from(
                prices.of_edges(problem, gene, rule) + Prices::of_idleness(problem, gene, rule),
            );
            cost += i64::from(prices.misstep) * missteps as i64;
            (faults, added) = (faults + missteps, added + added_edges(problem, gene, rule));
        }
        let mut assigner = Assigner::default();
        for (condition, market) in problem.conditions.iter().zip(markets) {
            let states = market.states.len();
            cost += i64::from(market.cost(
                &prices,
                (&vec![true; states], &vec![true; market.rows()]),
                &mut assigner,
            ));
            faults += (0..states).filter(|&state| market.is_unwanted(state)).count();
            for (&row, taken) in condition.wanted.iter().zip(assigner.taken(states)) {
                faults = faults + usize::from(taken.is_none())
                    - usize::from(taken.is_some_and(|state| market.is_unwanted(state)));
                if let Some(state) = taken {
                    corrected.extend(Correction::in_row(problem, row, &market.states[state]));
                }
            }
        }
        corrected.sort_unstable();
        let worth_in_edges = prices.in_edges(corrected.len());
        Some(Explanation { corrected, faults, cost, added, worth_in_edges })
    }
}

/// The steps of the series after which `rule` cannot give `gene` its next value.
fn missteps(problem: &Problem, gene: Gene, rule: &Rule) -> usize {
    let steps = problem.evidence().series().iter().flat_map(|series| series.steps.windows(2));
    steps
        .filter(|pair| pair[1].value(gene).is_some_and(|on| market::rules_out(rule, &pair[0], on)))
        .count()
}
