//! The finishing stage: small integer weights and few edges, from an exact network.

mod editor;
mod examples;
mod fit;

use rand::RngExt;
use rand::seq::SliceRandom;

use self::editor::Editor;
use self::fit::Patterns;
use crate::cycles::{self, Swarm};
use crate::dynamics::Dynamics;
use crate::rule::Rule;
use crate::{Budget, CycleCheck, Network, Rng, Stop, Targets, Weights, Wiring, seeded};

/// The sizes of the largest weight that rounding tries, in order.
const ROUNDING_SIZES: [i64; 18] = [1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 12, 16, 24, 32, 48, 64, 128, 512];
/// Proposals for each visit to a gene.
const PROPOSALS: usize = 8;
/// The chance that a proposal may add an edge, at the start of the work; it falls to zero.
const HEAT: f64 = 0.25;
/// Steps of work at an effort of 1: a base, and more for each value in the table of targets.
const BASE_STEPS: f64 = 6e7;
const STEPS_PER_VALUE: f64 = 600.0;
/// While editing, cycles are ruled out by proof where at most this many genes feed a loop.
const PROOF_GENES: usize = 20;
/// In a larger network, edits may draw up to this many genes into feedback loops.
const ROOMY_CORE: usize = 18;

/// Rounds an exact network to small integers, then anneals one gene's rule at a time toward
/// fewer edges. Every network on the way is exact.
#[derive(Debug, Clone)]
pub struct Finisher<'a> {
    targets: &'a Targets,
    wiring: Option<&'a Wiring>,
    avoid_cycles: bool,
    effort: f64,
}

/// What the finishing stage made.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Finished {
    /// The network with the least cycling, and among those the fewest edges.
    pub network: Network,
    /// The number of edges after rounding and before annealing.
    pub rounded_edges: usize,
}

impl<'a> Finisher<'a> {
    /// A finisher that stays inside `wiring`. With `avoid_cycles` it first removes limit cycles
    /// and then lets none in. `effort` scales its fixed budget of work.
    pub fn new(
        targets: &'a Targets,
        wiring: Option<&'a Wiring>,
        avoid_cycles: bool,
        effort: f64,
    ) -> Self {
        Self { targets, wiring, avoid_cycles, effort }
    }

    /// Finishes `weights`; none if they cannot be proven exact. The result depends on `seed`
    /// alone unless `stop` cuts in.
    pub fn finish(&self, weights: &Weights, seed: u64, stop: &Stop) -> Option<Finished> {
        let proof = Budget::new(1 << 29).until(stop);
        let editor = Editor::new(weights.to_short_rules(), self.targets, self.wiring, proof)?;
        let mut rng = seeded(seed);
        let swarm = self.avoid_cycles.then(|| Swarm::new(weights.genes(), &mut rng));
        let mut annealer = Annealer { editor, swarm, unrest: 0, rng, best: None, stop };
        annealer.round();
        let rounded_edges = annealer.score().edges;
        let values = (self.targets.states().len() * weights.genes()) as f64;
        annealer.anneal(self.effort * (BASE_STEPS + STEPS_PER_VALUE * values));
        let (_, rules) = annealer.best?;
        let rules: Vec<Rule> = rules.into_iter().map(simplest_equivalent).collect();
        Some(Finished { network: Network::from_rules(self.targets.genes(), &rules), rounded_edges })
    }
}

/// Smaller weights for the same Boolean function.
fn simplest_equivalent(rule: Rule) -> Rule {
    let Some(table) = Patterns::truth_table(&rule) else { return rule };
    let mut sizes = ROUNDING_SIZES.into_iter().take_while(|&size| size <= rule.largest_weight());
    let rescaled = sizes.find_map(|size| table.rescale(&rule, size));
    let rule = table.tighten(rescaled.unwrap_or(rule));
    if rule.inputs.is_empty() { Rule::new([], rule.threshold.clamp(0, 1)) } else { rule }
}

/// Lower is better, field by field.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Score {
    unrest: u32,
    edges: usize,
}

struct Annealer<'a> {
    editor: Editor<'a>,
    /// The trajectories that watch for cycles, unless those are allowed.
    swarm: Option<Swarm>,
    /// What the swarm measures on the editor's rules.
    unrest: u32,
    rng: Rng,
    best: Option<(Score, Vec<Rule>)>,
    stop: &'a Stop,
}

