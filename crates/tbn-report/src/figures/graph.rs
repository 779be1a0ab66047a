//! The network as the paper draws it: genes on a circle, and weighted edges between them.

use std::f64::consts::{FRAC_PI_2, TAU};

use tbn_core::{Edge, Network, Sign, SignedEdge};

use super::{Figure, colour_of, label, largest_weight};
use crate::svg::{GREY, HIGHLIGHT, INK, Label, Point, Svg};
use crate::text::{brief_decimal, percent, width};

/// Past these sizes the drawing is a tangle, and the heat map takes over.
const MOST_GENES: usize = 36;
const MOST_EDGES: usize = 200;
/// With more edges than this, the weakest go without a label.
const CROWD: usize = 60;
const NAME_FONT: f64 = 13.0;
const CURVE_POINTS: usize = 120;

struct Node {
    centre: Point,
    /// Half the width and half the height of its ellipse.
    reach: Point,
}

impl Node {
    fn covers(&self, point: Point, margin: f64) -> bool {
        let offset = point - self.centre;
        Point(offset.0 / (self.reach.0 + margin), offset.1 / (self.reach.1 + margin)).length() < 1.0
    }
}

/// Each gene's place on the circle, after swaps that make the edges short and uncrossed.
fn places(network: &Network) -> Vec<usize> {
    let genes = network.genes().len();
    let pairs: Vec<_> =
        network.edges().map(|edge| (edge.source, edge.target)).filter(|(a, b)| a != b).collect();
    let cost = |places: &[usize]| -> usize {
        let chords: Vec<_> = pairs
            .iter()
            .map(|&(a, b)| (places[a].min(places[b]), places[a].max(places[b])))
            .collect();
        let lengths: usize = chords.iter().map(|(a, b)| (b - a).min(genes - (b - a))).sum();
        let crossings = |&(a, b): &(usize, usize)| {
            chords.iter().filter(|&&(c, d)| a < c && c < b && b < d).count()
        };
        lengths
            + if chords.len() <= 80 { 2 * chords.iter().map(crossings).sum::<usize>() } else { 0 }
    };
    let mut places: Vec<usize> = (0..genes).collect();
    let (mut lowest, mut improved) = (cost(&places), true);
    while std::mem::take(&mut improved) {
        for (a, b) in (0..genes).flat_map(|a| (0..a).map(move |b| (a, b))) {
            places.swap(a, b);
            match cost(&places) {
                lower if lower < lowest => (lowest, improved) = (lower, true),
                _ => places.swap(a, b),
            }
        }
    }
    places
}

/// The points of an edge's curve that lie outside its two nodes.
fn curve(network: &Network, edge: &Edge, nodes: &[Node], middle: Point) -> Vec<Point> {
    let (from, to) = (&nodes[edge.source], &nodes[edge.target]);
    let controls = if edge.source == edge.target {
        let outward = (from.centre - middle).unit();
        let radius = Point(outward.0 * from.reach.0, outward.1 * from.reach.1).length();
        let (ahead, aside) = (outward * (4.0 / 3.0 * (radius + 34.0)), outward.across() * 52.0);
        [from.centre + ahead - aside, from.centre + ahead + aside]
    } else {
        // Edges bow toward the middle, clear of the genes between their ends. Two opposite edges
        // also bow apart.
        let (halfway, along) = ((from.centre + to.centre) * 0.5, to.centre - from.centre);
        let apart = if network.edge(edge.target, edge.source).is_some() { 24.0 } else { 0.0 };
        let bend = (middle - halfway) * (0.3 * (along.length() / 330.0).min(1.0).powi(2))
            + along.unit().across() * apart;
        [0.3, 0.7].map(|share| from.centre + along * share + bend)
    };
    let point = |step: usize| {
        let t = step as f64 / CURVE_POINTS as f64;
        let s = 1.0 - t;
        from.centre * s.powi(3)
            + controls[0] * (3.0 * s * s * t)
            + controls[1] * (3.0 * s * t * t)
            + to.centre * t.powi(3)
    };
    (0..=CURVE_POINTS)
        .map(point)
        .filter(|&point| !from.covers(point, 0.0) && !to.covers(point, 2.5))
        .collect()
}

fn line(points: &[Point]) -> String {
    format!("M{}", points.iter().map(Point::to_string).collect::<Vec<_>>().join(" "))
}

