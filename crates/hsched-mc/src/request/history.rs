//! `--history`: past runs, what is odd about them, and the forecast of the next one.

use std::collections::{HashMap, HashSet};

use hsched_core::formats::{self, PastRun, Series};
use hsched_core::{Forecast, ForecastKind, Needs, Runs};

use super::paths::RunPaths;
use super::today::Today;
use super::{Command, Inputs, Request, RequestError, Result, label};
use crate::render::text::{Units, counted, percent, printable, significant};

/// A run that shares fewer of its names than this with the one before is taken for another suite.
const FEW_SHARED: f64 = 0.1;
/// A run looks cut short if it lacks this share of the jobs that the runs on both sides of it have.
/// With a run on one side only, tests may really have come or gone, so it takes more.
const MISSING_BETWEEN: f64 = 0.1;
const MISSING_AT_AN_END: f64 = 0.4;
const NAMED_SURPRISES: usize = 5;
/// An overhead of fewer seconds may be no more than the rounding of the tests' times.
const LEAST_OVERHEAD: f64 = 0.1;
/// A build's log is spared the note on an overhead of fewer seconds.
const NOTABLE_OVERHEAD: f64 = 2.0;

/// Runs, with what each is called in messages.
#[derive(Debug, Clone)]
pub(super) struct PastRuns {
    pub(super) kind: ForecastKind,
    pub(super) runs: Runs,
    pub(super) labels: Vec<String>,
    /// What the next run's machines will each spend outside their jobs.
    pub(super) overhead: f64,
}

/// The forecast, and the jobs that it is for.
pub(super) struct NextRun {
    pub(super) forecast: Forecast,
    pub(super) today: Today,
    /// What each of those jobs needed when it last ran.
    pub(super) needs: Vec<Needs>,
    pub(super) overhead: f64,
}

impl Request {
    pub(super) fn past_runs(&self, inputs: &mut Inputs) -> Result<PastRuns> {
        let mut series = self.read_series(inputs).map_err(|error| error.of_setting("history"))?;
        let groups = self.regroup_series(inputs, &mut series)?;
        let overhead =
            Some(series.overhead()).filter(|&time| time >= LEAST_OVERHEAD).unwrap_or(0.0);
        let kind = self.forecast_kind(inputs, &series)?;
        let is_listed = self.names.is_some() || self.only.is_some() || self.queue;
        if kind == ForecastKind::New || !(is_listed || inputs.is_for_shards || self.is_split()) {
            series.tell_namesakes_apart();
        }
        let mut past = PastRuns { kind, runs: Runs::default(), labels: Vec::new(), overhead };
        let mut all = Vec::new();
        series.finish(|run, jobs| {
            let place = (!jobs.is_empty()).then_some(past.runs.len());
            if place.is_some() {
                let whole = |key| groups.as_ref().map_or(key, |groups| groups.whole_name(key));
                past.runs.push_with_needs(
                    jobs.into_iter().map(|(key, time, needs)| (whole(key), time, needs)),
                )?;
                past.labels.push(run.label.clone());
            }
            all.push((run, place));
            Ok::<(), RequestError>(())
        })?;
        self.remark_on(inputs, &past, &all)?;
        let is_worth_telling = overhead >= NOTABLE_OVERHEAD || !inputs.is_for_shards;
        if is_worth_telling && self.startup_with(overhead) > self.startup_with(0.0) {
            inputs.note(format!(
                "in the latest runs a shard spent {} s outside its tests, as on imports, collection and set-up; that is counted on every machine, so --startup is only for what comes before the runner starts",
                significant(overhead, 3)
            ));
        }
        Ok(past)
    }

    /// Whether the next run's jobs are listed or handed out by name.
    fn needs_names(&self, inputs: &Inputs) -> bool {
        self.names.is_some() || self.command == Command::Schedule || inputs.is_for_shards
    }

