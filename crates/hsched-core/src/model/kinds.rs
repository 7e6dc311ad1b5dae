//! Every supply as counts of a few kinds of machine, which is all that a search needs to know.

use std::collections::HashMap;

use crate::limits::MAX_MACHINES;
use crate::{Billing, Fleet, MachineType, Mix, PriceList, Problem, Result, Room, Supply};

/// Machines that are alike.
#[derive(Debug, Clone)]
#[doc(hidden)]
pub struct Kind {
    pub slots: usize,
    pub room: Room,
    /// Of one slot.
    pub speed: f64,
    /// What a machine costs in a period however long it runs, and for each unit of billed time.
    pub cost: f64,
    pub rate: f64,
    pub most: usize,
    /// Where they stand in the supply, which settles ties between slots of one speed.
    pub places: Vec<usize>,
}

impl Kind {
    /// The work that one machine does in a unit of time.
    pub fn capacity(&self) -> f64 {
        self.slots as f64 * self.speed
    }

    /// Fastest first, and then in an order that does not depend on the supply's own.
    pub fn order(a: &Self, b: &Self) -> std::cmp::Ordering {
        (b.speed.total_cmp(&a.speed).then(a.slots.cmp(&b.slots)))
            .then(a.rate.total_cmp(&b.rate).then(a.cost.total_cmp(&b.cost)))
    }
}

#[doc(hidden)]
impl Problem {
    /// In their [`order`](Kind::order).
    pub fn kinds(&self) -> Vec<Kind> {
        let single = |speed, cost, most, places| Kind {
            slots: 1,
            room: Room([1, 0, 0]),
            speed,
            cost,
            rate: 0.0,
            most,
            places,
        };
        let mut kinds: Vec<Kind> = match self.supply() {
            Supply::Identical(cost) => {
                let price = self.machine_price().unwrap_or(*cost);
                vec![single(1.0, price, MAX_MACHINES, vec![0])]
            }
            Supply::Catalog(catalog) => {
                let kind = |places: Vec<usize>| {
                    let machine = &catalog.machines()[places[0]];
                    single(machine.speed(), machine.cost(), places.len(), places)
                };
                catalog.kinds().into_iter().map(kind).collect()
            }
            Supply::Prices(list) => {
                let kind =
                    |(place, of_type @ &MachineType { slots, speed, cost, rate, .. })| Kind {
                        slots,
                        rate,
                        room: MachineType::room(of_type),
                        ..single(speed, cost, list.most_of(place), vec![place])
                    };
                list.types().iter().enumerate().map(kind).collect()
            }
        };
        kinds.sort_by(Kind::order);
        kinds
    }

    /// The fleet with so many machines of each of these kinds.
    pub fn fleet_with<'a>(&self, taken: impl Iterator<Item = (&'a Kind, usize)>) -> Result<Fleet> {
        match self.supply() {
            Supply::Identical(_) => self.fleet_of(taken.map(|(_, count)| count).sum()),
            Supply::Catalog(_) => {
                self.fleet_from(taken.flat_map(|(kind, count)| &kind.places[..count]).copied())
            }
            Supply::Prices(list) => self
                .fleet_of_mix(Mix::new(list, taken.map(|(kind, count)| (kind.places[0], count)))),
        }
    }

    /// Whether any further machine would take a fleet past the limit on slots.
    pub fn is_at_the_limit(&self, fleet: &Fleet) -> bool {
        self.kinds().iter().all(|kind| fleet.machines().count() + kind.slots > MAX_MACHINES)
    }

    /// How many machines of each of these kinds a fleet has.
    pub fn counts(&self, kinds: &[Kind], fleet: &Fleet) -> Vec<usize> {
        let places: HashMap<usize, usize> = match self.supply() {
            Supply::Identical(_) => [(0, fleet.size())].into(),
            Supply::Catalog(_) => fleet.members().iter().map(|&place| (place, 1)).collect(),
            Supply::Prices(_) => fleet.mix().into_iter().flat_map(Mix::counts).collect(),
        };
        let count = |kind: &Kind| kind.places.iter().filter_map(|place| places.get(place)).sum();
        kinds.iter().map(count).collect()
    }

    pub fn billing(&self) -> Billing {
        self.prices().map(PriceList::billing).unwrap_or_default()
    }

    pub fn allows_a_mix(&self) -> bool {
        self.prices().is_none_or(PriceList::allows_a_mix)
    }
}
