//! Which genes a fitted network has, and which of them a file's names stand for.

use std::collections::{BTreeSet, HashMap, HashSet};

use tbn_core::Gene;

use super::raw::RawLevels;
use crate::error::{Fault, Notes, Result, check_limit, examples, refuse};
use crate::genes::GeneIndex;
use crate::{GeneSet, NamedWiring, limits};

pub(crate) struct NetworkGenes {
    pub names: Vec<String>,
    /// The readouts that are kept, each with its position in the file.
    pub readouts: Vec<(usize, Gene)>,
    /// The gene of each treated name.
    pub treated: Vec<Gene>,
}

impl NetworkGenes {
    /// By default they are the genes of the `edges`, and the readouts. If the edges `are_imposed`,
    /// a readout outside them could have no regulator. Those in `order` come first.
    pub fn of(
        raw: &RawLevels,
        edges: Option<&NamedWiring>,
        (set, are_imposed): (Option<GeneSet>, bool),
        order: &[String],
        notes: &Notes,
    ) -> Result<Self> {
        let names = edges.map_or(Vec::new(), |edges| edges.distinct_genes(&raw.names()));
        let mut genes = Self { names, readouts: Vec::new(), treated: Vec::new() };
        genes.add_listed(raw, order);
        let is_open = edges.is_none() || set == Some(GeneSet::Table);
        let outside = genes.match_readouts(raw, notes)?;
        let remedy =
            "Correct the name, add its edges, or leave it out with the option `gene_set = wiring`";
        let advice =
            |at: usize| GeneIndex::new(&genes.names).unknown(&raw.readouts[at].name, remedy).remedy;
        let listed = examples(outside.iter().map(|&at| &raw.readouts[at].name));
        let path = edges.map(|edges| edges.name().to_string()).unwrap_or_default();
        let keeps_outside = is_open || set.is_none();
        match outside.first().filter(|_| !is_open) {
            Some(_) if genes.readouts.is_empty() => {
                let cause = format!(
                    "none of its readouts is a gene of {path}: it has {listed}, and the edges have {}",
                    examples(&genes.names)
                );
                return refuse(cause, "Use the same names in both");
            }
            Some(_) if !keeps_outside => notes.push(format!("left out the readouts that {path} lacks: {listed}")),
            Some(&first) if are_imposed => {
                let cause = format!("these readouts are no genes of {path}, so nothing may regulate them: {listed}");
                return Err(raw.readouts[first].blame(Fault::new(cause, advice(first))));
            }
            Some(&first) => notes.push(format!(
                "these readouts are no genes of {path}, so all their edges must be learned from the levels: {listed}. {}",
                advice(first)
            )),
            None => {}
        }
        for at in outside.into_iter().filter(|_| keeps_outside) {
            genes.readouts.push((at, Gene::new(genes.names.len())));
            genes.names.push(raw.readouts[at].name.clone());
        }
        genes.readouts.sort_unstable();
        genes.match_treated(raw, (!is_open).then_some(&path), notes)?;
        if matches!(set, Some(GeneSet::Table | GeneSet::Shared)) {
            genes.keep_named();
        }
        let remedy = "Use fewer edges, or keep the measured and treated genes with the option `gene_set = table`";
        limits::check_genes(genes.names.len(), remedy)?;
        genes.sort_by(order);
        Ok(genes)
    }

    /// Adds the file's names that are in `order`. A saved result lists there the genes that have
    /// no edge among its own.
    fn add_listed(&mut self, raw: &RawLevels, order: &[String]) {
        let (index, named) = (GeneIndex::new(&self.names), raw.names());
        let mut named: HashSet<&String> =
            named.iter().filter(|name| index.find(name).is_none()).collect();
        self.names.extend(order.iter().filter(|name| named.remove(name)).cloned());
    }

    /// Takes the readouts that are genes already, and returns the positions of the others.
    fn match_readouts(&mut self, raw: &RawLevels, notes: &Notes) -> Result<Vec<usize>> {
        let found =
            GeneIndex::new(&self.names).match_all(&raw.names()[..raw.readouts.len()], notes);
        let (mut outside, mut is_taken) = (Vec::new(), vec![false; self.names.len()]);
        for (at, position) in found.into_iter().enumerate() {
            match position {
                Some(position) if std::mem::replace(&mut is_taken[position], true) => {
                    let cause = format!("two readouts stand for `{}`", self.names[position]);
                    return Err(raw.readouts[at].blame(Fault::new(cause, "Rename or remove one")));
                }
                Some(position) => self.readouts.push((at, Gene::new(position))),
                None => outside.push(at),
            }
        }
        Ok(outside)
    }

    /// A treated name that is no gene yet becomes one, unless the genes are those of the file
    /// `closed_by`.
    fn match_treated(
        &mut self,
        raw: &RawLevels,
        closed_by: Option<&String>,
        notes: &Notes,
    ) -> Result<()> {
        let (known, mut new) = (self.names.clone(), Vec::<&str>::new());
        check_limit(raw.treated.len(), 2 * limits::GENES, "treated genes")?;
        let index = GeneIndex::new(&known);
        for treated in &raw.treated {
            let earlier = || new.iter().position(|name| name.eq_ignore_ascii_case(&treated.name));
            let position =
                index.position(&treated.name).ok().or_else(|| Some(known.len() + earlier()?));
            if let (None, Some(path)) = (position, closed_by) {
                let remedy = "Correct the name, or add the edges by which it acts. In MIDAS, `TR:xi` inhibits the gene x, unless it is tagged `:Stimuli`";
                let cause = format!("the treated gene `{}` is no gene of {path}", treated.name);
                return Err(treated.blame(Fault { cause, ..index.unknown(&treated.name, remedy) }));
            }
            self.treated.push(Gene::new(position.unwrap_or(known.len() + new.len())));
            new.extend(position.is_none().then_some(treated.name.as_str()));
        }
        notes.list("these are held but not measured, and each became a gene", &new);
        self.names.extend(new.into_iter().map(String::from));
        Ok(())
    }

    /// Drops the genes that are neither measured nor treated.
    fn keep_named(&mut self) {
        let named = self.readouts.iter().map(|readout| readout.1).chain(self.treated.clone());
        self.rearrange(&Vec::from_iter(named.collect::<BTreeSet<Gene>>()));
    }

    /// Puts those of the genes that are in `order` first, in that order.
    fn sort_by(&mut self, order: &[String]) {
        let ranks: HashMap<&String, usize> = order.iter().zip(0..).collect();
        let mut genes: Vec<Gene> = Gene::all(self.names.len()).collect();
        genes.sort_by_key(|&gene| ranks.get(&self.names[gene]).unwrap_or(&usize::MAX));
        self.rearrange(&genes);
    }

    /// Keeps only `genes`, in their order. They include the readouts and the treated ones.
    fn rearrange(&mut self, genes: &[Gene]) {
        let places: HashMap<Gene, Gene> =
            genes.iter().copied().zip(Gene::all(genes.len())).collect();
        self.names = genes.iter().map(|&gene| self.names[gene].clone()).collect();
        let named = self.readouts.iter_mut().map(|readout| &mut readout.1).chain(&mut self.treated);
        named.for_each(|gene| *gene = places[gene]);
    }
}
