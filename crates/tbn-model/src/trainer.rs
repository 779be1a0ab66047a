//! The training loop: search, forward, backward, step.

use burn::optim::momentum::MomentumConfig;
use burn::optim::{AdamConfig, GradientsParams, ModuleOptimizer, SgdConfig};
use burn::tensor::{Device, Tensor};
use tbn_core::{Rng, Sign, Stop, Targets, Wiring, seeded};

use crate::coach::{Coach, MarginCoach, PaperCoach};
use crate::loss::{margin, paper};
use crate::model::{ThresholdModel, tensor};
use crate::pass::{Example, ExampleTensors};
use crate::run::{self, Run};
use crate::{
    Compute, Ending, Error, LossTerm, MarginSettings, Optimizer, PaperSettings, Pass, Search, Sum,
    TrainedRun,
};

/// A cost that takes any weight to zero in one step. Infinity would give NaN on some devices.
const FORBIDDEN: f32 = 1e30;

enum Method {
    Paper(PaperSettings),
    Margin { settings: MarginSettings, avoids_cycles: bool },
}

/// Trains batches of runs toward one set of targets.
pub struct Trainer<'a> {
    targets: &'a Targets,
    compute: Compute,
    method: Method,
    terms: Vec<(f32, Box<dyn LossTerm>)>,
    search: Search,
    wiring: Option<&'a Wiring>,
    keeps_history: bool,
    on_epoch: Option<&'a (dyn Fn(usize) + Sync)>,
}

impl<'a> Trainer<'a> {
    /// A trainer for the paper's method.
    pub fn paper(
        targets: &'a Targets,
        settings: &PaperSettings,
        compute: &Compute,
    ) -> Result<Self, Error> {
        settings.check()?;
        Ok(Self::new(targets, Method::Paper(settings.clone()), compute)?
            .with_term(settings.targets, paper::Targets)
            .with_term(settings.spurious, paper::Spurious)
            .with_term(settings.binary, paper::Binary)
            .with_term(settings.l1, paper::L1))
    }

    /// A trainer for one attempt of the margin method, without its finishing stage.
    pub fn margin(
        targets: &'a Targets,
        settings: &MarginSettings,
        avoids_cycles: bool,
        compute: &Compute,
    ) -> Result<Self, Error> {
        settings.check()?;
        Ok(Self::new(
            targets,
            Method::Margin { settings: settings.clone(), avoids_cycles },
            compute,
        )?
        .with_term(1.0, margin::Targets)
        .with_term(settings.spurious, margin::Spurious)
        .with_term(settings.cycles, margin::Cycles))
    }

    fn new(targets: &'a Targets, method: Method, compute: &Compute) -> Result<Self, Error> {
        let trainer = Self {
            targets,
            compute: compute.clone(),
            method,
            terms: Vec::new(),
            search: Search::Auto,
            wiring: None,
            keeps_history: false,
            on_epoch: None,
        };
        trainer.with_search(Search::Auto)
    }

    /// Adds `weight` times `term` to the loss.
    pub fn with_term(mut self, weight: f64, term: impl LossTerm + 'static) -> Self {
        self.terms.push((weight as f32, Box::new(term)));
        self
    }

    /// Chooses how spurious states are found.
    pub fn with_search(mut self, search: Search) -> Result<Self, Error> {
        self.search = search.resolve(self.compute.backend(), self.targets.genes().len())?;
        Ok(self)
    }

    /// Allows only the edges of `wiring`, with their signs.
    pub fn with_wiring(mut self, wiring: &'a Wiring) -> Self {
        self.wiring = Some(wiring);
        self
    }

    /// Keeps each run's loss terms and counts for every epoch, which slows training a little.
    pub fn with_history(mut self) -> Self {
        self.keeps_history = true;
        self
    }

    /// Calls `on_epoch` after each step, with the number of runs in the batch.
    pub fn with_progress(mut self, on_epoch: &'a (dyn Fn(usize) + Sync)) -> Self {
        self.on_epoch = Some(on_epoch);
        self
    }

    /// The names of the loss terms.
    pub fn term_names(&self) -> Vec<String> {
        self.terms.iter().map(|(_, term)| term.name().to_string()).collect()
    }

