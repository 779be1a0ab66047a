//! Threshold Boolean networks and everything that can be proven about them without tensors.
//!
//! A [`Problem`] holds the [`Evidence`] that a network must fit. A [`Network`] holds its numbers as
//! exact decimals, so a [`Judgement`] is about the numbers as they are saved.
//!
//! ```
//! use tbn_core::{Budget, Evidence, Network, Outcome, Problem, Row, Tie};
//!
//! // Two genes that inhibit each other: a toggle switch.
//! let genes = vec!["A".to_string(), "B".to_string()];
//! let weights = vec![vec![0.into(), (-1).into()], vec![(-1).into(), 0.into()]];
//! let network = Network::new(genes.clone(), weights, vec![0.into(), 0.into()], Tie::On)?;
//! let rows = vec![Row::new("a", "1?".parse()?), Row::new("b", "01".parse()?)];
//! let problem = Problem::new(Evidence::new(genes, rows)?);
//!
//! assert_eq!(problem.judge(&network, &mut Budget::unlimited()).outcome, Outcome::Exact);
//! # Ok::<(), tbn_core::Error>(())
//! ```

mod budget;
mod cells;
mod error;
mod measured;
mod model;
mod optimize;
mod phrases;
mod problem;
mod proof;
mod random;
#[cfg(test)]
mod testing;
mod verify;

pub use budget::{Budget, Stop};
pub use cells::expression::{Expression, ExpressionScale};
pub use cells::markers::{Marker, select_markers};
pub use error::{Error, PathFlaw};
pub use measured::baselines::Baselines;
pub use measured::design::ExperimentalDesign;
pub use measured::doses::{Dose, DoseScale, Doses};
pub use measured::graded::{Graded, step_lengths};
pub use measured::linear::Linear;
pub use measured::on_off::{Cut, OnOff};
pub use measured::ridge::{ReadoutStatistics, Ridge};
pub use measured::samples::{Range, Sample, Samples};
pub use measured::sharpening::Sharpening;
pub use measured::steady_state::{
    Activation, DAMPING, START_LEVEL, SparseWeights, SteadyState, sigmoid,
};
pub use measured::{Measurement, Measurements, SquaredError};
pub use model::array::Array;
pub use model::decimal::Decimal;
pub use model::gene::Gene;
pub use model::logic::Literal;
pub use model::mutant::Mutant;
pub use model::network::{Edge, Network, SignedEdge};
pub use model::pattern::Pattern;
pub use model::sign::Sign;
pub use model::state::State;
pub use model::tie::Tie;
pub use model::weights::Weights;
pub use model::wiring::{Agreement, Wiring};
pub use optimize::denoise::reimputation::reimpute;
pub use optimize::denoise::repair::repair;
pub use optimize::denoise::{Denoised, corrected, denoise, denoise_paths};
pub use optimize::finish::{Finished, Finishing, Penalty};
pub use optimize::guess::guess;
pub use optimize::layers::Layers;
pub use optimize::planner::Planned;
pub use optimize::planner::fewest::FewestAdded;
pub use optimize::working_set::WorkingSet;
pub use phrases::{count, first_of, respell_options, start_of};
pub use problem::completion::Completion;
pub use problem::correction::Correction;
pub use problem::demand::Demand;
pub use problem::evidence::Evidence;
pub use problem::evidence::condition::Condition;
pub use problem::evidence::path::{Path, Reachable};
pub use problem::evidence::row::Row;
pub use problem::evidence::series::Series;
pub use problem::judgement::{Findings, Judgement, Outcome};
pub use problem::obstacle::{Obstacle, plain_obstacles};
pub use problem::prior_rules::PriorRules;
pub use problem::score::{Estimate, Score};
pub use problem::wild_type::{CellType, WildType};
pub use problem::{Cycles, Problem, Spurious};
pub use proof::attractors::{Attractor, Attractors, EXHAUSTIVE_GENES, fixed_point_name};
pub use proof::control::{ControlGoal, ControlSearch, EscapeSearch};
pub use proof::cycles::{CYCLE_PROOF_GENES, CycleCheck};
pub use proof::search::Listing;
pub use proof::separation::{Separability, separability};
pub use proof::traps::walks::{WalkCounts, Walker};
pub use proof::traps::{TrapSpace, TrapSpaces};
pub use random::{Rng, derive_seed, seeded};
