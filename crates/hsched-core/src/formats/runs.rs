//! A series of runs, whose jobs must mean the same from one run to the next.
//!
//! Runs are added one at a time and each name is kept once, so a test takes 16 bytes a run.

use std::collections::{HashMap, HashSet};

use indexmap::{IndexMap, IndexSet};

use super::calendar::DAY;
use super::fixtures::Fixture;
use super::groups::Timed;
use super::history::{agreed_machines, number_the_unnamed};
use super::message::{Notes, counted};
use super::span::Span;
use super::{Groups, History, PastTests, ReadError, Recording, lost_shards, match_names, parts};

use crate::Needs;

/// The runs that say what a shard's overhead is: few enough to follow a change, and enough to
/// pass over one cold start.
const RUNS_FOR_OVERHEAD: usize = 3;
/// The latest pairs of neighbouring runs, which say whether jobs recur.
const PAIRS_FOR_KIND: usize = 9;

/// Runs, oldest first.
#[derive(Debug, Default)]
pub struct Series {
    names: Names,
    runs: Vec<PastRun>,
}

/// One run of a [`Series`].
#[derive(Debug)]
#[non_exhaustive]
pub struct PastRun {
    /// What it is called in messages.
    pub label: String,
    /// Seconds since 1970, if its files say.
    pub started: Option<f64>,
    /// What was left out or assumed.
    pub notes: Vec<String>,
    /// How its files and tests were counted, which asks nothing of the user.
    pub counts: Vec<String>,
    /// Reasons to doubt it.
    pub warnings: Vec<String>,
    /// The one of the warnings which says that tests may be missing.
    pub missing_part: Option<String>,
    /// Whether it is from a cluster's scheduler.
    pub is_log: bool,
    machines: Option<usize>,
    /// What each shard spent outside its own tests, if its files say.
    overhead: Option<f64>,
    rows: Vec<Row>,
    /// For each row; empty if each takes one slot.
    needs: Vec<Needs>,
    fixtures: Vec<Fixture>,
    /// On all its shards.
    workers: f64,
    /// The places of the rows that were skipped or cut short, and have no other time yet.
    skipped: Vec<usize>,
    set_up: Option<Vec<Name>>,
    is_grouped: bool,
    is_of_tests: bool,
    /// Most of its jobs have no name, a serial number, or the name of another job.
    is_anonymous: bool,
}

/// A place among the [`Names`].
type Name = u32;

#[derive(Debug, Clone, Copy)]
struct Row {
    test: Name,
    /// The test's group, or else the test.
    job: Name,
    time: f64,
}

/// Where a fixture is counted that several jobs use.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Spread {
    /// In full in each of them.
    InEachJob,
    /// Shared out among them.
    OverJobs,
    /// As overhead, since the jobs are scattered over the machines.
    OverMachines,
}

#[derive(Debug, Default)]
struct Names(IndexSet<Box<str>>);

impl Names {
    fn of(&mut self, text: &str) -> Name {
        let place = self.0.get_index_of(text).unwrap_or_else(|| self.0.insert_full(text.into()).0);
        place as Name
    }

    fn text(&self, name: Name) -> &str {
        &self.0[name as usize]
    }
}

