//! The tables of `predict` that programs read.

use tbn_report::{Cell, Document, Table, row};

use crate::{ConditionPrediction, Prediction, Walks};

fn value<'a>(value: Option<bool>) -> Cell<'a> {
    Cell::Number(value.map_or("*", |on| if on { "1" } else { "0" }).into())
}

impl Prediction {
    pub(super) fn data<'a>(&'a self, doc: &mut Document<'a>) {
        let spell = |it: &ConditionPrediction| it.doses.spell(&self.genes);
        let then = |own: &[&'a str], names: &'a [String]| {
            Vec::from_iter(own.iter().copied().chain(names.iter().map(String::as_str)))
        };

        let states = self
            .by_effect()
            .into_iter()
            .flat_map(|it| it.states.iter().map(move |state| (it, state)));
        let states = states.map(move |(it, (state, support))| {
            row![spell(it), Cell::number(support)]
                .into_iter()
                .chain(state.values().map(Some).map(value))
                .collect()
        });
        doc.data("states.csv", Table::new(then(&["mutant", "support"], &self.genes), states));

        let conditions = self.by_effect().into_iter().map(move |it| {
            let figures =
                row![spell(it), it.effect, it.disagreement, it.without_fixed_point, it.complete];
            figures.into_iter().chain(self.fates_in_words(it).into_iter().map(Cell::from)).collect()
        });
        let figures = ["mutant", "effect", "disagreement", "without_fixed_point", "complete"];
        doc.data("conditions.csv", Table::new(then(&figures, &self.cell_types), conditions));

        if !self.cell_types.is_empty() {
            let hits = self.cell_types.iter().enumerate().flat_map(move |(at, name)| {
                self.disruptions(at).into_iter().map(move |it| {
                    row![
                        name,
                        spell(it.condition),
                        it.fate.disrupted,
                        it.fate.lost,
                        it.fate.changed,
                        it.is_knock_out(),
                        it.is_marker
                    ]
                })
            });
            let headings =
                ["cell_type", "mutant", "disrupted", "lost", "changed", "knock_out", "marker"];
            doc.data("disruptions.csv", Table::new(headings, hits));
        }
        if self.from.is_some() {
            let fates = self.all_walks().flat_map(|(mutant, walks)| {
                walks.fates.iter().map(move |it| {
                    let figures = row![
                        mutant.clone(),
                        it.name.as_ref(),
                        it.probability,
                        it.error,
                        it.support
                    ];
                    figures.into_iter().chain(it.state.pattern().values().map(value)).collect()
                })
            });
            let figures = ["mutant", "name", "probability", "error", "support"];
            doc.data("fates.csv", Table::new(then(&figures, &self.genes), fates));
            let totals = self.all_walks().flat_map(|(mutant, walks)| {
                walks
                    .cell_fates
                    .iter()
                    .map(move |it| row![mutant.clone(), it.name.as_ref(), it.probability, it.error])
            });
            doc.data("cell_fates.csv", Table::new(then(&figures[..4], &[]), totals));
        }
        if !self.readouts.is_empty() {
            let levels = self.by_effect().into_iter().flat_map(move |predicted| {
                let figures = predicted
                    .levels
                    .iter()
                    .flat_map(|it| [("level", &it.mean), ("spread", &it.spread)]);
                figures.map(move |(name, values)| {
                    row![spell(predicted), name]
                        .into_iter()
                        .chain(values.iter().map(|&it| it.into()))
                        .collect()
                })
            });
            doc.data("predicted.csv", Table::new(then(&["mutant", "figure"], &self.genes), levels));
            doc.data("intervals.csv", self.intervals());
        }
    }

    /// Each mutant's walks from the largest shift down, and the wild type's if it was not asked for.
    fn all_walks(&self) -> impl Iterator<Item = (String, &Walks)> {
        let asked = Vec::from_iter(
            self.by_shift().into_iter().map(|(it, walks)| (it.doses.spell(&self.genes), walks)),
        );
        let wild_type =
            self.wild_type_walks.as_ref().filter(|_| asked.iter().all(|it| !it.0.is_empty()));
        asked.into_iter().chain(wild_type.map(|walks| (String::new(), walks)))
    }
}
