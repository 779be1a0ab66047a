//! The .bnet and .aeon formats. Lines are read here, so that an error can name its line; the
//! formulas and regulations on them are parsed by biodivine-lib-param-bn.

use std::collections::{BTreeMap, HashMap};

use biodivine_lib_param_bn::{BooleanNetwork, FnUpdate, Monotonicity, Regulation, RegulatoryGraph};
use tbn_core::Sign;

use super::lines::{self, is_in_name};
use super::parsed::{Parsed, Syntax, declare};
use crate::error::{Fault, excerpt};
use crate::limits;
use crate::sheet::clean;

fn constant(word: &str) -> Option<&'static str> {
    match (word, word.contains('.').then(|| word.parse::<f64>().ok()).flatten()) {
        ("1" | "true" | "True" | "TRUE", _) | (_, Some(1.0)) => Some("true"),
        ("0" | "false" | "False" | "FALSE", _) | (_, Some(0.0)) => Some("false"),
        _ => None,
    }
}

fn operator(word: &str) -> Option<&'static str> {
    let known = [("not", "!"), ("and", "&"), ("or", "|"), ("xor", "^")];
    known.into_iter().find_map(|(name, symbol)| word.eq_ignore_ascii_case(name).then_some(symbol))
}

/// The genes met so far, in order.
#[derive(Default)]
struct Genes {
    names: Vec<String>,
    lines: Vec<Option<usize>>,
    positions: HashMap<String, usize>,
}

impl Genes {
    fn position(&mut self, name: &str, line: usize) -> Result<usize, Fault> {
        if let Some(&position) = self.positions.get(name) {
            return Ok(position);
        }
        if name.is_empty()
            || !name.chars().all(is_in_name)
            || constant(name).is_some()
            || name.contains('.') && name.parse::<f64>().is_ok()
        {
            let cause = format!("`{}` cannot be a gene's name in a logical model", excerpt(name));
            return Err(Fault::at(
                line,
                cause,
                "Use letters, digits and _, and not a constant such as 1 or true",
            ));
        }
        Fault::check_limit(self.names.len() + 1, limits::ROWS, "genes")?;
        self.positions.insert(name.into(), self.names.len());
        self.names.push(name.into());
        self.lines.push(Some(line));
        Ok(self.names.len() - 1)
    }

    /// `formula` with gene i written `vi` and only symbols for operators, since the parser takes
    /// less than other tools do. Where `is_closed`, a name that is no gene yet is a parameter.
    fn numbered(&mut self, formula: &str, line: usize, is_closed: bool) -> Result<Numbered, Fault> {
        let formula = formula
            .replace("&&", "&")
            .replace("||", "|")
            .replace(['~', '¬'], "!")
            .replace('∧', "&")
            .replace('∨', "|");
        let (mut numbered, mut rest) = (Numbered::default(), formula.as_str());
        while let Some(start) = rest.find(is_in_name) {
            numbered.text.push_str(&rest[..start]);
            let length = rest[start..].find(|c| !is_in_name(c)).unwrap_or(rest.len() - start);
            let word = &rest[start..start + length];
            rest = &rest[start + length..];
            let (is_gene, is_call) =
                (self.positions.contains_key(word), rest.trim_start().starts_with('('));
            // A word such as `Not` is a gene if it has a rule, or if no operand follows it.
            let has_operand =
                rest.trim_start().starts_with(|c| is_in_name(c) || matches!(c, '(' | '!'));
            if let Some(symbol) =
                constant(word).or(operator(word).filter(|_| !is_gene && has_operand))
            {
                numbered.text.push_str(symbol);
            } else if is_call || is_closed && !is_gene {
                let cause = match is_call {
                    true => format!(
                        "`{}(…)` is a function, and rules with functions are not read",
                        excerpt(word)
                    ),
                    false => format!(
                        "`{}` has no rule and is in no regulation, so it is a parameter",
                        excerpt(word)
                    ),
                };
                let remedy = "Write the rule out with genes, !, & and |, or use the file as the option `wiring` or the option `prior`";
                numbered.unspecified.get_or_insert(Fault::at(line, cause, remedy));
            } else {
                numbered.genes.push(self.position(word, line)?);
                numbered.text.push_str(&format!("v{}", self.positions[word]));
            }
        }
        numbered.text.push_str(rest);
        Ok(numbered)
    }
}

#[derive(Default)]
struct Numbered {
    text: String,
    genes: Vec<usize>,
    /// Set if the formula has a function or a parameter.
    unspecified: Option<Fault>,
}

/// The number of operators in a formula that is within the limits.
fn measure(formula: &str, line: usize) -> Result<usize, Fault> {
    let (mut depth, mut deepest, mut operators) = (0usize, 0, 0);
    for byte in formula.bytes() {
        depth = (depth + usize::from(byte == b'(')).saturating_sub(usize::from(byte == b')'));
        deepest = deepest.max(depth);
        operators += usize::from(b"!&|^>".contains(&byte));
    }
    Fault::check_limit(deepest, limits::NESTING, "levels of nesting in a rule")
        .and(Fault::check_limit(operators, limits::RULE_OPERATORS, "operators in a rule"))
        .map_err(|fault| Fault::at(line, fault.cause, "Simplify the rule"))?;
    Ok(operators)
}

