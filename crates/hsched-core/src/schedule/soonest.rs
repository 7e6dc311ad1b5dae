//! Finding the machine on which a job ends soonest, as the jobs get shorter.

use std::hint::select_unpredictable;

/// Machines of one speed in a tournament that the least work wins; a tie goes to the first.
pub(super) struct LeastWork {
    /// The work, as bits that order like it, above the machine. Node i has children 2i and 2i + 1.
    nodes: Vec<u128>,
}

impl LeastWork {
    pub(super) fn new(work: impl ExactSizeIterator<Item = f64>) -> Self {
        let leaves = work.len();
        let mut nodes = Vec::with_capacity(2 * leaves);
        nodes.resize(leaves, 0);
        nodes.extend(work.enumerate().map(|(member, work)| Self::entry(work.abs(), member)));
        for node in (1..leaves).rev() {
            nodes[node] = nodes[2 * node].min(nodes[2 * node + 1]);
        }
        Self { nodes }
    }

    fn entry(work: f64, member: usize) -> u128 {
        u128::from(work.to_bits()) << 64 | member as u128
    }

    pub(super) fn work(&self) -> f64 {
        f64::from_bits((self.nodes[1] >> 64) as u64)
    }

    /// Adds a job to the machine with the least work, and returns that machine.
    #[inline]
    pub(super) fn run(&mut self, time: f64) -> usize {
        let member = self.nodes[1] as usize;
        let mut winner = Self::entry(self.work() + time, member);
        let mut node = self.nodes.len() / 2 + member;
        while node > 1 {
            self.nodes[node] = winner;
            let rival = self.nodes[node ^ 1];
            winner = select_unpredictable(rival < winner, rival, winner);
            node /= 2;
        }
        self.nodes[1] = winner;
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
