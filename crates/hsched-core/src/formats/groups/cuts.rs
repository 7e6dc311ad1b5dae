//! Into how many pieces to cut tests that share fixtures, when each piece must set those up again.

use std::collections::HashSet;

use crate::{Machines, Times, schedule};

/// A cut must end the run sooner by this share of its time.
const LEAST_GAIN: f64 = 0.01;
/// Pieces may spend this many times as long in repeated fixtures as in their tests. Past that, the
/// noise of the set-ups outweighs what a cut saves.
const MOST_SET_UP: f64 = 2.0;
/// Past so many jobs a slot, shorter ones only fill the gaps.
const JOBS_A_SLOT: usize = 4;
const BISECTIONS: usize = 20;

/// What some tests take: their own time, and the fixtures that they use.
#[derive(Debug, Clone, Default)]
pub(super) struct Load {
    pub own: f64,
    pub fixtures: Vec<usize>,
}

impl Load {
    pub fn sum<'a>(loads: impl Iterator<Item = &'a Self>) -> Self {
        let mut sum = Self::default();
        for load in loads {
            sum.own += load.own;
            sum.fixtures.extend(&load.fixtures);
        }
        sum.fixtures.sort_unstable();
        sum.fixtures.dedup();
        sum
    }

    pub fn time(&self, costs: &[f64]) -> f64 {
        self.time_after(&mut HashSet::new(), costs)
    }

    /// Its time where the `paid` fixtures are set up, to which it adds its own.
    pub fn time_after(&self, paid: &mut HashSet<usize>, costs: &[f64]) -> f64 {
        let unpaid = self.fixtures.iter().filter(|&&fixture| paid.insert(fixture));
        self.own + unpaid.map(|&fixture| costs[fixture]).sum::<f64>()
    }
}

/// Units that share fixtures, in the order in which they run.
struct Family<'a> {
    units: &'a [usize],
    loads: &'a [Load],
    costs: &'a [f64],
}

/// Each piece's number of units, and its time.
type Cut = Vec<(usize, f64)>;

impl Family<'_> {
    /// Fills one piece after another up to this time.
    fn filled_to(&self, most: f64) -> Cut {
        let (mut pieces, mut paid) = (Cut::new(), HashSet::new());
        for load in self.units.iter().map(|&unit| &self.loads[unit]) {
            let more = load.time_after(&mut paid, self.costs);
            match pieces.last_mut().filter(|(_, time)| *time + more <= most) {
                Some((count, time)) => (*count, *time) = (*count + 1, *time + more),
                None => {
                    paid.clear();
                    pieces.push((1, load.time_after(&mut paid, self.costs)));
                }
            }
        }
        pieces
    }

    /// The most even cut among those with the fewest pieces that are all shorter than the longest
    /// of `cut`, unless they would be mostly set-up.
    fn finer_than(&self, cut: &Cut) -> Option<Cut> {
        let (mut low, mut high) = (0.0, longest(cut) * (1.0 - LEAST_GAIN));
        let count = Some(self.filled_to(high)).filter(|finer| longest(finer) <= high)?.len();
        for _ in 0..BISECTIONS {
            let middle = f64::midpoint(low, high);
            let bound = if self.filled_to(middle).len() <= count { &mut high } else { &mut low };
            *bound = middle;
        }
        let finer = self.filled_to(high);
        let own: f64 = self.units.iter().map(|&unit| self.loads[unit].own).sum();
        let repeated = total(&finer) - total(&self.filled_to(f64::INFINITY));
        let (count, repeats) = (finer.len() as f64, finer.len() as f64 - 1.0);
        (repeated / repeats <= MOST_SET_UP * own / count).then_some(finer)
    }
}

fn longest(cut: &Cut) -> f64 {
    cut.iter().map(|piece| piece.1).fold(0.0, f64::max)
}

fn total(cut: &Cut) -> f64 {
    cut.iter().map(|piece| piece.1).sum()
}

/// The units of each piece. The family with the longest piece is cut further, again and again, and
/// the stage at which the `slots` would end soonest is kept.
pub(super) fn pieces(
    families: &[Vec<usize>],
    loads: &[Load],
    costs: &[f64],
    slots: usize,
) -> Vec<Vec<usize>> {
    let (shared, single): (Vec<_>, Vec<_>) = families.iter().partition(|units| units.len() > 1);
    let shared: Vec<Family> =
        shared.into_iter().map(|units| Family { units, loads, costs }).collect();
    let mut fixed: Vec<f64> = single.iter().map(|units| loads[units[0]].time(costs)).collect();
    fixed.sort_by(|a, b| b.total_cmp(a));
    let filling: f64 = fixed.drain(fixed.len().min(JOBS_A_SLOT * slots)..).sum();
    // The makespan, and the least that further cuts could make of it.
    let ends = |cuts: &[Cut]| {
        let times: Vec<f64> =
            cuts.iter().flatten().map(|piece| piece.1).chain(fixed.iter().copied()).collect();
        let even = (filling + times.iter().sum::<f64>()) / slots as f64;
        let by_lpt = Times::new(&times).ok().zip(Machines::identical(slots).ok());
        let by_lpt =
            by_lpt.map_or(0.0, |(times, machines)| schedule::lpt(times, &machines).makespan());
        (by_lpt.max(even), even)
    };

    let mut cuts: Vec<Cut> = shared.iter().map(|family| family.filled_to(f64::INFINITY)).collect();
    let mut open: Vec<usize> = (0..shared.len()).collect();
    let (mut best, (mut soonest, mut even)) = (cuts.clone(), ends(&cuts));
    while let Some(&family) =
        open.iter().max_by(|&&a, &&b| longest(&cuts[a]).total_cmp(&longest(&cuts[b])))
        && even < soonest * (1.0 - LEAST_GAIN)
        && longest(&cuts[family]) > even / JOBS_A_SLOT as f64
    {
        let Some(finer) = shared[family].finer_than(&cuts[family]) else {
            open.retain(|&other| other != family);
            continue;
        };
        cuts[family] = finer;
        let end;
        (end, even) = ends(&cuts);
        if end < soonest * (1.0 - LEAST_GAIN) {
            (best, soonest) = (cuts.clone(), end);
        }
    }

    let mut pieces: Vec<Vec<usize>> = single.into_iter().cloned().collect();
    for (family, cut) in shared.iter().zip(best) {
        let mut units = family.units.iter().copied();
        pieces.extend(cut.into_iter().map(|(count, _)| units.by_ref().take(count).collect()));
    }
    pieces
}
