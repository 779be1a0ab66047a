//! Single cells from Python: a file, or the blocks of a matrix.

use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;
use tbn::internal::{Job, LabelledExpression};
use tbn::{CellTypes, Cells, Context};

use crate::call::Call;
use crate::values::{Source, refused};

/// What messages call a matrix.
const NAME: &str = "cells";

/// What `tbn._values.Matrix` holds.
#[derive(FromPyObject)]
struct Matrix {
    columns: Vec<String>,
    depth_heading: Option<String>,
    size: u64,
    blocks: Py<PyAny>,
}

/// What `tbn._values.Block` holds: some rows in the CSR format, with 64 bits to each number.
#[derive(FromPyObject)]
struct Block {
    labels: Vec<String>,
    /// Empty unless the matrix has a heading for them.
    depths: Vec<f64>,
    starts: Vec<usize>,
    columns: PyBackedBytes,
    values: PyBackedBytes,
}

/// The genes, and each type's name and values.
type Table = (Vec<String>, Vec<(String, String)>);

fn table(types: &CellTypes) -> Table {
    let rows = types.evidence.rows().iter().map(|row| (row.name.clone(), row.pattern.to_string()));
    (types.evidence.genes().to_vec(), rows.collect())
}

fn configured(cells: Cells, top: Option<usize>, prior: Option<Source>) -> Cells {
    prior.into_iter().fold(top.into_iter().fold(cells, Cells::top), Cells::with_prior)
}

#[pyfunction]
pub fn cell_types_of_file(
    cells: Source,
    by: String,
    labels: Option<Source>,
    top: Option<usize>,
    prior: Option<Source>,
    call: Call,
) -> PyResult<Table> {
    let cells = labels.into_iter().fold(Cells::new(cells, by), Cells::with_labels);
    let cells = configured(cells, top, prior);
    call.run(None, |context| Ok(table(&cells.cell_types_in(&context)?)))
}

#[pyfunction]
pub fn cell_types_of_matrix(
    matrix: &Bound<PyAny>,
    top: Option<usize>,
    prior: Option<Source>,
    call: Call,
) -> PyResult<Table> {
    let (matrix, cells) =
        (matrix.extract::<Matrix>()?, configured(Cells::new(NAME, ""), top, prior));
    call.run(None, |context| Ok(matrix.cell_types(&cells, &context)))?
}

/// Whether a column with this heading describes the cells, and is no gene.
#[pyfunction]
pub fn describes_cells(heading: &str) -> bool {
    tbn::internal::heads_metadata(heading)
}

/// The position among `headings` of the column with each cell's depth, if there is one.
#[pyfunction]
pub fn depth_column(headings: Vec<String>) -> Option<usize> {
    tbn::internal::depth_column(headings.iter().map(String::as_str))
}

impl Matrix {
    fn cell_types(&self, cells: &Cells, context: &Context) -> PyResult<Table> {
        let mut job = Job::new(context);
        let prior = cells.check(&mut job).map_err(refused)?;
        let mut sums =
            LabelledExpression::new(NAME, &self.columns, prior.as_ref()).map_err(refused)?;
        sums.take_depths_from(self.depth_heading.as_deref());
        job.progress().begin(NAME, self.size);
        while let Some(block) = Python::attach(|py| self.next_block(py))? {
            if job.is_stopped() {
                return Err(refused("the work was stopped"));
            }
            let columns =
                block.columns.as_chunks().0.iter().map(|&it| u64::from_ne_bytes(it) as usize);
            let values = block.values.as_chunks().0.iter().map(|&it| f64::from_ne_bytes(it));
            let mut entries = columns.zip(values);
            for (at, (label, ends)) in block.labels.iter().zip(block.starts.windows(2)).enumerate()
            {
                let values = entries.by_ref().take(ends[1] - ends[0]);
                sums.add(NAME, label, block.depths.get(at).copied(), values).map_err(refused)?;
            }
            job.progress().advance(block.labels.len() as u64);
        }
        Ok(table(&cells.of_sums(&sums, prior.as_ref(), job).map_err(refused)?))
    }

    fn next_block(&self, py: Python) -> PyResult<Option<Block>> {
        self.blocks.bind(py).try_iter()?.next().map(|block| block?.extract()).transpose()
    }
}
