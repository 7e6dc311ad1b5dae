//! A forecast of the next run from past ones.
//!
//! A job's next time is the run's pace × the job's level × the job's own noise. Every spread comes
//! from how far such forecasts were off in the past runs, and from a prior while those are few.
//! Jobs that are new in each run have a model of their own, in `batch`.

mod batch;
mod levels;
mod pace;
mod spreads;

use std::collections::HashMap;
use std::ops::Range;
use std::str::FromStr;

use serde::Serialize;

use self::levels::Levels;
use self::pace::Pace;
use crate::limits::{self, MAX_JOBS};
use crate::workload::{ForecastJob, Spread};
use crate::{Error, Needs, Result, Workload};

/// Older runs than these say nothing that the later ones do not.
const MOST_RUNS: usize = 100;
/// The latest runs, which show the jobs that are slow together.
const RUNS_FOR_SPLITTING: usize = 16;
/// A time is taken as this share of the mean time longer before ratios are formed, so that the
/// ticks of a coarse clock do not count as jumps.
const RESOLUTION: f64 = 0.01;

/// One run: each job's number with its time.
type Run = Vec<(usize, f64)>;

/// What the next run has in common with the past ones.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Serialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum ForecastKind {
    /// The same jobs run again: [`Runs::forecast`].
    Recurring,
    /// Its jobs are new: [`Runs::new_batch`].
    New,
}

impl FromStr for ForecastKind {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        match text.trim() {
            "recurring" => Ok(Self::Recurring),
            "new" => Ok(Self::New),
            _ => Err(Error::Invalid(format!("{text:?} is not one of: recurring, new"))),
        }
    }
}

/// The times of named jobs in past runs, oldest first.
///
/// ```
/// use hsched_core::Runs;
///
/// let mut runs = Runs::default();
/// for (build, test) in [(60.0, 20.0), (62.0, 19.0), (59.0, 41.0), (61.0, 40.0), (60.0, 42.0)] {
///     runs.push([("build", build), ("test", test)])?;
/// }
/// let next = runs.forecast(0..runs.len()).workload(["build", "test"].map(|name| runs.job(name)))?;
/// // The tests have become slower for good, and the forecast has followed them.
/// assert!((next.mean_times(2)[1] - 41.0).abs() < 3.0);
/// # Ok::<(), hsched_core::Error>(())
/// ```
#[derive(Debug, Clone, Default)]
pub struct Runs {
    names: Vec<String>,
    numbers: HashMap<String, usize>,
    runs: Vec<Run>,
    /// For each run, in its order; empty if each of its jobs takes one slot.
    needs: Vec<Vec<Needs>>,
}

impl Runs {
    /// Adds the latest run. Times under one name add up to one job.
    pub fn push<S: AsRef<str>>(&mut self, jobs: impl IntoIterator<Item = (S, f64)>) -> Result<()> {
        self.push_with_needs(jobs.into_iter().map(|(name, time)| (name, time, Needs::ONE_SLOT)))
    }

    /// The same for jobs that need more than one slot.
    pub fn push_with_needs<S: AsRef<str>>(
        &mut self,
        jobs: impl IntoIterator<Item = (S, f64, Needs)>,
    ) -> Result<()> {
        let (mut run, mut all_needs, mut places) =
            (Run::new(), Vec::<Needs>::new(), HashMap::new());
        for (name, time, needs) in jobs {
            let time = limits::non_negative("a recorded time", time)?;
            let job = self.job(name.as_ref()).unwrap_or_else(|| self.add(name.as_ref()));
            let place = *places.entry(job).or_insert(run.len());
            if let Some((_, total)) = run.get_mut(place) {
                (*total, all_needs[place]) = (*total + time, all_needs[place].or(needs));
            } else {
                run.push((job, time));
                all_needs.push(needs);
            }
        }
        limits::at_most("jobs", self.names.len(), MAX_JOBS)?;
        run.shrink_to_fit();
        self.runs.push(run);
        let is_plain = all_needs.iter().all(|&needs| needs == Needs::ONE_SLOT);
        self.needs.push(if is_plain { Vec::new() } else { all_needs });
        Ok(())
    }

    /// What the jobs of one run need, in its own order.
    pub fn needs(&self, run: usize) -> Vec<Needs> {
        let mut needs = self.needs[run].clone();
        needs.resize(self.runs[run].len(), Needs::ONE_SLOT);
        needs
    }

