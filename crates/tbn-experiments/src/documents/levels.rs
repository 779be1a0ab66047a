//! The levels that a fit predicts, in a document. A screen shows changes, the largest first.

use tbn_core::{Gene, first_of};
use tbn_report::figures::Figure;
use tbn_report::figures::levels::{self, Comparison, LevelGrid};
use tbn_report::figures::responses::{self, ResponsePoint, Series};
use tbn_report::{Cell, Document, Table, percent, row, signed};

use super::parts::{LISTED_GENES, leader, with_interval};
use crate::{ConditionPrediction, Controls, Prediction, SteadyLevels, TimePoint};

/// The most changes that one row names, and the least that it does.
const NAMED_CHANGES: usize = 4;
const LEAST_CHANGE: f32 = 0.05;
/// The most times of a course, and the most pairs by their interaction, that are listed.
const LISTED_TIMES: usize = 5;
const LISTED_PAIRS: usize = 10;

impl ConditionPrediction {
    fn is_beyond_data(&self) -> bool {
        self.levels.as_ref().is_some_and(|it| it.is_beyond_data)
    }
}

impl Controls {
    /// The caveat on levels that the fit extrapolates, if any control has such.
    pub(super) fn extrapolation(&self) -> Option<String> {
        let caveat = "Some conditions are beyond the data, since the context or an untreated stimulus lies outside the fitted doses, so judge them by their intervals alone.";
        let mut levels = self.controls.iter().flat_map(|it| &it.levels);
        levels.any(|it| it.is_beyond_data).then(|| caveat.into())
    }
}

/// What a condition does to the readouts.
#[derive(Clone)]
struct Change<'a> {
    of: &'a ConditionPrediction,
    /// What it is measured from, if not from no treatment.
    from: Option<&'a ConditionPrediction>,
    by_readout: Vec<f32>,
}

impl Change<'_> {
    fn mean_size(&self) -> f32 {
        self.by_readout.iter().map(|it| it.abs()).sum::<f32>() / self.by_readout.len() as f32
    }
}

impl Prediction {
    /// The name of a condition, and whether it is beyond the data.
    fn marked_label(&self, predicted: &ConditionPrediction) -> String {
        self.label(predicted) + if predicted.is_beyond_data() { " (beyond the data)" } else { "" }
    }

