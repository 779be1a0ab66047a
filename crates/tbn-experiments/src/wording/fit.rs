//! A fit in words.

use tbn_core::internal::{count, first_of};
use tbn_core::{Gene, Measurement};
use tbn_report::percent;

use super::STOPPED_FIT;
use crate::{Fitted, HeldOutScores, LevelErrors, NoteKind, PredictedLevel, VariantScore};

/// The most readouts that one sentence names.
const LISTED_READOUTS: usize = 8;

/// What closes a fit.
pub(crate) fn notes(fitted: &Fitted) -> impl Iterator<Item = (NoteKind, String)> {
    let overall = fitted.held_out().and_then(|held_out| held_out.overall);
    let lost = fitted.config.runs.unwrap_or(0).saturating_sub(fitted.networks.len());
    let notes = [
        fitted.stopped.then(|| (NoteKind::Note, "stopped early; the networks so far are saved, and the same seed may not give them again".into())),
        (lost > 0 && !fitted.stopped).then(|| (NoteKind::Warning, format!("left out {} that diverged; lower `fit.learning_rate`", count(lost as u64, "run")))),
        (overall.and_then(|errors| errors.beats_baselines()) == Some(false))
            .then(|| (NoteKind::Warning, "the fit does not beat the baselines on held-out conditions by a clear margin, so trust it no more than those".into())),
    ];
    notes.into_iter().flatten()
}

/// An error, with the places that it takes to tell it from a baseline's.
fn figure(error: f64) -> String {
    format!("{error:.4}")
}

impl HeldOutScores {
    fn sentences(&self, genes: &[String]) -> Vec<String> {
        let Some(
            errors @ LevelErrors {
                error, mean_error: Some(mean), nearest_error: Some(nearest), ..
            },
        ) = self.scores.overall
        else {
            return vec!["Cross-validation finished no fold.".into()];
        };
        let verdict = match errors.beats_baselines() {
            Some(true) => "beats every baseline",
            _ if errors.best_baseline() > Some(error) => {
                "is ahead of the baselines, but by no more than noise could give"
            }
            _ => "does not beat the baselines",
        };
        let ridge = errors
            .ridge_error
            .map(|it| format!("{} for ridge regression, ", figure(it)))
            .unwrap_or_default();
        let cut = if self.complete { "" } else { " Some folds did not finish." };
        let beaten = self
            .scores
            .readouts
            .iter()
            .filter(|(_, errors)| errors.best_baseline() <= Some(errors.error));
        let beaten: Vec<&String> = beaten.map(|&(gene, _)| &genes[gene]).collect();
        let [error, mean, nearest, alone] =
            [error, mean, nearest, errors.network_error].map(figure);
        let sentences = [
            Some(format!("On held-out conditions the fit {verdict}.")),
            Some(format!(
                "In {} folds its mean squared error is {error}, against {ridge}{mean} for each readout's mean and {nearest} for the most similar conditions.{cut}",
                self.folds
            )),
            (alone != error).then(|| format!("The networks alone have {alone}.")),
            errors.coverage.map(|share| {
                format!(
                    "The 90% intervals held {} of the held-out levels within the data.",
                    percent(share)
                )
            }),
            (!beaten.is_empty()).then(|| {
                format!(
                    "A baseline does as well or better for {}.",
                    first_of(beaten, LISTED_READOUTS)
                )
            }),
        ];
        sentences.into_iter().flatten().collect()
    }
}

impl Fitted {
    /// How far to trust it, with the verdict first.
    #[doc(hidden)]
    pub fn sentences(&self) -> Vec<String> {
        let measured = self.measurements();
        let size = format!(
            "{} of {} fitted to {} in {}{}.",
            count(self.networks.len() as u64, "network"),
            count(measured.genes().len() as u64, "gene"),
            count(measured.readouts().len() as u64, "readout"),
            count(measured.conditions().len() as u64, "condition"),
            measured
                .times()
                .first()
                .map(|_| format!(" at {} times", measured.times().len()))
                .unwrap_or_default(),
        );
        let advice = "Training errors flatter a fit. Pass the option `cross_validate = 5` to score it on held-out conditions.";
        let has_signal = self.has_signal != Some(false);
        let rest = [
            Some(size),
            Some(match self.ridge_share {
                0.0..0.005 => "A readout's prediction is the networks' alone.".into(),
                share => format!("A readout's prediction is {} the networks', and {} ridge regression's.", percent(1.0 - share), percent(share)),
            }),
            (self.has_signal == Some(false)).then(|| "In the inner folds, the fit is no better than each readout's mean by more than noise could give, so it finds nothing.".into()),
            (has_signal && self.networks_help == Some(false)).then(|| "In the inner folds, the networks add nothing to ridge regression that noise could not give.".into()),
            (has_signal && self.prior_helps == Some(false)).then(|| "In the inner folds, the prior adds nothing that noise could not give.".into()),
            self.cross_validation.is_none().then(|| advice.into()),
        ];
        let held_out = self.cross_validation.iter().flat_map(|it| it.sentences(measured.genes()));
        let stopped = self.stopped.then(|| STOPPED_FIT.to_string());
        stopped.into_iter().chain(held_out).chain(rest.into_iter().flatten()).collect()
    }

