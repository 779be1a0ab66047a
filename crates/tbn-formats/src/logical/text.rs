//! The .bnet and .aeon formats, a line at a time.

use std::collections::HashSet;

use biodivine_lib_param_bn::{FnUpdate, Monotonicity, Regulation};
use tbn_core::Sign;

use super::formula::Formula;
use super::lines;
use super::names::Genes;
use super::parsed::{Parsed, Syntax};
use crate::error::{Notes, Result, check_limit, refuse, refuse_at};
use crate::limits;
use crate::sheet::clean;

/// `formula` without BoolNet's probability, which must be 1.
fn without_probability(formula: &str, line: usize) -> Result<&str> {
    let (rule, last) = formula.rsplit_once(',').unwrap_or_default();
    match last.trim().parse::<f64>() {
        Ok(1.0) => Ok(rule),
        Ok(chance) => {
            let cause = format!("the rule has the probability {chance}, and only 1 is read");
            refuse_at(line, cause, "Keep one rule for each gene")
        }
        Err(_) => Ok(formula),
    }
}

pub(super) fn parse(text: &str, syntax: Syntax, notes: &Notes) -> Result<Parsed> {
    let (mut genes, mut model, is_aeon) =
        (Genes::default(), Parsed::default(), syntax == Syntax::Aeon);
    let (mut formulas, mut regulations) = (Vec::new(), Vec::new());
    let mut contents = Vec::from_iter((1..).zip(text.lines().map(lines::content)));
    contents.retain(|line| !line.1.is_empty());
    if !is_aeon {
        lines::drop_headers(&mut contents);
        lines::drop_starting_values(&mut contents, notes);
    }
    for (line, content) in contents {
        let rule = match is_aeon {
            true => content.strip_prefix('$').and_then(|rule| rule.split_once(':')),
            false => lines::split(content).map(|(name, _, formula)| (name, formula)),
        };
        if let Some((name, formula)) = rule.map(|(name, formula)| (clean(name), formula)) {
            let gene = genes.position(&name, line)?;
            if gene < formulas.len() {
                let cause = format!("`{name}` has a rule on line {} already", genes.lines[gene]);
                return refuse_at(line, cause, "Keep one, or join them with |");
            }
            formulas.push((line, clean(without_probability(formula, line)?)));
        } else if let Some(regulation) = Regulation::try_from_string(content).filter(|_| is_aeon) {
            regulations.push((line, regulation));
            check_limit(regulations.len(), limits::ROWS, "regulations")?;
        } else {
            let example = if is_aeon { "`$A: B & !C` or `B -> A`" } else { "`A, B & !C`" };
            let remedy = format!("Write lines such as {example}");
            return refuse_at(line, format!("`{content}` is no rule"), remedy);
        }
    }
    for (line, (source, monotonicity, _, target)) in regulations {
        let sign = match monotonicity {
            Some(Monotonicity::Activation) => Sign::Activates,
            Some(Monotonicity::Inhibition) => Sign::Inhibits,
            None => Sign::Either,
        };
        model.declare(genes.position(&source, line)?, genes.position(&target, line)?, sign)?;
    }
    let (mut operators, mut used) = (0, HashSet::new());
    for (gene, (line, text)) in formulas.iter().enumerate() {
        let mut formula = Formula::new(gene, text, &mut genes, is_aeon);
        let mut rule = formula.read().map_err(|fault| fault.on_line(*line))?;
        operators += formula.operators;
        check_limit(operators, limits::MODEL_OPERATORS, "operators")?;
        if let Some(fault) = formula.unspecified {
            model.unspecified.get_or_insert(fault.on_line(*line));
            for &source in &formula.sources {
                model.declared.entry((gene, source)).or_insert(Sign::Either);
            }
            // It adds no edge of its own, and keeps the gene from being taken for an input.
            rule = FnUpdate::Const(false);
        }
        used.extend(formula.sources);
        model.rules.push(Some(rule));
    }
    if genes.names.is_empty() {
        return refuse("the model has no rules", "Add one line for each gene");
    } else if !is_aeon {
        genes.refuse_slips(formulas.len(), &used)?;
    }
    model.rules.resize(genes.names.len(), None);
    Ok(Parsed { genes: genes.names, lines: genes.lines, ..model })
}
