//! `control`: the minimal sets of genes to hold so that cells end with the wanted values.

mod support;

use tbn_core::internal::ControlGoal;
use tbn_core::{Gene, Mutant, Pattern};
use tbn_formats::internal::parse_genes;
use tbn_formats::parse_mutant;

use self::support::EnsembleSearch;
use crate::job::Job;
use crate::save::{Record, impl_save};
use crate::store::Kind;
use crate::{Context, Ensemble, Error, NoteKind, Question, threads};

/// Asks for every minimal set of held genes under which cells can end only with the wanted values.
///
/// ```
/// # use tbn_experiments::*;
/// # use tbn_formats::Input;
/// # let matrix = "gene,A,B\nA,0,-1\nB,-1,0\nthreshold,0,0\n";
/// # let toggle_switch = Ensemble::open(Input::text("switch.csv", matrix))?;
/// let found = toggle_switch.ask(Control::wanting("A=1"))?;
/// assert_eq!(found.label(&found.controls[0]), "B=0");
/// # Ok::<(), Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct Control {
    want: String,
    from: Option<String>,
    context: String,
    max_size: usize,
    excepted: Vec<String>,
    holds_wanted: bool,
    time_limit: Option<f64>,
}

/// A minimal control of some network of the ensemble.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct SupportedControl {
    /// The held genes. It is the wild type if nothing need be held.
    pub mutant: Mutant,
    /// The share of the networks in which it works, minimal there or not.
    pub support: f64,
}

/// The controls of an ensemble.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Controls {
    /// The genes' names.
    pub genes: Vec<String>,
    /// The number of networks.
    pub networks: usize,
    /// The wanted values.
    pub wanted: Pattern,
    /// The start as it was given, if there is one.
    pub from: Option<String>,
    /// The genes that are held throughout, and are in no control.
    pub context: Mutant,
    /// The most genes that a control may hold.
    pub max_size: usize,
    /// From the highest support down, and then from the smallest up.
    pub controls: Vec<SupportedControl>,
    /// Whether there are no others, and every support is known. Otherwise supports are lower
    /// bounds.
    pub complete: bool,
    /// The size up to which no control is missing, unless even the empty one is in doubt.
    pub complete_up_to: Option<usize>,
    /// Whether an interrupt or the time limit cut the work short.
    pub stopped: bool,
    /// Whether it is shown that no larger set is a minimal control either.
    pub(crate) is_exhausted: bool,
    /// Whether some wanted gene could have been held, had that been allowed.
    pub(crate) bars_wanted: bool,
    /// The networks that have no state for the start.
    pub(crate) without_start: usize,
    pub(crate) violates_evidence: bool,
    pub(crate) has_levels: bool,
    pub(crate) record: Record,
}

impl_save!(Controls);

impl Control {
    /// Controls of up to two genes that give these values from anywhere. They are written as in
    /// `A=1 B=0` or `10*`, or as the name of a row.
    pub fn wanting(values: impl Into<String>) -> Self {
        Self {
            want: values.into(),
            from: None,
            context: String::new(),
            max_size: 2,
            excepted: Vec::new(),
            holds_wanted: false,
            time_limit: None,
        }
    }

    /// Only what this state can reach counts. It is written as the wanted values are, and a
    /// control must work for either value of a gene that it leaves open.
    pub fn starting_from(self, state: impl Into<String>) -> Self {
        Self { from: Some(state.into()), ..self }
    }

    /// Holds the genes of this `mutant` throughout, as a context. They are in no control.
    pub fn under(self, mutant: impl Into<String>) -> Self {
        Self { context: mutant.into(), ..self }
    }

    /// Holds at most this many genes.
    pub fn max_size(self, genes: usize) -> Self {
        Self { max_size: genes, ..self }
    }

    /// Never holds these `genes`. Each text is one name, or several with spaces between.
    pub fn except(self, genes: impl IntoIterator<Item: Into<String>>) -> Self {
        Self { excepted: genes.into_iter().map(Into::into).collect(), ..self }
    }

    /// Says whether a wanted gene may itself be held, at its wanted value.
    pub fn hold_wanted(self, holds_wanted: bool) -> Self {
        Self { holds_wanted, ..self }
    }

    /// Gives what has been found after this long.
    pub fn time_limit(self, seconds: f64) -> Self {
        Self { time_limit: Some(seconds), ..self }
    }

