//! The JSON, the networks and the model of `fit`.

use serde::Serialize;
use tbn_core::Mutant;
use tbn_formats::network_to_json;

use super::bundle::{Bundle, Files};
use super::contents::{against_prior, inputs_and_config, network_file, network_file_name};
use super::kind::{BEST_FILE, Kind, MODEL_FILE};
use super::object::{each, object};
use crate::predictor::saved::ModelFile;
use crate::save::Stored;
use crate::{Fitted, LevelScores};

impl Fitted {
    fn readouts_json(&self, scores: &LevelScores) -> impl Serialize {
        each(self.measurements().readouts().iter().enumerate(), |(at, &gene)| {
            let errors = scores.of_readout(gene);
            object()
                .with("gene", &self.measurements().genes()[gene])
                .with_any("range", self.ranges.as_ref().map(|ranges| ranges[at]))
                .with("on_from", self.thresholds[at])
                .and(errors)
                .with_any("beats_baselines", errors.and_then(|it| it.beats_baselines()))
        })
    }
}

impl Stored for Fitted {
    fn files(&self) -> Files {
        let named = (0..).map(network_file_name).zip(&self.networks);
        let named: Vec<_> = named.chain([(BEST_FILE.into(), &self.network)]).collect();
        let mut files = inputs_and_config(&self.problem, &self.config);
        files.push((BEST_FILE.into(), network_to_json(&self.network)));
        files.push((MODEL_FILE.into(), ModelFile::json(&self.predictor, &named)));
        files.extend(self.networks.iter().enumerate().map(|(run, it)| network_file(run, it)));
        files
    }

    fn bundle(&self, files: Files) -> Bundle {
        let (genes, design) = (self.measurements().genes(), self.measurements().design());
        let spell = |mutant: &Mutant| design.doses_of(mutant).spell(genes);
        let held_out = self.cross_validation.as_ref().map(|held_out| {
            object()
                .with("folds", held_out.folds)
                .with("complete", held_out.complete)
                .and(held_out.scores.overall)
                .with(
                    "beats_baselines",
                    held_out.scores.overall.and_then(|it| it.beats_baselines()),
                )
                .with("readouts", self.readouts_json(&held_out.scores))
        });
        let json = object()
            .with("status", "fitted")
            .with("stopped", self.stopped)
            .with("seed", self.config.seed)
            .with("adapter", &self.adapter)
            .with("seconds", self.seconds)
            .with("genes", genes)
            .with("conditions", self.measurements().conditions().len())
            .with_any("times", design.times.first().map(|_| &design.times))
            .with("untreated", spell(&design.untreated))
            .with(
                "treatments",
                each(&design.treatments, |&(gene, on)| spell(&Mutant::default().with(gene, on))),
            )
            .with("networks", self.networks.len())
            .with("edges", self.network.edges().count())
            .and(self.training().overall)
            .with("readouts", self.readouts_json(self.training()))
            .with_any("cross_validation", held_out)
            .with("variants", &self.variants)
            .with("on_off", self.on_off)
            .with("ridge_share", self.ridge_share)
            .with("has_signal", self.has_signal)
            .with("networks_help", self.networks_help)
            .with("prior_helps", self.prior_helps)
            .with_any("ensemble_added", against_prior(&self.problem, &self.ensemble_added))
            .with_any("ensemble_dropped", against_prior(&self.problem, &self.ensemble_dropped))
            .with_any("added", against_prior(&self.problem, &self.added))
            .with_any("dropped", against_prior(&self.problem, &self.dropped));
        Bundle::new(Kind::Fit, json, files)
    }
}
