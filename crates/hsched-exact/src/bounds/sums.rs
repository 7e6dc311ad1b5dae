//! Bounds from sums of the sorted jobs.

use crate::search::{Instance, Time};

/// The best of the total work, the k longest jobs on the k fastest machines, and crowding. O(n).
pub(crate) fn from_sums(instance: &Instance) -> Time {
    let Instance { sizes, speeds, total, .. } = instance;
    let fastest = speeds[0];
    if speeds[speeds.len() - 1] == fastest {
        let even = total.div_ceil(speeds.len() as u64);
        return Time { work: crowded(sizes, speeds.len(), even.max(sizes[0])), speed: fastest };
    }
    let mut prefix = Time { work: 0, speed: 0 };
    let mut bound = Time { work: 0, speed: 1 };
    for (size, speed) in sizes.iter().zip(speeds) {
        prefix = Time { work: prefix.work + size, speed: prefix.speed + speed };
        bound = bound.max(prefix);
    }
    bound.max(Time { work: *total, ..prefix })
}

/// Of the qm + r longest jobs, the r machines with the most hold at least r(q + 1), which weigh
/// no less than the shortest r(q + 1) of them. For q = r = 1 this is p_m + p_{m+1}.
fn crowded(sizes: &[u64], machines: usize, mut bound: u64) -> u64 {
    let sums = running_sums(sizes);
    for (round, first) in (0..sizes.len()).step_by(machines).enumerate() {
        for crowded in 1..=machines.min(sizes.len() - first) {
            let end = first + crowded;
            let work = sums[end] - sums[end - crowded * (round + 1)];
            if work > bound.saturating_mul(crowded as u64) {
                bound = work.div_ceil(crowded as u64);
            }
        }
    }
    bound
}

/// Entry k is the sum of the first k sizes.
pub(super) fn running_sums(sizes: &[u64]) -> Vec<u64> {
    let mut sums = Vec::with_capacity(sizes.len() + 1);
    let mut sum = 0;
    sums.push(sum);
    sums.extend(sizes.iter().map(|size| {
        sum += size;
        sum
    }));
    sums
}

/// The room that is left when the work is packed, or `None` if there is too little.
pub(crate) fn spare(capacities: impl Iterator<Item = u64>, work: u64) -> Option<u64> {
    let spare = capacities.map(u128::from).sum::<u128>().checked_sub(work.into())?;
    Some(spare.try_into().unwrap_or(u64::MAX))
}
