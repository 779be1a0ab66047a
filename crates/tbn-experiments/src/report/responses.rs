//! Chooses the time courses and the dose responses that a page draws.

use std::collections::HashMap;

use tbn_core::{Doses, Gene};
use tbn_report::internal::{ResponsePoint, Responses, Series};

use crate::{Fitted, LevelScores, PredictedLevel, Prediction};

fn point(place: usize, cell: &PredictedLevel) -> ResponsePoint {
    ResponsePoint {
        place,
        measured: Some(cell.measured),
        predicted: cell.level,
        interval: cell.interval,
    }
}

impl Fitted {
    /// The panels of one series, from `cells` that each have their place on its axis.
    fn panels<'a>(
        &self,
        cells: impl Iterator<Item = (usize, &'a PredictedLevel)>,
    ) -> Vec<Vec<ResponsePoint>> {
        let mut by_gene = vec![Vec::new(); self.measurements().genes().len()];
        cells.for_each(|(place, cell)| by_gene[cell.gene].push(point(place, cell)));
        self.measurements()
            .readouts()
            .iter()
            .map(|&gene| std::mem::take(&mut by_gene[gene]))
            .collect()
    }

    fn responses(&self, axis: &'static str, series: Vec<Series>) -> Option<Responses> {
        let (genes, readouts) = (self.measurements().genes(), self.measurements().readouts());
        let readouts = readouts.iter().map(|&gene| genes[gene].clone()).collect();
        (!series.is_empty()).then_some(Responses { axis, readouts, series })
    }

    /// One series for each condition of a course.
    pub(super) fn courses(&self, scores: &LevelScores) -> Option<Responses> {
        let (times, labels) = (self.measurements().times(), self.labels());
        let place = |cell: &PredictedLevel| times.partition_point(|&time| Some(time) < cell.time);
        let series = |cells: &[PredictedLevel]| Series {
            label: labels[cells[0].condition].clone(),
            ticks: times.to_vec(),
            panels: self.panels(cells.iter().map(|cell| (place(cell), cell))),
        };
        times.first()?;
        self.responses(
            "time",
            scores.levels.chunk_by(|a, b| a.condition == b.condition).map(series).collect(),
        )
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
    pub(super) fn dose_responses(&self, scores: &LevelScores) -> Option<Responses> {
        let measured = self.measurements();
        let doses = measured.conditions().iter().flat_map(|condition| condition.doses.held());
        let mut dosed: Vec<Gene> =
            doses.filter(|dose| dose.level.fract() != 0.0).map(|it| it.gene).collect();
        dosed.sort_unstable();
        dosed.dedup();
        let last_levels = |condition: usize| {
            let first = scores.levels.partition_point(|cell| cell.condition < condition);
            let cells =
                scores.levels[first..].iter().take_while(move |cell| cell.condition == condition);
            cells.filter(|cell| cell.time.as_ref() == measured.times().last())
        };
        let series = |gene: Gene| {
            let doses = Some(self.dose_series(gene)).filter(|doses| doses.len() > 1)?;
            let others = measured
                .design()
                .departures(&measured.conditions()[doses[0].1].doses)
                .filter(|it| it.gene != gene);
            let with = if others.held().is_empty() { "" } else { " with " };
            let cells = doses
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
                panels: self.panels(cells),
            })
        };
        self.responses("dose", dosed.into_iter().filter_map(series).collect())
    }
}

impl Prediction {
    /// One series for each condition, from the largest effect down.
    pub(super) fn courses(&self) -> Option<Responses> {
        let series = self.by_effect().into_iter().filter_map(|predicted| {
            let course = Some(&predicted.levels.as_ref()?.course).filter(|it| it.len() > 1)?;
            let panel = |(at, &gene): (usize, &Gene)| {
                let points = course.iter().enumerate();
                points
                    .map(|(place, it)| ResponsePoint {
                        place,
                        measured: None,
                        predicted: it.mean[gene],
                        interval: it.interval.get(at).copied(),
                    })
                    .collect()
            };
            Some(Series {
                label: self.label(predicted),
                ticks: course.iter().map(|point| point.time).collect(),
                panels: self.readouts.iter().enumerate().map(panel).collect(),
            })
        });
        let (series, readouts): (Vec<Series>, _) =
            (series.collect(), self.readouts.iter().map(|&gene| self.genes[gene].clone()));
        (!series.is_empty()).then(|| Responses {
            axis: "time",
            readouts: readouts.collect(),
            series,
        })
    }
}
