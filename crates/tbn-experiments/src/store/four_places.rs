//! Levels as they stand in tables, which may have millions.

use std::fmt::{self, Display};

/// A number that is spelled as by `{:.4}`, which is itself slow on 0 and 1.
pub(super) struct FourPlaces(pub f32);

impl Display for FourPlaces {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.0.is_sign_negative() || !(0.0..=1.0).contains(&self.0) {
            return write!(f, "{:.4}", self.0);
        }
        // The product has at most 38 bits, so it is exact.
        let units = (f64::from(self.0) * 1e4).round_ties_even() as u32;
        write!(f, "{}.{:04}", units / 10_000, units % 10_000)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_rounds_as_the_standard_library_does() {
        let near_ties = (0..=20_000).map(|at| at as f32 / 20_000.0);
        let ties = (0..=32).map(|at| at as f32 / 32.0);
        for level in near_ties.chain(ties).chain([-0.0, -0.5, 1.5, f32::NAN]) {
            assert_eq!(FourPlaces(level).to_string(), format!("{level:.4}"));
        }
    }
}
