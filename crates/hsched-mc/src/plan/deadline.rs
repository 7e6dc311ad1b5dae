//! The cheapest fleet that ends by a deadline with a given probability.

use hsched_core::limits::MAX_VALUE;
use hsched_core::{Catalog, Error, Fleet, Problem, Result, Rule, Supply, Terms};
use hsched_exact::{Policy, fleets};
use serde::Serialize;

use crate::select::{Moves, Screen};
use crate::simulation::Simulation;
use crate::stream::selection_seed;
use crate::{Choice, Effort, Estimate, Progress, Sampling, work};

/// The highest service level that sampling is asked to confirm.
const HIGHEST_LEVEL: f64 = 0.9999;
/// Cheaper fleets of a catalog are all checked if there are at most this many.
const MOST_CHEAPER_FLEETS: usize = 8_000;

/// The requirement to end by a time with at least some probability.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
pub struct Deadline {
    time: f64,
    service_level: f64,
}

impl Deadline {
    /// Checks that the service level is above 0 and at most 1.
    pub fn new(time: f64, service_level: f64) -> Result<Self> {
        if !(service_level > 0.0 && service_level <= 1.0) {
            return Err(Error::Invalid(format!(
                "--service-level is a probability above 0 and at most 1, such as 0.95, not {service_level}"
            )));
        }
        Ok(Self { time, service_level })
    }

    /// The time by which the last job must end, start-up included.
    pub fn time(&self) -> f64 {
        self.time
    }

    /// The least probability of that.
    pub fn service_level(&self) -> f64 {
        self.service_level
    }
}

/// How the search for the cheapest punctual fleet ended.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[non_exhaustive]
pub struct DeadlineSearch {
    /// The requirement.
    #[serde(flatten)]
    pub requirement: Deadline,
    /// Whether every cheaper fleet was found to miss the requirement under the rule. It is false
    /// if one was too close to call, or if not all could be checked.
    pub cheapest: bool,
}

pub(super) struct Punctual {
    pub(super) policy: Policy,
    pub(super) search: DeadlineSearch,
    /// The settings that give the report as many replications as the search could take.
    pub(super) report_sampling: Sampling,
}

impl Punctual {
    /// A warning if the fresh streams contradict the search.
    pub(super) fn doubt(&self, choice: &Choice) -> Option<String> {
        let level = self.search.requirement.service_level;
        choice.on_time.filter(|chance| chance.mean < level).map(|chance| {
            format!("the fleet met the service level when it was chosen, but reached {:.4} on fresh samples; raise --replications", chance.mean)
        })
    }
}

pub(crate) fn check_deadline(problem: &Problem, time: f64) -> Result<()> {
    if !(time > 0.0 && time <= MAX_VALUE) {
        return Err(Error::Invalid(format!("--deadline must be a time above zero, not {time}")));
    }
    if problem.terms().periods > 1 || problem.terms().rent_cost.is_some() {
        return Err(Error::Unsupported("--deadline is not supported with --periods or --rent-cost, which price lateness; use --due with those".into()));
    }
    Ok(())
}

pub(super) fn cheapest(
    problem: &Problem,
    rule: Rule,
    deadline: Deadline,
    sampling: &Sampling,
    budget: f64,
    progress: &dyn Progress,
) -> Result<Punctual> {
    check_deadline(problem, deadline.time)?;
    let certain = problem.workload().is_certain();
    if deadline.service_level > HIGHEST_LEVEL && !certain {
        return Err(Error::Invalid(format!(
            "sampling cannot confirm a --service-level above {HIGHEST_LEVEL}; ask for that or less"
        )));
    }
    rule_out(problem, deadline)?;
    let seed = selection_seed(sampling.seed);
    let screen = Screen::new(
        problem,
        seed,
        work::affordable(budget / 8.0, work::draw(problem), 32, 1 << 11),
    );
    let mut search = Search {
        problem,
        rule,
        deadline,
        sampling: Sampling { seed, ..*sampling },
        screen,
        progress,
        budget,
        spent: 0.0,
        best_chance: 0.0,
        unsure_price: f64::INFINITY,
    };
    let (fleet, all_checked) = match problem.catalog() {
        Some(catalog) => search.in_catalog(catalog)?,
        None => search.among_identical()?,
    };
    let fleet = fleet.ok_or_else(|| search.failure())?;
    let cheapest = all_checked && search.unsure_price >= fleet.price();
    let policy = Policy::new(problem, fleet, rule)?;
    let effort = match sampling.effort {
        Effort::Auto if !certain => Effort::Replications(
            search.most_replications(&Simulation::new(problem, [&policy], *sampling, None)),
        ),
        effort => effort,
    };
    Ok(Punctual {
        policy,
        search: DeadlineSearch { requirement: deadline, cheapest },
        report_sampling: Sampling { effort, ..*sampling },
    })
}

/// Refuses a deadline that start-up or the longest job breaks on any fleet.
fn rule_out(problem: &Problem, Deadline { time, service_level }: Deadline) -> Result<()> {
    let (startup, workload) = (problem.terms().startup, problem.workload());
    let speeds =
        problem.catalog().into_iter().flat_map(Catalog::machines).map(|machine| machine.speed());
    let fastest = speeds.reduce(f64::max).unwrap_or(1.0);
    let fits = 1.0 - workload.chance_of_longer((time - startup).max(0.0) * fastest * (1.0 + 1e-12));
    let why = if startup > time {
        format!("start-up alone takes {startup}")
    } else if fits >= service_level - 1e-12 {
        return Ok(());
    } else if workload.is_certain() {
        format!(
            "the longest job alone ends at {}; split that job or allow more time",
            (startup + workload.expected_longest() / fastest) as f32
        )
    } else {
        format!(
            "the longest job alone ends in time with probability {fits:.4}, below the service level of {service_level}; split the long jobs, allow more time or lower --service-level"
        )
    };
    Err(Error::Infeasible(format!("no fleet can meet the deadline of {time}: {why}")))
}

struct Search<'a> {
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

impl Search<'_> {
    fn most_replications(&self, simulation: &Simulation) -> u64 {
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
