//! The commands that ask an ensemble: `predict`, `analyze` and `export`.

use super::{Reply, table, tell};
use crate::cli::console::{Console, INTERRUPTED};
use crate::cli::failure::Failure;
use crate::cli::{args, summary};
use crate::{Analyze, Ensemble, Export, Inputs, Predict, Stop};

/// The console's stop, also due after `seconds`, so that opening the ensemble counts toward them.
fn stop_after(seconds: Option<f64>, console: &Console) -> Stop {
    seconds.map_or(console.stop.clone(), |seconds| console.stop.after(seconds))
}

pub fn predict(args: &args::Predict, console: &Console) -> Result<Reply, Failure> {
    let context = console
        .saving(&args.reading, &args.output, None)
        .with_stop(&stop_after(args.time_limit, console));
    let question = Predict::mutants(&args.set).and_screen(args.screen);
    let question = args.time_limit.into_iter().fold(question, Predict::time_limit);
    let ensemble = Ensemble::open_in(&args.result, &context)?.with_threads(args.threads);
    let prediction = ensemble.ask_in(question, &context)?;

    let detailed = args.set.len().max(usize::from(!args.screen));
    Ok(Reply {
        text: tell(&prediction, |it| summary::prediction(it, detailed), &args.output, console),
        status: if prediction.stopped && console.stop.is_requested() { INTERRUPTED } else { 0 },
    })
}

pub fn analyze(args: &args::Analyze, console: &Console) -> Result<Reply, Failure> {
    let context = console
        .saving(&args.reading, &args.output, None)
        .with_stop(&stop_after(Some(args.time_limit), console));
    let mut question = Analyze::new().time_limit(args.time_limit);
    if let Some(inputs) = table(args.targets.as_ref(), args.example, args.genes) {
        let inputs = args.evidence.series.iter().fold(inputs, Inputs::with_series);
        let inputs = args.evidence.paths.iter().fold(inputs, Inputs::with_paths);
        question = question.against(args.evidence.wiring.iter().fold(inputs, Inputs::with_wiring));
    }
    question = args.evidence.spurious.into_iter().fold(question, Analyze::spurious);
    question = args.reference.iter().fold(question, Analyze::with_reference);
    let analysis = Ensemble::open_in(&args.network, &context)?.ask_in(question, &context)?;
    Ok(Reply {
        text: tell(&analysis, summary::analysis, &args.output, console),
        status: if console.stop.is_requested() { INTERRUPTED } else { 0 },
    })
}

pub fn export(args: &args::Export, console: &Console) -> Result<Reply, Failure> {
    let context = console.context(&args.reading);
    Ok(Ensemble::open_in(&args.network, &context)?
        .ask_in(Export::to(args.format), &context)?
        .into())
}
