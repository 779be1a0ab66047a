//! Every setting of training, as a config file holds them.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use serde::de::DeserializeOwned;
use serde::{Deserialize, Deserializer, Serialize};
use serde_json::{Value, json};
use strum::{Display, IntoStaticStr, VariantArray};
use tbn_core::{Cycles, Problem, Spurious};
use tbn_formats::{GeneSet, Input, line_of_key};
use tbn_model::{Backend, FitSettings, MarginSettings, PaperSettings, Search, any_case};

use crate::job::{Job, SourceFile};
use crate::terms::{Term, check_terms};
use crate::{Context, Error};

/// The version of the config format.
const VERSION: u32 = 1;

/// A way to find weights.
#[derive(
    Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize, Display, IntoStaticStr, VariantArray,
)]
#[serde(rename_all = "kebab-case")]
#[strum(serialize_all = "kebab-case")]
#[non_exhaustive]
pub enum Method {
    /// Hinge losses, a sparsity step and a finishing stage.
    Margin,
    /// Ruz's loss.
    Paper,
    /// A baseline: one perceptron a gene.
    Perceptron,
    /// A baseline: logistic regression with an L2 penalty.
    LogisticL2,
    /// A baseline: logistic regression with an L1 penalty.
    LogisticL1,
}

#[derive(Deserialize)]
#[serde(transparent, bound = "T: DeserializeOwned")]
struct Word<T>(#[serde(deserialize_with = "any_case")] T);

fn optional_word<'de, D: Deserializer<'de>, T: DeserializeOwned>(
    deserializer: D,
) -> Result<Option<T>, D::Error> {
    Ok(Option::<Word<T>>::deserialize(deserializer)?.map(|word| word.0))
}

fn words<'de, D: Deserializer<'de>, T: DeserializeOwned>(
    deserializer: D,
) -> Result<Vec<T>, D::Error> {
    Ok(Vec::<Word<T>>::deserialize(deserializer)?.into_iter().map(|word| word.0).collect())
}

/// What a sweep varies.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct SweepSettings {
    /// The key of a numeric setting. The method's section may be left out.
    pub parameter: String,
    /// Its values. Only `paper.l1` has default ones, which are the paper's.
    pub values: Option<Vec<f64>>,
}

impl Default for SweepSettings {
    fn default() -> Self {
        Self { parameter: "paper.l1".into(), values: None }
    }
}

/// The key of a setting without its section, which for a term's weight is `NAME.weight`.
pub(crate) fn short_key(key: &str) -> &str {
    match key.split_once('.') {
        Some((_, rest)) if rest != "weight" => rest,
        _ => key,
    }
}

impl SweepSettings {
    /// Sweeps this `parameter` and these `values`, where they are given. Values that were set for
    /// another parameter are forgotten.
    pub fn choose(&mut self, parameter: Option<String>, values: Option<Vec<f64>>) {
        if let Some(parameter) = parameter {
            let is_same = short_key(&parameter) == short_key(&self.parameter);
            (self.parameter, self.values) = (parameter, self.values.take().filter(|_| is_same));
        }
        self.values = values.or(self.values.take());
    }
}

