//! Boolean SBML-qual, after version 1 of the package's specification.

use std::collections::{BTreeMap, HashMap, HashSet};

use biodivine_lib_param_bn::{BinaryOp, FnUpdate};
use quick_xml::events::Event;
use roxmltree::{Document, Node};
use tbn_core::Sign;

use super::diagrams;
use super::mathml::{Math, Symbol, elements, fault, join, line_of};
use super::parsed::{Parsed, declare};
use crate::error::{Fault, examples, excerpt, line_at};
use crate::limits;
use crate::sheet::clean;

const REMEDY: &str = "Export it as Boolean SBML-qual, level 3, or as .bnet";

/// Checks the limits in a pass that does not recurse.
fn check_size(text: &str) -> Result<(), Fault> {
    let (mut reader, mut depth, mut count) = (quick_xml::Reader::from_str(text), 0usize, 0);
    loop {
        let event = reader.read_event().map_err(|cause| {
            let line = line_at(text.as_bytes(), reader.buffer_position() as usize);
            Fault::at(line, format!("it is not well-formed XML ({cause})"), REMEDY)
        })?;
        match event {
            Event::Eof => return Ok(()),
            Event::Start(_) => (depth, count) = (depth + 1, count + 1),
            Event::Empty(_) => count += 1,
            Event::End(_) => depth = depth.saturating_sub(1),
            _ => {}
        }
        Fault::check_limit(depth, limits::NESTING, "levels of nesting")?;
        Fault::check_limit(count, limits::XML_ELEMENTS, "XML elements")?;
    }
}

/// Tools differ on whether attributes carry the package's prefix.
fn attribute<'a>(node: Node<'a, '_>, name: &str) -> Option<&'a str> {
    node.attributes()
        .find(|attribute| attribute.name() == name)
        .map(|attribute| attribute.value().trim())
}

fn children<'a, 'i>(node: Node<'a, 'i>, name: &'a str) -> impl Iterator<Item = Node<'a, 'i>> {
    elements(node).filter(move |child| child.tag_name().name() == name)
}

fn listed<'a, 'i>(
    node: Node<'a, 'i>,
    list: &'a str,
    name: &'a str,
) -> impl Iterator<Item = Node<'a, 'i>> {
    children(node, list).flat_map(move |list| children(list, name))
}

/// The attribute as on or off, if it is there.
fn level(node: Node, name: &str) -> Result<Option<bool>, Fault> {
    let read = |text: &str| match text.parse::<f64>() {
        Ok(level @ (0.0 | 1.0)) => Ok(level == 1.0),
        _ => {
            let cause = format!("`{name}` is {}, so the model is not Boolean", excerpt(text));
            Err(fault(
                node,
                cause,
                "Turn it into a Boolean model first, for example with bioLQM's `booleanize`",
            ))
        }
    };
    attribute(node, name).map(read).transpose()
}

pub(super) fn parse(text: &str, notes: &mut Vec<String>) -> Result<Parsed, Fault> {
    check_size(text)?;
    let document = Document::parse(text).map_err(|cause| {
        Fault::at(cause.pos().row as usize, format!("it is not well-formed XML ({cause})"), REMEDY)
    })?;
    let models = || children(document.root_element(), "model");
    let species: Vec<Node> = models()
        .flat_map(|model| listed(model, "listOfQualitativeSpecies", "qualitativeSpecies"))
        .collect();
    if species.is_empty() {
        return Err(Fault::new(
            "it has no qualitative species, so it is no SBML-qual model",
            REMEDY,
        ));
    }
    let mut symbols = HashMap::new();
    for parameter in models().flat_map(|model| listed(model, "listOfParameters", "parameter")) {
        let value = attribute(parameter, "value").and_then(|value| value.parse().ok());
        let is_constant = !matches!(attribute(parameter, "constant"), Some("false" | "0"));
        symbols.extend(
            attribute(parameter, "id").zip(value.filter(|_| is_constant).map(Symbol::Number)),
        );
    }
    let mut ids = Vec::new();
    for (gene, &node) in species.iter().enumerate() {
        let id = attribute(node, "id")
            .filter(|id| !id.is_empty() && symbols.insert(id, Symbol::Gene(gene)).is_none());
        ids.push(
            id.ok_or_else(|| fault(node, "this species has no id of its own".into(), REMEDY))?
                .to_string(),
        );
    }
    let names: Vec<String> =
        species.iter().map(|&node| clean(attribute(node, "name").unwrap_or_default())).collect();
    let has_names =
        names.iter().filter(|name| !name.is_empty()).collect::<HashSet<_>>().len() == species.len();
    let (mut line, mut counted) = (1, 0);
    let line = |node: &Node| {
        line += text[counted..node.range().start].matches('\n').count();
        counted = node.range().start;
        Some(line)
    };
    let mut model = Parsed {
        genes: if has_names { names } else { ids },
        lines: species.iter().map(line).collect(),
        rules: vec![None; species.len()],
        declared: BTreeMap::new(),
        unspecified: None,
    };
    let (mut has_transition, mut operators) = (vec![None; species.len()], 0);
    for transition in models().flat_map(|model| listed(model, "listOfTransitions", "transition")) {
        let (outputs, rule, size) = read_transition(transition, &symbols, &mut model.declared)?;
        operators += size * outputs.len();
        Fault::check_limit(operators, limits::MODEL_OPERATORS, "operators")?;
        for gene in outputs {
            if let Some(first) =
                has_transition[gene].replace(transition).filter(|first| *first != transition)
            {
                let cause = format!(
                    "`{}` is also the output of the transition on line {}",
                    excerpt(&model.genes[gene]),
                    line_of(first)
                );
                model.unspecified.get_or_insert(fault(
                    transition,
                    cause,
                    "Join the two into one, so that it has one rule",
                ));
            }
            model.rules[gene].clone_from(&rule);
        }
    }
    hold_constants(&species, &mut model, notes)?;
    Ok(model)
}

