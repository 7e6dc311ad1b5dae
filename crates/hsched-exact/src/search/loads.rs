//! Listing every load that one machine could have in a packing.
//!
//! Where the capacities have little to spare, a load must fill its machine almost to the brim, in
//! size and at any [`Prices`] too, so there are few. A packing for lower capacities is also one for
//! higher ones, so a list stays complete as the deadline falls, and is kept.

use std::ops::Range;

use super::instance::Instance;
use super::runs;
use super::subsets::merge;
use crate::bounds::{Prices, spare};
use crate::budget::{GaveUp, Meter};

/// The longest list, at 32 or 48 bytes an entry.
const MOST_ENTRIES: usize = 1 << 19;

/// A set of jobs. Of equal jobs it holds the first ones.
pub(super) type Jobs = u128;

/// What a machine leaves unused, or what all of them may.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Unused {
    value: u64,
    room: u64,
}

impl Unused {
    /// What is left to spare after `unused`, if that is within it.
    #[inline]
    pub(super) fn less(self, unused: Self) -> Option<Self> {
        Some(Self {
            value: self.value.checked_sub(unused.value)?,
            room: self.room.checked_sub(unused.room)?,
        })
    }
}

#[derive(Debug, Clone, Copy)]
pub(super) struct Load {
    pub(super) jobs: Jobs,
    pub(super) unused: Unused,
    pub(super) kind: usize,
}

/// The machines of one speed.
pub(super) struct Kind {
    pub(super) machines: Range<usize>,
    /// What one of them leaves unused with no job.
    pub(super) idle: Unused,
}

/// A choice of loads, the fullest first, that holds every packing.
pub(super) struct Menu {
    pub(super) kinds: Vec<Kind>,
    pub(super) spare: Unused,
    pub(super) loads: Vec<Load>,
}

#[derive(Clone, Copy, Default)]
struct Subset {
    jobs: Jobs,
    size: u64,
    value: u64,
}

/// A list, and the capacities up to which it is complete.
type Cache<T> = Option<(Vec<u64>, T)>;

/// Makes menus.
#[derive(Default)]
pub(super) struct Lister {
    prices: Option<Prices>,
    halves: Cache<[Vec<Subset>; 2]>,
    joined: Cache<Vec<(Subset, usize)>>,
}

impl Lister {
    /// Any prices are valid, and good ones shorten the lists.
    pub(super) fn with_prices(prices: Prices) -> Self {
        Self { prices: Some(prices), ..Self::default() }
    }

    /// The menu for these capacities, or `None` if the jobs plainly do not fit. No later call
    /// asks for more than `highest`.
    pub(super) fn menu(
        &mut self,
        instance: &Instance,
        capacities: &[u64],
        highest: &[u64],
        meter: &mut Meter,
    ) -> Result<Option<Menu>, GaveUp> {
        let value =
            self.prices.as_ref().map_or(Some(0), |prices| prices.spare(capacities.iter().copied()));
        let room = spare(capacities.iter().copied(), instance.total);
        let (Some(value), Some(room)) = (value, room) else { return Ok(None) };
        let kind = |machines: Range<usize>| {
            let room = capacities[machines.start];
            Kind { machines, idle: Unused { value: self.most(room), room } }
        };
        let kinds = runs(&instance.speeds).into_iter().map(kind).collect();
        let mut menu = Menu { kinds, spare: Unused { value, room }, loads: Vec::new() };
        let covers = |known: &[u64]| known.iter().zip(capacities).all(|(known, new)| known >= new);
        if !self.joined.as_ref().is_some_and(|joined| covers(&joined.0)) {
            if !self.halves.as_ref().is_some_and(|halves| covers(&halves.0)) {
                self.halves = None;
                self.halves = Some(self.list_halves(
                    instance,
                    if self.prices.is_some() { capacities } else { highest },
                    &menu,
                    meter,
                )?);
            }
            let halves = &self.halves.as_ref().expect("just listed").1;
            self.joined = Some((capacities.to_vec(), join(halves, &menu, meter)?));
        }
        let joined = &self.joined.as_ref().expect("just joined").1;
        let load = |&(subset, kind): &(Subset, usize)| menu.load(subset, kind);
        menu.loads = joined.iter().filter_map(load).collect();
        meter.charge(40 + joined.len() / 2 + 5 * menu.loads.len())?;
        menu.loads.sort_by_key(|load| load.unused);
        Ok(Some(menu))
    }

