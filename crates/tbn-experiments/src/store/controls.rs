//! The JSON and the tables of `control`.

use serde::Serialize;
use tbn_formats::CsvWriter;

use super::bundle::{Bundle, Files};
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
    controls: Vec<ControlJson>,
}

#[derive(Serialize)]
struct ControlJson {
    mutant: String,
    support: f64,
}

impl Stored for Controls {
    fn files(&self) -> Files {
        let mut csv = CsvWriter::default();
        csv.header(["mutant", "size", "support"]);
        for SupportedControl { mutant, support } in &self.controls {
            csv.row(
                [mutant.spell(&self.genes)],
                [mutant.held().len().to_string(), support.to_string()],
            );
        }
        vec![("controls.csv".into(), csv.finish())]
    }

    fn bundle(&self, files: Files) -> Bundle {
        let control = |control: &SupportedControl| ControlJson {
            mutant: control.mutant.spell(&self.genes),
            support: control.support,
        };
        let body = ControlsJson {
            genes: &self.genes,
            networks: self.networks,
            want: self.want(),
            from: self.from.as_deref(),
            set: self.context.spell(&self.genes),
            max_size: self.max_size,
            complete: self.complete,
            complete_up_to: self.complete_up_to,
            stopped: self.stopped,
            warnings: self.caveats(),
            controls: self.controls.iter().map(control).collect(),
        };
        Bundle::new(Kind::Control, body, files)
    }
}
