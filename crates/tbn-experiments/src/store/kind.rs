//! The kinds of result, and the files that each may have.

pub(crate) const TARGETS_FILE: &str = "inputs/targets.csv";
pub(crate) const CORRECTED_FILE: &str = "inputs/corrected.csv";
pub(crate) const LEVELS_FILE: &str = "inputs/levels.csv";
pub(crate) const SERIES_FILE: &str = "inputs/series.csv";
pub(crate) const PATHS_FILE: &str = "inputs/paths.csv";
pub(crate) const WIRING_FILE: &str = "inputs/wiring.csv";
pub(crate) const PRIOR_FILE: &str = "inputs/prior.csv";
pub(crate) const ARRAYS_FOLDER: &str = "inputs/arrays";
pub(crate) const CONFIG_FILE: &str = "config.toml";
pub(crate) const BEST_FILE: &str = "network.json";
pub(crate) const MODEL_FILE: &str = "model.json";
pub(crate) const NETWORKS_FOLDER: &str = "networks";
/// The best network at each value of a sweep. They are no ensemble, so they have their own folder.
pub(crate) const POINTS_FOLDER: &str = "points";

/// Whether a result rests on its file called `name`. Figures and histories are often left out of a
/// copy.
pub(crate) fn is_needed(name: &str) -> bool {
    name.ends_with(".json") || name.starts_with("inputs/")
}

/// The command whose result a folder holds. The commands that train come first, since the others
/// may share a folder with them.
#[derive(Debug, Clone, Copy, PartialEq, Eq, strum::Display, strum::EnumIter)]
#[strum(serialize_all = "lowercase")]
pub(crate) enum Kind {
    Learn,
    Fit,
    Compare,
    Sweep,
    Predict,
    Control,
    Analyze,
}

impl Kind {
    pub fn summary_file(self) -> String {
        format!("{self}.json")
    }

    pub fn has_inputs(self) -> bool {
        matches!(self, Self::Learn | Self::Fit | Self::Compare | Self::Sweep)
    }

    /// The files and folders that it may write besides its summary, in the order of that.
    pub fn entries(self) -> impl Iterator<Item = &'static str> {
        const INPUTS: &[&str] = &[
            CONFIG_FILE,
            TARGETS_FILE,
            LEVELS_FILE,
            SERIES_FILE,
            PATHS_FILE,
            WIRING_FILE,
            PRIOR_FILE,
            ARRAYS_FOLDER,
        ];
        let own: [&[&str]; 2] = match self {
            Self::Learn => [
                &[
                    CORRECTED_FILE,
                    BEST_FILE,
                    "completed.csv",
                    "runs.csv",
                    "history.csv",
                    "edges.csv",
                    NETWORKS_FOLDER,
                ],
                INPUTS,
            ],
            Self::Fit => {
                [&[BEST_FILE, MODEL_FILE, "fitted.csv", "history.csv", NETWORKS_FOLDER], INPUTS]
            }
            Self::Compare => [INPUTS, &["runs.csv"]],
            Self::Sweep => [INPUTS, &["runs.csv", POINTS_FOLDER]],
            // Earlier releases wrote `foretold.csv`, which must not outlive its prediction.
            Self::Predict => [
                &["states.csv", "conditions.csv", "disruptions.csv", "fates.csv", "cell_fates.csv"],
                &["predicted.csv", "intervals.csv", "foretold.csv"],
            ],
            Self::Control => [&["controls.csv", "escapes.csv"], &[]],
            Self::Analyze => [&[], &[]],
        };
        own.into_iter().flatten().copied().chain(["report.html", "figures"])
    }

    /// The position of the entry that is or holds `file`.
    pub fn place_of(self, file: &str) -> Option<usize> {
        self.entries().position(|entry| std::path::Path::new(file).starts_with(entry))
    }
}
