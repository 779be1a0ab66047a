//! The commands that only read: `analyze`, `export` and `targets`.

use tbn_core::{Budget, EXHAUSTIVE_GENES, Stop};
use tbn_experiments::{Analysis, Kind, ResultFolder};
use tbn_formats::targets_to_csv;

use super::{note_saved, present};
use crate::args::{Analyze, Export, TargetsSource};
use crate::failure::Failure;
use crate::inputs::{Files, name_of};
use crate::summary;
use crate::terminal::{note, print};

pub fn analyze(args: &Analyze) -> Result<(), Failure> {
    tbn_model::Error::check_range("--time-limit", args.time_limit, 0.001, 1e9)?;
    let mut files = Files::new(&args.reading, args.genes);
    let network = files.network(&args.network)?;
    let has_targets = args.targets.is_some() || args.example.is_some();
    let targets = has_targets
        .then(|| files.targets(args.targets.as_deref(), None, Some(network.genes())))
        .transpose()?;
    let reference = files.reference(args.reference.as_deref(), network.genes())?;
    let create = |path| ResultFolder::create(Some(path), Kind::Analyze, args.output.force);
    let folder = args.output.out.as_deref().map(create).transpose()?;

    let deadline = Stop::default().after(args.time_limit);
    let mut analysis =
        Analysis::of(network, EXHAUSTIVE_GENES, &mut Budget::unlimited().until(&deadline));
    if let Some(targets) = targets {
        analysis = analysis.with_targets(targets);
    }
    let analysis = analysis.with_reference(reference.as_ref());

    let title = format!("The threshold network {}", name_of(Some(&args.network)));
    let saved =
        folder.as_ref().map(|folder| folder.save_analysis(&analysis, &title)).transpose()?;
    let json = args.output.json.then(|| saved.unwrap_or_else(|| analysis.summary()));
    present(json, || summary::analysis(&analysis))?;
    if !analysis.attractors.exhaustive {
        note(&format!(
            "beyond {EXHAUSTIVE_GENES} genes, basins and limit cycles come from a sample of states"
        ));
    }
    if !analysis.attractors.fixed_points_complete {
        note(
            "the list of fixed points was cut off: there are too many, or the search needs a longer `--time-limit`",
        );
    }
    folder.inspect(|folder| note_saved(folder, true));
    Ok(())
}

pub fn export(args: &Export) -> Result<(), Failure> {
    let network = Files::new(&args.reading, None).network(&args.network)?;
    print(&tbn_formats::export(&network, args.format)?)
}

pub fn targets(args: &TargetsSource) -> Result<(), Failure> {
    let targets =
        Files::new(&args.reading, args.genes).targets(args.targets.as_deref(), None, None)?;
    print(&targets_to_csv(&targets))
}
