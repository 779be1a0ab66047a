//! The JSON and the tables of `control`.

use serde::Serialize;
use tbn_formats::CsvWriter;

use super::bundle::{Bundle, Files};
use super::contents::ByReadout;
use super::four_places::FourPlaces;
use super::kind::Kind;
use crate::save::Stored;
use crate::{Controls, SupportedControl};

#[derive(Serialize)]
struct ControlsJson<'a> {
    genes: &'a [String],
    networks: usize,
    want: String,
    from: Option<&'a str>,
    set: String,
    max_size: usize,
    complete: bool,
    complete_up_to: Option<usize>,
    stopped: bool,
    warnings: Vec<String>,
    controls: Vec<ControlJson<'a>>,
    escapes: Vec<ControlJson<'a>>,
}

#[derive(Serialize)]
struct ControlJson<'a> {
    mutant: String,
    support: f64,
    #[serde(flatten)]
    levels: Option<LevelsJson<'a>>,
}

#[derive(Serialize)]
struct LevelsJson<'a> {
    distance: Option<f64>,
    levels: ByReadout<'a, f32>,
    interval: Option<ByReadout<'a, [f32; 2]>>,
    beyond_data: bool,
}

impl Controls {
    fn json(&self, control: &SupportedControl) -> ControlJson<'_> {
        let (genes, readouts) = (&self.genes, &self.readouts);
        let levels = control.levels.as_ref().map(|levels| LevelsJson {
            distance: control.distance,
            levels: ByReadout::new(genes, readouts, readouts.iter().map(|&gene| levels.mean[gene])),
            interval: levels
                .interval
                .first()
                .map(|_| ByReadout::new(genes, readouts, levels.interval.iter().copied())),
            beyond_data: levels.is_beyond_data,
        });
        ControlJson { mutant: control.doses.spell(genes), support: control.support, levels }
    }

    /// After a fit, each wanted readout has its level and the ends of its interval too.
    fn csv(&self, controls: &[SupportedControl]) -> String {
        let readouts = self.readouts.iter().enumerate();
        let wanted = readouts.filter(|&(_, &gene)| self.wanted_levels.level(gene).is_some());
        let names = wanted
            .clone()
            .flat_map(|(_, &gene)| ["", "_low", "_high"].map(|end| self.genes[gene].clone() + end));
        let mut csv = CsvWriter::default();
        csv.header(["mutant", "size", "support"].map(String::from).into_iter().chain(names));
        for SupportedControl { doses, support, levels, .. } in controls {
            let figures = wanted.clone().flat_map(|(at, &gene)| {
                let end = |end: usize| Some(levels.as_ref()?.interval.get(at)?[end]);
                [levels.as_ref().map(|it| it.mean[gene]), end(0), end(1)]
            });
            let figures =
                figures.map(|it| it.map(|it| FourPlaces(it).to_string()).unwrap_or_default());
            let first = [doses.held().len().to_string(), support.to_string()];
            csv.row([doses.spell(&self.genes)], first.into_iter().chain(figures));
        }
        csv.finish()
    }
}

impl Stored for Controls {
    fn files(&self) -> Files {
        let escapes = self.escapes.first().map(|_| ("escapes.csv".into(), self.csv(&self.escapes)));
        [("controls.csv".into(), self.csv(&self.controls))].into_iter().chain(escapes).collect()
    }

    fn bundle(&self, files: Files) -> Bundle {
        let body = ControlsJson {
            genes: &self.genes,
            networks: self.networks,
            want: self.want(),
            from: self.from.as_deref(),
            set: self.context_doses.spell(&self.genes),
            max_size: self.max_size,
            complete: self.complete,
            complete_up_to: self.complete_up_to,
            stopped: self.stopped,
            warnings: self.caveats(),
            controls: self.controls.iter().map(|control| self.json(control)).collect(),
            escapes: self.escapes.iter().map(|control| self.json(control)).collect(),
        };
        Bundle::new(Kind::Control, body, files)
    }
}
