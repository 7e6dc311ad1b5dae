//! A first-stage decision.

use crate::{Machines, Mix, PaidWhile, Room};

/// The machines acquired, with their price. A [`Problem`](crate::Problem) makes its fleets.
#[derive(Debug, Clone, PartialEq)]
pub struct Fleet {
    pub(super) machines: Machines,
    pub(super) members: Vec<usize>,
    pub(super) price: f64,
    pub(super) mix: Option<Mix>,
}

impl Fleet {
    /// The number of machines.
    pub fn size(&self) -> usize {
        self.mix.as_ref().map_or(self.machines.count(), Mix::size)
    }

    /// The machines, to schedule on. From a price list these are the slots, machine by machine.
    pub fn machines(&self) -> &Machines {
        &self.machines
    }

    /// Each machine's place in the catalog, ascending. It is empty without a catalog.
    pub fn members(&self) -> &[usize] {
        &self.members
    }

    /// The counts of types, if the machines are from a price list.
    pub fn mix(&self) -> Option<&Mix> {
        self.mix.as_ref()
    }

    /// The jobs that each machine runs at once.
    pub fn slots(&self) -> impl Iterator<Item = usize> {
        let single = std::iter::repeat_n(1, if self.mix.is_some() { 0 } else { self.size() });
        self.mix.iter().flat_map(Mix::machines).map(|(slots, _)| slots).chain(single)
    }

    /// What each machine has, with its speed.
    #[doc(hidden)]
    pub fn rooms(&self) -> impl Iterator<Item = (Room, f64)> {
        let single = (0..if self.mix.is_some() { 0 } else { self.size() })
            .map(|machine| (Room([1, 0, 0]), self.machines.speed(machine), 1));
        let all = self.mix.iter().flat_map(Mix::rooms).chain(single);
        all.flat_map(|(room, speed, count)| std::iter::repeat_n((room, speed), count))
    }

    /// Whether its bill depends on more of a schedule than the makespan.
    #[doc(hidden)]
    pub fn is_paid_while_busy(&self) -> bool {
        self.mix.as_ref().is_some_and(|mix| mix.billing().paid_while == PaidWhile::Busy)
    }

    /// What the machines cost for one period, cm or c(M), with any paid start-up time.
    pub fn price(&self) -> f64 {
        self.price
    }
}
