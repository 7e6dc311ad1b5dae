//! Numbers and times. A value that can be read in two ways is settled by the others in its file.

pub(super) mod duration;
pub(super) mod memory;
pub(super) mod number;
pub(super) mod timestamp;
pub(super) mod zone;

use super::DecimalMark::{self, Comma, Point};
use super::message::{Fault, Parsed, quoted};
use super::{ReadOptions, Unit};
use crate::limits::MAX_VALUE;
use duration::Written;

/// A value as the file has it.
#[derive(Debug, Clone, Copy)]
pub(super) struct Value<'a> {
    pub text: &'a str,
    pub line: usize,
    /// Written by a program with a decimal point, whatever the rest of the file uses.
    pub typed: bool,
    /// The unit of a bare number, if the file gives one.
    pub unit: Option<Unit>,
}

impl<'a> Value<'a> {
    pub fn new(text: &'a str, line: usize) -> Self {
        Self { text, line, typed: false, unit: None }
    }
}

/// What is known of a file's notation before its values are seen.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Notation {
    /// From `--decimal`.
    pub decimal: Option<DecimalMark>,
    /// Semicolons separate the fields, as where a point groups thousands.
    pub semicolons: bool,
    /// The unit of the 30 in `12:30`.
    pub clock_ends_in: Option<Unit>,
    /// From `--unit`.
    pub unit: Option<Unit>,
}

impl Notation {
    pub fn of(options: &ReadOptions) -> Self {
        Self { decimal: options.decimal, unit: options.unit, ..Self::default() }
    }
}

/// Stands for a cell whose formula has no saved value. No file can spell it: text has no zero byte.
pub(super) const UNSAVED_FORMULA: &str = "\0formula";

/// Refuses to use a cell whose value is not known.
pub(super) fn check_saved(value: Value) -> Parsed<()> {
    if value.text != UNSAVED_FORMULA {
        return Ok(());
    }
    let message = "a formula has no saved value; open the workbook in a spreadsheet and save it, or write values";
    Err(Fault::at(value.line, message))
}

/// Whether the file gives the unit of any of its times.
pub(super) fn any_has_unit(values: &[Value]) -> bool {
    values.iter().any(|value| value.unit.is_some() || !is_read_by(value.text, number::parse))
}

/// Whether a text can be parsed under either decimal mark.
pub(super) fn is_read_by<T>(text: &str, parse: impl Fn(&str, DecimalMark) -> Option<T>) -> bool {
    parse(text, Point).is_some() || parse(text, Comma).is_some()
}

/// Whether a text is, or may stand for, a number or a time in any notation.
pub(super) fn is_time(text: &str) -> bool {
    text == UNSAVED_FORMULA || is_read_by(text, duration::parse)
}

/// Whether a text stands for "no value".
pub(super) fn is_missing(text: &str) -> bool {
    let marks = ["", "-", "--", "–", "—", "?", "n/a", "na", "#n/a", "null", "none", "\\n"];
    marks.iter().any(|mark| mark.eq_ignore_ascii_case(text))
}

/// Accepts a time from 0 to the limit. `text` is how the file spells it.
pub(super) fn check_time(time: f64, text: impl FnOnce() -> String) -> Result<f64, String> {
    let problem = match time {
        0.0..=MAX_VALUE => return Ok(time.abs()),
        _ if !time.is_finite() => "is not a finite number; correct or remove it".to_owned(),
        ..0.0 => "is negative; correct or remove it".to_owned(),
        _ => format!("is past the limit of {MAX_VALUE:e}; use another unit"),
    };
    Err(format!("the time {} {problem}", quoted(&text())))
}

/// The times of a file, in order. `fix` ends the message for a value that is not a time.
pub(super) fn times(values: &[Value], notation: Notation, fix: &str) -> Parsed<Vec<f64>> {
    let checked = |(value, time): (&Value, f64)| {
        check_time(time, || value.text.to_owned()).map_err(|why| Fault::at(value.line, why))
    };
    values.iter().zip(unchecked_times(values, notation, fix)?).map(checked).collect()
}

