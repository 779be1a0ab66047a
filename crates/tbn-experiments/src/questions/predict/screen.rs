//! The conditions of a screen.

use tbn_core::{Dose, Doses, ExperimentalDesign, Gene};

use crate::job::Job;
use crate::{Ensemble, NoteKind};

/// The most pairs in the screen of a fit.
const MOST_PAIRS: usize = 2000;

/// Every gene at 0 and at 1. After a fit, a gene that the data treat has its tested doses instead,
/// and pairs follow.
pub(super) fn conditions(ensemble: &Ensemble, job: &mut Job) -> Vec<Doses> {
    let held = ensemble.screen().into_iter().map(|mutant| Doses::from(&mutant));
    let Some(design) = ensemble.predictor.as_ref().map(|predictor| &predictor.design) else {
        return held.collect();
    };
    let is_treated = |gene: Gene| design.treatments.iter().any(|treatment| treatment.0 == gene);
    let untried = held.flat_map(|doses| design.departures(&doses).held().to_vec());
    let untried: Vec<Dose> = untried.filter(|dose| !is_treated(dose.gene)).collect();
    let tested = design.tested_treatments();
    let mut pairs = pairs(design, &tested, &untried);
    let singles = tested.iter().chain(&untried).map(|&dose| Doses::default().with_dose(dose));
    let conditions = singles.chain(pairs.by_ref().take(MOST_PAIRS)).collect();
    if pairs.next().is_some() {
        job.say(NoteKind::Note, format!("the screen has the first {MOST_PAIRS} pairs: those of the most used treatments at their strongest doses; ask for others with the option `set`"));
    }
    conditions
}

/// The `tested` treatments with each other, and then each stimulus at its strongest dose with each
/// `untried` knock-out.
fn pairs<'a>(
    design: &'a ExperimentalDesign,
    tested: &'a [Dose],
    untried: &'a [Dose],
) -> impl Iterator<Item = Doses> + 'a {
    let among = (0..tested.len())
        .flat_map(move |at| tested[..at].iter().map(move |first| [*first, tested[at]]));
    let strongest = move |&(gene, _): &(Gene, bool)| tested.iter().find(|dose| dose.gene == gene);
    let stimuli = design.untreated.held().iter().filter_map(strongest);
    let knock_outs =
        untried.iter().filter(|dose| design.is_knock_out((dose.gene, dose.level > 0.0)));
    let with_stimuli =
        knock_outs.flat_map(move |second| stimuli.clone().map(|first| [*first, *second]));
    let pairs = among.chain(with_stimuli).filter(|[first, second]| first.gene != second.gene);
    pairs.map(|pair| design.combined(pair))
}
