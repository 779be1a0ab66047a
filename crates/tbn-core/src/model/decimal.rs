//! Numbers exactly as they are written.

use std::fmt;
use std::str::FromStr;

use num_bigint::BigInt;
use num_traits::{Signed, ToPrimitive, Zero};

use crate::Error;

const MAX_DIGITS: usize = 400;
/// The powers of ten at which a number's first digit may stand.
const MAGNITUDES: std::ops::RangeInclusive<i64> = -400..=300;

/// A decimal number without rounding: 0.1 + 0.7 is 0.8.
#[derive(Debug, Clone, Default, PartialEq, Eq, Hash)]
pub struct Decimal {
    /// Has no trailing zero, so that equal numbers are equal here.
    digits: BigInt,
    exponent: i32,
}

impl Decimal {
    /// Whether the number is 0.
    pub fn is_zero(&self) -> bool {
        self.digits.is_zero()
    }

    /// Whether the number is below 0.
    pub fn is_negative(&self) -> bool {
        self.digits.is_negative()
    }

    /// The nearest float, for drawing.
    pub fn to_f64(&self) -> f64 {
        self.to_string().parse().expect("a decimal is spelled as a float is")
    }

    /// The shortest decimal that reads back as `value`; none for an infinity or NaN.
    pub(crate) fn from_f32(value: f32) -> Option<Self> {
        if value == 0.0 { Some(Self::default()) } else { format!("{value:e}").parse().ok() }
    }

    pub(crate) fn exponent(&self) -> i32 {
        self.exponent
    }

    /// The number as a count of `10^unit`, where `unit` is at most its own exponent.
    pub(crate) fn in_units(&self, unit: i32) -> BigInt {
        &self.digits * BigInt::from(10).pow((self.exponent - unit).unsigned_abs())
    }
}

/// Integers whose every signed sum has the sign of that of the `numbers`.
///
/// Numbers that together are less than one unit of all larger ones only break those ones' ties. So
/// the powers of ten between the two kinds are left out: 1 and 10⁻³⁰ become 10 and 1.
pub(crate) fn without_gaps(numbers: &[&Decimal]) -> Vec<BigInt> {
    let mut ascending: Vec<usize> =
        (0..numbers.len()).filter(|&at| !numbers[at].is_zero()).collect();
    ascending.sort_by_key(|&at| numbers[at].exponent);
    let (mut integers, mut total) = (vec![BigInt::ZERO; numbers.len()], BigInt::ZERO);
    let (mut exponent, mut unit) = (i32::MIN, BigInt::from(1));
    for at in ascending {
        while exponent < numbers[at].exponent && unit <= total {
            (exponent, unit) = (exponent + 1, unit * 10);
        }
        exponent = numbers[at].exponent;
        integers[at] = &numbers[at].digits * &unit;
        total += integers[at].abs();
    }
    integers
}

impl From<i64> for Decimal {
    fn from(mut value: i64) -> Self {
        let mut exponent = 0;
        while value != 0 && value % 10 == 0 {
            value /= 10;
            exponent += 1;
        }
        Self { digits: value.into(), exponent }
    }
}

impl FromStr for Decimal {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let excerpt = || text.chars().take(40).collect::<String>();
        let (number, power) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
        let unsigned = number.strip_prefix(['+', '-']).unwrap_or(number);
        let (whole, fraction) = unsigned.split_once('.').unwrap_or((unsigned, ""));
        let all = [whole, fraction].concat();
        let is_digits = |part: &str| !part.is_empty() && part.bytes().all(|b| b.is_ascii_digit());
        if !is_digits(&all) || !is_digits(power.strip_prefix(['+', '-']).unwrap_or(power)) {
            return Err(Error::NotANumber(excerpt()));
        }
        let significant = all.trim_matches('0');
        if significant.is_empty() {
            return Ok(Self::default());
        }
        let power: i32 = power.parse().map_err(|_| Error::NumberOutOfRange(excerpt()))?;
        let zeros = all.len() - all.trim_end_matches('0').len();
        let exponent = i64::from(power) + zeros as i64 - fraction.len() as i64;
        let magnitude = exponent + significant.len() as i64 - 1;
        if significant.len() > MAX_DIGITS || !MAGNITUDES.contains(&magnitude) {
            return Err(Error::NumberOutOfRange(excerpt()));
        }
        let digits: BigInt = significant.parse().map_err(|_| Error::NotANumber(excerpt()))?;
        let digits = if number.starts_with('-') { -digits } else { digits };
        Ok(Self { digits, exponent: exponent as i32 })
    }
}

impl fmt::Display for Decimal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let sign = if self.is_negative() { "-" } else { "" };
        // A dense network has millions of numbers, and a machine word is spelled much sooner.
        let magnitude = self.digits.magnitude();
        let digits = magnitude.to_u64().map_or_else(|| magnitude.to_string(), |it| it.to_string());
        let point = digits.len() as i32 + self.exponent;
        let zeros = |count: i32| "0".repeat(count.unsigned_abs() as usize);
        f.pad(&match self.exponent {
            0..=15 => format!("{sign}{digits}{}", zeros(self.exponent)),
            ..0 if point > 0 => {
                let (whole, fraction) = digits.split_at(point as usize);
                format!("{sign}{whole}.{fraction}")
            }
            ..0 if point > -10 => format!("{sign}0.{}{digits}", zeros(point)),
            exponent => format!("{sign}{digits}e{exponent}"),
        })
    }
}

#[cfg(test)]
mod tests {
    use rand::RngExt;

    use super::*;

    #[test]
    fn spellings_of_a_number_read_alike() {
        for (text, plain) in [
            ("1.50", "1.5"),
            ("-0.0", "0"),
            ("+.25", "0.25"),
            ("12E2", "1200"),
            ("-1e-3", "-0.001"),
            ("1.0e-30", "1e-30"),
            ("25e40", "25e40"),
            ("-18446744073709551616.50", "-18446744073709551616.5"),
        ] {
            let number: Decimal = text.parse().unwrap();
            assert_eq!(number.to_string(), plain);
            assert_eq!(plain.parse::<Decimal>().unwrap(), number);
        }
        assert_eq!(Decimal::from(-300), "-3e2".parse().unwrap());
    }

    #[test]
    fn closing_the_gaps_keeps_the_sign_of_every_signed_sum() {
        let mut rng = crate::seeded(1);
        for _ in 0..200 {
            let numbers = [(); 5].map(|()| {
                let exponent = [-60, -31, -30, -2, -1, 0, 1, 40][rng.random_range(0..8)];
                format!("{}e{exponent}", rng.random_range(-12..=12)).parse::<Decimal>().unwrap()
            });
            let whole = numbers.each_ref().map(|number| number.in_units(-60));
            let closed = without_gaps(&numbers.each_ref());
            assert!(closed.iter().all(|integer| integer.bits() < 40), "{closed:?}");
            for signs in 0..243 {
                let sum = |integers: &[BigInt]| -> BigInt {
                    (0..5).map(|at| &integers[at as usize] * (signs / 3i32.pow(at) % 3 - 1)).sum()
                };
                assert_eq!(sum(&closed).sign(), sum(&whole).sign(), "{numbers:?}");
            }
        }
    }

    #[test]
    fn other_text_is_refused() {
        for text in ["", ".", "1,5", "NaN", "1e", "--1", "1_0", "1e999999999999", "1e-401"] {
            assert!(text.parse::<Decimal>().is_err(), "{text}");
        }
    }
}
