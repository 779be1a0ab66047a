//! What a relation between two genes says of its sign and its direction.

use tbn_core::Sign;

use crate::schema::is_among;
use crate::sheet::keyword;

const UP: &str = "activat stimulat promot induc induct upregulat enhanc increas transactivat";
const DOWN: &str =
    "inhibit repress suppress inactivat deactivat downregulat decreas degrad degradat";
const OPEN: &str = "regulat interact control bind";
const ENDINGS: [&str; 14] =
    ["", "s", "e", "es", "ed", "ing", "ion", "or", "er", "ory", "ive", "ors", "ions", "ement"];
/// Words after a verb that leave its sign as it is, and words that turn it over.
const SAME: &str = "of the with activity quantity amount expression transcription translation \
    production synthesis activation";
const OPPOSITE: &str = "degradation inhibition repression inactivation decay";
/// SIGNOR's mechanisms, as in `down-regulates quantity by repression`.
const MECHANISMS: [&str; 4] = ["expression", "repression", "stabilization", "destabilization"];

/// A sign if one is stated, and whether the second gene is the regulator, as in `activated by`.
pub(super) type Relation = (Option<Sign>, bool);

pub(super) fn opposite(sign: Sign) -> Sign {
    match sign {
        Sign::Activates => Sign::Inhibits,
        Sign::Inhibits => Sign::Activates,
        Sign::Either => Sign::Either,
    }
}

/// The relation that the whole of `cell` states; none unless every word of it is known.
pub(super) fn relation(cell: &str) -> Option<Relation> {
    let lower = cell.to_lowercase().replace(['−', '–'], "-");
    let symbol = match lower.as_str() {
        "+" | "1" | "+1" | "1.0" | "->" | "-->" | "->+" | "→" | "up" | "pos" => Sign::Activates,
        "-" | "-1" | "-1.0" | "-|" | "--|" | "->-" | "⊣" | "down" | "neg" => Sign::Inhibits,
        "<-" | "<--" | "←" => return Some((Some(Sign::Activates), true)),
        "|-" | "|--" | "⊢" => return Some((Some(Sign::Inhibits), true)),
        "+-" | "-+" | "+/-" | "-/+" | "±" | "dual" | "both" | "either" | "bimodal" => Sign::Either,
        "?" | "-?" | "pp" | "pd" => return Some((None, false)),
        _ if lower.len() > 100 => return None,
        _ => {
            let joined = lower.replace(" and ", "/").replace(" or ", "/");
            let mut parts = joined.split(['/', ';', ',', '|']).map(phrase);
            let first = parts.next()??;
            return parts.try_fold(first, |(sign, is_passive), other| {
                let other = other.filter(|other| other.1 == is_passive)?;
                Some((merged(sign, other.0), is_passive))
            });
        }
    };
    Some((Some(symbol), false))
}

fn phrase(text: &str) -> Option<Relation> {
    let text =
        keyword(text).replace("up regulat", "upregulat").replace("down regulat", "downregulat");
    if ["unknown", "undefined", "form complex"].contains(&text.as_str()) {
        return Some((None, false));
    }
    let all: Vec<&str> = text.split(' ').collect();
    let words = all.strip_prefix(&["is"]).unwrap_or(&all);
    let verb = |word: &str| {
        let has_ending = |stem| word.strip_prefix(stem).is_some_and(|end| ENDINGS.contains(&end));
        let kinds = [(UP, Sign::Activates), (DOWN, Sign::Inhibits), (OPEN, Sign::Either)];
        kinds.into_iter().find(|kind| kind.0.split(' ').any(has_ending)).map(|kind| kind.1)
    };
    let (sign, rest) = match words {
        [first @ ("positive" | "positively" | "negative" | "negatively"), rest @ ..] => {
            let is_noun = |word: &str| {
                verb(word) == Some(Sign::Either) || ["effect", "influence"].contains(&word)
            };
            let skipped = usize::from(rest.first().is_some_and(|word| is_noun(word)));
            let sign = if first.starts_with('p') { Sign::Activates } else { Sign::Inhibits };
            (sign, &rest[skipped..])
        }
        [first, rest @ ..] => (verb(first)?, rest),
        [] => return None,
    };
    let (sign, is_passive) = match rest {
        ["by"] => Some((sign, true)),
        ["quantity", "by", mechanism] if MECHANISMS.contains(mechanism) => Some((sign, false)),
        _ => rest.iter().try_fold((sign, false), |(sign, _), word| match () {
            () if is_among(SAME, word) => Some((sign, false)),
            () => is_among(OPPOSITE, word).then(|| (opposite(sign), false)),
        }),
    }?;
    Some((Some(sign).filter(|&sign| sign != Sign::Either), is_passive))
}

/// A sign that is stated beats none, and two that differ make either.
pub(super) fn merged(one: Option<Sign>, other: Option<Sign>) -> Option<Sign> {
    match one.zip(other) {
        Some((one, other)) if one != other => Some(Sign::Either),
        _ => one.or(other),
    }
}