fn draw_edge(svg: &mut Svg, points: &[Point], sign: Sign, line_width: f64) {
    let (Some(&tip), colour) = (points.last(), colour_of(sign)) else { return };
    let head = 7.0 + 1.8 * line_width;
    let neck = points.iter().rposition(|&point| (tip - point).length() >= 0.8 * head).unwrap_or(0);
    let direction = (tip - points[neck]).unit();

    if sign == Sign::Activates {
        svg.stroke(&line(&points[..=neck]), colour, line_width, "");
        svg.arrowhead(tip, direction, head, colour);
    } else {
        svg.stroke(&line(points), colour, line_width, r#"stroke-dasharray="6 4""#);
        let wing = direction.across() * (0.55 * head);
        svg.stroke(&line(&[tip - wing, tip + wing]), colour, line_width.max(2.0), "");
    }
}

/// The point along `points` that is furthest from the labels so far and from the other edges.
fn label_place(points: &[Point], labels: &[Point], others: &[&Vec<Point>]) -> Option<Point> {
    let score = |&(step, point): &(usize, Point)| {
        let nearest = |all: &mut dyn Iterator<Item = &Point>| {
            all.map(|&other| (other - point).length()).fold(1e9, f64::min)
        };
        let from_edges = nearest(&mut others.iter().flat_map(|curve| curve.iter().step_by(3)));
        3.0 * nearest(&mut labels.iter()).min(34.0) + from_edges.min(16.0)
            - 0.4 * step.abs_diff(10) as f64
    };
    let options = (4..=16).filter_map(|step| Some((step, *points.get(points.len() * step / 20)?)));
    options
        .map(|option| (score(&option), option.1))
        .max_by(|a, b| a.0.total_cmp(&b.0))
        .map(|best| best.1)
}

/// The figure and its caption; none if the network is too large for a drawing.
pub fn draw(network: &Network, added: &[(SignedEdge, Option<f64>)]) -> Option<Figure> {
    let (genes, edges) =
        (network.genes().len(), network.edges().take(MOST_EDGES + 1).collect::<Vec<_>>());
    if genes > MOST_GENES || edges.len() > MOST_EDGES {
        return None;
    }
    let names: Vec<String> = network.genes().iter().map(|gene| label(gene)).collect();
    let half_widths: Vec<f64> =
        names.iter().map(|name| (width(name, NAME_FONT) / 2.0 + 11.0).max(29.0)).collect();
    let half_width = half_widths.iter().copied().fold(0.0, f64::max);
    let spacing = 2.0 * half_width + if genes <= 20 { 62.0 } else { 36.0 };
    let radius = (spacing * genes as f64 / TAU).max(110.0).max(2.4 * edges.len() as f64);
    let middle = Point(radius + half_width + 58.0, radius + 78.0);
    let node = |(&place, &half_width): (&usize, &f64)| Node {
        centre: middle + Point::polar(radius, TAU * place as f64 / genes as f64 - FRAC_PI_2),
        reach: Point(half_width, 22.0),
    };
    let nodes: Vec<Node> = places(network).iter().zip(&half_widths).map(node).collect();
    let curves: Vec<Vec<Point>> =
        edges.iter().map(|edge| curve(network, edge, &nodes, middle)).collect();

    let (mut svg, largest) = (Svg::default(), largest_weight(network));
    // Where all weights are alike, none should look heavy.
    let scale =
        if edges.iter().all(|edge| edge.weight.to_f64().abs() == largest) { 0.4 } else { 1.0 }
            / largest;
    let support = |edge: &Edge| {
        added
            .iter()
            .find(|(other, _)| (other.0, other.1) == (edge.source, edge.target))
            .map(|found| found.1)
    };
    for (_, points) in edges.iter().zip(&curves).filter(|(edge, _)| support(edge).is_some()) {
        svg.stroke(&line(points), HIGHLIGHT, 11.0, r#"stroke-linecap="round""#);
    }
    for (edge, points) in edges.iter().zip(&curves) {
        draw_edge(&mut svg, points, edge.sign(), 0.4 + 2.8 * scale * edge.weight.to_f64().abs());
    }
    let (mut labels, font) = (Vec::new(), if edges.len() <= CROWD { 12.0 } else { 11.0 });
    let is_labelled = |edge: &Edge| {
        edges.len() <= CROWD
            || support(edge).is_some()
            || edge.weight.to_f64().abs() >= 0.1 * largest
    };
    for (index, edge) in edges.iter().enumerate().filter(|(_, edge)| is_labelled(edge)) {
        let others: Vec<_> = curves
            .iter()
            .enumerate()
            .filter(|(at, _)| *at != index)
            .map(|(_, curve)| curve)
            .collect();
        let Some(place) = label_place(&curves[index], &labels, &others) else { continue };
        let text = brief_decimal(edge.weight)
            + &match support(edge) {
                Some(Some(share)) => format!(" (added, {})", percent(share)),
                Some(None) => " (added)".into(),
                None => String::new(),
            };
        let size = Point(width(&text, font) + 5.0, font + 2.0);
        svg.rect(place - size * 0.5, size, r##"rx="4" fill="#fff" fill-opacity="0.92""##);
        svg.text(place, &text, Label::new(font, "middle").coloured(colour_of(edge.sign())));
        labels.push(place);
    }
    for ((node, name), threshold) in nodes.iter().zip(&names).zip(network.thresholds()) {
        let style = format!(
            r##"rx="{:.1}" ry="22" fill="#f5f7fa" stroke="{INK}" stroke-width="1.1""##,
            node.reach.0
        );
        svg.rect(node.centre - node.reach, node.reach * 2.0, &style);
        svg.text(node.centre - Point(0.0, 5.0), name, Label::new(NAME_FONT, "middle"));
        let threshold = format!("θ = {}", brief_decimal(threshold));
        svg.text(
            node.centre + Point(0.0, 9.5),
            &threshold,
            Label::new(9.5, "middle").coloured(GREY),
        );
    }
    let mut caption = "Solid blue arrows activate and dashed orange bars inhibit. An edge's label is its weight, \
                       and its width grows with the weight's size. θ is the gene's threshold."
        .to_string();
    if !added.is_empty() {
        caption += " An edge on yellow is not in the prior; its label has the share of the networks that added it too.";
    }
    if labels.len() < edges.len() {
        caption += " Weights under a tenth of the largest are left to the matrix below.";
    }
    Some((svg.finish(middle * 2.0, "The network's genes and weighted edges"), caption))
}
