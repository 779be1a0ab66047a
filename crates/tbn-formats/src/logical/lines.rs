//! The ways in which a file puts one rule on each line.

use super::names::leading_name;
use crate::error::{Notes, Result, refuse};
use crate::limits::TITLE_ROWS;
use crate::sheet::{Sheet, SheetRow, keyword};
use crate::values;

const TARGET_WORDS: &str =
    "target, gene, node, component, specie, variable, target gene, name, protein";
const RULE_WORDS: &str = "factor, function, rule, formula, expression, logic, update function, \
    update rule, boolean function, boolean rule, logical rule, logical function, regulatory function";

fn is_among(cell: &str, words: &str) -> bool {
    let word = keyword(cell);
    cell.chars().all(|c| c.is_alphabetic() || c.is_whitespace() || "_\"'".contains(c))
        && words.split(", ").any(|own| own == word.strip_suffix('s').unwrap_or(&word))
}

/// The first two cells of a line that has no more, but for BoolNet's `probabilities`.
fn two_cells(line: &str) -> Option<[&str; 2]> {
    let is_mark = |c: char| ",;\t".contains(c) || c == ' ' && !line.contains([',', ';', '\t']);
    let mut cells = line.split(is_mark).map(str::trim).filter(|cell| !cell.is_empty());
    let two = [cells.next()?, cells.next()?];
    cells.all(|cell| keyword(cell).starts_with("probabilit")).then_some(two)
}

/// Whether `line` reads like `targets, factors`.
fn is_bnet_header(line: &str) -> bool {
    two_cells(line).is_some_and(|it| is_among(it[0], TARGET_WORDS) && is_among(it[1], RULE_WORDS))
}

/// Drops the header from the `lines` of a model, wherever it stands again. A line with a word such
/// as `Targets` is a rule only if another rule names one of its two sides.
pub(super) fn drop_headers(lines: &mut Vec<(usize, &str)>) {
    let Some(&(_, first)) = lines.first() else { return };
    let Some([gene, rule]) = two_cells(first) else { return };
    let others =
        || lines.iter().map(|line| line.1).filter(|line| two_cells(line) != two_cells(first));
    let has_rule = |name: &str| others().filter_map(split).any(|other| other.0 == name);
    let words = || others().flat_map(|it| it.split(|c: char| !c.is_alphanumeric() && c != '_'));
    let is_word = gene != rule && values::is_text(rule) && !rule.contains(['!', '&', '|', '(']);
    let is_header = match [is_among(gene, TARGET_WORDS), is_among(rule, RULE_WORDS)] {
        [true, true] => has_rule(gene) || !has_rule(rule),
        [false, false] => false,
        _ => is_word && others().next().is_some() && words().all(|it| it != gene && it != rule),
    };
    lines.retain(|line| !is_header || two_cells(line.1) != Some([gene, rule]));
}

/// Drops BooleanNet's starting values, which have `=` where its rules have `*=`.
pub(super) fn drop_starting_values(lines: &mut Vec<(usize, &str)>, notes: &Notes) {
    let has = |sign: char, line: &str| split(line).is_some_and(|rule| rule.1.starts_with(sign));
    if ['*', '='].into_iter().all(|sign| lines.iter().any(|line| has(sign, line.1))) {
        lines.retain(|line| !has('=', line.1));
        notes.push("lines with `=` beside rules with `*=` were skipped as starting values");
    }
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
    let numbered = line[..at].split_once(':').filter(|it| it.0.trim().parse::<u32>().is_ok());
    let name = numbered.map_or(&line[..at], |split| split.1);
    Some((name.trim(), sign, line[at + sign.len()..].trim()))
}

/// The lines by which the kind of a text is told.
fn first_lines(text: &str) -> Vec<&str> {
    text.lines().map(content).filter(|line| !line.is_empty()).take(200).collect()
}

/// Whether text without a model's extension is a list of rules. Rules after commas are not taken
/// for that in a `.csv` file.
pub(crate) fn looks_like_rules(text: &str, is_csv: bool) -> bool {
    let lines = first_lines(text);
    let is_assignment = |line: &&&str| {
        split(line).is_some_and(|(name, sign, rule)| {
            ![",", "\t"].contains(&sign)
                && !name.is_empty()
                && (leading_name(name) == name || line.contains(" = "))
                && !rule.rsplit(')').next().unwrap_or(rule).contains([',', ';', '\t'])
        })
    };
    let is_header = |line: &&str| is_bnet_header(line) && keyword(line).starts_with("targets");
    let has_header = lines.first().is_some_and(is_header);
    has_header && !is_csv || 2 * lines.iter().filter(is_assignment).count() > lines.len()
}

/// Refuses rules after commas that would be read as a table, or as edges.
pub(crate) fn refuse_rules(text: &str) -> Result<()> {
    let (lines, cause) = (first_lines(text), "this is not a table: it holds logical rules");
    let is_rule =
        |it: &&&str| two_cells(it).is_some() && it.contains(',') && it.contains(['!', '&']);
    let is_boolnet = |line: &&str| is_bnet_header(line) && line.to_lowercase().contains("factors");
    let are_rules =
        lines.first().is_some_and(is_boolnet) || lines.iter().filter(is_rule).count() > 1;
    if are_rules { refuse(cause, "Give the file the extension .bnet") } else { Ok(()) }
}

/// The rules of a table with a column of genes and one of rules, each on the line of its row.
pub(crate) fn rules_in(sheet: &Sheet) -> Option<String> {
    let (at, genes, rules) =
        sheet.rows.iter().take(TITLE_ROWS).enumerate().find_map(|(at, row)| {
            let column = |words| row.cells().position(|cell| is_among(cell, words));
            Some((at, column(TARGET_WORDS)?, column(RULE_WORDS)?))
        })?;
    let (header, body) = (&sheet.rows[at], &sheet.rows[at + 1..]);
    // Under `expression` or `function` there may as well be values, or a description beside them.
    let is_value = |cell: &str| values::value(cell).is_some() || values::is_unknown(cell);
    let has_values = |column: usize| {
        let mut cells = body.iter().map(|row| row.cell(column));
        let is_chance = keyword(header.cell(column)).starts_with("probabilit");
        !is_chance && cells.clone().all(is_value) && cells.any(|cell| !cell.is_empty())
    };
    let is_number = |row: &SheetRow| values::number(row.cell(rules)).is_some();
    if body.iter().all(is_number) || (0..header.width()).any(has_values) {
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
