//! The problem of a fit from its files: the levels, a wiring and a prior.

use tbn_core::{Measurements, Problem};

use crate::choices::LevelChoices;
use crate::input::InputRef;
use crate::levels::NetworkGenes;
use crate::problem::Parts;
use crate::wiring::Outside;
use crate::{Error, NamedWiring, Reader};

impl Reader {
    /// Reads measured levels, with the wiring and the prior of `parts`.
    #[doc(hidden)]
    pub fn read_levels(&mut self, parts: Parts, choices: LevelChoices) -> Result<Problem, Error> {
        let mut wiring = parts.wiring.map(|source| self.edges(source)).transpose()?;
        let mut prior = parts.prior.map(|source| self.edges(source)).transpose()?;
        let edges = wiring.as_ref().or(prior.as_ref());
        let mut raw = self.raw_levels(parts.table, edges, choices)?;
        for [drug, target] in &raw.drugs {
            let add = |edges: &mut NamedWiring| edges.add_inhibitor(drug, target);
            wiring.iter_mut().chain(&mut prior).for_each(add);
        }
        let edges = wiring.as_ref().or(prior.as_ref());
        let measured = self.about(parts.table, |notes| {
            let set = (parts.gene_set, wiring.is_some());
            let genes = NetworkGenes::of(&raw, edges, set, choices.gene_order, notes)?;
            raw.drop_held_levels(&genes, notes);
            raw.measurements(&genes, choices, notes)
        })?;
        self.with_edges(measured, parts.table, [wiring, prior])
    }

    fn with_edges(
        &mut self,
        measured: Measurements,
        table: InputRef,
        [wiring, prior]: [Option<NamedWiring>; 2],
    ) -> Result<Problem, Error> {
        let genes = measured.genes();
        let wiring = wiring
            .map(|edges| edges.over(genes, Outside::LeaveOut, &mut self.notes))
            .transpose()?;
        if wiring.as_ref().is_some_and(|wiring| wiring.required().len() > 0) {
            self.notes.push(
                "a fit proves nothing, so the wiring's required edges are only permitted".into(),
            );
        }
        let prior = prior.map(|edges| self.beliefs(&edges, genes)).transpose()?;
        let problem = Problem::of_levels(measured)
            .and_then(|problem| problem.with_wiring(wiring)?.with_prior(prior));
        problem
            .map_err(|cause| Error::new(table.path(), None, cause.to_string(), "Correct the names"))
    }
}
