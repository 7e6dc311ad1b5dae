//! Exact expected costs and the exact first stage, for workloads with few scenarios.

mod list_states;
mod scenarios;

use hsched_core::guarantee::cost_floor;
use hsched_core::{Error, Fleet, Problem, Result, Rule, Times, acquire};

use self::scenarios::Order;
use crate::{AnyRule, Budget, Foresight, Outcome, Policy, SecondStage, fleets};

/// Jobs, summed over the scenarios, that one fleet may take and that all fleets together may.
const MOST_JOBS_FOR_A_FLEET: f64 = 2e7;
const MOST_JOBS_TO_SOLVE: f64 = 2e6;
const MOST_JOBS_IN_ALL: f64 = 3e7;
/// What calling a rule for every scenario may take, in the unit of its promised work.
const MOST_WORK_IN_CALLS: f64 = 1e10;
const MOST_FLEETS: usize = 20_000;
const WORK_FOR_A_SCHEDULE: u64 = 100_000_000;

/// An expected cost worked out over every scenario, with no sampling.
#[derive(Debug, Clone, Copy, PartialEq, Default)]
#[non_exhaustive]
pub struct Expected {
    /// The expected cost.
    pub cost: f64,
    /// The expected makespan, start-up included.
    pub makespan: f64,
    /// The probability that any machine is rented.
    pub rent_chance: f64,
    /// The expected number of machines rented.
    pub rented: f64,
}

impl Expected {
    fn add(&mut self, chance: f64, outcome: Outcome) {
        self.cost += chance * outcome.cost;
        self.makespan += chance * outcome.makespan;
        self.rent_chance += if outcome.rented > 0 { chance } else { 0.0 };
        self.rented += chance * outcome.rented as f64;
    }
}

/// A single-period problem whose scenarios can be listed.
///
/// An expected cost is exact or [`Error::TooLarge`], never an estimate.
#[derive(Debug, Clone, Copy)]
pub struct Enumeration<'a> {
    problem: &'a Problem,
}

impl<'a> Enumeration<'a> {
    /// Checks that the law is finite and that the scenarios are few enough.
    pub fn new(problem: &'a Problem) -> Result<Self> {
        let enumeration = Self { problem };
        if problem.workload().has_needs() {
            return Err(Error::Unsupported(
                "the exact optimum takes each job as one slot; leave the jobs' needs out".into(),
            ));
        }
        if problem.terms().periods > 1 {
            return Err(too_large("several periods have too many scenarios"));
        }
        if enumeration.jobs(Order::Ignored) > MOST_JOBS_TO_SOLVE {
            return Err(too_large("there are too many scenarios"));
        }
        Ok(enumeration)
    }

    /// The expected cost of a fleet under a rule: E z* for [`Rule::Optimal`], E z^LS for [`Rule::List`].
    pub fn expected(&self, fleet: &Fleet, rule: Rule) -> Result<Expected> {
        self.expected_under(fleet, &rule.into(), &|_| {})
    }

    /// The same for any scheduler. After each scenario, `tell` gets the number of them all.
    #[doc(hidden)]
    pub fn expected_under(
        &self,
        fleet: &Fleet,
        rule: &AnyRule,
        tell: &dyn Fn(u64),
    ) -> Result<Expected> {
        let (terms, workload) = (self.problem.terms(), self.problem.workload());
        let (policy, promises) = (Policy::under(self.problem, fleet.clone(), rule)?, rule.promises);
        let mut expected = Expected::default();
        let needs_only_makespans = terms.rent_cost.is_none() && fleet.mix().is_none();
        if let Some((law, count)) = workload
            .law()
            .filter(|_| promises.is_queue() && needs_only_makespans && !workload.is_certain())
        {
            let makespans = law
                .outcomes()
                .and_then(|outcomes| list_states::makespans(outcomes, count, fleet.machines()));
            for (makespan, chance) in
                makespans.ok_or_else(|| too_large("list scheduling has too many states"))?
            {
                expected.add(
                    chance,
                    Outcome::unrented(terms, fleet, workload.expected_total(), 0.0, makespan),
                );
            }
            return Ok(expected);
        }
        let order = if promises.ignores_order { Order::Ignored } else { Order::Matters };
        let count = scenarios::count(workload, order);
        if count * promises.work[0] > MOST_WORK_IN_CALLS {
            return Err(too_large("the rule is too slow for so many scenarios"));
        }
        let summed = self.each_scenario(order, |chance, stage| {
            let outcome = stage.outcome(&policy);
            expected.add(chance, outcome);
            tell(count as u64);
            (outcome.proved || !promises.is_shortest) && rule.verdict().is_ok()
        });
        rule.verdict().and(summed).map(|()| expected)
    }

