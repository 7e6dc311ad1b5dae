//! Whether machines can hold every job, what they lack if not, and the machines that would.

use crate::limits::MAX_MACHINES;
use crate::{Demand, Error, Fleet, Kind, Parts, Problem, Result, Room, Supply, Workload};

/// The machines that are tried before the search for a fleet that holds every job gives up.
const MOST_TRIES: usize = 100_000;

/// So many machines that each have this.
type Rooms<'a> = &'a [(Room, usize)];

fn missing(parts: Parts, rooms: impl Iterator<Item = (Room, usize)>) -> u64 {
    let held = |(room, count): (Room, usize)| count as u64 * room.fits(&parts.each, parts.count);
    parts.count.saturating_sub(rooms.map(held).sum())
}

impl Demand {
    /// The first job that these machines cannot hold, with its name.
    pub fn unheld(&self, rooms: Rooms) -> Option<(Parts, &str)> {
        self.hardest().find(|&(parts, _)| missing(parts, rooms.iter().copied()) > 0)
    }

    /// Adds machines to `counts` until they hold every job, within `most` in all. It takes those
    /// that hold what is missing for the least of `prices` first, and goes back where that fails.
    pub fn complete(
        &self,
        kinds: &[Kind],
        prices: &[f64],
        most: usize,
        counts: &mut [usize],
    ) -> bool {
        self.complete_within(kinds, prices, most, counts, &mut { MOST_TRIES })
    }

    fn complete_within(
        &self,
        kinds: &[Kind],
        prices: &[f64],
        most: usize,
        counts: &mut [usize],
        tries: &mut usize,
    ) -> bool {
        let rooms = || {
            kinds.iter().map(|kind| kind.room).zip(counts.iter().copied()).filter(|one| one.1 > 0)
        };
        let mut lacking = self.hardest().map(|(parts, _)| (parts.each, missing(parts, rooms())));
        let Some((part, missing)) = lacking.find(|lack| lack.1 > 0) else { return true };
        let room = most.saturating_sub(counts.iter().sum());
        let offer = |(index, kind): (usize, &Kind)| {
            let each = kind.room.fits(&part, missing);
            let more =
                (missing.div_ceil(each.max(1)) as usize).min(kind.most - counts[index]).min(room);
            let held = missing.min(each * more as u64);
            (held > 0).then(|| (prices[index] * more as f64 / held as f64, index, more))
        };
        let mut offers: Vec<_> = kinds.iter().enumerate().filter_map(offer).collect();
        offers.sort_by(|a, b| a.0.total_cmp(&b.0));
        *tries = tries.saturating_sub(kinds.len());
        offers.into_iter().any(|(_, index, more)| {
            counts[index] += more;
            let holds = *tries > 0 && self.complete_within(kinds, prices, most, counts, tries);
            counts[index] -= if holds { 0 } else { more };
            holds
        })
    }

    /// Which job these machines cannot hold, what it lacks, and the ways out.
    fn lack(&self, rooms: Rooms, whose: &str) -> Option<String> {
        let (parts, name) = self.unheld(rooms)?;
        let most = rooms.iter().fold(Room::default(), |most, one| most.with(one.0, u64::max));
        let short = most.with(parts.each, |most, needed| if most < needed { most } else { 0 });
        let held = parts.count - missing(parts, rooms.iter().copied());
        let lack = match held {
            0 if short != Room::default() => format!("no machine {whose} has more than {short}"),
            0 if !most.covers(&parts.each) => format!(
                "no machine {whose} has {}",
                if most.0[2] < parts.each.0[2] { "a GPU" } else { "a stated memory" }
            ),
            0 => format!("no machine {whose} has all of that"),
            _ => format!("the machines {whose} hold only {held} of those parts"),
        };
        Some(format!("{}, but {lack}", describe(parts, name)))
    }
}

fn describe(Parts { count, each }: Parts, name: &str) -> String {
    match count {
        1 => format!("the job {name:?} needs {each} on one machine"),
        _ => format!("the job {name:?} needs {count} parts at once, of {each} each"),
    }
}