/// A constant species keeps its initial level, which is how BoolNet writes a mutant.
fn hold_constants(
    species: &[Node],
    model: &mut Parsed,
    notes: &mut Vec<String>,
) -> Result<(), Fault> {
    let mut held = Vec::new();
    for (gene, &node) in species.iter().enumerate() {
        let (initial, most) = (level(node, "initialLevel")?, level(node, "maxLevel")?);
        let is_constant = matches!(attribute(node, "constant"), Some("true" | "1"));
        let value = initial.filter(|_| is_constant).or((most == Some(false)).then_some(false));
        let rule = value.map(FnUpdate::Const);
        if is_constant
            && value.is_some()
            && model.rules[gene].is_some()
            && model.rules[gene] != rule
            || initial == Some(true) && most == Some(false)
        {
            let cause = format!(
                "the level of `{}` is fixed, but its rule or its greatest level says otherwise",
                excerpt(&model.genes[gene])
            );
            return Err(fault(node, cause, "Remove one of the two"));
        }
        if let Some(on) = value {
            held.push(format!("{}={}", model.genes[gene], u8::from(on)));
            model.rules[gene] = rule;
        }
    }
    if !held.is_empty() {
        notes
            .push(format!("constant species are held at their initial level: {}", examples(&held)));
    }
    Ok(())
}

/// The outputs of a transition, their rule if it has one, and the rule's operators.
fn read_transition(
    transition: Node,
    symbols: &HashMap<&str, Symbol>,
    declared: &mut BTreeMap<(usize, usize), Sign>,
) -> Result<(Vec<usize>, Option<FnUpdate>, usize), Fault> {
    let mut own = HashMap::new();
    let mut gene_of = |node, effect: &str, level: &str| {
        if let Some(other) = attribute(node, "transitionEffect").filter(|found| *found != effect) {
            let cause = format!(
                "the transition's effect is `{}`, as in a Petri net, and no logical rule",
                excerpt(other)
            );
            return Err(fault(
                node,
                cause,
                "Export a logical model, whose outputs have the effect `assignmentLevel`",
            ));
        }
        let number = attribute(node, level).and_then(|level| level.parse().ok());
        own.extend(attribute(node, "id").zip(number.map(Symbol::Number)));
        let name = attribute(node, "qualitativeSpecies").unwrap_or_default();
        match symbols.get(name) {
            Some(&Symbol::Gene(gene)) => Ok(gene),
            _ => Err(fault(
                node,
                format!("`{}` is not among the species", excerpt(name)),
                "Declare it, or correct the name",
            )),
        }
    };
    let outputs = listed(transition, "listOfOutputs", "output")
        .map(|node| gene_of(node, "assignmentLevel", "outputLevel"));
    let outputs: Vec<usize> = outputs.collect::<Result<_, _>>()?;
    for input in listed(transition, "listOfInputs", "input") {
        let sign = match attribute(input, "sign") {
            Some("positive") => Sign::Activates,
            Some("negative") => Sign::Inhibits,
            _ => Sign::Either,
        };
        let source = gene_of(input, "none", "thresholdLevel")?;
        outputs.iter().for_each(|&target| declare(declared, source, target, sign));
        Fault::check_limit(declared.len(), limits::ROWS, "regulations")?;
    }

    let result = |term| {
        level(term, "resultLevel")?
            .ok_or_else(|| fault(term, "this term has no `resultLevel`".into(), REMEDY))
    };
    let (mut math, mut terms) =
        (Math { symbols: [&own, symbols], operators: 0 }, [Vec::new(), Vec::new()]);
    for term in listed(transition, "listOfFunctionTerms", "functionTerm") {
        let formula = children(term, "math")
            .next()
            .ok_or_else(|| fault(term, "this term has no formula".into(), REMEDY))?;
        terms[usize::from(result(term)?)].push(math.formula(formula)?);
        math.operators += 1;
    }
    let counts = terms.each_ref().map(Vec::len);
    let Some(default) = listed(transition, "listOfFunctionTerms", "defaultTerm").next() else {
        let lacks_default =
            || Err(fault(transition, "this transition has no default term".into(), REMEDY));
        return if counts == [0, 0] { Ok((outputs, None, 0)) } else { lacks_default() };
    };
    let [off, on] = terms.map(|terms| join(BinaryOp::Or, terms));
    if !counts.contains(&0) && diagrams::can_both_hold(&off, &on) {
        let cause =
            "terms with different results may hold at once, so the rule is not defined".into();
        return Err(fault(transition, cause, "Make the terms exclude each other"));
    }
    let rule = match result(default)? {
        true if counts[0] == 0 => FnUpdate::Const(true),
        true => FnUpdate::mk_not(off),
        false => on,
    };
    Ok((outputs, Some(rule), math.operators))
}
