//! The best fleet under one tangent of the bound, by a dynamic program.

use super::{ByRank, Offer, Point, RANKED, RANKS};

/// The most that machines can gain under one tangent, less their prices.
pub(super) struct Gains<'a> {
    machines: &'a [Offer],
    /// What a unit of speed is worth in the machine that has so many faster ones in its fleet.
    worth: [f64; RANKED + 1],
    /// Machines are counted up to this many. If that is a cap, no more can be taken.
    counted: usize,
    is_capped: bool,
    /// For the machines from each place on, after so many were taken.
    most: Vec<f64>,
}

impl<'a> Gains<'a> {
    pub(super) fn new(machines: &'a [Offer], cap: Option<usize>, slopes: &ByRank) -> Self {
        let worth = std::array::from_fn(|faster| {
            RANKS.iter().zip(slopes).filter(|(rank, _)| **rank > faster).map(|pair| pair.1).sum()
        });
        let (counted, is_capped) = (cap.unwrap_or(RANKED), cap.is_some());
        let most = vec![0.0; (machines.len() + 1) * (counted + 1)];
        let mut gains = Self { machines, worth, counted, is_capped, most };
        for place in (0..machines.len()).rev() {
            for taken in 0..counted + usize::from(!is_capped) {
                gains.most[place * (counted + 1) + taken] =
                    gains.taking(place, taken).max(gains.most_from(place + 1, taken));
            }
        }
        gains
    }

    fn most_from(&self, place: usize, taken: usize) -> f64 {
        self.most[place * (self.counted + 1) + taken.min(self.counted)]
    }

    fn of_machine(&self, place: usize, faster: usize) -> f64 {
        self.worth[faster.min(RANKED)] * self.machines[place].speed - self.machines[place].price
    }

    /// The most from this place on, if its machine is taken.
    fn taking(&self, place: usize, taken: usize) -> f64 {
        self.of_machine(place, taken) + self.most_from(place + 1, taken + 1)
    }

    /// The most that a fleet gains whose fastest machines, or all of them, are at these places.
    pub(super) fn of(&self, first: &[usize], is_whole: bool) -> f64 {
        let fixed = first.iter().enumerate().map(|(faster, &place)| self.of_machine(place, faster));
        let rest =
            first.last().filter(|_| !is_whole).map(|last| self.most_from(last + 1, first.len()));
        fixed.chain(rest).sum()
    }

    /// The fleet that gains most among those whose fastest machines are at these places.
    pub(super) fn fleet(&self, first: &[usize]) -> Point {
        let mut taken = 0;
        let share = |place| {
            let takes = match first.get(taken) {
                Some(&next) => place == next,
                None if self.is_capped && taken == self.counted => false,
                None => self.taking(place, taken) > self.most_from(place + 1, taken),
            };
            taken += usize::from(takes);
            f64::from(takes)
        };
        Point::new(self.machines, (0..self.machines.len()).map(share))
    }
}
