//! Finding the machine on which a job ends soonest, as the jobs get shorter.

use std::hint::select_unpredictable;

/// Machines of one speed in a tournament that the least work wins; a tie goes to the first.
pub(super) struct LeastWork {
    /// Each winner's work, as bits that order like it. Node i has children 2i and 2i + 1.
    work: Vec<u64>,
    winners: Vec<u32>,
}

impl LeastWork {
    pub(super) fn new(start: impl ExactSizeIterator<Item = f64>) -> Self {
        let leaves = start.len().next_power_of_two();
        let (mut work, mut winners) = (vec![u64::MAX; 2 * leaves], vec![0; 2 * leaves]);
        for (member, start) in start.enumerate() {
            (work[leaves + member], winners[leaves + member]) =
                (start.abs().to_bits(), member as u32);
        }
        for node in (1..leaves).rev() {
            let child = 2 * node + usize::from(work[2 * node + 1] < work[2 * node]);
            (work[node], winners[node]) = (work[child], winners[child]);
        }
        Self { work, winners }
    }

    pub(super) fn work(&self) -> f64 {
        f64::from_bits(self.work[1])
    }

    /// Adds a job to the machine with the least work, and returns that machine.
    #[inline]
    pub(super) fn run(&mut self, time: f64) -> usize {
        let member = self.winners[1] as usize;
        let (mut least, mut winner) = ((self.work() + time).to_bits(), self.winners[1]);
        let (work, winners) = (&mut self.work[..], &mut self.winners[..]);
        let mut node = work.len() / 2 + member;
        while node > 1 {
            (work[node], winners[node]) = (least, winner);
            // A rival on the left wins a tie.
            let beaten = work[node ^ 1] < least + (node & 1) as u64;
            winner = select_unpredictable(beaten, winners[node ^ 1], winner);
            least = least.min(work[node ^ 1]);
            node /= 2;
        }
        (work[1], winners[1]) = (least, winner);
        member
    }
}

/// A kinetic tournament among speeds. A job of time p ends at (work + p) / speed, a line in p,
/// so a match needs replaying only when p falls to where its two lines cross.
pub(super) struct SoonestEnd {
    nodes: Vec<Match>,
    time: f64,
}

#[derive(Clone, Copy)]
struct Match {
    work: f64,
    speed: f64,
    group: usize,
    /// This match and all below it stand for any time above this.
    stands_above: f64,
}

impl SoonestEnd {
    /// Takes each group's work and speed, fastest first, and the longest time.
    pub(super) fn new(groups: impl ExactSizeIterator<Item = (f64, f64)>, time: f64) -> Self {
        let leaves = groups.len().next_power_of_two();
        let absent = Match { work: 1.0, speed: 0.0, group: 0, stands_above: -1.0 };
        let mut tree = Self { nodes: vec![absent; 2 * leaves], time };
        for (group, (work, speed)) in groups.enumerate() {
            tree.nodes[leaves + group] = Match { work, speed, group, ..absent };
        }
        (1..leaves).rev().for_each(|node| tree.play(node));
        tree
    }

    /// The group that ends this job soonest; a tie goes to the faster. Times must not rise.
    pub(super) fn winner(&mut self, time: f64) -> usize {
        if time < self.time {
            self.time = time;
            self.replay(1);
        }
        self.nodes[1].group
    }

    pub(super) fn set_work(&mut self, group: usize, work: f64) {
        let mut node = self.nodes.len() / 2 + group;
        self.nodes[node].work = work;
        while node > 1 {
            node /= 2;
            self.play(node);
        }
    }

    fn replay(&mut self, node: usize) {
        if self.time <= self.nodes[node].stands_above {
            self.replay(2 * node);
            self.replay(2 * node + 1);
            self.play(node);
        }
    }

    #[inline]
    fn play(&mut self, node: usize) {
        let (fast, slow) = (self.nodes[2 * node], self.nodes[2 * node + 1]);
        let fast_wins =
            (fast.work + self.time) * slow.speed <= (slow.work + self.time) * fast.speed;
        // Shorter jobs only favour the slower side. The margin replays a near tie early.
        let lead = fast.work * slow.speed * (1.0 + 1e-14) - slow.work * fast.speed;
        let crossing = select_unpredictable(fast_wins, lead / (fast.speed - slow.speed), -1.0);
        let below = fast.stands_above.max(slow.stands_above);
        let winner = select_unpredictable(fast_wins, fast, slow);
        self.nodes[node] = Match { stands_above: below.max(crossing), ..winner };
    }
}
