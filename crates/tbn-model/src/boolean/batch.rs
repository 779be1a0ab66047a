//! A batch of Boolean runs between steps: search for counterexamples, review, and upload what the
//! strategies chose.

use burn::tensor::Tensor;
use tbn_core::Gene;

use super::run::{self, Run};
use super::search::Finder;
use super::strategy::Strategy;
use crate::data::{BooleanTensors, LabelledState, TrainingData};
use crate::model::{FORBIDDEN, ThresholdModel, tensor};
use crate::own_terms::penalties;
use crate::pass::Data;
use crate::training_loop::{EpochHooks, Next, TrainingLoop, terms_by_run};
use crate::{Ending, Pass, Sum};

/// The most products in a last pass that is still made after a stop.
const QUICK_PRODUCTS: usize = 1 << 28;

/// The share of the L1 penalty that the edges of a dense prior pay, so that searches stay quick.
const DENSE_PRIOR_SHARE: f32 = 0.25;

pub(crate) struct BooleanBatch<'a> {
    pub training: &'a TrainingLoop<'a>,
    pub tensors: BooleanTensors<'a>,
    pub runs: Vec<Run<'a>>,
    pub finder: Box<dyn Finder>,
    pub search_every: usize,
    /// Whether the strategies need each epoch's loss.
    pub watches_loss: bool,
    pub l1_thresholds: Option<[Tensor<3>; 2]>,
}

impl EpochHooks for BooleanBatch<'_> {
    fn before_epoch(&mut self, epoch: usize, due: Option<Ending>, model: &ThresholdModel) -> Next {
        let data = self.tensors.data;
        if epoch.is_multiple_of(self.search_every) || due.is_some() {
            let weights = model.snapshot(self.tensors.centre.as_deref());
            run::search(&mut self.runs, &weights, &*self.finder, data);
            // A run that ends with its last network has none to choose among.
            let penalties = match self.runs[0].strategy.keeps_best() {
                true => penalties(self.training, Pass::new(model, Data::Boolean(&self.tensors))),
                false => vec![0.0; self.runs.len()],
            };
            for ((run, weights), penalty) in self.runs.iter_mut().zip(weights).zip(penalties) {
                run.review(epoch, weights, penalty, due);
            }
            self.upload_states();
            if self.runs[0].strategy.costs().is_some() {
                self.upload_costs();
            }
        }
        let is_quick = data.completion.demands().len() * data.genes().pow(2) <= QUICK_PRODUCTS;
        match self.runs.iter().any(Run::is_active) {
            true => Next::Step,
            false if is_quick || !data.stop.is_due() => Next::EvaluateAndEnd,
            false => Next::End,
        }
    }

    fn forward(&mut self, epoch: usize, model: &ThresholdModel) -> Vec<Option<Sum>> {
        let pass = Pass::new(model, Data::Boolean(&self.tensors)).in_epoch(epoch);
        let terms = self.training.evaluate(&pass);
        if self.training.keeps_history || self.watches_loss {
            let by_run = self.runs.iter_mut().zip(terms_by_run(&terms, model.runs()));
            for (run, terms) in by_run.filter(|(run, _)| run.lacks_record(epoch)) {
                run.strategy.note_loss(epoch, terms.iter().sum());
                if self.training.keeps_history {
                    run.record(epoch, terms);
                }
            }
        }
        terms
    }

    fn l1_thresholds(&self) -> Option<[Tensor<3>; 2]> {
        self.l1_thresholds.clone()
    }
}

impl BooleanBatch<'_> {
    /// Runs that have ended keep their states only for the history.
    fn upload_states(&mut self) {
        let upload = |pick: for<'s> fn(&'s (dyn Strategy + 's)) -> &'s [LabelledState]| {
            let is_kept = |run: &Run| run.is_active() || self.training.keeps_history;
            let runs =
                self.runs.iter().map(|run| if is_kept(run) { pick(&*run.strategy) } else { &[] });
            self.tensors.upload(&runs.collect::<Vec<_>>())
        };
        (self.tensors.spurious, self.tensors.cycles) =
            (upload(|it| it.spurious()), upload(|it| it.cycles()));
        let boosted: Vec<_> = self.runs.iter().filter_map(|run| run.strategy.boosted()).collect();
        if !boosted.is_empty() {
            let states: Vec<_> = boosted.iter().map(|it| it.nearly_fixed).collect();
            self.tensors.nearly_fixed = self.tensors.upload(&states);
            if let Some(states) = &mut self.tensors.nearly_fixed {
                states.boost(boosted.iter().map(|it| &it.of_nearly_fixed[..]));
            }
            self.tensors.targets.boost(boosted.iter().map(|it| &it.of_demands[..]));
        }
    }

    /// The wiring is enforced here too, as a threshold that no weight survives.
    pub fn upload_costs(&mut self) {
        let (data, runs, genes) = (self.tensors.data, self.runs.len(), self.tensors.data.genes());
        let rate = self.training.schedule.learning_rate as f32;
        let costs = self.runs.iter().map(|run| run.strategy.costs());
        let believed_share = if data.problem.has_dense_prior() { DENSE_PRIOR_SHARE } else { 0.0 };
        let thresholds = |activates: bool| {
            let mut thresholds = Vec::with_capacity(runs * genes * genes);
            for costs in costs.clone() {
                for source in Gene::all(genes) {
                    thresholds.extend(Gene::all(genes).map(|target| {
                        let cost = costs
                            .map(|it| rate * it.costs[source.index() * genes + target.index()]);
                        l1_threshold(data, (source, target, activates), cost, believed_share)
                    }));
                }
            }
            tensor(thresholds, [runs, genes, genes], self.training.compute.device())
        };
        let has_costs = self.runs[0].strategy.costs().is_some();
        self.l1_thresholds =
            (has_costs || data.problem.wiring().is_some()).then(|| [true, false].map(thresholds));
        if has_costs && data.prior_rules.is_some() {
            let strengths = costs.flatten().flat_map(|it| it.prior_strengths.clone()).collect();
            self.tensors.prior_strengths =
                tensor(strengths, [runs, 1, genes], &self.tensors.device);
        }
    }
}

/// How far a step moves an edge of this direction toward zero, if the method asks a `cost` of it.
/// The rules that training starts from pay nothing, and a prior's other edges `believed_share`.
fn l1_threshold(
    data: TrainingData,
    (source, target, activates): (Gene, Gene, bool),
    cost: Option<f32>,
    believed_share: f32,
) -> f32 {
    let TrainingData { problem, completion, .. } = data;
    if !problem.permits(source, target, activates) {
        return FORBIDDEN;
    }
    let is_in_start = data.prior_rules.is_some_and(|rules| rules.uses(source, target, activates));
    let Some(cost) = cost.filter(|_| !is_in_start) else { return 0.0 };
    if problem.believes(source, target, activates) {
        return believed_share * cost;
    }
    // A guide shows that the prior needs no other edges than its own.
    match problem.prior().and_then(|_| completion.guide_uses(source, target, activates)) {
        Some(true) => 0.0,
        Some(false) => FORBIDDEN,
        None => cost,
    }
}
