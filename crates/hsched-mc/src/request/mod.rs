//! One request, one answer: what the command and batch files are built on.
//!
//! A [`Request`] is plain data. It reads its files and checks itself to become a [`Question`], whose
//! [`Answer`] serialises as the command's JSON and renders as text or HTML.
//!
//! ```
//! use hsched_mc::request::{Answer, Command, Request};
//!
//! let mut request = Request::new(Command::Estimate).with("dist", "const:60")?.with("jobs", 8)?;
//! request.machines = Some(4);
//! let answer = request.with("startup", "1m")?.answer()?;
//! assert!(answer.text().starts_with("The expected cost of 4 machines is 180."));
//! assert!(matches!(answer, Answer::Estimate(estimate) if estimate.result.choice.makespan.mean == 180.0));
//! # Ok::<(), hsched_mc::request::RequestError>(())
//! ```

mod answer;
mod auto_groups;
mod backtest;
mod certificate;
mod expect;
mod history;
mod illustrations;
mod inputs;
mod needs;
mod paths;
mod problem;
mod provenance;
mod question;
mod schedule;
// Some of what it knows of a setting is for the command line alone.
#[cfg_attr(not(feature = "cli"), allow(dead_code))]
mod setting;
mod settings;
mod shards;
mod strict;
mod supply;
mod today;
mod trail;
pub(crate) mod value;
mod workload_key;

use std::collections::BTreeMap;
use std::ffi::OsStr;
use std::fmt;
use std::str::FromStr;

use hsched_core::formats::ReadError;
use hsched_core::{Error, Rule, Workload};
use serde::{Deserialize, Serialize};

pub use self::answer::{About, Answer};
pub use self::backtest::FileBacktest;
pub(crate) use self::certificate::Certified;
#[cfg(feature = "python")]
pub(crate) use self::inputs::GivenTimes;
pub use self::inputs::Inputs;
pub(crate) use self::inputs::label;
#[cfg(feature = "batch")]
pub(crate) use self::provenance::sha256;
pub(crate) use self::provenance::{Background, Provenance};
#[cfg(feature = "batch")]
pub(crate) use self::question::Asked;
pub(crate) use self::question::FleetQuestion;
pub use self::question::Question;
pub use self::schedule::ExactSolver;
pub(crate) use self::setting::{Setting, Shape};
pub use self::settings::Request;
pub(crate) use self::settings::SETTINGS;
pub use self::trail::Remark;
use self::trail::Trail;
pub use crate::timetable::{Held, Placed, Timetable};

/// What a [`Request`] asks.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default, Serialize, strum::IntoStaticStr)]
#[serde(rename_all = "lowercase")]
#[strum(serialize_all = "lowercase")]
#[non_exhaustive]
pub enum Command {
    /// Which machines to get.
    Plan,
    /// What a fleet costs.
    #[default]
    Estimate,
    /// How the paper's heuristic does against the optimum.
    Compare,
    /// Which job runs where.
    Schedule,
    /// How forecasts would have fared on past runs.
    Backtest,
}

impl Command {
    pub(crate) const ALL: [Self; 5] =
        [Self::Plan, Self::Estimate, Self::Compare, Self::Schedule, Self::Backtest];

    pub(crate) fn name(self) -> &'static str {
        self.into()
    }
}

impl FromStr for Command {
    type Err = RequestError;

    fn from_str(text: &str) -> Result<Self> {
        Self::ALL.into_iter().find(|command| command.name() == text).ok_or_else(|| {
            let names = Self::ALL.map(Self::name).join(", ");
            RequestError::bad_input(format!("{text:?} is not a command; write one of: {names}"))
        })
    }
}

/// Why a request has no answer.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[error("{error}")]
#[non_exhaustive]
pub struct RequestError {
    /// The kind of fault, with a message that names the cause and the fix.
    pub error: Error,
    /// The setting at fault, where it is one alone.
    pub setting: Option<String>,
}

type Result<T> = std::result::Result<T, RequestError>;

impl RequestError {
    pub(crate) fn bad_input(message: impl Into<String>) -> Self {
        Error::Invalid(message.into()).into()
    }

    pub(crate) fn of_setting(self, name: &str) -> Self {
        Self { setting: Some(name.to_owned()), ..self }
    }

    /// Whether the settings or the files are at fault, and not a requirement that nothing meets.
    pub fn is_bad_input(&self) -> bool {
        !matches!(self.error, Error::Infeasible(_) | Error::Internal(_))
    }
}

impl From<Error> for RequestError {
    fn from(error: Error) -> Self {
        Self { error, setting: None }
    }
}

impl From<ReadError> for RequestError {
    fn from(error: ReadError) -> Self {
        Self::bad_input(error.to_string())
    }
}

impl Request {
    /// A request with no setting.
    pub fn new(command: Command) -> Self {
        Self { command, ..Self::default() }
    }

    /// The request with a setting written as on the command line, such as `with("due", "1h30m")`.
    pub fn with(mut self, name: &str, value: impl fmt::Display) -> Result<Self> {
        self.set(name, &[value.to_string()])?;
        Ok(self)
    }

