//! Levels that were measured under treatments. Nothing is proven of them: they are scored.

pub(crate) mod baselines;
pub(crate) mod design;
pub(crate) mod doses;
pub(crate) mod graded;
pub(crate) mod linear;
mod measurements;
pub(crate) mod on_off;
mod penalty_path;
pub(crate) mod ridge;
pub(crate) mod samples;
pub(crate) mod sharpening;
pub(crate) mod steady_state;

pub use self::measurements::{Measurement, Measurements, SquaredError};

#[cfg(test)]
pub(crate) mod tests {
    use crate::testing::genes;
    use crate::{Doses, Gene, Measurement, Measurements, Mutant};

    /// `held` spells the value of each gene from the first, with `-` for one that is free.
    pub fn mutant(held: &str) -> Mutant {
        let held = Gene::all(held.len()).zip(held.chars()).filter(|held| held.1 != '-');
        held.fold(Mutant::default(), |mutant, (gene, value)| mutant.with(gene, value == '1'))
    }

    /// Three genes, of which the last is measured.
    pub fn measurements(rows: &[(&str, Option<f32>)]) -> Measurements {
        let row =
            |&(held, level): &(&str, _)| Measurement::new(held.into(), mutant(held), vec![level]);
        Measurements::new(genes(3), vec![Gene(2)], &rows.iter().map(row).collect::<Vec<_>>())
    }

    #[test]
    fn replicates_are_averaged_over_the_levels_that_they_have() {
        let rows = [("1", Some(0.25)), ("0", None), ("1", None), ("1", Some(0.75))];
        let levels: Vec<_> = measurements(&rows).conditions().iter().map(|c| c.levels[0]).collect();
        assert_eq!(levels, [Some(0.5), None]);
    }

    #[test]
    fn a_fold_has_the_scales_and_the_design_of_its_own_rows() {
        let row = |(amount, value)| super::samples::Sample {
            name: String::new(),
            doses: Doses::default().with(Gene(0), amount),
            time: 0.0,
            values: vec![Some(value)],
        };
        let rows = [(0.0, 100.0), (0.5, 300.0), (8.0, 900.0), (0.5, 200.0)].map(row).into();
        let (genes, readouts, amounts) = (genes(2), vec![Gene(1)], Vec::new());
        let samples = super::samples::Samples { genes, readouts, rows, are_scaled: true, amounts };
        let (all, levels) =
            (Measurements::of(samples), |it: &Measurements| it.conditions()[1].clone());
        assert_eq!(levels(&all).levels, [Some(0.1875)]);
        let fold = all.of_conditions(&[0, 1]);
        assert_eq!((levels(&fold).levels, fold.conditions().len()), (vec![Some(0.75)], 2));
        assert_eq!(levels(&fold).doses.level(Gene(0)), Some(1.0));
    }

    #[test]
    fn a_treatment_is_a_departure_from_the_untreated_condition() {
        let measured = measurements(&[("0", None), ("1", None), ("10", None)]);
        assert_eq!(measured.design().untreated, mutant("0"));
        assert_eq!(measured.design().treatments, [(Gene(0), true), (Gene(1), false)]);
        assert_eq!(measurements(&[("1", None), ("10", None)]).design().untreated, mutant("1"));
    }

    #[test]
    fn a_condition_gathers_its_rows_at_all_times() {
        let row = |(amount, level)| {
            Measurement::of_doses(
                String::new(),
                Doses::default().with(Gene(0), amount),
                vec![Some(level)],
            )
        };
        let rows = [(1.0, 0.5), (0.6, 0.1), (1.0, 0.25), (1.0, 0.75)].map(row);
        let measured =
            Measurements::at_times(genes(2), vec![Gene(1)], &rows, &[30.0, 5.0, 5.0, 5.0]);
        let [full, less] = measured.conditions() else { panic!("{measured:?}") };
        assert_eq!(measured.times(), [5.0, 30.0]);
        assert_eq!(full.course, [[Some(0.5)]; 2]);
        assert_eq!((&less.course[0][..], &less.levels[..]), (&[Some(0.1)][..], &[None][..]));
        assert_eq!(measured.replicate_variances(), [0.125 / 4.0]);
        // Never off and mostly on, so the smaller dose is the treatment.
        assert_eq!(measured.design().features(&full.doses), [0.0]);
        assert!((measured.design().features(&less.doses)[0] - 0.4).abs() < 1e-6);
    }
}
