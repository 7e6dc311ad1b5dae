//! Queues and splits of several replications at once, one in each lane of the CPU's vectors.
//!
//! Every lane does the same additions as the scalar scheduler, so the width changes no bit.
//! Times are drawn a chunk at a time, so memory does not grow with the number of jobs. The vector
//! types ask for no alignment, so they are kept in `AVec`s, where none straddles two cache lines.

mod fleet;
mod network;
mod queue;
mod split;
mod stored;

use std::ops::Range;

use aligned_vec::avec;
use hsched_core::Machines;
use pulp::{Arch, Simd, WithSimd, bytemuck};

use self::fleet::{Identical, Uniform};
use self::network::BLOCK;
use self::queue::Queue;
use self::split::Split;
pub(crate) use self::stored::list_stored;
use crate::stream::{Origin, Replication, Scenarios};

/// The lanes of the widest vectors.
pub(crate) const MOST_LANES: usize = 8;
/// Jobs drawn for each lane before they are scheduled; the chunk stays in the first-level cache.
const CHUNK: usize = 16 * BLOCK;

/// What list scheduling gave, by replication.
#[derive(Debug, PartialEq)]
pub(crate) struct Runs {
    pub(crate) totals: Vec<f64>,
    pub(crate) longest: Vec<f64>,
    pub(crate) origins: Vec<Origin>,
    /// For each fleet.
    pub(crate) makespans: Vec<Vec<f64>>,
    /// For each fleet that asks for them: the ends of all its slots, one replication after another.
    pub(crate) ends: Vec<Vec<f64>>,
}

/// Machines to schedule on, whether each one's end is wanted, and each job's machine if that is
/// fixed. A fixed split goes with the order as drawn.
pub(crate) type Slots<'a> = (&'a Machines, bool, Option<&'a [usize]>);

/// How the jobs are queued. Any order but the first needs each lane's scenario in memory.
#[derive(Clone, Copy)]
pub(crate) enum Order<'a> {
    Drawn,
    /// By these places.
    Fixed(&'a [usize]),
    /// On identical machines this is LPT.
    LongestFirst,
}

/// List-schedules the same scenarios on each fleet, with the widest vectors that the CPU has.
pub(crate) fn list_schedule(
    scenarios: Scenarios,
    fleets: &[Slots],
    order: Order,
    replications: Range<u64>,
) -> Runs {
    // Lanes that stay empty would only take memory.
    #[cfg(target_arch = "x86_64")]
    if replications.end - replications.start <= 4
        && let Some(avx2) = pulp::x86::V3::try_new()
    {
        return Simd::vectorize(avx2, Task { scenarios, fleets, order, replications });
    }
    Arch::new().dispatch(Task { scenarios, fleets, order, replications })
}

#[derive(Clone)]
struct Task<'a> {
    scenarios: Scenarios<'a>,
    fleets: &'a [Slots<'a>],
    order: Order<'a>,
    replications: Range<u64>,
}

impl WithSimd for Task<'_> {
    type Output = Runs;

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) -> Runs {
        match S::F64_LANES {
            1 => self.run::<S, 1>(simd),
            2 => self.run::<S, 2>(simd),
            4 => self.run::<S, 4>(simd),
            _ => self.run::<S, MOST_LANES>(simd),
        }
    }
}

