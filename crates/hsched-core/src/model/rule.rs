//! The choice of a second stage.

use std::str::FromStr;

use serde::Serialize;
use strum::{Display, IntoStaticStr};

use crate::{Error, Result};

/// How the jobs are scheduled once the fleet is there.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default, Serialize, Display, IntoStaticStr)]
#[serde(rename_all = "lowercase")]
#[strum(serialize_all = "lowercase")]
#[non_exhaustive]
pub enum Rule {
    /// Each job in list order goes to the machine that is free first.
    List,
    /// The longest job first.
    Lpt,
    /// First-fit decreasing inside a search on the makespan.
    Multifit,
    /// The best schedule that the exact solver finds within its budget.
    #[default]
    Optimal,
    /// The assignment is fixed from the mean times, before the real times are seen.
    Static,
    /// List scheduling with the longest expected time first: one shared queue.
    Lept,
    /// What a result says of a `Scheduler` of your own. It cannot schedule by itself.
    Own,
}

impl Rule {
    /// Those that need no time in advance come first.
    #[doc(hidden)]
    pub const BUILT_IN: [Self; 6] =
        [Self::Static, Self::Lept, Self::List, Self::Lpt, Self::Multifit, Self::Optimal];

    /// Whether the rule sees every time before any job starts, which no real scheduler can.
    pub fn needs_times_in_advance(self) -> bool {
        matches!(self, Self::Lpt | Self::Multifit | Self::Optimal)
    }

    /// Whether each job of a queue goes to the machine that is free first.
    pub fn is_queue(self) -> bool {
        matches!(self, Self::List | Self::Lept)
    }
}

impl FromStr for Rule {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let is_named = |rule: &Self| rule.to_string().eq_ignore_ascii_case(text.trim());
        Self::BUILT_IN.into_iter().find(is_named).ok_or_else(|| {
            Error::Invalid(format!(
                "{text:?} is not a rule; write list, lept, static, lpt, multifit or optimal"
            ))
        })
    }
}
