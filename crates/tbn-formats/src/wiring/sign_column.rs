//! Which column of a table of edges has the signs, and how it spells them.

use std::collections::HashMap;

use tbn_core::Sign;

use super::flags::flag;
use super::roles::{FLAG_WORDS, Headings, KINDS_OF_FLAG, SIGN_WORDS, WEIGHT_WORDS};
use super::signs::{self, Relation};
use super::told::{self, NamedColumns};
use crate::error::{Result, refuse_at};
use crate::sheet::SheetRow;
use crate::values;

/// What a column holds is told from this many rows.
const SAMPLE_ROWS: usize = 1000;

#[derive(Clone, PartialEq)]
pub(super) enum Signs {
    Missing,
    /// Words or symbols. With `takes_zero`, 0 says that the sign is not known.
    Words {
        at: usize,
        takes_zero: bool,
    },
    /// Numbers whose sign is the edge's.
    Numbers(usize),
    /// Numbers that say only whether there is an edge.
    Scores(usize),
    /// RACIPE's 1 for activation and 2 for inhibition, and sRACIPE's 3 to 6.
    Codes(usize),
    /// Pairs of flags for stimulation and inhibition, of which the first with one set counts. A
    /// pair may lack one of the two.
    Flags(Vec<[Option<usize>; 2]>),
}

/// What a row says of its sign.
pub(super) enum Said {
    Relation(Relation),
    /// Its cell is empty, or says that much.
    Nothing,
    NoEdge,
    Unreadable,
}

fn stated(is_up: bool) -> Said {
    Said::Relation((Some(if is_up { Sign::Activates } else { Sign::Inhibits }), false))
}

impl Signs {
    /// Whether `cell` could be a sign or a weight, and so is no gene's name.
    pub fn may_hold(cell: &str) -> bool {
        values::is_blank(cell) || values::number(cell).is_some() || signs::relation(cell).is_some()
    }

    /// The columns that it takes signs from.
    pub fn columns(&self) -> Vec<usize> {
        match self {
            Self::Words { at, .. } | Self::Numbers(at) | Self::Codes(at) => vec![*at],
            Self::Flags(pairs) => pairs[0].into_iter().flatten().collect(),
            Self::Missing | Self::Scores(_) => Vec::new(),
        }
    }

    /// What was assumed in reading them so.
    pub fn note(&self) -> Option<String> {
        Some(match self {
            Self::Codes(_) => "the signs were read as in RACIPE: 1 activates and 2 inhibits".into(),
            Self::Missing => {
                "there is no column of signs, so every edge may have either sign".into()
            }
            Self::Scores(at) => format!(
                "no number in column {0} is negative, so they were taken for scores, and every edge may have either sign; if all activate, pass the option `edge_columns = sign={0}`",
                at + 1
            ),
            _ => return None,
        })
    }

    /// Whether some row says that one gene acts on the other.
    pub fn tell_direction(&self, body: &[SheetRow]) -> bool {
        let Self::Words { at, .. } = *self else {
            return matches!(self, Self::Codes(_) | Self::Flags(_));
        };
        body.iter().take(SAMPLE_ROWS).any(|row| states_sign(row.cell(at)))
    }

    fn inhibit_in(&self, body: &[SheetRow]) -> bool {
        let mut phrases = HashMap::new();
        let mut said = body.iter().map(|row| self.of(row, &mut phrases));
        said.any(|it| matches!(it, Ok(Said::Relation((Some(Sign::Inhibits), _)))))
    }