    /// E z* of every fleet that a bound cannot rule out. The first is the optimum, m* or M*.
    pub fn ranked_fleets(&self) -> Result<Vec<(Fleet, Expected)>> {
        let problem = self.problem;
        let mut best = f64::INFINITY;
        for fleet in
            [acquire::heuristic(problem)?].into_iter().chain(fleets::fastest_first(problem))
        {
            best = best.min(self.expected(&fleet, Rule::Lpt)?.cost);
        }
        let fleets = fleets::within(problem, best, MOST_FLEETS)
            .ok_or_else(|| too_large("there are too many fleets"))?;
        let mut open: Vec<(f64, Fleet)> =
            fleets.into_iter().map(|fleet| (cost_floor(problem, &fleet), fleet)).collect();
        open.sort_by(|a, b| a.0.total_cmp(&b.0));
        let mut ranked = Vec::new();
        for (lower_bound, fleet) in open {
            if lower_bound > best * (1.0 + 1e-12) && !ranked.is_empty() {
                break;
            }
            if !self.affords(ranked.len() + 1) {
                return Err(too_large("there are too many fleets and scenarios"));
            }
            let expected = self.expected(&fleet, Rule::Optimal)?;
            best = best.min(expected.cost);
            ranked.push((fleet, expected));
        }
        if ranked.is_empty() {
            return Err(too_large("rounding errors swamp the costs"));
        }
        // Rounding must not decide a tie, which goes to the smaller fleet.
        let cost = |expected: &Expected| expected.cost.max(best * (1.0 + 1e-12));
        ranked.sort_by(|a, b| cost(&a.1).total_cmp(&cost(&b.1)).then(a.0.size().cmp(&b.0.size())));
        Ok(ranked)
    }

    /// Whether E z* of this many fleets is within the limit on work.
    #[doc(hidden)]
    pub fn affords(&self, fleets: usize) -> bool {
        fleets as f64 * self.jobs(Order::Ignored) <= MOST_JOBS_IN_ALL
    }

    /// A lower and an upper bound on the expected cost if the times were known before buying.
    /// They are equal unless a catalog has too many fleets to try. `fleet` is any good fleet.
    pub fn with_foresight(&self, fleet: &Fleet) -> Result<(f64, f64)> {
        if self.problem.prices().is_some() {
            return Err(Error::Unsupported(
                "the value of foresight is not worked out for a price list".into(),
            ));
        }
        let foresight = Foresight::new(self.problem);
        let policy = |fleet| {
            Policy::new(self.problem, fleet, Rule::Optimal)
                .expect("one period takes the optimal rule")
        };
        let (start, mut expected) = (policy(fleet.clone()), (0.0, 0.0));
        self.each_scenario(Order::Ignored, |chance, stage| {
            let known = stage.outcome(&start).cost;
            let (low, high) = foresight.cheapest(&[stage.summary()], known, usize::MAX, |fleet| {
                let outcome = stage.outcome(&policy(fleet));
                (outcome.cost_bound, outcome.cost)
            });
            expected = (expected.0 + chance * low, expected.1 + chance * high);
            true
        })?;
        Ok(expected)
    }

    /// The fleet of the paper's variant, from the exact law of P and p_max.
    pub fn variant(&self) -> Result<Fleet> {
        let mut summaries = Vec::new();
        self.each_scenario(Order::Ignored, |chance, stage| {
            summaries.push((chance, stage.summary().0, stage.summary().1));
            true
        })?;
        acquire::variant(self.problem, &summaries)
    }

    fn jobs(&self, order: Order) -> f64 {
        let workload = self.problem.workload();
        scenarios::count(workload, order) * workload.most_jobs().max(1) as f64
    }

    /// Reveals each scenario to `visit`, which says whether its answer is proved.
    fn each_scenario(
        &self,
        order: Order,
        mut visit: impl FnMut(f64, &mut SecondStage) -> bool,
    ) -> Result<()> {
        if self.jobs(order) > MOST_JOBS_FOR_A_FLEET {
            return Err(too_large("there are too many orders of the jobs"));
        }
        let mut stage = SecondStage::new(self.problem, Budget::work(WORK_FOR_A_SCHEDULE));
        let mut proved = true;
        scenarios::visit(self.problem.workload(), order, &mut |chance, times| {
            if proved {
                stage.reveal(Times::new(times).expect("a workload's times are checked"));
                proved = visit(chance, &mut stage);
            }
        });
        if proved { Ok(()) } else { Err(too_large("a schedule could not be proved optimal")) }
    }
}

fn too_large(why: &str) -> Error {
    Error::TooLarge(format!(
        "the optimum cannot be enumerated: {why}; `hsched plan` bounds it at any size"
    ))
}
