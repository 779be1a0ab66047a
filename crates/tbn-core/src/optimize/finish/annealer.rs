//! Simulated annealing over one gene's rule at a time, toward a better score.
//!
//! Cycles are watched on a fixed sample of trajectories, and looked for exhaustively only in a new
//! best network.

use rand::RngExt;
use rand::seq::SliceRandom;

use super::editor::RuleEditor;
use super::near_prior;
use super::truth_table::TruthTable;
use crate::model::dynamics::Dynamics;
use crate::model::rule::Rule;
use crate::problem::completion::Completion;
use crate::problem::prior_rules::PriorRules;
use crate::problem::score::{Cost, Score};
use crate::proof::cycles::{self, Trajectories};
use crate::{CycleCheck, Cycles, Gene, Network, Problem, Rng, Stop, Weights, seeded};

/// The sizes of the largest weight that rounding tries, in order.
const ROUNDING_SIZES: [i64; 18] = [1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 12, 16, 24, 32, 48, 64, 128, 512];
/// From this many regulators on, a linear program tries a rule without each of its weakest.
const DENSE_INPUTS: usize = 6;
const WEAKEST_INPUTS: usize = 4;
/// Proposals for each visit to a gene.
const PROPOSALS: usize = 8;
/// The chance that a proposal may add an edge, at the start of the work; it falls to zero.
const FIRST_TEMPERATURE: f64 = 0.25;
/// Under a prior, the share of those chances that is taken, and the mean number of believed edges
/// that a proposal may drop at a temperature of 1. Both let an added edge move from gene to gene.
const ADDING: f64 = 0.25;
const DROPPING: f64 = 4.0;
/// While editing, cycles are ruled out by proof where at most this many genes feed a loop.
const PROOF_GENES: usize = 20;
/// In a larger network, edits may draw up to this many genes into feedback loops.
const ROOMY_CORE: usize = 18;

/// The total of a user's own loss terms on a network.
#[derive(Clone, Copy)]
pub struct Penalty<'a> {
    /// Computes it.
    pub of: &'a dyn Fn(&Weights) -> f32,
    /// The work of that, besides copying the weights.
    pub steps: u64,
}

/// Rounds a network to small integers, then anneals one gene's rule at a time toward a better
/// score. Every network on the way fits.
pub struct Finishing<'a> {
    /// What is asked.
    pub problem: &'a Problem,
    /// What was trained on.
    pub completion: &'a Completion,
    /// What the run was regularised toward, under a prior.
    pub prior_rules: Option<&'a PriorRules>,
    /// No change may raise this. A gene that cannot be rounded without that keeps its floats.
    pub penalty: Option<Penalty<'a>>,
    /// Scales the fixed budget of work.
    pub effort: f64,
}

/// A network on the way.
#[derive(Clone)]
struct Snapshot {
    score: Score,
    rules: Vec<Rule>,
    costs: Vec<Cost>,
    saved: Option<(Weights, f32)>,
}

/// What one proposal may spend.
#[derive(Clone, Copy)]
struct Allowance {
    cost: Cost,
    /// More edges, which are kept only if they lessen the cycling.
    for_cycles: usize,
}

pub(super) struct Annealer<'a> {
    editor: RuleEditor<'a>,
    finishing: &'a Finishing<'a>,
    /// Each rule's cost.
    costs: Vec<Cost>,
    /// Under a penalty, the numbers that would be saved and their penalty.
    saved: Option<(Weights, f32)>,
    /// The trajectories that watch for cycles, unless those are allowed.
    trajectories: Option<Trajectories>,
    /// What they measure on the editor's rules.
    cycling: u32,
    rng: Rng,
    best: Option<Snapshot>,
    stop: &'a Stop,
}

/// Smaller weights for the same Boolean function.
fn simplest_equivalent(rule: Rule) -> Rule {
    let Some(table) = TruthTable::of_rule(&rule) else { return rule };
    let mut sizes = ROUNDING_SIZES.into_iter().take_while(|&size| size <= rule.largest_weight());
    let rescaled = sizes.find_map(|size| table.rescale(&rule, size));
    let rule = table.tighten(rescaled.unwrap_or(rule));
    if rule.inputs.is_empty() { Rule::new([], rule.threshold.clamp(0, 1)) } else { rule }
}

