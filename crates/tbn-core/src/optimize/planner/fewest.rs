//! Minimises the edges outside the prior, by the linear SAT-UNSAT search of MaxSAT.
//!
//! A sequential counter bounds their number. Each plan lowers the bound, and a refutation proves
//! the last one optimal.

use batsat::Lit;

use super::cycles::VISITED_GENES;
use super::encoding::Encoding;
use super::planning::Planner;
use crate::optimize::guess::guess;
use crate::problem::completion::Completion;
use crate::problem::prior_rules::PriorRules;
use crate::problem::score::Cost;
use crate::proof::cycles;
use crate::{Budget, Cycles, Network, Problem, Rng, Weights};

/// What the search has found.
#[derive(Default)]
pub struct FewestAdded {
    /// A completion to train on and the rules to start from, if they add fewer edges than were
    /// known.
    pub plan: Option<(Completion, PriorRules)>,
    /// The fewest added edges of any network that fits, if that is proven.
    pub lower_bound: Option<usize>,
}

impl FewestAdded {
    /// Looks for rules that fit a problem with a prior, and add fewer edges than a network that is
    /// `known` to fit. Each plan that is found lowers the limit for the next.
    pub fn search(
        problem: &Problem,
        known: Option<&Network>,
        rng: &mut Rng,
        budget: &mut Budget,
    ) -> Self {
        let mut least = known.map(|network| Cost::of_network(problem, network).added);
        let mut found = Self::default();
        if least == Some(0) {
            return Self { lower_bound: least, ..found };
        }
        let mut planner = Planner::new(problem, guess(problem, rng), rng, budget);
        if let Some(network) = known {
            planner.rules = Weights::near(network).to_short_rules();
        }
        let Some(mut cegar) = planner.start(&problem.permitted, |_| false, true) else {
            return found;
        };
        cegar.forbids_cycles = problem.cycles == Cycles::Forbid;
        let mut exceeds = None;
        while least != Some(0) {
            if let Some(least) = least {
                let encoding = &mut cegar.encoding;
                exceeds = exceeds.or_else(|| encoding.count_additions(least, planner.budget));
                let Some(exceeds) = &exceeds else { return found };
                encoding.sat.add([!exceeds[least - 1]]);
            }
            match cegar.plan(&[], planner.rng, planner.budget) {
                Ok(Some(completion)) => {
                    let rules = cegar.encoding.rules();
                    least = Some(Cost::of_rules(problem, &rules).added);
                    found.plan = Some((completion, PriorRules { rules }));
                }
                Ok(None) => break,
                Err(_) => return found,
            }
        }
        Self { lower_bound: least, ..found }
    }

    /// Looks for a plan without limit cycles that adds no more edges than a network that is `known`
    /// to fit. There is none if that has too much feedback for every state to be visited.
    pub fn without_cycles(
        problem: &Problem,
        known: &Network,
        rng: &mut Rng,
        budget: &mut Budget,
    ) -> Option<(Completion, PriorRules)> {
        let rules = Weights::near(known).to_short_rules();
        (cycles::core_size(&rules) <= VISITED_GENES).then_some(())?;
        let most = Cost::of_network(problem, known).added;
        let mut planner =
            Planner { rules, ..Planner::new(problem, guess(problem, rng), rng, budget) };
        let mut cegar = planner.start(&problem.permitted, |_| false, true)?;
        cegar.forbids_cycles = true;
        let exceeds = cegar.encoding.count_additions(most + 1, planner.budget)?;
        cegar.encoding.sat.add([!exceeds[most]]);
        let completion = cegar.plan(&[], planner.rng, planner.budget).ok()??;
        Some((completion, PriorRules { rules: cegar.encoding.rules() }))
    }
}

