//! Typed tables. A cell keeps its kind, so a share is a percentage for people and a number in CSV.

use std::borrow::Cow;

use tbn_formats::{CsvWriter, guarded};

use crate::text::{four_places, percent};

/// One value of a table.
#[derive(Debug, Clone, PartialEq)]
pub enum Cell<'a> {
    /// Nothing. People are not shown a column that has nothing else.
    Blank,
    /// Words, which may be a user's.
    Text(Cow<'a, str>),
    /// A number that is spelled already.
    Number(Cow<'a, str>),
    /// A level or a score, with two places for people and four in CSV.
    Score(f64),
    /// A share, as a percentage for people and with four places in CSV.
    Share(f64),
    /// Yes or no.
    Flag(bool),
}

/// The cells of one row, from anything that converts into a [`Cell`].
#[macro_export]
macro_rules! row {
    ($($cell:expr),* $(,)?) => { vec![$($crate::Cell::from($cell)),*] };
}

impl<'a> Cell<'a> {
    /// A number with all its digits.
    pub fn number<T: ToString>(number: T) -> Self {
        Self::Number(number.to_string().into())
    }

    fn for_people(self) -> String {
        match self {
            Self::Blank => String::new(),
            Self::Text(text) | Self::Number(text) => text.into(),
            Self::Score(score) => format!("{score:.2}"),
            Self::Share(share) => percent(share),
            Self::Flag(holds) => if holds { "yes" } else { "no" }.into(),
        }
    }

    fn for_csv(&self) -> Cow<'_, str> {
        match self {
            Self::Blank => "".into(),
            Self::Text(text) => guarded(text),
            Self::Number(number) => number.as_ref().into(),
            Self::Score(number) | Self::Share(number) => four_places(*number).into(),
            Self::Flag(holds) => holds.to_string().into(),
        }
    }
}

macro_rules! cells_from {
    ($($kind:ty => $cell:expr),*) => {$(
        impl<'a> From<$kind> for Cell<'a> {
            fn from(value: $kind) -> Self {
                $cell(value.into())
            }
        }
    )*};
}
cells_from!(&'a str => Self::Text, &'a String => Self::Text, String => Self::Text);
cells_from!(f64 => Self::Score, f32 => Self::Score, bool => Self::Flag);
cells_from!(usize => Self::number::<usize>, u64 => Self::number::<u64>);

impl<'a, T: Into<Cell<'a>>> From<Option<T>> for Cell<'a> {
    fn from(value: Option<T>) -> Self {
        value.map_or(Self::Blank, Into::into)
    }
}

/// Where people read a table.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Medium {
    Terminal,
    Page,
}

/// Rows under headings. A row is made only when a renderer comes to it.
pub struct Table<'a> {
    headings: Vec<String>,
    rows: Box<dyn Iterator<Item = Vec<Cell<'a>>> + 'a>,
    legend: Vec<String>,
    /// The most rows that each [`Medium`] lists.
    most: [usize; 2],
    total: Option<u64>,
    details: usize,
    whole_in: Option<&'static str>,
}

/// The part of a table that people are shown.
pub(crate) struct Excerpt {
    pub headings: Option<Vec<String>>,
    pub rows: Vec<Vec<String>>,
    /// The count of the other rows, and the legend.
    pub notes: Vec<String>,
}

impl<'a> Table<'a> {
    /// A table of `rows`. Without any, people see nothing of it.
    pub fn new(
        headings: impl IntoIterator<Item: Into<String>>,
        rows: impl IntoIterator<Item = Vec<Cell<'a>>, IntoIter: 'a>,
    ) -> Self {
        let rows = rows.into_iter();
        let (least, most) = rows.size_hint();
        Self {
            headings: headings.into_iter().map(Into::into).collect(),
            rows: Box::new(rows),
            legend: Vec::new(),
            most: [20, 200],
            total: (most == Some(least)).then_some(least as u64),
            details: 0,
            whole_in: None,
        }
    }

    /// Adds `sentences` on how to read it.
    pub fn legend(mut self, sentences: impl IntoIterator<Item: Into<String>>) -> Self {
        self.legend.extend(sentences.into_iter().map(Into::into));
        self
    }

    /// Lists at most so many rows in a terminal and on a page, and not 20 and 200.
    pub fn listing(self, in_terminal: usize, on_page: usize) -> Self {
        Self { most: [in_terminal, on_page], ..self }
    }

    /// Shows it only in a terminal, since a page has a figure of the same values.
    pub fn instead_of_figure(self) -> Self {
        Self { most: [self.most[0], 0], ..self }
    }

    /// Says that its rows are the first of this `total`.
    pub fn first_of(self, total: u64) -> Self {
        Self { total: Some(total), ..self }
    }

    /// Leaves so many of its last `columns` out of a terminal, which is narrow.
    pub fn with_details(self, columns: usize) -> Self {
        Self { details: columns, ..self }
    }

    /// Names the `file` that lists every row.
    pub fn whole_in(self, file: &'static str) -> Self {
        Self { whole_in: Some(file), ..self }
    }

    /// Every row, as CSV.
    pub(crate) fn csv(self) -> String {
        let mut csv = CsvWriter::new(&self.headings);
        self.rows.for_each(|row| csv.row([""; 0], row.iter().map(Cell::for_csv)));
        csv.finish()
    }

    /// The rows and the columns that `medium` shows, if there are any.
    pub(crate) fn excerpt(mut self, medium: Medium) -> Option<Excerpt> {
        let listed: Vec<_> = self.rows.by_ref().take(self.most[medium as usize]).collect();
        listed.first()?;
        let width = self.headings.len() - if medium == Medium::Page { 0 } else { self.details };
        let is_used = |at: &usize| listed.iter().any(|row| row[*at] != Cell::Blank);
        let columns: Vec<usize> = (0..width).filter(is_used).collect();
        let more = match self.total {
            Some(total) => total
                .checked_sub(listed.len() as u64)
                .filter(|&it| it > 0)
                .map(|it| format!("{it} more")),
            None => self.rows.next().map(|_| "more".into()),
        };
        let place = self.whole_in.map(|file| format!(", which {file} lists")).unwrap_or_default();
        let more = more.map(|more| format!("… and {more}{place}"));
        let spell =
            |row: &Vec<Cell>| columns.iter().map(|&at| row[at].clone().for_people()).collect();
        let headings: Vec<String> = columns.iter().map(|&at| self.headings[at].clone()).collect();
        Some(Excerpt {
            headings: Some(headings).filter(|all| all.iter().any(|it| !it.is_empty())),
            rows: listed.iter().map(spell).collect(),
            notes: more.into_iter().chain(self.legend).collect(),
        })
    }
}
