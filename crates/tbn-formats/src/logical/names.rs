//! The genes that the rules of a model name, and the check that no slip becomes one.

use std::collections::{BTreeSet, HashMap, HashSet};

use crate::error::{Result, check_limit, refuse_at};
use crate::limits;
use crate::sheet::keyword;

/// What a name may have after its first letter, as `IL-21R`, `PI3K/AKT` and `Ca2+` do.
const MARKS: [char; 4] = ['-', '/', '+', ':'];

/// The name or the number that `text` starts with, which may be empty.
pub(super) fn leading_name(text: &str) -> &str {
    let is_in_name = |c: char| c.is_alphanumeric() || matches!(c, '_' | '.') || MARKS.contains(&c);
    let end = text.find(|c| !is_in_name(c)).unwrap_or(text.len());
    if text.starts_with(MARKS) { "" } else { &text[..end] }
}

pub(super) fn constant(word: &str) -> Option<bool> {
    match (word, word.contains('.').then(|| word.parse::<f64>().ok()).flatten()) {
        ("1" | "true" | "True" | "TRUE", _) | (_, Some(1.0)) => Some(true),
        ("0" | "false" | "False" | "FALSE", _) | (_, Some(0.0)) => Some(false),
        _ => None,
    }
}

/// The genes met so far, in order.
#[derive(Default)]
pub(super) struct Genes {
    pub names: Vec<String>,
    pub lines: Vec<usize>,
    positions: HashMap<String, usize>,
}

impl Genes {
    pub fn has(&self, name: &str) -> bool {
        self.positions.contains_key(name)
    }

    pub fn position(&mut self, name: &str, line: usize) -> Result<usize> {
        if let Some(&position) = self.positions.get(name) {
            return Ok(position);
        }
        let is_number = name.contains('.') && name.parse::<f64>().is_ok();
        if name.is_empty() || leading_name(name) != name || constant(name).is_some() || is_number {
            let cause = format!("`{name}` cannot be a gene's name in a logical model");
            let remedy =
                "Use letters, digits and _ . - / + :, and not a constant such as 1 or true";
            return refuse_at(line, cause, remedy);
        }
        check_limit(self.names.len() + 1, limits::ROWS, "genes")?;
        self.positions.insert(name.into(), self.names.len());
        self.names.push(name.into());
        self.lines.push(line);
        Ok(self.names.len() - 1)
    }

    /// Refuses an input that is more likely a slip: another gene in another spelling, or two with a
    /// mark between. The first genes are those with a rule, and some rule uses those that are `used`.
    pub fn refuse_slips(&self, with_rules: usize, used: &HashSet<usize>) -> Result<()> {
        let plain = |name: &str| keyword(name).replace(' ', "");
        // Letters that are swapped or doubled leave the same set, in which digits keep their order.
        let jumbled = |name: &str| {
            let letters = BTreeSet::from_iter(name.chars().filter(|c| c.is_alphabetic()));
            (letters, name.replace(char::is_alphabetic, ""))
        };
        // A slip often leaves the gene that was meant without any use.
        let unused = (0..with_rules).filter(|it| !used.contains(it)).map(|it| &self.names[it]);
        let unused: HashMap<_, _> = unused.map(|name| (jumbled(name), name)).collect();
        let mut spellings = HashMap::new();
        for (gene, name) in self.names.iter().enumerate() {
            let first = *spellings.entry(plain(name)).or_insert(name);
            let is_near = |it: &&String| name.len() > 2 && strsim::osa_distance(name, it) == 1;
            let near = unused.get(&jumbled(name)).copied().filter(is_near);
            let is_joined = name.contains(MARKS) && name.split(MARKS).all(|part| self.has(part));
            let doubt = match (first != name).then_some(first).or(near) {
                _ if gene < with_rules => continue,
                Some(other) => format!("may be a slip for `{other}`"),
                None if is_joined => "joins genes with a mark that is no operator".into(),
                None => continue,
            };
            let cause = format!("`{name}` has no rule, and {doubt}");
            let remedy = format!("Correct it, or give it the rule `{name}, {name}` of an input");
            return refuse_at(self.lines[gene], cause, remedy);
        }
        Ok(())
    }
}
