//! The controls of a fit: tested treatments that bring readouts near wanted levels.

use tbn_core::{Dose, Doses, first_of};
use tbn_formats::parse_doses;

use super::found::Controls;
use super::question::Control;
use super::treatments::TreatmentSearch;
use crate::job::Job;
use crate::predictor::Predictor;
use crate::store::{Kind, ResultFolder};
use crate::{Ensemble, Error};

/// The most readouts that a message names.
const NAMED_READOUTS: usize = 12;

impl Control {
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

    pub(super) fn of_fit(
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
            parse_doses([&self.set], genes, &design.dose_scales, "the option `set`")?.remove(0);
        let is_barred = self.barred(genes, context.held().iter().map(|dose| dose.gene))?;
        let mut options = design.tested_treatments();
        options.retain(|dose| !is_barred[dose.gene]);
        let is_wanted = |dose: &Dose| self.bars_wanted() && wanted.level(dose.gene).is_some();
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
