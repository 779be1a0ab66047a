//! A fit in words.

use tbn_core::internal::{count, first_of};
use tbn_core::{Gene, Measurement, Mutant};

use crate::{Fitted, HeldOutScores, LevelErrors, NoteKind, VariantScore};

/// The most readouts that one sentence names.
const LISTED_READOUTS: usize = 8;

/// What making the network Boolean cost, given the errors of the ensemble and of the sharp network.
pub(crate) fn sharpening_cost([soft, sharp]: [f64; 2]) -> String {
    format!(
        "Made sharp, the network has a mean squared error of {sharp:.3} on the training levels, where the soft ensemble has {soft:.3}."
    )
}

/// What closes a fit.
pub(crate) fn notes(fitted: &Fitted) -> impl Iterator<Item = (NoteKind, String)> {
    let overall = fitted.held_out().and_then(|held_out| held_out.overall);
    let lost = fitted.config.runs.unwrap_or(0).saturating_sub(fitted.networks.len());
    let notes = [
        fitted.stopped.then(|| (NoteKind::Note, "stopped early; the networks so far are saved, and the same seed may not give them again".into())),
        (lost > 0 && !fitted.stopped).then(|| (NoteKind::Warning, format!("left out {} that diverged; lower `fit.learning_rate`", count(lost as u64, "run")))),
        (overall.and_then(|errors| errors.beats_baselines()) == Some(false))
            .then(|| (NoteKind::Warning, "the network does not beat the baselines on held-out conditions, so its predictions deserve little trust".into())),
    ];
    notes.into_iter().flatten()
}

impl HeldOutScores {
    fn sentences(&self, genes: &[String]) -> Vec<String> {
        let Some(
            errors @ LevelErrors {
                error,
                sharp_error,
                mean_error: Some(mean),
                nearest_error: Some(nearest),
                ..
            },
        ) = self.scores.overall
        else {
            return vec!["Cross-validation finished no fold.".into()];
        };
        let verdict = if errors.beats_baselines() == Some(true) {
            "beats both baselines"
        } else {
            "does not beat the baselines"
        };
        let cut = if self.complete { "" } else { " Some folds did not finish." };
        let beaten = self
            .scores
            .readouts
            .iter()
            .filter(|(_, errors)| errors.beats_baselines() == Some(false));
        let beaten: Vec<&String> = beaten.map(|&(gene, _)| &genes[gene]).collect();
        let sentences = [
            Some(format!("On held-out conditions the network {verdict}.")),
            Some(format!(
                "In {} folds its mean squared error is {error:.3}, against {mean:.3} for each readout's mean and {nearest:.3} for the most similar conditions. The sharp network has {sharp_error:.3}.{cut}",
                self.folds
            )),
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
        let size = format!(
            "{} of {} fitted to {} in {}.",
            count(self.networks.len() as u64, "network"),
            count(self.measurements().genes().len() as u64, "gene"),
            count(self.measurements().readouts().len() as u64, "readout"),
            count(self.measurements().conditions().len() as u64, "condition"),
        );
        let cost = self.design().errors.map(sharpening_cost);
        match &self.cross_validation {
            Some(held_out) => held_out
                .sentences(self.measurements().genes())
                .into_iter()
                .chain([size])
                .chain(cost)
                .collect(),
            None => {
                let advice = "Training errors flatter a network. Pass the option `cross_validate = 5` to score it on held-out conditions.";
                [size].into_iter().chain(cost).chain([advice.into()]).collect()
            }
        }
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
                "mean",
                "most similar",
                "sharp",
                "beats both",
            ],
            None => &["readout", "levels", "training", "sharp"],
        };
        let row = |name: &str, training: &LevelErrors, when_held_out: Option<&LevelErrors>| {
            let errors = match when_held_out {
                Some(held_out) => vec![
                    Some(training.error),
                    Some(held_out.error),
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
            let errors = errors.into_iter().flatten().map(|error| format!("{error:.3}"));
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
        let untreated = self.measurements().untreated();
        let label = |condition: &Measurement| {
            let held = condition
                .mutant
                .held()
                .iter()
                .filter(|&&(gene, on)| untreated.value(gene) != Some(on));
            let treatments =
                held.fold(Mutant::default(), |mutant, &(gene, on)| mutant.with(gene, on));
            if treatments.is_wild_type() {
                "untreated".into()
            } else {
                treatments.spell(self.measurements().genes())
            }
        };
        self.measurements().conditions().iter().map(label).collect()
    }

    pub(crate) fn variant_sentence(&self) -> String {
        let variant = |VariantScore { name, error, runs }: &VariantScore| {
            let error = error.map(|error| format!(" (error {error:.3})")).unwrap_or_default();
            format!("{runs} {name}{error}")
        };
        let how = if self.variants.iter().any(|variant| variant.error.is_some()) {
            "by inner cross-validation"
        } else {
            "equally"
        };
        format!(
            "The runs were divided {how} among variants that trust the prior more or less: {}. Seed: {}.",
            first_of(self.variants.iter().map(variant), usize::MAX),
            self.config.seed
        )
    }
}