/// Whether the first line is a header. It is a rule if that is the only one of a gene such as
/// `Targets`, and what it names has a rule too.
fn has_header(contents: &[(usize, &str)]) -> bool {
    let Some(((_, first), rest)) = contents.split_first() else { return false };
    let has_rule = |gene: &str| {
        rest.iter().filter_map(|(_, line)| lines::split(line)).any(|rule| rule.0 == gene)
    };
    let is_rule = lines::split(first)
        .is_some_and(|(gene, _, regulator)| !has_rule(gene) && has_rule(regulator));
    lines::is_bnet_header(first) && !is_rule
}

/// `formula` without BoolNet's probability, which must be 1.
fn without_probability(formula: &str, line: usize) -> Result<&str, Fault> {
    match formula
        .rsplit_once(',')
        .and_then(|(rule, last)| Some((rule, last.trim().parse::<f64>().ok()?)))
    {
        Some((rule, 1.0)) => Ok(rule),
        Some((_, chance)) => {
            let cause = format!(
                "the rule has the probability {chance}, and probabilistic networks are not read"
            );
            Err(Fault::at(line, cause, "Keep one rule for each gene"))
        }
        None => Ok(formula),
    }
}

pub(super) fn parse(text: &str, syntax: Syntax, notes: &mut Vec<String>) -> Result<Parsed, Fault> {
    let mut genes = Genes::default();
    let (mut formulas, mut regulations, mut operators) = (Vec::new(), Vec::new(), 0);
    let mut contents: Vec<(usize, &str)> =
        (1..).zip(text.lines().map(lines::content)).filter(|line| !line.1.is_empty()).collect();
    if syntax == Syntax::Bnet {
        contents.drain(..usize::from(has_header(&contents)));
        let has_sign = |line: &str, sign: char| {
            lines::split(line).is_some_and(|rule| rule.1.starts_with(sign))
        };
        let (all, is_booleannet) =
            (contents.len(), contents.iter().any(|line| has_sign(line.1, '*')));
        contents.retain(|line| !(is_booleannet && has_sign(line.1, '=')));
        if contents.len() < all {
            notes.push(
                "lines with `=` beside rules with `*=` were skipped as starting values".into(),
            );
        }
    }
    for (line, content) in contents {
        let rule = match syntax {
            Syntax::Bnet => lines::split(content).map(|(name, _, formula)| (name, formula)),
            _ => content.strip_prefix('$').and_then(|rule| rule.split_once(':')),
        };
        if let Some((name, formula)) = rule {
            let (name, formula) = (clean(name), without_probability(formula, line)?);
            let gene = genes.position(&name, line)?;
            if gene < formulas.len() {
                let cause = format!(
                    "`{name}` has a second rule; its first is on line {}",
                    genes.lines[gene].unwrap_or(0)
                );
                return Err(Fault::at(line, cause, "Keep one, or join them with |"));
            }

            formulas.push((line, clean(formula)));
        } else if let Some(regulation) =
            Regulation::try_from_string(content).filter(|_| syntax == Syntax::Aeon)
        {
            regulations.push((line, regulation));
            Fault::check_limit(regulations.len(), limits::ROWS, "regulations")?;
        } else {
            let example =
                if syntax == Syntax::Bnet { "`A, B & !C`" } else { "`$A: B & !C` or `B -> A`" };
            return Err(Fault::at(
                line,
                format!("`{}` is no rule", excerpt(content)),
                format!("Write lines such as {example}"),
            ));
        }
    }

    let mut declared = BTreeMap::new();
    for (line, (source, monotonicity, _, target)) in regulations {
        let source = genes.position(&source, line)?;
        let sign = match monotonicity {
            Some(Monotonicity::Activation) => Sign::Activates,
            Some(Monotonicity::Inhibition) => Sign::Inhibits,
            None => Sign::Either,
        };
        declare(&mut declared, source, genes.position(&target, line)?, sign);
    }
    let mut numbered = Vec::new();
    for (line, formula) in &formulas {
        Fault::check_limit(formula.len(), 50 * limits::RULE_OPERATORS, "characters in a rule")
            .map_err(|fault| Fault::at(*line, fault.cause, "Simplify the rule"))?;
        numbered.push(genes.numbered(formula, *line, syntax == Syntax::Aeon)?);
        operators += measure(&numbered[numbered.len() - 1].text, *line)?;
        Fault::check_limit(operators, limits::MODEL_OPERATORS, "operators")?;
    }
    if genes.names.is_empty() {
        return Err(Fault::new("the model has no rules", "Add one line for each gene"));
    }
    let variables = (0..genes.names.len()).map(|gene| format!("v{gene}")).collect();
    let context = BooleanNetwork::new(RegulatoryGraph::new(variables));
    let (mut rules, mut unspecified) = (vec![None; genes.names.len()], None);
    for (gene, (numbered, (line, formula))) in numbered.into_iter().zip(&formulas).enumerate() {
        if let Some(fault) = numbered.unspecified {
            unspecified.get_or_insert(fault);
            numbered
                .genes
                .into_iter()
                .for_each(|source| _ = declared.entry((gene, source)).or_insert(Sign::Either));
            // It adds no edge of its own, and keeps the gene from being taken for an input.
            rules[gene] = Some(FnUpdate::Const(false));
            continue;
        }
        rules[gene] = Some(FnUpdate::try_from_str(&numbered.text, &context).map_err(|_| {
            let cause = format!(
                "the rule of `{}`, `{}`, is not a formula",
                genes.names[gene],
                excerpt(formula)
            );
            Fault::at(*line, cause, "Join genes with !, & and |, and close every bracket")
        })?);
    }
    Ok(Parsed { genes: genes.names, lines: genes.lines, rules, declared, unspecified })
}
