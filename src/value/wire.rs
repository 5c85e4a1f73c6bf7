//! The JSON forms of values and responses; see `docs/protocol.md`.

use serde::de::Error as _;
use serde::ser::SerializeMap;
use serde::{Deserialize, Deserializer, Serialize, Serializer};
use serde_json::Value as Json;

use super::{Integer, Outcome, Phase, Response, Value};
use crate::base::text::abridged;

/// Writes one line of JSON Lines.
pub(crate) fn write_line(
    out: &mut dyn std::io::Write,
    item: &impl Serialize,
) -> std::io::Result<()> {
    // One write, not one for each token: `out` is dynamic, and may be unbuffered.
    let mut line = Vec::with_capacity(1024);
    serde_json::to_writer(&mut line, item)?;
    line.push(b'\n');
    out.write_all(&line)
}

/// Reads one line of JSON Lines. An error's message is never compared, so it alone may hold a lone
/// surrogate or bytes that are no UTF-8: engines quote the program's own strings there.
pub(crate) fn read_line(line: &[u8]) -> serde_json::Result<Json> {
    serde_json::from_slice(line).or_else(|error| {
        let read = |mark| serde_json::from_str::<Json>(&with_bad_text_as(mark, line)).ok();
        let without_notes = |mut json: Json| {
            json.as_object_mut()?.retain(|key, _| key != "message" && key != "reason");
            Some(json)
        };
        // Two different marks leave the rest of the line alike only if it had no bad text.
        let rest = |mark| read(mark).and_then(without_notes);
        read(char::REPLACEMENT_CHARACTER)
            .filter(|_| rest('?').is_some_and(|first| Some(first) == rest('!')))
            .ok_or(error)
    })
}

fn with_bad_text_as(mark: char, line: &[u8]) -> String {
    let mut text = String::new();
    for chunk in line.utf8_chunks() {
        let mut rest = chunk.valid();
        while let Some(backslash) = rest.find('\\') {
            text += &rest[..backslash];
            rest = &rest[backslash..];
            let unit = |at: usize| {
                u16::from_str_radix(rest.get(at..at + 6)?.strip_prefix("\\u")?, 16).ok()
            };
            let (length, is_lone) = match (unit(0), unit(6)) {
                (Some(0xd800..0xdc00), Some(0xdc00..0xe000)) => (12, false),
                (Some(0xd800..0xe000), _) => (6, true),
                _ => (rest.ceil_char_boundary(2), false),
            };
            if is_lone {
                text.push(mark)
            } else {
                text += &rest[..length]
            }
            rest = &rest[length..];
        }
        text += rest;
        text.extend((!chunk.invalid().is_empty()).then_some(mark));
    }
    text
}

/// Serializes as the JSON string of its `Display` form.
struct Text<T>(T);

impl<T: std::fmt::Display> Serialize for Text<T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(&self.0)
    }
}

impl Value {
    /// The word for this value's type in the wire format.
    pub(crate) fn type_name(&self) -> &str {
        match self {
            Self::Null => "null",
            Self::Bool(_) => "bool",
            Self::Int(_) => "int",
            Self::Float(_) => "float",
            Self::String(_) => "string",
            Self::Char(_) => "char",
            Self::Symbol(_) => "symbol",
            Self::List(_) => "list",
            Self::Tuple(_) => "tuple",
            Self::Map(_) => "map",
            Self::Maybe(_) => "maybe",
            Self::Range { .. } => "range",
            Self::Function => "function",
            Self::Object => "object",
            Self::Controller => "controller",
            Self::Named(name, _) => name,
        }
    }
}

impl Serialize for Value {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut object = serializer.serialize_map(None)?;
        object.serialize_entry("type", self.type_name())?;
        self.serialize_content(&mut object)?;
        object.end()
    }
}

impl Value {
    fn serialize_content<M: SerializeMap>(&self, object: &mut M) -> Result<(), M::Error> {
        match self {
            Self::Named(name, content) => match &**content {
                Self::String(bytes) if name == "bytes" => {
                    object.serialize_entry("hex", &hex::encode(bytes))?;
                }
                _ => content.serialize_content(object)?,
            },
            Self::Null | Self::Function | Self::Object | Self::Controller => {}
            Self::Bool(value) => object.serialize_entry("value", value)?,
            Self::Int(_) | Self::Float(_) => object.serialize_entry("value", &Text(self))?,
            Self::String(bytes) => match str::from_utf8(bytes) {
                Ok(text) => object.serialize_entry("value", text)?,
                Err(_) => object.serialize_entry("hex", &hex::encode(bytes))?,
            },
            Self::Char(value) => object.serialize_entry("value", value)?,
            Self::Symbol(name) => object.serialize_entry("value", name)?,
            Self::List(items) | Self::Tuple(items) => object.serialize_entry("value", items)?,
            Self::Map(entries) => object.serialize_entry("value", entries)?,
            Self::Maybe(value) => object.serialize_entry("value", value)?,
            Self::Range { start, end, inclusive } => {
                object.serialize_entry("start", &Text(start))?;
                object.serialize_entry("end", &end.as_ref().map(Text))?;
                object.serialize_entry("inclusive", inclusive)?;
            }
        }
        Ok(())
    }
}

