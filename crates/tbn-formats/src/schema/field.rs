//! One column of a table, or in the other orientation one row: its role and the evidence for it.

use super::profile::Profile;
use super::vocabulary::Word;

/// What a field says of each record.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Role {
    /// The value of a gene.
    Gene,
    /// A name.
    Label,
    Mutant,
    /// A name, which holds genes where it is spelled as a mutant.
    LabelOrMutant,
    Expect,
    Time,
    /// The amount of one treatment.
    Treatment(Effect),
    /// Which repeat of its experiment it is.
    Replicate,
    /// Its group, such as a tissue. Records of different groups are no replicates.
    Group,
    CellLine,
    /// The series that a step belongs to.
    Series,
    /// The type of a single cell.
    CellType,
    /// The total count of a single cell.
    Depth,
    /// Where genes are not columns, the column of their names.
    GeneNames,
    /// In a tidy table, the column of the values.
    Values,
    Ignore,
}

/// What a treatment does where its amount is not 0.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Effect {
    /// Holds the gene at the dose. Elsewhere the gene is off, unless it has regulators.
    Stimulates,
    /// Holds the gene on. Elsewhere it is free.
    Overexpresses,
    /// Holds the gene off. Elsewhere it is free.
    Inhibits,
}

impl Role {
    /// A treatment whose effect is still to be read from its heading.
    pub const TREATMENT: Self = Self::Treatment(Effect::Stimulates);

    /// Its name in the option `columns` and in a printed schema, and what it says of a field.
    pub fn words(self) -> [&'static str; 2] {
        match self {
            Self::Gene => ["gene", "is a gene"],
            Self::Label => ["label", "only names the rows"],
            Self::Mutant | Self::LabelOrMutant => ["mutant", "gives the held genes"],
            Self::Expect => ["expect", "says which rows are wanted"],
            Self::Time => ["time", "is the time"],
            Self::Treatment(_) => ["treatment", "was given and not measured"],
            Self::Replicate => ["replicate", "only tells replicates apart"],
            Self::Group => ["group", "parts the rows into groups"],
            Self::Ignore => ["ignore", "is to be left out"],
            Self::CellLine => ["cell line", ""],
            Self::Series => ["series", ""],
            Self::CellType => ["cell type", ""],
            Self::Depth => ["depth", ""],
            Self::GeneNames => ["gene names", ""],
            Self::Values => ["values", ""],
        }
    }
}

/// Why a field has its role.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Evidence {
    None,
    Told,
    /// The format of the file, as AnnData's `var_names`.
    Format,
    Edges,
    Heading,
    Cells,
    Design,
}

impl Evidence {
    pub fn in_words(self) -> &'static str {
        match self {
            Self::None => "it has no other role",
            Self::Told => "an option says so",
            Self::Format => "the format says so",
            Self::Edges => "the edges have it",
            Self::Heading => "its heading",
            Self::Cells => "its entries",
            Self::Design => "it parts rows that would be averaged",
        }
    }
}

/// What the numbers of a field are in, by its heading or its entries.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Unit {
    Percent,
    Amount,
}

/// A role with its evidence, or what is doubtful of a field and the roles that it may have.
pub(super) type Verdict = Result<(Role, Evidence), (&'static str, &'static [Role])>;
pub(super) const GENE: Verdict = Ok((Role::Gene, Evidence::None));
pub(super) const GENE_OR_NOT: &[Role] = &[Role::Ignore, Role::Gene];

#[derive(Debug, Clone)]
pub(crate) struct Field {
    pub heading: String,
    /// The file's column, unless it is a row, or a gene of a tidy table.
    pub column: Option<usize>,
    /// Whether an earlier field has the same heading.
    pub is_namesake: bool,
    pub role: Role,
    pub evidence: Evidence,
    /// The gene that it measures or treats, which is its heading without a unit or a mark.
    pub name: String,
    /// In MIDAS, the further genes of a mix, or the cell line that a 1 stands for.
    pub others: Vec<String>,
    /// In MIDAS, the field with the times of this readout.
    pub clock: Option<usize>,
    pub unit: Option<Unit>,
    /// Why its role cannot be told, and the likely ones.
    pub doubt: Option<(String, &'static [Role])>,
    pub cells: Profile,
    pub(super) word: Word,
}

impl Field {
    /// A field that is a gene until something says otherwise.
    pub fn new(heading: &str, column: Option<usize>, cells: Profile) -> Self {
        let (role, evidence, word) = (Role::Gene, Evidence::None, Word::of(heading));
        let (name, heading) = (heading.into(), heading.into());
        let (others, clock, unit, doubt, is_namesake) = Default::default();
        Self {
            heading,
            column,
            is_namesake,
            role,
            evidence,
            name,
            others,
            clock,
            unit,
            doubt,
            cells,
            word,
        }
    }

    /// What a message calls it.
    pub fn title(&self) -> String {
        match (&*self.heading, self.column) {
            ("", Some(at)) => format!("column {}", at + 1),
            ("", None) => "the header".into(),
            (heading, _) => format!("`{heading}`"),
        }
    }

    /// Whether it only numbers the rows, under no heading of its own.
    pub fn is_position(&self) -> bool {
        self.word == Word::Index && self.cells.is_numbered()
    }

    /// Gives it this `role`. What was declared keeps that as its evidence.
    pub(super) fn set(&mut self, role: Role, evidence: Evidence) {
        (self.role, self.evidence) =
            (role, if self.is_declared() { self.evidence } else { evidence });
    }

    pub(super) fn take(&mut self, verdict: Verdict) {
        match verdict {
            Ok((role, evidence)) => self.set(role, evidence),
            Err((cause, roles)) => self.doubt = Some((format!("{} {cause}", self.title()), roles)),
        }
    }

    /// Whether the user or the format has said what it is.
    pub fn is_declared(&self) -> bool {
        matches!(self.evidence, Evidence::Told | Evidence::Format)
    }

    /// Whether it is a gene only for want of another role.
    pub(super) fn is_open(&self) -> bool {
        self.role == Role::Gene && !self.is_declared() && self.doubt.is_none()
    }
}
