//! The requests that open an ensemble and ask it one question.

use clap::Args;
use tbn_formats::Input;

use super::reply::Reply;
use crate::options::{Output, Reading, ReadingEdges};
use crate::{Analyze, Context, Ensemble, Error, Export, Question, Save};

const ENSEMBLE: &str = "The folder of a `learn` or a `fit`, a network.json, a weight matrix with thresholds as CSV or xlsx, or a logical model of threshold rules";

/// `context` with the folder of `output`, and due after `seconds`, so that opening counts too.
fn within<'a>(context: Context<'a>, output: &Output, seconds: Option<f64>) -> Context<'a> {
    let stop = seconds.map_or(context.stop.clone(), |seconds| context.stop.after(seconds));
    context.with_stop(&stop).with_destination(output.destination())
}

#[derive(Args)]
pub struct Ask<Q: Args> {
    #[arg(help = ENSEMBLE)]
    ensemble: Input,
    #[command(flatten)]
    question: Q,
    /// The number of threads [default: all cores]
    #[arg(long, value_name = "N")]
    threads: Option<usize>,
    #[command(flatten)]
    reading: Reading,
    #[command(flatten)]
    output: Output,
}

impl<Q: Args + Question<Answer: Save + 'static>> Ask<Q> {
    pub(super) fn run(
        self,
        context: Context,
        time_limit: fn(&Q) -> Option<f64>,
        stopped: fn(&Q::Answer) -> bool,
    ) -> Result<Reply, Error> {
        let context = within(self.reading.apply(context), &self.output, time_limit(&self.question));
        let ensemble = Ensemble::open_in(self.ensemble, &context)?.with_threads(self.threads);
        let answer = ensemble.ask_in(self.question, &context)?;
        Ok(Reply::new(stopped(&answer), answer, &self.output, &context))
    }
}

#[derive(Args)]
pub struct AnalyzeRequest {
    #[arg(help = ENSEMBLE)]
    ensemble: Input,
    #[command(flatten)]
    question: Analyze,
    #[command(flatten)]
    reading: ReadingEdges,
    #[command(flatten)]
    output: Output,
}

impl AnalyzeRequest {
    pub(super) fn run(self, context: Context) -> Result<Reply, Error> {
        let context =
            within(self.reading.apply(context), &self.output, Some(self.question.time_limit));
        let analysis =
            Ensemble::open_in(self.ensemble, &context)?.ask_in(self.question, &context)?;
        // Any interruption may have cut one of its searches short.
        Ok(Reply::new(true, analysis, &self.output, &context))
    }
}

#[derive(Args)]
pub struct ExportRequest {
    #[arg(help = ENSEMBLE)]
    ensemble: Input,
    #[command(flatten)]
    question: Export,
    #[command(flatten)]
    reading: Reading,
}

impl ExportRequest {
    pub(super) fn run(self, context: Context) -> Result<Reply, Error> {
        let context = self.reading.apply(context);
        Ok(Ensemble::open_in(self.ensemble, &context)?.ask_in(self.question, &context)?.into())
    }
}
