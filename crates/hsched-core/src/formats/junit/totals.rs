//! The times that a report gives for its suites and its run, against those of its tests.
//!
//! A suite's time has the hooks that its tests lack, and counts once what they did at the same
//! time. So a group takes the time of a suite that is its alone, and any large gap that remains is
//! a warning.

use super::Report;
use super::dialect::{Parts, SuiteTime};
use crate::formats::message::{Notes, counted};
use crate::formats::{GroupBy, Job, ReadOptions};

/// A gap of fewer seconds changes no plan.
const SMALL_GAP: f64 = 2.0;
/// The share of the work that may be missing from the tests, or counted twice, without a warning.
const SMALL_SHARE: f64 = 1.0 / 3.0;
/// Reporters round to hundredths of a second at worst.
const ROUNDING: f64 = 0.011;
/// Tests that add up to this many times their run are taken to be in another unit.
const OTHER_UNIT: f64 = 100.0;

/// What a suite holds.
#[derive(Clone, Copy, Default)]
pub(super) struct Content {
    work: f64,
    longest_test: f64,
    longest_suite: f64,
    /// The times of the outermost timed suites in it.
    pub suites: f64,
    has_own_tests: bool,
}

pub(super) fn reconcile(
    report: &Report,
    jobs: &mut [Option<Job>],
    options: &ReadOptions,
    notes: &mut Notes,
    counts: &mut Vec<String>,
) {
    if jobs.is_empty() {
        return;
    }
    if let Some(group_by) = options.group_by {
        take_suite_times(report, jobs, group_by, counts);
    }
    let contents = contents(report, jobs);
    let warning = outlasts_run(report, &contents)
        .or_else(|| gaps_in_suites(report, &contents))
        .or_else(|| gap_in_run(report, contents[0]).filter(|_| !options.counts_startup));
    let Content { work, suites: run, .. } = contents[0];
    match warning {
        Some(warning) => notes.warn(warning),
        None if run > 0.0 && is_far(work - run, work) => counts.push(format!(
            "the jobs add up to {} and the run took {}, so they overlapped, as on several workers",
            seconds(work),
            seconds(run)
        )),
        None => {}
    }
}

pub(super) fn contents(report: &Report, jobs: &[Option<Job>]) -> Vec<Content> {
    let mut contents = vec![Content::default(); report.document.suites.len()];
    for (case, job) in report.document.cases.iter().zip(jobs) {
        let (content, time) = (&mut contents[case.suite], job.as_ref().map_or(0.0, |job| job.time));
        content.work += time;
        content.longest_test = content.longest_test.max(time);
        content.has_own_tests = true;
    }
    for (index, suite) in report.document.suites.iter().enumerate().skip(1).rev() {
        let (inner, time) = (contents[index], report.suite_times[index]);
        let outer = &mut contents[suite.parent];
        outer.work += inner.work;
        outer.longest_test = outer.longest_test.max(inner.longest_test);
        outer.longest_suite = outer.longest_suite.max(time.unwrap_or(inner.longest_suite));
        outer.suites += time.filter(|&time| time > 0.0).unwrap_or(inner.suites);
    }
    contents
}

/// The outermost suites that pass `test` and whose times can be believed, with those times.
fn outermost(
    report: &Report,
    contents: &[Content],
    test: impl Fn(usize) -> bool,
) -> Vec<(usize, f64)> {
    let (mut found, mut is_inside) = (Vec::new(), vec![false; contents.len()]);
    for (index, suite) in report.document.suites.iter().enumerate() {
        let dialect = report.dialects[index];
        let times_its_tests = match dialect.suite_time {
            SuiteTime::Never => false,
            SuiteTime::Suites => !suite.is_run && dialect.parts != Parts::InSuite,
            SuiteTime::SuitesAndRun => true,
        };
        let longest = contents[index].longest_test.max(contents[index].longest_suite);
        let time =
            report.suite_times[index].filter(|&time| time > 0.0 && time + ROUNDING >= longest);
        is_inside[index] = is_inside[suite.parent];
        if let Some(time) = time
            && !is_inside[index]
            && times_its_tests
            && !suite.cases.is_empty()
            && test(index)
        {
            is_inside[index] = true;
            found.push((index, time));
        }
    }
    found
}

/// For each suite, whether its tests are all of one group.
fn are_of_one_group(report: &Report, group_by: GroupBy) -> Vec<bool> {
    let groups: Vec<_> =
        report.document.cases.iter().map(|case| report.group_of(case, group_by)).collect();
    let mut changes = vec![0];
    for pair in groups.windows(2) {
        changes.push(changes[changes.len() - 1] + usize::from(pair[0] != pair[1]));
    }
    let is_of_one = |cases: &std::ops::Range<usize>| {
        !cases.is_empty()
            && groups[cases.start].is_some()
            && changes[cases.start] == changes[cases.end - 1]
    };
    report.document.suites.iter().map(|suite| is_of_one(&suite.cases)).collect()
}

