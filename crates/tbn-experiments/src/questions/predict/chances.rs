//! The chance of each fate and of each cell type, from where each network's walks ended.

use std::collections::HashMap;

use tbn_core::{Mutant, TrapSpace, WalkCounts};

/// A minimal trap space in which walks ended.
#[derive(Debug, Clone, PartialEq, serde::Serialize)]
pub struct FateChance {
    /// The trap space.
    pub state: TrapSpace,
    /// The row that it matches in all but the held genes, if there is one. Without a table, the
    /// rows are the wild type's fixed points.
    pub name: Option<String>,
    /// The share of the walks that ended in it, averaged over the networks.
    pub probability: f64,
    /// The standard error of that, from sampling the walks alone.
    pub error: f64,
    /// The share of the networks in which some walk ended in it.
    pub support: f64,
}

/// Where the walks of one condition ended.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Walks {
    /// From the likeliest down.
    pub fates: Vec<FateChance>,
    /// Their total for each cell type from the likeliest down, and last the rest.
    pub cell_fates: Vec<CellFate>,
    /// The number of walks, in all networks together.
    pub count: usize,
    /// The walks that had entered no minimal trap space when they were given up.
    pub unended: usize,
    /// The chance of the rarer fates, for which the list had no room.
    pub unlisted: f64,
    /// The share of cells that end otherwise than in the wild type, the held genes aside.
    pub shift: f64,
    /// Whether every network made all its walks.
    pub complete: bool,
}

/// The total chance of the fates that match one cell type.
#[derive(Debug, Clone, PartialEq, serde::Serialize)]
pub struct CellFate {
    /// The cell type, or none for all other walks, those that did not end too.
    pub name: Option<String>,
    /// The share of the walks that ended in it, averaged over the networks.
    pub probability: f64,
    /// The standard error of that mean over the networks, which covers the sampling of walks too.
    pub error: f64,
}

fn size(ends: &WalkCounts) -> usize {
    (ends.unended + ends.counts.values().sum::<u32>()) as usize
}

impl CellFate {
    /// The chance of `name`, given each network's hits and walks.
    fn of(name: Option<String>, samples: impl Iterator<Item = (u32, usize)>) -> Self {
        let shares: Vec<(f64, f64)> =
            samples.map(|(hits, walks)| (f64::from(hits) / walks as f64, walks as f64)).collect();
        let networks = shares.len() as f64;
        let probability = shares.iter().map(|it| it.0).sum::<f64>() / networks;
        let squares = shares.iter().map(|it| (it.0 - probability).powi(2)).sum::<f64>();
        // Two-stage sampling: the variance between networks includes that of their walks, which is
        // a floor, and all there is to know of one network.
        let between = squares / (networks - 1.0).max(1.0);
        let within = shares.iter().map(|(share, walks)| share * (1.0 - share) / walks).sum::<f64>();
        Self { name, probability, error: (between.max(within / networks) / networks).sqrt() }
    }

    /// One for each of `names` from the likeliest down, and last the rest. `places` gives the
    /// position of each named fate among them.
    pub(super) fn tally(
        by_network: &[WalkCounts],
        names: Vec<&str>,
        places: &HashMap<&TrapSpace, usize>,
    ) -> Vec<Self> {
        let walked = by_network.iter().filter(|ends| size(ends) > 0);
        let hits = |ends: &WalkCounts| {
            let mut hits = vec![0; names.len() + 1];
            hits[names.len()] = ends.unended;
            for (fate, count) in &ends.counts {
                hits[places.get(fate).copied().unwrap_or(names.len())] += count;
            }
            (hits, size(ends))
        };
        let hits: Vec<(Vec<u32>, usize)> = walked.map(hits).collect();
        let names = names.iter().map(|name| Some(name.to_string())).chain([None]);
        let total = |(at, name)| Self::of(name, hits.iter().map(|(hits, all)| (hits[at], *all)));
        let mut all: Vec<Self> =
            names.enumerate().filter(|_| !hits.is_empty()).map(total).collect();
        all.sort_by(|a, b| {
            a.name.is_none().cmp(&b.name.is_none()).then(b.probability.total_cmp(&a.probability))
        });
        all
    }
}

impl Walks {
    /// The share of the walks that had not ended.
    pub fn unended_share(&self) -> f64 {
        self.unended as f64 / self.count.max(1) as f64
    }

    /// Every network that made walks counts the same.
    pub(super) fn tally(by_network: &[WalkCounts]) -> Self {
        let all = by_network.len() as f64;
        let members = by_network.iter().filter(|ends| size(ends) > 0).count() as f64;
        let (mut walks, mut sums) = (Self::default(), HashMap::<TrapSpace, [f64; 3]>::new());
        for ends in by_network {
            let count = size(ends);
            (walks.count, walks.unended) =
                (walks.count + count, walks.unended + ends.unended as usize);
            for (fate, &hits) in &ends.counts {
                let (share, [shares, variances, networks]) =
                    (f64::from(hits) / count as f64, sums.entry(fate.clone()).or_default());
                *shares += share;
                *variances += share * (1.0 - share) / count as f64;
                *networks += 1.0;
            }
        }
        let chance = |(state, [shares, variances, networks]): (TrapSpace, [f64; 3])| FateChance {
            state,
            name: None,
            probability: shares / members,
            error: variances.sqrt() / members,
            support: networks / all,
        };
        walks.fates = sums.into_iter().map(chance).collect();
        walks.fates.sort_by(|a, b| {
            b.probability.total_cmp(&a.probability).then_with(|| a.state.cmp(&b.state))
        });
        walks
    }

    /// With only the likeliest fates, each under its name.
    pub(super) fn listing(
        mut self,
        room: usize,
        name: impl Fn(&TrapSpace) -> Option<String>,
    ) -> Self {
        let rare = self.fates.split_off(room.min(self.fates.len()));
        self.fates.shrink_to_fit();
        self.fates.iter_mut().for_each(|fate| fate.name = name(&fate.state));
        Self { unlisted: rare.iter().fold(0.0, |sum, fate| sum + fate.probability), ..self }
    }
}

/// Half the summed differences between the chances, with no end counted as one more fate.
pub(super) fn shift(wild_type: &Walks, walks: &Walks, mutant: &Mutant) -> f64 {
    let mut differences = HashMap::new();
    for (side, sign) in [(wild_type, -1.0), (walks, 1.0)] {
        for fate in &side.fates {
            *differences.entry(fate.state.pattern().under(mutant)).or_insert(0.0) +=
                sign * fate.probability;
        }
    }
    let mut differences: Vec<f64> = differences.into_values().collect();
    differences.sort_by(f64::total_cmp);
    let unended = differences.iter().sum::<f64>().abs();
    (differences.iter().map(|difference| difference.abs()).sum::<f64>() + unended) / 2.0
}

#[cfg(test)]
mod tests {
    use super::CellFate;

    #[test]
    fn the_error_covers_the_networks_and_is_never_below_that_of_the_walks() {
        let error = |hits: &[u32]| CellFate::of(None, hits.iter().map(|&it| (it, 100))).error;
        // The shares 0, 0, 1 and 1 have a variance of ⅓.
        assert!((error(&[0, 0, 100, 100]) - (1.0f64 / 12.0).sqrt()).abs() < 1e-12);
        // The binomial errors of 100 and of 400 walks.
        assert!((error(&[50]) - 0.05).abs() < 1e-12 && (error(&[50; 4]) - 0.025).abs() < 1e-12);
    }
}
