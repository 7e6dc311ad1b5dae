//! A group's recorded time, for the tests that it has today: some may be new, and others gone or
//! not selected.

use std::collections::{HashMap, HashSet};

use indexmap::IndexMap;

use super::Groups;
use crate::formats::{GroupBy, group, match_names};

/// One test of a past run.
pub(in crate::formats) struct Timed {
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
    /// run lacks takes its time `elsewhere`, or else that of a test that is gone, or else the mean
    /// of its job. A job with none of today's tests is left as it is.
    pub(in crate::formats) fn fit(
        &self,
        run: &mut [Timed],
        members: &[Vec<usize>],
        elsewhere: &HashMap<usize, f64>,
    ) {
        let mut jobs: IndexMap<usize, Vec<&mut Timed>> = IndexMap::new();
        run.iter_mut().for_each(|test| jobs.entry(test.job).or_default().push(test));
        for tests in jobs.into_values() {
            let mean = |tests: &[&mut Timed]| {
                tests.iter().map(|test| test.time).sum::<f64>() / tests.len().max(1) as f64
            };
            let usual = mean(&tests);
            let (mut kept, gone): (Vec<_>, Vec<_>) =
                tests.into_iter().partition(|test| test.today.is_some());
            let ran: HashSet<usize> = kept.iter().filter_map(|test| test.today).collect();
            let Some(Timed { today: Some(today), time, .. }) = kept.first_mut() else { continue };
            let lacking = members[self.tests[*today].job].iter().filter(|test| !ran.contains(test));
            let (known, new): (Vec<&usize>, Vec<_>) =
                lacking.partition(|test| elsewhere.contains_key(test));
            let renamed = new.len().min(gone.len());
            *time += known.iter().map(|test| elsewhere[test]).sum::<f64>()
                + renamed as f64 * mean(&gone)
                + (new.len() - renamed) as f64 * usual;
            let is_gone = known.is_empty() && new.is_empty();
            gone.into_iter().for_each(|test| (test.time, test.is_gone) = (0.0, is_gone));
        }
    }
}
