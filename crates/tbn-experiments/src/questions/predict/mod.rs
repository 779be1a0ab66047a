//! `predict`: the fixed points of mutants, the fates of their cells, and after a fit their levels.

mod chances;
mod condition;
mod disruption;
mod fate;
mod levels;
mod prediction;
mod screen;
#[cfg(test)]
mod tests;
mod walks;

use tbn_core::{Budget, Doses, Evidence, Mutant, Problem, Spurious, Stop};
use tbn_formats::{parse_doses, parse_mutant};

pub use self::chances::{CellFate, FateChance, Walks};
pub use self::condition::ConditionPrediction;
pub use self::disruption::Disruption;
pub use self::fate::Fate;
use self::fate::Member;
pub use self::prediction::Prediction;
use self::walks::WalkSimulation;
use crate::ensemble::MOST_CELL_TYPES;
use crate::job::Job;
use crate::predictor::Predictor;
use crate::store::Kind;
use crate::{Context, Ensemble, Error, NoteKind, Progress, Question, threads};

/// The work of listing one network's fixed points in one condition: some seconds.
const SEARCH_STEPS: u64 = 1 << 31;
/// The values of genes in all the states that one network may list, over all conditions.
const LISTED_VALUES: usize = 1 << 27;
/// The values in the states that are kept of all networks, each of which is written out twice.
/// After a stop there is time for fewer.
const KEPT_VALUES: usize = 1 << 24;
const KEPT_VALUES_AFTER_A_STOP: usize = 1 << 22;
const FEWEST_LISTED: usize = 64;
const MOST_LISTED: usize = 100_000;
/// Without a table, the most fates of fixed points over all conditions.
const MOST_FATES: usize = 1 << 19;
/// The networks of a fit are asked for levels, and their fixed points get only this much work.
const FIT_SEARCH_STEPS: u64 = 1 << 20;

/// The walks of one condition, by default and at most. The default gives errors of at most 0.005.
const WALKS: usize = 10_000;
const MOST_WALKS: f64 = 1e6;

/// Asks for the fixed points of mutants, each with its support, and of a fit also for levels.
///
/// ```
/// # use tbn_experiments::*;
/// # use tbn_formats::Input;
/// # let matrix = "gene,A,B\nA,0,-1\nB,-1,0\nthreshold,0,0\n";
/// # let toggle_switch = Ensemble::open(Input::text("switch.csv", matrix))?;
/// let prediction = toggle_switch.ask(Predict::mutants(["A=0"]))?;
/// let (state, support) = &prediction.conditions[0].states[0];
/// assert_eq!((state.to_string(), *support), ("01".into(), 1.0));
/// # Ok::<(), Error>(())
/// ```
#[derive(Debug, Clone, Default, clap::Args)]
#[command(about = None, long_about = None)]
pub struct Predict {
    /// A condition, such as "AG=0 AP3=1", or after a fit "egf=0.3"; give it again for each one
    #[arg(long, value_name = "MUTANT", allow_hyphen_values = true)]
    set: Vec<String>,
    /// Every gene held at 0 and at 1, ranked by effect; after a fit, its treatments at their tested
    /// doses, alone and in pairs
    #[arg(long)]
    screen: bool,
    /// After a fit to a time course, the times to predict, as in 5,30 [default: the fitted ones]
    #[arg(long, value_delimiter = ',', allow_negative_numbers = true)]
    time: Vec<f64>,
    /// Give the chance of each fate of a cell in this state: a row's name, or values as in
    /// "A=1 B=0" or "10*"
    #[arg(long, value_name = "STATE", allow_hyphen_values = true)]
    from: Option<String>,
    /// The random walks from that state in each condition [default: 10000]
    #[arg(long, value_name = "N")]
    walks: Option<usize>,
    /// The source of the walks' randomness [default: 0]
    #[arg(long, value_name = "N")]
    seed: Option<u64>,
    /// Give what has been found after this long
    #[arg(long, value_name = "SECONDS")]
    pub(crate) time_limit: Option<f64>,
}

impl Predict {
    /// Each of these `mutants`, written as in `AG=0 AP3=1`. The empty text is the wild type. After
    /// a fit they may have doses, in the units of its table.
    pub fn mutants(mutants: impl IntoIterator<Item: Into<String>>) -> Self {
        Self { set: mutants.into_iter().map(Into::into).collect(), ..Self::default() }
    }

    /// Every gene held at 0 and at 1. After a fit, the treatments of its data are tried at their
    /// tested doses instead, alone and in pairs.
    pub fn screen() -> Self {
        Self::default().and_screen(true)
    }

