//! The hard update of a network, in exact arithmetic.

use num_bigint::BigInt;
use num_traits::{Signed, ToPrimitive};

use crate::model::decimal::without_gaps;
use crate::model::rule::Rule;
use crate::{Decimal, Gene, Mutant, State, Tie};

/// A rule's numbers fit in this many bits, which leaves room for sums and bounds in an `i64`.
const RULE_BITS: u64 = 60;

/// Every gene's rule in machine integers, backed by big ones where those do not suffice.
#[derive(Debug, Clone, Default)]
pub(crate) struct Dynamics {
    pub rules: Vec<Rule>,
    /// For each rule that had to be rounded, the numbers that settle a close call.
    unrounded: Vec<Option<BigRule>>,
}

#[derive(Debug, Clone)]
pub(crate) struct BigRule {
    pub inputs: Vec<(Gene, BigInt)>,
    pub threshold: BigInt,
}

impl BigRule {
    /// Scales the decimals to integers and folds the tie rule into them, so that a tie means on.
    /// Where they span too many powers of ten for a machine's integers, gaps are closed.
    pub fn new(gene: Gene, inputs: &[(usize, Decimal)], threshold: &Decimal, tie: Tie) -> Self {
        let exponents = inputs.iter().map(|input| input.1.exponent());
        let unit = exponents.fold(threshold.exponent(), i32::min);
        let numbers: Vec<&Decimal> =
            inputs.iter().map(|input| &input.1).chain([threshold]).collect();
        let mut integers: Vec<BigInt> = numbers.iter().map(|it| it.in_units(unit)).collect();
        if integers.iter().map(BigInt::abs).sum::<BigInt>().bits() >= RULE_BITS {
            integers = without_gaps(&numbers);
        }
        let threshold = integers.pop().unwrap_or_default() + i32::from(tie != Tie::On);
        let mut inputs: Vec<_> = inputs.iter().map(|input| Gene(input.0)).zip(integers).collect();
        if tie == Tie::Keep {
            match inputs.iter_mut().find(|input| input.0 == gene) {
                Some(own) => own.1 += 1,
                None => inputs.push((gene, 1.into())),
            }
        }
        Self { inputs, threshold }
    }

    fn to_machine_integers(&self) -> Rule {
        let weights: BigInt = self.inputs.iter().map(|input| input.1.abs()).sum();
        let shift = (weights + self.threshold.abs()).bits().saturating_sub(RULE_BITS);
        let small = |number: &BigInt| (number >> shift).to_i64().expect("shifted to fit");
        let inputs = self.inputs.iter().map(|(source, weight)| (*source, small(weight)));
        let error = if shift == 0 { 0 } else { self.inputs.len() as i64 + 1 };
        Rule { error, ..Rule::new(inputs, small(&self.threshold)) }
    }

    fn is_on(&self, state: &State) -> bool {
        let on = self.inputs.iter().filter(|input| state.is_on(input.0));
        on.map(|input| &input.1).sum::<BigInt>() >= self.threshold
    }
}

impl Dynamics {
    pub fn new(inputs: &[Vec<(usize, Decimal)>], thresholds: &[Decimal], tie: Tie) -> Self {
        let mut dynamics = Self::default();
        for (gene, (inputs, threshold)) in inputs.iter().zip(thresholds).enumerate() {
            let big = BigRule::new(Gene(gene), inputs, threshold, tie);
            let rule = big.to_machine_integers();
            dynamics.unrounded.push((rule.error > 0).then_some(big));
            dynamics.rules.push(rule);
        }
        dynamics
    }

    /// The dynamics of rules that were never rounded.
    pub fn from_rules(rules: Vec<Rule>) -> Self {
        Self { unrounded: vec![None; rules.len()], rules }
    }

    pub fn is_rounded(&self) -> bool {
        self.unrounded.iter().any(Option::is_some)
    }

    /// Each regulator of `gene`, whether it activates, and the size of its weight in the machine's
    /// rule. That is 0 where rounding lost it.
    pub fn signed_inputs(&self, gene: Gene) -> Vec<(Gene, bool, i64)> {
        let rule = &self.rules[gene];
        let Some(big) = &self.unrounded[gene] else {
            return rule.signed_inputs().collect();
        };
        let mut kept = rule.inputs.iter().peekable();
        let input = |(source, weight): &(Gene, BigInt)| {
            let size = kept.next_if(|kept| kept.0 == *source).map_or(0, |kept| kept.1.abs());
            (*source, weight.is_positive(), size)
        };
        big.inputs.iter().map(input).collect()
    }

    #[inline]
    pub fn is_on(&self, gene: Gene, state: &State) -> bool {
        let rule = &self.rules[gene];
        let excess = rule.excess(state);
        match &self.unrounded[gene] {
            Some(big) if excess.abs() <= rule.error => big.is_on(state),
            _ => excess >= 0,
        }
    }

    pub fn step(&self, state: &State) -> State {
        State::by_gene(self.rules.len(), |gene| self.is_on(gene, state))
    }

    /// Whether every gene that `mutant` does not hold keeps its value.
    pub fn is_fixed(&self, state: &State, mutant: &Mutant) -> bool {
        let next = |gene| mutant.value(gene).unwrap_or_else(|| self.is_on(gene, state));
        Gene::all(self.rules.len()).all(|gene| next(gene) == state.is_on(gene))
    }

    /// The rules of `steps` copies of the genes, each of which follows the copy before it. The
    /// first copy keeps any value, so the fixed points are the trajectories.
    pub fn unrolled(&self, steps: usize) -> Vec<Rule> {
        let genes = self.rules.len();
        let rule = |at: usize| match at.checked_sub(genes) {
            None => Rule::new([(Gene(at), 1)], 1),
            Some(before) => {
                let (rule, offset) = (&self.rules[at % genes], before - at % genes);
                Rule {
                    inputs: rule.inputs.iter().map(|&(j, w)| (Gene(offset + j.0), w)).collect(),
                    ..*rule
                }
            }
        };
        (0..steps * genes).map(rule).collect()
    }

    /// The work of one step.
    pub fn size(&self) -> u64 {
        self.rules.iter().map(|rule| rule.inputs.len() as u64 + 1).sum()
    }
}
