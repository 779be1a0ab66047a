//! Precedence, shapes and messages. Values and gradients are tested where formulas are evaluated.

use rand::RngExt;
use rand::seq::IndexedRandom;
use tbn_core::{Array, Evidence, Problem, Row, seeded};

use crate::{Error, Operation, Program};

fn problem() -> Problem {
    let rows = [("skin", "100"), ("nerve", "011")].map(|it| Row::new(it.0, it.1.parse().unwrap()));
    let evidence = Evidence::new(["AG", "LFY", "it's"].map(String::from).into(), rows.into());
    Problem::new(evidence.unwrap()).with_array("cost", Array::Vector(vec![1.0; 3])).unwrap()
}

fn compile(formula: &str) -> Result<Program, Error> {
    Program::new([("mine", formula)], &problem())
}

/// The operations that `formula` needs, which equal formulas share.
fn operations(formula: &str) -> Vec<Operation> {
    let program = compile(formula).unwrap();
    program.terms()[0].steps.iter().map(|&it| program.nodes()[it].operation.clone()).collect()
}

#[test]
fn numbers_follow_pythons_precedence() {
    for (formula, value) in [
        ("2 + 3 * 4", 14.0),
        ("-2**2", -4.0),
        ("2**-1", 0.5),
        ("2**3**2", 512.0),
        ("2 * -3**2", -18.0),
        ("10 - 4 - 3", 3.0),
        ("12 / 3 / 2", 2.0),
        ("1 + 1 == 2", 1.0),
        ("(1 < 2) + (2 >= 3) + (1 != 2)", 2.0),
        ("--+n", 3.0),
        ("1_000 * 1e-3 + .5 + 2.", 3.5),
        ("minimum(2, 3) * maximum(2, 3) + sqrt(16) + relu(-1)", 10.0),
    ] {
        assert_eq!(operations(formula), [Operation::Number(f64::to_bits(value))], "{formula}");
    }
}

#[test]
fn numpys_other_spellings_are_the_same_formula() {
    for (formula, plain) in [
        ("np.abs(W).sum()", "sum(abs(W))"),
        ("W.mean(0).max(axis=-1)", "max(mean(W, axis=0))"),
        ("numpy.linalg.matrix_power(W, 2).sum()", "sum(W @ W)"),
        ("W[\"AG\"]['it\\'s']", "W[0, :][-1]"),
        ("1 − b[‘AG’]  # pasted\n * 2", "1 - b['AG'] * 2"),
        ("sum(step(targets), axis=None,)", "sum(sigmoid(targets @ W + b))"),
    ] {
        assert_eq!(operations(formula), operations(plain), "{formula}");
    }
}

#[test]
fn an_equal_subexpression_is_one_node_across_terms() {
    let terms = [("a", "sum(step(targets)**2)"), ("b", "sum(step(targets, 2) - step(targets))")];
    let program = Program::new(terms, &problem()).unwrap();
    assert_eq!(program.nodes().iter().filter(|it| it.operation == Operation::Product).count(), 2);
    assert_eq!(program.cost(program.terms(), 0).products, 2 * (2 * 3 * 3));
}

#[test]
fn a_number_is_no_position_where_it_is_a_genes_name() {
    let evidence = Evidence::of_states(vec!["1".into(), "2".into()], vec!["10".parse().unwrap()]);
    let problem = Problem::new(evidence.unwrap());
    assert!(Program::new([("mine", "b['1']")], &problem).is_ok());
    assert!(Program::new([("mine", "b[1]")], &problem).unwrap_err().remedy.contains("in quotes"));
}

#[test]
fn a_comparison_has_no_gradient() {
    let has_gradient = |formula| compile(formula).unwrap().terms()[0].has_gradient;
    assert_eq!(
        ["sum(W != 0)", "sum(cost)", "sum((W > 0) * W)"].map(has_gradient),
        [false, false, true]
    );
}

#[test]
fn the_papers_term_on_spurious_states_can_share_a_batch() {
    let repel = "5 * mean(1 / (sum((step(spurious) - spurious)**2, axis=1) + 1e-6))";
    assert!(!compile(repel).unwrap().feels_padding());
    assert!(compile(&format!("log({repel})")).unwrap().feels_padding());
}

