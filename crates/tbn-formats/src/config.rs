//! Settings in TOML or JSON.

use serde::Serialize;
use serde::de::DeserializeOwned;

use crate::error::{Fault, Result, line_at};

const REMEDY: &str = "Correct it; docs/config.md lists every key";

pub(crate) fn json_fault(error: serde_json::Error) -> Fault {
    let message = error.to_string();
    let cause = message.rsplit_once(" at line ").map_or(message.as_str(), |(cause, _)| cause);
    if error.is_data() {
        Fault::new(cause, "Correct it; docs/formats.md describes the file").on_line(error.line())
    } else {
        let remedy = "Correct it; JSON has no comments, no NaN, and no comma after a last item";
        Fault::new(format!("it is not valid JSON ({cause})"), remedy).on_line(error.line())
    }
}

fn at_key(path: &serde_path_to_error::Path, fault: Fault) -> Fault {
    match path.iter().next() {
        Some(_) if !path.to_string().contains('?') => {
            Fault { cause: format!("`{path}`: {}", fault.cause), remedy: REMEDY.into(), ..fault }
        }
        _ => fault,
    }
}

pub(crate) fn read<T: DeserializeOwned>(text: &str, is_json: bool) -> Result<T> {
    if is_json {
        let mut parser = serde_json::Deserializer::from_str(text);
        let value = serde_path_to_error::deserialize(&mut parser)
            .map_err(|error| at_key(&error.path().clone(), json_fault(error.into_inner())))?;
        return parser.end().map(|()| value).map_err(json_fault);
    }
    // Text that is pasted from a web page has no-break spaces.
    let text = text.replace('\u{a0}', " ");
    let toml_fault = |error: &toml::de::Error| {
        Fault::new(error.message().trim(), REMEDY)
            .on_line(error.span().map(|span| line_at(text.as_bytes(), span.start)))
    };
    let parser = toml::Deserializer::parse(&text).map_err(|error| toml_fault(&error))?;
    serde_path_to_error::deserialize(parser)
        .map_err(|error| at_key(error.path(), toml_fault(error.inner())))
}

/// The line on which a TOML or JSON text sets `key`, which may be `section.name`.
pub fn line_of_key(text: &str, key: &str) -> Option<usize> {
    let (section, name) = key.rsplit_once('.').unwrap_or(("", key));
    let sets = |line: &str, name: &str| {
        let has = |mark: char, rest: &str| rest.trim_start().starts_with(mark);
        line.trim_start().strip_prefix(name).is_some_and(|rest| has('=', rest))
            || line.split(&format!("\"{name}\"")).skip(1).any(|rest| has(':', rest))
    };
    let opens = |line: &str| {
        section.is_empty() || line.contains(&format!("[{section}]")) || sets(line, section)
    };
    let mut lines = (1..).zip(text.lines());
    let found = lines.clone().skip_while(|it| !opens(it.1)).find(|it| sets(it.1, name));
    found.or_else(|| lines.find(|it| sets(it.1, key))).map(|(number, _)| number)
}

/// Settings as TOML; none if TOML cannot hold them.
pub fn config_to_toml(config: &impl Serialize) -> Option<String> {
    toml::to_string(config).ok()
}
