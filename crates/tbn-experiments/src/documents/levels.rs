//! The levels that a fit predicts, in a document. A screen shows changes, the largest first.

use tbn_core::{Gene, first_of};
use tbn_report::figures::levels::{self, Comparison, LevelGrid};
use tbn_report::figures::responses::{self, ResponsePoint, Series};
use tbn_report::{Cell, Document, Table, percent, row, signed};

use super::parts::{LISTED_GENES, with_interval};
use crate::{ConditionPrediction, Prediction, SteadyLevels, TimePoint};

/// The most changes that one row names, and the least that it does.
const NAMED_CHANGES: usize = 4;
const LEAST_CHANGE: f32 = 0.05;
/// The most times of a course, and the most pairs by their interaction, that are listed.
const LISTED_TIMES: usize = 5;
const LISTED_PAIRS: usize = 10;

/// Whether `levels` are of a treatment, a dose or a time outside those of the fit.
pub(super) fn is_untested(levels: &SteadyLevels) -> bool {
    levels.is_beyond_data
}

impl ConditionPrediction {
    pub(super) fn is_untested(&self) -> bool {
        self.levels.as_ref().is_some_and(is_untested)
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
    pub(super) fn marked_label(&self, predicted: &ConditionPrediction) -> String {
        self.label(predicted) + if predicted.is_untested() { " (beyond the data)" } else { "" }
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
    fn changes(&self) -> Vec<Change<'_>> {
        let tested = Vec::from_iter(
            self.conditions.iter().filter(|it| it.doses.held().len() == 1 && !it.is_untested()),
        );
        let change = |of| {
            let of: &ConditionPrediction = of;
            let is_part =
                |single: &&ConditionPrediction| of.doses.held().contains(&single.doses.held()[0]);
            let is_pair = of.is_untested() && of.doses.held().len() == 2;
            self.change(of, tested.iter().copied().filter(|_| is_pair).find(is_part))
        };
        let mut changes = Vec::from_iter(self.by_effect().into_iter().filter_map(change));
        // The sizes are not negative, so their bits are in their order.
        changes.sort_by_cached_key(|it| {
            (it.of.is_untested(), std::cmp::Reverse(it.mean_size().to_bits()))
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

    /// The readouts that `predicted` moves furthest from their untreated levels, as in `akt +0.62`.
    pub(super) fn largest_changes(&self, predicted: &ConditionPrediction) -> Option<String> {
        self.named_changes(&self.change(predicted, None)?)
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
        let (changes, is_screen) = (self.changes(), self.is_screen());
        let readouts =
            || Vec::from_iter(self.readouts.iter().map(|&gene| self.genes[gene].clone()));
        let ranked = Vec::from_iter(changes.iter().map(|it| it.of));
        doc.section("Time courses").figure("courses", move || {
            responses::draw(
                "time",
                &readouts(),
                &Vec::from_iter(ranked.into_iter().filter_map(|it| self.course(it))),
                "",
            )
        });
        let drawn = changes.clone();
        doc.section("Changes of the readouts").figure("levels", move || {
            let row = |Change { of, from, by_readout }: Change| {
                let from = from.map(|it| format!(", from {}", self.label(it))).unwrap_or_default();
                let boxes = by_readout.into_iter().map(|predicted| Some(Comparison { measured: None, predicted }));
                (self.marked_label(of) + &from, boxes.collect())
            };
            let grid = LevelGrid { readouts: readouts(), rows: drawn.into_iter().map(row).collect(), has_changes: true };
            levels::draw(&grid, "Each readout's change from its untreated level, or from the treatment that a row names, at the last time. The largest changes come first.")
        });
        let headings = [
            "Single treatments",
            "Combinations",
            "Beyond the data, which only an experiment can settle",
        ];
        for (kind, heading) in headings.into_iter().enumerate().filter(|_| is_screen) {
            let kind_of = |it: &Change| {
                if it.of.is_untested() { 2 } else { usize::from(it.of.doses.held().len() > 1) }
            };
            let row = |it: Change| {
                row![
                    self.label(it.of),
                    it.from.map(|it| self.label(it)),
                    it.mean_size(),
                    it.of.disagreement,
                    self.named_changes(&it)
                ]
            };
            let own = Vec::from_iter(changes.iter().filter(|it| kind_of(it) == kind).cloned());
            let table = Table::new(
                ["condition", "from", "mean change", "spread", "largest changes"],
                own.into_iter().map(row),
            );
            doc.section(heading).table(table.listing(20, 20).whole_in("predicted.csv"));
        }
        let tested = self.conditions.iter().filter(|it| is_screen && !it.is_untested());
        let mut pairs =
            Vec::from_iter(tested.filter_map(|it| Some((it, it.levels.as_ref()?.interaction?))));
        pairs.sort_by(|a, b| b.1.total_cmp(&a.1));
        let rows = pairs
            .into_iter()
            .take(LISTED_PAIRS)
            .map(|(it, distance)| row![self.label(it), distance]);
        doc.section("Pairs that do not add up")
            .table(Table::new(["pair", "mean distance from the sum of the two effects"], rows));
        self.next_experiments(doc, "mean spread over the networks");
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
