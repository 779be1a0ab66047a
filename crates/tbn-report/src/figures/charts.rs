//! The figures with axes, drawn by plotters.

use plotters::coord::Shift;
use plotters::prelude::*;

use super::label;
use crate::text::{brief, printable, three_digits, width};

const FONT: (&str, u32) = (crate::svg::FONT, 16);
const INK: RGBColor = RGBColor(28, 36, 48);
const GRID: RGBColor = RGBColor(233, 237, 242);
const SERIES: [RGBColor; 6] = [
    RGBColor(0, 114, 178),
    RGBColor(213, 94, 0),
    RGBColor(0, 158, 115),
    RGBColor(204, 121, 167),
    RGBColor(230, 159, 0),
    RGBColor(86, 180, 233),
];
/// The loss axis spans at most this ratio.
const LOSS_RANGE: f64 = 1e6;

/// A name, and its value at some epochs.
pub type Curve = (String, Vec<(usize, f64)>);
/// The low end of a whisker, the height of its bar, and the high end.
pub type Bar = Option<[f64; 3]>;

type Area<'a> = DrawingArea<SVGBackend<'a>, Shift>;
type Drawn = Result<(), DrawingAreaErrorKind<std::io::Error>>;

fn chart(size: (u32, u32), draw: impl FnOnce(&Area) -> Drawn) -> String {
    let mut svg = String::new();
    {
        let area = SVGBackend::with_string(&mut svg, size).into_drawing_area();
        let drawn = area.fill(&WHITE).and_then(|()| draw(&area)).and_then(|()| area.present());
        drawn.expect("drawing into a string cannot fail");
    }
    svg
}

fn frame<'a, 'b>(area: &'a Area<'b>) -> ChartBuilder<'a, 'static, SVGBackend<'b>> {
    let mut builder = ChartBuilder::on(area);
    builder.margin(10).margin_right(24).x_label_area_size(44).y_label_area_size(64);
    builder
}

/// Draws a key to the right of the plot, and returns the plot's area.
fn with_key<'a>(
    area: &Area<'a>,
    curves: &[Curve],
) -> Result<Area<'a>, DrawingAreaErrorKind<std::io::Error>> {
    let widest = curves.iter().map(|curve| width(&label(&curve.0), 13.0)).fold(0.0, f64::max);
    let (plot, key) = area.split_horizontally(area.dim_in_pixel().0 - 40 - widest as u32);
    for ((row, (name, _)), colour) in (0..).zip(curves).zip(SERIES.iter().cycle()) {
        let y = 24 + 22 * row;
        key.draw(&PathElement::new([(0, y), (22, y)], colour.stroke_width(3)))?;
        key.draw(&Text::new(printable(&label(name)), (28, y - 6), FONT.into_font().color(&INK)))?;
    }
    Ok(plot)
}

fn points(curves: &[Curve]) -> impl Iterator<Item = (usize, f64)> {
    curves.iter().flat_map(|curve| &curve.1).copied()
}

fn last_epoch(curves: &[Curve]) -> usize {
    points(curves).map(|point| point.0).fold(1, usize::max)
}

/// Each loss term over the epochs, on a logarithmic axis.
pub fn loss(curves: &[Curve]) -> String {
    let is_drawn = |value: &f64| value.is_finite() && *value > 0.0;
    let values = || points(curves).map(|point| point.1).filter(is_drawn);
    let top = 1.3 * values().fold(1e-3, f64::max);
    let bottom = (0.8 * values().fold(top / 10.0, f64::min)).max(top / LOSS_RANGE);
    chart((900, 300), |area| {
        let plot = with_key(area, curves)?;
        let mut chart =
            frame(&plot).build_cartesian_2d(0..last_epoch(curves), (bottom..top).log_scale())?;
        let spell = |value: &f64| brief(*value);
        let mut mesh = chart.configure_mesh();
        mesh.bold_line_style(GRID)
            .light_line_style(TRANSPARENT)
            .label_style(FONT)
            .y_labels(7)
            .y_label_formatter(&spell);
        mesh.x_desc("epoch").y_desc("loss").draw()?;
        for ((_, points), colour) in curves.iter().zip(SERIES.iter().cycle()) {
            for stretch in
                points.split(|point| !is_drawn(&point.1)).filter(|stretch| !stretch.is_empty())
            {
                let stretch = stretch.iter().map(|&(epoch, value)| (epoch, value.max(bottom)));
                let dot = u32::from(stretch.len() == 1);
                chart.draw_series(
                    LineSeries::new(stretch, colour.filled().stroke_width(2)).point_size(dot),
                )?;
            }
        }
        Ok(())
    })
}

