//! The document of `fit`. It shows held-out conditions where it can, since a reader should judge by
//! those.

use tbn_core::{Gene, count, first_of};
use tbn_report::{Cell, Document, Table, percent, row};

use super::parts::{
    LISTED_GENES, LISTED_NAMES, STOPPED_FIT, drawings, edge_facts, or_mend_terms, prior_changes,
    rules, term_facts, training, with_interval,
};
use crate::fit::significance::SIGNIFICANCE;
use crate::save::Documented;
use crate::{Fitted, HeldOutScores, LevelErrors, NoteKind, PredictedLevel, VariantScore};

/// The most of the largest errors that are listed.
const LISTED_ERRORS: usize = 10;

/// What closes a fit.
pub(crate) fn notes(fitted: &Fitted) -> impl Iterator<Item = (NoteKind, String)> {
    let overall = fitted.held_out().and_then(|held_out| held_out.overall);
    let lost = fitted.config.runs.unwrap_or(0).saturating_sub(fitted.networks.len());
    let notes = [
        fitted.stopped.then(|| (NoteKind::Note, "stopped early; the networks so far are saved, and the same seed may not give them again".into())),
        (lost > 0 && !fitted.stopped).then(|| (NoteKind::Warning, format!("left out {} that diverged; lower `fit.learning_rate`{}", count(lost, "run"), or_mend_terms(&fitted.config)))),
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
                format!("A baseline does as well or better for {}.", first_of(beaten, LISTED_NAMES))
            }),
        ];
        sentences.into_iter().flatten().collect()
    }
}

/// Whether these held-out `errors` beat every baseline, and if not, why.
fn beats_all(errors: &LevelErrors) -> Option<String> {
    let (baseline, p) = errors.closest?;
    Some(match errors.best_baseline() > Some(errors.error) {
        _ if p < SIGNIFICANCE => "yes".into(),
        true => format!("no: its lead over {baseline} may be chance (p = {p:.3})"),
        false => "no: a baseline is as good".into(),
    })
}

impl Documented for Fitted {
    fn document(&self) -> Document<'_> {
        let (measured, subject) = (self.measurements(), &self.record.subject);
        let mut doc = Document::new(format!("A network fitted to {subject}"), self.verdict());
        doc.holds = self.held_out().and_then(|scores| scores.overall?.beats_baselines());
        let times =
            measured.times().first().map(|_| format!(" at {} times", measured.times().len()));
        let readouts = count(measured.readouts().len(), "readout");
        let conditions = count(measured.conditions().len(), "condition");
        let levels = format!("{subject}: {readouts} in {conditions}{}", times.unwrap_or_default());
        let networks = count(self.networks.len(), "network");
        let genes = count(measured.genes().len(), "gene");
        let runs = ("runs", Some(format!("{networks} of {genes} (seed {})", self.config.seed)));
        doc.inputs(
            [("levels", Some(levels))]
                .into_iter()
                .chain(edge_facts(&self.problem))
                .chain(term_facts(&self.config, None))
                .chain([runs]),
        );

        self.figures(&mut doc);
        doc.section("Mean squared errors").table(self.errors());
        doc.section("The largest errors").table(self.largest_errors());
        if self.problem.prior().is_some() && self.has_signal != Some(false) {
            self.against_prior(&mut doc);
        }
        doc.section("The sharp network").text([self.sharp_sentence()]);
        if self.on_off.follows_the_data() {
            drawings(&mut doc, &self.network, &self.added, self.networks.len());
            doc.table(rules(&self.network, |_| None).listing(0, usize::MAX));
        }
        training(
            doc.section("Training").table(self.variants()),
            &self.term_names,
            &self.history,
            false,
        );
        doc.data("fitted.csv", self.levels());
        doc
    }
}

impl Fitted {
    fn verdict(&self) -> Vec<String> {
        let genes = self.measurements().genes();
        let has_signal = self.has_signal != Some(false);
        let sentences = [
            (
                !has_signal,
                "In the inner folds, the fit is no better than each readout's mean by more than noise could give, so it finds nothing.",
            ),
            (
                self.cross_validation.is_none(),
                "The fit is not scored, and its training errors flatter it. Pass the option `cross_validate = 5` to score it on held-out conditions.",
            ),
            (
                has_signal && self.networks_help == Some(false),
                "In the inner folds, the networks add nothing to ridge regression that noise could not give.",
            ),
            (
                has_signal && self.prior_helps == Some(false),
                "In the inner folds, the prior adds nothing that noise could not give.",
            ),
        ];
        let shares = match self.ridge_share {
            0.0..0.005 => "A readout's prediction is the networks' alone.".into(),
            share => format!(
                "A readout's prediction is {} the networks', and {} ridge regression's.",
                percent(1.0 - share),
                percent(share)
            ),
        };
        let held_out = self.cross_validation.iter().flat_map(|it| it.sentences(genes));
        let rest = sentences.into_iter().filter(|it| it.0).map(|it| it.1.into());
        self.stopped
            .then(|| STOPPED_FIT.into())
            .into_iter()
            .chain(held_out)
            .chain(rest)
            .chain([shares])
            .collect()
    }

