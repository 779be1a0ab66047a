//! The targets and fixed points as a grid of genes by states, with their basins.

use std::collections::{HashMap, HashSet};

use tbn_core::{Attractors, CellType, State, WildType};

use super::{Figure, label, starts, widest};
use crate::svg::{GREY, INK, Label, NAVY, ORANGE, PALE, PURPLE, Point, SKY, Svg};
use crate::text::percent;

/// The most columns, and the most of them that go to missing and to spurious states.
const COLUMNS: usize = 72;
const FAULT_COLUMNS: usize = 24;
const BAR_HEIGHT: f64 = 44.0;

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    Held,
    Missing,
    Spurious,
}

struct Column<'a> {
    name: String,
    state: &'a State,
    kind: Kind,
    basin: u64,
}

/// The columns to draw, and the number that there would be without a limit.
fn columns<'a>(
    attractors: &'a Attractors,
    wild_type: Option<WildType<'a>>,
) -> (Vec<Column<'a>>, u64) {
    let fixed = &attractors.fixed_points;
    let Some(WildType { cell_types, spurious: all_spurious, spurious_states, .. }) = wild_type
    else {
        let column = |(name, point): (String, &'a tbn_core::Attractor)| Column {
            name,
            state: &point.states[0],
            kind: Kind::Held,
            basin: point.basin,
        };
        let names = attractors.fixed_point_names().into_iter();
        return (names.zip(fixed).take(COLUMNS).map(column).collect(), fixed.len() as u64);
    };
    let basins: HashMap<&State, u64> =
        fixed.iter().map(|point| (&point.states[0], point.basin)).collect();
    let basin = |state: &State| basins.get(state).copied().unwrap_or(0);
    let mut spurious: Vec<&State> = spurious_states.iter().collect();
    spurious.sort_by_key(|state| std::cmp::Reverse(basin(state)));
    spurious.truncate(FAULT_COLUMNS);

    let mut shown: Vec<usize> = (0..cell_types.len()).collect();
    let missing = shown.iter().copied().filter(|&at| !cell_types[at].is_fixed);
    let first_missing: HashSet<usize> = missing.take(FAULT_COLUMNS).collect();
    shown.sort_by_cached_key(|at| {
        (!first_missing.contains(at), std::cmp::Reverse(basin(cell_types[*at].state)))
    });
    shown.truncate(COLUMNS - spurious.len());
    shown.sort_unstable();
    let target = |at: usize| {
        let CellType { name, state, is_fixed } = cell_types[at];
        let (name, kind) = match is_fixed {
            true => (label(name), Kind::Held),
            false => (format!("{} (missing)", label(name)), Kind::Missing),
        };
        Column { name, state, kind, basin: basin(state) }
    };
    let extra = |state| Column {
        name: "spurious".into(),
        state,
        kind: Kind::Spurious,
        basin: basin(state),
    };
    let all = cell_types.len() as u64 + all_spurious;
    (shown.into_iter().map(target).chain(spurious.into_iter().map(extra)).collect(), all)
}

/// The figure and its caption; none without a state to show.
pub fn draw(
    genes: &[String],
    attractors: &Attractors,
    wild_type: Option<WildType>,
) -> Option<Figure> {
    let (columns, all) = columns(attractors, wild_type);
    let largest_basin = columns.iter().map(|column| column.basin).max()?.max(1);
    let cell = Point(
        (860.0 / columns.len() as f64).clamp(12.0, 46.0),
        (1100.0 / genes.len() as f64).clamp(1.0, 22.0).floor(),
    );
    let (gene_font, state_font) = ((cell.1 - 0.5).min(13.0), (cell.0 - 2.0).min(13.0));
    let name_width = columns
        .iter()
        .map(|column| crate::text::width(&column.name, state_font))
        .fold(0.0, f64::max);
    let names_fit = name_width < cell.0 - 3.0;
    let has_gene_names = cell.1 >= 7.0;
    let left = 16.0 + if has_gene_names { widest(genes, gene_font).max(34.0) } else { 34.0 };
    let top = 14.0 + if names_fit { 14.0 } else { name_width };
    let bottom = top + cell.1 * genes.len() as f64;

    let mut svg = Svg::default();
    for (row, gene) in genes.iter().enumerate().filter(|_| has_gene_names) {
        svg.text(
            Point(left - 7.0, top + cell.1 * (row as f64 + 0.5)),
            &label(gene),
            Label::new(gene_font, "end"),
        );
    }
    svg.text(
        Point(left - 7.0, bottom + 8.0 + BAR_HEIGHT / 2.0),
        "basin",
        Label::new(12.0, "end").coloured(GREY),
    );
    let gap = if has_gene_names { 1.0 } else { 0.0 };
    for (index, column) in columns.iter().enumerate() {
        let (x, middle) =
            (left + cell.0 * index as f64, left + cell.0 * (index as f64 + 0.5) - 0.5);
        let colour = match column.kind {
            Kind::Held => NAVY,
            Kind::Missing => ORANGE,
            Kind::Spurious => PURPLE,
        };
        let name = if names_fit {
            Label::new(state_font, "middle")
        } else {
            Label::new(state_font, "start").upright()
        };
        svg.text(Point(middle, top - if names_fit { 11.0 } else { 6.0 }), &column.name, name);
        for (on, colour) in [(false, PALE), (true, colour)] {
            let rows = column.state.values().enumerate().filter(|(_, value)| *value == on);
            let line = |(row, _)| {
                format!("M{}h{:.1}", Point(x, top + cell.1 * (row as f64 + 0.5)), cell.0 - 1.0)
            };
            svg.stroke(&rows.map(line).collect::<String>(), colour, cell.1 - gap, "");
        }
        let height = BAR_HEIGHT * column.basin as f64 / largest_basin as f64;
        let base = bottom + 8.0 + BAR_HEIGHT;
        svg.fill(
            Point(x + 1.0, base - height),
            Point(cell.0 - 3.0, height),
            if column.kind == Kind::Held { SKY } else { colour },
        );
        let share = if column.kind == Kind::Missing {
            "–".into()
        } else {
            percent(attractors.share(column.basin))
        };
        match cell.0 {
            40.0.. => svg.text(Point(middle, base + 12.0), &share, Label::new(11.5, "middle")),
            _ => svg.text(
                Point(middle, base + 5.0),
                &share,
                Label::new(state_font.min(11.0), "end").upright(),
            ),
        }
    }
    let right = left + cell.0 * columns.len() as f64;
    svg.stroke(&format!("M{}H{right:.1}", Point(left, bottom + 8.5 + BAR_HEIGHT)), INK, 0.8, "");

    let mut caption = format!(
        "One column a state: a filled square is a gene that is on. Basins are shares of {}.",
        starts(attractors)
    );
    if columns.iter().any(|column| column.kind != Kind::Held) {
        caption += " A missing target (orange) is no fixed point; a spurious state (purple) is a fixed point but no target.";
    }
    if all > columns.len() as u64 {
        caption += &format!(
            " {} of {all} states are shown: any faults first, then the largest basins.",
            columns.len()
        );
    }
    let size = Point(right + 10.0, bottom + BAR_HEIGHT + if cell.0 >= 40.0 { 34.0 } else { 56.0 });
    Some((svg.finish(size, "States by gene, with their basins"), caption))
}
