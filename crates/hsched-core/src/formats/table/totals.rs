//! A spreadsheet's rows of totals, which would count the work twice.

use super::heading::Heading;
use super::listed::Listed;
use crate::formats::message::{Notes, quoted};
use crate::formats::{Job, Unit};

const WORDS: [&str; 8] =
    ["total", "totals", "subtotal", "sum", "summe", "gesamt", "totaal", "totale"];

const MEANS: [&str; 3] = ["mean", "average", "avg"];
const SPREADS: [&str; 8] =
    ["std", "sd", "stdev", "stddev", "standarddeviation", "var", "variance", "sem"];
const OTHER_STATISTICS: [&str; 6] = ["median", "min", "minimum", "max", "maximum", "count"];

pub(in crate::formats) fn is_spread(name: &str) -> bool {
    Heading::new(name).is_any(&SPREADS)
}

/// Whether a name is that of a figure about other rows, such as their mean.
pub(in crate::formats) fn is_statistic(name: &str) -> bool {
    let name = Heading::new(name);
    [&MEANS[..], &SPREADS, &OTHER_STATISTICS].iter().any(|names| name.is_any(names))
}

/// Whether a heading says "total", and at most that this is a time, and its unit.
pub(in crate::formats) fn is_total_heading(heading: &Heading) -> bool {
    let is_plain = |word: &str| {
        matches!(word, "grand" | "row")
            || Unit::named(word).is_some()
            || Heading::new(word).is_plain_time()
    };
    heading.words().any(is_word) && heading.words().all(|word| is_word(word) || is_plain(word))
}

/// Whether a name says "total" and no more.
pub(in crate::formats) fn is_total(name: &str) -> bool {
    is_word(name) || name.eq_ignore_ascii_case("grand total")
}

fn is_word(word: &str) -> bool {
    WORDS.iter().any(|total| total.eq_ignore_ascii_case(word.trim_end_matches(':')))
}

/// Removes the rows that are both labelled as a total and equal to one: of all other rows, or of
/// those since the last total. An empty name on the last row is such a label too.
pub(super) fn remove(listed: &mut Listed, notes: &mut Notes) {
    remove_statistics(listed, notes);
    let (jobs, line_of) = (&listed.jobs, |job: usize| listed.rows[job].line);
    let only_last_unnamed =
        jobs.iter().position(|job| job.name.is_none()) == jobs.len().checked_sub(1);
    let is_labelled = |job: &Job| match &job.name {
        Some(name) => name.split(' ').any(is_word),
        None => only_last_unnamed,
    };
    let labelled: Vec<bool> = jobs.iter().map(is_labelled).collect();
    let unlabelled = || jobs.iter().zip(&labelled).filter(|&(_, &labelled)| !labelled);
    let all = (unlabelled().map(|(job, _)| job.time).sum::<f64>(), unlabelled().count());
    let (mut above, mut section) = ((0.0, 0), (0.0, 0));
    let is_kept = |(index, job): (usize, &Job)| {
        let name = job.name.as_deref().unwrap_or_default();
        if labelled[index] {
            // Rows may be rounded for display, while their total is of the full values.
            let equals = |(sum, rows): (f64, usize)| {
                (job.time - sum).abs() < 0.01 * sum && (rows > 1 || is_total(name))
            };
            if [all, above, section].into_iter().any(equals) {
                notes.skip("row", "with a total of other rows", Some(line_of(index)));
                section = (0.0, 0);
                return false;
            }
            if is_total(name) && index + 1 == labelled.len() {
                let (name, line) = (quoted(name), line_of(index));
                notes.add(format!(
                    "kept {name} on line {line} as a job, since it is not the sum of the rows above"
                ));
            }
        }
        for (sum, rows) in [&mut above, &mut section] {
            *sum += job.time;
            *rows += 1;
        }
        true
    };
    let kept: Vec<bool> = jobs.iter().enumerate().map(is_kept).collect();
    listed.retain(&kept);
}

/// Removes the last rows if they are named as statistics, and one is the mean of those above.
fn remove_statistics(listed: &mut Listed, notes: &mut Notes) {
    let name = |job: &Job| job.name.clone().unwrap_or_default();
    let last =
        listed.jobs.iter().rev().take_while(|job| is_statistic(&name(job)) || is_total(&name(job)));
    let (jobs, last) = listed.jobs.split_at(listed.jobs.len() - last.count());
    let mean = jobs.iter().map(|job| job.time).sum::<f64>() / jobs.len() as f64;
    let is_mean = |job: &Job| {
        Heading::new(&name(job)).is_any(&MEANS) && (job.time - mean).abs() < 0.01 * mean
    };
    if jobs.len() > 1 && last.iter().any(is_mean) {
        listed.jobs.truncate(jobs.len());
        for row in listed.rows.drain(listed.jobs.len()..) {
            notes.skip("row", "with a statistic such as the mean", Some(row.line));
        }
    }
}
