//! The files or frames of a problem, and reading them as a config says.

mod example;
mod table;

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use tbn_core::{Evidence, Problem, Row, count};
use tbn_formats::{Frame, Input, LevelChoices, Orientation, Parts};

pub use self::example::Example;
pub(crate) use self::table::TableInput;
use crate::job::Job;
use crate::store::kind::BEST_FILE;
use crate::terms::check_arrays;
use crate::{Config, Error, NoteKind};

/// Where a problem comes from: a table of states or of levels, and perhaps a series, paths, a
/// wiring and a prior. Each is a file's path or a [`Frame`], and takes the place of the file that a
/// [`Config`] names.
///
/// A path, a frame, an [`Example`] and a whole [`Problem`] each convert into this.
///
/// ```
/// # use tbn_experiments::*;
/// # use tbn_formats::Frame;
/// let cells = Frame::new("cells", ["A", "B"]).with_row("skin", [1, 0]).with_row("nerve", [0, 1]);
/// let edges = Frame::new("edges", ["source", "target", "sign"]).with_row("1", ["A", "B", "-"]);
/// let problem = Learner::new().read(Inputs::new(cells).with_prior(edges))?;
/// assert_eq!(problem.prior().unwrap().edges().len(), 1);
/// # Ok::<(), Error>(())
/// ```
#[derive(Debug, Clone, clap::Args)]
#[command(about = None, long_about = None)]
pub struct Inputs {
    #[command(flatten)]
    table: TableInput,
    /// A problem that is already made, in place of the table.
    #[arg(skip)]
    problem: Option<Arc<Problem>>,
    /// Believe these edges, and add as few others as the evidence allows
    #[arg(long, value_name = "FILE")]
    prior: Option<Input>,
    /// Use only these edges, and those marked `required`: an edge list, SIF, or a logical model
    #[arg(long, value_name = "FILE")]
    wiring: Option<Input>,
    /// A table of consecutive synchronous steps of the wild type
    #[arg(long, value_name = "FILE")]
    series: Option<Input>,
    /// Which row turns into which: a table of `from`, `to` and `expect` (yes, no or only)
    #[arg(long, value_name = "FILE")]
    paths: Option<Input>,
    #[arg(skip)]
    arrays: BTreeMap<String, Input>,
}

/// What a page calls the file at `path`.
pub(crate) fn name_of(path: &Path) -> String {
    path.file_name().unwrap_or(path.as_os_str()).to_string_lossy().into_owned()
}

impl Inputs {
    /// A table of states, or a logical model whose fixed points they are. For a fit, a table of
    /// levels or MIDAS.
    pub fn new(table: impl Into<Input>) -> Self {
        Self::of(TableInput { targets: Some(table.into()), ..TableInput::default() })
    }

    pub(crate) fn of(table: TableInput) -> Self {
        let (problem, prior, wiring, series, paths, arrays) = Default::default();
        Self { table, problem, prior, wiring, series, paths, arrays }
    }

    /// Whether it has nothing to judge a network by.
    pub(crate) fn is_empty(&self) -> bool {
        let files = [&self.table.targets, &self.wiring, &self.series, &self.paths];
        files.iter().all(|it| it.is_none())
            && self.table.example.is_none()
            && self.problem.is_none()
    }

    /// Says where the table has its genes, if its corner does not.
    pub fn with_genes(mut self, genes: Orientation) -> Self {
        self.table.genes = Some(genes);
        self
    }

    /// Gives columns their roles, by heading or by number, as in `label=name,ignore=3`. These take
    /// the place of a config's `columns`.
    pub fn with_columns(mut self, columns: impl Into<String>) -> Self {
        self.table.columns.columns = vec![columns.into()];
        self
    }

    /// Adds a table of consecutive synchronous steps of the wild type.
    pub fn with_series(self, series: impl Into<Input>) -> Self {
        Self { series: Some(series.into()), ..self }
    }

    /// Adds a table that says which row turns into which.
    pub fn with_paths(self, paths: impl Into<Input>) -> Self {
        Self { paths: Some(paths.into()), ..self }
    }

    /// Allows only these edges, and demands those marked `required`.
    pub fn with_wiring(self, wiring: impl Into<Input>) -> Self {
        Self { wiring: Some(wiring.into()), ..self }
    }

    /// Believes these edges: as few others are added as the evidence allows.
    pub fn with_prior(self, prior: impl Into<Input>) -> Self {
        Self { prior: Some(prior.into()), ..self }
    }

