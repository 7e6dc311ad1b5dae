//! MULTIFIT: bisection on the makespan, with first fit decreasing as the test.

use super::order::{LongestFirst, fastest_first};
use super::{lower_bound, lpt};
use crate::{Machines, Schedule, Times};

/// Each round halves the range, which starts as the gap between LPT and the lower bound.
const ROUNDS: usize = 10;

/// The better of MULTIFIT (Coffman, Garey and Johnson) and [`lpt`].
///
/// Uniform machines are filled slowest first (Friesen and Langston). On identical machines the
/// makespan is at most 13/11 + 2⁻¹⁰ of the optimum (Yue). Each of ten rounds takes O(n log m).
///
/// ```
/// use hsched_core::{Machines, Times, schedule};
///
/// // LPT needs 7.
/// let times = Times::new(&[2.0, 3.0, 2.0, 3.0, 2.0])?;
/// assert_eq!(schedule::multifit(times, &Machines::identical(2)?).makespan(), 6.0);
/// # Ok::<(), hsched_core::Error>(())
/// ```
pub fn multifit(times: Times, machines: &Machines) -> Schedule {
    let jobs = LongestFirst::new(times);
    let sorted = jobs.times();
    let mut best = jobs.restore(machines, lpt(sorted, machines));
    let mut order = fastest_first(machines);
    order.truncate(sorted.len());
    order.sort_by(|&a, &b| machines.speed(a).total_cmp(&machines.speed(b)));
    let (mut low, mut high) = (lower_bound(sorted, machines), best.makespan());
    for _ in 0..ROUNDS {
        if low >= high {
            break;
        }
        let deadline = low.midpoint(high);
        let mut bins = FirstFit::new(order.iter().map(|&i| deadline * machines.speed(i)));
        match sorted.iter().map(|&time| Some(order[bins.place(time)?])).collect() {
            None => low = deadline,
            Some(by_rank) => {
                let packed = jobs.schedule(machines, by_rank);
                high = deadline.min(packed.makespan());
                if packed.makespan() < best.makespan() {
                    best = packed;
                }
            }
        }
    }
    best
}

/// A tree of the most room in any bin below each node.
struct FirstFit {
    room: Vec<f64>,
}

impl FirstFit {
    fn new(capacities: impl ExactSizeIterator<Item = f64>) -> Self {
        let leaves = capacities.len().next_power_of_two();
        let mut room = vec![-1.0; leaves];
        room.extend(capacities);
        room.resize(2 * leaves, -1.0);
        for node in (1..leaves).rev() {
            room[node] = room[2 * node].max(room[2 * node + 1]);
        }
        Self { room }
    }

    /// Puts a job in the first bin with room for it.
    fn place(&mut self, time: f64) -> Option<usize> {
        if self.room[1] < time {
            return None;
        }
        let leaves = self.room.len() / 2;
        let mut node = 1;
        while node < leaves {
            node = 2 * node + usize::from(self.room[2 * node] < time);
        }
        let bin = node - leaves;
        self.room[node] -= time;
        while node > 1 {
            node /= 2;
            let most = self.room[2 * node].max(self.room[2 * node + 1]);
            if most == self.room[node] {
                break;
            }
            self.room[node] = most;
        }
        Some(bin)
    }
}
