//! The chance of each fate, with one bar for each condition.

use std::collections::HashMap;

use super::{Figure, cuts};
use crate::svg::{
    BLUE, GREEN, GREY, HIGHLIGHT, INK, Label, NAVY, ORANGE, PALE, PURPLE, Point, SKY, Svg,
    VERMILION,
};
use crate::text::{percent, shorten, width};

/// The colours of the likeliest fates, each with that of the text on it.
const COLOURS: [(&str, &str); 8] = [
    (SKY, INK),
    (ORANGE, INK),
    (GREEN, "#fff"),
    (HIGHLIGHT, INK),
    (BLUE, "#fff"),
    (VERMILION, "#fff"),
    (PURPLE, INK),
    (NAVY, "#fff"),
];
const MOST_ROWS: usize = 100;
const BAR: Point = Point(560.0, 20.0);

/// The fates of one condition.
#[derive(Debug, Clone)]
pub struct ChanceRow {
    /// Its name.
    pub label: String,
    /// Each fate's name, its chance and the standard error of that.
    pub fates: Vec<(String, f64, f64)>,
    /// The share of walks that did not end.
    pub unended: f64,
    /// The share of cells that end otherwise than in the first row.
    pub shift: f64,
}

/// The fates that get a colour: those with the highest chance in any of `rows`.
fn coloured(rows: &[ChanceRow]) -> Vec<&str> {
    let mut peaks: HashMap<&str, (f64, usize)> = HashMap::new();
    for (order, (name, chance, _)) in rows.iter().flat_map(|row| &row.fates).enumerate() {
        let peak = peaks.entry(name).or_insert((0.0, order));
        // The wild type's fates are what every shift is measured from.
        peak.0 = peak
            .0
            .max(chance + if order < rows[0].fates.len() && *chance > 0.02 { 1.0 } else { 0.0 });
    }
    let mut names: Vec<(&str, (f64, usize))> = peaks.into_iter().collect();
    names.sort_by(|a, b| b.1.0.total_cmp(&a.1.0).then(a.1.1.cmp(&b.1.1)));
    names.truncate(COLOURS.len());
    names.sort_by_key(|name| name.1.1);
    names.into_iter().map(|name| name.0).collect()
}

/// The figure of the wild type's row and then the mutants', with its `caption` completed.
pub fn draw(all: &[ChanceRow], caption: &str) -> Figure {
    let rows = &all[..all.len().min(MOST_ROWS)];
    let names = coloured(rows);
    let labels: Vec<String> = rows.iter().map(|row| shorten(&row.label, 40)).collect();
    let left = 16.0 + labels.iter().map(|label| width(label, 12.0)).fold(0.0, f64::max);
    let letter = |at: usize| char::from(b'a' + at as u8).to_string();
    let mut keys: Vec<(String, String, (&str, &str))> = names
        .iter()
        .enumerate()
        .map(|(at, name)| (letter(at), shorten(name, 70), COLOURS[at]))
        .collect();
    keys.extend([
        ("+".into(), "other fates".into(), (GREY, "#fff")),
        ("?".into(), "not ended".into(), (PALE, INK)),
    ]);

    let mut svg = Svg::default();
    for (line, (mark, name, (colour, ink))) in keys.iter().enumerate() {
        let at = Point(left, 6.0 + 18.0 * line as f64);
        svg.fill(at, Point(20.0, 16.0), colour);
        svg.text(at + Point(10.0, 8.0), mark, Label::new(10.5, "middle").coloured(ink));
        svg.text(at + Point(26.0, 8.0), name, Label::new(12.0, "start"));
    }
    let top = 26.0 + 18.0 * keys.len() as f64;
    svg.text(
        Point(left + BAR.0 + 12.0, top - 10.0),
        "shift",
        Label::new(12.0, "start").coloured(GREY),
    );
    for (index, (row, label)) in rows.iter().zip(&labels).enumerate() {
        let mut at =
            Point(left, top + (BAR.1 + 3.0) * index as f64 + if index > 0 { 7.0 } else { 0.0 });
        svg.text(at + Point(-7.0, BAR.1 / 2.0), label, Label::new(12.0, "end"));
        if index > 0 {
            svg.text(
                at + Point(BAR.0 + 12.0, BAR.1 / 2.0),
                &percent(row.shift),
                Label::new(12.0, "start"),
            );
        }
        let chance = |name: &&str| {
            let fate = row.fates.iter().find(|fate| fate.0 == *name);
            fate.map_or((0.0, None), |fate| (fate.1, Some(fate.2)))
        };
        let mut shares: Vec<(f64, Option<f64>)> = names.iter().map(chance).collect();
        let others = 1.0 - row.unended - shares.iter().map(|it| it.0).sum::<f64>();
        shares.extend([(others, None), (row.unended, None)]);
        for ((share, error), (mark, _, (colour, ink))) in
            shares.into_iter().zip(&keys).filter(|part| part.0.0 > 1e-9)
        {
            let size = Point(BAR.0 * share, BAR.1);
            svg.fill(at, size, colour);
            let text = match error.filter(|_| size.0 > 96.0) {
                Some(error) => format!("{mark} {} ± {}", percent(share), percent(error)),
                None if size.0 > 56.0 => format!("{mark} {}", percent(share)),
                None => mark.clone(),
            };
            if size.0 > 10.0 {
                svg.text(at + size * 0.5, &text, Label::new(10.5, "middle").coloured(ink));
            }
            at.0 += size.0;
        }
    }
    let size = Point(left + BAR.0 + 70.0, top + (BAR.1 + 3.0) * rows.len() as f64 + 14.0);
    let cut = cuts(&[(rows.len(), all.len(), "conditions")]);
    (svg.finish(size, "The chance of each fate"), format!("{caption}{cut}"))
}