    /// What each job needed when it last ran, by its number. Give these to [`Workload::with_needs`].
    pub fn latest_needs(&self) -> Vec<Needs> {
        let mut latest = vec![Needs::ONE_SLOT; self.names.len()];
        for (run, needs) in self.runs.iter().zip(&self.needs) {
            for (place, &(job, _)) in run.iter().enumerate() {
                latest[job] = needs.get(place).copied().unwrap_or(Needs::ONE_SLOT);
            }
        }
        latest
    }

    fn add(&mut self, name: &str) -> usize {
        self.numbers.insert(name.to_owned(), self.names.len());
        self.names.push(name.to_owned());
        self.names.len() - 1
    }

    /// The number of runs.
    pub fn len(&self) -> usize {
        self.runs.len()
    }

    /// Whether there is no run.
    pub fn is_empty(&self) -> bool {
        self.runs.is_empty()
    }

    /// Every name, in order of first appearance. A job's number is its place here.
    pub fn names(&self) -> &[String] {
        &self.names
    }

    /// The number of the job with this name, if any run had it.
    pub fn job(&self, name: &str) -> Option<usize> {
        self.numbers.get(name).copied()
    }

    /// One run's jobs in its own order, each as its number and its time.
    pub fn times(&self, run: usize) -> &[(usize, f64)] {
        &self.runs[run]
    }

    fn latest_of(&self, runs: Range<usize>) -> &[Run] {
        &self.runs[runs.start.max(runs.end.saturating_sub(MOST_RUNS))..runs.end]
    }

    /// Forecasts a batch of new jobs that follows these runs: their number, their times and their needs.
    /// Names play no part, but [`push`](Self::push) needs each job to have its own.
    pub fn new_batch(&self, runs: Range<usize>) -> Result<Workload> {
        if runs.is_empty() {
            return Err(Error::Invalid("a new batch needs a past run to forecast from".into()));
        }
        let times = |run: &Run| run.iter().map(|&(_, time)| time).collect();
        let runs = runs.end - self.latest_of(runs.clone()).len()..runs.end;
        let times: Vec<Vec<f64>> = self.runs[runs.clone()].iter().map(times).collect();
        let plain =
            batch::after(times.clone(), times.iter().map(|run| run.iter().sum()).collect())?;
        if self.needs[runs.clone()].iter().all(Vec::is_empty) {
            return Ok(plain);
        }
        let needs: Vec<Vec<Needs>> = runs.clone().map(|run| self.needs(run)).collect();
        let slot_time = |(times, needs): (&Vec<f64>, &Vec<Needs>)| {
            times.iter().zip(needs).map(|(time, needs)| time * needs.slots() as f64).sum()
        };
        let sizes = times.iter().zip(&needs).map(slot_time).collect();
        let name = |run: usize, job: usize| self.names[self.runs[runs.start + run][job].0].clone();
        Ok(batch::after(times, sizes)?.with_needs_of_runs(&needs, name, plain))
    }

    /// Forecasts the run that follows these, if the same jobs run again.
    pub fn forecast(&self, runs: Range<usize>) -> Forecast {
        let runs = self.latest_of(runs);
        let times = runs.iter().flatten().map(|&(_, time)| time);
        let mean = times.sum::<f64>() / runs.iter().map(Vec::len).sum::<usize>().max(1) as f64;
        let resolution = (RESOLUTION * mean).max(limits::MIN_POSITIVE);

        let paces = pace::of_runs(runs, self.names.len(), resolution);
        let at_first_pace = |(run, pace): (&Run, &f64)| -> Run {
            run.iter().map(|&(job, time)| (job, time / pace)).collect()
        };
        let mut adjusted: Vec<Run> = runs.iter().zip(&paces).map(at_first_pace).collect();
        let levels = Levels::fit(&adjusted, self.names.len(), resolution);
        Forecast {
            runs: runs.len(),
            spreads: spreads::of_jobs(&levels),
            pace: Pace::fit(&paces),
            latest_pace: paces.last().copied().unwrap_or(1.0),
            recent: adjusted.split_off(runs.len().saturating_sub(RUNS_FOR_SPLITTING)),
            levels,
        }
    }
}

