//! Finds the header of a table of edges, and the column that has each role.

use super::roles::{
    FLAG_WORDS, Headings, SIGN_WORDS, SOURCE_WORDS, TARGET_WORDS, WHOLE_WORDS, plain,
};
use super::sign_column::{Search, Signs, has_arrows};
use super::told::{self, NamedColumns};
use super::{flags, signs};
use crate::error::{Notes, Result, refuse, refuse_at};
use crate::limits::TITLE_ROWS;
use crate::schema::{is_among, lacks_corner};
use crate::sheet::{Sheet, SheetRow, note_titles};
use crate::values;

/// Words that may head an end and are no gene's name, as SRC and TF are.
const SURE_WORDS: &str = "source target regulator regulated gene node protein";

/// Where the two genes of a row stand.
pub(super) enum Ends {
    /// For each end its columns, of which the first that is filled counts.
    Apart([Vec<usize>; 2]),
    /// In one cell, as in `A (activates) B`.
    Whole(usize),
}

pub(super) struct Columns<'a> {
    pub header: Option<SheetRow>,
    pub body: &'a [SheetRow],
    pub ends: Ends,
    pub signs: Signs,
    /// Whether the first gene acts on the second, unless a row says otherwise.
    pub is_directed: bool,
    pub directed: Option<usize>,
    /// OmniPath's `consensus_direction`.
    pub consensus: Option<usize>,
    pub required: Option<usize>,
}

/// The source, the relation and the target of `A (activates) B`.
pub(super) fn split_whole(cell: &str) -> Option<[&str; 3]> {
    let split = |(at, _): (usize, &str)| {
        let (relation, target) = cell[at + 2..].split_once(") ")?;
        Some([&cell[..at], relation, target])
    };
    // A gene's own name may have brackets.
    let mut splits = cell.match_indices(" (").filter_map(split);
    splits.clone().find(|parts| signs::relation(parts[1]).is_some()).or_else(|| splits.next())
}

/// The ends that `headings` name, and whether the first acts on the second.
fn named_ends(headings: &Headings, next: Option<&SheetRow>) -> Option<(Ends, bool)> {
    let ends = [headings.ends(SOURCE_WORDS), headings.ends(TARGET_WORDS)];
    if ends.iter().all(|columns| !columns.is_empty()) {
        return Some((Ends::Apart(ends), true));
    }
    if let Some((first, second, is_directed)) = headings.pair() {
        return Some((Ends::Apart([vec![first], vec![second]]), is_directed));
    }
    let is_whole = |at: &usize| next.is_some_and(|row| split_whole(row.cell(*at)).is_some());
    Some((Ends::Whole(headings.all(WHOLE_WORDS).into_iter().find(is_whole)?), true))
}

fn is_header(row: &SheetRow, next: Option<&SheetRow>) -> bool {
    // SRC and DST are genes too.
    let is_sign =
        |cell: &str| signs::relation(cell).is_some() && !is_among(SIGN_WORDS, &plain(cell));
    let is_edge = is_sign(row.cell(2)) && row.cells().take(2).all(|cell| cell.len() < 4);
    !is_edge && named_ends(&Headings::new(row.cells()), next).is_some()
}

pub(crate) fn has_header(sheet: &Sheet) -> bool {
    header_position(sheet, &NamedColumns::default()).is_some()
}

fn header_position(sheet: &Sheet, told: &NamedColumns) -> Option<usize> {
    let mut rows = sheet.rows.iter().take(TITLE_ROWS).enumerate();
    let is_told = |row: &SheetRow| {
        told.headings().next().is_some() && told.headings().all(|it| told::column(it, row).is_ok())
    };
    rows.find(|&(at, row)| is_told(row) || is_header(row, sheet.rows.get(at + 1))).map(|it| it.0)
}

/// Whether the first row is a header of which the ends are not both known.
fn has_strange_header(rows: &[SheetRow], told: &NamedColumns) -> bool {
    let [first, rest @ ..] = rows else { return false };
    let heads_signs = |at: usize| {
        let is_sign = |row: &SheetRow| Signs::may_hold(row.cell(at));
        !first.cell(at).is_empty() && !is_sign(first) && rest.iter().take(50).all(is_sign)
    };
    told.headings().next().is_some()
        || !Headings::new(first.cells()).ends(SURE_WORDS).is_empty()
        || !rest.is_empty() && (1..first.width().min(3)).any(heads_signs)
}

