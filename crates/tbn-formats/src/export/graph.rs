//! The weighted graph, for tools that draw.

use tbn_core::{Edge, Network, Sign};

use super::escape::{printable, xml_text};

pub(super) fn graphml(network: &Network) -> String {
    let node = |(gene, (name, threshold)): (usize, (&String, _))| {
        let name = xml_text(name);
        format!(
            r#"    <node id="n{gene}"><data key="name">{name}</data><data key="threshold">{threshold}</data></node>"#
        ) + "\n"
    };
    let edge = |edge: Edge| {
        let (source, target, weight) = (edge.source.index(), edge.target.index(), edge.weight);
        let effect = if edge.sign() == Sign::Activates { "activates" } else { "inhibits" };
        format!(
            r#"    <edge source="n{source}" target="n{target}"><data key="weight">{weight}</data><data key="interaction">{effect}</data></edge>"#
        ) + "\n"
    };
    let nodes: String =
        network.genes().iter().zip(network.thresholds()).enumerate().map(node).collect();
    let (edges, tie): (String, _) = (network.edges().map(edge).collect(), network.tie().name());
    format!(
        r#"<?xml version="1.0" encoding="UTF-8"?>
<graphml xmlns="http://graphml.graphdrawing.org/xmlns">
  <key id="tie" for="graph" attr.name="tie" attr.type="string"/>
  <key id="name" for="node" attr.name="name" attr.type="string"/>
  <key id="threshold" for="node" attr.name="threshold" attr.type="double"/>
  <key id="weight" for="edge" attr.name="weight" attr.type="double"/>
  <key id="interaction" for="edge" attr.name="interaction" attr.type="string"/>
  <graph id="network" edgedefault="directed">
    <data key="tie">{tie}</data>
{nodes}{edges}  </graph>
</graphml>
"#
    )
}

pub(super) fn dot(network: &Network) -> String {
    let mut text = format!("digraph network {{\n  tie=\"{}\";\n", network.tie().name());
    for (gene, (name, threshold)) in network.genes().iter().zip(network.thresholds()).enumerate() {
        // Graphviz expands backslash sequences and entities inside a quoted label.
        let label =
            printable(name).replace('\\', "\\\\").replace('"', "\\\"").replace('&', "&amp;");
        text += &format!("  n{gene} [label=\"{label}\", threshold=\"{threshold}\"];\n");
    }
    let largest =
        network.edges().map(|edge| edge.weight.to_f64().abs()).fold(f64::MIN_POSITIVE, f64::max);
    for edge in network.edges() {
        let (source, target, weight) = (edge.source.index(), edge.target.index(), edge.weight);
        let look = if edge.sign() == Sign::Activates {
            "style=solid"
        } else {
            "style=dashed, arrowhead=tee"
        };
        let width = 0.5 + 2.5 * weight.to_f64().abs() / largest;
        text += &format!(
            "  n{source} -> n{target} [label=\"{weight}\", {look}, penwidth={width:.2}];\n"
        );
    }
    text + "}\n"
}
