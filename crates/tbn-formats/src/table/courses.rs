//! Where one time course of a file ends and the next begins.

use std::collections::HashMap;

use tbn_core::Pattern;

use crate::error::{Notes, Result, count, refuse_at};
use crate::values;

pub(super) struct Step {
    /// Its label and the name of its series, either of which may be empty.
    pub label: String,
    pub series: String,
    pub pattern: Pattern,
    /// The line of its first value.
    pub line: usize,
    /// Its line, or where genes are rows its column.
    pub place: usize,
}

/// A series' name, which may be empty, and its steps.
pub(super) type Course = (String, Vec<Step>);

/// A time is looked for among this many parts of a label.
const LABEL_PARTS: usize = 6;
const NAME_THEM: &str =
    "Put the steps in order, and tell several series apart in a `series` column";

/// The number in a label such as `2`, `t2` or `2.5 h`, with the text around it.
fn time_of(label: &str) -> Option<(f64, [&str; 2])> {
    if let Some(time) = values::number(label) {
        return Some((time, [""; 2]));
    }
    let start = label.find(|c: char| c.is_ascii_digit())?;
    let end = 1 + label.rfind(|c: char| c.is_ascii_digit())?;
    Some((values::number(&label[start..end])?, [&label[..start], &label[end..]]))
}

/// The time of each of `steps`, if all have one in the same unit.
fn times(steps: &[Step]) -> Option<Vec<f64>> {
    let unit = time_of(&steps.first()?.label)?.1;
    steps.iter().map(|step| time_of(&step.label).filter(|it| it.1 == unit).map(|it| it.0)).collect()
}

pub(super) fn split(records: Vec<Step>, notes: &Notes) -> Result<Vec<Course>> {
    let has_names = records.iter().any(|record| !record.series.is_empty());
    let courses = if has_names { by_name(records) } else { by_breaks(records, notes)? };
    let mut uneven = None;
    for (_, steps) in &courses {
        let gaps: Vec<f64> =
            times(steps).unwrap_or_default().windows(2).map(|pair| pair[1] - pair[0]).collect();
        if let Some(at) = gaps.iter().position(|&gap| gap <= 0.0) {
            let [earlier, later] = [at, at + 1].map(|at| &steps[at].label);
            let cause = format!("step `{later}` comes after step `{earlier}`");
            return refuse_at(steps[at + 1].line, cause, NAME_THEM);
        }
        let at = gaps.iter().position(|gap| (gap - gaps[0]).abs() > 1e-6 * gaps[0]);
        uneven = uneven.or(at.map(|at| &steps[at + 1].label));
    }
    notes.extend(uneven.map(|label| format!(
        "the steps are unevenly spaced from step `{label}`, but each was read as one update after the last; add a row of ? for a step that is missing"
    )));
    Ok(courses)
}

fn by_name(records: Vec<Step>) -> Vec<Course> {
    let (mut courses, mut positions, mut at) = (Vec::<Course>::new(), HashMap::new(), 0);
    for record in records {
        let name = &record.series;
        // A name is often written once, beside the first step.
        if !name.is_empty() || courses.is_empty() {
            at = *positions.entry(name.clone()).or_insert(courses.len());
        }
        if at == courses.len() {
            courses.push((name.clone(), Vec::new()));
        }
        courses[at].1.push(record);
    }
    courses
}

/// A course ends where the times start again, or without times at a gap between the records.
fn by_breaks(records: Vec<Step>, notes: &Notes) -> Result<Vec<Course>> {
    let times = times(&records);
    let stride = records.windows(2).map(|pair| pair[1].place - pair[0].place).min().unwrap_or(0);
    let starts_course = |at: usize| {
        let is_after_gap = records[at].place - records[at - 1].place > stride;
        match &times {
            Some(times) => times[at] < times[at - 1] && (is_after_gap || times[at] <= times[0]),
            None => is_after_gap,
        }
    };
    let starts: Vec<bool> = (0..records.len()).map(|at| at == 0 || starts_course(at)).collect();
    let mut courses: Vec<Course> = Vec::new();
    for (record, is_start) in records.into_iter().zip(starts) {
        courses.extend(is_start.then(Course::default));
        courses.last_mut().expect("the first record starts one").1.push(record);
    }
    courses.iter().filter(|_| times.is_none()).try_for_each(|course| refuse_restart(&course.1))?;
    if courses.len() > 1 {
        let reason = if times.is_some() { "the times start again" } else { "there is a gap" };
        notes.push(format!(
            "it was read as {}, parted where {reason}; a `series` column would say otherwise",
            count(courses.len(), "time course")
        ));
    }
    Ok(courses)
}

/// Where `labels` first come back to the two with which they open.
fn restart(labels: &[&str]) -> Option<usize> {
    let opening = [*labels.first()?, *labels.iter().find(|label| **label != labels[0])?];
    let mut openings = (0..).zip(labels.windows(2)).filter(|(_, pair)| *pair == opening);
    openings.nth(1).filter(|_| !opening.contains(&"")).map(|(at, _)| at)
}

/// Phases that come round again may be a second course or a second turn of a cycle. So may the
/// times in labels such as `rep1_t0`.
fn refuse_restart(steps: &[Step]) -> Result<()> {
    let labels: Vec<&str> = steps.iter().map(|step| step.label.as_str()).collect();
    let in_part = |place: usize| {
        let times = labels.iter().map(|label| {
            label.split(['_', '-', ' ']).nth(place).filter(|part| time_of(part).is_some())
        });
        restart(&times.collect::<Option<Vec<_>>>()?)
    };
    let Some(again) = restart(&labels).or_else(|| (0..LABEL_PARTS).find_map(in_part)) else {
        return Ok(());
    };
    let cause =
        format!("the labels start again with `{}`, which may begin another series", labels[again]);
    let remedy = "Name each step's series in a `series` column, with one name if there is only one";
    refuse_at(steps[again].line, cause, remedy)
}
