//! The networks that fit the same evidence, and the questions that they answer.

mod folder;
mod levels;
mod named;
mod open;

pub(crate) use self::named::MOST_CELL_TYPES;

use std::path::Path;
use std::sync::Arc;

use tbn_core::{Cycles, Evidence, Gene, Mutant, Network, Problem};
use tbn_formats::Input;

use crate::job::{Job, SourceFile};
use crate::predictor::Predictor;
use crate::save::Record;
use crate::{Config, Context, Error, Inputs, Note, NoteKind};

/// Something that an [`Ensemble`] can be [asked](Ensemble::ask).
pub trait Question {
    /// What comes back.
    type Answer;

    /// Works out the answer.
    ///
    /// # Errors
    /// If the question does not suit the ensemble.
    fn answer(&self, ensemble: &Ensemble, context: &Context) -> Result<Self::Answer, Error>;
}

/// Networks over the same genes, with the cell types that they share. The support of a
/// claim is the share of them in which it holds.
///
/// It comes from [`Learned::ensemble`](crate::Learned::ensemble) or
/// [`Fitted::ensemble`](crate::Fitted::ensemble), from a saved result by
/// [`open`](Self::open), or from networks by [`new`](Self::new).
///
/// ```
/// # use tbn_experiments::*;
/// # use tbn_formats::Input;
/// let matrix = "gene,A,B\nA,0,-1\nB,-1,0\nthreshold,0,0\n";
/// let toggle_switch = Ensemble::open(Input::text("switch.csv", matrix))?;
/// assert_eq!(toggle_switch.ask(Analyze::new())?.attractors.fixed_points.len(), 2);
/// # Ok::<(), Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct Ensemble {
    networks: Vec<Network>,
    /// The one that `learn` chose, or the sharp one of a fit.
    best: Option<Network>,
    pub(crate) cell_types: Option<Evidence>,
    /// All the rows, which questions may name.
    pub(crate) table: Option<Evidence>,
    provenance: Option<Provenance>,
    /// How the networks give levels, if they were fitted to some.
    pub(crate) predictor: Option<Arc<Predictor>>,
    /// Whether it is known to be a result that failed to fit.
    pub(crate) violates_evidence: bool,
    /// Its file or folder, for a page's heading.
    pub(crate) name: Option<String>,
    pub(crate) source: SourceFile,
    pub(crate) threads: Option<usize>,
    notes: Vec<Note>,
}

/// What an ensemble was learned from. Most questions need none of it, so a folder's is read late.
#[derive(Debug, Clone)]
struct Provenance {
    inputs: Inputs,
    config: Option<Input>,
}

impl Ensemble {
    /// Checks that there are networks, and that all have the same genes in the same order. Each
    /// has one vote.
    ///
    /// # Errors
    /// If one of those checks fails.
    pub fn new(networks: Vec<Network>) -> Result<Self, Error> {
        if networks.is_empty()
            || networks.iter().any(|network| network.genes() != networks[0].genes())
        {
            let cause = "must be at least one, all with the same genes in the same order".into();
            return Err(Error::Setting { key: "networks", cause });
        }
        Ok(Self {
            networks,
            best: None,
            cell_types: None,
            table: None,
            provenance: None,
            predictor: None,
            violates_evidence: false,
            name: None,
            source: SourceFile::default(),
            threads: None,
            notes: Vec::new(),
        })
    }

    pub(crate) fn learned(
        consistent: Vec<Network>,
        best: Network,
        problem: &Arc<Problem>,
        fits: bool,
    ) -> Result<Self, Error> {
        let members =
            Self::new(if consistent.is_empty() { vec![best.clone()] } else { consistent })?;
        let provenance = Provenance { inputs: problem.clone().into(), config: None };
        Self { best: Some(best), provenance: Some(provenance), violates_evidence: !fits, ..members }
            .with_cell_types(problem.evidence())
    }

    pub(crate) fn fitted(soft: Vec<Network>, sharp: Network, predictor: Arc<Predictor>) -> Self {
        let members = Self::new(soft).expect("a fit has networks, over the same genes");
        Self { best: Some(sharp), predictor: Some(predictor), ..members }
    }

    /// Takes the wild type's wanted rows of `evidence`, over the networks' genes, as the cell
    /// types. A question may name any of its rows.
    ///
    /// # Errors
    /// If `evidence` has other genes, or another order of them.
    pub fn with_cell_types(mut self, evidence: &Evidence) -> Result<Self, Error> {
        if evidence.genes() != self.genes() {
            let cause = "must have the networks' genes, in their order".into();
            return Err(Error::Setting { key: "cell types", cause });
        }
        let rows = evidence.rows().iter().filter(|row| row.is_cell_type());
        self.cell_types = Evidence::new(self.genes().to_vec(), rows.cloned().collect()).ok();
        self.table = Some(evidence.clone());
        Ok(self)
    }

