//! The commands that train: `learn`, `fit`, `compare` and `sweep`.

use super::common::{Reply, table, tell};
use crate::cli::args::{Compare, Fit, Learn, Running, Sweep, Training};
use crate::cli::console::{Console, INTERRUPTED};
use crate::cli::failure::Failure;
use crate::cli::summary;
use crate::{Config, Context, Destination, Inputs, Learner, Scores};

impl Running {
    /// The flags over the config over the defaults. `own_flags` sets those of the command.
    fn learner<'a>(
        &self,
        context: Context<'a>,
        own_flags: impl FnOnce(&mut Config),
    ) -> Result<Learner<'a>, Failure> {
        let read = self.config.as_ref().map(|path| Config::read_in(path, &context));
        let mut config = read.transpose()?.unwrap_or_default();
        config.backend = self.backend.unwrap_or(config.backend);
        config.seed = self.seed.unwrap_or(config.seed);
        config.runs = self.runs.or(config.runs);
        config.threads = self.threads.or(config.threads);
        own_flags(&mut config);
        Ok(Learner::from(config).with_context(context))
    }
}

/// Replaces `setting` if its `flag` was given.
fn take<T: Clone>(setting: &mut Option<T>, flag: &Option<T>) {
    *setting = flag.clone().or(setting.take());
}

impl Training {
    fn learner<'a>(
        &self,
        console: &'a Console,
        own_flags: impl FnOnce(&mut Config),
    ) -> Result<Learner<'a>, Failure> {
        let context = console
            .saving(&self.source.reading, &self.output, Some(Destination::numbered()))
            .with_edge_columns(self.edges.edge_columns.clone());
        self.running.learner(context, |config| {
            config.search = self.search.unwrap_or(config.search);
            config.cycles = self.cycles.unwrap_or(config.cycles);
            take(&mut config.spurious, &self.evidence.spurious);
            take(&mut config.series, &self.evidence.series);
            take(&mut config.paths, &self.evidence.paths);
            take(&mut config.wiring, &self.evidence.wiring);
            take(&mut config.prior, &self.prior);
            take(&mut config.time_limit, &self.time_limit);
            take(&mut config.gene_set, &self.gene_set);
            own_flags(config);
        })
    }

    fn inputs(&self) -> Inputs {
        let source = &self.source;
        table(source.targets.as_ref(), source.example, (source.genes, &source.columns))
            .expect("the arguments have one of the two")
    }

    fn reply(&self, scores: &Scores, console: &Console) -> Reply {
        Reply {
            text: tell(scores, summary::scores, &self.output, console),
            status: if !scores.is_finished() && console.stop.is_requested() {
                INTERRUPTED
            } else {
                0
            },
        }
    }
}

pub fn learn(args: &Learn, console: &Console) -> Result<Reply, Failure> {
    let learner = args.training.learner(console, |config| {
        config.method = args.method.or(config.method);
        config.cross_validate = args.cross_validate.or(config.cross_validate);
        config.noise = args.noise.or(config.noise);
        config.paper.early_stop |= args.early_stop;
    })?;
    let learner = args.reference.iter().fold(learner, Learner::with_reference);
    let learned = learner.learn(args.training.inputs())?;
    Ok(Reply {
        text: tell(&learned, summary::learned, &args.training.output, console),
        status: u8::from(!learned.outcome.fits()),
    })
}

pub fn fit(args: &Fit, console: &Console) -> Result<Reply, Failure> {
    let context = console
        .saving(&args.reading, &args.output, Some(Destination::numbered()))
        .with_edge_columns(args.edges.edge_columns.clone());
    let learner = args.running.learner(context, |config| {
        config.scale |= args.scale;
        take(&mut config.wiring, &args.wiring);
        take(&mut config.prior, &args.prior);
        take(&mut config.gene_set, &args.gene_set);
        take(&mut config.time, &args.time);
        take(&mut config.cell_line, &args.cell_line);
        take(&mut config.time_limit, &args.time_limit);
        take(&mut config.cross_validate, &args.cross_validate);
    })?;
    let inputs = table(args.levels.as_ref(), args.example, (args.genes, &args.columns));
    let fitted = learner.fit(inputs.expect("the arguments have one of the two"))?;
    Ok(Reply {
        text: tell(&fitted, summary::fitted, &args.output, console),
        status: if fitted.stopped && console.stop.is_requested() { INTERRUPTED } else { 0 },
    })
}

pub fn compare(args: &Compare, console: &Console) -> Result<Reply, Failure> {
    let learner = args.training.learner(console, |config| {
        args.methods.iter().for_each(|methods| config.methods.clone_from(methods));
    })?;
    Ok(args.training.reply(&learner.compare(args.training.inputs())?, console))
}

pub fn sweep(args: &Sweep, console: &Console) -> Result<Reply, Failure> {
    let learner = args.training.learner(console, |config| {
        config.method = args.method.or(config.method);
        config.sweep.choose(args.parameter.clone(), args.values.clone());
    })?;
    Ok(args.training.reply(&learner.sweep(args.training.inputs())?, console))
}
