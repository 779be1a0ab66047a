//! Boolean SBML-qual, after version 1 of the package's specification.

use std::collections::{HashMap, HashSet};

use biodivine_lib_param_bn::{BinaryOp, FnUpdate};
use quick_xml::events::Event;
use roxmltree::{Document, Node};
use tbn_core::Sign;

use super::diagrams;
use super::mathml::{BOOLEANIZE, DECLARE, Math, Symbol, elements, line_of, refuse_node};
use super::parsed::{Parsed, join};
use crate::error::{Fault, Notes, Result, check_limit, line_at, refuse};
use crate::limits;
use crate::sheet::clean;

const REMEDY: &str = "Export it as Boolean SBML-qual, level 3, or as .bnet";

fn malformed(cause: impl std::fmt::Display, line: usize) -> Fault {
    Fault::new(format!("it is not well-formed XML ({cause})"), REMEDY).on_line(line)
}

/// Checks the limits in a pass that does not recurse.
fn check_size(text: &str) -> Result<()> {
    let (mut reader, mut depth, mut count) = (quick_xml::Reader::from_str(text), 0usize, 0);
    loop {
        let event = reader.read_event();
        let line = || line_at(text.as_bytes(), reader.buffer_position() as usize);
        match event.map_err(|cause| malformed(cause, line()))? {
            Event::Eof => return Ok(()),
            Event::Start(_) => (depth, count) = (depth + 1, count + 1),
            Event::Empty(_) => count += 1,
            Event::End(_) => depth = depth.saturating_sub(1),
            _ => {}
        }
        check_limit(depth, limits::NESTING, "levels of nesting")?;
        check_limit(count, limits::XML_ELEMENTS, "XML elements")?;
    }
}

/// Tools differ on whether attributes carry the package's prefix.
fn attribute<'a>(node: Node<'a, '_>, name: &str) -> Option<&'a str> {
    node.attributes().find(|it| it.name() == name).map(|it| it.value().trim())
}

/// The elements that are reached from `node` by the names of a `path` such as `model/listOfInputs`.
fn listed<'a, 'i>(node: Node<'a, 'i>, path: &str) -> Vec<Node<'a, 'i>> {
    path.split('/').fold(vec![node], |nodes, name| {
        nodes.into_iter().flat_map(elements).filter(|it| it.tag_name().name() == name).collect()
    })
}

/// The attribute as on or off, if it is there.
fn level(node: Node, name: &str) -> Result<Option<bool>> {
    let read = |text: &str| match text.parse::<f64>() {
        Ok(level @ (0.0 | 1.0)) => Ok(level == 1.0),
        _ => refuse_node(node, format!("`{name}` is `{text}`, which is not Boolean"), BOOLEANIZE),
    };
    attribute(node, name).map(read).transpose()
}

pub(super) fn parse(text: &str, notes: &Notes) -> Result<Parsed> {
    check_size(text)?;
    let document = Document::parse(text).map_err(|it| malformed(&it, it.pos().row as usize))?;
    let root = document.root_element();
    let species = listed(root, "model/listOfQualitativeSpecies/qualitativeSpecies");
    if species.is_empty() {
        return refuse("it has no qualitative species, so it is no SBML-qual model", REMEDY);
    }
    let mut symbols = HashMap::new();
    for parameter in listed(root, "model/listOfParameters/parameter") {
        let is_constant = !matches!(attribute(parameter, "constant"), Some("false" | "0"));
        let value =
            attribute(parameter, "value").and_then(|it| it.parse().ok()).map(Symbol::Number);
        symbols.extend(attribute(parameter, "id").zip(value).filter(|_| is_constant));
    }
    let (mut model, mut names) = (Parsed::default(), Vec::new());
    let (mut line, mut counted) = (1, 0);
    for (gene, &node) in species.iter().enumerate() {
        let symbol = Symbol::Gene(gene, level(node, "maxLevel")?.is_some());
        let id = attribute(node, "id").unwrap_or_default();
        if id.is_empty() || symbols.insert(id, symbol).is_some() {
            return refuse_node(node, "this species has no id of its own", REMEDY);
        }
        // Counted from the last species, since `line_of` counts from the start.
        line += text[counted..node.range().start].matches('\n').count();
        counted = node.range().start;
        names.extend(attribute(node, "name").map(clean).filter(|name| !name.is_empty()));
        model.genes.push(id.into());
        model.lines.push(line);
        model.rules.push(None);
    }
    if names.iter().collect::<HashSet<_>>().len() == species.len() {
        model.genes = names;
    }
    let (mut transitions, mut operators) = (HashMap::new(), 0);
    for transition in listed(root, "model/listOfTransitions/transition") {
        let (outputs, rule, size) = read_transition(transition, &symbols, &mut model)?;
        operators += size * outputs.len();
        check_limit(operators, limits::MODEL_OPERATORS, "operators")?;
        for gene in outputs {
            let first = *transitions.entry(gene).or_insert(transition);
            if first != transition && model.unspecified.is_none() {
                let (name, line) = (&model.genes[gene], line_of(first));
                let cause = format!("`{name}` is also the output of the transition on line {line}");
                model.unspecified = refuse_node::<()>(transition, cause, "Join the two").err();
            }
            model.rules[gene].clone_from(&rule);
        }
    }
    hold_constants(&species, &mut model, notes)?;
    Ok(model)
}

