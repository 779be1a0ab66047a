//! What the cells of a table may say: on or off, a number, a quantity, or that they are unknown.

use std::collections::HashSet;

use crate::error::Result;
use crate::sheet::{folded, keyword};

const ON: [&str; 12] =
    ["true", "t", "on", "yes", "y", "high", "active", "present", "wahr", "vrai", "verdadero", "+"];
const OFF: [&str; 12] =
    ["false", "f", "off", "no", "n", "low", "inactive", "absent", "falsch", "faux", "falso", "-"];
/// Each unit of time in its spellings.
const TIME_UNITS: [&str; 5] = ["s sec second", "m min minute", "h hr hour", "d day", "w wk week"];

/// What is wrong with a cell, as it follows the cell's name in a sentence, and the remedy.
pub(crate) type Flaw = (String, &'static str);

fn plain(cell: &str) -> String {
    folded(cell).replace(['−', '–'], "-")
}

/// The number in `cell`, which may have a decimal comma or be a percentage.
pub(crate) fn number(cell: &str) -> Option<f64> {
    if let [byte] = cell.as_bytes() {
        return char::from(*byte).to_digit(10).map(f64::from);
    }
    let respelled = || {
        cell.contains(char::is_numeric).then_some(())?;
        let text = plain(cell).replacen(',', ".", 1);
        // A shift of the decimal point is exact, as a division is not.
        text.strip_suffix('%')
            .map_or(text.clone(), |it| format!("{}e-2", it.trim_end()))
            .parse()
            .ok()
    };
    cell.parse().ok().or_else(respelled).filter(|number: &f64| number.is_finite())
}

/// Whether the `mark` in a number such as `1,250` may as well part thousands.
fn may_part_thousands(cell: &str, mark: char) -> bool {
    let (whole, rest) = cell.split_once(mark).unwrap_or_default();
    rest.len() == 3
        && !rest.ends_with('%')
        && whole.parse::<i16>().is_ok_and(|it| it != 0 && it < 1000)
}

/// Whether the first of these `cells` that shows its decimal mark has a comma.
pub(crate) fn has_decimal_commas<'a>(cells: impl Iterator<Item = &'a str>) -> bool {
    let mut marked = cells.filter(|cell| cell.contains(['.', ','])).map(|cell| split_unit(cell).0);
    let shows = |cell: &str, mark| cell.contains(mark) && !may_part_thousands(cell, mark);
    let first = marked.find(|it| number(it).is_some() && (shows(it, '.') || shows(it, ',')));
    first.is_some_and(|cell| cell.contains(','))
}

/// The [`number`] in `cell`, unless it may have the mark for thousands of its table.
pub(crate) fn level(cell: &str, has_decimal_commas: bool) -> Result<f64, Flaw> {
    match number(cell) {
        Some(_) if may_part_thousands(cell, if has_decimal_commas { '.' } else { ',' }) => Err((
            format!("is `{cell}`, whose mark may part thousands or decimals"),
            "Write numbers without a mark for thousands, and with a point for decimals",
        )),
        Some(number) => Ok(number),
        None => Err((
            format!("is `{cell}`, which is not a number"),
            "Write a level from 0 to 1, or ? if it was not measured",
        )),
    }
}

/// The value that a cell spells, if it is 0 or 1.
pub(crate) fn value(cell: &str) -> Option<bool> {
    match cell {
        "0" | "0.0" => Some(false),
        "1" | "1.0" => Some(true),
        "" | "?" | "-1" => None,
        _ if cell.len() > 40 => None,
        _ => match number(cell) {
            Some(number) => (number == 0.0 || number == 1.0).then_some(number == 1.0),
            None => {
                let word = plain(cell);
                ON.contains(&&*word).then_some(true).or(OFF.contains(&&*word).then_some(false))
            }
        },
    }
}

