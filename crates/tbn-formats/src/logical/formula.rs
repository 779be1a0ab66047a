//! The formula of one rule, by recursive descent: operators as symbols or as words, and BoolNet's
//! predicates that count their arguments.

use std::collections::HashSet;

use biodivine_lib_param_bn::{BinaryOp, FnUpdate, VariableId};

use super::names::{Genes, constant, leading_name};
use super::parsed::{at_least, check_rule, join};
use crate::error::{Fault, Result, check_limit, refuse};
use crate::limits;

/// Each operator with its spellings, from the loosest to the tightest.
const OPERATORS: [(BinaryOp, &[&str]); 5] = [
    (BinaryOp::Iff, &["<=>"]),
    (BinaryOp::Imp, &["=>"]),
    (BinaryOp::Or, &["||", "|", "∨", "or"]),
    (BinaryOp::And, &["&&", "&", "∧", "and"]),
    (BinaryOp::Xor, &["^", "xor"]),
];
const WRITE_OUT: &str = "Write the rule out with genes, !, & and |, or use the file as the option `wiring` or the option `prior`";

/// One rule, as it is read.
pub(super) struct Formula<'a> {
    genes: &'a mut Genes,
    /// Whether a name that is no gene yet is a parameter, as in AEON.
    is_closed: bool,
    /// The gene whose rule it is, and the rule.
    whole: (usize, &'a str),
    rest: &'a str,
    depth: usize,
    pub operators: usize,
    /// The genes that it names.
    pub sources: Vec<usize>,
    /// Why it has no one truth table, if it has a function, a parameter or a delay.
    pub unspecified: Option<Fault>,
}

impl<'a> Formula<'a> {
    pub fn new(gene: usize, rest: &'a str, genes: &'a mut Genes, is_closed: bool) -> Self {
        let (whole, (depth, operators, sources, unspecified)) = ((gene, rest), Default::default());
        Self { genes, is_closed, whole, rest, depth, operators, sources, unspecified }
    }

    pub fn read(&mut self) -> Result<FnUpdate> {
        let formula = self.chain(0)?;
        if self.rest.trim().is_empty() { Ok(formula) } else { self.malformed() }
    }

    fn malformed<T>(&self) -> Result<T> {
        let (gene, text) = (&self.genes.names[self.whole.0], self.whole.1);
        let cause = format!("the rule of `{gene}`, `{text}`, is not a formula");
        refuse(cause, "Join genes with !, & and |, and close every bracket")
    }

    /// Takes one of the `tokens`, if it comes next. A word must be whole, in any letter case.
    fn take(&mut self, tokens: &[&str]) -> bool {
        self.rest = self.rest.trim_start();
        let name = leading_name(self.rest);
        let is_next = |token: &&&str| match name {
            "" => self.rest.starts_with(**token),
            name => name.eq_ignore_ascii_case(token),
        };
        tokens.iter().find(is_next).inspect(|token| self.rest = &self.rest[token.len()..]).is_some()
    }

    fn count(&mut self, operators: usize) -> Result<()> {
        self.operators += operators;
        check_rule(self.operators)?;
        check_limit(self.depth, limits::NESTING, "levels of nesting in a rule")
    }

    /// Marks the rule as having no truth table, and gives a stand-in for the term that is the `cause`.
    fn leave_open(&mut self, cause: String) -> FnUpdate {
        self.unspecified.get_or_insert(Fault::new(cause, WRITE_OUT));
        FnUpdate::Const(false)
    }

    /// Operands with the operator of this `level` between them.
    fn chain(&mut self, level: usize) -> Result<FnUpdate> {
        let Some(&(operator, tokens)) = OPERATORS.get(level) else { return self.negated() };
        let mut operands = vec![self.chain(level + 1)?];
        while self.take(tokens) {
            self.count(1)?;
            operands.push(self.chain(level + 1)?);
        }
        Ok(join(operator, operands))
    }

    fn negated(&mut self) -> Result<FnUpdate> {
        let mut is_negated = false;
        while self.take(&["!", "~", "¬"]) || self.may_negate() && self.take(&["not"]) {
            self.count(1)?;
            is_negated = !is_negated;
        }
        self.operand().map(|it| if is_negated { FnUpdate::mk_not(it) } else { it })
    }

    /// A word such as `Not` is a gene if it has a rule, or if no operand follows it.
    fn may_negate(&self) -> bool {
        let name = leading_name(self.rest);
        let after = self.rest[name.len()..].trim_start();
        !self.genes.has(name)
            && (!leading_name(after).is_empty() || after.starts_with(['(', '!', '~']))
    }

