//! A spreadsheet's rows of totals, which would count the work twice.

use super::listed::Listed;
use crate::formats::Job;
use crate::formats::message::{Notes, quoted};

const WORDS: [&str; 8] =
    ["total", "totals", "subtotal", "sum", "summe", "gesamt", "totaal", "totale"];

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
