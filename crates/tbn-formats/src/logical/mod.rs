//! Logical models, read for their fixed points, for their signed graph, or as threshold networks.

mod circuit;
mod diagrams;
mod formula;
mod lines;
mod mathml;
mod names;
mod parsed;
mod sbml;
mod text;
mod threshold;

use tbn_core::{Evidence, Network, Sign};

use self::circuit::Circuit;
pub(crate) use self::lines::{looks_like_rules, refuse_rules, rules_in};
use self::parsed::Parsed;
pub(crate) use self::parsed::Syntax;
use crate::error::{Fault, Notes, Result, check_limit, refuse};
use crate::limits;
use crate::wiring::{EdgeList, NamedEdge};

/// The parser and the formulas recurse for each bracket.
const STACK_BYTES: usize = 128 << 20;

/// The text of a model.
pub(crate) struct LogicalModel<'a> {
    pub text: &'a str,
    pub syntax: Syntax,
    pub notes: &'a Notes,
}

impl LogicalModel<'_> {
    /// The fixed points. A gene without a rule or a regulator keeps its value.
    pub fn fixed_points(&self) -> Result<Evidence> {
        self.with_parsed(|model| {
            check_complete(model, self.notes)?;
            let states = Circuit::of(model).fixed_points()?;
            Evidence::of_states(model.genes.clone(), states)
                .map_err(|cause| Fault::new(cause.to_string(), "Correct the model"))
        })
    }

    /// The threshold network with the same truth tables, if there is one.
    pub fn network(&self) -> Result<Network> {
        self.with_parsed(|model| {
            check_complete(model, self.notes)?;
            let network = threshold::network(model)?;
            self.notes.push(
                "its rules became thresholds, which are proven to have the same truth tables",
            );
            Ok(network)
        })
    }

    /// The regulations that the model declares, and those that its rules imply.
    pub fn signed_graph(&self) -> Result<EdgeList> {
        self.with_parsed(|model| {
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
                line: Some(model.lines[target]),
                source: model.genes[source].clone(),
                target: model.genes[target].clone(),
                sign: Some(sign),
                is_required: false,
            };
            let edges = signs.into_iter().map(named).collect();
            Ok(EdgeList { edges, first_fault: None, is_declared: true })
        })
    }

    /// Parses the model and runs `work` on it, in a thread with room for deep formulas.
    fn with_parsed<T: Send>(&self, work: impl FnOnce(&Parsed) -> Result<T> + Send) -> Result<T> {
        let parse_and_work = || match self.syntax {
            Syntax::Sbml => work(&sbml::parse(self.text, self.notes)?),
            syntax => work(&text::parse(self.text, syntax, self.notes)?),
        };
        std::thread::scope(|scope| {
            let builder = std::thread::Builder::new().stack_size(STACK_BYTES);
            match builder.spawn_scoped(scope, parse_and_work).map(|thread| thread.join()) {
                Ok(Ok(result)) => result,
                Ok(Err(_)) => refuse("the model's structure is broken", "Export it again"),
                Err(why) => refuse(format!("cannot start to read it ({why})"), "Free some memory"),
            }
        })
    }
}

/// Refuses a model that is too large or leaves a rule open, and names the genes that are inputs.
fn check_complete(model: &Parsed, notes: &Notes) -> Result<()> {
    check_limit(model.genes.len(), limits::GENES, "genes")?;
    model.check_specified()?;
    let kept = model.genes.iter().zip(&model.rules).filter(|(_, rule)| rule.is_none());
    notes.list("genes without a rule keep their value", kept.map(|gene| gene.0));
    Ok(())
}
