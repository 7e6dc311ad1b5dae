//! `--where` and `--jobs-where`: which rows of a table are kept.

use std::cmp::Ordering;
use std::collections::HashSet;
use std::fmt;
use std::str::FromStr;

use super::heading::Heading;
use super::need_heading::{Need, NeedHeading, unit_under};
use crate::formats::DecimalMark::{self, Comma, Point};
use crate::formats::Unit;
use crate::formats::message::{Parsed, ReadError, listed, quoted};
use crate::formats::money::Price;
use crate::formats::value::duration::{self, Written};
use crate::formats::value::{self, Notation, Value, memory, number, timestamp};

/// A test of a row, parsed from `COLUMN=VALUE`, or the same with `!=`, `<`, `<=`, `>` or `>=`.
///
/// With `=` and `!=`, letter case is ignored, `*` stands for any text, and `|` separates
/// alternatives. The others compare numbers, durations, amounts of memory or dates.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub struct Filter {
    pub(in crate::formats) column: String,
    sign: &'static str,
    value: String,
}

/// What a column's values measure.
#[derive(Clone, Copy)]
enum Scale {
    Number,
    Date,
    /// With the unit of a bare number.
    Time(Unit),
    Memory(f64),
}

impl Scale {
    fn measure(self, text: &str, mark: DecimalMark) -> Option<f64> {
        match self {
            Self::Date => timestamp::on_the_clock(text),
            _ if text.eq_ignore_ascii_case("unlimited") => Some(f64::INFINITY),
            // The number in `$0.10 hourly` or `2 vCPUs`.
            Self::Number => number::parse(number::leading(Price::split(text).amount), mark),
            Self::Time(unit) => Some(match duration::parse(text, mark)? {
                Written::Bare(amount) => unit.to_seconds(amount),
                Written::Seconds(time) | Written::Clock(time) | Written::ShortClock(time) => time,
            }),
            Self::Memory(bare) => {
                let (amount, unit) = memory::parse(text.trim_end_matches(['c', 'n']), mark)?;
                Some(amount * unit.unwrap_or(bare))
            }
        }
    }

    /// Of the text alone. `30m` is a time.
    fn of(text: &str) -> Option<Self> {
        let is_date = !value::is_time(text) && timestamp::on_the_clock(text).is_some();
        let is_plain = value::is_read_by(Price::split(text).amount, number::parse);
        let scales = [Self::Time(Unit::SECOND), Self::Memory(1.0)];
        match (is_date, is_plain && !text.ends_with(char::is_alphabetic)) {
            (true, _) => Some(Self::Date),
            (_, true) => Some(Self::Number),
            _ => scales
                .into_iter()
                .find(|scale| value::is_read_by(text, |text, mark| scale.measure(text, mark)))
                .or(is_plain.then_some(Self::Number)),
        }
    }
}

impl Filter {
    fn compares(&self) -> bool {
        self.sign.starts_with(['<', '>'])
    }

    /// Whether it compares with an amount that has its own unit.
    pub(super) fn has_unit(&self) -> bool {
        self.compares() && matches!(Scale::of(&self.value), Some(Scale::Time(_) | Scale::Memory(_)))
    }

    /// Whether each of the cells under this heading passes.
    pub(in crate::formats) fn verdicts(
        &self,
        heading: &str,
        cells: &[Value],
        notation: Notation,
    ) -> Parsed<Vec<bool>> {
        if !self.compares() {
            return Ok(cells.iter().map(|cell| self.matches(cell.text)).collect());
        }
        let scale = self.scale(heading, cells);
        let measure = |text: &str, mark| scale.measure(text, mark);
        let bound = measure(&self.value, notation.decimal.unwrap_or(Point));
        let bound = bound.or_else(|| measure(&self.value, Comma));
        let is_known = |cell: &Value| value::is_read_by(cell.text, measure);
        let known: Vec<Value> = cells.iter().copied().filter(is_known).collect();
        let mut measures =
            value::settle(&known, notation, measure, "cannot be compared")?.into_iter();
        let passes = |cell: &Value| {
            let measure = is_known(cell).then(|| measures.next()).flatten();
            match measure.zip(bound).and_then(|(measure, bound)| measure.partial_cmp(&bound)) {
                Some(Ordering::Less) => self.sign.starts_with('<'),
                Some(Ordering::Equal) => self.sign.ends_with('='),
                Some(Ordering::Greater) => self.sign.starts_with('>'),
                None => false,
            }
        };
        Ok(cells.iter().map(passes).collect())
    }

