//! When a report says that it started, or a log that a job was submitted.

use std::cmp::Ordering;

use chrono::{DateTime, NaiveDate, NaiveDateTime, NaiveTime};

/// Seconds since 1970, from 1973 to 2286. Other numbers may be a spreadsheet's days, or milliseconds.
pub(in crate::formats) const DATED: std::ops::Range<f64> = 1e8..1e10;

/// Seconds since 1970, from ISO 8601 or RFC 2822. A time without a zone is taken as UTC.
pub(in crate::formats) fn parse(text: &str) -> Option<f64> {
    if text.is_empty() {
        return None;
    }
    let zoned = DateTime::parse_from_rfc3339(text).or_else(|_| DateTime::parse_from_rfc2822(text));
    let local = || text.parse::<NaiveDateTime>().ok().map(|moment| moment.and_utc());
    let moment = zoned.ok().map(|moment| moment.to_utc()).or_else(local)?;
    // Some reporters write the start of 1970, or of the year 1, for a test that never ran.
    Some(moment.timestamp_micros() as f64 / 1e6).filter(|&seconds| seconds > 0.0)
}

/// Seconds since 1970 as the writer's clock showed them, so that its midnight is a multiple of a
/// day: from ISO 8601 with a `T` or a space, from a date alone, or from a number of seconds.
pub(in crate::formats) fn on_the_clock(text: &str) -> Option<f64> {
    let date = text.get(..10).and_then(|date| date.replace('/', "-").parse::<NaiveDate>().ok());
    let Some(date) = date else {
        return text.parse().ok().filter(|seconds| DATED.contains(seconds));
    };
    let time = [19, 16].into_iter().find_map(|end| text.get(11..end)?.parse::<NaiveTime>().ok());
    Some(date.and_time(time.unwrap_or_default()).and_utc().timestamp() as f64)
}

/// Like [`on_the_clock`] for a whole column, whose dates may also end in the year. Those count if
/// one of them, such as `13/2/2026`, shows whether the day or the month is first.
pub(in crate::formats) fn column(texts: &[&str]) -> Vec<Option<f64>> {
    let [day_first, month_first] = [true, false].map(|is_day_first| {
        let read = |text: &&str| on_the_clock(text).or_else(|| year_last(text, is_day_first));
        texts.iter().map(read).collect::<Vec<_>>()
    });
    let read = |moments: &[Option<f64>]| moments.iter().flatten().count();
    match read(&day_first).cmp(&read(&month_first)) {
        Ordering::Greater => day_first,
        Ordering::Less => month_first,
        Ordering::Equal if day_first == month_first => day_first,
        Ordering::Equal => texts.iter().map(|text| on_the_clock(text)).collect(),
    }
}

fn year_last(text: &str, is_day_first: bool) -> Option<f64> {
    // Nobody who writes points puts the month first.
    let orders = [if is_day_first { "%d/%m/%Y" } else { "%m/%d/%Y" }, "%d.%m.%Y"];
    let (date, rest) =
        orders.iter().find_map(|order| NaiveDate::parse_and_remainder(text, order).ok())?;
    let clocks = ["%I:%M:%S %p", "%I:%M %p", "%H:%M:%S%.f", "%H:%M"];
    let time = clocks.iter().find_map(|clock| NaiveTime::parse_from_str(rest.trim(), clock).ok());
    let time = time.or(rest.is_empty().then_some(NaiveTime::MIN))?;
    Some(date.and_time(time).and_utc().timestamp() as f64).filter(|moment| DATED.contains(moment))
}
