//! Why work cannot be done.

/// An input, a setting or a device that cannot be used. Its text gives the cause and a remedy.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A setting is out of range, or the backend is not there.
    #[error(transparent)]
    Model(#[from] tbn_model::Error),
    /// A file cannot be read or written.
    #[error(transparent)]
    File(#[from] tbn_formats::Error),
    /// A setting has a value that it cannot have.
    #[error("`{key}` {cause}")]
    Setting {
        /// The setting's key in a config.
        key: &'static str,
        /// What is wrong, and what would be right.
        cause: String,
    },
    /// A formula, or an array that it reads, cannot be used.
    #[error("{message}")]
    Term {
        /// The name of the term or of the array.
        name: String,
        /// Its place, what is wrong, and what would be right.
        message: String,
    },
    /// A rule is too long to export.
    #[error(transparent)]
    Export(#[from] tbn_formats::ExportError),
    /// Values in memory do not make a state, a network or a problem.
    #[error(transparent)]
    Value(#[from] tbn_core::Error),
}

impl Error {
    /// The name of the setting or the option at fault, if it is one.
    pub fn key(&self) -> Option<&'static str> {
        match self {
            Self::Model(
                tbn_model::Error::OutOfRange { key, .. }
                | tbn_model::Error::UnknownChoice { key, .. },
            )
            | Self::Setting { key, .. } => Some(key),
            _ => None,
        }
    }
}
