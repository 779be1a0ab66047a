//! JSON objects that are stated once, key by key, and written in that order.
//!
//! They stream, where a `serde_json::Value` of a large screen would take many times the memory of
//! its text, and would widen each `f32` to digits that it does not have.

use serde::{Serialize, Serializer};

/// The entries of two objects.
#[derive(Serialize)]
pub(super) struct Object<First, Second> {
    #[serde(flatten)]
    first: First,
    #[serde(flatten)]
    second: Second,
}

/// An object with the (key, value) pairs of an iterator.
pub(super) struct Entries<Pairs>(pub Pairs);

impl<Key: Serialize, Value: Serialize, Pairs> Serialize for Entries<Pairs>
where
    Pairs: Iterator<Item = (Key, Value)> + Clone,
{
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map(self.0.clone())
    }
}

/// One entry, or none.
pub(super) struct Entry<Value>(&'static str, Option<Value>);

impl<Value: Serialize> Serialize for Entry<Value> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map(self.1.iter().map(|value| (self.0, value)))
    }
}

/// An object without entries.
pub(super) fn object() -> Object<(), ()> {
    Object { first: (), second: () }
}

impl<First, Second> Object<First, Second> {
    pub fn with<Value>(self, key: &'static str, value: Value) -> Object<Self, Entry<Value>> {
        self.with_any(key, Some(value))
    }

    /// Has `key` only if there is a `value`.
    pub fn with_any<Value>(
        self,
        key: &'static str,
        value: Option<Value>,
    ) -> Object<Self, Entry<Value>> {
        self.and(Entry(key, value))
    }

    /// Has the entries of `more` too, which may be an `Option`.
    pub fn and<More>(self, more: More) -> Object<Self, More> {
        Object { first: self, second: more }
    }
}

/// The array of what `json` makes of each of `items`.
pub(super) fn each<Item, Json>(
    items: impl IntoIterator<Item = Item>,
    json: impl FnMut(Item) -> Json,
) -> Vec<Json> {
    items.into_iter().map(json).collect()
}