    /// Trains one run for each seed, all in one batch. A run depends on its own seed alone.
    pub fn train(&self, seeds: &[u64], stop: &Stop) -> Vec<TrainedRun> {
        if seeds.is_empty() {
            return Vec::new();
        }
        let (epochs, search_every, watches_loss) = match &self.method {
            Method::Paper(paper) => (paper.epochs, paper.search_every, paper.patience > 0),
            Method::Margin { settings, .. } => (settings.epochs, settings.search_every, false),
        };
        let (mut runs, mut batch) = self.start(seeds);
        let finder = self.search.open(self.targets.genes().len(), &self.compute);

        for epoch in 0..=epochs {
            let due = (epoch == epochs).then_some(Ending::Completed);
            let due = due.or(stop.is_due().then_some(Ending::Stopped));
            if epoch % search_every == 0 || due.is_some() {
                let weights = batch.model.snapshot(batch.centre.as_deref());
                run::search(&mut runs, &weights, &*finder, self.targets, stop);
                for (run, weights) in
                    runs.iter_mut().zip(weights).filter(|(run, _)| run.is_active())
                {
                    run.review(epoch, weights, due);
                }
                self.assign(&runs, &mut batch);
            }
            let terms = self.forward(&batch);
            if self.keeps_history || watches_loss {
                self.record(epoch, &terms, &mut runs);
            }
            if !runs.iter().any(Run::is_active) {
                break;
            }
            batch = self.step(batch, terms);
            self.on_epoch.inspect(|on_epoch| on_epoch(seeds.len()));
        }
        let result =
            |run: Run| run.outcome.map(|outcome| TrainedRun { history: run.history, ..outcome });
        runs.into_iter().filter_map(result).collect()
    }

    pub(crate) fn start(&self, seeds: &[u64]) -> (Vec<Run<'_>>, Batch) {
        let genes = self.targets.genes().len();
        let (mut runs, mut matrices) = (Vec::new(), Vec::new());
        for &seed in seeds {
            let mut rng = seeded(seed);
            let coach = self.coach(&mut rng);
            matrices.extend(coach.first_weights(&mut rng));
            runs.push(Run::new(coach, rng));
        }
        let (optimizer, rate, centre) = match &self.method {
            Method::Paper(paper) if paper.optimizer == Optimizer::Adam => {
                (AdamConfig::new().init(), paper.learning_rate, None)
            }
            Method::Paper(paper) => (SgdConfig::new().init(), paper.learning_rate, None),
            Method::Margin { settings, .. } => {
                // Dampening equal to the momentum makes the step a running mean of gradients,
                // which the costs of the sparsity step are measured against.
                let momentum = MomentumConfig::new()
                    .with_momentum(settings.momentum)
                    .with_dampening(settings.momentum);
                let centre: Vec<f32> =
                    (0..genes).map(|gene| self.targets.share_on(gene) as f32).collect();
                (
                    SgdConfig::new().with_momentum(Some(momentum)).init(),
                    settings.learning_rate,
                    Some(centre),
                )
            }
        };
        let device = self.compute.device().clone().autodiff();
        let mut model = ThresholdModel::new(matrices, genes, &device);
        let shrinkage = self.shrinkage(&runs, rate);
        if let Some(shrinkage) = &shrinkage {
            model = model.shrink(shrinkage);
        }
        let targets = ExampleTensors::of_targets(
            self.targets.states(),
            seeds.len(),
            centre.as_deref(),
            &device,
        );
        (
            runs,
            Batch {
                model,
                optimizer,
                rate,
                device,
                centre,
                targets,
                spurious: None,
                cycles: None,
                shrinkage,
            },
        )
    }

