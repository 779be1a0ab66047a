//! From arguments to checked inputs: flags over the config over the defaults, and the files read.

use std::path::Path;

use tbn_core::{Network, Targets, Wiring};
use tbn_experiments::{Config, Error, Experiment};
use tbn_formats::{NamedWiring, Orientation, Reader, Source, line_of_key};
use tbn_model::{Backend, Compute};

use crate::args::{Reading, TargetsSource, Training};
use crate::failure::Failure;
use crate::terminal::{note, say};

const FOS_GRN: &str = include_str!("../../configs/fos-grn.csv");

/// A reader whose notes are printed as they come.
pub struct Files(Reader);

impl Files {
    pub fn new(reading: &Reading, genes: Option<Orientation>) -> Self {
        let mut reader = Reader::default();
        (reader.genes, reader.encoding, reader.sheet) =
            (genes, reading.encoding.clone(), reading.sheet.clone());
        Self(reader)
    }

    fn read<T>(
        &mut self,
        read: impl FnOnce(&mut Reader) -> Result<T, tbn_formats::Error>,
    ) -> Result<T, Failure> {
        let result = read(&mut self.0);
        self.0.notes.drain(..).for_each(|text| note(&text));
        Ok(result?)
    }

    /// The targets at `path`, or the built-in ones without it. With `genes`, in their order.
    pub fn targets(
        &mut self,
        path: Option<&Path>,
        wiring: Option<&NamedWiring>,
        genes: Option<&[String]>,
    ) -> Result<Targets, Failure> {
        let source =
            path.map_or(Source::Memory(Path::new("fos-grn"), FOS_GRN.as_bytes()), Source::File);
        let targets = self.read(|reader| match genes {
            Some(genes) => reader.targets_for(source, genes),
            None => reader.targets(source, wiring),
        })?;
        let count = |number: usize, noun: &str| {
            format!("{number} {noun}{}", if number == 1 { "" } else { "s" })
        };
        let (genes, states) =
            (count(targets.genes().len(), "gene"), count(targets.states().len(), "state"));
        note(&format!("read {genes} and {states} from {}", source.path().display()));
        Ok(targets)
    }

    pub fn network(&mut self, path: &Path) -> Result<Network, Failure> {
        self.read(|reader| reader.network(Source::File(path)))
    }

    pub fn reference(
        &mut self,
        path: Option<&Path>,
        genes: &[String],
    ) -> Result<Option<Wiring>, Failure> {
        path.map(|path| self.read(|reader| reader.wiring(Source::File(path))?.resolve(genes)))
            .transpose()
    }
}

/// What a page calls the targets or the network at `path`.
pub fn name_of(path: Option<&Path>) -> String {
    path.map_or("FOS-GRN".into(), |path| {
        path.file_name().unwrap_or_default().to_string_lossy().into_owned()
    })
}

/// Everything that `learn`, `compare` and `sweep` start from.
pub struct Inputs {
    pub files: Files,
    pub config: Config,
    pub targets: Targets,
    pub wiring: Option<Wiring>,
    pub name: String,
}

impl Inputs {
    /// Reads the files that `args` name. `apply_flags` sets the command's own flags.
    pub fn read(args: &Training, apply_flags: impl FnOnce(&mut Config)) -> Result<Self, Failure> {
        let TargetsSource { targets: path, genes, reading, .. } = &args.source;
        let mut files = Files::new(reading, *genes);
        let mut config = match &args.config {
            Some(path) => read_config(&mut files, path)?,
            None => Config::default(),
        };
        config.backend = args.backend.unwrap_or(config.backend);
        config.search = args.search.unwrap_or(config.search);
        config.cycles = args.cycles.unwrap_or(config.cycles);
        config.seed = args.seed.unwrap_or(config.seed);
        config.runs = args.runs.or(config.runs);
        config.threads = args.threads.or(config.threads);
        config.wiring = args.wiring.clone().or(config.wiring);
        apply_flags(&mut config);
        config.check()?;

        let named = config
            .wiring
            .as_ref()
            .map(|path| files.read(|reader| reader.wiring(Source::File(path))))
            .transpose()?;
        let targets = files.targets(path.as_deref(), named.as_ref(), None)?;
        let mut wiring = named.map(|named| named.resolve(targets.genes())).transpose()?;
        let inputs =
            wiring.as_mut().map(|wiring| wiring.add_input_loops(&targets)).unwrap_or_default();
        if !inputs.is_empty() {
            let names: Vec<&str> =
                inputs.iter().map(|&gene| targets.genes()[gene].as_str()).collect();
            note(&format!(
                "these genes vary and have no regulator in the wiring, so each is an input and gets a self-loop: {}",
                names.join(", ")
            ));
        }
        Ok(Self { files, config, targets, wiring, name: name_of(path.as_deref()) })
    }

    /// Opens the backend, and says what it runs on.
    pub fn experiment(&self) -> Result<Experiment<'_>, Failure> {
        let experiment =
            Experiment::new(&self.targets, &self.config)?.with_wiring(self.wiring.as_ref());
        announce(experiment.compute());
        Ok(experiment)
    }
}

pub fn announce(compute: &Compute) {
    if compute.backend() == Backend::Wgpu {
        note(&format!("the wgpu backend uses the adapter {}", compute.adapter()));
    }
    if compute.is_software() {
        say(
            "warning",
            "that adapter is software on the CPU, not a GPU; `--backend flex` is much faster here",
        );
    }
}

fn read_config(files: &mut Files, path: &Path) -> Result<Config, Failure> {
    let (mut config, text): (Config, _) = files.read(|reader| reader.config(Source::File(path)))?;
    config.check().map_err(|error: Error| {
        let line = error.key().and_then(|key| line_of_key(&text, key));
        tbn_formats::Error::new(path, line, error.to_string(), "Correct the value")
    })?;
    config.wiring = config.wiring.map(|wiring| path.parent().unwrap_or(Path::new("")).join(wiring));
    Ok(config)
}
