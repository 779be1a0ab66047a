//! Which columns of a table of levels say what was given, and not what was measured.
//!
//! Both have numbers. A treatment is told by its heading, by the edges, by amounts that are round or
//! repeat, and by parting rows that would otherwise be averaged. Where those disagree, it is in doubt.

use std::collections::HashSet;

use super::field::{Effect, Evidence, Field, Role, Unit};
use super::grid::Layout;
use super::tidy::numbered;
use super::vocabulary::{DOSE_WORDS, heads_steps, is_among};
use super::{Kind, Schema};
use crate::mutant::{held_names, holds_genes};
use crate::sheet::keyword;
use crate::values::{self, amount_unit};

/// What follows a gene's name in the heading of its inhibitor.
const INHIBITOR_MARKS: [&str; 4] = ["inhibitor", "inhib", "inh", "i"];
const PERCENT_MARKS: [&str; 7] = ["(%)", "[%]", "%", "_pct", ".pct", "_percent", " percent"];
/// What may stand between a gene's name and the rest of a heading.
const GAPS: [char; 6] = [' ', '_', '.', '-', '(', '['];
const GIVEN_OR_MEASURED: &[Role] = &[Role::TREATMENT, Role::Gene, Role::Ignore];
const PARTS_ROWS: &[Role] = &[Role::TREATMENT, Role::Time, Role::Replicate, Role::Gene];

/// The name in a heading of amounts, such as `EGF (ng/ml)`, `EGF_nM`, `dose EGF` or `[EGF]`.
pub(super) fn without_unit(heading: &str) -> Option<&str> {
    let is_dose =
        |text: &str| keyword(text).split(' ').next().is_some_and(|it| is_among(DOSE_WORDS, it));
    let mut ends = heading.match_indices(GAPS).map(|(at, _)| heading.split_at(at));
    let before = ends
        .find(|(name, rest)| !name.is_empty() && (amount_unit(rest).is_some() || is_dose(rest)));
    let name = before.map_or(heading, |parts| parts.0);
    let after = name.split_once(GAPS).filter(|_| is_dose(name)).map(|it| it.1.trim_matches(GAPS));
    let name = after.map_or(name, |rest| rest.trim_start_matches("of "));
    let bare = name.strip_prefix('[').and_then(|rest| rest.strip_suffix(']')).unwrap_or(name);
    (bare != heading && !bare.is_empty()).then_some(bare)
}

/// The name in a heading of percentages, such as `erk (%)` or `% apoptotic`.
fn without_percent(heading: &str) -> Option<&str> {
    let name = PERCENT_MARKS.iter().find_map(|mark| heading.strip_suffix(mark));
    Some(name.or(heading.strip_prefix('%'))?.trim_matches([' ', '_'])).filter(|it| !it.is_empty())
}

/// A field whose cells are all amounts.
struct AmountField {
    at: usize,
    /// The bits of each record's amount, and of each amount once.
    amounts: Vec<u64>,
    distinct: HashSet<u64>,
    gene: String,
    effect: Effect,
    has_unit: bool,
    /// Whether its heading, or the edges, say that it is given.
    is_likely: bool,
    /// Whether its heading only starts with a gene that nothing regulates.
    is_hinted: bool,
}

impl AmountField {
    fn is_binary(&self) -> bool {
        self.distinct.iter().all(|&bits| bits == 0 || bits == 1f64.to_bits())
    }

    /// Whether its amounts are such as people choose: 0.3, 10 or 25.
    fn is_round(&self) -> bool {
        let is_round =
            |digits: &str| digits.len() == 1 || digits.len() == 3 && digits.ends_with('5');
        let mut amounts = self.distinct.iter().map(|&bits| format!("{:e}", f64::from_bits(bits)));
        amounts.all(|amount| amount.split('e').next().is_some_and(is_round))
    }

    /// Whether it differs within one of the `conditions`, and whether each of several has all its
    /// amounts. Measurements do not repeat so, whatever the heading.
    fn parts_and_crosses(&self, conditions: &[usize]) -> [bool; 2] {
        let pairs = conditions.iter().zip(&self.amounts).collect::<HashSet<_>>().len();
        let count = conditions.iter().max().map_or(0, |last| last + 1);
        [pairs > count, pairs > count && count > 1 && pairs == count * self.distinct.len()]
    }
}

