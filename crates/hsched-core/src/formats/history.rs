//! The jobs of several files, matched by name.

use std::collections::hash_map::Entry;
use std::collections::{BTreeMap, HashMap, HashSet};

use super::message::{ReadError, counted};
use super::{Combine, Job, Recording, junit, skips};
use crate::Needs;
use crate::limits::MAX_JOBS;

/// Jobs, each with every time that was recorded for it.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct History {
    /// One name a job, in order of first appearance. A job without one gets its number, from 1.
    pub names: Vec<String>,
    /// Each job's recorded times. None is empty.
    pub records: Vec<Vec<f64>>,
    /// What each job needs: enough for any of its records.
    pub needs: Vec<Needs>,
    /// The number of machines, if the files give one and agree on it.
    pub machines: Option<usize>,
    /// The recordings' notes, and what the files turned out to be to each other.
    pub notes: Vec<String>,
    /// The recordings' warnings.
    pub warnings: Vec<String>,
}

impl History {
    /// Joins recordings. By default a name in several files is one job with several records.
    ///
    /// A name repeated within a file stands for separate jobs, and its k-th occurrence matches the
    /// k-th in another file. Jobs without names never match. A group's tests add up across files
    /// until one of them comes again, which starts another record of the group. A skip is no record
    /// of a test that ran in another file.
    pub fn combine(
        mut recordings: Vec<Recording>,
        combine: Option<Combine>,
    ) -> Result<Self, ReadError> {
        let rows: usize = recordings.iter().map(|recording| recording.jobs.len()).sum();
        if rows > MAX_JOBS {
            let message = format!("{rows} jobs are past the limit of {MAX_JOBS}; use fewer files");
            return Err(ReadError::new(&message));
        }
        junit::fit_to_own_reports(&mut recordings);
        let is_grouped = jobs(&recordings).any(|job| job.group.is_some());
        if is_grouped && combine != Some(Combine::Parts) {
            // Each record of a group needs all of its tests.
            let mut runs: Vec<_> = recordings.into_iter().map(|file| vec![file]).collect();
            skips::fill_skips(&mut runs);
            recordings = runs.into_iter().flatten().collect();
        }
        let mut notes: Vec<_> =
            recordings.iter_mut().flat_map(|file| file.notes.drain(..)).collect();
        let warnings = recordings.iter_mut().flat_map(|file| file.warnings.drain(..)).collect();
        notes.extend(skips::remove(&mut recordings));
        let machines = agreed_machines(&recordings, &mut notes);
        recordings.retain(|recording| !recording.jobs.is_empty());
        let identities = identify(&recordings, combine);
        if recordings.len() > 1 {
            notes.push(describe(&recordings, &identities, combine));
        }
        let (names, records, needs) = if is_grouped {
            let (names, records, needs) = add_up_groups(&recordings, &identities, combine);
            let (tests, groups) = (counted(identities.count, "test"), counted(names.len(), "job"));
            notes.push(format!("grouped {tests} into {groups}"));
            (names, records, needs)
        } else {
            gather(recordings, &identities)
        };
        Ok(Self { names: number_the_unnamed(names), records, needs, machines, notes, warnings })
    }
}

/// Which job each row of each file is. Jobs are numbered in order of first appearance.
struct Identities {
    of_rows: Vec<usize>,
    count: usize,
}

type NamedRecords = (Vec<Option<String>>, Vec<Vec<f64>>, Vec<Needs>);

fn jobs(recordings: &[Recording]) -> impl Iterator<Item = &Job> {
    recordings.iter().flat_map(|recording| &recording.jobs)
}

pub(super) fn agreed_machines(recordings: &[Recording], notes: &mut Vec<String>) -> Option<usize> {
    let mut counts = recordings.iter().filter_map(|recording| recording.machines);
    let first = counts.next()?;
    let Some(other) = counts.find(|&count| count != first) else { return Some(first) };
    notes.push(format!(
        "the files disagree on the machines ({first} and {other}), so neither is used"
    ));
    None
}

fn identify(recordings: &[Recording], combine: Option<Combine>) -> Identities {
    /// The jobs of one name form a chain; `latest` is the one that `file` has reached.
    struct Chain {
        first: usize,
        latest: usize,
        file: usize,
    }
    let rows = recordings.iter().map(|recording| recording.jobs.len());
    if recordings.len() < 2 || combine == Some(Combine::Parts) {
        let count = rows.sum();
        return Identities { of_rows: (0..count).collect(), count };
    }
    let mut chains: HashMap<(&str, Option<&str>), Chain> =
        HashMap::with_capacity(rows.max().unwrap_or(0));
    let mut next_of_name: Vec<Option<usize>> = Vec::new();
    let mut of_rows = Vec::new();
    for (file, recording) in recordings.iter().enumerate() {
        let matches = !recording.serial_names || combine == Some(Combine::Runs);
        for job in &recording.jobs {
            let new = next_of_name.len();
            let name = job.name.as_deref().filter(|_| matches);
            let identity = match name.map(|name| chains.entry((name, job.task.as_deref()))) {
                None => new,
                Some(Entry::Vacant(entry)) => {
                    entry.insert(Chain { first: new, latest: new, file }).first
                }
                Some(Entry::Occupied(entry)) => {
                    let chain = entry.into_mut();
                    chain.latest = if chain.file == file {
                        *next_of_name[chain.latest].get_or_insert(new)
                    } else {
                        chain.first
                    };
                    chain.file = file;
                    chain.latest
                }
            };
            if identity == new {
                next_of_name.push(None);
            }
            of_rows.push(identity);
        }
    }
    Identities { of_rows, count: next_of_name.len() }
}

