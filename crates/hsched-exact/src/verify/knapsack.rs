//! Whether jobs with prices are worth more than any loads of the machines.

use num_bigint::BigUint;
use num_traits::{ToPrimitive, Zero};

use super::limits::{MAX_LOADS, Work, weight, within};
use super::{Rejection, Rooms};

/// A job, or several together.
#[derive(Clone, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Load {
    pub(super) time: BigUint,
    pub(super) worth: BigUint,
}

/// Equal jobs, and how many they are.
type Class<'a> = (&'a Load, usize);

pub(super) fn outweigh(
    mut jobs: Vec<Load>,
    rooms: &Rooms,
    work: &mut Work,
) -> Result<bool, Rejection> {
    // A job of no time could join any load, so its price proves nothing.
    jobs.retain(|job| !job.time.is_zero() && !job.worth.is_zero());
    let largest = rooms.keys().last().unwrap_or(&BigUint::ZERO);
    let total: BigUint = jobs.iter().map(|job| &job.worth).sum();
    let bits = jobs.iter().map(|job| job.time.bits()).fold(total.bits(), u64::max);
    let bits = bits.max(largest.bits());

    work.spend(jobs.len() * (jobs.len() + 1).ilog2() as usize, bits)?;
    jobs.sort_unstable_by(|a, b| b.cmp(a));
    let mut classes: Vec<Class> =
        jobs.chunk_by(|a, b| a == b).map(|equal| (&equal[0], equal.len())).collect();
    classes.sort_by(|(a, _), (b, _)| (&b.worth * &a.time).cmp(&(&a.worth * &b.time)));

    let mut held = BigUint::ZERO;
    for (room, &machines) in rooms {
        let (worth, seen) = with_one_job_cut(&classes, room);
        work.spend(4 * (1 + seen), bits)?;
        held += worth * machines;
    }
    if total > held {
        return Ok(true);
    }

    // Any load is one of the first half's with one of the second's (Horowitz and Sahni).
    let mut halves = [vec![Load::default()], vec![Load::default()]];
    for (index, bundle) in bundles(&classes, largest).enumerate() {
        let half = &mut halves[index % 2];
        work.spend(2 * half.len(), bits)?;
        *half = with_or_without(std::mem::take(half), &bundle, largest);
        within(half.len() as u64, MAX_LOADS / weight(bits), "loads in half a knapsack")?;
    }
    let mut held = BigUint::ZERO;
    for (room, &machines) in rooms {
        work.spend(halves[0].len() + halves[1].len(), bits)?;
        held += best_pair(&halves, room) * machines;
    }
    Ok(total > held)
}

/// No load is worth more than the jobs with the best price for their time, the last of them cut
/// to fit (Dantzig). Takes them in that order, and also returns how many classes it looked at.
fn with_one_job_cut(classes: &[Class], room: &BigUint) -> (BigUint, usize) {
    let (mut worth, mut left) = (BigUint::ZERO, room.clone());
    for (seen, &(job, count)) in classes.iter().enumerate().filter(|(_, c)| c.0.time <= *room) {
        let time = &job.time * count;
        if time >= left {
            return (worth + &job.worth * left / &job.time, seen);
        }
        worth += &job.worth * count;
        left -= time;
    }
    (worth, classes.len())
}

/// Equal jobs in bundles of 1, 2, 4, … and the rest, which add up to any number that fits.
fn bundles(classes: &[Class], room: &BigUint) -> impl Iterator<Item = Load> {
    classes.iter().flat_map(move |&(job, count)| {
        let mut left = (room / &job.time).to_usize().map_or(count, |fitting| fitting.min(count));
        (0..).map_while(move |doublings| {
            let copies = left.min(1 << doublings);
            left -= copies;
            (copies > 0).then(|| Load { time: &job.time * copies, worth: &job.worth * copies })
        })
    })
}

/// The loads within `room` that are worth more than every shorter one, shortest first.
fn with_or_without(mut loads: Vec<Load>, added: &Load, room: &BigUint) -> Vec<Load> {
    let with = |to: &Load| Load { time: &to.time + &added.time, worth: &to.worth + &added.worth };
    let longer: Vec<Load> = loads.iter().map(with).take_while(|load| load.time <= *room).collect();
    loads.extend(longer);
    loads.sort_by(|a, b| a.time.cmp(&b.time).then_with(|| b.worth.cmp(&a.worth)));
    loads.dedup_by(|load, shorter| load.worth <= shorter.worth);
    loads
}

/// The greatest worth of a load from each half, together within `room`.
fn best_pair([first, second]: &[Vec<Load>; 2], room: &BigUint) -> BigUint {
    let (mut best, mut partners) = (BigUint::ZERO, second.iter().rev().peekable());
    for load in first {
        while partners.next_if(|partner| &load.time + &partner.time > *room).is_some() {}
        let Some(partner) = partners.peek() else { break };
        best = best.max(&load.worth + &partner.worth);
    }
    best
}
