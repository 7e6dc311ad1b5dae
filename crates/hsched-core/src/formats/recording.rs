//! The jobs of one file.

use std::sync::Arc;

use super::fixtures::Event;
use super::message::{Fault, Notes, Parsed};
use crate::Needs;

/// One recorded job.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Job {
    /// The name, if the file gives one.
    pub name: Option<String>,
    /// The time: finite, not negative, and in seconds where the file gives the unit. With
    /// `group_by`, it is the test's share of its suite's time where a report gives that.
    pub time: f64,
    /// With `group_by`, the job that [`History::combine`](super::History::combine) adds this to.
    pub group: Option<String>,
    /// What it holds while it runs: one slot, unless the file says more.
    pub needs: Needs,
    /// The test did not run, so the time says nothing of a run in which it does.
    pub(super) skipped: bool,
    /// The test failed or was not timed right, so a run in which all goes well may take longer.
    pub(super) is_cut_short: bool,
    /// What it did with shared fixtures. Its time includes those of its module and classes.
    pub(super) fixtures: Vec<Event>,
    /// Its place among the recording's sessions, if that has any.
    pub(super) session: usize,
    /// The test's file, where the name leaves that out. It tells namesakes apart.
    pub(super) file: Option<Arc<str>>,
    /// The Gradle task that ran it. One build may run a test in several.
    pub(super) task: Option<Arc<str>>,
    /// When it was submitted, or else started: in seconds since 1970 on the log's own clock, or
    /// since the start of a log without dates.
    pub(super) submitted: Option<f64>,
}

impl Job {
    pub(super) fn new(name: Option<String>, time: f64) -> Self {
        let name = name.filter(|name| !name.is_empty());
        Self {
            name,
            time,
            group: None,
            needs: Needs::ONE_SLOT,
            skipped: false,
            is_cut_short: false,
            fixtures: Vec::new(),
            session: 0,
            file: None,
            task: None,
            submitted: None,
        }
    }

    /// What is equal in two reports of one run only if both ran the same test.
    pub(super) fn identity(&self) -> [Option<&str>; 3] {
        [self.name.as_deref(), self.file.as_deref(), self.task.as_deref()]
    }
}

/// One start of a test runner. A merged report may hold several.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub(super) struct Session {
    /// From its start to its end, if the report says.
    pub took: Option<f64>,
    /// The time of its tests with their hooks, and of the longest piece of that.
    pub work: f64,
    pub longest: f64,
    /// Whether the order of its tests is that of several workers.
    pub took_turns: bool,
}

/// What one file holds.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Recording {
    /// The jobs, in the file's order.
    pub jobs: Vec<Job>,
    /// The number of machines, which only a `p p_cmax` file gives.
    pub machines: Option<usize>,
    /// What was left out or assumed, for the user.
    pub notes: Vec<String>,
    /// Reasons to doubt that the times mean what they seem to, for the user.
    pub warnings: Vec<String>,
    /// When the run started, in seconds since 1970, if the file says. Without a zone it is UTC.
    pub started: Option<f64>,
    /// Whether the format, a heading, the values or `unit` say what the unit is.
    pub in_seconds: bool,
    /// The file is the record of one job, which it does not name.
    pub(super) is_one_job: bool,
    /// The names only count the jobs of this file, so they mean nothing in another.
    pub(super) serial_names: bool,
    /// It is the log of a cluster's scheduler.
    pub(super) is_log: bool,
    /// Only a test report has any.
    pub(super) sessions: Vec<Session>,
    /// The name of a report's suite, if it has no tests.
    pub(super) empty_suite: Option<String>,
    /// The name and time of a report's only suite.
    pub(super) lone_suite: Option<(String, f64)>,
    /// The tests that a report has without a time.
    pub(super) untimed: Vec<Job>,
    /// Which shards of how many it is the report of, if pytest-hsched says.
    pub(super) shards: Vec<(usize, usize)>,
    /// The ends of those `notes` that only say how its tests were counted.
    pub(super) counts: Vec<String>,
    /// What it is called in messages.
    pub(super) label: String,
}

impl Recording {
    /// Whether pytest-hsched wrote it, so that even one without jobs is whole.
    #[doc(hidden)]
    pub fn is_from_plugin(&self) -> bool {
        !self.shards.is_empty()
    }

    pub(super) fn of(jobs: Vec<Job>) -> Self {
        Self {
            jobs,
            machines: None,
            notes: Vec::new(),
            warnings: Vec::new(),
            started: None,
            in_seconds: false,
            is_one_job: false,
            serial_names: false,
            is_log: false,
            sessions: Vec::new(),
            empty_suite: None,
            lone_suite: None,
            untimed: Vec::new(),
            shards: Vec::new(),
            counts: Vec::new(),
            label: String::new(),
        }
    }

    pub(super) fn in_seconds(jobs: Vec<Job>) -> Self {
        Self { in_seconds: true, ..Self::of(jobs) }
    }

    /// Gives the job of a file of one job the file's name within its folder.
    pub(super) fn named_for(mut self, file: &str) -> Self {
        if let ([job], true) = (&mut self.jobs[..], self.is_one_job) {
            job.name = Some(file.to_owned());
        }
        self
    }

    pub(super) fn unnamed(times: Vec<f64>) -> Self {
        Self::of(times.into_iter().map(|time| Job::new(None, time)).collect())
    }

    /// A file without jobs is worth a note; one whose jobs all lack a time is an error.
    pub(super) fn report_if_empty(&self, notes: &mut Notes) -> Parsed<()> {
        if self.jobs.is_empty() && self.shards.is_empty() {
            if notes.any_untimed() {
                let omissions = notes.omissions().join("; ");
                return Err(Fault::new(format!(
                    "no job has a time: {omissions}; use a file that records how long jobs ran"
                )));
            }
            notes.add("the file has no jobs".into());
        }
        Ok(())
    }
}
