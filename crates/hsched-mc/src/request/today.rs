//! `--names`: today's jobs, matched to the recorded ones.

use std::collections::{HashMap, HashSet};

use hsched_core::Needs;
use hsched_core::formats::{History, match_names};

use super::{Inputs, Request, Result};
use crate::render::text::{counted, number, percent, printable};

/// With this share of the names or the work left over, the two sides probably differ in spelling.
const MUCH_UNMATCHED: f64 = 1.0 / 3.0;

/// The jobs of the coming run, each name once.
pub(super) struct Today {
    /// In today's order and spelling.
    pub(super) names: Vec<String>,
    /// Each one's place among the recorded names, unless it is new.
    pub(super) recorded: Vec<Option<usize>>,
}

impl Today {
    /// What each job needs, from what the `recorded` ones do. A new one takes one slot.
    pub(super) fn needs(&self, recorded: &[Needs]) -> Vec<Needs> {
        self.recorded.iter().map(|job| job.map_or(Needs::ONE_SLOT, |job| recorded[job])).collect()
    }

    pub(super) fn of_recorded(names: &[String], jobs: impl Iterator<Item = usize>) -> Self {
        let (names, recorded) = jobs.map(|job| (names[job].clone(), Some(job))).unzip();
        Self { names, recorded }
    }

    /// A warning if much is left over on both sides. A suite that only grew, or of which only a
    /// part runs today, leaves names over on one side.
    pub(super) fn mismatch(
        &self,
        recorded: &[String],
        work: impl Fn(usize) -> f64,
    ) -> Option<String> {
        let kept: HashSet<usize> = self.recorded.iter().flatten().copied().collect();
        let gone: Vec<usize> = (0..recorded.len()).filter(|job| !kept.contains(job)).collect();
        let first_new = self.recorded.iter().position(Option::is_none)?;
        let (new, first_gone) = (self.names.len() - kept.len(), *gone.first()?);
        let work_gone: f64 = gone.iter().map(|&job| work(job)).sum();
        let many_names = new.min(gone.len()) as f64 > MUCH_UNMATCHED * self.names.len() as f64;
        let much_work = gone.len() <= 2 * new
            && work_gone > MUCH_UNMATCHED * (0..recorded.len()).map(&work).sum::<f64>();
        (kept.is_empty() || many_names || much_work).then(|| {
            format!(
                "no recorded job matches {new} of {} for today, such as \"{}\", while recorded ones such as \"{}\" are left over; \
                 the new names get guessed times, so spell both alike, or pass --group-by if today's are files or classes",
                counted(self.names.len(), "name"),
                printable(&self.names[first_new]),
                printable(&recorded[first_gone])
            )
        })
    }

    /// A note on the share of the time of the jobs `before` that no name of today's stands for.
    /// Each of those is its place among the `recorded` names, and its time.
    pub(super) fn unmatched_time(
        &self,
        recorded: &[String],
        before: impl Iterator<Item = (usize, f64)> + Clone,
    ) -> Option<String> {
        let kept: HashSet<usize> = self.recorded.iter().flatten().copied().collect();
        let gone = before.clone().filter(|(job, time)| !kept.contains(job) && *time > 0.0);
        let (longest, _) = gone.clone().max_by(|a, b| a.1.total_cmp(&b.1))?;
        let share =
            gone.map(|(_, time)| time).sum::<f64>() / before.map(|(_, time)| time).sum::<f64>();
        Some(format!(
            "{} of the recorded time matches no name for today and is left out; the longest such job is \"{}\"",
            percent(share),
            printable(&recorded[longest])
        ))
    }

    /// A note on how today's jobs differ from the recorded jobs `before`, which says what became
    /// of the new ones.
    pub(super) fn change(&self, before: impl Iterator<Item = usize>, fate: &str) -> Option<String> {
        let kept: HashSet<usize> = self.recorded.iter().flatten().copied().collect();
        let new = self.recorded.iter().filter(|job| job.is_none()).count();
        let gone = before.filter(|job| !kept.contains(job)).count();
        (new > 0 || gone > 0).then(|| {
            format!(
                "of {} for today, {new} had no recorded time and {fate}; {} not among them",
                counted(self.names.len(), "name"),
                counted(gone, "recorded job")
            )
        })
    }
}

