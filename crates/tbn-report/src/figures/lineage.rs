//! The rows that paths join, from the earliest on the left to the fixed points on the right.

use super::Figure;
use std::collections::{BTreeMap, HashMap};

use tbn_core::{Evidence, Judgement, Path, Reachable};

use crate::svg::{GREY, INK, Label, NAVY, PALE, Point, Svg, VERMILION};
use crate::text::{shorten, width};

const MOST_PATHS: usize = 80;
/// The height of a row's box, and the room between boxes.
const BOX_HEIGHT: f64 = 26.0;
const GAP: Point = Point(110.0, 30.0);

/// For each row of `paths`, the most steps that lead to it. Fixed points come last.
fn stages(evidence: &Evidence, paths: &[Path]) -> BTreeMap<usize, usize> {
    let mut stages: BTreeMap<usize, usize> =
        paths.iter().flat_map(|path| [(path.from, 0), (path.to, 0)]).collect();
    let is_transient = |row: usize| evidence.rows()[row].is_transient;
    let steps =
        paths.iter().filter(|path| path.arrives() && is_transient(path.to) && path.from != path.to);
    // A ring of paths would push its rows on for ever.
    let most = stages.keys().filter(|&&row| is_transient(row)).count();
    for path in (0..most).flat_map(|_| steps.clone()) {
        stages.insert(path.to, stages[&path.to].max((stages[&path.from] + 1).min(most - 1)));
    }
    stages
        .into_iter()
        .map(|(row, stage)| (row, if is_transient(row) { stage } else { most }))
        .collect()
}

/// The left end of each row's box, and the size of the figure. Conditions stand one below another,
/// and stages are staggered, so that a path past a stage mostly runs between its boxes.
fn lay_out(evidence: &Evidence, paths: &[Path], box_width: f64) -> (HashMap<usize, Point>, Point) {
    let mut conditions: Vec<Vec<Path>> = Vec::new();
    for path in paths {
        let mutant = |path: &Path| &evidence.rows()[path.from].mutant;
        match conditions.iter_mut().find(|own| mutant(&own[0]) == mutant(path)) {
            Some(own) => own.push(*path),
            None => conditions.push(vec![*path]),
        }
    }
    let (mut places, mut size) = (HashMap::new(), Point(0.0, 12.0));
    for own in conditions {
        let mut columns: BTreeMap<usize, Vec<usize>> = BTreeMap::new();
        stages(evidence, &own)
            .into_iter()
            .for_each(|(row, stage)| columns.entry(stage).or_default().push(row));
        let height =
            (BOX_HEIGHT + GAP.1) * columns.values().map(Vec::len).max().unwrap_or(0) as f64;
        let last = columns.len() - 1;
        for (column, rows) in columns.into_values().enumerate() {
            let (x, is_between) =
                (12.0 + (box_width + GAP.0) * column as f64, (1..last).contains(&column));
            for (&row, number) in rows.iter().zip(0..) {
                let share = (f64::from(number) + 0.5) / rows.len() as f64;
                places.insert(
                    row,
                    Point(
                        x,
                        size.1
                            + height * share
                            + if is_between { 0.0 } else { GAP.1 / 2.0 + BOX_HEIGHT / 4.0 },
                    ),
                );
            }
            size.0 = size.0.max(x + box_width + GAP.0 / 2.0);
        }
        size.1 += height + GAP.1;
    }
    (places, size)
}

fn draw_path(svg: &mut Svg, [from, to]: [Point; 2], box_width: f64, path: &Path, is_broken: bool) {
    let start = from + Point(box_width, 0.0);
    // A path that does not lead to the right comes round to the right end of its box.
    let (end, heading) = if to.0 > from.0 { (to, 1.0) } else { (to + Point(box_width, 0.0), -1.0) };
    // A bar stands above the arrowheads at the same box.
    let end = if path.arrives() { end + Point(0.0, 4.0) } else { end - Point(0.0, 8.0) };
    let (pull, tip) = (Point(GAP.0 * 0.45, 0.0), end - Point(3.0 * heading, 0.0));
    let curve = format!(
        "M{start}C{} {} {}",
        start + pull,
        end - pull * heading,
        tip - Point(4.0 * heading, 0.0)
    );
    let colour = if is_broken {
        VERMILION
    } else if path.arrives() {
        NAVY
    } else {
        GREY
    };
    if path.arrives() {
        svg.stroke(&curve, colour, if path.expect == Reachable::Only { 3.2 } else { 1.4 }, "");
        svg.arrowhead(tip, Point(heading, 0.0), 10.0, colour);
    } else {
        svg.stroke(&curve, colour, 1.1, r#"stroke-dasharray="4 4""#);
        svg.stroke(&format!("M{}v10", tip - Point(4.0 * heading, 5.0)), colour, 2.0, "");
    }
    if is_broken {
        svg.text(
            (start + end) * 0.5 - Point(0.0, 9.0),
            "broken",
            Label::new(11.0, "middle").coloured(VERMILION),
        );
    }
}

/// The figure and its caption. Where not all paths are drawn, the broken ones come first.
pub fn draw(evidence: &Evidence, judgement: &Judgement) -> Figure {
    let is_broken = |at: usize| judgement.broken_paths.contains(&at);
    let mut shown: Vec<usize> = (0..evidence.paths().len()).collect();
    shown.sort_by_key(|&at| !is_broken(at));
    shown.truncate(MOST_PATHS);
    let paths: Vec<Path> = shown.iter().map(|&at| evidence.paths()[at]).collect();
    let name = |row: usize| match &evidence.rows()[row] {
        row if row.mutant.is_wild_type() => shorten(&row.name, 28),
        row => format!(
            "{}: {}",
            shorten(&row.mutant.spell(evidence.genes()), 16),
            shorten(&row.name, 20)
        ),
    };
    let names: BTreeMap<usize, String> =
        paths.iter().flat_map(|path| [path.from, path.to]).map(|row| (row, name(row))).collect();
    let box_width = 20.0 + names.values().map(|name| width(name, 12.0)).fold(0.0, f64::max);
    let (places, size) = lay_out(evidence, &paths, box_width);

    let mut svg = Svg::default();
    for (path, &at) in paths.iter().zip(&shown).rev() {
        draw_path(
            &mut svg,
            [path.from, path.to].map(|row| places[&row]),
            box_width,
            path,
            is_broken(at),
        );
    }
    for (row, name) in &names {
        let (fill, ink) =
            if evidence.rows()[*row].is_transient { (PALE, INK) } else { (NAVY, "#fff") };
        let style = format!(r#"rx="6" fill="{fill}" stroke="{NAVY}""#);
        svg.rect(places[row] - Point(0.0, BOX_HEIGHT / 2.0), Point(box_width, BOX_HEIGHT), &style);
        svg.text(
            places[row] + Point(box_width / 2.0, 0.0),
            name,
            Label::new(12.0, "middle").coloured(ink),
        );
    }
    let mut caption = "A dark box is a fixed point, and a pale one a transient row. An arrow is a path that must be open, \
                       and a thick one is `only`. A dashed line with a bar is a path that must be closed."
        .to_string();
    if paths.len() < evidence.paths().len() {
        caption += &format!(" {MOST_PATHS} of {} paths are shown.", evidence.paths().len());
    }
    (svg.finish(size, "Lineage"), caption)
}
