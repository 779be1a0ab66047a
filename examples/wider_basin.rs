//! A loss term on dynamics: `cargo run --release -p tbn-examples --example wider_basin`.
//!
//! A table of cell types says nothing of how many states end in each. This term runs the soft
//! network from states all over the place, and asks that they arrive at one chosen cell type.

use tbn::loss::{LossTerm, Pass, Sum};
use tbn::{Analyze, Error, Example, Learner, Outcome, State};

const STARTS: u64 = 64;
const STEPS: usize = 3;

/// The mean of ‖y(y(y(x))) − c‖² over some starts x, where y is a soft step and c the cell type.
struct WiderBasin {
    cell_type: &'static str,
}

/// A start that looks random, and is the same at every epoch.
fn start(number: u64, genes: usize) -> State {
    let bits = (number + 1).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    (0..genes).map(|gene| bits.rotate_left(gene as u32) >> 63 == 1).collect()
}

impl LossTerm for WiderBasin {
    fn name(&self) -> &str {
        "wider_basin"
    }

    fn value(&self, pass: &Pass) -> Option<Sum> {
        let genes = pass.problem().genes().len();
        let starts: Vec<State> = (0..STARTS).map(|number| start(number, genes)).collect();
        let ends = (0..STEPS).fold(pass.encode(&starts), |levels, _| pass.soft_next(levels));
        Some(Sum::of((ends - pass.cell_type(self.cell_type)?).square()) / starts.len())
    }
}

/// The outcome, and the share of all states that end in `cell_type` under the saved network.
fn learn(cell_type: &'static str, weight: f64) -> Result<(Outcome, f64), Error> {
    let learner = Learner::new().with_term(weight, WiderBasin { cell_type });
    let learned = learner.learn(Example::FosGrn)?;
    let analysis = learned.ensemble()?.ask(Analyze::new())?;
    let mut points = analysis.attractors.fixed_points.iter();
    let point = points.find(|point| analysis.target_name(&point.states[0]) == Some(cell_type));
    Ok((learned.outcome, analysis.attractors.share(point.map_or(0, |point| point.basin))))
}

fn main() -> Result<(), Error> {
    for cell_type in ["SEP", "PET1", "CAR"] {
        for weight in [0.0, 1.0] {
            let (outcome, share) = learn(cell_type, weight)?;
            let (outcome, percent) = (outcome.name(), 100.0 * share);
            println!(
                "term weight {weight}: {outcome}; {percent:.1}% of all states end in {cell_type}"
            );
        }
    }
    Ok(())
}

#[test]
fn the_basin_grows_and_the_network_stays_exact() -> Result<(), Error> {
    let ((_, before), (outcome, after)) = (learn("CAR", 0.0)?, learn("CAR", 1.0)?);
    assert_eq!(outcome, Outcome::Exact);
    assert!(after > 2.0 * before, "the basin went from {before} to {after}");
    Ok(())
}

#[test]
fn its_gradient_matches_finite_differences() -> Result<(), Error> {
    let problem = Learner::new().read(Example::FosGrn)?;
    let uneven = |count: usize| (0..count).map(|at| (at as f32).sin()).collect();
    let weights = tbn::loss::Weights::new(uneven(13 * 13), uneven(13));
    let check = tbn::loss::check_gradient(&WiderBasin { cell_type: "CAR" }, &problem, &weights)?;
    assert!(check.largest_slope > 0.1 && check.largest_error < 1e-3, "{check:?}");
    Ok(())
}