impl<'a> Annealer<'a> {
    pub fn new(
        editor: RuleEditor<'a>,
        finishing: &'a Finishing,
        weights: &Weights,
        seed: u64,
        stop: &'a Stop,
    ) -> Self {
        let mut rng = seeded(seed);
        let trajectories = (finishing.problem.cycles != Cycles::Allow).then(|| {
            Trajectories::new(weights.genes(), finishing.completion.cycle_states(), &mut rng)
        });
        let saved = finishing.penalty.map(|penalty| (weights.clone(), (penalty.of)(weights)));
        let mut annealer = Self {
            editor,
            finishing,
            costs: Vec::new(),
            saved,
            trajectories,
            cycling: 0,
            rng,
            best: None,
            stop,
        };
        let rules = Gene::all(weights.genes()).zip(&annealer.editor.rules);
        annealer.costs = rules.map(|(gene, rule)| annealer.cost(gene, rule)).collect();
        annealer
    }

    fn cost(&self, gene: Gene, rule: &Rule) -> Cost {
        let Finishing { problem, prior_rules, .. } = self.finishing;
        match prior_rules {
            Some(_) => near_prior::cost(problem, gene, rule),
            None => Cost::of_rule(problem, gene, rule),
        }
    }

    fn score_of(&self, cost: Cost, cycling: u32) -> Score {
        Score::of_consistent(self.finishing.problem, cost, cycling.into())
    }

    fn score(&self) -> Score {
        self.score_of(self.costs.iter().copied().sum(), self.cycling)
    }

    fn snapshot(&self) -> Snapshot {
        Snapshot {
            score: self.score(),
            rules: self.editor.rules.clone(),
            costs: self.costs.clone(),
            saved: self.saved.clone(),
        }
    }

    fn restore(&mut self, snapshot: Snapshot) {
        (self.editor.rules, self.costs, self.saved) =
            (snapshot.rules, snapshot.costs, snapshot.saved);
        self.cycling = self.measure_cycling();
    }

    fn measure_cycling(&mut self) -> u32 {
        let RuleEditor { rules, work, .. } = &mut self.editor;
        self.trajectories.as_mut().map_or(0, |trajectories| trajectories.run(rules, work))
    }

    /// Gives the focused gene `rule` if the network still fits and `accept` likes its cycling.
    fn try_rule(&mut self, rule: Rule, cost: Cost, accept: impl Fn(u32) -> bool) -> bool {
        let gene = self.editor.gene;
        let before = std::mem::replace(&mut self.editor.rules[gene], rule);
        let cycling = self.measure_cycling();
        let accepted = accept(cycling)
            && self.keeps_proof_in_reach(gene, &before)
            && self.editor.still_fits()
            && self.save_unless_penalised(gene);
        if accepted {
            (self.cycling, self.costs[gene]) = (cycling, cost);
        } else {
            self.editor.rules[gene] = before;
        }
        accepted
    }

    /// Takes the rule of `gene` into the numbers to be saved, unless that raises the penalty.
    fn save_unless_penalised(&mut self, gene: Gene) -> bool {
        let (Some(penalty), Some((saved, allowed))) = (self.finishing.penalty, &self.saved) else {
            return true;
        };
        if self.stop.is_due() {
            return false;
        }
        let mut changed = saved.clone();
        changed.set_rule(gene, &self.editor.rules[gene]);
        self.editor.work.spend(penalty.steps + changed.matrix().len() as u64);
        let value = (penalty.of)(&changed);
        let is_allowed = value <= *allowed;
        if is_allowed {
            self.saved = Some((changed, value));
        }
        is_allowed
    }

    /// Whether the change from `before` leaves the absence of cycles provable, or at least draws
    /// no more genes into feedback loops.
    fn keeps_proof_in_reach(&mut self, gene: Gene, before: &Rule) -> bool {
        let RuleEditor { rules, work, .. } = &mut self.editor;
        let has_new_input = rules[gene].inputs.iter().any(|input| before.weight_of(input.0) == 0);
        if self.trajectories.is_none()
            || rules.len() <= PROOF_GENES
            || !has_new_input
            || self.finishing.prior_rules.is_some()
        {
            return true;
        }
        work.spend(16 * rules.len() as u64);
        let size = cycles::core_size(rules);
        size <= ROOMY_CORE || {
            let mut earlier = rules.clone();
            earlier[gene] = before.clone();
            size <= cycles::core_size(&earlier)
        }
    }

    /// Rounds each rule to the smallest integers that fit, and returns the number of edges.
    pub fn round(&mut self) -> usize {
        self.cycling = self.measure_cycling();
        for gene in Gene::all(self.editor.rules.len()).take_while(|_| !self.stop.is_due()) {
            self.editor.focus(gene);
            self.take_rounded(&self.editor.rules[gene].clone());
        }
        self.editor.rules.iter().map(|rule| rule.inputs.len()).sum()
    }

