//! A fixed split in each lane of a vector.

use aligned_vec::{AVec, avec};
use hsched_core::Machines;
use pulp::{Simd, bytemuck};

pub(super) struct Split<'a, S: Simd> {
    machines: &'a Machines,
    /// Each job's machine.
    split: &'a [usize],
    work: AVec<S::f64s>,
    jobs_run: usize,
}

impl<'a, S: Simd> Split<'a, S> {
    pub(super) fn new(machines: &'a Machines, split: &'a [usize]) -> Self {
        Self {
            machines,
            split,
            work: avec![bytemuck::Zeroable::zeroed(); machines.count()],
            jobs_run: 0,
        }
    }

    #[inline(always)]
    pub(super) fn reset(&mut self, simd: S) {
        self.work.fill(simd.splat_f64s(0.0));
        self.jobs_run = 0;
    }

    #[inline(always)]
    pub(super) fn run(&mut self, simd: S, times: &[S::f64s]) {
        for (&machine, &time) in self.split[self.jobs_run..].iter().zip(times) {
            self.work[machine] = simd.add_f64s(self.work[machine], time);
        }
        self.jobs_run += times.len();
    }

    #[inline(always)]
    pub(super) fn makespan(&self, simd: S) -> S::f64s {
        let mut last = simd.splat_f64s(0.0);
        for (machine, &work) in self.work.iter().enumerate() {
            last = simd
                .max_f64s(last, simd.div_f64s(work, simd.splat_f64s(self.machines.speed(machine))));
        }
        last
    }

    /// Adds when each machine ends, for one lane after another.
    pub(super) fn push_ends(&self, lanes: usize, all: &mut Vec<f64>) {
        let work: &[f64] = bytemuck::cast_slice(&self.work);
        for lane in 0..lanes {
            let own = work[lane..].iter().step_by(S::F64_LANES).enumerate();
            all.extend(own.map(|(machine, work)| work / self.machines.speed(machine)));
        }
    }
}
