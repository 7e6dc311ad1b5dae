//! Whether jobs with prices are worth more than any loads of the machines.

use num_bigint::BigUint;
use num_traits::{NumRef, ToPrimitive, Zero};

use super::limits::{MAX_LOADS, Work, weight, within};
use super::{Rejection, Rooms};

/// A job, or several together.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Load<N = BigUint> {
    pub(super) time: N,
    pub(super) worth: N,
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

    // Where two numbers add up within 128 bits, machine words do the same several times as fast.
    let held = if bits < 128 {
        with_whole_jobs(&classes, rooms, |n| n.to_u128().expect("it has fewer bits"), bits, work)?
    } else {
        with_whole_jobs(&classes, rooms, BigUint::clone, bits, work)?
    };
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

/// The worth of the best loads of all the machines. Any load is one of the first half's with one of
/// the second's (Horowitz and Sahni).
fn with_whole_jobs<N: NumRef + Ord + Clone + Into<BigUint>>(
    classes: &[Class],
    rooms: &Rooms,
    number: fn(&BigUint) -> N,
    bits: u64,
    work: &mut Work,
) -> Result<BigUint, Rejection> {
    let largest = rooms.keys().last().unwrap_or(&BigUint::ZERO);
    let mut halves = [(); 2].map(|()| vec![Load { time: N::zero(), worth: N::zero() }]);
    for (index, Load { time, worth }) in bundles(classes, largest).enumerate() {
        let half = &mut halves[index % 2];
        work.spend(2 * half.len(), bits)?;
        add(half, &Load { time: number(&time), worth: number(&worth) }, &number(largest));
        within(half.len() as u64, MAX_LOADS / weight(bits), "loads in half a knapsack")?;
    }
    let mut held = BigUint::ZERO;
    for (room, &machines) in rooms {
        work.spend(halves[0].len() + halves[1].len(), bits)?;
        held += best_pair(&halves, &number(room)).into() * machines;
    }
    Ok(held)
}

/// Keeps the loads within `room` that are worth more than every shorter one, shortest first.
fn add<N: NumRef + Ord + Clone>(loads: &mut Vec<Load<N>>, bundle: &Load<N>, room: &N) {
    for index in 0..loads.partition_point(|load| load.time.clone() + &bundle.time <= *room) {
        let Load { time, worth } = &loads[index];
        loads
            .push(Load { time: time.clone() + &bundle.time, worth: worth.clone() + &bundle.worth });
    }
    loads.sort_by(|a, b| a.time.cmp(&b.time).then_with(|| b.worth.cmp(&a.worth)));
    loads.dedup_by(|load, shorter| load.worth <= shorter.worth);
}

/// The greatest worth of a load from each half, together within `room`.
fn best_pair<N: NumRef + Ord + Clone>([first, second]: &[Vec<Load<N>>; 2], room: &N) -> N {
    let (mut best, mut partners) = (N::zero(), second.iter().rev().peekable());
    for load in first {
        while partners.next_if(|partner| load.time.clone() + &partner.time > *room).is_some() {}
        let Some(partner) = partners.peek() else { break };
        best = best.max(load.worth.clone() + &partner.worth);
    }
    best
}
