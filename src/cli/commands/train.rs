//! The commands that train: `learn`, `compare` and `sweep`.

use super::{Reply, table, tell};
use crate::cli::args::{Compare, Learn, Sweep, Training};
use crate::cli::console::{Console, INTERRUPTED};
use crate::cli::failure::Failure;
use crate::cli::summary;
use crate::{Config, Destination, Inputs, Learner, Scores};

impl Training {
    /// The flags over the config over the defaults. `own_flags` sets those of the command.
    fn learner<'a>(
        &self,
        console: &'a Console,
        own_flags: impl FnOnce(&mut Config),
    ) -> Result<Learner<'a>, Failure> {
        let context =
            console.saving(&self.source.reading, &self.output, Some(Destination::numbered()));
        let read = self.config.as_ref().map(|path| Config::read_in(path, &context));
        let mut config = read.transpose()?.unwrap_or_default();
        config.backend = self.backend.unwrap_or(config.backend);
        config.search = self.search.unwrap_or(config.search);
        config.cycles = self.cycles.unwrap_or(config.cycles);
        config.seed = self.seed.unwrap_or(config.seed);
        config.runs = self.runs.or(config.runs);
        config.threads = self.threads.or(config.threads);
        config.spurious = self.evidence.spurious.or(config.spurious);
        config.series = self.evidence.series.clone().or(config.series);
        config.wiring = self.evidence.wiring.clone().or(config.wiring);
        config.prior = self.prior.clone().or(config.prior);
        config.gene_set = self.gene_set.or(config.gene_set);
        own_flags(&mut config);
        Ok(Learner::from(config).with_context(context))
    }

    fn inputs(&self) -> Inputs {
        let source = &self.source;
        table(source.targets.as_ref(), source.example, source.genes)
            .expect("the arguments have one of the two")
    }

    fn reply(&self, scores: &Scores, console: &Console) -> Reply {
        Reply {
            text: tell(scores, summary::scores, &self.output, console),
            status: if scores.is_finished() { 0 } else { INTERRUPTED },
        }
    }
}

pub fn learn(args: &Learn, console: &Console) -> Result<Reply, Failure> {
    let learner = args.training.learner(console, |config| {
        config.method = args.method.or(config.method);
        config.time_limit = args.time_limit.or(config.time_limit);
        config.cross_validate = args.cross_validate.or(config.cross_validate);
        config.paper.early_stop |= args.early_stop;
    })?;
    let learner = args.reference.iter().fold(learner, Learner::with_reference);
    let learned = learner.learn(args.training.inputs())?;
    Ok(Reply {
        text: tell(&learned, summary::learned, &args.training.output, console),
        status: u8::from(!learned.outcome.fits()),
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
