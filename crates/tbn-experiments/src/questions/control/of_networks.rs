//! The controls of Boolean networks: minimal sets of held genes.

use tbn_core::{ControlGoal, Doses, Gene, Mutant, Pattern};
use tbn_formats::parse_mutant;

use super::found::{Controls, SupportedControl};
use super::question::Control;
use super::support::EnsembleSearch;
use crate::job::Job;
use crate::store::{Kind, ResultFolder};
use crate::{Ensemble, Error, NoteKind, threads};

impl Control {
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
        if names_all && self.bars_wanted() {
            job.say(
                NoteKind::Note,
                "the wanted row gives every gene a value, so genes may be held at those values",
            );
        }
        let spares_wanted = self.bars_wanted() && !names_all;
        let may_hold = |&(gene, on): &(Gene, bool)| {
            !is_excepted[gene] && wanted.value(gene).is_none_or(|own| own == on && !spares_wanted)
        };
        let holdable = Gene::all(genes.len())
            .flat_map(|gene| [(gene, false), (gene, true)])
            .filter(may_hold)
            .collect();
        let is_barred = |gene: Gene| !is_excepted[gene] && wanted.value(gene).is_some();
        let bars_wanted = spares_wanted && Gene::all(genes.len()).any(is_barred);
        Ok((ControlGoal { wanted, holdable, background: held.clone() }, bars_wanted))
    }

    pub(super) fn of_networks(
        &self,
        ensemble: &Ensemble,
        job: &mut Job,
    ) -> Result<(Controls, Option<ResultFolder>), Error> {
        let held = parse_mutant(&self.set, ensemble.genes(), "the option `set`")?;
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
}

fn known_values(pattern: &Pattern) -> Doses {
    let known = Gene::all(pattern.genes()).filter_map(|gene| Some((gene, pattern.value(gene)?)));
    known.fold(Doses::default(), |all, (gene, on)| all.with(gene, on.into()))
}