    /// The heading knows best whether `500M` is memory, and else the filter or the cells do.
    fn scale(&self, heading: &str, cells: &[Value]) -> Scale {
        let words = Heading::new(heading);
        let is_size = ["mem", "memory", "ram", "rss", "vmem", "disk", "storage", "size"];
        let need = NeedHeading::of(heading).filter(|heading| heading.need == Need::Memory);
        let size = Scale::Memory(unit_under(heading).unwrap_or(1.0));
        if need.is_some() || is_size.iter().any(|word| words.has(word)) {
            return size;
        }
        let texts = [&*self.value].into_iter().chain(cells.iter().map(|cell| cell.text));
        let mut scales = texts.filter_map(Scale::of).take(super::SAMPLE_ROWS);
        match scales.find(|scale| !matches!(scale, Scale::Number)) {
            Some(Scale::Time(_)) => Scale::Time(words.unit().unwrap_or(Unit::SECOND)),
            Some(Scale::Memory(_)) => size,
            other => other.unwrap_or(Scale::Number),
        }
    }

    /// What a filter with `=` asks for, one by one.
    pub(in crate::formats) fn alternatives(&self) -> impl Iterator<Item = Self> {
        let values = self.value.split('|').filter(|_| self.sign == "=");
        values.map(|value| Self { value: value.into(), ..self.clone() })
    }

    pub(in crate::formats) fn matches(&self, cell: &str) -> bool {
        let (cell, value) = (cell.to_lowercase(), self.value.to_lowercase());
        let is_number =
            |text: &str| text.parse::<f64>().is_ok_and(|number| cell.parse() == Ok(number));
        let mut patterns = value.split('|').map(str::trim).chain([&*value]);
        patterns.any(|pattern| fits(pattern, &cell) || is_number(pattern)) == (self.sign == "=")
    }

    /// For when none of the cells passes.
    pub(in crate::formats) fn leaves_none(
        &self,
        flag: &str,
        column: &str,
        cells: &[Value],
    ) -> String {
        let mut seen = HashSet::new();
        let texts = cells.iter().map(|cell| cell.text).filter(|text| seen.insert(*text));
        let (filter, texts) = (quoted(&self.to_string()), listed(texts.map(quoted)));
        format!("{flag} {filter} leaves no row; the column {column} has {texts}")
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
        // A heading may hold a `<`, and a value anything, so the first `=` ends the sign.
        let end = text.find('=').or_else(|| text.rfind(['<', '>'])).map_or(0, |place| place + 1);
        let (front, value) = text.split_at(end);
        let mut signs = ["!=", "<=", ">=", "=", "<", ">"].into_iter();
        let parts = signs.find_map(|sign| Some((front.strip_suffix(sign)?.trim(), sign)));
        let Some((column, sign)) = parts.filter(|(column, _)| !column.is_empty()) else {
            return Err(ReadError::new(
                "write COLUMN=VALUE, or the same with !=, <, <=, > or >=, such as 'Region=us-east-*'",
            ));
        };
        let filter = Self { column: column.into(), sign, value: value.trim().into() };
        if filter.compares() && Scale::of(&filter.value).is_none() {
            return Err(ReadError::new(&format!(
                "{} cannot be compared; after {sign} write a number, a time, a size or a date, such as 16, 12h, 4G or 2026-01-31",
                quoted(&filter.value)
            )));
        }
        Ok(filter)
    }
}

impl serde::Serialize for Filter {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(self)
    }
}

impl fmt::Display for Filter {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        write!(formatter, "{}{}{}", self.column, self.sign, self.value)
    }
}
