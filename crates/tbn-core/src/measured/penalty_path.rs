//! Ridge regression under every penalty, from one eigendecomposition.
//!
//! Leave-one-out residuals have a closed form (PRESS). So do missing levels: imputed with their own
//! fitted values, they change nothing (Yates's method), and need no decomposition of their own.

use nalgebra::{DMatrix, DVector};

/// The penalties go from 0.001 to 1000, two to a decade.
pub const PENALTIES: usize = 13;

pub fn penalty(at: usize) -> f64 {
    10f64.powf(at as f64 / 2.0 - 3.0)
}

/// One readout at one time, under each penalty.
#[derive(Clone, Default)]
pub struct PenaltyPath {
    /// Empty if too few conditions measured it.
    pub coefficients: Vec<Vec<f32>>,
    pub squared_errors: [f64; PENALTIES],
    pub residuals: usize,
}

/// The principal components of a centred design matrix.
pub struct Components {
    means: DVector<f64>,
    /// Treatments by components, and conditions by components.
    axes: DMatrix<f64>,
    scores: DMatrix<f64>,
    variances: DVector<f64>,
}

impl Components {
    pub fn of(mut matrix: DMatrix<f64>) -> Self {
        let means = matrix.row_mean_tr();
        matrix.column_iter_mut().zip(&means).for_each(|(mut it, mean)| it.add_scalar_mut(-mean));
        let (transposed, is_wide) = (matrix.transpose(), matrix.ncols() > matrix.nrows());
        let gram = if is_wide { &matrix * &transposed } else { &transposed * &matrix };
        let eigen = gram.symmetric_eigen();
        let variances = eigen.eigenvalues.map(|value| value.max(0.0));
        let mut axes = eigen.eigenvectors;
        if is_wide {
            let inverse =
                variances.map(|value| if value > 1e-9 { value.sqrt().recip() } else { 0.0 });
            axes = transposed * axes;
            axes.column_iter_mut().zip(&inverse).for_each(|(mut axis, factor)| axis *= *factor);
        }
        Self { means, scores: matrix * &axes, axes, variances }
    }

    /// Fills the `missing` rows of `levels` with their fitted values, and takes what that adds off
    /// `free`, the diagonal of I − H. `inverse` is one over each variance plus the penalty.
    fn impute(
        &self,
        levels: &mut DMatrix<f64>,
        free: &mut DVector<f64>,
        missing: &[usize],
        inverse: &DVector<f64>,
    ) {
        let mut own = self.scores.select_rows(missing).transpose();
        own.column_iter_mut().for_each(|mut column| column.component_mul_assign(inverse));
        // Their columns of I − H.
        let mut columns = -(&self.scores * own).add_scalar(1.0 / levels.nrows() as f64);
        missing.iter().enumerate().for_each(|(at, &row)| columns[(row, at)] += 1.0);
        let Some(block) = columns.select_rows(missing).cholesky() else { return };
        let gains = block.solve(&columns.transpose());
        let changes = &gains * &*levels;
        for (&row, change) in missing.iter().zip(changes.row_iter()) {
            levels.row_mut(row).zip_apply(&change, |level, change| *level -= change);
        }
        *free -= columns.component_mul(&gains.transpose()).column_sum();
    }

    /// The path of each column of `levels`, all of which lack the `missing` rows.
    pub fn paths(&self, levels: &DMatrix<f64>, missing: &[usize]) -> Vec<PenaltyPath> {
        let (count, squares) = (levels.nrows(), self.scores.map(|it| it * it));
        let mut paths = vec![
            PenaltyPath { residuals: count - missing.len(), ..Default::default() };
            levels.ncols()
        ];
        for at in 0..PENALTIES {
            let inverse = self.variances.map(|variance| (variance + penalty(at)).recip());
            let (mut levels, mut free) =
                (levels.clone(), (&squares * &inverse).map(|it| 1.0 - it - 1.0 / count as f64));
            if !missing.is_empty() {
                self.impute(&mut levels, &mut free, missing, &inverse);
            }
            free.apply(|it| *it = it.max(1e-9));
            missing.iter().for_each(|&row| free[row] = f64::INFINITY);
            let means = levels.row_mean_tr();
            levels
                .column_iter_mut()
                .zip(&means)
                .for_each(|(mut it, mean)| it.add_scalar_mut(-mean));
            let mut shrunk = self.scores.tr_mul(&levels);
            shrunk.column_iter_mut().for_each(|mut column| column.component_mul_assign(&inverse));
            let (slopes, residuals) = (&self.axes * &shrunk, levels - &self.scores * &shrunk);
            for (column, path) in paths.iter_mut().enumerate() {
                let slopes = slopes.column(column);
                let all = [means[column] - slopes.dot(&self.means)]
                    .into_iter()
                    .chain(slopes.iter().copied());
                path.coefficients.push(all.map(|it| it as f32).collect());
                path.squared_errors[at] =
                    residuals.column(column).component_div(&free).norm_squared();
            }
        }
        paths
    }
}

#[cfg(test)]
mod tests {
    use rand::RngExt;

    use super::*;
    use crate::seeded;

    /// The intercept and the slopes without some `rows`, from the normal equations.
    fn solved(
        matrix: &DMatrix<f64>,
        levels: &DVector<f64>,
        rows: &[usize],
        penalty: f64,
    ) -> DVector<f64> {
        let matrix = matrix.clone().remove_rows_at(rows).insert_column(0, 1.0);
        let mut gram = matrix.tr_mul(&matrix);
        (1..gram.nrows()).for_each(|at| gram[(at, at)] += penalty);
        gram.lu().solve(&matrix.tr_mul(&levels.clone().remove_rows_at(rows))).unwrap()
    }

    #[test]
    fn the_closed_form_is_that_of_refitting_without_each_row() {
        let mut rng = seeded(3);
        for (rows, columns, missing) in
            [(9, 3, &[][..]), (4, 7, &[]), (2, 1, &[]), (9, 3, &[2, 7]), (5, 8, &[0])]
        {
            let matrix = DMatrix::from_fn(rows, columns, |_, _| rng.random::<f64>());
            let levels = DVector::from_fn(rows, |_, _| rng.random::<f64>());
            let column = DMatrix::from_column_slice(rows, 1, levels.as_slice());
            let path = Components::of(matrix.clone()).paths(&column, missing).remove(0);
            for at in 0..PENALTIES {
                let expected = solved(&matrix, &levels, missing, penalty(at));
                let mut pairs = path.coefficients[at].iter().zip(&expected);
                assert!(pairs.all(|(&own, expected)| (f64::from(own) - expected).abs() < 1e-5));
                let residual = |row: usize| {
                    let features = matrix.row(row).transpose().insert_row(0, 1.0);
                    levels[row]
                        - features.dot(&solved(
                            &matrix,
                            &levels,
                            &[missing, &[row]].concat(),
                            penalty(at),
                        ))
                };
                let known = (0..rows).filter(|row| !missing.contains(row));
                let error: f64 = known.map(|row| residual(row).powi(2)).sum();
                assert!((path.squared_errors[at] / error - 1.0).abs() < 1e-6);
            }
        }
    }
}
