//! The fleets raced so far, and what their races say about the optimum.

use std::ops::Range;

use hsched_core::guarantee::cost_floor;
use hsched_core::{Catalog, Fleet, Machine, Mix, Problem, Result, Rule};
use hsched_exact::{Policy, TOLERANCE};
use rayon::prelude::*;

use super::packed::PackedSample;
use super::race::{FEWEST_REPLICATIONS, FIRST_LOOK, Standing, race};
use super::ranked::RankedBound;
use super::{CHALLENGERS, Moves, RelaxedSample};
use crate::simulation::{Measurement, Measurements, Simulation};
use crate::{Estimate, Progress, Sampling, work};

/// Fleets closer than this share of the wanted precision are not worth telling apart.
const INDIFFERENCE: f64 = 0.05;

struct Candidate {
    policy: Policy,
    /// Its `leader` is a place among all candidates.
    standing: Standing,
}

/// A raced fleet other than the best.
pub(crate) struct Rival<'a> {
    pub(crate) policy: &'a Policy,
    pub(crate) is_surely_worse: bool,
}

pub(crate) struct Selection<'a> {
    problem: &'a Problem,
    rule: Rule,
    sampling: Sampling,
    progress: &'a dyn Progress,
    relaxed: Option<RelaxedSample<'a>>,
    budget: f64,
    candidates: Vec<Candidate>,
    incumbent: usize,
    /// The replications of the longest race that the incumbent won.
    title: u64,
    /// Kept from the last race, since every open fleet is held against it and it takes a pass
    /// over the relaxed sample.
    ceiling: f64,
    /// The fleets that their floors leave, each after a lower limit on its cost.
    listed: Vec<(f64, Fleet)>,
    /// A lower limit on the cost of every other fleet that was not raced.
    rest_limit: f64,
    ranked: Option<RankedBound<'a>>,
    exhaustive: bool,
}

impl<'a> Selection<'a> {
    pub(super) fn new(
        problem: &'a Problem,
        rule: Rule,
        sampling: &Sampling,
        budget: f64,
        likely_fleets: usize,
        progress: &'a dyn Progress,
    ) -> Self {
        let sampling = sampling.for_choosing();
        Self {
            problem,
            rule,
            sampling,
            progress,
            relaxed: RelaxedSample::if_needed(problem, &sampling, budget / 2.0, likely_fleets),
            budget,
            candidates: Vec::new(),
            incumbent: 0,
            title: 0,
            ceiling: f64::INFINITY,
            listed: Vec::new(),
            rest_limit: 0.0,
            ranked: None,
            exhaustive: false,
        }
    }

    pub(super) fn problem(&self) -> &Problem {
        self.problem
    }

    /// Bounds all fleets of a catalog by their fastest machines, and returns those that this favours.
    pub(super) fn bound_by_rank(&mut self, start: &Fleet, moves: &Moves) -> Vec<Fleet> {
        self.ranked = RankedBound::new(self.problem, start, &self.sampling, self.budget);
        self.ranked.iter().flat_map(|ranked| ranked.fleets(moves)).collect()
    }

    /// Fleets of a catalog in the order in which to race them.
    pub(super) fn likeliest_first(&self, moves: &Moves, fleets: Vec<Fleet>) -> Vec<Fleet> {
        match self.ranked.as_ref().filter(|_| self.rule.needs_times_in_advance()) {
            Some(ranked) => ranked.sorted(fleets),
            None => moves.by_guess(fleets),
        }
    }

    /// The best lower limit on a fleet's cost that needs no scheduling.
    pub(super) fn lower_limit(&self, fleet: &Fleet) -> f64 {
        let sampled = self.relaxed.as_ref().map_or(0.0, |relaxed| relaxed.cost_limit(fleet));
        cost_floor(self.problem, fleet).max(sampled)
    }

    /// If too many fleets are left to race, raises their limits by what whole jobs add, and races
    /// those whose limits stay lowest.
    pub(super) fn sharpen(&mut self, listed: &mut [(f64, Fleet)]) -> Result<()> {
        let open = listed.iter().filter(|entry| self.may_be_beaten_by(entry.0)).count();
        let (best, budget) = (self.best().fleet(), self.budget / 2.0);
        let sample = || PackedSample::if_useful(self.problem, best, &self.sampling, budget);
        let Some(sample) = (open > CHALLENGERS).then(sample).flatten() else { return Ok(()) };
        sample.sharpen(listed, self.ceiling);
        let mut lowest: Vec<&(f64, Fleet)> = listed.iter().collect();
        lowest.sort_by(|a, b| a.0.total_cmp(&b.0));
        self.race_for(
            lowest.iter().take(CHALLENGERS / 3).map(|entry| entry.1.clone()).collect(),
            true,
        )
    }

    /// Races the fleets that have not run yet against the incumbent.
    pub(super) fn race(&mut self, offered: Vec<Fleet>) -> Result<()> {
        // The first race only sets a ceiling, and a price list takes many races.
        self.race_for(offered, self.candidates.is_empty() || self.problem.prices().is_some())
    }

