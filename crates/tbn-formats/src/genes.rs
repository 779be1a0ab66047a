//! Matching the names in one file with the genes of another.

use std::collections::{HashMap, HashSet};

use tbn_core::{DoseScale, Doses, Gene, Mutant};

use crate::Error;

use crate::error::{Fault, Notes, Result, excerpt, refuse};
use crate::export::identifiers;
use crate::mutant::{bad_mutant, held_amounts, held_names, is_separator};
use crate::sheet::{clean, dotted, keyword, syntactic};

/// Finds a gene by its name, by the identifier that an export gives it, in another letter case, or
/// in R's dotted spelling.
pub(crate) struct GeneIndex<'a> {
    genes: &'a [String],
    positions: HashMap<String, usize>,
    /// By name in lower case, and by that as R spells it; none where several genes share it.
    folded: HashMap<String, Option<usize>>,
    dotted: HashMap<String, Option<usize>>,
}

impl<'a> GeneIndex<'a> {
    pub fn new(genes: &'a [String]) -> Self {
        // Later spellings replace earlier ones, so a gene's own name always wins.
        let spellings =
            [identifiers(genes), genes.iter().map(|gene| clean(gene)).collect(), genes.to_vec()];
        let positions =
            spellings.into_iter().flat_map(|names| names.into_iter().zip(0..)).collect();
        let by = |key: fn(&str) -> String| {
            let mut found = HashMap::new();
            for (at, gene) in genes.iter().enumerate() {
                found.entry(key(gene)).and_modify(|known| *known = None).or_insert(Some(at));
            }
            found
        };
        Self { genes, positions, folded: by(str::to_lowercase), dotted: by(dotted) }
    }

    pub fn find(&self, name: &str) -> Option<usize> {
        let recased = || self.folded.get(&name.to_lowercase()).copied();
        // One of the two must be R's, since `A-B` need not be `A/B`.
        let is_dotted = |&at: &usize| [name, &self.genes[at]].iter().any(|it| syntactic(it) == *it);
        let respelled = || (*self.dotted.get(&dotted(name))?).filter(is_dotted);
        self.positions.get(name).copied().or_else(|| recased().unwrap_or_else(respelled))
    }

    pub fn position(&self, name: &str) -> Result<usize> {
        self.find(name).ok_or_else(|| self.unknown(name, "Correct the name, or remove it"))
    }

    /// The gene of each of a file's distinct `names`. Letter case counts wherever the file itself
    /// tells two names apart by it.
    pub fn match_all(&self, names: &[String], notes: &Notes) -> Vec<Option<usize>> {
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
        notes: &Notes,
    ) -> Vec<Option<usize>> {
        // Two names of the file that R would spell alike are in doubt.
        let (mut firsts, mut recased) = (HashMap::new(), Vec::new());
        let is_second = |it: &&String| {
            *firsts.entry(dotted(it)).or_insert(it.to_lowercase()) != it.to_lowercase()
        };
        let shared: HashSet<String> = names.iter().filter(is_second).map(|it| dotted(it)).collect();
        let may_fold = |name: &str| {
            may_fold(name) && (self.folded.contains_key(name) || !shared.contains(&dotted(name)))
        };
        let position = |name: &String| {
            self.positions.get(name).copied().or_else(|| {
                let position = self.find(name).filter(|_| may_fold(&name.to_lowercase()))?;
                recased.push(format!("`{name}` as `{}`", self.genes[position]));
                Some(position)
            })
        };
        let positions = names.iter().map(position).collect();
        notes.list("these names were matched regardless of letter case or R's dots", recased);
        positions
    }

