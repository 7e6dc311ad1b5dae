//! The flags that settle how a price list is read.

use std::fmt;
use std::str::FromStr;

use super::message::ReadError;
use super::money::{Currency, Period};

/// Which columns and rows of a price list to take. The default finds the columns by their headings,
/// and takes every row. A column is given by name, or by number from 1.
#[derive(Debug, Clone, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct OfferOptions {
    /// `--price-column`.
    pub price_column: Option<String>,
    /// `--slots-column`, which may be `none`.
    pub slots_column: Option<String>,
    /// `--speed-column`, which may be `none`.
    pub speed_column: Option<String>,
    /// `--memory-column`, which may be `none`.
    pub memory_column: Option<String>,
    /// `--gpus-column`, which may be `none`.
    pub gpus_column: Option<String>,
    /// `--price-per`: the time that a price is for, where the file does not say.
    pub price_per: Option<Period>,
    /// `--where`: a row must pass them all.
    pub filters: Vec<Filter>,
    /// That of `--delay-cost`, which the costs of a price list or a catalog must be in.
    #[doc(hidden)]
    pub currency: Option<Currency>,
}

/// A test of a row, parsed from `COLUMN=VALUE` or `COLUMN!=VALUE`.
///
/// Letter case is ignored, `*` stands for any text, and `|` separates alternatives.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub struct Filter {
    pub(super) column: String,
    value: String,
    is_negated: bool,
}

impl Filter {
    pub(super) fn keeps(&self, cell: &str) -> bool {
        let (cell, value) = (cell.to_lowercase(), self.value.to_lowercase());
        let is_number =
            |text: &str| text.parse::<f64>().is_ok_and(|number| cell.parse() == Ok(number));
        let mut patterns = value.split('|').map(str::trim).chain([&*value]);
        patterns.any(|pattern| fits(pattern, &cell) || is_number(pattern)) != self.is_negated
    }
}

fn fits(pattern: &str, text: &str) -> bool {
    let Some((front, last)) = pattern.rsplit_once('*') else { return pattern == text };
    let mut parts = front.split('*');
    let rest = text.strip_prefix(parts.next().unwrap_or_default());
    let rest = parts.fold(rest, |rest, part| Some(rest?.split_once(part)?.1));
    rest.is_some_and(|rest| rest.ends_with(last))
}

impl FromStr for Filter {
    type Err = ReadError;

    fn from_str(text: &str) -> Result<Self, ReadError> {
        let (column, value) = text.split_once('=').unwrap_or_default();
        let (is_negated, column) = (column.ends_with('!'), column.trim_end_matches('!').trim());
        if column.is_empty() {
            return Err(ReadError::new(
                "write COLUMN=VALUE or COLUMN!=VALUE, such as 'Region=us-east-*'",
            ));
        }
        Ok(Self { column: column.into(), value: value.trim().into(), is_negated })
    }
}

impl serde::Serialize for Filter {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(self)
    }
}

impl fmt::Display for Filter {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        let not = if self.is_negated { "!" } else { "" };
        write!(formatter, "{}{not}={}", self.column, self.value)
    }
}
