//! The checks that no mutant or expectation is passed over, or passes for something else.

use super::annotation::{Annotation, Topic, hints_at_expectation, may_head_mutants};
use super::grid::Grid;
use super::purpose::Purpose;
use super::roles::{HEAD_AS_MUTANT, Role};
use super::words::{self, Heading};
use crate::Orientation;
use crate::error::{Fault, excerpt};
use crate::mutant::{Mentions, held_amounts, holds_genes, names_wild_type};
use crate::sheet::keyword;

/// A grid with the headings and the roles of its fields.
pub(super) struct Fields<'a> {
    grid: &'a Grid<'a>,
    names: &'a [&'a str],
    roles: &'a [Role],
    purpose: Purpose<'a>,
    mentions: Mentions<'a>,
    /// For each field, whether it has only numbers and unknown cells.
    is_numeric: Vec<bool>,
}

impl<'a> Fields<'a> {
    pub fn new(
        grid: &'a Grid,
        names: &'a [&'a str],
        roles: &'a [Role],
        purpose: Purpose<'a>,
    ) -> Self {
        let is_gene =
            |&(name, role): &(&&str, &Role)| *role == Role::Gene && !purpose.heads_annotation(name);
        let genes = names
            .iter()
            .zip(roles)
            .filter(is_gene)
            .map(|field| *field.0)
            .chain(purpose.known.iter().copied());
        let mut is_numeric = vec![true; names.len()];
        for record in 0..grid.records() {
            for (field, is_numeric) in is_numeric.iter_mut().enumerate().filter(|field| *field.1) {
                let cell = grid.cell(record, field);
                *is_numeric = words::number(cell).is_some() || words::is_unknown(cell);
            }
        }
        Self { grid, names, roles, purpose, mentions: Mentions::of(genes), is_numeric }
    }

    fn cells(&self, field: usize) -> impl Iterator<Item = &'a str> + Clone {
        self.grid.cells(field)
    }

    fn blame(&self, record: usize, field: usize, fault: Fault) -> Fault {
        self.grid.annotation(record, field).blame(fault)
    }

    fn remedy(&self) -> &'static str {
        match self.purpose.annotations.contains(&Topic::Mutant) {
            true => HEAD_AS_MUTANT,
            false => "A series is of the wild type, so leave out those of mutants",
        }
    }

    /// Whether `cell` mentions a gene that the treatments of its `record` do not name anyway.
    fn is_telling(&self, record: usize, cell: &str) -> bool {
        if !words::is_text(cell) || !self.mentions.are_in(cell) {
            return false;
        }
        let named = self.roles.iter().enumerate().flat_map(|(field, role)| match role {
            Role::About(Topic::Mutant) => {
                let held = held_amounts(self.grid.cell(record, field)).unwrap_or_default();
                held.into_iter().map(|(name, _)| name).collect()
            }
            Role::Treatment(effect) => vec![effect.gene()],
            _ => Vec::new(),
        });
        let mut rest = cell.to_string();
        for name in named.map(str::to_ascii_lowercase).filter(|name| !name.trim().is_empty()) {
            while let Some(at) = rest.to_ascii_lowercase().find(&name) {
                rest.replace_range(at..at + name.len(), " ");
            }
        }
        self.mentions.are_in(&rest)
    }

    /// Refuses text about genes where it would be skipped, or among the values of a gene. Free text
    /// under a heading such as `Notes` gets only a note, unless it is a mutant.
    pub fn refuse_hidden_mutants(&self, notes: &mut Vec<String>) -> Result<(), Fault> {
        let refusal = |title: &str, cell: &str| {
            let cause = format!("`{}` under `{}` mentions a gene", excerpt(cell), excerpt(title));
            let remedy =
                format!("{}; if it is only a remark, start its heading with #", self.remedy());
            Fault::new(cause, remedy)
        };
        let layout = &self.grid.layout;
        // Beside a row of a gene, text is about that gene and not about a state.
        for (column, title) in
            layout.skipped.iter().filter(|_| self.grid.orientation == Orientation::Columns)
        {
            let rows = layout.body.iter().enumerate();
            let mut telling =
                rows.filter(|(at, row)| self.is_telling(*at, row.cell(*column))).map(|it| it.1);
            let is_free_text = words::heading(title) == Heading::Remarks;
            if let Some(row) =
                telling.clone().find(|row| !is_free_text || holds_genes(row.cell(*column)))
            {
                let fault = refusal(title, row.cell(*column));
                return Err(Fault { line: Some(row.line), ..fault }.in_column(*column));
            }
            notes.extend(telling.next().map(|row| {
                format!(
                    "the remark `{}` mentions a gene, but was not read. {}",
                    excerpt(row.cell(*column)),
                    self.remedy()
                )
            }));
        }
        let is_unread = |&field: &usize| {
            !self.is_numeric[field]
                && matches!(self.roles[field], Role::Gene | Role::Group | Role::Skipped)
        };
        for field in (0..self.names.len()).filter(is_unread) {
            if let Some((record, cell)) =
                self.cells(field).enumerate().find(|it| self.is_telling(it.0, it.1))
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

    /// The mutants that the records' labels spell. Beside a field of mutants, all labels must.
    pub fn mutants_in_labels(
        &self,
        has_own_corner: bool,
        notes: &mut Vec<String>,
    ) -> Option<Vec<Annotation>> {
        let labels =
            self.grid.labels().1.filter(|_| self.purpose.annotations.contains(&Topic::Mutant))?;
        let cell = |record: usize| self.grid.label(record);
        let corner = self.grid.layout.corner();
        let has_doses = self.purpose.levels.is_some() && words::heading(corner) == Heading::Other;
        let are_all = (has_doses || may_head_mutants(corner))
            && labels.iter().all(|label| held_amounts(label).is_ok())
            && labels.iter().any(|label| holds_genes(label));
        if Topic::Mutant.is_headed(corner) || are_all {
            notes.extend(are_all.then(|| format!("`{}` was read as `mutant`", excerpt(corner))));
            return Some((0..labels.len()).map(cell).collect());
        }
        if self.roles.contains(&Role::About(Topic::Mutant)) {
            return None;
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
            return None;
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
        Some(labels.iter().enumerate().map(mutant).collect())
    }
}
