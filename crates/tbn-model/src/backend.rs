//! The choice among Burn's backends.

use std::fmt;

use serde::{Deserialize, Serialize};

/// One of Burn's backends. Each is a Cargo feature of the same name.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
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

impl fmt::Display for Backend {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Flex => "flex",
            Self::Ndarray => "ndarray",
            Self::Wgpu => "wgpu",
        })
    }
}
