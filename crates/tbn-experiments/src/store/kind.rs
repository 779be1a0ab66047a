//! The kinds of result, and the files that each may have.

pub(crate) const TARGETS_FILE: &str = "inputs/targets.csv";
pub(crate) const CORRECTED_FILE: &str = "inputs/corrected.csv";
pub(crate) const LEVELS_FILE: &str = "inputs/levels.csv";
pub(crate) const SERIES_FILE: &str = "inputs/series.csv";
pub(crate) const PATHS_FILE: &str = "inputs/paths.csv";
pub(crate) const WIRING_FILE: &str = "inputs/wiring.csv";
pub(crate) const PRIOR_FILE: &str = "inputs/prior.csv";
pub(crate) const CONFIG_FILE: &str = "config.toml";
pub(crate) const BEST_FILE: &str = "network.json";
pub(crate) const MODEL_FILE: &str = "model.json";
pub(crate) const NETWORKS_FOLDER: &str = "networks";

/// Whether a result rests on its file called `name`. Figures and histories are often left out of a
/// copy.
pub(crate) fn is_needed(name: &str) -> bool {
    name.ends_with(".json") || name.starts_with("inputs/")
}

/// The command whose result a folder holds.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Kind {
    /// `learn`.
    Learn,
    /// `analyze`.
    Analyze,
    /// `compare`.
    Compare,
    /// `sweep`.
    Sweep,
    /// `predict`.
    Predict,
    /// `fit`.
    Fit,
    /// `control`.
    Control,
}

impl Kind {
    /// Those that train come first, since the others may share a folder with them.
    pub(crate) const ALL: [Self; 7] = [
        Self::Learn,
        Self::Fit,
        Self::Compare,
        Self::Sweep,
        Self::Predict,
        Self::Control,
        Self::Analyze,
    ];

    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Learn => "learn",
            Self::Analyze => "analyze",
            Self::Compare => "compare",
            Self::Sweep => "sweep",
            Self::Predict => "predict",
            Self::Fit => "fit",
            Self::Control => "control",
        }
    }

    pub(crate) fn summary_file(self) -> String {
        format!("{}.json", self.name())
    }

    pub(crate) fn has_inputs(self) -> bool {
        matches!(self, Self::Learn | Self::Fit | Self::Compare | Self::Sweep)
    }

    /// The files and folders that it may write, besides its summary.
    pub(crate) fn entries(self) -> Vec<&'static str> {
        let own: &[&str] = match self {
            Self::Learn => &[
                BEST_FILE,
                "history.csv",
                "edges.csv",
                "completed.csv",
                CORRECTED_FILE,
                NETWORKS_FOLDER,
            ],
            Self::Fit => {
                &[BEST_FILE, "history.csv", "fitted.csv", MODEL_FILE, NETWORKS_FOLDER, LEVELS_FILE]
            }
            Self::Predict => &[
                "states.csv",
                "conditions.csv",
                "predicted.csv",
                // Earlier releases wrote this, and it must not outlive its prediction.
                "foretold.csv",
                "intervals.csv",
                "fates.csv",
                "cell_fates.csv",
                "disruptions.csv",
            ],
            Self::Control => &["controls.csv", "escapes.csv"],
            _ => &[],
        };
        let inputs = [
            CONFIG_FILE,
            "runs.csv",
            TARGETS_FILE,
            SERIES_FILE,
            PATHS_FILE,
            WIRING_FILE,
            PRIOR_FILE,
        ];
        [own, &["report.html", "figures"], if self.has_inputs() { &inputs } else { &[] }].concat()
    }
}
