//! A cheap lower bound on the optimal makespan.

use super::order::LongestFirst;
use crate::{Machines, Times};

/// A lower bound on the makespan of every schedule, up to the rounding of float sums.
///
/// It is the largest of P / s(M), the k longest jobs over the k fastest machines, and bounds
/// from counting jobs, such as p_m + p_{m+1}. On sorted times it takes O(n + m log m).
///
/// ```
/// use hsched_core::{Machines, Times, schedule};
///
/// // Two of the three jobs share a machine.
/// let times = Times::new(&[5.0, 4.0, 3.0])?;
/// assert_eq!(schedule::lower_bound(times, &Machines::identical(2)?), 7.0);
/// # Ok::<(), hsched_core::Error>(())
/// ```
pub fn lower_bound(times: Times, machines: &Machines) -> f64 {
    let jobs = LongestFirst::new(times);
    let sorted = jobs.times();
    let Some(longest) = sorted.first() else { return 0.0 };
    if machines.slowest() == machines.fastest() {
        return longest.max(crowded(&sorted, machines.count())) / machines.fastest();
    }
    let mut speeds = machines.speeds().unwrap_or_default().to_vec();
    speeds.sort_unstable_by(|a, b| b.total_cmp(a));
    speeds.truncate(sorted.len());
    let (mut work, mut speed, mut bound) = (0.0, 0.0, 0.0_f64);
    for (time, next_speed) in sorted.iter().zip(&speeds) {
        work += time;
        speed += next_speed;
        bound = bound.max(work / speed);
    }
    bound.max(sorted.total() / speed).max(crowded(&sorted, speeds.len()) / speeds[0])
}

/// Work that some machine must reach. Of the qm + r longest jobs, the r machines with the most
/// jobs hold at least r(q + 1), which weigh no less than the shortest r(q + 1) of them.
fn crowded(sorted: &[f64], machines: usize) -> f64 {
    let mut sums = Vec::with_capacity(sorted.len() + 1);
    sums.push(0.0);
    sums.extend(sorted.iter().scan(0.0, |sum, time| {
        *sum += time;
        Some(*sum)
    }));
    let mut bound = sums[sorted.len()] / machines as f64;
    for (round, first) in (0..sorted.len()).step_by(machines).enumerate() {
        for crowded in 1..=machines.min(sorted.len() - first) {
            let end = first + crowded;
            let work = sums[end] - sums[end - crowded * (round + 1)];
            if work > bound * crowded as f64 {
                bound = work / crowded as f64;
            }
        }
    }
    bound
}
