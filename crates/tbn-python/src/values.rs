//! What Python holds in memory, as something to read. Each kind mirrors a class of `tbn._values`.

use std::collections::BTreeMap;
use std::path::PathBuf;

use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;
use pyo3::types::{PyBool, PyFloat, PyInt};
use tbn::{Frame, Input, Value};
use tbn_formats::{SparseFrame, SparseRow, SparseRows};

use crate::messages::refused;

/// Up to this size a float holds every integer.
const EXACT_INTEGERS: u64 = 1 << 53;

#[derive(FromPyObject)]
pub enum Held {
    File(PathBuf),
    Text {
        name: String,
        text: String,
    },
    Folder {
        name: String,
        files: BTreeMap<String, String>,
    },
    Matrix {
        name: String,
        headings: Vec<String>,
        genes_from: Option<usize>,
        size: usize,
        blocks: Py<PyAny>,
    },
    Frame(#[pyo3(from_py_with = frame)] Frame),
}

impl From<Held> for Input {
    fn from(held: Held) -> Self {
        match held {
            Held::File(path) => path.into(),
            Held::Text { name, text } => Self::text(name, text),
            Held::Folder { name, files } => Self::folder(name, files),
            Held::Matrix { name, headings, genes_from, size, blocks } => {
                let rows = Box::new(move || rows(&blocks));
                SparseFrame { name, headings, genes_from, size, rows }.into()
            }
            Held::Frame(frame) => frame.into(),
        }
    }
}

fn cell(value: &Bound<PyAny>) -> PyResult<Value> {
    let small_integer =
        || value.extract::<i64>().ok().filter(|number| number.unsigned_abs() <= EXACT_INTEGERS);
    Ok(match () {
        () if value.is_none() => Value::Missing,
        () if value.is_instance_of::<PyBool>() => Value::Bool(value.is_truthy()?),
        () if value.is_instance_of::<PyFloat>() => Value::Number(value.extract()?),
        () => match value.is_instance_of::<PyInt>().then(small_integer).flatten() {
            Some(number) => Value::Number(number as f64),
            None => Value::Text(value.str()?.to_string()),
        },
    })
}

fn frame(value: &Bound<PyAny>) -> PyResult<Frame> {
    let (name, columns): (String, Vec<String>) =
        (value.getattr("name")?.extract()?, value.getattr("columns")?.extract()?);
    let corner: Option<String> = value.getattr("corner")?.extract()?;
    let mut frame = corner.into_iter().fold(Frame::new(name, columns), Frame::with_corner);
    let levels: Vec<Vec<String>> = value.getattr("column_levels")?.extract()?;
    frame = levels.into_iter().fold(frame, Frame::with_column_level);
    for row in value.getattr("rows")?.try_iter()? {
        let (label, cells): (String, Vec<Bound<PyAny>>) = row?.extract()?;
        frame = frame.with_row(label, cells.iter().map(cell).collect::<PyResult<Vec<_>>>()?);
    }
    Ok(frame)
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
            let blocks = blocks.as_ref().map_err(refused)?;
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
