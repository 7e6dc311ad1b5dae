//! Measuring a heuristic against the optimum, at one size or along many.

use anyhow::{Context, Result};
use hsched_core::{Catalog, Fleet, JobCount, Machine, Problem, Rule, Workload, guarantee};
use hsched_exact::Policy;
use hsched_mc::{Effort, Plan, Sample, Sampling};
use indicatif::ProgressBar;
use rand::RngExt;
use rayon::prelude::*;

use super::claim::Trial;
use super::figure::Series;
use super::heuristics::Heuristic;
use super::settings::Settings;
use super::value::{self, Value};

/// Laws without a variance get this many times the replications.
pub const HEAVY_TAIL_FACTOR: u64 = 3;

pub struct Lab {
    pub settings: Settings,
    pub bar: ProgressBar,
}

/// The heuristic and the optimum of one problem.
pub struct Point {
    pub jobs: usize,
    pub problem: Problem,
    /// The heuristic's first stage.
    pub fleet: Fleet,
    /// Its expected cost with the heuristic's second stage.
    pub cost: Value,
    /// Its limits bracket the optimum over every fleet, and its fleet stands for m* or M* in single scenarios.
    pub plan: Plan,
    /// The heuristic, and the plan's fleet with the best schedules found, on the same scenarios.
    pub runs: Vec<(Sample, Sample)>,
}

/// One law and cost along the sizes.
pub struct Curve {
    pub label: String,
    pub points: Vec<Point>,
}

impl Curve {
    pub fn last(&self) -> &Point {
        self.points.last().expect("the settings have sizes")
    }

    pub fn series<V: Into<Value>>(&self, value: impl Fn(&Point) -> V) -> Series {
        Series::new(&self.label, self.points.iter().map(|point| (point.jobs, value(point).into())))
    }

    pub fn excess(&self) -> Series {
        self.series(|point| point.ratio().excess())
    }
}

impl Point {
    /// The heuristic's expected cost above the optimum's.
    pub fn loss(&self) -> Value {
        let (cost, optimum) = (self.cost, self.plan.optimum);
        Value {
            mean: cost.mean - self.plan.recommended.cost.mean,
            low: cost.low - optimum.high,
            high: cost.high - optimum.low,
        }
    }

    /// What the proofs let the heuristic lose beside a `longest` job: c^U + p_max/s^L, or p_max alone.
    pub fn most_lost(&self, longest: f64) -> f64 {
        self.problem.catalog().map_or(longest, |catalog| {
            let slowest =
                catalog.machines().iter().map(Machine::speed).fold(f64::INFINITY, f64::min);
            guarantee::greedy_loss(catalog) + longest / slowest
        })
    }

    /// The time that a unit of work takes the heuristic's fleet, and the plan's.
    pub fn slowness(&self) -> [f64; 2] {
        [&self.fleet, &self.plan.recommended.acquired]
            .map(|fleet| 1.0 / fleet.machines().total_speed())
    }

    /// The heuristic's expected cost over the optimum's.
    pub fn ratio(&self) -> Value {
        self.over_optimum(self.cost)
    }

    /// The limits take the far ends of both the interval and the bracket.
    pub fn over_optimum(&self, cost: Value) -> Value {
        let optimum = self.plan.optimum;
        Value {
            mean: cost.mean / self.plan.recommended.cost.mean,
            low: cost.low / optimum.high,
            high: cost.high / optimum.low,
        }
    }

    /// A quantile over the scenarios, of a function of the heuristic's run and the optimum's.
    pub fn quantile<V: Into<Value>>(
        &self,
        share: f64,
        of: impl Fn(&Sample, &Sample) -> V,
    ) -> Value {
        let draws: Vec<Value> =
            self.runs.iter().map(|(heuristic, optimum)| of(heuristic, optimum).into()).collect();
        value::quantile(share, &draws)
    }

    /// How far a scenario's ratio is from 1, 19 times in 20.
    pub fn ratio_spread(&self) -> Value {
        self.quantile(0.95, |heuristic, optimum| {
            let found = heuristic.cost / optimum.cost;
            Value { high: heuristic.cost / optimum.cost_bound, ..found.into() }.distance_from_one()
        })
    }

    /// √(nμ/c) and 2√(cnμ), the limits of the fleet and of the cost on identical machines.
    pub fn asymptotes(&self) -> (f64, f64) {
        asymptotes(&self.problem)
    }
}

/// The cost of the best schedule of one scenario, from its proven bound to the best found.
pub fn optimal_cost(optimum: &Sample) -> Value {
    Value { mean: optimum.cost, low: optimum.cost_bound, high: optimum.cost }
}

pub fn asymptotes(problem: &Problem) -> (f64, f64) {
    let (work, cost) =
        (problem.workload().expected_total(), problem.machine_price().unwrap_or(f64::NAN));
    ((work / cost).sqrt(), 2.0 * (work * cost).sqrt())
}

/// The error terms of the paper's proofs in one scenario, over 2√(cnμ): the longest job, the total
/// work's distance from its mean on two fleets of √(nμ/c) machines, and one machine for rounding.
pub fn error_terms(problem: &Problem, run: &Sample) -> f64 {
    let (machines, cost) = asymptotes(problem);
    let drift = (run.total_work - problem.workload().expected_total()).abs();
    (run.longest + 2.0 * drift / machines + cost / machines / 2.0) / cost
}

/// The distance of a ratio from 1.
pub fn off(ratio: f64) -> f64 {
    (ratio - 1.0).abs()
}

pub fn workload(law: &str, jobs: usize) -> Result<Workload> {
    Ok(Workload::drawn(law.parse()?, JobCount::fixed(jobs)?))
}

