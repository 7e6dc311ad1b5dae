//! Test cases that cannot run on their own, and so are parts of another's job.

use std::collections::HashMap;

use super::dialect::Parts;
use super::{Report, sessions};
use crate::formats::Job;
use crate::formats::message::{Notes, counted};

/// `jobs` has one entry for each case. Those of subtests and retries become `None`.
pub(super) fn fold(
    report: &Report,
    jobs: &mut [Option<Job>],
    notes: &mut Notes,
    counts: &mut Vec<String>,
) {
    let retries = fold_retries(report, jobs);
    if retries > 0 {
        counts.push(format!("added {} to the test's first", counted(retries, "repeated attempt")));
    }
    let doubled: f64 =
        (0..report.dialects.len()).map(|suite| remove_doubled_time(report, suite, jobs)).sum();
    // Less is only the rounding of the times.
    if doubled >= 0.1 {
        notes.add(format!(
            "took out {doubled:.1} s by which the tests outlast their run, since pytest counts the time of subtests twice"
        ));
    }
    for _ in 0..fold_after_slash(report, jobs) + fold_suites(report, jobs) {
        notes.skip("subtest", "(subtests are parts of tests)", None);
    }
}

fn cases_with(report: &Report, parts: Parts) -> impl Iterator<Item = (usize, &super::Case)> {
    let cases = report.document.cases.iter().enumerate();
    cases.filter(move |(_, case)| report.dialects[case.suite].parts == parts)
}

fn fold_retries(report: &Report, jobs: &mut [Option<Job>]) -> usize {
    let (mut firsts, mut folded) = (HashMap::new(), 0);
    for (index, case) in cases_with(report, Parts::Retries) {
        let first = *firsts.entry((case.suite, &case.class, &case.name)).or_insert(index);
        if first != index
            && let (Some(retry), Some(job)) = (jobs[index].take(), &mut jobs[first])
        {
            job.time += retry.time;
            job.skipped &= retry.skipped;
            job.is_cut_short &= retry.is_cut_short;
            job.fixtures.extend(retry.fixtures);
            folded += 1;
        }
    }
    folded
}

/// Shortens a pytest suite's tests until they fit into its time, and returns by how much. The
/// report does not say which of them have subtests: the longest are halved if that explains the
/// excess, and what is left of it is taken from all.
fn remove_doubled_time(report: &Report, index: usize, jobs: &mut [Option<Job>]) -> f64 {
    /// The share of a suite's time that it usually spends outside its tests, at most.
    const OVERHEAD: f64 = 0.05;
    let suite = &report.document.suites[index];
    let has_subtests = report.dialects[index].parts == Parts::Retries
        && !suite.is_run
        && suite.count.is_some_and(|count| count > suite.cases.len());
    let Some(took) = report.suite_times[index].filter(|&took| has_subtests && took > 0.0) else {
        return 0.0;
    };
    let took_turns = sessions::took_turns(&jobs[suite.cases.clone()]);
    let mut tests: Vec<&mut Job> = jobs[suite.cases.clone()].iter_mut().flatten().collect();
    let work = |tests: &[&mut Job]| tests.iter().map(|test| test.time).sum::<f64>();
    let before = work(&tests);
    // On several workers the tests outlast the run anyway, and only one that does so alone is
    // known to be doubled.
    let is_serial = before <= 2.0 * took && !took_turns;
    tests.sort_by(|a, b| b.time.total_cmp(&a.time));
    let mut excess = if is_serial { before - took } else { 0.0 };
    for test in &mut tests {
        let half = test.time / 2.0;
        let outlasts_run = test.time > took && half <= took;
        if outlasts_run || (excess > 0.0 && half <= excess + OVERHEAD * took) {
            (test.time, excess) = (half, excess - half);
        }
    }
    if excess > 0.0 {
        tests.iter_mut().for_each(|test| test.time *= took / (took + excess));
    }
    before - work(&tests)
}

fn fold_after_slash(report: &Report, jobs: &mut [Option<Job>]) -> usize {
    let cases = || cases_with(report, Parts::AfterSlash);
    let tests: HashMap<_, usize> =
        cases().map(|(index, case)| ((case.suite, &*case.class, &*case.name), index)).collect();
    let mut folded = 0;
    for (index, case) in cases() {
        if let Some((test, _)) = case.name.split_once('/')
            && let Some(&parent) = tests.get(&(case.suite, &*case.class, test))
            && let (Some(subtest), Some(job)) = (jobs[index].take(), &mut jobs[parent])
        {
            // Go stops a test's clock before its parallel subtests start.
            job.time = job.time.max(subtest.time);
            folded += 1;
        }
    }
    folded
}

/// The job of an outermost suite takes the place of its first case.
fn fold_suites(report: &Report, jobs: &mut [Option<Job>]) -> usize {
    let (suites, mut folded) = (&report.document.suites, 0);
    for (index, suite) in suites.iter().enumerate() {
        let is_test = report.dialects[index].parts == Parts::InSuite && !suite.is_run;
        if !is_test || !suites[suite.parent].is_run {
            continue;
        }
        let inner: Vec<Job> =
            jobs[suite.cases.clone()].iter_mut().filter_map(Option::take).collect();
        let Some(first) = inner.first() else { continue };
        let class = &report.document.cases[suite.cases.start].class;
        let name =
            if class == "test" { format!("test.{}", suite.name) } else { suite.name.clone() };
        let time =
            report.suite_times[index].unwrap_or_else(|| inner.iter().map(|job| job.time).sum());
        let skipped = inner.iter().all(|job| job.skipped);
        jobs[suite.cases.start] = Some(Job { name: Some(name), time, skipped, ..first.clone() });
        folded += inner.len();
    }
    folded
}