    /// `phrases` remembers the relations of earlier rows.
    pub fn of<'a>(
        &self,
        row: &'a SheetRow,
        phrases: &mut HashMap<&'a str, Option<Relation>>,
    ) -> Result<Said> {
        let unsigned = Said::Relation((None, false));
        let at = match self {
            Self::Missing => return Ok(unsigned),
            Self::Flags(pairs) => {
                let is_set = |column: Option<usize>| column.map_or(Ok(false), |at| flag(row, at));
                for &[up, down] in pairs {
                    match (is_set(up)?, is_set(down)?) {
                        (false, false) => {}
                        (true, true) => return Ok(Said::Relation((Some(Sign::Either), false))),
                        (is_up, _) => return Ok(stated(is_up)),
                    }
                }
                return Ok(unsigned);
            }
            Self::Words { at, .. } | Self::Numbers(at) | Self::Scores(at) | Self::Codes(at) => *at,
        };
        let cell = row.cell(at);
        let mut phrase = || {
            let relation = *phrases.entry(cell).or_insert_with(|| signs::relation(cell));
            relation.map_or(Said::Unreadable, Said::Relation)
        };
        let takes_numbers = !matches!(self, Self::Words { takes_zero: false, .. });
        let number = takes_numbers.then(|| values::number(cell)).flatten();
        Ok(match (self, number) {
            (Self::Scores(_) | Self::Numbers(_), Some(0.0)) => Said::NoEdge,
            (Self::Scores(_), _) => unsigned,
            _ if values::is_blank(cell) => Said::Nothing,
            (Self::Words { .. }, Some(0.0)) => Said::Nothing,
            (Self::Numbers(_), Some(number)) => stated(number > 0.0),
            (Self::Codes(_), Some(code)) if (1..=6).any(|it| f64::from(it) == code) => {
                stated(code % 2.0 == 1.0)
            }
            _ => phrase(),
        })
    }
}

fn states_sign(cell: &str) -> bool {
    matches!(signs::relation(cell), Some((Some(Sign::Activates | Sign::Inhibits), _)))
}

/// Whether most rows of `body` have an arrow or a verb in the column `at`.
pub(super) fn has_arrows(body: &[SheetRow], at: usize) -> bool {
    let cells = body.iter().take(SAMPLE_ROWS).map(|row| row.cell(at));
    let is_arrow = |cell: &&str| values::number(cell).is_none() && states_sign(cell);
    2 * cells.clone().filter(is_arrow).count() > cells.count()
}

/// The search for the signs among the columns that have no other role.
pub(super) struct Search<'a> {
    pub header: Option<&'a SheetRow>,
    pub headings: &'a Headings,
    pub body: &'a [SheetRow],
    pub taken: Vec<usize>,
    /// The one column between the source and the target, if there is such.
    pub between: Option<usize>,
    pub is_topo: bool,
}

