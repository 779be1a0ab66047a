//! The ways in which a file puts one rule on each line.

use crate::sheet::{Sheet, keyword};

const TARGET_WORDS: [&str; 9] = [
    "target",
    "gene",
    "node",
    "component",
    "species",
    "variable",
    "target gene",
    "name",
    "protein",
];
const RULE_WORDS: [&str; 13] = [
    "factor",
    "function",
    "rule",
    "formula",
    "expression",
    "logic",
    "update function",
    "update rule",
    "boolean function",
    "boolean rule",
    "logical rule",
    "logical function",
    "regulatory function",
];

pub(super) fn is_in_name(c: char) -> bool {
    c.is_alphanumeric() || matches!(c, '_' | '.')
}

fn is_among(cell: &str, words: &[&str]) -> bool {
    let is_plain = cell.chars().all(|c| c.is_alphabetic() || " _\"\t".contains(c));
    let word = keyword(cell);
    is_plain
        && words.contains(&word.strip_suffix('s').filter(|_| word != "species").unwrap_or(&word))
}

/// Whether `line` reads like `targets, factors`, with or without a column of probabilities.
pub(crate) fn is_bnet_header(line: &str) -> bool {
    let cells: Vec<&str> = line.splitn(4, [',', '\t', ';']).collect();
    let has_no_more = cells
        .iter()
        .skip(2)
        .all(|cell| matches!(keyword(cell).as_str(), "" | "probabilities" | "probability"));
    cells.len() >= 2
        && is_among(cells[0], &TARGET_WORDS)
        && is_among(cells[1], &RULE_WORDS)
        && has_no_more
}

/// A line without its comment and its padding.
pub(super) fn content(line: &str) -> &str {
    line.split('#').next().unwrap_or_default().trim()
}

/// The gene, the sign that separates it from its rule, and the rule.
pub(super) fn split(line: &str) -> Option<(&str, &str, &str)> {
    let found = ["<-", "*=", "* =", ":=", "=", ",", "\t"]
        .into_iter()
        .filter_map(|sign| Some((line.find(sign)?, sign)));
    // A tab may only be padding before another sign.
    let (at, sign) = found
        .filter(|&(at, sign)| sign != "=" || !line[at..].starts_with("=>"))
        .min_by_key(|&(at, sign)| (sign == "\t", at))?;
    // BooleanNet may number its rules, as in `1: A* = B`.
    let name = line[..at]
        .split_once(':')
        .filter(|(rank, _)| rank.trim().parse::<u32>().is_ok())
        .map_or(&line[..at], |split| split.1);
    Some((name.trim(), sign, line[at + sign.len()..].trim()))
}

/// Whether text without a model's extension is a list of rules. Rules after commas are not taken
/// for that in a `.csv` file.
pub(crate) fn looks_like_rules(text: &str, is_csv: bool) -> bool {
    let lines: Vec<&str> =
        text.lines().map(content).filter(|line| !line.is_empty()).take(200).collect();
    let is_assignment = |line: &&&str| {
        split(line).is_some_and(|(name, sign, rule)| {
            ![",", "\t"].contains(&sign)
                && !name.is_empty()
                && name.chars().all(is_in_name)
                && !rule.contains([',', ';', '\t'])
        })
    };
    let has_header = lines
        .first()
        .is_some_and(|line| is_bnet_header(line) && keyword(line).starts_with("targets"));
    has_header && !is_csv || 2 * lines.iter().filter(is_assignment).count() > lines.len()
}

/// The rules of a table with a column of genes and one of rules, each on the line of its row.
pub(crate) fn rules_in(sheet: &Sheet) -> Option<String> {
    let (at, genes, rules) = sheet.rows.iter().take(20).enumerate().find_map(|(at, row)| {
        let column = |words| row.cells().position(|cell| is_among(cell, words));
        Some((at, column(&TARGET_WORDS)?, column(&RULE_WORDS)?))
    })?;
    let (header, body) = (&sheet.rows[at], &sheet.rows[at + 1..]);
    // Under `expression` or `function` there may as well be values, or a description beside them.
    let is_value = |cell: &str| {
        crate::table::words::value(cell).is_some() || crate::table::words::is_unknown(cell)
    };
    let has_values = |column: usize| {
        body.iter().all(|row| is_value(row.cell(column)))
            && body.iter().any(|row| !row.cell(column).is_empty())
    };
    let is_number =
        |row: &crate::sheet::SheetRow| crate::table::words::number(row.cell(rules)).is_some();
    if body.iter().all(is_number)
        || (0..header.width()).any(|column| {
            has_values(column) && !keyword(header.cell(column)).starts_with("probabilit")
        })
    {
        return None;
    }
    let (mut text, mut line) = (String::new(), 1);
    for row in body {
        text.extend(std::iter::repeat_n('\n', row.line.saturating_sub(line)));
        line = line.max(row.line);
        text += &format!("{}, {}", row.cell(genes), row.cell(rules));
    }
    Some(text)
}
