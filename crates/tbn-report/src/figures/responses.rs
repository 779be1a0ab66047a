//! Time courses and dose responses as small multiples: a row for each readout, and a column for
//! each series.

use super::{Figure, cuts, label};
use crate::svg::{BLUE, GREY, INK, Label, PALE, Point, Svg, VERMILION};
use crate::text::{shorten, width};

const MOST_ROWS: usize = 100;
const MOST_SERIES: usize = 24;
/// The most panels in all, which bounds the size of the file.
const MOST_PANELS: usize = 1200;
const PANEL_HEIGHT: f64 = 46.0;
const GAP: f64 = 8.0;
const FONT: f64 = 10.5;
const SCALE_FONT: f64 = 9.0;
const LONGEST_NAME: usize = 200;
/// The panels stand in blocks of at most this size, each with its own names.
const ROWS_A_BLOCK: usize = 12;
const COLUMNS_A_BLOCK: usize = 10;

/// One readout at one time or dose.
#[derive(Debug, Clone, Copy)]
pub struct ResponsePoint {
    /// The position of its time or dose among its series' ticks.
    pub place: usize,
    /// What was measured, unless this is a prediction.
    pub measured: Option<f32>,
    /// What the fit says.
    pub predicted: f32,
    /// Its 90% interval.
    pub interval: Option<[f32; 2]>,
}

/// One condition over time, or one treatment over its doses.
#[derive(Debug, Clone)]
pub struct Series {
    /// Its name.
    pub label: String,
    /// The times or the doses, in order.
    pub ticks: Vec<f64>,
    /// Each readout's points, in that order.
    pub panels: Vec<Vec<ResponsePoint>>,
}

