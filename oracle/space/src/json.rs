//! Writes JSON as text. A certificate can hold millions of steps, too many to hold as values first.

use std::fmt::{Display, Write};

fn append(json: &mut String, more: impl Display) {
    write!(json, "{more}").expect("writing to a string cannot fail");
}

/// A string.
pub fn text(content: impl Display) -> String {
    let mut json = String::with_capacity(16);
    append(&mut json, format_args!("\"{content}"));
    if json[1..].contains(|c: char| c < ' ' || c == '"' || c == '\\') {
        return serde_json::Value::from(&json[1..]).to_string();
    }
    json + "\""
}

/// An array of what is JSON already.
pub fn array(items: impl IntoIterator<Item: Display>) -> String {
    let mut json = String::from("[");
    for (index, item) in items.into_iter().enumerate() {
        json.push_str(if index == 0 { "" } else { "," });
        append(&mut json, item);
    }
    json + "]"
}

/// An array of strings.
pub fn texts(items: impl IntoIterator<Item: Display>) -> String {
    array(items.into_iter().map(text))
}

/// An object that is built key by key.
#[derive(Default)]
pub struct Object(String);

impl Object {
    /// The object of this one key.
    pub fn of(key: &str, json: impl Display) -> Object {
        Object::default().with(key, json)
    }

    /// Adds a key, which needs no escapes.
    pub fn with(mut self, key: &str, json: impl Display) -> Object {
        self.0.reserve(64);
        self.0
            .extend([if self.0.is_empty() { "\"" } else { ",\"" }, key, "\":"]);
        append(&mut self.0, json);
        self
    }

    /// Adds a key, unless it has no value.
    pub fn with_some(self, key: &str, json: Option<impl Display>) -> Object {
        json.into_iter()
            .fold(self, |object, json| object.with(key, json))
    }

    /// Adds a key for a flag that is set.
    pub fn with_flag(self, key: &str, flag: bool) -> Object {
        self.with_some(key, flag.then_some(true))
    }

    /// Adds a key for an array that is not empty.
    pub fn with_any(self, key: &str, items: impl IntoIterator<Item: Display>) -> Object {
        self.with_some(key, Some(array(items)).filter(|json| json != "[]"))
    }
}

impl Display for Object {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{{{}}}", self.0)
    }
}

/// A value, or `null`.
pub fn nullable(json: Option<impl Display>) -> String {
    json.map_or("null".into(), |json| json.to_string())
}
