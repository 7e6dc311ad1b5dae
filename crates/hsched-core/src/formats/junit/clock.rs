//! Times that no clock measured: a runner's sign for a test that did not run, and what a test that
//! mocks the clock leaves behind.

use super::Report;
use super::document::Document;
use crate::formats::Job;
use crate::formats::calendar::DAY;
use crate::formats::message::{Notes, counted, quoted};

/// What sbt writes for a test without a duration.
const NO_DURATION: f64 = -0.001;
/// Past this many times its suite's time, a test's is not even in milliseconds.
const OTHER_UNIT: f64 = 2000.0;
/// No suite takes this long, in seconds or in milliseconds.
const YEAR: f64 = 365.0 * DAY;

/// Takes the sign from the negative times that can be explained. The others are refused later.
pub(super) fn mend_negative_times(document: &mut Document) {
    for case in &mut document.cases {
        match case.time.parse::<f64>() {
            Ok(time) if time < -DAY => case.time = YEAR.to_string(),
            Ok(time) if time < 0.0 && (case.skipped || time == NO_DURATION) => {
                (case.time, case.skipped) = ("0".into(), true);
            }
            _ => {}
        }
    }
}

/// The tests that outlast their suite by far share what the others leave of its time.
pub(super) fn mend_jumps(report: &mut Report, jobs: &mut [Option<Job>], notes: &mut Notes) {
    let mut jumped = Vec::new();
    for (suite, took) in report.document.suites.iter().zip(&mut report.suite_times).rev() {
        let jobs = &mut jobs[suite.cases.clone()];
        took.take_if(|took| *took >= YEAR);
        let most = took.filter(|&took| took > 0.0).map_or(YEAR, |took| DAY.max(OTHER_UNIT * took));
        let (wild, others): (Vec<&mut Job>, Vec<_>) =
            jobs.iter_mut().flatten().partition(|job| job.time >= most.min(YEAR));
        let left = took.unwrap_or(0.0) - others.iter().map(|job| job.time).sum::<f64>();
        let share = left.max(0.0) / wild.len() as f64;
        for job in wild {
            (job.time, job.is_cut_short) = (share, true);
            jumped.extend(job.name.clone());
        }
    }
    if let Some(first) = jumped.first() {
        notes.warn(format!(
            "the clock jumped during {}, such as {}, which got the rest of the suite's time; keep a mocked clock from the test runner, or pass --unit if the times are not seconds",
            counted(jumped.len(), "test"),
            quoted(first)
        ));
    }
}
