//! Unreachability as clauses: a trap space around the start that excludes the end.
//!
//! A trap space's demands hold in all its corners, which are too many to list. So a corner becomes
//! a clause only once a rule fails in it (lazy clause generation).

use batsat::Lit;

use super::endpoint::Endpoint;
use crate::optimize::planner::encoding::{Assumption, Encoding};
use crate::optimize::planner::path_variables::{Cube, CubeDemand, Unreachability};
use crate::optimize::planner::sat::is;
use crate::{Gene, State};

impl Encoding<'_> {
    /// Adds a cube around `start` that only genes which are `frozen` in some round may leave.
    pub(super) fn add_cube(&mut self, start: &Endpoint, frozen: &[Vec<Lit>]) -> usize {
        let mut keeps = |on: bool| -> Vec<Lit> {
            let keep = |gene: Gene| match (
                start.mutant.value(gene),
                self.sat.known(start.entries[gene]),
            ) {
                (Some(held), _) => self.sat.constant(held == on),
                (_, Some(known)) if known != on => self.sat.constant(false),
                _ => {
                    let keeps = self.sat.fresh(false);
                    self.sat.add([!keeps, is(start.entries[gene], on)]);
                    keeps
                }
            };
            Gene::all(start.entries.len()).map(keep).collect()
        };
        let (sides, cube) = ([keeps(false), keeps(true)], self.paths.cubes.len());
        self.paths.cubes.push(Cube(sides.clone()));
        for (gene, on) in start.free_genes().flat_map(|gene| [(gene, false), (gene, true)]) {
            let keeps = sides[usize::from(on)][gene];
            if self.sat.known(keeps).is_none() {
                let when = if frozen.is_empty() { keeps } else { self.sat.fresh(false) };
                self.sat
                    .add([!keeps, when].into_iter().chain(frozen.iter().map(|round| round[gene])));
                self.add_cube_demand(CubeDemand { cube, gene, on, when }, &start.first);
            }
        }
        cube
    }

    fn add_cube_demand(&mut self, demand: CubeDemand, first: &State) {
        self.paths.cube_demands.push(demand);
        let corner = self.corner(demand, |source| first.is_on(source));
        self.demand_if(demand.when, demand.gene, corner, (self.sat.constant(demand.on), demand.on));
    }

    /// The corner that is worst for `demand`, as far as signs tell, and else has the values of
    /// `rest`.
    fn corner(&self, demand: CubeDemand, rest: impl Fn(Gene) -> bool) -> Vec<Lit> {
        let (Cube([off, on]), regulators) =
            (&self.paths.cubes[demand.cube], &self.functions[demand.gene].regulators);
        let entry = |source: Gene| {
            let is_high = match [true, false].map(|activates| regulators.allows(source, activates))
            {
                [true, true] => rest(source),
                [activates, _] => activates != demand.on,
            };
            if is_high { !off[source] } else { on[source] }
        };
        Gene::all(on.len()).map(entry).collect()
    }

    /// Whether the rules meet the cubes of the last model in every corner. Each corner that one
    /// fails in becomes a demand.
    pub(in crate::optimize::planner) fn check_corners(&mut self) -> bool {
        // Given rules have signs, so each demand began with its worst corner.
        if self.given.is_some() {
            return true;
        }
        let is_relied_on = |demand: &CubeDemand| {
            self.sat.value(demand.when) && self.is_in_force(Assumption::Gene(demand.gene))
        };
        let unmet = |&demand: &CubeDemand| {
            let rule = &self.functions[demand.gene].rule;
            let corner = self.corner(demand, |source| match rule.weight_of(source) {
                0 => self.sat.value(self.paths.cubes[demand.cube].0[1][source]),
                weight => (weight > 0) != demand.on,
            });
            (!rule.meets((&self.sat.state(&corner), demand.on))).then_some((demand, corner))
        };
        let unmet: Vec<(CubeDemand, Vec<Lit>)> = self
            .paths
            .cube_demands
            .iter()
            .filter(|demand| is_relied_on(demand))
            .filter_map(unmet)
            .collect();
        let are_met = unmet.is_empty();
        for (CubeDemand { gene, on, when, .. }, corner) in unmet {
            self.demand_if(when, gene, corner, (self.sat.constant(on), on));
        }
        are_met
    }

    /// For each gene, statements that it puts the state at this position outside the cube.
    pub(in crate::optimize::planner) fn outside(
        &mut self,
        cube: usize,
        state: usize,
    ) -> Vec<(Gene, Lit)> {
        let (Cube([off, on]), entries) = (&self.paths.cubes[cube], &self.states[state]);
        let reasons = |gene: Gene| {
            [
                (gene, self.sat.exceeds(on[gene], entries[gene])),
                (gene, self.sat.exceeds(off[gene], !entries[gene])),
            ]
        };
        let mut reasons: Vec<(Gene, Lit)> = Gene::all(entries.len()).flat_map(reasons).collect();
        reasons.retain(|reason| self.sat.known(reason.1) != Some(false));
        reasons
    }

    /// The statement that a later round than that of `cube` keeps the first of `rows` from the
    /// second.
    pub(super) fn add_unreachable(&mut self, rows: [usize; 2], cube: usize) -> Lit {
        let further = self.sat.fresh(false);
        self.paths.unreachable.push(Unreachability {
            rows,
            cube,
            frozen: Vec::new(),
            further: Some(further),
        });
        further
    }

    /// The statements that no unreachable end needs more rounds than it has.
    pub(in crate::optimize::planner) fn round_limits(&self) -> impl Iterator<Item = Lit> + '_ {
        self.paths.unreachable.iter().filter_map(|goal| Some(!goal.further?))
    }

    /// Adds a round to each unreachable end whose limit the last refutation used; false if there is
    /// none.
    pub(in crate::optimize::planner) fn add_rounds(&mut self) -> bool {
        let is_limiting = |&at: &usize| {
            self.paths.unreachable[at].further.is_some_and(|further| self.sat.is_in_core(further))
        };
        let limiting: Vec<usize> = (0..self.paths.unreachable.len()).filter(is_limiting).collect();
        limiting.iter().filter_map(|&at| self.add_round(at)).count() > 0
    }

    fn add_round(&mut self, at: usize) -> Option<()> {
        let Unreachability { rows: [from, to], cube, further, .. } = self.paths.unreachable[at];
        let (problem, goal) = (self.problem, self.rows[to]?);
        let (first, mutant) =
            (problem.patterns[from].lowest().clone(), &problem.evidence().rows()[from].mutant);
        let start = Endpoint { entries: self.states[self.rows[from]?].clone(), first, mutant };
        let mut freezes = vec![self.sat.constant(false); start.entries.len()];
        for gene in start.free_genes() {
            let (entries, mut ways) = ([start.entries[gene], self.states[goal][gene]], Vec::new());
            for on in [false, true] {
                if entries.iter().all(|&entry| self.sat.known(entry) != Some(!on)) {
                    let when = self.sat.fresh(false);
                    entries.into_iter().for_each(|entry| self.sat.add([!when, is(entry, on)]));
                    self.add_cube_demand(CubeDemand { cube, gene, on: !on, when }, &start.first);
                    ways.push(when);
                }
            }
            freezes[gene] = self.sat.fresh(false);
            self.sat.add(ways.into_iter().chain([!freezes[gene]]));
        }
        let mut frozen = std::mem::take(&mut self.paths.unreachable[at].frozen);
        frozen.push(freezes);
        let cube = self.add_cube(&start, &frozen);
        // Each round freezes a gene in which the two rows agree.
        let may_agree = |&gene: &Gene| {
            problem.patterns[from]
                .value(gene)
                .is_none_or(|on| problem.patterns[to].value(gene) != Some(!on))
        };
        let next = (frozen.len() < start.free_genes().filter(may_agree).count())
            .then(|| self.sat.fresh(false));
        let outside = self.outside(cube, goal);
        self.sat.add(outside.into_iter().map(|reason| reason.1).chain(next).chain([!further?]));
        self.paths.unreachable[at] =
            Unreachability { rows: [from, to], cube, frozen, further: next };
        Some(())
    }
}