impl Schema<'_> {
    /// The gene and the effect that a `name` such as `MEKi`, `MEK inhibitor` or `MEK KO` gives.
    fn marked<'n>(&self, name: &'n str) -> Option<(&'n str, Effect)> {
        if let Ok(&[(gene, on)]) = held_names(name).as_deref() {
            return Some((gene, if on { Effect::Overexpresses } else { Effect::Inhibits }));
        }
        let target = |mark: &&str| {
            let (start, end) = name.split_at_checked(name.len().checked_sub(mark.len())?)?;
            let gene =
                Some(start.trim_end_matches(GAPS)).filter(|_| end.eq_ignore_ascii_case(mark))?;
            // `Fli` is no inhibitor of Fl, but `MEKi` is one even without edges.
            let looks_like_one =
                mark.len() > 1 || end == "i" && !gene.ends_with(char::is_lowercase);
            let is_gene = self.purpose.known.has(gene)
                || self.purpose.known.is_empty() && looks_like_one
                || self.fields.iter().any(|field| field.heading == gene);
            (!gene.is_empty() && is_gene).then_some((gene, Effect::Inhibits))
        };
        INHIBITOR_MARKS.iter().find_map(target)
    }

    fn candidate(&self, at: usize) -> Option<AmountField> {
        let (Field { heading, cells, role, .. }, known) = (&self.fields[at], self.purpose.known);
        let is_told = *role == Role::TREATMENT;
        let bits = |cell| Some((values::amount(cell).or(is_told.then_some(0.0))? + 0.0).to_bits());
        let amounts: Vec<u64> = self.grid.cells(at).map(bits).collect::<Option<_>>()?;
        let bare = without_unit(heading).filter(|_| !known.has(heading));
        let (name, has_unit) = (bare.unwrap_or(heading), bare.is_some() || cells.amounts > 0);
        let mark = self.marked(name).filter(|_| !known.has(name));
        let mut starts = name.rmatch_indices(GAPS).map(|(at, _)| &name[..at]);
        let input = starts.find(|it| mark.is_none() && !known.has(name) && known.is_input(it));
        let (gene, effect) = mark.unwrap_or((input.unwrap_or(name), Effect::Stimulates));
        let is_likely =
            mark.is_some() || known.is_input(name) || has_unit && !known.is_regulated(name);
        // Elsewhere an empty entry is more likely a level that was not measured.
        let is_filled = self.grid.cells(at).all(|cell| !cell.is_empty());
        (is_told || is_filled || is_likely && amounts.iter().any(|&it| it != 0)).then_some(())?;
        let (gene, is_hinted, distinct) =
            (gene.into(), input.is_some(), amounts.iter().copied().collect());
        Some(AmountField { at, amounts, distinct, gene, effect, has_unit, is_likely, is_hinted })
    }

    /// Numbers the records that are alike in their mutants, times and cell lines.
    fn conditions(&self) -> Vec<usize> {
        let described =
            self.those(|it| matches!(it.role, Role::Mutant | Role::Time | Role::CellLine));
        let (described, grid) = (Vec::from_iter(described), &self.grid);
        numbered((0..grid.records()).map(|record| {
            let mutant = self.labels.map(|at| grid.cell(record, at)).filter(|it| holds_genes(it));
            (mutant, Vec::from_iter(described.iter().map(|&at| grid.cell(record, at))))
        }))
    }

    /// Among levels, finds the treatments and names the readouts. In a tidy table, doubts any other
    /// column that tells its records apart.
    pub(super) fn assign_treatments(&mut self) {
        let (is_levels, known) = (self.purpose.kind == Kind::Levels, self.purpose.known);
        if is_levels {
            self.find_treatments();
        }
        let is_tidy = matches!(self.grid.layout, Layout::Tidy { .. });
        for field in self.fields.iter_mut().filter(|it| it.role == Role::Gene) {
            let heading = &*field.heading;
            let of_percent = without_percent(heading);
            if is_tidy && field.column.is_some() && field.is_open() {
                let readings =
                    if is_levels { &PARTS_ROWS[..3] } else { &[Role::Label, Role::Ignore] };
                field.take(Err(("parts the lines of a tidy table, in an unknown role", readings)));
            } else if is_levels && !known.has(heading) {
                let of_amount = without_unit(heading).filter(|name| known.has(name));
                field.unit = of_percent.map(|_| Unit::Percent);
                field.name = of_percent.or(of_amount).unwrap_or(heading).into();
            }
        }
    }

    fn find_treatments(&mut self) {
        let open = self.those(|it| it.is_open() || it.role == Role::TREATMENT);
        let mut candidates = Vec::from_iter(open.filter_map(|at| self.candidate(at)));
        // The surest come first, since each that is found leaves the rest less to explain.
        candidates.sort_by_key(|it| (self.fields[it.at].is_open(), !it.is_likely, !it.is_binary()));
        let genes = Vec::from_iter(self.with_role(Role::Gene).map(|at| self.fields[at].cells));
        let has_graded = genes.iter().any(|cells| cells.bits < cells.numbers);
        let round = candidates.iter().filter(|it| it.is_round() && self.fields[it.at].is_open());
        let has_measured = round.count() < genes.len();
        let has_levels = genes.iter().any(|cells| cells.fractions > 0 && cells.greatest <= 1.0);
        let has_mutants = self.has(Role::Mutant)
            || self.labels.is_some_and(|at| self.fields[at].cells.mutants > 0);
        let (mut conditions, mut left, mut has_columns) = (self.conditions(), genes.len(), false);
        let (known, is_own) = (self.purpose.known, self.is_own());
        for it in candidates {
            let field @ Field { cells, .. } = &self.fields[it.at];
            let [parts, is_crossed] = it.parts_and_crosses(&conditions);
            let (is_input, is_regulated) = (known.is_input(&it.gene), known.is_regulated(&it.gene));
            let (is_marked, has_zero) = (it.effect != Effect::Stimulates, it.distinct.contains(&0));
            let (repeats, is_alone) =
                (2 * it.distinct.len() <= cells.cells, !has_mutants && !has_columns);
            // Doses start at 0, and are whole or repeat.
            let has_doses = has_zero && (is_alone || is_marked || cells.fractions == 0 || repeats);
            let is_dosed = cells.greatest > 1.0 && (has_measured || has_levels)
                || has_measured && (has_zero && repeats || is_crossed);
            let given = |evidence| Ok((Role::Treatment(it.effect), evidence));
            let hinted = given(if is_input { Evidence::Edges } else { Evidence::Heading });
            let doubt = Err(("may be a treatment or a readout", GIVEN_OR_MEASURED));
            let verdict = match (it.is_likely, it.is_binary()) {
                _ if field.is_declared() => hinted,
                _ if left == 1 => continue,
                _ if cells.amounts > 0 && !is_regulated => given(Evidence::Cells),
                (true, _) if it.has_unit && (is_input || is_marked) && (parts || !is_own) => hinted,
                (true, true) if parts || !is_own && (has_graded || !has_mutants) => hinted,
                (true, false) if parts && has_doses => hinted,
                (_, false) if is_crossed && !is_regulated && cells.greatest > 1.0 => {
                    let is_time = heads_steps(&field.heading) && !self.has(Role::Time);
                    Ok((if is_time { Role::Time } else { Role::Group }, Evidence::Design))
                }
                _ if is_own => continue,
                (true, false) if is_input && parts || it.is_round() && (has_zero || parts) => doubt,
                _ if it.is_hinted && (parts || it.is_round()) => doubt,
                // A gene with regulators is more likely measured, so it needs a crossed design.
                _ if is_regulated && (is_alone || has_mutants && !is_crossed) => continue,
                (false, true) if has_graded && parts => given(Evidence::Design),
                _ if is_regulated => continue,
                (_, true) if has_graded && (has_columns || it.distinct.len() > 1) => doubt,
                _ if cells.counts_rows() => Err(("counts up as row numbers do", GIVEN_OR_MEASURED)),
                (_, false) if parts && is_dosed && it.is_round() => {
                    Err(("has round numbers that part rows of one condition", PARTS_ROWS))
                }
                _ => continue,
            };
            left -= usize::from(!field.is_declared());
            conditions = numbered(conditions.iter().zip(&it.amounts));
            let field = &mut self.fields[it.at];
            field.take(verdict);
            if matches!(field.role, Role::Treatment(_)) {
                (field.name, field.unit) = (it.gene, it.has_unit.then_some(Unit::Amount));
                has_columns = true;
            }
        }
    }
}