    /// The formulas after an opening bracket, and the last of them as a number if it `has_bound`.
    fn bracketed(&mut self, has_bound: bool) -> Result<(Vec<FnUpdate>, Option<usize>)> {
        let (mut formulas, mut bound) = (Vec::new(), None);
        self.depth += 1;
        while bound.is_none() && (formulas.is_empty() || self.take(&[","])) {
            self.count(formulas.len().min(1))?;
            let (number, after) = self.rest.split_at(self.rest.find([',', '(', ')']).unwrap_or(0));
            bound = number.trim().parse().ok().filter(|_| has_bound && after.starts_with(')'));
            match bound {
                Some(_) => self.rest = after,
                None => formulas.push(self.chain(0)?),
            }
        }
        self.depth -= 1;
        if self.take(&[")"]) { Ok((formulas, bound)) } else { self.malformed() }
    }

    fn operand(&mut self) -> Result<FnUpdate> {
        if self.take(&["("]) {
            let inner = <[_; 1]>::try_from(self.bracketed(false)?.0);
            return inner.map(|[formula]| formula).or_else(|_| self.malformed());
        }
        let name = leading_name(self.rest);
        self.rest = &self.rest[name.len()..];
        // BoolNet's `A[-1]` is the last step, as a plain `A` is.
        if !name.is_empty() && self.take(&["["]) {
            let Some((delay, rest)) = self.rest.split_once(']') else { return self.malformed() };
            self.rest = rest;
            if delay.replace(' ', "") != "-1" {
                self.leave_open(format!("`{name}[{delay}]` has a delay of more than one step"));
            }
        }
        let is_number = name.starts_with(char::is_numeric) && name.parse::<f64>().is_ok();
        match constant(name) {
            _ if name.is_empty() => self.malformed(),
            Some(value) => Ok(FnUpdate::Const(value)),
            None if self.take(&["("]) => self.call(name),
            None if self.genes.has(name) || !self.is_closed && !is_number => {
                let gene = self.genes.position(name, self.genes.lines[self.whole.0])?;
                self.sources.push(gene);
                Ok(FnUpdate::Var(VariableId::from_index(gene)))
            }
            None if is_number && self.unspecified.is_none() => {
                let cause = format!("`{name}` is a number, and no gene or Boolean value");
                refuse(cause, "Write 0 or 1, or give the gene a rule")
            }
            None => Ok(self.leave_open(format!("`{name}` is no gene, so it is a parameter"))),
        }
    }

    /// The function `name`, whose opening bracket has been taken.
    fn call(&mut self, name: &str) -> Result<FnUpdate> {
        let (function, before) = (name.to_lowercase(), self.operators);
        let has_bound = ["sumgt", "sumlt", "sumis"].contains(&&*function);
        if self.is_closed || !has_bound && !["all", "any", "maj"].contains(&&*function) {
            let stand_in = self.leave_open(format!("`{name}(…)` is a function that is not read"));
            return if self.take(&[")"]) {
                Ok(stand_in)
            } else {
                self.bracketed(false).map(|_| stand_in)
            };
        }
        let ((terms, bound), mut seen) = (self.bracketed(has_bound)?, HashSet::new());
        let all_count = terms.iter().all(|term| term.as_const().is_none() && seen.insert(term));
        Ok(match (&*function, bound.map(|bound| bound.min(terms.len() + 1))) {
            ("all", _) => join(BinaryOp::And, terms),
            ("any", _) => join(BinaryOp::Or, terms),
            _ if !all_count => self.leave_open(format!(
                "`{name}(…)` has a constant or a repeated term, which BoolNet does not count as it is written"
            )),
            ("maj", _) => at_least(terms.len() / 2 + 1, terms),
            ("sumgt", Some(bound)) => at_least(bound + 1, terms),
            ("sumlt", Some(bound)) => FnUpdate::mk_not(at_least(bound, terms)),
            (_, Some(bound)) => {
                // Its terms stand twice.
                self.count(1 + self.operators - before)?;
                at_least(bound, terms.clone()).and(FnUpdate::mk_not(at_least(bound + 1, terms)))
            }
            (_, None) => {
                let cause = format!("`{name}(…)` does not end in a whole number");
                refuse(cause, "Give the bound last, as in `sumgt(A, B, C, 1)`")?
            }
        })
    }
}
