//! A whole problem from its files: the table, series, paths, a wiring and a prior.

use tbn_core::{Evidence, Problem, Wiring, first_of};

use crate::choices::LevelChoices;
use crate::error::{Result, excerpt, refuse};
use crate::frame::Shape::{Edges, Labelled};
use crate::levels::{NetworkGenes, RawLevels};
use crate::logical::LogicalModel;
use crate::schema::{Kind, KnownGenes, Purpose, Schema};
use crate::table::{self, Table, series};
use crate::wiring::Outside;
use crate::{Error, GeneSet, Input, NamedWiring, Reader, paths, wiring_to_csv};

/// The files of a problem, of which any may be a frame.
#[derive(Debug, Clone)]
pub struct Parts {
    /// The table of states or of levels, or a logical model.
    pub table: Input,
    /// A table of consecutive steps.
    pub series: Option<Input>,
    /// Which row turns into which.
    pub paths: Option<Input>,
    /// The edges that may be used.
    pub wiring: Option<Input>,
    /// The edges that are believed.
    pub prior: Option<Input>,
    /// Without one the genes are the table's, and a wiring must name no other.
    pub gene_set: Option<GeneSet>,
    /// Whether one state under two labels is kept twice, since a wrong value may have made them alike.
    pub keeps_repeats: bool,
}

impl Parts {
    /// A table and nothing else.
    pub fn new(table: Input) -> Self {
        let (series, paths, wiring, prior, gene_set, keeps_repeats) = Default::default();
        Self { table, series, paths, wiring, prior, gene_set, keeps_repeats }
    }
}

impl Reader {
    /// Reads a problem. A gene that varies and has no regulator in the wiring gets a self-loop.
    ///
    /// # Errors
    /// If a file cannot be read or understood, or the files contradict each other.
    pub fn problem(&self, parts: &Parts) -> Result<Problem, Error> {
        let ([wiring, prior], set) = (self.wiring_and_prior(parts)?, parts.gene_set);
        let known = KnownGenes::new(wiring.iter().chain(&prior).flat_map(NamedWiring::genes), []);
        let edges = wiring.as_ref().or(prior.as_ref());
        let unmeasured =
            edges.filter(|_| set == Some(GeneSet::Wiring)).map(|it| it.distinct_genes(&[]));
        let table = self.table(parts, &known, &unmeasured.unwrap_or_default())?;
        let (table, dropped) = match edges.zip(set) {
            None | Some((_, GeneSet::Table)) => (table, Vec::new()),
            Some((edges, _)) => {
                self.about(&parts.table, Labelled, || table.among(edges, &self.notes))?
            }
        };
        let evidence = self.join(parts, table, &dropped)?;
        let (genes, outside) =
            (evidence.genes(), set.map_or(Outside::Refuse, |_| Outside::LeaveOut));
        let mut wiring = wiring.map(|edges| edges.over(genes, outside, &self.notes)).transpose()?;
        let inputs = wiring.as_mut().map(|it| evidence.add_input_loops(it)).unwrap_or_default();
        let names = first_of(inputs.iter().map(|&gene| excerpt(&genes[gene])), 40);
        self.notes.extend((!inputs.is_empty()).then(|| format!(
            "these genes may vary and have no regulator in the wiring, so each is an input and gets a self-loop: {names}"
        )));
        let prior = self.beliefs(prior, genes)?;
        let problem =
            Problem::new(evidence).with_wiring(wiring).and_then(|it| it.with_prior(prior));
        Ok(problem.expect("the edges were matched with these genes"))
    }

    /// Reads measured levels, with the wiring and the prior of `parts`.
    ///
    /// # Errors
    /// As for [`problem`](Self::problem).
    pub fn levels(&self, parts: &Parts, choices: LevelChoices) -> Result<Problem, Error> {
        let [mut wiring, mut prior] = self.wiring_and_prior(parts)?;
        let known = NamedWiring::known(wiring.as_ref().or(prior.as_ref()));
        let purpose = Purpose::new(Kind::Levels, self, &known);
        let measured = self.read(&parts.table, Labelled, |content| {
            if content.model().is_some() {
                let remedy = "Give a table of levels or MIDAS, and the model as the option `prior`";
                return refuse("this is a logical model, which has no levels", remedy);
            }
            let mut raw =
                content.levels(|it| RawLevels::read(&Schema::settled(it, purpose)?, choices))?;
            for [drug, target] in &raw.drugs {
                wiring.iter_mut().chain(&mut prior).for_each(|it| it.add_inhibitor(drug, target));
            }
            let (edges, set) =
                (wiring.as_ref().or(prior.as_ref()), (parts.gene_set, wiring.is_some()));
            let genes = NetworkGenes::of(&raw, edges, set, choices.gene_order, &self.notes)?;
            raw.drop_held_levels(&genes, &self.notes);
            raw.measurements(&genes, choices, &self.notes)
        })?;
        let genes = measured.genes();
        let wiring = wiring.map(|it| it.over(genes, Outside::LeaveOut, &self.notes)).transpose()?;
        if wiring.as_ref().is_some_and(|wiring| wiring.required().len() > 0) {
            self.notes.push("a fit proves nothing, so required edges are only permitted");
        }
        let prior = self.beliefs(prior, genes)?;
        let problem = || Problem::of_levels(measured)?.with_wiring(wiring)?.with_prior(prior);
        let path = parts.table.name();
        problem().map_err(|cause| Error::new(path, None, cause.to_string(), "Correct the names"))
    }