impl Series {
    /// Adds a run, from the files that are its parts. Its machines had so many `slots`.
    pub fn push(&mut self, label: String, mut files: Vec<Recording>, slots: usize) -> &PastRun {
        let lost = lost_shards::by_their_own_word(&files).map(|lost| format!("{label}: {lost}"));
        let missing_part = parts::doubt_empty_parts(&mut files).or(lost.clone());
        let started = Span::of_run(files.iter().filter_map(Recording::span)).map(|run| run.start);
        let (mut notes, mut counts) = (Vec::new(), Vec::new());
        for file in &mut files {
            let is_count =
                |note: &mut String| file.counts.iter().any(|count| note.ends_with(count));
            counts.extend(file.notes.extract_if(.., is_count));
            notes.append(&mut file.notes);
        }
        let mut warnings: Vec<_> =
            files.iter_mut().flat_map(|file| file.warnings.drain(..)).chain(lost).collect();
        let machines = agreed_machines(&files, &mut notes);
        let (count, mut own) = (files.len(), Notes::default());
        let is_log = files.iter().any(|file| file.is_log);
        let is_of_tests = files.iter().any(|file| !file.sessions.is_empty());
        let is_serial = files.iter().any(|file| file.serial_names);
        let parts::Whole { mut jobs, fixtures, workers, set_up, overhead } =
            parts::join(files, slots, &mut own);
        let mut parts = Notes::default();
        if count > 1 {
            let all = counted(jobs.len(), "job");
            parts.add(format!("read {count} files as parts of one run, with {all} in all"));
        }
        let moments = || jobs.iter().filter_map(|job| job.submitted);
        let days = (moments().fold(0.0, f64::max) - moments().fold(f64::MAX, f64::min)) / DAY;
        if days > 2.0 {
            own.add(format!(
                "its jobs were submitted over {days:.0} days, but are taken as one run; cut it with --runs-by day or week"
            ));
        }
        let is_anonymous = !is_of_tests && {
            let named: HashSet<&String> = jobs.iter().flat_map(|job| &job.name).collect();
            is_serial || 2 * named.len() < jobs.len()
        };
        let own = own.in_file(&label);
        notes.extend(own.0);
        warnings.extend(own.1);

        let tests = number_the_unnamed(jobs.iter_mut().map(|job| job.name.take()).collect());
        let row = |(job, test): (&super::Job, &String)| {
            let test = self.names.of(test);
            let group = job.group.as_ref().map(|group| self.names.of(group));
            Row { test, job: group.unwrap_or(test), time: job.time }
        };
        let rows = jobs.iter().zip(&tests).map(row).collect();
        let has_needs = jobs.iter().any(|job| job.needs != Needs::ONE_SLOT);
        self.runs.push_mut(PastRun {
            counts: [counts, parts.in_file(&label).0].concat(),
            fixtures,
            workers,
            label,
            started,
            overhead,
            notes,
            warnings,
            missing_part,
            machines,
            rows,
            needs: jobs.iter().filter(|_| has_needs).map(|job| job.needs).collect(),
            skipped: (0..jobs.len())
                .filter(|&job| jobs[job].skipped || jobs[job].is_cut_short)
                .collect(),
            set_up: set_up.map(|tests| tests.iter().map(|test| self.names.of(test)).collect()),
            is_grouped: jobs.iter().any(|job| job.group.is_some()),
            is_log,
            is_of_tests,
            is_anonymous,
        })
    }

    /// Puts the runs in order of their start, if all that have jobs give it.
    pub fn sort_by_start(&mut self) {
        if self.runs.iter().all(|run| run.started.is_some() || run.rows.is_empty()) {
            let start = |run: &PastRun| run.started.unwrap_or(f64::INFINITY);
            self.runs.sort_by(|a, b| start(a).total_cmp(&start(b)));
        }
    }

    /// Call this once all runs are there. A test that was skipped or failed takes the time of a
    /// run in which it passed, and a set-up's time becomes overhead.
    pub fn settle(&mut self) {
        self.fill_skips();
        self.move_set_up_to_overhead();
    }

    /// What a shard will spend outside its own tests: the median of the latest runs.
    pub fn overhead(&self) -> f64 {
        let latest = self.runs.iter().rev().filter(|run| !run.rows.is_empty());
        let mut times: Vec<f64> =
            latest.take(RUNS_FOR_OVERHEAD).filter_map(|run| run.overhead).collect();
        times.sort_by(f64::total_cmp);
        match times.len() {
            0 => 0.0,
            count => times[(count - 1) / 2].midpoint(times[count / 2]),
        }
    }

