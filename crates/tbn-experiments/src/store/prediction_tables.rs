//! The tables of `predict`.

use tbn_formats::CsvWriter;

use super::bundle::Files;
use super::four_places::FourPlaces;
use crate::{Disruption, Prediction, Walks};

impl Prediction {
    pub(super) fn all_tables(&self) -> Files {
        let mut files: Files = self.tables().into();
        if !self.cell_types.is_empty() {
            files.push(("disruptions.csv".into(), self.disruptions_table()));
        }
        if self.from.is_some() {
            files.push(("fates.csv".into(), self.fates_table()));
            files.push(("cell_fates.csv".into(), self.cell_fates_table()));
        }
        if !self.readouts.is_empty() {
            files.push(("predicted.csv".into(), self.levels_table()));
            files.push(("intervals.csv".into(), self.intervals_table()));
        }
        files
    }

    fn disruptions_table(&self) -> String {
        let mut csv = CsvWriter::default();
        csv.header(["cell_type", "mutant", "disrupted", "lost", "changed", "knock_out", "marker"]);
        for (at, name) in self.cell_types.iter().enumerate() {
            for hit @ Disruption { condition, fate, is_marker } in self.disruptions(at) {
                let shares = [fate.disrupted, fate.lost, fate.changed].map(|it| format!("{it:.4}"));
                let flags = [hit.is_knock_out(), is_marker].map(|it| it.to_string());
                csv.row(
                    [name, &condition.doses.spell(&self.genes)],
                    shares.into_iter().chain(flags),
                );
            }
        }
        csv.finish()
    }

    /// Each mutant's walks from the largest shift down, and the wild type's if it was not asked
    /// for.
    fn all_walks(&self) -> Vec<(String, &Walks)> {
        let asked = self.by_shift().into_iter();
        let mut all: Vec<_> =
            asked.map(|(it, walks)| (it.doses.spell(&self.genes), walks)).collect();
        if all.iter().all(|(mutant, _)| !mutant.is_empty()) {
            all.extend(self.wild_type_walks.iter().map(|walks| (String::new(), walks)));
        }
        all
    }

    fn cell_fates_table(&self) -> String {
        let mut csv = CsvWriter::default();
        csv.header(["mutant", "name", "probability", "error"]);
        for (mutant, walks) in self.all_walks() {
            for fate in &walks.cell_fates {
                let figures = [fate.probability, fate.error].map(|figure| format!("{figure:.4}"));
                csv.row([&mutant, fate.name.as_deref().unwrap_or("")], figures);
            }
        }
        csv.finish()
    }

    /// Each condition's levels on one line, and their spread on the next.
    fn levels_table(&self) -> String {
        let mut csv = CsvWriter::default();
        csv.header(["mutant", "figure"].into_iter().chain(self.genes.iter().map(String::as_str)));
        for predicted in self.by_effect() {
            let mutant = predicted.doses.spell(&self.genes);
            for (figure, values) in predicted
                .levels
                .iter()
                .flat_map(|levels| [("level", &levels.mean), ("spread", &levels.spread)])
            {
                csv.row([&mutant, figure], values.iter().copied().map(FourPlaces));
            }
        }
        csv.finish()
    }

    /// One line for each readout in each condition at each time.
    fn intervals_table(&self) -> String {
        let mut csv = CsvWriter::default();
        csv.header(["mutant", "readout", "time", "level", "low", "high", "beyond_data"]);
        for (predicted, levels) in
            self.conditions.iter().filter_map(|it| Some((it, it.levels.as_ref()?)))
        {
            let (doses, is_beyond) =
                (predicted.doses.spell(&self.genes), levels.is_beyond_data.to_string());
            let course =
                levels.course.iter().map(|it| (it.time.to_string(), &it.mean, &it.interval));
            let steady = (String::new(), &levels.mean, &levels.interval);
            for (time, mean, interval) in course.chain(levels.course.is_empty().then_some(steady)) {
                for (at, &gene) in self.readouts.iter().enumerate() {
                    let [low, high] = interval
                        .get(at)
                        .map(|ends| ends.map(|it| FourPlaces(it).to_string()))
                        .unwrap_or_default();
                    csv.row(
                        [&doses, &self.genes[gene]],
                        [&time, &FourPlaces(mean[gene]).to_string(), &low, &high, &is_beyond],
                    );
                }
            }
        }
        csv.finish()
    }

    fn fates_table(&self) -> String {
        let mut csv = CsvWriter::default();
        let headings = ["mutant", "name", "probability", "error", "support"];
        csv.header(headings.into_iter().chain(self.genes.iter().map(String::as_str)));
        for (mutant, walks) in self.all_walks() {
            for fate in &walks.fates {
                let figures = [fate.probability, fate.error, fate.support]
                    .map(|figure| format!("{figure:.4}"));
                let spelled = fate.state.to_string();
                csv.row(
                    [&mutant, fate.name.as_deref().unwrap_or("")],
                    figures.into_iter().chain(spelled.chars().map(String::from)),
                );
            }
        }
        csv.finish()
    }

    fn tables(&self) -> [(String, String); 2] {
        let (mut states, mut conditions) = (CsvWriter::default(), CsvWriter::default());
        states
            .header(["mutant", "support"].into_iter().chain(self.genes.iter().map(String::as_str)));
        let figures = ["mutant", "effect", "disagreement", "without_fixed_point", "complete"];
        conditions.header(figures.into_iter().chain(self.cell_types.iter().map(String::as_str)));
        for predicted in self.by_effect() {
            let mutant = predicted.doses.spell(&self.genes);
            for (state, support) in &predicted.states {
                states.row_of_bits([&mutant, &support.to_string()], state.values().map(Some));
            }
            let figures = [
                predicted.effect,
                Some(predicted.disagreement),
                Some(predicted.without_fixed_point),
            ]
            .map(|figure| figure.map(|it| format!("{it:.4}")).unwrap_or_default());
            let fates = self.fates_in_words(predicted);
            conditions.row(
                [&mutant],
                figures.into_iter().chain([predicted.complete.to_string()]).chain(fates),
            );
        }
        [("states.csv".into(), states.finish()), ("conditions.csv".into(), conditions.finish())]
    }
}