impl Response {
    /// Adds this response's keys to a JSON object, which may have others such as `id`.
    pub(crate) fn serialize_keys<M: SerializeMap>(&self, object: &mut M) -> Result<(), M::Error> {
        object.serialize_entry("outcome", self.outcome.name())?;
        let (key, text) = match &self.outcome {
            Outcome::Value(value) => {
                object.serialize_entry("value", value)?;
                ("", "")
            }
            Outcome::Error(phase, message) => {
                object.serialize_entry("phase", phase)?;
                ("message", message.as_str())
            }
            Outcome::Unspecified(reason) | Outcome::Unsupported(reason) => {
                ("reason", reason.as_str())
            }
            Outcome::Crash(message) | Outcome::Timeout(message) => ("message", message.as_str()),
        };
        let kind = self.error_kind.as_deref().unwrap_or_default();
        let texts = [("kind", kind), (key, text), ("stdout", self.stdout.as_str())];
        for (key, text) in texts.iter().filter(|(_, text)| !text.is_empty()) {
            object.serialize_entry(key, text)?;
        }
        if !self.alternatives.is_empty() {
            object.serialize_entry("or", &self.alternatives)?;
        }
        Ok(())
    }
}

impl Serialize for Response {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut object = serializer.serialize_map(None)?;
        self.serialize_keys(&mut object)?;
        object.end()
    }
}

impl<'de> Deserialize<'de> for Value {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        read_value(&Json::deserialize(deserializer)?).map_err(D::Error::custom)
    }
}

impl<'de> Deserialize<'de> for Response {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        read_response(&Json::deserialize(deserializer)?).map_err(D::Error::custom)
    }
}

/// Reads a response from a JSON object. Other keys, `id` among them, are left to the caller.
pub(crate) fn read_response(json: &Json) -> Result<Response, String> {
    let note = |key| json[key].as_str().unwrap_or_default().to_owned();
    let outcome = match text(json, "outcome")? {
        "value" => Outcome::Value(read_value(&json["value"])?),
        "error" => {
            let phase = Phase::deserialize(&json["phase"]);
            Outcome::Error(
                phase.map_err(|_| wrong(json, "phase", "\"syntax\", \"type\" or \"runtime\""))?,
                note("message"),
            )
        }
        "unspecified" => Outcome::Unspecified(note("reason")),
        "unsupported" => Outcome::Unsupported(note("reason")),
        "crash" => Outcome::Crash(note("message")),
        "timeout" => Outcome::Timeout(note("message")),
        _ => return Err(wrong(json, "outcome", "\"value\", \"error\" or \"unsupported\"")),
    };
    let stdout = if json["stdout"].is_null() { "" } else { text(json, "stdout")? };
    // An adapter may have used these two keys for purposes of its own, which stay harmless.
    let kind = json["kind"].as_str().filter(|_| matches!(outcome, Outcome::Error(..)));
    let alternatives = json["or"].as_array().into_iter().flatten();
    Ok(Response {
        error_kind: kind.filter(|kind| !kind.is_empty()).map(str::to_owned),
        alternatives: alternatives.filter_map(|other| read_response(other).ok()).collect(),
        ..Response::from(outcome).with_stdout(stdout)
    })
}

fn read_value(json: &Json) -> Result<Value, String> {
    let inner = &json["value"];
    let items = || inner.as_array().ok_or_else(|| wrong(json, "value", "an array"));
    Ok(match text(json, "type")? {
        "null" => Value::Null,
        "bool" => Value::Bool(flag(json, "value")?),
        "int" => Value::Int(integer(json, "value")?),
        "float" if !json["hex"].is_null() => {
            Value::Float(parsed(json, "hex", "16 hex digits", |digits| {
                Some(f64::from_be_bytes(hex::decode(digits).ok()?.try_into().ok()?))
            })?)
        }
        "float" => {
            Value::Float(parsed(json, "value", "a decimal, \"inf\", \"-inf\" or \"nan\"", |t| {
                t.parse().ok()
            })?)
        }
        "string" if json["hex"].is_null() => Value::from(text(json, "value")?),
        "string" => read_hex_string(json)?,
        "char" => Value::Char(parsed(json, "value", "one character", |text| text.parse().ok())?),
        "symbol" => Value::Symbol(text(json, "value")?.to_owned()),
        "list" => Value::List(items()?.iter().map(read_value).collect::<Result<_, _>>()?),
        "tuple" => Value::Tuple(items()?.iter().map(read_value).collect::<Result<_, _>>()?),
        "map" => Value::Map(items()?.iter().map(read_entry).collect::<Result<_, _>>()?),
        "maybe" if inner.is_null() => Value::Maybe(None),
        "maybe" => Value::Maybe(Some(Box::new(read_value(inner)?))),
        "range" => Value::Range {
            start: integer(json, "start")?,
            end: if json["end"].is_null() { None } else { Some(integer(json, "end")?) },
            inclusive: flag(json, "inclusive")?,
        },
        "function" => Value::Function,
        "object" => Value::Object,
        "controller" => Value::Controller,
        name => Value::named(name, read_content(json)?),
    })
}

