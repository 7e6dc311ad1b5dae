//! The files of one run. They may repeat each other, and no test may count twice.

use std::collections::{HashMap, HashSet};

use super::fixtures::{self, Fixture};
use super::group::without_project;
use super::message::{Notes, counted, quoted};
use super::recording::Session;
use super::{Job, Recording};

/// The times in a merged report are those of its parts, to within this share.
const COPIED: f64 = 0.01;
/// Tests that add up to this many times their session ran on several workers.
const OVERLAPPED: f64 = 1.05;
/// From here on, and a second more, that is worth a note.
const PLAINLY_OVERLAPPED: f64 = 1.5;

/// One run, with each test once.
pub(super) struct Whole {
    /// Their times are without those of shared fixtures.
    pub jobs: Vec<Job>,
    pub fixtures: Vec<Fixture>,
    /// How many workers it had on all its shards.
    pub workers: f64,
    /// The tests that each shard runs before its own. One shard alone cannot show them.
    pub set_up: Option<Vec<String>>,
    /// What a shard spent outside its tests, on average, if the reports say.
    pub overhead: Option<f64>,
}

/// Beside files with jobs, one without is most likely the report of a runner that failed. This makes
/// warnings of the notes on such files, and returns the first.
pub fn doubt_empty_parts(files: &mut [Recording]) -> Option<String> {
    let (empty, full): (Vec<_>, Vec<_>) = files.iter_mut().partition(|file| file.jobs.is_empty());
    if empty.is_empty() || full.is_empty() {
        return None;
    }
    // Surefire leaves a class's report empty, and lists its tests under a class nested in it.
    let names = full.iter().flat_map(|file| &file.jobs).filter_map(|job| job.name.as_deref());
    let classes: HashSet<&str> = names
        .filter_map(|name| name.split_once('$').or_else(|| name.rsplit_once('.')))
        .map(|(class, _)| class)
        .collect();
    let mut first = None;
    // The plugin's report of an empty shard is no failure.
    for file in empty.into_iter().filter(|file| file.shards.is_empty()) {
        if !file.empty_suite.as_deref().is_some_and(|class| classes.contains(class)) {
            file.warnings.append(&mut file.notes);
            first = first.or_else(|| file.warnings.last().cloned());
        }
    }
    first
}

/// Joins the files of a run whose machines had so many `slots`.
pub(super) fn join(mut files: Vec<Recording>, slots: usize, notes: &mut Notes) -> Whole {
    files.retain(|file| !file.jobs.is_empty());
    let merged = empty_merged_reports(&mut files);
    if merged > 0 {
        notes.add(format!(
            "left out {}, whose parts are there too",
            counted(merged, "merged report")
        ));
    }
    let mut shards: Vec<Shard> = files.into_iter().flat_map(Shard::all_of).collect();
    let (count, workers) = (shards.len(), workers(&shards, slots, notes));
    let overhead = overhead(&shards, workers);
    shards.iter_mut().flat_map(|shard| &mut shard.jobs).for_each(|job| job.time = job.own_time());
    let whole = |jobs: Vec<Job>, set_up| {
        let fixtures = fixtures::shared_by(jobs.iter().enumerate());
        Whole { jobs, fixtures, workers: workers * count as f64, set_up, overhead }
    };
    if count < 2 {
        return whole(shards.into_iter().flat_map(|shard| shard.jobs).collect(), None);
    }

    let numbers = number_the_tests(&shards);
    let mut tests: Vec<Test> = Vec::new();
    for (job, &number) in
        shards.into_iter().flat_map(|shard| shard.jobs).zip(numbers.iter().flatten())
    {
        match tests.get_mut(number) {
            Some(test) => test.add(job),
            None => tests.push(Test { shards: usize::from(!job.skipped), job }),
        }
    }
    let with_own = numbers.iter().filter(|own| own.iter().any(|&test| tests[test].shards == 1));
    let is_split = 2 * with_own.count() > count;
    let set_up = sort_out_repeats(&tests, count, is_split, notes);
    whole(tests.into_iter().map(|test| test.job).collect(), Some(set_up))
}

