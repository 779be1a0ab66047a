//! Mutants against cell types: which are kept, changed or lost.

use super::{Figure, cuts, label, widest};
use crate::svg::{GREY, HIGHLIGHT, INK, Label, ORANGE, PALE, Point, SKY, Svg, VERMILION};
use crate::text::{shorten, width};

/// The parts of a box, each with its mark, its name and its colour.
const PARTS: [(&str, &str, &str); 4] = [
    ("K", "kept", SKY),
    ("K*", "kept but for the held gene", HIGHLIGHT),
    ("C", "changed", ORANGE),
    ("L", "lost", VERMILION),
];
const MOST_ROWS: usize = 150;
const MOST_COLUMNS: usize = 60;
const BAR: f64 = 80.0;

/// The mark of the `fate` that most networks give, as `Prediction::fates_in_words` spells it.
fn mark(fate: &str) -> Option<&'static str> {
    match fate {
        "lost or changed" => Some("D"),
        _ => PARTS
            .iter()
            .rev()
            .find(|part| fate.starts_with(part.1.trim_end_matches(" the held gene")))
            .map(|part| part.0),
    }
}

/// One condition of the heat map.
#[derive(Debug, Clone)]
pub struct FateRow {
    /// Its name.
    pub label: String,
    /// For each cell type, its fate in words, and the shares of the networks in which it is kept,
    /// kept but for a held gene, changed and lost.
    pub fates: Vec<(String, [f64; 4])>,
    /// From 0 to 1, how much it changes the fixed points, and how far the networks disagree.
    pub bars: [f64; 2],
}

/// The figure and its caption.
pub fn draw(cell_types: &[String], all: &[FateRow]) -> Figure {
    let (names, rows) =
        (&cell_types[..cell_types.len().min(MOST_COLUMNS)], &all[..all.len().min(MOST_ROWS)]);
    let labels: Vec<String> = rows.iter().map(|row| shorten(&row.label, 40)).collect();
    let left = 16.0 + labels.iter().map(|label| width(label, 12.0)).fold(0.0, f64::max);
    let cell = Point((620.0 / names.len().max(1) as f64).clamp(15.0, 46.0).floor(), 19.0);
    let font = (cell.0 - 1.0).min(12.5);
    let (top, right) = (44.0 + widest(names, font).max(10.0), left + cell.0 * names.len() as f64);
    let bar_start = |bar: usize| right + 14.0 + (BAR + 14.0) * bar as f64;

    let mut svg = Svg::default();
    let mut legend_end = left;
    for (mark, name, colour) in PARTS {
        let at = Point(legend_end, 6.0);
        svg.fill(at, Point(20.0, 16.0), colour);
        svg.text(at + Point(10.0, 8.0), mark, Label::new(10.5, "middle"));
        svg.text(at + Point(25.0, 8.0), name, Label::new(12.0, "start"));
        legend_end += 40.0 + width(name, 11.0);
    }
    for (column, name) in names.iter().enumerate() {
        svg.text(
            Point(left + cell.0 * (column as f64 + 0.5), top - 5.0),
            &label(name),
            Label::new(font, "start").upright(),
        );
    }
    for (bar, name) in ["effect", "disagreement"].into_iter().enumerate() {
        svg.text(Point(bar_start(bar), top - 11.0), name, Label::new(12.0, "start").coloured(GREY));
    }
    for (index, (row, name)) in rows.iter().zip(&labels).enumerate() {
        let y = top + cell.1 * index as f64;
        svg.text(Point(left - 7.0, y + cell.1 / 2.0), name, Label::new(12.0, "end"));
        for (column, (fate, shares)) in row.fates.iter().take(names.len()).enumerate() {
            let (at, size) = (Point(left + cell.0 * column as f64, y), cell - Point(1.0, 1.0));
            let mut offset = 0.0;
            svg.fill(at, size, PALE);
            for (share, (_, _, colour)) in
                shares.iter().copied().zip(PARTS).filter(|part| part.0 > 0.0)
            {
                svg.fill(at + Point(offset, 0.0), Point(share * size.0, size.1), colour);
                offset += share * size.0;
            }
            if let Some(mark) = mark(fate) {
                svg.text(at + size * 0.5, mark, Label::new(10.5, "middle"));
            }
        }
        for (bar, share) in row.bars.into_iter().enumerate() {
            svg.fill(Point(bar_start(bar), y + 3.0), Point(BAR, 12.0), PALE);
            svg.fill(
                Point(bar_start(bar), y + 3.0),
                Point(BAR * share, 12.0),
                if bar == 0 { INK } else { GREY },
            );
        }
    }
    let mut caption = "Each box is divided by the share of networks in which the cell type is kept, changed or lost, \
                       and its letter is the majority's. D is one that most disrupt, though not alike. K* is a cell type that stays stable and differs in just the held gene. The bars run from 0 to 1."
        .to_string();
    caption += &cuts(&[
        (rows.len(), all.len(), "conditions"),
        (names.len(), cell_types.len(), "cell types"),
    ]);
    let size = Point(bar_start(2).max(legend_end), top + cell.1 * rows.len() as f64 + 8.0);
    (svg.finish(size, "Mutants against cell types"), caption)
}