    /// What the sharp network is, and how far to trust it.
    #[doc(hidden)]
    pub fn sharp_sentence(&self) -> String {
        let score = self.on_off.clause();
        if !self.on_off.follows_the_data() {
            return format!(
                "The sharp network does not follow the data, and is neither shown nor exported: {score}."
            );
        }
        let changes = self.problem.prior().map(|_| {
            format!(", adds {} to the prior and drops {}", self.added.len(), self.dropped.len())
        });
        let edges = count(self.network.edges().count() as u64, "edge");
        format!(
            "The sharp network is one Boolean network, for export. It has {edges}{}; {score}.",
            changes.unwrap_or_default()
        )
    }

    /// The headings, then the errors of each readout and of all.
    #[doc(hidden)]
    pub fn error_table(&self) -> Vec<Vec<String>> {
        let held_out = self.held_out();
        let headings: &[&str] = match held_out {
            Some(_) => &[
                "readout",
                "levels",
                "training",
                "held-out",
                "ridge",
                "mean",
                "most similar",
                "sharp",
                "beats all",
            ],
            None => &["readout", "levels", "training", "sharp"],
        };
        let row = |name: &str, training: &LevelErrors, when_held_out: Option<&LevelErrors>| {
            let errors = match when_held_out {
                Some(held_out) => vec![
                    Some(training.error),
                    Some(held_out.error),
                    Some(held_out.ridge_error.unwrap_or(f64::NAN)),
                    held_out.mean_error,
                    held_out.nearest_error,
                    Some(held_out.sharp_error),
                ],
                None => {
                    vec![
                        Some(training.error),
                        Some(training.sharp_error).filter(|_| held_out.is_none()),
                    ]
                }
            };
            let verdict = when_held_out
                .and_then(LevelErrors::beats_baselines)
                .map(|beats| if beats { "yes" } else { "no" }.into());
            let errors = errors
                .into_iter()
                .flatten()
                .map(|it| if it.is_nan() { String::new() } else { figure(it) });
            [name.into(), training.levels.to_string()]
                .into_iter()
                .chain(errors)
                .chain(verdict)
                .collect()
        };
        let of_readout = |(gene, training): &(Gene, LevelErrors)| {
            let same = held_out
                .and_then(|held_out| held_out.readouts.iter().find(|other| other.0 == *gene));
            row(&self.measurements().genes()[*gene], training, same.map(|same| &same.1))
        };
        let overall = self.training().overall.map(|training| {
            row("all", &training, held_out.and_then(|held_out| held_out.overall.as_ref()))
        });
        [headings.iter().map(|&heading| heading.into()).collect()]
            .into_iter()
            .chain(self.training().readouts.iter().map(of_readout))
            .chain(overall)
            .collect()
    }

    /// Each condition by the ways in which it differs from the untreated one.
    #[doc(hidden)]
    pub fn labels(&self) -> Vec<String> {
        let measured = self.measurements();
        let label = |condition: &Measurement| match measured.design().departures(&condition.doses) {
            doses if doses.held().is_empty() => "untreated".into(),
            doses => doses.spell(measured.genes()),
        };
        measured.conditions().iter().map(label).collect()
    }

    /// The `most` levels that were predicted worst, each as its condition, its readout, the
    /// measured and the predicted level, and its interval.
    #[doc(hidden)]
    pub fn largest_errors(&self, most: usize) -> Vec<Vec<String>> {
        let (labels, genes) = (self.labels(), self.measurements().genes());
        let row = |cell: &PredictedLevel| {
            vec![
                labels[cell.condition].clone()
                    + &cell.time.map(|it| format!(" at {it}")).unwrap_or_default(),
                genes[cell.gene].clone(),
                format!("{:.2}", cell.measured),
                format!("{:.2}", cell.level),
                cell.interval
                    .map(|[low, high]| format!("{low:.2} to {high:.2}"))
                    .unwrap_or_default(),
            ]
        };
        self.held_out().unwrap_or(self.training()).worst(most).into_iter().map(row).collect()
    }

    pub(crate) fn variant_sentence(&self) -> String {
        let variant = |VariantScore { name, error, share, .. }: &VariantScore| {
            let error =
                error.map(|error| format!(" (error {})", figure(error))).unwrap_or_default();
            format!("{} {name}{error}", percent(*share))
        };
        let how = if self.variants.iter().any(|variant| variant.error.is_some()) {
            "by inner cross-validation"
        } else {
            "equally"
        };
        format!(
            "The prediction was divided {how} among the variants: {}. Seed: {}.",
            first_of(self.variants.iter().map(variant), usize::MAX),
            self.config.seed
        )
    }
}
