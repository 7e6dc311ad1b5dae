//! What a column's heading says.

use crate::formats::Unit;

const TIME: [&str; 29] = [
    "realtime",
    "exectime",
    "totaltime",
    "jobruntime",
    "time",
    "times",
    "duration",
    "durations",
    "elapsed",
    "elapsedraw",
    "runtime",
    "runtimes",
    "walltime",
    "wallclock",
    "wall",
    "took",
    "dur",
    "processingtime",
    "dauer",
    "laufzeit",
    "zeit",
    "durée",
    "duree",
    "temps",
    "duración",
    "duracion",
    "tiempo",
    "durata",
    "duração",
];
/// Words that leave a heading as plain as `time` alone.
const FILLERS: [&str; 12] = [
    "run",
    "running",
    "processing",
    "execution",
    "exec",
    "clock",
    "job",
    "test",
    "task",
    "in",
    "hh",
    "mm",
];
/// Words that make a time something other than how long the job ran.
const OTHER_TIME: [&str; 23] = [
    "start",
    "started",
    "begin",
    "end",
    "ended",
    "finish",
    "finished",
    "submit",
    "submitted",
    "created",
    "updated",
    "date",
    "stamp",
    "limit",
    "limitraw",
    "timeout",
    "queue",
    "queued",
    "wait",
    "arrival",
    "release",
    "due",
    "deadline",
];
/// Words that make a time a part of the run time, or a figure about it.
const PARTIAL_TIME: [&str; 24] = [
    "cpu",
    "gpu",
    "user",
    "sys",
    "system",
    "io",
    "gc",
    "idle",
    "setup",
    "teardown",
    "overhead",
    "max",
    "std",
    "stddev",
    "sd",
    "variance",
    "cumulative",
    "requested",
    "estimated",
    "expected",
    "planned",
    "percent",
    "pct",
    "per",
];
/// Headings of job names, best first.
const NAMES: [&str; 14] = [
    "name", "jobname", "testname", "taskname", "nodeid", "test", "testcase", "job", "task",
    "testid", "jobid", "taskid", "label", "id",
];
const ROW_NUMBERS: [&str; 9] =
    ["", "no", "nr", "n", "number", "index", "row", "unnamed0", "level0"];
/// Headings of what tells runs apart. A job may be called so too.
const RUNS: [&str; 16] = [
    "scenario",
    "run",
    "day",
    "week",
    "month",
    "year",
    "sample",
    "case",
    "replication",
    "replicate",
    "rep",
    "repeat",
    "trial",
    "iteration",
    "iter",
    "draw",
];
/// Last words of headings whose numbers stand for something, and measure nothing.
const IDENTIFIERS: [&str; 6] = ["id", "uid", "gid", "pid", "seed", "timestamp"];
/// The same, unless the heading is a job's name, as `build index` may be.
const ORDINALS: [&str; 5] = ["index", "number", "no", "code", "priority"];
const CATALOG: [&str; 3] = ["cost", "speed", "count"];
/// No heading is longer, and taking a longer text apart would be wasted work.
const MAX_LENGTH: usize = 200;

/// A heading as lower-case words: `Duration (ms)`, `duration_ms` and `durationMs` are alike.
pub(in crate::formats) struct Heading {
    words: Vec<String>,
}

impl Heading {
    pub fn new(text: &str) -> Self {
        let mut spaced = String::new();
        let mut after_lower = false;
        for c in text.chars().take(MAX_LENGTH) {
            if after_lower && c.is_uppercase() {
                spaced.push(' ');
            }
            after_lower = c.is_lowercase();
            spaced.push(if c.is_alphanumeric() { c } else { ' ' });
        }
        Self { words: spaced.split_whitespace().map(str::to_lowercase).collect() }
    }

    pub fn words(&self) -> impl Iterator<Item = &str> {
        self.words.iter().map(String::as_str)
    }

    pub fn has(&self, word: &str) -> bool {
        self.words.iter().any(|own| own == word)
    }

    /// Whether the heading is one of these, apart from case and punctuation.
    pub fn is_any(&self, headings: &[&str]) -> bool {
        headings.contains(&self.words.concat().as_str())
    }

