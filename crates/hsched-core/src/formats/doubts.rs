//! Doubts about values that were read without fault.

use super::message::{Notes, quoted};
use super::{Format, Recording};

/// The hours that few tests reach, and the hours at which whole numbers are a sign too.
const LONG_TEST: f64 = 12.0;
const LONG_WHOLE_TEST: f64 = 1.0;
/// The same for jobs that may be no tests.
const LONG_WHOLE_JOB: f64 = 48.0;

/// Warns if bare numbers are too long to believe as seconds.
pub(super) fn warn_of_milliseconds(recording: &Recording, format: Format, notes: &mut Notes) {
    let jobs = &recording.jobs;
    let Some(longest) = jobs.iter().max_by(|a, b| a.time.total_cmp(&b.time)) else { return };
    // In these formats seconds are only a convention. A table that states its unit is believed.
    let is_assumed = recording.in_seconds
        && matches!(format, Format::Junit | Format::PytestSplit | Format::ParallelTests);
    let (name, hours) = (longest.name.as_deref().unwrap_or_default(), longest.time / 3600.0);
    let is_test = format == Format::Junit
        || ["::", " > ", " › "].iter().any(|mark| name.contains(mark))
        || name.split(|c: char| !c.is_alphanumeric()).any(|word| {
            matches!(word, "test" | "tests" | "spec" | "cy" | "e2e") || word.contains("Test")
        });
    let limit = match (is_test, jobs.iter().all(|job| job.time.fract() == 0.0)) {
        _ if recording.in_seconds && !is_assumed => return,
        (true, true) => LONG_WHOLE_TEST,
        (true, false) => LONG_TEST,
        (false, true) if is_assumed => LONG_WHOLE_JOB,
        (false, _) => return,
    };
    if hours > limit {
        notes.warn(format!(
            "as seconds, the times make {} last {hours:.1} hours; if they are milliseconds, pass --unit ms, or else --unit s",
            quoted(name)
        ));
    }
}

/// Whether so many impossible values among `all` are slips of the program that wrote a log. More
/// show that it is not read as it was meant.
pub(super) fn are_few(wrong: usize, all: usize) -> bool {
    2 * wrong < all && wrong <= usize::max(5, all / 100)
}