    /// The tests of the latest run.
    pub fn latest_tests(&self) -> PastTests<'_> {
        let Some(run) = self.runs.iter().rfind(|run| !run.rows.is_empty()) else {
            return PastTests::default();
        };
        let test = |row: &Row| (self.names.text(row.test), self.names.text(row.job), row.time);
        PastTests { tests: run.rows.iter().map(test).collect(), fixtures: run.fixtures.clone() }
    }

    /// Puts each test into its job among the `groups`.
    pub fn regroup(&mut self, groups: &Groups) {
        let mut jobs = HashMap::new();
        for run in &mut self.runs {
            run.is_grouped = true;
            for row in &mut run.rows {
                row.job = *jobs.entry((row.test, row.job)).or_insert_with(|| {
                    let job = groups
                        .key_of(self.names.text(row.test), self.names.text(row.job))
                        .to_owned();
                    self.names.of(&job)
                });
            }
        }
    }

    /// Gives each group, in every run, the time of the tests that it has today.
    pub fn fit_to(&mut self, groups: &Groups) {
        let tests: IndexSet<Name> =
            self.runs.iter().rev().flat_map(|run| &run.rows).map(|row| row.test).collect();
        let texts: Vec<&str> = tests.iter().map(|&test| self.names.text(test)).collect();
        let mut places = vec![None; self.names.0.len()];
        tests
            .iter()
            .zip(groups.todays_places(&texts))
            .for_each(|(&test, place)| places[test as usize] = place);
        let rows = self.runs.iter().flat_map(|run| &run.rows);
        let latest = rows.filter_map(|row| Some((places[row.test as usize]?, row.time))).collect();
        let members = groups.members();
        for run in &mut self.runs {
            let timed = |row: &Row| Timed {
                name: self.names.text(row.test),
                today: places[row.test as usize],
                job: row.job as usize,
                time: row.time,
                is_gone: false,
            };
            let mut tests: Vec<Timed> = run.rows.iter().map(timed).collect();
            for &row in &run.skipped {
                tests[row].time += groups.time_of_module(tests[row].name, &members, &latest);
            }
            groups.fit(&mut tests, &members, &latest);
            run.rows.iter_mut().zip(&tests).for_each(|(row, test)| row.time = test.time);
            run.fixtures
                .iter_mut()
                .for_each(|fixture| fixture.users.retain(|&user| !tests[user].is_gone));
        }
    }

    /// Call this once the groups are final. A shared fixture counts once in the job that uses it,
    /// however many shards set it up.
    pub fn charge_fixtures(&mut self, spread: Spread) {
        for PastRun { rows, fixtures, overhead, workers, .. } in &mut self.runs {
            for Fixture { cost, spent, users } in fixtures.drain(..) {
                let jobs: IndexMap<Name, usize> =
                    users.iter().map(|&user| (rows[user].job, user)).collect();
                if spread == Spread::OverMachines && jobs.len() > 1 {
                    *overhead.get_or_insert(0.0) += spent / *workers;
                } else {
                    let parts = if spread == Spread::InEachJob { 1 } else { jobs.len() };
                    jobs.values().for_each(|&user| rows[user].time += cost / parts as f64);
                }
            }
        }
    }

    /// Why the runs look like batches of new jobs, if they do. Tests always recur.
    pub fn sign_of_new_jobs(&self) -> Option<&'static str> {
        let runs: Vec<&PastRun> = self.runs.iter().filter(|run| !run.rows.is_empty()).collect();
        let (latest, earlier) =
            runs.split_last().filter(|(run, _)| !run.is_of_tests && !run.is_grouped)?;
        let share_little = |pair: &&[&PastRun]| {
            let texts = |run: &PastRun| -> Vec<&str> {
                let names: IndexSet<Name> = run.rows.iter().map(|row| row.job).collect();
                names.into_iter().map(|name| self.names.text(name)).collect()
            };
            let (before, after) = (texts(pair[0]), texts(pair[1]));
            let shared = match_names(&after, &before).into_iter().flatten().count();
            2 * shared < before.len().max(after.len())
        };
        let latest_pairs = || runs.windows(2).rev().take(PAIRS_FOR_KIND);
        if 2 * latest_pairs().filter(share_little).count() > latest_pairs().count() {
            return Some("share few job names");
        }
        let vary = earlier.iter().any(|run| run.rows.len() != latest.rows.len());
        (vary && 2 * runs.iter().filter(|run| run.is_anonymous).count() > runs.len())
            .then_some("differ in their number of jobs, which names do not tell apart")
    }

    /// Numbers the jobs of a run that share a name, as the tasks of an array do, so that they stay
    /// separate jobs. Tests of one name are one job.
    pub fn tell_namesakes_apart(&mut self) {
        for run in self.runs.iter_mut().filter(|run| !run.is_of_tests && !run.is_grouped) {
            let mut counts = HashMap::new();
            for row in &mut run.rows {
                let count = counts.entry(row.job).and_modify(|count| *count += 1).or_insert(1);
                if *count > 1 {
                    row.job =
                        self.names.of(&format!("{} (task {count})", self.names.text(row.job)));
                }
            }
        }
    }

    /// Hands over each run with its jobs, oldest first. A run that spells most names unlike the
    /// runs after it, as from another checkout, takes their spelling.
    pub fn finish<E>(
        mut self,
        mut take: impl FnMut(PastRun, Vec<(&str, f64, Needs)>) -> Result<(), E>,
    ) -> Result<(), E> {
        self.runs.iter_mut().filter(|run| run.is_grouped).for_each(PastRun::add_up_groups);
        self.respell();
        for mut run in self.runs {
            let rows = std::mem::take(&mut run.rows);
            let needs = std::mem::take(&mut run.needs)
                .into_iter()
                .chain(std::iter::repeat(Needs::ONE_SLOT));
            let job = |(row, needs): (&Row, Needs)| (self.names.text(row.job), row.time, needs);
            take(run, rows.iter().zip(needs).map(job).collect())?;
        }
        Ok(())
    }

    /// From the latest run before the skip or, failing that, the first after it.
    fn fill_skips(&mut self) {
        let tests = self.names.0.len();
        let before: Vec<usize> = self.runs.iter().map(|run| run.skipped.len()).collect();
        fill_in_order(self.runs.iter_mut(), tests);
        fill_in_order(self.runs.iter_mut().rev(), tests);
        for (run, before) in self.runs.iter_mut().zip(before) {
            if run.skipped.len() < before {
                let filled = counted(before - run.skipped.len(), "skipped or failed test");
                run.counts.push(format!("gave {filled} the time of another run"));
            }
        }
    }

    /// The latest run of several shards says what is a set-up, so that it is one in all runs. Its
    /// tests stay, with no time, since today's list has them too.
    fn move_set_up_to_overhead(&mut self) {
        let latest = self.runs.iter().rev().find_map(|run| run.set_up.as_ref());
        let set_up: HashSet<Name> = latest.into_iter().flatten().copied().collect();
        for run in &mut self.runs {
            for row in run.rows.iter_mut().filter(|row| set_up.contains(&row.test)) {
                *run.overhead.get_or_insert(0.0) += std::mem::take(&mut row.time);
            }
        }
    }

    fn respell(&mut self) {
        let mut later: &[Row] = &[];
        let has_paths = |run: &&mut PastRun| !run.rows.is_empty() && !run.is_log;
        for PastRun { rows, .. } in self.runs.iter_mut().rev().filter(has_paths) {
            let known: HashSet<Name> = later.iter().map(|row| row.job).collect();
            if 2 * rows.iter().filter(|row| known.contains(&row.job)).count() < rows.len() {
                let texts = |rows: &[Row]| -> Vec<&str> {
                    rows.iter().map(|row| self.names.text(row.job)).collect()
                };
                let places = match_names(&texts(rows), &texts(later));
                for (row, place) in rows.iter_mut().zip(places) {
                    row.job = place.map_or(row.job, |place| later[place].job);
                }
            }
            later = rows;
        }
    }
}