/// The settings of `learn`, `fit`, `compare` and `sweep`. `docs/config.md` has the defaults and
/// ranges.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Config {
    /// The version of this format.
    pub version: u32,
    /// The release that saved this config. It changes nothing.
    pub tbn_version: Option<String>,
    /// The method of `learn` (margin if none) and of `sweep` (the paper's if none).
    #[serde(deserialize_with = "optional_word")]
    pub method: Option<Method>,
    /// The methods of `compare`.
    #[serde(deserialize_with = "words")]
    pub methods: Vec<Method>,
    /// Where tensors are computed.
    #[serde(deserialize_with = "any_case")]
    pub backend: Backend,
    /// How spurious states are found during training.
    #[serde(deserialize_with = "any_case")]
    pub search: Search,
    /// What to do about limit cycles.
    #[serde(deserialize_with = "any_case")]
    pub cycles: Cycles,
    /// The file of permitted edges, relative to the config file.
    pub wiring: Option<PathBuf>,
    /// The number of runs. If none, `learn` makes up to 8, or 1 by the paper's method; `fit` up to
    /// 12; and the others 30.
    pub runs: Option<usize>,
    /// Run i depends on this and on i alone.
    pub seed: u64,
    /// The number of threads; all cores if none.
    pub threads: Option<usize>,
    /// The most runs of the paper's method or of a fit in one tensor pass; chosen by size if none.
    pub batch_size: Option<usize>,
    /// The seconds after which `learn` or `fit` saves what it has.
    pub time_limit: Option<f64>,
    /// In an in-degree, a weight up to this magnitude counts as no edge.
    pub edge_cutoff: f64,
    /// The paper's method.
    pub paper: PaperSettings,
    /// The margin method.
    pub margin: MarginSettings,
    /// What `sweep` varies.
    pub sweep: SweepSettings,
    /// Where spurious states may exist. If none, the problem decides, which by default is nowhere.
    #[serde(deserialize_with = "optional_word")]
    pub spurious: Option<Spurious>,
    /// The file of time series, relative to the config file.
    pub series: Option<PathBuf>,
    /// The file of paths between rows, relative to the config file.
    pub paths: Option<PathBuf>,
    /// The file of believed edges, relative to the config file.
    pub prior: Option<PathBuf>,
    /// Which genes the network has, if the files differ on that.
    #[serde(deserialize_with = "optional_word")]
    pub gene_set: Option<GeneSet>,
    /// The number of folds in which `learn` leaves out the mutants, or `fit` the conditions, to
    /// score its predictions.
    pub cross_validate: Option<usize>,
    /// The share of the known values that `learn` takes to be wrong. If none, it corrects nothing.
    pub noise: Option<f64>,
    /// Whether `fit` maps each readout's least value to 0 and its greatest to 1.
    pub scale: bool,
    /// The one time that `fit` takes of a file with several. By default it fits all.
    pub time: Option<f64>,
    /// The cell line that `fit` takes of a file with several.
    pub cell_line: Option<String>,
    /// Fitting levels.
    pub fit: FitSettings,
    /// The genes that come first in a network of `fit`, in this order. A result's config lists all,
    /// since the random numbers of a run depend on it.
    pub gene_order: Vec<String>,
    /// The genes whose doses `fit` takes as amounts even if none is above 1, as it does under a
    /// heading with a unit.
    pub amounts: Vec<String>,
    /// The roles of the table's columns, by heading or by number, as in `label=name,ignore=3`.
    pub columns: Option<String>,
    /// Loss terms of your own, by name.
    #[serde(skip_serializing_if = "BTreeMap::is_empty")]
    pub terms: BTreeMap<String, Term>,
    /// The files of the arrays that those read, by name and relative to the config file.
    #[serde(skip_serializing_if = "BTreeMap::is_empty")]
    pub arrays: BTreeMap<String, PathBuf>,
    #[serde(skip)]
    pub(crate) source: SourceFile,
}

impl Default for Config {
    fn default() -> Self {
        Self {
            version: VERSION,
            tbn_version: None,
            method: None,
            methods: vec![
                Method::Paper,
                Method::Perceptron,
                Method::LogisticL2,
                Method::LogisticL1,
            ],
            backend: Backend::default(),
            search: Search::default(),
            cycles: Cycles::Avoid,
            wiring: None,
            runs: None,
            seed: 0,
            threads: None,
            batch_size: None,
            time_limit: None,
            edge_cutoff: 0.01,
            paper: PaperSettings::default(),
            margin: MarginSettings::default(),
            sweep: SweepSettings::default(),
            spurious: None,
            series: None,
            paths: None,
            prior: None,
            gene_set: None,
            cross_validate: None,
            noise: None,
            scale: false,
            time: None,
            cell_line: None,
            fit: FitSettings::default(),
            gene_order: Vec::new(),
            amounts: Vec::new(),
            columns: None,
            terms: BTreeMap::new(),
            arrays: BTreeMap::new(),
            source: SourceFile::default(),
        }
    }
}

impl Config {
    /// Reads and checks a config in TOML or JSON. The files that it names are found from its
    /// folder.
    ///
    /// # Errors
    /// If the file cannot be read, or has an unknown key or a value out of range.
    pub fn read(path: impl AsRef<Path>) -> Result<Self, Error> {
        Self::read_in(path.as_ref(), &Context::default())
    }