    fn against_prior<'a>(&'a self, doc: &mut Document<'a>) {
        if self.networks_with_prior == 0 {
            doc.section("Against the prior").text(["No network of the ensemble uses the prior."]);
            return;
        }
        let changes = [&self.ensemble_added[..], &self.ensemble_dropped];
        prior_changes(doc, self.measurements().genes(), changes, self.networks_with_prior);
        doc.text(["An edge counts as added if a third of the networks have it, and as dropped if half lack it."]);
        doc.text(self.ensemble_added.first().map(|_| {
            "Each run may add only a random part of the edges, and several can do one job, so these are leads to test."
        }));
    }

    fn sharp_sentence(&self) -> String {
        let score = self.on_off.clause();
        if !self.on_off.follows_the_data() {
            return format!(
                "The sharp network does not follow the data, and is neither shown nor exported: {score}."
            );
        }
        let changes = self.problem.prior().map(|_| {
            format!(", adds {} to the prior and drops {}", self.added.len(), self.dropped.len())
        });
        let edges = count(self.network.edges().count(), "edge");
        format!(
            "The sharp network is one Boolean network, for export. It has {edges}{}; {score}.",
            changes.unwrap_or_default()
        )
    }

    /// The errors of all readouts together, and then of each.
    fn errors<'a>(&'a self) -> Table<'a> {
        let (genes, held_out) = (self.measurements().genes(), self.held_out());
        let row = move |name: &'a str, training: LevelErrors, held: Option<LevelErrors>| {
            let sharp = if held_out.is_some() {
                held.map(|it| it.sharp_error)
            } else {
                Some(training.sharp_error)
            };
            let of_held = held.map_or([None; 4], |it| {
                [Some(it.error), it.ridge_error, it.mean_error, it.nearest_error]
            });
            let errors = [Some(training.error)].into_iter().chain(of_held).chain([sharp]);
            let errors = errors.map(|error| error.map(figure).into()).collect();
            [row![name, training.levels], errors, row![held.as_ref().and_then(beats_all)]].concat()
        };
        let all =
            self.training().overall.map(|it| row("all", it, held_out.and_then(|it| it.overall)));
        let of_readout = move |&(gene, it): &(Gene, LevelErrors)| {
            row(&genes[gene], it, held_out.and_then(|it| it.of_readout(gene)))
        };
        let headings = [
            "readout",
            "levels",
            "training",
            "held-out",
            "ridge",
            "mean",
            "most similar",
            "sharp",
            "beats all",
        ];
        let table = Table::new(
            headings,
            all.into_iter().chain(self.training().readouts.iter().map(of_readout)),
        );
        table.listing(LISTED_GENES, usize::MAX).legend(match held_out {
            Some(_) => vec![
                "All but the training error are on held-out conditions.".into(),
                "The baselines are ridge regression on the treatments, the mean, and the most similar conditions.".into(),
                format!("A lead must hold across conditions, with p < {SIGNIFICANCE} in a paired t-test, and a few large gains do not."),
            ],
            None => vec!["These are training errors.".to_string()],
        })
    }

    fn largest_errors(&self) -> Table<'_> {
        let (labels, genes) = (self.labels(), self.measurements().genes());
        let row = move |it: &PredictedLevel| {
            let time = it.time.map(|time| format!(" at {time}")).unwrap_or_default();
            row![
                labels[it.condition].clone() + &time,
                &genes[it.gene],
                it.measured,
                with_interval(it.level, it.interval.as_ref())
            ]
        };
        let whose = if self.held_out().is_some() {
            "predicted (90% interval)"
        } else {
            "fitted (90% interval)"
        };
        let worst = self.held_out().unwrap_or(self.training()).worst(LISTED_ERRORS);
        Table::new(["condition", "readout", "measured", whose], worst.into_iter().map(row))
    }

    fn variants(&self) -> Table<'_> {
        let row =
            |it: &VariantScore| row![it.name, it.runs, it.error.map(figure), Cell::Share(it.share)];
        let headings = ["variant", "runs", "error in the inner folds", "share of a prediction"];
        Table::new(headings, self.variants.iter().map(row)).listing(0, usize::MAX)
    }

    /// One row for each measured level.
    fn levels<'a>(&'a self) -> Table<'a> {
        let (genes, conditions) = (self.measurements().genes(), self.measurements().conditions());
        let doses = Vec::from_iter(conditions.iter().map(|it| it.doses.spell(genes)));
        let mut held_out =
            self.cross_validation.as_ref().map(|it| it.scores.levels.iter().peekable());
        let mut headings = vec!["state", "mutant", "gene", "measured", "level", "spread", "sharp"];
        headings.extend(
            held_out.iter().flat_map(|_| ["held_out", "held_out_low", "held_out_high", "ridge"]),
        );
        headings.extend(self.measurements().times().first().map(|_| "time"));
        let place = |it: &PredictedLevel| (it.condition, it.gene, it.time);
        let row = move |it: &PredictedLevel| {
            let (name, doses) = (&conditions[it.condition].name, doses[it.condition].clone());
            let mut row = row![
                name,
                doses,
                &genes[it.gene],
                Cell::number(it.measured),
                it.level,
                it.spread,
                it.sharp
            ];
            if let Some(levels) = &mut held_out {
                let same = levels.next_if(|other| place(other) == place(it));
                let end = |end: usize| Some(same?.interval?[end]);
                row.extend(
                    [same.map(|it| it.level), end(0), end(1), same.and_then(|it| it.ridge)]
                        .map(Cell::from),
                );
            }
            row.extend(it.time.map(Cell::number));
            row
        };
        Table::new(headings, self.training().levels.iter().map(row))
    }
}