    fn change<'a>(
        &self,
        of: &'a ConditionPrediction,
        from: Option<&'a ConditionPrediction>,
    ) -> Option<Change<'a>> {
        let (after, before) = (&of.levels.as_ref()?.mean, from.and_then(|it| it.levels.as_ref()));
        let before = before.map_or(&self.untreated, |it| &it.mean);
        Some(Change {
            of,
            from,
            by_readout: self.readouts.iter().map(|&it| after[it] - before[it]).collect(),
        })
    }

    /// Every change from the largest down, and those beyond the data last. A pair with an untried
    /// treatment is measured from its tested one, or the strongest of those would lead with any.
    fn changes<'a>(&'a self) -> Vec<Change<'a>> {
        let tested = Vec::from_iter(
            self.conditions.iter().filter(|it| it.doses.held().len() == 1 && !it.is_beyond_data()),
        );
        let change = |of: &'a ConditionPrediction| {
            let is_part =
                |single: &&ConditionPrediction| of.doses.held().contains(&single.doses.held()[0]);
            let is_pair = of.is_beyond_data() && of.doses.held().len() == 2;
            self.change(of, tested.iter().copied().filter(|_| is_pair).find(is_part))
        };
        let mut changes = Vec::from_iter(self.by_effect().into_iter().filter_map(change));
        // The sizes are not negative, so their bits are in their order.
        changes.sort_by_cached_key(|it| {
            (it.of.is_beyond_data(), std::cmp::Reverse(it.mean_size().to_bits()))
        });
        changes
    }

    fn named_changes(&self, change: &Change) -> Option<String> {
        let mut all = Vec::from_iter(
            self.readouts.iter().zip(&change.by_readout).filter(|it| it.1.abs() >= LEAST_CHANGE),
        );
        all.sort_by(|a, b| b.1.abs().total_cmp(&a.1.abs()));
        let names = all.iter().map(|&(&gene, &by)| format!("{} {}", self.genes[gene], signed(by)));
        all.first().map(|_| first_of(names, NAMED_CHANGES))
    }

    /// What the treatment with the largest effect does, of those within the data if there are any.
    pub(super) fn levels_headline(&self) -> Option<String> {
        if self.conditions.iter().all(|it| it.mutant.is_wild_type()) {
            return Some("No treatment is given, so these are the untreated levels.".into());
        }
        let treated = self.by_effect().into_iter().filter(|it| !it.mutant.is_wild_type());
        let (beyond, within): (Vec<_>, Vec<_>) = treated.partition(|it| it.is_beyond_data());
        let (ranked, scope) =
            if within.is_empty() { (beyond, "") } else { (within, " within the data") };
        let lead = *ranked.first()?;
        let changes = self.named_changes(&self.change(lead, None)?).unwrap_or("no readout".into());
        Some(format!("{} changes {changes}.", leader(self.marked_label(lead), ranked.len(), scope)))
    }

    /// The caveat on the conditions whose levels the fit extrapolates, if there are any.
    pub(super) fn extrapolation(&self) -> Option<String> {
        let labels = self.labels_of(ConditionPrediction::is_beyond_data)?;
        Some(format!(
            "These are beyond the data, since a treatment, a dose or a time lies outside the fitted ones, so judge them by their intervals alone: {labels}."
        ))
    }

    /// The section on the levels of one condition.
    pub(super) fn levels_of<'a>(
        &'a self,
        doc: &mut Document<'a>,
        predicted: &'a ConditionPrediction,
    ) {
        doc.section(format!("{}: the readouts' levels", self.marked_label(predicted)));
        let Some(levels) = &predicted.levels else {
            doc.text(["The work stopped before it came to this."]);
            return;
        };
        // Evenly spaced, from the first to the last.
        let (times, listed) = (levels.course.len(), levels.course.len().min(LISTED_TIMES));
        let course =
            (0..listed).map(move |at| &levels.course[at * (times - 1) / (listed - 1).max(1)]);
        let headings = course
            .clone()
            .map(|it| format!("at {}", it.time))
            .chain((times == 0).then(|| "level".into()));
        let headings = ["readout".into()].into_iter().chain(headings).chain(["change".into()]);
        let row = move |(at, &gene): (usize, &Gene)| {
            let steady =
                (times == 0).then(|| with_interval(levels.mean[gene], levels.interval.get(at)));
            let points = course.clone().map(|it| with_interval(it.mean[gene], it.interval.get(at)));
            let change = (!predicted.mutant.is_wild_type())
                .then(|| signed(levels.mean[gene] - self.untreated[gene]));
            [row![&self.genes[gene]], points.chain(steady).collect(), row![change]].concat()
        };
        let when = if times > 0 { ", at the last time" } else { "" };
        let legend = [
            levels.interval.first().map(|_| "In brackets is the 90% interval.".into()),
            (!predicted.mutant.is_wild_type())
                .then(|| format!("A change is from the untreated level{when}.")),
            Some(format!(
                "The prediction is {} the networks'.",
                percent(levels.network_share.into())
            )),
        ];
        doc.table(
            Table::new(headings, self.readouts.iter().enumerate().map(row))
                .listing(LISTED_GENES, 200)
                .legend(legend.into_iter().flatten()),
        );
    }

    /// The figures of all conditions, and the rankings of a screen.
    pub(super) fn all_levels<'a>(&'a self, doc: &mut Document<'a>) {
        let changes = self.changes();
        let ranked = Vec::from_iter(changes.iter().map(|it| it.of));
        doc.section("Time courses").figure("courses", move || {
            let courses = Vec::from_iter(ranked.into_iter().filter_map(|it| self.course(it)));
            responses::draw("time", &self.readout_names(), &courses, "")
        });
        let drawn = changes.clone();
        doc.section("Changes of the readouts").figure("levels", || self.changes_figure(drawn));
        if !self.is_screen() {
            return;
        }
        let (beyond, within): (Vec<_>, Vec<_>) =
            changes.into_iter().partition(|it| it.of.is_beyond_data());
        let (combined, single) = within.into_iter().partition(|it| it.of.doses.held().len() > 1);
        doc.section("Single treatments").table(self.changes_table(single));
        doc.section("Combinations").table(self.changes_table(combined));
        doc.section("Beyond the data, which only an experiment can settle")
            .table(self.changes_table(beyond));
        doc.section("Pairs that do not add up").table(self.interactions());
        self.next_experiments(doc, "mean spread over the networks");
    }

    fn readout_names(&self) -> Vec<String> {
        self.readouts.iter().map(|&gene| self.genes[gene].clone()).collect()
    }

    fn changes_figure(&self, changes: Vec<Change>) -> Figure {
        let row = |Change { of, from, by_readout }: Change| {
            let from = from.map(|it| format!(", from {}", self.label(it))).unwrap_or_default();
            let boxed = |predicted: f32| Some(Comparison { measured: None, predicted });
            (self.marked_label(of) + &from, by_readout.into_iter().map(boxed).collect())
        };
        let rows = changes.into_iter().map(row).collect();
        let caption = "Each readout's change from its untreated level, or from the treatment that a row names, at the last time. The largest changes come first.";
        levels::draw(
            &LevelGrid { readouts: self.readout_names(), rows, has_changes: true },
            caption,
        )
    }

    fn changes_table<'a>(&'a self, changes: Vec<Change<'a>>) -> Table<'a> {
        let row = |it: Change| {
            let from = it.from.map(|it| self.label(it));
            row![
                self.label(it.of),
                from,
                it.mean_size(),
                it.of.disagreement,
                self.named_changes(&it)
            ]
        };
        let headings = ["condition", "from", "mean change", "spread", "largest changes"];
        Table::new(headings, changes.into_iter().map(row)).listing(20, 20).whole_in("predicted.csv")
    }

    fn interactions(&self) -> Table<'_> {
        let within = self.conditions.iter().filter(|it| !it.is_beyond_data());
        let mut pairs =
            Vec::from_iter(within.filter_map(|it| Some((it, it.levels.as_ref()?.interaction?))));
        pairs.sort_by(|a, b| b.1.total_cmp(&a.1));
        pairs.truncate(LISTED_PAIRS);
        let rows = pairs.into_iter().map(|(it, distance)| row![self.label(it), distance]);
        Table::new(["pair", "mean distance from the sum of the two effects"], rows)
    }

    fn course(&self, predicted: &ConditionPrediction) -> Option<Series> {
        let course = Some(&predicted.levels.as_ref()?.course).filter(|it| it.len() > 1)?;
        let panel = |(at, &gene): (usize, &Gene)| {
            let point = |(place, it): (usize, &TimePoint)| ResponsePoint {
                place,
                measured: None,
                predicted: it.mean[gene],
                interval: it.interval.get(at).copied(),
            };
            course.iter().enumerate().map(point).collect()
        };
        let (label, ticks) = (self.label(predicted), course.iter().map(|it| it.time).collect());
        Some(Series { label, ticks, panels: self.readouts.iter().enumerate().map(panel).collect() })
    }

    /// One row for each readout in each condition at each time.
    pub(super) fn intervals<'a>(&'a self) -> Table<'a> {
        let rows = move |(predicted, levels): (&ConditionPrediction, &'a SteadyLevels)| {
            let doses = predicted.doses.spell(&self.genes);
            let course = levels.course.iter().map(|it| (Some(it.time), &it.mean, &it.interval));
            let points = course.chain(levels.course.is_empty().then_some((
                None,
                &levels.mean,
                &levels.interval,
            )));
            let all = points
                .flat_map(move |point| self.readouts.iter().enumerate().map(move |it| (point, it)));
            all.map(move |((time, mean, interval), (at, &gene))| {
                let [low, high] = [0, 1].map(|end| Some(interval.get(at)?[end]));
                row![
                    doses.clone(),
                    &self.genes[gene],
                    time.map(Cell::number),
                    mean[gene],
                    low,
                    high,
                    levels.is_beyond_data
                ]
            })
        };
        let predicted = self.conditions.iter().filter_map(|it| Some((it, it.levels.as_ref()?)));
        Table::new(
            ["mutant", "readout", "time", "level", "low", "high", "beyond_data"],
            predicted.flat_map(rows),
        )
    }
}
