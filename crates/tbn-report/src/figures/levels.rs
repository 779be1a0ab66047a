//! Levels in colour, as a grid of conditions by readouts.

use super::{Figure, cuts, label};
use crate::svg::{GREY, INK, Label, PALE, Point, Svg, VERMILION};
use crate::text::{shorten, signed, width};

const MOST_ROWS: usize = 120;
const MOST_COLUMNS: usize = 60;
const ROW_HEIGHT: f64 = 17.0;
/// A predicted level that is further than this from the measured one gets a frame.
const LARGE_ERROR: f32 = 0.4;

/// One readout in one condition.
#[derive(Debug, Clone, Copy)]
pub struct Comparison {
    /// What was measured, unless this is a prediction.
    pub measured: Option<f32>,
    /// What the ensemble says.
    pub predicted: f32,
}

/// Conditions by readouts.
#[derive(Debug, Clone)]
pub struct LevelGrid {
    /// The readouts' names.
    pub readouts: Vec<String>,
    /// Each condition's name, with a cell for each readout.
    pub rows: Vec<(String, Vec<Option<Comparison>>)>,
    /// Whether each prediction is a change of level, from −1 to 1.
    pub has_changes: bool,
}

/// From a pale blue at 0, which differs from the white of no level, to navy at 1.
/// A change is blue if it is a rise, and orange if it is a fall.
fn colour(level: f32, is_change: bool) -> String {
    if is_change {
        return super::heatmap::tint(level.into());
    }
    let [red, green, blue] = [(222.0, 24.0), (233.0, 56.0), (245.0, 108.0)]
        .map(|(off, on): (f32, f32)| (off + (on - off) * level.clamp(0.0, 1.0)).round() as u8);
    format!("#{red:02x}{green:02x}{blue:02x}")
}

fn draw_cell(
    svg: &mut Svg,
    at: Point,
    size: Point,
    Comparison { measured, predicted }: Comparison,
    is_change: bool,
) {
    let levels: Vec<f32> = measured.into_iter().chain([predicted]).collect();
    let part = Point(size.0 / levels.len() as f64, size.1);
    for (place, &level) in levels.iter().enumerate() {
        let corner = at + Point(part.0 * place as f64, 0.0);
        svg.fill(corner, part, &colour(level, is_change));
        if part.0 >= 24.0 {
            let ink = if level.abs() > if is_change { 0.7 } else { 0.5 } { "#fff" } else { INK };
            let text = if is_change { signed(level) } else { format!("{level:.2}") };
            svg.text(corner + part * 0.5, &text, Label::new(9.5, "middle").coloured(ink));
        }
    }
    if measured.is_some_and(|measured| (measured - predicted).abs() > LARGE_ERROR) {
        svg.rect(at, size, &format!(r#"fill="none" stroke="{VERMILION}" stroke-width="2""#));
    }
}

fn draw_key(svg: &mut Svg, corner: Point, is_change: bool) {
    let (least, name) = if is_change { (-1.0, "change −1") } else { (0.0, "level 0") };
    for step in 0..20u8 {
        svg.fill(
            corner + Point(6.0 * f64::from(step), 0.0),
            Point(6.3, 10.0),
            &colour(least + (1.0 - least) * f32::from(step) / 19.0, is_change),
        );
    }
    svg.text(corner + Point(-5.0, 5.0), name, Label::new(11.0, "end").coloured(GREY));
    svg.text(corner + Point(125.0, 5.0), "1", Label::new(11.0, "start").coloured(GREY));
}

/// The figure, with its `caption` completed.
pub fn draw(grid: &LevelGrid, caption: &str) -> Figure {
    let rows = &grid.rows[..grid.rows.len().min(MOST_ROWS)];
    let readouts = &grid.readouts[..grid.readouts.len().min(MOST_COLUMNS)];
    let names: Vec<String> = rows.iter().map(|row| shorten(&row.0, 120)).collect();
    let left = 14.0 + names.iter().map(|name| width(name, 11.5)).fold(56.0, f64::max);
    let column = ((950.0 - left) / readouts.len() as f64).clamp(11.0, 76.0).floor();
    let (font, gap) = (column.min(12.5), if column >= 30.0 { 6.0 } else { 2.0 });
    let name_width = super::widest(readouts, font);
    let names_fit = name_width < column - 2.0;
    let top = 12.0 + if names_fit { 14.0 } else { name_width };

    let mut svg = Svg::default();
    for (at, readout) in readouts.iter().enumerate() {
        let middle = left + column * (at as f64 + 0.5) - gap / 2.0;
        match names_fit {
            true => {
                svg.text(Point(middle, top - 10.0), &label(readout), Label::new(font, "middle"))
            }
            false => svg.text(
                Point(middle, top - 5.0),
                &label(readout),
                Label::new(font, "start").upright(),
            ),
        }
    }
    let size = Point(column - gap, ROW_HEIGHT - 2.0);
    for (line, (name, (_, cells))) in names.iter().zip(rows).enumerate() {
        let y = top + ROW_HEIGHT * line as f64;
        svg.text(Point(left - 7.0, y + size.1 / 2.0), name, Label::new(11.5, "end"));
        for (at, cell) in cells.iter().take(readouts.len()).enumerate() {
            let corner = Point(left + column * at as f64, y);
            match cell {
                Some(cell) => draw_cell(&mut svg, corner, size, *cell, grid.has_changes),
                None => svg.rect(corner, size, &format!(r#"fill="none" stroke="{PALE}""#)),
            }
        }
    }
    let bottom = top + ROW_HEIGHT * rows.len() as f64;
    draw_key(&mut svg, Point(left, bottom + 10.0), grid.has_changes);

    let mut caption = caption.to_string();
    if rows.iter().flat_map(|row| row.1.iter().flatten()).any(|cell| cell.measured.is_some()) {
        caption += &format!(
            " An orange frame marks a gap of more than {LARGE_ERROR}, and an empty box was not measured."
        );
    }
    caption += &cuts(&[
        (rows.len(), grid.rows.len(), "conditions"),
        (readouts.len(), grid.readouts.len(), "readouts"),
    ]);
    let right = left + (column * readouts.len() as f64).max(140.0);
    (svg.finish(Point(right + 6.0, bottom + 28.0), "Levels by condition and readout"), caption)
}
