//! Decomposes a wide table into a small core and feed-forward layers.
//!
//! The core tells the rows apart and holds all feedback, so it is a feedback vertex set. Every
//! other gene reads only genes before it, and adds no fixed point and no cycle. Genes with equal or
//! opposite columns copy the first.

use std::collections::{HashMap, HashSet, VecDeque};

use rand::seq::SliceRandom;

use crate::model::regulators::Regulators;
use crate::model::rule::Case;
use crate::problem::completion::Completion;
use crate::proof::separation::{Separation, search};
use crate::{
    Budget, Decimal, Evidence, Gene, Mutant, Network, Pattern, Problem, Rng, Row, Sign, Spurious,
    State, Tie, Wiring,
};

/// A table is wide from this many genes for each row on.
const GENES_PER_ROW: usize = 2;
/// The genes of one layer. Later layers read the core, the first layer and themselves.
const LAYER_GENES: usize = 96;
/// A core has a gene for each row, up to this many. Cores of 32 random columns took four times as
/// long, and their cycles could not be removed.
const ROOMY_CORE: usize = 20;

/// A smaller problem, over some of the genes.
pub struct Part {
    /// The problem.
    pub problem: Problem,
    /// Each of its genes' positions in the whole. The rules of the first `given` are not used.
    genes: Vec<Gene>,
    given: usize,
}

/// The parts of a wide problem.
pub struct Layers<'a> {
    whole: &'a Problem,
    /// The core, then each layer.
    pub parts: Vec<Part>,
    /// Each gene that copies another, or else a constant, and whether it is the opposite.
    copies: Vec<(Gene, Option<Gene>, bool)>,
}

impl<'a> Layers<'a> {
    /// Splits `whole` if it is wide and its edges are free. Each `growth` makes the core larger.
    pub fn of(
        whole: &'a Problem,
        completion: &Completion,
        growth: usize,
        rng: &mut Rng,
        budget: &mut Budget,
    ) -> Option<Self> {
        let (evidence, genes) = (whole.evidence(), whole.genes().len());
        let states: Vec<&State> = completion.rows.iter().flatten().collect();
        let is_timeless = evidence.series().is_empty()
            && evidence.paths().is_empty()
            && evidence.rows().iter().all(|row| !row.is_transient);
        let is_free = whole.wiring().is_none() && whole.prior().is_none() && is_timeless;
        if !is_free || states.is_empty() || genes < GENES_PER_ROW * states.len() {
            return None;
        }
        // Mutants and absent rows are the core's business, so it has every gene that they name.
        let is_named = |gene: &Gene| {
            let names = |row: &Row| {
                row.mutant.value(*gene).is_some()
                    || row.is_absent && row.pattern.value(*gene).is_some()
            };
            evidence.rows().iter().any(names)
        };
        let (mut core, mut others): (Vec<Gene>, Vec<Gene>) = Gene::all(genes).partition(is_named);
        others.shuffle(rng);
        let column = |gene: Gene| {
            State::from_fn(states.len(), |row| states[row].is_on(gene) != states[0].is_on(gene))
        };
        let mut originals: HashMap<State, Option<Gene>> =
            core.iter().map(|&gene| (column(gene), Some(gene))).collect();
        originals.insert(State::all_off(states.len()), None);
        let mut copies = Vec::new();
        others.retain(|&gene| {
            let original = *originals.entry(column(gene)).or_insert(Some(gene));
            let is_opposite =
                states[0].is_on(gene) != original.is_some_and(|other| states[0].is_on(other));
            copies.extend((original != Some(gene)).then_some((gene, original, is_opposite)));
            original == Some(gene)
        });

        let least = states.len().min(ROOMY_CORE) + 4 * growth;
        grow_core(whole, completion, (&mut core, &mut others), least, budget)?;
        if core.is_empty() {
            core.push(copies.pop()?.0);
        }
        let order = separable_order(&states, &mut core, others, budget)?;
        let mut parts = vec![core_part(whole, completion, core.clone())?];
        for (number, layer) in order.chunks(LAYER_GENES).enumerate() {
            let given = [&core, &order[..LAYER_GENES * number.min(1)]].concat();
            parts.push(layer_part(whole, &states, given, layer)?);
        }
        (2 * core.len() <= genes).then_some(Self { whole, parts, copies })
    }

    /// The whole network, from those of the parts. A part without one has its genes off.
    pub fn assemble(&self, networks: &[Network]) -> Network {
        let (mut edges, mut thresholds) =
            (Vec::new(), vec![Decimal::from(1); self.whole.genes().len()]);
        for (Part { genes, given, .. }, network) in self.parts.iter().zip(networks) {
            for own in Gene::all(genes.len()).skip(*given) {
                thresholds[genes[own]] = network.thresholds()[own].clone();
                edges.extend(
                    network
                        .edges_into(own)
                        .map(|edge| (genes[edge.source].0, genes[own].0, edge.weight.clone())),
                );
            }
        }
        for &(gene, original, is_opposite) in &self.copies {
            thresholds[gene] = i64::from(!is_opposite).into();
            edges.extend(
                original.map(|source| (source.0, gene.0, if is_opposite { -1 } else { 1 }.into())),
            );
        }
        Network::from_edges(self.whole.genes().to_vec(), edges, thresholds, Tie::On)
            .expect("each gene is in one part")
    }
}

