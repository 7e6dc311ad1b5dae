//! The jobs that the next run's tests make. Tests that must stay together are one job, and
//! `--group-by auto` splits the files that would outlast a fair share of the work.

mod cuts;
mod fit;
mod past;
mod ties;

use std::collections::{HashMap, HashSet};

use indexmap::IndexSet;

use super::group::{self, lineage, part_of};
use super::{GroupBy, TestList, match_names};
use cuts::Load;
pub(super) use fit::Timed;
pub use past::{PastTests, charge_fixtures};
use ties::Sets;

/// Between the names of one job. No test's own name has the invisible separator that it starts with.
const JOINER: &str = "\u{2063} + ";
/// Repeating a fixture for less than this share of a machine's work is no reason to join tests.
const NEGLIGIBLE: f64 = 0.01;

/// What a runner must be given to run this job: its name, or several.
pub fn names_in(job: &str) -> impl Iterator<Item = &str> {
    job.split(JOINER)
}

/// The tests of the next run, each in a job.
#[derive(Debug)]
pub struct Groups {
    tests: Vec<Test>,
    /// The place among `tests` of each recorded name that is one of them.
    recorded: HashMap<String, usize>,
    /// The places of the tests that must be in one job.
    together: Vec<Vec<usize>>,
    /// What it takes to set up each shared fixture.
    costs: Vec<f64>,
    /// The groups that were split into their parts.
    split: HashSet<String>,
    jobs: Vec<String>,
    keys: Vec<String>,
    /// The job of each name that a runner is given.
    job_of: HashMap<String, usize>,
}

#[derive(Debug)]
struct Test {
    name: String,
    /// Its group before and after any splitting.
    root: String,
    group: String,
    load: Load,
    job: usize,
}

impl Groups {
    /// With a list of `today`'s names, those are what is grouped, so a file is split only if the
    /// list names its tests.
    pub fn new(past: &PastTests, today: Option<&TestList>, group_by: Option<GroupBy>) -> Self {
        let test = |name: &str, group: &str, load| {
            let (root, group) = (group.to_owned(), group.to_owned());
            Test { name: name.to_owned(), root, group, load, job: 0 }
        };
        let (loads, mut recorded) = (past.loads(), HashMap::new());
        let mut together: Vec<Vec<usize>> = Vec::new();
        let tests: Vec<Test> = match today {
            None => past
                .tests
                .iter()
                .zip(loads)
                .map(|(&(name, group, _), load)| test(name, group, load))
                .collect(),
            Some(list) => {
                let names: Vec<&str> = past.tests.iter().map(|test| test.0).collect();
                let places = match_names(&list.tests, &names);
                let matched = places.iter().enumerate();
                recorded.extend(
                    matched.filter_map(|(test, &place)| Some((names[place?].to_owned(), test))),
                );
                together.extend(list.together.iter().map(|tests| tests.clone().collect()));
                if group_by == Some(GroupBy::Auto) {
                    together.extend(ties::renamed_functions(&list.tests, &places, &names));
                }
                let loads = past.loads_of(&list.tests, &places, &loads);
                let listed = |(name, load): (&String, Load)| {
                    test(
                        name,
                        group_by.and_then(|by| group::of_listed(name, by)).unwrap_or(name),
                        load,
                    )
                };
                list.tests.iter().zip(loads).map(listed).collect()
            }
        };
        // The plugin sees the values behind the ids, and has said which are positional.
        if group_by == Some(GroupBy::Auto) && !today.is_some_and(|list| list.is_from_plugin) {
            together.extend(ties::positional_functions(tests.iter().map(|test| &*test.name)));
        }
        let costs = past.fixtures.iter().map(|fixture| fixture.cost).collect();
        let (split, jobs, keys, job_of) = Default::default();
        let mut groups = Self { tests, recorded, together, costs, split, jobs, keys, job_of };
        groups.name_jobs(groups.units());
        groups
    }

    /// Each test's time. A fixture's is in that of the first test to use it.
    pub fn times(&self) -> impl Iterator<Item = f64> {
        let mut paid = HashSet::new();
        self.tests.iter().map(move |test| test.load.time_after(&mut paid, &self.costs))
    }

    /// Splits each job that takes longer than this, as far as it pays. Returns how many files are
    /// then in several jobs.
    pub fn split_above(&mut self, share: f64) -> usize {
        while self.split_once(share) {}
        let units = self.units();
        let loads: Vec<Load> = units.iter().map(|tests| self.load_of(tests)).collect();
        let families = self.families(&loads, share);
        let slots =
            (self.times().sum::<f64>() / share).round().clamp(1.0, units.len().max(1) as f64);
        let pieces = cuts::pieces(&families, &loads, &self.costs, slots as usize);
        let tests_of =
            |piece: Vec<usize>| piece.into_iter().flat_map(|unit| units[unit].clone()).collect();
        self.name_jobs(pieces.into_iter().map(tests_of).collect());

        let mut firsts = HashMap::new();
        let parted = self
            .tests
            .iter()
            .filter(|test| *firsts.entry(&test.root).or_insert(test.job) != test.job);
        parted.map(|test| &test.root).collect::<HashSet<_>>().len()
    }

