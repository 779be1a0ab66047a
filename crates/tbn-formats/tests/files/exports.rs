use std::collections::HashMap;

use biodivine_lib_param_bn::BooleanNetwork;
use rand::RngExt;
use tbn_core::{Budget, Decimal, Network, Rng, State, Tie, seeded};
use tbn_formats::{ExportFormat, export};

use crate::{network, targets};

const NAMES: [&str; 7] = ["miR-21", "tr_A_B", "A/B", "A_B", "true", "=cell", "<b>\"x\"&\\y"];

pub fn random_network(rng: &mut Rng) -> Network {
    let mut row = |_| {
        NAMES.map(|_| Decimal::from(rng.random_range(-3..=3) * rng.random_range(0..=1))).to_vec()
    };
    let (weights, thresholds) = (NAMES.map(&mut row), row(""));
    Network::new(
        NAMES.map(String::from).into(),
        weights,
        thresholds,
        [Tie::On, Tie::Off, Tie::Keep][rng.random_range(0..3)],
    )
    .unwrap()
}

#[test]
fn aeon_reads_each_logical_export_as_the_same_dynamics() {
    let mut rng = seeded(1);
    for _ in 0..20 {
        let network = random_network(&mut rng);
        let text = |format| export(&network, format).unwrap();
        let names: HashMap<String, String> =
            serde_json::from_str(&text(ExportFormat::Names)).unwrap();
        for model in [
            BooleanNetwork::try_from_bnet(&text(ExportFormat::Bnet)),
            BooleanNetwork::try_from(text(ExportFormat::Aeon).as_str()),
            BooleanNetwork::try_from_sbml(&text(ExportFormat::Sbml)).map(|model| model.0),
        ] {
            let model = model.unwrap();
            // This fails if a regulator has no effect, or not the declared one.
            biodivine_lib_param_bn::symbolic_async_graph::SymbolicAsyncGraph::new(&model).unwrap();
            let ids = NAMES.map(|name| model.as_graph().find_variable(&names[name]).unwrap());
            for state in (0..1 << NAMES.len()).map(|index| State::from_index(index, NAMES.len())) {
                let values = ids.into_iter().zip(state.values()).collect();
                let next = ids.map(|id| {
                    model.get_update_function(id).as_ref().unwrap().evaluate(&values).unwrap()
                });
                assert_eq!(State::from_iter(next), network.step(&state));
            }
        }
    }
}

#[test]
fn exports_read_back_here() {
    let mut rng = seeded(2);
    for _ in 0..20 {
        let original = random_network(&mut rng);
        assert_eq!(
            network("n.csv", &export(&original, ExportFormat::Csv).unwrap()).unwrap(),
            original
        );
        let mut fixed = original.fixed_points(usize::MAX, &mut Budget::unlimited()).states;
        fixed.sort();
        for (name, format) in [
            ("m.bnet", ExportFormat::Bnet),
            ("m.aeon", ExportFormat::Aeon),
            ("m.sbml", ExportFormat::Sbml),
        ] {
            let read = targets(name, &export(&original, format).unwrap());
            assert_eq!(read.map(|read| crate::states(&read)).unwrap_or_default(), fixed);
        }
    }
}

#[test]
fn names_stay_text_in_xml_and_dot() {
    let network = random_network(&mut seeded(3));
    for format in [ExportFormat::Sbml, ExportFormat::Graphml] {
        let text = export(&network, format).unwrap();
        let document = roxmltree::Document::parse(&text).unwrap();
        assert!(document.descendants().any(|node| node.text() == Some(NAMES[6])));
    }
    assert!(
        export(&network, ExportFormat::Dot).unwrap().contains(r#"[label="<b>\"x\"&amp;\\y", "#)
    );
}

#[test]
fn a_rule_too_large_to_write_is_refused_by_name() {
    let genes: Vec<String> = (0..60).map(|gene| format!("g{gene}")).collect();
    let majority = Network::from_edges(
        genes,
        (0..60).map(|source| (source, 7, 1.into())),
        vec![30.into(); 60],
        Tie::On,
    )
    .unwrap();
    assert_eq!(export(&majority, ExportFormat::Bnet).unwrap_err().gene, "g7");
    assert!(export(&majority, ExportFormat::Graphml).is_ok());
}

#[test]
fn awkward_names_get_distinct_legal_identifiers() {
    let genes = Vec::from_iter(
        "miR-21 14-3-3 A/B A_B true Maj NF-κB 基因 遺伝子 PI None".split(' ').map(String::from),
    );
    let legal = "miR_21 g_14_3_3 A_B_2 A_B g_true g_Maj NF_kappaB g_ g__2 PI g_None".split(' ');
    let thresholds = vec![Default::default(); genes.len()];
    let network = Network::from_edges(genes.clone(), [], thresholds, Tie::On).unwrap();
    let names: serde_json::Value =
        serde_json::from_str(&export(&network, ExportFormat::Names).unwrap()).unwrap();
    genes.iter().zip(legal).for_each(|(gene, legal)| assert_eq!(names[gene], legal));
}
