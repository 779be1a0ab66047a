//! The pages about a fit to levels, and about the levels that it predicts.

use tbn_core::Network;

use crate::content::{Changes, Training};
use crate::figures::chances::Chances;
use crate::figures::charts;
use crate::figures::levels::{self, LevelGrid};
use crate::figures::responses::{self, Responses};
use crate::html::{Html, Page};
use crate::network_sections;

/// What the page about a fit shows.
#[derive(Debug, Clone)]
pub struct FitPage<'a> {
    /// The heading.
    pub title: &'a str,
    /// What opens the page, with the verdict first.
    pub sentences: Vec<String>,
    /// Whether it beats the baselines on held-out conditions, if any were scored.
    pub beats_baselines: Option<bool>,
    /// Whether the grid and the largest errors are of conditions that were held out.
    pub is_held_out: bool,
    /// Headings, then the errors of each readout.
    pub errors: Vec<Vec<String>>,
    /// The measured levels beside the predicted ones.
    pub grid: LevelGrid,
    /// The largest errors, each as condition, readout, measured, predicted and interval.
    pub largest_errors: Vec<Vec<String>>,
    /// The sharp network.
    pub network: &'a Network,
    /// Whether it follows the data, and so is drawn and has its rules listed.
    pub shows_network: bool,
    /// What it is worth, in a sentence.
    pub sharp: String,
    /// The time courses, if the levels have any.
    pub courses: Option<Responses>,
    /// The dose responses, if they have any.
    pub dose_responses: Option<Responses>,
    /// In a course, the time of the grid and of the dose responses.
    pub last_time: Option<f64>,
    /// The networks that have the prior's edges.
    pub networks_with_prior: usize,
    /// Those against the prior, if there is one.
    pub ensemble_changes: Option<Changes>,
    /// The sharp network against the prior, if there is one.
    pub changes: Option<Changes>,
    /// How the runs were divided, in a sentence.
    pub variants: String,
    /// The history of the first run.
    pub training: Training<'a>,
}

impl FitPage<'_> {
    /// Draws the figures and writes the page.
    pub fn render(&self) -> Page {
        let mut html = Html::default();
        html.verdict(&self.sentences, self.beats_baselines);
        self.levels(&mut html);
        html.heading("Mean squared errors");
        if let Some((headings, rows)) = self.errors.split_first() {
            html.table(
                &headings.iter().map(String::as_str).collect::<Vec<_>>(),
                rows.iter().cloned(),
            );
        }
        html.note(match self.is_held_out {
            true => "All but the training error are on held-out conditions. The baselines are ridge regression on the treatments, and the readout's mean over the training conditions, and over the most similar of them.",
            false => "These are training errors.",
        });
        if let Some(changes) =
            self.ensemble_changes.as_ref().filter(|_| self.networks_with_prior > 0)
        {
            network_sections::changes(&mut html, self.network, changes, self.networks_with_prior);
            html.note("These are the edges that a third of the networks added, and that half of them dropped. Each run may add only a random part of the edges, and several edges can do one job, so an added edge is a lead to test and no finding.");
        }
        html.heading("The sharp network");
        html.note(&self.sharp);
        if self.shows_network {
            network_sections::drawings(&mut html, self.network, self.changes.as_ref());
        }
        html.heading("Training");
        html.note(&self.variants);
        if self.training.epochs.len() > 1 {
            html.figure(
                "loss",
                charts::loss(&self.training),
                "Each term of the first run's loss, times its weight.",
            );
        }
        if self.shows_network {
            network_sections::rules(&mut html, self.network);
        }
        html.finish(self.title)
    }

    fn levels(&self, html: &mut Html) {
        let (heading, whose) = match self.is_held_out {
            true => (
                "Measured against predicted",
                "predicted by an ensemble that was trained without that condition",
            ),
            false => ("Measured against fitted", "the ensemble's, which was trained on it"),
        };
        let when =
            self.last_time.map(|time| format!(" This is at time {time}.")).unwrap_or_default();
        for (name, title, responses, when) in [
            ("courses", "Time courses", &self.courses, ""),
            ("doses", "Dose responses", &self.dose_responses, &when),
        ] {
            let Some(responses) = responses else { continue };
            html.heading(title);
            let (svg, caption) = responses::draw(responses, title);
            html.figure(name, svg, &format!("{caption} The line is {whose}.{when}"));
        }
        html.heading(heading);
        let (svg, rest) = levels::draw(&self.grid, heading);
        html.figure("levels", svg, &format!("The left half of a cell is the measured level, and the right half is {whose}.{when}{rest}"));
        html.heading("The largest errors");
        let ours = if self.is_held_out { "predicted" } else { "fitted" };
        html.table(
            &["condition", "readout", "measured", ours, "90% interval"],
            self.largest_errors.iter().cloned(),
        );
    }
}

/// What the page about predicted levels shows.
#[derive(Debug, Clone)]
pub struct LevelsPage<'a> {
    /// With a start, where its cells go.
    pub chances: Option<Chances<'a>>,
    /// After a fit to a time course, the courses.
    pub courses: Option<Responses>,
    /// The heading.
    pub title: &'a str,
    /// What opens the page.
    pub sentences: Vec<String>,
    /// The levels, from the largest effect down.
    pub grid: LevelGrid,
    /// The pairs that interact most, with that interaction.
    pub interactions: Vec<(String, f64)>,
    /// The conditions on which the networks disagree most, with the readouts' mean spread.
    pub experiments: Vec<(String, f64)>,
}

impl LevelsPage<'_> {
    /// Draws the figure and writes the page.
    pub fn render(&self) -> Page {
        let mut html = Html::default();
        html.verdict(&self.sentences, None);
        if let Some(courses) = &self.courses {
            html.heading("Time courses");
            let (svg, caption) = responses::draw(courses, "Time courses");
            html.figure("courses", svg, &caption);
        }
        html.heading("Predicted levels");
        let (svg, rest) = levels::draw(&self.grid, "Predicted levels");
        html.figure(
            "levels",
            svg,
            &format!(
                "Each readout's level, at the last time if there are several. A stimulus that is not named is as in the untreated condition.{rest}"
            ),
        );
        let lists = [
            (
                "Pairs that do not add up",
                ["pair", "mean distance of the readouts from the sum of the two effects"],
                &self.interactions,
            ),
            (
                "Experiments worth doing next",
                ["condition", "mean spread of the readouts over the networks"],
                &self.experiments,
            ),
        ];
        for (heading, columns, rows) in lists.into_iter().filter(|list| !list.2.is_empty()) {
            html.heading(heading);
            html.table(
                &columns,
                rows.iter().map(|(name, figure)| vec![name.clone(), format!("{figure:.2}")]),
            );
        }
        self.chances.iter().for_each(|chances| chances.section(&mut html));
        html.finish(self.title)
    }
}
