//! Counts, lists and excerpts, as every message words them.

/// The number with its noun, as in `1 gene` and `2 genes`.
pub fn count(number: impl ToString, noun: &str) -> String {
    let number = number.to_string();
    format!("{number} {noun}{}", if number == "1" || noun.ends_with("series") { "" } else { "s" })
}

/// The first `most` of `items` joined by commas, and how many more there are; or `none`.
pub fn first_of(items: impl IntoIterator<Item: AsRef<str>>, most: usize) -> String {
    let mut items = items.into_iter();
    let first: Vec<String> = items.by_ref().take(most).map(|item| item.as_ref().into()).collect();
    match items.count() {
        0 if first.is_empty() => "none".into(),
        0 => first.join(", "),
        more => format!("{} and {more} more", first.join(", ")),
    }
}

/// The first `most` letters of `text`, and `…` if it has more.
pub fn start_of(text: &str, most: usize) -> String {
    text.char_indices().nth(most).map_or(text.into(), |(end, _)| format!("{}…", &text[..end]))
}

/// Puts a message in a front end's own words.
///
/// The library knows no flags or keywords. It writes ``the option `time_limit` `` or
/// ``the option `method = margin` ``, and `spell` is given each such name and value. The words
/// before the backticks tell an option from a gene that happens to have its name.
pub fn respell_options(message: &str, spell: impl Fn(&str, Option<&str>) -> String) -> String {
    let mut parts = message.split("the option `");
    let opening = parts.next().unwrap_or_default().to_string();
    parts.fold(opening, |text, part| {
        let (option, rest) = part.split_once('`').unwrap_or((part, ""));
        let (name, value) =
            option.split_once(" = ").map_or((option, None), |(name, value)| (name, Some(value)));
        format!("{text}`{}`{rest}", spell(name, value))
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_long_list_is_cut_and_counted() {
        let lists = [0, 2, 5].map(|length| first_of(&["a", "b", "c", "d", "e"][..length], 2));
        assert_eq!(lists, ["none", "a, b", "a, b and 3 more"]);
    }

    #[test]
    fn options_are_respelled_and_a_gene_of_the_same_name_is_not() {
        let message = "`time` is no gene; raise the option `time`, or pass the option `a = b=c`.";
        let spelled = respell_options(message, |name, value| format!("{name}:{value:?}"));
        assert_eq!(spelled, "`time` is no gene; raise `time:None`, or pass `a:Some(\"b=c\")`.");
    }
}
