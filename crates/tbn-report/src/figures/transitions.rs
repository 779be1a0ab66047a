//! The state transition graph, with one round cluster for each basin.

use super::Figure;
use std::f64::consts::TAU;

use tbn_core::{Attractor, Attractors, Network, WildType};

use super::trajectories::{ALL_STATES_GENES, Forest};
use crate::svg::{BLUE, GREEN, GREY, INK, Label, ORANGE, PURPLE, Point, SKY, Svg, VERMILION};
use crate::text::{percent, shorten};

const WIDTH: f64 = 960.0;
/// The most basins drawn, of a network whose states are all drawn and of a larger one.
const WHOLE_CLUSTERS: usize = 64;
const SAMPLED_CLUSTERS: usize = 18;
/// The free disc around an attractor, in which its loop is drawn.
const HUB: f64 = 19.0;
const CAPTION_HEIGHT: f64 = 44.0;
const COLOURS: [&str; 6] = [BLUE, VERMILION, GREEN, PURPLE, ORANGE, SKY];

#[derive(Clone, Default)]
struct Cluster {
    centre: Point,
    radius: f64,
    depth: usize,
    nodes: Vec<usize>,
}

/// Sets the clusters side by side in centred rows, and returns the height that they take.
fn arrange(clusters: &mut [Cluster]) -> f64 {
    let span = |cluster: &Cluster| (2.0 * cluster.radius + 18.0).max(96.0);
    let (mut top, mut rest) = (10.0, clusters);
    while !rest.is_empty() {
        let widths = rest.iter().scan(0.0, |used, cluster| {
            *used += span(cluster);
            Some(*used)
        });
        let (row, later) =
            rest.split_at_mut(widths.take_while(|&used| used <= WIDTH).count().max(1));
        let reach = row.iter().map(|cluster| cluster.radius).fold(0.0, f64::max);
        let mut left = (WIDTH - row.iter().map(span).sum::<f64>()) / 2.0;
        for cluster in row {
            cluster.centre = Point(left + span(cluster) / 2.0, top + reach);
            left += span(cluster);
        }
        top += 2.0 * reach + CAPTION_HEIGHT;
        rest = later;
    }
    top
}

/// Each node's place: further out with each step from the attractor, in a wedge whose angle is
/// its share of the basin's starting points.
fn place(forest: &Forest, clusters: &mut [Cluster]) -> (Vec<Point>, f64) {
    let count = forest.parents.len();
    let (mut leaves, mut depths) = (vec![0.0_f64; count], vec![0; count]);
    let mut children = vec![Vec::new(); count];
    for node in (0..count).rev() {
        leaves[node] = leaves[node].max(1.0);
        if let Some(parent) = forest.parents[node] {
            leaves[parent] += leaves[node];
            children[parent].push(node);
        }
    }
    for node in 0..count {
        depths[node] = forest.parents[node].map_or(0, |parent| depths[parent] + 1);
        let cluster = &mut clusters[forest.clusters[node]];
        cluster.depth = cluster.depth.max(depths[node]);
        cluster.nodes.push(node);
    }
    let scale = (300.0 / (count as f64).sqrt()).min(9.0);
    clusters.iter_mut().for_each(|cluster| {
        cluster.radius = (HUB + 8.0 + scale * (cluster.nodes.len() as f64 - 1.0).sqrt()).min(300.0)
    });
    let height = arrange(clusters);

    let (mut places, mut wedges) = (vec![Point::default(); count], vec![(0.0, 0.0); count]);
    for cluster in clusters.iter() {
        let roots = cluster.nodes.iter().filter(|&&node| depths[node] == 0).count();
        for (rank, &node) in cluster.nodes.iter().enumerate() {
            if depths[node] == 0 {
                wedges[node] = (TAU * rank as f64 / roots as f64, TAU / roots as f64);
            }
            let (mut start, angle) = wedges[node];
            // Crowds of starting points are spread over their ring, by the golden ratio.
            let inward = if children[node].is_empty() {
                0.75 * (node as f64 * 0.618_034).fract()
            } else {
                0.0
            };
            let radius = match depths[node] {
                0 if roots == 1 => 0.0,
                0 => 0.8 * HUB,
                depth => {
                    HUB + (cluster.radius - HUB) * (depth as f64 - inward) / cluster.depth as f64
                }
            };
            places[node] = cluster.centre + Point::polar(radius, start + angle / 2.0);
            for &child in &children[node] {
                wedges[child] = (start, angle * leaves[child] / leaves[node]);
                start += wedges[child].1;
            }
        }
    }
    (places, height)
}