    /// Adds numbers that loss terms may read under this `name`: a table under the genes' names, or
    /// a network for its weights.
    pub fn with_array(mut self, name: impl Into<String>, array: impl Into<Input>) -> Self {
        self.arrays.insert(name.into(), array.into());
        self
    }

    /// What a page calls them.
    pub(crate) fn name(&self) -> String {
        let size = self.problem.as_ref().map(|it| count(it.genes().len(), "gene"));
        let file = self.table.targets.as_ref().map(|it| name_of(it.name()));
        file.or(size).or(self.table.example.map(|it| it.title().into())).unwrap_or_default()
    }

    /// The problem to learn, with the files of `config` for the parts that are not given here.
    pub(crate) fn read(&self, config: &Config, job: &mut Job) -> Result<Problem, Error> {
        self.states(config, job).and_then(|it| self.add_arrays(it, config, job))
    }

    /// The levels to fit, with the files of `config` for the edges that are not given here.
    pub(crate) fn read_levels(&self, config: &Config, job: &mut Job) -> Result<Problem, Error> {
        self.levels(config, job).and_then(|it| self.add_arrays(it, config, job))
    }

    /// `problem` with these arrays, and with those of `config` that have other names.
    fn add_arrays(
        &self,
        problem: Problem,
        config: &Config,
        job: &mut Job,
    ) -> Result<Problem, Error> {
        let mut all =
            BTreeMap::from_iter(config.arrays.iter().map(|it| (it.0.clone(), it.1.into())));
        all.extend(self.arrays.clone());
        check_arrays(
            BTreeSet::from_iter(all.keys().chain(problem.arrays().keys())).iter().copied(),
        )?;
        all.into_iter().try_fold(problem, |problem, (name, input): (_, Input)| {
            let best = input.path().filter(|it| it.is_dir()).map(|it| it.join(BEST_FILE).into());
            let array = job.read(|reader| reader.array(&best.unwrap_or(input), problem.genes()))?;
            Ok(problem.with_array(name, array)?)
        })
    }

    fn states(&self, config: &Config, job: &mut Job) -> Result<Problem, Error> {
        if let Some(problem) = &self.problem {
            return with_a_row(self.as_it_is(problem, config)?);
        }
        let table = &self.table.input()?;
        let parts = self.parts(table, config, job);
        let problem = self.table.read(job, Some(config), |reader| reader.problem(&parts))?;
        say_size(problem.evidence(), table, job);
        Ok(problem)
    }

    fn levels(&self, config: &Config, job: &mut Job) -> Result<Problem, Error> {
        let refuse = |key, cause: &str| Err(Error::Setting { key, cause: cause.into() });
        if let Some(problem) = &self.problem {
            return match problem.measurements() {
                Some(_) => self.as_it_is(problem, config),
                None => {
                    refuse("problem", "has no levels to fit; give their table as a file or a frame")
                }
            };
        }
        let table = &self.table.input()?;
        let parts = self.parts(table, config, job);
        if let Some(key) =
            parts.series.as_ref().map(|_| "series").or(parts.paths.as_ref().map(|_| "paths"))
        {
            return refuse(
                key,
                "is given, but a fit takes only levels, with their times in a column headed `time`; leave it out, or use `tbn learn`",
            );
        }
        let choices = LevelChoices {
            scales: config.scale,
            time: config.time,
            cell_line: config.cell_line.as_deref(),
            gene_order: &config.gene_order,
            amounts: &config.amounts,
        };
        let levels = self.table.read(job, Some(config), |reader| reader.levels(&parts, choices))?;
        let measured = levels.measurements().expect("levels were read");
        let sizes = [
            (measured.readouts().len(), "readout"),
            (measured.conditions().len(), "condition"),
            (measured.genes().len(), "gene"),
        ];
        let [readouts, conditions, genes] = sizes.map(|(number, noun)| count(number, noun));
        let times = Some(measured.times().len())
            .filter(|&it| it > 0)
            .map(|it| format!(" at {it} times"))
            .unwrap_or_default();
        job.say(
            NoteKind::Info,
            format!(
                "read {readouts} in {conditions}{times} from {}, for a network of {genes}",
                table.name().display()
            ),
        );
        Ok(levels)
    }