impl Search<'_> {
    pub fn signs(&self, told: &NamedColumns) -> Result<Signs> {
        let first = self.header.unwrap_or(&self.body[0]);
        let found = if self.header.is_some() { self.by_heading() } else { self.by_place() };
        let arrows = self.between.filter(|&at| has_arrows(self.body, at)).map(|at| self.words(at));
        let signs = match (told.sign, arrows) {
            _ if told.has_no_signs() => return Ok(Signs::Missing),
            (Some(name), _) => self.surely_signs(told::column(name, first)?),
            // Arrows that never inhibit, beside signs that do, give only the direction.
            (_, Some(it)) if it.inhibit_in(self.body) || !found.inhibit_in(self.body) => it,
            _ => found,
        };
        if matches!(signs, Signs::Missing | Signs::Scores(_)) {
            self.refuse_unclaimed(&signs)?;
        }
        Ok(signs)
    }

    /// The cells of a column that are not empty, in the first rows.
    fn sample(&self, at: usize) -> impl Iterator<Item = &str> + Clone {
        let cells = self.body.iter().map(move |row| row.cell(at));
        cells.filter(|cell| !values::is_blank(cell)).take(SAMPLE_ROWS)
    }

    fn is_mostly(&self, at: usize, test: impl Fn(&str) -> bool) -> bool {
        2 * self.sample(at).filter(|cell| test(cell)).count() > self.sample(at).count()
    }

    fn numbers(&self, at: usize) -> impl Iterator<Item = f64> + Clone {
        self.body.iter().filter_map(move |row| values::number(row.cell(at)))
    }

    fn is_numeric(&self, at: usize) -> bool {
        self.is_mostly(at, |cell| values::number(cell).is_some())
    }

    fn has_codes(&self, at: usize) -> bool {
        let is_code = |code: f64| code == 1.0 || code == 2.0 || self.is_topo && code > 0.0;
        self.is_numeric(at)
            && self.numbers(at).all(is_code)
            && (self.is_topo || self.numbers(at).any(|code| code != 1.0))
    }

    /// A column that is meant to hold signs. Among 0 and 1 alone, 0 might inhibit, and is refused.
    fn words(&self, at: usize) -> Signs {
        let is_correlation = self.headings.column("regulation") == Some(at);
        let is_signed = self.numbers(at).any(|number| number < 0.0);
        let is_graded = self.numbers(at).any(|number| number != 0.0 && number.abs() != 1.0);
        match () {
            () if self.has_codes(at) => Signs::Codes(at),
            () if is_signed && is_graded && self.is_numeric(at) => Signs::Numbers(at),
            () => Signs::Words { at, takes_zero: is_signed || is_correlation },
        }
    }

    fn weights(&self, at: usize) -> Signs {
        match self.numbers(at).any(|number| number < 0.0) {
            _ if !self.is_numeric(at) && self.sample(at).next().is_some() => self.words(at),
            true => Signs::Numbers(at),
            false => Signs::Scores(at),
        }
    }

    /// A column whose positive numbers activate, even if none is negative.
    fn surely_signs(&self, at: usize) -> Signs {
        if self.is_numeric(at) && !self.has_codes(at) { Signs::Numbers(at) } else { self.words(at) }
    }

    fn by_heading(&self) -> Signs {
        let is_free = |at: &usize| !self.taken.contains(at);
        let free = |words| Vec::from_iter(self.headings.all(words).into_iter().filter(is_free));
        let is_flag =
            |at: &usize| is_free(at) && self.is_mostly(*at, |it| values::value(it).is_some());
        let pair = |kind: &str| {
            let column = |effect: &str| self.headings.column(&format!("{kind}{effect}"));
            FLAG_WORDS.map(|words| words.split(' ').filter_map(column).find(is_flag))
        };
        let flags: Vec<_> =
            KINDS_OF_FLAG.into_iter().map(pair).filter(|it| *it != [None; 2]).collect();
        let has_both = flags.iter().any(|pair| !pair.contains(&None));
        let (worded, weighted) = (free(SIGN_WORDS), free(WEIGHT_WORDS));
        let says_signs = |at: &&usize| {
            self.is_mostly(**at, Signs::may_hold)
                && (self.sample(**at).any(states_sign) || self.is_numeric(**at))
        };
        let is_signed = |at: &&usize| !matches!(self.weights(**at), Signs::Scores(_));
        match (self.headings.column("sign"), worded.iter().find(says_signs)) {
            (Some(at), Some(&best)) if at == best => self.words(at),
            (_, worded) if has_both || !flags.is_empty() && worded.is_none() => Signs::Flags(flags),
            (_, Some(&at)) if self.headings.column("mor") == Some(at) => self.surely_signs(at),
            (_, Some(&at)) => self.words(at),
            (Some(at), None) => self.words(at),
            (None, None) => (weighted.iter().find(is_signed).map(|&at| self.weights(at)))
                .or_else(|| worded.first().map(|&at| self.words(at)))
                .or_else(|| weighted.first().map(|&at| self.weights(at)))
                .unwrap_or(Signs::Missing),
        }
    }

    /// Without a header, the first column beside the genes.
    fn by_place(&self) -> Signs {
        let at = (0..3).find(|at| !self.taken.contains(at)).expect("two columns have the genes");
        let filled = self.body.iter().filter(|row| row.width() > at).count();
        match () {
            () if 2 * filled <= self.body.len() => Signs::Missing,
            () if self.has_codes(at) => Signs::Codes(at),
            // Between the genes it is a relation, as in SIF.
            () if at == 1 => self.words(at),
            () => self.weights(at),
        }
    }

    /// To pass over a column of signs would lose them all.
    fn refuse_unclaimed(&self, found: &Signs) -> Result<()> {
        let width = self.body.iter().map(SheetRow::width).max().unwrap_or(0);
        let is_free = |at: &usize| !self.taken.contains(at) && *found != Signs::Scores(*at);
        let is_telling = |it: &str| values::number(it).map_or(states_sign(it), |it| it < 0.0);
        for at in (0..width).filter(is_free).filter(|&at| self.is_mostly(at, Signs::may_hold)) {
            let Some(cell) = self.sample(at).find(|cell| is_telling(cell)) else { continue };
            let row = self.header.or(self.body.iter().find(|row| row.cell(at) == cell));
            let (line, number) = (row.map(|row| row.line), at + 1);
            let cause = format!("column {number} has `{cell}`, like a sign, but no header says so");
            let remedy = format!(
                "Head it `sign`, or pass the option `edge_columns = sign={number}`, or the option `edge_columns = sign=none` to leave it out"
            );
            return refuse_at(line, cause, remedy);
        }
        Ok(())
    }
}
