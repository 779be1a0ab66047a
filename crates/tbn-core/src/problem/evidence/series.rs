//! A time series: consecutive steps that some trajectory must follow.

use std::collections::HashMap;

use crate::error::check_length;
use crate::{Error, Pattern, Row, State};

/// Consecutive synchronous steps of the wild type.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Series {
    /// Its label.
    pub name: String,
    /// Its states, in order.
    pub steps: Vec<Pattern>,
}

impl Series {
    /// A series of these steps.
    pub fn new(name: impl Into<String>, steps: Vec<Pattern>) -> Self {
        Self { name: name.into(), steps }
    }
}

/// The states that `steps` visits from its first return to an earlier one.
pub(crate) fn loop_of(steps: &[State]) -> &[State] {
    let Some((last, earlier)) = steps.split_last() else { return &[] };
    earlier.iter().rposition(|state| state == last).map_or(&[], |start| &earlier[start..])
}

/// The states on the limit cycles that these trajectories close.
pub(crate) fn cycle_states<'a>(trajectories: impl Iterator<Item = &'a Vec<State>>) -> Vec<State> {
    let loops = trajectories.map(|steps| loop_of(steps));
    loops.filter(|states| states.len() > 1).flatten().cloned().collect()
}

/// Checks that no series is too short, leaves a fixed point of `rows`, or leaves one state in two
/// ways.
pub(super) fn check(series: &[Series], rows: &[Row], genes: usize) -> Result<(), Error> {
    let fixed: HashMap<&State, usize> = (rows.iter().zip(0..))
        .filter(|(row, _)| row.is_cell_type())
        .filter_map(|(row, at)| Some((row.pattern.as_state()?, at)))
        .collect();
    // For each known state, its first step and all that is known of its successor.
    let mut successors: HashMap<&State, ((usize, usize), Pattern)> = HashMap::new();
    for (number, Series { steps, .. }) in series.iter().enumerate() {
        if steps.len() < 2 {
            return Err(Error::ShortSeries(number));
        }
        steps.iter().try_for_each(|step| check_length("a step", step.genes(), genes))?;
        for (position, pair) in steps.windows(2).enumerate() {
            let (Some(state), step) = (pair[0].as_state(), (number, position)) else {
                continue;
            };
            if let Some(&row) = fixed.get(state).filter(|_| !pair[1].matches(state)) {
                return Err(Error::LeavesFixedPoint { step, row });
            }
            let (first, next) = successors.entry(state).or_insert((step, pair[1].clone()));
            if !next.overlaps(&pair[1]) {
                return Err(Error::ForkedSeries { first: *first, second: step });
            }
            *next = next.values().zip(pair[1].values()).map(|(a, b)| a.or(b)).collect();
        }
    }

    Ok(())
}
