//! Whether a folder holds the parts of one run, or one run after another.

use std::collections::{HashMap, HashSet};
use std::path::{Path, PathBuf};

use super::{read_path, reports_in};
use crate::formats::span::{FAR_APART, Span};
use crate::formats::{Job, ReadOptions, Recording};

/// The last entries of a folder, which are read to tell.
const SAMPLE: usize = 9;

/// The entries of a folder, if they are runs: most repeat the tests of the one before, at another
/// time, or they are a cluster's logs.
pub fn runs_in(folder: &Path, options: &ReadOptions) -> Option<Vec<PathBuf>> {
    let paths = reports_in(folder, 1, options).ok().filter(|paths| paths.len() > 1)?;
    let entries = paths.iter().rev().filter_map(|path| Entry::of(read_path(path, options).ok()?));
    let entries: Vec<Entry> = entries.take(SAMPLE).collect();
    if entries.len() > 1 && entries.iter().all(|entry| entry.is_log) {
        return Some(paths);
    }
    let pairs = || entries.iter().zip(entries.iter().skip(1));
    let repeats = pairs().filter(|(a, b)| a.repeats(b)).count();
    let are_far_apart =
        pairs().all(|(a, b)| a.pause_between(b).is_some_and(|pause| pause > FAR_APART));
    (2 * repeats > pairs().count() || (repeats > 0 && are_far_apart)).then_some(paths)
}

struct Entry {
    /// By each job's name, file and task.
    times: HashMap<[String; 3], f64>,
    spans: Vec<Span>,
    /// A cluster has no shards, so its logs are of different days.
    is_log: bool,
}

impl Entry {
    fn of(files: Vec<Recording>) -> Option<Self> {
        let spans = files.iter().filter_map(Recording::span).collect();
        let is_log = files.iter().any(|file| file.is_log);
        let timed = |job: &Job| {
            let [name, file, task] = job.identity();
            let file = file.map(without_checkout);
            Some((
                [Some(name?), file, task].map(|part| part.unwrap_or_default().to_owned()),
                job.time,
            ))
        };
        let jobs = files.iter().filter(|file| !file.serial_names).flat_map(|file| &file.jobs);
        let times: HashMap<_, _> = jobs.filter_map(timed).collect();
        (is_log || !times.is_empty()).then_some(Self { times, spans, is_log })
    }

    /// From the end of one to the start of the other. A report that both have came from a cache.
    fn pause_between(&self, other: &Self) -> Option<f64> {
        let bits = |span: &Span| (span.start.to_bits(), span.took.to_bits());
        let own = |entry: &Self, other: &Self| {
            let copies: HashSet<_> = other.spans.iter().map(bits).collect();
            let own = entry.spans.iter().filter(|span| !copies.contains(&bits(span)));
            Span::of_run(own.copied()).or_else(|| Span::of_run(entry.spans.iter().copied()))
        };
        let (first, second) = (own(self, other)?, own(other, self)?);
        let later_by = second.start - first.start;
        Some(f64::max(later_by - first.took, -later_by - second.took))
    }

    fn repeats(&self, other: &Self) -> bool {
        let mut both = [&self.times, &other.times];
        both.sort_by_key(|times| times.len());
        let [fewer, more] = both;
        let shared = fewer.keys().filter(|name| more.contains_key(*name)).count();
        let is_merged = fewer.len() < more.len()
            && fewer.iter().all(|(name, time)| more.get(name) == Some(time));
        let is_at_another_time = self.pause_between(other).map_or(!is_merged, |pause| pause > 0.0);
        is_at_another_time && (2 * shared > more.len() || shared == fewer.len())
    }
}

/// Of an absolute path, only the last part is sure to be the same in every run.
fn without_checkout(file: &str) -> &str {
    let is_absolute = file.starts_with('/') || file.get(1..2) == Some(":");
    file.rsplit(['/', '\\']).next().filter(|_| is_absolute).unwrap_or(file)
}

/// Sorts paths by name, with numbers by their value, so that run 10 comes after run 9.
pub fn in_natural_order(mut paths: Vec<PathBuf>) -> Vec<PathBuf> {
    /// Wider than any number in a name.
    const DIGITS: usize = 40;
    let padded = |path: &PathBuf| -> Vec<u8> {
        let bytes = path.as_os_str().as_encoded_bytes();
        let pieces = bytes.chunk_by(|a, b| a.is_ascii_digit() && b.is_ascii_digit());
        let pad = |piece: &[u8]| {
            let zeros =
                if piece[0].is_ascii_digit() { DIGITS.saturating_sub(piece.len()) } else { 0 };
            [&vec![b'0'; zeros], piece].concat()
        };
        pieces.flat_map(pad).collect()
    };
    paths.sort_by_cached_key(|path| (padded(path), path.clone()));
    paths
}
