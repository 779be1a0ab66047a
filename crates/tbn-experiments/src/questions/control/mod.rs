//! `control`: the minimal sets of genes to hold so that cells end with the wanted values.

mod found;
mod of_fit;
mod of_networks;
mod question;
mod support;
mod treatments;

pub use self::found::{Controls, SupportedControl};
pub use self::question::Control;
use crate::job::Job;
use crate::{Context, Ensemble, Error, NoteKind, Question, threads};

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
