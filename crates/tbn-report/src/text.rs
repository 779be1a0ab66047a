//! Users' text and numbers, made fit to show.

use tbn_core::{Decimal, Sign, SignedEdge};

/// Each sign of an edge, with its arrow on a page and in a terminal.
pub(crate) const ARROWS: [(Sign, &str, &str); 3] = [
    (Sign::Activates, "\u{a0}→\u{a0}", " -> "),
    (Sign::Inhibits, "\u{a0}⊣\u{a0}", " -| "),
    (Sign::Either, "\u{a0}–?\u{a0}", " -? "),
];

/// An edge between two of `genes`, as in `A → B`.
pub fn edge_name(genes: &[String], (source, target, sign): SignedEdge) -> String {
    let arrow = ARROWS.iter().find(|arrow| arrow.0 == sign).map_or("", |arrow| arrow.1);
    format!("{}{arrow}{}", genes[source], genes[target])
}

/// `text` as the content of an HTML or SVG element or attribute.
pub(crate) fn escape(text: &str) -> String {
    quick_xml::escape::escape(printable(text)).into_owned()
}

/// `text` without the characters that could drive a terminal, or that XML cannot hold.
pub(crate) fn printable(text: &str) -> String {
    text.replace(|c: char| c.is_control() || matches!(c, '\u{fffe}' | '\u{ffff}'), "\u{fffd}")
}

/// `text` cut to `most` characters, for a label in a figure.
pub(crate) fn shorten(text: &str, most: usize) -> String {
    if text.chars().count() <= most {
        return text.to_string();
    }
    text.chars().take(most - 1).chain(['…']).collect()
}

/// About how wide `text` is in a sans-serif font of `size`.
pub(crate) fn width(text: &str, size: f64) -> f64 {
    let em = |c: char| match c {
        'A'..='Z' | 'm' | 'w' | '%' => 0.72,
        '\u{1100}'.. if c.is_alphabetic() => 1.0,
        _ => 0.56,
    };
    size * text.chars().map(em).sum::<f64>()
}

/// A share as a percentage that is 0% or 100% only when it is exactly that.
pub fn percent(share: f64) -> String {
    match 100.0 * share {
        0.0 => "0%".into(),
        100.0 => "100%".into(),
        ..0.1 => "<0.1%".into(),
        99.9.. => ">99.9%".into(),
        value => format!("{value:.1}%"),
    }
}

/// A number as `{:.4}` spells it. That is slow, and a screen has millions of levels, so one from
/// 0 to 1 is rounded as an integer unless it is near a tie.
pub(crate) fn four_places(number: f64) -> String {
    let scaled = number * 1e4;
    if number.is_sign_positive() && number <= 1.0 && (scaled.fract() - 0.5).abs() > 1e-9 {
        let units = scaled.round() as u32;
        return format!("{}.{:04}", units / 10_000, units % 10_000);
    }
    format!("{number:.4}")
}

/// A change of level with its sign, or 0 if it rounds to none.
pub fn signed(change: f32) -> String {
    if change.abs() < 0.005 { "0".into() } else { format!("{change:+.2}").replace('-', "−") }
}

/// A number in at most about three digits, with a true minus sign.
pub(crate) fn brief(number: f64) -> String {
    let text = match number.abs() {
        0.0 => "0".into(),
        0.005..1e6 => {
            format!("{number:.2}").trim_end_matches('0').trim_end_matches('.').to_string()
        }
        _ => format!("{number:.0e}"),
    };
    text.replace('-', "−")
}

/// A number of any size in three significant digits, or up to six before the point.
pub fn three_digits(number: f64) -> String {
    let text = match number.abs() {
        0.0 => "0".into(),
        100.0..1e6 => format!("{number:.0}"),
        1e-4..100.0 => format!("{number:.2e}").parse().unwrap_or(number).to_string(),
        _ => format!("{number:.2e}"),
    };
    text.replace('-', "−")
}

pub(crate) fn brief_decimal(number: &Decimal) -> String {
    brief(number.to_f64())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn four_places_are_rounded_as_the_standard_library_does() {
        let near_ties = (0..=20_000).map(|at| f64::from(at) / 20_000.0);
        let near_ties = near_ties.flat_map(|it| [it, it.next_up(), f64::from(it as f32)]);
        for number in near_ties.chain([-0.0, -0.5, 1.5, f64::NAN, f64::INFINITY]) {
            assert_eq!(four_places(number), format!("{number:.4}"));
        }
    }

    #[test]
    fn a_rare_share_is_not_rounded_to_none() {
        assert_eq!(
            [0.0, 1e-7, 0.25, 0.99999, 1.0].map(percent),
            ["0%", "<0.1%", "25.0%", ">99.9%", "100%"]
        );
    }
}