/// The header, if there is one, and the rows under it.
fn split<'a>(
    sheet: &'a Sheet,
    told: &NamedColumns,
    notes: &Notes,
) -> (Option<SheetRow>, &'a [SheetRow]) {
    let rows = &sheet.rows[..];
    // STRING's web export writes its header as a comment.
    let comment =
        sheet.comments.iter().rfind(|row| rows.first().is_some_and(|it| row.line < it.line));
    let at = match (header_position(sheet, told), comment) {
        (Some(at), _) => at,
        (None, Some(comment)) if is_header(comment, rows.first()) => {
            return (Some(comment.clone()), rows);
        }
        _ if has_strange_header(rows, told) => 0,
        _ => return (None, rows),
    };
    note_titles(&rows[..at], notes);
    let (header, body) = (&rows[at], &rows[at + 1..]);
    // Only numbers are taken for R's row names, since a first column of text may be the sources.
    let is_numbered = body.iter().all(|row| row.cell(0).parse::<u64>().is_ok());
    let lacks_corner = is_numbered && lacks_corner(header, &Vec::from_iter(body));
    (Some(if lacks_corner { header.with_corner() } else { header.clone() }), body)
}

/// Refuses an adjacency matrix or a truth table, whose numbers would become genes.
fn refuse_matrix(sheet: &Sheet, told: &NamedColumns) -> Result<()> {
    let is_value = |cell: &str| !values::is_text(cell) || Signs::may_hold(cell);
    let is_values = |row: &SheetRow| row.cells().skip(1).all(is_value);
    let body =
        &sheet.rows[sheet.rows.iter().rposition(|row| !is_values(row)).map_or(0, |at| at + 1)..];
    // Identifiers such as Entrez's are numbers too, but not small ones.
    let is_identifier = |cell: &str| cell.parse::<u64>().is_ok_and(|number| number > 1);
    let header = sheet.rows.len().checked_sub(body.len() + 1).map(|at| &sheet.rows[at]);
    let is_square =
        header.is_some_and(|it| body.iter().all(|row| it.cells().any(|own| own == row.cell(0))));
    let has_identifiers = body.iter().any(|row| row.cells().skip(1).take(2).any(is_identifier));
    if 2 * body.len() < sheet.rows.len()
        || told.source.is_some()
        || has_identifiers && !is_square
        || has_header(sheet)
    {
        return Ok(());
    }
    refuse(
        "this is a matrix or a truth table, and no list of edges",
        "Give one line `source,target,sign` for each edge, as `melt` in R and `stack` in pandas make of a matrix",
    )
}

/// The ends under a `header` that names one of them at most. The other must be the only column
/// left.
fn ends_by_elimination(
    header: &SheetRow,
    body: &[SheetRow],
    mut ends: [Vec<usize>; 2],
) -> Result<Ends> {
    let is_free = |at: &usize| !ends.iter().any(|columns| columns.contains(at));
    let has_names = |at: &usize| body.iter().take(50).any(|row| !Signs::may_hold(row.cell(*at)));
    let left: Vec<usize> = (0..header.width()).filter(is_free).filter(has_names).collect();
    let arrows = left.windows(2).find(|it| it[0] + 2 == it[1] && has_arrows(body, it[0] + 1));
    match (ends.each_ref().map(Vec::is_empty), left.len()) {
        ([false, false], _) => {}
        ([true, false], 1) => ends[0] = left,
        ([false, true], 1) => ends[1] = left,
        _ if let Some(pair) = arrows => ends = [vec![pair[0]], vec![pair[1]]],
        _ => {
            let cause = "its header does not say which columns hold the source and the target";
            let remedy = "Head them `source` and `target`, or name them with the option `edge_columns = source=…,target=…,sign=…`";
            return refuse_at(header.line, cause, remedy);
        }
    }
    Ok(Ends::Apart(ends))
}