    /// `table` with the series, the paths, the wiring and the prior, from here or else from `config`.
    fn parts(&self, table: &Input, config: &Config, job: &mut Job) -> Parts {
        let parts = [
            (&self.series, &config.series),
            (&self.paths, &config.paths),
            (&self.wiring, &config.wiring),
            (&self.prior, &config.prior),
        ];
        let [series, paths, wiring, prior] =
            parts.map(|(given, path)| given.clone().or(path.as_ref().map(Input::from)));
        let own = self
            .table
            .example
            .and_then(Example::prior)
            .filter(|_| wiring.is_none() && prior.is_none());
        if own.is_some() {
            job.say(
                NoteKind::Note,
                "the example's own prior is used, since neither the option `prior` nor the option `wiring` is given",
            );
        }
        let (gene_set, keeps_repeats) = (config.gene_set, config.wrong_share().is_some());
        let (table, prior) = (table.clone(), own.or(prior));
        Parts { table, series, paths, wiring, prior, gene_set, keeps_repeats }
    }

    /// The problem by which to judge a network with these `genes`. A prior judges nothing.
    pub(crate) fn read_for(&self, genes: &[String], job: &mut Job) -> Result<Problem, Error> {
        if let Some(problem) = &self.problem {
            let cause = "must have the network's genes, in their order".into();
            return match problem.genes() == genes {
                true => with_a_row(self.as_it_is(problem, &Config::default())?),
                false => Err(Error::Setting { key: "problem", cause }),
            };
        }
        let table = &self.table.input()?;
        let (series, paths) = (self.series.clone(), self.paths.clone());
        let parts = Parts { series, paths, ..Parts::new(table.clone()) };
        let evidence = self.table.read(job, None, |reader| reader.evidence(&parts, genes))?;
        say_size(&evidence, table, job);
        let mut wiring = job.read_edges(self.wiring.as_ref(), genes)?;
        wiring.iter_mut().for_each(|wiring| drop(evidence.add_input_loops(wiring)));
        Ok(Problem::new(evidence).with_wiring(wiring)?)
    }

    /// A file can choose the genes, so none is added to a problem that is already made. To pass
    /// over one in silence would answer another question.
    fn as_it_is(&self, problem: &Problem, config: &Config) -> Result<Problem, Error> {
        let parts = [
            ("series", &self.series, &config.series, !problem.evidence().series().is_empty()),
            ("paths", &self.paths, &config.paths, !problem.evidence().paths().is_empty()),
            ("wiring", &self.wiring, &config.wiring, problem.wiring().is_some()),
            ("prior", &self.prior, &config.prior, problem.prior().is_some()),
        ];
        let unused = parts
            .into_iter()
            .find(|(_, given, named, is_had)| given.is_some() || named.is_some() && !is_had)
            .map(|part| part.0)
            .or(self.table.columns.roles().map(|_| "columns"));
        let cause = "cannot be added to a `Problem` that is already made; give its table as a file or a frame";
        unused.map_or_else(
            || Ok(problem.clone()),
            |key| Err(Error::Setting { key, cause: cause.into() }),
        )
    }
}

/// The problem of a fit has no row, and a Boolean method needs one. Any state matches this one.
pub(crate) fn with_a_row(problem: Problem) -> Result<Problem, Error> {
    if !problem.evidence().rows().is_empty() {
        return Ok(problem);
    }
    let row = Row::new("any state", problem.genes().iter().map(|_| None).collect());
    Ok(problem.with_evidence(Evidence::new(problem.genes().to_vec(), vec![row])?)?)
}

fn say_size(evidence: &Evidence, table: &Input, job: &mut Job) {
    let genes = count(evidence.genes().len(), "gene");
    let states = count(evidence.rows().len(), "state");
    job.say(NoteKind::Info, format!("read {genes} and {states} from {}", table.name().display()));
}

macro_rules! from_tables {
    ($($table:ty),*) => {$(
        impl From<$table> for Inputs {
            fn from(table: $table) -> Self {
                Self::new(table)
            }
        }
    )*};
}
from_tables!(&str, String, &Path, PathBuf, &PathBuf, Frame, Input);

impl From<Example> for Inputs {
    fn from(example: Example) -> Self {
        Self::of(TableInput { example: Some(example), ..TableInput::default() })
    }
}

impl From<Arc<Problem>> for Inputs {
    fn from(problem: Arc<Problem>) -> Self {
        Self { problem: Some(problem), ..Self::of(TableInput::default()) }
    }
}

impl From<Problem> for Inputs {
    fn from(problem: Problem) -> Self {
        Arc::new(problem).into()
    }
}

impl From<&Problem> for Inputs {
    fn from(problem: &Problem) -> Self {
        problem.clone().into()
    }
}