fn fill_in_order<'a>(runs: impl Iterator<Item = &'a mut PastRun>, tests: usize) {
    // For each test, the latest run so far in which it ran, and its time there.
    let mut latest: Vec<Option<(usize, f64)>> = vec![None; tests];
    for (index, PastRun { rows, skipped, .. }) in runs.enumerate() {
        for (place, row) in rows.iter().enumerate() {
            if skipped.binary_search(&place).is_err() {
                latest[row.test as usize] = Some((index, row.time));
            }
        }
        skipped.retain(|&place| {
            let other = latest[rows[place].test as usize].filter(|&(run, _)| run != index);
            other.inspect(|&(_, time)| rows[place].time = time.max(rows[place].time)).is_none()
        });
    }
}

impl PastRun {
    fn add_up_groups(&mut self) {
        let mut totals = IndexMap::new();
        self.rows.iter().for_each(|row| *totals.entry(row.job).or_insert(0.0) += row.time);
        let mut needs = vec![Needs::ONE_SLOT; totals.len().min(self.needs.len())];
        for (row, own) in self.rows.iter().zip(&self.needs) {
            totals
                .get_index_of(&row.job)
                .into_iter()
                .for_each(|job| needs[job] = own.or(needs[job]));
        }
        self.needs = needs;
        let (tests, groups) = (counted(self.rows.len(), "test"), counted(totals.len(), "job"));
        self.counts.push(format!("grouped {tests} into {groups}"));
        self.rows = totals.into_iter().map(|(job, time)| Row { test: job, job, time }).collect();
    }
}

impl History {
    /// One history for each of the `runs`, oldest first, whose recordings are its parts.
    ///
    /// A test counts once, however many parts have it. One that was skipped takes the time of a run
    /// in which it was not. A run that spells most names unlike the runs after it, as from another
    /// checkout, takes their spelling.
    pub fn of_runs(runs: Vec<Vec<Recording>>) -> Result<Vec<Self>, ReadError> {
        let (mut series, mut histories) = (Series::default(), Vec::new());
        for (number, files) in (1..).zip(runs) {
            series.push(format!("run {number}"), files, 1);
        }
        // A history has no overhead, so here a set-up stays a job.
        series.fill_skips();
        series.charge_fixtures(Spread::OverJobs);
        series.finish(|PastRun { machines, mut notes, counts, warnings, .. }, jobs| {
            notes.extend(counts);
            let (names, records, needs) = jobs
                .into_iter()
                .map(|(name, time, needs)| (name.to_owned(), vec![time], needs))
                .collect();
            histories.push(Self { names, records, needs, machines, notes, warnings });
            Ok::<(), ReadError>(())
        })?;
        Ok(histories)
    }
}