    fn forecast_kind(&self, inputs: &mut Inputs, series: &Series) -> Result<ForecastKind> {
        match (self.forecast, self.needs_names(inputs)) {
            (Some(ForecastKind::New), true) => Err(RequestError::bad_input(
                "the jobs of --forecast new have no names yet, so it cannot be used with --names or --shards; leave one out",
            )
            .of_setting("forecast")),
            (Some(kind), _) => Ok(kind),
            (None, false) if let Some(sign) = series.sign_of_new_jobs() => {
                inputs.note(format!(
                    "the runs {sign}, so the next is forecast as a batch of new jobs, of unknown number; if the latest run's jobs will run again, pass --forecast recurring"
                ));
                Ok(ForecastKind::New)
            }
            (None, _) => Ok(ForecastKind::Recurring),
        }
    }

    /// Reads one run at a time, since the files of all would not fit into memory.
    fn read_series(&self, inputs: &mut Inputs) -> Result<Series> {
        let (RunPaths { sources, is_as_given }, mut series) =
            (self.run_paths(inputs)?, Series::default());
        let (slots, mut logs) = (self.slots.unwrap_or(1), Vec::new());
        for (index, source) in sources.iter().enumerate() {
            let may_be_latest = index + 1 == sources.len() || !is_as_given;
            let read = inputs.recordings(source, self);
            let files = inputs.unless_unusable(
                read,
                &source.path,
                may_be_latest && self.names.is_none(),
            )?;
            if self.runs_by.is_some() {
                logs.extend(files.into_iter().map(|file| (label(&source.path), file)));
            } else if !files.is_empty() {
                series.push(label(&source.path), files, slots);
            }
        }
        if let Some(by) = self.runs_by {
            for (label, run) in formats::cut_into_runs(logs, by)? {
                series.push(label, vec![run], slots);
            }
        }
        if !is_as_given {
            series.sort_by_start();
        }
        series.settle();
        Ok(series)
    }

    /// Tells what is odd about the runs. Each comes with its place in `past`, if it has jobs.
    fn remark_on(
        &self,
        inputs: &mut Inputs,
        past: &PastRuns,
        runs: &[(PastRun, Option<usize>)],
    ) -> Result<()> {
        // Only the latest remarks on the files are told, since a hundred runs would all say the same.
        let latest = runs.last().map(|(run, _)| run);
        latest.into_iter().flat_map(|run| &run.notes).for_each(|note| inputs.note(note.clone()));
        latest.into_iter().flat_map(|run| &run.counts).for_each(|note| inputs.count(note.clone()));
        let doubted = runs.iter().rfind(|(run, _)| !run.warnings.is_empty());
        for warning in doubted.into_iter().flat_map(|(run, _)| &run.warnings) {
            inputs.warn(warning.clone());
        }
        let (mut before, mut doubts) = (None::<(f64, &str)>, Vec::new());
        for (PastRun { label, started, is_log, .. }, place) in runs {
            doubts.clear();
            if let &Some(place) = place {
                if let Some((started, (start, earlier))) = started.zip(before)
                    && started < start
                {
                    doubts.push(format!(
                        "{label} started before {earlier} by its own timestamp, but comes after it; give the runs oldest first"
                    ));
                }
                before = started.map(|started| (started, label.as_str())).or(before);
                // Two files that are no logs and have nothing in common may be a mistake.
                let may_be_shards = self.forecast.is_none() && past.runs.len() == 2 && !is_log;
                if past.kind == ForecastKind::Recurring || may_be_shards {
                    doubts.extend(past.oddity(place));
                }
            } else {
                doubts.push(format!("{label} has no jobs, so it is left out of the history"));
            }
            doubts.iter().for_each(|doubt| inputs.warn(doubt.clone()));
        }
        // Without a list of names, the latest run says which jobs there are.
        let doubt = doubts.first().or(latest.and_then(|run| run.missing_part.as_ref()));
        doubt.filter(|_| self.names.is_none()).map_or(Ok(()), |doubt| inputs.refuse_loss(doubt))
    }