    /// Answers on this many threads, or on all cores.
    pub fn with_threads(self, threads: Option<usize>) -> Self {
        Self { threads, ..self }
    }

    /// The genes' names.
    pub fn genes(&self) -> &[String] {
        self.networks[0].genes()
    }

    /// The networks.
    pub fn networks(&self) -> &[Network] {
        &self.networks
    }

    /// The network that `learn` found best, the sharp one of a fit, or else the first. A question
    /// about one network is about this one.
    pub fn best(&self) -> &Network {
        self.best.as_ref().unwrap_or(&self.networks[0])
    }

    /// Refuses a question about the [best](Self::best) network of a fit if that does not follow the
    /// data, and says how far it does otherwise.
    pub(crate) fn vouch_for_best(&self, job: &mut Job) -> Result<(), Error> {
        let Some(predictor) = &self.predictor else { return Ok(()) };
        if let Some(errors) = predictor.on_off.filter(|errors| !errors.follows_the_data()) {
            let cause = format!("its sharp network does not follow the data: {}", errors.clause());
            let remedy = "Ask the fit for levels, with `tbn predict` or `tbn control`. To have that network anyway, give the file network.json of the fit's folder";
            let name = Path::new(self.name.as_deref().unwrap_or("the fit"));
            return Err(tbn_formats::Error::new(name, None, cause, remedy).into());
        }
        let clause = predictor.on_off.map(|errors| format!("; {}", errors.clause()));
        let whose = if predictor.was_stopped { "a fit that was stopped early" } else { "the fit" };
        job.say(
            NoteKind::Note,
            format!("this is the sharp network of {whose}{}", clause.unwrap_or_default()),
        );
        Ok(())
    }

    /// The networks whose states count: those that vote, or the sharp one of a fit.
    pub(crate) fn sharp_networks(&self) -> &[Network] {
        if self.predictor.is_some() { std::slice::from_ref(self.best()) } else { &self.networks }
    }

    /// `mutant`, and for a fit the stimuli that it does not name at their untreated values.
    pub(crate) fn in_full(&self, mutant: &Mutant) -> Mutant {
        self.predictor
            .as_ref()
            .map_or(mutant.clone(), |it| it.design.in_full(&mutant.into()).rounded())
    }

    /// The record of an answer.
    pub(crate) fn record(&self) -> Record {
        Record::about(self.name.as_deref().unwrap_or("the ensemble"))
    }

    /// What was assumed or left out in opening it.
    pub fn notes(&self) -> &[Note] {
        &self.notes
    }

    /// Every gene held at 0 and at 1.
    pub fn screen(&self) -> Vec<Mutant> {
        let both = |gene| [false, true].map(|on| Mutant::default().with(gene, on));
        Gene::all(self.genes().len()).flat_map(both).collect()
    }

    /// Answers a [`Predict`](crate::Predict), a [`Control`](crate::Control), an
    /// [`Analyze`](crate::Analyze), an [`Export`](crate::Export), or a question of your own.
    ///
    /// # Errors
    /// If the question names a gene or a row that the ensemble lacks, has a value out of range or a
    /// file that cannot be read, or asks to export a rule that is too long.
    pub fn ask<Q: Question>(&self, question: Q) -> Result<Q::Answer, Error> {
        self.ask_in(question, &Context::default())
    }

    /// [Asks](Self::ask) in `context`, which can show progress, stop the work and save its result.
    ///
    /// # Errors
    /// As for [`ask`](Self::ask), or if the context's folder cannot be written.
    pub fn ask_in<Q: Question>(&self, question: Q, context: &Context) -> Result<Q::Answer, Error> {
        question.answer(self, context)
    }

    /// The problem that it was learned from, if that is known, with cycles allowed.
    pub(crate) fn problem(&self) -> Result<Option<Problem>, Error> {
        let Some(Provenance { inputs, config }) = &self.provenance else { return Ok(None) };
        // These files are the program's own, and their notes were given when it first read them.
        let context = Context::default();
        let mut job = Job::new(&context);
        let mut problem = inputs.read_for(self.genes(), &mut job)?;
        if let Some(config) = config {
            let (config, _): (Config, _) = job.read(|reader| reader.config(config))?;
            problem = config.apply_to(problem);
        }
        Ok(Some(problem.with_cycles(Cycles::Allow)))
    }
}