    /// [Reads](Self::read) a config with the encoding and the listener of `context`.
    ///
    /// # Errors
    /// As for [`read`](Self::read).
    pub fn read_in(file: impl Into<Input>, context: &Context) -> Result<Self, Error> {
        let (file, mut job) = (file.into(), Job::new(context));
        let path = file.name();
        let (mut config, text): (Self, _) = job.read(|reader| reader.config(&file))?;
        config.source = job.source();
        for (name, term) in &mut config.terms {
            let line = |key: &str| line_of_key(&text, &format!("terms.{name}{key}"));
            term.origin = file.path().map(|it| (it.into(), line("").or_else(|| line(".formula"))));
        }
        check_terms(&config.terms)?;
        config.check().map_err(|error| {
            let line = error
                .key()
                .and_then(|key| line_of_key(&text, key))
                .filter(|_| file.path().is_some());
            tbn_formats::Error::new(path, line, error.to_string(), "Correct the value")
        })?;
        for file in [&mut config.wiring, &mut config.series, &mut config.paths, &mut config.prior]
            .into_iter()
            .flatten()
            .chain(config.arrays.values_mut())
        {
            *file = path.parent().unwrap_or(Path::new("")).join(&file);
        }
        Ok(config)
    }

    /// These settings with each key that `request` has a value for. A switch that is off has none.
    pub(crate) fn overridden_by(self, request: &impl Serialize) -> Self {
        // A path need not be text, so it stays out of the JSON.
        let (wiring, series, paths, prior, terms, arrays) = Default::default();
        let mut merged =
            json!(Self { wiring, series, paths, prior, terms, arrays, ..self.clone() });
        for (key, value) in json!(request).as_object().into_iter().flatten() {
            if !matches!(value, Value::Null | Value::Bool(false)) {
                merged[key] = value.clone();
            }
        }
        let merged = serde_json::from_value(merged).expect("an option has the type of its key");
        let Self { wiring, series, paths, prior, terms, arrays, source, .. } = self;
        Self { wiring, series, paths, prior, terms, arrays, source, ..merged }
    }

    /// The share of wrong values, if any are to be corrected.
    pub(crate) fn wrong_share(&self) -> Option<f64> {
        self.noise.filter(|&share| share > 0.0)
    }

    /// `problem` with what these settings say of cycles and of spurious states.
    pub(crate) fn apply_to(&self, problem: Problem) -> Problem {
        let spurious = self.spurious.unwrap_or(problem.spurious());
        problem.with_spurious(spurious).with_cycles(self.cycles)
    }

    /// These settings without the files and the choices among their rows and genes, for when
    /// they have been read.
    pub(crate) fn without_files(&self) -> Self {
        Self {
            wiring: None,
            series: None,
            paths: None,
            prior: None,
            gene_set: None,
            time: None,
            cell_line: None,
            columns: None,
            arrays: BTreeMap::new(),
            ..self.clone()
        }
    }

    /// Names the first setting that is out of range.
    ///
    /// # Errors
    /// If a setting is out of range.
    pub fn check(&self) -> Result<(), Error> {
        let refuse = |key, cause: String| Err(Error::Setting { key, cause });
        if self.version != VERSION {
            return refuse(
                "version",
                format!("is {}, but this release reads version {VERSION}", self.version),
            );
        }
        if let Some(baseline) =
            self.method.filter(|method| !matches!(method, Method::Margin | Method::Paper))
        {
            return refuse(
                "method",
                format!("is {baseline}, which only `compare` runs; choose margin or paper"),
            );
        }
        if self.methods.is_empty()
            || (1..self.methods.len()).any(|at| self.methods[..at].contains(&self.methods[at]))
        {
            return refuse("methods", "must list at least one method, and none twice".into());
        }
        // TOML has no larger integers.
        if i64::try_from(self.seed).is_err() {
            return refuse("seed", format!("is {}, but must be from 0 to {}", self.seed, i64::MAX));
        }
        let count = |value: Option<usize>| value.map(|value| value as f64);
        for (key, value, least, most) in [
            ("runs", count(self.runs), 1.0, 100_000.0),
            ("threads", count(self.threads), 1.0, 1024.0),
            ("batch_size", count(self.batch_size), 1.0, 4096.0),
            ("cross_validate", count(self.cross_validate), 2.0, 10_000.0),
            ("time_limit", self.time_limit, 0.001, 1e9),
            ("noise", self.noise, 0.0, 0.25),
            ("time", self.time, 0.0, 1e30),
            ("edge_cutoff", Some(self.edge_cutoff), 0.0, 1e9),
        ] {
            value.map_or(Ok(()), |value| tbn_model::Error::check_range(key, value, least, most))?;
        }
        check_terms(&self.terms)?;
        self.paper.check()?;
        self.fit.check()?;
        Ok(self.margin.check()?)
    }
}
