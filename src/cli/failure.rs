//! What ends the program with exit status 2.

/// Bad input or bad usage.
#[derive(Debug, thiserror::Error)]
pub enum Failure {
    /// The arguments are wrong, or ask for help.
    #[error(transparent)]
    Usage(#[from] clap::Error),
    /// The library refuses an input or a setting.
    #[error(transparent)]
    Refused(#[from] crate::Error),
    /// The result cannot be printed.
    #[error("cannot write to standard output ({0})")]
    Output(std::io::Error),
}
