//! What a search found: the best fleet, and how far from the best there is it can be.

use hsched_exact::{Policy, TOLERANCE};

use super::{Candidate, FleetSearch, Frontier, Goal, Verdict, share};
use crate::budget::Budget;
use crate::{DeadlineSearch, Estimate, Sampling, effort, tuning};

impl FleetSearch<'_> {
    pub(super) fn incumbent(&self) -> &Candidate {
        self.race.best().expect("a search without a fleet is an error")
    }

    pub(crate) fn best(&self) -> &Policy {
        &self.incumbent().policy
    }

    /// The best fleet of a search among single kinds, unless this one came upon a clearly better one.
    pub(crate) fn best_of_one_kind(&self, unmixed: &FleetSearch) -> Policy {
        let known = unmixed.incumbent();
        let is_better = |one: &&Candidate| {
            one.counts.iter().len() == 1
                && one.verdict == Verdict::Meets
                && one.value.high < known.value.low
        };
        let better = self.race.candidates.iter().filter(is_better);
        better.min_by(|a, b| a.value.mean.total_cmp(&b.value.mean)).unwrap_or(known).policy.clone()
    }

    /// `sampling` with the solver's budget that the best fleet was chosen with. It is no less than
    /// an estimate has where that takes little: for certain times, and where all schedules were proved.
    pub(crate) fn sampling(&self, sampling: Sampling) -> Sampling {
        let (problem, own) =
            (self.race.space.problem, effort::at_depth(sampling, self.incumbent().depth));
        let is_brief = effort::search_work(problem, &own) < effort::search_work(problem, &sampling);
        let is_proved = self.incumbent().series(true) == self.incumbent().series(false);
        if is_brief && (problem.workload().is_certain() || is_proved) { sampling } else { own }
    }

    /// The same, with a table's rows summed for the few fleets of a report even if the search's
    /// many were too dear for that.
    pub(crate) fn for_the_report(&self, sampling: Sampling, budget: Budget) -> Sampling {
        let most = if sampling.sums_rows {
            f64::INFINITY
        } else {
            budget.share(tuning::share::SUM_FOR_THE_REPORT).most()
        };
        self.sampling(sampling)
            .summing((self.race.space.problem, self.best().fleet(), self.race.rule.promises), most)
    }

    /// Whether every scenario was summed, so that no bound rests on a sample.
    pub(crate) fn is_exact(&self) -> bool {
        self.race.all().is_some()
    }

    /// The replications that the best fleet was seen on.
    pub(crate) fn replications(&self) -> u64 {
        self.incumbent().ends.len() as u64
    }

    /// The other fleets that were raced, the closest to the best first.
    pub(crate) fn rivals(&self) -> Vec<&Policy> {
        let is_deepest = |(place, one): &(usize, &Candidate)| {
            one.counts != self.incumbent().counts
                && self.race.places_of(&one.counts).last() == Some(place)
        };
        let mut rivals: Vec<_> =
            self.race.candidates.iter().enumerate().filter(is_deepest).collect();
        rivals.sort_by(|a, b| a.1.extra.mean.total_cmp(&b.1.extra.mean));
        rivals.into_iter().map(|(_, one)| &one.policy).collect()
    }

    /// Whether every fleet was raced, or ruled out by a bound.
    pub(crate) fn is_exhaustive(&self) -> bool {
        self.frontier.is_exhausted(
            &self.race,
            self.frontier.level(self.incumbent()).mean * (1.0 - TOLERANCE),
        )
    }

    /// A lower bound on the cost of every fleet under the rule, which the best one's cost and bound
    /// on `fresh` streams sharpen. It holds if that of the truly best fleet's region does, so taking
    /// the least of many needs no correction.
    pub(crate) fn bound_under_the_rule(&self, fresh: Option<(Estimate, Estimate)>) -> f64 {
        let raced = self.frontier.level(self.incumbent()).low;
        let own = fresh.map_or(
            raced,
            |(cost, bound)| if self.frontier.of_bounds { bound.low } else { cost.low },
        );
        // With certain times, the last look may search deeper than the race did.
        let level = if self.race.is_exact() { raced } else { own };
        let lower_bound = self.frontier.bounds.lower_bound_of(&self.incumbent().counts);
        let own = own.max(lower_bound).max(self.frontier.level(self.incumbent()).surely_above());
        self.frontier.lowest_of_others(&self.race, level).min(own).max(self.of_all_fleets)
    }

    /// The same for every fleet and every schedule, with a search of its own where that differs.
    pub(crate) fn bound_on_any_schedule(
        &self,
        fresh: Option<(Estimate, Estimate)>,
        budget: Budget,
    ) -> f64 {
        if self.frontier.of_bounds || self.race.space.problem.terms().periods > 1 {
            return self.bound_under_the_rule(fresh);
        }
        let cost = self.incumbent().value;
        let mut frontier = Frontier::new(&self.race, None, false);
        loop {
            let lowest = frontier.lowest(&self.race, 0.0);
            let open = frontier.open(&self.race, [0.0, cost.mean * (1.0 - TOLERANCE)], |_| false);
            if open.regions.is_empty()
                || frontier.spent() > budget.worth(share(cost.mean - lowest, lowest))
            {
                return lowest.max(self.of_all_fleets);
            }
            frontier.refine(&self.race, open.regions);
        }
    }

    /// How sure it is that the best fleet is the cheapest that meets the deadline. `besides` is
    /// what every fleet's bill has beyond its price.
    pub(crate) fn of_deadline(&self, besides: f64) -> Option<DeadlineSearch> {
        let Goal::Bill(requirement) = self.race.goal else { return None };
        let (best, shortfall) = (self.incumbent(), self.shortfall(self.incumbent().value.high));
        let cheapest = shortfall <= 2.0 * TOLERANCE * best.value.mean;
        let is_free = best.policy.fleet().price() == 0.0 && !self.race.space.is_billed_by_time();
        let gap = if cheapest || is_free {
            0.0
        } else {
            shortfall / (besides + best.value.mean - shortfall).max(0.0)
        };
        Some(DeadlineSearch { requirement, cheapest, gap })
    }
}
