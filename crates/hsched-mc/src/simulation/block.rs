//! One block of replications: on the vector kernel where that will do, and otherwise one by one.

use std::ops::Range;
use std::sync::atomic::Ordering;

use hsched_core::limits::ends_by;
use hsched_exact::{Order as Queue, Outcome};

use super::{Replayer, Sample, Simulation};
use crate::kernel::{self, Order, Runs};
use crate::work::Reads;
use crate::{Progress, effort, work};

impl Simulation<'_> {
    /// Each policy's samples.
    pub(super) fn run_block(
        &self,
        replications: Range<u64>,
        progress: &dyn Progress,
    ) -> Vec<Vec<Sample>> {
        let count = (replications.end - replications.start) as usize;
        let mut found = vec![Vec::new(); self.policies.len()];
        let mut spent = vec![0.0; self.policies.len()];
        // The runs that the kernel does not settle, each with its policy's place.
        let mut open: Vec<(usize, usize)> = Vec::new();
        let expected = self.problem.workload();
        for queue in [Queue::Given, Queue::LongestExpected, Queue::Longest] {
            let is_taken = |&place: &usize| {
                let (fleet, rule) = (self.policies[place].fleet(), self.policies[place].promises());
                rule.queue.unwrap_or(if rule.is_split { Queue::Given } else { Queue::Longest })
                    == queue
                    && work::is_vectorised(self.problem, (fleet, rule), &self.sampling, self.reads)
            };
            let places: Vec<usize> = (0..self.policies.len()).filter(is_taken).collect();
            let order = match queue {
                _ if places.is_empty() => continue,
                Queue::Given => Order::Drawn,
                Queue::LongestExpected => {
                    expected.longest_expected_first().map_or(Order::Drawn, Order::Fixed)
                }
                Queue::Longest => Order::LongestFirst,
            };
            let slots = |&place: &usize| {
                let (policy, fleet) = (self.policies[place], self.policies[place].fleet());
                let wants_ends = fleet.is_paid_while_busy() && self.reads != Reads::Deadline;
                (fleet.machines(), wants_ends, policy.promises().is_split.then(|| policy.split()))
            };
            let fleets: Vec<_> = places.iter().map(slots).collect();
            let runs =
                kernel::list_schedule(self.scenarios(), &fleets, order, replications.clone());
            for (index, &place) in places.iter().enumerate() {
                let (fleet, rule) = (self.policies[place].fleet(), self.policies[place].promises());
                found[place] = self.priced(place, (&runs, index), &mut open);
                spent[place] =
                    count as f64 * work::on_kernel(self.problem, fleet, rule, self.reads);
            }
        }
        for (place, samples) in found.iter_mut().enumerate().filter(|one| one.1.is_empty()) {
            samples.resize(count, Sample::default());
            open.extend((0..count).map(|run| (run, place)));
        }

        open.sort_unstable();
        let (mut replayer, mut untold) = (None, count as u64);
        for of_one_run in open.chunk_by(|a, b| a.0 == b.0) {
            let replayer = replayer.get_or_insert_with(|| {
                Replayer::new(self.problem, &self.sampling, self.deadline, self.reads)
            });
            replayer.draw(replications.start + of_one_run[0].0 as u64);
            for &(run, place) in of_one_run {
                found[place][run] = replayer.run(self.policies[place]);
                spent[place] += std::mem::take(&mut replayer.work);
            }
            // A rule that promises nothing may take long over one replication.
            if of_one_run.iter().any(|run| !self.policies[run.1].promises().needs_no_spare_slots) {
                progress.advance(1);
                untold -= 1;
            }
        }
        progress.advance(untold);
        for (total, spent) in self.spent.iter().zip(spent) {
            total.fetch_add(spent as u64, Ordering::Relaxed);
        }
        self.metered.fetch_add(count as u64, Ordering::Relaxed);
        found
    }

    /// The samples of the policy at `place`, whose fleet has this index in the kernel's runs. Those
    /// that call for a better schedule or a sharper bound are also put among the `open` ones.
    fn priced(
        &self,
        place: usize,
        (runs, index): (&Runs, usize),
        open: &mut Vec<(usize, usize)>,
    ) -> Vec<Sample> {
        let (terms, fleet, rule) =
            (self.problem.terms(), self.policies[place].fleet(), self.policies[place].promises());
        let widest = match self.reads.has_bound(rule) {
            true => effort::widest_on_kernel(rule, &self.sampling),
            false => f64::INFINITY,
        };
        let deadline = self.deadline.filter(|_| rule.improves_on_lpt());
        let mut ends = runs.ends[index].chunks(fleet.machines().count());
        let sample = |(run, &makespan): (usize, &f64)| {
            let (summary, origin) = ((runs.totals[run], runs.longest[run]), runs.origins[run]);
            let makespan = terms.without_rounding(makespan, origin.jobs);
            let outcome = Outcome::of_slots(terms, fleet, summary, makespan, ends.next());
            let straddles = |time: f64| {
                ends_by(outcome.makespan_bound, time, origin.jobs)
                    && !ends_by(outcome.makespan, time, origin.jobs)
            };
            if outcome.cost - outcome.cost_bound > widest * outcome.cost
                || deadline.is_some_and(straddles)
            {
                open.push((run, place));
            }
            Sample::of_period(outcome, rule, summary, origin)
        };
        runs.makespans[index].iter().enumerate().map(sample).collect()
    }
}
