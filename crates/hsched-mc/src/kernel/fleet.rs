//! A fleet in each lane of a vector. Each machine is one number, which orders it in the queue.

use hsched_core::Machines;
use hsched_core::schedule::{ListScheduler, free_time_key};
use pulp::{Simd, bytemuck};

pub(super) trait Fleet<S: Simd> {
    /// Takes at most `most` of the machines, the fastest first.
    fn new(machines: &Machines, most: usize) -> Self;
    fn len(&self) -> usize;
    /// Makes every machine idle, and writes their keys in ascending order.
    fn reset(&mut self, simd: S, keys: &mut [S::f64s]);
    /// Runs a job on the machine with this key, and returns its new key.
    fn run(&mut self, simd: S, key: S::f64s, time: S::f64s) -> S::f64s;
    fn makespan(&self, simd: S, keys: &[S::f64s]) -> S::f64s;
}

/// The key of a machine of speed 1 is just its load.
pub(super) struct Identical(usize);

impl<S: Simd> Fleet<S> for Identical {
    fn new(machines: &Machines, most: usize) -> Self {
        Self(machines.count().min(most))
    }

    fn len(&self) -> usize {
        self.0
    }

    #[inline(always)]
    fn reset(&mut self, simd: S, keys: &mut [S::f64s]) {
        keys.fill(simd.splat_f64s(0.0));
    }

    #[inline(always)]
    fn run(&mut self, simd: S, key: S::f64s, time: S::f64s) -> S::f64s {
        simd.add_f64s(key, time)
    }

    #[inline(always)]
    fn makespan(&self, simd: S, keys: &[S::f64s]) -> S::f64s {
        let mut last = simd.splat_f64s(0.0);
        for &key in keys {
            last = simd.max_f64s(last, key);
        }
        last
    }
}

/// The key is the rounded free time, with the machine's rank by speed in the bits that rounding
/// clears. So the queue settles ties by itself, and the key says where the machine's work is kept.
pub(super) struct Uniform<S: Simd> {
    speeds: Vec<f64>,
    work: Vec<S::f64s>,
}

const RANK: u64 = (1 << ListScheduler::TIE_BITS) - 1;

impl<S: Simd> Fleet<S> for Uniform<S> {
    fn new(machines: &Machines, most: usize) -> Self {
        let mut speeds: Vec<f64> =
            (0..machines.count()).map(|machine| machines.speed(machine)).collect();
        speeds.sort_by(|a, b| b.total_cmp(a));
        speeds.truncate(most);
        Self { work: vec![bytemuck::Zeroable::zeroed(); speeds.len()], speeds }
    }

    fn len(&self) -> usize {
        self.speeds.len()
    }

    #[inline(always)]
    fn reset(&mut self, simd: S, keys: &mut [S::f64s]) {
        self.work.fill(simd.splat_f64s(0.0));
        for (rank, key) in keys.iter_mut().enumerate() {
            *key = simd.splat_f64s(f64::from_bits(rank as u64));
        }
    }

    #[inline(always)]
    fn run(&mut self, _simd: S, key: S::f64s, time: S::f64s) -> S::f64s {
        let (mut keys, times) = ([key], [time]);
        let (times, work): (&[f64], &mut [f64]) =
            (bytemuck::cast_slice(&times), bytemuck::cast_slice_mut(&mut self.work));
        for (lane, key) in bytemuck::cast_slice_mut::<_, u64>(&mut keys).iter_mut().enumerate() {
            let rank = *key & RANK;
            let work = &mut work[rank as usize * S::F64_LANES + lane];
            *work += times[lane];
            *key = free_time_key(*work / self.speeds[rank as usize]) | rank;
        }
        keys[0]
    }

    #[inline(always)]
    fn makespan(&self, simd: S, _keys: &[S::f64s]) -> S::f64s {
        let mut last = simd.splat_f64s(0.0);
        for (&work, &speed) in self.work.iter().zip(&self.speeds) {
            last = simd.max_f64s(last, simd.div_f64s(work, simd.splat_f64s(speed)));
        }
        last
    }
}
