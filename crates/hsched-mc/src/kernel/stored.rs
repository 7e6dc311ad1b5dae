//! List scheduling of times that are already in memory.

use hsched_core::Machines;
use pulp::{Arch, Simd, WithSimd, bytemuck};

use super::fleet::{Fleet, Identical, Uniform};
use super::network::BLOCK;
use super::queue::Queue;
use super::{CHUNK, push_lanes};

/// For one queue of times after another: every slot's end if those are wanted, or else the makespan.
pub(crate) fn list_stored(slots: (&Machines, bool), queues: &[&[f64]]) -> Vec<f64> {
    Arch::new().dispatch(Task { slots, queues })
}

struct Task<'a> {
    slots: (&'a Machines, bool),
    queues: &'a [&'a [f64]],
}

impl WithSimd for Task<'_> {
    type Output = Vec<f64>;

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) -> Vec<f64> {
        let ((machines, wants_ends), mut all) = (self.slots, Vec::new());
        let mut identical = new::<S, Identical>(simd, machines);
        let mut uniform = new::<S, Uniform<S>>(simd, machines);
        for lanes in self.queues.chunks(S::F64_LANES) {
            if wants_ends {
                run(simd, &mut uniform, lanes);
                uniform.fleet.push_ends(lanes.len(), &mut all);
            } else if machines.slowest() < machines.fastest() {
                run(simd, &mut uniform, lanes);
                push_lanes::<S>(&mut all, uniform.makespan(simd), lanes.len());
            } else {
                run(simd, &mut identical, lanes);
                push_lanes::<S>(&mut all, identical.makespan(simd), lanes.len());
            }
        }
        all
    }
}

#[inline(always)]
fn new<S: Simd, F: Fleet<S>>(simd: S, machines: &Machines) -> Queue<S, F> {
    Queue::new(simd, machines, machines.count())
}

/// A lane that runs out gets jobs of no length, which change nothing.
#[inline(always)]
fn run<S: Simd, F: Fleet<S>>(simd: S, queue: &mut Queue<S, F>, lanes: &[&[f64]]) {
    queue.reset(simd);
    let jobs = lanes.iter().map(|times| times.len()).max().unwrap_or(0);
    for done in (0..jobs).step_by(CHUNK) {
        let mut chunk = [simd.splat_f64s(0.0); CHUNK];
        let flat: &mut [f64] = bytemuck::cast_slice_mut(&mut chunk);
        for (lane, times) in lanes.iter().enumerate() {
            for (row, &time) in flat.chunks_exact_mut(S::F64_LANES).zip(times.iter().skip(done)) {
                row[lane] = time;
            }
        }
        queue.run(simd, &chunk[..(jobs - done).next_multiple_of(BLOCK).min(CHUNK)]);
    }
}
