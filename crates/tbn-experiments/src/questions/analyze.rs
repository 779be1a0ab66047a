//! `analyze`: the attractors of the best network, and its verification against the evidence.

use std::time::Duration;

use strum::VariantArray;
use tbn_core::{Attractors, Budget, EXHAUSTIVE_GENES, Listing, Spurious, TrapSpace};
use tbn_formats::{Input, parse_mutant};

use crate::job::Job;
use crate::options::one_of;
use crate::store::Kind;
use crate::{Analysis, Context, Ensemble, Error, Inputs, NoteKind, Question};

/// The default time limit.
const SECONDS: f64 = 60.0;
/// How long after a stop the judgement may still be worked on.
const JUDGEMENT_GRACE: Duration = Duration::from_millis(700);

/// The most trap spaces that are listed, the most values in all of them, and their share of the
/// time.
const MOST_TRAP_SPACES: usize = 100_000;
const TRAP_SPACE_VALUES: usize = 1 << 24;
const TRAP_SPACE_SHARE: f64 = 0.7;

/// Asks for the fixed points, limit cycles and basins of the best network. It is judged against
/// what the ensemble was learned from, if that is known.
#[derive(Debug, Clone, clap::Args)]
#[command(
    about = None,
    long_about = None,
    mut_arg("targets", |it| it.long("targets").display_order(0).value_name("FILE").help("States to judge the fixed points against [default: a folder's own]")),
    mut_arg("prior", |it| it.hide(true).value_parser(|_: &str| Err::<Input, _>("a prior judges nothing; give it as the reference")))
)]
pub struct Analyze {
    #[command(flatten)]
    inputs: Inputs,
    /// Where there may be fixed points that no row stands for [default: a folder's own, or forbid]
    #[arg(long, value_parser = one_of(Spurious::VARIANTS), value_name = "WHERE")]
    spurious: Option<Spurious>,
    /// A wiring to compare the network's edges with
    #[arg(long, value_name = "FILE")]
    reference: Option<Input>,
    /// List the minimal trap spaces, in which * is a gene that keeps changing
    #[arg(long)]
    trap_spaces: bool,
    /// The condition whose trap spaces are listed, such as "AG=0" [default: the wild type]
    #[arg(long, value_name = "MUTANT", allow_hyphen_values = true, requires = "trap_spaces")]
    set: Option<String>,
    /// Give what has been found after this long
    #[arg(long, value_name = "SECONDS", default_value_t = SECONDS)]
    pub(crate) time_limit: f64,
}

impl Default for Analyze {
    fn default() -> Self {
        let (inputs, time_limit) = (Inputs::of(Default::default()), SECONDS);
        Self { inputs, spurious: None, reference: None, trap_spaces: false, set: None, time_limit }
    }
}

impl Analyze {
    /// The analysis that can be had in a minute.
    pub fn new() -> Self {
        Self::default()
    }

    /// Judges the network against these `inputs` instead.
    pub fn against(self, inputs: impl Into<Inputs>) -> Self {
        Self { inputs: inputs.into(), ..self }
    }

    /// Says where spurious states may exist.
    pub fn spurious(self, spurious: Spurious) -> Self {
        Self { spurious: Some(spurious), ..self }
    }

    /// Compares the network's edges with these.
    pub fn with_reference(self, edges: impl Into<Input>) -> Self {
        Self { reference: Some(edges.into()), ..self }
    }

    /// Also lists the minimal trap spaces of `mutant`, written as in `AG=0`. The empty text is the
    /// wild type. The basins of a large network then come from a smaller sample.
    pub fn trap_spaces(self, mutant: impl Into<String>) -> Self {
        Self { trap_spaces: true, set: Some(mutant.into()), ..self }
    }

    /// Gives what has been found after this long.
    pub fn time_limit(self, seconds: f64) -> Self {
        Self { time_limit: seconds, ..self }
    }
}

impl Question for Analyze {
    type Answer = Analysis;

    fn answer(&self, ensemble: &Ensemble, context: &Context) -> Result<Analysis, Error> {
        let (mut job, genes) = (Job::resting_on(context, &ensemble.source), ensemble.genes());
        Job::check_time_limit(Some(self.time_limit))?;
        ensemble.vouch_for_best(&mut job)?;
        let problem = match self.inputs.is_empty() {
            false => Some(self.inputs.read_for(genes, &mut job)?),
            true => ensemble.problem()?,
        };
        let reference = job.read_edges(self.reference.as_ref(), genes)?;
        let mutant = parse_mutant(self.set.as_deref().unwrap_or(""), genes, "the option `set`")?;
        let (folder, stop) = (job.begin(Kind::Analyze)?, job.stop_after(Some(self.time_limit)));

        let trap_spaces = self.trap_spaces.then(|| {
            let limit = MOST_TRAP_SPACES.min(TRAP_SPACE_VALUES / genes.len());
            let share = stop.after_share(TRAP_SPACE_SHARE);
            let found = ensemble.best().trap_spaces_under(
                &mutant,
                limit,
                &mut Budget::unlimited().until(&share),
            );
            (mutant, found)
        });
        let mut budget = Budget::unlimited().until(&stop);
        let attractors = match &trap_spaces {
            Some((mutant, found)) => {
                let states = found.spaces.iter().filter_map(TrapSpace::as_state).cloned();
                let are_all = mutant.is_wild_type() && found.complete;
                let fixed = are_all.then(|| Listing { states: states.collect(), complete: true });
                Attractors::in_brief(ensemble.best(), fixed, &mut budget)
            }
            None => Attractors::of(ensemble.best(), EXHAUSTIVE_GENES, &mut budget),
        };
        let mut analysis = Analysis::of_attractors(ensemble.best().clone(), attractors, &budget)
            .with_reference(reference.as_ref());
        analysis.trap_spaces = trap_spaces;
        if let Some(problem) = problem {
            let spurious = self.spurious.unwrap_or(problem.spurious());
            let problem = problem.with_spurious(spurious);
            let mut budget = Budget::unlimited().until(&stop.with_grace(JUDGEMENT_GRACE));
            let judgement = problem.judge(&analysis.network, &mut budget);
            analysis = analysis.with_judgement(problem.into(), judgement);
        }
        analysis.record.subject = ensemble.name.clone().unwrap_or_default();
        note_gaps(&analysis, &mut job);
        job.deliver(analysis, folder)
    }
}

fn note_gaps(analysis: &Analysis, job: &mut Job) {
    if !analysis.attractors.exhaustive {
        let reason = match analysis.network.genes().len() > EXHAUSTIVE_GENES {
            true => format!("beyond {EXHAUSTIVE_GENES} genes"),
            false => "since the work was stopped".into(),
        };
        let larger = analysis
            .trap_spaces
            .as_ref()
            .map(|_| ", which may be larger without the option `trap_spaces`");
        job.say(
            NoteKind::Note,
            format!(
                "{reason}, basins and limit cycles come from a sample of states{}",
                larger.unwrap_or_default()
            ),
        );
    }
    if !analysis.attractors.fixed_points_complete {
        let text = "the list of fixed points was cut off: there are too many, or the search needs more time; raise the option `time_limit`";
        job.say(NoteKind::Note, text);
    }
}
