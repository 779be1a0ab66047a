use rand::RngExt;
use tbn_core::{Rng, State, seeded};

use crate::wirings::edges;
use crate::{assert_refused, essence, targets};

const GENES: usize = 6;

/// One of BoolNet's predicates of some genes, and its value in each state as a bit.
fn predicate(rng: &mut Rng) -> (String, u64) {
    let (genes, negated) = (rng.random_range(1..64u64), rng.random_range(0..64u64));
    let (terms, bound) = (genes.count_ones(), rng.random_range(0..8));
    let holds: [(&str, &dyn Fn(u32) -> bool); 6] = [
        ("all", &|on| on == terms),
        ("any", &|on| on > 0),
        ("maj", &|on| 2 * on > terms),
        ("sumgt", &|on| on > bound),
        ("sumlt", &|on| on < bound),
        ("sumis", &|on| on == bound),
    ];
    let (name, holds) = holds[rng.random_range(0..holds.len())];
    let literal = |gene| format!("{}g{gene}", if negated >> gene & 1 == 1 { "!" } else { "" });
    let literals = (0..GENES).filter(|gene| genes >> gene & 1 == 1).map(literal);
    let arguments =
        Vec::from_iter(literals.chain(name.starts_with("sum").then(|| bound.to_string())));
    let value = |state: u64| u64::from(holds(((state ^ negated) & genes).count_ones())) << state;
    (format!("{name}({})", arguments.join(", ")), (0..64).map(value).sum())
}

/// A random formula, and its value in each state as a bit.
fn formula(depth: usize, rng: &mut Rng) -> (String, u64) {
    if depth == 0 || rng.random_bool(0.2) {
        return match rng.random_range(0..=GENES) {
            GENES => ("0".into(), 0),
            gene => (format!("g{gene}"), (0..64).map(|state| (state >> gene & 1) << state).sum()),
        };
    }
    let ((left, a), (right, b)) = (formula(depth - 1, rng), formula(depth - 1, rng));
    if rng.random_bool(0.2) {
        return predicate(rng);
    }
    let options = [
        ("&", a & b),
        ("|", a | b),
        ("^", a ^ b),
        ("=>", !a | b),
        ("<=>", !(a ^ b)),
        ("& !", a & !b),
    ];
    let (operator, table) = options[rng.random_range(0..options.len())];
    (format!("({left} {operator} {right})"), table)
}

#[test]
fn fixed_points_agree_with_truth_tables() {
    let (mut rng, mut found) = (seeded(1), 0);
    for _ in 0..200 {
        let rules: Vec<_> = (0..GENES).map(|_| formula(3, &mut rng)).collect();
        let text: String =
            rules.iter().enumerate().map(|(gene, rule)| format!("g{gene}, {}\n", rule.0)).collect();
        let is_fixed = |&state: &u64| {
            rules.iter().enumerate().all(|(gene, rule)| rule.1 >> state & 1 == state >> gene & 1)
        };
        let mut expected: Vec<State> =
            (0..64).filter(is_fixed).map(|state| State::from_index(state, GENES)).collect();
        expected.sort();
        found += expected.len();
        match targets("m.bnet", &text) {
            Ok(read) => assert_eq!(crate::states(&read), expected),
            Err(error) => assert!(expected.is_empty() && error.cause.contains("no fixed points")),
        }
    }
    assert!(found > 100);
}

#[test]
fn a_gene_without_a_rule_keeps_its_value() {
    assert_eq!(
        essence(&targets("m.bnet", "Targets,Factors\nz.1, !in # remark\n").unwrap()),
        "z.1,in 01 10"
    );
    assert_eq!(
        essence(&targets("m.aeon", "#position:z:0,0\nin -| z\n$z: !in\n").unwrap()),
        "z,in 01 10"
    );
}

#[test]
fn the_signed_graph_comes_from_the_rules_and_the_declarations() {
    assert_eq!(
        edges("m.bnet", "A, (A & !B) | (!A & B)\nB, !A & (miR_21 | !miR_21)\n").as_deref(),
        Ok("A?A B?A A-B miR-21+miR-21")
    );
    assert_eq!(edges("m.aeon", "A -? B\nB -| A\n$B: A\n").as_deref(), Ok("B-A A+B"));
}