fn describe(recordings: &[Recording], identities: &Identities, combine: Option<Combine>) -> String {
    let mut appearances = vec![0; identities.count];
    for &job in &identities.of_rows {
        appearances[job] += 1;
    }
    let (files, all) = (recordings.len(), counted(identities.count, "job"));
    let matched = appearances.iter().filter(|&&count| count > 1).count();
    if combine == Some(Combine::Parts) {
        format!("read {files} files as parts of one run, with {all} in all")
    } else if jobs(recordings).all(|job| job.name.is_none()) {
        format!(
            "the {files} files have no job names to match, so they are parts of one run, with {all} in all"
        )
    } else if matched == 0 {
        format!(
            "the {files} files have no job in common, so they are parts of one run, with {all} in all"
        )
    } else if appearances.iter().all(|&count| count == files) {
        format!("the {files} files are repeated runs of the same {all}, matched by name")
    } else {
        format!(
            "the {files} files have {all} in all, with {matched} matched by name as repeated runs; \
             if equal names are different jobs, pass --combine parts"
        )
    }
}

fn gather(recordings: Vec<Recording>, identities: &Identities) -> NamedRecords {
    let mut names = Vec::with_capacity(identities.count);
    let mut needs = vec![Needs::ONE_SLOT; identities.count];
    let mut records: Vec<Vec<f64>> = Vec::with_capacity(identities.count);
    let rows = recordings.into_iter().flat_map(|recording| recording.jobs);
    for (job, &identity) in rows.zip(&identities.of_rows) {
        needs[identity] = needs[identity].or(job.needs);
        if let Some(times) = records.get_mut(identity) {
            times.push(job.time);
        } else {
            names.push(job.name);
            records.push(vec![job.time]);
        }
    }
    (names, records, needs)
}

fn add_up_groups(
    recordings: &[Recording],
    identities: &Identities,
    combine: Option<Combine>,
) -> NamedRecords {
    let (mut names, mut records, mut needs): NamedRecords = Default::default();
    let mut groups: HashMap<&str, usize> = HashMap::new();
    let mut runs_of_tests = vec![Runs::default(); identities.count];
    let mut tests = identities.of_rows.iter().copied();
    for recording in recordings {
        // This file's share of each group: its total time and its tests.
        let mut shares: BTreeMap<usize, (f64, Vec<usize>)> = BTreeMap::new();
        for (job, test) in recording.jobs.iter().zip(&mut tests) {
            let (name, new) = (job.group.as_ref().or(job.name.as_ref()), names.len());
            let group = name.map_or(new, |name| *groups.entry(name).or_insert(new));
            if group == new {
                names.push(name.cloned());
                records.push(Vec::new());
                needs.push(job.needs);
            }
            needs[group] = needs[group].or(job.needs);
            let (total, members) = shares.entry(group).or_default();
            *total += job.time;
            members.push(test);
        }
        for (group, (total, members)) in shares {
            let run = match combine {
                Some(Combine::Parts) => 0,
                Some(Combine::Runs) => records[group].len(),
                None => Runs::claim_first_free(&mut runs_of_tests, &members),
            };
            match records[group].get_mut(run) {
                Some(record) => *record += total,
                None => records[group].push(total),
            }
        }
    }
    (names, records, needs)
}

/// The records of its group that a test is already part of: all below `first_free`, and `later`.
#[derive(Clone, Default)]
struct Runs {
    first_free: usize,
    later: Vec<usize>,
}

impl Runs {
    /// Puts the `members` in the first record that has none of them, and returns it.
    fn claim_first_free(tests: &mut [Self], members: &[usize]) -> usize {
        let mut run = members.iter().map(|&test| tests[test].first_free).max().unwrap_or(0);
        while members.iter().any(|&test| tests[test].later.binary_search(&run).is_ok()) {
            run += 1;
        }
        for &test in members {
            let Self { first_free, later } = &mut tests[test];
            if run > *first_free {
                later.insert(later.partition_point(|&other| other < run), run);
                continue;
            }
            *first_free += 1;
            while later.binary_search(first_free).is_ok() {
                *first_free += 1;
            }
        }
        run
    }
}

pub(super) fn number_the_unnamed(names: Vec<Option<String>>) -> Vec<String> {
    let any_unnamed = names.iter().any(Option::is_none);
    let named = names.iter().flatten().filter(|_| any_unnamed);
    let taken: HashSet<usize> = named.filter_map(|name| name.parse().ok()).collect();
    let label = |number: usize| {
        if taken.contains(&number) { format!("{number} (unnamed)") } else { number.to_string() }
    };
    (1..).zip(names).map(|(number, name)| name.unwrap_or_else(|| label(number))).collect()
}
