//! So many machines of each type of a price list, and what they are billed.

use crate::{Billing, PaidWhile, PriceList, Room, Terms};

/// The machines of one type in a [`Mix`].
#[derive(Debug, Clone, Copy, PartialEq)]
struct Group {
    /// The type's place in the list.
    place: usize,
    count: usize,
    slots: usize,
    room: Room,
    speed: f64,
    /// Of one machine.
    rate: f64,
    cost: f64,
}

impl Group {
    fn capacity(&self) -> f64 {
        (self.count * self.slots) as f64 * self.speed
    }

    fn total_rate(&self) -> f64 {
        self.count as f64 * self.rate
    }
}

/// Counts of a price list's types. It takes memory for each type, not for each machine.
#[derive(Debug, Clone, PartialEq)]
pub struct Mix {
    /// In the list's order.
    groups: Vec<Group>,
    billing: Billing,
}

impl Mix {
    /// `counts` has places in the list, each with a number of machines. Repeats add up.
    ///
    /// # Panics
    /// If a place is not in the list.
    pub fn new(list: &PriceList, counts: impl IntoIterator<Item = (usize, usize)>) -> Self {
        let mut counts: Vec<_> = counts.into_iter().filter(|&(_, count)| count > 0).collect();
        counts.sort_unstable();
        let group = |same: &[(usize, usize)]| {
            let (place, count) = (same[0].0, same.iter().map(|&(_, count)| count).sum());
            let of_type = &list.types()[place];
            let (slots, speed, rate, cost) =
                (of_type.slots, of_type.speed, of_type.rate, of_type.cost);
            Group { place, count, slots, room: of_type.room(), speed, rate, cost }
        };
        Self {
            groups: counts.chunk_by(|a, b| a.0 == b.0).map(group).collect(),
            billing: list.billing(),
        }
    }

    /// Each type's place in the list with its number of machines, in the list's order.
    pub fn counts(&self) -> impl ExactSizeIterator<Item = (usize, usize)> + Clone {
        self.groups.iter().map(|group| (group.place, group.count))
    }

    /// The number of machines.
    pub fn size(&self) -> usize {
        self.groups.iter().map(|group| group.count).sum()
    }

    /// The jobs that all machines together run at once.
    pub fn slots(&self) -> usize {
        self.groups.iter().map(|group| group.count * group.slots).sum()
    }

    /// The sum of the slots' speeds.
    pub fn total_speed(&self) -> f64 {
        self.groups.iter().map(Group::capacity).sum()
    }

    /// The highest speed of a slot.
    pub fn fastest(&self) -> f64 {
        self.groups.iter().map(|group| group.speed).fold(0.0, f64::max)
    }

    /// The price of all machines for one unit of time.
    pub fn rate(&self) -> f64 {
        self.groups.iter().map(Group::total_rate).sum()
    }

    /// How time is billed.
    pub fn billing(&self) -> Billing {
        self.billing
    }

    /// What the machines cost however long they run.
    fn fixed_cost(&self) -> f64 {
        self.groups.iter().map(|group| group.count as f64 * group.cost).sum()
    }

    /// The bill if every machine runs for `time`, start-up included.
    #[inline]
    #[doc(hidden)]
    pub fn bill_until(&self, time: f64) -> f64 {
        self.fixed_cost() + self.rate() * self.billing.billed(time)
    }

    /// Each machine's slots and their speed, in the fleet's order.
    pub(crate) fn machines(&self) -> impl Iterator<Item = (usize, f64)> {
        self.groups
            .iter()
            .flat_map(|group| std::iter::repeat_n((group.slots, group.speed), group.count))
    }

    /// What each type's machines have, with their speed and their number.
    pub(crate) fn rooms(&self) -> impl Iterator<Item = (Room, f64, usize)> {
        self.groups.iter().map(|group| (group.room, group.speed, group.count))
    }

    /// The bill if each machine is given back at its entry of `ends`, counted from its first job.
    pub fn bill(&self, startup: f64, ends: impl IntoIterator<Item = f64>) -> f64 {
        let rates =
            self.groups.iter().flat_map(|group| std::iter::repeat_n(group.rate, group.count));
        let of_machine = |(rate, end): (f64, f64)| rate * self.billing.billed(startup + end);
        self.fixed_cost() + rates.zip(ends).map(of_machine).sum::<f64>()
    }

    /// A lower bound on the bill and the delay of every schedule of this much `work` that takes at
    /// least `makespan`. It is convex in the two, and never falls as either grows.
    ///
    /// While machines are paid only when busy, a longer schedule can leave the dear ones idle. So
    /// this takes the best makespan for work that is split freely, the cheapest machines first.
    #[doc(hidden)]
    pub fn least_cost(&self, terms: &Terms, work: f64, makespan: f64) -> f64 {
        let (idle_bill, startup) = (self.bill_until(terms.startup), terms.startup);
        // Steps and a minimum pay for this much time anyway.
        let free = (self.billing.billed(startup) - startup).max(0.0);
        if self.billing.paid_while == PaidWhile::Held {
            return idle_bill + self.rate() * (makespan - free).max(0.0) + terms.delay(makespan);
        }
        let mut groups = self.groups.clone();
        let price_of_work = |group: &Group| group.total_rate() / group.capacity();
        groups.sort_by(|a, b| price_of_work(a).total_cmp(&price_of_work(b)));
        let paid_work = (work - self.total_speed() * free).max(0.0);
        let cost_at = |makespan: f64| {
            let (mut left, mut bill) = (paid_work, idle_bill);
            for group in &groups {
                let taken = left.min(group.capacity() * (makespan - free).max(0.0));
                (left, bill) = (left - taken, bill + taken * price_of_work(group));
            }
            bill + terms.delay(makespan)
        };
        // The cost is piecewise linear, with corners where the cheapest few types just do all the work.
        let corners = groups.iter().scan(0.0, |capacity, group| {
            *capacity += group.capacity();
            Some(free + paid_work / *capacity)
        });
        let least = makespan.max(work / self.total_speed());
        corners
            .chain([least, terms.slack()])
            .map(|corner| cost_at(corner.max(least)))
            .fold(f64::INFINITY, f64::min)
    }
}
