//! Which fields of a grid are annotations, and the checks that none passes for something else.

use super::annotation::{Annotation, Topic, hints_at_expectation};
use super::grid::Grid;
use super::purpose::Purpose;
use super::words::{self, Heading};
use crate::Orientation;
use crate::error::{Fault, excerpt};
use crate::mutant::{Mentions, held_amounts, names_wild_type};
use crate::sheet::keyword;

const HEAD_AS_MUTANT: &str =
    "If it gives each row's mutant, head it `mutant` and write each as in `AG=0`";

/// A grid with the headings of its genes and annotations.
pub(super) struct Fields<'a> {
    grid: &'a Grid<'a>,
    names: &'a [&'a str],
    purpose: Purpose<'a>,
    mentions: Mentions<'a>,
    /// For each field, whether it has only numbers and unknown cells.
    is_numeric: Vec<bool>,
}

impl<'a> Fields<'a> {
    pub fn new(grid: &'a Grid, names: &'a [&'a str], purpose: Purpose<'a>) -> Self {
        let is_gene = |name: &&str| !purpose.heads_annotation(name);
        let genes = names.iter().copied().filter(is_gene).chain(purpose.known.iter().copied());
        let mut is_numeric = vec![true; names.len()];
        for record in 0..grid.records() {
            for (field, is_numeric) in is_numeric.iter_mut().enumerate().filter(|field| *field.1) {
                let cell = grid.cell(record, field);
                *is_numeric = words::number(cell).is_some() || words::is_unknown(cell);
            }
        }
        Self { grid, names, purpose, mentions: Mentions::of(genes), is_numeric }
    }

    fn cells(&self, field: usize) -> impl Iterator<Item = &'a str> + Clone {
        let grid = self.grid;
        (0..grid.records()).map(move |record| grid.cell(record, field))
    }

    fn blame(&self, record: usize, field: usize, fault: Fault) -> Fault {
        self.grid.annotation(record, field).blame(fault)
    }

    fn has_values(&self, field: usize) -> bool {
        self.cells(field).all(|cell| self.purpose.is_value(cell) || words::is_unknown(cell))
            && self.cells(field).any(|cell| !words::is_blank(cell) && !words::is_dash(cell))
    }

    /// The field that is about `topic`.
    pub fn about(&self, topic: Topic, notes: &mut Vec<String>) -> Result<Option<usize>, Fault> {
        let mut found = Vec::new();
        for (field, &name) in self.names.iter().enumerate() {
            if !topic.may_be(name, self.cells(field)) {
                continue;
            }
            let is_known = self.purpose.known.contains(name);
            match topic {
                Topic::Series | Topic::Time | Topic::CellLine if is_known => {}
                Topic::Expect | Topic::Mutant if is_known && self.has_values(field) => {}
                Topic::Mutant if self.has_values(field) => notes.push(format!(
                    "`{name}` has only values, so it was read as a gene. {HEAD_AS_MUTANT}"
                )),
                _ => found.push(field),
            }
        }
        // Beside a `series`, a `replicate` might part it further, and beside a mutant a treatment.
        if let [first, second, ..] = found[..] {
            let [first, other] = [first, second].map(|field| excerpt(self.names[field]));
            let cause = format!("`{first}` and `{other}` both stand for `{}`", topic.name());
            return Err(self.blame(0, second, Fault::new(cause, "Put what they say into one")));
        }
        let other_name = found.first().map(|&field| self.names[field]);
        let other_name = other_name.filter(|name| !name.eq_ignore_ascii_case(topic.name()));
        notes.extend(other_name.map(|name| format!("`{name}` was read as `{}`", topic.name())));
        Ok(found.pop())
    }

