//! The choice among Burn's backends.

use serde::{Deserialize, Serialize};
use strum::{Display, IntoStaticStr, VariantArray};

/// One of Burn's backends. Each is a Cargo feature of the same name.
#[derive(
    Debug,
    Clone,
    Copy,
    Default,
    PartialEq,
    Eq,
    Serialize,
    Deserialize,
    Display,
    IntoStaticStr,
    VariantArray,
)]
#[serde(rename_all = "lowercase")]
#[strum(serialize_all = "lowercase")]
#[non_exhaustive]
pub enum Backend {
    /// Burn's portable CPU backend.
    #[default]
    Flex,
    /// The CPU backend on the `ndarray` crate.
    Ndarray,
    /// A GPU through Vulkan, Metal or DirectX.
    Wgpu,
}

impl Backend {
    /// The backends whose features were on when this program was built.
    pub fn built_in() -> Vec<Self> {
        let features = [
            (Self::Flex, cfg!(feature = "flex")),
            (Self::Ndarray, cfg!(feature = "ndarray")),
            (Self::Wgpu, cfg!(feature = "wgpu")),
        ];
        features.into_iter().filter_map(|(backend, is_on)| is_on.then_some(backend)).collect()
    }
}