    /// A race that `is_one_of_many` leaves most of the budget to the others.
    pub(super) fn race_for(&mut self, offered: Vec<Fleet>, is_one_of_many: bool) -> Result<()> {
        let mut fleets: Vec<Fleet> = Vec::new();
        for fleet in offered {
            if !self.has_raced(&fleet) && !fleets.contains(&fleet) {
                fleets.push(fleet);
            }
        }
        if fleets.is_empty() {
            return Ok(());
        }
        let (problem, rule) = (self.problem, self.rule);
        let challengers: Vec<Policy> = (fleets.into_par_iter())
            .map(|fleet| Policy::new(problem, fleet, rule))
            .collect::<Result<_>>()?;
        let holder = (!self.candidates.is_empty()).then_some(self.incumbent);
        let budget = if is_one_of_many { 0.15 } else { 0.6 } * self.budget.max(0.0);
        let mut length = self.run(holder.as_slice(), challengers, budget, FEWEST_REPLICATIONS);
        if let Some(holder) = holder.filter(|&holder| holder != self.incumbent) {
            // Races get shorter as the budget runs out, and luck in one must not undo a longer one.
            let fewest = std::mem::take(&mut self.title).min(FIRST_LOOK);
            if length < fewest {
                length = self.run(&[holder, self.incumbent], Vec::new(), budget, fewest);
            }
        }
        self.title = self.title.max(length);
        // A short race can fall too low on skewed costs, which shows when it passes the lower limit.
        let Candidate { policy, standing: Standing { cost, .. } } =
            &self.candidates[self.incumbent];
        self.ceiling = cost.mean.max(self.lower_limit(policy.fleet())) + 1.5 * cost.half_width();
        Ok(())
    }

    /// One race of the candidates at `places` and some new ones. Returns its replications.
    fn run(&mut self, places: &[usize], new: Vec<Policy>, budget: f64, fewest: u64) -> u64 {
        let known = places.iter().map(|&place| &self.candidates[place].policy);
        let result = race(
            Simulation::new(self.problem, known.chain(&new), self.sampling, None),
            self.relaxed.as_ref(),
            budget,
            fewest,
            INDIFFERENCE * self.sampling.precision(),
            self.progress,
        );
        let all: Vec<usize> =
            places.iter().copied().chain((self.candidates.len()..).take(new.len())).collect();
        let mut standings = (result.standings.into_iter())
            .map(|standing| Standing { leader: all[standing.leader], ..standing });
        for (&place, standing) in places.iter().zip(&mut standings) {
            self.candidates[place].standing = standing;
        }
        let raced = new.into_iter().zip(standings);
        self.candidates.extend(raced.map(|(policy, standing)| Candidate { policy, standing }));
        self.incumbent = all[result.winner];
        self.budget -= result.work_spent;
        result.replications
    }

    pub(super) fn has_raced(&self, fleet: &Fleet) -> bool {
        self.candidates.iter().any(|candidate| candidate.policy.fleet() == fleet)
    }

    pub(super) fn has_raced_mix(&self, mix: &Mix) -> bool {
        self.candidates.iter().any(|candidate| candidate.policy.fleet().mix() == Some(mix))
    }

    /// The best raced fleet of a price list that has a single type.
    pub(crate) fn best_of_one_type(&self) -> Option<&Policy> {
        let mut best_first =
            [self.best()].into_iter().chain(self.rivals().map(|rival| rival.policy));
        best_first.find(|policy| policy.fleet().mix().is_some_and(|mix| mix.counts().len() == 1))
    }

    pub(super) fn has_budget(&self) -> bool {
        self.budget > 0.0
    }

    pub(crate) fn best(&self) -> &Policy {
        &self.candidates[self.incumbent].policy
    }

    /// An upper limit on the best fleet's cost.
    pub(crate) fn ceiling(&self) -> f64 {
        self.ceiling
    }

    pub(super) fn may_be_beaten_by(&self, lower_limit: f64) -> bool {
        lower_limit < self.ceiling * (1.0 - TOLERANCE)
    }

    /// The sizes between the raced ones next to the best.
    pub(super) fn untried_sizes_around_best(&self) -> Range<usize> {
        let best = self.best().fleet().size();
        self.sizes().filter(|&size| size < best).max().unwrap_or(0)
            ..self.sizes().filter(|&size| size > best).min().unwrap_or(usize::MAX)
    }

    /// Those of the raced fleets.
    pub(super) fn sizes(&self) -> impl Iterator<Item = usize> {
        self.candidates.iter().map(|candidate| candidate.policy.fleet().size())
    }

    /// `limit` is for the fleets that are neither raced nor `listed`.
    pub(super) fn bound_the_rest(
        &mut self,
        listed: Vec<(f64, Fleet)>,
        limit: f64,
        exhaustive: bool,
    ) {
        (self.listed, self.rest_limit, self.exhaustive) = (listed, limit, exhaustive);
    }