/// What one runner ran.
struct Shard {
    jobs: Vec<Job>,
    session: Session,
    /// Whether a name here means the same test in another shard.
    has_test_names: bool,
}

impl Shard {
    fn all_of(file: Recording) -> impl Iterator<Item = Self> {
        let has_test_names = has_test_names(&file);
        let shard = |session| Self { jobs: Vec::new(), session, has_test_names };
        let sessions =
            if file.sessions.is_empty() { vec![Session::default()] } else { file.sessions };
        let mut shards: Vec<Self> = sessions.into_iter().map(shard).collect();
        file.jobs.into_iter().for_each(|job| shards[job.session].jobs.push(job));
        shards.into_iter().filter(|shard| !shard.jobs.is_empty())
    }
}

/// A log that repeats a name, as for the tasks of an array, has other jobs of that name elsewhere.
fn has_test_names(file: &Recording) -> bool {
    let mut seen = HashSet::new();
    !file.sessions.is_empty()
        || (!file.serial_names
            && file.jobs.iter().all(|job| job.name.as_ref().is_some_and(|name| seen.insert(name))))
}

/// Takes out of each merged report what its parts have too, and counts those reports. The parts
/// are kept because they show which shard ran what, and for how long.
fn empty_merged_reports(files: &mut [Recording]) -> usize {
    if files.len() < 3 {
        return 0;
    }
    let named: Vec<usize> = (0..files.len()).filter(|&file| has_test_names(&files[file])).collect();
    // The largest file that has each test, and its times there.
    let mut holders: HashMap<_, (usize, Vec<f64>)> = HashMap::new();
    for &file in &named {
        for job in &files[file].jobs {
            let (holder, times) = holders.entry(job.identity()).or_insert((file, Vec::new()));
            if files[file].jobs.len() > files[*holder].jobs.len() {
                (*holder, *times) = (file, Vec::new());
            }
            times.extend((*holder == file).then_some(job.time));
        }
    }
    let mut parts = vec![Vec::new(); files.len()];
    for &file in &named {
        let jobs = &files[file].jobs;
        let whole = holders[&jobs[0].identity()].0;
        let difference = |job: &Job| {
            let (holder, times) = &holders[&job.identity()];
            let differences = times.iter().map(|time| (time - job.time).abs());
            (*holder == whole).then(|| differences.fold(f64::INFINITY, f64::min))
        };
        let most = COPIED * jobs.iter().map(|job| job.time).sum::<f64>();
        if jobs.len() < files[whole].jobs.len()
            && jobs.iter().map(difference).sum::<Option<f64>>().is_some_and(|sum| sum <= most)
        {
            parts[whole].push(file);
        }
    }
    let mut merged = 0;
    for (whole, parts) in parts.into_iter().enumerate().filter(|(_, parts)| parts.len() > 1) {
        let mut jobs = std::mem::take(&mut files[whole].jobs);
        let copied: HashSet<_> =
            parts.iter().flat_map(|&part| &files[part].jobs).map(Job::identity).collect();
        jobs.retain(|job| !copied.contains(&job.identity()));
        files[whole].jobs = jobs;
        files[whole].sessions.fill(Session::default());
        merged += 1;
    }
    merged
}

/// Tests are taken to have run one by one, unless a session shows workers. Only `slots` can then say
/// how many there were.
fn workers(shards: &[Shard], slots: usize, notes: &mut Notes) -> f64 {
    let sessions = || shards.iter().filter_map(|shard| Some((shard.session.took?, shard.session)));
    let overlapped = sessions().any(|(took, session)| session.work > OVERLAPPED * took);
    if slots == 1
        && sessions().any(|(took, session)| session.work > PLAINLY_OVERLAPPED * took + 1.0)
    {
        notes.add(
            "its tests ran on several workers; say how many a machine has with --slots".into(),
        );
    }
    if overlapped || sessions().any(|(_, session)| session.took_turns) { slots as f64 } else { 1.0 }
}

