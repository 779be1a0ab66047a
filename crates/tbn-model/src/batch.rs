//! What a batch of runs keeps on the device.

use burn::optim::{GradientsParams, ModuleOptimizer};
use burn::tensor::{Device, Tensor};
use tbn_core::{Gene, State, Weights};

use crate::examples::{Example, ExampleTensors, Goal};
use crate::fit::scene::LevelScene;
use crate::lesson::Lesson;
use crate::model::{ThresholdModel, tensor, values};
use crate::pass::{Anchor, Scene};
use crate::recipe::{Recipe, WeightedTerm};
use crate::run::Run;
use crate::{Compute, Error, LossTerm, Pass, Sum};

/// A cost that takes any weight to zero in one step. Infinity would give NaN on some devices.
pub(crate) const FORBIDDEN: f32 = 1e30;

pub(crate) struct Batch {
    model: ThresholdModel,
    optimizer: ModuleOptimizer,
    rate: f64,
    device: Device,
    /// The mean demanded state, if inputs are measured from it.
    centre: Option<Vec<f32>>,
    scene: Scene,
    spurious: Option<ExampleTensors>,
    cycles: Option<ExampleTensors>,
    /// How far each step moves positive and negative weights toward zero.
    shrinkage: Option<[Tensor<3>; 2]>,
}

impl Batch {
    /// A batch that starts from each run's `weights`.
    pub fn new(
        recipe: &dyn Recipe,
        lesson: Lesson,
        weights: &[Weights],
        compute: &Compute,
    ) -> Self {
        let device = compute.device().clone().autodiff();
        let (schedule, demands) = (recipe.schedule(), lesson.completion.demands());
        let shares =
            || lesson.completion.shares_on(lesson.genes()).into_iter().map(|share| share as f32);
        let centre: Option<Vec<f32>> = schedule.centres_inputs.then(|| shares().collect());
        let anchor = |prior_rules: Weights| {
            let model =
                ThresholdModel::new(&vec![prior_rules; weights.len()], centre.as_deref(), &device);
            let (weights, biases) = (model.weights.val().detach(), model.biases.val().detach());
            let (weights, biases) =
                (weights.set_require_grad(false), biases.set_require_grad(false));
            Anchor { firmness: biases.ones_like(), weights, biases }
        };
        Self {
            model: ThresholdModel::new(weights, centre.as_deref(), &device),
            optimizer: recipe.optimizer(),
            rate: schedule.learning_rate,
            scene: Scene {
                targets: ExampleTensors::of_demands(
                    demands,
                    weights.len(),
                    lesson.genes(),
                    centre.as_deref(),
                    &device,
                ),
                centre: centre
                    .clone()
                    .map(|centre| tensor(centre, [1, 1, lesson.genes()], &device)),
                anchor: lesson.prior_rules.map(|prior_rules| anchor(prior_rules.weights())),
                prior: Default::default(),
                levels: None,
            },
            device,
            centre,
            spurious: None,
            cycles: None,
            shrinkage: None,
        }
    }

    /// A batch of one network in which a state stands in for the spurious and the cycling ones, so
    /// that every part of a term is computed.
    pub fn rehearsal(
        recipe: &dyn Recipe,
        lesson: Lesson,
        weights: &Weights,
        compute: &Compute,
    ) -> Self {
        let mut batch = Self::new(recipe, lesson, std::slice::from_ref(weights), compute);
        let state: State = std::iter::repeat_n(true, lesson.genes()).collect();
        let examples = [Example { state, goal: Goal::Flip(Gene::new(0)) }];
        let tensors = || ExampleTensors::new(&[&examples], batch.centre.as_deref(), &batch.device);
        (batch.spurious, batch.cycles) = (tensors(), tensors());
        batch
    }

