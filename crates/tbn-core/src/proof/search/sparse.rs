//! Backtracking with bounds propagation, for any number of genes and in integers.
//!
//! In a fixed point a gene that is on needs a large enough input sum, and one that is off a small
//! enough one. The solver keeps the least and the most that each sum can still be, and reasons
//! both ways: bounds force a gene, and a fixed gene forces the inputs that it cannot do without.
//! It branches first on genes from recent conflicts, as VSIDS does.

use rand::RngExt;

use crate::model::rule::Rule;
use crate::{Budget, Gene, Mutant, Pattern, Rng, State};

/// How much more a conflict counts than the one before it.
const ACTIVITY_GROWTH: f32 = 1.02;

#[derive(Default, Clone)]
struct Bounds {
    /// By how much the most that the other genes can add exceeds what being on needs.
    spare_if_on: i64,
    /// By how much the least that they can add undercuts what being off needs.
    spare_if_off: i64,
    largest_input: i64,
    value: Option<bool>,
    activity: f32,
    reads_itself: bool,
    /// The genes that read this one and may feed a feedback loop.
    readers: usize,
}

struct Decision {
    trail_length: usize,
    gene: usize,
    value: bool,
    is_second_try: bool,
}

/// Where fixed points are looked for.
#[derive(Clone, Copy, Default)]
pub(crate) struct Scope<'a> {
    pub mutant: Option<&'a Mutant>,
    /// Only states that match count.
    pub like: Option<&'a Pattern>,
}

/// The buffers of the search, which one solver reuses from call to call.
#[derive(Default)]
pub(crate) struct Solver {
    genes: Vec<Bounds>,
    /// For each gene, (source, weight) by falling magnitude, without the gene itself.
    inputs: Vec<Vec<(usize, i64)>>,
    /// For each gene, (target, weight), without the gene itself.
    outputs: Vec<Vec<(usize, i64)>>,
    /// The fixed genes in order. The first `applied` of them have entered the bounds.
    trail: Vec<usize>,
    applied: usize,
    decisions: Vec<Decision>,
    bump: f32,
    steps: u64,
}

impl Solver {
    /// Calls `visit` on each state that every rule holds to within its error, while `visit`
    /// returns true. Tells whether all were visited.
    pub fn solve(
        &mut self,
        rules: &[Rule],
        scope: Scope,
        mut rng: Option<&mut Rng>,
        budget: &mut Budget,
        mut visit: impl FnMut(&State) -> bool,
    ) -> bool {
        self.load(rules, scope.mutant);
        for (gene, value) in scope.like.iter().flat_map(|like| like.values().enumerate()) {
            self.genes[gene].value = value;
            self.trail.extend(value.map(|_| gene));
        }
        let mut state = State::all_off(rules.len());
        if !(0..rules.len()).all(|gene| self.revise(gene)) {
            return true;
        }
        while budget.spend(std::mem::take(&mut self.steps)) {
            if self.propagate(&mut state) {
                if let Some(gene) = self.most_active_open_gene() {
                    let value = rng.as_mut().is_some_and(|rng| rng.random());
                    self.decide(gene, value, false);
                    continue;
                }
                if !visit(&state) {
                    return false;
                }
            }
            if !self.backtrack() {
                return true;
            }
        }
        false
    }

    fn load(&mut self, rules: &[Rule], mutant: Option<&Mutant>) {
        self.genes.clear();
        self.genes.resize(rules.len(), Bounds::default());
        for lists in [&mut self.inputs, &mut self.outputs] {
            lists.resize(rules.len(), Vec::new());
            lists.iter_mut().for_each(Vec::clear);
        }
        self.trail.clear();
        self.decisions.clear();
        (self.applied, self.bump) = (0, 0.1);
        for (target, rule) in rules.iter().enumerate() {
            let held = mutant.and_then(|mutant| mutant.value(Gene(target))).map(Rule::constant);
            let rule = held.as_ref().unwrap_or(rule);
            let (mut least, mut most, mut own) = (0, 0, 0);
            let total = rule.total_weight() as f32;
            for &(Gene(source), weight) in &rule.inputs {
                // A gene that holds its own value is never forced, so it is a good one to branch
                // on.
                let emphasis = if source == target { 4.0 } else { 1.0 };
                self.genes[source].activity += emphasis * weight.abs() as f32 / total;
                if source == target {
                    (own, self.genes[target].reads_itself) = (weight, true);
                    continue;
                }
                least += weight.min(0);
                most += weight.max(0);
                self.inputs[target].push((source, weight));
                self.outputs[source].push((target, weight));
            }
            self.inputs[target].sort_unstable_by_key(|&(source, weight)| (-weight.abs(), source));
            let gene = &mut self.genes[target];
            gene.spare_if_on = most + own - rule.threshold + rule.error;
            gene.spare_if_off = rule.threshold - 1 - least + rule.error;
            gene.largest_input = self.inputs[target].first().map_or(0, |input| input.1.abs());
            self.steps += 4 * (1 + rule.inputs.len() as u64);
        }
        self.put_off_downstream_genes();
    }

