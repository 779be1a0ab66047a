//! The rules as quorums: a gene takes a value when enough weight backs it.
//!
//! An activator that is on backs its target's being on, and one that is off backs its being off. An
//! inhibitor does the reverse. Every question about a set of states then comes down to one sum.

use std::ops::{Index, IndexMut, Not};

use crate::model::dynamics::Dynamics;
use crate::model::rule::Rule;
use crate::{Gene, Mutant, Pattern, State};

/// What the other value of a held gene needs. It is beyond any sum, and cannot overflow with one.
const OUT_OF_REACH: i64 = 1 << 62;

/// A gene with one of its two values.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Value(pub u32);

impl Value {
    pub fn new(gene: Gene, on: bool) -> Self {
        Self(2 * gene.0 as u32 + u32::from(on))
    }

    /// Both values of each of `genes` genes.
    pub fn all(genes: usize) -> impl Iterator<Item = Self> + Clone {
        (0..2 * genes as u32).map(Self)
    }

    /// Those that `pattern` knows.
    pub fn known_in(pattern: &Pattern) -> impl Iterator<Item = Self> + '_ {
        Gene::all(pattern.genes()).filter_map(|gene| Some(Self::new(gene, pattern.value(gene)?)))
    }

    /// Those that `goal` has and `start` has not.
    pub fn new_in<'a>(goal: &'a State, start: &'a State) -> impl Iterator<Item = Self> {
        goal.differences(start).map(|at| Self::new(Gene(at), goal.get(at)))
    }

    /// Those at which `mutant` holds its genes.
    pub fn held_by(mutant: &Mutant) -> impl Iterator<Item = Self> + Clone {
        mutant.held().iter().map(|&(gene, on)| Self::new(gene, on))
    }

    /// The cube of `genes` genes that fixes these `values`.
    pub fn cube(genes: usize, values: impl Iterator<Item = Self>) -> Pattern {
        let mut cube = Pattern::unknown_for(genes);
        values.for_each(|value| cube.set(value.gene(), Some(value.is_on())));
        cube
    }

    pub fn gene(self) -> Gene {
        Gene(self.0 as usize / 2)
    }

    pub fn is_on(self) -> bool {
        self.0 % 2 == 1
    }

    pub fn is_in(self, state: &State) -> bool {
        state.is_on(self.gene()) == self.is_on()
    }
}

impl Not for Value {
    type Output = Self;

    fn not(self) -> Self {
        Self(self.0 ^ 1)
    }
}

impl<T> Index<Value> for Vec<T> {
    type Output = T;

    #[inline]
    fn index(&self, value: Value) -> &T {
        &self[value.0 as usize]
    }
}

impl<T> IndexMut<Value> for Vec<T> {
    #[inline]
    fn index_mut(&mut self, value: Value) -> &mut T {
        &mut self[value.0 as usize]
    }
}

#[derive(Clone, Default)]
pub(crate) struct Quorum {
    /// The values that back this one, from the heaviest down.
    pub backers: Vec<(Value, i64)>,
    /// The values that this one backs.
    pub backed: Vec<(Value, i64)>,
    pub need: i64,
    /// A sum that is nearer than this to the need is settled in big integers.
    pub doubt: i64,
    /// The weight of all backers together.
    pub total: i64,
    /// The need while the gene is not held.
    usual_need: i64,
}

/// The quorum of every value.
pub(crate) struct Quorums<'a> {
    /// What settles a close call, unless no rule was rounded.
    dynamics: Option<&'a Dynamics>,
    quorums: Vec<Quorum>,
    /// The work of one pass over them.
    pub size: u64,
}

impl<'a> Quorums<'a> {
    /// The genes of `mutant` are constants here, which [`hold`](Self::hold) can override.
    pub fn new(dynamics: &'a Dynamics, mutant: &Mutant) -> Self {
        let mut this = Self { dynamics: Some(dynamics), ..Self::empty(dynamics.rules.len()) };
        for (gene, rule) in Gene::all(dynamics.rules.len()).zip(&dynamics.rules) {
            match mutant.value(gene) {
                Some(on) => this.set_rule(gene, &Rule::constant(on)),
                None => this.put(gene, dynamics.signed_inputs(gene), rule),
            }
        }
        this
    }

