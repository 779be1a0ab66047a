//! The states that a network is asked to hold.

use std::collections::HashMap;

use crate::error::{check_genes, check_length};
use crate::{Error, State};

/// Named genes, and distinct named states over them.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Targets {
    genes: Vec<String>,
    names: Vec<String>,
    states: Vec<State>,
    positions: HashMap<State, usize>,
}

impl Targets {
    /// Checks that there are genes and states, that none repeats, and that the lengths agree.
    ///
    /// # Errors
    /// If one of those checks fails.
    pub fn new(genes: Vec<String>, names: Vec<String>, states: Vec<State>) -> Result<Self, Error> {
        check_genes(&genes)?;
        if states.is_empty() {
            return Err(Error::NoStates);
        }
        check_length("the list of state names", names.len(), states.len())?;
        let mut positions = HashMap::new();
        for (position, state) in states.iter().enumerate() {
            check_length("a state", state.genes(), genes.len())?;
            if positions.insert(state.clone(), position).is_some() {
                return Err(Error::RepeatedState(state.to_string()));
            }
        }
        Ok(Self { genes, names, states, positions })
    }

    /// Like [`new`](Self::new), with the states named `s1`, `s2` and so on.
    ///
    /// # Errors
    /// As for [`new`](Self::new).
    pub fn unnamed(genes: Vec<String>, states: Vec<State>) -> Result<Self, Error> {
        let names = (1..=states.len()).map(|number| format!("s{number}")).collect();
        Self::new(genes, names, states)
    }

    /// The genes' names.
    pub fn genes(&self) -> &[String] {
        &self.genes
    }

    /// The states' names.
    pub fn names(&self) -> &[String] {
        &self.names
    }

    /// The states.
    pub fn states(&self) -> &[State] {
        &self.states
    }

    /// Where `state` stands among the targets, if it is one.
    pub fn position(&self, state: &State) -> Option<usize> {
        self.positions.get(state).copied()
    }

    /// The share of targets in which `gene` is on.
    pub fn share_on(&self, gene: usize) -> f64 {
        self.states.iter().filter(|state| state.get(gene)).count() as f64 / self.states.len() as f64
    }
}
