//! SBML-qual, through biodivine-lib-param-bn.

use std::collections::{HashMap, HashSet};

use biodivine_lib_param_bn::{BooleanNetwork, VariableId};
use quick_xml::events::{BytesStart, Event};
use quick_xml::{Reader, Writer, XmlVersion};

use super::{Parsed, sign_of};
use crate::error::{Fault, line_at};
use crate::limits;
use crate::sheet::clean;

const REMEDY: &str = "Export it as Boolean SBML-qual, level 3, or as .bnet";

struct Species {
    id: String,
    name: String,
    line: usize,
}

/// Lists the species, checks the limits, and returns the document with species i named `vi`.
/// The library would otherwise sort the genes and strip their names of anything but ASCII.
fn prepare(text: &str) -> Result<(String, Vec<Species>), Fault> {
    let mut reader = Reader::from_str(text);
    let (mut writer, mut species) = (Writer::new(Vec::new()), Vec::new());
    let (mut depth, mut elements) = (0usize, 0);
    loop {
        let event = reader.read_event();
        let offset = reader.buffer_position() as usize;
        let broken = |cause: &dyn std::fmt::Display| {
            Fault::at(
                line_at(text.as_bytes(), offset),
                format!("it is not well-formed XML ({cause})"),
                REMEDY,
            )
        };
        let mut event = event.map_err(|cause| broken(&cause))?;
        depth += usize::from(matches!(event, Event::Start(_)));
        match &mut event {
            Event::Eof => break,
            Event::End(_) => depth = depth.saturating_sub(1),
            Event::Start(element) | Event::Empty(element) => {
                elements += 1;
                Fault::check_limit(depth, limits::NESTING, "levels of nesting")?;
                Fault::check_limit(elements, 2 * limits::MODEL_OPERATORS, "XML elements")?;
                if element.local_name().as_ref() == "qualitativeSpecies" {
                    Fault::check_limit(species.len() + 1, limits::GENES, "genes")?;
                    let (id, name) =
                        rename(element, species.len()).map_err(|cause| broken(&cause))?;
                    species.push(Species { id, name, line: line_at(text.as_bytes(), offset) });
                }
            }
            _ => {}
        }
        writer.write_event(event).map_err(|cause| broken(&cause))?;
    }
    Ok((String::from_utf8_lossy(&writer.into_inner()).into_owned(), species))
}

/// Names the species after its position, and returns the id and the name that it had.
fn rename(element: &mut BytesStart, position: usize) -> Result<(String, String), quick_xml::Error> {
    let mut renamed = element.to_owned();
    renamed.clear_attributes();
    let (mut id, mut name) = (String::new(), String::new());
    for attribute in element.attributes() {
        let attribute = attribute?;
        let value = attribute.normalized_value(XmlVersion::Implicit1_0)?;
        match attribute.key.local_name().as_ref() {
            "name" => {
                name = clean(&value);
                continue;
            }
            "id" => {
                id = value.to_string();
                let prefix = attribute.key.as_ref().trim_end_matches("id");
                renamed.push_attribute((
                    format!("{prefix}name").as_str(),
                    format!("v{position:06}").as_str(),
                ));
            }
            _ => {}
        }
        renamed.push_attribute((attribute.key.as_ref(), value.as_ref()));
    }
    *element = renamed;
    Ok((id, name))
}

pub(super) fn parse(text: &str) -> Result<Parsed, Fault> {
    let (document, species) = prepare(text)?;
    if species.is_empty() {
        return Err(Fault::new(
            "it has no qualitative species, so it is no SBML-qual model",
            REMEDY,
        ));
    }
    let names: HashSet<&str> = species.iter().map(|species| species.name.as_str()).collect();
    let has_names = names.len() == species.len() && !names.contains("");
    let genes: Vec<String> =
        species.iter().map(|s| if has_names { s.name.clone() } else { s.id.clone() }).collect();
    let variables: HashMap<String, &String> =
        (0..).map(|at| format!("v{at:06}")).zip(&genes).collect();
    let (network, _) = BooleanNetwork::try_from_sbml(&document).map_err(|cause| {
        let cause =
            variables.iter().fold(cause, |cause, (variable, gene)| cause.replace(variable, gene));
        let cause: String = cause.trim_end_matches('.').chars().take(300).collect();
        Fault::new(format!("it cannot be read as a Boolean model ({cause})"), REMEDY)
    })?;
    if network.num_vars() != genes.len()
        || !network.variables().all(|id| variables.contains_key(network.get_variable_name(id)))
    {
        return Err(Fault::new(
            "some species stand outside the list of qualitative species",
            REMEDY,
        ));
    }
    let declared = network.as_graph().regulations().map(|regulation| {
        let key = (regulation.get_target().to_index(), regulation.get_regulator().to_index());
        (key, sign_of(regulation.get_monotonicity()))
    });
    Ok(Parsed {
        rules: (0..genes.len())
            .map(|gene| network.get_update_function(VariableId::from_index(gene)).clone())
            .collect(),
        lines: species.iter().map(|species| Some(species.line)).collect(),
        declared: declared.collect(),
        genes,
    })
}