    /// Says whether the [screen](Self::screen) follows the mutants.
    pub fn and_screen(self, screen: bool) -> Self {
        Self { screen, ..self }
    }

    /// Also asks for the chance of each fate of a cell that starts in `state`: the name of a row,
    /// or values as in `A=1 B=0` or `10*`. A gene without one starts at random.
    pub fn starting_from(self, state: impl Into<String>) -> Self {
        Self { from: Some(state.into()), ..self }
    }

    /// Makes this many random walks from the start in each condition, and not 10,000.
    pub fn walks(self, walks: usize) -> Self {
        Self { walks: Some(walks), ..self }
    }

    /// Draws the walks from this `seed`.
    pub fn seed(self, seed: u64) -> Self {
        Self { seed: Some(seed), ..self }
    }

    /// Gives what has been found after this long.
    pub fn time_limit(self, seconds: f64) -> Self {
        Self { time_limit: Some(seconds), ..self }
    }

    /// After a fit to a time course, gives the levels at these `times`, and not at the fitted ones.
    pub fn at_times(self, times: impl IntoIterator<Item = f64>) -> Self {
        Self { time: times.into_iter().collect(), ..self }
    }

    fn conditions(&self, ensemble: &Ensemble, job: &mut Job) -> Result<Vec<Doses>, Error> {
        let (genes, origin) = (ensemble.genes(), "the option `set`");
        let parse =
            |text: &String| parse_mutant(text, genes, origin).map(|mutant| (&mutant).into());
        let mut conditions: Vec<Doses> = match &ensemble.predictor {
            Some(predictor) => {
                parse_doses(&self.set, genes, &predictor.design.dose_scales, origin)?
            }
            None => self.set.iter().map(parse).collect::<Result<_, _>>()?,
        };
        if self.screen {
            let mut screened = screen::conditions(ensemble, job);
            screened.retain(|doses| !conditions.contains(doses));
            conditions.extend(screened);
        }
        if conditions.is_empty() {
            job.say(
                NoteKind::Note,
                "without the option `set` or the option `screen`, this is the wild type",
            );
            conditions.push(Doses::default());
        }
        Ok(conditions)
    }
}

impl Question for Predict {
    type Answer = Prediction;

    fn answer(&self, ensemble: &Ensemble, context: &Context) -> Result<Prediction, Error> {
        let mut job = Job::resting_on(context, &ensemble.source);
        Job::check_time_limit(self.time_limit)?;
        threads::check(ensemble.threads)?;
        let conditions = self.conditions(ensemble, &mut job)?;
        let times = levels::checked_times(&self.time, ensemble, conditions.len())?;
        let design = ensemble.predictor.as_ref().map(|predictor| &predictor.design);
        let rounded =
            |doses: &Doses| design.map_or(doses.rounded(), |design| design.rounded(doses));
        let mutants: Vec<Mutant> = conditions.iter().map(rounded).collect();
        let walks = self.walks.unwrap_or(WALKS);
        tbn_model::Error::check_range("walks", walks as f64, 1.0, MOST_WALKS)?;
        let start = self.from.as_ref().map(|text| ensemble.start(text, &mut job)).transpose()?;
        if start.is_some() {
            ensemble.vouch_for_best(&mut job)?;
        } else if self.walks.is_some() || self.seed.is_some() {
            job.say(
                NoteKind::Note,
                "without the option `from` there are no walks to count or to seed",
            );
        }
        let (folder, stop) = (job.begin(Kind::Predict)?, &job.stop_after(self.time_limit));

        let mut prediction = match &ensemble.predictor {
            Some(predictor) => predict_levels(
                (ensemble, predictor),
                (&conditions, &mutants),
                &times,
                stop,
                context.progress,
            ),
            None => predict(ensemble, &mutants, stop, context.progress),
        };
        let walked = start.map(|start| {
            let starts = ensemble.states_at(&start, stop);
            WalkSimulation {
                ensemble,
                cell_types: &prediction.rows,
                starts,
                walks,
                seed: self.seed.unwrap_or(0),
                stop,
            }
            .of_all(&mutants, context.progress)
        });
        if let Some((wild_type, all)) = walked {
            let all = all.into_iter().chain(std::iter::repeat_with(Walks::default));
            for (predicted, walks) in prediction.conditions.iter_mut().zip(all) {
                prediction.stopped |= !walks.complete && stop.is_due();
                predicted.walks = Some(walks);
            }
            (prediction.from, prediction.wild_type_walks) = (self.from.clone(), Some(wild_type));
        }
        prediction.named = self.set.len().max(usize::from(!self.screen));
        prediction.caveats().into_iter().for_each(|caveat| job.say(NoteKind::Warning, caveat));
        job.deliver(prediction, folder)
    }
}