impl Annealer<'_> {
    fn score(&self) -> Score {
        Score { unrest: self.unrest, edges: self.editor.rules.iter().map(|r| r.inputs.len()).sum() }
    }

    fn measure_unrest(&mut self) -> u32 {
        let Editor { rules, work, .. } = &mut self.editor;
        self.swarm.as_mut().map_or(0, |swarm| swarm.run(rules, work))
    }

    /// Gives the focused gene `rule` if the network stays exact and `accept` likes its unrest.
    fn try_rule(&mut self, gene: usize, rule: Rule, accept: impl Fn(u32) -> bool) -> bool {
        let before = std::mem::replace(&mut self.editor.rules[gene], rule);
        let unrest = self.measure_unrest();
        let accepted = accept(unrest)
            && self.keeps_proof_in_reach(gene, &before)
            && self.editor.is_still_exact();
        if accepted {
            self.unrest = unrest;
        } else {
            self.editor.rules[gene] = before;
        }
        accepted
    }

    /// Whether the change from `before` leaves the absence of cycles provable, or at least draws
    /// no more genes into feedback loops.
    fn keeps_proof_in_reach(&mut self, gene: usize, before: &Rule) -> bool {
        let Editor { rules, work, .. } = &mut self.editor;
        let has_new_input = rules[gene].inputs.iter().any(|input| before.weight_of(input.0) == 0);
        if self.swarm.is_none() || rules.len() <= PROOF_GENES || !has_new_input {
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

    fn round(&mut self) {
        self.unrest = self.measure_unrest();
        for gene in 0..self.editor.rules.len() {
            if self.stop.is_due() {
                break;
            }
            self.editor.focus(gene);
            let allowed = self.unrest;
            for size in ROUNDING_SIZES {
                let rounded = self.editor.rounded(size);
                if rounded.is_some_and(|rule| self.try_rule(gene, rule, |unrest| unrest <= allowed))
                {
                    break;
                }
            }
        }
    }

    fn anneal(&mut self, steps: f64) {
        let start = self.editor.work.spent();
        let mut order: Vec<usize> = (0..self.editor.rules.len()).collect();
        self.confirm(self.editor.rules.clone());
        // A small network is as sparse as it will get long before the budget ends.
        let most_sweeps = 20.0 * (order.len() as f64).powi(2) * steps / BASE_STEPS;
        for sweep in 0.. {
            let mut leader: Option<(Score, Vec<Rule>)> = None;
            let mut progress = 0.0;
            order.shuffle(&mut self.rng);
            for &gene in &order {
                let spent = (self.editor.work.spent() - start) as f64;
                progress = (spent / steps).max(f64::from(sweep) / most_sweeps);
                if progress.is_nan() || progress >= 1.0 || self.stop.is_due() {
                    progress = 1.0;
                    break;
                }
                self.visit(gene, HEAT * (1.0 - progress / 0.9).max(0.0));
                let score = self.score();
                if leader.as_ref().or(self.best.as_ref()).is_none_or(|best| score < best.0) {
                    leader = Some((score, self.editor.rules.clone()));
                }
            }
            if let Some((_, rules)) = leader {
                self.confirm(rules);
            }
            if progress >= 1.0 {
                return;
            }
        }
    }

    fn visit(&mut self, gene: usize, heat: f64) {
        // Only a sweep of many cheap visits can take back the edges that heat adds.
        let heat = heat * (13.0 / self.editor.rules.len() as f64).min(1.0);
        let is_settled = self.editor.rules[gene].inputs.is_empty();
        if is_settled && !self.rng.random_bool(heat.max(0.05)) {
            self.editor.work.spend(1);
            return;
        }
        self.editor.focus(gene);
        for _ in 0..PROPOSALS + 2 * self.editor.rules[gene].inputs.len() {
            let inputs = self.editor.rules[gene].inputs.len();
            let affordable = inputs + usize::from(self.rng.random_bool(heat));
            let unrest = self.unrest;
            let for_cycles = if unrest > 0 { self.rng.random_range(0..=2) } else { 0 };
            if let Some(rule) = self.editor.propose(affordable + for_cycles, &mut self.rng) {
                let is_affordable = rule.inputs.len() <= affordable;
                self.try_rule(gene, rule, |after| {
                    after < unrest || after == unrest && is_affordable
                });
            }
        }
    }

    /// Looks harder for cycles in `rules`, and keeps them as the best if they still are.
    fn confirm(&mut self, rules: Vec<Rule>) {
        let current = std::mem::replace(&mut self.editor.rules, rules);
        self.unrest = self.measure_unrest();
        let has_missed_cycles = self.unrest == 0 && self.watch_missed_cycles();
        if has_missed_cycles {
            self.unrest = self.measure_unrest().max(1);
            // Scores compare only if the same swarm measured them.
            if let (Some(swarm), Some((best, rules))) = (&mut self.swarm, &mut self.best) {
                best.unrest = swarm.run(rules, &mut self.editor.work).max(best.unrest.min(1));
            }
        }
        let score = self.score();
        let rules = std::mem::replace(&mut self.editor.rules, current);
        match &self.best {
            Some((best, clean)) if *best <= score => {
                if has_missed_cycles && best.unrest == 0 {
                    self.editor.rules.clone_from(clean);
                }
            }
            _ => self.best = Some((score, rules)),
        }
        self.unrest = self.measure_unrest();
    }

    /// Adds to the swarm any cycles that a proof or a larger sample finds; true if there were any.
    fn watch_missed_cycles(&mut self) -> bool {
        let Some(swarm) = &mut self.swarm else { return false };
        let Editor { rules, work, .. } = &mut self.editor;
        let missed = match cycles::check(&Dynamics::from_rules(rules.clone()), PROOF_GENES, work) {
            CycleCheck::Absent => return false,
            CycleCheck::Found(cycles) => cycles.into_iter().map(|mut c| c.swap_remove(0)).collect(),
            CycleCheck::Unknown => {
                let mut restless = Vec::new();
                for _ in 0..16 {
                    let mut fresh = Swarm::new(rules.len(), &mut self.rng);
                    if fresh.run(rules, work) > 0 {
                        restless.extend(fresh.restless().pop());
                    }
                }
                if restless.is_empty() {
                    return false;
                }
                restless
            }
        };
        missed.iter().for_each(|state| swarm.watch(state));
        true
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{Plain, genes};
    use crate::{Sign, Tie};

    #[test]
    fn finishing_keeps_the_fixed_points_and_the_wiring_and_adds_no_cycle() {
        let (mut rng, mut removed) = (seeded(7), 0);
        for seed in 0..60 {
            let plain = Plain { tie: Tie::On, ..Plain::random(&mut rng) };
            let start = plain.scaled(1, 0);
            let Ok(targets) = Targets::unnamed(genes(plain.thresholds.len()), plain.fixed_points())
            else {
                continue;
            };
            let matrix = plain.weights.concat().iter().map(|&weight| weight as f32).collect();
            let weights =
                Weights::new(matrix, plain.thresholds.iter().map(|&t| 0.5 - t as f32).collect());
            let mut wiring = Wiring::default();
            start.edges().for_each(|edge| wiring.add(edge.source, edge.target, edge.sign()));
            let wiring = (seed % 2 == 0).then_some(&wiring);
            let finisher = Finisher::new(&targets, wiring, true, 0.01);
            let network = finisher.finish(&weights, seed, &Stop::default()).unwrap().network;

            let mut fixed: Vec<_> =
                plain.states().filter(|state| network.step(state) == *state).collect();
            fixed.sort();
            assert_eq!(fixed, targets.states());
            let allows = |source, target, sign: Sign| {
                wiring.is_none_or(|wiring| wiring.sign(source, target) == Some(sign))
            };
            assert!(network.edges().all(|edge| allows(edge.source, edge.target, edge.sign())));
            if start.check_cycles() == CycleCheck::Absent {
                assert_eq!(network.check_cycles(), CycleCheck::Absent);
            }
            removed += start.edges().count().saturating_sub(network.edges().count());
        }
        assert!(removed > 300, "only {removed} edges were removed");
    }

    #[test]
    fn a_network_that_is_not_exact_is_not_finished() {
        let identity = Weights::new(vec![1.0, 0.0, 0.0, 1.0], vec![-0.5, -0.5]);
        let targets = crate::testing::targets(&["01", "10"]);
        assert!(
            Finisher::new(&targets, None, true, 1.0)
                .finish(&identity, 0, &Stop::default())
                .is_none()
        );
    }
}
