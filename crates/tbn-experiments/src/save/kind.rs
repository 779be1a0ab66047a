//! The kinds of result, and the files that each may have.

pub(crate) const TARGETS_FILE: &str = "inputs/targets.csv";
pub(crate) const SERIES_FILE: &str = "inputs/series.csv";
pub(crate) const WIRING_FILE: &str = "inputs/wiring.csv";
pub(crate) const PRIOR_FILE: &str = "inputs/prior.csv";
pub(crate) const CONFIG_FILE: &str = "config.toml";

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
}

impl Kind {
    /// Those that train come first, since the others may share a folder with them.
    pub(crate) const ALL: [Self; 5] =
        [Self::Learn, Self::Compare, Self::Sweep, Self::Predict, Self::Analyze];

    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Learn => "learn",
            Self::Analyze => "analyze",
            Self::Compare => "compare",
            Self::Sweep => "sweep",
            Self::Predict => "predict",
        }
    }

    pub(crate) fn summary_file(self) -> String {
        format!("{}.json", self.name())
    }

    pub(crate) fn has_inputs(self) -> bool {
        matches!(self, Self::Learn | Self::Compare | Self::Sweep)
    }

    /// The files and folders that it may write, besides its summary.
    pub(crate) fn entries(self) -> Vec<&'static str> {
        let own: &[&str] = match self {
            Self::Learn => {
                &["network.json", "history.csv", "edges.csv", "completed.csv", "networks"]
            }
            Self::Predict => &["states.csv", "conditions.csv"],
            _ => &[],
        };
        let inputs = [CONFIG_FILE, "runs.csv", TARGETS_FILE, SERIES_FILE, WIRING_FILE, PRIOR_FILE];
        [own, &["report.html", "figures"], if self.has_inputs() { &inputs } else { &[] }].concat()
    }
}
