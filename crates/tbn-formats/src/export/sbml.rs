//! SBML level 3 with the qualitative models package.

use std::collections::HashSet;

use tbn_core::Literal;

use super::escape::xml_text;
use super::identifiers::claim;
use super::rules::Rules;

pub(super) fn write(rules: &Rules) -> String {
    // Species, transitions and the compartment share one space of identifiers.
    let mut taken: HashSet<String> = rules.identifiers.iter().cloned().collect();
    let (model, compartment) =
        (claim("network".into(), &mut taken), claim("cell".into(), &mut taken));
    let species: String =
        (0..rules.genes.len()).map(|gene| species(rules, gene, &compartment)).collect();
    let transitions: String =
        (0..rules.genes.len()).map(|gene| transition(rules, gene, &mut taken)).collect();
    format!(
        r#"<?xml version="1.0" encoding="UTF-8"?>
<sbml xmlns="http://www.sbml.org/sbml/level3/version1/core" level="3" version="1"
      xmlns:qual="http://www.sbml.org/sbml/level3/version1/qual/version1" qual:required="true">
  <model id="{model}">
    <listOfCompartments>
      <compartment id="{compartment}" size="1" units="dimensionless" spatialDimensions="3" constant="true"/>
    </listOfCompartments>
    <qual:listOfQualitativeSpecies>
{species}    </qual:listOfQualitativeSpecies>
    <qual:listOfTransitions>
{transitions}    </qual:listOfTransitions>
  </model>
</sbml>
"#
    )
}

/// AEON names a variable after `qual:name`, so that repeats the identifier and the original name
/// goes in the notes.
fn species(rules: &Rules, gene: usize, compartment: &str) -> String {
    let (id, name) = (&rules.identifiers[gene], &rules.genes[gene]);
    let start = format!(
        r#"      <qual:qualitativeSpecies qual:id="{id}" qual:name="{id}" qual:compartment="{compartment}" qual:constant="false" qual:maxLevel="1""#
    );
    if id == name {
        return start + "/>\n";
    }
    format!(
        r#"{start}>
        <notes><body xmlns="http://www.w3.org/1999/xhtml"><p>{}</p></body></notes>
      </qual:qualitativeSpecies>
"#,
        xml_text(name)
    )
}

fn transition(rules: &Rules, gene: usize, taken: &mut HashSet<String>) -> String {
    let (output, terms) = (&rules.identifiers[gene], &rules.terms[gene]);
    let id = claim(format!("tr_{output}"), taken);
    let mut input = |regulator: Literal| {
        let source = &rules.identifiers[regulator.gene];
        let id = claim(format!("{id}_in_{source}"), taken);
        let sign = if regulator.on { "positive" } else { "negative" };
        format!(
            r#"          <qual:input qual:id="{id}" qual:qualitativeSpecies="{source}" qual:transitionEffect="none" qual:sign="{sign}"/>"#
        ) + "\n"
    };
    let inputs: String = rules.regulators(gene).into_iter().map(&mut input).collect();
    // SBML forbids empty lists, so a constant has only its default term.
    let (inputs, default, term) = if inputs.is_empty() {
        (inputs, u8::from(!terms.is_empty()), String::new())
    } else {
        let term = format!(
            r#"          <qual:functionTerm qual:resultLevel="1">
            <math xmlns="http://www.w3.org/1998/Math/MathML">{}</math>
          </qual:functionTerm>
"#,
            math(rules, terms)
        );
        (format!("        <qual:listOfInputs>\n{inputs}        </qual:listOfInputs>\n"), 0, term)
    };
    let output_id = claim(format!("{id}_out"), taken);
    format!(
        r#"      <qual:transition qual:id="{id}">
{inputs}        <qual:listOfOutputs>
          <qual:output qual:id="{output_id}" qual:qualitativeSpecies="{output}" qual:transitionEffect="assignmentLevel"/>
        </qual:listOfOutputs>
        <qual:listOfFunctionTerms>
          <qual:defaultTerm qual:resultLevel="{default}"/>
{term}        </qual:listOfFunctionTerms>
      </qual:transition>
"#
    )
}

fn math(rules: &Rules, terms: &[Vec<Literal>]) -> String {
    let apply = |operator: &str, operands: Vec<String>| match operands.len() {
        1 => operands.concat(),
        _ => format!("<apply><{operator}/>{}</apply>", operands.concat()),
    };
    let literal = |literal: &Literal| {
        let (id, level) = (&rules.identifiers[literal.gene], u8::from(literal.on));
        format!(r#"<apply><eq/><ci>{id}</ci><cn type="integer">{level}</cn></apply>"#)
    };
    apply("or", terms.iter().map(|term| apply("and", term.iter().map(literal).collect())).collect())
}
