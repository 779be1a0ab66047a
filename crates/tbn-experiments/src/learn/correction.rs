//! Denoises a table before it is learned: the cheapest of several annealings says which entries to
//! correct.
//!
//! A short run on the table as given guards against correcting what a network could have explained.

use tbn_core::{
    Budget, Correction, Denoised, Problem, Stop, corrected, denoise, denoise_paths, derive_seed,
    repair,
};

use super::fewest_corrections::{REPAIR_STEPS, fewest};
use super::short_run::{SHORT_RUN_ATTEMPTS, added_in_short_run};
use crate::setup::Setup;
use crate::{Error, Method, threads};

/// Annealings from different seeds, of which the cheapest counts.
const ANNEALINGS: usize = 4;
/// The most rows of one condition, each of which is compared with every fixed point, and the most
/// entries.
const MOST_ROWS: usize = 1000;
const MOST_ENTRIES: usize = 1_000_000;
/// The shares of the time that is left which go to the annealings, and to finding fewer entries.
const ANNEALING_SHARE: f64 = 0.5;
const FEWEST_SHARE: f64 = 0.7;

pub(super) fn check(setup: &Setup) -> Result<(), Error> {
    let problem = &setup.problem;
    let rows =
        problem.conditions().iter().map(|condition| condition.wanted.len()).max().unwrap_or(0);
    let entries = problem.genes().len() * problem.evidence().rows().len();
    let cause = match setup.config.wrong_share() {
        Some(_) if setup.config.method == Some(Method::Paper) => {
            "needs the margin method; pass the option `method = margin`".into()
        }
        Some(_) if rows > MOST_ROWS || entries > MOST_ENTRIES => format!(
            "takes at most {MOST_ROWS} rows of one condition and {MOST_ENTRIES} entries, but the table has {rows} and {entries}; use a part of it"
        ),
        _ => return Ok(()),
    };
    Err(Error::Setting { key: "noise", cause })
}

/// What is to be learned.
pub(super) struct Corrected<'a> {
    /// For the table as corrected.
    pub setup: Setup<'a>,
    /// Without `noise` there are none.
    pub entries: Vec<Correction>,
    /// Whether a stop cut the search for them short.
    pub stopped: bool,
    /// What a short run on that table gave, once one was made.
    short_run: Option<Option<usize>>,
}

pub(super) fn correct<'a>(setup: &Setup<'a>) -> Result<Corrected<'a>, Error> {
    let mut table =
        Corrected { setup: setup.clone(), entries: Vec::new(), stopped: false, short_run: None };
    let Some(noise) = setup.config.wrong_share() else { return Ok(table) };
    table.take_cheapest(denoise, noise)?;
    let has_paths = !setup.problem.evidence().paths().is_empty();
    if has_paths && table.added_as_it_stands()? != Some(0) {
        table.take_cheapest(denoise_paths, noise)?;
    }
    table.end_contradictions();
    if setup.problem.prior().is_none() && !table.entries.is_empty() {
        let given = Setup { stop: setup.stop.after_share(FEWEST_SHARE), ..setup.clone() };
        table.entries = fewest(&given, &table.entries)?;
        table.setup.problem = corrected(&setup.problem, &table.entries)?.into();
        table.stopped |= given.stop.is_due();
    }
    Ok(table)
}

/// A way to find wrong values, from their share and a seed.
type Denoise = fn(&Problem, f64, u64, &Stop) -> Option<Denoised>;

impl Corrected<'_> {
    /// Also corrects the entries of the cheapest solution, unless the table is better without.
    fn take_cheapest(&mut self, denoise: Denoise, noise: f64) -> Result<(), Error> {
        let (setup, stop) = (&self.setup, self.setup.stop.after_share(ANNEALING_SHARE));
        let solutions = solutions(setup, denoise, noise, &stop);
        self.stopped |= stop.is_due();
        let apply =
            |found: Denoised| Some((corrected(&setup.problem, &found.corrected).ok()?, found));
        if let Some((problem, found)) = solutions.into_iter().find_map(apply)
            && !found.corrected.is_empty()
            && !self.is_better_as_it_stands(&problem, &found)?
        {
            self.take(problem, found.corrected);
        }
        Ok(())
    }

    /// Also corrects what still plainly contradicts. On a wide table without a prior, the annealing
    /// may find no rules that come near the rows, and so no entry.
    fn end_contradictions(&mut self) {
        let mut budget = Budget::new(REPAIR_STEPS).until(&self.setup.stop);
        let entries = repair(&self.setup.problem, &[], 0, &mut budget).unwrap_or_default();
        if !entries.is_empty()
            && let Ok(problem) = corrected(&self.setup.problem, &entries)
        {
            self.take(problem, entries);
        }
    }

    /// Goes on with `problem`, which is the table after these further `entries` are corrected.
    fn take(&mut self, problem: Problem, entries: Vec<Correction>) {
        (self.setup.problem, self.short_run) = (problem.into(), None);
        self.entries.extend(entries);
        self.entries.sort_unstable();
        // An entry that was corrected twice is as it was given.
        let by_cell = self.entries.chunk_by(|a, b| (a.row, a.gene) == (b.row, b.gene));
        self.entries = by_cell.filter(|entry| entry.len() == 1).flatten().copied().collect();
    }

    /// Whether a network fits the table without the corrections of `found`, and adds no more edges
    /// than they are worth. The annealing may miss such a network, above all without a prior.
    fn is_better_as_it_stands(
        &mut self,
        corrected: &Problem,
        found: &Denoised,
    ) -> Result<bool, Error> {
        let Some(without) = self.added_as_it_stands()? else { return Ok(false) };
        // Rules with faults do not show that anything fits the corrected table, nor at what cost.
        let added = if found.faults == 0 {
            Some(found.added)
        } else {
            added_in_short_run(&self.setup, corrected, SHORT_RUN_ATTEMPTS)?
        };
        Ok(added.is_none_or(|added| without <= added + found.worth_in_edges))
    }

    fn added_as_it_stands(&mut self) -> Result<Option<usize>, Error> {
        if self.short_run.is_none() {
            self.short_run =
                Some(added_in_short_run(&self.setup, &self.setup.problem, SHORT_RUN_ATTEMPTS)?);
        }
        Ok(self.short_run.flatten())
    }
}

/// From the cheapest up.
fn solutions(setup: &Setup, denoise: Denoise, noise: f64, stop: &Stop) -> Vec<Denoised> {
    setup.progress.begin("wrong values", ANNEALINGS as u64);
    let anneal = |number: usize| {
        let found = denoise(
            &setup.problem,
            noise,
            derive_seed(setup.config.seed, u64::MAX - number as u64),
            stop,
        );
        setup.progress.advance(1);
        found
    };
    let mut found: Vec<Denoised> =
        threads::map(ANNEALINGS, setup.threads(), stop, anneal).into_iter().flatten().collect();
    found.sort_by_key(|found| found.cost);
    found
}
