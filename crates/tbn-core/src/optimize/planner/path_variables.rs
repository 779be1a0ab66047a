//! The SAT variables that encode paths. The clauses over them are written in `paths`.

use batsat::Lit;

use crate::Gene;

/// What the encoding keeps of the paths.
#[derive(Default)]
pub(super) struct Paths {
    pub moves: Vec<Moves>,
    pub cubes: Vec<Cube>,
    pub cube_demands: Vec<CubeDemand>,
    pub unreachable: Vec<Unreachability>,
    /// For each start with `only` paths: its condition, the first of those paths, and its cube.
    pub ranges: Vec<(usize, usize, usize)>,
}

pub(super) struct Moves {
    /// For each gene, the statements that its move waits for that of another.
    pub waits: Vec<Vec<(Gene, Lit)>>,
}

/// For each value, off and then on, the statement that each gene has it throughout.
pub(super) struct Cube(pub [Vec<Lit>; 2]);

/// The demand that `gene` is `on` after every state of a cube, while `when` holds.
#[derive(Clone, Copy)]
pub(super) struct CubeDemand {
    pub cube: usize,
    pub gene: Gene,
    pub on: bool,
    pub when: Lit,
}

/// What keeps a start from a transient end inside its trap space: genes that could not come back
/// are frozen, and a smaller cube is drawn. Such rounds are added as they are needed.
pub(super) struct Unreachability {
    /// The rows at the start and the end.
    pub rows: [usize; 2],
    /// The cube of the last round.
    pub cube: usize,
    /// For each round, the statement that it freezes each gene.
    pub frozen: Vec<Vec<Lit>>,
    /// The literal that leaves the rest to a further round, if there can be one.
    pub further: Option<Lit>,
}
