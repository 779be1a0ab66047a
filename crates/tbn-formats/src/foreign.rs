//! Files of other kinds, told by their extensions and named with the way to convert them.

use crate::error::{Result, refuse};

const FROM_ANNDATA: &str = r#"Make a table of cell types from it in Python:

    import anndata, tbn
    tbn.cell_types(anndata.read_h5ad("cells.h5ad"), by="cell_type").to_csv("types.csv")

Then give that table to `tbn learn`"#;

/// The extensions of each kind, what it is, and the remedy.
const KINDS: [(&str, &str, &str); 11] = [
    ("zip bz2 xz zst lz4 7z rar tar tgz", "a compressed file", "Unpack it; only gzip is read"),
    ("xls xlsb ods numbers", "another kind of workbook than xlsx", "Save it as .xlsx or CSV"),
    ("h5ad h5 hdf5 loom h5mu h5seurat", "an HDF5 file, as AnnData's .h5ad is", FROM_ANNDATA),
    (
        "rds rda rdata",
        "an object that R saved",
        "Export it with `write.csv`; of single cells, the counts and the metadata for `tbn cells`",
    ),
    (
        "mtx",
        "a Matrix Market file, which has no names",
        "Read it into AnnData in Python, as with `scanpy.read_10x_mtx`, and pass that to `tbn.cell_types`",
    ),
    ("parquet feather arrow pkl npy npz mat", "a program's binary data", "Export it as CSV"),
    ("pdf png jpg jpeg docx pptx", "a picture or a document", "Give the data as text"),
    ("zginml ginml", "a GINsim model", "Export it from GINsim or bioLQM as SBML-qual or .bnet"),
    ("bnd", "a MaBoSS model", "Copy each node's `logic` into a .bnet file, as in `A, B & !C`"),
    ("cnet tt pla blif", "a model of truth tables", "Convert it to .bnet or SBML-qual"),
    ("graphml gml gexf xgmml cx cys dot", "a drawn graph", "Export its edges as CSV or SIF"),
];

/// Refuses a file with this `extension`, if it is of another kind.
pub(crate) fn check(extension: &str) -> Result<()> {
    let kind = KINDS.iter().find(|kind| kind.0.split(' ').any(|own| own == extension));
    kind.map_or(Ok(()), |kind| refuse(format!("this is {}, which is not read", kind.1), kind.2))
}
