//! The .bnet and .aeon formats. Lines are read here, so that an error can name its line; the
//! formulas and regulations on them are parsed by biodivine-lib-param-bn.

use std::collections::{BTreeMap, HashMap};

use biodivine_lib_param_bn::{BooleanNetwork, FnUpdate, Regulation, RegulatoryGraph};

use super::{Parsed, Syntax, sign_of};
use crate::error::{Fault, excerpt};
use crate::limits;
use crate::sheet::{clean, keyword};

pub(crate) fn is_bnet_header(line: &str) -> bool {
    let words = keyword(line);
    line.contains(',')
        && matches!(
            words.trim_end_matches(" probabilities"),
            "targets factors" | "targets functions"
        )
}

fn is_in_name(c: char) -> bool {
    c.is_alphanumeric() || matches!(c, '_' | '.')
}

fn constant(word: &str) -> Option<&'static str> {
    match word {
        "1" | "true" | "True" | "TRUE" => Some("true"),
        "0" | "false" | "False" | "FALSE" => Some("false"),
        _ => None,
    }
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
        if name.is_empty() || !name.chars().all(is_in_name) || constant(name).is_some() {
            let cause = format!("`{}` cannot be a gene's name in a logical model", excerpt(name));
            return Err(Fault::at(
                line,
                cause,
                "Use letters, digits and _, and not a constant such as 1 or true",
            ));
        }
        Fault::check_limit(self.names.len() + 1, limits::GENES, "genes")?;
        self.positions.insert(name.into(), self.names.len());
        self.names.push(name.into());
        self.lines.push(Some(line));
        Ok(self.names.len() - 1)
    }

    /// `formula` with gene i written `vi`, since the parser takes fewer names than BoolNet does.
    fn numbered(&mut self, formula: &str, line: usize) -> Result<String, Fault> {
        let mut numbered = String::with_capacity(formula.len());
        let mut rest = formula;
        while let Some(start) = rest.find(is_in_name) {
            numbered.push_str(&rest[..start]);
            let length = rest[start..].find(|c| !is_in_name(c)).unwrap_or(rest.len() - start);
            let word = &rest[start..start + length];
            rest = &rest[start + length..];
            if rest.trim_start().starts_with('(') {
                let cause = format!(
                    "`{}(…)` is a function, and rules with functions are not read",
                    excerpt(word)
                );
                return Err(Fault::at(line, cause, "Write the rule out with !, & and |"));
            }
            match constant(word) {
                Some(constant) => numbered.push_str(constant),
                None => numbered.push_str(&format!("v{}", self.position(word, line)?)),
            }
        }
        Ok(numbered + rest)
    }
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
        .and(Fault::check_limit(formula.len(), 50 * limits::RULE_OPERATORS, "characters in a rule"))
        .map_err(|fault| Fault::at(line, fault.cause, "Simplify the rule"))?;
    Ok(operators)
}

pub(super) fn parse(text: &str, syntax: Syntax) -> Result<Parsed, Fault> {
    let mut genes = Genes::default();
    let (mut formulas, mut regulations, mut operators) = (Vec::new(), Vec::new(), 0);
    for (line, content) in (1..).zip(text.lines()) {
        let content = content.split('#').next().unwrap_or_default().trim();
        if content.is_empty() || syntax == Syntax::Bnet && is_bnet_header(content) {
            continue;
        }
        let rule = match syntax {
            Syntax::Bnet => content.split_once(','),
            _ => content.strip_prefix('$').and_then(|rule| rule.split_once(':')),
        };
        if let Some((name, formula)) = rule {
            let name = clean(name);
            let gene = genes.position(&name, line)?;
            if gene < formulas.len() {
                let cause = format!(
                    "`{name}` has a second rule; its first is on line {}",
                    genes.lines[gene].unwrap_or(0)
                );
                return Err(Fault::at(line, cause, "Keep one, or join them with |"));
            }
            operators += measure(formula, line)?;
            Fault::check_limit(operators, limits::MODEL_OPERATORS, "operators")?;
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
        let (key, sign) = ((genes.position(&target, line)?, source), sign_of(monotonicity));
        declared
            .entry(key)
            .and_modify(|known| {
                if *known != sign {
                    *known = tbn_core::Sign::Either
                }
            })
            .or_insert(sign);
    }
    let numbered: Vec<String> = formulas
        .iter()
        .map(|(line, formula)| genes.numbered(formula, *line))
        .collect::<Result<_, _>>()?;
    if genes.names.is_empty() {
        return Err(Fault::new("the model has no rules", "Add one line for each gene"));
    }
    let variables = (0..genes.names.len()).map(|gene| format!("v{gene}")).collect();
    let context = BooleanNetwork::new(RegulatoryGraph::new(variables));
    let mut rules = vec![None; genes.names.len()];
    for (gene, (numbered, (line, formula))) in numbered.iter().zip(&formulas).enumerate() {
        rules[gene] = Some(FnUpdate::try_from_str(numbered, &context).map_err(|_| {
            let cause = format!(
                "the rule of `{}`, `{}`, is not a formula",
                genes.names[gene],
                excerpt(formula)
            );
            Fault::at(*line, cause, "Join genes with !, & and |, and close every bracket")
        })?);
    }
    Ok(Parsed { genes: genes.names, lines: genes.lines, rules, declared })
}
