//! Signs that a table's rows are not what they are taken for: the whole, independent jobs of one run.

use std::collections::HashSet;
use std::ops::Range;

use super::heading::Heading;
use super::listed::{LONGEST, Listed};
use crate::formats::message::{Notes, quoted};

/// Headings of what tells the rows of one job apart.
const PIECES: [&str; 6] = ["phase", "when", "attempt", "metric", "measure", "variable"];
const PREDECESSORS: [&str; 10] = [
    "dependson",
    "depends",
    "dependency",
    "dependencies",
    "deps",
    "after",
    "needs",
    "requires",
    "predecessor",
    "predecessors",
];
/// The seconds since 1970 of the years from 2001 to 2039.
const RECENT: Range<f64> = 1e9..2.2e9;
/// Run times of that size, such as in nanoseconds, differ by more than this share.
const SPREAD_OF_MOMENTS: f64 = 0.01;

/// Warns of a table that has the same jobs again for each value of a column such as `run` or `phase`.
pub(super) fn doubt_repeats(Listed { header, rows, jobs, .. }: &Listed, notes: &mut Notes) {
    let names = || jobs.iter().map(|job| job.name.as_deref());
    for (column, heading) in header.headings() {
        let fault = if heading.is_any(&PIECES) {
            "each row is taken as a job of its own; keep one with --jobs-where, or add up each job's rows"
        // The column `sample` of a pipeline has the parts of one run.
        } else if heading.is_of_runs() && !heading.is_any(&["sample", "case"]) {
            "all rows are taken as one run; keep one with --jobs-where, or give each run its own file"
        } else {
            continue;
        };
        let kinds = names().collect::<HashSet<_>>().len();
        let values = rows.iter().map(|row| row.text(column));
        let pairs = names().zip(values).collect::<HashSet<_>>().len();
        if kinds > 1 && 3 * kinds <= 2 * jobs.len() && pairs == jobs.len() {
            return notes.warn(format!(
                "the jobs come again for each value of the column {}, but {fault}",
                header.describe(column)
            ));
        }
    }
}

/// Warns of a column in which jobs name others that must end first.
pub(super) fn doubt_independence(Listed { header, rows, jobs, .. }: &Listed, notes: &mut Notes) {
    let is_of_order = |(_, heading): &(usize, Heading)| heading.is_any(&PREDECESSORS);
    for (column, _) in header.headings().filter(is_of_order) {
        let names: HashSet<&str> = jobs.iter().filter_map(|job| job.name.as_deref()).collect();
        let mut named = rows.iter().map(|row| row.text(column)).flat_map(|text| {
            [text].into_iter().chain(text.split([',', ';', '|', ' ', ':', '[', ']', '\'', '"']))
        });
        if named.any(|name| names.contains(name)) {
            return notes.warn(format!(
                "by the column {}, jobs wait for others, but all are taken to be ready at the start, so the real run will end later than is shown; plan one step at a time with --jobs-where",
                header.describe(column)
            ));
        }
    }
}

/// Warns of times that can only be moments or placeholders. A bare number may be in any unit.
pub(super) fn doubt_sizes(listed: &Listed, in_seconds: bool, notes: &mut Notes) {
    let Listed { header, time, rows, jobs } = listed;
    let longest = rows.iter().zip(jobs).max_by(|a, b| a.1.time.total_cmp(&b.1.time));
    let Some((row, longest)) = longest.map(|(row, job)| (row, job.time)) else { return };
    let is_moment =
        |time: f64| RECENT.contains(&time) && time > (1.0 - SPREAD_OF_MOMENTS) * longest;
    let column = header.describe(*time);
    if in_seconds && longest > LONGEST {
        let (text, line) = (quoted(row.text(*time)), row.line);
        notes.warn(format!(
            "{text} in the column {column}, on line {line}, is over ten years; if it is a moment or a placeholder, correct or remove it"
        ));
    } else if !in_seconds && jobs.len() > 1 && jobs.iter().all(|job| is_moment(job.time)) {
        notes.warn(format!(
            "the column {column} looks like moments, in seconds since 1970; pick another with --column or, if these are run times, give their --unit"
        ));
    }
}
