//! Which of a file's times are fitted.

use tbn_core::first_of;

use super::raw::Sample;
use crate::error::{Notes, Result, check_limit, refuse};
use crate::limits;

/// The most times or cell lines that a message lists.
pub(super) const LISTED: usize = 12;

fn times(samples: &[Sample]) -> Vec<f64> {
    let mut times: Vec<f64> = samples.iter().map(|sample| sample.time).collect();
    times.sort_by(f64::total_cmp);
    times.dedup();
    times
}

/// In MIDAS time 0 is before treatment, so it is left out, unless the file has no other time. An
/// untreated control that has no later time stands for every one, since it is at rest.
pub(super) fn after_treatment(samples: Vec<Sample>, notes: &Notes) -> Result<Vec<Sample>> {
    let (before, after): (Vec<_>, Vec<_>) = samples.into_iter().partition(|it| it.time <= 0.0);
    if after.is_empty() {
        notes.push(
            "every time is 0, so the values were read as steady states under their treatments",
        );
        return Ok(before.into_iter().filter(|sample| sample.time == 0.0).collect());
    }
    let is_untreated = |sample: &Sample| sample.doses.iter().all(|&dose| dose == 0.0);
    let (lacks_control, times) = (!after.iter().any(is_untreated), times(&after));
    let (controls, others): (Vec<_>, Vec<_>) =
        before.into_iter().partition(|it| lacks_control && is_untreated(it));
    notes.left_out(others.len(), "row", "of time 0, which is before treatment");
    if !controls.is_empty() {
        notes.push("the untreated control has only time 0, so it stands for every later time");
    }
    check_limit(controls.len() * times.len() * after[0].values.len(), limits::CELLS, "values")?;
    let repeated =
        controls.iter().flat_map(|it| times.iter().map(|&time| Sample { time, ..it.clone() }));
    Ok(repeated.chain(after).collect())
}

/// Keeps the `samples` of the `wanted` time, or of all.
pub(super) fn time(samples: &mut Vec<Sample>, wanted: Option<f64>, notes: &Notes) -> Result<()> {
    let (times, all) = (times(samples), samples.len());
    let Some(wanted) = wanted else {
        let cause =
            format!("it has {} times, but a course may have {}", times.len(), limits::TIMES);
        let remedy =
            "Round the times, so that conditions share them, or choose one with the option `time`";
        return if times.len() > limits::TIMES { refuse(cause, remedy) } else { Ok(()) };
    };
    samples.retain(|sample| sample.time == wanted);
    if samples.is_empty() {
        let listed = first_of(times.iter().map(f64::to_string), LISTED);
        let cause = format!("it has no value at time {wanted}, but at {listed}");
        return refuse(
            cause,
            "Choose one of those with the option `time`, or leave it out to fit all",
        );
    }
    notes.left_out(all - samples.len(), "row", &format!("at other times than {wanted}"));
    Ok(())
}