/// What a value holds whose type is not the protocol's own, as far as its JSON shows.
fn read_content(json: &Json) -> Result<Value, String> {
    Ok(match &json["value"] {
        Json::Null if json["hex"].is_null() => Value::Null,
        Json::Null => read_hex_string(json)?,
        Json::Bool(value) => Value::Bool(*value),
        Json::String(text) => Value::from(text.as_str()),
        Json::Array(entries) if entries.first().is_some_and(Json::is_array) => {
            Value::Map(entries.iter().map(read_entry).collect::<Result<_, _>>()?)
        }
        Json::Array(items) => Value::List(items.iter().map(read_value).collect::<Result<_, _>>()?),
        _ => return Err(wrong(json, "value", "a string, an array, true or false")),
    })
}

fn read_hex_string(json: &Json) -> Result<Value, String> {
    parsed(json, "hex", "pairs of hex digits", |digits| hex::decode(digits).ok()).map(Value::String)
}

fn read_entry(json: &Json) -> Result<(Value, Value), String> {
    match json.as_array().map(Vec::as_slice) {
        Some([key, value]) => Ok((read_value(key)?, read_value(value)?)),
        _ => Err(format!(
            "a map's entry must be [KEY, VALUE], not {}",
            abridged(&json.to_string(), 120)
        )),
    }
}

fn text<'j>(json: &'j Json, key: &str) -> Result<&'j str, String> {
    json[key].as_str().ok_or_else(|| wrong(json, key, "a string"))
}

fn flag(json: &Json, key: &str) -> Result<bool, String> {
    json[key].as_bool().ok_or_else(|| wrong(json, key, "true or false"))
}

fn integer(json: &Json, key: &str) -> Result<Integer, String> {
    parsed(json, key, "decimal digits", Integer::from_decimal)
}

fn parsed<T>(
    json: &Json,
    key: &str,
    form: &str,
    parse: impl Fn(&str) -> Option<T>,
) -> Result<T, String> {
    json[key]
        .as_str()
        .and_then(parse)
        .ok_or_else(|| wrong(json, key, &format!("a string holding {form}")))
}

fn wrong(json: &Json, key: &str, wanted: &str) -> String {
    format!("\"{key}\" must be {wanted} in {}", abridged(&json.to_string(), 120))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_form_survives_the_wire() {
        let text = concat!(
            r#"[null, true, -3, 0.1, -0.0, -inf, nan, "é", "\xff", 'c', :a, (1, 2), "#,
            "{:k => []}, yes(none), 0..=5, 3.., <function>, <object>, <controller>, ",
            r#"<undefined>, bytes("a"), uint(3), set([1]), record({1 => 2})]"#,
        );
        let response = Response::from(text.parse::<Value>().unwrap()).with_stdout("out");
        assert_eq!(
            serde_json::from_str::<Response>(&serde_json::to_string(&response).unwrap()).unwrap(),
            response
        );
    }

    #[test]
    fn only_a_message_may_hold_a_lone_surrogate() {
        let message = |line: &[u8]| read_line(line).ok().map(|json| json["message"].clone());
        let read = message(br#"{"message":"\ud800 \\ud800 \ud83d\ude00"}"#);
        assert_eq!(read, Some("\u{fffd} \\ud800 \u{1f600}".into()));
        assert_eq!(message(b"{\"message\":\"\xff\"}"), Some("\u{fffd}".into()));
        assert_eq!(message(br#"{"message":"","stdout":"\udc00"}"#), None);
    }

    #[test]
    fn numbers_travel_as_strings() {
        assert_eq!(
            serde_json::to_string(&Value::from(-3)).unwrap(),
            r#"{"type":"int","value":"-3"}"#
        );
        let error = serde_json::from_str::<Value>(r#"{"type":"int","value":3}"#).unwrap_err();
        assert!(error.to_string().contains("must be a string holding decimal digits"));
    }

    #[test]
    fn a_float_may_come_as_its_bits() {
        let read = |text| serde_json::from_str::<Value>(text).ok();
        assert_eq!(read(r#"{"type":"float","hex":"3FB999999999999a"}"#), Some(Value::Float(0.1)));
        assert_eq!(read(r#"{"type":"float","hex":"3ff0"}"#), None);
    }

    #[test]
    fn the_deepest_value_fits_the_json_reader() {
        let nest = |inner, _| Value::Map(vec![(Value::Null, inner)]);
        let response =
            Response::from((0..crate::base::limits::VALUE_DEPTH).fold(Value::Null, nest));
        assert_eq!(
            serde_json::from_str::<Response>(&serde_json::to_string(&response).unwrap()).unwrap(),
            response
        );
    }
}