    /// The jobs are those of `--names`, or else of the latest run.
    pub(super) fn next_run(&self, inputs: &mut Inputs, past: PastRuns) -> Result<NextRun> {
        let PastRuns { runs, labels, overhead, .. } = past;
        let latest = runs.len().checked_sub(1).map(|run| runs.times(run).iter().copied());
        let today = match (self.today(inputs, runs.names())?, latest) {
            (Some(today), latest) => {
                let before = latest.into_iter().flatten();
                let change = today.change(
                    before.clone().map(|(job, _)| job),
                    "were taken to be like other new jobs",
                );
                change.into_iter().for_each(|note| inputs.count(note));
                let times: HashMap<usize, f64> = before.clone().collect();
                let mismatch =
                    today.mismatch(runs.names(), |job| times.get(&job).copied().unwrap_or(0.0));
                mismatch.into_iter().for_each(|warning| inputs.warn(warning));
                // Without new names, the jobs that are left over are only gone.
                let tell =
                    if today.recorded.contains(&None) { Inputs::note } else { Inputs::count };
                today
                    .unmatched_time(runs.names(), before)
                    .into_iter()
                    .for_each(|note| tell(inputs, note));
                today
            }
            (None, Some(latest)) => Today::of_recorded(runs.names(), latest.map(|(job, _)| job)),
            (None, None) => {
                let message =
                    "--history has no run with jobs; give the next run's with --names FILE";
                return Err(RequestError::bad_input(message).of_setting("history"));
            }
        };
        if runs.is_empty() && self.command == Command::Plan {
            inputs.note("without a past run, the fleet is sized as if each job took about a second; to choose its size yourself, use schedule --machines M".into());
        }
        let forecast = runs.forecast(0..runs.len());
        if let Some(latest) = labels.last() {
            surprises(&forecast, runs.names(), latest, &self.units(inputs, None))
                .into_iter()
                .for_each(|note| inputs.note(note));
        }
        let needs = today.needs(&runs.latest_needs());
        Ok(NextRun { forecast, today, needs, overhead })
    }
}

impl PastRuns {
    /// A warning if the run does not fit its neighbours.
    fn oddity(&self, run: usize) -> Option<String> {
        let jobs_of = |run: usize| -> HashSet<usize> {
            self.runs.times(run).iter().map(|&(job, _)| job).collect()
        };
        let (label, own) = (&self.labels[run], jobs_of(run));
        let before = run.checked_sub(1).map(jobs_of);
        let after = (run + 1 < self.runs.len()).then(|| jobs_of(run + 1));
        let shares_little = |other: &HashSet<usize>| {
            let shared = own.intersection(other).count();
            (shared as f64) < FEW_SHARED * own.len().min(other.len()) as f64
        };
        if before.as_ref().is_some_and(shares_little) {
            return Some(format!(
                "{label} shares almost no job names with {}, the run before it; if they are shards of one run, put them in one folder",
                self.labels[run - 1]
            ));
        }
        let (expected, least) = match (before, after) {
            (Some(before), Some(after)) => (&before & &after, MISSING_BETWEEN),
            (before, after) => {
                let is_larger =
                    |other: &HashSet<_>| !shares_little(other) && other.len() > own.len();
                (before.or(after).filter(is_larger)?, MISSING_AT_AN_END)
            }
        };
        let missing = expected.difference(&own).count();
        (missing > 1 && missing as f64 > least * expected.len() as f64).then(|| format!(
            "{label} looks cut short: it lacks {missing} of the {} that the runs beside it have; if it is, leave it out",
            counted(expected.len(), "job")
        ))
    }
}

/// A note on the jobs whose latest time is far from their level.
fn surprises(forecast: &Forecast, names: &[String], latest: &str, units: &Units) -> Option<String> {
    let surprises = forecast.surprises();
    let line = |surprise: &hsched_core::Surprise| {
        let change = match surprise.time / surprise.expected - 1.0 {
            change if change < 0.0 => format!(" ({} less)", percent(-change)),
            change if change.is_finite() => format!(" ({} more)", percent(change)),
            _ => String::new(),
        };
        let (name, [time, expected]) = (
            printable(&names[surprise.job]),
            [surprise.time, surprise.expected].map(|time| units.time(time)),
        );
        format!("\n  {name} took {time}, against {expected}{change}")
    };
    let lines: String = surprises.iter().take(NAMED_SURPRISES).map(line).collect();
    let largest = if surprises.len() > NAMED_SURPRISES { ", the largest being" } else { "" };
    (!surprises.is_empty()).then(|| {
        format!(
            "{latest} has {} far from the usual time{largest}:{lines}",
            counted(surprises.len(), "job")
        )
    })
}