    /// A note on those of `others` that differ from a gene only in case, width or punctuation.
    pub fn look_alikes<'n>(&self, others: impl Iterator<Item = &'n String>) -> Option<String> {
        let genes: HashMap<_, _> = self.genes.iter().map(|gene| (keyword(gene), gene)).collect();
        let pairs: Vec<_> =
            others.filter_map(|name| Some((name, *genes.get(&keyword(name))?))).collect();
        let ((name, gene), all) = (pairs.first()?, pairs.len());
        Some(format!(
            "{all} of the names left out look like the table's, such as `{name}` like `{gene}`; spell them alike to use their edges"
        ))
    }

    /// The fault of a name that is no gene's, with the nearest gene if it is near.
    pub fn unknown(&self, name: &str, remedy: &str) -> Fault {
        let remedy = match nearest(name, self.genes) {
            Some(gene) => format!("Did you mean `{gene}`? {remedy}"),
            None => remedy.into(),
        };
        Fault::new(format!("`{name}` is not one of the genes"), remedy)
    }

    /// The gene that the mutant `text` calls `name`.
    fn held_gene(&self, name: &str, text: &str) -> Result<Gene> {
        self.find(name).map(Gene::new).ok_or_else(|| {
            let fault = self.unknown(name, "Correct the name, or give the gene a column");
            Fault { cause: format!("in the mutant `{text}`, {}", fault.cause), ..fault }
        })
    }

    /// The mutant that is written as in `AG=0 AP3=1`.
    pub fn mutant(&self, text: &str) -> Result<Mutant> {
        self.add_to(Mutant::default(), text)
    }

    /// `mutant` with the genes that `text` holds.
    pub fn add_to(&self, mut mutant: Mutant, text: &str) -> Result<Mutant> {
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
    pub fn doses(&self, text: &str, scales: &[DoseScale]) -> Result<Doses> {
        let mut doses = Doses::default();
        for (name, amount) in held_amounts(text)? {
            let gene = self.held_gene(name, text)?;
            let only_dose = DoseScale::of(gene, scales).filter(|it| it.least == it.greatest);
            let amount = only_dose.filter(|_| amount == 1.0).map_or(amount, |it| it.greatest);
            if doses.held().iter().any(|dose| dose.gene == gene && dose.amount != amount) {
                return Err(bad_mutant(text, "holds one gene at both values"));
            }
            if amount > 1.0 && DoseScale::of(gene, scales).is_none() {
                let cause = format!("`{name}` is {amount}, but the fit had it only from 0 to 1");
                return refuse(cause, "Give a level from 0 to 1, where 1 is its full dose");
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

/// The mutant that is written as in `AG=0 AP3=1`. An error names `origin` as its file.
///
/// # Errors
/// If `text` is no mutant, or names a gene that is not among `genes`.
pub fn parse_mutant(text: &str, genes: &[String], origin: &str) -> Result<Mutant, Error> {
    GeneIndex::new(genes).mutant(text).map_err(|fault| fault.in_file(origin.as_ref()))
}

/// The doses of each of `texts`, which are written as in `egf=10 mek=0`, in the units of `scales`.
///
/// # Errors
/// As for [`parse_mutant`], or if a gene without a scale is above 1.
pub fn parse_doses(
    texts: impl IntoIterator<Item: AsRef<str>>,
    genes: &[String],
    scales: &[DoseScale],
    origin: &str,
) -> Result<Vec<Doses>, Error> {
    let index = GeneIndex::new(genes);
    let all: Result<_> = texts.into_iter().map(|it| index.doses(it.as_ref(), scales)).collect();
    all.map_err(|fault| fault.in_file(origin.as_ref()))
}

/// The genes that `text` names: one, or several with spaces or commas between.
///
/// # Errors
/// If one is not among `genes`.
pub fn parse_genes(text: &str, genes: &[String], origin: &str) -> Result<Vec<Gene>, Error> {
    let index = GeneIndex::new(genes);
    let gene = |name| index.position(name).map(Gene::new);
    let each = |_| text.split(is_separator).filter(|name| !name.is_empty()).map(gene).collect();
    let found = gene(text.trim()).map(|whole| vec![whole]).or_else(each);
    found.map_err(|fault| fault.in_file(origin.as_ref()))
}
