//! A number under one decimal mark.

use crate::formats::DecimalMark;

/// Signs that group thousands under either decimal mark.
const NEUTRAL_GROUPING: [char; 6] = [' ', '\u{a0}', '\u{202f}', '\u{2009}', '\'', '\u{2019}'];

/// Whether a character can be part of a number's digits.
pub(super) fn is_numeric(c: char) -> bool {
    c.is_ascii_digit() || c == '.' || c == ',' || NEUTRAL_GROUPING.contains(&c)
}

/// The value, if the text is a number under this mark. NaN and infinity count as numbers.
pub(in crate::formats) fn parse(text: &str, mark: DecimalMark) -> Option<f64> {
    if (mark == DecimalMark::Point || !text.contains('.'))
        && let Ok(value) = text.parse()
    {
        return Some(value);
    }
    if text.contains(|c| to_half_width(c) != c) {
        return parse(&text.chars().map(to_half_width).collect::<String>(), mark);
    }
    let (decimal, grouping) = match mark {
        DecimalMark::Point => ('.', ','),
        DecimalMark::Comma => (',', '.'),
    };
    let (sign, unsigned) = split_sign(text);
    if !unsigned.starts_with(|c: char| c.is_ascii_digit() || c == decimal) {
        return None;
    }
    let (whole, fraction) = unsigned.split_once(decimal).unwrap_or((unsigned, ""));
    let is_grouping = |c: char| c == grouping || NEUTRAL_GROUPING.contains(&c);
    if whole.contains(is_grouping) && !well_grouped(whole.split(is_grouping)) {
        return None;
    }
    let mut plain = String::with_capacity(text.len() + 1);
    plain.extend(whole.chars().filter(|&c| !is_grouping(c)));
    if whole.len() < unsigned.len() {
        plain.push('.');
        plain.push_str(fraction);
    }
    plain.parse().ok().map(|value: f64| sign * value)
}

/// The number that a text such as `2 vCPUs` or `4x A100` starts with, or nothing.
pub(in crate::formats) fn leading(text: &str) -> &str {
    if text.parse::<f64>().is_ok() {
        return text;
    }
    let rest =
        split_sign(text).1.trim_start_matches(|c: char| c.is_ascii_digit() || c == '.' || c == ',');
    &text[..text.len() - rest.len()]
}

/// East Asian keyboards type digits and their signs as `１２．５`.
fn to_half_width(c: char) -> char {
    match c {
        '＋'..='９' => char::from(b'+' + (c as u32 - '＋' as u32) as u8),
        _ => c,
    }
}

/// The sign as a factor, and the rest.
pub(super) fn split_sign(text: &str) -> (f64, &str) {
    match text.strip_prefix(['-', '\u{2212}']) {
        Some(rest) => (-1.0, rest),
        None => (1.0, text.strip_prefix('+').unwrap_or(text)),
    }
}

/// Groups of three digits, or of two and then three as in India.
fn well_grouped<'a>(mut groups: impl DoubleEndedIterator<Item = &'a str>) -> bool {
    let digits = |group: &str, fewest: usize| {
        (fewest..=3).contains(&group.len()) && group.bytes().all(|byte| byte.is_ascii_digit())
    };
    let Some(first) = groups.next().filter(|first| digits(first, 1) && !first.starts_with('0'))
    else {
        return false;
    };
    if !groups.next_back().is_some_and(|last| digits(last, 3)) {
        return false;
    }
    let mut size = None;
    groups.all(|group| {
        digits(group, first.len().max(2)) && *size.get_or_insert(group.len()) == group.len()
    })
}
