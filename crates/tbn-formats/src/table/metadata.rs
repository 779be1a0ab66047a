//! The headings of columns that describe a sample or a cell, as labs, Seurat and scanpy write them.
//! Such a column may have numbers, and is still no gene.

use crate::sheet::keyword;

/// Repeats of one experiment differ in these.
const REPLICATES: [&str; 20] = [
    "replicate",
    "rep",
    "repeat",
    "biological replicate",
    "technical replicate",
    "bio rep",
    "tech rep",
    "biorep",
    "techrep",
    "batch",
    "plate",
    "well",
    "run",
    "lane",
    "gel",
    "blot",
    "experiment",
    "date",
    "sample",
    "barcode",
];
/// These part the samples into groups that may differ.
const GROUPS: [&str; 17] = [
    "cluster",
    "seurat cluster",
    "leiden",
    "louvain",
    "ident",
    "orig ident",
    "group",
    "donor",
    "patient",
    "subject",
    "individual",
    "animal",
    "tissue",
    "stage",
    "phase",
    "age",
    "sex",
];
/// Quality control, embeddings and scores start or end with these words.
const FIGURES_START: [&str; 15] = [
    "ncount",
    "nfeature",
    "n genes",
    "n counts",
    "n cells",
    "total counts",
    "log1p",
    "pct",
    "percent",
    "size factor",
    "sizefactor",
    "leiden",
    "louvain",
    "numi",
    "ngene",
];
const FIGURES_END: [&str; 2] = ["score", "pseudotime"];
const EMBEDDINGS: [&str; 8] = ["umap", "x umap", "tsne", "x tsne", "t sne", "pc", "pca", "x pca"];

/// What a column says of its samples.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Metadata {
    /// Which repeat of its experiment each is.
    Replicate,
    /// The group that each belongs to.
    Group,
    /// A figure that was computed of each.
    Figure,
}

impl Metadata {
    pub fn of(heading: &str) -> Option<Self> {
        let full = keyword(heading);
        let suffixes = [" id", " no", " nr", " number", " name", " label"];
        let word = suffixes.iter().find_map(|suffix| full.strip_suffix(suffix)).unwrap_or(&full);
        let is_in = |words: &[&str]| {
            words.contains(&word) || word.strip_suffix('s').is_some_and(|it| words.contains(&it))
        };
        let padded = format!(" {full} ");
        let axis = full.trim_end_matches(|c: char| c.is_ascii_digit());
        let is_figure = FIGURES_START.iter().any(|it| padded.starts_with(&format!(" {it} ")))
            || FIGURES_END.iter().any(|it| padded.ends_with(&format!(" {it} ")))
            || axis.len() < full.len() && EMBEDDINGS.contains(&axis.trim_end());
        match () {
            () if is_in(&REPLICATES) => Some(Self::Replicate),
            () if is_in(&GROUPS) || padded.contains(" snn res ") => Some(Self::Group),
            () => is_figure.then_some(Self::Figure),
        }
    }
}
