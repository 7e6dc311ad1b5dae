//! The days or weeks at either end of a log, of which an export often has only a part.

use crate::formats::Job;

/// A period is unfinished if more than one in so many of its jobs had not ended.
const UNENDED: usize = 10;
/// A stretch without jobs counts from this share of a period on: two hours of a day.
const MARGIN: f64 = 1.0 / 12.0;

/// A day or a week of a log.
#[derive(Default)]
pub(super) struct Period {
    /// In order, each with the seconds from the period's start to its submission.
    pub jobs: Vec<(f64, Job)>,
    /// How many more were still waiting or running.
    pub unended: usize,
}

impl Period {
    pub fn is_unfinished(&self) -> bool {
        UNENDED * self.unended > self.jobs.len() + self.unended
    }
}

/// How many of these periods of so many `seconds` are only parts, at the start and at the end.
/// One period is always left.
pub(super) fn parts(periods: &[&Period], seconds: f64) -> (usize, usize) {
    let later = periods.iter().skip(1).rev();
    let unfinished = later.take_while(|period| period.is_unfinished()).count();
    let periods = &periods[..periods.len() - unfinished];
    // Beside the jobs of the days that it is asked for, sacct gives older ones that ran into them.
    let most = periods.iter().map(|period| period.jobs.len()).max().unwrap_or(0);
    let is_remnant = |period: &&&Period| {
        let outlasting = period.jobs.iter().filter(|(at, job)| at + job.time > seconds);
        4 * period.jobs.len() < most && 3 * outlasting.count() >= 2 * period.jobs.len()
    };
    let remnants = periods.iter().take_while(is_remnant).count();
    let [first, inner @ .., last] = &periods[remnants..] else { return (remnants, unfinished) };
    // A period was cut if it is small, and has no job in a stretch in which nearly all others have.
    let is_cut = |edge: &Period, beyond: fn(&Period) -> Option<f64>| {
        let share = |test: &dyn Fn(&Period) -> bool| {
            inner.iter().filter(|other| test(other)).count() as f64 / inner.len() as f64
        };
        let own = beyond(edge).map(|at| at + MARGIN * seconds);
        inner.len() > 1
            && share(&|other| beyond(other) > own) >= 0.9
            && share(&|other| other.jobs.len() > edge.jobs.len()) > 0.5
    };
    let starts_late = is_cut(first, |period| Some(-period.jobs.first()?.0));
    let ends_early = unfinished == 0 && is_cut(last, |period| Some(period.jobs.last()?.0));
    (remnants + usize::from(starts_late), unfinished + usize::from(ends_early))
}