    /// Gives the focused gene the smallest rounding of `rule` that fits and adds no cycling.
    fn take_rounded(&mut self, rule: &Rule) -> bool {
        let allowed = self.cycling;
        ROUNDING_SIZES.into_iter().any(|size| {
            self.editor.rounded(rule, size).is_some_and(|rule| {
                let cost = self.cost(self.editor.gene, &rule);
                self.try_rule(rule, cost, |cycling| cycling <= allowed)
            })
        })
    }

    /// Backward elimination of the regulators of dense rules, weakest first, for about so many
    /// `steps`. A perceptron rarely finds the weights that fit without one; a linear program does.
    pub fn eliminate(&mut self, steps: f64) {
        let (genes, start) = (self.editor.rules.len(), self.editor.work.spent());
        // Each new rule changes what the others must do, so it ends after a round without any.
        let mut unchanged = 0;
        for gene in Gene::all(genes).cycle() {
            let is_spent = (self.editor.work.spent() - start) as f64 >= steps;
            if unchanged == genes || is_spent || self.stop.is_due() {
                return;
            }
            let mut inputs = self.editor.rules[gene].inputs.clone();
            unchanged += 1;
            if inputs.len() >= DENSE_INPUTS {
                self.editor.focus(gene);
                inputs.sort_by_key(|input| input.1.abs());
                let mut drops = |&(source, _): &(Gene, i64)| {
                    self.editor.without(source).is_some_and(|rule| self.take_rounded(&rule))
                };
                if inputs.iter().take(WEAKEST_INPUTS).any(&mut drops) {
                    unchanged = 0;
                }
            }
        }
    }

    pub fn anneal(&mut self, steps: f64, most_sweeps: f64) {
        let start = self.editor.work.spent();
        let mut order: Vec<Gene> = Gene::all(self.editor.rules.len()).collect();
        self.confirm(self.snapshot());
        for sweep in 0.. {
            let (mut leader, mut progress): (Option<Snapshot>, _) = (None, 0.0);
            order.shuffle(&mut self.rng);
            for &gene in &order {
                let spent = (self.editor.work.spent() - start) as f64;
                progress = (spent / steps).max(f64::from(sweep) / most_sweeps);
                if progress.is_nan() || progress >= 1.0 || self.stop.is_due() {
                    progress = 1.0;
                    break;
                }
                self.visit(gene, FIRST_TEMPERATURE * (1.0 - progress / 0.9).max(0.0));
                let score = self.score();
                if leader.as_ref().or(self.best.as_ref()).is_none_or(|best| score < best.score) {
                    leader = Some(self.snapshot());
                }
            }
            leader.into_iter().for_each(|leader| self.confirm(leader));
            if progress >= 1.0 {
                return;
            }
        }
    }

    /// Tries some proposals for the rule of `gene`.
    fn visit(&mut self, gene: Gene, temperature: f64) {
        // Only a sweep of many cheap visits can take back the edges that uphill moves add.
        let temperature = temperature * (13.0 / self.editor.rules.len() as f64).min(1.0);
        let is_settled = self.costs[gene] == Cost::default();
        if is_settled && !self.rng.random_bool(temperature.max(0.05)) {
            self.editor.work.spend(1);
            return;
        }
        self.editor.focus(gene);
        for _ in 0..self.proposals_for(gene) {
            if !self.editor.work.spend(0) {
                return;
            }
            let allowance = self.draw_allowance(gene, temperature);
            if let Some(rule) = self.propose(gene, allowance) {
                self.take_if_affordable(gene, rule, allowance.cost);
            }
        }
    }

    fn proposals_for(&self, gene: Gene) -> usize {
        // A search of many conditions costs more, so it serves more proposals.
        let conditions = self.finishing.problem.conditions.len().isqrt();
        (PROPOSALS + 2 * self.editor.rules[gene].inputs.len()) * conditions
    }