    /// The same batch for a fit, in which the sparsity step takes these `costs`, as shares of a
    /// step, from each positive and each negative weight.
    pub fn with_levels(
        mut self,
        costs: [Vec<f32>; 2],
        scene: impl FnOnce(&Device) -> LevelScene,
    ) -> Self {
        let (shape, plain) = (self.model.weights.dims(), self.device.clone().inner());
        let amount = |cost: f32| if cost == FORBIDDEN { cost } else { self.rate as f32 * cost };
        self.shrinkage =
            Some(costs.map(|costs| tensor(costs.into_iter().map(amount).collect(), shape, &plain)));
        self.scene.levels = Some(scene(&self.device));
        self
    }

    /// See [`LevelScene::begin_epoch`].
    pub fn begin_epoch(&mut self, restarts: bool) {
        if let Some(levels) = &mut self.scene.levels {
            levels.begin_epoch(&self.model, restarts);
        }
    }

    pub fn runs(&self) -> usize {
        self.model.weights.dims()[0]
    }

    /// Replaces the networks.
    pub fn load(&mut self, weights: &[Weights]) {
        self.model = ThresholdModel::new(weights, self.centre.as_deref(), &self.device);
    }

    /// Each run's network.
    pub fn snapshot(&self) -> Vec<Weights> {
        self.model.snapshot(self.centre.as_deref())
    }

