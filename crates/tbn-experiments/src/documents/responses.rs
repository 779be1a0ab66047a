//! The figures of a fit: measured levels beside predicted ones, by condition, time and dose.

use std::collections::HashMap;

use tbn_core::{Doses, Gene, Measurement};
use tbn_report::Document;
use tbn_report::figures::levels::{self, Comparison, LevelGrid};
use tbn_report::figures::responses::{self, ResponsePoint, Series};

use crate::{Fitted, LevelScores, PredictedLevel};

fn point(place: usize, level: &PredictedLevel) -> ResponsePoint {
    ResponsePoint {
        place,
        measured: Some(level.measured),
        predicted: level.level,
        interval: level.interval,
    }
}

impl Fitted {
    pub(super) fn figures<'a>(&'a self, doc: &mut Document<'a>) {
        let (measured, scores) = (self.measurements(), self.held_out().unwrap_or(self.training()));
        let readouts =
            || Vec::from_iter(measured.readouts().iter().map(|&it| measured.genes()[it].clone()));
        let (word, whose) = match self.held_out() {
            Some(_) => {
                ("predicted", "predicted by an ensemble that was trained without that condition")
            }
            None => ("fitted", "the ensemble's, which was trained on it"),
        };
        let when = || {
            measured
                .times()
                .last()
                .map(|time| format!(" This is at time {time}."))
                .unwrap_or_default()
        };
        doc.section("Time courses").figure("courses", move || {
            responses::draw(
                "time",
                &readouts(),
                &self.courses(scores),
                &format!("The line is {whose}."),
            )
        });
        doc.section("Dose responses").figure("doses", move || {
            responses::draw(
                "dose",
                &readouts(),
                &self.dose_responses(scores),
                &format!("The line is {whose}.{}", when()),
            )
        });
        doc.section(format!("Measured against {word}")).figure("levels", move || {
            let grid = LevelGrid {
                readouts: readouts(),
                rows: self.last_levels(scores),
                has_changes: false,
            };
            let halves = "The left half of a box is the measured level, and the right half is";
            levels::draw(&grid, &format!("{halves} {whose}.{}", when()))
        });
    }

    /// Each condition's label, and its readouts at the last time.
    fn last_levels(&self, scores: &LevelScores) -> Vec<(String, Vec<Option<Comparison>>)> {
        let measured = self.measurements();
        let mut rows = vec![vec![None; measured.genes().len()]; measured.conditions().len()];
        for it in scores.levels.iter().filter(|it| it.time.as_ref() == measured.times().last()) {
            rows[it.condition][it.gene] =
                Some(Comparison { measured: Some(it.measured), predicted: it.level });
        }
        let readouts = |row: Vec<_>| measured.readouts().iter().map(|&gene| row[gene]).collect();
        self.labels().into_iter().zip(rows.into_iter().map(readouts)).collect()
    }

    /// Each condition by the ways in which it differs from the untreated one.
    pub(super) fn labels(&self) -> Vec<String> {
        let measured = self.measurements();
        let label = |condition: &Measurement| match measured.design().departures(&condition.doses) {
            doses if doses.held().is_empty() => "untreated".into(),
            doses => doses.spell(measured.genes()),
        };
        measured.conditions().iter().map(label).collect()
    }

    /// The panels of one series, from `levels` that each have their place on its axis.
    fn panels<'a>(
        &self,
        levels: impl Iterator<Item = (usize, &'a PredictedLevel)>,
    ) -> Vec<Vec<ResponsePoint>> {
        let mut by_gene = vec![Vec::new(); self.measurements().genes().len()];
        levels.for_each(|(place, level)| by_gene[level.gene].push(point(place, level)));
        self.measurements()
            .readouts()
            .iter()
            .map(|&gene| std::mem::take(&mut by_gene[gene]))
            .collect()
    }

    /// One series for each condition of a course.
    fn courses(&self, scores: &LevelScores) -> Vec<Series> {
        let (times, labels) = (self.measurements().times(), self.labels());
        let place = |level: &PredictedLevel| times.partition_point(|&time| Some(time) < level.time);
        let series = |levels: &[PredictedLevel]| Series {
            label: labels[levels[0].condition].clone(),
            ticks: times.to_vec(),
            panels: self.panels(levels.iter().map(|level| (place(level), level))),
        };
        let conditions = scores.levels.chunk_by(|a, b| a.condition == b.condition);
        conditions.filter(|_| !times.is_empty()).map(series).collect()
    }

    /// The most conditions that differ in nothing but the dose of `gene`, from the lowest up.
    fn dose_series(&self, gene: Gene) -> Vec<(f64, usize)> {
        let mut groups = HashMap::<Doses, Vec<(f64, usize)>>::new();
        for (at, condition) in self.measurements().conditions().iter().enumerate() {
            if let Some(dose) = condition.doses.held().iter().find(|dose| dose.gene == gene) {
                groups
                    .entry(condition.doses.filter(|it| it.gene != gene))
                    .or_default()
                    .push((dose.amount, at));
            }
        }
        let mut series = groups
            .into_values()
            .min_by_key(|it| (usize::MAX - it.len(), it[0].1))
            .unwrap_or_default();
        series.sort_by(|a, b| a.0.total_cmp(&b.0));
        series
    }

    /// One series for each gene that is held part of the way, at the last time.
    fn dose_responses(&self, scores: &LevelScores) -> Vec<Series> {
        let measured = self.measurements();
        let doses = measured.conditions().iter().flat_map(|condition| condition.doses.held());
        let mut dosed: Vec<Gene> =
            doses.filter(|dose| dose.level.fract() != 0.0).map(|it| it.gene).collect();
        dosed.sort_unstable();
        dosed.dedup();
        let last_levels = |condition: usize| {
            let first = scores.levels.partition_point(|level| level.condition < condition);
            let levels =
                scores.levels[first..].iter().take_while(move |level| level.condition == condition);
            levels.filter(|level| level.time.as_ref() == measured.times().last())
        };
        let series = |gene: Gene| {
            let doses = Some(self.dose_series(gene)).filter(|doses| doses.len() > 1)?;
            let others = measured
                .design()
                .departures(&measured.conditions()[doses[0].1].doses)
                .filter(|it| it.gene != gene);
            let with = if others.held().is_empty() { "" } else { " with " };
            let levels = doses
                .iter()
                .enumerate()
                .flat_map(|(place, dose)| last_levels(dose.1).map(move |it| (place, it)));
            Some(Series {
                label: format!(
                    "{}{with}{}",
                    measured.genes()[gene],
                    others.spell(measured.genes())
                ),
                ticks: doses.iter().map(|dose| dose.0).collect(),
                panels: self.panels(levels),
            })
        };
        dosed.into_iter().filter_map(series).collect()
    }
}