/// A fixed point with its self-loop, or the ring of a limit cycle.
fn draw_attractor(svg: &mut Svg, centre: Point, states: &[Point]) {
    if states.len() == 1 {
        svg.dots(&format!("M{centre}h0"), "#fff", 2.0 * HUB - 3.0);
        svg.stroke(&format!("M{}a7 7 0 1 1 9 -1.6", centre + Point(-3.5, 0.0)), INK, 1.3, "");
        svg.arrowhead(centre + Point(3.2, 0.6), Point(-0.6, 0.8), 5.5, INK);
    } else {
        let radius = 0.8 * HUB;
        svg.stroke(
            &format!("M{}a{radius} {radius} 0 1 1 0 0.1", centre - Point(radius, 0.0)),
            INK,
            1.3,
            "",
        );
        for &state in states.iter().filter(|_| states.len() <= 6) {
            let outward = (state - centre).unit();
            svg.arrowhead(state - outward.across() * 3.5, outward.across(), 6.0, INK);
        }
    }
    let shift = if states.len() == 1 { Point(0.0, 3.0) } else { Point::default() };
    let dots: String = states.iter().map(|&state| format!("M{}h0", state + shift)).collect();
    svg.dots(&dots, INK, if states.len() <= 6 { 7.5 } else { 3.5 });
}

/// The figure and its caption; none if no attractor is known.
pub fn draw(network: &Network, found: &Attractors, wild_type: Option<WildType>) -> Option<Figure> {
    let most =
        if network.genes().len() <= ALL_STATES_GENES { WHOLE_CLUSTERS } else { SAMPLED_CLUSTERS };
    let names = wild_type.map(|wild_type| wild_type.names());
    let point_name = |(number, point): (String, &Attractor)| match (
        names.as_ref().and_then(|names| names.get(&point.states[0])),
        &names,
    ) {
        (Some(name), _) => shorten(name, 14),
        (None, Some(_)) => "spurious".into(),
        (None, None) => number,
    };
    let points = found
        .fixed_point_names()
        .into_iter()
        .zip(&found.fixed_points)
        .take(most)
        .map(|(number, point)| (point_name((number, point)), point));
    let cycles = (1..)
        .zip(&found.cycles)
        .take(most)
        .map(|(number, cycle)| (format!("cycle {number}"), cycle));
    let mut shown: Vec<(String, &Attractor)> =
        points.chain(cycles).filter(|(_, a)| a.states.len() <= 1 << ALL_STATES_GENES).collect();
    shown.sort_by_key(|(_, attractor)| std::cmp::Reverse(attractor.basin));
    shown.truncate(most);
    shown.first()?;

    let forest =
        Forest::of(network, &shown.iter().map(|(_, attractor)| *attractor).collect::<Vec<_>>());
    let mut clusters = vec![Cluster::default(); shown.len()];
    let (places, height) = place(&forest, &mut clusters);
    let mut has_predecessor = vec![false; places.len()];
    forest.parents.iter().flatten().for_each(|&parent| has_predecessor[parent] = true);
    let mut svg = Svg::default();
    for ((cluster, (name, attractor)), colour) in
        clusters.iter().zip(&shown).zip(COLOURS.iter().cycle())
    {
        let (roots, others) = cluster.nodes.split_at(attractor.states.len());
        let edge =
            |&node: &usize| Some(format!("M{} {}", places[node], places[forest.parents[node]?]));
        // Edges that many trajectories share are drawn heavier, so that the trunks show.
        for (is_trunk, width, opacity) in [(false, 0.35, 0.45), (true, 0.7, 0.8)] {
            let edges =
                others.iter().filter(|&&node| has_predecessor[node] == is_trunk).filter_map(edge);
            svg.stroke(
                &edges.collect::<String>(),
                colour,
                width,
                &format!(r#"stroke-opacity="{opacity}""#),
            );
        }
        svg.dots(
            &others.iter().map(|&node| format!("M{}h0", places[node])).collect::<String>(),
            colour,
            2.2,
        );
        draw_attractor(
            &mut svg,
            cluster.centre,
            &roots.iter().map(|&node| places[node]).collect::<Vec<_>>(),
        );
        let below = cluster.centre + Point(0.0, cluster.radius + 12.0);
        svg.text(below, name, Label::new(13.0, "middle"));
        let share = percent(found.share(attractor.basin));
        let size =
            if forest.starts.is_none() { format!("{} ({share})", attractor.basin) } else { share };
        svg.text(below + Point(0.0, 15.0), &size, Label::new(11.5, "middle").coloured(GREY));
    }

    let all = found.fixed_points.len() + found.cycles.len();
    let mut caption = match forest.starts {
        None if all == shown.len() => {
            format!("All {} states, one cluster a basin.", forest.parents.len())
        }
        None => format!("{} states, one cluster a basin.", forest.parents.len()),
        Some(starts) => format!(
            "Condensed to the trajectories of {starts} random states, one cluster a basin. Shares are of {}.",
            super::starts(found)
        ),
    };
    caption += " Each dot is a state, and moves inward to the fixed point (with a self-loop) or the limit cycle (a ring) at the centre.";
    if all > shown.len() {
        caption += &format!(" These are the {} largest basins of {all}.", shown.len());
    }
    Some((svg.finish(Point(WIDTH, height), "The state transition graph"), caption))
}
