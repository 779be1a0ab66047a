use rand::RngExt;

use super::expression::{Expression, ExpressionScale};
use super::markers::{Marker, select_markers};
use crate::{Pattern, seeded};

/// One gene, with these values in the cells of each type.
fn one_gene(types: &[&[f64]]) -> Expression {
    let mut expression = Expression::default();
    for (at, values) in types.iter().enumerate() {
        values.iter().for_each(|&value| expression.add(at, None, &[(0, value)]));
    }
    expression
}

fn spelled(marker: &Marker) -> String {
    marker.values.iter().copied().collect::<Pattern>().to_string()
}

#[test]
fn f_is_that_of_an_anova_worked_by_hand() {
    // The means are 1.5, 5.5 and 9.5, so 96 / 2 lies between the types, and 6 / 6 within them.
    let expression = one_gene(&[&[0.5, 1.5, 2.5], &[4.5, 5.5, 6.5], &[8.5, 9.5, f64::NAN, 10.5]]);
    let [marker] = &expression.markers(1, &[0, 1, 2])[..] else { panic!("it is a marker") };
    assert_eq!((marker.f_statistic, spelled(marker)), (48.0, "0?1".into()));
    assert_eq!(expression.missing_values(), 1);
}

#[test]
fn a_mean_in_an_outer_third_is_in_doubt_if_its_cells_are_few_and_spread() {
    let (off, on) = ([0.1, 0.2].repeat(20), [3.1, 3.2].repeat(20));
    let values = |third: &[f64]| spelled(&one_gene(&[&off, &on, third]).markers(1, &[0, 1, 2])[0]);
    assert_eq!(values(&[0.5, 4.5, 2.5]), "01?");
    assert_eq!(values(&[0.5, 4.5, 2.5].repeat(20)), "011");
}

#[test]
fn the_scale_is_told_from_the_values() {
    let scale = |values: &[f64]| one_gene(&[values]).scale();
    assert_eq!(scale(&[0.0, 1.0]), ExpressionScale::Binary);
    assert_eq!(scale(&[0.0, 3.0]), ExpressionScale::Counts);
    assert_eq!(scale(&[0.5, 812.5]), ExpressionScale::Counts);
    assert_eq!(scale(&[0.5, 8.0, 3.0]), ExpressionScale::Counts);
    assert_eq!(scale(&[0.5, 8.0, 0.0]), ExpressionScale::Logarithms);
    assert_eq!(scale(&[-1.0, 40.0]), ExpressionScale::Scaled);
}

#[test]
fn deeper_sequencing_of_a_type_is_no_expression() {
    let (mut rng, mut expression) = (seeded(0), Expression::default());
    for cell in 0..2000 {
        // The second type has five times the reads, and eight times the share of gene 0.
        let (cell_type, mut counts) = (cell % 2, [0.0; 200]);
        for _ in 0..[100, 500][cell_type] {
            let gene = rng.random_range(0..[200, 207][cell_type]);
            counts[if gene < 200 { gene } else { 0 }] += 1.0;
        }
        expression.add(cell_type, None, &Vec::from_iter(counts.into_iter().enumerate()));
    }
    expression.add(0, None, &[]);
    let markers = expression.markers(200, &[0, 1]);
    assert_eq!((markers[0].gene, spelled(&markers[0])), (0, "01".into()));
    assert_eq!(markers.len(), 1);
    assert_eq!((expression.cells(0), expression.empty_cells()), (1000, 1));
}

#[test]
fn a_weaker_gene_is_taken_if_nothing_else_tells_two_types_apart() {
    let marker = |(gene, values): (usize, &str)| {
        let values = values.parse::<Pattern>().unwrap().values().collect();
        Marker { gene, f_statistic: 0.0, values }
    };
    let markers: Vec<_> =
        ["100", "011", "10?", "010"].into_iter().enumerate().map(marker).collect();
    let taken = |top| {
        let (taken, alike) = select_markers(&Vec::from_iter(&markers), top);
        (taken.iter().map(|marker| marker.gene).collect::<Vec<_>>(), alike)
    };
    assert_eq!(taken(3), (vec![0, 1, 3], vec![]));
    assert_eq!(taken(1), (vec![0], vec![[1, 2]]));
}

#[test]
fn the_p_value_is_a_close_bound_on_that_of_students_tables() {
    // The quantiles for a two-sided 0.001.
    for (t, freedom) in [(8.610, 4.0), (4.587, 10.0), (3.373, 120.0)] {
        let p = super::markers::p_value(t, freedom);
        assert!((0.001..0.0013).contains(&p), "{p} at {freedom}");
    }
}

#[test]
fn a_sure_but_small_difference_is_no_marker() {
    let values = |low: f64, high: f64| {
        let [low, high] = [low, high].map(|mean| [mean - 0.25, mean + 0.25].repeat(50));
        one_gene(&[&low, &high]).markers(1, &[0, 1]).first().map(spelled)
    };
    assert_eq!(values(5.0, 5.3), None);
    assert_eq!(values(0.3, 0.6), Some("01".into()));
    assert_eq!([values(-0.15, 0.15), values(-0.5, 0.5)], [None, Some("01".into())]);
}

#[test]
fn noise_has_no_marker_among_many_genes() {
    let (mut rng, mut expression) = (seeded(1), Expression::default());
    for cell in 0..100 {
        let counts = (0..3000).map(|gene| (gene, f64::from(rng.random_range(0..6u8) / 4 * 2)));
        expression.add(cell % 5, None, &Vec::from_iter(counts));
    }
    assert_eq!(expression.markers(3000, &[0, 1, 2, 3, 4]), []);
}

#[test]
fn a_gene_of_a_panel_is_not_off_because_another_is_high() {
    for depth in [None, Some(5000.0)] {
        let mut expression = Expression::default();
        expression.has_depths = depth.is_some();
        for cell in 0..40 {
            let marker = [200.0, 0.0][cell % 2];
            expression.add(cell % 2, depth, &[(0, marker), (1, 19.0 + (cell % 3) as f64)]);
        }
        let markers = expression.markers(2, &[0, 1]);
        assert_eq!(Vec::from_iter(markers.iter().map(|it| it.gene)), [0]);
    }
}
