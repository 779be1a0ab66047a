//! States as rows of cells, with the values that were filled in marked.

use tbn_core::{Gene, TrapSpace};

use super::label;
use crate::svg::{GREY, INK, Label, NAVY, ORANGE, PALE, Point, Svg, VERMILION};
use crate::text::{shorten, width};

pub(crate) const MOST_ROWS: usize = 120;
const MOST_GENES: usize = 90;

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Cell {
    Given(bool),
    /// With its support, if there are several networks.
    Filled(bool, Option<f64>),
    Held(bool),
    /// With the value that it has now.
    Corrected(bool),
    Unknown,
    /// In a trap space, a gene that keeps changing.
    Changing,
    Blank,
}

impl Cell {
    /// Those of `space`, of which the `held` genes are marked.
    pub fn of_trap_space(space: &TrapSpace, held: &[Gene]) -> Vec<Self> {
        let cell = |gene: Gene| {
            let fixed = if held.contains(&gene) { Self::Held } else { Self::Given };
            space.pattern().value(gene).map_or(Self::Changing, fixed)
        };
        Gene::all(space.pattern().genes()).map(cell).collect()
    }

    fn is_on(self) -> bool {
        matches!(
            self,
            Self::Given(true) | Self::Filled(true, _) | Self::Held(true) | Self::Corrected(true)
        )
    }
}

pub(crate) struct Line {
    pub label: String,
    pub cells: Vec<Cell>,
    /// Whether the network violates it.
    pub is_fault: bool,
    /// Whether a gap sets it off from the line above.
    pub starts_group: bool,
}

fn draw_cell(svg: &mut Svg, at: Point, size: Point, cell: Cell) {
    let on = cell.is_on();
    svg.fill(
        at,
        size,
        if on {
            NAVY
        } else if matches!(cell, Cell::Unknown | Cell::Changing | Cell::Blank) {
            "#fff"
        } else {
            PALE
        },
    );
    let text = match cell {
        Cell::Given(_) => return,
        Cell::Held(_) => "×".into(),
        Cell::Unknown => "?".into(),
        Cell::Changing => "∗".into(),
        Cell::Blank => "·".into(),
        Cell::Corrected(_) => {
            let style = format!(r#"fill="none" stroke="{VERMILION}" stroke-width="2.5""#);
            svg.rect(at + Point(1.0, 1.0), size - Point(2.0, 2.0), &style);
            "!".into()
        }
        Cell::Filled(_, share) => {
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
    } else if cell == Cell::Unknown {
        GREY
    } else {
        INK
    };
    svg.text(at + size * 0.5, &text, Label::new(10.0, "middle").coloured(ink));
}

/// The figure, and a sentence for its caption if not everything is shown.
pub(crate) fn draw(
    genes: &[String],
    lines: impl Iterator<Item = Line>,
    title: &str,
) -> (String, String) {
    let mut lines: Vec<Line> = lines.take(MOST_ROWS + 1).collect();
    let mut cut = String::new();
    if lines.len() > MOST_ROWS {
        lines.pop();
        cut += &format!(" The first {MOST_ROWS} rows are shown.");
    }
    let mut shown: Vec<usize> = (0..genes.len()).collect();
    if genes.len() > MOST_GENES {
        shown.sort_by_cached_key(|&gene| {
            lines.iter().all(|line| line.cells[gene].is_on() == lines[0].cells[gene].is_on())
        });
        shown.truncate(MOST_GENES);
        shown.sort_unstable();
        cut += &format!(" {MOST_GENES} of {} genes are shown, first those that vary.", genes.len());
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
                line.cells[gene],
            );
        }
        top += cell.1;
    }
    (svg.finish(Point(left + cell.0 * shown.len() as f64 + 8.0, top + 8.0), title), cut)
}
