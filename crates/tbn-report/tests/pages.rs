//! A document in each of its renderings.

use std::collections::HashMap;

use tbn_core::{Attractors, Budget, Evidence, Gene, Mutant, Network, Problem, Row, Tie, WildType};
use tbn_report::figures::cells::{Line, Value};
use tbn_report::figures::{charts, frequencies, graph, grid, heatmap, responses, transitions};
use tbn_report::{Cell, Document, Table, edge_name, logic, row, states};

type Files = HashMap<String, String>;

const HOSTILE: &str = "</text><script>\"&";

/// Genes 0 and 1 inhibit each other, and every later gene copies the one before it.
fn switch(genes: usize) -> Network {
    let names = (0..genes)
        .map(|gene| if gene == 0 { HOSTILE.into() } else { format!("g{gene}\u{1}") })
        .collect();
    let edges = [(0, 1, (-1).into()), (1, 0, (-1).into())]
        .into_iter()
        .chain((2..genes).map(|gene| (gene - 1, gene, 2.into())));
    Network::from_edges(
        names,
        edges,
        (0..genes).map(|gene| i64::from(gene >= 2).into()).collect(),
        Tie::On,
    )
    .unwrap()
}

/// A page with many figures. One target is held, one is missing, and one fixed point is spurious.
fn full_page(genes: usize) -> Files {
    let network = &switch(genes);
    let row = |name, start: &str| Row::new(name, format!("{start:0<genes$}").parse().unwrap());
    let (names, rows) = (network.genes(), vec![row(HOSTILE, "1"), row("lost", "11")]);
    let problem = Problem::new(Evidence::new(names.to_vec(), rows).unwrap());
    let attractors = &Attractors::of(network, 16, &mut Budget::unlimited());
    let judgement = problem.judge(network, &mut Budget::unlimited());
    let wild_type = || WildType::of(problem.evidence(), &judgement);
    let shares = Vec::from_iter(network.edges().map(|edge| (edge.signed(), 0.5)));
    let losses = [1.0, 0.0, f64::INFINITY, f64::NAN, 1e-30, 3e38].into_iter().enumerate();
    let (labels, curves) = ([HOSTILE.to_string()], [(HOSTILE.to_string(), losses.collect())]);

    let mut doc = Document::new(HOSTILE.into(), [HOSTILE.into()]);
    doc.section(HOSTILE)
        .text([HOSTILE])
        .table(Table::new([HOSTILE], [row![HOSTILE]]).legend([HOSTILE]));
    doc.figure("states", || grid::draw(names, attractors, wild_type()));
    doc.figure("network", || graph::draw(network, &[]))
        .figure("weights", || heatmap::draw(network));
    doc.figure("transitions", || transitions::draw(network, attractors, wild_type()));
    doc.figure("edges", || frequencies::draw(names, 2, &shares));
    doc.figure("loss", || (charts::loss(&curves), HOSTILE.into()));
    doc.figure("sweep", || {
        (
            charts::scores(
                HOSTILE,
                &labels,
                &[(HOSTILE.into(), vec![Some([-0.2, 1.0, 1.8])]), ("none".into(), vec![None])],
            ),
            String::new(),
        )
    });
    doc.into_files().into_iter().collect()
}

fn figure<'a>(files: &'a Files, name: &str) -> Option<&'a str> {
    files.get(&format!("figures/{name}.svg")).map(String::as_str)
}

#[test]
fn pages_of_any_size_are_self_contained_and_keep_names_as_text() {
    for genes in [2, 13, 100, 300] {
        let files = full_page(genes);
        assert_eq!(files.len(), 7 + usize::from(genes <= 13));
        assert!(
            ["lost (missing)", "spurious"]
                .iter()
                .all(|mark| figure(&files, "states").unwrap().contains(mark))
        );
        for (name, text) in &files {
            let document =
                roxmltree::Document::parse(text.trim_start_matches("<!DOCTYPE html>")).unwrap();
            let is_active = |it: roxmltree::Node| {
                it.has_tag_name("script") || it.has_attribute("src") || it.has_attribute("href")
            };
            assert!(!text.contains("NaN") && !document.descendants().any(is_active));
            assert!(
                name != "report.html"
                    || document.descendants().any(|it| it.text() == Some(HOSTILE))
            );
        }
    }
}

