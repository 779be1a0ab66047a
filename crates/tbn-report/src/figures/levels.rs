//! Levels in colour, as a grid of conditions by readouts.

use super::label;
use crate::svg::{GREY, INK, Label, PALE, Point, Svg, VERMILION};
use crate::text::{shorten, width};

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
}

/// From a pale blue at 0, which differs from the white of no level, to navy at 1.
fn colour(level: f32) -> String {
    let [red, green, blue] = [(222.0, 24.0), (233.0, 56.0), (245.0, 108.0)]
        .map(|(off, on): (f32, f32)| (off + (on - off) * level.clamp(0.0, 1.0)).round() as u8);
    format!("#{red:02x}{green:02x}{blue:02x}")
}

fn draw_cell(
    svg: &mut Svg,
    at: Point,
    size: Point,
    Comparison { measured, predicted }: Comparison,
) {
    let levels: Vec<f32> = measured.into_iter().chain([predicted]).collect();
    let part = Point(size.0 / levels.len() as f64, size.1);
    for (place, &level) in levels.iter().enumerate() {
        let corner = at + Point(part.0 * place as f64, 0.0);
        svg.fill(corner, part, &colour(level));
        if part.0 >= 24.0 {
            let ink = if level > 0.5 { "#fff" } else { INK };
            svg.text(
                corner + part * 0.5,
                &format!("{level:.2}"),
                Label::new(9.5, "middle").coloured(ink),
            );
        }
    }
    if measured.is_some_and(|measured| (measured - predicted).abs() > LARGE_ERROR) {
        svg.rect(at, size, &format!(r#"fill="none" stroke="{VERMILION}" stroke-width="2""#));
    }
}

fn draw_key(svg: &mut Svg, corner: Point) {
    for step in 0..20u8 {
        svg.fill(
            corner + Point(6.0 * f64::from(step), 0.0),
            Point(6.3, 10.0),
            &colour(f32::from(step) / 19.0),
        );
    }
    svg.text(corner + Point(-5.0, 5.0), "level 0", Label::new(11.0, "end").coloured(GREY));
    svg.text(corner + Point(125.0, 5.0), "1", Label::new(11.0, "start").coloured(GREY));
}

/// The figure, and the end of its caption.
pub(crate) fn draw(grid: &LevelGrid, title: &str) -> (String, String) {
    let rows = &grid.rows[..grid.rows.len().min(MOST_ROWS)];
    let readouts = &grid.readouts[..grid.readouts.len().min(MOST_COLUMNS)];
    let names: Vec<String> = rows.iter().map(|row| shorten(&row.0, 44)).collect();
    let left = 14.0 + names.iter().map(|name| width(name, 11.5)).fold(44.0, f64::max);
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
                Some(cell) => draw_cell(&mut svg, corner, size, *cell),
                None => svg.rect(corner, size, &format!(r#"fill="none" stroke="{PALE}""#)),
            }
        }
    }
    let bottom = top + ROW_HEIGHT * rows.len() as f64;
    draw_key(&mut svg, Point(left, bottom + 10.0));

    let mut caption = String::new();
    if rows.iter().flat_map(|row| row.1.iter().flatten()).any(|cell| cell.measured.is_some()) {
        caption += &format!(
            " An orange frame marks a gap of more than {LARGE_ERROR}, and an empty cell was not measured."
        );
    }
    for (shown, all, what) in [
        (rows.len(), grid.rows.len(), "conditions"),
        (readouts.len(), grid.readouts.len(), "readouts"),
    ] {
        if shown < all {
            caption += &format!(" These are the first {shown} of {all} {what}.");
        }
    }
    let right = left + (column * readouts.len() as f64).max(140.0);
    (svg.finish(Point(right + 6.0, bottom + 28.0), title), caption)
}
