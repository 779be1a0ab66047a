//! A table over other genes than its file has.

use tbn_core::{Gene, Mutant};

use super::Table;
use crate::error::{Fault, excerpt};
use crate::genes::GeneIndex;

impl Table {
    /// The table over `genes`, each of which has the values of the gene at its source, if any.
    pub fn select(
        self,
        genes: Vec<String>,
        sources: &[Option<usize>],
        notes: &mut Vec<String>,
    ) -> Result<Self, Fault> {
        let mut places = vec![None; self.genes.len()];
        (0..).zip(sources).for_each(|(place, source)| {
            source.iter().for_each(|&at| places[at] = Some(Gene::new(place)))
        });
        let (mut rows, mut origins) = (Vec::new(), Vec::new());
        for (mut row, origin) in self.rows.into_iter().zip(self.sources) {
            let mut mutant = Mutant::default();
            for &(gene, on) in row.mutant.held() {
                mutant = mutant.with(
                    places[gene.index()].ok_or_else(|| {
                        let cause = format!(
                            "the mutant holds `{}`, which the gene set leaves out",
                            excerpt(&self.genes[gene.index()])
                        );
                        Fault {
                            line: origin.line,
                            ..Fault::new(cause, "Remove the row, or change the option `gene_set`")
                        }
                    })?,
                    on,
                );
            }
            // Without one of its known genes, an absent row would rule out more than it says.
            if row.is_absent
                && row
                    .pattern
                    .values()
                    .zip(&places)
                    .any(|(value, place)| value.is_some() && place.is_none())
            {
                notes.push(format!("the absent row `{}` rests on a gene that the gene set leaves out, and was dropped", excerpt(&row.name)));
                continue;
            }
            row.pattern = sources.iter().map(|source| row.pattern.get((*source)?)).collect();
            rows.push(row.under(mutant));
            origins.push(origin);
        }
        Ok(Self::new(genes, rows, origins))
    }

    /// The table with its genes in the order of a network's `genes`, which must be the same ones.
    pub fn reorder(self, genes: &[String], notes: &mut Vec<String>) -> Result<Self, Fault> {
        let (index, mut sources) = (GeneIndex::new(genes), vec![None; genes.len()]);
        for (source, (name, position)) in
            self.genes.iter().zip(index.match_all(&self.genes, notes)).enumerate()
        {
            if sources[position.map_or_else(|| index.position(name), Ok)?].replace(source).is_some()
            {
                return Err(Fault::new(
                    format!("`{}` stands for a gene that is already there", excerpt(name)),
                    "Remove it",
                ));
            }
        }
        if let Some(lacking) = sources.iter().position(Option::is_none) {
            let cause = format!(
                "the network's gene `{}` is not among the targets' genes",
                excerpt(&genes[lacking])
            );
            return Err(Fault::new(
                cause,
                "Give its value in every state, or ? where it is unknown",
            ));
        }
        self.select(genes.to_vec(), &sources, notes)
    }
}
