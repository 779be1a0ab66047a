//! `control`: the minimal sets of genes to hold so that cells end with the wanted values.

mod found;
mod support;
mod treatments;

use tbn_core::internal::{ControlGoal, first_of};
use tbn_core::{Dose, Doses, Gene, Mutant, Pattern};
use tbn_formats::internal::{parse_doses, parse_genes};
use tbn_formats::parse_mutant;

pub use self::found::{Controls, SupportedControl};
use self::support::EnsembleSearch;
use self::treatments::TreatmentSearch;
use crate::job::Job;
use crate::predictor::Predictor;
use crate::save::Record;
use crate::store::{Kind, ResultFolder};
use crate::{Context, Ensemble, Error, NoteKind, Question, threads};

/// The most readouts that a message names.
const NAMED_READOUTS: usize = 12;

/// Asks for every minimal set of held genes under which cells can end only with the wanted values.
/// After a fit, it asks for the tested treatments that bring some readouts nearest to the wanted
/// levels.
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

impl Control {
    /// Controls of up to two genes that give these values from anywhere. They are written as in
    /// `A=1 B=0` or `10*`, or as the name of a row. After a fit they are levels, as in `erk=0.2`.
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

    /// For each gene, whether it is excepted or is one of the `held`.
    fn barred(
        &self,
        genes: &[String],
        held: impl Iterator<Item = Gene>,
    ) -> Result<Vec<bool>, Error> {
        let mut is_barred = vec![false; genes.len()];
        held.for_each(|gene| is_barred[gene] = true);
        for text in &self.excepted {
            parse_genes(text, genes, "the option `except`")?
                .into_iter()
                .for_each(|gene| is_barred[gene] = true);
        }
        Ok(is_barred)
    }

    /// The goal under the `held` context, and whether it keeps some wanted gene from being held.
    fn goal(
        &self,
        ensemble: &Ensemble,
        held: &Mutant,
        job: &mut Job,
    ) -> Result<(ControlGoal, bool), Error> {
        let (genes, (wanted, is_row)) = (ensemble.genes(), ensemble.wanted(&self.want, job)?);
        for &(gene, on) in held.held() {
            if wanted.value(gene) == Some(!on) {
                let cause = format!(
                    "holds `{}` at {}, the opposite of its wanted value; leave it out of one of the two",
                    genes[gene],
                    u8::from(on)
                );
                return Err(Error::Setting { key: "set", cause });
            }
        }
        let is_excepted = self.barred(genes, held.held().iter().map(|held| held.0))?;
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
        Ok((ControlGoal { wanted, holdable, background: held.clone() }, bars_wanted))
    }

    /// The answer before any search, for these `wanted` values in this `context`.
    fn unanswered(&self, ensemble: &Ensemble, wanted: Doses, context: Doses) -> Controls {
        let (genes, rounded) = (ensemble.genes(), wanted.rounded());
        let subject = ensemble.name.as_deref().unwrap_or("the ensemble");
        Controls {
            genes: genes.to_vec(),
            networks: ensemble.networks().len(),
            wanted: Gene::all(genes.len()).map(|gene| rounded.value(gene)).collect(),
            from: self.from.clone(),
            context: context.rounded(),
            max_size: self.max_size,
            controls: Vec::new(),
            escapes: Vec::new(),
            complete: false,
            complete_up_to: None,
            stopped: false,
            readouts: Vec::new(),
            wanted_levels: wanted,
            context_doses: context,
            is_exhausted: false,
            bars_wanted: false,
            without_start: 0,
            has_table: ensemble.table.is_some(),
            violates_evidence: ensemble.violates_evidence,
            fit_was_stopped: false,
            record: Record::titled(format!(
                "What to hold in {subject} to get {}",
                self.want.trim()
            )),
        }
    }

