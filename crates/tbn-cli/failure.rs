//! What ends the program with exit status 2.

/// Bad input or bad usage.
#[derive(Debug, thiserror::Error)]
pub enum Failure {
    #[error(transparent)]
    File(#[from] tbn_formats::Error),
    #[error(transparent)]
    Experiment(#[from] tbn_experiments::Error),
    #[error(transparent)]
    Model(#[from] tbn_model::Error),
    #[error(transparent)]
    Export(#[from] tbn_formats::ExportError),
    #[error("cannot write to standard output ({0})")]
    Output(std::io::Error),
}
