//! Logical models, read for their fixed points, for their signed graph, or as threshold networks.

mod circuit;
mod diagrams;
mod lines;
mod mathml;
mod parsed;
mod sbml;
mod text;
mod threshold;

use tbn_core::{Network, Sign, Targets};

use self::circuit::Circuit;
pub(crate) use self::lines::{is_bnet_header, looks_like_rules, rules_in};
use self::parsed::Parsed;
pub(crate) use self::parsed::Syntax;
use crate::error::{Fault, excerpt};
use crate::limits;
use crate::wiring::{EdgeList, NamedEdge};

/// The parser and the formulas recurse once for each operator in a row.
const STACK_BYTES: usize = 128 << 20;

/// The text of a model.
pub(crate) struct LogicalModel<'a> {
    pub text: &'a str,
    pub syntax: Syntax,
}

impl LogicalModel<'_> {
    /// The fixed points. A gene without a rule or a regulator keeps its value.
    pub fn fixed_points(&self, notes: &mut Vec<String>) -> Result<Targets, Fault> {
        self.with_parsed(notes, |model, notes| {
            check_complete(model, notes)?;
            let states = Circuit::of(model)?.fixed_points()?;
            Targets::unnamed(model.genes.clone(), states)
                .map_err(|cause| Fault::new(cause.to_string(), "Correct the model"))
        })
    }

    /// The threshold network with the same truth tables, if there is one.
    pub fn network(&self, notes: &mut Vec<String>) -> Result<Network, Fault> {
        self.with_parsed(notes, |model, notes| {
            check_complete(model, notes)?;
            // It names a rule with an unknown function.
            Circuit::of(model)?;
            let network = threshold::network(model)?;
            notes.push(
                "its rules became thresholds, which are proven to have the same truth tables"
                    .into(),
            );
            Ok(network)
        })
    }

    /// The regulations that the model declares, and those that its rules imply.
    pub fn signed_graph(&self, notes: &mut Vec<String>) -> Result<EdgeList, Fault> {
        self.with_parsed(notes, |model, _| {
            let mut signs = model.declared.clone();
            for (target, rule) in model.rules.iter().enumerate() {
                let is_regulated = signs.range((target, 0)..(target + 1, 0)).next().is_some();
                let effects = match rule {
                    Some(rule) => diagrams::effects(rule),
                    None if is_regulated => Vec::new(),
                    None => vec![(target, Sign::Activates)],
                };
                for (source, effect) in effects {
                    let sign = signs.entry((target, source)).or_insert(effect);
                    *sign = if *sign == Sign::Either { effect } else { *sign };
                }
            }
            let named = |((target, source), sign): ((usize, usize), Sign)| NamedEdge {
                line: model.lines[target],
                source: model.genes[source].clone(),
                target: model.genes[target].clone(),
                sign: Some(sign),
                is_required: false,
            };
            Ok(EdgeList::declared(signs.into_iter().map(named).collect()))
        })
    }

    /// Parses the model and runs `work` on it, in a thread with room for deep formulas.
    fn with_parsed<T: Send>(
        &self,
        notes: &mut Vec<String>,
        work: impl FnOnce(&Parsed, &mut Vec<String>) -> Result<T, Fault> + Send,
    ) -> Result<T, Fault> {
        let parse_and_work = || match self.syntax {
            Syntax::Sbml => work(&sbml::parse(self.text, notes)?, notes),
            syntax => work(&text::parse(self.text, syntax, notes)?, notes),
        };
        std::thread::scope(|scope| {
            let thread = std::thread::Builder::new()
                .stack_size(STACK_BYTES)
                .spawn_scoped(scope, parse_and_work);
            let thread = thread.map_err(|cause| {
                Fault::new(format!("cannot start to read it ({cause})"), "Free some memory")
            })?;
            let failed = |_| {
                Err(Fault::new(
                    "the model's structure is broken",
                    "Export it again from the tool that made it",
                ))
            };
            thread.join().unwrap_or_else(failed)
        })
    }
}

/// Refuses a model that is too large or leaves a rule open, and names the genes that are inputs.
fn check_complete(model: &Parsed, notes: &mut Vec<String>) -> Result<(), Fault> {
    Fault::check_limit(model.genes.len(), limits::GENES, "genes")?;
    model.check_specified()?;
    let kept: Vec<&str> = (model.genes.iter().zip(&model.rules))
        .filter_map(|(gene, rule)| rule.is_none().then_some(gene.as_str()))
        .collect();
    if !kept.is_empty() {
        notes.push(format!("genes without a rule keep their value: {}", excerpt(&kept.join(", "))));
    }
    Ok(())
}
