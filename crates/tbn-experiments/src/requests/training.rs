//! The requests that train. An option that is serialised overrides the config's key of its name.

use clap::Args;
use serde::Serialize;
use strum::VariantArray;
use tbn_core::{Cycles, Spurious};
use tbn_formats::{GeneSet, Input};
use tbn_model::{Backend, Search};

use super::own_terms::OwnTerms;
use super::reply::Reply;
use crate::inputs::TableInput;
use crate::options::{Output, ReadingEdges, finite, one_of};
use crate::{Config, Context, Error, Example, Inputs, Learner, Method};

const TRAINED_METHODS: &[Method] = &[Method::Margin, Method::Paper];

/// What every request that trains has.
#[derive(Args, Serialize)]
#[command(group = TableInput::required())]
struct Training {
    #[command(flatten)]
    #[serde(skip)]
    inputs: Inputs,
    /// Whose genes the network has, if the table and the edges differ [default: the table's, and in a fit the edges' too]
    #[arg(long, value_parser = one_of(GeneSet::VARIANTS), value_name = "WHOSE")]
    gene_set: Option<GeneSet>,
    /// Save what has been found after this long
    #[arg(long, value_parser = finite, value_name = "SECONDS")]
    time_limit: Option<f64>,
    /// Settings in TOML or JSON; a flag overrides them
    #[arg(long, value_name = "FILE")]
    #[serde(skip)]
    config: Option<Input>,
    /// Where tensors are computed [default: flex]
    #[arg(long, value_parser = one_of(Backend::VARIANTS), value_name = "NAME")]
    backend: Option<Backend>,
    /// The number of runs [default: up to 8 for learn, up to 12 for fit, otherwise 30]
    #[arg(long, value_name = "N")]
    runs: Option<usize>,
    /// The source of all randomness [default: 0]
    #[arg(long, value_name = "N")]
    seed: Option<u64>,
    /// The number of threads [default: all cores]
    #[arg(long, value_name = "N")]
    threads: Option<usize>,
    #[command(flatten)]
    #[serde(skip)]
    own_terms: OwnTerms,
    #[command(flatten)]
    #[serde(skip)]
    reading: ReadingEdges,
    #[command(flatten)]
    #[serde(skip)]
    output: Output,
}

impl Training {
    /// The context of the work, the `request` over the config over the defaults, and the inputs.
    fn prepare<'a>(
        &self,
        request: &impl Serialize,
        context: Context<'a>,
    ) -> Result<(Context<'a>, Config, Inputs), Error> {
        let destination = self.output.destination().or(context.destination.clone());
        let context = self.reading.apply(context).with_destination(destination);
        let config = self.config.clone().map(|file| Config::read_in(file, &context)).transpose()?;
        let mut config = config.unwrap_or_default().overridden_by(request);
        let inputs = self.own_terms.apply(&mut config, &self.inputs)?;
        Ok((context, config, inputs))
    }
}

/// What the requests for Boolean networks have.
#[derive(Args, Serialize)]
struct Boolean {
    /// Where there may be fixed points that no row stands for [default: forbid]
    #[arg(long, value_parser = one_of(Spurious::VARIANTS), value_name = "WHERE")]
    spurious: Option<Spurious>,
    /// What to do about limit cycles [default: avoid]
    #[arg(long, value_parser = one_of(Cycles::VARIANTS), value_name = "WHAT")]
    cycles: Option<Cycles>,
    /// How training finds spurious states [default: auto]
    #[arg(long, value_parser = one_of(Search::VARIANTS), value_name = "HOW")]
    search: Option<Search>,
    #[command(flatten)]
    #[serde(flatten)]
    training: Training,
}

#[derive(Args, Serialize)]
pub struct Learn {
    /// The method [default: margin]
    #[arg(long, value_parser = one_of(TRAINED_METHODS), value_name = "NAME")]
    method: Option<Method>,
    /// End each run of the paper's method at its first exact network
    #[arg(long)]
    #[serde(skip)]
    early_stop: bool,
    /// Hold the mutants out in K folds, and score how well they are predicted
    #[arg(long, value_name = "K")]
    cross_validate: Option<usize>,
    /// Take about this share of the known values to be wrong, such as 0.02, and correct as few as
    /// possible
    #[arg(long, value_parser = finite, value_name = "P")]
    noise: Option<f64>,
    /// A wiring to compare the network's edges with
    #[arg(long, value_name = "FILE")]
    #[serde(skip)]
    reference: Option<Input>,
    #[command(flatten)]
    #[serde(flatten)]
    boolean: Boolean,
}