    /// What the next rule of `gene` may cost: as much as the present one, and by `temperature`
    /// more.
    fn draw_allowance(&mut self, gene: Gene, temperature: f64) -> Allowance {
        let (mut cost, goes_uphill) = (self.costs[gene], self.rng.random_bool(temperature));
        let for_cycles = if self.cycling > 0 { self.rng.random_range(0..=2) } else { 0 };
        if self.finishing.prior_rules.is_some() {
            let may_add =
                self.rng.random_bool(ADDING) && self.costs.iter().any(|cost| cost.added > 0);
            cost.added += usize::from(goes_uphill && may_add);
            cost.size -= DROPPING * temperature * (1.0 - self.rng.random::<f64>()).ln();
        } else {
            cost.size += f64::from(goes_uphill);
        }
        Allowance { cost, for_cycles }
    }

    fn propose(&mut self, gene: Gene, Allowance { cost, for_cycles }: Allowance) -> Option<Rule> {
        match self.finishing.prior_rules {
            Some(prior_rules) => self.editor.propose_near(
                &prior_rules.rules[gene],
                cost.added + for_cycles,
                &mut self.rng,
            ),
            None => self.editor.propose(cost.size as usize + for_cycles, &mut self.rng),
        }
    }

    /// Takes `rule` if the network fits, and scores no worse than with a rule that costs `allowed`.
    fn take_if_affordable(&mut self, gene: Gene, rule: Rule, allowed: Cost) {
        let (problem, cost) = (self.finishing.problem, self.cost(gene, &rule));
        let limit = self.score_of(allowed, self.cycling);
        let is_affordable =
            |cycling: u32| Score::of_consistent(problem, cost, cycling.into()) <= limit;
        if is_affordable(0) {
            self.try_rule(rule, cost, is_affordable);
        }
    }

    /// Looks harder for cycles in `leader`, and keeps it as the best if it still is.
    fn confirm(&mut self, leader: Snapshot) {
        let mut current = self.snapshot();
        self.restore(leader);
        let has_missed_cycles = self.cycling == 0 && self.watch_missed_cycles();
        if has_missed_cycles {
            self.cycling = self.measure_cycling().max(1);
            // Scores compare only if the same trajectories measured them.
            if let (Some(trajectories), Some(best)) = (&mut self.trajectories, &mut self.best) {
                let cycling = trajectories.run(&best.rules, &mut self.editor.work);
                let cycling = f64::from(cycling).max(best.score.cycling.min(1.0));
                best.score = Score::of_consistent(
                    self.finishing.problem,
                    best.costs.iter().copied().sum(),
                    cycling,
                );
            }
        }
        match &self.best {
            Some(best) if best.score <= self.score() => {
                if has_missed_cycles && best.score.cycling == 0.0 {
                    current = best.clone();
                }
            }
            _ => self.best = Some(self.snapshot()),
        }
        self.restore(current);
    }

    /// Watches any cycles that a proof or a larger sample finds; true if there were any.
    fn watch_missed_cycles(&mut self) -> bool {
        let Some(trajectories) = &mut self.trajectories else { return false };
        let (RuleEditor { rules, work, .. }, wanted) =
            (&mut self.editor, self.finishing.completion.cycle_states());
        let missed =
            match cycles::check(&Dynamics::from_rules(rules.clone()), wanted, PROOF_GENES, work) {
                CycleCheck::Absent => return false,
                CycleCheck::Found(cycles) => {
                    cycles.into_iter().map(|mut c| c.swap_remove(0)).collect()
                }
                CycleCheck::Unknown => {
                    let mut missed = Vec::new();
                    for _ in (0..16).take_while(|_| !self.stop.is_due()) {
                        let mut fresh = Trajectories::new(rules.len(), wanted, &mut self.rng);
                        if fresh.run(rules, work) > 0 {
                            missed.extend(fresh.cycling_states().pop());
                        }
                    }
                    if missed.is_empty() {
                        return false;
                    }
                    missed
                }
            };
        missed.iter().for_each(|state| trajectories.watch(state));
        true
    }

    pub fn steps_spent(&self) -> u64 {
        self.editor.work.spent()
    }

    /// The best network, with each rule in its smallest numbers.
    pub fn into_network(mut self) -> Option<Network> {
        let best = self.best.take()?;
        (self.editor.rules, self.saved) = (best.rules, best.saved);
        for gene in Gene::all(self.editor.rules.len()).take_while(|_| !self.stop.is_due()) {
            self.editor.rules[gene] =
                simplest_equivalent(std::mem::take(&mut self.editor.rules[gene]));
            self.save_unless_penalised(gene);
        }
        let genes = self.finishing.problem.genes();
        match self.saved {
            Some((weights, _)) => weights.to_network(genes),
            None => Some(
                Network::from_rules(genes, &self.editor.rules).without_idle_weights().into_owned(),
            ),
        }
    }
}
