//! Matching the names in one file with the genes of another.

use std::collections::{HashMap, HashSet};

use tbn_core::Doses;
use tbn_core::internal::DoseScale;
use tbn_core::{Gene, Mutant};

use crate::error::{Fault, excerpt};
use crate::export::identifiers;
use crate::mutant::{bad_mutant, held_amounts, held_names};
use crate::sheet::{clean, keyword};

/// Finds a gene by its name, by the identifier that an export gives it, or in another letter case.
pub(crate) struct GeneIndex<'a> {
    genes: &'a [String],
    positions: HashMap<String, usize>,
    /// By name in lower case; none where several genes share that.
    folded: HashMap<String, Option<usize>>,
}

impl<'a> GeneIndex<'a> {
    pub fn new(genes: &'a [String]) -> Self {
        // Later spellings replace earlier ones, so a gene's own name always wins.
        let spellings =
            [identifiers(genes), genes.iter().map(|gene| clean(gene)).collect(), genes.to_vec()];
        let positions =
            spellings.into_iter().flat_map(|names| names.into_iter().zip(0..)).collect();
        let mut folded = HashMap::new();
        for (position, gene) in genes.iter().enumerate() {
            folded
                .entry(gene.to_lowercase())
                .and_modify(|known| *known = None)
                .or_insert(Some(position));
        }
        Self { genes, positions, folded }
    }

    pub fn find(&self, name: &str) -> Option<usize> {
        self.positions.get(name).copied().or_else(|| *self.folded.get(&name.to_lowercase())?)
    }

    pub fn position(&self, name: &str) -> Result<usize, Fault> {
        self.find(name).ok_or_else(|| self.unknown(name, "Correct the name, or remove it"))
    }

    /// The gene of each of a file's distinct `names`. Letter case counts wherever the file itself
    /// tells two names apart by it.
    pub fn match_all(&self, names: &[String], notes: &mut Vec<String>) -> Vec<Option<usize>> {
        let mut spellings: HashMap<String, usize> = HashMap::new();
        names.iter().for_each(|name| *spellings.entry(name.to_lowercase()).or_default() += 1);
        self.match_folding(names, |folded| spellings[folded] == 1, notes)
    }

    /// The gene of each of `names`, also in another letter case if the name in lower case
    /// `may_fold`.
    pub fn match_folding(
        &self,
        names: &[String],
        may_fold: impl Fn(&str) -> bool,
        notes: &mut Vec<String>,
    ) -> Vec<Option<usize>> {
        let mut recased = Vec::new();
        let position = |name: &String| {
            self.positions.get(name).copied().or_else(|| {
                let position = self.find(name).filter(|_| may_fold(&name.to_lowercase()))?;
                recased.push(format!(
                    "`{}` as `{}`",
                    excerpt(name),
                    excerpt(&self.genes[position])
                ));
                Some(position)
            })
        };
        let positions = names.iter().map(position).collect();
        if let Some(first) = recased.first() {
            notes.push(format!(
                "{} names were matched regardless of letter case, such as {first}",
                recased.len()
            ));
        }
        positions
    }

    /// A note on those of `others` that differ from a gene only in case, width or punctuation.
    pub fn look_alikes<'n>(&self, others: impl Iterator<Item = &'n String>) -> Option<String> {
        let genes: HashMap<_, _> = self.genes.iter().map(|gene| (keyword(gene), gene)).collect();
        let pairs: Vec<_> =
            others.filter_map(|name| Some((name, *genes.get(&keyword(name))?))).collect();
        let (name, gene) = pairs.first()?;
        Some(format!(
            "{} of the names left out look like the table's, such as `{}` like `{}`; spell them alike to use their edges",
            pairs.len(),
            excerpt(name),
            excerpt(gene)
        ))
    }

    /// The fault of a name that is no gene's, with the nearest gene if it is near.
    pub fn unknown(&self, name: &str, remedy: &str) -> Fault {
        let remedy = match nearest(name, self.genes) {
            Some(gene) => format!("Did you mean `{}`? {remedy}", excerpt(gene)),
            None => remedy.into(),
        };
        Fault::new(format!("`{}` is not one of the genes", excerpt(name)), remedy)
    }

    /// The gene that the mutant `text` calls `name`.
    fn held_gene(&self, name: &str, text: &str) -> Result<Gene, Fault> {
        self.find(name).map(Gene::new).ok_or_else(|| {
            let fault = self.unknown(name, "Correct the name, or give the gene a column");
            Fault { cause: format!("in the mutant `{}`, {}", excerpt(text), fault.cause), ..fault }
        })
    }

    /// The mutant that is written as in `AG=0 AP3=1`.
    pub fn mutant(&self, text: &str) -> Result<Mutant, Fault> {
        self.add_to(Mutant::default(), text)
    }

    /// `mutant` with the genes that `text` holds.
    pub fn add_to(&self, mut mutant: Mutant, text: &str) -> Result<Mutant, Fault> {
        for (name, on) in held_names(text)? {
            let gene = self.held_gene(name, text)?;
            if mutant.value(gene) == Some(!on) {
                return Err(bad_mutant(text, "holds one gene at both values"));
            }
            mutant = mutant.with(gene, on);
        }
        Ok(mutant)
    }

    /// The doses that are written as in `egf=10 mek=0`, in the units of `scales`. Where a gene
    /// had only one dose, 1 means that too.
    pub fn doses(&self, text: &str, scales: &[DoseScale]) -> Result<Doses, Fault> {
        let mut doses = Doses::default();
        for (name, amount) in held_amounts(text)? {
            let gene = self.held_gene(name, text)?;
            let only_dose = DoseScale::of(gene, scales).filter(|it| it.least == it.greatest);
            let amount = only_dose.filter(|_| amount == 1.0).map_or(amount, |it| it.greatest);
            if doses.held().iter().any(|dose| dose.gene == gene && dose.amount != amount) {
                return Err(bad_mutant(text, "holds one gene at both values"));
            }
            if amount > 1.0 && DoseScale::of(gene, scales).is_none() {
                let cause =
                    format!("`{}` is {amount}, but the fit had it only from 0 to 1", excerpt(name));
                return Err(Fault::new(
                    cause,
                    "Give a level from 0 to 1, where 1 is its full dose",
                ));
            }
            doses = doses.with(gene, amount);
        }
        Ok(doses.on_scales(scales))
    }
}

/// The one of `others` that is spelled most like `name`, if it is near.
pub(crate) fn nearest<'a>(
    name: &str,
    others: impl IntoIterator<Item = &'a String>,
) -> Option<&'a String> {
    let plain = |name: &str| keyword(&excerpt(name)).replace(' ', "");
    let wanted = plain(name);
    let distances = others
        .into_iter()
        .map(|other| (strsim::damerau_levenshtein(&wanted, &plain(other)), other));
    let (distance, other) = distances.min_by_key(|nearest| nearest.0)?;
    (3 * distance <= wanted.chars().count()).then_some(other)
}

/// `name` as it is among `names`: itself, or else the only one that differs just in letter case.
pub fn as_spelled<'a>(name: &'a str, names: impl Iterator<Item = &'a str>) -> &'a str {
    let folded = name.to_lowercase();
    let alike: HashSet<&str> = names.filter(|other| other.to_lowercase() == folded).collect();
    if alike.len() == 1 { alike.into_iter().next().unwrap_or(name) } else { name }
}
