//! A fit whose size and settings are checked, with the variants that suit its data.

use tbn_core::{Measurements, Ridge};
use tbn_model::{LevelsMethod, RIDGE, Trainer, VARIANTS, Variant};

use crate::setup::Setup;
use crate::{Config, Error, folds};

/// By default there are as many runs as take this many products, from the fewest to the most.
const DEFAULT_PRODUCTS: usize = 200_000_000_000;
const DEFAULT_RUNS: [usize; 2] = [4, 12];
/// If a run takes more products than this, about half a second's, one soft variant stands for all
/// three.
const COSTLY_RUN: usize = 1 << 33;
/// The most values that autodiff keeps for one run, which is 1 GB, and the most products of an
/// epoch, which keeps the wait after a stop to about a second.
const MOST_VALUES: usize = 1 << 28;
const MOST_PRODUCTS: usize = 1 << 33;
/// The most weights of all the runs that are kept at once. The soft networks are copied for
/// sharpening, so they take 1 GB at most.
const MOST_WEIGHTS: usize = 1 << 27;

/// A variant, with what one of its runs takes.
pub(super) struct CostedVariant {
    pub variant: &'static Variant,
    /// Its time, in products of a dense matrix.
    pub products: usize,
    /// The most runs in one batch.
    pub capacity: usize,
    most_conditions: usize,
}

pub(crate) struct FitSetup<'a> {
    pub setup: Setup<'a>,
    pub measured: &'a Measurements,
    pub(super) candidates: Vec<CostedVariant>,
    /// Whether ridge regression may have a share of the prediction.
    pub(super) has_ridge: bool,
}

impl<'a> FitSetup<'a> {
    /// `setup` has the problem of the `measured` levels.
    pub fn new(setup: Setup<'a>, measured: &'a Measurements) -> Result<Self, Error> {
        let config = Config { spurious: None, ..setup.config.clone() };
        let mut fit = Self {
            setup: Setup { config, ..setup },
            measured,
            candidates: Vec::new(),
            has_ridge: false,
        };
        fit.candidates = fit.candidates()?;
        let named = &fit.setup.config.fit.variants;
        let is_asked = named.iter().any(|name| name == RIDGE)
            || named.is_empty() && fit.setup.problem.wiring().is_none();
        fit.has_ridge = is_asked && Ridge::takes(measured);
        let costliest =
            fit.candidates.iter().map(|candidate| candidate.products).max().unwrap_or(1);
        fit.setup
            .config
            .runs
            .get_or_insert((DEFAULT_PRODUCTS / costliest).clamp(DEFAULT_RUNS[0], DEFAULT_RUNS[1]));
        fit.check_runs()?;
        fit.check_folds()?;
        fit.trainer()?.check_fit_terms(&fit.setup.stop).map_err(|it| fit.setup.placed(it))?;
        Ok(fit)
    }

    pub fn runs(&self) -> usize {
        self.setup.config.runs.unwrap_or(DEFAULT_RUNS[1])
    }

    fn inner_runs(&self) -> usize {
        self.candidates.len() * self.setup.config.fit.inner_folds
    }

    pub fn trainer(&self) -> Result<Trainer<'_, LevelsMethod<'_>>, Error> {
        let Setup { problem, config, compute, .. } = &self.setup;
        Ok(self.setup.with_terms(Trainer::levels(problem, self.measured, &config.fit, compute)?))
    }

    /// The numbers that one trained run keeps.
    fn weights_of_a_run(&self) -> usize {
        let (design, genes) = (self.measured.design(), self.measured.genes().len());
        let is_graded = self.candidates.iter().any(|candidate| candidate.variant.is_graded());
        genes * genes
            + usize::from(is_graded)
                * design.readouts.len()
                * design.time_points()
                * design.treatments.len()
    }

    /// A steady state cannot follow a course, and a wiring leaves no room for a network without it.
    fn suits(&self, variant: &Variant) -> bool {
        let problem = &self.setup.problem;
        match variant.is_graded() {
            true => {
                Ridge::takes(self.measured)
                    && (variant.has_prior()
                        || problem.prior().is_some() && problem.wiring().is_none())
            }
            false => self.measured.times().is_empty(),
        }
    }

    /// The variants that the config names, or else all that suit the data and their size.
    fn candidates(&self) -> Result<Vec<CostedVariant>, Error> {
        let (settings, trainer) = (&self.setup.config.fit, self.trainer()?);
        let (conditions, times) =
            (self.measured.conditions().len(), self.measured.design().time_points());
        let candidate = |variant: &'static Variant| {
            let (cost, steps) =
                (trainer.step_cost(variant), settings.steps_of(variant).next_multiple_of(times));
            CostedVariant {
                variant,
                products: (cost.products * steps * conditions)
                    .saturating_mul(settings.epochs_of(variant)),
                capacity: self
                    .setup
                    .capacity_for(cost.rows * conditions)
                    .min(MOST_VALUES / (cost.kept_rows * steps * conditions))
                    .clamp(1, trainer.most_runs()),
                most_conditions: (MOST_VALUES / cost.kept_rows).min(MOST_PRODUCTS / cost.products)
                    / steps,
            }
        };
        let is_named = |variant: &Variant| {
            settings.variants.is_empty()
                || settings.variants.iter().any(|name| name == variant.name)
        };
        let mut all: Vec<CostedVariant> =
            VARIANTS.iter().filter(|it| is_named(it) && self.suits(it)).map(candidate).collect();
        let Some(most) = all.iter().map(|candidate| candidate.most_conditions).max() else {
            let (key, cause) = match settings.variants.is_empty() {
                true => (
                    "table",
                    "is a time course with over 512 conditions and treatments, or with readouts × times × treatments over a million; use fewer, or choose one time with the option `time`",
                ),
                false => (
                    "fit.variants",
                    "names no network that suits these data: a time course needs `graded` or `no-prior`, and that needs a prior and no wiring",
                ),
            };
            return Err(Error::Setting { key, cause: cause.into() });
        };
        all.retain(|candidate| candidate.most_conditions >= conditions);
        if all.is_empty() {
            let cause = format!(
                "has {conditions} conditions, but a fit of these genes, edges and times takes at most {most}; use fewer of any, as with the option `gene_set = table`"
            );
            return Err(Error::Setting { key: "table", cause });
        }
        if settings.variants.is_empty() {
            all.dedup_by(|next, first| {
                next.variant.batches_with(first.variant) && next.products > COSTLY_RUN
            });
        }
        Ok(all)
    }

    /// Each fold is a fit of its own, and so needs two conditions to train on.
    fn check_folds(&self) -> Result<(), Error> {
        let (folds, conditions) =
            (self.setup.config.cross_validate, self.measured.conditions().len());
        folds::check(folds, conditions, "condition")?;
        let Some(folds) = folds.filter(|&folds| conditions - conditions.div_ceil(folds) < 2) else {
            return Ok(());
        };
        let cause = format!(
            "is {folds}, which leaves a fold only one of the {conditions} conditions to train on; use more folds, or add conditions"
        );
        Err(Error::Setting { key: "cross_validate", cause })
    }

    fn check_runs(&self) -> Result<(), Error> {
        let (runs, most) =
            (self.runs().max(self.inner_runs()), MOST_WEIGHTS / self.weights_of_a_run());
        let key = if self.runs() == runs { "runs" } else { "fit.inner_folds" };
        let genes = self.measured.genes().len();
        let cause =
            format!("makes {runs} runs, but a fit of {genes} genes keeps at most {most}; lower it");
        if runs > most { Err(Error::Setting { key, cause }) } else { Ok(()) }
    }
}