    /// The goal under the `held` context, and whether it keeps some wanted gene from being held.
    fn goal(
        &self,
        ensemble: &Ensemble,
        held: &Mutant,
        job: &mut Job,
    ) -> Result<(ControlGoal, bool), Error> {
        let (genes, (wanted, is_row)) = (ensemble.genes(), ensemble.wanted(&self.want)?);
        let mut is_excepted = vec![false; genes.len()];
        for &(gene, on) in held.held() {
            if wanted.value(gene) == Some(!on) {
                let cause = format!(
                    "holds `{}` at {}, the opposite of its wanted value; leave it out of one of the two",
                    genes[gene],
                    u8::from(on)
                );
                return Err(Error::Setting { key: "set", cause });
            }
            is_excepted[gene] = true;
        }
        for text in &self.excepted {
            parse_genes(text, genes, "the option `except`")?
                .into_iter()
                .for_each(|gene| is_excepted[gene] = true);
        }
        let names_all = is_row && wanted.unknown() == 0;
        if names_all && !self.holds_wanted {
            job.say(
                NoteKind::Note,
                "the wanted row gives every gene a value, so genes may be held at those values",
            );
        }
        let may_hold = |&(gene, on): &(Gene, bool)| {
            !is_excepted[gene]
                && wanted
                    .value(gene)
                    .is_none_or(|own| own == on && (self.holds_wanted || names_all))
        };
        let holdable = Gene::all(genes.len())
            .flat_map(|gene| [(gene, false), (gene, true)])
            .filter(may_hold)
            .collect();
        let is_barred = |gene: Gene| !is_excepted[gene] && wanted.value(gene).is_some();
        let bars_wanted = !self.holds_wanted && !names_all && Gene::all(genes.len()).any(is_barred);
        Ok((ControlGoal { wanted, holdable, background: ensemble.in_full(held) }, bars_wanted))
    }
}

impl Question for Control {
    type Answer = Controls;

    fn answer(&self, ensemble: &Ensemble, context: &Context) -> Result<Controls, Error> {
        let mut job = Job::resting_on(context, &ensemble.source);
        Job::check_time_limit(self.time_limit)?;
        threads::check(ensemble.threads)?;
        let held = parse_mutant(&self.context, ensemble.genes(), "the option `set`")?;
        let (goal, bars_wanted) = self.goal(ensemble, &held, &mut job)?;
        let start = self.from.as_ref().map(|text| ensemble.start(text, &mut job)).transpose()?;
        let (folder, stop) = (job.begin(Kind::Control)?, job.stop_after(self.time_limit));

        let networks = ensemble.sharp_networks();
        let states = start.map(|start| ensemble.states_at(&start, &stop));
        let member = |at: usize| {
            Some((
                &networks[at],
                states.as_ref().map_or(Some(None), |states| states[at].as_ref().map(Some))?,
            ))
        };
        let search = EnsembleSearch {
            members: (0..networks.len()).filter_map(member).collect(),
            goal: &goal,
            threads: threads::count(ensemble.threads),
            stop: &stop,
            progress: context.progress,
        };
        let (found, complete_up_to) = search.search(self.max_size.min(goal.wanted.genes()));
        let (counts, are_counted) = search.count_support(&found);
        let without_start = networks.len() - search.members.len();
        let complete_up_to = complete_up_to.filter(|_| without_start == 0);
        let is_exhausted = complete_up_to.is_some() && found.iter().all(|own| own.is_exhausted);
        let complete_up_to = if is_exhausted { Some(self.max_size) } else { complete_up_to };
        let complete = are_counted && complete_up_to == Some(self.max_size);

        let supported = |(mutant, counts): (Mutant, usize)| SupportedControl {
            mutant,
            support: counts as f64 / networks.len() as f64,
        };
        let subject = ensemble.name.as_deref().unwrap_or("the ensemble");
        let controls = Controls {
            genes: ensemble.genes().to_vec(),
            networks: networks.len(),
            wanted: goal.wanted.clone(),
            from: self.from.clone(),
            context: held,
            bars_wanted,
            max_size: self.max_size,
            controls: counts.into_iter().map(supported).collect(),
            complete,
            complete_up_to,
            stopped: !complete && stop.is_due(),
            is_exhausted,
            without_start,
            violates_evidence: ensemble.violates_evidence,
            has_levels: ensemble.predictor.is_some(),
            record: Record::titled(format!(
                "What to hold in {subject} to get {}",
                self.want.trim()
            )),
        };
        controls.caveats().into_iter().for_each(|caveat| job.say(NoteKind::Warning, caveat));
        job.deliver(controls, folder)
    }
}