fn sample(genes: &[String]) -> Document<'_> {
    let edge = edge_name(genes, (Gene::new(0), Gene::new(1), tbn_core::Sign::Inhibits));
    let rows = move || {
        [
            row![edge.clone(), Cell::Share(0.25), Cell::Blank, true],
            row!["=1+\u{1b}", Cell::Share(1.0), Cell::Blank, false],
        ]
    };
    let table = || Table::new(["edge", "support", "unused", "new"], rows());
    let mut doc = Document::new("Title".into(), ["Exact.".into()]);
    doc.section("Nothing").table(Table::new(["a"], [])).figure("none", || None);
    doc.section("Edges").table(table().with_details(1).listing(1, 2).whole_in("edges.csv"));
    doc.data("edges.csv", table());
    doc
}

#[test]
fn one_table_is_spelled_for_each_reader() {
    let genes = ["A".to_string(), "B".to_string()];
    assert_eq!(
        sample(&genes).for_terminal(),
        "Exact.\n\nEdges\n  edge    support\n  A -| B  25.0%\n  … and 1 more, which edges.csv lists\n"
    );
    let files = Files::from_iter(sample(&genes).into_files());
    assert_eq!(
        files["edges.csv"],
        "edge,support,unused,new\nA\u{a0}⊣\u{a0}B,0.2500,,true\n'=1+\u{1b},1.0000,,false\n"
    );
    let page = &files["report.html"];
    assert!(
        page.contains("<td>100%</td><td>no</td>")
            && !page.contains("unused")
            && !page.contains("Nothing")
    );
}

#[test]
fn a_state_names_its_genes_marks_what_was_filled_in_and_says_what_most_networks_have() {
    let told = |genes: usize| {
        let names = Vec::from_iter((0..genes).map(|gene| format!("g{gene}")));
        let mut values = states::values(
            &"0".repeat(genes).parse().unwrap(),
            &Mutant::default().with(Gene::new(0), false),
        );
        values[1..3]
            .copy_from_slice(&[Value::Filled(true, Some(0.25)), Value::Filled(false, Some(0.5))]);
        let mut doc = Document::default();
        doc.states("states", &names, [Line::new("skin", values)].into_iter(), "");
        doc.for_terminal()
            .lines()
            .take(2)
            .map(|it| Vec::from_iter(it.split_whitespace()).join(" "))
            .collect::<Vec<_>>()
    };
    assert_eq!(told(4), ["g0 g1 g2 g3 but most networks have", "skin =0 (1) (0) 0 g1=0 (75.0%)"]);
    assert_eq!(
        told(40),
        ["filled in genes that are on but most networks have", "skin 2 (g1) g1=0 (75.0%)"]
    );
}

#[test]
fn a_response_has_both_scales_and_its_whole_name() {
    let label = "insulin=1 a_very_long_name_of_an_inhibitor_of_kinases=0 egf=1 mek=0 akt=0 p38=0";
    let series = responses::Series {
        label: label.into(),
        ticks: vec![0.000123456, 5.0, 120.0],
        panels: vec![Vec::new()],
    };
    let (svg, _) = responses::draw("dose", &["erk".into()], &vec![series; 10], "").unwrap();
    let document = roxmltree::Document::parse(&svg).unwrap();
    let texts = Vec::from_iter(
        document.descendants().filter(|it| it.has_tag_name("text")).filter_map(|it| it.text()),
    );
    assert!(
        ["0", "1", "dose", "1.23e-4", "120"].iter().all(|text| texts.contains(text)),
        "{texts:?}"
    );
    assert!(texts.concat().contains(label), "{texts:?}");
}

#[test]
fn every_state_of_thirteen_genes_is_drawn() {
    let page = full_page(13);
    // A dot is `h0`, and each of the two fixed points has one more behind it.
    assert_eq!(figure(&page, "transitions").unwrap().matches("h0").count(), 8192 + 2);
}

#[test]
fn only_inhibition_is_dashed() {
    assert_eq!(figure(&full_page(13), "network").unwrap().matches("stroke-dasharray").count(), 2);
}

#[test]
fn a_rule_reads_as_logic() {
    let edges = [(0, 2, 2.into()), (1, 2, (-1).into()), (2, 2, 1.into())];
    let network = Network::from_edges(
        ["A", "B", "C"].map(String::from).into(),
        edges,
        [0, 1, 2].map(Into::into).into(),
        Tie::On,
    )
    .unwrap();
    assert_eq!(
        [0, 1, 2].map(|gene| logic(&network, Gene::new(gene)).unwrap()),
        ["always", "never", "(A and not B) or (A and C)"]
    );
}
