//! The commands that ask an ensemble: `predict`, `control`, `analyze` and `export`.

use super::common::{Reply, table, tell};
use crate::cli::console::{Console, INTERRUPTED};
use crate::cli::failure::Failure;
use crate::cli::{args, summary};
use crate::{Analyze, Control, Ensemble, Export, Inputs, Predict, Stop};

/// The console's stop, also due after `seconds`, so that opening the ensemble counts toward them.
fn stop_after(seconds: Option<f64>, console: &Console) -> Stop {
    seconds.map_or(console.stop.clone(), |seconds| console.stop.after(seconds))
}

pub fn predict(args: &args::Predict, console: &Console) -> Result<Reply, Failure> {
    let context = console
        .saving(&args.reading, &args.output, None)
        .with_stop(&stop_after(args.effort.time_limit, console));
    let question =
        Predict::mutants(&args.set).and_screen(args.screen).at_times(args.time.iter().copied());
    let question = args.from.iter().fold(question, Predict::starting_from);
    let question = args.walks.into_iter().fold(question, Predict::walks);
    let question = args.seed.into_iter().fold(question, Predict::seed);
    let question = args.effort.time_limit.into_iter().fold(question, Predict::time_limit);
    let ensemble = Ensemble::open_in(&args.result, &context)?.with_threads(args.effort.threads);
    let prediction = ensemble.ask_in(question, &context)?;

    let detailed = args.set.len().max(usize::from(!args.screen));
    Ok(Reply {
        text: tell(&prediction, |it| summary::prediction(it, detailed), &args.output, console),
        status: if prediction.stopped && console.stop.is_requested() { INTERRUPTED } else { 0 },
    })
}

pub fn control(args: &args::Control, console: &Console) -> Result<Reply, Failure> {
    let context = console
        .saving(&args.reading, &args.output, None)
        .with_stop(&stop_after(args.effort.time_limit, console));
    let question = Control::wanting(&args.want).except(&args.except).hold_wanted(args.hold_wanted);
    let question = args.from.iter().fold(question, Control::starting_from);
    let question = args.set.iter().fold(question, Control::under);
    let question = args.max_size.into_iter().fold(question, Control::max_size);
    let question = args.effort.time_limit.into_iter().fold(question, Control::time_limit);
    let ensemble = Ensemble::open_in(&args.result, &context)?.with_threads(args.effort.threads);
    let controls = ensemble.ask_in(question, &context)?;
    Ok(Reply {
        text: tell(&controls, summary::controls, &args.output, console),
        status: if controls.stopped && console.stop.is_requested() { INTERRUPTED } else { 0 },
    })
}

pub fn analyze(args: &args::Analyze, console: &Console) -> Result<Reply, Failure> {
    let context = console
        .saving(&args.reading, &args.output, None)
        .with_edge_columns(args.edges.edge_columns.clone())
        .with_stop(&stop_after(Some(args.time_limit), console));
    let mut question = Analyze::new().time_limit(args.time_limit);
    if let Some(inputs) = table(args.targets.as_ref(), args.example, (args.genes, &args.columns)) {
        let inputs = args.evidence.series.iter().fold(inputs, Inputs::with_series);
        let inputs = args.evidence.paths.iter().fold(inputs, Inputs::with_paths);
        question = question.against(args.evidence.wiring.iter().fold(inputs, Inputs::with_wiring));
    }
    question = args.evidence.spurious.into_iter().fold(question, Analyze::spurious);
    question = args.reference.iter().fold(question, Analyze::with_reference);
    if args.trap_spaces {
        question = question.trap_spaces(args.set.clone().unwrap_or_default());
    }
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
