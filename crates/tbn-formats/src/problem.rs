//! A whole problem from its files: the table, series, paths, a wiring and a prior.

use std::collections::HashSet;

use tbn_core::Doses;
use tbn_core::internal::DoseScale;
use tbn_core::internal::first_of;
use tbn_core::{Evidence, Gene, Mutant, Problem, Wiring};

use crate::GeneSet;
use crate::error::{Fault, examples, excerpt};
use crate::genes::GeneIndex;
use crate::input::InputRef;
use crate::mutant::is_separator;
use crate::table::Table;
use crate::wiring::Outside;
use crate::{Error, NamedWiring, Reader, Source};

/// The files of a problem.
#[derive(Debug, Clone, Copy)]
#[non_exhaustive]
pub struct Sources<'a> {
    /// The table of states, or a logical model.
    pub table: Source<'a>,
    /// A table of consecutive steps.
    pub series: Option<Source<'a>>,
    /// The edges that may be used.
    pub wiring: Option<Source<'a>>,
    /// The edges that are believed.
    pub prior: Option<Source<'a>>,
    /// Without one the genes are the table's, and a wiring must name no other.
    pub gene_set: Option<GeneSet>,
}

impl<'a> Sources<'a> {
    /// A table and nothing else.
    pub fn new(table: Source<'a>) -> Self {
        Self { table, series: None, wiring: None, prior: None, gene_set: None }
    }
}

/// [`Sources`] and paths, of which any may be a frame.
#[derive(Debug, Clone, Copy)]
#[expect(missing_docs, reason = "each is what it is in `Sources`")]
pub struct Parts<'a> {
    pub table: InputRef<'a>,
    pub series: Option<InputRef<'a>>,
    pub paths: Option<InputRef<'a>>,
    pub wiring: Option<InputRef<'a>>,
    pub prior: Option<InputRef<'a>>,
    pub gene_set: Option<GeneSet>,
    /// Whether one state under two labels is kept twice, since a wrong cell may have made them
    /// alike.
    pub keeps_repeats: bool,
}

impl<'a> Parts<'a> {
    /// A table and nothing else.
    pub fn new(table: InputRef<'a>) -> Self {
        Self {
            table,
            series: None,
            paths: None,
            wiring: None,
            prior: None,
            gene_set: None,
            keeps_repeats: false,
        }
    }
}

impl<'a> From<Sources<'a>> for Parts<'a> {
    fn from(Sources { table, series, wiring, prior, gene_set }: Sources<'a>) -> Self {
        let [series, wiring, prior] = [series, wiring, prior].map(|source| source.map(Into::into));
        Self { series, wiring, prior, gene_set, ..Self::new(table.into()) }
    }
}

impl Reader {
    /// Reads a problem. A gene that varies and has no regulator in the wiring gets a self-loop.
    ///
    /// # Errors
    /// If a file cannot be read or understood, or the files contradict each other.
    pub fn problem(&mut self, sources: Sources) -> Result<Problem, Error> {
        self.read_problem(sources.into())
    }

    #[doc(hidden)]
    pub fn read_problem(&mut self, sources: Parts) -> Result<Problem, Error> {
        let wiring = sources.wiring.map(|source| self.edges(source)).transpose()?;
        let prior = sources.prior.map(|source| self.edges(source)).transpose()?;
        let known =
            wiring.iter().chain(&prior).flat_map(NamedWiring::genes).map(String::as_str).collect();
        let chooser = wiring
            .as_ref()
            .or(prior.as_ref())
            .filter(|_| sources.gene_set.is_some_and(|set| set != GeneSet::Table));
        let unmeasured = chooser
            .filter(|_| sources.gene_set == Some(GeneSet::Wiring))
            .map_or(Vec::new(), |edges| edges.distinct_genes(&[]));
        let mut table = self.table(sources.table, &known, &unmeasured)?;
        let mut dropped = Vec::new();
        if let Some(edges) = chooser {
            let found = edges.positions(&GeneIndex::new(&table.genes), &mut Vec::new());
            let kept: HashSet<usize> = found.into_values().collect();
            if kept.is_empty() {
                edges.over(&table.genes, Outside::LeaveOut, &mut Vec::new())?;
            }
            let (columns, others): (Vec<usize>, Vec<usize>) =
                (0..table.genes.len()).partition(|gene| kept.contains(gene));
            let names = |genes: &[usize]| {
                genes.iter().map(|&gene| table.genes[gene].clone()).collect::<Vec<_>>()
            };
            let (genes, columns) =
                (names(&columns), columns.into_iter().map(Some).collect::<Vec<_>>());
            dropped = names(&others);
            table = self.about(sources.table, |notes| {
                if !dropped.is_empty() {
                    notes.push(format!(
                        "{} genes that {} lacks were left out: {}",
                        dropped.len(),
                        edges.path.display(),
                        examples(&dropped)
                    ));
                }
                table.select(genes, &columns, notes)
            })?;
        }
        let evidence = self.join(sources, table, &dropped)?;

        let outside = if sources.gene_set.is_some() { Outside::LeaveOut } else { Outside::Refuse };
        let mut wiring = wiring
            .map(|edges| edges.over(evidence.genes(), outside, &mut self.notes))
            .transpose()?;
        let inputs =
            wiring.as_mut().map(|wiring| evidence.add_input_loops(wiring)).unwrap_or_default();
        if !inputs.is_empty() {
            let names = inputs.iter().map(|&gene| excerpt(&evidence.genes()[gene]));
            self.notes.push(format!(
                "these genes may vary and have no regulator in the wiring, so each is an input and gets a self-loop: {}",
                first_of(names, 40)
            ));
        }
        let prior = prior.map(|edges| self.beliefs(&edges, evidence.genes())).transpose()?;
        let problem = Problem::new(evidence)
            .with_wiring(wiring)
            .and_then(|problem| problem.with_prior(prior));
        Ok(problem.expect("the edges were matched with these genes"))
    }

