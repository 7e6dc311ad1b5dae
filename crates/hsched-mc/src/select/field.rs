//! The fleets raced so far, and what their races say about the optimum.

use std::ops::Range;

use hsched_core::guarantee::cost_floor;
use hsched_core::{Fleet, Problem, Result, Rule};
use hsched_exact::{Policy, TOLERANCE};
use rayon::prelude::*;

use super::Screen;
use super::race::{Finish, race};
use crate::stream::selection_seed;
use crate::{Progress, Sampling};

/// Fleets closer than this share of the wanted precision are not worth telling apart.
const INDIFFERENCE: f64 = 0.05;

pub(crate) struct Field<'a> {
    problem: &'a Problem,
    rule: Rule,
    sampling: Sampling,
    progress: &'a dyn Progress,
    screen: Option<Screen<'a>>,
    budget: f64,
    /// Each policy with its last finish, whose `leader` is a place in this list.
    runners: Vec<(Policy, Finish)>,
    best: usize,
    /// Kept from the last race, since every open fleet is held against it and it takes a pass over the screen.
    ceiling: f64,
    /// A lower limit on the cost of every fleet that was not raced.
    rest_limit: f64,
    exhaustive: bool,
}

impl<'a> Field<'a> {
    pub(super) fn new(
        problem: &'a Problem,
        rule: Rule,
        sampling: &Sampling,
        budget: f64,
        likely_fleets: usize,
        progress: &'a dyn Progress,
    ) -> Self {
        let sampling = Sampling { seed: selection_seed(sampling.seed), ..*sampling };
        let screen = Screen::if_needed(problem, sampling.seed, budget / 2.0, likely_fleets);
        Self {
            problem,
            rule,
            sampling,
            progress,
            screen,
            budget,

            runners: Vec::new(),
            best: 0,
            ceiling: f64::INFINITY,
            rest_limit: 0.0,
            exhaustive: false,
        }
    }

    pub(super) fn problem(&self) -> &Problem {
        self.problem
    }

    /// The best lower limit on a fleet's cost that needs no scheduling.
    pub(super) fn lower_limit(&self, fleet: &Fleet) -> f64 {
        cost_floor(self.problem, fleet)
            .max(self.screen.as_ref().map_or(0.0, |screen| screen.cost_limit(fleet)))
    }

    /// Races the fleets that have not run yet against the best so far.
    pub(super) fn run(&mut self, offered: Vec<Fleet>) -> Result<()> {
        let mut fleets: Vec<Fleet> = Vec::new();
        for fleet in offered {
            if !self.has_run(&fleet) && !fleets.contains(&fleet) {
                fleets.push(fleet);
            }
        }
        if fleets.is_empty() {
            return Ok(());
        }
        let (problem, rule) = (self.problem, self.rule);
        let policies: Vec<Policy> = fleets
            .into_par_iter()
            .map(|fleet| Policy::new(problem, fleet, rule))
            .collect::<Result<_>>()?;
        let holder = self.runners.get(self.best).map(|runner| &runner.0);
        let places: Vec<usize> = holder
            .map(|_| self.best)
            .into_iter()
            .chain(self.runners.len()..)
            .take(policies.len() + 1)
            .collect();
        let entrants: Vec<&Policy> = holder.into_iter().chain(&policies).collect();
        // The first race only sets a ceiling, so it leaves most of the budget to the others.
        let share = if holder.is_some() { 0.6 } else { 0.15 };
        let indifference = INDIFFERENCE * self.sampling.precision();
        let result = race(
            problem,
            self.screen.as_ref(),
            &entrants,
            self.sampling,
            share * self.budget.max(0.0),
            indifference,
            self.progress,
        );

        let mut finishes = result
            .finishes
            .into_iter()
            .map(|finish| Finish { leader: places[finish.leader], ..finish });
        if let Some((_, finish)) = self.runners.get_mut(self.best) {
            *finish = finishes.next().expect("the holder ran");
        }
        self.runners.extend(policies.into_iter().zip(finishes));
        self.best = places[result.winner];
        // A short race can fall far too low on skewed costs, which shows when it passes the lower limit.
        let (policy, Finish { cost, .. }) = &self.runners[self.best];
        self.ceiling =
            cost.at_least(self.lower_limit(policy.fleet())).mean + 1.5 * cost.half_width();
        self.budget -= result.work_spent;
        Ok(())
    }

    pub(super) fn has_run(&self, fleet: &Fleet) -> bool {
        self.runners.iter().any(|runner| runner.0.fleet() == fleet)
    }

    pub(super) fn has_budget(&self) -> bool {
        self.budget > 0.0
    }

    pub(crate) fn best(&self) -> &Policy {
        &self.runners[self.best].0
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
        let sizes = || self.runners.iter().map(|runner| runner.0.fleet().size());
        sizes().filter(|&size| size < best).max().unwrap_or(0)
            ..sizes().filter(|&size| size > best).min().unwrap_or(usize::MAX)
    }

    pub(super) fn bound_the_rest(&mut self, limit: f64, exhaustive: bool) {
        (self.rest_limit, self.exhaustive) = (limit, exhaustive);
    }

    /// Whether every fleet was raced, or ruled out by a limit on its cost.
    pub(crate) fn is_exhaustive(&self) -> bool {
        self.exhaustive
    }

    /// The other raced fleets, the closest to the best first, each with whether it was surely worse.
    pub(crate) fn rivals(&self) -> Vec<(&Policy, bool)> {
        let behind =
            |place: usize| self.chain(place).map(|finish| finish.extra_cost.mean).sum::<f64>();
        let mut places: Vec<usize> =
            (0..self.runners.len()).filter(|&place| place != self.best).collect();
        places.sort_by(|&a, &b| behind(a).total_cmp(&behind(b)));
        let beaten = |place: usize| {
            self.chain(place).map(|finish| finish.extra_cost.surely_above()).sum::<f64>() > 0.0
        };
        places.into_iter().map(|place| (&self.runners[place].0, beaten(place))).collect()
    }

    /// The finishes that lead from a runner, through those who beat it, to the best.
    fn chain(&self, place: usize) -> impl Iterator<Item = &Finish> {
        let places =
            std::iter::successors(Some(place), |&place| Some(self.runners[place].1.leader));
        places.take_while(|&place| place != self.best).map(|place| &self.runners[place].1)
    }

    /// A lower limit on the optimal expected cost over every fleet.
    ///
    /// `measured` has lower limits from fresh streams, for the best fleet first and then any others.
    /// Every other raced fleet is tied to the best by its margins. The limit holds if that of the
    /// truly optimal fleet does, so taking the least of many needs no correction.
    pub(crate) fn optimum_limit(&self, measured: &[(&Fleet, f64)]) -> f64 {
        let limit = |(place, (policy, _)): (usize, &(Policy, Finish))| {
            let own = measured.iter().find(|entry| entry.0 == policy.fleet()).map(|entry| entry.1);
            let by_margins =
                || measured[0].1 + self.chain(place).map(|finish| finish.bound_margin).sum::<f64>();
            own.unwrap_or_else(by_margins).max(self.lower_limit(policy.fleet()))
        };
        self.runners.iter().enumerate().map(limit).fold(self.rest_limit, f64::min)
    }
}