/// Whether a cell is empty, or is what R and pandas write for that.
pub(crate) fn is_blank(cell: &str) -> bool {
    ["", "NA", "NaN", "N/A", "<NA>"].iter().any(|blank| cell.eq_ignore_ascii_case(blank))
}

pub(crate) fn is_unknown(cell: &str) -> bool {
    matches!(cell, "?" | "*" | "？") || is_blank(cell)
}

/// Whether a cell is text, and no value, number or mark of an unknown one.
pub(crate) fn is_text(cell: &str) -> bool {
    number(cell).is_none() && !is_unknown(cell) && value(cell).is_none()
}

/// Whether a cell is one letter or sign such as `x` or `✓`, with which people tick a box.
pub(crate) fn is_tick(cell: &str) -> bool {
    cell.chars().count() == 1 && is_text(cell)
}

/// A dash means off in a table of + and -, but elsewhere it usually means "not known".
pub(crate) fn is_dash(cell: &str) -> bool {
    matches!(cell, "-" | "−" | "–")
}

/// Whether the labels count up from 0 or 1, as the default ones of pandas and R do.
pub(crate) fn is_numbered<'a>(labels: impl Iterator<Item = &'a str>) -> bool {
    let mut numbers = labels.map(number);
    let first = numbers.next().flatten().filter(|&first| first == 0.0 || first == 1.0);
    first.is_some_and(|first| (1..).zip(numbers).all(|(at, it)| it == Some(first + f64::from(at))))
}

/// Whether the labels are the distinct row numbers that a subset keeps in R and pandas. Numbers
/// far above their count are more likely the identifiers of genes.
pub(crate) fn are_row_numbers(labels: &[&str]) -> bool {
    let is_small = |number: &usize| *number <= 100 + 20 * labels.len();
    let numbers: Option<HashSet<usize>> =
        labels.iter().map(|label| label.parse().ok().filter(is_small)).collect();
    numbers.is_some_and(|numbers| {
        numbers.len() == labels.len() && numbers.iter().any(|&number| number > 1)
    })
}

/// The number of a cell such as `10 nM` or `2 hours`, and the unit after it.
pub(crate) fn split_unit(cell: &str) -> (&str, &str) {
    let number = cell.trim_end_matches(|c: char| c.is_alphabetic() || "/ .".contains(c));
    (number, cell[number.len()..].trim_matches([' ', '.']))
}

/// One spelling for each unit of time.
pub(crate) fn time_unit(word: &str) -> Option<&'static str> {
    let word = folded(word);
    let is_word = |own: &str| own == word || own.len() > 1 && word.strip_suffix('s') == Some(own);
    TIME_UNITS.into_iter().find(|unit| unit.split(' ').any(is_word))
}

/// One spelling for each unit of an amount, such as `µM`, `ng/ml` or `Gy`.
pub(crate) fn amount_unit(text: &str) -> Option<String> {
    let unit = keyword(text).replace('μ', "u").replace(" per ", " ").replace(' ', "");
    let bare = unit.strip_prefix(['f', 'p', 'n', 'u', 'm']).unwrap_or(&unit);
    let per_volume = ["mol", "g", "iu", "u"].iter().find_map(|it| bare.strip_prefix(it));
    let is_unit = bare == "m" && unit != "m"
        || per_volume.is_some_and(|rest| ["l", "dl", "ml", "ul", "kg"].contains(&rest))
        || ["ng", "ug", "gy", "moi", "uml", "units"].contains(&&*unit);
    is_unit.then_some(unit)
}

/// The amount in the `cell` of a treatment, where an empty one is 0.
pub(crate) fn amount(cell: &str) -> Option<f64> {
    let with_unit = || Some(split_unit(cell)).filter(|it| amount_unit(it.1).is_some());
    let number =
        value(cell).map(f64::from).or_else(|| number(cell).or_else(|| number(with_unit()?.0)));
    number.or(cell.is_empty().then_some(0.0)).filter(|&amount| amount >= 0.0)
}
