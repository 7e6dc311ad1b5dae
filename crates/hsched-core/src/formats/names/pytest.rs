//! The output of `pytest --collect-only -q`, to which any plugin may add.

use super::line::Line;
use crate::formats::message::{Fault, Parsed, counted, quoted};

/// Where a line is in the output of one run.
#[derive(Clone, Copy, PartialEq)]
enum Place {
    Start,
    /// Under a banner that comes before the ids, as that of the live log does.
    Preface,
    Ids,
    Report,
}

pub(super) fn names<'a>(lines: &[Line<'a>]) -> Parsed<Vec<&'a str>> {
    let names: Vec<&str> = without_reports(lines).collect();
    check_count(lines, names.len()).map(|()| names)
}

/// Refuses a list with fewer tests than its summaries count.
pub(super) fn check_count(lines: &[Line], tests: usize) -> Parsed<()> {
    let summaries = lines.iter().filter(|line| is_summary(line.text));
    let counts = summaries.filter_map(|line| line.text.split([' ', '/']).next()?.parse().ok());
    match counts.fold(0, usize::saturating_add) {
        count if count > tests => Err(Fault::new(format!(
            "the list has {}, but its summary counts {count}; list the tests again, or remove the summary",
            counted(tests, "test")
        ))),
        _ => Ok(()),
    }
}

/// Drops pytest's summary, its reports and its plugins' messages. The outputs of several runs may
/// follow each other. A list that is not pytest's stays whole.
fn without_reports<'a>(lines: &[Line<'a>]) -> impl Iterator<Item = &'a str> {
    let lines = lines.iter().map(|line| line.text);
    let has_ids = lines.clone().any(|line| line.contains(".py::"));
    let is_sign = |line| {
        is_summary(line) || banner(line).is_some_and(|title| has_ids || title == "warnings summary")
    };
    let (from_pytest, mut place) = (lines.clone().any(is_sign), Place::Start);
    lines.filter(move |line| {
        place = match (banner(line), place) {
            _ if is_summary(line) => Place::Start,
            (Some("warnings summary"), _) | (Some(_), Place::Ids) | (_, Place::Report) => {
                Place::Report
            }
            (Some(_), _) => Place::Preface,
            _ if is_id(line) => Place::Ids,
            _ => place,
        };
        let is_name = is_id(line) || (!line.contains(' ') && line.contains(char::is_alphanumeric));
        !from_pytest || (is_name && matches!(place, Place::Start | Place::Ids))
    })
}

/// A log's line may quote an id, but after a `file.py:12` or in a column of its own.
fn is_id(line: &str) -> bool {
    line.split_once("::").is_some_and(|(file, _)| {
        let after_drive = file.get(2..).unwrap_or(file);
        !after_drive.contains(':') && !file.contains("  ")
    })
}

/// Output that lacks some of the ids would silently drop their tests from every shard.
pub(super) fn refuse_incomplete(lines: &[Line]) -> Parsed<()> {
    let is_count_of_file = |line: &str| {
        line.rsplit_once(".py: ").is_some_and(|(_, count)| count.parse::<usize>().is_ok())
    };
    for (index, &Line { number, text: line, .. }) in lines.iter().enumerate() {
        let fix = if banner(line) == Some("test session starts") {
            "pytest printed a tree of tests, not their ids; run it with --collect-only -q"
        } else if index == 0 && is_count_of_file(line) {
            "pytest printed counts, not test ids; run it with --collect-only --verbosity=-1"
        } else if banner(line) == Some("ERRORS") || (is_summary(line) && line.contains(" error")) {
            "pytest could not collect every test; fix its errors first"
        } else {
            continue;
        };
        return Err(Fault::at(number, format!("{}: {fix}", quoted(line.trim_matches(['=', ' '])))));
    }
    Ok(())
}

/// The title of a line such as `=== warnings summary ===` or `--- coverage ---`.
fn banner(line: &str) -> Option<&str> {
    let is_framed =
        ["==", "--", "__"].iter().any(|rule| line.starts_with(rule) && line.ends_with(rule));
    is_framed.then(|| line.trim_matches(['=', '-', '_', ' ']))
}

/// A line such as `3/5 tests collected (2 deselected) in 0.01s`.
pub(super) fn is_summary(line: &str) -> bool {
    let Some((count, rest)) = line.split_once(' ') else { return false };
    let is_count = count == "no" || count.bytes().all(|byte| byte.is_ascii_digit() || byte == b'/');
    let outcomes = ["test collected", "tests collected", "tests ran"];
    let took = |time: &str| {
        time.split_once('s').is_some_and(|(seconds, _)| seconds.parse::<f64>().is_ok())
    };
    is_count
        && outcomes.iter().any(|outcome| rest.starts_with(outcome))
        && rest.rsplit_once(" in ").is_some_and(|(_, time)| took(time))
}