/// A session's fixtures count in full even if only one shard needs them, as the run waits for it.
fn overhead(shards: &[Shard], workers: f64) -> Option<f64> {
    let (mut count, mut outside, mut in_fixtures) = (0.0, 0.0, 0.0_f64);
    for Shard { jobs, session: Session { took, work, longest, .. }, .. } in shards {
        let Some(took) = took else { continue };
        let own = fixtures::overhead_of(jobs);
        outside += f64::max(0.0, took - longest.max(work / workers) - own);
        (count, in_fixtures) = (count + 1.0, in_fixtures.max(own));
    }
    (count > 0.0).then(|| outside / count + in_fixtures)
}

/// For each shard, the number of each job's test, in order of first appearance. The k-th job of a
/// name in one shard is the k-th in another.
fn number_the_tests(shards: &[Shard]) -> Vec<Vec<usize>> {
    let (mut numbers, mut count) = (HashMap::new(), 0);
    let mut all = Vec::new();
    for shard in shards {
        let (mut earlier, mut own) = (HashMap::new(), Vec::new());
        for job in &shard.jobs {
            let mut number = count;
            if shard.has_test_names && job.name.is_some() {
                let occurrence = earlier.entry(job.identity()).and_modify(|k| *k += 1).or_insert(0);
                number = *numbers.entry((job.identity(), *occurrence)).or_insert(count);
            }
            count += usize::from(number == count);
            own.push(number);
        }
        all.push(own);
    }
    all
}

/// A test with its mean time over the shards that ran it.
struct Test {
    job: Job,
    shards: usize,
}

impl Test {
    fn add(&mut self, again: Job) {
        self.job.fixtures.extend(again.fixtures);
        if !again.skipped {
            self.shards += 1;
            self.job.time += (again.time - self.job.time) / self.shards as f64;
            self.job.skipped = false;
        }
    }

    fn name(&self) -> &str {
        self.job.name.as_deref().unwrap_or_default()
    }
}

/// Warns of the tests that several shards ran, and returns the names of those that are a set-up:
/// every shard ran them beside tests of its own, and will again.
fn sort_out_repeats(
    tests: &[Test],
    shards: usize,
    is_split: bool,
    notes: &mut Notes,
) -> Vec<String> {
    let work = |count: usize| -> f64 {
        tests.iter().filter(|test| test.shards == count).map(|test| test.job.time).sum()
    };
    // Two shards may share a test by accident, and so may runs of one suite on several systems.
    let is_plain = shards > 2 && work(shards) <= work(1);
    let is_set_up = |test: &&Test| {
        let name = test.name().to_lowercase();
        let says_so = ["setup", "teardown"].iter().any(|word| name.contains(word));
        is_split
            && test.shards == shards
            && (is_plain || says_so || without_project(&name).is_some())
    };
    let (set_up, others): (Vec<&Test>, Vec<&Test>) =
        tests.iter().filter(|test| test.shards > 1).partition(is_set_up);
    let some = |tests: &[&Test]| {
        format!("{}, such as {}", counted(tests.len(), "test"), quoted(tests[0].name()))
    };
    if !set_up.is_empty() {
        notes.warn(format!(
            "each of its {shards} shards ran {}, as for a set-up project; that time counts once on every machine, and not as a job's",
            some(&set_up)
        ));
    }
    if !others.is_empty() {
        notes.warn(format!(
            "several of its reports have {}; each counts once, with its mean time; check that a shard runs only its own list (a path in pytest's addopts adds to it), and that the folder holds one run",
            some(&others)
        ));
    }
    set_up.into_iter().map(|test| test.name().to_owned()).collect()
}
