//! Counts and lists, as every message words them.

/// The number with its noun, as in `1 gene` and `2 genes`.
pub fn count(number: u64, noun: &str) -> String {
    format!("{number} {noun}{}", if number == 1 { "" } else { "s" })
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_long_list_is_cut_and_counted() {
        let lists = [0, 2, 5].map(|length| first_of(&["a", "b", "c", "d", "e"][..length], 2));
        assert_eq!(lists, ["none", "a, b", "a, b and 3 more"]);
    }
}