    fn most(&self, capacity: u64) -> u64 {
        self.prices.as_ref().map_or(0, |prices| prices.most(capacity))
    }

    /// Splits the jobs in two, and lists the subsets of each half that could be part of a load.
    fn list_halves(
        &self,
        instance: &Instance,
        capacities: &[u64],
        menu: &Menu,
        meter: &mut Meter,
    ) -> Result<(Vec<u64>, [Vec<Subset>; 2]), GaveUp> {
        let promising = |subset: &Subset| {
            let mut fitting = menu.kinds.iter().take_while(|kind| kind.idle.room >= subset.size);
            fitting.any(|Kind { idle, .. }| {
                idle.value.saturating_sub(subset.value + self.most(idle.room - subset.size))
                    <= menu.spare.value
            })
        };
        let prices = self.prices.as_ref();
        let mut classes = runs(&instance.sizes).into_iter().enumerate();
        let mut halves = [vec![Subset::default()], vec![Subset::default()]];
        let (mut with, mut merged) = (Vec::new(), Vec::new());
        loop {
            // The shorter list grows: one from the longest job down, one from the shortest up.
            let side = usize::from(halves[1].len() < halves[0].len());
            let next = if side == 0 { classes.next() } else { classes.next_back() };
            let Some((class, jobs)) = next else { return Ok((capacities.to_vec(), halves)) };
            let (size, value) =
                (instance.sizes[jobs.start], prices.map_or(0, |prices| prices.of_class[class]));
            let half = &mut halves[side];
            for job in jobs.clone() {
                let earlier: Jobs = if job == jobs.start { 0 } else { 1 << (job - 1) };
                let fitting =
                    &half[..half.partition_point(|subset| subset.size + size <= capacities[0])];
                let added = Subset { jobs: 1 << job, size, value };
                with.clear();
                with.extend(
                    fitting
                        .iter()
                        .filter(|to| to.jobs & earlier == earlier)
                        .map(|to| to.union(added)),
                );
                if prices.is_some() {
                    meter.spend(2 * with.len());
                    with.retain(promising);
                }
                meter.charge(10 + half.len() + with.len())?;
                if half.len() + with.len() > MOST_ENTRIES {
                    return Err(GaveUp);
                }
                merge(half, &with, &mut merged, |subset| subset.size);
                std::mem::swap(half, &mut merged);
            }
        }
    }
}

impl Subset {
    fn union(self, other: Self) -> Self {
        Self {
            jobs: self.jobs | other.jobs,
            size: self.size + other.size,
            value: self.value + other.value,
        }
    }
}

impl Menu {
    /// The subset as a load for this kind of machine, if it fits and leaves little enough unused.
    #[inline]
    fn load(&self, subset: Subset, kind: usize) -> Option<Load> {
        let unused =
            self.kinds[kind].idle.less(Unused { value: subset.value, room: subset.size })?;
        self.spare.less(unused).map(|_| Load { jobs: subset.jobs, unused, kind })
    }
}

/// The unions of one subset from each half that make a load, each with its kind of machine.
fn join(
    [long, short]: &[Vec<Subset>; 2],
    menu: &Menu,
    meter: &mut Meter,
) -> Result<Vec<(Subset, usize)>, GaveUp> {
    // The search that follows reads the list many times.
    let most_loads = MOST_ENTRIES.min((meter.left() / 64) as usize);
    let mut joined = Vec::new();
    for (kind, Kind { idle, .. }) in menu.kinds.iter().enumerate() {
        let mut end = short.len();
        meter.charge((long.len() + short.len()) / 2)?;
        for first in long.iter().take_while(|first| first.size <= idle.room) {
            let room = idle.room - first.size;
            while short[end - 1].size > room {
                end -= 1;
            }
            for &second in
                short[..end].iter().rev().take_while(|second| room - second.size <= menu.spare.room)
            {
                let subset = first.union(second);
                if subset.jobs != 0 && menu.load(subset, kind).is_some() {
                    joined.push((subset, kind));
                }
                if !meter.spend(1) || joined.len() > most_loads {
                    return Err(GaveUp);
                }
            }
        }
    }
    Ok(joined)
}
