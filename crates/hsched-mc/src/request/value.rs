//! Parsers for the values of settings.

use std::ffi::OsStr;
use std::fmt::Display;
use std::path::PathBuf;
use std::str::FromStr;

use hsched_core::formats::{Currency, DecimalMark, Format, ReadOptions, parse_rate, read_times};

/// What a cost is counted in, where its text says.
#[derive(Debug, Clone, PartialEq)]
pub enum Measure {
    /// For each second.
    Money(Currency),
    /// Seconds of waiting, whatever those cost.
    Waiting,
}

impl Measure {
    pub fn of_rate(text: &str) -> Option<Self> {
        Currency::of_rate(text).map(Self::Money)
    }

    pub fn of_cost(text: &str) -> Option<Self> {
        number(text).is_err().then_some(Self::Waiting)
    }

    /// The text that gives this amount in this measure.
    pub fn written(&self, amount: f64) -> String {
        match self {
            Self::Money(currency) => format!("{currency}{amount}/s"),
            Self::Waiting => format!("{amount}s"),
        }
    }
}

/// Whatever its type parses.
pub fn parsed<T: FromStr<Err: Display>>(text: &str) -> Result<T, String> {
    text.parse().map_err(|error: T::Err| error.to_string())
}

/// The text itself, if it parses as a `T`.
pub fn text_of<T: FromStr<Err: Display>>(text: &str) -> Result<String, String> {
    parsed::<T>(text).map(|_| text.to_owned())
}

pub fn path(text: &OsStr) -> Result<PathBuf, String> {
    if text.is_empty() { Err("give the name of a file".into()) } else { Ok(text.into()) }
}

/// A finite number that is not negative.
pub fn number(text: &str) -> Result<f64, String> {
    match text.trim().parse::<f64>() {
        Ok(value) if value.is_finite() && value >= 0.0 => Ok(value.abs()),
        Ok(_) => Err("it must be finite and not negative".into()),
        Err(_) => {
            Err("write a number such as 2.5, with a point for decimals and no separators".into())
        }
    }
}

pub fn positive(text: &str) -> Result<f64, String> {
    let value = number(text)?;
    if value > 0.0 { Ok(value) } else { Err("it must be above zero".into()) }
}

/// The price of one time unit, or a rate such as `50/h`, which gives that of a second.
pub fn rate(text: &str) -> Result<f64, String> {
    if !text.contains('/') {
        return number(text).map_err(|why| format!("{why}, or a rate such as 50/h"));
    }
    let rate = parse_rate(text).filter(|rate| rate.is_finite() && *rate >= 0.0);
    rate.ok_or_else(|| {
        "write a rate such as 0.008/min or 50/h, for a second, a minute, an hour, a day or a month"
            .into()
    })
}

/// A number, or the duration of the waiting that costs as much.
pub fn cost(text: &str) -> Result<f64, String> {
    number(text).or_else(|why| match text.contains('/') {
        true => Err("it is paid once; give a price for time with --machine-rate".into()),
        false => time(text).map_err(|_| format!("{why}, or a duration such as 10s")),
    })
}

/// A whole number from 1, which may be written like `1e6`.
pub fn count(text: &str) -> Result<usize, String> {
    let whole = text
        .trim()
        .replace('_', "")
        .parse::<f64>()
        .ok()
        .filter(|value| *value >= 1.0 && value.fract() == 0.0);
    match whole {
        Some(value) if value > 1e15 => Err("it is far past the limit; use a smaller number".into()),
        Some(value) => Ok(value as usize),
        None => Err("write a whole number from 1 up, with no separators".into()),
    }
}

/// A number in the unit of the jobs' times, or a duration such as `1h30m`, which gives seconds.
pub fn time(text: &str) -> Result<f64, String> {
    if text.trim().parse::<f64>().is_ok() {
        return number(text);
    }
    let mut options = ReadOptions::default();
    (options.format, options.decimal) = (Some(Format::List), Some(DecimalMark::Point));
    match read_times("", text.as_bytes(), &options) {
        Ok(recording) if recording.jobs.len() == 1 && !text.contains(',') => {
            Ok(recording.jobs[0].time)
        }
        _ => Err("write a number, or a duration such as 90s, 1h30m or 01:30:00".into()),
    }
}

/// A probability, which may be written like `95%`.
pub fn share(text: &str) -> Result<f64, String> {
    text.trim()
        .strip_suffix('%')
        .map_or_else(|| number(text), |percent| Ok(number(percent)? / 100.0))
}

/// One of a job's needs, or `none`.
pub fn need(text: &str) -> Result<String, String> {
    let need = text.trim().to_lowercase();
    let is_known = need == "none" || hsched_core::Room::NEEDS.contains(&&*need);
    is_known.then_some(need).ok_or_else(|| "write any of slots, memory and gpus, or none".into())
}