fn draw_panel(svg: &mut Svg, corner: Point, size: Point, ticks: usize, points: &[ResponsePoint]) {
    svg.rect(corner, size, &format!(r#"fill="none" stroke="{PALE}""#));
    let at = |point: &ResponsePoint, level: f32| {
        let across = point.place as f64 / (ticks - 1) as f64;
        corner + Point(4.0 + (size.0 - 8.0) * across, 2.0 + (size.1 - 4.0) * f64::from(1.0 - level))
    };
    let path =
        |places: Vec<Point>| places.iter().map(|it| it.to_string()).collect::<Vec<_>>().join("L");
    let end = |end: usize| points.iter().filter_map(move |it| Some(at(it, it.interval?[end])));
    if end(0).next().is_some() {
        svg.shade(&format!("M{}z", path(end(0).chain(end(1).rev()).collect())), "#c6dff0");
    }
    if !points.is_empty() {
        let line = path(points.iter().map(|it| at(it, it.predicted)).collect());
        svg.stroke(&format!("M{line}h0"), BLUE, 1.5, r#"stroke-linecap="round""#);
    }
    for (colour, is_outside) in [(INK, false), (VERMILION, true)] {
        let dot = |point: &ResponsePoint| {
            let measured = point.measured?;
            let misses =
                point.interval.is_some_and(|[low, high]| !(low..=high).contains(&measured));
            (misses == is_outside).then(|| format!("M{}h0", at(point, measured)))
        };
        svg.dots(&points.iter().filter_map(dot).collect::<String>(), colour, 4.0);
    }
}

/// A series' `name` in lines of this `room`. A word is broken only if it needs more than a line.
fn wrapped(name: &str, room: f64) -> Vec<String> {
    let mut lines = vec![String::new()];
    for word in shorten(name, LONGEST_NAME).split_inclusive(' ') {
        let letters = word.split_inclusive(|_| width(word.trim_end(), FONT) > room);
        for part in letters {
            let line = lines.len() - 1;
            match width((lines[line].clone() + part).trim_end(), FONT) <= room {
                true => lines[line] += part,
                false => lines.push(part.into()),
            }
        }
    }
    lines
}

/// Marks each of `ticks` along an axis of this `length` from `start`, and numbers those that have
/// room: the ends first.
fn draw_scale(svg: &mut Svg, start: Point, length: f64, ticks: &[f64]) {
    let mut taken: Vec<[f64; 2]> = Vec::new();
    for at in [0, ticks.len() - 1].into_iter().chain(1..ticks.len() - 1) {
        let x = start.0 + 4.0 + (length - 8.0) * at as f64 / (ticks.len() - 1) as f64;
        svg.stroke(&format!("M{}v3", Point(x, start.1)), GREY, 0.7, "");
        let rounded: f64 = format!("{:.2e}", ticks[at]).parse().unwrap_or(ticks[at]);
        let text = [format!("{rounded}"), format!("{rounded:e}")].into_iter();
        let text = text.min_by_key(|it| it.len().max(5)).unwrap_or_default();
        let room = width(&text, SCALE_FONT);
        let left = (x - room / 2.0).min(start.0 + length - room).max(start.0);
        if taken.iter().all(|[from, to]| left > to + 3.0 || left + room + 3.0 < *from) {
            taken.push([left, left + room]);
            svg.text(
                Point(left, start.1 + 9.0),
                &text,
                Label::new(SCALE_FONT, "start").coloured(GREY),
            );
        }
    }
}

/// The figure over an `axis` of time or dose, and its caption, which ends with `more`. None without
/// a series.
pub fn draw(
    axis: &str,
    all_readouts: &[String],
    all_series: &[Series],
    more: &str,
) -> Option<Figure> {
    let readouts = &all_readouts[..all_readouts.len().min(MOST_ROWS)];
    let series = &all_series[..all_series.len().min(MOST_SERIES).min(MOST_PANELS / readouts.len())];
    series.first()?;
    let left = 30.0 + super::widest(readouts, 11.5).max(10.0);
    let columns = series.len().div_ceil(series.len().div_ceil(COLUMNS_A_BLOCK));
    let column = ((950.0 - left) / columns as f64).min(150.0).floor();
    let size = Point(column - GAP, PANEL_HEIGHT);
    let names: Vec<Vec<String>> =
        series.iter().map(|it| wrapped(&it.label, column - 3.0)).collect();
    let lines = names.iter().map(Vec::len).max().unwrap_or(0);

    let (mut svg, mut y) = (Svg::default(), 0.0);
    let across = series.chunks(columns).zip(names.chunks(columns));
    let blocks =
        across.flat_map(|it| readouts.chunks(ROWS_A_BLOCK).enumerate().map(move |rows| (it, rows)));
    for ((series, names), (block, readouts)) in blocks {
        y += 10.0 + 12.0 * lines as f64;
        let bottom = y + (PANEL_HEIGHT + 4.0) * readouts.len() as f64;
        for (at, (series, name)) in series.iter().zip(names).enumerate() {
            let x = left + column * at as f64;
            for (below, line) in name.iter().enumerate() {
                svg.text(
                    Point(x + size.0 / 2.0, y - 9.0 - 12.0 * (name.len() - 1 - below) as f64),
                    line,
                    Label::new(FONT, "middle"),
                );
            }
            for (row, points) in
                series.panels[block * ROWS_A_BLOCK..].iter().take(readouts.len()).enumerate()
            {
                draw_panel(
                    &mut svg,
                    Point(x, y + (PANEL_HEIGHT + 4.0) * row as f64),
                    size,
                    series.ticks.len(),
                    points,
                );
            }
            draw_scale(&mut svg, Point(x, bottom - 4.0), size.0, &series.ticks);
        }
        let scale = Label::new(SCALE_FONT, "end").coloured(GREY);
        svg.text(Point(left - 7.0, bottom + 5.0), axis, scale);
        for (row, readout) in readouts.iter().enumerate() {
            let middle = y + (PANEL_HEIGHT + 4.0) * row as f64 + PANEL_HEIGHT / 2.0;
            svg.text(Point(left - 20.0, middle), &label(readout), Label::new(11.5, "end"));
            for (level, up) in [("0", -1.0), ("1", 1.0)] {
                svg.text(Point(left - 4.0, middle - up * (PANEL_HEIGHT / 2.0 - 3.0)), level, scale);
            }
        }
        y = bottom + 16.0;
    }

    let mut caption = format!(
        "Each panel goes from level 0 to 1, with the {axis}s evenly spaced from the first to the last. The band is the 90% interval around the line."
    );
    if series.iter().flat_map(|it| it.panels.iter().flatten()).any(|it| it.measured.is_some()) {
        caption += " A dot is a measured level, in orange if it lies outside.";
    }
    caption += &cuts(&[
        (series.len(), all_series.len(), "series"),
        (readouts.len(), all_readouts.len(), "readouts"),
    ]);
    Some((
        svg.finish(Point(left + column * columns as f64, y), &format!("Levels by {axis}")),
        format!("{caption} {more}"),
    ))
}