/// The same, of which some may be negative or past the limit.
pub(super) fn unchecked_times(values: &[Value], notation: Notation, fix: &str) -> Parsed<Vec<f64>> {
    let problem = format!("is not a time such as 12.5, 1h30m or 00:02:05; {fix}");
    let written = settle(values, notation, duration::parse, &problem)?;
    // Programs that drop the hours of a short time keep its seconds.
    let has_full_clock = written.iter().any(|time| matches!(time, Written::Clock(_)));
    let clock_ends_in = notation.clock_ends_in.or(has_full_clock.then_some(Unit::SECOND));
    let to_seconds = |(value, written): (&Value, Written)| {
        Ok(match (written, clock_ends_in) {
            (Written::Bare(amount), _) => {
                value.unit.or(notation.unit).map_or(amount, |unit| unit.to_seconds(amount))
            }
            (Written::Seconds(seconds) | Written::Clock(seconds), _) => seconds,
            (Written::ShortClock(amount), Some(unit)) => unit.to_seconds(amount),
            (Written::ShortClock(_), None) => return Err(ambiguous_clock(value)),
        })
    };
    values.iter().zip(written).map(to_seconds).collect()
}

/// Parses each value under both decimal marks. Those that only one mark can read decide the rest.
pub(super) fn settle<T: PartialEq + Copy>(
    values: &[Value],
    notation: Notation,
    parse: impl Fn(&str, DecimalMark) -> Option<T>,
    problem: &str,
) -> Parsed<Vec<T>> {
    let mut parsed = Vec::with_capacity(values.len());
    let mut open = Vec::new();
    let (mut saw_point, mut saw_comma) = (false, false);
    for (index, value) in values.iter().enumerate() {
        check_saved(*value)?;
        let has_mark = !value.typed && value.text.contains(['.', ',', '．', '，']);
        let with_comma = if has_mark { parse(value.text, Comma) } else { None };
        parsed.push(match (parse(value.text, Point), with_comma) {
            (Some(point), Some(comma)) => {
                if point != comma {
                    open.push((index, comma));
                }
                point
            }
            (Some(point), None) => {
                saw_point |= has_mark;
                point
            }
            (None, Some(comma)) => {
                saw_comma = true;
                comma
            }
            (None, None) => {
                return Err(Fault::at(value.line, format!("{} {problem}", quoted(value.text))));
            }
        });
    }
    let shown = (saw_point != saw_comma).then_some(if saw_point { Point } else { Comma });
    for (index, with_comma) in open {
        let value = &values[index];
        let plain_point = !notation.semicolons && !saw_comma && !value.text.contains([',', '，']);
        match (notation.decimal, shown) {
            (Some(flag), Some(shown)) if flag != shown => return Err(contradiction(value)),
            (Some(Comma), _) | (None, Some(Comma)) => parsed[index] = with_comma,
            (Some(Point), _) | (None, Some(Point)) => {}
            (None, None) if plain_point => {}
            (None, None) => return Err(ambiguous_mark(value)),
        }
    }
    Ok(parsed)
}

fn ambiguous_mark(value: &Value) -> Fault {
    let (sign, other) =
        if value.text.contains(',') { ("comma", "point") } else { ("point", "comma") };
    let message = format!(
        "the {sign} in {} may start a fraction or group thousands; \
         pass --decimal {sign} for a fraction, or --decimal {other} for thousands",
        quoted(value.text)
    );
    Fault::at(value.line, message)
}

fn contradiction(value: &Value) -> Fault {
    let message = format!(
        "--decimal reads {} in one way and the file's other values in the other; \
         drop the flag, or use one decimal mark in every file",
        quoted(value.text)
    );
    Fault::at(value.line, message)
}

fn ambiguous_clock(value: &Value) -> Fault {
    let message = format!(
        "{} may be minutes and seconds, or hours and minutes; \
         write it as H:MM:SS, or head the column \"time (mm:ss)\" or \"time (hh:mm)\"",
        quoted(value.text)
    );
    Fault::at(value.line, message)
}
