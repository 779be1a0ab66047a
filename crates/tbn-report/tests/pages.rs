//! The pages and figures as documents.

use tbn_core::{Attractors, Budget, Network, Problem, Targets, Tie, Wiring};
use tbn_report::{Epoch, Group, NetworkPage, Page, ScoresPage, Training, readable_rule};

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

/// A page with every section. One target is held, one is missing, and one fixed point is spurious.
fn full_page(genes: usize) -> Page {
    let network = switch(genes);
    let states = ["1", "11"].map(|start| format!("{start:0<genes$}").parse().unwrap()).into();
    let targets =
        Targets::new(network.genes().to_vec(), vec![HOSTILE.into(), "lost".into()], states)
            .unwrap();
    let attractors = Attractors::of(&network, 16, &mut Budget::unlimited());
    let problem = Problem::from(&targets);
    let judgement = problem.judge(&network, &mut Budget::unlimited());
    let agreement = Wiring::default().compare(&network);
    let mut page = NetworkPage::new(HOSTILE, vec![HOSTILE.into()], &network, &attractors);
    (page.evidence, page.agreement) = (Some((problem.evidence(), &judgement)), Some(&agreement));
    page.edge_frequencies = Some((2, agreement.new.iter().map(|&edge| (edge, 0.5)).collect()));
    let (term_names, terms) =
        ([HOSTILE.to_string()], [[1.0], [0.0], [f32::INFINITY], [f32::NAN], [1e-30], [3e38]]);
    let epochs = terms
        .iter()
        .enumerate()
        .map(|(epoch, terms)| Epoch { epoch, terms, matched: epoch, spurious: 0 })
        .collect();
    page.training = Some(Training { term_names: &term_names, epochs });
    page.render()
}

fn figure<'a>(page: &'a Page, name: &str) -> Option<&'a str> {
    page.figures.iter().find(|figure| figure.0 == name).map(|figure| figure.1.as_str())
}

fn assert_inert(page: &Page) {
    let html = page.html.strip_prefix("<!DOCTYPE html>").unwrap();
    for text in page.figures.iter().map(|figure| figure.1.as_str()).chain([html]) {
        let document = roxmltree::Document::parse(text).unwrap();
        assert!(!text.contains("NaN"));
        for node in document.descendants() {
            assert!(
                !node.has_tag_name("script")
                    && !node.has_attribute("src")
                    && !node.has_attribute("href")
            );
        }
    }
    assert!(
        roxmltree::Document::parse(html)
            .unwrap()
            .descendants()
            .any(|node| node.text() == Some(HOSTILE))
    );
}

#[test]
fn pages_of_any_size_are_self_contained_and_keep_names_as_text() {
    for genes in [2, 13, 100, 300] {
        let page = full_page(genes);
        assert_inert(&page);
        assert_eq!(figure(&page, "network").is_some(), genes <= 13);
        assert!(
            ["weights", "transitions", "loss", "counts", "edge-frequencies"]
                .iter()
                .all(|name| figure(&page, name).is_some())
        );
        assert!(
            ["lost (missing)", "spurious"]
                .iter()
                .all(|mark| figure(&page, "states").unwrap().contains(mark))
        );
    }
    let group = Group {
        label: HOSTILE.into(),
        cells: vec!["1/2".into()],
        exact: (1, 2),
        interval: [0.1, 0.9],
        in_degree: None,
    };
    assert_inert(
        &ScoresPage {
            title: HOSTILE,
            heading: HOSTILE,
            columns: &["exact"],
            groups: vec![group],
            notes: Vec::new(),
        }
        .render("sweep"),
    );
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
        [0, 1, 2].map(|gene| readable_rule(&network, gene)),
        ["always", "never", "(A and not B) or (A and C)"]
    );
}