    /// Splits the groups of each long unit into their parts, and says whether there were any.
    fn split_once(&mut self, share: f64) -> bool {
        let mut groups: HashMap<&str, Vec<&str>> = HashMap::new();
        let is_long = |unit: &Vec<usize>| self.load_of(unit).time(&self.costs) > share;
        for test in self.units().into_iter().filter(is_long).flatten().map(|test| &self.tests[test])
        {
            groups.entry(&test.group).or_default().push(&test.name);
        }
        // A test that is not in a part would be lost, or run twice if its group were kept too.
        groups.retain(|group, names| {
            names.iter().any(|name| *name != names[0])
                && names.iter().all(|name| part_of(group, name).is_some())
        });
        let before = self.split.len();
        self.split.extend(groups.into_keys().map(str::to_owned));
        for test in &mut self.tests {
            test.group = finest(&self.split, &test.name, &test.group).to_owned();
        }
        self.split.len() > before
    }

    /// The tests of each group, joined with those of the groups that it is tied to.
    fn units(&self) -> Vec<Vec<usize>> {
        let (mut sets, mut firsts) = (Sets::new(self.tests.len()), HashMap::new());
        for (place, test) in self.tests.iter().enumerate() {
            sets.join(&[place, *firsts.entry(&test.group).or_insert(place)]);
        }
        self.together.iter().for_each(|tests| sets.join(tests));
        sets.into_members()
    }

    /// The units that share fixtures which are worth sharing.
    fn families(&self, units: &[Load], share: f64) -> Vec<Vec<usize>> {
        let (mut sets, mut users) = (Sets::new(units.len()), vec![Vec::new(); self.costs.len()]);
        for (unit, load) in units.iter().enumerate() {
            load.fixtures.iter().for_each(|&fixture| users[fixture].push(unit));
        }
        for (users, cost) in users.iter().zip(&self.costs) {
            if cost * users.len().saturating_sub(1) as f64 > NEGLIGIBLE * share {
                sets.join(users);
            }
        }
        sets.into_members()
    }

    fn load_of(&self, tests: &[usize]) -> Load {
        Load::sum(tests.iter().map(|&test| &self.tests[test].load))
    }

    /// A job of several groups takes the fewest names that run its tests and no others.
    fn name_jobs(&mut self, mut jobs: Vec<Vec<usize>>) {
        jobs.iter_mut().for_each(|tests| tests.sort_unstable());
        jobs.sort_unstable_by_key(|tests| tests[0]);
        for (job, tests) in jobs.iter().enumerate() {
            tests.iter().for_each(|&test| self.tests[test].job = job);
        }
        let is_joint = |tests: &[usize]| {
            tests.iter().any(|&test| self.tests[test].group != self.tests[tests[0]].group)
        };
        let mut is_of_one_job: HashMap<&str, (usize, bool)> = HashMap::new();
        if jobs.iter().any(|tests| is_joint(tests)) {
            for test in &self.tests {
                for part in lineage(&test.name, &test.root) {
                    let (job, is_alone) = is_of_one_job.entry(part).or_insert((test.job, true));
                    *is_alone &= *job == test.job;
                }
            }
        }
        (self.jobs, self.keys, self.job_of) = Default::default();
        for (job, tests) in jobs.iter().enumerate() {
            let is_joint = is_joint(tests);
            let name = |&test: &usize| {
                let Test { name, root, group, .. } = &self.tests[test];
                let widest = || lineage(name, root).find(|part| is_of_one_job[part].1);
                is_joint.then(widest).flatten().unwrap_or(group)
            };
            let names: IndexSet<&str> = tests.iter().map(name).collect();
            self.job_of.extend(names.iter().map(|&name| (name.to_owned(), job)));
            self.keys.push(names[0].to_owned());
            self.jobs.push(Vec::from_iter(names).join(JOINER));
        }
    }

    /// The first name of the job of a recorded test of this group. The whole name may be too long
    /// to give to every test.
    pub(super) fn key_of<'a>(&'a self, name: &'a str, group: &'a str) -> &'a str {
        let listed = || lineage(name, group).find_map(|part| self.job_of.get(part).copied());
        let job = self.recorded.get(name).map(|&test| self.tests[test].job).or_else(listed);
        let key = job.and_then(|job| self.keys.get(job));
        key.map_or_else(|| finest(&self.split, name, group), String::as_str)
    }

    /// The name of the job that tests were put into under this key.
    pub fn whole_name<'a>(&'a self, key: &'a str) -> &'a str {
        self.job_of.get(key).map_or(key, |&job| &self.jobs[job])
    }

    /// Each job of the next run once, in the order of its tests.
    pub fn jobs(&self) -> Vec<String> {
        self.jobs.clone()
    }
}

fn finest<'a>(split: &HashSet<String>, name: &'a str, mut group: &'a str) -> &'a str {
    while let Some(part) = part_of(group, name).filter(|_| split.contains(group)) {
        group = part;
    }
    group
}
