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
pub use error::{Error, PathFlaw};
pub use measured::doses::{Dose, Doses};
pub use measured::{Measurement, Measurements};
pub use model::decimal::Decimal;
pub use model::gene::Gene;
pub use model::logic::Literal;
pub use model::mutant::Mutant;
pub use model::network::{Edge, Network};
pub use model::pattern::Pattern;
pub use model::sign::Sign;
pub use model::state::State;
pub use model::targets::Targets;
pub use model::tie::Tie;
pub use model::weights::Weights;
pub use model::wiring::{Agreement, Wiring};
pub use problem::correction::Correction;
pub use problem::evidence::Evidence;
pub use problem::evidence::path::{Path, Reachable};
pub use problem::evidence::row::Row;
pub use problem::evidence::series::Series;
pub use problem::judgement::{Findings, Judgement, Outcome};
pub use problem::obstacle::Obstacle;
pub use problem::{CyclePolicy, Problem, Spurious};
pub use proof::attractors::{Attractor, Attractors, EXHAUSTIVE_GENES};
pub use proof::cycles::{CYCLE_PROOF_GENES, CycleCheck};
pub use proof::search::Listing;
pub use proof::traps::{TrapSpace, TrapSpaces};
pub use random::{Rng, derive_seed, seeded};

/// What the other crates of this workspace need of this one. It may change in any release.
#[doc(hidden)]
pub mod internal {
    pub use crate::cells::expression::{Expression, ExpressionScale};
    pub use crate::cells::markers::{Marker, select_markers};
    pub use crate::measured::SquaredError;
    pub use crate::measured::baselines::Baselines;
    pub use crate::measured::design::ExperimentalDesign;
    pub use crate::measured::doses::DoseScale;
    pub use crate::measured::graded::{Graded, step_lengths};
    pub use crate::measured::linear::Linear;
    pub use crate::measured::on_off::{Cut, OnOff};
    pub use crate::measured::ridge::{ReadoutStatistics, Ridge};
    pub use crate::measured::samples::{Range, Sample, Samples};
    pub use crate::measured::sharpening::Sharpening;
    pub use crate::measured::steady_state::{
        Activation, DAMPING, START_LEVEL, SparseWeights, SteadyState, sigmoid,
    };
    pub use crate::optimize::denoise::reimputation::reimpute;
    pub use crate::optimize::denoise::repair::repair;
    pub use crate::optimize::denoise::{Denoised, corrected, denoise, denoise_paths};
    pub use crate::optimize::finish::{Finished, Finishing, Penalty};
    pub use crate::optimize::guess::guess;
    pub use crate::optimize::layers::Layers;
    pub use crate::optimize::planner::Planned;
    pub use crate::optimize::planner::fewest::FewestAdded;
    pub use crate::optimize::working_set::WorkingSet;
    pub use crate::phrases::{count, first_of, respell_options};
    pub use crate::problem::completion::Completion;
    pub use crate::problem::demand::Demand;
    pub use crate::problem::evidence::condition::Condition;
    pub use crate::problem::obstacle::plain_obstacles;
    pub use crate::problem::prior_rules::PriorRules;
    pub use crate::problem::score::{Estimate, Score};
    pub use crate::problem::wild_type::{CellType, WildType};
    pub use crate::proof::attractors::fixed_point_name;
    pub use crate::proof::control::{ControlGoal, ControlSearch, EscapeSearch};
    pub use crate::proof::separation::{Separability, separability};
    pub use crate::proof::traps::walks::{WalkCounts, Walker};
}
