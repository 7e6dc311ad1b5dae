//! A group's recorded time, for the tests that it has today: some may be new, and others gone or
//! not selected.

use std::collections::{HashMap, HashSet};

use indexmap::IndexMap;

use super::Groups;
use crate::formats::group::{self, function_of};
use crate::formats::{GroupBy, match_names};

/// One test of a past run.
pub(in crate::formats) struct Timed<'a> {
    pub name: &'a str,
    /// The place of today's name that runs it.
    pub today: Option<usize>,
    /// Any number for its job.
    pub job: usize,
    pub time: f64,
    /// It is gone, and no new test of its job can be it under another name.
    pub is_gone: bool,
}

impl Groups {
    /// For each recorded test, the place of today's name that runs it. Only a list that puts its
    /// tests in files shows all that a group has.
    pub(in crate::formats) fn todays_places(&self, recorded: &[&str]) -> Vec<Option<usize>> {
        let today: Vec<&str> = self.tests.iter().map(|test| &*test.name).collect();
        let mut places = vec![None; recorded.len()];
        for (test, place) in match_names(&today, recorded).into_iter().enumerate() {
            place.into_iter().for_each(|place| places[place] = Some(test));
        }
        let listed: HashMap<&str, usize> = today.iter().copied().zip(0..).collect();
        for (place, name) in places.iter_mut().zip(recorded) {
            let around = || group::lineage(name, name).find_map(|part| listed.get(part).copied());
            *place = place.or_else(around).filter(|&test| {
                group::of_listed(today[test], GroupBy::File).is_some_and(|file| file != today[test])
            });
        }
        places
    }

    /// The places of today's tests in each job.
    pub(in crate::formats) fn members(&self) -> Vec<Vec<usize>> {
        let mut members = vec![Vec::new(); self.jobs.len()];
        let mut seen = HashSet::new();
        for (place, test) in
            self.tests.iter().enumerate().filter(|(_, test)| seen.insert(&test.name))
        {
            members[test.job].push(place);
        }
        members
    }

    /// Changes the times of a run's tests, so that each job adds up to today's tests. One that the
    /// run lacks takes its time `elsewhere`, or else that of its function's other cases, of a test
    /// that is gone, or of its job's tests. A job with none of today's tests is left as it is.
    pub(in crate::formats) fn fit(
        &self,
        run: &mut [Timed],
        members: &[Vec<usize>],
        elsewhere: &HashMap<usize, f64>,
    ) {
        let mut jobs: IndexMap<usize, Vec<usize>> = IndexMap::new();
        (0..run.len()).for_each(|test| jobs.entry(run[test].job).or_default().push(test));
        for tests in jobs.into_values() {
            let Some((first, today)) =
                tests.iter().find_map(|&test| Some((test, run[test].today?)))
            else {
                continue;
            };
            let ran: HashSet<usize> = tests.iter().filter_map(|&test| run[test].today).collect();
            let lacking: Vec<usize> = members[self.tests[today].job]
                .iter()
                .copied()
                .filter(|test| !ran.contains(test))
                .collect();
            if !lacking.is_empty() {
                let tests: Vec<&Timed> = tests.iter().map(|&test| &run[test]).collect();
                run[first].time += self.time_of(&lacking, &tests, elsewhere);
            }
            for &test in &tests {
                if run[test].today.is_none() {
                    (run[test].time, run[test].is_gone) = (0.0, lacking.is_empty());
                }
            }
        }
    }

    /// What today's tests of a module took `elsewhere`. pytest reports a module that it could not
    /// import as one test with the file's name.
    pub(in crate::formats) fn time_of_module(
        &self,
        name: &str,
        members: &[Vec<usize>],
        elsewhere: &HashMap<usize, f64>,
    ) -> f64 {
        let tests = self.job_of.get(name).into_iter().flat_map(|&job| &members[job]);
        let own = tests.filter(|&&test| {
            group::of_pytest_id(&self.tests[test].name, GroupBy::File) == Some(name)
        });
        own.filter_map(|test| elsewhere.get(test)).sum()
    }

    fn time_of(&self, lacking: &[usize], ran: &[&Timed], elsewhere: &HashMap<usize, f64>) -> f64 {
        let mut cases: HashMap<&str, Vec<f64>> = HashMap::new();
        for test in ran {
            function_of(test.name)
                .into_iter()
                .for_each(|function| cases.entry(function).or_default().push(test.time));
        }
        let mean = |times: &[f64]| times.iter().sum::<f64>() / times.len().max(1) as f64;
        let cases: HashMap<&str, f64> =
            cases.into_iter().map(|(name, times)| (name, mean(&times))).collect();
        let of_function = |test: usize| function_of(&self.tests[test].name);
        let known =
            |&test: &usize| elsewhere.get(&test).or_else(|| cases.get(of_function(test)?)).copied();
        let known: Vec<f64> = lacking.iter().filter_map(known).collect();

        let renumbered: HashSet<&str> =
            lacking.iter().filter_map(|&test| of_function(test)).collect();
        let is_gone = |test: &&&Timed| {
            test.today.is_none()
                && !function_of(test.name).is_some_and(|name| renumbered.contains(name))
        };
        let gone: Vec<f64> = ran.iter().filter(is_gone).map(|test| test.time).collect();
        let all: Vec<f64> = ran.iter().map(|test| test.time).collect();
        let new = lacking.len() - known.len();
        let renamed = new.min(gone.len());
        known.iter().sum::<f64>()
            + renamed as f64 * mean(&gone)
            + (new - renamed) as f64 * mean(&all)
    }
}