    /// Reads the table, the paths and the series for a network with these `genes`, in their order.
    ///
    /// # Errors
    /// As for [`problem`](Self::problem), or if the table has other genes.
    pub fn evidence(&self, parts: &Parts, genes: &[String]) -> Result<Evidence, Error> {
        let table = self.table(parts, &KnownGenes::new(genes, []), &[])?;
        let table = self.about(&parts.table, Labelled, || table.reorder(genes, &self.notes))?;
        self.join(parts, table, &[])
    }

    /// Reads the edges between `genes`, and counts the others in a note.
    ///
    /// # Errors
    /// If the file cannot be read or understood, or has no edge between `genes`.
    pub fn edges_among(&self, input: &Input, genes: &[String]) -> Result<Wiring, Error> {
        self.edges(input)?.over(genes, Outside::LeaveOut, &self.notes)
    }

    /// The edges of `input` as a prior would have them, as `source,target,sign`. With a `table`,
    /// only those between its genes.
    ///
    /// # Errors
    /// As for [`edges_among`](Self::edges_among).
    pub fn edges_as_csv(&self, input: &Input, table: Option<Input>) -> Result<String, Error> {
        let edges = self.edges(input)?;
        let genes = match table {
            Some(it) => self.table(&Parts::new(it), &NamedWiring::known(Some(&edges)), &[])?.genes,
            None => edges.distinct_genes(&[]),
        };
        Ok(wiring_to_csv(&edges.over(&genes, Outside::LeaveOut, &self.notes)?, &genes))
    }

    fn wiring_and_prior(&self, parts: &Parts) -> Result<[Option<NamedWiring>; 2], Error> {
        let read = |part: &Option<Input>| part.as_ref().map(|it| self.edges(it)).transpose();
        Ok([read(&parts.wiring)?, read(&parts.prior)?])
    }

    /// The table of states. A mutant may hold one of `unmeasured`, which then becomes a gene.
    fn table(
        &self,
        parts: &Parts,
        known: &KnownGenes,
        unmeasured: &[String],
    ) -> Result<Table, Error> {
        // A series may still have a heading of the option `columns` that the table lacks.
        let purpose =
            Purpose { is_last: parts.series.is_none(), ..Purpose::new(Kind::States, self, known) };
        let of_model = |model: LogicalModel| {
            if purpose.is_last && !self.told.is_empty() {
                return refuse("a logical model has no columns", "Leave out the option `columns`");
            }
            table::of_model(&model.fixed_points()?, unmeasured, &self.notes)
        };
        self.read(&parts.table, Labelled, |content| {
            content.model_or_table(
                of_model,
                |_| false,
                |sheet| table::read(&Schema::settled(sheet, purpose)?, unmeasured),
            )
        })
    }

    fn beliefs(
        &self,
        prior: Option<NamedWiring>,
        genes: &[String],
    ) -> Result<Option<Wiring>, Error> {
        let Some(edges) = prior else { return Ok(None) };
        let (listed, mut prior) =
            (edges.over(genes, Outside::LeaveOut, &self.notes)?, Wiring::default());
        if listed.required().len() > 0 {
            self.notes.push(format!("{}: a prior imposes nothing, so its `required` column counts only under the option `wiring`", edges.name()));
        }
        listed.edges().for_each(|(source, target, sign)| prior.add(source, target, sign));
        Ok(Some(prior))
    }

    /// `table` with the paths and the series of `parts`. A series may have the `dropped` genes.
    fn join(&self, parts: &Parts, mut table: Table, dropped: &[String]) -> Result<Evidence, Error> {
        let notes = &self.notes;
        let read = |input| self.read(input, Edges, |it| it.table(|it| paths::read(it, notes)));
        let paths = parts.paths.as_ref().map(read).transpose()?;
        let mut evidence = self.about(&parts.table, Labelled, || {
            let starts = paths.as_ref().map(|paths| paths.rows_left(&table)).unwrap_or_default();
            table.make_transient(&starts, notes);
            table.evidence(parts.keeps_repeats, notes)
        })?;
        if let Some((input, paths)) = parts.paths.as_ref().zip(paths) {
            evidence = self.about(input, Edges, || paths.join(evidence, &table, notes))?;
        }
        let Some(input) = &parts.series else { return Ok(evidence) };
        let known = KnownGenes::new(table.genes.iter().chain(dropped), []);
        let purpose = Purpose::new(Kind::Steps, self, &known);
        self.read(input, Labelled, |content| {
            let steps = content.table(|sheet| series::read(&Schema::settled(sheet, purpose)?))?;
            steps.join(evidence, (&table, dropped), notes)
        })
    }
}
