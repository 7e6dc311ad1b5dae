//! One Gradle build may run a class for each variant or target, and writes each task's reports to
//! `test-results/TASK/TEST-class.xml`.

use std::sync::Arc;

use crate::formats::Recording;

/// Gives the tests the task that the report's path shows, if it does.
pub(super) fn in_its_task(mut report: Recording) -> Recording {
    let task = task_of(&report.label);
    report.jobs.iter_mut().for_each(|job| job.task.clone_from(&task));
    report
}

fn task_of(path: &str) -> Option<Arc<str>> {
    let mut parts = path.rsplit(['/', '\\']);
    let (file, task) = (parts.next()?, parts.next()?);
    // The plain task `test` needs no name, so that its reports match wherever they are kept.
    let is_task = task.ends_with("Test") && task.starts_with(char::is_lowercase);
    (is_task && file.starts_with("TEST-")).then(|| task.into())
}