    pub fn starts_with(&self, word: &str) -> bool {
        self.words.first().is_some_and(|first| first == word)
    }

    pub fn is_known(&self) -> bool {
        self.is_time() || self.name_rank().is_some() || self.is_any(&CATALOG)
    }

    /// Whether the column may hold how long each job ran.
    pub fn is_time(&self) -> bool {
        // A lone `m` or `day` is more often something else.
        let names_unit =
            self.unit().is_some() && !self.is_any(&["m", "d", "h", "day", "hour", "min", "us"]);
        (names_unit || self.is_any(&["real"]) || TIME.iter().any(|word| self.has(word)))
            && !self.is_other_time()
    }

    /// Whether the heading says "time" and nothing more, unlike `setup time`.
    pub fn is_plain_time(&self) -> bool {
        let is_plain = |word: &str| {
            TIME.contains(&word)
                || FILLERS.contains(&word)
                || word == "ss"
                || Unit::named(word).is_some()
        };
        self.is_time() && self.words.iter().all(|word| is_plain(word))
    }

    /// Whether the heading cannot be the run time's while a plain one stands beside it.
    pub fn is_partial_time(&self) -> bool {
        PARTIAL_TIME.iter().any(|word| self.has(word))
            || (self.starts_with("min") && !self.is_any(&["min"]))
    }

    /// Whether it is a part of the run time or a limit on it, and not even an estimate of it.
    pub fn is_no_run_time(&self) -> bool {
        self.is_partial_time()
            && !["estimated", "expected", "planned", "per"].iter().any(|word| self.has(word))
    }

    pub fn is_other_time(&self) -> bool {
        self.words()
            .flat_map(|word| [word, word.trim_start_matches("time")])
            .any(|word| OTHER_TIME.contains(&word))
    }

    /// How well the heading fits a column of job names; lower is better.
    pub fn name_rank(&self) -> Option<usize> {
        let joined = self.words.concat();
        NAMES.iter().position(|&name| name == joined)
    }

    /// Whether numbers under this heading only label the rows.
    pub fn is_label(&self) -> bool {
        self.name_rank().is_some()
            || self.is_any(&ROW_NUMBERS)
            || self.has("id")
            || self.is_identifier()
            || self.ends_in(&ORDINALS)
    }

    fn ends_in(&self, words: &[&str]) -> bool {
        self.words.last().is_some_and(|last| words.contains(&&**last))
    }

    pub fn is_identifier(&self) -> bool {
        self.ends_in(&IDENTIFIERS)
    }

    /// Whether the column may number rows or runs.
    pub fn is_counter(&self) -> bool {
        self.is_any(&ROW_NUMBERS[1..]) || self.ends_in(&ORDINALS) || self.is_of_runs()
    }

    pub fn is_of_runs(&self) -> bool {
        let suffix = usize::from(self.is_identifier() || self.ends_in(&ORDINALS));
        RUNS.contains(&&*self.words[..self.words.len() - suffix].concat())
    }

    /// The unit of the column's bare numbers.
    pub fn unit(&self) -> Option<Unit> {
        if self.has("mm") || self.has("ss") {
            return None;
        }
        if self.is_any(&["timelimitraw"]) {
            return Some(Unit::MINUTE);
        }
        // In `min time` and `day shift time`, the first word is no unit.
        let is_qualifier = |index: usize, word: &str| {
            index + 1 < self.words.len()
                && (word.len() == 1 || ["min", "day", "us", "second"].contains(&word))
        };
        let words = self.words.iter().enumerate().rev();
        words
            .filter(|(index, word)| !is_qualifier(*index, word))
            .find_map(|(_, word)| Unit::named(word))
    }

    /// The unit of the 30 in `12:30`.
    pub fn clock_ends_in(&self) -> Option<Unit> {
        match self.unit() {
            _ if self.has("ss") => Some(Unit::SECOND),
            _ if self.has("mm") => Some(Unit::MINUTE),
            Some(Unit::HOUR) => Some(Unit::MINUTE),
            Some(Unit::MINUTE | Unit::SECOND) => Some(Unit::SECOND),
            _ => None,
        }
    }
}
