//! Sufficient statistics of each gene in each cell type, so that cells are seen once and not kept.
//!
//! Only the last cell shows whether the values are counts, so sums are kept both of the values and
//! of their shares of each cell's depth.

/// No logarithm of a count is above this.
const LARGEST_LOGARITHM: f64 = 30.0;

/// What the values of a matrix are.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum ExpressionScale {
    /// Only 0 and 1.
    Binary,
    /// Mostly whole numbers. Without the cells' depths, also others that are too large to be
    /// logarithms.
    Counts,
    /// Large fractions beside the cells' depths, which were divided out already.
    Linear,
    /// Other values that are not negative: logarithms of normalised counts.
    Logarithms,
    /// Values of which some are negative, such as z-scores. Their 0 is not the lack of expression.
    Scaled,
}

#[derive(Debug, Clone, Copy, Default)]
struct Sums {
    missing: u64,
    /// The sum and the sum of squares of the values, and of their shares of the cell's depth.
    values: [f64; 2],
    shares: [f64; 2],
}

#[derive(Debug, Clone, Default)]
struct TypeSums {
    cells: u64,
    /// The number of cells without any count.
    empty: u64,
    genes: Vec<Sums>,
}

/// One gene in one cell type.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) struct Moments {
    pub cells: f64,
    pub mean: f64,
    pub variance: f64,
    /// The mean before any normalisation.
    pub as_given: f64,
}

/// The expression of some genes in some cell types, each known by its position.
#[derive(Debug, Clone, Default)]
pub struct Expression {
    /// Whether each cell's depth is given. Otherwise it is the total of its values.
    pub has_depths: bool,
    types: Vec<TypeSums>,
    total_depth: f64,
    largest: f64,
    /// Of the values that are not 0, those that are whole and those that are not.
    wholes: u64,
    fractions: u64,
    has_negatives: bool,
}

impl Expression {
    /// The depth of a cell whose values add up to `total`, and for which one may be `given`. A cell
    /// whose given depth is missing has none.
    pub fn depth(given: Option<f64>, total: f64) -> f64 {
        given.map_or(total, |given| if given > 0.0 { given.max(total) } else { 0.0 })
    }

    /// Counts a cell of this [`depth`](Self::depth).
    pub fn add_cell(&mut self, cell_type: usize, depth: f64) {
        if cell_type >= self.types.len() {
            self.types.resize_with(cell_type + 1, TypeSums::default);
        }
        self.types[cell_type].cells += 1;
        self.types[cell_type].empty += u64::from(depth == 0.0);
        self.total_depth += depth;
    }

    /// Adds the `value` of `gene` in a cell that was [added](Self::add_cell) with this type and
    /// depth. NaN is a missing value, and a 0 need not be added.
    #[inline]
    pub fn add_value(&mut self, (cell_type, depth): (usize, f64), gene: usize, value: f64) {
        let genes = &mut self.types[cell_type].genes;
        if gene >= genes.len() {
            genes.resize(gene + 1, Sums::default());
        }
        let sums = &mut genes[gene];
        if value.is_nan() {
            sums.missing += 1;
            return;
        }
        let share = if depth > 0.0 { value / depth } else { 0.0 };
        sums.values = [sums.values[0] + value, sums.values[1] + value * value];
        sums.shares = [sums.shares[0] + share, sums.shares[1] + share * share];
        self.largest = self.largest.max(value);
        self.fractions += u64::from(value.fract() != 0.0);
        self.wholes += u64::from(value.fract() == 0.0 && value != 0.0);
        self.has_negatives |= value < 0.0;
    }

    /// Adds a cell with any `given` depth, and with its `values`, each beside its gene.
    pub fn add(&mut self, cell_type: usize, given: Option<f64>, values: &[(usize, f64)]) {
        let total = values.iter().map(|it| it.1).filter(|value| !value.is_nan()).sum();
        let depth = Self::depth(given, total);
        self.add_cell(cell_type, depth);
        values.iter().for_each(|&(gene, value)| self.add_value((cell_type, depth), gene, value));
    }

    /// What the values so far are.
    pub fn scale(&self) -> ExpressionScale {
        match () {
            () if self.has_negatives => ExpressionScale::Scaled,
            // Tools that share out ambiguous reads make some counts fractions.
            () if self.wholes > self.fractions && self.largest <= 1.0 => ExpressionScale::Binary,
            () if self.wholes > self.fractions => ExpressionScale::Counts,
            () if self.largest <= LARGEST_LOGARITHM => ExpressionScale::Logarithms,
            () if self.has_depths => ExpressionScale::Linear,
            () => ExpressionScale::Counts,
        }
    }

    /// The cells of a type that count. One without any counts cannot be normalised.
    pub fn cells(&self, cell_type: usize) -> u64 {
        let is_counts = self.scale() == ExpressionScale::Counts;
        self.types.get(cell_type).map_or(0, |it| it.cells - u64::from(is_counts) * it.empty)
    }

    /// The cells that do not count.
    pub fn empty_cells(&self) -> u64 {
        self.types.iter().enumerate().map(|(at, it)| it.cells - self.cells(at)).sum()
    }

    /// The values that were missing.
    pub fn missing_values(&self) -> u64 {
        self.types.iter().flat_map(|it| &it.genes).map(|sums| sums.missing).sum()
    }

    /// The mean depth of a cell, to which counts are normalised.
    pub fn mean_depth(&self) -> f64 {
        let cells: u64 = (0..self.types.len()).map(|at| self.cells(at)).sum();
        self.total_depth / cells.max(1) as f64
    }

    /// A gene's moments in each of `types`; none where fewer than two cells have a value.
    ///
    /// Counts give the logarithm of their mean, with its variance by the delta method. The mean of
    /// their logarithms would be higher in cells that were sequenced more deeply, since those have
    /// fewer zeros.
    pub(super) fn moments(&self, gene: usize, types: &[usize], depth: f64) -> Vec<Option<Moments>> {
        let is_counts = self.scale() == ExpressionScale::Counts;
        let is_linear = is_counts || self.scale() == ExpressionScale::Linear;
        let depth = if is_counts { depth } else { 1.0 };
        let of_type = |&at: &usize| {
            let sums = self.types[at].genes.get(gene).copied().unwrap_or_default();
            let cells = self.cells(at).checked_sub(sums.missing).filter(|&it| it > 1)? as f64;
            let [sum, squares] = if is_counts { sums.shares } else { sums.values };
            let mean = sum / cells;
            let variance = ((squares - sum * mean) / (cells - 1.0)).max(0.0);
            let as_given = sums.values[0] / cells;
            if !is_linear {
                return Some(Moments { cells, mean, variance, as_given });
            }
            let slope = depth / (1.0 + depth * mean);
            Some(Moments {
                cells,
                mean: (depth * mean).ln_1p(),
                variance: variance * slope * slope,
                as_given,
            })
        };
        types.iter().map(of_type).collect()
    }
}