    /// Replaces a setting by its texts: one, or several for a list. `name` may have `_` for `-`.
    /// No text unsets it, except that a `history` of no runs asks about a first run.
    pub fn set(&mut self, name: &str, texts: &[impl AsRef<OsStr>]) -> Result<()> {
        let (name, texts): (_, Vec<&OsStr>) =
            (name.replace('_', "-"), texts.iter().map(AsRef::as_ref).collect());
        let joined = texts.iter().map(|text| text.to_string_lossy()).collect::<Vec<_>>().join(",");
        if name == "command" {
            self.command = joined.parse().map_err(|e: RequestError| e.of_setting(&name))?;
            return Ok(());
        }
        if name == "history" && joined == paths::NO_RUN {
            self.history = vec![paths::NO_RUN.into()];
            return Ok(());
        }
        let setting = setting(&name).ok_or_else(|| {
            let hint = closest(&name, SETTINGS.iter().map(Setting::name))
                .map_or(String::new(), |known| format!("; did you mean {known:?}?"));
            RequestError::bad_input(format!("{name:?} is not a setting{hint}"))
        })?;
        let is_list = setting.usage.shape == Shape::List && !texts.is_empty();
        let items = if is_list { joined.split(',').map(OsStr::new).collect() } else { texts };
        (setting.set)(self, &items).map_err(|why| {
            let message = format!("invalid value '{joined}' for --{name}: {why}");
            RequestError::bad_input(message).of_setting(&name)
        })
    }

    /// Reads the files, checks everything and answers, with no news of progress.
    pub fn answer(&self) -> Result<Answer> {
        self.question(&mut Inputs::default())?.answer(&())
    }

    /// A forecast is for a real run, in which no time is known in advance.
    fn rule(&self) -> Rule {
        match self.rule {
            Some(rule) => rule,
            None if self.queue => Rule::Lept,
            None if self.history.is_empty() => Rule::default(),
            None => Rule::Static,
        }
    }

    /// New jobs are not known before the run, and only a queue honours needs, so both queue as they come.
    fn rule_for(&self, is_new_batch: bool, workload: &Workload) -> Rule {
        if is_new_batch || workload.has_needs() {
            self.rule.unwrap_or(Rule::List)
        } else {
            self.rule()
        }
    }

    /// Refuses settings that are not for the command, or that do not go together.
    fn check_settings(&self) -> Result<()> {
        let is_set = |name: &&str| self.is_set(name);
        for setting in self.given() {
            let (name, usage) = (setting.name(), &setting.usage);
            let fault = if !setting.applies_to(self.command) {
                format!("--{name} is not for {}; leave it out there", self.command.name())
            } else if let Some(other) = usage.needs.filter(|other| !is_set(other)) {
                format!("--{name} needs --{other} too")
            } else if let Some(other) = usage.excludes.iter().copied().find(is_set) {
                format!("--{name} cannot be used with --{other}; leave one out")
            } else {
                continue;
            };
            return Err(RequestError::bad_input(fault).of_setting(&name));
        }
        Ok(())
    }

    /// Runs `read` as the whole of this request's reading, and returns what there is to say of it.
    pub(crate) fn with_trail<T>(
        &self,
        inputs: &mut Inputs,
        read: impl FnOnce(&mut Inputs) -> Result<T>,
    ) -> Result<(T, Trail)> {
        let result = read(inputs);
        // These say nothing against the input, so `--strict` lets them pass.
        self.idle_settings().filter(|_| result.is_ok()).for_each(|warning| inputs.warn(warning));
        let trail = inputs.take_trail();
        Ok((result?, trail))
    }

    /// A warning for each setting that has nothing to act on.
    fn idle_settings(&self) -> impl Iterator<Item = String> {
        self.given().filter_map(|idle| {
            let applies = |name: &&&str| setting(name).is_some_and(|other| other.applies_to(self.command));
            let others = Vec::from_iter(idle.usage.acts_on.iter().filter(applies).copied());
            let (last, first) = others.split_last()?;
            let first = first.iter().map(|name| format!("--{name}")).collect::<Vec<_>>().join(", ");
            let (name, or) = (idle.name(), if first.is_empty() { "" } else { " or " });
            (!others.iter().any(|other| self.is_set(other))).then(|| {
                format!("--{name} changes nothing here, since it is for the files of {first}{or}--{last}; leave it out")
            })
        })
    }

    /// The settings that are set.
    fn given(&self) -> impl Iterator<Item = &'static Setting> {
        SETTINGS.iter().filter(|setting| (setting.is_set)(self))
    }

    fn is_set(&self, name: &str) -> bool {
        setting(name).is_some_and(|setting| (setting.is_set)(self))
    }
}

pub(crate) fn setting(name: &str) -> Option<&'static Setting> {
    let field = name.replace('-', "_");
    SETTINGS.iter().find(|setting| setting.field == field)
}

/// The known name that `name` is a slip of, if any.
pub(crate) fn closest(name: &str, known: impl Iterator<Item = String>) -> Option<String> {
    let by_distance = known.map(|known| (strsim::damerau_levenshtein(name, &known), known));
    by_distance.min().filter(|(distance, _)| *distance <= 2).map(|(_, known)| known)
}

/// A request as serde finds it, so that each value goes through its setting's own parser.
#[derive(Deserialize)]
struct Written(BTreeMap<String, Option<WrittenValue>>);

#[derive(Deserialize)]
#[serde(untagged)]
enum WrittenValue {
    Switch(bool),
    Whole(u64),
    Number(f64),
    Text(String),
    List(Vec<WrittenValue>),
}

impl WrittenValue {
    fn texts(self) -> Vec<String> {
        match self {
            Self::Switch(switch) => vec![switch.to_string()],
            Self::Whole(number) => vec![number.to_string()],
            Self::Number(number) => vec![number.to_string()],
            Self::Text(text) => vec![text],
            Self::List(items) => items.into_iter().flat_map(Self::texts).collect(),
        }
    }
}

impl TryFrom<Written> for Request {
    type Error = RequestError;

    fn try_from(Written(values): Written) -> Result<Self> {
        let mut request = Self::default();
        for (name, value) in values {
            // A null history is none, unlike an empty one.
            if value.is_some() || name != "history" {
                request.set(&name, &value.map_or(Vec::new(), WrittenValue::texts))?;
            }
        }
        Ok(request)
    }
}
