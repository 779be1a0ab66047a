//! Which of a file's times and cell lines are fitted.

use std::collections::HashSet;

use tbn_core::internal::{count, first_of};

use super::raw::Sample;
use crate::error::{Fault, excerpt};
use crate::limits;

/// The most times or cell lines that a message lists.
const LISTED: usize = 12;

/// Keeps the `rows` of the `wanted` cell line, or of the only one. Each has one of `lines`.
pub(super) fn cell_line<Row>(
    rows: Vec<Row>,
    lines: &[String],
    wanted: Option<&str>,
    notes: &mut Vec<String>,
) -> Result<Vec<Row>, Fault> {
    let mut seen = HashSet::new();
    let distinct: Vec<&String> =
        lines.iter().filter(|line| seen.insert(line.to_lowercase())).collect();
    let spell = |line: &&String| {
        if line.is_empty() { "an unnamed one".into() } else { format!("`{}`", excerpt(line)) }
    };
    let listed = first_of(distinct.iter().map(spell), LISTED);
    let is_wanted = |line: &str| wanted.is_none_or(|wanted| line.eq_ignore_ascii_case(wanted));
    let cause = match wanted {
        None if distinct.len() > 1 => format!("it has several cell lines: {listed}"),
        Some(_) if lines.iter().all(String::is_empty) => {
            let remedy = "Leave out the option `cell_line`, or add a column headed `cell line`";
            return Err(Fault::new("it names no cell line", remedy));
        }
        Some(wanted) if !distinct.iter().any(|line| is_wanted(line)) => {
            format!("it has no cell line `{}`, but {listed}", excerpt(wanted))
        }
        _ => {
            let kept = rows.into_iter().zip(lines).filter(|(_, line)| is_wanted(line));
            let kept: Vec<Row> = kept.map(|(row, _)| row).collect();
            let others = count((lines.len() - kept.len()) as u64, "row");
            notes.extend(
                (kept.len() < lines.len())
                    .then(|| format!("left out {others} of other cell lines")),
            );
            return Ok(kept);
        }
    };
    Err(Fault::new(cause, "Choose one with the option `cell_line`"))
}

/// Keeps the `samples` of the `wanted` time, or of all.
pub(super) fn time(
    samples: &mut Vec<Sample>,
    wanted: Option<f64>,
    notes: &mut Vec<String>,
) -> Result<(), Fault> {
    let mut times: Vec<f64> = samples.iter().map(|sample| sample.time).collect();
    times.sort_by(f64::total_cmp);
    times.dedup();
    let (listed, all) = (first_of(times.iter().map(f64::to_string), LISTED), samples.len());
    let Some(wanted) = wanted else {
        let cause =
            format!("it has {} times, but a course may have {}", times.len(), limits::TIMES);
        let remedy =
            "Round the times, so that conditions share them, or choose one with the option `time`";
        return if times.len() > limits::TIMES { Err(Fault::new(cause, remedy)) } else { Ok(()) };
    };
    samples.retain(|sample| sample.time == wanted);
    if samples.is_empty() {
        let cause = format!("it has no value at time {wanted}, but at {listed}");
        return Err(Fault::new(
            cause,
            "Choose one of those with the option `time`, or leave it out to fit all",
        ));
    }
    if samples.len() < all {
        notes.push(format!(
            "left out {} at other times than {wanted}",
            count((all - samples.len()) as u64, "row")
        ));
    }
    Ok(())
}
