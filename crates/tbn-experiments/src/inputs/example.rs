//! The tables that are built in.

use strum::IntoStaticStr;
use tbn_formats::Input;

/// A published table that is built in. Its file in this crate's `data` names its sources.
#[derive(Debug, Clone, Copy, PartialEq, Eq, IntoStaticStr)]
#[strum(serialize_all = "kebab-case")]
#[non_exhaustive]
pub enum Example {
    /// The ten cell types of the Arabidopsis flower, over 13 genes.
    FosGrn,
    /// The flower with its ABC mutants. It has a prior, which is used unless other edges are given.
    FlowerAbc,
    /// Measured levels to fit: seven phosphoproteins of liver cells under 25 treatments. It has a
    /// prior too.
    Liver,
}

impl Example {
    /// Its table alone.
    pub fn table(self) -> Input {
        match self {
            Self::FosGrn => Input::text("fos-grn", include_str!("../../data/fos-grn.csv")),
            Self::FlowerAbc => Input::text("flower-abc", include_str!("../../data/flower-abc.csv")),
            Self::Liver => Input::text("liver", include_str!("../../data/liver.csv")),
        }
    }

    pub(super) fn prior(self) -> Option<Input> {
        let (name, text) = match self {
            Self::FosGrn => return None,
            Self::FlowerAbc => {
                ("the prior of flower-abc", include_str!("../../data/flower-abc.prior.csv"))
            }
            Self::Liver => ("liver.prior.sif", include_str!("../../data/liver.prior.sif")),
        };
        Some(Input::text(name, text))
    }

    /// What a page calls it.
    pub(super) fn title(self) -> &'static str {
        match self {
            Self::FosGrn => "FOS-GRN",
            Self::FlowerAbc => "the flower and its ABC mutants",
            Self::Liver => "signalling in liver cells",
        }
    }
}