impl Encoding<'_> {
    /// Makes each edge outside the prior a choice. Returns, for each count below `counted`, a
    /// literal that holds if more than that many are taken; none if `budget` runs out.
    fn count_additions(&mut self, counted: usize, budget: &mut Budget) -> Option<Vec<Lit>> {
        let believed = self.problem.believed.as_ref()?;
        let mut exceeds = vec![self.sat.constant(false); counted];
        for (at, believed) in believed.iter().enumerate() {
            for taken in self.functions[at].choose_additions(believed, &mut self.sat) {
                let mut fewer = self.sat.constant(true);
                for more in &mut exceeds {
                    let now = self.sat.fresh(false);
                    self.sat.add([!*more, now]);
                    self.sat.add([!fewer, !taken, now]);
                    fewer = std::mem::replace(more, now);
                }
                self.pay(budget)?;
            }
        }
        Some(exceeds)
    }
}

#[cfg(test)]
mod tests {
    use rand::RngExt;

    use super::*;
    use crate::model::rule::Rule;
    use crate::{Evidence, Gene, Mutant, Pattern, Row, Series, Sign, Wiring, seeded};

    /// Every threshold function of two inputs, in weights without an idle edge.
    fn all_rules() -> Vec<Rule> {
        let numbers = (0..9).flat_map(|at| (-1..=2).map(move |threshold| (at, threshold)));
        let rule = |(at, threshold): (i64, i64)| {
            let inputs = [(Gene(0), at % 3 - 1), (Gene(1), at / 3 - 1)];
            Rule::new(inputs.into_iter().filter(|input| input.1 != 0), threshold)
        };
        numbers.map(rule).collect()
    }

    fn random_problem(rng: &mut Rng) -> Option<Problem> {
        let pattern = |rng: &mut Rng| -> Pattern {
            (0..2).map(|_| rng.random_bool(0.6).then(|| rng.random())).collect()
        };
        let row = |number: usize| {
            let held = Mutant::default().with(Gene(rng.random_range(0..2)), rng.random());
            let row = Row::new(number.to_string(), pattern(rng));
            if number > 0 && rng.random() { row.under(held) } else { row }
        };
        let rows = (0..2).map(row).collect();
        let steps = (0..rng.random_range(2..5)).map(|_| pattern(rng)).collect();
        let series = rng.random_bool(0.5).then(|| Series::new("s", steps));
        let evidence = Evidence::new(vec!["A".into(), "B".into()], rows).ok()?;
        let mut prior = Wiring::default();
        for _ in 0..2 {
            let sign = [Sign::Activates, Sign::Inhibits, Sign::Either][rng.random_range(0..3)];
            prior.add(Gene(rng.random_range(0..2)), Gene(rng.random_range(0..2)), sign);
        }
        let cycles = if rng.random() { Cycles::Forbid } else { Cycles::Allow };
        let problem = Problem::new(evidence.with_series(series.into_iter().collect()).ok()?);
        problem.with_cycles(cycles).with_prior(Some(prior)).ok()
    }

    #[test]
    fn the_floor_is_that_of_all_networks_of_two_genes() {
        let (mut rng, rules, mut above_zero) = (seeded(3), all_rules(), 0);
        for _ in 0..300 {
            let Some(problem) = random_problem(&mut rng) else { continue };
            let network = |rules: &[Rule]| Network::from_rules(problem.genes(), rules);
            let fits = |it: &Network| problem.judge(it, &mut Budget::unlimited()).outcome.fits();
            let pairs = rules.iter().flat_map(|a| rules.iter().map(|b| [a.clone(), b.clone()]));
            let fitting = pairs.map(|pair| network(&pair)).filter(fits);
            let expected = fitting.map(|network| problem.added_edges(&network).len()).min();
            let found = FewestAdded::search(&problem, None, &mut rng, &mut Budget::unlimited());
            assert_eq!(found.lower_bound, expected, "{problem:?}");
            assert_eq!(
                found.plan.is_some_and(|plan| fits(&network(&plan.1.rules))),
                expected.is_some()
            );
            above_zero += usize::from(expected > Some(0));
        }
        assert!(above_zero > 30, "{above_zero}");
    }
}