/// A constant species keeps its initial level, which is how BoolNet writes a mutant.
fn hold_constants(species: &[Node], model: &mut Parsed, notes: &Notes) -> Result<()> {
    let mut held = Vec::new();
    for (gene, &node) in species.iter().enumerate() {
        let (initial, most) = (level(node, "initialLevel")?, level(node, "maxLevel")?);
        let is_constant = matches!(attribute(node, "constant"), Some("true" | "1"));
        let value = initial.filter(|_| is_constant).or((most == Some(false)).then_some(false));
        let (Some(on), name) = (value, &model.genes[gene]) else { continue };
        let earlier = model.rules[gene].replace(FnUpdate::Const(on));
        let has_other_rule = is_constant && earlier.is_some_and(|it| it.as_const() != value);
        if has_other_rule || initial == Some(true) && most == Some(false) {
            let cause = format!("the level of `{name}` is fixed, against its rule or `maxLevel`");
            return refuse_node(node, cause, "Remove one of the two");
        }
        held.push(format!("{name}={}", u8::from(on)));
    }
    notes.list("constant species are held at their initial level", held);
    Ok(())
}

/// The outputs of a transition, their rule if it has one, and the rule's operators.
fn read_transition(
    transition: Node,
    symbols: &HashMap<&str, Symbol>,
    model: &mut Parsed,
) -> Result<(Vec<usize>, Option<FnUpdate>, usize)> {
    let (mut own, mut outputs) = (HashMap::new(), Vec::new());
    let mut gene_of = |node, effect: &str, level: &str| {
        if let Some(other) = attribute(node, "transitionEffect").filter(|found| *found != effect) {
            let cause = format!("the transition's effect is `{other}`, as in a Petri net");
            return refuse_node(node, cause, "Export a logical model, whose outputs are assigned");
        }
        let number: Option<f64> = attribute(node, level).and_then(|level| level.parse().ok());
        own.extend(attribute(node, "id").zip(number.map(Symbol::Number)));
        let name = attribute(node, "qualitativeSpecies").unwrap_or_default();
        match symbols.get(name) {
            Some(&Symbol::Gene(_, false)) if number.is_some_and(|number| number > 1.0) => {
                refuse_node(node, format!("`{level}` is above 1, which is not Boolean"), BOOLEANIZE)
            }
            Some(&Symbol::Gene(gene, _)) => Ok(gene),
            _ => refuse_node(node, format!("`{name}` is not among the species"), DECLARE),
        }
    };
    for output in listed(transition, "listOfOutputs/output") {
        outputs.push(gene_of(output, "assignmentLevel", "outputLevel")?);
    }
    for input in listed(transition, "listOfInputs/input") {
        let sign = match attribute(input, "sign") {
            Some("positive") => Sign::Activates,
            Some("negative") => Sign::Inhibits,
            _ => Sign::Either,
        };
        let source = gene_of(input, "none", "thresholdLevel")?;
        outputs.iter().try_for_each(|&target| model.declare(source, target, sign))?;
    }
    let mut math = Math { symbols: [&own, symbols], operators: 0 };
    Ok((outputs, rule_of(transition, &mut math)?, math.operators))
}

/// The rule that the terms of a `transition` give, if it has any.
fn rule_of(transition: Node, math: &mut Math) -> Result<Option<FnUpdate>> {
    let lacks = |node, what| refuse_node(node, format!("this element has no `{what}`"), REMEDY);
    let result = |term| level(term, "resultLevel")?.map_or_else(|| lacks(term, "resultLevel"), Ok);
    let mut terms = [Vec::new(), Vec::new()];
    for term in listed(transition, "listOfFunctionTerms/functionTerm") {
        let Some(&formula) = listed(term, "math").first() else {
            return lacks(term, "math").map(|_| None);
        };
        terms[usize::from(result(term)?)].push(math.formula(formula)?);
        math.operators += 1;
    }
    let counts = terms.each_ref().map(Vec::len);
    let [off, on] = terms.map(|terms| join(BinaryOp::Or, terms));
    if !counts.contains(&0) && diagrams::can_both_hold(&off, &on) {
        let cause = "terms with different results may hold at once, so the rule is not defined";
        return refuse_node(transition, cause, "Make the terms exclude each other");
    }
    let default =
        listed(transition, "listOfFunctionTerms/defaultTerm").first().map(|&it| result(it));
    match default.transpose()? {
        None if counts == [0, 0] => Ok(None),
        None => lacks(transition, "defaultTerm").map(|_| None),
        Some(true) if counts[0] == 0 => Ok(Some(FnUpdate::Const(true))),
        Some(default) => Ok(Some(if default { FnUpdate::mk_not(off) } else { on })),
    }
}
