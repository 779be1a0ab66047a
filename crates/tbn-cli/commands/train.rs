//! The commands that train: `learn`, `compare` and `sweep`.

use std::process::ExitCode;

use tbn_experiments::{Config, Kind, Method, ResultFolder, Status};

use super::{note_saved, present};
use crate::args::{Compare, Learn, Output, Sweep};
use crate::failure::Failure;
use crate::inputs::Inputs;
use crate::progress::{Bar, INTERRUPTED, stop_on_interrupt};
use crate::summary;
use crate::terminal::{note, say};

fn folder(output: &Output, kind: Kind) -> Result<ResultFolder, Failure> {
    Ok(ResultFolder::create(output.out.as_deref(), kind, output.force)?)
}

pub fn learn(args: &Learn) -> Result<ExitCode, Failure> {
    let mut inputs = Inputs::read(&args.training, |config| {
        config.method = args.method.or(config.method);
        config.time_limit = args.time_limit.or(config.time_limit);
        config.paper.early_stop |= args.early_stop;
    })?;
    if args.early_stop && inputs.config.method != Some(Method::Paper) {
        note(
            "`--early-stop` changes only the paper's method; the margin method always keeps its best network",
        );
    }
    let reference = inputs.files.reference(args.reference.as_deref(), inputs.targets.genes())?;
    let (bar, output) = (Bar::new(), &args.training.output);
    let experiment = inputs.experiment()?.with_progress(&bar).with_stop(&stop_on_interrupt());
    let folder = folder(output, Kind::Learn)?;
    let learned = experiment.learn()?.with_reference(reference.as_ref());
    bar.clear();

    let json = folder.save_learned(
        &experiment,
        &learned,
        &format!("A threshold network for {}", inputs.name),
    )?;
    present(output.json.then_some(json), || summary::learned(&learned))?;
    summary::impossibility(&learned, &inputs.targets)
        .iter()
        .for_each(|reason| say("impossible", reason));
    summary::remarks(&learned).iter().for_each(|remark| note(remark));
    note_saved(&folder, learned.analysis.is_some());
    Ok(ExitCode::from(u8::from(learned.status != Status::Exact)))
}

/// Says which settings of a shared config apply to `learn` alone.
fn note_unused(config: &Config) {
    if config.paper.early_stop {
        note("`paper.early_stop` is not used here: the paper's method reports its last epoch");
    }
    if config.time_limit.is_some() {
        note("`time_limit` is not used here: it would make the figures depend on the machine");
    }
}

pub fn compare(args: &Compare) -> Result<ExitCode, Failure> {
    let inputs = Inputs::read(&args.training, |config| {
        args.methods.iter().for_each(|methods| config.methods.clone_from(methods))
    })?;
    note_unused(&inputs.config);
    let (bar, output) = (Bar::new(), &args.training.output);
    let experiment = inputs.experiment()?.with_progress(&bar).with_stop(&stop_on_interrupt());
    experiment.check_comparison()?;
    let folder = folder(output, Kind::Compare)?;
    let rows = experiment.compare()?;
    bar.clear();

    let json = folder.save_comparison(
        &experiment,
        &rows,
        &format!("Methods compared on {}", inputs.name),
    )?;
    let groups = rows.iter().map(|row| (row.method.to_string(), row.runs.as_slice()));
    present(output.json.then_some(json), || {
        summary::scores("method", groups, inputs.config.edge_cutoff)
    })?;
    note_saved(&folder, true);
    if rows.len() < inputs.config.methods.len() {
        note("interrupted; only the methods that had finished are saved");
        return Ok(ExitCode::from(INTERRUPTED));
    }
    Ok(ExitCode::SUCCESS)
}

pub fn sweep(args: &Sweep) -> Result<ExitCode, Failure> {
    let inputs = Inputs::read(&args.training, |config| {
        config.method = args.method.or(config.method);
        if let Some(parameter) = &args.parameter {
            // The config's values are those of the config's parameter.
            let is_same = parameter.rsplit('.').next() == config.sweep.parameter.rsplit('.').next();
            config.sweep.values = config.sweep.values.take().filter(|_| is_same);
            config.sweep.parameter.clone_from(parameter);
        }
        config.sweep.values = args.values.clone().or(config.sweep.values.take());
    })?;
    note_unused(&inputs.config);
    let (bar, output) = (Bar::new(), &args.training.output);
    let experiment = inputs.experiment()?.with_progress(&bar).with_stop(&stop_on_interrupt());
    let sweep = experiment.sweep_config()?.sweep;
    let resumable = output.out.as_deref().filter(|_| !output.force);
    let (folder, done) = match resumable
        .map(|path| ResultFolder::resume_sweep(path, &experiment))
        .transpose()?
        .flatten()
    {
        Some((folder, done)) => {
            note(&format!("resuming after {} finished values", done.len()));
            (folder, done)
        }
        None => (folder(output, Kind::Sweep)?, Vec::new()),
    };
    let title = format!("A sweep of {} on {}", sweep.parameter, inputs.name);
    let mut json = folder.save_sweep(&experiment, &done, &title)?;
    let points = experiment.sweep(done, |points| {
        folder.save_sweep(&experiment, points, &title).map(|saved| json = saved)
    })?;
    bar.clear();

    let groups = points.iter().map(|point| (point.value.to_string(), point.runs.as_slice()));
    present(output.json.then_some(json), || {
        summary::scores(&sweep.parameter, groups, inputs.config.edge_cutoff)
    })?;
    note_saved(&folder, true);
    if points.len() < sweep.values.map_or(0, |values| values.len()) {
        note(&format!(
            "interrupted; to resume, repeat the command with `--out {}` and without `--force`",
            folder.path().display()
        ));
        return Ok(ExitCode::from(INTERRUPTED));
    }
    Ok(ExitCode::SUCCESS)
}
