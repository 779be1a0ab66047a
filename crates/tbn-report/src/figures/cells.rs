//! States as rows of a grid, with the values that were filled in marked.

use super::{Figure, label};
use crate::svg::{GREY, INK, Label, NAVY, ORANGE, PALE, Point, Svg, VERMILION};
use crate::text::{shorten, width};

const MOST_ROWS: usize = 120;
const MOST_GENES: usize = 90;

/// What a state has of one gene.
#[derive(Clone, Copy, PartialEq)]
pub enum Value {
    /// A value with nothing to remark.
    Given(bool),
    /// A value that was unknown, with its support if there are several networks.
    Filled(bool, Option<f64>),
    /// The value at which a mutant holds the gene.
    Held(bool),
    /// The new value of one that was wrong.
    Corrected(bool),
    /// A value that nothing fills in.
    Unknown,
    /// In a trap space, a gene that keeps changing.
    Changing,
    /// A gene that the line says nothing of.
    Blank,
}

impl Value {
    pub(crate) fn is_on(self) -> bool {
        matches!(
            self,
            Self::Given(true) | Self::Filled(true, _) | Self::Held(true) | Self::Corrected(true)
        )
    }
}

/// One state under its name.
#[derive(Clone)]
pub struct Line {
    /// Its name.
    pub label: String,
    /// Its value for each gene.
    pub values: Vec<Value>,
    /// Whether the network violates it.
    pub is_fault: bool,
    /// Whether a gap sets it off from the line above.
    pub starts_group: bool,
}

impl Line {
    /// A line that is neither a fault nor set off.
    pub fn new(label: impl ToString, values: Vec<Value>) -> Self {
        Self { label: label.to_string(), values, is_fault: false, starts_group: false }
    }
}

fn draw_cell(svg: &mut Svg, at: Point, size: Point, cell: Value) {
    let on = cell.is_on();
    svg.fill(
        at,
        size,
        if on {
            NAVY
        } else if matches!(cell, Value::Unknown | Value::Changing | Value::Blank) {
            "#fff"
        } else {
            PALE
        },
    );
    let text = match cell {
        Value::Given(_) => return,
        Value::Held(_) => "×".into(),
        Value::Unknown => "?".into(),
        Value::Changing => "∗".into(),
        Value::Blank => "·".into(),
        Value::Corrected(_) => {
            let style = format!(r#"fill="none" stroke="{VERMILION}" stroke-width="2.5""#);
            svg.rect(at + Point(1.0, 1.0), size - Point(2.0, 2.0), &style);
            "!".into()
        }
        Value::Filled(_, share) => {
            let style = format!(r#"fill="none" stroke="{ORANGE}" stroke-width="2""#);
            svg.rect(at + Point(1.0, 1.0), size - Point(2.0, 2.0), &style);
            match share {
                Some(share) if size.0 >= 21.0 => format!("{:.0}", (100.0 * share).floor()),
                Some(..1.0) => "•".into(),
                _ => return,
            }
        }
    };
    let ink = if on {
        "#fff"
    } else if cell == Value::Unknown {
        GREY
    } else {
        INK
    };
    svg.text(at + size * 0.5, &text, Label::new(10.0, "middle").coloured(ink));
}

/// The figure, with any limit that it met added to its `caption`. None without a line.
pub fn draw(genes: &[String], lines: impl Iterator<Item = Line>, caption: &str) -> Option<Figure> {
    let mut lines: Vec<Line> = lines.take(MOST_ROWS + 1).collect();
    let mut caption =
        lines.first().map(|_| format!("A dark square is a gene that is on. {caption}"))?;
    if lines.len() > MOST_ROWS {
        lines.pop();
        caption += &format!(" The first {MOST_ROWS} rows are shown.");
    }
    let mut shown: Vec<usize> = (0..genes.len()).collect();
    if genes.len() > MOST_GENES {
        shown.sort_by_cached_key(|&gene| {
            lines.iter().all(|line| line.values[gene].is_on() == lines[0].values[gene].is_on())
        });
        shown.truncate(MOST_GENES);
        shown.sort_unstable();
        caption +=
            &format!(" {MOST_GENES} of {} genes are shown, first those that vary.", genes.len());
    }
    lines.iter_mut().for_each(|line| line.label = shorten(&line.label, 44));
    let left = 16.0 + lines.iter().map(|line| width(&line.label, 12.0)).fold(0.0, f64::max);
    let cell = Point(((980.0 - left) / shown.len() as f64).clamp(9.0, 34.0).floor(), 19.0);
    let font = (cell.0 - 0.5).min(12.5);
    let mut top = 14.0 + super::widest(shown.iter().map(|&gene| &genes[gene]), font);
    let mut svg = Svg::default();
    for (column, &gene) in shown.iter().enumerate() {
        let at = Point(left + cell.0 * (column as f64 + 0.5), top - 5.0);
        svg.text(at, &label(&genes[gene]), Label::new(font, "start").upright());
    }
    for (index, line) in lines.iter().enumerate() {
        top += if line.starts_group && index > 0 { 7.0 } else { 0.0 };
        let name = Label::new(12.0, "end").coloured(if line.is_fault { VERMILION } else { INK });
        svg.text(Point(left - 7.0, top + cell.1 / 2.0), &line.label, name);
        for (column, &gene) in shown.iter().enumerate() {
            draw_cell(
                &mut svg,
                Point(left + cell.0 * column as f64, top),
                cell - Point(1.0, 1.0),
                line.values[gene],
            );
        }
        top += cell.1;
    }
    let size = Point(left + cell.0 * shown.len() as f64 + 8.0, top + 8.0);
    Some((svg.finish(size, "States by gene"), caption))
}