impl Task<'_> {
    // Plain loops throughout: a closure would be compiled without the chosen CPU features.
    #[inline(always)]
    fn run<S: Simd, const LANES: usize>(self, simd: S) -> Runs {
        let Self { scenarios, fleets, order, replications } = self;
        let workload = scenarios.sampler.workload();
        let (mut identical, mut uniform, mut fixed) = (Vec::new(), Vec::new(), Vec::new());
        for (place, &(machines, wants_ends, split)) in fleets.iter().enumerate() {
            let jobs = workload.most_jobs();
            match wants_ends || machines.slowest() < machines.fastest() {
                _ if let Some(split) = split => {
                    fixed.push((place, Split::<S>::new(machines, split)))
                }
                false => identical.push((place, Queue::<S, Identical>::new(simd, machines, jobs))),
                true => uniform.push((place, Queue::<S, Uniform<S>>::new(simd, machines, jobs))),
            }
        }
        macro_rules! for_each_queue {
            ($entry:pat => $step:expr) => {
                for $entry in &mut identical {
                    $step;
                }
                for $entry in &mut uniform {
                    $step;
                }
                for $entry in &mut fixed {
                    $step;
                }
            };
        }
        let count = (replications.end - replications.start) as usize;
        let mut runs = Runs {
            totals: Vec::with_capacity(count),
            longest: Vec::with_capacity(count),
            origins: Vec::with_capacity(count),
            makespans: fleets.iter().map(|_| Vec::with_capacity(count)).collect(),
            ends: vec![Vec::new(); fleets.len()],
        };
        let zero = simd.splat_f64s(0.0);
        let (mut chunk, mut whole) = (avec![zero; CHUNK], avec![]);
        let last = replications.end.saturating_sub(1);
        let mut sources: [_; LANES] = std::array::repeat(scenarios.begin(last));
        for first in replications.step_by(LANES) {
            // Spare lanes repeat the last replication.
            let used = LANES.min((last - first) as usize + 1);
            for (source, index) in sources.iter_mut().zip(first..) {
                scenarios.begin_in(source, index.min(last));
            }
            let most_jobs = sources.iter().map(Replication::jobs).max().unwrap_or(0);
            for_each_queue!((_, queue) => queue.reset(simd));
            let (mut total, mut longest) = (zero, zero);
            whole.clear();
            if !matches!(order, Order::Drawn) {
                whole.reserve(most_jobs.next_multiple_of(BLOCK));
            }
            for done in (0..most_jobs).step_by(CHUNK) {
                let times = &mut chunk[..(most_jobs - done).next_multiple_of(BLOCK).min(CHUNK)];
                let (drawn, padding) = times.split_at_mut((most_jobs - done).min(CHUNK));
                Replication::fill_lanes(simd, &mut sources, done, drawn);
                // Jobs of no length change nothing.
                padding.fill(zero);
                for block in times.as_chunks::<BLOCK>().0 {
                    // Each block's longest is found apart, so that it need not wait for the others.
                    let mut most = zero;
                    for &time in block {
                        (total, most) = (simd.add_f64s(total, time), simd.max_f64s(most, time));
                    }
                    longest = simd.max_f64s(longest, most);
                }
                match order {
                    Order::Drawn => {
                        for_each_queue!((_, queue) => queue.run(simd, times));
                    }
                    _ => whole.extend_from_slice(times),
                }
            }
            if let Order::LongestFirst = order {
                network::sort(simd, &mut whole);
            }
            let queued = if let Order::Fixed(places) = order { places.len() } else { whole.len() };
            for done in (0..queued).step_by(CHUNK) {
                let times = &mut chunk[..(queued - done).next_multiple_of(BLOCK).min(CHUNK)];
                if let Order::Fixed(places) = order {
                    times.fill(zero);
                    for (time, &job) in times.iter_mut().zip(&places[done..]) {
                        *time = whole.get(job).copied().unwrap_or(zero);
                    }
                } else {
                    for (time, &next) in times.iter_mut().zip(whole[..queued - done].iter().rev()) {
                        *time = next;
                    }
                }
                for_each_queue!((_, queue) => queue.run(simd, times));
            }
            for source in &sources[..used] {
                runs.origins.push(source.origin());
            }
            push_lanes::<S>(&mut runs.totals, total, used);
            push_lanes::<S>(&mut runs.longest, longest, used);
            for_each_queue!((place, queue) => push_lanes::<S>(&mut runs.makespans[*place], queue.makespan(simd), used));
            for (place, queue) in uniform.iter().filter(|(place, _)| fleets[*place].1) {
                queue.fleet.push_ends(used, &mut runs.ends[*place]);
            }
            for (place, split) in fixed.iter().filter(|(place, _)| fleets[*place].1) {
                split.push_ends(used, &mut runs.ends[*place]);
            }
        }
        runs
    }
}

#[inline(always)]
fn push_lanes<S: Simd>(values: &mut Vec<f64>, vector: S::f64s, used: usize) {
    values.extend_from_slice(&bytemuck::cast_slice(&[vector])[..used]);
}

#[cfg(test)]
mod tests {
    use hsched_core::importance::Stressing;
    use hsched_core::{Problem, Times, Workload, schedule};

    use super::*;

    fn assert_every_width_gives(runs: &Runs, task: Task) {
        #[cfg(target_arch = "x86_64")]
        if let Some(avx2) = pulp::x86::V3::try_new() {
            assert_eq!(*runs, Simd::vectorize(avx2, task.clone()));
        }
        assert_eq!(*runs, pulp::Scalar::new().vectorize(task));
    }