impl Learn {
    pub(super) fn run(self, context: Context) -> Result<Reply, Error> {
        let (context, mut config, inputs) = self.boolean.training.prepare(&self, context)?;
        config.paper.early_stop |= self.early_stop;
        let mut learner = Learner::from(config).with_context(context.clone());
        if let Some(reference) = self.reference {
            learner = learner.with_reference(reference);
        }
        let learned = learner.learn(inputs)?;
        Ok(Reply {
            status: (!learned.outcome.fits()).into(),
            ..Reply::new(false, learned, &self.boolean.training.output, &context)
        })
    }
}

#[derive(Args, Serialize)]
#[command(
    mut_arg("targets", |it| it.value_name("LEVELS").help("Levels from 0 to 1 with a `mutant` and perhaps a `time` column (CSV, TSV, xlsx), or a MIDAS file")),
    mut_arg("example", |it| it.value_parser(one_of(&[Example::Liver]))),
    mut_arg("series", |it| it.hide(true)),
    mut_arg("paths", |it| it.hide(true))
)]
pub struct Fit {
    /// Map each readout's least value to 0 and its greatest to 1
    #[arg(long)]
    scale: bool,
    /// Fit only this time of a file with several [default: all, as a time course]
    #[arg(long, value_parser = finite)]
    time: Option<f64>,
    /// The cell line to take of a file with several
    #[arg(long, value_name = "NAME")]
    cell_line: Option<String>,
    /// Hold the conditions out in K folds, and score how well they are predicted
    #[arg(long, value_name = "K")]
    cross_validate: Option<usize>,
    #[command(flatten)]
    #[serde(flatten)]
    training: Training,
}

impl Fit {
    pub(super) fn run(self, context: Context) -> Result<Reply, Error> {
        let (context, config, inputs) = self.training.prepare(&self, context)?;
        let fitted = Learner::from(config).with_context(context.clone()).fit(inputs)?;
        Ok(Reply::new(fitted.stopped, fitted, &self.training.output, &context))
    }
}

#[derive(Args, Serialize)]
pub struct Compare {
    /// The methods, separated by commas [default: all but margin]
    #[arg(long, value_parser = one_of(Method::VARIANTS), value_delimiter = ',', value_name = "NAMES")]
    methods: Option<Vec<Method>>,
    #[command(flatten)]
    #[serde(flatten)]
    boolean: Boolean,
}

impl Compare {
    pub(super) fn run(self, context: Context) -> Result<Reply, Error> {
        let (context, config, inputs) = self.boolean.training.prepare(&self, context)?;
        let scores = Learner::from(config).with_context(context.clone()).compare(inputs)?;
        Ok(Reply::new(!scores.is_finished(), scores, &self.boolean.training.output, &context))
    }
}

#[derive(Args, Serialize)]
pub struct Sweep {
    /// Any numeric key of the config, such as l1, margin.sparsity or terms.NAME.weight [default: paper.l1]
    #[arg(long, value_name = "NAME")]
    #[serde(skip)]
    parameter: Option<String>,
    /// Its values, separated by commas [default: the paper's ten L1 weights]
    #[arg(long, value_delimiter = ',', allow_hyphen_values = true, value_name = "A,B,…")]
    #[serde(skip)]
    values: Option<Vec<f64>>,
    /// The method [default: paper]
    #[arg(long, value_parser = one_of(TRAINED_METHODS), value_name = "NAME")]
    method: Option<Method>,
    #[command(flatten)]
    #[serde(flatten)]
    boolean: Boolean,
}

impl Sweep {
    pub(super) fn run(self, context: Context) -> Result<Reply, Error> {
        let (context, mut config, inputs) = self.boolean.training.prepare(&self, context)?;
        config.sweep.choose(self.parameter, self.values);
        let scores = Learner::from(config).with_context(context.clone()).sweep(inputs)?;
        Ok(Reply::new(!scores.is_finished(), scores, &self.boolean.training.output, &context))
    }
}
