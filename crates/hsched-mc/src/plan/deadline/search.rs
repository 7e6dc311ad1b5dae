//! Trying fleets against a deadline, the cheapest first.

use hsched_core::limits::MAX_VALUE;
use hsched_core::{Catalog, Error, Fleet, Problem, Result, Rule, Supply, Terms};
use hsched_exact::{Policy, fleets};

use super::Deadline;
use crate::select::{Moves, Screen};
use crate::simulation::Simulation;
use crate::stream::selection_seed;
use crate::{Effort, Estimate, Progress, Sampling, work};

/// Cheaper fleets of a catalog are all checked if there are at most this many.
const MOST_CHEAPER_FLEETS: usize = 8_000;

pub(super) struct Search<'a> {
    problem: &'a Problem,
    rule: Rule,
    deadline: Deadline,
    sampling: Sampling,
    screen: Screen<'a>,
    progress: &'a dyn Progress,
    budget: f64,
    spent: f64,
    /// The highest probability of ending in time that any fleet showed.
    best_chance: f64,
    /// The lowest price of a fleet that was turned down without being shown to miss.
    unsure_price: f64,
}

impl<'a> Search<'a> {
    pub(super) fn new(
        problem: &'a Problem,
        rule: Rule,
        deadline: Deadline,
        sampling: &Sampling,
        budget: f64,
        progress: &'a dyn Progress,
    ) -> Self {
        let sampling = Sampling { seed: selection_seed(sampling.seed), ..*sampling };
        let screen = Screen::new(
            problem,
            sampling.seed,
            work::affordable(budget / 8.0, work::draw(problem), 32, 1 << 11),
        );
        Self {
            problem,
            rule,
            deadline,
            sampling,
            screen,
            progress,
            budget,
            spent: 0.0,
            best_chance: 0.0,
            unsure_price: f64::INFINITY,
        }
    }

    /// The cheapest fleet that was shown to be punctual, and whether all cheaper ones were shown not to be.
    pub(super) fn run(&mut self) -> Result<(Fleet, bool)> {
        let (fleet, all_checked) = match self.problem.catalog() {
            Some(catalog) => self.in_catalog(catalog)?,
            None => self.among_identical()?,
        };
        let fleet = fleet.ok_or_else(|| self.failure())?;
        let cheapest = all_checked && self.unsure_price >= fleet.price();
        Ok((fleet, cheapest))
    }

    pub(super) fn most_replications(&self, simulation: &Simulation) -> u64 {
        // Fewer than about 4 / (1 − Q) replications could not confirm Q even if all were in time.
        let fewest =
            ((16.0 / (1.0 - self.deadline.service_level)) as u64).next_power_of_two().max(128);
        match self.sampling.effort {
            Effort::Replications(count) => count.max(fewest),
            _ => work::affordable(self.budget * 2.0, simulation.work(), fewest, 1 << 16),
        }
    }

    fn may_meet(&self, fleet: &Fleet) -> bool {
        self.screen.may_fit(
            fleet.machines(),
            self.deadline.time - self.problem.terms().startup,
            self.deadline.service_level,
        )
    }

    /// Whether the fleet is shown to meet the service level. Sampling stops once that is clear.
    fn meets(&mut self, fleet: &Fleet) -> Result<bool> {
        let level = self.deadline.service_level;
        let policy = Policy::new(self.problem, fleet.clone(), self.rule)?;
        let simulation =
            Simulation::new(self.problem, [&policy], self.sampling, Some(self.deadline.time));
        let certain = self.problem.workload().is_certain();
        let (first, most) =
            if certain { (1, 1) } else { (32, self.most_replications(&simulation)) };
        self.progress.begin(&format!("trying {} machines", fleet.size()), most);
        let mut all = simulation.tally(0..first, self.progress);
        loop {
            let (tally, done) = (&all.tallies[0], all.tallies[0].count);
            let chance: Estimate =
                tally.on_time(&simulation.controls[0]).expect("there is a deadline");
            // Looking again and again needs wider limits than the last look does.
            let caution = if done < most { 1.5 } else { 1.0 };
            let meets = chance.mean - caution * (chance.mean - chance.low) >= level;
            let misses = chance.mean + caution * chance.half_width() < level;
            if meets || misses || done >= most {
                self.spent += done as f64 * simulation.work();
                self.best_chance = self.best_chance.max(chance.mean);
                if !meets && !misses {
                    self.unsure_price = self.unsure_price.min(fleet.price());
                }
                return Ok(meets);
            }
            all = all.merge(simulation.tally(done..most.min(2 * done), self.progress));
        }
    }