/// Moves the genes that split the rows most evenly into the core, until it tells apart the rows
/// of each condition and has `least` genes.
fn grow_core(
    whole: &Problem,
    completion: &Completion,
    (core, others): (&mut Vec<Gene>, &mut Vec<Gene>),
    least: usize,
    budget: &mut Budget,
) -> Option<()> {
    let mut groups: Vec<Vec<&State>> =
        whole.conditions.iter().map(|c| completion.states(c).collect()).collect();
    for next in 0.. {
        // Each gene doubles the groups, so those with nothing left to tell apart must go.
        groups.retain(|group| group.len() > 1);
        if next == core.len() {
            if others.is_empty() || groups.is_empty() && core.len() >= least {
                break;
            }
            let parted_pairs = |&at: &usize| -> usize {
                let on = |group: &Vec<&State>| {
                    group.iter().filter(|state| state.is_on(others[at])).count()
                };
                groups.iter().map(|group| on(group) * (group.len() - on(group))).sum()
            };
            core.push(others.remove((0..others.len()).max_by_key(parted_pairs)?));
            budget.spend((others.len() * completion.rows.len()) as u64).then_some(())?;
        }
        let halves = |group: Vec<_>| {
            <[Vec<&State>; 2]>::from(group.into_iter().partition(|s: &&State| s.is_on(core[next])))
        };
        groups = groups.into_iter().flat_map(halves).collect();
    }
    Some(())
}

/// Orders `others` so that each is a threshold function of genes that it may read. Those that
/// never become one join the core.
fn separable_order(
    states: &[&State],
    core: &mut Vec<Gene>,
    others: Vec<Gene>,
    budget: &mut Budget,
) -> Option<Vec<Gene>> {
    let (mut waiting, mut order, mut refusals) = (VecDeque::from(others), Vec::new(), 0);
    while let Some(gene) = waiting.pop_front() {
        let mut sources = [core, &order[..order.len().min(LAYER_GENES)]].concat();
        sources.sort_unstable();
        let regulators = Regulators::new(
            sources.into_iter().map(|j| (j, Sign::Either)).collect(),
            states[0].genes(),
        );
        let cases: Vec<Case> = states.iter().map(|&state| (state, state.is_on(gene))).collect();
        if matches!(search(&regulators, &cases, |_, _| 1, budget), Separation::Rule(_)) {
            order.push(gene);
            refusals = 0;
        } else if refusals >= waiting.len().min(ROOMY_CORE) {
            core.push(gene);
            refusals = 0;
        } else {
            waiting.push_back(gene);
            refusals += 1;
        }
        budget.spend(0).then_some(())?;
    }
    Some(order)
}

fn names(whole: &Problem, genes: &[Gene]) -> Vec<String> {
    genes.iter().map(|&gene| whole.genes()[gene].clone()).collect()
}

fn core_part(whole: &Problem, completion: &Completion, genes: Vec<Gene>) -> Option<Part> {
    let row = |(row, state): (&Row, &Option<State>)| {
        let value = |&gene: &Gene| {
            state.as_ref().map_or(row.pattern.value(gene), |state| Some(state.is_on(gene)))
        };
        let held = genes
            .iter()
            .enumerate()
            .filter_map(|(at, &gene)| Some((Gene(at), row.mutant.value(gene)?)));
        let mutant = held.fold(Mutant::default(), |mutant, (gene, on)| mutant.with(gene, on));
        Row { mutant, pattern: genes.iter().map(value).collect(), ..row.clone() }
    };
    let rows = whole.evidence().rows().iter().zip(&completion.rows).map(row).collect();
    let problem = whole.with_evidence(Evidence::new(names(whole, &genes), rows).ok()?).ok()?;
    Some(Part { problem, genes, given: 0 })
}

fn layer_part(
    whole: &Problem,
    states: &[&State],
    given: Vec<Gene>,
    layer: &[Gene],
) -> Option<Part> {
    let (genes, given) = ([&given, layer].concat(), given.len());
    let (mut wiring, mut seen) = (Wiring::default(), HashSet::new());
    Gene::all(given).for_each(|gene| wiring.add(gene, gene, Sign::Activates));
    for target in Gene::all(genes.len()).skip(given) {
        Gene::all(target.0).for_each(|source| wiring.add(source, target, Sign::Either));
    }
    let patterns = states
        .iter()
        .map(|state| genes.iter().map(|&gene| Some(state.is_on(gene))).collect::<Pattern>());
    let rows = patterns
        .filter(|pattern| seen.insert(pattern.clone()))
        .map(|pattern| Row::new("", pattern));
    let problem = Problem::new(Evidence::new(names(whole, &genes), rows.collect()).ok()?);
    Some(Part {
        problem: problem.with_spurious(Spurious::Allow).with_wiring(Some(wiring)).ok()?,
        genes,
        given,
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::optimize::guess::guess;
    use crate::seeded;

    #[test]
    fn a_wide_table_with_many_knock_outs_has_them_all_in_its_core() {
        let (genes, knock_outs, mut rng) = (400, 64, seeded(0));
        let mut state = State::random(genes, &mut rng);
        Gene::all(knock_outs).for_each(|gene| state.set(gene, false));
        let row = |gene: Gene| Row {
            mutant: Mutant::default().with(gene, false),
            ..Row::new("", Pattern::from(state.clone()))
        };
        let names = (0..genes).map(|gene| format!("g{gene}")).collect();
        let problem =
            Problem::new(Evidence::new(names, Gene::all(knock_outs).map(row).collect()).unwrap());
        let completion = guess(&problem, &mut rng);
        let layers = Layers::of(&problem, &completion, 0, &mut rng, &mut Budget::unlimited());
        assert_eq!(layers.unwrap().parts[0].genes, Vec::from_iter(Gene::all(knock_outs)));
    }
}
