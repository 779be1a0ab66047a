//! A table over other genes than its file has.

use tbn_core::{Gene, Mutant};

use super::Table;
use crate::NamedWiring;
use crate::error::{Notes, Result, count, examples, refuse, refuse_at};
use crate::genes::GeneIndex;

impl Table {
    /// The table over `genes`, each of which has the values of the gene at its source, if any.
    fn select(self, genes: Vec<String>, sources: &[Option<usize>], notes: &Notes) -> Result<Self> {
        let mut places = vec![None; self.genes.len()];
        for (place, source) in sources.iter().enumerate() {
            source.inspect(|&at| places[at] = Some(Gene::new(place)));
        }
        let (mut rows, mut origins) = (Vec::new(), Vec::new());
        for (mut row, origin) in self.rows.into_iter().zip(self.sources) {
            let mut mutant = Mutant::default();
            for &(gene, on) in row.mutant.held() {
                let Some(place) = places[gene.index()] else {
                    let gene = &self.genes[gene];
                    let cause = format!("the mutant holds `{gene}`, which the gene set leaves out");
                    let remedy = "Remove the row, or change the option `gene_set`";
                    return refuse_at(origin.line, cause, remedy);
                };
                mutant = mutant.with(place, on);
            }
            // Without one of its known genes, an absent row would rule out more than it says.
            let is_lost =
                |(value, place): (Option<_>, &Option<_>)| value.is_some() && place.is_none();
            if row.is_absent && row.pattern.values().zip(&places).any(is_lost) {
                notes.push(format!("the absent row `{}` rests on a gene that the gene set leaves out, and was dropped", row.name));
                continue;
            }
            row.pattern = sources.iter().map(|source| row.pattern.get((*source)?)).collect();
            rows.push(row.under(mutant));
            origins.push(origin);
        }
        Ok(Self::new(genes, rows, origins))
    }

    /// The table over those of its genes that the `edges` have, and the others.
    pub fn among(self, edges: &NamedWiring, notes: &Notes) -> Result<(Self, Vec<String>)> {
        let is_kept = edges.has_genes(&self.genes);
        let those = |kept| (0..is_kept.len()).filter(|&at| is_kept[at] == kept).collect::<Vec<_>>();
        let names = |kept| Vec::from_iter(those(kept).iter().map(|&at| self.genes[at].clone()));
        let (genes, dropped, file) = (names(true), names(false), edges.name());
        if genes.is_empty() {
            let [own, theirs] = [&dropped, edges.genes()].map(examples);
            let cause = format!(
                "none of its genes, such as {own}, is among those of {file}, such as {theirs}"
            );
            return refuse(cause, "Use the same kind of name, of the same species, in both");
        }
        notes.list(
            &format!("left out {} that {file} lacks", count(dropped.len(), "gene")),
            &dropped,
        );
        let sources = Vec::from_iter(those(true).into_iter().map(Some));
        Ok((self.select(genes, &sources, notes)?, dropped))
    }

    /// The table with its genes in the order of a network's `genes`, which must be the same ones.
    pub fn reorder(self, genes: &[String], notes: &Notes) -> Result<Self> {
        let (index, mut sources) = (GeneIndex::new(genes), vec![None; genes.len()]);
        for (source, position) in index.match_all(&self.genes, notes).into_iter().enumerate() {
            let name = &self.genes[source];
            if sources[position.map_or_else(|| index.position(name), Ok)?].replace(source).is_some()
            {
                return refuse(
                    format!("`{name}` stands for a gene that is there already"),
                    "Remove it",
                );
            }
        }
        if let Some(gene) = sources.iter().position(Option::is_none).map(|at| &genes[at]) {
            let cause = format!("the network's gene `{gene}` is not among the targets' genes");
            return refuse(cause, "Give its value in every state, or ? where it is unknown");
        }
        self.select(genes.to_vec(), &sources, notes)
    }
}