#[test]
fn a_mistake_is_marked_and_has_its_remedy() {
    for (formula, marked, words) in [
        ("sum(rellu(W))", "rellu", "The nearest is `relu`"),
        ("sum(w)", "w", "The nearest is `W`"),
        ("sum(costs * b)", "costs", "The nearest is `cost`"),
        ("sum(published)", "published", "There are W, b, eye"),
        ("W['AGG', 'LFY']", "'AGG'", "The nearest is `AG`"),
        ("W[AG, 'LFY']", "AG", "in quotes"),
        ("b[3]", "3", "no gene"),
        ("b['AG', 'AG']", "['AG', 'AG']", "do not suit [3 genes]"),
        ("sum(targets['AG'])", "'AG'", "[:, 'A']"),
        ("sum(state('petal'))", "'petal'", "There are skin, nerve"),
        ("relu(-W)", "relu(-W)", "gives [3 genes, 3 genes], not one number. Write sum(…)"),
        ("sum(W + targets)", "+", "[3 genes, 3 genes] and [2 targets, 3 genes]"),
        ("sum(W @ targets)", "@", "cannot multiply"),
        ("trace(targets)", "trace(targets)", "square"),
        ("sum(W, axis=2)", "2", "no axis"),
        ("sum(W, dim=0)", "0", "sum(x, axis=…, keepdims=…)"),
        ("sum(max(W, b))", "b", "maximum(x, y)"),
        ("sum(maximum(W))", "maximum(W)", "lacks its argument `y`"),
        ("sum(step(targets, 101))", "101", "from 0 to 100"),
        ("sum(step(targets, sum(b)))", "sum(b)", "whole number"),
        ("sum(predicted)", "predicted", "needs a fit"),
        ("sum(W * prior)", "prior", "the option `prior`"),
        ("sum(W) / (n - 3) + 1 / 0", "/", "no finite"),
        ("sum(W**1e30)", "**", "exponent is too large"),
        ("sum(W^2)", "^", "`**`"),
        ("sum((W > 0) & (W < 1))", "&", "a * b"),
        ("sum(0 < W < 1)", "<", "chain"),
        ("2 sum(W)", "s", "an operator"),
        ("0,5 * sum(W)", ",", "point for decimals"),
        ("b['AG]", "'", "Close the quotes"),
        ("sum(W * [1, 2, 3])", "[", "no lists"),
        ("W.shape[0]", ".shape", "`n`"),
        ("__import__('os').getpid()", "__import__", "not one of the functions"),
        ("sum(W", "", "`)` is missing"),
        ("sum(W) +", "", "ends too soon"),
        ("1 +\n\tsum(Ω)\n+ 2", "Ω", "`Ω` is not"),
        ("", "", "no formula"),
    ] {
        let error = compile(formula).unwrap_err();
        let (line, marks) = error.place.split_once('\n').unwrap();
        let under = line.chars().zip(marks.chars()).filter(|it| it.1 == '^').map(|it| it.0);
        assert_eq!(String::from_iter(under), marked, "{error}");
        assert!(
            error.to_string().contains(words) && error.to_string().contains("`mine`"),
            "{error}"
        );
    }
}

#[test]
fn each_limit_is_refused_in_few_words_and_what_is_within_it_is_not() {
    let nested = |depth| format!("{}1{}", "abs(".repeat(depth), ")".repeat(depth));
    let sums = |count| (0..count).map(|it| format!("+b[0]*{it}")).collect::<String>();
    for within in [
        nested(100),
        "1".to_string() + &"*1".repeat(9999),
        sums(1600),
        format!("sum(W{})", ".T".repeat(9000)),
    ] {
        assert!(compile(&within).is_ok());
    }
    for (formula, words) in [
        (nested(101), "nesting"),
        ("(".repeat(9000), "nesting"),
        ("-".repeat(9000), "nesting"),
        ("2**".repeat(6000), "nesting"),
        ("b[".repeat(9000), "nesting"),
        ("1+".repeat(10_001), "20000 letters"),
        (sums(1700), "5000 operations"),
        (format!("sum({}W{})", "step(".repeat(20), ", 100)".repeat(20)), "5000 operations"),
        ("x".repeat(9000), "is not one of"),
    ] {
        let message = compile(&formula).unwrap_err().to_string();
        assert!(message.contains(words) && message.len() < 500, "{message}");
    }
}

#[test]
fn no_edit_of_a_formula_panics() {
    let seeds = [
        "mean(1 / (sum((step(spurious, 2) - spurious)**2, axis=1) + 1e-6))",
        "relu(1 - W['AG', 'LFY']) + trace(matrix_power(eye + W.T * W / n, n))",
        "var(state('skin') @ W[:, :] * cost[None, :], 0, keepdims=True).min() >= b[-1]",
    ];
    let pieces = Vec::from_iter(
        "( ) [ ] , : . ' \" ‘ \\ # \n - − ** @ == < = 0 1 2 -1 1e99 .T None True W b n targets starts \
         axis= sum( diag( step( state( .sum() .state() .maximum(b) [:,None] ['AG'] é 基 \0"
            .split(' '),
    );
    let (mut rng, problem, mut accepted) = (seeded(3), problem(), 0);
    for _ in 0..30_000 {
        let mut letters = Vec::from_iter(seeds.choose(&mut rng).unwrap().chars());
        for _ in 0..rng.random_range(1..4) {
            let start = rng.random_range(0..=letters.len());
            let end = letters.len().min(start + rng.random_range(0..4));
            letters.splice(start..end, pieces.choose(&mut rng).unwrap().chars());
        }
        match Program::new([("mine", &*String::from_iter(letters))], &problem) {
            Ok(_) => accepted += 1,
            Err(error) => assert_eq!(error.place.lines().count(), 2, "{error}"),
        }
    }
    assert!((300..10_000).contains(&accepted), "{accepted}");
}
