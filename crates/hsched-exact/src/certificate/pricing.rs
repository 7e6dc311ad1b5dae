//! Prices that refute a *packing*: an instance whose speeds are its machines' rooms.

use super::{halves, waste_lp};
use crate::bounds::{self, FIRST_KNOTS, Pattern, PatternLp, Prices, Verdict};
use crate::budget::{GaveUp, Meter};
use crate::search::{Instance, runs};

pub(super) enum Found {
    /// One for each job, at which the jobs are worth more than the rooms hold.
    Prices(Vec<u64>),
    /// No prices were found, since fractions of these make a packing.
    Loads(Vec<Load>),
}

/// Jobs that fit a room together, and how many times an LP uses them.
pub(super) struct Load {
    pub(super) jobs: Vec<usize>,
    pub(super) room: u64,
    pub(super) uses: f64,
}

/// Tries the cheapest ways first. An LP starts from the `known` loads.
pub(super) fn find(packing: &Instance, known: &[Load], meter: &mut Meter) -> Result<Found, GaveUp> {
    if bounds::spare(packing.speeds.iter().copied(), packing.total).is_none() {
        return Ok(Found::Prices(packing.sizes.clone()));
    }
    if let Some(prices) = by_counting(packing, meter)? {
        return Ok(Found::Prices(prices));
    }
    if packing.sizes.len() <= halves::MOST_JOBS {
        return waste_lp::solve(packing, known, meter);
    }
    match meter.within(meter.left() / 2, |meter| by_rounding(packing, meter)) {
        Some(prices) => Ok(Found::Prices(prices)),
        None => by_patterns(packing, known, meter),
    }
}

/// A price of 1 for each of the longest jobs, if the rooms cannot hold that many of them.
fn by_counting(packing: &Instance, meter: &mut Meter) -> Result<Option<Vec<u64>>, GaveUp> {
    let Instance { sizes, speeds: rooms, .. } = packing;
    let (kinds, mut sums) = (runs(rooms), vec![0]);
    for (count, size) in (1..).zip(sizes) {
        meter.charge(2 * kinds.len())?;
        sums.push(sums[count - 1] + size);
        let held = |room: u64| count - sums.partition_point(|sum| sums[count] - sum > room);
        if kinds.iter().map(|kind| kind.len() * held(rooms[kind.start])).sum::<usize>() < count {
            return Ok(Some((0..sizes.len()).map(|job| u64::from(job < count)).collect()));
        }
    }
    Ok(None)
}

/// The prices behind the solver's quick bounds, if a checker can afford their knapsack.
fn by_rounding(packing: &Instance, meter: &mut Meter) -> Option<Vec<u64>> {
    let (prices, held) = bounds::rounding_prices(packing, meter)?;
    let (prices, classes) = (shortened(prices, held), runs(&packing.sizes));
    let by_class = |values: &[u64]| classes.iter().map(|class| values[class.start]).collect();
    let (sizes, counts): (Vec<u64>, Vec<usize>) =
        (by_class(&packing.sizes), classes.iter().map(|class| class.len()).collect());
    Prices::new(by_class(&prices), (&sizes, &counts), packing.speeds[0], meter).ok().map(|_| prices)
}

/// The solver's pattern LP. With nothing to start from, it prices ever more knots.
fn by_patterns(packing: &Instance, known: &[Load], meter: &mut Meter) -> Result<Found, GaveUp> {
    let rooms = &packing.speeds;
    let knots = if known.is_empty() { FIRST_KNOTS } else { usize::MAX };
    let mut lp = PatternLp::new(packing, rooms, knots, meter)?;
    known.iter().for_each(|load| lp.learn_load(&load.jobs, rooms));
    while lp.solve(rooms, false, meter)? == Verdict::Fits {
        if lp.is_whole() {
            let jobs = |&(class, copies): &(usize, usize)| lp.classes[class].clone().take(copies);
            let load = |Pattern { kind, load, uses }| Load {
                jobs: load.iter().flat_map(jobs).collect(),
                room: rooms[lp.kinds[kind].start],
                uses,
            };
            return Ok(Found::Loads(lp.patterns().into_iter().map(load).collect()));
        }
        lp = lp.refined(packing, rooms, meter)?;
    }
    let prices = lp.prices(rooms[0], meter)?;
    let by_class = lp.classes.iter().zip(&prices.of_class);
    let by_job = by_class.flat_map(|(jobs, &price)| std::iter::repeat_n(price, jobs.len()));
    let held = rooms.iter().map(|&room| prices.most(room)).sum();
    Ok(Found::Prices(shortened(by_job.collect(), held)))
}

/// Drops the digits that a proof does not need, which also makes its knapsack quicker. Rounding down
/// costs the jobs less than 1 each, and adds nothing to the worth that is `held`.
pub(super) fn shortened(prices: Vec<u64>, held: u64) -> Vec<u64> {
    let margin = prices.iter().sum::<u64>() - held;
    let divisor = (margin / prices.iter().filter(|&&price| price > 0).count() as u64).max(1);
    prices.into_iter().map(|price| price / divisor).collect()
}
