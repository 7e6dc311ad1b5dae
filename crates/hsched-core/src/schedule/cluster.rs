//! A queue of jobs that need several slots, memory or GPUs.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use crate::{Parts, Room};

/// The machines, or groups of them, that are looked at together.
const GROUP: usize = 8;

/// No job starts before the one ahead of it, and each starts once all its parts fit. A part goes
/// to the fastest machine with room, and then to the first.
///
/// Finding room takes about O(log m): a tree has the most that is free below each node. Taking room
/// leaves it too high, and a search that finds nothing below a node puts that right.
#[derive(Debug, Clone)]
#[doc(hidden)]
pub struct Cluster {
    /// Each machine's place in the fleet and its speed, fastest first.
    ranked: Vec<(usize, f64)>,
    /// From what is free on each machine, up to a single group.
    levels: Vec<Vec<[Room; GROUP]>>,
    running: Running,
    /// Each job's part, and where its entries in `held` begin.
    jobs: Vec<(Room, usize)>,
    /// A machine's rank, with the parts that it was given.
    held: Vec<(u32, u32)>,
    now: f64,
}

impl Cluster {
    /// Idle machines, each with what it has and its speed.
    pub fn new(machines: impl Iterator<Item = (Room, f64)>) -> Self {
        let mut all: Vec<_> = machines.enumerate().collect();
        all.sort_by(|(_, a), (_, b)| b.1.total_cmp(&a.1));
        let (mut levels, mut rooms) = (Vec::new(), Vec::from_iter(all.iter().map(|one| one.1.0)));
        while levels.is_empty() || rooms.len() > 1 {
            rooms.resize(rooms.len().max(1).next_multiple_of(GROUP), Room::default());
            let groups = rooms.as_chunks().0.to_vec();
            rooms = groups.iter().map(most_usable).collect();
            levels.push(groups);
        }
        let ranked = all.into_iter().map(|(place, (_, speed))| (place, speed)).collect();
        Self {
            ranked,
            levels,
            running: Running::default(),
            jobs: Vec::new(),
            held: Vec::new(),
            now: 0.0,
        }
    }

    /// Runs the next job, and returns its start and its end; `None` if it can never fit.
    #[inline]
    pub fn run(&mut self, time: f64, Parts { count, each }: Parts) -> Option<(f64, f64)> {
        let (first, top) = (self.held.len(), self.levels.len() - 1);
        // Only jobs of no length have ended since the last start.
        self.release(first, &each, 0);
        let mut missing = self.gather(top, 0, &each, count);
        if missing > 0 {
            self.held.truncate(first);
            while missing > 0 {
                self.now = self.running.next_end()?;
                missing = missing.saturating_sub(self.release(first, &each, count));
            }
            self.gather(top, 0, &each, count);
        }
        let mut speed = f64::INFINITY;
        for &(rank, parts) in &self.held[first..] {
            let free = &mut self.levels[0].as_flattened_mut()[rank as usize];
            *free = free.with(each, |free, each| free - u64::from(parts) * each);
            speed = self.ranked[rank as usize].1;
        }
        let end = self.now + time / speed;
        self.running.push(end, self.jobs.len());
        self.jobs.push((each, first));
        Some((self.now, end))
    }

    /// The machines of the latest job, by their places in the fleet, each with its number of parts.
    pub fn latest(&self) -> impl Iterator<Item = (usize, usize)> {
        let own = &self.held[self.jobs.last().map_or(0, |job| job.1)..];
        own.iter().map(|&(rank, parts)| (self.ranked[rank as usize].0, parts as usize))
    }

    /// About the steps so far, each as long as queueing a job of one slot.
    pub fn steps(&self) -> usize {
        self.ranked.len() / (4 * GROUP) + self.jobs.len() + self.held.len()
    }

    /// Ends the jobs that are done by now, whose entries are all before `end`. It returns how many
    /// more such parts fit, where each machine counts for `most` at the most.
    #[inline]
    fn release(&mut self, end: usize, part: &Room, most: u64) -> u64 {
        let mut gained = 0;
        while let Some(job) = self.running.pop_done(self.now) {
            let (each, first) = self.jobs[job];
            let last = self.jobs.get(job + 1).map_or(end, |next| next.1);
            for &(rank, parts) in &self.held[first..last] {
                let mut place = rank as usize;
                let before = self.levels[0].as_flattened()[place];
                let free = before.with(each, |free, each| free + u64::from(parts) * each);
                gained += free.fits(part, most) - before.fits(part, most);
                for level in &mut self.levels {
                    let node = &mut level.as_flattened_mut()[place];
                    (*node, place) = (node.with(free, u64::max), place / GROUP);
                }
            }
        }
        gained
    }

    /// Notes where the `missing` parts fit below a group, and returns how many still do not.
    fn gather(&mut self, level: usize, group: usize, part: &Room, mut missing: u64) -> u64 {
        let mut open = 0_u32;
        for (bit, room) in self.levels[level][group].iter().enumerate() {
            open |= u32::from(room.covers(part)) << bit;
        }
        while open != 0 {
            let place = group * GROUP + open.trailing_zeros() as usize;
            if level == 0 {
                let parts = self.levels[0].as_flattened()[place].fits(part, missing);
                self.held.push((place as u32, parts as u32));
                missing -= parts;
            } else {
                missing = self.gather(level - 1, place, part, missing);
            }
            if missing == 0 {
                return 0;
            }
            open &= open - 1;
        }
        if level + 1 < self.levels.len() {
            self.levels[level + 1].as_flattened_mut()[group] =
                most_usable(&self.levels[level][group]);
        }
        missing
    }
}

/// The makespan of a queue on a single machine, which has room for each of the `jobs`.
#[doc(hidden)]
pub fn on_one_machine(mut free: Room, speed: f64, jobs: &[(f64, Parts)]) -> f64 {
    let (mut running, mut now, mut makespan) = (Running::default(), 0.0_f64, 0.0_f64);
    for (job, (time, parts)) in jobs.iter().enumerate() {
        while !free.covers(&parts.total())
            && let Some(end) = running.next_end()
            && let Some(done) = running.pop_done(end)
        {
            (now, free) = (now.max(end), free.with(jobs[done].1.total(), |free, held| free + held));
        }
        free = free.with(parts.total(), u64::saturating_sub);
        running.push(now + time / speed, job);
        makespan = makespan.max(now + time / speed);
    }
    makespan
}

/// Jobs by their ends. Each is its end, as bits that order like it, above its number.
#[derive(Debug, Clone, Default)]
struct Running(BinaryHeap<Reverse<u128>>);

impl Running {
    #[inline(always)]
    fn push(&mut self, end: f64, job: usize) {
        self.0.push(Reverse(u128::from(end.abs().to_bits()) << 64 | job as u128));
    }

    #[inline(always)]
    fn next_end(&self) -> Option<f64> {
        self.0.peek().map(|next| f64::from_bits((next.0 >> 64) as u64))
    }

    #[inline(always)]
    fn pop_done(&mut self, now: f64) -> Option<usize> {
        if self.next_end()? <= now { self.0.pop().map(|done| done.0 as u64 as usize) } else { None }
    }
}

/// Memory beside no free slot is of no use.
fn most_usable(rooms: &[Room; GROUP]) -> Room {
    let usable = rooms.iter().filter(|room| room.0[0] > 0);
    usable.fold(Room::default(), |most, room| most.with(*room, u64::max))
}
