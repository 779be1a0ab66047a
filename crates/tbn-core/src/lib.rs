//! Threshold Boolean networks and everything that can be proven about them without tensors.
//!
//! A [`Network`] holds its numbers as exact decimals, so a [`Verdict`] is about the numbers as
//! they are saved.
//!
//! ```
//! use tbn_core::{Budget, Network, Targets, Tie, Verdict};
//!
//! // Two genes that inhibit each other: a toggle switch.
//! let genes = vec!["A".to_string(), "B".to_string()];
//! let weights = vec![vec![0.into(), (-1).into()], vec![(-1).into(), 0.into()]];
//! let network = Network::new(genes.clone(), weights, vec![0.into(), 0.into()], Tie::On)?;
//! let targets = Targets::unnamed(genes, vec!["10".parse()?, "01".parse()?])?;
//!
//! assert!(Verdict::of(&network, &targets, &mut Budget::unlimited()).is_exact());
//! # Ok::<(), tbn_core::Error>(())
//! ```

mod attractors;
mod budget;
mod cycles;
mod decimal;
mod dynamics;
mod error;
mod feasibility;
mod finish;
mod logic;
mod network;
mod planner;
mod random;
mod rule;
mod search;
mod state;
mod targets;
#[cfg(test)]
mod testing;
mod verdict;
mod weights;
mod wiring;

pub use attractors::{Attractor, Attractors, EXHAUSTIVE_GENES};
pub use budget::{Budget, Stop};
pub use cycles::{CYCLE_PROOF_GENES, CycleCheck};
pub use decimal::Decimal;
pub use error::Error;
pub use feasibility::{Conflict, conflicts, is_forced, pinned_genes};
pub use finish::{Finished, Finisher};
pub use logic::Literal;
pub use network::{Edge, Network, Tie};
pub use planner::{Plan, Planner};
pub use random::{Rng, derive_seed, seeded};
pub use search::Listing;
pub use state::State;
pub use targets::Targets;
pub use verdict::Verdict;
pub use weights::Weights;
pub use wiring::{Agreement, Sign, Wiring};