    fn coach(&self, rng: &mut Rng) -> Box<dyn Coach + '_> {
        let is_sampled = self.search == Search::Sampled;
        match &self.method {
            Method::Paper(settings) => {
                Box::new(PaperCoach::new(self.targets, settings, is_sampled))
            }
            Method::Margin { settings, avoids_cycles } => Box::new(MarginCoach::new(
                self.targets,
                settings,
                self.wiring,
                is_sampled,
                *avoids_cycles,
                rng,
            )),
        }
    }

    /// Puts the states and costs that the coaches chose on the device.
    fn assign(&self, runs: &[Run], batch: &mut Batch) {
        let tensors = |pick: for<'r> fn(&'r Run) -> &'r [Example]| {
            let is_wanted = |run: &Run| run.is_active() || self.keeps_history;
            let examples: Vec<_> =
                runs.iter().map(|run| if is_wanted(run) { pick(run) } else { &[] }).collect();
            ExampleTensors::new(&examples, batch.centre.as_deref(), &batch.device)
        };
        (batch.spurious, batch.cycles) =
            (tensors(|run| run.coach.spurious()), tensors(|run| run.coach.cycles()));
        if runs[0].coach.costs().is_some() {
            batch.shrinkage = self.shrinkage(runs, batch.rate);
        }
    }

    /// How far each step moves positive and negative weights toward zero. The wiring is enforced
    /// here too, as a cost that no weight survives.
    fn shrinkage(&self, runs: &[Run], rate: f64) -> Option<[Tensor<3>; 2]> {
        let genes = self.targets.genes().len();
        let amounts = |effect: Sign| {
            let mut amounts = Vec::with_capacity(runs.len() * genes * genes);
            for costs in runs.iter().map(|run| run.coach.costs()) {
                let amount = |edge: usize| costs.map_or(0.0, |costs| rate as f32 * costs[edge]);
                let Some(wiring) = self.wiring else {
                    amounts.extend((0..genes * genes).map(amount));
                    continue;
                };
                let start = amounts.len();
                amounts.resize(start + genes * genes, FORBIDDEN);
                for (source, target, _) in wiring.edges().filter(|edge| edge.2.allows(effect)) {
                    amounts[start + source * genes + target] = amount(source * genes + target);
                }
            }
            tensor(amounts, [runs.len(), genes, genes], self.compute.device())
        };
        let is_needed = self.wiring.is_some() || runs[0].coach.costs().is_some();
        is_needed.then(|| [Sign::Activates, Sign::Inhibits].map(amounts))
    }

    /// Each term times its weight; none for a term that is 0.
    pub(crate) fn forward(&self, batch: &Batch) -> Vec<Option<Sum>> {
        let pass =
            Pass::new(&batch.model, &batch.targets, batch.spurious.as_ref(), batch.cycles.as_ref());
        let weighted = |(weight, term): &(f32, Box<dyn LossTerm>)| {
            Some((*weight != 0.0).then(|| term.value(&pass))??.times(*weight))
        };
        self.terms.iter().map(weighted).collect()
    }

    pub(crate) fn step(&self, mut batch: Batch, terms: Vec<Option<Sum>>) -> Batch {
        if let Some(loss) = terms.into_iter().flatten().map(Sum::total).reduce(Tensor::add) {
            let gradients = GradientsParams::from_grads(loss.backward(), &batch.model);
            batch.model = batch.optimizer.step(batch.rate, batch.model, gradients);
        }
        if let Some(shrinkage) = &batch.shrinkage {
            batch.model = batch.model.shrink(shrinkage);
        }
        batch
    }

    fn record(&self, epoch: usize, terms: &[Option<Sum>], runs: &mut [Run]) {
        let by_term: Vec<_> = terms.iter().map(|term| term.as_ref().map(Sum::by_run)).collect();
        for (index, run) in runs.iter_mut().enumerate().filter(|(_, run)| run.lacks_record(epoch)) {
            let terms: Vec<f32> = by_term
                .iter()
                .map(|term| term.as_ref().map_or(0.0, |values| values[index]))
                .collect();
            run.coach.note_loss(epoch, terms.iter().sum());
            if self.keeps_history {
                run.record(epoch, terms);
            }
        }
    }
}

/// What a batch of runs keeps on the device.
pub(crate) struct Batch {
    pub model: ThresholdModel,
    optimizer: ModuleOptimizer,
    rate: f64,
    device: Device,
    /// The mean target, from which the margin method measures its inputs.
    centre: Option<Vec<f32>>,
    targets: ExampleTensors,
    spurious: Option<ExampleTensors>,
    cycles: Option<ExampleTensors>,
    shrinkage: Option<[Tensor<3>; 2]>,
}
