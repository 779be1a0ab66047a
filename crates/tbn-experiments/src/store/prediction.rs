//! The JSON of `predict`.

use serde::Serialize;

use super::bundle::{Bundle, Files};
use super::kind::Kind;
use super::levels::{by_gene, of_condition};
use super::object::{each, object};
use crate::save::Stored;
use crate::{ConditionPrediction, Prediction, Walks};

fn walks(walks: &Walks) -> impl Serialize {
    object()
        .with("cell_fates", &walks.cell_fates)
        .with("fates", &walks.fates)
        .with("walks", walks.count)
        .with("unended", walks.unended)
        .with("unlisted", walks.unlisted)
        .with("shift", (walks.count > 0).then_some(walks.shift))
        .with("walks_complete", walks.complete)
}

fn supported(states: &[(impl Serialize, f64)]) -> impl Serialize {
    each(states, |(state, support)| object().with("state", state).with("support", support))
}

impl Prediction {
    fn condition_json(&self, predicted: &ConditionPrediction) -> impl Serialize {
        let (genes, levels) = (&self.genes, predicted.levels.as_ref());
        let cell_types = each(predicted.fates.iter().enumerate(), |(at, fate)| {
            object()
                .with("name", &self.cell_types[at])
                .with("fate", fate.name())
                .with("disrupted", fate.disrupted)
                .with("marker", self.knocks_out_markers(&predicted.mutant, at))
                .with("kept", fate.kept)
                .with("changed", fate.changed)
                .with("lost", fate.lost)
                .with("altered", fate.altered)
                .with("differs_in", each(&predicted.differs_in[at], |&gene| &genes[gene]))
        });
        object()
            .with("mutant", predicted.doses.spell(genes))
            .and(self.readouts.first().map(|_| of_condition(genes, &self.readouts, levels)))
            .and(predicted.walks.as_ref().map(walks))
            .with("complete", predicted.complete)
            .with("states", supported(&predicted.states))
            .with("trap_spaces", supported(&predicted.trap_spaces))
            .with("activity", by_gene(genes, predicted.activity.as_deref()))
            .with("without_fixed_point", predicted.without_fixed_point)
            .with("effect", predicted.effect.filter(|_| predicted.was_searched))
            .with("disagreement", predicted.was_searched.then_some(predicted.disagreement))
            .with("cell_types", cell_types)
    }
}

impl Stored for Prediction {
    fn bundle(&self, files: Files) -> Bundle {
        let spell = |predicted: &ConditionPrediction| predicted.doses.spell(&self.genes);
        let readouts = each(&self.readouts, |&gene| &self.genes[gene]);
        let json = object()
            .with("genes", &self.genes)
            .with_any("readouts", Some(readouts).filter(|it| !it.is_empty()))
            .with("networks", self.networks)
            .with_any("from", self.from.as_ref())
            .with_any("wild_type", self.wild_type_walks.as_ref().map(walks))
            .with("stopped", self.stopped)
            .with("warnings", self.caveats())
            .with("ranking", each(self.by_effect(), spell))
            .with("experiments", each(self.experiments(), spell))
            .with("conditions", each(&self.conditions, |it| self.condition_json(it)));
        Bundle::new(Kind::Predict, json, files)
    }
}