#[test]
fn a_fault_is_named_with_its_line() {
    assert_refused(targets("m.bnet", "A, B\nB, A\nA, !B\n"), Some(3), &["`A`", "line 1"]);
    assert_refused(targets("m.bnet", "A, B\nB, (A &\n"), Some(2), &["`B`", "not a formula"]);
    assert_refused(targets("m.bnet", "A, f(A, B, C)\n"), Some(1), &["`f(…)`"]);
    assert_refused(targets("m.bnet", "A, B\nB A\n"), Some(2), &["no rule"]);
    assert_refused(
        targets("m.aeon", "A -> B\n$A: A\n"),
        Some(1),
        &["`B` is regulated but has no rule"],
    );
    assert_refused(targets("m.aeon", "A -> A\n$A: A & p\n"), Some(2), &["`p`", "parameter"]);
    assert_refused(targets("m.bnet", "A, A, 0.5\n"), Some(1), &["probability 0.5"]);
    assert_refused(targets("m.bnet", "A, 0.5\n"), Some(1), &["`0.5`"]);
    assert_refused(targets("m.aeon", "A => B\n"), Some(1), &["no rule"]);
    assert_refused(targets("m.sbml", "<sbml>\n<a></b>"), Some(2), &["XML"]);
    assert_refused(targets("m.sbml", "<sbml/>"), None, &["no qualitative species"]);
}

#[test]
fn every_ordinary_way_to_write_rules_reads_alike() {
    for (name, text) in [
        ("m.bnet", "Target, Function\nA, !B & 1.0\nB, !A | 0.0\n"),
        ("m.txt", "targets, factors, probabilities\nA, !B, 1\nB, !A, 1.0\n"),
        ("m.txt", "A <- !B\nB <- ~A && true\n"),
        ("m.txt", "A = B = False\n1: A* = not B\n1: B *= not(A)\n"),
        ("m.txt", "A = NOT B AND (A OR NOT A)\nB = NOT A\n"),
        ("m.csv", "Gene,Rule,Reference\nA,not B,1\nB,not A,23\n"),
    ] {
        assert_eq!(
            essence(&targets(name, text).unwrap_or_else(|error| panic!("{text}: {error}"))),
            "A,B 01 10"
        );
    }
    assert_eq!(
        essence(&targets("m.bnet", "Targets, Factors\nFactors, Factors\n").unwrap()),
        "Targets,Factors 00 11"
    );
    assert_eq!(essence(&targets("m.bnet", "Not, Not\nA, not Not\n").unwrap()), "Not,A 01 10");
}

#[test]
fn a_predicate_that_counts_is_a_threshold_rule_with_signs() {
    let rules = "A, A\nB, B\nmiR-21, sumgt(A, !B, miR-21, 1)\n";
    assert_eq!(edges("m.bnet", rules).as_deref(), Ok("A+A B+B A+miR-21 B-miR-21 miR-21+miR-21"));
    let written_out = rules.replace("sumgt(A, !B, miR-21, 1)", "A & !B | miR-21 & (A | !B)");
    assert_eq!(
        crate::network("m.bnet", rules).unwrap(),
        crate::network("m.bnet", &written_out).unwrap()
    );
}

#[test]
fn operators_bind_as_usual_and_names_keep_their_punctuation() {
    let read = |rule: &str| {
        let text = format!("IL-21R, IL-21R\nCa2+, Ca2+\nPI3K/AKT, PI3K/AKT\nOut, {rule}\n");
        targets("m.bnet", &text).unwrap()
    };
    for (plain, bracketed) in [
        ("IL-21R|Ca2+&!PI3K/AKT", "IL-21R | (Ca2+ & (!PI3K/AKT))"),
        ("IL-21R => Ca2+ => PI3K/AKT", "IL-21R => (Ca2+ => PI3K/AKT)"),
        ("IL-21R[-1] & Ca2+", "IL-21R & Ca2+"),
    ] {
        assert_eq!(read(plain), read(bracketed));
    }
}

#[test]
fn no_header_bound_or_slip_becomes_a_gene() {
    for header in
        ["targets,\tfactors", "Targets\tFactors", "\"targets\",\"factors\"", "gene, update"]
    {
        let text = format!("{header}\nA, !B\nB, !A\n");
        assert_eq!(essence(&targets("m.bnet", &text).unwrap()), "A,B 01 10", "{header}");
    }
    for (rule, words) in [
        ("gata1", "slip for `Gata1`"),
        ("Gtaa1", "slip for `Gata1`"),
        ("Gata1+Spi1", "no operator"),
        ("Gata1 & 2", "is a number"),
        ("sumgt(Gata1, Spi1)", "does not end in a whole number"),
        ("sumgt(Gata1, Gata1, Spi1, 1)", "repeated term"),
        ("Gata1[-2]", "delay"),
    ] {
        let text = format!("Gata1, !Spi1\nSpi1, {rule}\n");
        assert_refused(targets("m.bnet", &text), Some(2), &[words]);
    }
}
