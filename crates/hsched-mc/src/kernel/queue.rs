//! A priority queue of machines whose steps do not depend on the data, so that lanes move together.
//!
//! The slots start sorted. The next K jobs can only go to the K machines that are free first, so
//! they need to see just the first K slots. Eight jobs are inserted into the first eight slots, in
//! registers. After every K jobs, for K = 8, 16, 32, …, the first K slots are merged with the next
//! K by Batcher's bitonic network. That is O(log² m) comparisons for each job, and no branches.

use hsched_core::Machines;
use pulp::Simd;

use super::slot::Slot;

/// Jobs are run in multiples of this.
pub(super) const BLOCK: usize = 8;
/// Up to this many machines, plain insertion beats merging.
const MOST_TO_INSERT_INTO: usize = 12;

pub(super) struct Queue<T> {
    /// The machines, then padding that is never free and so never moves.
    slots: Vec<T>,
    /// The speeds, highest first.
    speeds: Vec<f64>,
    jobs_run: usize,
}

impl<T> Queue<T> {
    pub(super) fn new(machines: &Machines, most_jobs: usize) -> Self {
        let mut speeds: Vec<f64> =
            (0..machines.count()).map(|machine| machines.speed(machine)).collect();
        speeds.sort_by(|a, b| b.total_cmp(a));
        speeds.truncate(most_jobs.max(1));
        Self { slots: Vec::new(), speeds, jobs_run: 0 }
    }

    #[inline(always)]
    pub(super) fn reset<S: Simd>(&mut self, simd: S)
    where
        T: Slot<S>,
    {
        let machines = self.speeds.len();
        let padded =
            machines.next_multiple_of(if machines <= MOST_TO_INSERT_INTO { 2 } else { BLOCK });
        self.slots.resize(padded, T::new(simd, f64::INFINITY, 1.0));
        for (slot, &speed) in self.slots.iter_mut().zip(&self.speeds) {
            *slot = T::new(simd, 0.0, speed);
        }
        self.jobs_run = 0;
    }

    /// Runs jobs, whose number is a multiple of [`BLOCK`].
    #[inline(always)]
    pub(super) fn run<S: Simd>(&mut self, simd: S, times: &[S::f64s])
    where
        T: Slot<S>,
    {
        let slots = &mut self.slots[..];
        match slots.len() {
            2 => return insert::<S, T, 2>(simd, slots, times),
            4 => return insert::<S, T, 4>(simd, slots, times),
            6 => return insert::<S, T, 6>(simd, slots, times),
            8 => return insert::<S, T, 8>(simd, slots, times),
            10 => return insert::<S, T, 10>(simd, slots, times),
            12 => return insert::<S, T, 12>(simd, slots, times),
            _ => {}
        }
        for block in times.as_chunks::<BLOCK>().0 {
            insert::<S, T, BLOCK>(simd, slots, block);
            self.jobs_run += BLOCK;
            merge(simd, &mut slots[..2 * BLOCK], BLOCK);
            let mut half = 2 * BLOCK;
            while half < slots.len() && self.jobs_run & (half - 1) == 0 {
                let end = slots.len().min(2 * half);
                merge(simd, &mut slots[..end], half);
                half *= 2;
            }
        }
    }

    #[inline(always)]
    pub(super) fn makespan<S: Simd>(&self, simd: S) -> S::f64s
    where
        T: Slot<S>,
    {
        let mut last = simd.splat_f64s(0.0);
        for slot in &self.slots[..self.speeds.len()] {
            last = simd.max_f64s(last, slot.free_at());
        }
        last
    }
}

/// Gives each job to the first of `WIDTH` sorted slots, and moves that slot to its place.
#[inline(always)]
fn insert<S: Simd, T: Slot<S>, const WIDTH: usize>(simd: S, slots: &mut [T], times: &[S::f64s]) {
    let stored = slots.first_chunk_mut::<WIDTH>().expect("the slots are padded");
    let mut window = *stored;
    for &time in times {
        let mut moving = window[0].run(simd, time);
        for place in 1..WIDTH {
            (window[place - 1], moving) = T::order(simd, moving, window[place]);
        }
        window[WIDTH - 1] = moving;
    }
    *stored = window;
}

/// Merges the sorted first `half` slots with the sorted rest. Slots missing from a full second
/// half count as never free, so the comparisons with them are left out.
#[inline(always)]
fn merge<S: Simd, T: Slot<S>>(simd: S, slots: &mut [T], half: usize) {
    let (blocks, _) = slots.as_chunks_mut::<BLOCK>();
    let (front, back) = blocks.split_at_mut(half / BLOCK);
    for (low, high) in front.iter_mut().rev().zip(back) {
        for place in 0..BLOCK {
            (low[BLOCK - 1 - place], high[place]) =
                T::order(simd, low[BLOCK - 1 - place], high[place]);
        }
    }
    let mut stride = half / BLOCK / 2;
    while stride > 0 {
        let mut rest = &mut *blocks;
        while rest.len() > stride {
            let (lows, others) = rest.split_at_mut(stride);
            let highs;
            (highs, rest) = others.split_at_mut(stride.min(others.len()));
            for (low, high) in lows.iter_mut().zip(highs) {
                for place in 0..BLOCK {
                    (low[place], high[place]) = T::order(simd, low[place], high[place]);
                }
            }
        }
        stride /= 2;
    }
    for stored in blocks {
        let mut block = *stored;
        macro_rules! order {
            ($(($low:literal, $high:literal))*) => { $((block[$low], block[$high]) = T::order(simd, block[$low], block[$high]);)* };
        }
        order!((0, 4)(1, 5)(2, 6)(3, 7)(0, 2)(1, 3)(4, 6)(5, 7)(0, 1)(2, 3)(4, 5)(6, 7));
        *stored = block;
    }
}