/// The matched and spurious counts over the epochs.
pub fn counts(curves: &[Curve]) -> String {
    let top = points(curves).map(|point| point.1 as usize).max().unwrap_or(0);
    chart((900, 250), |area| {
        let plot = with_key(area, curves)?;
        let mut chart =
            frame(&plot).build_cartesian_2d(0..last_epoch(curves), 0..top + top / 10 + 1)?;
        let mut mesh = chart.configure_mesh();
        mesh.bold_line_style(GRID).light_line_style(TRANSPARENT).label_style(FONT).y_labels(7);
        mesh.x_desc("epoch").y_desc("fixed points").draw()?;
        for ((_, points), colour) in curves.iter().zip(SERIES) {
            let points = points.iter().map(|&(epoch, count)| (epoch, count as usize));
            chart.draw_series(LineSeries::new(points, colour.stroke_width(2)))?;
        }
        Ok(())
    })
}

/// The paper's figure: a panel for each measure, with its name and a bar for each group.
pub fn scores(heading: &str, labels: &[String], measures: &[(String, Vec<Bar>)]) -> String {
    const COLOURS: [RGBColor; 3] = [SERIES[0], SERIES[4], SERIES[2]];
    chart((860, 270 * measures.len() as u32), |area| {
        let panels = area.split_evenly((measures.len(), 1));
        (0..).zip(panels).zip(measures).try_for_each(|((place, panel), (name, values))| {
            bars(&panel, [heading, name], labels, values, COLOURS[place.min(2)])
        })
    })
}

fn bars(area: &Area, axes: [&str; 2], groups: &[String], bars: &[Bar], colour: RGBColor) -> Drawn {
    let ends = || bars.iter().flatten().flatten().copied();
    let (bottom, top) = (ends().fold(0.0, f64::min), ends().fold(0.0, f64::max));
    let top = if top > bottom { top } else { 1.0 };
    let mut chart = frame(area)
        .build_cartesian_2d(-0.5..groups.len() as f64 - 0.5, 1.08 * bottom..1.08 * top)?;
    let name = |at: &f64| match groups.get(at.round() as usize) {
        Some(group) if (at - at.round()).abs() < 1e-6 => printable(group),
        _ => String::new(),
    };
    let spell = |value: &f64| three_digits(*value);
    let mut mesh = chart.configure_mesh();
    mesh.disable_x_mesh().bold_line_style(GRID).light_line_style(TRANSPARENT).label_style(FONT);
    mesh.x_labels((groups.len() + 1).min(16))
        .x_label_formatter(&name)
        .y_labels(7)
        .y_label_formatter(&spell);
    mesh.x_desc(printable(axes[0])).y_desc(printable(&label(axes[1]))).draw()?;
    for (at, &bar) in (0..).map(f64::from).zip(bars) {
        let Some([low, height, high]) = bar else { continue };
        chart.draw_series([Rectangle::new(
            [(at - 0.3, 0.0), (at + 0.3, height)],
            colour.filled(),
        )])?;
        let whisker = [
            [(at, low), (at, high)],
            [(at - 0.06, low), (at + 0.06, low)],
            [(at - 0.06, high), (at + 0.06, high)],
        ];
        chart.draw_series(whisker.map(|line| PathElement::new(line, INK)))?;
    }
    Ok(())
}
