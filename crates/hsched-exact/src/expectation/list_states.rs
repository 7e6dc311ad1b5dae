//! The law of the list-scheduling makespan, by following the machines' loads job by job.
//!
//! Orders of the jobs that lead to the same loads are merged, so this is far smaller than the
//! number of sequences.

use std::collections::BTreeMap;

use hsched_core::schedule::free_time_key;
use hsched_core::{JobCount, Machines};

/// Loads that may be written in all.
const WORK: usize = 40_000_000;

/// Each makespan with its probability, or `None` if there are too many states.
pub(super) fn makespans(
    outcomes: &[(f64, f64)],
    count: &JobCount,
    machines: &Machines,
) -> Option<Vec<(f64, f64)>> {
    let mut speeds: Vec<f64> =
        (0..machines.count()).map(|machine| machines.speed(machine)).collect();
    speeds.sort_by(|a, b| b.total_cmp(a));
    speeds.truncate(count.most().max(1));
    let finish = |loads: &[u64], machine: usize| f64::from_bits(loads[machine]) / speeds[machine];
    // Loads as bits, which order like the numbers, and ascending among machines of one speed.
    let mut states = BTreeMap::from([(vec![0_u64; speeds.len()], 1.0)]);
    let (mut law, mut placed, mut work) = (Vec::new(), 0, WORK);
    for (jobs, chance_of_jobs) in count.outcomes() {
        for _ in placed..jobs {
            work =
                work.checked_sub(states.len().checked_mul(outcomes.len() * (speeds.len() + 4))?)?;
            let mut next = BTreeMap::new();
            for (loads, chance) in &states {
                let free = (0..speeds.len())
                    .min_by_key(|&machine| free_time_key(finish(loads, machine)))?;
                let alike = free..speeds.partition_point(|&speed| speed >= speeds[free]);
                for &(time, chance_of_time) in outcomes {
                    let mut loads = loads.clone();
                    loads[free] = (f64::from_bits(loads[free]) + time).to_bits();
                    loads[alike.clone()].sort_unstable();
                    *next.entry(loads).or_insert(0.0) += chance * chance_of_time;
                }
            }
            states = next;
        }
        placed = jobs;
        let makespan = |loads: &[u64]| {
            (0..speeds.len()).map(|machine| finish(loads, machine)).fold(0.0, f64::max)
        };
        law.extend(states.iter().map(|(loads, chance)| (makespan(loads), chance * chance_of_jobs)));
    }
    Some(law)
}
