//! The JSON of `control`.

use serde::Serialize;

use super::bundle::{Bundle, Files};
use super::kind::Kind;
use super::levels::of_control;
use super::object::{each, object};
use crate::save::Stored;
use crate::{Controls, SupportedControl};

impl Controls {
    fn json(&self, controls: &[SupportedControl]) -> impl Serialize {
        each(controls, |control| {
            object()
                .with("mutant", control.doses.spell(&self.genes))
                .with("support", control.support)
                .with_any("distance", control.distance)
                .and(control.levels.as_ref().map(|it| of_control(&self.genes, &self.readouts, it)))
        })
    }
}

impl Stored for Controls {
    fn bundle(&self, files: Files) -> Bundle {
        let json = object()
            .with("genes", &self.genes)
            .with("networks", self.networks)
            .with("want", self.want())
            .with("from", &self.from)
            .with("set", self.context_doses.spell(&self.genes))
            .with("max_size", self.max_size)
            .with("complete", self.complete)
            .with("complete_up_to", self.complete_up_to)
            .with("stopped", self.stopped)
            .with("warnings", self.caveats())
            .with("controls", self.json(&self.controls))
            .with("escapes", self.json(&self.escapes));
        Bundle::new(Kind::Control, json, files)
    }
}