    /// Those of rules that were never rounded.
    pub fn of_rules(rules: &[Rule]) -> Self {
        let mut this = Self::empty(rules.len());
        Gene::all(rules.len()).zip(rules).for_each(|(gene, rule)| this.set_rule(gene, rule));
        this
    }

    fn empty(genes: usize) -> Self {
        Self { dynamics: None, quorums: vec![Quorum::default(); 2 * genes], size: 2 * genes as u64 }
    }

    /// Gives `gene` a `rule` that was never rounded.
    pub fn set_rule(&mut self, gene: Gene, rule: &Rule) {
        let on = Value::new(gene, true);
        for at in 0..self.quorums[on].backers.len() {
            let backer = self.quorums[on].backers[at].0;
            for value in [backer, !backer] {
                self.quorums[value].backed.retain(|backed| backed.0.gene() != gene);
            }
            self.size -= 2;
        }
        self.put(gene, rule.signed_inputs(), rule);
    }

    fn put(
        &mut self,
        gene: Gene,
        inputs: impl IntoIterator<Item = (Gene, bool, i64)>,
        rule: &Rule,
    ) {
        let on = Value::new(gene, true);
        let [mut backers, mut opposed] =
            [on, !on].map(|value| std::mem::take(&mut self.quorums[value].backers));
        backers.clear();
        backers.extend(
            inputs
                .into_iter()
                .map(|(source, activates, size)| (Value::new(source, activates), size)),
        );
        backers.sort_by_key(|backer| -backer.1);
        opposed.clear();
        opposed.extend(backers.iter().map(|&(backer, weight)| (!backer, weight)));
        self.size += 2 * backers.len() as u64;
        let (total, doubt) = (rule.total_weight(), if rule.error > 0 { rule.error + 2 } else { 0 });
        let need = rule.threshold - rule.inputs.iter().map(|input| input.1.min(0)).sum::<i64>();
        for (value, backers, need) in [(on, backers, need), (!on, opposed, total - need + 1)] {
            backers
                .iter()
                .for_each(|&(backer, weight)| self.quorums[backer].backed.push((value, weight)));
            let backed = std::mem::take(&mut self.quorums[value].backed);
            self.quorums[value] = Quorum { backers, backed, need, doubt, total, usual_need: need };
        }
    }

    /// The genes that read `gene`.
    pub fn readers(&self, gene: Gene) -> impl Iterator<Item = Gene> + '_ {
        self.quorums[Value::new(gene, true)].backed.iter().map(|backed| backed.0.gene())
    }

    pub fn genes(&self) -> usize {
        self.quorums.len() / 2
    }

    pub fn hold(&mut self, value: Value) {
        (self.quorums[value].need, self.quorums[!value].need) = (-OUT_OF_REACH, OUT_OF_REACH);
    }

    pub fn release(&mut self, value: Value) {
        for value in [value, !value] {
            self.quorums[value].need = self.quorums[value].usual_need;
        }
    }

    pub fn is_held(&self, value: Value) -> bool {
        self.quorums[value].need == -OUT_OF_REACH
    }

    /// Whether the backers that count, whose weights make `sum`, are enough for `value`.
    #[inline]
    pub fn suffice(&self, value: Value, sum: i64, counts: impl Fn(Value) -> bool) -> bool {
        let Quorum { need, doubt, .. } = self.quorums[value];
        if (sum - need).abs() < doubt { self.suffice_exactly(value, &counts) } else { sum >= need }
    }

    #[cold]
    fn suffice_exactly(&self, value: Value, counts: &dyn Fn(Value) -> bool) -> bool {
        let mut corner = State::all_off(self.genes());
        for &(backer, _) in &self.quorums[value].backers {
            corner.set(backer.gene(), backer.is_on() == counts(backer));
        }
        self.dynamics.is_some_and(|dynamics| dynamics.is_on(value.gene(), &corner) == value.is_on())
    }

    /// Whether the backers that count are enough for `value`.
    #[inline]
    pub fn is_backed(&self, value: Value, counts: impl Fn(Value) -> bool) -> bool {
        let backers = self.quorums[value].backers.iter();
        let sum = backers.map(|&(backer, weight)| weight * i64::from(counts(backer))).sum();
        self.suffice(value, sum, counts)
    }
}

impl Index<Value> for Quorums<'_> {
    type Output = Quorum;

    #[inline]
    fn index(&self, value: Value) -> &Quorum {
        &self.quorums[value]
    }
}
