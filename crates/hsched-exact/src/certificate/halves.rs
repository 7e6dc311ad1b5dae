//! The knapsack of a few dozen jobs, by meeting in the middle (Horowitz and Sahni).

use crate::bounds::Frontier;
use crate::budget::{GaveUp, Meter, in_memory};

/// The jobs alternate between the halves, and a set of one half is a tag of 32 bits.
pub(super) const MOST_JOBS: usize = 2 * u32::BITS as usize;
/// Half of what `verify` allows, since it splits the jobs in its own way.
const MOST_CHOICES: usize = 1 << 20;
/// The loads that a sweep returns. A few more cost it nothing, and save the LP rounds.
const LOADS: usize = 16;

#[derive(Default)]
pub(super) struct Halves([Frontier; 2]);

pub(super) struct Pair {
    pub(super) value: u64,
    sets: [u32; 2],
}

impl Pair {
    pub(super) fn jobs(&self) -> Vec<usize> {
        (0..MOST_JOBS).filter(|job| self.sets[job % 2] >> (job / 2) & 1 == 1).collect()
    }
}

impl Halves {
    /// Lists each half's sets for rooms up to this one.
    pub(super) fn fill(
        &mut self,
        (sizes, prices): (&[u64], &[u64]),
        room: u64,
        meter: &mut Meter,
    ) -> Result<(), GaveUp> {
        self.0.iter_mut().for_each(Frontier::reset);
        for job in (0..sizes.len()).filter(|&job| prices[job] > 0) {
            let half = &mut self.0[job % 2];
            half.add(sizes[job], prices[job], room, |set| set | 1 << (job / 2));
            meter.charge(8 + in_memory(half.len()) * 2 / 3)?;
            if half.len() > MOST_CHOICES {
                return Err(GaveUp);
            }
        }
        Ok(())
    }

    /// The most valuable load for a room, and then some that come close.
    pub(super) fn best(&self, room: u64, meter: &mut Meter) -> Result<Vec<Pair>, GaveUp> {
        let [first, second] = [0, 1].map(|half| self.0[half].within(room));
        meter.charge(20 * LOADS + (first.len() + second.len()) / 2)?;
        let (mut best, mut partner) = (Vec::<Pair>::new(), second.len() - 1);
        for choice in first {
            while choice.size + second[partner].size > room {
                partner -= 1;
            }
            let value = choice.value + second[partner].value;
            if best.get(LOADS - 1).is_none_or(|last| value > last.value) {
                let pair = Pair { value, sets: [choice.tag, second[partner].tag] };
                best.insert(best.partition_point(|other| other.value >= value), pair);
                best.truncate(LOADS);
            }
        }
        Ok(best)
    }
}
