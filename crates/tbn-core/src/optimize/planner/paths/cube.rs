//! Cubes around a start that no gene leaves, which show that an end is out of reach.
//!
//! What a cube demands holds in all its corners. Each becomes a clause once a rule fails in it.

use batsat::Lit;

use super::endpoint::End;
use crate::optimize::planner::encoding::{Encoding, Premise};
use crate::optimize::planner::path_variables::{Barrier, Cube, Hold};
use crate::optimize::planner::sat::is;
use crate::{Gene, State};

impl Encoding<'_> {
    /// Adds a cube around `start` that only genes which are `frozen` in some round may leave.
    pub(super) fn add_cube(&mut self, start: &End, frozen: &[Vec<Lit>]) -> usize {
        let mut keeps = |on: bool| -> Vec<Lit> {
            let keep =
                |gene: Gene| match (start.mutant.value(gene), self.sat.known(start.cells[gene])) {
                    (Some(held), _) => self.sat.constant(held == on),
                    (_, Some(known)) if known != on => self.sat.constant(false),
                    _ => {
                        let keeps = self.sat.fresh(false);
                        self.sat.add([!keeps, is(start.cells[gene], on)]);
                        keeps
                    }
                };
            Gene::all(start.cells.len()).map(keep).collect()
        };
        let (sides, cube) = ([keeps(false), keeps(true)], self.paths.cubes.len());
        self.paths.cubes.push(Cube(sides.clone()));
        for (gene, on) in start.free_genes().flat_map(|gene| [(gene, false), (gene, true)]) {
            let keeps = sides[usize::from(on)][gene];
            if self.sat.known(keeps).is_none() {
                let when = if frozen.is_empty() { keeps } else { self.sat.fresh(false) };
                self.sat
                    .add([!keeps, when].into_iter().chain(frozen.iter().map(|round| round[gene])));
                self.add_hold(Hold { cube, gene, on, when }, &start.first);
            }
        }
        cube
    }

    fn add_hold(&mut self, hold: Hold, first: &State) {
        self.paths.holds.push(hold);
        let corner = self.corner(hold, |source| first.is_on(source));
        self.demand_if(hold.when, hold.gene, corner, (self.sat.constant(hold.on), hold.on));
    }

    /// The corner that is worst for `hold`, as far as signs tell, and else has the values of `rest`.
    fn corner(&self, hold: Hold, rest: impl Fn(Gene) -> bool) -> Vec<Lit> {
        let (Cube([off, on]), regulators) =
            (&self.paths.cubes[hold.cube], &self.functions[hold.gene].regulators);
        let cell = |source: Gene| {
            let is_high = match [true, false].map(|activates| regulators.allows(source, activates))
            {
                [true, true] => rest(source),
                [activates, _] => activates != hold.on,
            };
            if is_high { !off[source] } else { on[source] }
        };
        Gene::all(on.len()).map(cell).collect()
    }

    /// Whether the rules meet the cubes of the last model in every corner. Each corner that one fails
    /// in becomes a demand.
    pub(in crate::optimize::planner) fn check_corners(&mut self) -> bool {
        // Given rules have signs, so each hold began with its worst corner.
        if self.given.is_some() {
            return true;
        }
        let is_relied_on =
            |hold: &Hold| self.sat.value(hold.when) && self.is_in_force(Premise::Gene(hold.gene));
        let unmet = |&hold: &Hold| {
            let rule = &self.functions[hold.gene].rule;
            let corner = self.corner(hold, |source| match rule.weight_of(source) {
                0 => self.sat.value(self.paths.cubes[hold.cube].0[1][source]),
                weight => (weight > 0) != hold.on,
            });
            (!rule.meets((&self.sat.state(&corner), hold.on))).then_some((hold, corner))
        };
        let unmet: Vec<(Hold, Vec<Lit>)> =
            self.paths.holds.iter().filter(|hold| is_relied_on(hold)).filter_map(unmet).collect();
        let are_met = unmet.is_empty();
        for (Hold { gene, on, when, .. }, corner) in unmet {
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
        let (Cube([off, on]), cells) = (&self.paths.cubes[cube], &self.states[state]);
        let reasons = |gene: Gene| {
            [
                (gene, self.sat.exceeds(on[gene], cells[gene])),
                (gene, self.sat.exceeds(off[gene], !cells[gene])),
            ]
        };
        let mut reasons: Vec<(Gene, Lit)> = Gene::all(cells.len()).flat_map(reasons).collect();
        reasons.retain(|reason| self.sat.known(reason.1) != Some(false));
        reasons
    }

    /// The statement that a later round than that of `cube` keeps the first of `rows` from the second.
    pub(super) fn add_barrier(&mut self, rows: [usize; 2], cube: usize) -> Lit {
        let further = self.sat.fresh(false);
        self.paths.barriers.push(Barrier {
            rows,
            cube,
            frozen: Vec::new(),
            further: Some(further),
        });
        further
    }

    /// The statements that no barrier needs more rounds than it has.
    pub(in crate::optimize::planner) fn round_limits(&self) -> impl Iterator<Item = Lit> + '_ {
        self.paths.barriers.iter().filter_map(|barrier| Some(!barrier.further?))
    }

    /// Adds a round to each barrier whose limit the last refutation used; false if there is none.
    pub(in crate::optimize::planner) fn add_rounds(&mut self) -> bool {
        let is_limiting = |&at: &usize| {
            self.paths.barriers[at].further.is_some_and(|further| self.sat.needed(further))
        };
        let limiting: Vec<usize> = (0..self.paths.barriers.len()).filter(is_limiting).collect();
        limiting.iter().filter_map(|&at| self.add_round(at)).count() > 0
    }

    fn add_round(&mut self, at: usize) -> Option<()> {
        let Barrier { rows: [from, to], cube, further, .. } = self.paths.barriers[at];
        let (problem, goal) = (self.problem, self.rows[to]?);
        let (first, mutant) =
            (problem.patterns[from].lowest().clone(), &problem.evidence().rows()[from].mutant);
        let start = End { cells: self.states[self.rows[from]?].clone(), first, mutant };
        let mut freezes = vec![self.sat.constant(false); start.cells.len()];
        for gene in start.free_genes() {
            let (cells, mut ways) = ([start.cells[gene], self.states[goal][gene]], Vec::new());
            for on in [false, true] {
                if cells.iter().all(|&cell| self.sat.known(cell) != Some(!on)) {
                    let when = self.sat.fresh(false);
                    cells.into_iter().for_each(|cell| self.sat.add([!when, is(cell, on)]));
                    self.add_hold(Hold { cube, gene, on: !on, when }, &start.first);
                    ways.push(when);
                }
            }
            freezes[gene] = self.sat.fresh(false);
            self.sat.add(ways.into_iter().chain([!freezes[gene]]));
        }
        let mut frozen = std::mem::take(&mut self.paths.barriers[at].frozen);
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
        self.paths.barriers[at] = Barrier { rows: [from, to], cube, frozen, further: next };
        Some(())
    }
}