    /// Reads the table and the series of `sources` for a network with these `genes`, in their
    /// order.
    ///
    /// # Errors
    /// As for [`problem`](Self::problem), or if the table has other genes.
    pub fn read_evidence(&mut self, sources: Parts, genes: &[String]) -> Result<Evidence, Error> {
        let table = self.table(sources.table, &genes.iter().map(String::as_str).collect(), &[])?;
        let table = self.about(sources.table, |notes| table.reorder(genes, notes))?;
        self.join(sources, table, &[])
    }

    /// Reads the edges between `genes`, and counts the others in a note.
    ///
    /// # Errors
    /// If the file cannot be read or understood, or has no edge between `genes`.
    pub fn read_edges_among(
        &mut self,
        source: InputRef,
        genes: &[String],
    ) -> Result<Wiring, Error> {
        self.edges(source)?.over(genes, Outside::LeaveOut, &mut self.notes)
    }

    /// The edges of `source` as a prior would have them, as `source,target,sign`. With a `table`,
    /// only those between its genes.
    ///
    /// # Errors
    /// As for [`read_edges_among`](Self::read_edges_among).
    pub fn edges_as_csv(&mut self, source: Source, table: Option<Source>) -> Result<String, Error> {
        let edges = self.wiring(source)?;
        let known = edges.genes().iter().map(String::as_str).collect();
        let table = table.map(|table| self.table(table.into(), &known, &[])).transpose()?;
        edges.to_csv(table.as_ref().map(|table| table.genes.as_slice()), &mut self.notes)
    }

    pub(crate) fn beliefs(
        &mut self,
        edges: &NamedWiring,
        genes: &[String],
    ) -> Result<Wiring, Error> {
        let listed = edges.over(genes, Outside::LeaveOut, &mut self.notes)?;
        if listed.required().len() > 0 {
            let path = edges.path.display();
            self.notes.push(format!("{path}: a prior imposes nothing, so its `required` column counts only under the option `wiring`"));
        }
        let mut prior = Wiring::default();
        listed.edges().for_each(|(source, target, sign)| prior.add(source, target, sign));
        Ok(prior)
    }

    fn join(
        &mut self,
        sources: Parts,
        mut table: Table,
        dropped: &[String],
    ) -> Result<Evidence, Error> {
        let paths = sources.paths.map(|source| self.paths(source)).transpose()?;
        let mut evidence = self.about(sources.table, |notes| {
            let starts = paths.as_ref().map(|paths| paths.rows_left(&table)).unwrap_or_default();
            table.make_transient(&starts, notes);
            table.evidence(sources.keeps_repeats, notes)
        })?;
        if let Some((source, paths)) = sources.paths.zip(paths) {
            evidence =
                self.attribute(source, false, |notes| paths.join(evidence, &table, notes))?;
        }
        let Some(source) = sources.series else { return Ok(evidence) };
        let steps =
            self.steps(source, &table.genes.iter().chain(dropped).map(String::as_str).collect())?;
        self.about(source, |notes| steps.join(evidence, (&table, dropped), notes))
    }
}

/// The mutant that is written as in `AG=0 AP3=1`. An error names `origin` as its file.
///
/// # Errors
/// If `text` is no mutant, or names a gene that is not among `genes`.
pub fn parse_mutant(text: &str, genes: &[String], origin: &str) -> Result<Mutant, Error> {
    GeneIndex::new(genes).mutant(text).map_err(|fault: Fault| fault.in_file(origin.as_ref()))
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
    let all: Result<_, _> = texts.into_iter().map(|it| index.doses(it.as_ref(), scales)).collect();
    all.map_err(|fault| fault.in_file(origin.as_ref()))
}

/// The genes that `text` names: one, or several with spaces or commas between.
///
/// # Errors
/// If one is not among `genes`.
pub fn parse_genes(text: &str, genes: &[String], origin: &str) -> Result<Vec<Gene>, Error> {
    let index = GeneIndex::new(genes);
    let names = text.split(is_separator).filter(|name| !name.is_empty());
    let whole = index.position(text.trim()).map(|gene| vec![gene]);
    let positions = whole.or_else(|_| names.map(|name| index.position(name)).collect());
    Ok(positions
        .map_err(|fault| fault.in_file(origin.as_ref()))?
        .into_iter()
        .map(Gene::new)
        .collect())
}
