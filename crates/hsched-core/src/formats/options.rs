//! The flags that override or settle how a file is read.

use std::str::FromStr;

use serde::Serialize;

use super::message::{ReadError, quoted};
use super::{Filter, OfferOptions, Unit};

/// How to read a file. The default recognises everything by the content.
#[derive(Debug, Clone, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct ReadOptions {
    /// `--format`.
    pub format: Option<Format>,
    /// `--column`: a table's column of times, by name or by number from 1.
    pub column: Option<String>,
    /// `--name-column`: a table's column of job names, by name or by number from 1.
    pub name_column: Option<String>,
    /// `--sheet`: a workbook's sheet, by name or by number from 1.
    pub sheet: Option<String>,
    /// `--decimal`: settles values such as `1,234`.
    pub decimal: Option<DecimalMark>,
    /// `--encoding`: a label such as `windows-1251`, for a file with no byte-order mark.
    pub encoding: Option<String>,
    /// `--group-by`: makes one job of the tests of each file or class.
    pub group_by: Option<GroupBy>,
    /// `--unit`: the unit of bare numbers, where the file does not give one.
    pub unit: Option<Unit>,
    /// Whether a run's time outside its tests is accounted for, and so is no warning.
    pub counts_startup: bool,
    /// Whether the jobs go to `cut_into_runs`. Each then needs a date, and those that had not ended
    /// are kept as skipped, since they show which days are unfinished.
    #[doc(hidden)]
    pub is_cut_into_runs: bool,
    /// `--jobs-where`: a job must pass them all.
    pub job_filters: Vec<Filter>,
    /// Which columns and rows of a price list to take.
    pub offers: OfferOptions,
}

/// A format of run times.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Serialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Format {
    /// Times alone.
    List,
    /// A table, with whichever separator it uses.
    Csv,
    /// A table with tabs.
    Tsv,
    /// An Excel workbook.
    Xlsx,
    /// JUnit XML, or TRX.
    Junit,
    /// pytest-split's `.test_durations`, in either layout, or cypress-split's timings.
    PytestSplit,
    /// The output of Slurm's `sacct`.
    Sacct,
    /// The Standard Workload Format.
    Swf,
    /// A `p p_cmax` benchmark instance.
    Pcmax,
    /// The `path:seconds` log of parallel_tests.
    ParallelTests,
}

/// The sign before a number's fraction. The other one may group thousands.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum DecimalMark {
    /// `1,234.5`
    Point,
    /// `1.234,5`
    Comma,
}

/// Which tests make one job.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Serialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum GroupBy {
    /// Those of one source file.
    File,
    /// Those of one class.
    Class,
    /// Those of one file, unless it would outlast a fair share of the work. The readers group by
    /// file, or by class where a report names no files; a request then splits the long groups.
    Auto,
}

/// What several files are to each other.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Serialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Combine {
    /// Parts of one run: jobs with one name are still separate jobs.
    Parts,
    /// Repeated runs: each file gives one record of each job or group that it names.
    Runs,
}

/// The stretch of a log that is one run.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Serialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum RunsBy {
    /// From midnight.
    Day,
    /// From Monday.
    Week,
}

impl FromStr for RunsBy {
    type Err = ReadError;

    fn from_str(text: &str) -> Result<Self, ReadError> {
        choose(text, &[("day", Self::Day), ("week", Self::Week)])
    }
}

impl FromStr for Format {
    type Err = ReadError;

    fn from_str(text: &str) -> Result<Self, ReadError> {
        let choices = [
            ("list", Self::List),
            ("csv", Self::Csv),
            ("tsv", Self::Tsv),
            ("xlsx", Self::Xlsx),
            ("junit", Self::Junit),
            ("pytest-split", Self::PytestSplit),
            ("json", Self::PytestSplit),
            ("sacct", Self::Sacct),
            ("swf", Self::Swf),
            ("pcmax", Self::Pcmax),
            ("trx", Self::Junit),
            ("cypress-split", Self::PytestSplit),
            ("parallel-tests", Self::ParallelTests),
        ];
        choose(text, &choices)
    }
}

impl FromStr for DecimalMark {
    type Err = ReadError;

    fn from_str(text: &str) -> Result<Self, ReadError> {
        choose(text, &[("point", Self::Point), ("comma", Self::Comma)])
    }
}

impl FromStr for GroupBy {
    type Err = ReadError;

    fn from_str(text: &str) -> Result<Self, ReadError> {
        choose(text, &[("file", Self::File), ("class", Self::Class), ("auto", Self::Auto)])
    }
}

impl FromStr for Combine {
    type Err = ReadError;

    fn from_str(text: &str) -> Result<Self, ReadError> {
        choose(text, &[("parts", Self::Parts), ("runs", Self::Runs)])
    }
}

impl FromStr for Unit {
    type Err = ReadError;

    fn from_str(text: &str) -> Result<Self, ReadError> {
        Self::named(text.trim()).ok_or_else(|| {
            ReadError::new(&format!("{} is not one of: ns, us, ms, s, min, h, d", quoted(text)))
        })
    }
}

fn choose<T: Copy>(text: &str, choices: &[(&str, T)]) -> Result<T, ReadError> {
    let chosen = choices.iter().find(|(name, _)| name.eq_ignore_ascii_case(text.trim()));
    chosen.map(|&(_, value)| value).ok_or_else(|| {
        let names: Vec<_> = choices.iter().map(|&(name, _)| name).collect();
        ReadError::new(&format!("{} is not one of: {}", quoted(text), names.join(", ")))
    })
}