    /// Whether every fleet was raced, or ruled out by a limit on its cost.
    pub(crate) fn is_exhaustive(&self) -> bool {
        self.exhaustive
    }

    /// The other raced fleets, the closest to the best first.
    pub(crate) fn rivals(&self) -> impl Iterator<Item = Rival<'_>> {
        let behind = |place: usize| self.behind_best(place, |standing| standing.extra_cost.mean);
        let mut places: Vec<usize> =
            (0..self.candidates.len()).filter(|&place| place != self.incumbent).collect();
        places.sort_by(|&a, &b| behind(a).total_cmp(&behind(b)));
        places.into_iter().map(|place| Rival {
            policy: &self.candidates[place].policy,
            is_surely_worse: self.behind_best(place, |standing| standing.extra_cost.surely_above())
                > 0.0,
        })
    }

    /// The sum of the margins that lead from a candidate, through those who beat it, to the best.
    fn behind_best(&self, place: usize, margin: impl Fn(&Standing) -> f64) -> f64 {
        let standing = |place: usize| &self.candidates[place].standing;
        let places = std::iter::successors(Some(place), |&place| Some(standing(place).leader));
        places.take_while(|&place| place != self.incumbent).map(standing).map(margin).sum()
    }

    /// A lower limit on the optimal expected cost over every fleet.
    ///
    /// `fresh` has the best fleet, and any others, on fresh streams. Every other raced fleet is tied
    /// to the best by its margins. The limit holds if that of the truly optimal fleet does, so
    /// taking the least of many needs no correction.
    pub(crate) fn optimum_limit(&self, fresh: &Measurements) -> f64 {
        let raced =
            self.limits(fresh, |measurement| measurement.bound, |standing| standing.bound_margin);
        if self.problem.machine_price().is_none() || !work::is_predictable(self.problem) {
            return self.least(&raced, |_| 0.0);
        }
        // Fewer identical machines can save their price at the most, since they end no sooner.
        let by_larger = |fleet: &Fleet| {
            let larger = raced.iter().filter(|(_, other)| other.size() > fleet.size());
            larger.map(|(limit, other)| limit - (other.price() - fleet.price())).fold(0.0, f64::max)
        };
        self.least(&raced, by_larger)
    }

    /// The same for the expected cost under the selection's own rule.
    pub(crate) fn rule_limit(&self, fresh: &Measurements) -> f64 {
        // A fleet that could swap a machine for a faster one at no cost is never listed. Only
        // optimal schedules are sure to gain from that swap.
        if self.problem.terms().periods == 1 && self.problem.catalog().is_some_and(has_a_free_swap)
        {
            return self.optimum_limit(fresh);
        }
        let margin = |standing: &Standing| standing.extra_cost.surely_above();
        self.least(&self.limits(fresh, |measurement| measurement.choice.cost, margin), |_| 0.0)
    }

    /// The least limit of any fleet. `other_limit` may sharpen that of one which was not raced.
    fn least(&self, raced: &[(f64, &Fleet)], other_limit: impl Fn(&Fleet) -> f64) -> f64 {
        let (mut raced, mut least) = (raced.to_vec(), self.rest_limit);
        for (limit, fleet) in &self.listed {
            match raced.iter_mut().find(|entry| entry.1 == fleet) {
                Some(entry) => entry.0 = entry.0.max(*limit),
                None => least = least.min(limit.max(other_limit(fleet))),
            }
        }
        let least = raced.iter().map(|entry| entry.0).fold(least, f64::min);
        let ranked = self.ranked.as_ref().filter(|_| !self.exhaustive);
        least.max(ranked.map_or(0.0, |ranked| ranked.limit(self.best().fleet(), &self.sampling)))
    }

    /// A lower limit on a value of each raced fleet.
    fn limits(
        &self,
        fresh: &Measurements,
        value: fn(&Measurement) -> Estimate,
        margin: fn(&Standing) -> f64,
    ) -> Vec<(f64, &Fleet)> {
        let of_best = value(fresh.of(self.best())).low;
        let limit = |place: usize| {
            let policy = &self.candidates[place].policy;
            let own = fresh.find(policy).map(|measurement| value(measurement).low);
            let by_margins = || of_best + self.behind_best(place, margin);
            (own.unwrap_or_else(by_margins).max(self.lower_limit(policy.fleet())), policy.fleet())
        };
        (0..self.candidates.len()).map(limit).collect()
    }
}

/// Whether some machine is faster than another and costs no more.
fn has_a_free_swap(catalog: &Catalog) -> bool {
    let mut by_cost: Vec<&Machine> = catalog.machines().iter().collect();
    by_cost.sort_by(|a, b| a.cost().total_cmp(&b.cost()).then(b.speed().total_cmp(&a.speed())));
    !by_cost.is_sorted_by(|a, b| a.speed() <= b.speed())
}
