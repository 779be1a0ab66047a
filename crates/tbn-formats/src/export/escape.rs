//! Escapes users' text for JSON and XML.

/// `text` in quotes, on one line.
pub(super) fn json_string(text: &str) -> String {
    let quoted = serde_json::Value::from(text).to_string();
    quoted
        .replace('\u{85}', "\\u0085")
        .replace('\u{2028}', "\\u2028")
        .replace('\u{2029}', "\\u2029")
}

/// `text` without the characters that XML cannot hold even when escaped.
pub(super) fn printable(text: &str) -> String {
    text.replace(|c: char| c.is_control() || matches!(c, '\u{fffe}' | '\u{ffff}'), "\u{fffd}")
}

pub(super) fn xml_text(text: &str) -> String {
    quick_xml::escape::escape(printable(text)).into_owned()
}