    fn remedy(&self) -> &'static str {
        match self.purpose.annotations.contains(&Topic::Mutant) {
            true => HEAD_AS_MUTANT,
            false => "A series is of the wild type, so leave out those of mutants",
        }
    }

    /// Refuses text about genes in a column that is skipped, or among the values of `genes`.
    pub fn refuse_hidden_mutants(&self, genes: &[usize]) -> Result<(), Fault> {
        let refusal = |title: &str, cell: &str| {
            let cause = format!("`{}` under `{}` mentions a gene", excerpt(cell), excerpt(title));
            let remedy =
                format!("{}; if it is only a remark, start its heading with #", self.remedy());
            Fault::new(cause, remedy)
        };
        let is_telling = |cell: &str| words::is_text(cell) && self.mentions.are_in(cell);
        let layout = &self.grid.layout;
        // Beside a row of a gene, text is about that gene and not about a state.
        for (column, title) in
            layout.skipped.iter().filter(|_| self.grid.orientation == Orientation::Columns)
        {
            if let Some(row) = layout.body.iter().find(|row| is_telling(row.cell(*column))) {
                let fault = refusal(title, row.cell(*column));
                return Err(Fault { line: Some(row.line), ..fault }.in_column(*column));
            }
        }
        for &field in genes.iter().filter(|&&field| !self.is_numeric[field]) {
            if let Some((record, cell)) = self.cells(field).enumerate().find(|it| is_telling(it.1))
            {
                return Err(self.blame(record, field, refusal(self.names[field], cell)));
            }
        }
        Ok(())
    }

    /// Refuses, or makes a note of, a field among `genes` that may be meant as `expect`.
    pub fn doubt_genes(&self, genes: &[usize], notes: &mut Vec<String>) -> Result<(), Fault> {
        if !self.purpose.annotations.contains(&Topic::Expect) {
            return Ok(());
        }
        let is_unsure = |field: &usize| !self.purpose.known.contains(self.names[*field]);
        let mut unsure = genes.iter().copied().filter(is_unsure);
        if let Some(field) = unsure.find(|&field| hints_at_expectation(self.names[field])) {
            let cause =
                format!("`{}` seems to say which rows are wanted", excerpt(self.names[field]));
            let remedy = "Head it `expect`, with yes for a wanted row and no for an absent one; if it is a gene, rename it";
            return Err(self.blame(0, field, Fault::new(cause, remedy)));
        }
        let worded: Vec<usize> = genes.iter().copied().filter(|&it| !self.is_numeric[it]).collect();
        match worded[..] {
            [field] if genes.len() > 1 && is_unsure(&field) => self.doubt_words(field, notes),
            _ => Ok(()),
        }
    }

    /// `field` is the only one with words, where the others have numbers.
    fn doubt_words(&self, field: usize, notes: &mut Vec<String>) -> Result<(), Fault> {
        let name = excerpt(self.names[field]);
        let remedy =
            "If it says which rows are wanted, head it `expect`; if it is a gene, write 0 and 1";
        let is_verdict =
            |cell: &str| ["absent", "transient", "forbidden"].contains(&keyword(cell).as_str());
        if let Some(record) = self.cells(field).position(is_verdict) {
            let cause = format!(
                "`{name}` has `{}` where the genes have numbers",
                self.grid.cell(record, field)
            );
            return Err(self.blame(record, field, Fault::new(cause, remedy)));
        }
        let is_answer =
            |cell: &str| ["yes", "no", "y", "n", "true", "false"].contains(&keyword(cell).as_str());
        if self.cells(field).all(|cell| is_answer(cell) || words::is_unknown(cell)) {
            notes.push(format!("`{name}` says yes or no where the others have numbers, and was read as a gene. {remedy}"));
        }
        Ok(())
    }

    /// Where no field gives the mutants, those that the records' labels spell.
    pub fn mutants_in_labels(
        &self,
        has_own_corner: bool,
        notes: &mut Vec<String>,
    ) -> Result<Option<Vec<Annotation>>, Fault> {
        let Some(labels) = self.grid.labels().1 else { return Ok(None) };
        let cell = |record: usize| self.grid.label(record);
        let corner = self.grid.layout.corner();
        if Topic::Mutant.is_headed(corner) {
            return Ok(Some((0..labels.len()).map(cell).collect()));
        }
        // Beside `WT`, a label such as `ag-1` is no cell type.
        let has_wild_type = labels.iter().copied().any(names_wild_type);
        let is_mutant = |label: &str| {
            let held = held_amounts(label).unwrap_or_default();
            !held.is_empty() && held.iter().all(|(name, _)| self.mentions.is_gene(name))
                || has_wild_type && self.mentions.are_in(label)
        };
        let are_names = has_own_corner && words::heading(corner) == Heading::States;
        let Some(example) = labels.iter().find(|label| !are_names && is_mutant(label)) else {
            let doubtful =
                labels.iter().find(|it| is_mutant(it) || self.mentions.suggest_mutant(it));
            notes.extend(doubtful.map(|label| format!(
                "the label `{}` reads like a mutant, but every state was read as one of the wild type; if that is wrong, give each state's `mutant`, as in `AG=0`",
                excerpt(label)
            )));
            return Ok(None);
        };
        notes.push(format!(
            "labels such as `{}` were read as mutants; if they are only names, give the states an empty `mutant`",
            excerpt(example)
        ));
        // Beside such labels, one that mentions a gene is a mutant too, and is refused if unclear.
        let mutant = |(record, label): (usize, &&str)| match held_amounts(label).is_ok()
            || self.mentions.are_in(label)
        {
            true => cell(record),
            false => Annotation::default(),
        };
        Ok(Some(labels.iter().enumerate().map(mutant).collect()))
    }
}
