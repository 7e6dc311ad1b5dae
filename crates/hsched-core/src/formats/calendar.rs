//! Cuts logs into runs by when each job was submitted.

mod edges;

use std::collections::{BTreeMap, HashMap, HashSet};

use chrono::DateTime;

use super::message::{Fault, ReadError, counted, listed, quoted};
use super::{Job, Recording, RunsBy};
use edges::Period;

pub(super) const DAY: f64 = 86_400.0;
/// A moment before this counts from the start of its log, and not from 1970.
const FIRST_DATE: f64 = super::value::timestamp::DATED.start;

/// The runs of these files, oldest first, each with its label and its jobs in order of submission.
/// The last run has the files' notes and warnings.
pub fn cut_into_runs(
    files: Vec<(String, Recording)>,
    by: RunsBy,
) -> Result<Vec<(String, Recording)>, ReadError> {
    let mut periods: BTreeMap<i64, Period> = BTreeMap::new();
    let mut unended = HashMap::new();
    let (mut whole, mut known, mut repeats) = (Recording::of(Vec::new()), HashMap::new(), 0);
    for (label, mut file) in files {
        let mut own = HashMap::new();
        for job in file.jobs {
            if job.skipped && job.submitted.is_none() {
                continue;
            }
            let moment = job.submitted.ok_or_else(|| undated(&job).in_file(&label))?;
            // Exports overlap, but within one the tasks of an array may be alike in everything.
            let time = Some(job.time.to_bits()).filter(|_| !job.skipped);
            let key = (job.name.clone(), moment.to_bits(), time);
            let copies = own.entry(key.clone()).or_insert(0_usize);
            *copies += 1;
            let most = known.entry(key).or_insert(0);
            if *copies <= *most {
                repeats += usize::from(!job.skipped);
                continue;
            }
            *most = *copies;
            let day = first_day(moment, by);
            if job.skipped {
                *unended.entry((day, job.name, moment.to_bits())).or_insert(0) += 1;
            } else {
                let job = (moment - day as f64 * DAY, Job { submitted: None, ..job });
                periods.entry(day).or_default().jobs.push(job);
            }
        }
        whole.notes.append(&mut file.notes);
        whole.warnings.append(&mut file.warnings);
        whole.serial_names |= file.serial_names;
        whole.is_log |= file.is_log;
    }
    let (noun, days) = match by {
        RunsBy::Day => ("day", 1),
        RunsBy::Week => ("week", 7),
    };
    // A later export may have what an earlier one saw waiting.
    let ended: HashSet<_> =
        known.keys().filter(|key| key.2.is_some()).map(|key| (&key.0, key.1)).collect();
    for ((day, name, moment), count) in &unended {
        if let Some(period) = periods.get_mut(day).filter(|_| !ended.contains(&(name, *moment))) {
            period.unended += count;
        }
    }
    periods.values_mut().for_each(|period| period.jobs.sort_by(|a, b| a.0.total_cmp(&b.0)));
    let (early, late) = edges::parts(&periods.values().collect::<Vec<_>>(), days as f64 * DAY);
    let mut parts: Vec<_> = (0..early).filter_map(|_| periods.pop_first()).collect();
    parts.extend((0..late).filter_map(|_| periods.pop_last()));
    if !parts.is_empty() {
        parts.sort_by_key(|&(day, _)| day);
        let (count, parts) =
            (counted(parts.len(), noun), listed(parts.iter().map(|&(day, _)| label(day, by))));
        whole
            .notes
            .push(format!("left out {count} of which the log seems to have only a part: {parts}"));
    }
    if let Some((&day, period)) = periods.iter().rfind(|(_, period)| period.is_unfinished()) {
        whole.warnings.push(format!(
            "{} of {} had not ended, so it had more work than is shown; export the log again once they have",
            counted(period.unended, "job"),
            label(day, by)
        ));
    }
    let (first, last) = (periods.keys().next(), periods.keys().next_back());
    let Some((&first, &last)) = first.zip(last) else { return Ok(Vec::new()) };
    let idle = match (((last - first) / days + 1) as usize).saturating_sub(periods.len()) {
        0 => String::new(),
        idle => format!(", and left out {} without jobs", counted(idle, noun)),
    };
    let (all, [from, to]) = (counted(periods.len(), noun), [first, last].map(|day| label(day, by)));
    whole.notes.push(format!("cut the history into {all}, from {from} to {to}{idle}"));
    if repeats > 0 {
        whole
            .notes
            .push(format!("left out {} that an earlier file has too", counted(repeats, "job")));
    }
    let run = |(day, Period { jobs, .. }): (i64, Period)| {
        let mut run = Recording::of(jobs.into_iter().map(|(_, job)| job).collect());
        (run.serial_names, run.is_log) = (whole.serial_names, whole.is_log);
        if day == last {
            (run.notes, run.warnings) = (whole.notes.clone(), whole.warnings.clone());
        }
        (label(day, by), run)
    };
    Ok(periods.into_iter().map(run).collect())
}

fn undated(job: &Job) -> Fault {
    let job =
        job.name.as_deref().map_or("a job".to_owned(), |name| format!("the job {}", quoted(name)));
    Fault::new(format!(
        "--runs-by needs to know when {job} was submitted or started; give a column Submit or Start with times such as 2026-01-31T22:00:00, as from sacct -P --format=JobID,JobName,Submit,Elapsed,State"
    ))
}

/// A week starts on Monday or, without dates, with the log.
fn first_day(moment: f64, by: RunsBy) -> i64 {
    let day = (moment / DAY).floor() as i64;
    match by {
        RunsBy::Day => day,
        RunsBy::Week if moment < FIRST_DATE => day - day.rem_euclid(7),
        // 1970 began on a Thursday.
        RunsBy::Week => day - (day + 3).rem_euclid(7),
    }
}

fn label(day: i64, by: RunsBy) -> String {
    let date =
        DateTime::from_timestamp(day * DAY as i64, 0).filter(|_| day as f64 * DAY >= FIRST_DATE);
    match (date.map(|date| date.date_naive()), by) {
        (Some(date), RunsBy::Day) => date.to_string(),
        (Some(date), RunsBy::Week) => format!("the week of {date}"),
        (None, RunsBy::Day) => format!("day {}", day + 1),
        (None, RunsBy::Week) => format!("week {}", day / 7 + 1),
    }
}
