//! What made an answer, so that it can be made again.

use serde::{Serialize, Serializer};
use serde_json::Value;
use sha2::{Digest, Sha256};

use super::trail::{Trail, each_once};
use super::{Command, Request, Setting, Shape};

/// What every answer carries beside its figures and its warnings.
#[derive(Debug, Clone, Default, Serialize)]
pub(crate) struct Background {
    pub(crate) notes: Vec<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) currency: Option<String>,
    pub(crate) provenance: Provenance,
}

/// It has no clock and no thread count, since equal runs print equal bytes.
#[derive(Debug, Clone, Default, Serialize)]
pub(crate) struct Provenance {
    pub(crate) version: &'static str,
    settings: Settings,
    pub(crate) inputs: Vec<InputFile>,
}

/// Those that were given. They serialise to what a [`Request`] deserialises from.
#[derive(Debug, Clone, Default)]
struct Settings {
    command: Command,
    values: Vec<(&'static Setting, Value)>,
}

/// A file, a folder or data in memory, as it was read.
#[derive(Debug, Clone, PartialEq, Eq, Hash, Serialize)]
pub(crate) struct InputFile {
    pub(crate) path: String,
    pub(crate) sha256: String,
    /// When its run started, in seconds since 1970, if it says.
    #[serde(skip)]
    pub(crate) started: Option<i64>,
}

impl InputFile {
    pub(super) fn new(path: String, bytes: &[u8]) -> Self {
        Self { path, sha256: sha256(bytes), started: None }
    }
}

pub(crate) fn sha256(bytes: &[u8]) -> String {
    Sha256::digest(bytes).iter().map(|byte| format!("{byte:02x}")).collect()
}

impl Request {
    pub(super) fn provenance(&self, trail: &Trail) -> Provenance {
        let value = |setting: &'static Setting| {
            let value = (setting.value)(self);
            let measured = self.measures.get(setting.field).zip(value.as_f64());
            (setting, measured.map_or(value, |(measure, amount)| measure.written(amount).into()))
        };
        Provenance {
            version: env!("CARGO_PKG_VERSION"),
            settings: Settings { command: self.command, values: self.given().map(value).collect() },
            inputs: each_once(&trail.files),
        }
    }
}

impl Serialize for Settings {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let command = Value::from(self.command.name());
        let values = self.values.iter().map(|(setting, value)| (setting.name(), value));
        serializer.collect_map([("command".to_owned(), &command)].into_iter().chain(values))
    }
}

impl Provenance {
    /// The command that asks the same, for a POSIX shell.
    pub(crate) fn command_line(&self) -> String {
        let Settings { command, values } = &self.settings;
        let mut words = vec!["hsched".to_owned(), command.name().to_owned()];
        for (setting, value) in values {
            let flag = format!("--{}", setting.name());
            let texts =
                value.as_array().map_or(vec![text(value)], |all| all.iter().map(text).collect());
            match setting.usage.shape {
                Shape::Switch => words.push(flag),
                Shape::Files if setting.is_positional(*command) => words.extend(texts),
                // The history of a first run is one empty path.
                Shape::Files => {
                    words.extend([flag].into_iter().chain(texts).filter(|word| !word.is_empty()));
                }
                Shape::List => words.extend([flag, texts.join(",")]),
                _ => words.extend(texts.into_iter().flat_map(|text| [flag.clone(), text])),
            }
        }
        let quoted = |word: &String| shlex::try_quote(word).map_or(word.clone(), Into::into);
        Vec::from_iter(words.iter().map(quoted)).join(" ")
    }
}

fn text(value: &Value) -> String {
    match value {
        Value::String(text) => text.clone(),
        Value::Number(number) if number.is_f64() => number.as_f64().unwrap_or_default().to_string(),
        other => other.to_string(),
    }
}
