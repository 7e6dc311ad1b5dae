//! The recorded tests from which groups are made, and files of times that take those groups.

use std::collections::HashMap;

use indexmap::{IndexMap, IndexSet};

use super::{Groups, Load, Timed};
use crate::formats::fixtures::{self, Fixture};
use crate::formats::group::lineage;
use crate::formats::{Job, Recording};

/// Each recorded test once.
#[derive(Debug, Default)]
pub struct PastTests<'a> {
    /// Its name, its group, and its time without shared fixtures.
    pub(in crate::formats) tests: Vec<(&'a str, &'a str, f64)>,
    pub(in crate::formats) fixtures: Vec<Fixture>,
}

/// A test's name and group.
type Key<'a> = (&'a str, &'a str);

fn key(job: &Job) -> Option<Key<'_>> {
    let name = job.name.as_deref()?;
    Some((name, job.group.as_deref().unwrap_or(name)))
}

/// Every named job of the files, with the number of its test.
fn numbered(files: &[Recording]) -> (Vec<(usize, &Job)>, IndexSet<Key<'_>>) {
    let mut tests = IndexSet::new();
    let jobs = files.iter().flat_map(|file| &file.jobs);
    (jobs.filter_map(|job| Some((tests.insert_full(key(job)?).0, job))).collect(), tests)
}

fn named_jobs(files: &mut [Recording]) -> impl Iterator<Item = &mut Job> {
    files.iter_mut().flat_map(|file| &mut file.jobs).filter(|job| job.name.is_some())
}

impl<'a> PastTests<'a> {
    /// A test weighs its mean over the files.
    pub fn of(files: &'a [Recording]) -> Self {
        let (jobs, keys) = numbered(files);
        let mut sums = vec![(0.0, 0.0); keys.len()];
        for &(test, job) in &jobs {
            sums[test] = (sums[test].0 + job.own_time(), sums[test].1 + 1.0);
        }
        let means = keys
            .into_iter()
            .zip(sums)
            .map(|((name, group), (sum, count))| (name, group, sum / count));
        Self { tests: means.collect(), fixtures: fixtures::shared_by(jobs) }
    }

    pub(super) fn loads(&self) -> Vec<Load> {
        let mut loads: Vec<_> =
            self.tests.iter().map(|test| Load { own: test.2, fixtures: Vec::new() }).collect();
        for (place, fixture) in self.fixtures.iter().enumerate() {
            fixture.users.iter().for_each(|&test| loads[test].fixtures.push(place));
        }
        loads
    }

    /// The loads of today's tests, which have these `places` among the recorded ones. A new test is
    /// like the others of its function, or else of its class or file.
    pub(super) fn loads_of(
        &self,
        today: &[String],
        places: &[Option<usize>],
        loads: &[Load],
    ) -> Vec<Load> {
        let mut parts: HashMap<&str, (f64, f64, usize)> = HashMap::new();
        for (place, &(name, group, time)) in self.tests.iter().enumerate() {
            for part in lineage(name, group) {
                let (sum, count, _) = parts.entry(part).or_insert((0.0, 0.0, place));
                (*sum, *count) = (*sum + time, *count + 1.0);
            }
        }
        let mean = self.tests.iter().map(|test| test.2).sum::<f64>() / self.tests.len() as f64;
        let like_its_neighbours = |name: &str| {
            let closest = lineage(name, name).filter_map(|part| parts.get_key_value(part)).last();
            let Some((&part, &(sum, count, first))) = closest else {
                return Load { own: if mean > 0.0 { mean } else { 1.0 }, fixtures: Vec::new() };
            };
            Load { own: if part == name { sum } else { sum / count }, ..loads[first].clone() }
        };
        let load = |(name, place): (&String, &Option<usize>)| {
            place.map_or_else(|| like_its_neighbours(name), |place| loads[place].clone())
        };
        today.iter().zip(places).map(load).collect()
    }
}

impl Groups {
    /// Puts the files' tests into these jobs.
    pub fn regroup(&self, files: &mut [Recording]) {
        for job in named_jobs(files) {
            job.group = key(job).map(|(name, group)| self.key_of(name, group).to_owned());
        }
    }

    /// Scales the time of each of the files' groups to the tests that it has today.
    pub fn fit_files(&self, files: &mut [Recording]) {
        let (past, mut jobs) = (PastTests::of(files), IndexSet::new());
        let places = self.todays_places(&past.tests.iter().map(|test| test.0).collect::<Vec<_>>());
        let timed = |(&(name, group, time), today)| Timed {
            name,
            today,
            job: jobs.insert_full(String::from(group)).0,
            time,
            is_gone: false,
        };
        let mut run: Vec<Timed> = past.tests.iter().zip(places).map(timed).collect();
        let totals = |run: &[Timed]| {
            let mut totals = vec![0.0; jobs.len()];
            run.iter().for_each(|test| totals[test.job] += test.time);
            totals
        };
        let before = totals(&run);
        self.fit(&mut run, &self.members(), &HashMap::new());
        let after = totals(&run);
        for job in named_jobs(files) {
            if let Some(group) = key(job).and_then(|(_, group)| jobs.get_index_of(group))
                && before[group] > 0.0
            {
                job.time += job.own_time() * (after[group] / before[group] - 1.0);
            }
        }
    }
}

/// Counts a shared fixture once in the job that uses it, however many shards set it up. One that
/// several jobs use counts `in_each`, or else once in all.
pub fn charge_fixtures(files: &mut [Recording], in_each: bool) {
    if named_jobs(files).all(|job| job.fixtures.is_empty()) {
        return;
    }
    let (jobs, tests) = numbered(files);
    let (numbers, mut charges): (Vec<usize>, _) =
        (jobs.iter().map(|job| job.0).collect(), vec![0.0; tests.len()]);
    for fixture in fixtures::shared_by(jobs) {
        let mut users: IndexMap<&str, IndexSet<usize>> = IndexMap::new();
        for &test in &fixture.users {
            users.entry(if in_each { tests[test].1 } else { "" }).or_default().insert(test);
        }
        for users in users.values() {
            users.iter().for_each(|&test| charges[test] += fixture.cost / users.len() as f64);
        }
    }
    for (job, test) in named_jobs(files).zip(numbers) {
        (job.time, job.fixtures) = (job.own_time() + charges[test], Vec::new());
    }
}
