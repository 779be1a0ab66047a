//! Logical models as threshold networks.

use tbn_core::{Budget, Gene, State, seeded};
use tbn_formats::{ExportFormat, export};

use crate::exports::random_network;
use crate::{assert_refused, network, targets};

#[test]
fn exactly_the_104_threshold_functions_of_three_inputs_are_taken_with_their_truth_tables() {
    // The count is Muroga's (1971).
    let states: Vec<State> = (0..8).map(|at| State::from_index(at, 3)).collect();
    let is_taken = |table: &u32| {
        let term = |state: &State| {
            let literal = |(on, gene): (bool, &str)| format!("{}{gene}", if on { "" } else { "!" });
            state.values().zip(["A", "B", "C"]).map(literal).collect::<Vec<_>>().join(" & ")
        };
        let on = (0..).zip(&states).filter(|(at, _)| table >> at & 1 == 1);
        let rule = on.fold("0".to_string(), |rule, (_, state)| format!("{rule} | {}", term(state)));
        match network("m.bnet", &format!("A, {rule}\nB, B\nC, C\n")) {
            Ok(read) => {
                (0..).zip(&states).all(|(at, it)| read.step(it).get(0) == (table >> at & 1 == 1))
            }
            Err(error) => {
                !error.cause.starts_with("no threshold function is the rule of 1 gene: `A`")
            }
        }
    };
    assert_eq!((0..256).filter(is_taken).count(), 104);
}

#[test]
fn a_model_in_any_format_keeps_its_own_fixed_points_and_trap_spaces() {
    let mut rng = seeded(11);
    for _ in 0..40 {
        let original = random_network(&mut rng);
        let spaces = |it: &tbn_core::Network| {
            let mut found =
                it.trap_spaces_under(&Default::default(), 1000, &mut Budget::unlimited());
            found.spaces.sort();
            found
        };
        for (name, format) in [
            ("m.bnet", ExportFormat::Bnet),
            ("m.aeon", ExportFormat::Aeon),
            ("m.sbml", ExportFormat::Sbml),
        ] {
            let text = export(&original, format).unwrap();
            let read = network(name, &text).unwrap();
            let mut fixed = read.fixed_points(1000, &mut Budget::unlimited()).states;
            fixed.sort();
            assert_eq!(fixed, targets(name, &text).map_or(Vec::new(), |it| crate::states(&it)));
            assert_eq!(spaces(&read), spaces(&original), "{text}");
        }
    }
}

#[test]
fn a_wide_rule_needs_no_truth_table_and_the_rules_that_are_no_thresholds_are_named() {
    let inputs: Vec<String> = (0..60).map(|at| format!("g{at}")).collect();
    let wide = format!("x, !y & ({})\n", inputs.join(" | "));
    assert_eq!(network("m.bnet", &wide).unwrap().edges_into(Gene::new(0)).len(), 61);
    assert_eq!(network("rules.csv", "Gene,Rule\nA,not B\nB,not A\n").unwrap().edges().count(), 2);
    let rules = "A, A\nB, (A & B) | (C & D)\nC, (A & !B) | (!A & B)\nD, A | B & C\n";
    assert_refused(network("m.bnet", rules), Some(2), &["2 genes: `B`, `C`.", "threshold"]);
}
