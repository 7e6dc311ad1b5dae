//! Rounding the pattern LP to a packing: fix its most used pattern, solve again, and back up a
//! limited number of times (diving with limited discrepancy, after Sadykov and others).

use crate::bounds::{Pattern, PatternLp, Verdict};
use crate::budget::{GaveUp, Meter};

/// Looks for a packing until the work runs out. Not finding one proves nothing.
pub(super) fn pack(
    lp: &mut PatternLp,
    capacities: &[u64],
    meter: &mut Meter,
) -> Option<Vec<usize>> {
    let assignment = vec![0; lp.jobs.iter().sum()];
    let mut dive = Dive { lp, capacities, meter, assignment, tried: Vec::new(), cut_short: true };
    let mut detours = 0;
    while std::mem::take(&mut dive.cut_short) {
        if dive.descend(detours, 0).ok()? {
            return Some(dive.assignment);
        }
        detours += 1;
    }
    None
}

/// Keeps the recursion well within a thread's stack.
const MOST_DEPTH: usize = 1_500;

struct Dive<'a> {
    lp: &'a mut PatternLp,
    capacities: &'a [u64],
    meter: &'a mut Meter,
    assignment: Vec<usize>,
    /// Patterns that have failed further up.
    tried: Vec<Pattern>,
    /// Whether more detours would have tried more.
    cut_short: bool,
}

impl Dive<'_> {
    fn descend(&mut self, detours: usize, depth: usize) -> Result<bool, GaveUp> {
        if self.lp.jobs.iter().all(|&left| left == 0) {
            return Ok(true);
        }
        if depth > MOST_DEPTH {
            return Err(GaveUp);
        }
        if let Verdict::Refuted = self.lp.solve(self.capacities, false, self.meter)? {
            return Ok(false);
        }
        let mut patterns = self.lp.patterns();
        self.meter.charge(patterns.len() * (10 + self.tried.len()))?;
        patterns.retain(|new| {
            !self.tried.iter().any(|old| old.kind == new.kind && old.load == new.load)
        });
        patterns.sort_by(|a, b| b.uses.total_cmp(&a.uses));
        self.cut_short |= patterns.len() > detours + 1;
        patterns.truncate(detours + 1);
        patterns.shrink_to_fit();
        let tried = self.tried.len();
        for (rank, pattern) in patterns.into_iter().enumerate() {
            let copies = self.take(&pattern);
            let found = self.descend(detours - rank, depth + 1);
            self.lp.machines[pattern.kind] += copies;
            pattern.load.iter().for_each(|&(class, each)| self.lp.jobs[class] += each * copies);
            if found? {
                return Ok(true);
            }
            self.tried.push(pattern);
        }
        self.tried.truncate(tried);
        Ok(false)
    }

    /// Gives the pattern to as many machines as the LP fills with it, and at least to one.
    fn take(&mut self, pattern: &Pattern) -> usize {
        let lp = &mut *self.lp;
        let wanted = ((pattern.uses + 1e-4) as usize).clamp(1, lp.machines[pattern.kind]);
        let copies = pattern
            .load
            .iter()
            .map(|&(class, each)| lp.jobs[class] / each)
            .fold(wanted, usize::min);
        for _ in 0..copies {
            lp.machines[pattern.kind] -= 1;
            let machine = lp.kinds[pattern.kind].start + lp.machines[pattern.kind];
            for &(class, each) in &pattern.load {
                lp.jobs[class] -= each;
                self.assignment[lp.classes[class].start + lp.jobs[class]..][..each].fill(machine);
            }
        }
        copies
    }
}