impl Lab {
    pub fn sampling(&self, jobs: usize) -> Sampling {
        Sampling::new(self.settings.seed, Effort::Replications(self.settings.replications(jobs)))
    }

    /// For a point, which gets more if its law has no variance.
    fn sampling_of(&self, jobs: usize, problem: &Problem) -> (Sampling, u64) {
        let more = if problem.workload().has_finite_variance() { 1 } else { HEAVY_TAIL_FACTOR };
        let count = more * self.settings.replications(jobs);
        (Sampling::new(self.settings.seed, Effort::Replications(count)), count)
    }

    /// The first `size` machines of the random catalog with this number, so that catalogs grow by extension.
    pub fn catalog(&self, number: u64, size: usize) -> Result<Catalog> {
        let (limits, mut rng) =
            (&self.settings.catalog, hsched_mc::stream(!self.settings.seed, number));
        let machine = |index| {
            let [cost, speed] =
                [limits.cost, limits.speed].map(|[low, high]| rng.random_range(low..=high));
            Machine::new(format!("m{index}"), cost, speed)
        };
        Ok(Catalog::new((0..size).map(machine).collect::<Result<_, _>>()?)?)
    }

    /// As much of a random catalog as Assumption B gives `jobs` jobs.
    pub fn growing_catalog(&self, number: u64, jobs: usize) -> Result<Catalog> {
        let limits = &self.settings.catalog;
        self.catalog(
            number,
            (limits.size_factor * (jobs as f64).powf(limits.size_exponent)).ceil() as usize,
        )
    }

    /// Maps sizes in parallel, under a progress bar.
    pub fn along<T: Send>(
        &self,
        label: &str,
        sizes: &[usize],
        measure: impl Fn(usize) -> Result<T> + Sync,
    ) -> Result<Vec<T>> {
        let weight = |jobs: usize| 5_000 + jobs as u64;
        self.bar.set_message(label.to_owned());
        self.bar.set_position(0);
        self.bar.set_length(sizes.iter().map(|&jobs| weight(jobs)).sum());
        let step = |&jobs: &usize| {
            let result = measure(jobs).with_context(|| format!("{label}, at {jobs} jobs"));
            self.bar.inc(weight(jobs));
            result
        };
        sizes.par_iter().map(step).collect()
    }

    pub fn curve(
        &self,
        label: String,
        sizes: &[usize],
        heuristic: Heuristic,
        problem: impl Fn(usize) -> Result<Problem> + Sync,
    ) -> Result<Curve> {
        let points = self.along(&label, sizes, |jobs| {
            let problem = problem(jobs)?;
            let (sampling, count) = self.sampling_of(jobs, &problem);
            let plan = hsched_mc::plan(&problem, Rule::Optimal, None, &sampling, &())?;
            // No claim about single scenarios involves rent, whose schedules are the dearest.
            let count = match problem.terms().rent_cost {
                Some(_) => 0,
                None => count.max(self.settings.scale.percentile_scenarios),
            };
            let best = Policy::new(&problem, plan.recommended.acquired.clone(), Rule::Optimal)?;
            let runs = hsched_mc::samples(&problem, &[best], count, &sampling, &()).remove(0);
            self.point(jobs, problem, heuristic, (plan, runs))
        })?;
        Ok(Curve { label, points })
    }

    /// Sets a decoy beside some curves, against the same optima and in the same scenarios.
    pub fn beside(&self, real: Vec<Curve>, decoy: Heuristic) -> Result<Trial<Vec<Curve>>> {
        let wrong = self.redone(&real, decoy)?;
        Ok(Trial::new(real, decoy.name, wrong))
    }

    /// The same curves under another heuristic.
    pub fn redone(&self, curves: &[Curve], heuristic: Heuristic) -> Result<Vec<Curve>> {
        self.bar.set_message(heuristic.name);
        let point = |point: &Point| {
            let best = point.runs.iter().map(|(_, best)| best.clone()).collect();
            self.point(point.jobs, point.problem.clone(), heuristic, (point.plan.clone(), best))
        };
        let curve = |Curve { label, points }: &Curve| {
            let points = points.par_iter().map(point).collect::<Result<_>>()?;
            Ok(Curve { label: label.clone(), points })
        };
        curves.iter().map(curve).collect()
    }

    /// A heuristic beside a plan, and beside the best schedules on that plan's fleet.
    fn point(
        &self,
        jobs: usize,
        problem: Problem,
        heuristic: Heuristic,
        (plan, best): (Plan, Vec<Sample>),
    ) -> Result<Point> {
        let (fleet, policy, unused_price) = heuristic.on(&problem)?;
        let cost =
            self.listed_cost(jobs, &problem, policy.fleet())?.map(|cost| cost + unused_price);
        let (count, sampling) = (best.len() as u64, self.sampling(jobs));
        let mut own = hsched_mc::samples(&problem, &[policy], count, &sampling, &()).remove(0);
        own.iter_mut().for_each(|run| run.cost += unused_price);
        Ok(Point { jobs, problem, fleet, cost, plan, runs: own.into_iter().zip(best).collect() })
    }

    /// The expected cost of list scheduling on a fleet.
    pub fn listed_cost(&self, jobs: usize, problem: &Problem, fleet: &Fleet) -> Result<Value> {
        let (policy, sampling) =
            (Policy::new(problem, fleet.clone(), Rule::List)?, self.sampling_of(jobs, problem).0);
        Ok(hsched_mc::estimate_together(problem, &[policy], &sampling, &())?[0].0.cost.into())
    }
}