    /// The first of `longest` growing fleets that meets the requirement, by galloping and bisection.
    fn shortest_prefix(
        &mut self,
        longest: usize,
        fleet_at: impl Fn(usize) -> Result<Fleet>,
    ) -> Result<Option<Fleet>> {
        let (mut low, mut high) = (1, longest);
        while low < high {
            let middle = (low + high) / 2;
            if self.may_meet(&fleet_at(middle)?) { high = middle } else { low = middle + 1 }
        }
        let mut step = 1;
        while !self.meets(&fleet_at(high)?)? {
            if high == longest {
                return Ok(None);
            }
            (low, high, step) = (high + 1, longest.min(high + step), 2 * step);
        }
        while low < high {
            let middle = (low + high) / 2;
            if self.meets(&fleet_at(middle)?)? { high = middle } else { low = middle + 1 }
        }
        fleet_at(high).map(Some)
    }

    /// The fewest identical machines found, and whether all fewer were ruled out.
    fn among_identical(&mut self) -> Result<(Option<Fleet>, bool)> {
        let problem = self.problem;
        let found =
            self.shortest_prefix(problem.most_useful_machines(), |size| problem.fleet_of(size))?;
        // Under these rules another machine can lengthen a schedule, so bisection may pass a size by.
        let Some(fleet) =
            found.as_ref().filter(|_| matches!(self.rule, Rule::Static | Rule::Multifit))
        else {
            return Ok((found, true));
        };
        let smaller =
            (1..fleet.size() - 1).map(|size| problem.fleet_of(size)).collect::<Result<_>>()?;
        let (fewer, all_checked) = self.cheapest_below(f64::INFINITY, smaller)?;
        Ok((fewer.or(found), all_checked))
    }

    /// The cheapest punctual fleet found, and whether all cheaper ones were checked.
    fn in_catalog(&mut self, catalog: &Catalog) -> Result<(Option<Fleet>, bool)> {
        let moves = Moves::new(self.problem, catalog, self.rule);
        let mut best: Option<Fleet> = None;
        for order in moves.orders() {
            let prices = order.iter().scan(0.0, |sum, &index| {
                *sum += catalog.machines()[index].cost();
                Some(*sum)
            });
            let longest = prices
                .take_while(|&price| best.as_ref().is_none_or(|best| price < best.price()))
                .count();
            if longest > 0 {
                best = self
                    .shortest_prefix(longest, |length| Ok(moves.prefix(&order, length)))?
                    .or(best);
            }
        }
        let Some(mut best) = best else { return Ok((None, false)) };
        // With a due date that is never reached, a fleet's floor is its price.
        let mut by_price = Terms::default();
        (by_price.due, by_price.max_machines) = (MAX_VALUE, self.problem.terms().max_machines);
        let by_price = Problem::new(
            self.problem.workload().clone(),
            Supply::Catalog(catalog.clone()),
            by_price,
        )?;
        if let Some(all) = fleets::within(&by_price, best.price(), MOST_CHEAPER_FLEETS) {
            let (cheaper, all_checked) = self.cheapest_below(best.price(), all)?;
            if all_checked {
                // The list leaves out dominated fleets, which only the optimal rule is sure not to favour.
                return Ok((cheaper.or(Some(best)), self.rule == Rule::Optimal));
            }
        }
        self.spent = 0.0;
        while let (Some(cheaper), _) = self.cheapest_below(best.price(), moves.neighbours(&best))? {
            best = cheaper;
        }
        Ok((Some(best), false))
    }

    /// The cheapest of `fleets` below `price` that is punctual, and whether the budget lasted.
    fn cheapest_below(
        &mut self,
        price: f64,
        mut fleets: Vec<Fleet>,
    ) -> Result<(Option<Fleet>, bool)> {
        fleets.retain(|fleet| fleet.price() < price * (1.0 - 1e-12) && self.may_meet(fleet));
        fleets.sort_by(|a, b| a.price().total_cmp(&b.price()));
        for fleet in fleets {
            if self.spent > 10.0 * self.budget {
                return Ok((None, false));
            }
            if self.meets(&fleet)? {
                return Ok((Some(fleet), true));
            }
        }
        Ok((None, true))
    }

    fn failure(&self) -> Error {
        let Deadline { time, service_level } = self.deadline;
        let most = self.problem.most_useful_machines();
        let (largest, fix) = match self.problem.catalog() {
            _ if self.problem.terms().max_machines == Some(most) => {
                (format!("the cap of {most} machines"), "raise --max-machines")
            }
            Some(_) => ("the best of the catalog".to_owned(), "add machines to it"),
            None => ("a machine for every job".to_owned(), "lower --service-level"),
        };
        Error::Infeasible(format!(
            "no fleet was found to meet the deadline of {time} with probability {service_level}: with {largest}, the share of runs in time was {:.4}; {fix} or allow more time",
            self.best_chance
        ))
    }
}
