//! The levels that the ensemble of a fit predicts.

use tbn_core::{Doses, SparseWeights, Stop};

use super::Ensemble;
use crate::predictor::{Predictor, SteadyLevels};
use crate::{Progress, threads};

impl Ensemble {
    /// The levels that its `predictor` gives each of `conditions`, at these `times` if there are
    /// any. A stimulus that one does not name is untreated. After a stop it may lack the last ones.
    pub(crate) fn levels(
        &self,
        predictor: &Predictor,
        (conditions, times): (&[Doses], &[f64]),
        stop: &Stop,
        progress: &dyn Progress,
    ) -> Vec<SteadyLevels> {
        let in_full: Vec<Doses> =
            conditions.iter().map(|it| predictor.design.in_full(it)).collect();
        let networks =
            (self.networks.iter().map(SparseWeights::from).collect(), self.genes().len());
        let asked = (&Vec::from_iter(&in_full)[..], times);
        let all = predictor.predict(networks, asked, threads::count(self.threads), stop, progress);
        all.into_iter().map(SteadyLevels::from).collect()
    }
}
