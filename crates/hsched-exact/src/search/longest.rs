//! Solving for a few longest jobs alone. Where they decide the makespan, that gives the bound, and
//! the rest fit around them.

use std::collections::BinaryHeap;

use super::{Bracket, Instance, Scratch};
use crate::budget::Meter;

/// The counts of jobs that are worth solving alone.
pub(super) const FEWEST: usize = 8;
const MOST: usize = 64;

/// Branches on the `count` longest jobs, and says whether they have no more to tell.
pub(super) fn narrow(
    bracket: &mut Bracket,
    count: usize,
    branch: &mut Scratch,
    meter: &mut Meter,
) -> bool {
    let whole = bracket.instance;
    if bracket.is_closed() || 3 * count > whole.sizes.len() || count > MOST {
        return false;
    }
    let part = whole.longest(count);
    // A machine that was left out hands its jobs to an idle one, which is no slower.
    let mut used = bracket.best()[..count].to_vec();
    used.sort_unstable();
    used.dedup();
    let rank = |machine: &usize| used.partition_point(|other| other < machine);
    let mut inner = Bracket::new(&part, bracket.best()[..count].iter().map(rank).collect());
    inner.adopt_bound(bracket.bound());
    let start = inner.makespan();
    inner.decide(&mut 1.0, meter, |capacities, meter| branch.pack(&part.sizes, capacities, meter));
    bracket.adopt_bound(inner.bound());
    // The work of placing the rest is worth it only if these jobs were what ended last.
    if inner.makespan() < start && start >= bracket.makespan() {
        meter.spend(3 * whole.sizes.len());
        let deadline = bracket.bound().max(inner.makespan());
        bracket.offer(completed(whole, inner.best(), |speed| deadline.capacity(speed, false)));
    }
    inner.is_closed()
}

/// Gives each further job to the machine with the most room.
fn completed(instance: &Instance, first: &[usize], capacity: impl Fn(u64) -> u64) -> Vec<usize> {
    let room =
        |(&speed, load): (&u64, u64)| capacity(speed).min(instance.total) as i64 - load as i64;
    let rooms = instance.speeds.iter().zip(instance.loads(first)).map(room);
    let mut rooms: BinaryHeap<(i64, usize)> = rooms.zip(0..).collect();
    let place = |&size: &u64| {
        let mut most = rooms.peek_mut().expect("a machine");
        most.0 -= size as i64;
        most.1
    };
    first.iter().copied().chain(instance.sizes[first.len()..].iter().map(place)).collect()
}
