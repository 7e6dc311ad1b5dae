//! When a run took place, though a build cache may have given it reports of earlier ones.

use super::Recording;

/// The shards of one run do not start this many seconds after all others have ended.
pub(super) const FAR_APART: f64 = 3600.0;

#[derive(Clone, Copy)]
pub(super) struct Span {
    pub start: f64,
    pub took: f64,
}

impl Recording {
    pub(super) fn span(&self) -> Option<Span> {
        let times = self.sessions.iter().map(|session| session.took.unwrap_or(session.work));
        Some(Span { start: self.started?, took: times.fold(0.0, f64::max) })
    }
}

impl Span {
    /// The first start and the longest time among the reports since the last long pause.
    pub fn of_run(reports: impl IntoIterator<Item = Self>) -> Option<Self> {
        let mut reports: Vec<Self> = reports.into_iter().collect();
        reports.sort_by(|a, b| b.start.total_cmp(&a.start));
        reports.into_iter().reduce(|run, earlier| {
            match earlier.start + earlier.took + FAR_APART < run.start {
                true => run,
                false => Self { start: earlier.start, took: run.took.max(earlier.took) },
            }
        })
    }
}