/// Shares a suite's time out among its tests, in proportion to their own.
fn take_suite_times(
    report: &Report,
    jobs: &mut [Option<Job>],
    group_by: GroupBy,
    counts: &mut Vec<String>,
) {
    let (contents, alone) = (contents(report, jobs), are_of_one_group(report, group_by));
    let (mut changed, mut before, mut after) = (0, 0.0, 0.0);
    for (suite, time) in outermost(report, &contents, |suite| alone[suite]) {
        let work = contents[suite].work;
        let mut tests = jobs[report.document.suites[suite].cases.clone()].iter_mut().flatten();
        let Some(last) = tests.next_back() else { continue };
        let mut shared = 0.0;
        for test in tests.filter(|_| work > 0.0) {
            test.time = test.time / work * time;
            shared += test.time;
        }
        last.time = (time - shared).max(0.0);
        if (time - work).abs() > 10.0 * ROUNDING {
            (changed, before, after) = (changed + 1, before + work, after + time);
        }
    }
    if changed > 0 {
        counts.push(format!(
            "took the report's own time for {}: {}, where the tests alone add up to {}",
            counted(changed, "suite"),
            seconds(after),
            seconds(before)
        ));
    }
}

fn outlasts_run(report: &Report, contents: &[Content]) -> Option<String> {
    let Content { work, longest_test, suites, .. } = contents[0];
    let run = report.suite_times.iter().flatten().copied().fold(suites, f64::max);
    let cause = if work > OTHER_UNIT * run {
        "if the tests' times are milliseconds, pass --unit ms"
    } else {
        "if results came from a cache or the report was merged from others, record it again"
    };
    (run > 0.0 && is_far(longest_test - run, longest_test)).then(|| {
        format!(
            "one test has {}, but the whole run took {}; {cause}",
            seconds(longest_test),
            seconds(run)
        )
    })
}

/// The suites whose time beyond their tests' went to hooks, and not to the start of the run.
pub(super) fn suites_with_hooks(report: &Report, contents: &[Content]) -> Vec<(usize, f64)> {
    let [files, classes] = [GroupBy::File, GroupBy::Class].map(|by| are_of_one_group(report, by));
    // A lone suite of several files is the run.
    let are_several = contents.iter().filter(|content| content.has_own_tests).count() > 1;
    outermost(report, contents, |suite| {
        files[suite] || classes[suite] || (are_several && contents[suite].has_own_tests)
    })
}

/// Gaps are added suite by suite, since one's hooks could hide another's overlap.
fn gaps_in_suites(report: &Report, contents: &[Content]) -> Option<String> {
    let [files, classes] = [GroupBy::File, GroupBy::Class].map(|by| are_of_one_group(report, by));
    let is_group = |suite: usize| files[suite] || classes[suite];
    let suites = suites_with_hooks(report, contents);
    let (mut missing, mut overlap, mut widest) = (0.0, 0.0, (0.0, 0));
    for &(suite, time) in &suites {
        let gap = time - contents[suite].work;
        let gap = if is_group(suite) { gap } else { gap.max(0.0) };
        missing += gap.max(0.0);
        overlap -= gap.min(0.0);
        if gap.abs() > widest.0 {
            widest = (gap.abs(), suite);
        }
    }
    let fix = match widest.1 {
        suite if files[suite] => "pass --group-by file".to_owned(),
        suite if classes[suite] => "pass --group-by class".to_owned(),
        suite => format!("{} and pass --group-by file", report.dialects[suite].to_name_files),
    };
    let work = contents[0].work;
    let fault = if is_far(missing, work + missing - overlap) {
        format!("their suites spent another {} outside them, probably in hooks", seconds(missing))
    } else if is_far(overlap, work) {
        format!(
            "{} of that is more than their suites took, so tests ran at the same time",
            seconds(overlap)
        )
    } else {
        return None;
    };
    Some(format!(
        "the tests add up to {}, but {fault}; {fix} to use the suites' own times",
        seconds(work)
    ))
}

fn gap_in_run(report: &Report, Content { work, suites: run, .. }: Content) -> Option<String> {
    let usual = report.dialects.iter().map(|dialect| dialect.usual_startup).fold(0.0, f64::max);
    (run - work > usual.max(work)).then(|| {
        format!(
            "the jobs add up to {}, but the run took {}; the rest went to start-up, or to hooks that \
             the report does not time; if every machine spends it, pass --startup {:.0}, or give the \
             run with --history, which counts it",
            seconds(work),
            seconds(run),
            run - work
        )
    })
}

fn is_far(gap: f64, whole: f64) -> bool {
    gap > SMALL_GAP && gap > SMALL_SHARE * whole
}

fn seconds(time: f64) -> String {
    format!("{time:.*} s", if time < 100.0 { 1 } else { 0 })
}
