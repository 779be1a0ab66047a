//! Time courses and dose responses as small multiples: a row for each readout, and a column for
//! each series.

use super::label;
use crate::svg::{BLUE, GREY, INK, Label, PALE, Point, Svg, VERMILION};
use crate::text::{shorten, width};

const MOST_ROWS: usize = 100;
const MOST_SERIES: usize = 24;
/// The most panels in all, which bounds the size of the file.
const MOST_PANELS: usize = 1200;
const PANEL_HEIGHT: f64 = 46.0;
const GAP: f64 = 8.0;
const FONT: f64 = 10.5;
/// The panels stand in blocks of at most this size, each with its own names.
const ROWS_A_BLOCK: usize = 12;
const COLUMNS_A_BLOCK: usize = 10;

/// One readout at one time or dose.
#[derive(Debug, Clone, Copy)]
pub struct ResponsePoint {
    /// The position of that among its series' ticks.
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

/// Series by readouts.
#[derive(Debug, Clone)]
pub struct Responses {
    /// `time` or `dose`.
    pub axis: &'static str,
    /// The readouts' names.
    pub readouts: Vec<String>,
    /// At least one.
    pub series: Vec<Series>,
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

/// A series' name in up to three lines of this `room`.
fn name_lines(name: &str, room: f64) -> Vec<String> {
    let mut lines: Vec<String> = name.splitn(3, ' ').map(String::from).collect();
    lines.dedup_by(|next, line| {
        let fits = width(&format!("{line} {next}"), FONT) <= room;
        *line += &if fits { format!(" {next}") } else { String::new() };
        fits
    });
    let cut = |line: &String| {
        (2..=line.len().min(60))
            .rev()
            .map(|most| shorten(line, most))
            .find(|it| width(it, FONT) <= room)
    };
    lines.iter().map(|line| cut(line).unwrap_or_else(|| shorten(line, 2))).collect()
}

/// The figure, and its caption.
pub(crate) fn draw(responses: &Responses, title: &str) -> (String, String) {
    let Responses { axis, readouts: all_readouts, series: all_series } = responses;
    let readouts = &all_readouts[..all_readouts.len().min(MOST_ROWS)];
    let series = &all_series[..all_series.len().min(MOST_SERIES).min(MOST_PANELS / readouts.len())];
    let left = 14.0 + super::widest(readouts, 11.5);
    let columns = series.len().div_ceil(series.len().div_ceil(COLUMNS_A_BLOCK));
    let column = ((950.0 - left) / columns as f64).min(150.0).floor();
    let size = Point(column - GAP, PANEL_HEIGHT);
    let names: Vec<Vec<String>> =
        series.iter().map(|it| name_lines(&it.label, column - 3.0)).collect();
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
            for (above, line) in name.iter().rev().enumerate() {
                svg.text(
                    Point(x + size.0 / 2.0, y - 9.0 - 12.0 * above as f64),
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
            for (tick, x, anchor) in
                [(series.ticks.first(), x, "start"), (series.ticks.last(), x + size.0, "end")]
            {
                let text = shorten(
                    &tick.map(f64::to_string).unwrap_or_default(),
                    (size.0 / 11.0) as usize,
                );
                svg.text(Point(x, bottom + 4.0), &text, Label::new(9.0, anchor).coloured(GREY));
            }
        }
        for (row, readout) in readouts.iter().enumerate() {
            let middle = y + (PANEL_HEIGHT + 4.0) * row as f64 + PANEL_HEIGHT / 2.0;
            svg.text(Point(left - 7.0, middle), &label(readout), Label::new(11.5, "end"));
        }
        y = bottom + 16.0;
    }

    let mut caption = format!(
        "Each panel goes from level 0 to 1, with the {axis}s evenly spaced from the first to the last. The band is the 90% interval around the line."
    );
    if series.iter().flat_map(|it| it.panels.iter().flatten()).any(|it| it.measured.is_some()) {
        caption += " A dot is a measured level, in orange if it lies outside.";
    }
    for (shown, all, what) in [
        (series.len(), all_series.len(), "series"),
        (readouts.len(), all_readouts.len(), "readouts"),
    ] {
        if shown < all {
            caption += &format!(" These are the first {shown} of {all} {what}.");
        }
    }
    (svg.finish(Point(left + column * columns as f64, y), title), caption)
}
