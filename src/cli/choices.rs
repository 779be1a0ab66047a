//! The words that flags take, and what each stands for.

use clap::builder::{PossibleValuesParser, TypedValueParser};

use crate::settings::{Cycles, GeneSet, Method, Search, Spurious};
use crate::{Backend, Example, ExportFormat, Orientation};

pub const EXAMPLES: &[(&str, Example)] =
    &[("fos-grn", Example::FosGrn), ("flower-abc", Example::FlowerAbc)];
pub const MEASURED_EXAMPLES: &[(&str, Example)] = &[("liver", Example::Liver)];
pub const METHODS: &[(&str, Method)] = &[
    ("margin", Method::Margin),
    ("paper", Method::Paper),
    ("perceptron", Method::Perceptron),
    ("logistic-l2", Method::LogisticL2),
    ("logistic-l1", Method::LogisticL1),
];
pub const TRAINED_METHODS: &[(&str, Method)] = METHODS.split_at(2).0;
pub const BACKENDS: &[(&str, Backend)] =
    &[("flex", Backend::Flex), ("ndarray", Backend::Ndarray), ("wgpu", Backend::Wgpu)];
pub const SEARCHES: &[(&str, Search)] = &[
    ("auto", Search::Auto),
    ("tensor", Search::Tensor),
    ("pruned", Search::Pruned),
    ("sampled", Search::Sampled),
];
pub const CYCLES: &[(&str, Cycles)] =
    &[("avoid", Cycles::Avoid), ("forbid", Cycles::Forbid), ("allow", Cycles::Allow)];
pub const SPURIOUS: &[(&str, Spurious)] = &[
    ("forbid", Spurious::Forbid),
    ("allow-in-mutants", Spurious::AllowInMutants),
    ("allow", Spurious::Allow),
];
pub const GENE_SETS: &[(&str, GeneSet)] =
    &[("table", GeneSet::Table), ("wiring", GeneSet::Wiring), ("shared", GeneSet::Shared)];
pub const ORIENTATIONS: &[(&str, Orientation)] =
    &[("rows", Orientation::Rows), ("columns", Orientation::Columns)];
pub const FORMATS: &[(&str, ExportFormat)] = &[
    ("json", ExportFormat::Json),
    ("bnet", ExportFormat::Bnet),
    ("aeon", ExportFormat::Aeon),
    ("sbml", ExportFormat::Sbml),
    ("graphml", ExportFormat::Graphml),
    ("dot", ExportFormat::Dot),
    ("csv", ExportFormat::Csv),
    ("names", ExportFormat::Names),
];

/// Parses one of the words of `choices`, so that the libraries' types need not know of clap.
pub fn one_of<T: Copy + Send + Sync>(
    choices: &'static [(&'static str, T)],
) -> impl TypedValueParser<Value = T> {
    PossibleValuesParser::new(choices.iter().map(|choice| choice.0)).try_map(|word| {
        choices
            .iter()
            .find(|choice| choice.0.eq_ignore_ascii_case(&word))
            .map(|choice| choice.1)
            .ok_or("not one of the choices")
    })
}