    #[test]
    fn vectors_scalars_and_the_heap_give_the_same_bits() {
        let sizes = (1..=41).chain([63, 64, 65, 100, 316, 700]);
        let identical: Vec<_> =
            sizes.clone().map(|size| Machines::identical(size).unwrap()).collect();
        let speeds = |size: usize| (0..size).map(|i| [1.0, 3.0, 0.7, 2.0][i * i % 7 % 4]).collect();
        let uniform: Vec<_> = sizes.map(|size| Machines::uniform(speeds(size)).unwrap()).collect();
        let drawn = [
            ("exp:1", "1500"),
            ("int:0,3", "int:0,900"),
            ("pareto:1.1,1", "poisson:3"),
            ("uniform:1,2", "40"),
            ("gamma:0.5,1", "int:30,300"),
        ]
        .map(|(law, jobs)| Workload::drawn(law.parse().unwrap(), jobs.parse().unwrap()));
        let recorded = Workload::recorded((0..50).map(|job| [1.0, f64::from(job)]), 0.3).unwrap();
        for workload in drawn.into_iter().chain([recorded]) {
            let law = workload.to_string();
            let problem = Problem::identical(workload, 1.0).unwrap();
            let scenarios = Scenarios::new(&problem, 5, Stressing::Everything);
            for fleets in [&identical, &uniform] {
                let fleets: Vec<Slots> =
                    fleets.iter().map(|one| (one, one.count() % 3 == 0, None)).collect();
                let runs = list_schedule(scenarios, &fleets, Order::Drawn, 3..14);
                assert!(runs.origins.iter().any(|origin| !origin.is_plain));
                let task =
                    Task { scenarios, fleets: &fleets, order: Order::Drawn, replications: 3..14 };
                assert_every_width_gives(&runs, task);
                for (index, replication) in (3..14).enumerate() {
                    let mut source = scenarios.begin(replication);
                    let mut times = vec![0.0; source.jobs()];
                    source.fill(0, &mut times);
                    assert_eq!(runs.origins[index], source.origin());
                    let times = Times::new(&times).unwrap();
                    assert_eq!(
                        (runs.totals[index], runs.longest[index]),
                        (times.total(), times.longest())
                    );
                    for (place, &(machines, wants_ends, _)) in fleets.iter().enumerate() {
                        let listed = schedule::list(times, machines);
                        assert_eq!(
                            runs.makespans[place][index],
                            listed.makespan(),
                            "{law} {machines:?}"
                        );
                        let ends = runs.ends[place].chunks(machines.count()).nth(index);
                        assert_eq!(
                            ends.map(<[f64]>::to_vec),
                            wants_ends.then(|| listed.finish_times(times, machines))
                        );
                    }
                }
            }
        }
    }

    #[test]
    fn longest_first_is_lpt_at_every_length_and_width() {
        let fleets = [(1, 1.0), (7, 1.5), (40, 1.0)]
            .map(|(size, speed)| Machines::uniform(vec![speed; size]).unwrap());
        let fleets: Vec<Slots> = fleets.iter().map(|one| (one, false, None)).collect();
        for (jobs, count) in [("int:0,300", 300), ("int:500,3000", 24), ("int:9000,40000", 9)] {
            let workload = Workload::drawn("exp:1".parse().unwrap(), jobs.parse().unwrap());
            let problem = Problem::identical(workload, 1.0).unwrap();
            let (scenarios, order) =
                (Scenarios::new(&problem, 5, Stressing::Everything), Order::LongestFirst);
            let runs = list_schedule(scenarios, &fleets, order, 0..count);
            let task = Task { scenarios, fleets: &fleets, order, replications: 0..count };
            assert_every_width_gives(&runs, task);
            for replication in 0..count {
                let mut source = scenarios.begin(replication);
                let mut times = vec![0.0; source.jobs()];
                source.fill(0, &mut times);
                times.sort_by(|a, b| b.total_cmp(a));
                for ((machines, ..), makespans) in fleets.iter().zip(&runs.makespans) {
                    let lpt = schedule::lpt(Times::new(&times).unwrap(), machines);
                    assert_eq!(makespans[replication as usize], lpt.makespan());
                }
            }
        }
    }
}
