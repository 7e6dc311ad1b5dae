//! Signs that the reports of a run lack a shard's.

use std::collections::{BTreeSet, HashSet};

use super::message::{counted, quoted};
use super::{Recording, match_names};

/// A smaller share of the work may well be a test that was deleted.
const LEAST_LOSS: f64 = 0.02;

/// What the reports themselves say: pytest-hsched writes which shard of how many each is.
pub(super) fn by_their_own_word(files: &[Recording]) -> Option<String> {
    let shards = || files.iter().flat_map(|file| &file.shards);
    let count = shards().map(|&(_, count)| count).max()?;
    let there: HashSet<usize> = shards().map(|&(shard, _)| shard).collect();
    let lost = (1..=count).find(|shard| !there.contains(shard))?;
    Some(format!("the report of shard {lost} of {count} is missing"))
}

/// Why a shard's report seems to be missing from a run whose reports do not say. `before` is the
/// run before it.
pub fn sign_of_a_lost_shard(files: &[Recording], before: &[Recording]) -> Option<String> {
    let is_silent = files.iter().all(|file| file.shards.is_empty());
    is_silent.then(|| lost_work(files, before).or_else(|| gap_in_numbers(files))).flatten()
}

/// Half a shard's work is gone, and no new tests make up for it.
fn lost_work(files: &[Recording], before: &[Recording]) -> Option<String> {
    let [(new_names, new_times), (names, times)] = [files, before].map(|files| {
        let jobs =
            files.iter().filter(|file| !file.sessions.is_empty()).flat_map(|file| &file.jobs);
        jobs.filter_map(|job| Some((job.name.as_deref()?, job.time)))
            .unzip::<_, _, Vec<_>, Vec<_>>()
    });
    let unmatched = |names: &[&str], others: &[&str]| -> Vec<usize> {
        match_names(names, others)
            .iter()
            .enumerate()
            .filter_map(|(test, place)| place.is_none().then_some(test))
            .collect()
    };
    let (gone, new) = (unmatched(&names, &new_names), unmatched(&new_names, &names));
    let loss = gone.iter().map(|&test| times[test]).sum::<f64>()
        - new.iter().map(|&test| new_times[test]).sum::<f64>();
    let share = LEAST_LOSS.max(0.5 / before.len().max(files.len() + 1) as f64);
    let longest = gone.iter().max_by(|&&a, &&b| times[a].total_cmp(&times[b]))?;
    (!new_names.is_empty() && loss > share * times.iter().sum::<f64>()).then(|| {
        format!(
            "it lacks {} of the run before it, such as {}",
            counted(gone.len(), "test"),
            quoted(names[*longest])
        )
    })
}

/// The reports' paths differ only in a number, and skip one.
fn gap_in_numbers(files: &[Recording]) -> Option<String> {
    let is_digit = |c: char| c.is_ascii_digit();
    let numbers_in = |file: &Recording| -> Vec<usize> {
        file.label.split(|c| !is_digit(c)).filter_map(|digits| digits.parse().ok()).collect()
    };
    let shapes: HashSet<String> =
        files.iter().map(|file| file.label.replace(is_digit, "")).collect();
    let numbers: Vec<Vec<usize>> = files.iter().map(numbers_in).collect();
    let at = |place: usize| {
        numbers.iter().filter_map(|own| own.get(place).copied()).collect::<BTreeSet<_>>()
    };
    let shards =
        (0..numbers.first()?.len()).map(at).find(|shards| shards.len() > 1 && shapes.len() == 1)?;
    // Larger numbers are more likely dates, or those of processes.
    let last = *shards.last().filter(|&&last| last <= 2 * shards.len())?;
    let lost = (1..last).find(|shard| !shards.contains(shard))?;
    Some(format!("its reports are numbered up to {last}, but none has the number {lost}"))
}
