//! The headings of columns that describe a sample or a cell, as labs, Seurat and scanpy write them.
//! Such a column may have numbers, and is still no gene.

use crate::sheet::keyword;

/// Repeats of one experiment differ in these.
const REPLICATES: [&str; 26] = [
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
    "donor",
    "patient",
    "subject",
    "individual",
    "animal",
    "mouse",
];
/// These part the samples into groups that may differ.
const GROUPS: [&str; 16] = [
    "cluster",
    "seurat cluster",
    "leiden",
    "louvain",
    "ident",
    "orig ident",
    "group",
    "tissue",
    "stage",
    "phase",
    "age",
    "sex",
    "cell type",
    "celltype",
    "condition",
    "treatment",
];
/// These start the heading of an amount, which may go on with its unit.
const DOSES: [&str; 4] = ["dose", "dosage", "concentration", "conc"];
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

/// Each cell's total count, as Seurat and scanpy head it, from the surest down.
const DEPTHS: [&str; 5] = ["ncount rna", "total counts", "n counts", "numi", "ncount spatial"];

/// The position among `headings` of the one that gives each cell's depth, if there is one.
pub fn depth_column<'a>(headings: impl Iterator<Item = &'a str>) -> Option<usize> {
    let rank = |(at, heading)| Some((DEPTHS.iter().position(|&it| it == keyword(heading))?, at));
    headings.enumerate().filter_map(rank).min().map(|best| best.1)
}

/// What a column says of its samples.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Metadata {
    /// Which repeat of its experiment each is.
    Replicate,
    /// The group that each belongs to.
    Group,
    /// How much of some treatment each was given.
    Dose,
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
            () if DOSES.iter().any(|it| padded.starts_with(&format!(" {it} "))) => Some(Self::Dose),
            () => is_figure.then_some(Self::Figure),
        }
    }
}

/// Whether a heading such as `sample ID` stands over names, which may be those of replicates or of
/// groups.
pub(crate) fn names_samples(heading: &str) -> bool {
    keyword(heading).starts_with("sample")
}
