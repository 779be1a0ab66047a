use rand::RngExt;
use tbn_core::{Rng, State, seeded};

use crate::{assert_refused, essence, targets};

/// A model of the inputs A, B and C, and of D with the given transition.
pub fn model(species: &str, inputs: &str, terms: &str) -> String {
    let others = ["B", "C", "D"]
        .map(|id| format!(r#"<q:qualitativeSpecies q:id="{id}" q:maxLevel="1"/>"#))
        .concat();
    format!(
        r#"<sbml xmlns="http://www.sbml.org/sbml/level3/version2/core" xmlns:q="urn:qual" level="3" version="2"><model>
<q:listOfQualitativeSpecies><q:qualitativeSpecies q:id="A" {species}/>{others}</q:listOfQualitativeSpecies>
<q:listOfTransitions><q:transition><q:listOfInputs>{inputs}</q:listOfInputs>
<q:listOfOutputs><q:output q:qualitativeSpecies="D" q:transitionEffect="assignmentLevel"/></q:listOfOutputs>
<q:listOfFunctionTerms>{terms}</q:listOfFunctionTerms></q:transition></q:listOfTransitions></model></sbml>"#
    )
}

pub fn terms(default: u8, terms: &[(u8, &str)]) -> String {
    let term = |(level, math): &(u8, &str)| {
        format!(r#"<q:functionTerm q:resultLevel="{level}"><math>{math}</math></q:functionTerm>"#)
    };
    format!(
        r#"<q:defaultTerm q:resultLevel="{default}"/>{}"#,
        terms.iter().map(term).collect::<String>()
    )
}

/// Random MathML, and its value in each of the 8 states of A, B and C.
fn math(depth: usize, is_logical: bool, rng: &mut Rng) -> (String, [f64; 8]) {
    if depth == 0 {
        return match rng.random_range(0..if is_logical { 4 } else { 7 }) {
            gene @ 0..3 => (
                format!("<ci> {} </ci>", ["A", "B", "C"][gene]),
                std::array::from_fn(|at| (at >> gene & 1) as f64),
            ),
            3 => ("<true/>".into(), [1.0; 8]),
            4 => ("<cn>0.5</cn>".into(), [0.5; 8]),
            5 => ("<ci>theta</ci>".into(), [1.0; 8]),
            _ => (r#"<cn type="e-notation"> 0 <sep/> 3 </cn>"#.into(), [0.0; 8]),
        };
    }
    let kind = rng.random_range(0..11);
    let operator =
        ["and", "or", "xor", "not", "implies", "neq", "eq", "lt", "leq", "gt", "geq"][kind];
    let count = match kind {
        0..3 => rng.random_range(0..4),
        3 => 1,
        4 | 5 => 2,
        _ => rng.random_range(2..4),
    };
    let operands: Vec<_> =
        (0..count).map(|_| math(rng.random_range(0..depth), kind < 5, rng)).collect();
    let value = |state: usize| {
        let values: Vec<f64> = operands.iter().map(|operand| operand.1[state]).collect();
        let on = values.iter().sum::<f64>() as usize;
        let chain = |holds: fn(&f64, &f64) -> bool| values.is_sorted_by(holds);
        let comparisons = [f64::le, f64::ne, f64::eq, f64::lt, f64::le, f64::gt, f64::ge];
        f64::from(if kind < 4 {
            [on == count, on > 0, on % 2 == 1, on == 0][kind]
        } else {
            chain(comparisons[kind - 4])
        })
    };
    let text: String = operands.iter().map(|operand| operand.0.as_str()).collect();
    (format!("<apply><{operator}/>{text}</apply>"), std::array::from_fn(value))
}

#[test]
fn every_operator_agrees_with_its_definition_under_either_default() {
    let mut rng = seeded(1);
    let input = r#"<q:input q:id="theta" q:qualitativeSpecies="A" q:thresholdLevel="1"/><q:input q:qualitativeSpecies="A"/>"#;
    for default in [0, 1].into_iter().cycle().take(600) {
        let [(first, a), (second, b)] = [(); 2].map(|()| math(3, true, &mut rng));
        let text = model(
            r#"q:maxLevel="1""#,
            input,
            &terms(default, &[(1 - default, &first), (1 - default, &second)]),
        );
        let state = |at: usize| {
            State::from_index(
                at as u64 | u64::from((a[at] + b[at] > 0.0) != (default == 1)) << 3,
                4,
            )
        };
        let mut expected: Vec<State> = (0..8).map(state).collect();
        expected.sort();
        assert_eq!(crate::states(&targets("m.sbml", &text).unwrap()), expected, "{text}");
    }
}

#[test]
fn a_constant_species_keeps_its_initial_level() {
    let all = terms(0, &[(1, "<apply><eq/><ci>A</ci><ci>B</ci><ci>C</ci></apply>")]);
    let read = |species| essence(&targets("m.sbml", &model(species, "", &all)).unwrap());
    assert_eq!(read(r#"q:constant="true" q:initialLevel="1""#), "A,B,C,D 1000 1010 1100 1111");
    assert_eq!(
        read(r#"q:constant="true" q:initialLevel="0" q:maxLevel="0""#),
        "A,B,C,D 0001 0010 0100 0110"
    );
    assert_eq!(read(r#"q:constant="false" q:initialLevel="1""#).split(' ').count(), 9);
}

#[test]
fn what_is_no_boolean_rule_is_refused() {
    let (on, input) = (terms(0, &[(1, "<ci>A</ci>")]), r#"<q:input q:qualitativeSpecies="A"/>"#);
    let refused = |text: String, line, words: &[&str]| {
        assert_refused(targets("m.sbml", &text), Some(line), words)
    };
    refused(model(r#"q:maxLevel="2""#, "", &on), 2, &["not Boolean"]);
    for level in
        ["<geq/><ci>A</ci><cn>2</cn>", "<gt/><ci>A</ci><cn>1</cn>", "<lt/><cn>1</cn><ci>A</ci>"]
    {
        let above = terms(0, &[(1, &format!("<apply>{level}</apply>"))]);
        refused(model("", "", &above), 5, &["`A`", "not Boolean"]);
    }
    refused(
        model("", &input.replace("/>", r#" q:thresholdLevel="2"/>"#), &on),
        3,
        &["not Boolean"],
    );
    refused(model("", "", &terms(0, &[(2, "<ci>A</ci>")])), 5, &["not Boolean"]);
    refused(model("", "", &on).replace("assignmentLevel", "production"), 4, &["production"]);
    refused(model("", input, ""), 2, &["`D` is regulated but has no rule"]);
    refused(
        model("", "", &terms(0, &[(1, "<ci>A</ci>"), (0, "<ci>B</ci>")])),
        3,
        &["may hold at once"],
    );
    refused(model("", "", &terms(0, &[(1, "<apply><plus/><ci>A</ci></apply>")])), 5, &["`plus`"]);
    refused(model("", "", &terms(0, &[(1, "<ci>E</ci>")])), 5, &["`E`"]);
    let long = |operands| {
        model(
            "",
            "",
            &terms(0, &[(1, &format!("<apply><or/>{}</apply>", "<ci>A</ci>".repeat(operands)))]),
        )
    };
    assert_eq!(targets("m.sbml", &long(100_000)).unwrap().rows().len(), 8);
    refused(long(500_000), 5, &["more than 100000 operators"]);
}