    /// Puts the states and costs that the coaches chose on the device. Runs that have ended keep
    /// their states only if `keeps_ended`.
    pub fn assign(&mut self, runs: &[Run], lesson: Lesson, keeps_ended: bool) {
        let tensors = |pick: for<'r> fn(&'r Run) -> &'r [Example]| {
            let examples: Vec<_> = runs
                .iter()
                .map(|run| if run.is_active() || keeps_ended { pick(run) } else { &[] })
                .collect();
            ExampleTensors::new(&examples, self.centre.as_deref(), &self.device)
        };
        (self.spurious, self.cycles) =
            (tensors(|run| run.coach.spurious()), tensors(|run| run.coach.cycles()));
        if runs[0].coach.costs().is_some() {
            self.set_shrinkage(runs, lesson);
        }
        if let Some(anchor) = &mut self.scene.anchor {
            let costs = runs.iter().filter_map(|run| run.coach.costs());
            let pressures = costs.flat_map(|costs| costs.firmness.iter().copied()).collect();
            anchor.firmness = tensor(pressures, [runs.len(), 1, lesson.genes()], &self.device);
        }
    }

    /// The wiring is enforced here too, as a cost that no weight survives.
    pub fn set_shrinkage(&mut self, runs: &[Run], lesson: Lesson) {
        let genes = lesson.genes();
        let amounts = |activates: bool| {
            let mut amounts = Vec::with_capacity(runs.len() * genes * genes);
            for costs in runs.iter().map(|run| run.coach.costs()) {
                for source in Gene::all(genes) {
                    amounts.extend(Gene::all(genes).map(|target| {
                        let cost =
                            costs.map(|costs| costs.costs[source.index() * genes + target.index()]);
                        shrinkage(
                            lesson,
                            (source, target, activates),
                            cost.map(|cost| self.rate as f32 * cost),
                        )
                    }));
                }
            }
            tensor(amounts, [runs.len(), genes, genes], &self.device.clone().inner())
        };
        let is_needed = lesson.problem.wiring().is_some() || runs[0].coach.costs().is_some();
        self.shrinkage = is_needed.then(|| [true, false].map(amounts));
    }

    fn pass<'a>(&'a self, lesson: Lesson<'a>) -> Pass<'a> {
        Pass::new(&self.model, lesson, &self.scene, [self.spurious.as_ref(), self.cycles.as_ref()])
    }

    /// Each term times its weight; none for a term that is 0.
    pub fn forward(&self, terms: &[WeightedTerm], lesson: Lesson) -> Vec<Option<Sum>> {
        weighted(terms, &self.pass(lesson))
    }

    /// Each run's total of `terms` without spurious or cycling states, which is a property of its
    /// network alone.
    pub fn penalties(&self, terms: &[WeightedTerm], lesson: Lesson) -> Vec<f32> {
        let mut totals = vec![0.0; self.runs()];
        let pass = Pass::new(&self.model, lesson, &self.scene, [None, None]);
        for term in weighted(terms, &pass).into_iter().flatten() {
            totals.iter_mut().zip(term.by_run()).for_each(|(total, value)| *total += value);
        }
        totals
    }

    /// Refuses a term that asks for a name which the problem lacks.
    pub fn check_names(&self, term: &dyn LossTerm, lesson: Lesson) -> Result<(), Error> {
        let pass = self.pass(lesson);
        term.value(&pass);
        let error = |(name, kind)| Err(Error::UnknownName { term: term.name().into(), name, kind });
        pass.unknown_name.into_inner().map_or(Ok(()), error)
    }

    /// The value of `term`, over all runs.
    pub fn value(&self, term: &dyn LossTerm, lesson: Lesson) -> f32 {
        term.value(&self.pass(lesson)).map_or(0.0, |sum| sum.by_run().into_iter().sum())
    }

    /// The value of `term`, and its slope along each of the [`parameters`](Self::parameters).
    pub fn gradient(&self, term: &dyn LossTerm, lesson: Lesson) -> (f32, Vec<f32>) {
        let [weights, biases] = [self.model.weights.val(), self.model.biases.val()];
        // A term that autodiff cannot follow to a parameter has a slope of 0 along it.
        let tracked = (weights.clone().sum() + biases.clone().sum()) * 0.0;
        let total =
            term.value(&self.pass(lesson)).map(Sum::total).into_iter().fold(tracked, Tensor::add);
        let gradients = total.backward();
        let slopes =
            [weights, biases].into_iter().filter_map(|parameter| parameter.grad(&gradients));
        (total.into_scalar(), slopes.flat_map(values).collect())
    }

    /// W and then the centred biases, of a batch of one run.
    pub fn parameters(&self) -> Vec<f32> {
        [values(self.model.weights.val()), values(self.model.biases.val())].concat()
    }

    pub fn set_parameters(&mut self, mut parameters: Vec<f32>) {
        let biases = parameters.split_off(parameters.len() - self.model.biases.dims()[2]);
        self.model = ThresholdModel::new(&[Weights::new(parameters, biases)], None, &self.device);
    }

    /// The backward pass, then the optimiser's step and the sparsity step at this `share` of their
    /// size.
    pub fn step(mut self, terms: Vec<Option<Sum>>, share: f64) -> Self {
        if let Some(loss) = terms.into_iter().flatten().map(Sum::total).reduce(Tensor::add) {
            let gradients = GradientsParams::from_grads(loss.backward(), &self.model);
            self.model = self.optimizer.step(share * self.rate, self.model, gradients);
        }
        self.shrink(share)
    }

    pub fn shrink(mut self, share: f64) -> Self {
        if let Some(shrinkage) = &self.shrinkage {
            let scaled = |amounts: Tensor<3>| if share == 1.0 { amounts } else { amounts * share };
            self.model = self.model.shrink(&shrinkage.clone().map(scaled));
        }
        self
    }
}

fn weighted(terms: &[WeightedTerm], pass: &Pass) -> Vec<Option<Sum>> {
    let value = |(weight, term): &WeightedTerm| {
        Some((*weight != 0.0).then(|| term.value(pass))??.times(*weight))
    };
    terms.iter().map(value).collect()
}

/// How far a step moves an edge of this direction toward zero, if the method asks a `cost` of it.
fn shrinkage(
    lesson: Lesson,
    (source, target, activates): (Gene, Gene, bool),
    cost: Option<f32>,
) -> f32 {
    let Lesson { problem, completion, .. } = lesson;
    if !problem.permits(source, target, activates) {
        return FORBIDDEN;
    }
    let Some(cost) = cost.filter(|_| !problem.believes(source, target, activates)) else {
        return 0.0;
    };
    // A guide shows that the prior needs no other edges than its own.
    match problem.prior().and_then(|_| completion.guide_uses(source, target, activates)) {
        Some(true) => 0.0,
        Some(false) => FORBIDDEN,
        None => cost,
    }
}
