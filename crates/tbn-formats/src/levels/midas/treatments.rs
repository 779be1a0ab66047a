//! From the treatment columns of MIDAS to held genes.
//!
//! A stimulus is held at its dose. An inhibitor with one dose holds its gene off, even against a
//! stimulus. One with several becomes a gene of its own that inhibits its target, since a small
//! dose leaves the target nearly free, and no held level says that.

use super::columns::Treatment;
use crate::error::excerpt;
use crate::levels::raw::{NameCell, RawLevels, Sample};
use crate::sheet::SheetRow;

fn name(treatment: &Treatment) -> String {
    format!("{}{}", treatment.gene.name, if treatment.inhibits { "i" } else { "" })
}

/// `samples` come with the dose of each of the `treatments`, and without a label.
pub(super) fn hold(
    treatments: &[Treatment],
    header: &SheetRow,
    readouts: Vec<NameCell>,
    mut samples: Vec<Sample>,
    notes: &mut Vec<String>,
) -> RawLevels {
    let (mut treated, mut drugs, mut is_graded) = (Vec::new(), Vec::new(), Vec::new());
    for (at, treatment) in treatments.iter().enumerate() {
        let mut doses = samples.iter().map(|sample| sample.held[at].1).filter(|&dose| dose > 0.0);
        let (first, heading) =
            (doses.next().unwrap_or(1.0), excerpt(header.cell(treatment.column)));
        is_graded.push(doses.any(|dose| dose != first));
        treated.push(treatment.gene.clone());
        if !is_graded[at] && first != 1.0 {
            notes.push(format!("the dose {first} of `{heading}` was read as 1"));
        } else if is_graded[at] && treatment.inhibits {
            treated[at].name = name(treatment);
            drugs.push([name(treatment), treatment.gene.name.clone()]);
            let [drug, target] = [&treated[at], &treatment.gene].map(|it| excerpt(&it.name));
            notes.push(format!("`{heading}` has several doses, so it became the gene `{drug}`, which inhibits `{target}`"));
        }
    }
    let holds_off = |at: usize| treatments[at].inhibits && !is_graded[at];
    for sample in &mut samples {
        let given: Vec<(usize, f64)> =
            sample.held.iter().copied().filter(|it| it.1 > 0.0).collect();
        let is_inhibited = |at: usize| {
            let is_same =
                |other: usize| treated[other].name.eq_ignore_ascii_case(&treated[at].name);
            given.iter().any(|&(other, _)| holds_off(other) && is_same(other))
        };
        sample.held.retain(|&(at, dose)| dose > 0.0 || !holds_off(at));
        for (at, dose) in sample.held.iter_mut().filter(|held| held.1 > 0.0) {
            *dose = if is_inhibited(*at) {
                0.0
            } else if is_graded[*at] {
                *dose
            } else {
                1.0
            };
        }
        let word = |&(at, dose): &(usize, f64)| match is_graded[at] {
            true => format!("{} {dose}", name(&treatments[at])),
            false => name(&treatments[at]),
        };
        let words: Vec<String> = given.iter().map(word).collect();
        sample.label = if words.is_empty() { "untreated".into() } else { words.join(" + ") };
    }
    RawLevels { readouts, treated, samples, drugs }
}
