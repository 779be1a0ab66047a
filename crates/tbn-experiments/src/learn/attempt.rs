//! One attempt of the margin method on one completion: training under each loss in turn until a
//! network fits, and finishing.

use tbn_core::{Completion, Finished, Finishing, Obstacle, Penalty, PriorRules, Rng, Weights};
use tbn_model::{MarginLoss, OwnTerms, Trainer, TrainingData};

use super::candidate::{Candidate, judge};
use crate::Error;
use crate::setup::Setup;

/// The likelihood makes dense weights, whose fixed points cannot be listed for more genes than this.
pub(super) const LIKELIHOOD_GENES: usize = 40;

/// A loss, and the trainer that descends it.
pub(super) type Descent<'a> = (MarginLoss, Trainer<'a>);

/// The losses of the config, in the order in which an attempt tries them.
pub(super) fn descents<'a>(setup: &'a Setup) -> Result<Vec<Descent<'a>>, Error> {
    let problem = &setup.problem;
    let may_be_dense = problem.genes().len() <= LIKELIHOOD_GENES && !problem.has_sparse_wiring();
    let losses = match setup.config.margin.loss {
        MarginLoss::Auto if may_be_dense => vec![MarginLoss::Hinge, MarginLoss::Likelihood],
        MarginLoss::Auto => vec![MarginLoss::Hinge],
        loss => vec![loss],
    };
    losses.into_iter().map(|loss| Ok((loss, setup.margin_trainer(loss)?))).collect()
}

pub(super) struct Attempt<'a> {
    pub setup: &'a Setup<'a>,
    pub completion: &'a Completion,
    /// The rules to train from, if not those that the prior suggests.
    pub start: Option<&'a PriorRules>,
    pub run: usize,
    pub seed: u64,
}

impl Attempt<'_> {
    /// The best network of the `descents`, of which there is at least one, and any proof that the
    /// completion cannot work.
    pub fn make(&self, descents: &[Descent], rng: &mut Rng) -> (Candidate, Option<Obstacle>) {
        let (best, obstacle) = self.descend(&descents[0], rng);
        let is_over = best.judgement.faults() == 0 || obstacle.is_some();
        if is_over || descents.len() == 1 || self.setup.stop.is_due() {
            return (best, obstacle);
        }
        let (other, obstacle) = self.make(&descents[1..], rng);
        let steps = best.steps + other.steps;
        (Candidate { steps, ..best.or_better(other) }, obstacle)
    }

    fn descend(&self, (loss, trainer): &Descent, rng: &mut Rng) -> (Candidate, Option<Obstacle>) {
        let Self { setup, completion, start, run, seed } = *self;
        let (problem, settings) = (&*setup.problem, &setup.config.margin);
        let drawn = PriorRules::draw(problem, completion, rng);
        let prior_rules = drawn.as_ref();
        let data = TrainingData { problem, completion, prior_rules, stop: &setup.stop };
        let from_start = TrainingData { prior_rules: start.or(prior_rules), ..data };
        let mut trained = trainer.train_on(from_start, &[seed]).remove(0);
        let own_terms = trainer.own_terms(data);
        let of = &|weights: &Weights| own_terms.as_ref().map_or(0.0, |it| it.penalty(weights));
        let penalty =
            own_terms.as_ref().and_then(OwnTerms::steps).map(|steps| Penalty { of, steps });
        let effort = settings.finish_effort;
        let finishing = Finishing { problem, completion, prior_rules, penalty, effort };
        let training_steps = trainer.work_of(&trained, completion);
        let finished =
            settings.finish.then(|| finishing.finish(&trained.weights, seed, &setup.stop));
        let (network, rounded_edges, finishing_steps) = match finished.flatten() {
            Some(Finished { network, rounded_edges, steps }) => {
                (network, Some(rounded_edges), steps)
            }
            None => (setup.network_of(&trained.weights), None, 0),
        };
        let obstacle = trained.obstacle.take();
        let mut candidate = judge(setup, run, network, trained, own_terms);
        (candidate.summary.rounded_edges, candidate.summary.loss) = (rounded_edges, Some(*loss));
        candidate.steps += training_steps + finishing_steps;
        (candidate, obstacle)
    }
}
