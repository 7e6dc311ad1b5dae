//! Test reports in JUnit XML or TRX: each test is a job, however its suites nest.

mod clock;
mod dialect;
mod document;
mod naming;
mod sessions;
mod strays;
mod subtests;
mod totals;

pub(super) use document::is_report;
pub(super) use strays::fit_to_own_reports;

use super::message::{Fault, Notes, Parsed, quoted};
use super::value::{self, Notation, Value};
use super::{GroupBy, Job, ReadOptions, Recording, group};
use dialect::Dialect;
use document::{Case, Document};
use naming::Naming;

/// A report, with what its runner means by it.
struct Report {
    document: Document,
    /// One for each suite.
    dialects: Vec<&'static Dialect>,
    /// In seconds, where a suite gives one.
    suite_times: Vec<Option<f64>>,
}

pub(super) fn read(text: &str, options: &ReadOptions, notes: &mut Notes) -> Parsed<Recording> {
    let mut document = document::parse(text, notes)?;
    clock::mend_negative_times(&mut document);
    let (times, suite_times) = times(&document, options)?;
    let mut report = Report { dialects: dialect::of_suites(&document), document, suite_times };
    let jobs = report.document.cases.iter().zip(times);
    let jobs = jobs.map(|(case, time)| report.job(case, time, options.group_by));
    let mut jobs = jobs.collect::<Parsed<Vec<_>>>()?;
    clock::mend_jumps(&mut report, &mut jobs, notes);
    let mut counts = Vec::new();
    subtests::fold(&report, &mut jobs, notes, &mut counts);
    totals::reconcile(&report, &mut jobs, options, notes, &mut counts);
    counts.iter().for_each(|count| notes.add(count.clone()));
    let sessions = sessions::assign(&report, &mut jobs);
    let jobs = jobs.into_iter().flatten().collect();
    let untimed =
        report.document.untimed.iter().filter_map(|case| report.job(case, 0.0, None).ok()?);
    let (untimed, lone_suite) = (untimed.collect(), strays::lone_suite(&report));
    let Document { started, suites, cases, shards, .. } = report.document;
    let empty_suite = suites.into_iter().find(|suite| cases.is_empty() && !suite.is_run);
    let empty_suite = empty_suite.map(|suite| suite.name);
    Ok(Recording {
        started,
        sessions,
        empty_suite,
        lone_suite,
        untimed,
        shards,
        counts,
        ..Recording::in_seconds(jobs)
    })
}

/// The times of the cases and of the suites. A suite's that cannot be read is only missing.
fn times(document: &Document, options: &ReadOptions) -> Parsed<(Vec<f64>, Vec<Option<f64>>)> {
    let notation = Notation::of(options);
    let mut values: Vec<_> =
        document.cases.iter().map(|case| Value::new(&case.time, case.line)).collect();
    let cases = value::times(&values, notation, "correct it")?;

    let is_timed =
        |time: &str| value::is_time(time) && time.starts_with(|c: char| c.is_ascii_digit());
    let timed = document.suites.iter().filter(|suite| is_timed(&suite.time));
    // The cases stay in front, since they may settle the decimal mark.
    values.extend(timed.map(|suite| Value::new(&suite.time, 0)));
    let all = value::times(&values, Notation { unit: None, ..notation }, "").unwrap_or_default();
    let mut suites = all.get(cases.len()..).unwrap_or_default().to_vec();
    // Some reporters write only the cases in another unit: take the reading that fits them best.
    if let Some(unit) = notation.unit {
        let (work, longest) =
            (cases.iter().sum::<f64>(), suites.iter().copied().fold(0.0, f64::max));
        let misfit = |time: f64| (time / work).ln().abs();
        if misfit(unit.to_seconds(longest)) < misfit(longest) {
            suites.iter_mut().for_each(|time| *time = unit.to_seconds(*time));
        }
    }
    let mut suites = suites.into_iter();
    let time_of = |suite: &document::Suite| is_timed(&suite.time).then(|| suites.next()).flatten();
    Ok((cases, document.suites.iter().map(time_of).collect()))
}

impl Report {
    /// Each case starts as a job. One that proves to be part of another becomes `None`.
    fn job(&self, case: &Case, time: f64, group_by: Option<GroupBy>) -> Parsed<Option<Job>> {
        let dialect = self.dialects[case.suite];
        let pytest_id = case.pytest_id(dialect.naming == Naming::PytestId);
        let group = match (group_by, &pytest_id) {
            (None, _) => None,
            (Some(group_by), Some(id)) => group::of_pytest_id(id, group_by).or(Some(id)),
            (Some(GroupBy::Class), None) => self.group_of(case, GroupBy::Class),
            (Some(group_by), None) => Some(self.group_of(case, group_by).ok_or_else(|| {
                let (name, fix) = (quoted(&case.name), dialect.to_name_files);
                let message = format!(
                    "the test {name} does not name its file; use --group-by class, or {fix}"
                );
                Fault::at(case.line, message)
            })?),
        };
        let group = group.map(str::to_owned);
        let suite = &self.document.suites[case.suite];
        let file = self.group_of(case, GroupBy::File).filter(|_| pytest_id.is_none());
        let name = pytest_id.unwrap_or_else(|| case.name_in(suite, dialect.naming));
        let mut job = Job {
            group,
            file: file.map(Into::into),
            skipped: case.skipped,
            is_cut_short: case.failed,
            fixtures: case.fixtures.clone(),
            ..Job::new(Some(name), time)
        };
        job.time += job.time_in_fixtures();
        Ok(Some(job))
    }

    fn group_of<'a>(&'a self, case: &'a Case, group_by: GroupBy) -> Option<&'a str> {
        let suite = &self.document.suites[case.suite];
        match group_by {
            GroupBy::File => first_given([&case.file, &suite.file]),
            GroupBy::Class => {
                first_given([&case.class, if suite.is_run { "" } else { &suite.name }])
            }
            // A class with a space is a title, which no runner takes.
            GroupBy::Auto => self.group_of(case, GroupBy::File).or_else(|| {
                self.group_of(case, GroupBy::Class).filter(|class| !class.contains(' '))
            }),
        }
    }
}

fn first_given<const N: usize>(texts: [&str; N]) -> Option<&str> {
    texts.into_iter().find(|text| !text.is_empty())
}