/// The ends, as told or else as headed or else as placed, and whether the first acts on the second.
fn find_ends(
    header: Option<&SheetRow>,
    body: &[SheetRow],
    told: &NamedColumns,
    is_topo: bool,
) -> Result<(Ends, bool)> {
    let first = header.unwrap_or(&body[0]);
    let given = |name: Option<&str>| name.map(|name| told::column(name, first)).transpose();
    let given = [given(told.source)?, given(told.target)?];
    let or = |mut found: [Vec<usize>; 2]| {
        found.iter_mut().for_each(|columns| columns.retain(|&at| !given.contains(&Some(at))));
        [0, 1].map(|end| given[end].map_or(found[end].clone(), |at| vec![at]))
    };
    if given[0].is_some() && given[0] == given[1] {
        return refuse("the option `edge_columns` gives both ends one column", "Name two");
    }
    let Some(header) = header else {
        // As in SIF, the relation may stand between the genes.
        let has_signs =
            |at| body.iter().take(1000).all(|row| signs::relation(row.cell(at)).is_some());
        let second =
            if !is_topo && has_signs(1) && !has_signs(2) && first.width() > 2 { 2 } else { 1 };
        let [source, target] = or([vec![0, second], vec![second, 0]]);
        return Ok((Ends::Apart([vec![source[0]], vec![target[0]]]), true));
    };
    let headings = Headings::new(header.cells());
    match named_ends(&headings, body.first()).filter(|_| given == [None; 2]) {
        Some(named) => Ok(named),
        None => {
            let found = or([headings.ends(SOURCE_WORDS), headings.ends(TARGET_WORDS)]);
            Ok((ends_by_elimination(header, body, found)?, true))
        }
    }
}

impl<'a> Columns<'a> {
    pub fn find(
        sheet: &'a Sheet,
        told: Option<&str>,
        is_topo: bool,
        notes: &Notes,
    ) -> Result<Self> {
        let is_own = sheet.rows.first().is_some_and(|row| Headings::new(row.cells()).are_own());
        let mut told = told.map(NamedColumns::parse).transpose()?;
        if told.take_if(|_| is_own).is_some() {
            notes.push("it is headed source,target,sign, so the option `edge_columns` is unused");
        }
        let told = told.unwrap_or_default();
        refuse_matrix(sheet, &told)?;
        let (header, body) = split(sheet, &told, notes);
        if body.is_empty() {
            return Err(super::no_edges());
        }
        let (ends, is_ordered) = find_ends(header.as_ref(), body, &told, is_topo)?;
        let headings = &Headings::new(header.iter().flat_map(SheetRow::cells));
        // Beside flags for the signs, a `direction` of 0 and 1 is one more flag, and no sign.
        let is_flag = |at: usize| {
            headings.column("direction") == Some(at)
                && !headings.all(&FLAG_WORDS.join(" ")).is_empty()
                && body.iter().all(|row| flags::flag(row, at).is_ok())
        };
        let says_direction =
            |&at: &usize| flags::direction(body[0].cell(at)).is_some() || is_flag(at);
        let directed = headings.all("isdirected directed").into_iter().next();
        let directed = directed.or(headings.all("type direction").into_iter().find(says_direction));
        let [consensus, required] =
            ["consensusdirection", "required"].map(|it| headings.column(it));
        let (mut taken, between) = match &ends {
            Ends::Apart(it) => (it.concat(), Some(it[0][0] + 1).filter(|at| at + 1 == it[1][0])),
            Ends::Whole(at) => (vec![*at], None),
        };
        taken.extend([directed, consensus, required].into_iter().flatten());
        let search = Search { header: header.as_ref(), headings, body, taken, between, is_topo };
        let signs = search.signs(&told)?;
        // A correlation has a sign but no direction.
        let is_directed = is_ordered || signs.tell_direction(body);
        let found = Self { header, body, ends, signs, is_directed, directed, consensus, required };
        found.describe(told.has_no_signs(), notes);
        Ok(found)
    }

    /// Says which columns were read, unless they are headed as `tbn` heads them.
    fn describe(&self, wants_no_signs: bool, notes: &Notes) {
        let heading = |at: usize| self.header.as_ref().map(|header| header.cell(at));
        let mut roles = match &self.ends {
            Ends::Apart([source, target]) => vec![(source[0], "source"), (target[0], "target")],
            Ends::Whole(at) => vec![(*at, "source and the target")],
        };
        roles.extend(self.signs.columns().into_iter().map(|at| (at, "sign")));
        let reading = |&(at, role): &(usize, &str)| match heading(at) {
            Some(heading) => format!("`{heading}` for the {role}"),
            None => format!("column {} for the {role}", at + 1),
        };
        if !roles.iter().all(|it| heading(it.0).is_some_and(|own| own.eq_ignore_ascii_case(it.1))) {
            let read = Vec::from_iter(roles.iter().map(reading)).join(", ");
            let start = if self.header.is_some() { "read" } else { "there is no header, so read" };
            notes.push(format!("{start} {read}; the option `edge_columns` names others"));
        }
        notes.extend(self.signs.note().filter(|_| self.is_directed && !wants_no_signs));
        if !self.is_directed {
            notes.push("its headings give the edges no direction; if they have one, name the source and the target with the option `edge_columns`");
        }
    }
}