/// What past runs say about the next one, whichever jobs it has.
#[derive(Debug, Clone)]
pub struct Forecast {
    runs: usize,
    levels: Levels,
    spreads: Vec<Spread>,
    pace: Pace,
    latest_pace: f64,
    /// The latest runs, each divided by its pace.
    recent: Vec<Run>,
}

/// A job whose latest time was far from its level.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Surprise {
    /// Its number among the [`Runs`].
    pub job: usize,
    /// Its time in the latest run.
    pub time: f64,
    /// What it would have taken in that run at its level.
    pub expected: f64,
}

impl Forecast {
    /// The next run, with the jobs of these numbers in this order. `None` is a new job, and so is
    /// one that the forecast's runs did not have.
    pub fn workload(&self, jobs: impl IntoIterator<Item = Option<usize>>) -> Result<Workload> {
        let is_known = |&job: &usize| self.levels.of(job).is_some();
        let jobs: Vec<Option<usize>> = jobs.into_iter().map(|job| job.filter(is_known)).collect();
        let (new_level, new_spread) =
            (self.levels.of_a_new_job(), spreads::of_a_new_job(&self.levels));
        let level =
            |job: Option<usize>| job.and_then(|job| self.levels.of(job)).unwrap_or(new_level);
        let new_work = new_level * jobs.iter().filter(|job| job.is_none()).count() as f64;
        let work: f64 = jobs.iter().map(|&job| level(job)).sum();
        let (mean_pace, pace) = self.pace.law(if work > 0.0 { new_work / work } else { 0.0 });

        let deviations = self.deviations();
        let forecast = |job: Option<usize>| ForecastJob {
            mean: mean_pace * level(job),
            spread: job.map_or(new_spread, |job| self.spreads[job]),
            rank: job.unwrap_or(usize::MAX),
            deviations: (0..self.recent.len())
                .map(|run| job.map_or(0.0, |job| mean_pace * deviations[run][job]))
                .collect(),
        };
        Workload::forecast(jobs.into_iter().map(forecast).collect(), pace, self.runs)
    }

    /// For each recent run and job, how far its time was from its mean over those runs; zero if
    /// it did not run. Each run is first scaled to the work of its jobs' levels, since a run that
    /// is slow as a whole favours no split.
    fn deviations(&self) -> Vec<Vec<f64>> {
        let jobs = self.spreads.len();
        let scaled = |run: &Run| -> Run {
            let expected: f64 = run.iter().filter_map(|&(job, _)| self.levels.of(job)).sum();
            let total: f64 = run.iter().map(|&(_, time)| time).sum();
            let scale = if total > 0.0 { expected / total } else { 0.0 };
            run.iter().map(|&(job, time)| (job, scale * time)).collect()
        };
        let runs: Vec<Run> = self.recent.iter().map(scaled).collect();
        let (mut sums, mut counts) = (vec![0.0; jobs], vec![0.0; jobs]);
        for &(job, time) in runs.iter().flatten() {
            sums[job] += time;
            counts[job] += 1.0;
        }
        let of_run = |run: &Run| {
            let mut deviations = vec![0.0; jobs];
            run.iter().for_each(|&(job, time)| deviations[job] = time - sums[job] / counts[job]);
            deviations
        };
        runs.iter().map(of_run).collect()
    }

    /// The jobs that jumped in the latest run by enough to matter, the largest change first.
    pub fn surprises(&self) -> Vec<Surprise> {
        /// A change matters from this share of the job's own level, and of the run's work.
        const OF_LEVEL: f64 = 0.25;
        const OF_WORK: f64 = 0.002;
        let latest = self.recent.last().map_or(&[][..], Vec::as_slice);
        let work: f64 = latest.iter().map(|&(_, time)| time).sum();
        let surprise = |&(job, time): &(usize, f64)| {
            let (level, error) = self.levels.before_latest(job)?;
            let matters = (time - level).abs() > (OF_LEVEL * level).max(OF_WORK * work);
            let [time, expected] = [time, level].map(|time| time * self.latest_pace);
            (matters && spreads::is_jump(error, self.spreads[job].usual)).then_some(Surprise {
                job,
                time,
                expected,
            })
        };
        let mut surprises: Vec<Surprise> = latest.iter().filter_map(surprise).collect();
        let change = |surprise: &Surprise| (surprise.time - surprise.expected).abs();
        surprises.sort_by(|a, b| change(b).total_cmp(&change(a)));
        surprises
    }
}
