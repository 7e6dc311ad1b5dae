//! What front ends know of a setting, and the macro that declares one.

use std::ffi::OsStr;

use super::value::Measure;
use super::{Command, Request};

/// One field of a [`Request`], as a flag or a key.
#[derive(Debug)]
pub(crate) struct Setting {
    pub(super) field: &'static str,
    pub(crate) help: &'static str,
    pub(crate) usage: Usage,
    /// Replaces the value by what these texts say.
    pub(super) set: fn(&mut Request, &[&OsStr]) -> Result<(), String>,
    pub(super) is_set: fn(&Request) -> bool,
    pub(super) value: fn(&Request) -> serde_json::Value,
}

/// How a setting is written, where it applies, and what it goes with.
#[derive(Debug)]
pub(crate) struct Usage {
    pub(crate) shape: Shape,
    /// What its value is called in the help.
    pub(crate) value_name: &'static str,
    pub(crate) heading: &'static str,
    pub(crate) commands: &'static [Command],
    pub(crate) needs: Option<&'static str>,
    pub(crate) excludes: &'static [&'static str],
    /// Without one of these settings it changes nothing; empty if it always may.
    pub(super) acts_on: &'static [&'static str],
    /// For a cost: what its text says that it is counted in.
    pub(super) measure: Option<fn(&str) -> Option<Measure>>,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Shape {
    Switch,
    Value,
    /// Values with commas between them.
    List,
    /// Values that may hold commas, each with a flag of its own.
    Repeated,
    File,
    Files,
}

impl Setting {
    /// As on the command line, without the dashes in front.
    pub(crate) fn name(&self) -> String {
        self.field.replace('_', "-")
    }

    pub(crate) fn applies_to(&self, command: Command) -> bool {
        self.usage.commands.contains(&command)
    }

    /// Whether the command takes its files without a flag.
    pub(crate) fn is_positional(&self, command: Command) -> bool {
        command == Command::Schedule && self.field == "times"
    }

    pub(crate) fn names_files(&self) -> bool {
        matches!(self.usage.shape, Shape::File | Shape::Files)
    }

    /// Whether the setting takes this text, and why not.
    pub(crate) fn check(&self, text: &str) -> Result<(), String> {
        (self.set)(&mut Request::default(), &[text.as_ref()])
    }
}

/// A group of the help, and the commands that most of its settings are for.
#[derive(Clone, Copy)]
pub(super) struct Group(pub(super) &'static str, pub(super) &'static [Command]);

impl Group {
    pub(super) const fn of(self, shape: Shape, value_name: &'static str) -> Usage {
        Usage {
            shape,
            value_name,
            heading: self.0,
            commands: self.1,
            needs: None,
            excludes: &[],
            acts_on: &[],
            measure: None,
        }
    }

    pub(super) const fn value(self, value_name: &'static str) -> Usage {
        self.of(Shape::Value, value_name)
    }

    pub(super) const fn switch(self) -> Usage {
        self.of(Shape::Switch, "")
    }
}

impl Usage {
    pub(super) const fn on(self, commands: &'static [Command]) -> Self {
        Self { commands, ..self }
    }

    pub(super) const fn needs(self, other: &'static str) -> Self {
        Self { needs: Some(other), ..self }
    }

    pub(super) const fn excludes(self, excludes: &'static [&'static str]) -> Self {
        Self { excludes, ..self }
    }

    pub(super) const fn acts_on(self, acts_on: &'static [&'static str]) -> Self {
        Self { acts_on, ..self }
    }

    pub(super) const fn measured(self, measure: fn(&str) -> Option<Measure>) -> Self {
        Self { measure: Some(measure), ..self }
    }
}

/// What a parser takes. Only a path need not be UTF-8.
pub(super) trait Text {
    fn read(text: &OsStr) -> Result<&Self, String>;
}

impl Text for str {
    fn read(text: &OsStr) -> Result<&Self, String> {
        text.to_str().ok_or_else(|| "it is not UTF-8".into())
    }
}

impl Text for OsStr {
    fn read(text: &OsStr) -> Result<&Self, String> {
        Ok(text)
    }
}

/// The type of a field.
pub(super) trait Field: Sized {
    type Item;

    fn from_items(items: Vec<Self::Item>) -> Result<Self, String>;
    fn is_unset(&self) -> bool;
}

impl<T> Field for Option<T> {
    type Item = T;

    fn from_items(mut items: Vec<T>) -> Result<Self, String> {
        if items.len() > 1 { Err("give one value, not several".into()) } else { Ok(items.pop()) }
    }

    fn is_unset(&self) -> bool {
        self.is_none()
    }
}

impl<T> Field for Vec<T> {
    type Item = T;

    fn from_items(items: Self) -> Result<Self, String> {
        Ok(items)
    }

    fn is_unset(&self) -> bool {
        self.is_empty()
    }
}

impl Field for bool {
    type Item = Self;

    fn from_items(items: Vec<Self>) -> Result<Self, String> {
        Ok(Option::from_items(items)?.unwrap_or(false))
    }

    fn is_unset(&self) -> bool {
        !self
    }
}

/// The name of a field, which for a keyword is written like `r#where`.
pub(super) const fn field_name(identifier: &str) -> &str {
    if let [b'r', b'#', ..] = identifier.as_bytes() { identifier.split_at(2).1 } else { identifier }
}

/// Declares [`Request`] and `SETTINGS` from one list of `name: Type = parser => usage`. A setting's
/// doc comment is its help.
macro_rules! settings {
    ($($(#[doc = $help:literal])+ $field:ident: $type:ty = $parser:expr => $usage:expr,)+) => {
        /// Every setting of every command, as plain data. A field is the flag of the same name, and
        /// one that is left unset has the flag's default.
        #[derive(Debug, Clone, Default, PartialEq, serde::Serialize, serde::Deserialize)]
        #[serde(rename_all = "kebab-case", try_from = "super::Written")]
        #[non_exhaustive]
        pub struct Request {
            /// What is asked.
            pub command: Command,
            $(
                $(#[doc = $help])+
                #[serde(skip_serializing_if = "Field::is_unset")]
                pub $field: $type,
            )+
            /// By field, for the costs that were written with one.
            #[serde(skip)]
            pub(super) measures: std::collections::BTreeMap<&'static str, super::value::Measure>,
        }

        pub(crate) static SETTINGS: &[Setting] = &[$(Setting {
            field: super::setting::field_name(stringify!($field)),
            help: concat!($($help),+),
            usage: $usage,
            set: |request, texts| {
                let items = texts.iter().map(|&text| $parser(Text::read(text)?));
                request.$field = Field::from_items(items.collect::<Result<_, String>>()?)?;
                if let Some(measure) = $usage.measure {
                    request.measures.remove(stringify!($field));
                    let measure = texts.first().and_then(|text| measure(text.to_str()?));
                    request.measures.extend(measure.map(|measure| (stringify!($field), measure)));
                }
                Ok(())
            },
            is_set: |request| !request.$field.is_unset(),
            // JSON cannot hold a path that is not UTF-8.
            value: |request| serde_json::to_value(&request.$field)
                .unwrap_or_else(|_| format!("{:?}", request.$field).into()),
        }),+];
    };
}
pub(super) use settings;
