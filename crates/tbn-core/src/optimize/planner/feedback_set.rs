//! A feedback vertex set: genes whose removal leaves the graph acyclic.
//!
//! Their values determine a fixed point, since every other gene follows from its regulators. The
//! set is found greedily, by in-degree times out-degree, and need not be the smallest.

use crate::Gene;
use crate::model::regulators::Graph;

pub(super) struct FeedbackVertexSet {
    pub genes: Vec<Gene>,
    /// The other genes, each after its regulators.
    pub rest: Vec<Gene>,
}

impl FeedbackVertexSet {
    pub fn everything(genes: usize) -> Self {
        Self { genes: Gene::all(genes).collect(), rest: Vec::new() }
    }

    pub fn of(graph: &Graph) -> Self {
        let mut is_member: Vec<bool> =
            Gene::all(graph.len()).map(|gene| graph[gene].all.is_on(gene)).collect();
        let mut readers = vec![Vec::new(); graph.len()];
        for target in Gene::all(graph.len()).filter(|&gene| !is_member[gene]) {
            graph[target].list.iter().for_each(|input| readers[input.0].push(target));
        }
        let mut is_open: Vec<bool> = is_member.iter().map(|is_member| !is_member).collect();
        let count =
            |genes: &mut dyn Iterator<Item = Gene>| genes.filter(|&gene| is_open[gene]).count();
        let degrees = |gene: Gene| {
            [
                count(&mut graph[gene].list.iter().map(|i| i.0)),
                count(&mut readers[gene].iter().copied()),
            ]
        };
        let mut degrees: Vec<[usize; 2]> = Gene::all(graph.len()).map(degrees).collect();
        let (mut rest, mut last) = (Vec::new(), Vec::new());
        // A gene that reads no open gene can come first, and one that none reads can come last.
        let urgency = |[inputs, outputs]: [usize; 2]| (inputs * outputs).wrapping_sub(1);
        while let Some(gene) =
            Gene::all(graph.len()).filter(|&g| is_open[g]).max_by_key(|&g| urgency(degrees[g]))
        {
            is_open[gene] = false;
            match degrees[gene] {
                [0, _] => rest.push(gene),
                [_, 0] => last.push(gene),
                _ => is_member[gene] = true,
            }
            readers[gene].iter().for_each(|&reader| degrees[reader][0] -= 1);
            graph[gene].list.iter().for_each(|input| degrees[input.0][1] -= 1);
        }
        rest.extend(last.into_iter().rev());
        Self { genes: Gene::all(graph.len()).filter(|&gene| is_member[gene]).collect(), rest }
    }
}
