//! Whether the reports of a run have each of its listed tests exactly once.

use std::collections::HashSet;

use indexmap::{IndexMap, IndexSet};

use super::group::{function_of, lineage};
use super::{Job, Recording, TodaysNames, match_names};

/// What a run's reports show, against its list of names.
#[derive(Debug, Default)]
#[non_exhaustive]
pub struct Audit {
    /// The names that no report has.
    pub missing: Vec<String>,
    /// The tests that several shards ran, each with those shards' reports.
    pub repeated: Vec<(String, Vec<String>)>,
    /// The functions whose ids differ from the list's, with how many are listed and how many ran.
    pub miscounted: Vec<(String, usize, usize)>,
    /// The tests that ran once, and that no name stands for.
    pub unlisted: Vec<String>,
    /// How many tests the reports have.
    pub tests: usize,
}

/// One test, with each start of a runner that ran it: a report, and a session in that.
struct Test<'a> {
    name: &'a str,
    /// What else a list may name to run it: its function, its classes, its package or its file.
    holders: Vec<&'a str>,
    shards: IndexSet<(usize, usize)>,
}

impl<'a> Test<'a> {
    fn of(name: &'a str, job: &'a Job) -> Self {
        let stem = name.split(['(', '[', ' ']).next().unwrap_or(name);
        let mut holders: Vec<&str> =
            job.group.as_deref().into_iter().chain(job.file.as_deref()).collect();
        if name.contains(".py::") {
            holders.extend(lineage(name, name));
        } else if let Some((class, _)) = stem.rsplit_once('.') {
            holders.extend(
                [stem, class].into_iter().chain(class.split_once('$').map(|(outer, _)| outer)),
            );
        }
        Self { name, holders, shards: IndexSet::new() }
    }
}

impl Audit {
    /// The `files` must have been read without groups.
    pub fn of(names: &[String], mut files: Vec<Recording>) -> Self {
        files.iter_mut().for_each(|file| file.jobs.append(&mut file.untimed));
        TodaysNames::new(names).apply_to_run(&mut files, None);
        let mut tests = IndexMap::new();
        for (report, file) in files.iter().enumerate() {
            for (name, job) in file.jobs.iter().filter_map(|job| Some((job.name.as_deref()?, job)))
            {
                let test = tests.entry(job.identity()).or_insert_with(|| Test::of(name, job));
                // Some runners report the tests of other shards as skipped.
                test.shards.extend((!job.skipped).then_some((report, job.session)));
            }
        }
        let tests: Vec<Test> = tests.into_values().collect();

        let listed: IndexSet<&str> = names.iter().map(String::as_str).collect();
        let (mut missing, mut found) = (Vec::from_iter(listed.iter().copied()), HashSet::new());
        let own_names: IndexSet<&str> = tests.iter().map(|test| test.name).collect();
        let holders = tests.iter().flat_map(|test| test.holders.iter().copied()).collect();
        for recorded in [own_names, holders].map(Vec::from_iter) {
            let mut places = match_names(&missing, &recorded).into_iter();
            missing.retain(|_| {
                places.next().flatten().map(|place| found.insert(recorded[place])).is_none()
            });
        }
        let is_listed = |test: &&Test| {
            found.contains(test.name) || test.holders.iter().any(|holder| found.contains(holder))
        };
        let mut unlisted: Vec<&Test> = tests.iter().filter(|test| !is_listed(test)).collect();

        // Ids that change from one process to the next can only be counted.
        let mut counts: IndexMap<&str, [usize; 3]> =
            missing.iter().filter_map(|name| Some((function_of(name)?, [0; 3]))).collect();
        let unlisted_names = unlisted.iter().map(|test| test.name).collect();
        for (kind, names) in
            [Vec::from_iter(listed), missing.clone(), unlisted_names].into_iter().enumerate()
        {
            for function in names.into_iter().filter_map(function_of) {
                counts.entry(function).and_modify(|counts| counts[kind] += 1);
            }
        }
        counts.retain(|_, [_, _, others]| *others > 0);
        let is_counted =
            |name: &str| function_of(name).is_some_and(|function| counts.contains_key(function));
        missing.retain(|name| !is_counted(name));
        unlisted.retain(|test| test.shards.len() == 1 && !is_counted(test.name));

        let reports = |test: &Test| {
            test.shards.iter().map(|&(report, _)| files[report].label.clone()).collect()
        };
        let miscounted = counts.iter().filter(|(_, [_, missing, others])| missing != others);
        Self {
            missing: missing.into_iter().map(str::to_owned).collect(),
            repeated: tests
                .iter()
                .filter(|test| test.shards.len() > 1)
                .map(|test| (test.name.to_owned(), reports(test)))
                .collect(),
            miscounted: miscounted
                .map(|(&function, &[listed, missing, others])| {
                    (function.to_owned(), listed, listed - missing + others)
                })
                .collect(),
            unlisted: unlisted.iter().map(|test| test.name.to_owned()).collect(),
            tests: tests.len(),
        }
    }
}
