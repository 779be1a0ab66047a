//! Single cells from Python: a file, or a frame that comes in blocks.

use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;
use tbn::internal::{SparseFrame, SparseRow, SparseRows};
use tbn::{Cells, Input};

use crate::call::Call;
use crate::values::Source;

/// A path, or what `tbn._values.Matrix` holds.
#[derive(FromPyObject)]
pub enum Table {
    Matrix {
        name: String,
        headings: Vec<String>,
        genes_from: Option<usize>,
        size: usize,
        blocks: Py<PyAny>,
    },
    Source(Source),
}

/// What `tbn._values.Block` holds: some rows, with their numbers in the CSR format at 64 bits each.
#[derive(FromPyObject)]
struct Block {
    text_columns: Vec<usize>,
    texts: Vec<Vec<String>>,
    starts: Vec<usize>,
    columns: PyBackedBytes,
    values: PyBackedBytes,
}

impl Block {
    fn rows(self) -> impl Iterator<Item = SparseRow> {
        self.texts.into_iter().enumerate().map(move |(row, texts)| {
            let entries = self.starts[row]..self.starts[row + 1];
            let columns = &self.columns.as_chunks().0[entries.clone()];
            let values = &self.values.as_chunks().0[entries];
            let entry =
                |(&at, &value)| (u64::from_ne_bytes(at) as usize, f64::from_ne_bytes(value));
            let texts = self.text_columns.iter().copied().zip(texts).collect();
            (texts, columns.iter().zip(values).map(entry).collect())
        })
    }
}

/// The rows of the blocks that a call of `blocks` yields.
fn rows(blocks: &Py<PyAny>) -> SparseRows {
    let blocks = Python::attach(|py| blocks.call0(py)).map_err(|error| error.to_string());
    let next = move || {
        let next = |py: Python| -> PyResult<Option<Block>> {
            let blocks = blocks.as_ref().map_err(crate::values::refused)?;
            blocks.bind(py).try_iter()?.next().map(|block| block?.extract()).transpose()
        };
        Python::attach(next).transpose()
    };
    Box::new(std::iter::from_fn(next).flat_map(|block| -> SparseRows {
        match block {
            Ok(block) => Box::new(block.rows().map(Ok)),
            Err(error) => Box::new(std::iter::once(Err(error.to_string()))),
        }
    }))
}

impl From<Table> for Input {
    fn from(table: Table) -> Self {
        match table {
            Table::Matrix { name, headings, genes_from, size, blocks } => {
                let rows = Box::new(move || rows(&blocks));
                SparseFrame { name, headings, genes_from, size, rows }.into()
            }
            Table::Source(source) => source.into(),
        }
    }
}

/// The genes, and each type's name and values.
type Types = (Vec<String>, Vec<(String, String)>);

#[pyfunction]
pub fn cell_types(
    cells: Table,
    labels: Option<Table>,
    by: String,
    columns: Option<String>,
    top: Option<usize>,
    prior: Option<Source>,
    call: Call,
) -> PyResult<Types> {
    let cells = labels.into_iter().fold(Cells::new(cells, by), Cells::with_labels);
    let cells = columns.into_iter().fold(cells, Cells::with_columns);
    let cells = prior.into_iter().fold(top.into_iter().fold(cells, Cells::top), Cells::with_prior);
    let evidence = call.run(None, |context| cells.cell_types_in(&context))?.evidence;
    let rows = evidence.rows().iter().map(|row| (row.name.clone(), row.pattern.to_string()));
    Ok((evidence.genes().to_vec(), rows.collect()))
}