/// Named jobs, each with its recorded times.
pub(super) struct Recorded {
    pub(super) names: Vec<String>,
    pub(super) records: Vec<Vec<f64>>,
    pub(super) needs: Vec<Needs>,
}

impl Request {
    /// The jobs of `--names`, if it is given. The `recorded` names are distinct.
    pub(super) fn today(&self, inputs: &mut Inputs, recorded: &[String]) -> Result<Option<Today>> {
        let Some(path) = &self.names else { return Ok(None) };
        let (mut names, mut seen) = (inputs.names(path, self)?, HashSet::new());
        names.retain(|name| seen.insert(name.clone()));
        let today = Today { recorded: match_names(&names, recorded), names };
        today.mismatch(recorded, |_| 1.0).into_iter().for_each(|warning| inputs.warn(warning));
        Ok(Some(today))
    }

    /// The jobs of `--times` or, with `--names`, today's. A new one takes the mean recorded time.
    /// If they are to be run `by_name`, those that share a name are one job.
    pub(super) fn recorded_jobs(
        &self,
        inputs: &mut Inputs,
        History { names, records, needs, .. }: History,
        by_name: bool,
    ) -> Result<Recorded> {
        let mut jobs = Recorded { names, records, needs };
        if by_name || self.names.is_some() {
            jobs = jobs.one_for_each_name(inputs);
        }
        let Some(today) = self.today(inputs, &jobs.names)? else { return Ok(jobs) };
        // Without any recorded work, equal times at least share the new jobs out evenly.
        let means: Vec<f64> = jobs.records.iter().map(|times| mean(times)).collect();
        today
            .mismatch(&jobs.names, |job| means[job])
            .into_iter()
            .for_each(|warning| inputs.warn(warning));
        let guess = Some(mean(&means)).filter(|&mean| mean > 0.0).unwrap_or(1.0);
        let fate = format!("got an estimate of {}", number(guess));
        today.change(0..jobs.names.len(), &fate).into_iter().for_each(|note| inputs.note(note));
        let unmatched = today.unmatched_time(&jobs.names, means.iter().copied().enumerate());
        unmatched.into_iter().for_each(|note| inputs.note(note));
        let records =
            |job: &Option<usize>| job.map_or(vec![guess], |job| jobs.records[job].clone());
        Ok(Recorded {
            needs: today.needs(&jobs.needs),
            records: today.recorded.iter().map(records).collect(),
            names: today.names,
        })
    }
}

impl Recorded {
    /// A runner is given names, and would run twice a name that two shards have.
    fn one_for_each_name(self, inputs: &mut Inputs) -> Self {
        let before = self.names.len();
        let (mut joined, mut places) =
            (Self { names: Vec::new(), records: Vec::new(), needs: Vec::new() }, HashMap::new());
        for ((name, times), needs) in self.names.into_iter().zip(self.records).zip(self.needs) {
            let place = *places.entry(name.clone()).or_insert(joined.names.len());
            joined.needs.get_mut(place).into_iter().for_each(|own| *own = own.or(needs));
            match joined.records.get_mut(place) {
                Some(sums) if sums.len() == times.len() => {
                    sums.iter_mut().zip(times).for_each(|(sum, time)| *sum += time);
                }
                // Which runs the records are from is not known, so only their mean can be added.
                Some(sums) => sums.iter_mut().for_each(|sum| *sum += mean(&times)),
                None => {
                    joined.names.push(name);
                    joined.records.push(times);
                    joined.needs.push(needs);
                }
            }
        }
        if joined.names.len() < before {
            inputs.note(format!(
                "{} joined to an earlier one of the same name, so that each name lands in one shard",
                counted(before - joined.names.len(), "job")
            ));
        }
        joined
    }

    /// Each name with its mean time.
    pub(super) fn means(self) -> Vec<(String, f64)> {
        self.names.into_iter().zip(self.records.iter().map(|times| mean(times))).collect()
    }
}

/// Sorting first makes every digit independent of the order of the files.
fn mean(times: &[f64]) -> f64 {
    let mut sorted = times.to_vec();
    sorted.sort_by(f64::total_cmp);
    sorted.iter().sum::<f64>() / times.len() as f64
}