    /// A gene that feeds no feedback loop follows from the others, so a branch on it is wasted.
    fn put_off_downstream_genes(&mut self) {
        for (index, gene) in self.genes.iter_mut().enumerate() {
            gene.readers = self.outputs[index].len() + usize::from(gene.reads_itself);
            self.trail.extend((gene.readers == 0).then_some(index));
        }
        while let Some(unread) = self.trail.pop() {
            self.genes[unread].activity = -0.5;
            for &(source, _) in &self.inputs[unread] {
                self.genes[source].readers -= 1;
                self.trail.extend((self.genes[source].readers == 0).then_some(source));
            }
        }
    }

    fn most_active_open_gene(&mut self) -> Option<usize> {
        if self.trail.len() == self.genes.len() {
            return None;
        }
        self.steps += self.genes.len() as u64 / 4;
        let (mut best, mut highest) = (None, -1.0);
        for (index, gene) in self.genes.iter().enumerate() {
            if gene.value.is_none() && gene.activity > highest {
                (best, highest) = (Some(index), gene.activity);
            }
        }
        best
    }

    fn decide(&mut self, gene: usize, value: bool, is_second_try: bool) {
        self.decisions.push(Decision {
            trail_length: self.trail.len(),
            gene,
            value,
            is_second_try,
        });
        self.genes[gene].value = Some(value);
        self.trail.push(gene);
    }

    /// Moves to the next untried branch; false when there is none.
    fn backtrack(&mut self) -> bool {
        while let Some(decision) = self.decisions.pop() {
            if decision.is_second_try {
                continue;
            }
            for position in decision.trail_length..self.trail.len() {
                let gene = self.trail[position];
                if position < self.applied {
                    self.shift_bounds(gene, 1);
                }
                self.genes[gene].value = None;
            }
            self.trail.truncate(decision.trail_length);
            self.applied = decision.trail_length;
            self.decide(decision.gene, !decision.value, true);
            return true;
        }
        false
    }

    /// Takes from its targets' spare what the value of `source` costs them (`direction` -1), or
    /// gives it back (+1).
    #[inline]
    fn shift_bounds(&mut self, source: usize, direction: i64) {
        let toward_on = if self.genes[source].value == Some(true) { 1 } else { -1 };
        for &(target, weight) in &self.outputs[source] {
            let (gene, push) = (&mut self.genes[target], toward_on * weight);
            gene.spare_if_off += direction * push.max(0);
            gene.spare_if_on += direction * (-push).max(0);
        }
    }

    /// Draws the consequences of the newly fixed genes; false on a conflict.
    fn propagate(&mut self, state: &mut State) -> bool {
        while let Some(&source) = self.trail.get(self.applied) {
            self.applied += 1;
            self.steps += 2 + self.outputs[source].len() as u64;
            state.set(Gene(source), self.genes[source].value == Some(true));
            self.shift_bounds(source, -1);
            let mut targets = 0..self.outputs[source].len();
            if !self.revise(source) || !targets.all(|at| self.revise(self.outputs[source][at].0)) {
                return false;
            }
        }
        true
    }

    /// Fixes what the bounds of `target` force; false if they contradict its value.
    #[inline]
    fn revise(&mut self, target: usize) -> bool {
        let gene = &mut self.genes[target];
        let Some(on) = gene.value else {
            if gene.spare_if_on < 0 || gene.spare_if_off < 0 {
                gene.value = Some(gene.spare_if_on >= 0);
                self.trail.push(target);
            }
            return true;
        };
        let spare = if on { gene.spare_if_on } else { gene.spare_if_off };
        if spare >= gene.largest_input {
            return true;
        }
        if spare < 0 {
            self.blame(target);
            return false;
        }
        for &(source, weight) in self.inputs[target].iter().take_while(|i| i.1.abs() > spare) {
            self.steps += 1;
            if self.genes[source].value.is_none() {
                self.genes[source].value = Some(on == (weight > 0));
                self.trail.push(source);
            }
        }
        true
    }

    #[cold]
    fn blame(&mut self, target: usize) {
        let share = self.bump / self.genes[target].largest_input.max(1) as f32;
        self.genes[target].activity += self.bump;
        for &(source, weight) in &self.inputs[target] {
            self.genes[source].activity += share * weight.abs() as f32;
        }
        self.bump *= ACTIVITY_GROWTH;
        if self.bump > 1e15 {
            self.bump *= 1e-15;
            self.genes.iter_mut().for_each(|gene| gene.activity = gene.activity * 1e-15 + 1e-20);
        }
    }
}