/// What the fit `ensemble` says of each of `conditions`, which round to `mutants`. Levels come
/// first, so that a stop spares them.
fn predict_levels(
    (ensemble, predictor): (&Ensemble, &Predictor),
    (conditions, mutants): (&[Doses], &[Mutant]),
    times: &[f64],
    stop: &Stop,
    progress: &dyn Progress,
) -> Prediction {
    let with_untreated = [&[Doses::default()], conditions].concat();
    progress.begin("levels", with_untreated.len() as u64);
    let levels = ensemble.levels(predictor, (&with_untreated, times), stop, progress);
    let mut prediction = predict(ensemble, mutants, stop, progress);
    prediction
        .conditions
        .iter_mut()
        .zip(conditions)
        .for_each(|(it, doses)| it.doses = doses.clone());
    let untreated = levels.first().map(|it| it.mean.clone()).unwrap_or_default();
    levels::attach(&mut prediction.conditions, levels, &predictor.design.readouts);
    Prediction { untreated, readouts: predictor.design.readouts.clone(), ..prediction }
}

/// Lists each network's fixed points under each of `mutants`, and tallies them.
pub(crate) fn predict(
    ensemble: &Ensemble,
    mutants: &[Mutant],
    stop: &Stop,
    progress: &dyn Progress,
) -> Prediction {
    let (genes, networks, threads) =
        (ensemble.genes(), ensemble.networks(), threads::count(ensemble.threads));
    let has_levels = ensemble.predictor.is_some();
    let (most, steps) =
        if has_levels { (FEWEST_LISTED, FIT_SEARCH_STEPS) } else { (MOST_LISTED, SEARCH_STEPS) };
    let limit = (LISTED_VALUES / (genes.len() * mutants.len().max(1))).clamp(FEWEST_LISTED, most);
    let budget = |stop| Budget::new(steps).until(stop);
    progress.begin("predict", (networks.len() + mutants.len()) as u64);
    let rows = match &ensemble.cell_types {
        Some(cell_types) => Some(cell_types.rows().to_vec()),
        None if has_levels => Some(Vec::new()),
        None => ensemble
            .named_fixed_points(MOST_CELL_TYPES.min(MOST_FATES / mutants.len().max(1)), stop),
    };
    let (lacks_cell_types, rows) = (rows.is_none(), rows.unwrap_or_default());
    let cell_types = Evidence::new(genes.to_vec(), rows.clone()).ok();
    let problem = cell_types.map(|evidence| Problem::new(evidence).with_spurious(Spurious::Allow));

    let members = threads::map(networks.len(), threads, stop, |at| {
        let network = &networks[at];
        let cell_types = problem
            .iter()
            .flat_map(|problem| problem.judge(network, &mut budget(stop)).completed)
            .collect();
        let wild_type = network.fixed_points(limit, &mut budget(stop));
        progress.advance(1);
        Member::new(network, wild_type, cell_types)
    });
    let tally = |mutant: &Mutant, members: &[Member]| {
        let begun = members.iter().enumerate().take_while(|(at, _)| *at == 0 || !stop.is_due());
        let listings = begun.map(|(_, member)| {
            (member, member.network.fixed_points_under(mutant, limit, &mut budget(stop)))
        });
        ConditionPrediction::of(mutant, networks.len(), rows.len(), listings, stop)
    };
    let mut conditions = threads::map(mutants.len(), threads, stop, |at| {
        let predicted = tally(&mutants[at], &members);
        progress.advance(1);
        predicted
    });
    conditions.extend(mutants[conditions.len()..].iter().map(|unsearched| tally(unsearched, &[])));

    let stopped = stop.is_due() && conditions.iter().any(|predicted| !predicted.complete);
    let kept = if stopped { KEPT_VALUES_AFTER_A_STOP } else { KEPT_VALUES };
    condition::keep_at_most(kept / genes.len(), &mut conditions);

    Prediction {
        genes: genes.to_vec(),
        networks: networks.len(),
        cell_types: rows.iter().map(|row| row.name.clone()).collect(),
        has_table: ensemble.table.is_some(),
        is_specific: disruption::specific_genes(&rows, genes.len()),
        rows,
        readouts: Vec::new(),
        stopped,
        conditions,
        from: None,
        wild_type_walks: None,
        lacks_cell_types,
        violates_evidence: ensemble.violates_evidence,
        fit_was_stopped: ensemble.predictor.as_ref().is_some_and(|it| it.was_stopped),
        named: 0,
        untreated: Vec::new(),
        record: ensemble.record(),
    }
}
