//! A data loss of your own: `cargo run --release -p tbn-examples --example robust_levels`.
//!
//! A failed well or a saturated detector gives a level that has nothing to do with the cells. The
//! built-in cross-entropy follows such outliers part of the way. This program makes levels with
//! outliers, swaps that loss for the Cauchy loss of robust regression, and cross-validates both.

use tbn::loss::{LossTerm, Pass, Sum};
use tbn::{Config, Error, Frame, Learner, Value};

const LIGANDS: usize = 6;
/// Each readout's name, its bias, and the weight of each ligand.
const READOUTS: [(&str, f32, [f32; LIGANDS]); 4] = [
    ("akt", -2.0, [3.0, 1.5, 0.0, 0.0, 0.0, 0.0]),
    ("erk", -1.5, [0.0, 3.0, 2.0, -2.0, 0.0, 0.0]),
    ("jnk", 1.0, [0.0, 0.0, 0.0, -3.0, 1.5, 0.0]),
    ("p38", -2.5, [1.5, 0.0, 0.0, 0.0, 1.5, 2.5]),
];

/// Σ ln(1 + (r / scale)²) over the training residuals r. Far beyond the scale, a residual has
/// almost no gradient.
struct Cauchy {
    scale: f32,
}

impl LossTerm for Cauchy {
    fn name(&self) -> &str {
        "cauchy"
    }

    fn value(&self, pass: &Pass) -> Option<Sum> {
        let levels = pass.observations()?;
        let residuals = (levels.predicted() - levels.measured()) / self.scale;
        Some(Sum::of(residuals.square().log1p() * levels.mask()))
    }
}

/// The level of a readout without outliers. Bit i of `condition` says whether ligand i is given.
fn true_level(condition: usize, readout: usize) -> f32 {
    let (_, bias, weights) = READOUTS[readout];
    let given = (0..LIGANDS).filter(|ligand| condition >> ligand & 1 == 1);
    1.0 / (1.0 + (-given.fold(bias, |sum, ligand| sum + weights[ligand])).exp())
}

/// Every combination of ligands. One level in seven is an outlier, at the far end of the range.
fn table() -> Frame {
    let frame =
        Frame::new("levels", ["mutant"].into_iter().chain(READOUTS.map(|readout| readout.0)));
    (0..1 << LIGANDS).fold(frame, |frame, condition: usize| {
        let held = (0..LIGANDS).map(|ligand| format!("L{ligand}={} ", condition >> ligand & 1));
        let levels = (0..READOUTS.len()).map(|readout| {
            let (level, is_outlier) =
                (true_level(condition, readout), (condition + 2 * readout).is_multiple_of(7));
            Value::from(f64::from(if is_outlier { 1.0 - level.round() } else { level }))
        });
        frame.with_row(
            format!("c{condition}"),
            [Value::Text(held.collect())].into_iter().chain(levels),
        )
    })
}

/// The mean squared errors of held-out predictions: against the table, and against the true levels.
fn cross_validate(is_robust: bool) -> Result<[f64; 2], Error> {
    let mut config = Config::default();
    config.fit.levels = f64::from(!is_robust);
    let learner = Learner::from(config).with_term(f64::from(is_robust), Cauchy { scale: 0.2 });
    let fitted = learner.cross_validate(4).fit(table())?;
    let (held_out, readouts) =
        (fitted.held_out().expect("it was asked for"), fitted.measurements().readouts());
    let mut errors = [0.0; 2];
    for cell in &held_out.levels {
        let readout = readouts.iter().position(|&gene| gene == cell.gene).expect("it was measured");
        for (error, level) in
            errors.iter_mut().zip([cell.measured, true_level(cell.condition, readout)])
        {
            *error += f64::from(cell.level - level).powi(2) / held_out.levels.len() as f64;
        }
    }
    Ok(errors)
}

fn main() -> Result<(), Error> {
    for (name, is_robust) in [("cross-entropy", false), ("Cauchy", true)] {
        let [measured, truth] = cross_validate(is_robust)?;
        println!(
            "{name}: cross-validated error {truth:.4} against the true levels, {measured:.4} with the outliers"
        );
    }
    Ok(())
}

#[test]
fn the_robust_loss_predicts_the_true_levels_better() -> Result<(), Error> {
    let ([_, built_in], [_, robust]) = (cross_validate(false)?, cross_validate(true)?);
    assert!(robust < built_in / 2.0, "{robust} against {built_in}");
    Ok(())
}

#[test]
fn its_gradient_matches_finite_differences() -> Result<(), Error> {
    let problem = Learner::new().read_levels(table())?;
    let uneven = |count: usize| (0..count).map(|at| (at as f32).sin()).collect();
    let weights = tbn::loss::Weights::new(uneven(10 * 10), uneven(10));
    let check = tbn::loss::check_gradient(&Cauchy { scale: 0.2 }, &problem, &weights)?;
    assert!(check.largest_slope > 1.0 && check.largest_error < 0.05, "{check:?}");
    Ok(())
}