    fn of_networks(
        &self,
        ensemble: &Ensemble,
        job: &mut Job,
    ) -> Result<(Controls, Option<ResultFolder>), Error> {
        let held = parse_mutant(&self.context, ensemble.genes(), "the option `set`")?;
        let (goal, bars_wanted) = self.goal(ensemble, &held, job)?;
        let start = self.from.as_ref().map(|text| ensemble.start(text, job)).transpose()?;
        let (folder, stop) = (job.begin(Kind::Control)?, job.stop_after(self.time_limit));
        let networks = ensemble.networks();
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
            progress: job.progress(),
        };
        let (found, complete_up_to) = search.search(self.max_size.min(goal.wanted.genes()));
        let (counts, are_counted) = search.count_support(&found);
        let without_start = networks.len() - search.members.len();
        let complete_up_to = complete_up_to.filter(|_| without_start == 0 && are_counted);
        let is_exhausted = complete_up_to.is_some() && found.iter().all(|own| own.is_exhausted);
        let complete_up_to = if is_exhausted { Some(self.max_size) } else { complete_up_to };
        let complete = complete_up_to == Some(self.max_size);
        let supported = |(mutant, count): (Mutant, usize)| {
            SupportedControl::holding(mutant, count as f64 / networks.len() as f64)
        };
        let [controls, escapes] = counts.map(|list| list.into_iter().map(supported).collect());
        let controls = Controls {
            controls,
            escapes,
            complete,
            complete_up_to,
            stopped: !complete && stop.is_due(),
            is_exhausted,
            bars_wanted,
            without_start,
            ..self.unanswered(ensemble, known_values(&goal.wanted), (&held).into())
        };
        Ok((controls, folder))
    }

    /// The wanted levels, which must be those of readouts of `predictor`.
    fn wanted_levels(&self, genes: &[String], predictor: &Predictor) -> Result<Doses, Error> {
        let readouts = &predictor.design.readouts;
        let wanted = self
            .want
            .contains('=')
            .then(|| parse_doses([&self.want], genes, &[], "the option `want`"));
        let wanted = wanted.transpose()?.and_then(|mut all| all.pop());
        wanted.filter(|it| it.held().iter().all(|it| readouts.contains(&it.gene))).ok_or_else(|| {
            let names = first_of(readouts.iter().map(|&gene| &genes[gene]), NAMED_READOUTS);
            let (want, first) = (self.want.trim(), &genes[readouts[0]]);
            let cause = format!(
                "is `{want}`, but after a fit it takes levels of readouts, as in `{first}=0.2`; those are {names}. For the controls of the sharp network, give the file network.json of the fit's folder"
            );
            Error::Setting { key: "want", cause }
        })
    }

    fn of_fit(
        &self,
        ensemble: &Ensemble,
        predictor: &Predictor,
        job: &mut Job,
    ) -> Result<(Controls, Option<ResultFolder>), Error> {
        if self.from.is_some() {
            let cause = "is given, but the cells of a fit start untreated; leave it out, or give the file network.json of the fit's folder for the controls of the sharp network".into();
            return Err(Error::Setting { key: "from", cause });
        }
        let (genes, design) = (ensemble.genes(), &predictor.design);
        let wanted = self.wanted_levels(genes, predictor)?;
        let context =
            parse_doses([&self.context], genes, &design.dose_scales, "the option `set`")?.remove(0);
        let is_barred = self.barred(genes, context.held().iter().map(|dose| dose.gene))?;
        let mut options = design.tested_treatments();
        options.retain(|dose| !is_barred[dose.gene]);
        let is_wanted = |dose: &Dose| !self.holds_wanted && wanted.level(dose.gene).is_some();
        let bars_wanted = options.extract_if(.., |dose| is_wanted(dose)).count() > 0;
        let (folder, stop) = (job.begin(Kind::Control)?, &job.stop_after(self.time_limit));
        let progress = job.progress();
        let search = TreatmentSearch {
            ensemble,
            predictor,
            wanted: &wanted,
            context: &context,
            options,
            stop,
            progress,
        };
        let (controls, complete_up_to) = search.search(self.max_size);
        let complete = complete_up_to == Some(self.max_size);
        let controls = Controls {
            controls,
            complete,
            complete_up_to,
            stopped: !complete && stop.is_due(),
            readouts: design.readouts.clone(),
            bars_wanted,
            fit_was_stopped: predictor.was_stopped,
            ..self.unanswered(ensemble, wanted, context)
        };
        Ok((controls, folder))
    }
}

fn known_values(pattern: &Pattern) -> Doses {
    let known = Gene::all(pattern.genes()).filter_map(|gene| Some((gene, pattern.value(gene)?)));
    known.fold(Doses::default(), |all, (gene, on)| all.with(gene, on.into()))
}

impl Question for Control {
    type Answer = Controls;

    fn answer(&self, ensemble: &Ensemble, context: &Context) -> Result<Controls, Error> {
        let mut job = Job::resting_on(context, &ensemble.source);
        Job::check_time_limit(self.time_limit)?;
        threads::check(ensemble.threads)?;
        let (controls, folder) = match &ensemble.predictor {
            Some(predictor) => self.of_fit(ensemble, predictor, &mut job)?,
            None => self.of_networks(ensemble, &mut job)?,
        };
        controls.caveats().into_iter().for_each(|caveat| job.say(NoteKind::Warning, caveat));
        job.deliver(controls, folder)
    }
}
