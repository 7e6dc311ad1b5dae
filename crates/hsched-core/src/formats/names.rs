//! Job names, one a line, or the output of `pytest --collect-only -q`.

use std::collections::HashSet;

use super::message::{Fault, Parsed, quoted};
use super::{GroupBy, decode, group};

pub(super) fn read(text: &str, group_by: Option<GroupBy>) -> Parsed<Vec<String>> {
    let lines: Vec<(usize, &str)> = decode::lines(text).collect();
    refuse_incomplete(&lines)?;
    let summary = lines.iter().rposition(|(_, line)| is_summary(line));
    let report = lines.iter().position(|(_, line)| match banner(line) {
        Some(title) => summary.is_some() || title == "warnings summary",
        None => false,
    });
    let end = report.into_iter().chain(summary).min();
    // In pytest's output, a sentence among the ids is a message from a plugin.
    let is_message = |line: &str| end.is_some() && !line.contains("::") && line.contains(' ');
    let names = lines[..end.unwrap_or(lines.len())].iter().map(|&(_, line)| line);
    let names = names.filter(|line| !is_message(line));
    let Some(group_by) = group_by else { return Ok(names.map(str::to_owned).collect()) };
    let mut seen = HashSet::new();
    let groups = names.map(|name| group::of_pytest_id(name, group_by).unwrap_or(name));
    Ok(groups.filter(|group| seen.insert(*group)).map(str::to_owned).collect())
}

/// Output that lacks some of the ids would silently drop their tests from every shard.
fn refuse_incomplete(lines: &[(usize, &str)]) -> Parsed<()> {
    let is_count_of_file = |line: &str| {
        line.rsplit_once(".py: ").is_some_and(|(_, count)| count.parse::<usize>().is_ok())
    };
    for (index, &(number, line)) in lines.iter().enumerate() {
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

/// The title of a line such as `=== warnings summary ===`.
fn banner(line: &str) -> Option<&str> {
    (line.starts_with("==") && line.ends_with("==")).then(|| line.trim_matches(['=', ' ']))
}

/// A line such as `3/5 tests collected (2 deselected) in 0.01s`.
fn is_summary(line: &str) -> bool {
    let Some((count, rest)) = line.split_once(' ') else { return false };
    let is_count = count == "no" || count.bytes().all(|byte| byte.is_ascii_digit() || byte == b'/');
    let outcomes = [
        "test collected",
        "tests collected",
        "tests ran",
        "warning",
        "deselected",
        "error",
        "skipped",
    ];
    let took = |time: &str| time.starts_with(|c: char| c.is_ascii_digit()) && time.contains('s');
    is_count
        && outcomes.iter().any(|outcome| rest.starts_with(outcome))
        && rest.rsplit_once(" in ").is_some_and(|(_, time)| took(time))
}