const WAYS_OUT: &str = "Let jobs spread over machines with --span, count fewer needs with --needs, leave such jobs out with --jobs-where (such as 'slots<=64')";

#[doc(hidden)]
impl Supply {
    /// Whether its machines say how much they have of each need.
    pub fn states(&self) -> [bool; 3] {
        let Self::Prices(list) = self else { return [true, false, false] };
        let types = list.types();
        [
            true,
            types.iter().any(|one| one.memory.is_some()),
            types.iter().any(|one| one.gpus.is_some()),
        ]
    }

    /// The workload with the needs that both sides state. Machines of one slot are cores, which jobs span.
    pub fn view_of(&self, workload: &Workload, span: bool) -> Workload {
        let (stated, is_wide) = (
            self.states(),
            matches!(self, Self::Prices(list) if list.types().iter().any(|one| one.slots > 1)),
        );
        workload.needing(|needs| {
            if span || !is_wide { needs.only(stated).spanning() } else { needs.only(stated) }
        })
    }
}

#[doc(hidden)]
impl Problem {
    /// Why a fleet cannot hold every job, with the ways out.
    pub fn lack_of(&self, fleet: &Fleet) -> Option<String> {
        let demand = self.workload().demand()?;
        let lack = demand
            .lack(&Vec::from_iter(fleet.rooms().map(|(room, _)| (room, 1))), "of the fleet")?;
        Some(format!("{lack}. {WAYS_OUT}, or take another fleet"))
    }

    /// A job that the fleet could not hold with any one machine fewer, if each is needed for one.
    pub fn job_that_needs_all_of(&self, fleet: &Fleet) -> Option<String> {
        let (demand, kinds) = (self.workload().demand()?, self.kinds());
        let rooms = kinds.iter().map(|kind| kind.room).zip(self.counts(&kinds, fleet));
        let rooms: Vec<_> = rooms.filter(|one| one.1 > 0).collect();
        let without = |index: usize| {
            let mut fewer = rooms.clone();
            fewer[index].1 -= 1;
            demand.unheld(&fewer)
        };
        let jobs: Vec<_> = (0..rooms.len()).map(without).collect::<Option<_>>()?;
        let (parts, name) = jobs
            .into_iter()
            .chain(demand.hardest())
            .max_by_key(|(parts, _)| parts.count * parts.each.0[0])?;
        Some(describe(parts, name))
    }

    /// This fleet with the machines added that it needs to hold every job, or else another that does.
    pub fn holding(&self, fleet: Fleet) -> Result<Fleet> {
        let Some(demand) = self.workload().demand() else { return Ok(fleet) };
        let (kinds, most) = (self.kinds(), self.most_machines());
        let prices = Vec::from_iter(kinds.iter().map(|kind| kind.cost + kind.rate));
        let completed = |range: std::ops::Range<usize>, mut counts: Vec<usize>| {
            let holds = demand.complete(
                &kinds[range.clone()],
                &prices[range.clone()],
                most,
                &mut counts[range],
            );
            holds.then(|| self.fleet_with(kinds.iter().zip(counts)).ok()).flatten()
        };
        let (all, none) = (0..kinds.len(), || vec![0; kinds.len()]);
        let mixed = [self.counts(&kinds, &fleet), none()]
            .into_iter()
            .filter_map(|counts| completed(all.clone(), counts));
        let alone = || {
            all.clone()
                .filter_map(|kind| completed(kind..kind + 1, none()))
                .min_by(|a, b| a.machines().count().cmp(&b.machines().count()))
        };
        mixed.into_iter().next().or_else(alone).ok_or_else(|| {
            let rooms = Vec::from_iter(kinds.iter().map(|kind| (kind.room, kind.most.min(most))));
            let (parts, name) = demand.hardest().next().expect("some job has needs");
            let together = format!("{}, and no fleet within the caps and {MAX_MACHINES} slots was found that holds it and every other job", describe(parts, name));
            let lack = demand.lack(&rooms, "that may be had").unwrap_or(together);
            Error::Invalid(format!("no fleet can hold every job: {lack}. {WAYS_OUT}, or offer larger machines or a higher cap (--max-machines, or a type's count)"))
        })
    }
}
