//! Chooses the types and the genes of the table, and says what was left out.

use std::collections::HashSet;
use std::path::Path;

use tbn_core::{Evidence, ExpressionScale, Marker, Row, count, first_of, select_markers};
use tbn_formats::{LabelledExpression, NamedWiring};

use crate::job::Job;
use crate::{Error, NoteKind};

/// A type with fewer cells has hardly a variance, and is left out.
const FEWEST_CELLS: u64 = 3;
/// One with fewer than these is named in a warning.
const ENOUGH_CELLS: u64 = 20;
/// The most types or genes that a note names.
const NAMED: usize = 20;

pub(super) struct Selection<'a> {
    pub sums: &'a LabelledExpression,
    pub file: &'a Path,
    pub prior: Option<&'a NamedWiring>,
    pub top: usize,
}

impl Selection<'_> {
    pub fn table(&self, job: &mut Job) -> Result<Evidence, Error> {
        self.say_what_was_read(job);
        let (sums, types) = (self.sums, self.types(job)?);
        let markers = sums.expression.markers(sums.genes.len(), &types);
        let ranked = self.within_prior(self.distinct(&markers, job), job)?;
        let (chosen, alike) = select_markers(&ranked, self.top);
        let genes: Vec<String> = chosen.iter().map(|it| self.name(it).into()).collect();
        let row = |(column, &at): (usize, &usize)| {
            Row::new(&sums.types[at], chosen.iter().map(|it| it.values[column]).collect())
        };
        let rows: Vec<Row> = types.iter().enumerate().map(row).collect();

        let unknown: usize = rows.iter().map(|row| row.pattern.unknown()).sum();
        let of = match ranked.len() < self.top {
            true => format!(
                "no more are clearly on in one type and off in another, though {} were asked for",
                self.top
            ),
            false => format!(
                "they have the highest ANOVA F of {} that are on in one type and off in another",
                ranked.len()
            ),
        };
        let (genes_chosen, values) = (count(genes.len(), "gene"), genes.len() * rows.len());
        job.say(
            NoteKind::Info,
            format!("chose {genes_chosen}: {of}; {unknown} of {values} values are left in doubt"),
        );
        if !alike.is_empty() {
            let pair =
                |&[one, other]: &[usize; 2]| format!("{} and {}", rows[one].name, rows[other].name);
            job.say(
                NoteKind::Warning,
                format!(
                    "no chosen gene tells these types apart: {}; merge them, or allow more genes",
                    first_of(alike.iter().map(pair), NAMED)
                ),
            );
        }
        Ok(Evidence::new(genes, rows)?)
    }

    fn name(&self, marker: &Marker) -> &str {
        &self.sums.genes[marker.gene]
    }

    fn refusal(&self, cause: impl Into<String>, remedy: &str) -> Error {
        tbn_formats::Error::new(self.file, None, cause, remedy).into()
    }

    fn say_what_was_read(&self, job: &mut Job) {
        let LabelledExpression { genes, types, expression, depth_heading } = self.sums;
        let cells: u64 = (0..types.len()).map(|at| expression.cells(at)).sum();
        let genes = genes.iter().filter(|gene| !gene.is_empty()).count() as u64;
        let [cells, types, genes] =
            [(cells, "cell"), (types.len() as u64, "type"), (genes, "gene")]
                .map(|(number, noun)| count(number, noun));
        job.say(
            NoteKind::Info,
            format!("read {cells} of {types} over {genes} from {}", self.file.display()),
        );
        let scale = match expression.scale() {
            ExpressionScale::Binary => "the values are 0 and 1, so they were not normalised".into(),
            ExpressionScale::Logarithms => "the values are no raw counts, so they were taken to be normalised and on a log scale".into(),
            ExpressionScale::Scaled => "some values are negative, so they were taken to be scaled, and only types that hardly overlap count as on and off; counts or their logarithms tell more".into(),
            ExpressionScale::Linear => "the values are no raw counts, so they were taken to be normalised, and each type's mean put on a log scale".into(),
            ExpressionScale::Counts => format!(
                "the values look like raw counts, so each cell was normalised to the mean depth of {:.0} {}, and each type's mean put on a log scale",
                expression.mean_depth(),
                depth_heading.as_ref().map_or("over these genes".into(), |heading| format!("by `{heading}`"))
            ),
        };
        let (empty, missing) = (expression.empty_cells(), expression.missing_values());
        let notes = [
            Some(scale),
            (empty > 0).then(|| format!("left out {} without any counts", count(empty, "cell"))),
            (missing > 0)
                .then(|| format!("left out {} that were missing", count(missing, "value"))),
        ];
        notes.into_iter().flatten().for_each(|note| job.say(NoteKind::Note, note));
    }

    /// The types that have enough cells, by name, and numbers by their value.
    fn types(&self, job: &mut Job) -> Result<Vec<usize>, Error> {
        let LabelledExpression { types: names, expression, .. } = self.sums;
        let mut all: Vec<usize> = (0..names.len()).collect();
        all.sort_by_key(|&at| (names[at].parse::<u64>().unwrap_or(u64::MAX), &names[at]));
        let sized = |types: &[usize]| {
            let with_cells = |&at: &usize| format!("{} ({})", names[at], expression.cells(at));
            first_of(types.iter().map(with_cells), NAMED)
        };
        let (kept, rare): (Vec<usize>, Vec<usize>) =
            all.iter().partition(|&&at| expression.cells(at) >= FEWEST_CELLS);
        if kept.len() < 2 {
            let cause = match &names[..] {
                [only] => format!("all cells are of the single type `{only}`"),
                _ => format!(
                    "fewer than two types have {FEWEST_CELLS} cells or more; its types are {}",
                    sized(&all)
                ),
            };
            return Err(self.refusal(cause, "Genes are chosen to tell types apart, so name a column with at least two in the option `by`"));
        }
        if !rare.is_empty() {
            job.say(
                NoteKind::Warning,
                format!(
                    "these types have too few cells, under {FEWEST_CELLS}, and were left out: {}",
                    sized(&rare)
                ),
            );
        }
        let small: Vec<usize> =
            kept.iter().copied().filter(|&at| expression.cells(at) < ENOUGH_CELLS).collect();
        if !small.is_empty() {
            job.say(
                NoteKind::Warning,
                format!(
                    "these types have few cells, so more of their values are in doubt: {}",
                    sized(&small)
                ),
            );
        }
        Ok(kept)
    }

    /// The `markers` that are genes, and of several under one name the best.
    fn distinct<'m>(&self, markers: &'m [Marker], job: &mut Job) -> Vec<&'m Marker> {
        let mut seen = HashSet::new();
        let named = markers.iter().filter(|marker| !self.name(marker).is_empty());
        let (first, repeated): (Vec<_>, Vec<_>) = named.partition(|it| seen.insert(self.name(it)));
        if !repeated.is_empty() {
            let names = first_of(repeated.iter().map(|it| self.name(it)), NAMED);
            job.say(NoteKind::Note, format!("these genes are listed more than once, and the one that tells the types apart best was kept: {names}"));
        }
        first
    }

    /// The `ranked` markers that the prior has, if there is one.
    fn within_prior<'m>(
        &self,
        ranked: Vec<&'m Marker>,
        job: &mut Job,
    ) -> Result<Vec<&'m Marker>, Error> {
        if ranked.is_empty() {
            let cause = "no gene is clearly on in one cell type and off in another, by a twofold change that noise could not give";
            return Err(self.refusal(
                cause,
                "Check the option `by`, or give more cells or genes, as counts or their logarithms",
            ));
        }
        let Some(prior) = self.prior else { return Ok(ranked) };
        let is_in_prior = prior.has_genes(&self.sums.genes);
        let best = ranked.iter().take(self.top);
        let lacking: Vec<&str> =
            best.filter(|it| !is_in_prior[it.gene]).map(|it| self.name(it)).collect();
        let kept: Vec<&Marker> = ranked.into_iter().filter(|it| is_in_prior[it.gene]).collect();
        if kept.is_empty() {
            let cause = format!(
                "the prior has none of the genes that tell the types apart, such as {}; its own are named like {}",
                first_of(lacking, 4),
                first_of(prior.genes(), 4)
            );
            return Err(
                self.refusal(cause, "Use the same kind of name, of the same species, in both")
            );
        }
        if !lacking.is_empty() {
            job.say(NoteKind::Note, format!(
                "the prior lacks {} that would have been chosen: {}; if it has one under an alias, spell the two alike",
                count(lacking.len(), "gene"),
                first_of(lacking, NAMED)
            ));
        }
        Ok(kept)
    }
}
